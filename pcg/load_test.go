package pcg_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/extensions"
	"github.com/trivium-go/trivium/kanren"
	"github.com/trivium-go/trivium/pcg"
	"github.com/trivium-go/trivium/peg"
)

func TestWrongGrammars(t *testing.T) {
	for text, want := range map[string]string{
		"s <=> valeu;\nvalue <=> \"v\";":          "1:7: unknown rule valeu; did you mean value?\ns <=> valeu;\n      ^",
		`s <=> t[1 2]; t[$x] <=> "";`:             "1:7: t takes 1 argument, not 2",
		`s[1] <=> ""; s <=> "";`:                  "1:14: s has 0 arguments here but 1",
		`s <=> "a" 'b;`:                           "1:11: s mixes text with tokens",
		`s <=> "a" ~ "b";`:                        `1:7: this ~ prints "b", which its left side "a" does not accept`,
		`s <=> " "* ~ line;`:                      `prints "\n"`,
		`s <=> "a" | "b" / "c";`:                  "1:17",
		`s <=> "a`:                                "1:7: this \" is not closed",
		`s[$xs...] <=> "";`:                       "must stand inside a repeat",
		`s <=> !s "a";`:                           "left-recursive through a lookahead",
		`s <=> "a" @left 1;`:                      "must be an operator",
		`s <=> super;`:                            "super belongs inside an extension",
		`import json; s <=> json._open[1];`:       "private",
		`import json; s[$v] <=> value[$v];`:       "did you mean json.value?",
		`import jsno;`:                            "did you mean json?",
		`s <=> "a"{100000000};`:                   "expansion limit",
		`s<x> <=> s<x x>; t <=> s<"a">;`:          "expansion limit",
		"s <=> " + strings.Repeat("(", 1_000_000): "nesting limit",
		"s[" + strings.Repeat("(", 1_000_000):     "nesting limit",
		"s <=> \"\xff\";":                         "1:8: byte 0xFF is not valid UTF-8",
	} {
		_, err := pcg.Load(text, pcg.Options{Library: extensions.Library()})
		assert.ErrorContains(t, err, want)
		assert.ErrorAs(t, err, new(*pcg.GrammarError))
	}
}

func TestImports(t *testing.T) {
	files := fstest.MapFS{
		"main.pcg":      {Data: []byte("\xef\xbb\xbfimport \"lib/words.pcg\"; # a comment\rs[($a $b)] <=> words.word[$a] \" \" words.word[$b];\r")},
		"lib/words.pcg": {Data: []byte("import \"../letters.pcg\";\r\nword[$w] <=> $w:letters.letter+;\r\n")},
		"letters.pcg":   {Data: []byte(`letter <=> _lower; _lower <=> [a-z];`)},
		"a.pcg":         {Data: []byte(`import "b.pcg";`)},
		"b.pcg":         {Data: []byte(`import "a.pcg";`)},
	}
	roundTrip(t, must(pcg.LoadFS(files, "main.pcg", pcg.Options{})), "ab c", `("ab" "c")`)
	_, err := pcg.LoadFS(files, "a.pcg", pcg.Options{})
	assert.ErrorContains(t, err, "b.pcg:1:1: import cycle")
}

func TestExtensionMistakes(t *testing.T) {
	g := pcg.MustLoad(`s[a] <=> "a";
		extension one requires two {} extension two requires one {}
		extension wide { s[a b] <=> "b"; }`)
	for name, want := range map[string]string{
		"one": "a cycle of requires: one requires two requires one", "wide": "s has 2 arguments here but 1", "wid": "did you mean wide?",
	} {
		_, err := g.With(name)
		assert.ErrorContains(t, err, want)
	}
}

func TestLastExtensionComesFirst(t *testing.T) {
	g := pcg.MustLoad(`s[x] <=> "0"; extension one { s[x] <=> "1"; } extension two requires one { s[x] <=> "2"; }`)
	for want, names := range map[string][]string{"0": nil, "1": {"one"}, "2": {"two", "one"}} {
		roundTrip(t, must(g.With(names...)), want, "x")
	}
}

func TestExtensionInAFileOfItsOwn(t *testing.T) {
	file := filepath.Join(t.TempDir(), "dates.pcg")
	require.NoError(t, os.WriteFile(file, []byte(`import json; extension dates { json.value[(date $s)] <=> "@" $s:[0-9]+; }`), 0o600))
	g := must(pcg.Load(`import json; s[$v] <=> "=" json.value[$v];`, pcg.Options{Library: extensions.Library()}))
	roundTrip(t, must(g.ExtendFile(file)), "=[@1]", `(arr (date "1"))`)
	_, err := g.Parse(t.Context(), "=[@1]")
	assert.ErrorAs(t, err, new(*pcg.SyntaxError))
}

