package chart_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/ir/irtest"
	"github.com/trivium-go/trivium/internal/parse/chart"
	"github.com/trivium-go/trivium/internal/relational"
	"github.com/trivium-go/trivium/internal/relational/logic"
)

const sum = `e[(+ $a $b)] <=> e[$a] "+" e[$b]; e[n] <=> "n";`

func newParser() *chart.Parser { return &chart.Parser{Solver: &relational.Solver{}} }

func open(t *testing.T, input term.Term) *chart.Session {
	return newParser().Open(irtest.Meter(t), input)
}

// firstTerms returns up to four terms of the whole input.
func firstTerms(t *testing.T, rule *ir.Rule, input term.Term) (terms []string) {
	meter := irtest.Meter(t)
	state := logic.NewState(meter)
	args := state.NewVars(rule.Arity)
	for found := newParser().Open(meter, input).SearchWhole(state, rule, args); len(terms) < 4 && found.Next(); {
		terms = append(terms, found.State.Reify(ir.TermOf(args)).String())
	}
	return terms
}

func TestTerms(t *testing.T) {
	for _, c := range []struct {
		name, grammar, input string
		want                 []string
	}{
		{"ambiguity", sum, `"n+n+n"`, []string{"(+ (+ n n) n)", "(+ n (+ n n))"}},
		{"rejection", sum, `"n+"`, nil},
		{"hidden left recursion", `s[(s $x)] <=> "b"? s[$x] "a"; s[z] <=> "";`, `"baa"`, []string{"(s (s z))"}},
		{"nodes that the shortcut left out", `s[(a $x)] <=> "a" s[$x]; s[b] <=> "b";`, `"aaab"`, []string{"(a (a (a b)))"}},
		{"an action chooses a division", `s[($a $b)] <=> $a:"x"* $b:"x"* { $a = $b };`, `"xxxx"`, []string{`("xx" "xx")`}},
		{"order", `s[$x] <=> ($x:"a" / $x:"ab") "b"?;`, `"ab"`, []string{`"a"`}},
		{"a longest match", `s[($a $b)] <=> $a:"x"*+ $b:"x"*;`, `"xx"`, []string{`("xx" "")`}},
		{"a lookahead with an argument", `s[$a] <=> $a:. !t[$a] .; t[$c] <=> $c:.;`, `"aa"`, nil},
		{"a loop with a least set", `r[one] <=> "a"; r[two] <=> r[one];`, `"a"`, []string{"one", "two"}},
		{"a loop without end", `r[z] <=> "a"; r[(s $n)] <=> r[$n];`, `"a"`, []string{"z", "(s z)", "(s (s z))", "(s (s (s z)))"}},
		{"tokens", `s[($x $y)] <=> '$x '+ nested<'$y>;`, `(1 + (2))`, []string{"(1 2)"}},
	} {
		assert.ElementsMatch(t, c.want, firstTerms(t, irtest.Rule(t, c.grammar), irtest.Term(c.input)), c.name)
	}
}

func TestCountNeedsNoTerms(t *testing.T) {
	rule := irtest.Rule(t, sum)
	for operators, catalan := range map[int]string{0: "1", 3: "5", 40: "2622127042276492108820"} {
		assert.Equal(t, catalan, open(t, term.Str("n"+strings.Repeat("+n", operators))).Count(rule).String())
	}
	assert.Zero(t, open(t, term.Str("+")).Count(rule).Sign())
	assert.Nil(t, open(t, term.Str("a")).Count(irtest.Rule(t, `s <=> s | "a";`)), "no end of derivations")
}

func TestRecursionTakesLinearSteps(t *testing.T) {
	for _, grammar := range []string{`s[(a $x)] <=> "a" s[$x]; s[z] <=> "";`, `s[(a $x)] <=> s[$x] "a"; s[z] <=> "";`} {
		rule := irtest.Rule(t, grammar)
		steps := func(length int) int {
			meter := irtest.Meter(t)
			state := logic.NewState(meter)
			require.True(t, newParser().Open(meter, term.Str(strings.Repeat("a", length))).SearchWhole(state, rule, state.NewVars(1)).Next())
			return meter.Spent()
		}
		assert.Less(t, steps(2000), 11*steps(200), grammar)
	}
}

func TestSmallestAmbiguity(t *testing.T) {
	const text = "n+n+n+n"
	found := open(t, term.Str(text)).Smallest(irtest.Rule(t, sum), chart.Ambiguity{End: len(text)})
	assert.Equal(t, "n+n+n", text[found.Start:found.End])
	assert.ElementsMatch(t, []string{"(+ (+ n n) n)", "(+ n (+ n n))"}, []string{found.Readings[0].String(), found.Readings[1].String()})
}

func TestForks(t *testing.T) {
	for grammar, want := range map[string]bool{
		`s <=> "a"* "a"*;`:                       true,
		`s <=> "a"*+ "a"*;`:                      false,
		`s <=> t; t <=> "a"* "a"*;`:              false, // it is t that forks
		`s[$x] <=> $x:"a"* "a"* { $x = "aa" };`:  false,
		`s <=> t t; t <=> $x:"a"* { $x != "" };`: false,
	} {
		assert.Equal(t, want, open(t, term.Str("aa")).Forks(irtest.Rule(t, grammar)), grammar)
	}
}

func TestLongestMatchFromAnOffset(t *testing.T) {
	found, ok := open(t, term.Str("..n+n+")).Longest(irtest.Rule(t, sum), 2)
	require.True(t, ok)
	assert.Equal(t, 5, found.End)
	assert.Equal(t, "(+ n n)", found.Term.String())
}

func TestPrefixCanBeContinuedInSeveralWays(t *testing.T) {
	meter := irtest.Meter(t)
	one, _ := newParser().Begin(meter, irtest.Rule(t, sum)).Read(meter, "n")
	waiting, read := one.Read(meter, "+x")
	assert.Equal(t, 1, read)
	assert.False(t, waiting.Complete)
	assert.Equal(t, []string{`"n"`}, waiting.Expected())
	two, _ := one.Read(meter, "+n")
	assert.True(t, one.Complete && two.Complete)
}

func TestChartLimit(t *testing.T) {
	session := newParser().Open(budget.New(t.Context(), budget.Limits{Chart: 50}), term.Str("n"+strings.Repeat("+n", 20)))
	err := budget.Catch(func() { session.Count(irtest.Rule(t, sum)) })
	assert.Equal(t, &budget.Exceeded{Limit: "chart", Max: 50}, err)
}
