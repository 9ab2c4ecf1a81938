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
