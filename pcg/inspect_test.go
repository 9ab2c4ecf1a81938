package pcg_test

import (
	"context"
	"encoding/xml"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/json"
	"github.com/trivium-go/trivium/pcg"
)

func TestVet(t *testing.T) {
	for grammar, want := range map[string]string{
		`s <=> "a"; t <=> "b";`:                     "1:12: t is unused",
		`s <=> "a" s;`:                              "1:1: s can never match",
		`s[$word] <=> $wrod:"a";`:                   "$wrod is used only once in this clause of s; did you mean $word?",
		`s <=> $_:[a-z] n[$_]; n[$x] <=> $x:[0-9];`: "loses information",
		`s <=> "in" / "int";`:                       `1:14: this branch of s is shadowed: the one at 1:1 matches first, as in "int"`,
		`s[$xs] <=> ($xs...:"a" | "b")*;`:           `1:26: this branch does not bind $xs...`,
	} {
		assert.Contains(t, fmt.Sprint(must(pcg.MustLoad(grammar).Vet(t.Context()))), want)
	}
}

func TestVetPassesGoodGrammars(t *testing.T) {
	for _, g := range []*pcg.Grammar{arithmetic(), json.Grammar(), caseRule("text-json", "document"), caseRule("text-precedence", "expr")} {
		assert.Empty(t, slices.DeleteFunc(must(g.Vet(t.Context())), func(f pcg.Finding) bool { return f.Severity == pcg.Note }))
	}
}

// findings returns those of Vet's findings whose message holds a phrase.
func findings(t *testing.T, grammar, phrase string) (found []string) {
	t.Helper()
	for _, f := range must(pcg.MustLoad(grammar).Vet(t.Context())) {
		if strings.Contains(f.Message, phrase) {
			found = append(found, f.String())
		}
	}
	return found
}

func TestVetSeesNoLossInWhatIsKeptAsText(t *testing.T) {
	const pair = `pair <=> $a:[0-9] $b:[0-9] { $a != $b };`
	assert.Empty(t, findings(t, `s[$t] <=> $t:pair;`+pair, "loses information"))
	assert.Empty(t, findings(t, `s[$t] <=> !(w[$_] "=") w[$t]; w[$w] <=> $w:[a-z]++;`, "loses information"))
	assert.Len(t, findings(t, `s[$t] <=> $t:pair pair;`+pair, "loses information"), 1)
}

const arithmeticRules = `e <=> e "+" t | t; t <=> t "*" f | f; f <=> [0-9]+ | "(" e ")";`

func TestVetSparesLiveBranches(t *testing.T) {
	// Only the last branch reads the text.
	for grammar, text := range map[string]string{
		`ordered s; s <=> name "()"; s <=> "def" ![a-z] (" "* ~ " ") name "()"; name <=> !("def" ![a-z]) [a-z]++;`: "def f()",
		`s <=> "ab" / "a" (" "* ~ "") "b";`:                                   "a b",
		`s <=> (k / "in") "t"?; k <=> w; w <=> "in" ![a-z];`:                  "int",
		`s <=> (k / "a") "b"; k <=> "a" !.;`:                                  "ab",
		`s <=> (k / "a") "bx"; k <=> "a" "b"*+ !"x";`:                         "abx",
		`s <=> !("while" ![a-z]) [a-z]+ / [a-z]+;`:                            "while",
		`s <=> [a-z]{1,300} ";" / [a-z]+ ";";`:                                strings.Repeat("a", 301) + ";",
		`s <=> [^\u2603] / .;`:                                                "\u2603",
		`s <=> $d:[0-9]+ ";" { $d != "31415" } / [0-9]+ ";";`:                 "31415;",
		`s <=> $x:[ab] ($x:"a" / "a");`:                                       "ba",
		`s <=> t["b"]; ordered t; t[$x] <=> $x:"a"; t[$_] <=> "a";`:           "a",
		`s <=> or<"a"> or<"b">; or<p> <=> p / "ab";`:                          "aab",
		`s <=> u / n; n <=> "(" n ")" | ""; u <=> "("{0,9} ")"{0,9} !.;`:      strings.Repeat("(", 10) + strings.Repeat(")", 10),
		`s <=> n ";" / "1" n ";"; n <=> $d:"1"+ { $d = "1" };`:                "11;",
		`s <=> ('a 'b / 'a '$_);`:                                             "(a c)",
		`s <=> nested<'a> / nested<'b>;`:                                      "((b))",
		`s <=> "if" e "then" e "else" e / "if" e "then" e;` + arithmeticRules: "if1then2",
		`s <=> $x:[ab] t[$x] / [ab] t[$_]; t[$y] <=> $y:[ab];`:                "ab",
		`s <=> $w:[a-z]+ { $w = "if" } !"(" / "if" "(";`:                      "if(",
	} {
		_, err := pcg.MustLoad(grammar).ParseFirst(t.Context(), text)
		require.NoError(t, err, grammar)
		assert.Empty(t, findings(t, grammar, "shadowed"), grammar)
	}
}

