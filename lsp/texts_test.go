package lsp_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/extensions"
	"github.com/trivium-go/trivium/grammars"
	"github.com/trivium-go/trivium/json"
	"github.com/trivium-go/trivium/pcg"
)

// asSaved runs a test on a text as each kind of editor may hold it.
func asSaved(t *testing.T, test func(t *testing.T, saved func(string) string)) {
	t.Run("LF", func(t *testing.T) { test(t, strings.Clone) })
	t.Run("CRLF and a mark", func(t *testing.T) {
		test(t, func(text string) string { return "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n") })
	})
}

type action struct {
	Title, Kind string
	Edit        struct{ Changes map[string][]edit }
}

func (e *editor) actions(at span, only ...string) []action {
	return result[[]action](e, "textDocument/codeAction", with(with(in(doc), "range", at), "context", object{"diagnostics": []object{}, "only": only}))
}

func TestEveryErrorHasAQuickFix(t *testing.T) {
	asSaved(t, func(t *testing.T, saved func(string) string) {
		e := editorOf(t, grammars.Lua())
		text := saved("t = {'😀😀' other}\nfunction f()\n  if a then\n    g()\n  h()\nend\n\n")
		e.open(doc, text)
		found := e.diagnostics(doc)
		require.Len(t, found, 2)
		assert.Equal(t, "other", e.textAt(doc, found[0].Range))
		assert.Equal(t, `unexpected "other", expected ",", ";", "}" or an operator`, found[0].Message)
		assert.Equal(t, 5, found[1].Range.Start.Line)
		assert.Equal(t, `to repair it, insert "end" here`, found[1].RelatedInformation[0].Message)
		assert.Equal(t, e.find(doc, "g()").End, found[1].RelatedInformation[0].Location.Range.Start)

		first, second := e.actions(found[0].Range), e.actions(found[1].Range, "quickfix")
		require.Len(t, first, 2)
		assert.Equal(t, `Insert ","`, first[0].Title)
		assert.Equal(t, strings.Replace(text, "' other", "', other", 1), applied(text, first[0].Edit.Changes[doc]))
		assert.Equal(t, `Insert "end" on line 4`, second[0].Title)
		whole := saved("t = {'😀😀', other}\nfunction f()\n  if a then\n    g()\n  end\n  h()\nend\n\n")
		assert.Equal(t, whole, applied(text, first[1].Edit.Changes[doc]))
		assert.Equal(t, whole, applied(text, e.actions(span{}, "source")[0].Edit.Changes[doc]))
		assert.Empty(t, e.actions(e.find(doc, "function")))

		e.change(doc, text, whole)
		assert.Empty(t, e.diagnostics(doc))
	})
}

func TestAQuickFixAddsNoLine(t *testing.T) {
	e := editorOf(t, pcg.MustLoad(`lines[$vs] <=> ($vs...:"true" "\n")*;`))
	for _, ending := range []string{"", "\n", "\r\n", "\n\n"} {
		e.open(doc, "tru"+ending)
		assert.Equal(t, "true"+ending, applied("tru"+ending, e.actions(span{})[0].Edit.Changes[doc]))
	}
}

func TestNoTextIsDroppedOnSaving(t *testing.T) {
	e := editorOf(t, json.Grammar())
	e.open(doc, "[1, 2] and so on, and so forth")
	assert.Len(t, e.actions(span{}, "quickfix"), 1)
	assert.Empty(t, e.actions(span{}, "source.fixAll"))
}

func TestWhatHasNoRepairIsStillTold(t *testing.T) {
	e := editorOf(t, pcg.MustLoad(`e[($a $b)] <=> e[$a] "+" e[$b]; e[n] <=> "n";`))
	e.open(doc, "n+n+n")
	assert.Equal(t, []diagnostic{{Range: e.find(doc, "n+n+n"), Severity: 2, Message: `ambiguous: e reads "n+n+n" in two ways`}}, e.diagnostics(doc))

	e = editorOf(t, pcg.MustLoad(`e[$x] <=> $x:"n" { $x = "m" };`))
	e.open(doc, "n")
	assert.Contains(t, e.diagnostics(doc)[0].Message, "no repair was found")
	assert.Empty(t, result[struct{ Data []int }](e, "textDocument/semanticTokens/full", in(doc)).Data)
}

func TestFormattingChangesOnlyTheLinesThatDiffer(t *testing.T) {
	asSaved(t, func(t *testing.T, saved func(string) string) {
		e := editorOf(t, grammars.Lua())
		text := saved("x='😀'  -- one\ny = 2\nif x then y=3 end\n")
		e.open(doc, text)
		edits := result[[]edit](e, "textDocument/formatting", with(in(doc), "options", object{"tabSize": 2, "insertSpaces": true}))
		assert.Equal(t, saved("x = '😀' -- one\ny = 2\nif x then\n  y = 3\nend\n"), strings.ReplaceAll(applied(text, edits), `"`, "'"))
		assert.Len(t, edits, 2)
		e.change(doc, " end", "")
		assert.Contains(t, e.refusal("textDocument/formatting", in(doc)), "cannot be formatted: 4:1: unexpected end of input")
	})
}

func (e *editor) completions(marked string) (labels []string) {
	before, after, _ := strings.Cut(marked, "|")
	e.open(doc, before+after)
	for _, item := range result[[]struct {
		Label    string
		TextEdit edit
	}](e, "textDocument/completion", with(in(doc), "position", positionOf(before, len(before)))) {
		labels = append(labels, item.Label)
		assert.True(e, strings.HasSuffix(before, e.textAt(doc, item.TextEdit.Range)))
	}
	return labels
}

