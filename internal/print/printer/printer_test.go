package printer_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/engine"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/ir/irtest"
	"github.com/trivium-go/trivium/internal/parse/chart"
	"github.com/trivium-go/trivium/internal/print/layout"
	"github.com/trivium-go/trivium/internal/print/printer"
	"github.com/trivium-go/trivium/internal/relational"
	"github.com/trivium-go/trivium/internal/relational/logic"
)

const (
	sum         = `e[(+ $x $y)] <=> e[$x] "+" e[$y]; e[$n] <=> $s:[0-9]+ { numeral[$n $s] };`
	accumulator = `sum[$z] <=> digit[$x] rest[$x $z]; rest[$x $z] <=> "-" digit[$y] rest[(- $x $y) $z]; rest[$x $x] <=> ""; digit[$d] <=> $d:[0-9];`
)

// compile makes an engine only because that works out what each lexeme and ~ reads.
func compile(t *testing.T, grammar string) *printer.Plan {
	rule := irtest.Rule(t, grammar)
	engine.New(irtest.Meter(t), []*ir.Rule{rule}, nil, false)
	return printer.New(ir.Entry(rule))
}

type host struct{ parser *chart.Parser }

func (h host) Parser() *chart.Parser { return h.parser }

// Leaves is never called, since no grammar here has a lexer.
func (h host) Leaves(*budget.Meter, *ir.Rule, term.Term, layout.Style) (string, bool) {
	return "", false
}

func (h host) Reads(meter *budget.Meter, r *ir.Rule, text string) bool {
	return h.parser.Open(meter, term.Str(text)).SearchWhole(logic.NewState(meter), r, nil).Next()
}

func (h host) Holds(meter *budget.Meter, g *ir.Goal, env []term.Term) bool {
	state := logic.NewState(meter)
	answers := h.parser.Solver.Goal(g, logic.InstantiateAll(env, state.NewVars(len(env)))).Apply(state)
	return answers.Next(state) != nil
}

func start(t *testing.T, grammar, written string) *printer.Run {
	return compile(t, grammar).Start(irtest.Meter(t), host{&chart.Parser{Solver: &relational.Solver{}}}, irtest.Term(written))
}

func TestListings(t *testing.T) {
	for _, c := range []struct{ name, grammar, want string }{
		{"the tag picks the clause", sum, `
e on (+ ...):
  0 items r0 -> _ r1 r2
  1 try
  2 call e r1
  3 text "+"
  4 call e r2
  5 return
e on a number:
  0 retag r0 -> r1
  1 try
  2 spell r1
  3 return
`},
		{"a rule that hands its term on is passed over", `a[$x] <=> b[$x]; a[no] <=> "n"; b[yes] <=> "y"; b[()] <=> "";`, `
a on no:
  0 text "n"
  1 return
a on (), yes: as b
b on yes:
  0 text "y"
  1 return
b on ():
  0 return
`},
		{"a repeat is a loop, and a string is not split", `s[$s] <=> "'" ($cs...:[a-z])* "'" { chars[$s $cs] };`, `
s on a string:
  0 explode r0 -> r1
  1 try
  2 text "'"
  3 plain s/2 r1 -> r2
  4 call s/2 r2
  5 text "'"
  6 return
s/2 on ():
  0 return
s/2 on a list with no tag:
  0 items r0 -> r1 . r2
  1 try
  2 spell r1
  3 plain s/2 r2 -> r3
  4 loop s/2 r3
  5 return
`},
		{"small rules are inlined, and texts joined", `s[(pair $a $b)] <=> "<" w[$a] comma w[$b] ">"; w[$s] <=> "'" $s:[a-z]+ "'"; comma <=> "," " "*;`, `
s on (pair ...):
  0 items r0 -> _ r1 r2
  1 try
  2 text "<'"
  3 spell r1
  4 text "','"
  5 spell r2
  6 text "'>"
  7 return
`},
		{"an action runs before the text that needs it", `s[$n] <=> "#" $s:[0-9a-f]+ { digits[$n 16 $s], less[$n 256] };`, `
s on a number:
  0 const 16 -> r1
  1 try
  2 apply digits r0 r1 r2
  3 const 256 -> r3
  4 apply less r0 r3
  5 text "#"
  6 spell r2
  7 return
`},
		{"lexemes and breaks", `s[$n] <=> group<"let " name[$n] indent<line "=">>; skip [ \n]; identifier name; name[$s] <=> $s:[a-z]+;`, `
s on a string:
  0 try
  1 mark group
  2 lexeme "let" " "
  3 spell r0
  4 no-keyword
  5 close
  6 mark indent
  7 mark line
  8 lexeme "="
  9 mark end-indent
 10 mark end-group
 11 return
`},
		{"an accumulator is turned round", accumulator, `
sum on a string, (- ...): as rest
rest on (- ...):
  0 items r0 -> _ r1 r2
  1 try
  2 call rest r1
  3 text "-"
  4 spell r2
  5 return
rest on a string:
  0 try
  1 spell r0
  2 return
`},
		{"a relation that binds is left to the search", `s[$n] <=> { half[$n $h] } d[$h]; d[1] <=> "a"; half[2 1];`, `
s:
  0 try
  1 search
  2 return
`},
		{"a text that an action must see is printed first", `s[$n] <=> { half[$n $h] } $h:[a-z]; half[two "a"];`, `
s:
  0 try
  1 offset -> r1
  2 text "a"
  3 capture r1 -> r2
  4 test r0 r2
  5 return
`},
	} {
		assert.Equal(t, c.want, "\n"+compile(t, c.grammar).String(), c.name)
	}
}

