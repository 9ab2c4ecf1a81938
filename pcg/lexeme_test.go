package pcg_test

import (
	"fmt"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/extensions"
	"github.com/trivium-go/trivium/kanren"
	"github.com/trivium-go/trivium/pcg"
	"github.com/trivium-go/trivium/peg"
)

const names = `skip [ \t\n] | "#" [^\n]*; identifier name; name[$s] <=> $s:[a-z]+; start s;` + "\n"

// reading is a text, its term or "none", and how that prints if not as the text.
type reading struct{ text, term, printed string }

// onEachEngine checks the readings of a grammar, and that each term prints compactly too.
func onEachEngine(t *testing.T, grammar string, readings ...reading) {
	t.Helper()
	for _, relational := range []bool{false, true} {
		g, err := pcg.Load(grammar, pcg.Options{Library: extensions.Library(), Relational: relational})
		require.NoError(t, err)
		for _, r := range readings {
			parsed, err := g.Parse(t.Context(), r.text)
			if r.term == "none" {
				assert.ErrorAs(t, err, new(*pcg.SyntaxError), "%q gave %v", r.text, parsed)
				continue
			}
			require.NoError(t, err, r.text)
			assert.Equal(t, r.term, parsed.String(), r.text)
			if r.printed == "" {
				r.printed = r.text
			}
			assert.Equal(t, r.printed, must(g.Print(t.Context(), parsed, pcg.PrintOptions{})))
			compact := must(g.Print(t.Context(), parsed, pcg.PrintOptions{Compact: true}))
			assert.Equal(t, r.term, must(g.Parse(t.Context(), compact)).String(), compact)
		}
	}
}

func TestKeywords(t *testing.T) {
	onEachEngine(t, names+`s[(if $x)] <=> "if " name[$x]; s[$x] <=> name[$x]; s[to] <=> "go to"i;`,
		reading{"if x", `(if "x")`, ""}, reading{"ifx", `"ifx"`, ""}, reading{"if if", "none", ""}, reading{"go", "none", ""},
		reading{" GO #c\n To ", "to", "go to"}, reading{"goto", `"goto"`, ""})
	onEachEngine(t, `skip " "; identifier name allows all; s[($x $y)] <=> "if " name[$x] " = " name[$y]; name[$s] <=> $s:[a-z]+;`,
		reading{"if if = if", `("if" "if")`, ""}, reading{"ifx = y", "none", ""})
}

func TestLexemeBodiesAreNoLiterals(t *testing.T) {
	const grammar = names + `s[(shift $x $y)] <=> name[$x] " " lexeme<">>"> " " name[$y]; s[$t] <=> type[$t];
		type[($x $t)] <=> name[$x] "<" type[$t] ">"; type[$x] <=> name[$x];`
	onEachEngine(t, grammar, reading{"a<b<c>>", `("a" ("b" "c"))`, ""}, reading{"a>>b", `(shift "a" "b")`, "a >> b"}, reading{"a > > b", "none", ""})
}

func TestPhraseInsideALexeme(t *testing.T) {
	const grammar = names + `lexeme string; s[(+ $x $y)] <=> s[$x] " + " s[$y] @left 1; s[$x] <=> name[$x] | string[$x];
		string[(text . $ps)] <=> "'" part[$ps...]* "'"; part[$t] <=> $t:[^'{]++; part[(hole $x)] <=> "{" phrase<s[$x]> "}";`
	onEachEngine(t, grammar, reading{"' # {  a+'b' } '", `(text " # " (hole (+ "a" (text "b"))) " ")`, "' # {a + 'b'} '"})
	_, err := pcg.MustLoad(grammar).Parse(t.Context(), "'{a")
	assert.ErrorContains(t, err, `1:4: unexpected end of input, expected "+" or "}"; the "{" at 1:2 is still open`)
}

