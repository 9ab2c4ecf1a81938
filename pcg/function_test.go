package pcg_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/trivium-go/trivium/kanren"
	"github.com/trivium-go/trivium/pcg"
)

func withGo(grammar string, relational bool, functions ...pcg.Statement) *pcg.Grammar {
	return must(pcg.Load(grammar, pcg.Options{Define: functions, Relational: relational}))
}

func converting(f func(string) string) func(pcg.Term) (pcg.Term, bool) {
	return func(t pcg.Term) (pcg.Term, bool) { return kanren.String(f(t.Text())), true }
}

func TestRelationsAndFilters(t *testing.T) {
	const grammar = `s[$loud] <=> $w:[a-z]+ { upper[$loud $w], short[$w] };`
	short := pcg.Filter("short", func(t pcg.Term) bool { return len(t.Text()) < 3 })
	for _, relational := range []bool{false, true} {
		g := withGo(grammar, relational, short, pcg.Relation("upper", converting(strings.ToUpper), converting(strings.ToLower)))
		roundTrip(t, g, "ab", `"AB"`)
		_, err := g.Parse(t.Context(), "abc")
		assert.ErrorContains(t, err, "1:4: the text before this point is not a valid s")
		_, err = g.Print(t.Context(), term(`"ab"`), pcg.PrintOptions{})
		assert.ErrorAs(t, err, new(*pcg.PrintError), "it would read back as another term")
		assert.Regexp(t, "^[a-z]{1,2}$", must(g.Generator(pcg.GenerateOptions{}).At(t.Context(), 0)).Text)

		oneWay := withGo(grammar, relational, short, pcg.Relation("upper", converting(strings.ToUpper), nil))
		_, err = oneWay.Print(t.Context(), must(oneWay.Parse(t.Context(), "ab")), pcg.PrintOptions{})
		assert.EqualError(t, err, "cannot print: upper is a Go function that only runs forwards")

		_, err = withGo(grammar, relational, short, pcg.Relation("upper", converting(func(string) string { panic("oops") }), nil)).Parse(t.Context(), "a")
		assert.EqualError(t, err, "upper panicked: oops")
	}
}

func TestLeftRecursiveProcedure(t *testing.T) {
	difference := pcg.Procedure("difference", func(c *pcg.Cursor) (pcg.Term, bool) {
		start := c.Offset()
		if left, ok := c.Call("difference"); ok && c.Accept("-") {
			if right, ok := c.Call("atom"); ok {
				return kanren.List(kanren.Symbol("-"), left, right), true
			}
		}
		c.MoveTo(start)
		return c.Call("atom")
	}, nil)
	for _, relational := range []bool{false, true} {
		g := withGo(`s[$x] <=> difference[$x] ";"; atom[$x] <=> $x:[a-z]; atom[$x] <=> "(" difference[$x] ")";`, relational, difference)
		parsed := must(g.Parse(t.Context(), "a-(b-c)-d;"))
		assert.Equal(t, `(- (- "a" (- "b" "c")) "d")`, parsed.String())
		_, err := g.Print(t.Context(), parsed, pcg.PrintOptions{})
		assert.ErrorContains(t, err, "difference is a Go function that only runs forwards")
		_, err = g.Parse(t.Context(), "a-;")
		assert.ErrorAs(t, err, new(*pcg.SyntaxError))
	}
}

func TestProcedureThatPrintsOrPanics(t *testing.T) {
	counted := pcg.Procedure("counted", func(c *pcg.Cursor) (pcg.Term, bool) {
		text := c.Rest()[1:][:c.Rest()[0]-'0']
		c.MoveTo(c.Offset() + 1 + len(text))
		return kanren.String(text), true
	}, func(t pcg.Term) (string, bool) { return string(rune('0'+len(t.Text()))) + t.Text(), len(t.Text()) < 10 })
	g := withGo(`s[($a $b)] <=> counted[$a] "," counted[$b];`, false, counted)
	roundTrip(t, g, "2a,,1b", `("a," "b")`)
	_, err := g.Parse(t.Context(), "9a")
	assert.ErrorContains(t, err, "counted panicked")
}
