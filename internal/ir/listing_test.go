package ir_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/ir/irtest"
)

func TestListing(t *testing.T) {
	for _, c := range []struct{ name, grammar, want string }{
		{"a repeat is a chain of helpers", `s[$xs] <=> ($xs...:[ab])+;`, `
s[$xs] <=> s-1[$xs];
s-1[($xs-1 . $xs-1s)] <=> $xs-1:s-2 s-3[$xs-1s];
s-2 <=> [ab];
s-3[()] <=> "";
s-3[($xs-1 . $xs-1s)] <=> $xs-1:s-2 s-3[$xs-1s];
`},
		{"an ordered choice", `s <=> "a" / "ab" / "c";`, `
s <=> "a";  # shuts out the later clauses
s <=> "ab";
s <=> "c";
`},
		{"guards", `s <=> !"x" &t t*+ (" "* ~ soft); t <=> [a-z];`, `
s <=> !s-1 &t longest<s-2> (s-3 ~ soft);
s-1 <=> "x";
t <=> [a-z];
s-2 <=> "";
s-2 <=> t s-2;
s-3 <=> "";
s-3 <=> " " s-3;
`},
		{"precedence copies a rule for each operand", `e[(+ $a $b)] <=> e[$a] "+" e[$b] @left 1; e[n] <=> "n";`, `
e[(+ $a $b)] <=> e-1[$a] "+" e-2[$b] @left 1;
e[n] <=> "n";
e-1[(+ $a $b)] <=> e-1[$a] "+" e-3[$b] @left 1;
e-1[n] <=> "n";
e-2[n] <=> "n";
e-3[n] <=> "n";
`},
		{"a literal among lexemes reads the gap after it", `skip " "; s <=> "a";`, `
<start-s> <=> (<gap> ~ "") s;
<gap> <=> "";
<gap> <=> longest<<piece>> <gap>;
s <=> <"a">;
<piece> <=> longest<<piece>-1>;
<"a"> <=> <lexeme> <"a"-1> </lexeme> (<gap> ~ "");
<piece>-1 <=> " ";
<"a"-1> <=> "a";
`},
		{"tokens", `s[$x] <=> 'a nested<'$x>;`, `
s[$x] <=> 'a nested<s-1[$x]>;
s-1[$x] <=> '$x;
`},
		{"goals", `s[$x] <=> $w:t { (t <=> $w -> $x = yes | !p[$w], chars[$w $x]) }; t <=> "a"; tabled p; p["b"]; p[$x] :- p[$x];`, `
s[$x] <=> $w:t { ((t <=> $w) -> $x = yes | (!p[$w], chars[$w $x])) };
t <=> "a";
tabled p;
p["b"];
p[$x] :- p[$x];
`},
	} {
		assert.Equal(t, c.want, "\n"+ir.List(irtest.Rule(t, c.grammar)).String(), c.name)
	}
}
