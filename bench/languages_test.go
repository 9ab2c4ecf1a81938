package bench

import (
	"errors"
	"strings"
	"testing"

	"github.com/trivium-go/trivium/grammars"
	"github.com/trivium-go/trivium/json"
	"github.com/trivium-go/trivium/pcg"
)

func compareParsing[T any](b *testing.B, g *pcg.Grammar, texts []string, peer func(string) (T, error)) float64 {
	ours := onEach(texts, func(text string) (pcg.Term, error) { return g.Parse(ctx, text) })
	return compare(b, totalSize(texts), ours, onEach(texts, peer))
}

// comparePrinting counts the bytes that we print. The peer prints its own trees of the same texts.
func comparePrinting(b *testing.B, g *pcg.Grammar, texts []string, peer work) float64 {
	terms := mapped(texts, func(text string) pcg.Term { return must(g.Parse(ctx, text)) })
	printed := func(term pcg.Term) string { return must(g.Print(ctx, term, pcg.PrintOptions{})) }
	return compare(b, totalSize(mapped(terms, printed)), func() any { return mapped(terms, printed) }, peer)
}

// loadAnew returns a stock grammar of which nothing has been compiled yet.
func loadAnew(name string) *pcg.Grammar {
	return must(pcg.LoadLibrary(name, pcg.Options{Library: grammars.Library()}))
}

func reportMilliseconds(b *testing.B) {
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(b.Elapsed().Seconds()*1000/float64(b.N), "ms")
}

// BenchmarkFirstResult loads a grammar and parses a real file of a few kilobytes, so that it pays for what is built on first need.
func BenchmarkFirstResult(b *testing.B) {
	for _, first := range [][2]string{
		{"lua", fileText(moduleDirectory(gopherLua) + "/_lua5.1-tests/constructs.lua")},
		{"go", fileText(goSources() + "/container/list/list.go")},
	} {
		b.Run(first[0], func(b *testing.B) {
			for b.Loop() {
				must(loadAnew(first[0]).Parse(ctx, first[1]))
			}
			reportMilliseconds(b)
		})
	}
}

func BenchmarkVet(b *testing.B) {
	for _, name := range []string{"lua", "go"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				must(loadAnew(name).Vet(ctx))
			}
			reportMilliseconds(b)
		})
	}
}

func BenchmarkTenTimesTheProgram(b *testing.B) {
	for _, language := range []struct {
		name    string
		grammar *pcg.Grammar
		text    func(times int) string
	}{
		{"lua", grammars.Lua(), luaProgram},
		{"go", grammars.Go(), goProgram},
		{"toml", grammars.TOML(), func(times int) string { return lockFile(500 * times) }},
	} {
		b.Run("parse-"+language.name, func(b *testing.B) {
			tenTimes(b, func(n int) work { return parsing(language.grammar, language.text(n)) })
		})
		b.Run("print-"+language.name, func(b *testing.B) {
			tenTimes(b, func(n int) work { return printing(language.grammar, language.text(n), pcg.PrintOptions{}) })
		})
	}
}

func rejecting(g *pcg.Grammar, text string) work {
	return func() any {
		_, err := g.Parse(ctx, text)
		fault, ok := errors.AsType[*pcg.SyntaxError](err)
		if !ok || fault.Offset < strings.LastIndexByte(text, '\n') {
			panic(errors.Join(errors.New("want a syntax error in the last line"), err))
		}
		return fault
	}
}

// BenchmarkRejectedVsAccepted reports what a fault in the last line costs, message and all.
func BenchmarkRejectedVsAccepted(b *testing.B) {
	for _, language := range []struct {
		name              string
		grammar           *pcg.Grammar
		text, good, wrong string
	}{
		{"lua", grammars.Lua(), luaProgram(1), "x = 1", "x = = 1"},
		{"go", grammars.Go(), goProgram(1), "var x = 1", "var x = = 1"},
		{"toml", grammars.TOML(), lockFile(500), "x = 1", "x = = 1"},
		{"json", json.Grammar(), "[" + corpusFile("twitter_status") + ",\n", "1]", ", 1]"},
	} {
		b.Run(language.name, func(b *testing.B) {
			g := language.grammar
			seconds, ratio := ratios(b, rejecting(g, language.text+language.wrong), parsing(g, language.text+language.good))
			b.ReportMetric(seconds*1000, "ms")
			b.ReportMetric(ratio.seconds, "x-time")
			b.ReportMetric(ratio.bytes, "x-bytes")
		})
	}
}