func TestVetFindsShadowedBranches(t *testing.T) {
	for grammar, want := range map[string]string{
		`s <=> "a" / "ab";`:                                          `1:13: this branch of s is shadowed: the one at 1:1 matches first, as in "ab"`,
		`s <=> "x"* / "y";`:                                          `as in "y"`,
		`s <=> w / "if" ![a-z]; w <=> [a-z]++;`:                      `as in "if"`,
		`s <=> w / "if" ![a-z]; w <=> [a-z]+ ![a-z];`:                `as in "if"`,
		`s <=> "a" / !"b" [ab];`:                                     `as in "a"`,
		`s <=> "a" " "* "b" / "a" (" "* ~ "") "bc";`:                 `as in "abc"`,
		`s <=> [\p{L}]+ / "select"i;`:                                `1:18: this branch of s is shadowed`,
		`s[$x] <=> "<" ($x:"in" / $x:"int");`:                        `as in "int"`,
		`s[$n] <=> $w:[a-z]++ { name[$n $w] } / $n:"if";`:            `as in "if"`,
		`s[$w] <=> ($cs...:[a-z])+ { chars[$w $cs] } / "if" $w:"(";`: `as in "if("`,
		`ordered s; s <=> [0-9]+; s <=> s "+" s;`:                    `as in "0+0"`,
		`ordered s; s <=> "0x" [0-9]+; s <=> s "!";`:                 `as in "0x0!"`,
		`s <=> 'a / 'a 'b;`:                                          `as in (a b)`,
		`s <=> "if" " "+ e " "* "then" s / "if" " "+ e " "* "then" s "else" s / "x";` + arithmeticRules: `as in "if 0thenxelsex"`,
		`s <=> e / "(" e ")" "!";` + arithmeticRules:                                                    `as in "(0)!"`,
		`s <=> e ";" / "1+2;";` + arithmeticRules:                                                       `as in "1+2;"`,
		`s <=> "-" " "* e / "-" " "+ e "!";` + arithmeticRules:                                          `as in "- 0!"`,
		`s <=> v / w "!"; v <=> "0" | w; w <=> $d:[a-z]+ { $d != "if" };`:                               `1:11: this branch of s is shadowed`,
	} {
		if found := findings(t, grammar, "shadowed"); assert.Len(t, found, 1, grammar) {
			assert.Contains(t, found[0], want, grammar)
		}
	}
}

func TestVetFindsCommentsThatStopEarly(t *testing.T) {
	const skipped, block = `f[$ws] <=> ($ws...:[a-z]+ ";" (ws ~ hard))*;`, `"/*" (!"*/" .)* "*/"`
	for grammar, want := range map[string]string{
		skipped + `ws <=> ([ \n] | comment)*; comment <=> "//" [^\n]* | ` + block + ";":             `as in "///*\n*/"; write *+`,
		skipped + `ws <=> ([ \n] | "--" (!"\n" .)* | "{" [^}]* "}")+;`:                              `as in "--{\n}"; write *+`,
		skipped + `ws <=> ([ \n] / "REM" text / "<" [^>]* ">")*; text <=> [ -~]+;`:                  `write ++`,
		skipped + `ws <=> ([ \n] | "//" [^\n]* "\n"? | ` + block + ")*;":                            `as in "///*\n*/"`,
		skipped + `ws <=> ("%" [^\n]*)? (` + block + `)? "\n"?;`:                                    `as in "%/*\n*/"`,
		`f <=> ws "end"; ws <=> ([ \n] | "#" [^\n]*)*;`:                                             `as in "#end"`,
		`f[$ws] <=> ws ($ws...:[a-z]++ ws)*; ws <=> ([ \n] | "#" [^\n]*)*;`:                         `as in "#a"`,
		`f[$ws] <=> (word[$ws...] gap | gap)*; word[$w] <=> $w:[a-z]++; gap <=> "\n" | ";" [^\n]*;`: `as in ";a`,
	} {
		if found := findings(t, grammar, "stop early"); assert.Len(t, found, 1, grammar) {
			assert.Contains(t, found[0], want, grammar)
		}
		mended := strings.NewReplacer(`[^\n]*`, `[^\n]*+`, `(!"\n" .)*`, `(!"\n" .)*+`, `[ -~]+`, `[ -~]++`).Replace(grammar)
		assert.Empty(t, findings(t, mended, "stop early"), mended)
	}
	for _, grammar := range []string{
		skipped + `ws <=> [ \n]*;`,
		skipped + `ws <=> ([ \n] | "#" [^\n]* | "//" [^\n]*)*;`,
		skipped + `ws <=> ([ \n] | "//" [^\n]* "\n" | ` + block + ")*;",
		skipped + `ws <=> ([ \n] | "//" [^\n]* ("\n" | !.) | ` + block + ")*;",
		skipped + `ws <=> ("\n" " "* | " #" [^\n]*+)*;`,
		`f <=> ws "end"; ws <=> ([ \n] | "#" [^\n]* &"\n")*;`,
		`f[$ns] <=> ($ns...:"\n" ("#" (!"\n" .)*)?)*;`,
		`f[$ls] <=> (">" $ls...:[^\n]* "\n")*;`,
		`f <=> ([a-z] [a-z0-9]* | " ")* "end";`,
	} {
		assert.Empty(t, findings(t, grammar, "stop early"), grammar)
	}
}

