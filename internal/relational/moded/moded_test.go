package moded_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/read/syntax"
	"github.com/trivium-go/trivium/internal/relational/moded"
	"github.com/trivium-go/trivium/internal/resolve"
)

// action is a goal in which $in and $more are known, and $out and $also are wanted.
type action struct {
	goal          *ir.Goal
	names         []string
	known, wanted []bool
}

func load(t testing.TB, relations, goal string) *action {
	t.Helper()
	a, text := &action{goal: &ir.Goal{Op: ir.And}}, relations+"\ntest[] :- "+goal+";"
	if err := budget.Catch(func() {
		unit := resolve.Unit{ID: "text", Statements: syntax.Read(&source.File{Text: text}, false)}
		clause := resolve.New(resolve.Load(unit, nil), budget.DefaultExpansion).Program().Rules["test"].Clauses[0]
		for _, item := range clause.Items {
			a.goal.Goals = append(a.goal.Goals, item.Goal)
		}
		for _, name := range clause.Vars {
			name = strings.TrimPrefix(name, "$")
			a.names = append(a.names, name)
			a.known, a.wanted = append(a.known, name == "in" || name == "more"), append(a.wanted, name == "out" || name == "also")
		}
	}); err != nil {
		t.Fatalf("%s\n%v", text, err)
	}
	return a
}

func (a *action) compile() *moded.Goal { return moded.Compile(a.goal, a.known, a.wanted) }

func (a *action) env(in, more term.Term) []term.Term {
	env := make([]term.Term, len(a.names))
	for i, name := range a.names {
		env[i] = map[string]term.Term{"in": in, "more": more}[name]
	}
	return env
}

func (a *action) results(env []term.Term) (results []term.Term) {
	for i, wanted := range a.wanted {
		if wanted {
			results = append(results, env[i])
		}
	}
	return results
}

func read(text string) term.Term { return syntax.ReadTerm(&source.File{Text: text}) }

func newMeter(steps int) *budget.Meter {
	return budget.New(context.Background(), budget.Limits{Steps: steps})
}

const relations = `
last[($x) $x];
last[($_ . $rest) $x] :- last[$rest $x];
call[($kind . $_)] :- membero[$kind (call method)];
left[$x] :- left[$x];
left[a];
square[$x] :- times[$x $x $y], square[$y];
square[$_];
tabled edge;
edge[a b];
letter <=> [a-z];
rare[a $x] :- letter <=> $x;
rare[$_ "b"];
peek[($x)] :- ($x = a -> $y = b | $y = c), $y = b;
colour[red 1]; colour[green 2]; colour[blue 3]; colour[cyan 4]; colour["red" 5]; colour[(red) 6]; colour[() 7]; colour[1 8];
colour[red 1]; colour[blue 9]; colour[$x $x] :- numbero[$x], less[5 $x];
depth[() 0];
depth[($x) $n] :- depth[$x $m], plus[$m 1 $n];
`

