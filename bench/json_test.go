package bench

import (
	"context"
	stdjson "encoding/json"
	"fmt"
	"math"
	"os"
	"testing"
	"time"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
	goccy "github.com/goccy/go-json"

	"github.com/trivium-go/trivium/extensions"
	"github.com/trivium-go/trivium/json"
	"github.com/trivium-go/trivium/pcg"
	"github.com/trivium-go/trivium/types"
)

var ctx = context.Background()

// overCorpus runs a comparison on each file, and prints the geometric mean of the speeds.
func overCorpus(b *testing.B, run func(b *testing.B, text string) float64) {
	product, files := 1.0, 0.0
	for _, name := range corpusNames {
		b.Run(name, func(b *testing.B) { product, files = product*run(b, corpusFile(name)), files+1 })
	}
	fmt.Printf("%s: geometric mean %.2f x-speed\n", b.Name(), math.Pow(product, 1/files))
}

func parsing(g *pcg.Grammar, text string) work { return func() any { return must(g.Parse(ctx, text)) } }

func decoding(unmarshal func([]byte, any) error, text string) work {
	data := []byte(text)
	return func() any { return must(true, unmarshal(data, new(any))) }
}

func BenchmarkParseVsEncodingJSON(b *testing.B) {
	overCorpus(b, func(b *testing.B, text string) float64 {
		return compare(b, len(text), parsing(json.Grammar(), text), decoding(stdjson.Unmarshal, text))
	})
}

func BenchmarkParseVsGoccy(b *testing.B) {
	overCorpus(b, func(b *testing.B, text string) float64 {
		return compare(b, len(text), parsing(json.Grammar(), text), decoding(goccy.Unmarshal, text))
	})
}

type participleValue struct {
	String  *string             `parser:"  @String"`
	Number  *string             `parser:"| @Number"`
	Word    *string             `parser:"| @Word"`
	Array   []*participleValue  `parser:"| '[' (@@ (',' @@)*)? ']'"`
	Members []*participleMember `parser:"| '{' (@@ (',' @@)*)? '}'"`
}

type participleMember struct {
	Key   string           `parser:"@String ':'"`
	Value *participleValue `parser:"@@"`
}

func BenchmarkParseVsParticiple(b *testing.B) {
	peer := participle.MustBuild[participleValue](participle.Lexer(lexer.MustSimple([]lexer.SimpleRule{
		{Name: "space", Pattern: `[ \t\r\n]+`},
		{Name: "Mark", Pattern: `[\[\]{}:,]`},
		{Name: "String", Pattern: `"(?:[^"\\]|\\.)*"`},
		{Name: "Number", Pattern: `-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?`},
		{Name: "Word", Pattern: `true|false|null`},
	})))
	overCorpus(b, func(b *testing.B, text string) float64 {
		return compare(b, len(text), parsing(json.Grammar(), text), func() any { return must(peer.ParseString("", text)) })
	})
}

func benchmarkPrint(b *testing.B, opts pcg.PrintOptions, marshal func(any) ([]byte, error)) {
	overCorpus(b, func(b *testing.B, text string) float64 {
		var data any
		check(stdjson.Unmarshal([]byte(text), &data))
		term := must(json.Grammar().Parse(ctx, text))
		size := len(must(json.Grammar().Print(ctx, term, opts)))
		return compare(b, size, func() any { return must(json.Grammar().Print(ctx, term, opts)) }, func() any { return must(marshal(data)) })
	})
}

func BenchmarkPrintVsMarshal(b *testing.B) {
	benchmarkPrint(b, pcg.PrintOptions{Compact: true}, stdjson.Marshal)
}

func BenchmarkPrintVsMarshalIndent(b *testing.B) {
	benchmarkPrint(b, pcg.PrintOptions{}, func(data any) ([]byte, error) { return stdjson.MarshalIndent(data, "", "  ") })
}

// acceptedByUser returns the text, or its reprint where it has escapes that the user's grammar lacks.
func acceptedByUser(g *pcg.Grammar, text string) string {
	if _, err := g.Parse(ctx, text); err == nil {
		return text
	}
	return must(g.Print(ctx, must(json.Grammar().Parse(ctx, text)), pcg.PrintOptions{Width: -1}))
}

func BenchmarkUserGrammarVsBuiltIn(b *testing.B) {
	g := must(pcg.LoadFile("../testdata/cases/text-json.pcg", pcg.Options{}))
	overCorpus(b, func(b *testing.B, text string) float64 {
		text = acceptedByUser(g, text)
		return compare(b, len(text), parsing(g, text), parsing(json.Grammar(), text))
	})
}

func BenchmarkExtendedVsOnePiece(b *testing.B) {
	extended := must(extensions.JSON("comments", "keys"))
	onePiece := pcg.MustLoad(string(must(os.ReadFile("../json/json.pcg"))) + `
		gap <=> "//" [^\r\n]*+ | "/*" ([^*] | "*"+ [^*/])* "*"+ "/";
		key[$n] <=> number[$n]; key[true] <=> "true"; key[false] <=> "false";`)
	overCorpus(b, func(b *testing.B, text string) float64 {
		return compare(b, len(text), parsing(extended, text), parsing(onePiece, text))
	})
}

func BenchmarkJSON5VsPlain(b *testing.B) {
	extended := must(extensions.JSON("json5"))
	overCorpus(b, func(b *testing.B, text string) float64 {
		return compare(b, len(text), parsing(extended, text), parsing(json.Grammar(), text))
	})
}

func inferAndCheck(term pcg.Term) work {
	return func() any { return must(true, must(types.Infer(term)).Check(term)) }
}

func BenchmarkInferAndCheckVsParse(b *testing.B) {
	overCorpus(b, func(b *testing.B, text string) float64 {
		return compare(b, len(text), inferAndCheck(must(json.Grammar().Parse(ctx, text))), parsing(json.Grammar(), text))
	})
}

// benchmarkLoad also reports the time of the first parse, which compiles the plan.
func benchmarkLoad(b *testing.B, load func() (*pcg.Grammar, error)) {
	var loading, compiling time.Duration
	for b.Loop() {
		start := time.Now()
		g := must(load())
		loaded := time.Now()
		must(g.Parse(ctx, "[1]"))
		loading, compiling = loading+loaded.Sub(start), compiling+time.Since(loaded)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(1000*loading.Seconds()/float64(b.N), "ms")
	b.ReportMetric(1000*compiling.Seconds()/float64(b.N), "first-parse-ms")
}

func BenchmarkLoadJSON(b *testing.B) {
	benchmarkLoad(b, func() (*pcg.Grammar, error) { return pcg.LoadLibrary("json", pcg.Options{Library: json.Library()}) })
}

func BenchmarkApplyExtension(b *testing.B) {
	g := must(extensions.JSON())
	for _, name := range []string{"symbols", "keys", "comments", "trailing-commas", "jsonc", "json5"} {
		b.Run(name, func(b *testing.B) { benchmarkLoad(b, func() (*pcg.Grammar, error) { return g.With(name) }) })
	}
}

func BenchmarkGenerateTyped(b *testing.B) {
	person := must(types.Parse(`(Record ("id" Int) ("name" Str) (Optional "tags" (Array Str)) ("score" (Union Num Unit)))`))
	generator, k := json.Grammar().Generator(pcg.GenerateOptions{Domain: person, MaxSize: 200}), uint64(0)
	for ; b.Loop(); k++ {
		must(generator.At(ctx, k))
	}
	b.ReportMetric(float64(k)/b.Elapsed().Seconds(), "values/s")
}
