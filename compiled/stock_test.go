package compiled_test

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/compiled"
	"github.com/trivium-go/trivium/grammars"
	"github.com/trivium-go/trivium/internal/typed/typedtest"
	"github.com/trivium-go/trivium/pcg"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// generated returns valid texts, with noise in their gaps, and texts that are nearly valid.
func generated(t *testing.T, g *pcg.Grammar) (texts []string) {
	for _, opts := range []pcg.GenerateOptions{{Varied: true, MaxSize: 400}, {Varied: true, Noisy: true, MaxSize: 200}, {Invalid: true, MaxSize: 60}} {
		generator := g.Generator(opts)
		for n := range uint64(40) {
			texts = append(texts, must(generator.At(t.Context(), n)).Text)
		}
	}
	return texts
}

func TestStockGrammarsAgreeWithTheLibrary(t *testing.T) {
	t.Parallel()
	var cases []typedtest.Case
	for _, s := range []compiled.Source{{Name: "json"}, {Name: "json", With: []string{"json5"}}, {Name: "toml"}, {Name: "lua"}, {Name: "go"}} {
		s.Library = grammars.Library()
		g := must(must(pcg.LoadLibrary(s.Name, pcg.Options{Library: s.Library})).With(s.With...))
		cases = append(cases, typedtest.Case{Source: s, Texts: generated(t, g)})
	}
	cases[0].Texts = append(cases[0].Texts, `["\ud83d\ude00é\n", -0.5e+3]`, "[\"\xff\"]", strings.Repeat("[", 30_000)+strings.Repeat("]", 30_000))
	cases[4].Texts = append(cases[4].Texts, string(must(os.ReadFile("language.go"))), string(must(os.ReadFile("support/choices.go"))))
	results, err := typedtest.Run(t.TempDir(), cases)
	require.NoError(t, err)
	for i, r := range results {
		name := cases[i].Source.Name
		assert.Empty(t, r.Faults, name)
		assert.GreaterOrEqual(t, r.Valid, 80, name)
		assert.GreaterOrEqual(t, r.Direct, r.Valid-2, "%s: the library read many texts", name)
	}
}
