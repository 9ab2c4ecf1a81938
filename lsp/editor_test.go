package lsp_test

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/textproto"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/grammars"
	"github.com/trivium-go/trivium/lsp"
	"github.com/trivium-go/trivium/pcg"
)

// editor is a client that shares no code with the server, and counts positions for itself.
type editor struct {
	*testing.T
	toServer *io.PipeWriter
	messages chan message
	// waiting holds the messages that came before they were asked for.
	waiting  []message
	ended    chan error
	texts    map[string]string
	versions map[string]int
	lastID   int
}

type object = map[string]any

type message struct {
	ID     any
	Method string
	Params json.RawMessage
	Result json.RawMessage
	Error  *struct {
		Code    int
		Message string
	}
}

type position struct {
	Line      int `json:"line"`
	Character int `json:"character"`
}

type span struct {
	Start position `json:"start"`
	End   position `json:"end"`
}

type edit struct {
	Range   span
	NewText string
}

type diagnostic struct {
	Range              span
	Severity           int
	Message            string
	RelatedInformation []struct {
		Location struct{ Range span }
		Message  string
	}
}

func connect(t *testing.T, serve func(context.Context, io.Reader, io.Writer) error) *editor {
	in, toServer := io.Pipe()
	fromServer, out := io.Pipe()
	e := &editor{T: t, toServer: toServer, messages: make(chan message, 1<<10), ended: make(chan error, 1), texts: map[string]string{}, versions: map[string]int{}}
	go func() {
		e.ended <- serve(t.Context(), in, out)
		_, _ = out.Close(), in.Close()
	}()
	go func() {
		for frames := textproto.NewReader(bufio.NewReader(fromServer)); ; {
			header, err := frames.ReadMIMEHeader()
			length, _ := strconv.ParseInt(header.Get("Content-Length"), 10, 64)
			body, _ := io.ReadAll(io.LimitReader(frames.R, length))
			var m message
			if err != nil || json.Unmarshal(body, &m) != nil {
				close(e.messages)
				return
			}
			e.messages <- m
		}
	}()
	return e
}

func serving(g *pcg.Grammar) func(context.Context, io.Reader, io.Writer) error {
	return func(ctx context.Context, in io.Reader, out io.Writer) error {
		return lsp.Serve(ctx, in, out, g, pcg.PrintOptions{})
	}
}

func editorOf(t *testing.T, g *pcg.Grammar) *editor {
	e := connect(t, serving(g))
	result[object](e, "initialize", object{"capabilities": object{}, "rootUri": nil})
	return e
}

func grammarEditor(t *testing.T, root string) *editor {
	e := connect(t, func(ctx context.Context, in io.Reader, out io.Writer) error {
		return lsp.ServeGrammars(ctx, in, out, pcg.Options{Library: grammars.Library()})
	})
	result[object](e, "initialize", object{"capabilities": object{"workspace": object{"didChangeWatchedFiles": object{"dynamicRegistration": true}}}, "rootUri": root})
	return e
}

func (e *editor) write(text string) {
	_, err := io.WriteString(e.toServer, text)
	require.NoError(e, err)
}

func (e *editor) frame(body string) {
	e.write(fmt.Sprintf("Content-Length: %d\r\n\r\n%s", len(body), body))
}

func (e *editor) send(m object) {
	m["jsonrpc"] = "2.0"
	body, err := json.Marshal(m)
	require.NoError(e, err)
	e.frame(string(body))
}

func (e *editor) notify(method string, params object) {
	e.send(object{"method": method, "params": params})
}

func (e *editor) ask(method string, params object) (id int) {
	e.lastID++
	e.send(object{"id": e.lastID, "method": method, "params": params})
	return e.lastID
}

