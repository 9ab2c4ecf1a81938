//go:build generated

// These need the files of "go generate ./generated/...".

package bench

import (
	"path/filepath"
	"testing"

	goccy "github.com/goccy/go-json"
	"github.com/stretchr/testify/assert"

	"github.com/trivium-go/trivium/bench/generated/golang"
	"github.com/trivium-go/trivium/bench/generated/json"
	"github.com/trivium-go/trivium/bench/generated/lua"
	"github.com/trivium-go/trivium/bench/generated/toml"
	"github.com/trivium-go/trivium/internal/typed/typedtest"
	"github.com/trivium-go/trivium/pcg"
)

func BenchmarkGeneratedJSONVsGoccy(b *testing.B) {
	overCorpus(b, func(b *testing.B, text string) float64 {
		return compare(b, len(text), onEach([]string{text}, json.Parse), decoding(goccy.Unmarshal, text))
	})
}

func BenchmarkGeneratedLuaVsGopherLua(b *testing.B) {
	texts := luaTexts()
	compare(b, totalSize(texts), onEach(texts, lua.Parse), onEach(texts, readLua))
}

func BenchmarkGeneratedGoVsGoParser(b *testing.B) {
	overInputs(b, goInputs(), func(b *testing.B, texts []string) float64 {
		return compare(b, totalSize(texts), onEach(texts, golang.Parse), onEach(texts, readGo))
	})
}

func BenchmarkGeneratedTOMLVsGoTOML(b *testing.B) {
	overInputs(b, tomlInputs(), func(b *testing.B, texts []string) float64 {
		return compare(b, totalSize(texts), onEach(texts, toml.Parse), onEach([][]byte{[]byte(texts[0])}, readTOML))
	})
}

func TestGeneratedParsersOnRealFiles(t *testing.T) {
	var goTexts, tomlTexts []string
	for i, name := range goFiles(goSources()) {
		if i%*goEvery == 0 {
			goTexts = append(goTexts, fileText(filepath.Join(goSources(), name)))
		}
	}
	for _, in := range tomlInputs() {
		tomlTexts = append(tomlTexts, in.texts...)
	}
	for name, r := range map[string]typedtest.Result{
		"json": typedtest.Compare(json.Language(), json.Code, pcg.Limits{}, mapped(corpusNames, corpusFile)),
		"lua":  typedtest.Compare(lua.Language(), lua.Code, pcg.Limits{}, luaTexts()),
		"toml": typedtest.Compare(toml.Language(), toml.Code, pcg.Limits{}, tomlTexts),
		"go":   typedtest.Compare(golang.Language(), golang.Code, pcg.Limits{}, goTexts),
	} {
		t.Logf("%s: %d valid files, %d read without the library", name, r.Valid, r.Direct)
		assert.Empty(t, r.Faults, name)
		assert.Greater(t, 100*r.Direct, 99*r.Valid, name)
	}
}
