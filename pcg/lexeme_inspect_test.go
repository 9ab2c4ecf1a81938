package pcg_test

import (
	"fmt"
	"regexp"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/trivium-go/trivium/pcg"
)

func TestVetOnLexemes(t *testing.T) {
	for grammar, want := range map[string]string{
		`skip [ \n]; s <=> "a" "\n";`:                                                    `1:23: "\n" is never read, because skip takes it first at 1:6`,
		`skip " " | "--" [^\n]*; s <=> "a" "-->";`:                                       `"-->" is never read`,
		`skip " " | "/*" .* "*/"; s <=> "a";`:                                            `1:12: this piece of skip takes its longest match, so it reads all of "/**/ x /**/"`,
		`skip " "; lexeme q; s[$x] <=> q[$x]; q[$x] <=> "'" $x:.* "'";`:                  `q takes its longest match, so it reads all of "'' x ''"`,
		names + `s[$x] <=> "cast(" name[$x] ")";`:                                        `2:11: "cast(" is one lexeme, so "cast (" is rejected`,
		names + `s[$x] <=> name[$x] "()";`:                                               `"()" is one lexeme, so "( )" is rejected`,
		`skip " "; s[$x] <=> "let " $x:[a-z]+;`:                                          `"let" also matches the front of a longer word, as in "lett"; declare the rule for names an identifier`,
		names + `s[$x] <=> "#undef " name[$x];`:                                          `write lexeme<"#undef" ![a-z]>`,
		names + `s[($k $x)] <=> kind[$k] name[$x]; kind[$k] <=> $k:("var" | "let") " ";`: `2:48: "var" also matches the front of a longer word, as in "varr"; only a plain literal`,
		`skip " "; s[$x] <=> "'" $x:[^']* "'";`:                                          `1:25: blanks at the start of this are lost, because a gap comes before it; declare "lexeme s;"`,
		`skip " "; s[$cs] <=> "'" char[$cs...]* "'"; char[$c] <=> $c:[^'];`:              `1:58: blanks at the start of this are lost`,
		`skip " "; lexeme t; s <=> "a"; t <=> "b";`:                                      "t is unused",
		names + `s[$x] <=> "if " s[$x] | "in " s[$x] "<" | name[$x] "<=";`:               "s runs on the plan engine, and lookahead settles each of its choices",
	} {
		assert.Contains(t, fmt.Sprint(must(pcg.MustLoad(grammar).Vet(t.Context()))), want)
	}
}

func TestVetPassesGoodLexemes(t *testing.T) {
	for _, grammar := range []string{
		`skip " " | comment; s[$x] <=> $x:[a-z]i+; comment <=> "(*" (comment | !"(*" !"*)" .)* "*)";`,
		`skip " " | "#" !"[" [^\n]*; s <=> "#" "[" "]";`,
		`skip " "; s <=> "(" with<joined, "a"> ")" "\n"; extension joined { skip "\n"; }`,
		`skip " "; s <=> lexeme<[a-z]i>; i <=> "!";`,
		names + `s[$x] <=> lexeme<"url("> name[$x] ")" "<>" "[[" "|" name[$x] "|";`,
		names + `s[($k $x)] <=> lexeme<$k:("var" | "let") ![a-z]> " " name[$x];`,
		`skip " "; s[($k $v)] <=> $k:[a-z]+ " = " $v:[^\n]* "px " "\n";`,
	} {
		found := must(pcg.MustLoad(grammar).Vet(t.Context()))
		assert.Empty(t, slices.DeleteFunc(found, func(f pcg.Finding) bool { return f.Severity != pcg.Mistake }), grammar)
	}
}

func TestExpandShowsTheLowering(t *testing.T) {
	expanded := pcg.MustLoad(names + `s[$x] <=> "if " name[$x];`).Expand()
	for _, want := range []string{
		`<start-s>[$arg0 $-0 $-2] :- longest(<gap>[$-0 $-1]), s[$arg0 $-1 $-2];`,
		`s[$x $-0 $-3] :- "if"[$-0 $-1], name[$x $-1 $-3];`,
		`"if"-1[$-0 $-2] :- !<longer>[$-0 $_], $-0 = ("i" "f" . $-2);`,
		`!<keyword>[`,
	} {
		assert.Contains(t, expanded, want)
	}
}

func TestDiagramShowsLexemes(t *testing.T) {
	g := pcg.MustLoad(names + `s[$x] <=> "go to " indent<hard name[$x]> " " lexeme<"a b">;`)
	var texts []string
	for _, m := range regexp.MustCompile(`>([^<]+)</text>`).FindAllStringSubmatch(g.Diagram(), -1) {
		texts = append(texts, m[1])
	}
	same(t, []string{
		"skipped between lexemes", `[ \t\n]`, "&#34;#&#34;", `[^\n]`, "name (identifier)", "[a-z]",
		"s", "&#34;go&#34;", "&#34;to&#34;", "name", "one lexeme", "&#34;a b&#34;",
	}, texts)
}
