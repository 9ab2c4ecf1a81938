package lsp_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/grammars"
	"github.com/trivium-go/trivium/json"
	"github.com/trivium-go/trivium/lsp"
	"github.com/trivium-go/trivium/pcg"
)

const doc = "file:///project/a%20b.txt"

func TestTheServerKeepsToItsStages(t *testing.T) {
	e := connect(t, serving(json.Grammar()))
	assert.Equal(t, -32002, e.reply(e.ask("textDocument/foldingRange", in(doc))).Error.Code)
	capabilities := result[struct{ Capabilities object }](e, "initialize", object{"capabilities": object{"new": true}}).Capabilities
	assert.Contains(t, capabilities, "semanticTokensProvider")
	assert.NotContains(t, capabilities, "renameProvider")
	assert.Equal(t, -32600, e.reply(e.ask("initialize", object{})).Error.Code)
	assert.JSONEq(t, "null", string(e.reply(e.ask("shutdown", nil)).Result))
	assert.Equal(t, -32600, e.reply(e.ask("textDocument/foldingRange", in(doc))).Error.Code)
	e.notify("exit", nil)
	require.NoError(t, <-e.ended)

	e = editorOf(t, json.Grammar())
	e.notify("exit", nil)
	require.ErrorIs(t, <-e.ended, lsp.ErrNoShutdown)
	e = editorOf(t, json.Grammar())
	e.write("Content-Length: 100\r\n\r\n{")
	require.NoError(t, e.toServer.Close())
	require.ErrorIs(t, <-e.ended, lsp.ErrNoShutdown)
}

func TestABadMessageNeverEndsTheServer(t *testing.T) {
	e := editorOf(t, json.Grammar())
	e.open(doc, "[\n1,\n2\n]")
	isAlive := func(after string) {
		assert.Len(t, result[[]object](e, "textDocument/foldingRange", in(doc)), 1, after)
	}
	for _, body := range []string{`{"jsonrpc": "2.0", "id": 1, "meth`, `[]`, `7`, `{}`, ``, "\xff", `{"jsonrpc": "2.0", "id": {}, "method": 1}`, strings.Repeat("[", 1<<20)} {
		e.frame(body)
		assert.Contains(t, []int{-32700, -32600}, e.await(func(m message) bool { return m.ID == nil && m.Error != nil }).Error.Code)
		isAlive(body)
	}
	for _, junk := range []string{"hello\r\n\r\n", "Content-Length: -4\r\n\r\n{}", "Content-Length: 99999999999999999999\r\n\r\n", "Content-Type: x\r\n\r\n" + strings.Repeat("{}", 1<<14)} {
		e.write(junk)
		isAlive(junk)
	}
	for method, params := range map[string]object{
		"textDocument/didOpen":   {"textDocument": 3},
		"textDocument/didChange": {"textDocument": object{"uri": "file:///other", "version": 1}, "contentChanges": []object{}},
		"$/cancelRequest":        {"id": []int{}},
	} {
		e.notify(method, params)
		assert.Contains(t, string(e.await(func(m message) bool { return m.Method == "window/logMessage" }).Params), method)
		isAlive(method)
	}
	e.notify("$/unknown", nil)
	e.send(object{"id": 99, "result": nil})
	assert.Equal(t, -32601, e.reply(e.ask("textDocument/hover", in(doc))).Error.Code)
	assert.Equal(t, -32602, e.reply(e.ask("textDocument/completion", with(in(doc), "position", "here"))).Error.Code)
	assert.Equal(t, -32602, e.reply(e.ask("textDocument/completion", nil)).Error.Code)
	assert.Contains(t, e.refusal("textDocument/formatting", in("file:///other")), "is not open")
	assert.Empty(t, result[[]object](e, "textDocument/completion", with(in(doc), "position", position{1 << 30, 1 << 30})))
}

// slow returns a grammar whose parse of "wait" says that it has begun, and ends only when it is cancelled, which it also says.
func slow() (g *pcg.Grammar, begun, cancelled chan bool) {
	begun, cancelled = make(chan bool, 64), make(chan bool, 64)
	g, _ = pcg.Load(`text[$t] <=> word[$t];`, pcg.Options{Define: []pcg.Statement{pcg.Procedure("word", func(c *pcg.Cursor) (pcg.Term, bool) {
		if c.Rest() == "wait" {
			begun <- true
			<-c.Context().Done()
			cancelled <- true
		}
		c.MoveTo(c.Offset() + len(c.Rest()))
		return pcg.Term{}, true
	}, nil)}})
	return g, begun, cancelled
}

func TestConcurrentWorkIsCancelledWhenItIsStale(t *testing.T) {
	g, begun, cancelled := slow()
	e := editorOf(t, g)
	e.open(doc, "wait")
	<-begun
	unwanted, stale := e.ask("textDocument/foldingRange", in(doc)), e.ask("textDocument/semanticTokens/full", in(doc))
	e.notify("$/cancelRequest", object{"id": unwanted})
	assert.Equal(t, -32800, e.reply(unwanted).Error.Code)

	e.open("file:///other", "go")
	assert.Empty(t, e.diagnostics("file:///other"), "one document holds up no other")
	assert.Empty(t, cancelled)

	e.change(doc, "wait", "go")
	<-cancelled
	assert.Equal(t, -32801, e.reply(stale).Error.Code)
	assert.Empty(t, e.diagnostics(doc))
	assert.Empty(t, e.waiting, "nothing is said of the old version")
}

func TestConcurrentChangesEndInTheLastText(t *testing.T) {
	e := editorOf(t, grammars.Lua())
	e.open(doc, "s = '😀' -- end\r\n")
	for _, c := range "t = {'é😀', 2 3}" {
		e.change(doc, " -- end", string(c)+" -- end")
		e.ask("textDocument/semanticTokens/full", in(doc))
	}
	found := e.diagnostics(doc)
	require.Len(t, found, 1)
	assert.Equal(t, "3", e.textAt(doc, found[0].Range))

	e.notify("textDocument/didClose", in(doc))
	e.versions[doc] = 0
	assert.Empty(t, e.diagnostics(doc))
}
