package compiled_test

import (
	"go/format"
	"os"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/compiled"
	"github.com/trivium-go/trivium/internal/typed/typedtest"
)

func source(name, grammar string) compiled.Source {
	return compiled.Source{Name: name, Files: fstest.MapFS{name: {Data: []byte(grammar)}}}
}

// hostile has names and texts that would end a string or a comment, or declare something.
const hostile = "r[(|a\"); panic(\"| $type $func)] <=> \"`*/\\n\\\"\\ufeff\" $type:[a-z] type[$func]; # */ `\n" +
	"type[|*/ func init() { panic(1) } /*|] <=> \"\\u0000\"; type[|\\n//go:generate false|] <=> \"text[pos] v1 = kanren.\";"

// TestShapes has a grammar for each thing that a generated parser does in a way of its own.
func TestShapes(t *testing.T) {
	t.Parallel()
	shapes := []struct {
		name   string
		source compiled.Source
		texts  []string
		// valid counts the texts that have one term, and direct those that need no parse by the library.
		valid, direct int
	}{
		{"a dangling else", source("g.pcg", `skip " "; s[(if $a)] <=> "if " s[$a]; s[(if $a $b)] <=> "if " s[$a] " else " s[$b]; s[go] <=> "go";`),
			[]string{"if go else go", "if go else if go else if go", "if if go else go", "if if go else go else go"}, 3, 3},
		{"the longest statement", source("g.pcg", `skip " "; longest s; p[$ss] <=> s[$ss...]*; s[(call $f)] <=> s[$f] "(" ")"; s[f] <=> "f"; s[unit] <=> "(" ")" | "(" "x" ")";`),
			[]string{"f () ()", "f (x)", "f () (x) f"}, 3, 1},
		{"one term in many ways", source("g.pcg", `l[$xs] <=> (w x[$xs...] w)*; x[(x $c)] <=> $c:[a-z]; w <=> " "*;`),
			[]string{"a b", "a  b  c", strings.Repeat("a  ", 300)}, 3, 2},
		{"a shared start that nests", source("g.pcg", `e[(a $x)] <=> t[$x] "a"; e[(b $x)] <=> u[$x] "b"; t[$x] <=> "(" e[$x] ")"; u[$x] <=> "(" e[$x] ")"; e[z] <=> "z";`),
			[]string{"((z)a)b", strings.Repeat("(", 40) + "z" + strings.Repeat(")b", 40)}, 2, 1},
		{"lengths and actions", source("g.pcg", `f[(f $n $cs $sum $size)] <=> $s:[0-9] { numeral[$n $s] } { length[$cs $n] } ($cs...:.)* { plus[$n 1 $sum] } { _size[$n $size] };
			_size[$n (small $n)] :- less[$n 3]; _size[$n large] :- less[2 $n];`), []string{"2ab", "3éab", "2a", "0"}, 3, 3},
		{"a pattern in a call", source("g.pcg", `r[(swap $b $a)] <=> p[(two $a $b)]; p[(two $a $b)] <=> k[$a] k[$b]; p[(one $a)] <=> k[$a]; k[x] <=> "x"; k[(y)] <=> "y";`),
			[]string{"xx", "xy", "x"}, 2, 2},
		{"lists among atoms", source("g.pcg", `skip " "; d[$xs] <=> "(" d[$xs...]* ")"; d[$s] <=> $s:[a-z]+ | "'" $s:[^']* "'"; d[$y] <=> ":" $s:[a-z]+ { name[$y $s] };`),
			[]string{"(a () (b '' :c) ( ) )", "()"}, 2, 2},
		{"indentation", compiled.Source{Name: "indentation.pcg", Files: os.DirFS("../examples")}, []string{"while a:\n  f()\n  while b:\n   g()\nh()\n", "while a:\n    f()\n  g()\n"}, 1, 1},
		{"the chart", source("g.pcg", `e[(+ $x)] <=> "-"? e[$x] "+"; e[(n $s)] <=> $s:[0-9];`), []string{"1+", "1++", "+"}, 2, 0},
		{"ABNF", source("g.abnf", "v = n 1*2(\".\" n) [\"-\" 1*ALPHA]\nn = \"0\" / %x31-39 *DIGIT\n"), []string{"1.20-rc", "1.2.3", "1"}, 2, 2},
		{"ANTLR", source("G.g4", `grammar G; s: e EOF; e: e '+' e # Plus | ID # Name | '(' e? ')' # Group; ID: [a-z]+; S: ' ' -> skip;`), []string{"a + (b + ())", "a +"}, 1, 0},
		{"hostile names", source("g.pcg", hostile), []string{"`*/\n\"\ufeffa\x00", "`*/\n\"\ufeffatext[pos] v1 = kanren."}, 2, 2},
	}
	var cases []typedtest.Case
	for _, s := range shapes {
		cases = append(cases, typedtest.Case{Source: s.source, Texts: s.texts})
		code, _, err := compiled.Write(s.source, "p")
		require.NoError(t, err, s.name)
		assert.Equal(t, string(must(format.Source(code))), string(code), s.name)
		assert.NotContains(t, string(code), "\n//go:generate", s.name)
	}
	results, err := typedtest.Run(t.TempDir(), cases)
	require.NoError(t, err)
	for i, s := range shapes {
		assert.Equal(t, typedtest.Result{Valid: s.valid, Direct: s.direct}, results[i], s.name)
	}
}
