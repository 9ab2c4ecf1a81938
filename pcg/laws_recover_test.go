package pcg_test

import (
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	stock "github.com/trivium-go/trivium/grammars"
	"github.com/trivium-go/trivium/json"
	"github.com/trivium-go/trivium/pcg"
)

var breakages = flag.Uint64("breakages", 60, "random texts of each stock grammar to break and recover")

// recovers checks that a valid text is left alone, and that what is repaired is valid by the definition.
func (tr trial) recovers(accepted, rejected []string) {
	if tr.onTokens {
		return
	}
	for _, text := range tr.some(accepted, 1) {
		r, _ := tr.patient.Recover(tr.Context(), text)
		require.Empty(tr, r.Repairs, text)
	}
	for _, text := range tr.some(rejected, 1) {
		r, err := tr.patient.Recover(tr.Context(), text)
		if tr.limited("recover", text, err) || errors.Is(err, pcg.ErrNoRepair) {
			continue
		}
		require.NoError(tr, err, text)
		requireConsistent(tr, tr.patient, r)
		require.NotEmpty(tr, r.Repairs, text)
		if _, err := tr.relational.ParseFirst(tr.Context(), r.Text); !tr.limited("recover", r.Text, err) {
			require.NoError(tr, err, "%q became %q", text, r.Text)
		}
	}
}

// The cuts pay no heed to lexemes, and the texts have comments and odd white space in every gap.
func TestLawsOfRecoveryOnStockGrammars(t *testing.T) {
	for name, g := range map[string]*pcg.Grammar{"lua": stock.Lua(), "toml": stock.TOML(), "go": stock.Go(), "json": json.Grammar()} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			generator, givenUp := g.Generator(pcg.GenerateOptions{Seed: 16, MaxSize: 1200, Noisy: true}), uint64(0)
			for k := range *breakages {
				t.Run(fmt.Sprint(k), func(t *testing.T) {
					text, random := must(generator.At(t.Context(), k)).Text, rand.New(rand.NewPCG(k, 0))
					for range 1 + k%3 {
						at, from := random.IntN(len(text)+1), random.IntN(len(text)+1)
						text = text[:at] + text[from:min(from+random.IntN(4), len(text))] + text[min(at+random.IntN(4), len(text)):]
					}
					text = strings.ToValidUTF8(text, "")
					t.Logf("%q", text)
					r, err := g.Recover(t.Context(), text)
					if errors.Is(err, pcg.ErrNoRepair) {
						givenUp++
						return
					}
					require.NoError(t, err)
					requireConsistent(t, g, r)
				})
			}
			t.Logf("gave up on %d", givenUp)
			require.LessOrEqual(t, 20*givenUp, *breakages)
		})
	}
}
