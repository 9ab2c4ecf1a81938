package plan_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

type text func(n int) string

func repeated(before, part, after string) text {
	return func(n int) string { return before + strings.Repeat(part, n) + after }
}

func nested(open, middle, end string) text {
	return func(n int) string { return strings.Repeat(open, n) + middle + strings.Repeat(end, n) }
}

func keywords(n int) (words []string) {
	for i := range n {
		words = append(words, fmt.Sprintf("k%x", i*7919))
	}
	return words
}

// Each of these is quadratic or exponential for plain backtracking, or for a parser that hands it to the chart.
func TestTenTimesTheTextTakesTenTimesTheSteps(t *testing.T) {
	const statements = `block[$ss] <=> (stat[$ss...] ";")*; stat[(set $a $b)] <=> vars[$a] "=" e[$b]; stat[(call $a)] <=> e[$a];
		vars[($v . $vs)] <=> e[$v] ("," e[$vs...])*; e[x] <=> "x"; e[(f $b)] <=> "f{" block[$b] "}";`
	const prefixes = `file[$xs] <=> (prefix[$xs...] ";")*; prefix[$v] <=> var[$v] | call[$v]; var[$n] <=> $n:[a-z];
		var[(dot $p $n)] <=> prefix[$p] "." $n:[a-z]; call[(call $p $a)] <=> prefix[$p] "(" prefix[$a] ")";`
	const possessive = `block[$ss] <=> (stat[$ss...] ws)*+; stat[(do $b)] <=> "do" ws block[$b] "end";
		stat[$n] <=> !("do" | "end") $n:[a-z]++; ws <=> [ \n]*+;`
	const brackets = `e[(round $x)] <=> "(" e[$x] ")"; e[(half $x)] <=> "(" e[$x] "]"; e[x] <=> "x";`
	const arrows = `skip " "; identifier name; e[(fn $ps $b)] <=> "(" list<pattern>[$ps] ")" "=>" e[$b]; e[(tuple . $es)] <=> "(" list<e>[$es] ")";
		e[$n] <=> name[$n]; pattern[$n] <=> name[$n]; pattern[(default $n $e)] <=> name[$n] "=" e[$e];
		e[(set $n $e)] <=> name[$n] "=" e[$e]; list<x>[($x . $xs)] <=> x[$x] ("," x[$xs...])*; name[$s] <=> $s:[a-z]+;`
	const comments = `skip " " | c; s[$xs] <=> x[$xs...]*; x[x] <=> "x"; c <=> "(*" (c / !"*)" .)* "*)";`
	const ifs = `skip " "; file[$ss] <=> s[$ss...]*; s[x] <=> "x"; s[(block . $ss)] <=> "{" s[$ss...]* "}"; s[(if $a)] <=> "if" s[$a];`
	const dangling = ifs + `s[(if $a $b)] <=> "if" s[$a] "else" s[$b];`
	const optional = ifs + `s[(when $a $b)] <=> "when" s[$a] otherwise[$b]; otherwise[$s] <=> "else" s[$s]; otherwise[()] <=> "";`
	for _, c := range []struct {
		name, grammar string
		text          text
		terms         int
	}{
		{"a shared prefix, in a list", statements, repeated("f{f{", "x;x=x;", "};};"), 1},
		{"a shared prefix, nested", statements, nested("f{", "x;", "};"), 1},
		{"a shared prefix, nested on the left of an assignment", statements, nested("f{", "x;", "},x=x;"), 1},
		{"a shared prefix, rejected", statements, nested("f{", "x,", "};"), 0},
		{"a shared prefix that is told apart by its closer", brackets, nested("(", "x", "]"), 1},
		{"a shared prefix that is never closed", brackets, nested("(", "x", ""), 0},
		{"a prefix that two rules read differently", arrows, nested("(a = ", "b", ")"), 1},
		{"the same, as functions", arrows, nested("(a = ", "b", ") => c"), 1},
		{"left recursion through other rules", prefixes, repeated("a", ".b(c)", ";"), 1},
		{"the same, nested", prefixes, func(n int) string { return nested("a(", "b", ").c")(n) + ";" }, 1},
		{"possessive repeats, nested", possessive, nested("do x ", "", "end "), 1},
		{"possessive repeats that are never closed", possessive, nested("do x ", "", ""), 0},
		{"ordered choice, nested", `ordered e; e[(p $a $b)] <=> t[$a] "+" e[$b]; e[$a] <=> t[$a] !"+"; t[$e] <=> "(" e[$e] ")" / $e:"x";`, nested("(", "x", ")"), 1},
		{"lookahead", `f[$xs] <=> (v[$xs...] ";")*; v[(int $s)] <=> $s:[0-9]+; v[(float $s)] <=> &([0-9]+ ".") $s:[0-9.]+;`, repeated("", "123;1.5;", ""), 1},
		{"lookahead over a part that nests", `e[(l $x)] <=> &(b "!") "(" e[$x] ")!"; e[(p $x)] <=> !(b "!") "(" e[$x] ")"; e[x] <=> "x"; b <=> "(" (b "!"? | "x") ")";`, nested("(", "x", ")"), 1},
		{"lookahead that builds a term", `e[(l $x)] <=> &(t[$_] "!") t[$x] "!"; e[$x] <=> t[$x] !"!"; t[$x] <=> "(" e[$x] ")"; t[x] <=> "x";`, nested("(", "x", ")"), 1},
		{"length fields", `m[$fs] <=> f[$fs...]+; f[$cs] <=> $d:[0-9]{2} { digits[$n 10 $d], length[$cs $n] } ($cs...:[a-z0-9])*;`, repeated("", "05ab123", ""), 1},
		{"length fields of strings", `m[$fs] <=> f[$fs...]+; f[$s] <=> $d:[0-9]++ ":" { digits[$n 10 $d], length[$cs $n] } ($cs...:.)* { chars[$s $cs] };`, repeated("", "5:3:abc", ""), 1},
		{"a table of keywords", `l[$xs] <=> (k[$xs...] ";")*; k[$s] <=> $s:("` + strings.Join(keywords(2000), `" | "`) + `");`, func(n int) string { return strings.Join(keywords(n), ";") + ";" }, 1},
		{"comments that nest", comments, nested("(* x ", "", "*) "), 1},
		{"comments that are never closed", comments, repeated("x ", "(* x ", ""), 0},
		{"comments that are never closed, around closed ones", comments, repeated("x ", "(* (* x *) ", ""), 0},
		{"a repeat of a repeat", `s[x] <=> ([a-z]* | " ")* ".";`, repeated("", "word ", "!"), 0},
		{"a chain of else-ifs", dangling, repeated("{", "if x else ", "x x}"), 1},
		{"the same, by longest match", dangling + "longest s;", repeated("{", "if x else ", "x x}"), 1},
		{"the same, with an option", optional, repeated("{", "when {x} else ", "x x}"), 1},
		{"the same, rejected", dangling, repeated("{", "if x else ", "}"), 0},
		{"a list by right recursion", `l[($x . $xs)] <=> $x:[a-z] "," l[$xs]; l[($x)] <=> $x:[a-z];`, repeated("", "a,", "a"), 1},
	} {
		t.Run(c.name, func(t *testing.T) {
			const n, slack = 200, 2000
			p := compile(t, c.grammar)
			require.Empty(t, p.Handed)
			_, few := run(t, p, c.text(n))
			terms, many := run(t, p, c.text(10*n))
			assert.Len(t, terms, c.terms)
			assert.LessOrEqual(t, many, 12*few+slack)
		})
	}
}
