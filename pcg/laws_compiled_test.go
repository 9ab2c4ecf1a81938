package pcg_test

import (
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/compiled"
	"github.com/trivium-go/trivium/internal/typed/typedtest"
	"github.com/trivium-go/trivium/pcg"
)

var (
	compiledFrom = flag.Uint64("compile-from", 0, "the seed of the first random grammar of each flavour to compile to Go")
	compiledEach = flag.Uint64("compile", 3, "how many to compile")
)

// randomCase has every short text, and some longer ones that the grammar makes.
func randomCase(t *testing.T, g *randomGrammar) (c typedtest.Case, ok bool) {
	loaded, err := pcg.Load(g.text.String(), pcg.Options{Limits: pcg.Limits{Steps: steps}})
	for _, name := range g.applied {
		if err == nil {
			loaded, err = loaded.With(name)
		}
	}
	if err != nil {
		require.True(t, isRefusal(g, err), err)
		return c, false
	}
	c = typedtest.Case{
		Source: compiled.Source{Name: "g.pcg", Files: fstest.MapFS{"g.pcg": {Data: []byte(g.text.String())}}, With: g.applied},
		Limits: pcg.Limits{Steps: 5 * steps}, Texts: texts("ab", longestText+1),
	}
	if g.lexemes {
		c.Texts = texts("ab ", longestText)
	} else if g.tokens {
		for i, text := range c.Texts {
			c.Texts[i] = "(" + strings.Join(strings.Split(text, ""), " ") + ")"
		}
	}
	generator := loaded.Generator(pcg.GenerateOptions{MaxSize: 12, Noisy: g.lexemes})
	for n := range uint64(20) {
		sample, err := generator.At(t.Context(), n)
		if err != nil {
			break
		} else if !slices.Contains(c.Texts, sample.Text) {
			c.Texts = append(c.Texts, sample.Text)
		}
	}
	return c, true
}

func TestLawsOfCompiling(t *testing.T) {
	t.Parallel()
	var cases []typedtest.Case
	var shown []string
	for _, f := range flavours {
		for seed := *compiledFrom; seed < *compiledFrom+*compiledEach; seed++ {
			g := newRandomGrammar(seed, f)
			if c, ok := randomCase(t, g); ok {
				cases, shown = append(cases, c), append(shown, fmt.Sprintf("%s %d, with %v:\n%s", f.name, seed, g.applied, &g.text))
			}
		}
	}
	results, err := typedtest.Run(t.TempDir(), cases)
	require.NoError(t, err)
	valid, direct := 0, 0
	for i, r := range results {
		assert.Empty(t, r.Faults[:min(len(r.Faults), 2)], shown[i])
		valid, direct = valid+r.Valid, direct+r.Direct
	}
	t.Logf("%d grammars, %d valid texts, %d read without the library", len(results), valid, direct)
	assert.Greater(t, 2*direct, valid, "the library read most texts")
}
