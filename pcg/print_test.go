package pcg_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/json"
	"github.com/trivium-go/trivium/pcg"
)

func TestOnlyTheBracketsThatAreNeeded(t *testing.T) {
	roundTrip(t, arithmetic(), "(1+2)*3", "(* (+ 1 2) 3)")
	roundTrip(t, arithmetic(), "1+(2+3)", "(+ 1 (+ 2 3))")
	operators := must(caseRule("text-precedence", "expr").Extend(`extension fact { expr[(! $x)] <=> expr[$x] "!" @left 6; }`))
	for text, written := range map[string]string{
		"(1<2)<3": "(< (< 1 2) 3)", "1^2^3": "(^ 1 (^ 2 3))", "(1^2)^3": "(^ (^ 1 2) 3)", "(-1)^2": "(^ (neg 1) 2)",
		"2^-1*3": "(* (^ 2 (neg 1)) 3)", "--1": "(neg (neg 1))", "-1!!": "(neg (! (! 1)))", "(-1)!": "(! (neg 1))",
	} {
		roundTrip(t, operators, text, written)
	}
}

func TestPrecedenceHoldsThroughSuper(t *testing.T) {
	g := must(caseRule("text-precedence", "expr").Extend(`extension names { replace expr; expr[$x] <=> super[$x]; expr[x] <=> "x"; }`))
	roundTrip(t, g, "(x+1)*x+2^x^3", "(+ (* (+ x 1) x) (^ 2 (^ x 3)))")
}

func TestPrintingLooksPastItsFirstChoice(t *testing.T) {
	roundTrip(t, pcg.MustLoad(`s[$xs] <=> (e[$xs...] "a"*)?; e[x] <=> "";`), "a", "(x)")
	roundTrip(t, pcg.MustLoad(`s <=> $a:[ab] $b:[ab] { $a != $b };`), "ab", "()")
	roundTrip(t, pcg.MustLoad(`s[$x] <=> $x:("") 'a;`), "(a)", "()")
	roundTrip(t, must(caseRule("text-peg", "stmt").Append("", `stmt[$x] <=> "{" stmt[$x] "}"`)), "if {if go} else go", "(if (if go) go)")
}

func TestUnprintableTermNamesItsPart(t *testing.T) {
	for _, c := range []struct {
		g             *pcg.Grammar
		term, subterm string
		path          []int
	}{
		{arithmetic(), "(- 1 2)", "(- 1 2)", nil},
		{arithmetic(), "(+ 1 (* 2 1.5))", "1.5", []int{2, 2}},
		{json.Grammar(), `(arr 1 (obj ("a" . 1) ("b" . foo)))`, "foo", []int{2, 2, 1}},
		{json.Grammar(), `(obj (1 . 2))`, "1", []int{1, 0}},
		{json.Grammar(), `(arr 01)`, "01", []int{1}},
		{caseRule("text-peg", "glued"), `("for" "all")`, `"for"`, []int{0}},
	} {
		var wrong *pcg.PrintError
		_, err := c.g.Print(t.Context(), term(c.term), pcg.PrintOptions{})
		require.ErrorAs(t, err, &wrong, c.term)
		assert.Equal(t, c.subterm, wrong.Subterm.String())
		assert.Equal(t, c.path, wrong.Path, c.term)
		assert.Equal(t, c.subterm, c.term[wrong.Offset(c.term):][:len(c.subterm)])
	}
}

func TestKeywordInALargeTermIsFoundAtOnce(t *testing.T) {
	g := must(pcg.Load(`
		list[$es] <=> (e[$es...] ";")*;
		e[(+ $a $b)] <=> e[$a] "+" e[$b] @left 1; e[$x] <=> "(" e[$x] ")"; e[$x] <=> id[$x];
		id[$x] <=> !("if" ![a-z]) $s:[a-z]++ { name[$x $s] };`, pcg.Options{Limits: pcg.Limits{Steps: 1_000_000}}))
	_, err := g.Print(t.Context(), term("("+strings.Repeat("(+ a iffy) ", 5000)+"(+ a (+ if b)))"), pcg.PrintOptions{})
	assert.EqualError(t, err, "cannot print if at /5000/2/1, in (+ if b): each text that e has for it reads back as something else")
}