func TestLinesJoinInsideBrackets(t *testing.T) {
	const grammar = `skip " "; identifier name; s[$xs] <=> (e[$xs...] "\n")*; name[$s] <=> $s:[a-z]+;
		e[$x] <=> name[$x]; e[(call $f . $xs)] <=> name[$f] "(" with<joined, e[$xs...]*> ")";
		extension joined { skip "\n"; }`
	onEachEngine(t, grammar, reading{"f(\na\n g(b\n)\n)\nc\n", `((call "f" "a" (call "g" "b")) "c")`, "f(a g(b))\nc\n"}, reading{"f\n(a)\n", "none", ""})
}

func TestARuleFromAFileWithoutSkipIsOneLexeme(t *testing.T) {
	onEachEngine(t, "import json;"+names+`s[($k $v)] <=> name[$k] " = " json.value[$v] ";";`,
		reading{"a #c\n =[1,true] ;", `("a" (arr 1 true))`, "a = [1, true];"}, reading{"true = 1;", `("true" 1)`, ""}, reading{"a = [1, #c\n2];", "none", ""})
}

func TestAFileWithoutSkipCallsOneWithIt(t *testing.T) {
	files := fstest.MapFS{
		"sum.pcg":  {Data: []byte(names + `s[($x $y)] <=> name[$x] " + " name[$y];`)},
		"page.pcg": {Data: []byte(`import "sum.pcg"; page[$x] <=> "{" sum.s[$x] "}";`)},
	}
	g := must(pcg.LoadFS(files, "page.pcg", pcg.Options{}))
	roundTrip(t, g, "{a + b}", `("a" "b")`)
	assert.Equal(t, `("a" "b")`, must(g.Parse(t.Context(), "{ a+b #c\n}")).String())
}

func TestExtensionsJoinTheLexemes(t *testing.T) {
	base := pcg.MustLoad(names + `s[(< $x $y)] <=> name[$x] " < " name[$y]; s[$x] <=> name[$x];`)
	g := must(base.Extend(`extension more { skip "//" [^\n]*; lexeme number; s[(not $x)] <=> "not " s[$x]; s[$n] <=> number[$n]; number[$s] <=> $s:[0-9]+; }`))
	roundTrip(t, g, "not 12", `(not "12")`)
	assert.Equal(t, `"a"`, must(g.Parse(t.Context(), "a // b")).String())
	roundTrip(t, base, "not < a", `(< "not" "a")`)
	_, err := g.Parse(t.Context(), "not < a")
	assert.ErrorAs(t, err, new(*pcg.SyntaxError), "not has become a keyword")
}

func TestAStartRuleThatCapturesItselfStillReadsLexemes(t *testing.T) {
	onEachEngine(t, `skip " "; s[x] <=> "x"; s[(quote $t)] <=> "quote " $t:s[$_];`, reading{" quote  x", `(quote "x")`, "quote x"})
}

func TestNewNotationReservesNoName(t *testing.T) {
	onEachEngine(t, `s[($a $b)] <=> skip line[$a] identifier[$b] lexeme<hard> label longest [0-9]i;
		skip <=> " "*; line[$s] <=> $s:"l"; identifier[$s] <=> $s:"d"; lexeme<p> <=> p p; hard <=> "h"; label <=> ""; longest <=> ""; i <=> "!";`,
		reading{" ldhh0!", `("l" "d")`, "ldhh0!"})
	onEachEngine(t, names+`s[($a $b)] <=> line[$a] line[$b]; line[$x] <=> name[$x] ";";`, reading{"a; b;", `("a" "b")`, "a;b;"})
}

func TestAClassCanIgnoreCase(t *testing.T) {
	onEachEngine(t, `s[($a $b)] <=> $a:[a-cé]i+ "-" $b:[^x]i;`, reading{"aBÉ-y", `("aBÉ" "y")`, ""}, reading{"a-X", "none", ""})
}

func TestAnOperandIsHeldToALevel(t *testing.T) {
	const grammar = names + `s[(and $a $b)] <=> s[$a] " and " s[$b] @left 1;
		s[(between $a $b $c)] <=> s[$a] " between " s[$b]@3 " and " s[$c] @nonassoc 2;
		s[(+ $a $b)] <=> s[$a] " + " s[$b] @left 3; s[$x] <=> name[$x] | "(" s[$x] ")";`
	onEachEngine(t, grammar,
		reading{"a between b and c and d", `(and (between "a" "b" "c") "d")`, ""},
		reading{"a between (b and c) and d", `(between "a" (and "b" "c") "d")`, ""},
		reading{"a between (b + c) and d", `(between "a" (+ "b" "c") "d")`, "a between b + c and d"})
}