func TestConcurrentExtensionsStayApart(t *testing.T) {
	base := arithmetic()
	var group sync.WaitGroup
	for i := range 8 {
		group.Go(func() {
			g := must(base.Extend(fmt.Sprintf(`extension mine { atom[v%d] <=> "v%[1]d"; }`, i)))
			for j := range 8 {
				_, err := g.Parse(t.Context(), fmt.Sprintf("1+v%d", j))
				assert.Equal(t, i == j, err == nil)
				sample := must(base.Generator(pcg.GenerateOptions{MaxSize: 20}).At(t.Context(), uint64(j)))
				assert.NotContains(t, must(base.Print(t.Context(), sample.Term, pcg.PrintOptions{})), "v")
			}
		})
	}
	group.Wait()
}

func TestGrammarsPrintThemselves(t *testing.T) {
	files := must(filepath.Glob("../testdata/cases/*.pcg"))
	for _, file := range append(files, "../json/json.pcg", "../extensions/loose-strings.pcg") {
		opts := pcg.Options{Library: extensions.Library()}
		g := must(pcg.LoadFile(file, opts))
		again, err := pcg.Load(g.String(), opts)
		require.NoError(t, err, file)
		assert.Equal(t, g.String(), again.String())
		assert.Equal(t, g.Expand(), again.Expand())
	}
}

func TestBuildersSayAllThatTheNotationCan(t *testing.T) {
	x, y, a, blank := peg.Var("x"), peg.Var("y"), peg.Text("a"), peg.Star(peg.Class(`[ \n]`))
	args := func(terms ...pcg.Term) []pcg.Term { return terms }
	built, err := pcg.New(pcg.Options{Library: extensions.Library()},
		pcg.Import("json"), pcg.ImportFile("../examples/arithmetic.pcg"), pcg.Start("e"), pcg.Ordered("text"),
		pcg.Clause("e", args(kanren.List(x, y)), peg.Call("e", x), peg.TextFold("and"), peg.Call("e", y)).Left(1).Weight(0),
		pcg.Clause("e", args(kanren.List(x)), peg.Text("-"), peg.Call("e", x)).Right(2),
		pcg.Clause("e", args(kanren.Cons(x, y)), peg.Call("e", x), peg.Text("<"), peg.Call("e", y)).NonAssoc(3),
		pcg.Clause("e", args(x), peg.Capture(x, peg.Plus(a))),
		pcg.Clause("many", args(x), peg.Repeat(peg.Call("p", peg.Each("x")), 2, 4)).Params("p"),
		pcg.Clause("text", nil, peg.Alt(a, peg.First(peg.Opt(a), peg.Seq(peg.Peek(a), peg.Not(a)))), peg.Possessive(a, 0, peg.Unbounded)),
		pcg.Clause("text", nil, peg.Group(peg.Indent(peg.Line(blank), peg.Soft(blank)), peg.Hard(blank)), peg.Skip(blank, " ")),
		pcg.Clause("text", nil, peg.With(kanren.Symbol("more"), peg.CallWith("many", []peg.Body{peg.Call("e")}, peg.Var("_")))),
		pcg.Clause("tokens", args(x), peg.Nested(peg.Token(x)), peg.Action(peg.Neq(x, kanren.Int(1)), peg.Relate("r", x))),
		pcg.Fact("r", args(x), peg.Conde(peg.Conda(peg.Eq(x, y), peg.All(), peg.Negate(peg.Eq(x, y))), peg.Condu(peg.Eq(x, y), peg.Eq(x, y), peg.Eq(x, y)))),
		pcg.Extension("more", []string{"keys"}, pcg.Replace("e"), pcg.Clause("e", args(x), peg.Call("super", x))),
		pcg.Ask(2, args(x), []string{"more"}, peg.Match(peg.Call("e", x), kanren.String("aANDaa")), peg.MatchFront(peg.Call("e", y), kanren.String("a!"), peg.Var("_"))),
	)
	require.NoError(t, err)
	assert.Equal(t, `import json;
import "../examples/arithmetic.pcg";
start e;
ordered text;
e[($x $y)] <=> e[$x] "and"i e[$y] @left 1 @weight 0;
e[($x)] <=> "-" e[$x] @right 2;
e[($x . $y)] <=> e[$x] "<" e[$y] @nonassoc 3;
e[$x] <=> $x:"a"+;
many<p>[$x] <=> p[$x...]{2,4};
text <=> ("a" | ("a"? / &"a" !"a")) "a"*+;
text <=> group<indent<([ \n]* ~ line) ([ \n]* ~ soft)> ([ \n]* ~ hard)> ([ \n]* ~ " ");
text <=> with<more, many<e>[$_]>;
tokens[$x] <=> nested<'$x > { $x != 1, r[$x] };
r[$x] :- ($x = $y *-> () = () | !$x = $y) | ($x = $y -> $x = $y | $x = $y);
extension more requires keys {
    replace e;
    e[$x] <=> super[$x];
}
run 2 $x with more: e[$x] <=> "aANDaa", e[$y] <=> "a!" \ $_;
`, built.String())
	var answers []string
	for answer, err := range built.Queries()[0].Answers(t.Context()) {
		answers = append(answers, must(answer, err).String())
	}
	same(t, []string{`("a" "aa")`}, answers)
	_, err = pcg.New(pcg.Options{}, pcg.Clause("s; t", nil, a))
	assert.ErrorAs(t, err, new(*pcg.GrammarError), "a name is never read as notation")
}

