package bench

import (
	"flag"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/grammars"
	"github.com/trivium-go/trivium/json"
	"github.com/trivium-go/trivium/kanren"
	"github.com/trivium-go/trivium/pcg"
)

var tomlDirectory = flag.String("toml", "", "a directory of valid TOML files to edit, besides those that ship with go-toml")

func tomlTexts() (texts []string) {
	for _, in := range tomlInputs() {
		texts = append(texts, in.texts...)
	}
	if *tomlDirectory != "" {
		check(fs.WalkDir(os.DirFS(*tomlDirectory), ".", func(path string, _ fs.DirEntry, err error) error {
			if filepath.Ext(path) == ".toml" {
				texts = append(texts, strings.TrimPrefix(fileText(filepath.Join(*tomlDirectory, path)), "\ufeff"))
			}
			return err
		}))
	}
	return texts
}

// eachRealText runs a check on the TOML and Lua files, and on some of Go's own.
func eachRealText(t *testing.T, check func(t *testing.T, g *pcg.Grammar, text string)) {
	run := func(name string, g *pcg.Grammar, text func() string) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			check(t, g, text())
		})
	}
	for i, text := range tomlTexts() {
		run(fmt.Sprint("toml/", i), grammars.TOML(), func() string { return text })
	}
	for i, text := range luaTexts() {
		run(fmt.Sprint("lua/", i), grammars.Lua(), func() string { return text })
	}
	root := goSources()
	for i, file := range goFiles(root) {
		if i%*goEvery == 0 {
			run("go/"+file, grammars.Go(), func() string { return fileText(filepath.Join(root, file)) })
		}
	}
}

// requireSameText shows only the place where two long texts part.
func requireSameText(t *testing.T, want, got string) {
	t.Helper()
	same := 0
	for same < min(len(want), len(got)) && want[same] == got[same] {
		same++
	}
	const context = 200
	near := func(text string) string { return text[max(0, same-context):min(len(text), same+context)] }
	require.Equal(t, near(want), near(got))
}

// withOtherNumber returns a text in which one number, chosen by the text's length, is another. It reports false if there is none.
func withOtherNumber(g *pcg.Grammar, text string) (string, bool) {
	numbers := must(g.Matches(ctx, text, "number"))
	if len(numbers) == 0 {
		return text, false
	}
	chosen := numbers[rand.New(rand.NewPCG(uint64(len(text)), 0)).IntN(len(numbers))]
	return text[:chosen.Start] + "424242" + text[chosen.End:], true
}

func TestUpdateChangesOneNumberAlone(t *testing.T) {
	eachRealText(t, func(t *testing.T, g *pcg.Grammar, text string) {
		requireSameText(t, text, must(g.Update(ctx, text, must(g.Parse(ctx, text)))))
		if want, ok := withOtherNumber(g, text); ok {
			requireSameText(t, want, must(g.Update(ctx, text, must(g.Parse(ctx, want)))))
		}
	})
}

func commentsOf(g *pcg.Grammar, text string) string {
	return strings.Join(mapped(must(g.Comments(ctx, text)), func(c pcg.Span) string { return strings.TrimSpace(text[c.Start:c.End]) }), "\n")
}

func TestFormatKeepsEveryCommentAndIsStable(t *testing.T) {
	eachRealText(t, func(t *testing.T, g *pcg.Grammar, text string) {
		formatted, err := g.Format(ctx, text, pcg.PrintOptions{})
		require.NoError(t, err)
		require.True(t, must(g.Parse(ctx, text)).Equal(must(g.Parse(ctx, formatted))))
		requireSameText(t, commentsOf(g, text), commentsOf(g, formatted))
		requireSameText(t, formatted, must(g.Format(ctx, formatted, pcg.PrintOptions{})))
	})
}

// editable is a real text, and a grammar for it.
type editable struct {
	name    string
	grammar *pcg.Grammar
	texts   []string
}

func editables() []editable {
	golang := goSources()
	return []editable{
		{"json", json.Grammar(), []string{corpusFile("citm_catalog")}},
		{"jsonc", must(loadAnew("json").With("jsonc")), []string{corpusFile("twitter_status")}},
		{"toml-lock", grammars.TOML(), []string{lockFile(2000)}},
		{"toml-reference", grammars.TOML(), tomlInputs()[1].texts},
		{"lua", grammars.Lua(), luaTexts()},
		{"lua-joined", grammars.Lua(), []string{luaProgram(1)}},
		{"go", grammars.Go(), mapped(goFiles(golang+"/net/http"), func(file string) string { return fileText(golang + "/net/http/" + file) })},
	}
}

// parsingEach keeps no term, since the work that it is compared with keeps none.
func parsingEach(g *pcg.Grammar, texts []string) work {
	return onEach(texts, func(text string) (kanren.Kind, error) {
		term, err := g.Parse(ctx, text)
		return term.Kind(), err
	})
}

func againstParsing(b *testing.B, e editable, ours work) {
	seconds, ratio := ratios(b, ours, parsingEach(e.grammar, e.texts))
	b.ReportMetric(float64(totalSize(e.texts))/seconds/1e6, "MB/s")
	b.ReportMetric(ratio.seconds, "parses")
}

// BenchmarkUpdateVsParse changes one number in each text.
func BenchmarkUpdateVsParse(b *testing.B) {
	type change struct {
		text string
		term pcg.Term
	}
	for _, e := range editables() {
		b.Run(e.name, func(b *testing.B) {
			var changes []change
			for _, text := range e.texts {
				if other, ok := withOtherNumber(e.grammar, text); ok {
					changes = append(changes, change{text, must(e.grammar.Parse(ctx, other))})
				}
			}
			e.texts = mapped(changes, func(c change) string { return c.text })
			againstParsing(b, e, onEach(changes, func(c change) (string, error) { return e.grammar.Update(ctx, c.text, c.term) }))
		})
	}
}

func BenchmarkFormatVsParse(b *testing.B) {
	for _, e := range editables() {
		b.Run(e.name, func(b *testing.B) {
			againstParsing(b, e, onEach(e.texts, func(text string) (string, error) { return e.grammar.Format(ctx, text, pcg.PrintOptions{}) }))
		})
	}
}

// BenchmarkFindVsParse reads every Go file of GOROOT/src. The first pattern is rare, and the second is in most files.
func BenchmarkFindVsParse(b *testing.B) {
	root, g := goSources(), grammars.Go()
	texts := mapped(goFiles(root), func(file string) string { return fileText(filepath.Join(root, file)) })
	for _, search := range [][2]string{{"rare", "$s[$i:len($s)]"}, {"common", "$x != nil"}} {
		b.Run(search[0], func(b *testing.B) {
			pattern := must(g.Pattern(search[1], pcg.PatternOptions{}))
			compare(b, totalSize(texts),
				onEach(texts, func(text string) (int, error) {
					found, err := pattern.Find(ctx, text)
					return len(found), err
				}),
				parsingEach(g, texts))
		})
	}
}