func TestVerdicts(t *testing.T) {
	for _, c := range []struct{ goal, in, want string }{
		{"call[$in]", "(method a)", "holds ()"},
		{"call[$in]", "(var a)", "fails"},
		{"last[$in $out]", "(a b)", "holds (b)"},
		{"last[$in $out]", "(a . b)", "fails"},
		{"appendo[$in (z) $out]", "(a b)", "holds ((a b z))"},
		{"appendo[$out (b) $in]", "(a b)", "holds ((a))"},
		{"membero[$out $in]", "(a a)", "holds (a)"},
		{"membero[$out $in]", "(a b)", "unknown"},
		{"membero[(k $out) $in]", "((j 1) (k 2))", "holds (2)"},
		{"membero[$_ $in]", "(a b)", "holds ()"},
		{"(membero[$x $in] -> $out = $x | $out = none)", "(a b)", "unknown"},
		{"(membero[$x $in] -> $out = $x | $out = none)", "()", "holds (none)"},
		{"(membero[$x $in] *-> $x = b | $in = ())", "(a b)", "holds ()"},
		{"!chars[$_ $in]", `("a" 200)`, "holds ()"},
		{"!chars[$_ $in]", `("a")`, "fails"},
		{`concat[$out "b" $in]`, `"aab"`, `holds ("aa")`},
		{"($out $in) = (($x) $x)", "a", "holds ((a))"},
		{"$out = 1, $in = a | $out = 2, $in != a", "b", "holds (2)"},
		{"$out = 1, $in = a | $in != a", "b", "unknown"},
		{"colour[$in $out]", "red", "holds (1)"},
		{"colour[$in $out]", "(red)", "holds (6)"},
		{"colour[$in $out]", "blue", "unknown"},
		{"colour[$in $out]", "7", "holds (7)"},
		{"colour[$in $out]", "pink", "fails"},
		{"times[$out 0 $in]", "0", "unknown"},
		{"left[$in]", "a", "unknown"},
		{"square[$in]", "3", "unknown"},
		{`rare[$in "b"]`, "c", "holds ()"},
		{`rare[$in "b"]`, "a", "unknown"},
		{"last[$in $out]", "($x)", "unknown"},
		{"peek[$out], $in = $in", "a", "holds ((a))"},

		{"peek[($in . $_)]", "b", "no modes"},
		{"edge[$in $out]", "a", "no modes"},
		{"!edge[$in $_]", "a", "no modes"},
		{"letter <=> $in", `"a"`, "no modes"},
		{"plus[$in $_ $out]", "1", "no modes"},
		{"$in != $_", "1", "no modes"},
		{"length[$out $in]", "1", "no modes"},
		{"$out = ($in . $_)", "1", "no modes"},
	} {
		a, got := load(t, relations, c.goal), "no modes"
		if g := a.compile(); g != nil {
			env := a.env(read(c.in), term.Term{})
			if got = g.Run(new(moded.Scratch), newMeter(0), env).String(); got == "holds" {
				got += " " + term.List(a.results(env)...).String()
			}
		}
		if got != c.want {
			t.Errorf("%s on %s: %s, want %s", c.goal, c.in, got, c.want)
		}
	}
}

func TestString(t *testing.T) {
	const want = `last[in out]:
  0 split r1 -> r2 r3 else 4
  1 is r3 () else 4
  2 choice 4
  3 return r2
  4 split r1 -> r2 r3
  5 jump last[in out] r3
goal:
  6 call last[in out] r1 -> r2
  7 answer r2
`
	if got := load(t, relations, "last[$in $out]").compile().String(); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestLongAndDeepTerms(t *testing.T) {
	const size = 300_000
	long, deep := term.List(slices.Repeat([]term.Term{term.Sym("a")}, size)...), term.Term{}
	for range size {
		deep = term.List(deep)
	}
	for goal, c := range map[string]struct {
		in   term.Term
		want string
	}{
		"last[$in $out]": {long, "a"},
		"appendo[$in (z) $all], length[$all $out]": {long, fmt.Sprint(size + 1)},
		"depth[$in $out]":                          {deep, fmt.Sprint(size)},
	} {
		a := load(t, relations, goal)
		env := a.env(c.in, term.Term{})
		if verdict := a.compile().Run(new(moded.Scratch), newMeter(0), env); verdict != moded.Holds || a.results(env)[0].String() != c.want {
			t.Errorf("%s: %v, want %s", goal, verdict, c.want)
		}
		var exceeded *budget.Exceeded
		if err := budget.Catch(func() { a.compile().Run(new(moded.Scratch), newMeter(1000), env) }); !errors.As(err, &exceeded) {
			t.Errorf("%s in 1000 steps: %v", goal, err)
		}
	}
}

func TestATestAllocatesNothing(t *testing.T) {
	a := load(t, relations, "call[$in], !last[$in z], !chars[$_ $in]")
	g, env, meter := a.compile(), a.env(read("(method a b)"), term.Term{}), newMeter(0)
	var s moded.Scratch
	if n := testing.AllocsPerRun(100, func() { g.Run(&s, meter, env) }); n != 0 || meter.Used() != 0 || meter.Spent() == 0 {
		t.Errorf("%v allocations, %d steps of search, %d in all", n, meter.Used(), meter.Spent())
	}
}

func BenchmarkMembership(b *testing.B) {
	a := load(b, relations, "call[$in]")
	g, env, meter := a.compile(), a.env(read("(method a b)"), term.Term{}), newMeter(1<<30)
	var s moded.Scratch
	for b.Loop() {
		g.Run(&s, meter, env)
	}
}