// Telling whether these branches differ takes a state for each of 2^24 texts.
const hardToVet = `s <=> [a-c]* "a" [a-c]{24} ";" / [ab]* "a" [ab]{24} ";" / "c" / "cd"; unused <=> "u";`

func TestVetStopsAtASetStepLimit(t *testing.T) {
	for _, steps := range []int{1, 1000, 100_000} {
		found, err := must(pcg.Load(hardToVet, pcg.Options{Limits: pcg.Limits{Steps: steps}})).Vet(t.Context())
		assert.Equal(t, &pcg.LimitError{Limit: "steps", Max: steps}, err)
		if steps == 100_000 {
			assert.Contains(t, fmt.Sprint(found), `as in "cd"`)
		}
	}
	roomy := must(pcg.LoadFile("../examples/arithmetic.pcg", pcg.Options{Limits: pcg.Limits{Steps: 100_000}}))
	assert.Equal(t, must(arithmetic().Vet(t.Context())), must(roomy.Vet(t.Context())))
}

func TestVetSaysWhatTheDefaultLimitLeavesOut(t *testing.T) {
	found := must(pcg.MustLoad(hardToVet).Vet(t.Context()))
	assert.Contains(t, found, pcg.Finding{
		Position: pcg.Position{Offset: 33, Line: 1, Column: 34}, Severity: pcg.Note,
		Message: "not checked, since it takes too many steps: whether this branch of s is shadowed",
	})
	for _, want := range []string{`as in "cd"`, "unused is unused", "s runs on the plan engine"} {
		assert.Contains(t, fmt.Sprint(found), want)
	}
}

func TestVetIsCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := pcg.MustLoad(hardToVet).Vet(ctx)
	assert.ErrorIs(t, err, context.Canceled)
}

func TestExpandShowsTheRewrite(t *testing.T) {
	assert.Contains(t, arithmetic().Expand(), `(known[$-0] -> appendo[$_ $-1 $-0], $-1 = ("+" . $-2), term[$y $-2 $-3], expr[$x $-0 $-1]`)
}

func TestDiagramKeepsTextAsText(t *testing.T) {
	var picture struct {
		Texts []string `xml:"text"`
		Inner []string `xml:"g>text"`
	}
	require.NoError(t, xml.Unmarshal([]byte(pcg.MustLoad(`s <=> "</text><script>&\u0000\uffff" [<&]*;`).Diagram()), &picture))
	assert.Contains(t, fmt.Sprint(picture), `"</text><script>&\u0000`)
}

func TestTrace(t *testing.T) {
	steps := must(pcg.MustLoad(`s <=> a b | a; a <=> "a"; b <=> "b";`).Trace(t.Context(), "a"))
	same(t, []pcg.Step{{Rule: "s", Ends: []int{1}}, {Rule: "a", Depth: 1, Ends: []int{1}}, {Rule: "b", Depth: 1, Start: 1}}, steps)
}

func TestVetKnowsThatAVariableInARepeatStandsManyTimes(t *testing.T) {
	for _, f := range must(pcg.MustLoad(`list[$xs] <=> ($bullet:[*-] $xs...:[a-z])+;`).Vet(t.Context())) {
		assert.NotContains(t, f.Message, "only once")
	}
	assert.Contains(t, must(pcg.MustLoad(`list[$xs] <=> ($bullet:[*-])? $xs:[a-z];`).Vet(t.Context()))[0].Message, "$bullet is used only once")
}
