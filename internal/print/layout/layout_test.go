package layout_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/engine"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/ir/irtest"
	"github.com/trivium-go/trivium/internal/print/layout"
)

var items = map[string]*ir.Item{
	"group": {Op: ir.Layout, Mark: ir.OpenGroup}, "/group": {Op: ir.Layout, Mark: ir.CloseGroup},
	"indent": {Op: ir.Layout, Mark: ir.OpenIndent}, "/indent": {Op: ir.Layout, Mark: ir.CloseIndent},
	"line": {Op: ir.Skip, Break: ir.Line}, "soft": {Op: ir.Skip, Break: ir.Soft}, "hard": {Op: ir.Skip, Break: ir.Hard},
}

// document takes each word for an item, a probe if it is "?", or else a text.
func document(format layout.Format, words string) *layout.Doc {
	doc := &layout.Doc{Format: format}
	for word := range strings.FieldsSeq(words) {
		if it := items[word]; it != nil {
			doc.Put(it)
		} else if word == "?" {
			doc.Probe()
		} else {
			doc.Write(word)
		}
	}
	return doc
}

func TestGroups(t *testing.T) {
	const call = "group f( indent soft a, line group [ indent soft b /indent soft ] /group /indent soft ) /group ;"
	for _, c := range []struct {
		name   string
		format layout.Format
		words  string
		want   string
	}{
		{"it fits with what follows it", layout.Format{Width: 10}, call, "f(a, [b]);"},
		{"the outer one breaks first", layout.Format{Width: 9}, call, "f(\n  a,\n  [b]\n);"},
		{"all break", layout.Format{}, call, "f(\n  a,\n  [\n    b\n  ]\n);"},
		{"flat", layout.Format{Style: layout.Flat}, call, "f(a, [b]);"},
		{"compact", layout.Format{Style: layout.Compact}, "a line b line +", "ab+"},
		{"words apart", layout.Format{Style: layout.Separate}, "a line b line +", "a b+"},
		{"a hard break breaks its group", layout.Format{Width: 80}, "group a line b hard c /group", "a\nb\nc"},
		{"an empty line has no blanks", layout.Format{Width: 80}, "indent a hard hard b /indent", "a\n\n  b"},
		{"wide characters", layout.Format{Width: 5}, "group 漢字 line a /group", "漢字\na"},
	} {
		assert.Equal(t, c.want, string(document(c.format, c.words).Render(irtest.Meter(t))), c.name)
	}
}

func TestTruncateTakesBackTextAndMarks(t *testing.T) {
	doc := document(layout.Format{Width: 80}, "a")
	var place layout.Place
	doc.Save(&place)
	doc.Put(items["hard"])
	doc.Write("b")
	doc.Truncate(&place)
	doc.Write("c")
	assert.Equal(t, "ac", string(doc.Render(irtest.Meter(t))))
}

func TestTraceFollowsProbesThroughBreaks(t *testing.T) {
	text, spots := document(layout.Format{Width: 6}, "group ? long indent ? line ? group x ? soft ? y /group /indent /group").Trace(irtest.Meter(t))
	assert.Equal(t, "long\n  xy", string(text))
	assert.Equal(t, []layout.Spot{{Offset: 0}, {Offset: 4, Breaks: true}, {Offset: 7}, {Offset: 8}, {Offset: 8}}, spots)
}

func TestIndentationCountsTowardsTheOutputLimit(t *testing.T) {
	doc := document(layout.Format{}, strings.Repeat("indent hard a ", 2000))
	err := budget.Catch(func() { doc.Render(budget.New(t.Context(), budget.Limits{Output: 1 << 20})) })
	assert.EqualError(t, err, "the output limit of 1048576 was reached")
}

func TestSeamsGetOnlyTheBlanksThatTheyNeed(t *testing.T) {
	rule := irtest.Rule(t, `s <=> "do" "x" "-" "<" "<=" "=" "." "..." "(" name; skip " " | "--" [^\n]*; identifier name; name <=> [a-z]+;`)
	engine.New(irtest.Meter(t), []*ir.Rule{rule}, nil, false) // it says what each lexeme reads
	edges := map[string]*ir.Edge{}
	for _, lexeme := range rule.Lexicon.Lexemes {
		if lexeme.Lexeme.Kind == ir.Spelled {
			edges[lexeme.Lexeme.Text] = lexeme.Lexeme.Edge()
		}
	}
	for lexemes, want := range map[string]string{
		"do x": "do x", "do ( x": "do(x", "- - x": "- -x", "< =": "< =", "<= =": "<==", ". .": "..", ". . .": ". ..",
	} {
		doc := layout.Doc{Format: layout.Format{Style: layout.Compact}}
		for text := range strings.FieldsSeq(lexemes) {
			doc.Lexeme(text, edges[text])
		}
		assert.Equal(t, want, string(doc.Render(irtest.Meter(t))), lexemes)
	}
}