func TestManyFaultsAreMendedOneByOne(t *testing.T) {
	g := must(caseRule("text-peg", "stmt").Append("", `stmt[$x] <=> "{" stmt[$x] "}"; all[$xs] <=> (stmt[$xs...] ";")*`))
	roundTrip(t, must(g.Rule("all")), strings.Repeat("go;if {if go} else go;", 500), "("+strings.TrimSpace(strings.Repeat("go (if (if go) go) ", 500))+")")
}

func TestASeparatorIsMendedWithItsItem(t *testing.T) {
	g := pcg.MustLoad(`list[$es] <=> ("," (("--" [^,]*)? ~ "") e[$es...])*; e[(neg $x)] <=> "-" e[$x]; e[1] <=> "1"; e[$x] <=> "(" e[$x] ")";`)
	roundTrip(t, g, strings.Repeat(",-1,-(-1)", 500), "("+strings.TrimSpace(strings.Repeat("(neg 1) (neg (neg 1)) ", 500))+")")
}

func TestDeepTerms(t *testing.T) {
	const depth = 10_000
	for _, g := range []*pcg.Grammar{arithmetic(), caseRule("text-precedence", "expr")} {
		for _, text := range []string{strings.Repeat("(1+2)*3+", depth) + "4", strings.Repeat("1*", depth) + strings.Repeat("2+", depth) + "3"} {
			assert.True(t, text == must(g.Print(t.Context(), must(g.Parse(t.Context(), text)), pcg.PrintOptions{})))
		}
		var wrong *pcg.PrintError
		_, err := g.Print(t.Context(), term(strings.Repeat("(+ ", depth)+"1 x)"+strings.Repeat(" 1)", depth-1)), pcg.PrintOptions{})
		require.ErrorAs(t, err, &wrong)
		assert.Len(t, wrong.Path, depth)
	}
}

func TestVariablesAreNotFilledIn(t *testing.T) {
	roundTrip(t, pcg.MustLoad(`s[$xs] <=> ($xs...:"a" | "b")*;`), "aba", `("a" _.0 "a")`)
	_, err := arithmetic().Print(t.Context(), term("(+ 1 $x)"), pcg.PrintOptions{})
	assert.ErrorAs(t, err, new(*pcg.PrintError))
}

func TestLayout(t *testing.T) {
	g := pcg.MustLoad(`
		file[$xs] <=> (list[$xs...] ";\n")*;
		list[$w] <=> $w:[a-zé]++;
		list[($x . $xs)] <=> group<"(" indent<(space ~ soft) list[$x] ((space ~ line) list[$xs...])*> (space ~ soft) ")">;
		space <=> [ \n]*;`)
	lists := term(`("a" ("éé" ("b" "c") "d"))`)
	for want, opts := range map[string]pcg.PrintOptions{
		"a;\n(éé (b c) d);\n":                            {Width: 13},
		"a;\n(\n  éé\n  (b c)\n  d\n);\n":                {Width: 12},
		"a;\n(\n  éé\n  (\n    b\n    c\n  )\n  d\n);\n": {Width: -1},
		"a;\n(éé(b c)d);\n":                              {Compact: true},
	} {
		assert.Equal(t, want, must(g.Print(t.Context(), lists, opts)))
	}
}

func TestInheritedAttributesPrint(t *testing.T) {
	g := pcg.MustLoad(`
		sum[$z] <=> digit[$x] rest[$x $z];
		rest[$x $z] <=> "-" digit[$y] rest[(- $x $y) $z];
		rest[$x $x] <=> "";
		digit[$d] <=> $d:[0-9];
		checked[($a $b)] <=> twice<($c:[a-z] { absento["x" $c], $c = $a })> $b:[0-9];
		twice<p> <=> p p;`)
	roundTrip(t, g, "9-4-2", `(- (- "9" "4") "2")`)
	roundTrip(t, must(g.Rule("checked")), "aa1", `("a" "1")`)
	_, err := must(g.Rule("checked")).Parse(t.Context(), "xx1")
	assert.ErrorContains(t, err, "1:2: the text before this point is not a valid twice")
}

