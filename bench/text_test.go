package bench

import (
	"encoding/csv"
	"fmt"
	"go/parser"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/trivium-go/trivium/internal/relational/relations"
	"github.com/trivium-go/trivium/kanren"
	"github.com/trivium-go/trivium/pcg"
)

func load(file string) *pcg.Grammar { return must(pcg.LoadFile(file, pcg.Options{})) }

var arithmeticFiles = [][2]string{{"left-recursion", "../examples/arithmetic.pcg"}, {"precedence", "grammars/operators.pcg"}}

// arithmetic returns an expression with so many operands, some of them in brackets.
func arithmetic(operands int) string {
	dice := rand.New(rand.NewPCG(1, 1))
	var text strings.Builder
	open := 0
	for i := range operands {
		if i > 0 {
			text.WriteByte("+*"[dice.IntN(2)])
		}
		for ; dice.IntN(8) == 0; open++ {
			text.WriteByte('(')
		}
		for fmt.Fprint(&text, dice.IntN(10_000)); open > 0 && dice.IntN(4) == 0; open-- {
			text.WriteByte(')')
		}
	}
	return text.String() + strings.Repeat(")", open)
}

func BenchmarkArithmeticVsGoParser(b *testing.B) {
	text := arithmetic(20_000)
	for _, file := range arithmeticFiles {
		b.Run(file[0], func(b *testing.B) {
			compare(b, len(text), parsing(load(file[1]), text), func() any { return must(parser.ParseExpr(text)) })
		})
	}
}

func table(rows int) string {
	var text strings.Builder
	for i := range rows {
		fmt.Fprintf(&text, "%d,item %d,\"Smith, J.\",%d.%02d,\"a \"\"quoted\"\" word in a longer remark\",,2024-01-%02d\n", i, i*7, i%900, i%100, i%28+1)
	}
	return text.String()
}

func BenchmarkCSVVsEncodingCSV(b *testing.B) {
	text := table(10_000)
	compare(b, len(text), parsing(load("grammars/csv.pcg"), text), func() any { return must(csv.NewReader(strings.NewReader(text)).ReadAll()) })
}

func splits(length int) work {
	items := make([]kanren.Term, length)
	for i := range items {
		items[i] = kanren.Int(int64(i))
	}
	return func() any {
		return must(kanren.RunAll(ctx, func(q kanren.Term) kanren.Goal {
			return kanren.Fresh(func(x, y kanren.Term) kanren.Goal {
				return kanren.All(kanren.Eq(q, kanren.List(x, y)), relations.Appendo(x, y, kanren.List(items...)))
			})
		}))
	}
}

func BenchmarkKanrenSplits(b *testing.B) {
	for run := splits(1000); b.Loop(); {
		run()
	}
}

func BenchmarkKanrenQuines(b *testing.B) {
	for b.Loop() {
		must(kanren.Run(ctx, 100, relations.Quineo))
	}
}

func sum(operands int) string { return strings.Repeat("n+", operands-1) + "n" }

func BenchmarkAmbiguousSum(b *testing.B) {
	g, text := must(load("../testdata/cases/text-recursion.pcg").Rule("sum")), sum(200)
	for _, job := range []struct {
		name string
		run  work
	}{
		{"first", func() any { return must(g.ParseFirst(ctx, text)) }},
		{"count", func() any { return must(g.Count(ctx, text)) }},
		{"reject", func() any { _, err := g.ParseFirst(ctx, text+"+"); return err }},
	} {
		b.Run(job.name, func(b *testing.B) {
			for b.Loop() {
				job.run()
			}
		})
	}
}
