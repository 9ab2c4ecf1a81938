package bench

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/trivium-go/trivium/grammars"
	"github.com/trivium-go/trivium/json"
	"github.com/trivium-go/trivium/pcg"
)

// bindVsParse reports the cost of a binding's parse, as a multiple of its grammar's.
func bindVsParse[T any](b *testing.B, g *pcg.Grammar, text string, cases ...pcg.Constructor) {
	binding := must(pcg.Bind[T](g, cases...))
	seconds, ratio := ratios(b, func() any { return must(binding.Parse(ctx, text)) }, parsing(g, text))
	b.ReportMetric(float64(len(text))/seconds/1e6, "MB/s")
	b.ReportMetric(ratio.seconds, "x-time")
	b.ReportMetric(ratio.bytes, "x-bytes")
}

type (
	spannedObject struct {
		At      pcg.Span
		Members []spannedMember `pcg:"rest"`
	}
	spannedMember struct {
		At    pcg.Span
		Key   string
		Value any `pcg:"rest"`
	}
	spannedArray struct {
		At       pcg.Span
		Elements []any `pcg:"rest"`
	}
	spannedNull struct{ At pcg.Span }

	plainObject []plainMember
	plainMember struct {
		Key   string
		Value any `pcg:"rest"`
	}
	plainArray []any
	plainNull  struct{}
)

func bindCorpus[Object, Array, Null any](b *testing.B) {
	for _, name := range corpusNames {
		b.Run(name, func(b *testing.B) {
			bindVsParse[any](b, json.Grammar(), corpusFile(name),
				pcg.Case[Object]("obj"), pcg.Case[Array]("arr"), pcg.Case[Null]("null"), pcg.Case[string](""), pcg.Case[float64](""), pcg.Case[bool](""))
		})
	}
}

func BenchmarkBindTreeWithSpans(b *testing.B) {
	bindCorpus[spannedObject, spannedArray, spannedNull](b)
}

func BenchmarkBindTree(b *testing.B) { bindCorpus[plainObject, plainArray, plainNull](b) }

type fleet struct {
	Name    string
	Servers []struct {
		At       pcg.Span
		Host     string
		Port     uint16
		Enabled  bool
		MaxConns int
		Timeout  time.Duration
		Tags     []string
		Limits   struct {
			At          pcg.Span
			CPU, Memory float64
		}
	}
}

func fleetText(start, server, separator, end string) string {
	servers := make([]string, 2000)
	for i := range servers {
		servers[i] = fmt.Sprintf(server, i, 1024+i, i%3 == 0, i%500, i%90, i%7, i%8)
	}
	return start + strings.Join(servers, separator) + end
}

func BenchmarkBindByName(b *testing.B) {
	b.Run("json", func(b *testing.B) {
		bindVsParse[fleet](b, json.Grammar(), fleetText(`{"name": "fleet", "servers": [`, `
  {
    "host": "node-%d.example.com",
    "port": %d,
    "enabled": %t,
    "max_conns": %d,
    "timeout": "%ds",
    "tags": ["web", "zone-%d"],
    "limits": {"cpu": %d.5, "memory": 512}
  }`, ",", "\n]}\n"))
	})
	b.Run("toml", func(b *testing.B) {
		bindVsParse[fleet](b, grammars.TOML(), fleetText("name = \"fleet\"\n", `
[[servers]]
host = "node-%d.example.com"
port = %d
enabled = %t
max_conns = %d
timeout = "%ds"
tags = ["web", "zone-%d"]
limits = { cpu = %d.5, memory = 512 }
`, "", ""), grammars.TOMLTables())
	})
}

const statementGrammar = `
	skip [ \n] | "#" [^\n]*;
	identifier name;
	lexeme number;
	program[$ss]             <=> statement[$ss...]*;
	statement[(let $n $e)]   <=> "let " name[$n] " = " expr[$e] ";" hard;
	expr[(+ $x $y)]          <=> expr[$x] " + " expr[$y] @left 1;
	expr[(* $x $y)]          <=> expr[$x] " * " expr[$y] @left 2;
	expr[(call $f $x . $xs)] <=> name[$f] "(" expr[$x] (", " expr[$xs...])* ")";
	expr[(var $n)]           <=> name[$n];
	expr[$n]                 <=> number[$n] | "(" expr[$n] ")";
	name[$s]                 <=> $s:([a-z] [a-z0-9]*);
	number[$n]               <=> $s:[0-9]+ { numeral[$n $s] };`

type (
	let struct {
		At    pcg.Span
		Name  string
		Value any
	}
	addition struct {
		At          pcg.Span
		Left, Right any
	}
	product addition
	call    struct {
		At        pcg.Span
		Function  string
		Arguments []any `pcg:"rest"`
	}
	variable struct {
		At   pcg.Span
		Name string
	}
)

func BenchmarkBindLexemes(b *testing.B) {
	var text strings.Builder
	for i := range 5000 {
		fmt.Fprintf(&text, "let total%d = price * (count + %d) + round(rate * total%d, 2); # line %d\n", i, i%100, i/2, i)
	}
	bindVsParse[[]let](b, pcg.MustLoad(statementGrammar), text.String(),
		pcg.Case[let]("let"), pcg.Case[addition]("+"), pcg.Case[product]("*"), pcg.Case[call]("call"), pcg.Case[variable]("var"), pcg.Case[int](""))
}