// await returns the first message that passes a test. Its deadline only keeps a broken server from hanging the tests.
func (e *editor) await(passes func(message) bool) message {
	e.Helper()
	for {
		if i := slices.IndexFunc(e.waiting, passes); i >= 0 {
			m := e.waiting[i]
			e.waiting = slices.Delete(e.waiting, i, i+1)
			return m
		}
		select {
		case m, open := <-e.messages:
			require.True(e, open, "the server has ended")
			e.waiting = append(e.waiting, m)
		case <-time.After(time.Minute):
			e.Fatalf("no such message came, but %d others did", len(e.waiting))
		}
	}
}

func (e *editor) reply(id int) message {
	e.Helper()
	return e.await(func(m message) bool { return m.ID == float64(id) })
}

func result[T any](e *editor, method string, params object) (value T) {
	e.Helper()
	m := e.reply(e.ask(method, params))
	require.Nil(e, m.Error)
	require.NoError(e, json.Unmarshal(m.Result, &value))
	return value
}

func (e *editor) refusal(method string, params object) string {
	e.Helper()
	m := e.reply(e.ask(method, params))
	require.NotNil(e, m.Error, "%s", m.Result)
	return m.Error.Message
}

func (e *editor) open(uri, text string) {
	e.texts[uri], e.versions[uri] = text, e.versions[uri]+1
	e.notify("textDocument/didOpen", object{"textDocument": object{"uri": uri, "languageId": "any", "version": e.versions[uri], "text": text}})
}

// change replaces the first place of a text.
func (e *editor) change(uri, old, text string) {
	at := e.find(uri, old)
	e.texts[uri], e.versions[uri] = strings.Replace(e.texts[uri], old, text, 1), e.versions[uri]+1
	e.notify("textDocument/didChange", object{"textDocument": object{"uri": uri, "version": e.versions[uri]}, "contentChanges": []object{{"range": at, "text": text}}})
}

// diagnostics waits for the next that are of the present version.
func (e *editor) diagnostics(uri string) []diagnostic {
	e.Helper()
	var params struct {
		URI         string
		Version     int
		Diagnostics []diagnostic
	}
	e.await(func(m message) bool {
		params.Version, params.Diagnostics = 0, nil
		return m.Method == "textDocument/publishDiagnostics" && json.Unmarshal(m.Params, &params) == nil && params.URI == uri && params.Version == e.versions[uri]
	})
	require.NotNil(e, params.Diagnostics)
	return params.Diagnostics
}

func positionOf(text string, offset int) position {
	start := strings.LastIndexByte(text[:offset], '\n') + 1
	return position{strings.Count(text[:offset], "\n"), len(utf16.Encode([]rune(text[start:offset])))}
}

func offsetOf(text string, p position) int {
	lines := strings.SplitAfter(text, "\n")
	if p.Line >= len(lines) {
		return len(text)
	}
	return len(strings.Join(lines[:p.Line], "")) + len(string(utf16.Decode(utf16.Encode([]rune(lines[p.Line]))[:p.Character])))
}

func (e *editor) find(uri, part string) span {
	at := strings.Index(e.texts[uri], part)
	require.GreaterOrEqual(e, at, 0, part)
	return span{positionOf(e.texts[uri], at), positionOf(e.texts[uri], at+len(part))}
}

func (e *editor) textAt(uri string, s span) string {
	return e.texts[uri][offsetOf(e.texts[uri], s.Start):offsetOf(e.texts[uri], s.End)]
}

func in(uri string) object { return object{"textDocument": object{"uri": uri}} }

// at returns the parameters for the start of the first place of a text.
func (e *editor) at(uri, part string) object {
	params := in(uri)
	params["position"] = e.find(uri, part).Start
	return params
}

func with(params object, key string, value any) object {
	params[key] = value
	return params
}

func applied(text string, edits []edit) string {
	for _, e := range slices.Backward(edits) {
		text = text[:offsetOf(text, e.Range.Start)] + e.NewText + text[offsetOf(text, e.Range.End):]
	}
	return text
}