func firstText(t *testing.T, run *printer.Run) (text string, ok bool) {
	doc := layout.Doc{Format: layout.Format{Style: layout.Flat}}
	if !run.Print(&doc, false) {
		return "", false
	}
	return string(doc.Render(irtest.Meter(t))), true
}

func TestFirstTexts(t *testing.T) {
	for _, c := range []struct{ name, grammar, term, want string }{
		{"recursion", sum, "(+ 1 (+ 2 3))", "1+2+3"},
		{"a clause that fails late is undone", `s[$x] <=> "a" $x:[0-9]; s[$x] <=> "b" $x:[a-z];`, `"q"`, "bq"},
		{"a rule is not entered twice for one term", `e[$x] <=> "(" e[$x] ")"; e[a] <=> "a";`, "a", "a"},
		{"a lookahead is passed over", `s[k] <=> !"a" "a";`, "k", "a"},
		{"a solution is taken back", `s[$n] <=> $s:[0-9]{3} { digits[$n 10 $s] };`, "7", "007"},
		{"a result comes from a call", `s[k] <=> d[$n] { $n = 2 } "," d[$n]; d[1] <=> "a"; d[2] <=> "b";`, "k", "b,b"},
		{"an accumulator", accumulator, `(- (- "9" "4") "2")`, "9-4-2"},
		{"an accumulator with a context", `s[($o $z)] <=> r[$o () $z]; r[$_ $a $a] <=> "."; r[$o $a $z] <=> $o:[+-] $d:[0-9] r[$o ($d . $a) $z];`, `("+" ("2" "1"))`, "+1+2."},
		{"a first value that is in the term too", `s[($x $z)] <=> $x:[0-9] r[$x $z]; r[$a $z] <=> "!" r[(f $a) $z]; r[$a $a] <=> "";`, `("3" (f (f "3")))`, "3!!"},
		{"a count", `r[$n] <=> q[0 $n]; q[$i $n] <=> { plus[$i 1 $j] } "b" q[$j $n]; q[$i $i] <=> "a";`, "1000", strings.Repeat("b", 1000) + "a"},
		{"an endless first clause", `r[k] <=> q[y]; q[$i] <=> "b" q[(s $i)]; q[$i] <=> "a";`, "k", "a"},
	} {
		text, ok := firstText(t, start(t, c.grammar, c.term))
		assert.True(t, ok, c.name)
		assert.Equal(t, c.want, text, c.name)
	}
}

func TestExplainFollowsTheDeepestFailure(t *testing.T) {
	run := start(t, sum, "(+ 1 (+ x 3))")
	_, ok := firstText(t, run)
	require.False(t, ok)
	var calls []string
	for blame := run.Explain(); blame != nil; blame = blame.Inner {
		calls = append(calls, blame.Args[0].String())
	}
	assert.Equal(t, []string{"(+ 1 (+ x 3))", "(+ x 3)", "x"}, calls)
}

func TestDraftsKeepTheirGuards(t *testing.T) {
	for _, c := range []struct{ grammar, term, want string }{
		{`e[(- $x $y)] <=> e[$x] "-" !"-" e[$y]; e[(neg $x)] <=> "-" e[$x]; e[a] <=> "a";`, "(- a (neg a))", `e{e{"a"} "-" !e e{"-" e{"a"}}}`},
		{`ordered s; s[(long $x)] <=> "a" $x:[b]; s[short] <=> "a";`, "short", `s{"a" !s}`},
		{`s[$x] <=> $x:[a-z]++ &".";`, `"ab"`, `s{"ab" longest:s &s}`},
		{`s[$xs] <=> ($xs...:"a"?)*;`, `("a")`, `s{s{"a" filled s{}}}`},
	} {
		assert.Equal(t, c.want, start(t, c.grammar, c.term).Draft().String(), c.grammar)
	}
}