func TestCompletionOffersWhatMayComeNext(t *testing.T) {
	e := editorOf(t, grammars.Lua())
	assert.Equal(t, []string{"then", "or", "and"}, e.completions("if x th|\n  y()\nend"))
	assert.Equal(t, []string{"in", "=", ","}, e.completions("t = {'😀' 2}\nfor k |"), "an earlier error is no obstacle")
	assert.Equal(t, []string{"function", "count"}, e.completions("count = 1\nlocal |"))
	assert.Subset(t, e.completions("while x do\n  f()\n\n  |"), []string{"end", "local", "x", "f"})
	assert.NotContains(t, e.completions("do end -- a\n|"), "end")
	assert.Contains(t, e.completions("do end -- a\n|"), "local")
	assert.Empty(t, e.completions("x = 1 -- a co|"))
	assert.Empty(t, e.completions("x = 1 -- a |\ny = 2"))
	assert.Contains(t, e.completions("x = 1 --[[ a ]] |\ny = 2"), "local")
	assert.Empty(t, e.completions("x = 'a st|r'"))
	assert.Empty(t, e.completions("x = 12|"))

	e = editorOf(t, json.Grammar())
	assert.Equal(t, []string{"null", "true", "false", "0"}, e.completions(`{"a": t|}`))
	assert.Equal(t, []string{"]", ","}, e.completions(`[true |`))
}

func (e *editor) colours() (tokens []string) {
	kinds, at := []string{"keyword", "operator", "variable", "string", "number", "comment"}, position{}
	data := result[struct{ Data []int }](e, "textDocument/semanticTokens/full", in(doc)).Data
	for ; len(data) > 0; data = data[5:] {
		if at.Line += data[0]; data[0] > 0 {
			at.Character = 0
		}
		at.Character += data[1]
		tokens = append(tokens, kinds[data[3]]+" "+e.textAt(doc, span{at, position{at.Line, at.Character + data[2]}}))
	}
	return tokens
}

func TestColoursFollowTheLexemesOfABrokenText(t *testing.T) {
	asSaved(t, func(t *testing.T, saved func(string) string) {
		e := editorOf(t, grammars.Lua())
		e.open(doc, saved("if '😀' x = [[a\nb]] -- é\nretrun 1.5"))
		assert.Equal(t, []string{
			"keyword if", "string '😀'", "variable x", "operator =", "string [[a", "string b]]", "comment -- é", "keyword retrun", "number 1.5",
		}, e.colours())
	})
	jsonc, err := pcg.LoadLibrary("json", pcg.Options{Library: extensions.Library()})
	require.NoError(t, err)
	jsonc, err = jsonc.With("jsonc")
	require.NoError(t, err)
	e := editorOf(t, jsonc)
	e.open(doc, `{"a // b": [-1e3, null] /* "c" */`)
	assert.Equal(t, []string{
		"operator {", `string "a // b"`, "operator :", "operator [", "number -1e3", "operator ,", "keyword null", "operator ]", `comment /* "c" */`,
	}, e.colours())

	e = editorOf(t, pcg.MustLoad(`v[$s] <=> "\"" $s:[^"]* "\"" | $s:"true";`))
	e.open(doc, `"it is true, 42"`)
	assert.Equal(t, []string{`string "it is true, 42"`}, e.colours())

	e = editorOf(t, jsonc)
	long := "[" + strings.Repeat(`"😀é", `, 200) + "7]"
	e.open(doc, long)
	assert.Equal(t, "number 7", e.colours()[401])
}

func TestFoldsKeepTheirClosersInView(t *testing.T) {
	folds := func(g *pcg.Grammar, text string) string {
		e := editorOf(t, g)
		e.open(doc, text)
		return fmt.Sprint(result[[]struct {
			StartLine, EndLine int
			Kind               string
		}](e, "textDocument/foldingRange", in(doc)))
	}
	assert.Equal(t, "[{0 1 comment} {2 7 } {3 5 }]", folds(grammars.Lua(), "-- a\n-- b\nfunction f()\n  t = {\n    1\n    2,\n  }\n  g() -- c\nend\nh()\ni()\n"))
	assert.Equal(t, "[{1 3 } {5 6 }]", folds(grammars.TOML(), "x = 0\n[a]\nb = 1\nc = 2\n\n[d]\ne = 3\n"))
	assert.Equal(t, "[{1 5 } {2 4 } {3 4 }]", folds(grammars.Go(), "package p\nfunc f() {\n\tswitch {\n\tcase a:\n\t\tb()\n\t}\n}\n"))
	assert.Equal(t, "[{0 3 } {1 2 }]", folds(json.Grammar(), "{\n  \"a\": [\n    1\n  ]\n}"))
}

func TestSelectionsGrowThroughTheTerm(t *testing.T) {
	e := editorOf(t, grammars.Lua())
	e.open(doc, "s = '😀' f(a + b * c 2)\n")
	type selection struct {
		Range  span
		Parent *selection
	}
	var texts []string
	for s := &result[[]selection](e, "textDocument/selectionRange", with(in(doc), "positions", []position{e.find(doc, "b").Start}))[0]; s != nil; s = s.Parent {
		texts = append(texts, e.textAt(doc, s.Range))
	}
	assert.Equal(t, []string{"b", "b * c", "a + b * c", "a + b * c 2", "(a + b * c 2)", "f(a + b * c 2)", "s = '😀' f(a + b * c 2)\n"}, texts)
}