func TestLongestSettlesADanglingElse(t *testing.T) {
	const grammar = names + `longest s; s[(if $c $a)] <=> "if " name[$c] " then " s[$a];
		s[(if $c $a $b)] <=> "if " name[$c] " then " s[$a] " else " s[$b]; s[$x] <=> name[$x] | "{" s[$x] "}";`
	onEachEngine(t, grammar,
		reading{"if a then if b then c else d", `(if "a" (if "b" "c" "d"))`, ""},
		reading{"if a then {if b then c} else d", `(if "a" (if "b" "c") "d")`, ""})
}

func TestPrintingKeepsToALookaheadInARepeat(t *testing.T) {
	onEachEngine(t, names+`s[$xs] <=> (!"-" e[$xs...])+; e[(neg $x)] <=> "-" name[$x] | "(-" name[$x] ")"; e[$x] <=> name[$x];`,
		reading{"a(-b)c", `("a" (neg "b") "c")`, ""}, reading{"a -b", "none", ""})
}

func TestPrintingAddsOnlyTheBlanksThatAreNeeded(t *testing.T) {
	g := pcg.MustLoad(`skip [ \n] | "//" [^\n]*; identifier name; start s; name[$s] <=> $s:[a-z]+;
		s[$x] <=> name[$x]; s[(/ $x)] <=> "/" s[$x]; s[(do . $xs)] <=> "do " group<indent<(" " line s[$xs...] ", ")*> line> " end";`)
	tree := term(`(do (/ (/ "a")) (do) "b")`)
	assert.Equal(t, "do / /a, do end, b, end", must(g.Print(t.Context(), tree, pcg.PrintOptions{})))
	assert.Equal(t, "do\n  / /a,\n  do end,\n  b,\nend", must(g.Print(t.Context(), tree, pcg.PrintOptions{Width: 12})))
	assert.Equal(t, "do/ /a,do end,b,end", must(g.Print(t.Context(), tree, pcg.PrintOptions{Compact: true})))
}

func TestWrongLexemes(t *testing.T) {
	for text, want := range map[string]string{
		`skip " "; s <=> [a-z];`:                                         `1:17: [a-z] reads a character, but in a file with skip s reads lexemes; write $s:[a-z] or lexeme<[a-z]>, or declare "lexeme s;"`,
		`lexeme s; s <=> "a";`:                                           "1:1: lexemes need a skip statement",
		`skip " "; lexeme names; name <=> "a";`:                          "did you mean name?",
		`skip "\n"; s <=> "a b";`:                                        "this prints a blank, which skip does not read",
		`skip " "; identifier s allows "a"i; s <=> [a-z];`:               "1:34: allows needs no i",
		`s <=> n [$a]; n[x] <=> "x";`:                                    "n takes 1 argument, not 0; write n[...] with no blank before the [",
		`s <=> "a" line "b";`:                                            "unknown rule line",
		`s[$n] <=> $n:"a" { $n = b } @error "$m is";`:                    "this @error names $m",
		`skip " "; s <=> lexeme<"a", "b">;`:                              "takes one body",
		`skip " "; s <=> "a"; label t "a thing";`:                        "unknown rule t",
		`skip " "; s <=> "a"; r; identifier r;`:                          "grammar rule",
		`s <=> "a"; extension e { skip " "; } run* $x with e: s <=> $x;`: "is for a grammar with a skip statement",
	} {
		g, err := pcg.Load(text, pcg.Options{})
		if err == nil {
			_, err = g.Vet(t.Context())
		}
		assert.ErrorContains(t, err, want, text)
		assert.ErrorAs(t, err, new(*pcg.GrammarError))
	}
}

