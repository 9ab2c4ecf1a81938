package pcg_test

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	stock "github.com/trivium-go/trivium/grammars"
	"github.com/trivium-go/trivium/json"
	"github.com/trivium-go/trivium/pcg"
)

const wordList = `s[$ws] <=> (w[$ws...] " ")*;` + "\n"

func slowFindings(t *testing.T, g *pcg.Grammar) (found []string) {
	t.Helper()
	for _, f := range must(g.Vet(t.Context())) {
		if f.Severity == pcg.Slow {
			found = append(found, f.String())
		}
	}
	return found
}

func TestVetSaysWhatToChangeForSpeed(t *testing.T) {
	for _, c := range []struct{ grammar, want string }{
		{`s <=> "b"? s "a" | "";`, `1:7: move this out of the way of the left-recursive call after it: s runs on the chart engine`},
		{`ordered e; e <=> "1x"; e <=> e "+1"; e <=> "1";`, `1:24: put this left-recursive clause before the others`},
		{`e <=> "1" | e;`, `1:13: have this clause read something after its left-recursive call`},
		{wordList + `w[($w $u)] <=> $w:[a-z]++ ("!" $u:[0-9])?;`, `2:28: give $u a value whichever way this matches`},
		{wordList + `w[$w] <=> { $w != "if" } $w:[a-z]++;`, `2:11: move this action after what reads $w`},
		{wordList + `w[$w] <=> $w:[a-z]++ { !(k <=> $w) }; k <=> "if";`, `2:22: write a lookahead in place of the match with k`},
		{wordList + `w[$w] <=> $w:[a-z]++ { !k[$w] }; tabled k; k["if"];`, `2:22: do without the table of k`},
		{`s[($a $b)] <=> w[$a] w[$b]; w[$w] <=> $w:[a-z]+;`, `s reads "aaa" in two ways`},
		{`s <=> "a"* "a"*;`, `1:7: make this repeat possessive with a +, or narrow it: s reads "a" in two ways`},
		{`s <=> ([a-z]+ | " ")*;`, `1:8: make this repeat possessive with a +, or narrow it: s reads "aa" in two ways`},
		{`s <=> (ws "x" ws)*; ws <=> " "*;`, `1:28: make this repeat possessive with a +, or narrow it: s reads "x x" in two ways`},
		{`s <=> ("a" | "aa")*;`, `keep one round of this repeat from reading the start of the next`},
		{`e <=> e "+" e | [0-9];`, `1:1: declare this operator @left N or @right N: e reads "0+0+0" in two ways`},
		{`skip " "; e <=> e "+" e | lexeme<[0-9]>;`, `declare this operator`},
		{wordList + `w[$w] <=> !(.* "!") $w:[a-z]++;`, `2:11: make this lookahead stop sooner, or move it out of its loop: on "a a a "`},
		{`s <=> (&([a-z ]* ";") [a-z] " ")* ";";`, `1:8: make this lookahead stop sooner`},
	} {
		if found := slowFindings(t, pcg.MustLoad(c.grammar)); assert.Len(t, found, 1, c.grammar) {
			assert.Contains(t, found[0], c.want, c.grammar)
			assert.Contains(t, found[0], "times as long", c.grammar)
		}
	}
}

func TestVetFindsADanglingElse(t *testing.T) {
	const start = `skip " "; s[x] <=> "x"; none[()] <=> "";` + "\n"
	for grammar, at := range map[string]string{
		start + `s[(if $a $b)] <=> "if" s[$a] "else" s[$b]; s[(if $a)] <=> "if" s[$a];`: "2:30",
		start + `s[(if $a $b)] <=> "if" s[$a] ("else" s[$b] | none[$b]);`:               "2:31",
	} {
		if found := slowFindings(t, pcg.MustLoad(grammar)); assert.Len(t, found, 1, grammar) {
			assert.Contains(t, found[0], at+`: declare "longest s;" to give this to the nearest: s reads "if if x else x " in two ways`)
		}
		assert.Empty(t, slowFindings(t, pcg.MustLoad(grammar+"longest s;")), grammar)
	}
	assert.Empty(t, slowFindings(t, pcg.MustLoad(start+`s[(if $a $b)] <=> "if" s[$a] "else" s[$b];`)))
}

func TestVetSaysNothingOfWhatCostsLittle(t *testing.T) {
	for _, grammar := range []string{
		`s <=> "(" s ")" | "x" | "(" "(" s "]";`,
		`s <=> "a"? "a"?;`,
		`s <=> ([a-z]++ | " ")*;`,
		`s <=> (([a-z]+ | " ")* ~ "") ";";`,
		`e <=> e "+" e @left 1; e <=> [0-9];`,
		`s <=> (&([^;]* "=") [a-z=]++ ";")*;`,
		`s <=> (&[a-z]+ .)*;`,
		`s <=> !(.* "!") [a-z]*;`,
		`s[$w] <=> $w:[a-z]++ { !(k <=> $w) }; k <=> "if";`,
		`s[$ws] <=> w[$ws...]*; w[$w] <=> $w:[a-z]+ { membero[$w ("if" "do")] };`,
		wordList + `w[$w] <=> $w:[a-z]++ { !k[$w] }; k["if"];`,
	} {
		assert.Empty(t, slowFindings(t, pcg.MustLoad(grammar)), grammar)
	}
}

func TestVetNamesTheEngine(t *testing.T) {
	for grammar, want := range map[string]string{
		`s <=> "a" | "b";`:                       "1:1: s runs on the plan engine, and lookahead settles each of its choices",
		`s <=> "(" s ")" | "x" | "(" "(" s "]";`: "1:1: s runs on the plan engine, which tries out a few of its choices at little cost",
		`s <=> 'a;`:                              "1:1: s runs on the chart engine, because it reads tokens",
	} {
		assert.Equal(t, []string{want}, findings(t, grammar, ""), grammar)
	}
}

func TestVetHasOneLineForAStockGrammar(t *testing.T) {
	for _, g := range []*pcg.Grammar{json.Grammar(), stock.TOML(), stock.Lua(), stock.Go()} {
		if found := must(g.Vet(t.Context())); assert.Len(t, found, 1) {
			assert.Contains(t, found[0].Message, "runs on the plan engine")
		}
	}
}

func TestVetTellsACostlyLookaheadFromACheapOne(t *testing.T) {
	const pair = `pair[(pair $key $value)] <=> `
	text := string(must(os.ReadFile("../grammars/toml.pcg")))
	require.Contains(t, text, pair)
	with := func(lookahead string) []string {
		return slowFindings(t, pcg.MustLoad(strings.Replace(text, pair, pair+lookahead, 1)))
	}
	assert.Len(t, with(`!lexeme<.* "\u0000"> `), 1)
	assert.Empty(t, with(`&(key[$_] "=") `))
}

func TestVetRepeatsItselfOnRandomGrammars(t *testing.T) {
	for _, f := range flavours {
		for seed := range *grammars / 4 {
			written := newRandomGrammar(seed, f).text.String()
			g, err := pcg.Load(written, pcg.Options{Limits: pcg.Limits{Steps: 10 * steps}})
			if err != nil {
				continue
			}
			first, err := g.Vet(t.Context())
			require.True(t, err == nil || is[*pcg.LimitError](err) || is[*pcg.GrammarError](err), "%v with\n%s", err, written)
			second, _ := g.Vet(t.Context())
			require.Equal(t, first, second, written)
		}
	}
}
