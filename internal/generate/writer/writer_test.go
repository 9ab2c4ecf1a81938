package writer_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/generate/dice"
	"github.com/trivium-go/trivium/internal/generate/writer"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/ir/irtest"
	"github.com/trivium-go/trivium/internal/parse/chart"
	"github.com/trivium-go/trivium/internal/print/layout"
	"github.com/trivium-go/trivium/internal/relational"
)

const brackets = `e[(f $x)] <=> "f" e[$x]; e[a] <=> "a"; e[a] <=> "b"; e[$x] <=> "(" e[$x] ")";`

func newParser() *chart.Parser { return &chart.Parser{Solver: &relational.Solver{}} }

func newSearcher(t *testing.T, delegate writer.Delegate) *writer.Searcher {
	return &writer.Searcher{Meter: irtest.Meter(t), Parser: newParser(), Delegate: delegate, Spells: func(*ir.Rule, string) bool { return true }}
}

func TestFirst(t *testing.T) {
	for _, c := range []struct{ name, grammar, term, want string }{
		{"holes are filled later", `sum[$z] <=> digit[$x] rest[$x $z]; rest[$x $z] <=> "-" digit[$y] rest[(- $x $y) $z]; rest[$x $x] <=> "";
			digit[$d] <=> $d:[0-9];`, `(- "9" "4")`, `"9-4"`},
		{"an endless first clause", `r[k] <=> q[y]; q[$i] <=> "b" q[(s $i)]; q[$i] <=> "a";`, "k", `"a"`},
		{"a constraint picks a character", `s[k] <=> $a:[ab] $b:[ab] { $a != $b };`, "k", `"ab"`},
		{"brackets never come first", `e[$x] <=> "(" e[$x] ")"; e[a] <=> "a";`, "a", `"a"`},
		{"tokens", `s[($x $y)] <=> '$x '+ nested<'$y>;`, "(1 2)", "(1 + (2))"},
	} {
		n := newSearcher(t, nil).First(irtest.Rule(t, c.grammar), nil, []term.Term{irtest.Term(c.term)}, false)
		require.NotNil(t, n, c.name)
		assert.Equal(t, c.want, n.Input(irtest.Meter(t), layout.Format{}).String(), c.name)
	}
	assert.Nil(t, newSearcher(t, nil).First(irtest.Rule(t, brackets), nil, []term.Term{irtest.Term("(f c)")}, false))
}

func TestVariantsComeByCostAndLeaveInnerCallsAsStubs(t *testing.T) {
	variants := newSearcher(t, func(*ir.Rule, []term.Term, bool) (prints, decided bool) { return true, true }).
		Variants(irtest.Rule(t, brackets), []term.Term{irtest.Term("a")}, false)
	n, _, more := variants.At(1, 0)
	assert.Nil(t, n, "the second is not free")
	assert.True(t, more)
	for i, want := range []struct {
		draft string
		cost  int
	}{{`e{"a"}`, 0}, {`e{"b"}`, 1}, {`e{"(" e{} ")"}`, 3}} {
		n, cost, _ := variants.At(i, 10)
		require.NotNil(t, n)
		assert.Equal(t, want.draft, n.String())
		assert.Equal(t, want.cost, cost)
	}
	n, _, more = variants.At(3, 10)
	assert.Nil(t, n)
	assert.False(t, more)
}

func TestEnumerationGoesBySize(t *testing.T) {
	var texts []string
	writer.Enumerate(irtest.Meter(t), newParser(), irtest.Rule(t, brackets), irtest.Term("(f $x)"), 3, func(s writer.Sample) (counts, more bool) {
		texts = append(texts, s.Input.Text()+" "+s.Term.String())
		return true, true
	})
	assert.Equal(t, []string{"fa (f a)", "fb (f a)", "ffa (f (f a))", "ffb (f (f a))"}, texts)
}

func TestASeedDecidesARandomText(t *testing.T) {
	const most = 20
	generator := writer.NewGenerator(newParser(), irtest.Rule(t, brackets))
	generate := func(k uint64) string {
		sample, ok := generator.Generate(irtest.Meter(t), dice.FromSeed(1, k), irtest.Term("$x"), most, writer.Plain)
		require.True(t, ok)
		return sample.Input.Text()
	}
	texts := map[string]bool{}
	for k := range uint64(30) {
		text := generate(k)
		assert.Equal(t, text, generate(k))
		assert.Regexp(t, `^[f(]*[ab]\)*$`, text)
		assert.LessOrEqual(t, len(text), most)
		texts[text] = true
	}
	assert.Greater(t, len(texts), 5)
}