func TestSpansLeaveOutGaps(t *testing.T) {
	g := pcg.MustLoad(names + `s[$ps] <=> pair[$ps...]*; pair[($k $v)] <=> name[$k] " = " name[$v] "; ";`)
	const text = " a = b ; # one\n c=d;#two"
	spelled := func(spans ...pcg.Span) (texts []string) {
		for _, s := range spans {
			texts = append(texts, text[s.Start:s.End])
		}
		return texts
	}
	var matched, found, streamed []pcg.Span
	for _, m := range must(g.Matches(t.Context(), text, "pair")) {
		matched = append(matched, m.Span)
	}
	for m, err := range must(g.Rule("pair")).FindAll(t.Context(), text) {
		found = append(found, must(m, err).Span)
	}
	require.NoError(t, g.Events(t.Context(), strings.NewReader(text), map[string]func(pcg.Match) error{
		"pair": func(m pcg.Match) error { streamed = append(streamed, m.Span); return nil },
	}))
	for _, spans := range [][]pcg.Span{matched, found, streamed} {
		same(t, []string{"a = b ;", "c=d;"}, spelled(spans...))
	}
	same(t, []string{"# one", "#two"}, spelled(must(g.Comments(t.Context(), text))...))
}

func TestFindAllSearchesTheGapAfterAMatch(t *testing.T) {
	var found []string
	for m, err := range pcg.MustLoad(names+`s[$x] <=> "@" name[$x];`).FindAll(t.Context(), "# @a\n@b # @c") {
		found = append(found, must(m, err).Term.Text())
	}
	same(t, []string{"a", "b", "c"}, found)
}

func TestALiteralOutranksALexemeThatTookItsFront(t *testing.T) {
	g := pcg.MustLoad(`skip " "; lexeme number; s <=> number+ ";" | "->"; number <=> "-"? [0-9]+;`)
	_, err := g.Parse(t.Context(), "1 -> 2;")
	assert.ErrorContains(t, err, `1:3: unexpected "->", expected ";"`)
	_, err = g.Parse(t.Context(), "1 -x;")
	assert.ErrorContains(t, err, `1:4: unexpected "x" in this number, expected a digit`)
}

func TestOthersNeverStandsForOne(t *testing.T) {
	const eleven = `skip " "; s <=> "a" | "b" | "c" | "d" | "e" | "f" | "g" | "h" | "i" | "j" | "k"`
	_, err := pcg.MustLoad(eleven+";").Parse(t.Context(), "z")
	assert.ErrorContains(t, err, `"i", "j" or "k"`)
	_, err = pcg.MustLoad(eleven+` | "l";`).Parse(t.Context(), "z")
	assert.ErrorContains(t, err, `"i", "j" or others`)
}

func TestALongListKeepsWhatWouldEndTheClause(t *testing.T) {
	grammar := `skip " "; s <=> e ";"; e <=> "x";`
	for _, sign := range "!#$%&'*+,-./" {
		grammar += `e <=> "x" "` + string(sign) + `=" e;`
	}
	_, err := pcg.MustLoad(grammar).Parse(t.Context(), "x x;")
	assert.ErrorContains(t, err, `";" or others`)
}

func TestBoundSpansLeaveOutGaps(t *testing.T) {
	type pair struct {
		Key, Value string
		At         pcg.Span
	}
	pairs := must(pcg.Bind[[]pair](pcg.MustLoad(names + `s[$ps] <=> pair[$ps...]*; pair[($k $v)] <=> name[$k] " = " name[$v] hard;`)))
	same(t, []pair{{"a", "b", pcg.Span{Start: 1, End: 6}}, {"c", "d", pcg.Span{Start: 13, End: 16}}}, must(pairs.Parse(t.Context(), " a = b # one\nc=d ")))
}

func TestShrinkingKeepsLexemesApart(t *testing.T) {
	g := pcg.MustLoad(names + `s[$xs] <=> e[$xs...]*; e[(not $x)] <=> "not " e[$x]; e[$x] <=> name[$x] | "(" e[$x] ")";`)
	smallest := must(g.Shrink(t.Context(), "first # one\n  not ( not\n(second) ) third", func(s pcg.Sample) bool {
		return strings.Contains(s.Term.String(), "(not (not ")
	}))
	assert.Regexp(t, `^not\snot\s[a-z]$`, smallest)
}

