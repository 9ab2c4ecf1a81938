package mend_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/engine"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/ir/irtest"
	"github.com/trivium-go/trivium/internal/print/layout"
)

const (
	statements = `s[(ifelse $a $b)] <=> "if " s[$a] "else " s[$b]; s[(if $a)] <=> "if " s[$a]; s[(while $a)] <=> "while " s[$a];
		s[$n] <=> $n:[0-9]+ ";"; s[$a] <=> "{" s[$a] "}";`
	program = `p[$ss] <=> s[$ss...]*;` + statements
	minus   = `e[(- $x $y)] <=> e[$x] "-" !"-" e[$y] @left 1; e[(neg $x)] <=> "-" e[$x] @right 2; e[$n] <=> $n:[0-9]+; e[$x] <=> "(" e[$x] ")";`
	notes   = `list[$xs] <=> group<"[" indent<((sp ~ line) item[$xs...])*> (sp ~ line) "]">; sp <=> [ \n]*;
		item[$n] <=> $n:[0-9]+ ","; item[(note $c)] <=> "#" $c:[^\n]*+; item[(list . $xs)] <=> list[$xs];`
)

// reprint prints the one term of a text, and returns the steps that this took. The engine is the Reader.
func reprint(t *testing.T, grammar, text string, format layout.Format) (printed string, steps int) {
	t.Helper()
	rule := irtest.Rule(t, grammar)
	runner := engine.New(irtest.Meter(t), []*ir.Rule{rule}, nil, false).Runner(rule)
	meter := budget.New(t.Context(), budget.Limits{})
	require.NoError(t, budget.Catch(func() {
		parsed := runner.Parse(budget.New(t.Context(), budget.Limits{}), &source.File{Text: text}).Only()
		printed = runner.Print(meter, parsed, format).Text()
	}))
	return printed, meter.Spent()
}

// times repeats a text with a new number for each @, so that nothing is saved by having met it before.
func times(n int, text string) string {
	var all strings.Builder
	for i := range n {
		all.WriteString(strings.ReplaceAll(text, "@", fmt.Sprint(1000+i)))
	}
	return all.String()
}

func TestFaultsCostTheSameInATextOfAnySize(t *testing.T) {
	for _, c := range []struct{ name, grammar, before, each, after, closing string }{
		{name: "an ambiguity", grammar: program, each: "if {if @;}else @;"},
		{name: "in a list that recurses", grammar: `p[($s . $ss)] <=> s[$s] p[$ss]; p[()] <=> "";` + statements, each: "if {if @;}else @;"},
		{name: "nested", grammar: statements, each: "if {if @;}else ", after: "0;"},
		{name: "among lexemes", grammar: program + `skip " ";`, each: "if {if @;}else @;"},
		{name: "two at one place", grammar: `e[(+ $a $b)] <=> e[$a] "+" e[$b]; e[$n] <=> $n:[0-9]+; e[$x] <=> "(" e[$x] ")";`, each: "(@+@)+(", after: "1+2", closing: ")"},
		{name: "a longest match", grammar: program + "longest s;", each: "if {if @;}else @;"},
		{name: "an order", grammar: program + "ordered s;", each: "if {if @;}else @;"},
		{name: "a lookahead", grammar: minus, before: "0", each: "-(-@)"},
		{name: "an escape", grammar: `s[$s] <=> ch[$cs...]* { chars[$s $cs] }; ch[$c] <=> !"${" $c:[^\\]; ch[$c] <=> "\\" $c:[\\$];`, each: `\${@} $@`},
		{name: "words that all run together", grammar: `p[$ns] <=> ($ns...:[0-9]++ (" "* ~ ""))*;`, each: "@ ", after: "0"},
		{name: "a comment that would open", grammar: `p[$es] <=> (o e[$es...] ";")*; e[(neg $a)] <=> "-" o e[$a]; e[$n] <=> $n:[0-9]+;
			o <=> (" " | "--" [^\n]*+)* ~ "";`, each: "- - - -@;"},
		{name: "a group that must break", grammar: notes, before: "[", each: "\n  [\n    #@\n    @,\n  ]", after: "\n]"},
	} {
		t.Run(c.name, func(t *testing.T) {
			const few, many = 60, 240
			cost := func(n int) int {
				text := c.before + times(n, c.each) + c.after + strings.Repeat(c.closing, n)
				printed, steps := reprint(t, c.grammar, text, layout.Format{Width: 80})
				require.Equal(t, text, printed)
				return steps
			}
			assert.Less(t, cost(many), 5*cost(few))
		})
	}
}

func TestMends(t *testing.T) {
	for _, c := range []struct{ name, grammar, text string }{
		{"the last choice that a lookahead saw", `s[$cs] <=> c[$cs...]* "."; c[q] <=> "'" !"''"; c[q] <=> "\\'";`, `''\'''.`},
		{"a call around the fault", `s[$x] <=> a[$x] "b"; s[$x] <=> a[$x] "c"; a[k] <=> "a" !"b";`, "ac"},
		{"a character of a class", `s[k] <=> ![a-y] [a-z];`, "z"},
		{"a character that only an action tells apart", `s[$c] <=> &($c:[a-z]) [a-z];`, "q"},
		{"a round that must have text", `s[$xs] <=> gap[$xs...]*; gap[g] <=> "a"? ~ "";`, "aa"},
		{"a keyword", `s[k] <=> name[$_] "a"; skip " "; identifier name; name[$s] <=> $s:[ab]+;`, "aa a"},
		{"a ~ that takes the text of the next does no harm", `s[$e] <=> (" "* ~ "") (" "* ~ " ") e[$e];` + minus, " 1-(-2)"},
		{"a part that was printed by search", `ordered r; r[(c $v)] <=> $_:"a" r[$v] | $v:"a" { $w = $v | $w = $v }; r[two] <=> $v:[ab];`, "ab"},
	} {
		printed, _ := reprint(t, c.grammar, c.text, layout.Format{Width: 80})
		assert.Equal(t, c.text, printed, c.name)
	}
}

func TestAnAmbiguityMaySpanManyExcerpts(t *testing.T) {
	printed, _ := reprint(t, statements, "if "+strings.Repeat("while ", 100)+"{if 1;}else 2;", layout.Format{})
	assert.Regexp(t, `^if (while )*\{(while )*if 1;\}else 2;$`, printed)
}

func TestLayoutChangesOnlyAtAFault(t *testing.T) {
	printed, _ := reprint(t, notes, "[[1,2,][#a\n3,]]", layout.Format{Width: 80})
	assert.Equal(t, "[\n  [ 1, 2, ]\n  [\n    #a\n    3,\n  ]\n]", printed)

	const calls = `p[$ns] <=> group<($ns...:[a-z] !" \n" (sp ~ " ") (sp ~ soft) "," (sp ~ line))*> "."; sp <=> [ \n]*;`
	printed, _ = reprint(t, calls, "a,b,.", layout.Format{})
	assert.Equal(t, "a ,\nb ,\n.", printed, "a break that a lookahead forbids is not taken")

	const signs = `p[$es] <=> (o e[$es...] o ";")*; e[(neg $a)] <=> "-" o e[$a]; e[x] <=> "x"; o <=> (" " | "--" [^\n]*+)* ~ " ";`
	printed, _ = reprint(t, signs, "- x ; - - x ;", layout.Format{Style: layout.Compact})
	assert.Equal(t, "-x;- -x;", printed)
}
