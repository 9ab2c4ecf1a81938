package grammars_test

import (
	"context"
	"fmt"
	"log"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/grammars"
	"github.com/trivium-go/trivium/pcg"
)

func Example() {
	ctx := context.Background()
	lua, err := grammars.Lua().Extend(`extension unequal { comparison[~=] <=> " != "; }`)
	if err != nil {
		log.Fatal(err)
	}
	term, err := lua.Parse(ctx, "if a!=b then swap(a,b) end")
	if err != nil {
		log.Fatal(err)
	}
	text, _ := grammars.Lua().Print(ctx, term, pcg.PrintOptions{})
	fmt.Print(text)
	// Output:
	// if a ~= b then
	//   swap(a, b)
	// end
}

// reading is a text, its term, and how that prints if not as the text.
type reading struct{ text, term, printed string }

func checkReadings(t *testing.T, g *pcg.Grammar, readings []reading) {
	for _, r := range readings {
		term, err := g.Parse(t.Context(), r.text+"\n")
		require.NoError(t, err, r.text)
		assert.Equal(t, r.term, term.String(), r.text)
		if r.printed == "" {
			r.printed = r.text
		}
		assert.Equal(t, r.printed+"\n", printedFaithfully(t, g, term))
	}
}

// printedFaithfully returns the laid-out text of a term, having checked that it and the compact one read back.
func printedFaithfully(t *testing.T, g *pcg.Grammar, term pcg.Term) (text string) {
	t.Helper()
	for _, compact := range []bool{true, false} {
		var err error
		text, err = g.Print(t.Context(), term, pcg.PrintOptions{Compact: compact})
		require.NoError(t, err)
		again, err := g.Parse(t.Context(), text)
		require.NoError(t, err, text)
		require.True(t, term.Equal(again), text)
	}
	return text
}

// checkSlips takes pairs of a wrong text and its message.
func checkSlips(t *testing.T, g *pcg.Grammar, slips [][2]string) {
	for _, slip := range slips {
		_, err := g.Parse(t.Context(), slip[0]+"\n")
		require.ErrorAs(t, err, new(*pcg.SyntaxError), slip[0])
		message, _, _ := strings.Cut(err.Error(), "\n")
		assert.Equal(t, slip[1], message, slip[0])
	}
}

func TestGeneratedTextsReadAndPrintBack(t *testing.T) {
	for name, g := range map[string]*pcg.Grammar{"toml": grammars.TOML(), "lua": grammars.Lua(), "go": grammars.Go()} {
		t.Run(name, func(t *testing.T) {
			generator, distinct := g.Generator(pcg.GenerateOptions{Seed: 1, MaxSize: 200}), map[string]bool{}
			const count = 60
			for k := range uint64(count) {
				sample, err := generator.At(t.Context(), k)
				require.NoError(t, err)
				term, err := g.Parse(t.Context(), sample.Text)
				require.NoError(t, err, sample.Text)
				require.True(t, sample.Term.Equal(term), sample.Text)
				distinct[printedFaithfully(t, g, term)] = true
			}
			assert.Greater(t, len(distinct), count/2)
		})
	}
}

func TestGeneratedTextsAreVaried(t *testing.T) {
	for name, g := range map[string]*pcg.Grammar{"toml": grammars.TOML(), "lua": grammars.Lua()} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			generator, distinct, large := g.Generator(pcg.GenerateOptions{}), map[string]bool{}, 0
			const count = 1000
			for k := range uint64(count) {
				sample, err := generator.At(t.Context(), k)
				require.NoError(t, err)
				if distinct[sample.Text] = true; len(sample.Text) > 300 {
					large++
				}
			}
			assert.Empty(t, generator.Unreached())
			assert.Greater(t, len(distinct), count*95/100)
			assert.InDelta(t, count/4, large, count/8)
		})
	}
}

func TestALargeTextThatFailsIsFollowedByASmallerOne(t *testing.T) {
	g, err := pcg.LoadLibrary("toml", pcg.Options{Library: grammars.Library(), Limits: pcg.Limits{Steps: 2_000_000}})
	require.NoError(t, err)
	sample, err := g.Generator(pcg.GenerateOptions{Seed: 3, MaxSize: 40_000}).At(t.Context(), 0)
	require.NoError(t, err)
	assert.NotEmpty(t, sample.Text)
}

func TestStockGrammarsCanBeImported(t *testing.T) {
	g, err := pcg.Load(`import lua; import toml; import json;
		mixed[($e $v $j)] <=> lua.exp[$e] "@" toml.value[$v] "@" json.value[$j];`, pcg.Options{Library: grammars.Library()})
	require.NoError(t, err)
	term, err := g.Parse(t.Context(), "not x @ 0x10 @null")
	require.NoError(t, err)
	assert.Equal(t, `((not (var "x")) 16 null)`, term.String())
	assert.Equal(t, "not x@16@null", printedFaithfully(t, g, term))
}