func TestCommentsWithoutSkip(t *testing.T) {
	g := pcg.MustLoad(`s[$xs] <=> (comment* $xs...:[a-z])*; comment <=> "(" (comment | [a-z])* ")";`)
	same(t, []pcg.Span{{Start: 1, End: 7}, {Start: 8, End: 10}}, must(g.Comments(t.Context(), "a(b(c))d()e")))
}

func TestRepeatedNamesAreFoundInLinearTime(t *testing.T) {
	g := pcg.MustLoad(`skip [ \n]; lexeme key; s[$ps] <=> (pair[$ps...] hard)* { !repeated-key[$ps $k] } @error "$k is set twice";
		pair[($k . $v)] <=> key[$k] " = " key[$v]; key[$s] <=> $s:[a-z0-9]+;`)
	var text strings.Builder
	for i := range 20_000 {
		fmt.Fprintf(&text, "k%d = v\n", i)
	}
	assert.Equal(t, text.String(), must(g.Print(t.Context(), must(g.Parse(t.Context(), text.String())), pcg.PrintOptions{})))
	_, err := g.Parse(t.Context(), text.String()+"z = k7\n  k7 = v\nz = z\n")
	assert.ErrorContains(t, err, "20002:3: k7 is set twice")
}

func TestBuildersSayLexemes(t *testing.T) {
	x, y := peg.Var("x"), peg.Var("y")
	built, err := pcg.New(pcg.Options{},
		pcg.Skip(peg.Class(`[ \n]`), peg.Text("#")), pcg.Identifier("name", "to"), pcg.Identifier("tag").AllowsAll(), pcg.Lexeme("text"),
		pcg.Longest("e"), pcg.Label("e", "an expression"),
		pcg.Clause("e", []pcg.Term{kanren.List(x, y)}, peg.Call("e", x), peg.Text(" to "), peg.AtLevel(peg.Call("e", y), 2), peg.HardBreak()).Left(1),
		pcg.Clause("e", []pcg.Term{x}, peg.Call("name", x), peg.Require("$x costs $$1", peg.Neq(x, kanren.String("no")))),
		pcg.Clause("e", []pcg.Term{kanren.List(x)}, peg.Group(peg.Lexeme(peg.Text("<<")), peg.SoftBreak(), peg.Call("text", x), peg.LineBreak()), peg.Call("tag")),
		pcg.Clause("name", []pcg.Term{x}, peg.Capture(x, peg.Plus(peg.ClassFold("[l-o]")))),
		pcg.Clause("text", []pcg.Term{x}, peg.Text("'"), peg.Phrase(peg.Call("e", x)), peg.Text("'")),
		pcg.Clause("tag", nil, peg.Text("i")),
	)
	require.NoError(t, err)
	assert.Equal(t, `skip [ \n] | "#";
identifier name allows "to";
identifier tag allows all;
lexeme text;
longest e;
label e "an expression";
e[($x $y)] <=> e[$x] " to " e[$y]@2 hard @left 1;
e[$x] <=> name[$x] { $x != "no" } @error "$x costs $$1";
e[($x)] <=> group<lexeme<"<<"> soft text[$x] line> tag;
name[$x] <=> $x:[L-Ol-o]+;
text[$x] <=> "'" phrase<e[$x]> "'";
tag <=> "i";
`, built.String())
	roundTrip(t, built, "<<'Mo' i", `("Mo")`)
	_, err = built.Parse(t.Context(), "m to no")
	assert.ErrorContains(t, err, "1:6: no costs $1")
	for _, wrong := range []pcg.Statement{
		pcg.Clause("s", nil, peg.ClassFold("[a")), pcg.Clause("s", nil, peg.AtLevel(peg.Text("a"), 1)), pcg.Lexeme("a; b"), pcg.Start("s").AllowsAll(),
	} {
		_, err = pcg.New(pcg.Options{}, wrong)
		assert.ErrorAs(t, err, new(*pcg.GrammarError), "%v", wrong)
	}
}
