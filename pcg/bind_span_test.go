package pcg_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/trivium-go/trivium/json"
	"github.com/trivium-go/trivium/pcg"
)

// spanned returns the text of each span in a value, in the order of the fields.
func spanned(text string, v reflect.Value) (texts []string) {
	switch v.Kind() {
	case reflect.Interface, reflect.Pointer:
		return spanned(text, v.Elem())
	case reflect.Slice:
		for _, element := range v.Seq2() {
			texts = append(texts, spanned(text, element)...)
		}
	case reflect.Struct:
		if at, ok := v.Interface().(pcg.Span); ok {
			return []string{text[:at.Start] + "<" + text[at.Start:at.End] + ">"}
		}
		for _, field := range v.Fields() {
			texts = append(texts, spanned(text, field)...)
		}
	}
	return texts
}

// assertSpans is given each span as the text up to its end, with its own part in < and >.
func assertSpans[T any](t *testing.T, g *pcg.Grammar, text string, cases []pcg.Constructor, want ...string) {
	t.Helper()
	b, value := parsed[T](t, g, text, cases...)
	assert.Equal(t, want, spanned(text, reflect.ValueOf(value)))
	assert.Equal(t, want, spanned(text, reflect.ValueOf(must(b.ParseReader(t.Context(), strings.NewReader(text))))))
}

type (
	spannedList struct {
		At    pcg.Span
		Items []any `pcg:"rest"`
	}
	spannedAtom struct{ At pcg.Span }
	spannedName struct {
		At   pcg.Span
		Name string
	}
	spannedSum struct {
		At          pcg.Span
		Left, Right any
	}
)

func TestSpansOfConstants(t *testing.T) {
	cases := []pcg.Constructor{pcg.Case[spannedList]("arr"), pcg.Case[spannedAtom]("null")}
	assertSpans[any](t, json.Grammar(), `[null, [], null]`, cases, `<[null, [], null]>`, `[<null>`, `[null, <[]>`, `[null, [], <null>`)
	// The first null stays in a Term.
	assertSpans[any](t, json.Grammar(), `[{"a":null},null]`, cases, `<[{"a":null},null]>`, `[{"a":null},<null>`)
}

func TestSpansOfEmptyLists(t *testing.T) {
	assertSpans[any](t, lisp, `(() (a ()))`, []pcg.Constructor{pcg.Case[spannedList]("")}, `<(() (a ()))>`, `(<()>`, `(() <(a ())>`, `(() (a <()>`)
}

func TestSpansByName(t *testing.T) {
	type item struct {
		At pcg.Span
		N  int
		In []item
	}
	assertSpans[item](t, json.Grammar(), ` {"in": [{}, {"n": 1}]} `, nil, ` <{"in": [{}, {"n": 1}]}>`, ` {"in": [<{}>`, ` {"in": [{}, <{"n": 1}>`)
}

func TestSpansEndBeforeTheGap(t *testing.T) {
	const rules = `skip " " | "#" [a-z]* "#"; identifier name; name[$s] <=> $s:[a-z]+; start e;`
	cases := []pcg.Constructor{pcg.Case[spannedSum]("+"), pcg.Case[spannedName]("var"), pcg.Case[spannedList]("block")}
	for _, opts := range []pcg.Options{{}, {Relational: true}} {
		g := must(pcg.Load(rules+`e[(+ $x $y)] <=> e[$x] "+" e[$y] @left 1; e[(var $n)] <=> name[$n]; e[$x] <=> "(" e[$x] ")";`, opts))
		assertSpans[any](t, g, " a + ( b #c# ) ", cases, " <a + ( b #c# )>", " <a>", " a + ( <b>")
	}
	// No rule gives (var $n) by itself, so it has the span of the term around it.
	nested := pcg.MustLoad(rules + `e[(block . $ss)] <=> "{" ss[$ss] "}"; ss[()] <=> ""; ss[((var $n) . $ss)] <=> name[$n] ";" ss[$ss];`)
	assertSpans[any](t, nested, "{ a; b; } ", cases, "<{ a; b; }>", "{ <a; b;>", "{ <a; b;>")
	optional := pcg.MustLoad(rules + `e[$xs] <=> one[$xs...]*; one[($n)] <=> "!" name[$n]? ";";`)
	assertSpans[[]struct {
		At   pcg.Span
		Name *string
	}](t, optional, "!a; ! ; ", nil, "<!a;>", "!a; <! ;>")
}

func TestSpansDoNotHideAmbiguity(t *testing.T) {
	g := pcg.MustLoad(`e[(+ $x $y)] <=> e[$x] "+" e[$y]; e[(var $n)] <=> $n:[a-z];`)
	_, err := must(pcg.Bind[any](g, pcg.Case[spannedSum]("+"), pcg.Case[spannedName]("var"))).Parse(t.Context(), "a+b+c")
	assert.ErrorAs(t, err, new(*pcg.AmbiguityError))
}
