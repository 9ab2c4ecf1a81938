package bench

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/pcg"
)

const (
	wordList = `s[$ws] <=> (w[$ws...] " ")*; `
	sumList  = `s[$es] <=> (e[$es...] ";")*; n[$n] <=> $n:[0-9]++; `
)

var someWords, someSums = strings.Repeat("alpha beta gamma delta epsilon ", 50), strings.Repeat("1+23+456+7;", 150)

// warnings holds, for each kind of speed note, a grammar that gets it and the edit that it asks for.
var warnings = []struct{ name, grammar, slow, mended, text string }{
	{"left-recursion", sumList + `e[(+ $a $b)] <=> " "* e[$a] "+" n[$b]; e[$a] <=> n[$a];`, `" "* e[$a] "+" n[$b]; e[$a] <=>`, `e[$a] "+" n[$b]; e[$a] <=> " "*`, someSums},
	{"unbound", wordList + `w[($w $u)] <=> $w:[a-z]++ ("!" $u:[0-9])?;`, `("!" $u:[0-9])?`, `("!" $u:[0-9] | { $u = none })`, someWords[:310]},
	{"early-action", wordList + `w[$w] <=> { $w != "if" } $w:[a-z]++;`, `{ $w != "if" } $w:[a-z]++`, `$w:[a-z]++ { $w != "if" }`, someWords},
	{"match", wordList + `w[$w] <=> $w:[a-z]++ { !(k <=> $w) }; k <=> "if" | "do";`, `$w:[a-z]++ { !(k <=> $w) }`, `!(k ![a-z]) $w:[a-z]++`, someWords},
	{"two-ways", `s[$t] <=> $t:([a-z]+ | " ")*;`, `[a-z]+`, `[a-z]++`, someWords},
	{"far-lookahead", wordList + `w[$w] <=> !(.* "!") $w:[a-z]++;`, `.*`, `[a-z]*`, strings.Repeat(someWords, 10)},
}

func TestVetWarnsOfTheSlowGrammarAlone(t *testing.T) {
	warns := func(g *pcg.Grammar) bool {
		return slices.ContainsFunc(must(g.Vet(ctx)), func(f pcg.Finding) bool { return f.Severity == pcg.Slow })
	}
	for _, w := range warnings {
		require.True(t, warns(pcg.MustLoad(w.grammar)), w.name)
		require.False(t, warns(pcg.MustLoad(strings.Replace(w.grammar, w.slow, w.mended, 1))), w.name)
	}
}

// BenchmarkWhatVetWarnsOf measures the costs that vet states.
func BenchmarkWhatVetWarnsOf(b *testing.B) {
	for _, w := range warnings {
		b.Run(w.name, func(b *testing.B) {
			mended := strings.Replace(w.grammar, w.slow, w.mended, 1)
			_, ratio := ratios(b, parsing(pcg.MustLoad(w.grammar), w.text), parsing(pcg.MustLoad(mended), w.text))
			b.ReportMetric(ratio.seconds, "x-time")
		})
	}
}