func TestInputSwitchesOnARegisteredExtension(t *testing.T) {
	base := pcg.MustLoad(`s[($e $x)] <=> $n:[a-z]+ { name[$e $n] } ":" with<$e, v[$x]>; v[0] <=> "0";`)
	g := must(base.Register(`extension one { v[1] <=> "1"; } extension two { v[2] <=> "2"; }`))
	same(t, []string{"one", "two"}, g.Extensions())
	roundTrip(t, g, "two:2", "(two 2)")
	for _, text := range []string{"one:2", "three:0"} {
		_, err := g.Parse(t.Context(), text)
		assert.ErrorAs(t, err, new(*pcg.SyntaxError))
	}
}

func TestMistakesWithRelations(t *testing.T) {
	for grammar, want := range map[string]string{
		`tabled s; s <=> "a";`:                   "1:1: s is a grammar rule, which needs no table",
		`tabled pth; path[a];`:                   "unknown rule pth; did you mean path?",
		`m<p>[$x] :- p[$x]; r :- m[a];`:          "1:25: m takes 1 parameter, not 0",
		`m<p>[$x] :- p[$x]; r :- m<"a">[a];`:     "1:27: this is passed as p, which is called with arguments",
		`m<p> :- p; r :- m<"a">;`:                "1:19: this is passed as p, which is called as a goal",
		`m<p>[$x] :- p[$x]; r :- m<m>[a];`:       "m takes 1 parameter, not 0",
		`m<p>[$x] :- p[$x], mising[$x];`:         "1:20: unknown rule mising",
		`r[$x] :- membero<r>[$x ()];`:            "membero takes no parameters",
		`m<p>[$x] :- m<m<p>>[$x]; r :- m<r>[a];`: "expansion limit",
		`m<p> :- p; s <=> "a"; r :- m<s>;`:       "s is a grammar rule, so it needs an input",
	} {
		_, err := pcg.Load(grammar, pcg.Options{Limits: pcg.Limits{Expansion: 10_000}})
		assert.ErrorContains(t, err, want, grammar)
	}
	composite := pcg.MustLoad(`composite[$n] :- less[1 $a], less[1 $b], times[$a $b $n];`)
	assert.ErrorContains(t, lastError(composite.Run(t.Context(), "run* $q: !composite[5]")), "1:10: this negation cannot be decided")
	liar := pcg.MustLoad(`tabled liar; liar :- !liar;`)
	assert.ErrorContains(t, lastError(liar.Run(t.Context(), "run* $q: liar")), "1:14: a call of liar depends on itself through a negation")
}

func TestRelationsBuiltInGo(t *testing.T) {
	x, y, z := peg.Var("x"), peg.Var("y"), peg.Var("z")
	step := []peg.Body{peg.Call("step")}
	g := must(pcg.New(pcg.Options{},
		pcg.Tabled("reach"),
		pcg.Fact("reach", []pcg.Term{x, x}).Params("step"),
		pcg.Fact("reach", []pcg.Term{x, y}, peg.RelateWith("reach", step, x, z), peg.Relate("step", z, y)).Params("step"),
	))
	assert.Equal(t, "tabled reach;\nreach<step>[$x $x];\nreach<step>[$x $y] :- reach<step>[$x $z], step[$z $y];\n", g.String())
	var answers []string
	for answer, err := range must(g.Append("edges", "edge[a b]; edge[b a]")).Run(t.Context(), "run* $q: reach<edge>[a $q]") {
		require.NoError(t, err)
		answers = append(answers, answer.String())
	}
	same(t, []string{"a", "b"}, answers)
}
