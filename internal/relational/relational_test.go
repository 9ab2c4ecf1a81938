package relational_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/ir/irtest"
	"github.com/trivium-go/trivium/internal/relational"
	"github.com/trivium-go/trivium/internal/relational/logic"
)

const sum = `e[(+ $a n)] <=> e[$a] "+n"; e[n] <=> "n";`

// answers returns up to three values of the unknown.
func answers(t *testing.T, goal func(v *relational.Solver, unknown term.Term) logic.Goal) (found []string) {
	state := logic.NewState(irtest.Meter(t))
	unknown := state.NewVar()
	for all := state.Answers(logic.Suspend(goal(&relational.Solver{}, unknown), state), unknown); len(found) < 3; {
		answer, ok := all.Next()
		if !ok {
			break
		}
		found = append(found, answer.String())
	}
	return found
}

type example struct {
	name, grammar, given string
	want                 []string
}

func TestReading(t *testing.T) {
	for _, c := range []example{
		{"left recursion ends", sum, `"n+n+n"`, []string{"(+ (+ n n) n)"}},
		{"and so it does on a rejected text", sum, `"n+n+"`, nil},
		{"ambiguity", `s[($a $b)] <=> $a:"x"* $b:"x"*;`, `"x"`, []string{`("" "x")`, `("x" "")`}},
		{"order", `s[$x] <=> ($x:"a" / $x:"ab") "b"?;`, `"ab"`, []string{`"a"`}},
		{"a longest match", `s[($a $b)] <=> $a:"x"*+ $b:"x"*;`, `"xx"`, []string{`("xx" "")`}},
		{"a lookahead", `s[$a] <=> !"b" $a:.;`, `"b"`, nil},
		{"an action waits for its input", `s[$n] <=> { numeral[$n $d] } $d:[0-9]+;`, `"42"`, []string{"42"}},
		{"a loop has its least set", `r[one] <=> "a"; r[two] <=> r[one];`, `"a"`, []string{"one", "two"}},
		{"tokens", `s[($x $y)] <=> '$x '+ nested<'$y>;`, `(1 + (2))`, []string{"(1 2)"}},
	} {
		assert.ElementsMatch(t, c.want, answers(t, func(v *relational.Solver, result term.Term) logic.Goal {
			return v.Match(irtest.Rule(t, c.grammar), []term.Term{result}, irtest.Term(c.given))
		}), c.name)
	}
}

func TestWriting(t *testing.T) {
	for _, c := range []example{
		{"the term guides left recursion", sum, "(+ (+ n n) n)", []string{`"n+n+n"`}},
		{"a term without a text", sum, "(+ n m)", nil},
		{"an action runs backwards", `s[$n] <=> $d:[0-9]+ { numeral[$n $d] };`, "42", []string{`"42"`}},
		{"a guard is checked on the whole text", `s[x] <=> !"b" ("a" | "b");`, "x", []string{`"a"`}},
		{"tokens", `s[($x $y)] <=> '$x '+ nested<'$y>;`, "(1 2)", []string{"(1 + (2))"}},
	} {
		assert.Equal(t, c.want, answers(t, func(v *relational.Solver, text term.Term) logic.Goal {
			return v.Match(irtest.Rule(t, c.grammar), []term.Term{irtest.Term(c.given)}, text)
		}), c.name)
	}
}

func TestNeitherIsKnown(t *testing.T) {
	rule := irtest.Rule(t, sum)
	assert.Equal(t, []string{`"n"`, `"n+n"`, `"n+n+n"`}, answers(t, func(v *relational.Solver, text term.Term) logic.Goal {
		return logic.Lazy(func(s *logic.State) logic.Goal { return v.Match(rule, s.NewVars(1), text) })
	}))
}

func TestRelations(t *testing.T) {
	const edges = `edge[a b]; edge[b a]; edge[c d];`
	for _, c := range []example{
		{"a table ends a cycle", `path[$x $y] :- path[$x $z], edge[$z $y]; path[$x $y] :- edge[$x $y]; tabled path;` + edges, "a", []string{"a", "b"}},
		{"negation", `oneway[$x $y] :- edge[$x $y], !edge[$y $x];` + edges, "c", []string{"d"}},
		{"a condition keeps one answer", `p[$l $x] :- (membero[$x $l] -> $x = $x | $x = none);`, "(1 2)", []string{"1"}},
		{"a soft cut keeps all", `p[$l $x] :- (membero[$x $l] *-> $x = $x | $x = none);`, "(1 2)", []string{"1", "2"}},
	} {
		assert.ElementsMatch(t, c.want, answers(t, func(v *relational.Solver, result term.Term) logic.Goal {
			return v.Relate(irtest.Rule(t, c.grammar), []term.Term{irtest.Term(c.given), result})
		}), c.name)
	}
}

func TestExpand(t *testing.T) {
	for _, c := range []struct{ name, grammar, want string }{
		{"the example of the package comment", sum, `
e[(+ $a n) $-0 $-2] :-    # left-recursive
    (known[$-0] -> appendo[$_ $-1 $-0], $-1 = ("+" "n" . $-2), e[$a $-0 $-1]
    | e[$a $-0 $-1], $-1 = ("+" "n" . $-2));
e[n $-0 $-1] :- $-0 = ("n" . $-1);
`},
		{"a capture and a repeat", `s[$w] <=> $w:[ab]*;`, `
s[$w $-0 $-1] :- s-1[$-0 $-1], between[$-0 $-1 $w];

s-1[$-0 $-0];
s-1[$-0 $-2] :- $-0 = ($-1-item . $-1), in-class[$-1-item "[ab]"], s-1[$-1 $-2];
`},
		{"guards read nothing", `s <=> !t &t / t; t <=> "t";`, `
s[$-0 $-0] :- !t[$-0 $_], t[$-0 $_];    # where this matches, later clauses do not
s[$-0 $-1] :- t[$-0 $-1];

t[$-0 $-1] :- $-0 = ("t" . $-1);
`},
		{"a match has no rest", `p[$x] :- t <=> $x; t <=> "t";`, `
p[$x] :- t[$x ()];

t[$-0 $-1] :- $-0 = ("t" . $-1);
`},
	} {
		assert.Equal(t, c.want, "\n"+relational.Expand([]*ir.Rule{irtest.Rule(t, c.grammar)}), c.name)
	}
}
