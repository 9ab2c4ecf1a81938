package pcg_test

import (
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	stock "github.com/trivium-go/trivium/grammars"
	"github.com/trivium-go/trivium/pcg"
)

// example is a file of an archive in testdata. Its name starts with that of a grammar, and lines of === part its texts.
type example struct {
	name    string
	grammar *pcg.Grammar
	texts   []string
}

// examples reads an archive. The files whose names end in .pcg are grammars for the others.
// Those also run on the chart engine, which must give the same outlines as a plan.
func examples(t *testing.T, archive string) (all []example) {
	t.Helper()
	opts, general := pcg.Options{Library: stock.Library()}, map[string]*pcg.Grammar{}
	known := map[string]*pcg.Grammar{"lua": stock.Lua(), "toml": stock.TOML(), "go": stock.Go(), "json": must(pcg.LoadLibrary("json", opts))}
	known["jsonc"] = must(known["json"].With("jsonc"))
	for _, file := range must(txtar.ParseFile("testdata/" + archive + ".txtar")).Files {
		if name, ok := strings.CutSuffix(file.Name, ".pcg"); ok {
			known[name] = must(pcg.Load(string(file.Data), opts))
			general[name] = must(pcg.Load(string(file.Data), pcg.Options{Relational: true}))
			continue
		}
		name, _, _ := strings.Cut(file.Name, ":")
		require.Contains(t, known, name)
		texts := strings.Split(string(file.Data), "===\n")
		if all = append(all, example{file.Name, known[name], texts}); general[name] != nil {
			all = append(all, example{file.Name + ", on the chart", general[name], texts})
		}
	}
	return all
}

func withCRLF(text string) string { return strings.ReplaceAll(text, "\n", "\r\n") }

// Each example has a text and what it becomes when it is given the term of that.
func TestUpdateKeepsTheRest(t *testing.T) {
	for _, e := range examples(t, "update") {
		t.Run(e.name, func(t *testing.T) {
			old, want := e.texts[0], e.texts[1]
			changed := must(e.grammar.Parse(t.Context(), want))
			assert.Equal(t, want, must(e.grammar.Update(t.Context(), old, changed)))
			assert.Equal(t, old, must(e.grammar.Update(t.Context(), old, must(e.grammar.Parse(t.Context(), old)))))
			assert.Equal(t, withCRLF(want), must(e.grammar.Update(t.Context(), withCRLF(old), changed)))
		})
	}
}
