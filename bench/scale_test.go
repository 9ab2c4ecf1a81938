package bench

import (
	"io"
	"runtime"
	"strings"
	"testing"

	"github.com/trivium-go/trivium/json"
	"github.com/trivium-go/trivium/pcg"
)

func printing(g *pcg.Grammar, text string, opts pcg.PrintOptions) work {
	term := must(g.Parse(ctx, text))
	return func() any { return must(g.Print(ctx, term, opts)) }
}

// tenTimes reports how much more a workload costs at ten times its size. The small size runs
// on ten inputs whose results are all kept, so that neither side has the processor's cache to itself.
func tenTimes(b *testing.B, at func(size int) work) {
	var small [10]work
	for i := range small {
		small[i] = at(1)
	}
	large := at(10)
	seconds, ratio := ratios(b, large, func() any {
		var results [10]any
		for i, run := range small {
			results[i] = run()
		}
		return results
	})
	b.ReportMetric(seconds*1000, "ms")
	b.ReportMetric(10*ratio.seconds, "x-time")
	b.ReportMetric(10*ratio.bytes, "x-bytes")
}

func BenchmarkTenTimesTheSize(b *testing.B) {
	tweets := corpusFile("twitter_status")
	documents := func(n int) string { return "[" + strings.Repeat(tweets+",", 8*n) + "0]" }
	ones := func(n int) string { return strings.Repeat("1+", 100_000*n-1) + "1" }
	left, operators, csv := load(arithmeticFiles[0][1]), load(arithmeticFiles[1][1]), load("grammars/csv.pcg")
	prefixes := pcg.MustLoad(`e <=> t "+" e | t; t <=> "(" e ")" | "x";`)
	tangled := pcg.MustLoad(`a[(more $x)] <=> b[$x] "a"; b[$x] <=> a[$x] "b"; b[end] <=> "";`)
	tokens := pcg.MustLoad(`list[(x . $xs)] <=> 'x list[$xs]; list[()] <=> "";`)
	for _, w := range []struct {
		name string
		at   func(size int) work
	}{
		{"parse-json", func(n int) work { return parsing(json.Grammar(), documents(n)) }},
		{"print-json-compact", func(n int) work { return printing(json.Grammar(), documents(n), pcg.PrintOptions{Compact: true}) }},
		{"print-json", func(n int) work { return printing(json.Grammar(), documents(n), pcg.PrintOptions{}) }},
		{"infer-and-check", func(n int) work { return inferAndCheck(must(json.Grammar().Parse(ctx, documents(n)))) }},
		{"parse-sum", func(n int) work { return parsing(left, ones(n)) }},
		{"print-sum", func(n int) work { return printing(left, ones(n), pcg.PrintOptions{}) }},
		{"parse-precedence", func(n int) work { return parsing(operators, arithmetic(100_000*n)) }},
		{"print-precedence", func(n int) work { return printing(operators, arithmetic(100_000*n), pcg.PrintOptions{}) }},
		{"parse-csv", func(n int) work { return parsing(csv, table(20_000*n)) }},
		{"nested-brackets", func(n int) work {
			return parsing(prefixes, strings.Repeat("(", 1000*n)+"x"+strings.Repeat(")", 1000*n))
		}},
		{"mutual-left-list", func(n int) work { return parsing(tangled, strings.Repeat("ab", 10_000*n)+"a") }},
		{"chart-right-list", func(n int) work { return parsing(tokens, "("+strings.Repeat("x ", 10_000*n)+")") }},
	} {
		b.Run(w.name, func(b *testing.B) { tenTimes(b, w.at) })
	}
}

// repeated reads one text over and over.
type repeated struct {
	text string
	at   int
}

func (r *repeated) Read(p []byte) (int, error) {
	n := copy(p, r.text[r.at:])
	r.at = (r.at + n) % len(r.text)
	return n, nil
}

// BenchmarkStreamGigabyte reports the most memory that Go held from the system. Run it alone.
func BenchmarkStreamGigabyte(b *testing.B) {
	const element, count = `{"id": 12345, "name": "a name \u00e9", "tags": ["x", "y"], "score": 0.25, "ok": true},` + "\n", 1 << 30 / 87
	var stats runtime.MemStats
	var peak uint64
	b.SetBytes(count * int64(len(element)))
	for b.Loop() {
		elements, seen := io.LimitReader(&repeated{text: strings.Repeat(element, 1000)}, count*int64(len(element))), 0
		check(must(json.Grammar().Rule("elements")).Events(ctx, io.MultiReader(strings.NewReader("["), elements, strings.NewReader("0]")), map[string]func(pcg.Match) error{
			"element": func(pcg.Match) error {
				if seen++; seen%(1<<16) == 0 {
					runtime.ReadMemStats(&stats)
					peak = max(peak, stats.Sys-stats.HeapReleased)
				}
				return nil
			},
		}))
	}
	b.ReportMetric(float64(peak)/1e6, "peak-MB")
}