func TestWhatParsesPrintsEvenIfNoPreferredTextWillDo(t *testing.T) {
	assert.Equal(t, "a", must(pcg.MustLoad(`r[$x] <=> "a" r[$x] | r[$x...]*;`).Print(t.Context(), term("(())"), pcg.PrintOptions{})))
	roundTrip(t, pcg.MustLoad(`s[k] <=> "b" &"a" ("a"* ~ "");`), "ba", "k")
	roundTrip(t, pcg.MustLoad(`s[$xs] <=> gap[$xs...]*; gap[g] <=> "a"? ~ "";`), "aa", "(g g)")
	roundTrip(t, pcg.MustLoad(`s[k] <=> "b" (&[ab] [^a-c] | "");`), "b", "k")
}

func TestWidthsCountScreenColumns(t *testing.T) {
	for text, fits := range map[string]int{`["漢字漢字", "ab"]`: 18, "[\"e\u0301e\u0301\", \"ab\"]": 12, `["éé", "😀"]`: 12} {
		parsed := must(json.Grammar().Parse(t.Context(), text))
		assert.Equal(t, text, must(json.Grammar().Print(t.Context(), parsed, pcg.PrintOptions{Width: fits})))
		assert.Contains(t, must(json.Grammar().Print(t.Context(), parsed, pcg.PrintOptions{Width: fits - 1})), "\n")
	}
	_, err := json.Grammar().Parse(t.Context(), "[\"日本e\u0301\" x]")
	wrong, ok := errors.AsType[*pcg.SyntaxError](err)
	require.True(t, ok)
	assert.Equal(t, 9, wrong.Column, "the column counts characters")
	assert.Equal(t, "[\"日本e\u0301\" x]\n         ^", wrong.Excerpt)
}

func TestWhatParsesIsPrintedBack(t *testing.T) {
	const danglingElse = `p[$ss] <=> s[$ss...]*; s[(ifelse $a $b)] <=> "if " s[$a] "else " s[$b]; s[(if $a)] <=> "if " s[$a];
		s[x] <=> "x;"; s[$a] <=> "{" s[$a] "}";`
	for _, c := range []struct{ name, grammar, text string }{
		{"two dangling elses", danglingElse, strings.Repeat("if {if x;}else x;", 2)},
		{"a thousand", danglingElse, strings.Repeat("if {if x;}else x;", 1000)},
		{"escapes in a separated list", `file[($s . $ss)] <=> str[$s] ("," str[$ss...])*; str[$s] <=> "'''" c[$cs...]* "'''" { chars[$s $cs] };
			c["'"] <=> "'" !"''"; c["'"] <=> "\\'"; c[$c] <=> $c:[a-z ];`, strings.Repeat(`'''say ''\'hi''\' ok''',`, 300) + "''''''"},
		{"a counter", `r[$n] <=> q[0 $n]; q[$i $n] <=> { plus[$i 1 $j] } "b" q[$j $n]; q[$i $i] <=> "a";`, "bba"},
		{"a later character of a class", `ordered r; r[(id $s)] <=> $s:[a-z]++; r[blank] <=> [a-z_]+;`, "_"},
		{"an endless first clause", `r[k] <=> q[y]; q[$i] <=> "b" q[(s $i)]; q[$i] <=> "a";`, "a"},
	} {
		parsed := must(pcg.MustLoad(c.grammar).Parse(t.Context(), c.text))
		limited := must(pcg.Load(c.grammar, pcg.Options{Limits: pcg.Limits{Steps: 20_000 + 300*len(c.text)}}))
		printed, err := limited.Print(t.Context(), parsed, pcg.PrintOptions{})
		require.NoError(t, err, c.name)
		assert.Equal(t, c.text, printed, c.name)
	}
}

