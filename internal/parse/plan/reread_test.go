package plan_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/parse/chart"
	"github.com/trivium-go/trivium/internal/parse/plan"
	"github.com/trivium-go/trivium/internal/relational"
)

func rereading(t *testing.T, p *plan.Plan, text string) *plan.Rereader {
	r := p.Reread(budget.New(t.Context(), budget.Limits{Steps: 1 << 29}), &chart.Parser{Solver: new(relational.Solver)})
	r.Use(text, 0)
	return r
}

// Each grammar keeps choices, remembered calls, parked answers or unfinished lists open across a long text.
func TestRereadingAgreesWithAFreshParse(t *testing.T) {
	for name, c := range map[string]struct{ grammar, text, letters string }{
		"rivals": {
			`s[$x] <=> l[$x] "!" | l[$x] "?" | "(" l[$x] ")" "."; l[$xs] <=> p[$xs...]*; p[$x] <=> $x:[aé] | "(" s[$x] ")" | "(" l[$x] ")";`,
			"(" + strings.Repeat("a(é(aa)?)((a)a!)", 100) + ").", "a()!?.é",
		},
		"lists that an action examines": {
			`s[$xs] <=> l[$xs] "," l[$ys] "." { $xs = $ys } | l[$xs] "," l[$_] "!"; l[$xs] <=> p[$xs...]* "a"?; p[$x] <=> $x:"a" | "(" s[$x] ")";`,
			"(" + strings.Repeat("(aa(a,a.),a(a,aa.)!)a(a(aa,a.),a(a,a.).)", 30) + ",!),!", "aaa(),.!",
		},
		"longest matches": {
			`b[$ss] <=> s[$ss...]*; s[(if $a)] <=> "i" s[$a]; s[(if $a $b)] <=> "i" s[$a] "e" s[$b]; s[x] <=> "x"; s[$b] <=> "{" b[$b] "}" !"!"; longest s;`,
			"i{" + strings.Repeat("iixe{ixx}ex", 120) + "}", "iex{}",
		},
		"a rule for the chart": {
			`l[$xs] <=> (e[$xs...] ";")*; e[($a)] <=> "-"? e[$a] "!"; e[n] <=> "n";`,
			strings.Repeat("n!;-n!!;n;", 70), "-n!;",
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p, random, text, accepted := compile(t, c.grammar), rand.New(rand.NewPCG(1, 6)), []rune(c.text), 0
			r, letters := rereading(t, p, c.text), []rune(c.letters)
			for range 400 {
				at := random.IntN(len(text) + 1)
				edit := source.Edit{Start: len(string(text[:at])), End: len(string(text[:min(at+random.IntN(2), len(text))]))}
				for range random.IntN(3) {
					edit.Text += string(letters[random.IntN(len(letters))])
				}
				edited := edit.Apply(string(text))
				m, _ := start(t, p, edited)
				m.Ties = plan.TakeEarlier
				want, got := m.Next(), r.Try(edit).Status
				if want == plan.GaveUp || got == plan.GaveUp {
					continue
				}
				if require.Equal(t, want, got, "%+v", edit); got == plan.Accepted {
					text, accepted = []rune(edited), accepted+1
					r.Use(edited, edit.Start)
				}
			}
			assert.Greater(t, accepted, 40)
		})
	}
}

func TestRereadingCostsWhatTheEditChanges(t *testing.T) {
	text := "[" + strings.Repeat("[a,[b]],", 20_000) + "!"
	r := rereading(t, compile(t, `v[($x . $xs)] <=> "[" v[$x] ("," v[$xs...])* "]"; v[$x] <=> $x:[a-z];`), text)
	require.Equal(t, plan.Outcome{Status: plan.Rejected, Reach: len(text) - 1}, r.Try(source.Edit{Start: 2, End: 3, Text: "b"}))
	r.Try(source.Edit{Start: len(text), End: len(text)})
	before := r.Effort
	for _, letter := range "cdefgh" {
		assert.Equal(t, plan.Outcome{Status: plan.Rejected, Reach: len(text) - 1}, r.Try(source.Edit{Start: 2, End: 3, Text: string(letter)}))
		assert.Equal(t, plan.Accepted, r.Try(source.Edit{Start: len(text) - 1, End: len(text), Text: string(letter) + "]"}).Status)
	}
	assert.Less(t, r.Effort-before, len(text)/20)
}