func TestInheritedArgumentsCostAFewStepsAByte(t *testing.T) {
	const rounds = 20_000
	for grammar, text := range map[string]string{
		`s[$z] <=> d[$x] r[$x $z]; r[$x $z] <=> "-" d[$y] r[(- $x $y) $z]; r[$x $x] <=> ""; d[$d] <=> $d:[0-9];`: strings.Repeat("9-", rounds) + "1",
		`s[$z] <=> r[() $z]; r[$a $z] <=> $d:[0-9] r[($d . $a) $z]; r[$a $a] <=> ".";`:                           strings.Repeat("9", rounds) + ".",
		`s[$n] <=> q[0 $n]; q[$i $i] <=> "."; q[$i $n] <=> { plus[$i 1 $j] } "b" q[$j $n];`:                      strings.Repeat("b", rounds) + ".",
	} {
		parsed := must(pcg.MustLoad(grammar).Parse(t.Context(), text))
		printed, err := must(pcg.Load(grammar, pcg.Options{Limits: pcg.Limits{Steps: 20 * len(text)}})).Print(t.Context(), parsed, pcg.PrintOptions{})
		require.NoError(t, err, grammar)
		assert.True(t, text == printed, grammar)
	}
}

func TestATermWithOnlyAmbiguousTextsGetsTheFirst(t *testing.T) {
	g := pcg.MustLoad(`e[(+ $a $b)] <=> e[$a] "+" e[$b]; e[n] <=> "n";`)
	sum := term(strings.Repeat("(+ n ", 30) + strings.Repeat("(+ ", 30) + "n" + strings.Repeat(" n)", 30) + strings.Repeat(")", 30))
	assert.Equal(t, strings.Repeat("n+", 60)+"n", must(g.Print(t.Context(), sum, pcg.PrintOptions{})))
}

func TestAFailedTestOfTheWholeTermIsARefusal(t *testing.T) {
	g := pcg.MustLoad(`s[($a $b)] <=> $a:[a-z] !"," $b:[a-z] { !_same[$a $b] }; _same[$x $x];`)
	_, err := g.Print(t.Context(), term(`("a" "a")`), pcg.PrintOptions{})
	assert.EqualError(t, err, `cannot print ("a" "a"): no clause of s prints it`)
}

// A round that reads nothing is no round, so (b) lacks this term, though it has endless others.
func TestAPrintedRoundOfTokensIsNeverEmpty(t *testing.T) {
	g := pcg.MustLoad(`r[(b $x)] <=> r[$x] 'b; r[(maybe $xs)] <=> ('a 'a)* r[$xs...]?; r[(both $x $y)] <=> r[$x] r[$y];`)
	text, err := g.Print(t.Context(), term("(both (b (maybe ())) (maybe ((maybe ()))))"), pcg.PrintOptions{})
	require.NoError(t, err)
	assert.Equal(t, "(b a a)", text)
}

func TestAnOptionThatHasAValueIsPrinted(t *testing.T) {
	g := pcg.MustLoad(`skip " " | "#" [^\n]* "\n"; identifier name;
		q[(q $t $a $b)] <=> "from " name[$t] (" as " name[$a])? (" on " name[$b] | "");  name[$s] <=> $s:[a-z]+;`)
	roundTrip(t, g, "from t as u on v", `(q "t" "u" "v")`)
	roundTrip(t, g, "from t on v", `(q "t" _.0 "v")`)
	assert.Equal(t, "from t as u # why\n  on v", must(g.Format(t.Context(), "from  t as u # why\non v", pcg.PrintOptions{})))
	assert.Equal(t, "from  t as u", must(g.Update(t.Context(), "from  t", term(`(q "t" "u" $x)`))))
	assert.Equal(t, "from t as w", must(must(g.Rewriter("u", "w", pcg.PatternOptions{})).Rewrite(t.Context(), "from t as u")).Text)
	_, err := g.Print(t.Context(), term(`(q "t" "not a name" $x)`), pcg.PrintOptions{})
	assert.ErrorAs(t, err, new(*pcg.PrintError))

	g = pcg.MustLoad(`r[$_] <=> "_"; r[$n] <=> $n:[a-z];`)
	assert.Equal(t, "a", must(g.Print(t.Context(), term(`"a"`), pcg.PrintOptions{})))
	assert.Equal(t, "_", must(g.Print(t.Context(), term(`(any thing)`), pcg.PrintOptions{})))
}
