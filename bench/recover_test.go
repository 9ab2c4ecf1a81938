package bench

import (
	"bytes"
	stdjson "encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/grammars"
	"github.com/trivium-go/trivium/json"
	"github.com/trivium-go/trivium/pcg"
)

var showMisses = flag.Bool("misses", false, "log each broken text that does not get exactly one message")

// breakable is real texts of a language, with a scanner for them that owes nothing to the grammar.
type breakable struct {
	name    string
	grammar *pcg.Grammar
	// lexeme matches a comment, or has a lexeme as its group.
	lexeme *regexp.Regexp
	texts  []string
}

const (
	doubleQuoted = `"(?:[^"\\\n]|\\[\s\S])*"`
	singleQuoted = `'(?:[^'\\\n]|\\[\s\S])*'`
	numberOrName = `\.?[0-9](?:[eEpP][+-]|[\w.])*|[\pL_][\pL\pN_]*`
	longBrackets = `\[\[[\s\S]*?\]\]|\[=\[[\s\S]*?\]=\]|\[==\[[\s\S]*?\]==\]|\[===\[[\s\S]*?\]===\]`
)

func breakables() []breakable {
	scanner := func(comment string, lexemes ...string) *regexp.Regexp {
		return regexp.MustCompile(comment + "|(" + strings.Join(lexemes, "|") + `|\S)`)
	}
	root := goSources()
	var golang []string
	for i, file := range goFiles(root) {
		if i%10 == 0 {
			golang = append(golang, fileText(filepath.Join(root, file)))
		}
	}
	return []breakable{
		{"lua", grammars.Lua(), scanner(`^#!.*|--(?:`+longBrackets+`|.*)`, longBrackets, doubleQuoted, singleQuoted, numberOrName, `\.\.\.?|[=~<>]=|::|//|<<|>>`), luaTexts()},
		{"toml", grammars.TOML(), scanner(`#.*`, `"""[\s\S]*?"{3,5}|'''[\s\S]*?'{3,5}`, doubleQuoted, `'[^'\n]*'`, `[+-]?[0-9][\w:.+-]*|[\w-]+`), tomlTexts()},
		{"go", grammars.Go(), scanner(`//.*|/\*[\s\S]*?\*/`, "`[^`]*`", doubleQuoted, singleQuoted, `\.\.\.`, numberOrName, `(?:<<|>>|&\^|[-+*/%&|^<>=!:])=|<<|>>|&\^|&&|\|\||<-|\+\+|--`), golang},
		{"json", json.Grammar(), scanner(`\s+`, doubleQuoted, `[\w.+-]+`), jsonTexts(root)},
	}
}

// jsonTexts returns some files of Go's own, and the first items of the corpus's longest lists, both on one line and indented.
func jsonTexts(root string) (texts []string) {
	for _, name := range []string{
		"crypto/tls/bogo_config.json", "crypto/hpke/testdata/rfc9180.json", "crypto/internal/fips140test/acvp_capabilities_fips140v1.26.json",
		"cmd/vendor/golang.org/x/telemetry/package-lock.json",
	} {
		texts = append(texts, fileText(filepath.Join(root, name)))
	}
	for _, part := range [][2]string{{"twitter_status", "statuses"}, {"citm_catalog", "performances"}, {"synthea_fhir", "entry"}} {
		var document map[string]stdjson.RawMessage
		var items []stdjson.RawMessage
		check(stdjson.Unmarshal([]byte(corpusFile(part[0])), &document))
		check(stdjson.Unmarshal(document[part[1]], &items))
		for _, indent := range []string{"", "  "} {
			var text bytes.Buffer
			encoder := stdjson.NewEncoder(&text)
			encoder.SetIndent("", indent)
			for n := 1; text.Len() < fiftyKB-tolerance/2; n++ {
				text.Reset()
				check(encoder.Encode(items[:n]))
			}
			texts = append(texts, text.String())
		}
	}
	return texts
}

const fiftyKB, tolerance = 50_000, 10_000

// ofSize returns the texts of about 50 KB, and those of TOML's longer ones cut to that at a line that starts a table.
func (l breakable) ofSize() breakable {
	texts := l.texts
	l.texts = nil
	for _, text := range texts {
		if end := strings.Index(text[min(fiftyKB, len(text)):], "\n["); l.name == "toml" && end >= 0 {
			text = text[:fiftyKB+end+1]
		}
		if len(text) > fiftyKB-tolerance && len(text) < fiftyKB+tolerance {
			l.texts = append(l.texts, text)
		}
	}
	if l.name == "lua" { // few files are so long, so each is followed by the next ones
		for i := range texts {
			joined := ""
			for k := i; len(joined) < fiftyKB-tolerance/2; k++ {
				if text := texts[k%len(texts)]; len(text) < 2*tolerance && !strings.HasPrefix(text, "#") {
					joined += "do\n" + text + "\nend\n"
				}
			}
			l.texts = append(l.texts, joined)
		}
	}
	return l
}

// broken is a text with one lexeme deleted, added or replaced, which the grammar rejects.
type broken struct {
	text, original string
	at             int
}

// mutants picks a text, a lexeme in it and a kind of change with even odds. A new lexeme is any other of that text.
func (l breakable) mutants(count int) (all []broken) {
	const largest = 200_000
	random, lexemes := rand.New(rand.NewPCG(1, 2)), map[int][][]int{}
	for len(all) < count {
		number := random.IntN(len(l.texts))
		text := l.texts[number]
		if _, known := lexemes[number]; !known && len(text) <= largest {
			if _, err := l.grammar.Parse(ctx, text); err == nil {
				lexemes[number] = slices.DeleteFunc(l.lexeme.FindAllStringSubmatchIndex(text, -1), func(m []int) bool { return m[2] < 0 })
			}
		}
		spans := lexemes[number]
		if len(spans) == 0 {
			continue
		}
		chosen, other := spans[random.IntN(len(spans))], spans[random.IntN(len(spans))]
		added := " " + text[other[0]:other[1]] + " "
		if chosen[0] == 0 || strings.ContainsAny(text[chosen[0]-1:chosen[0]], " \t\n") {
			added = added[1:]
		}
		changed := text[:chosen[0]] + []string{"", added + text[chosen[0]:chosen[1]], added}[random.IntN(3)] + text[chosen[1]:]
		if _, err := l.grammar.ParseFirst(ctx, changed); err != nil {
			all = append(all, broken{changed, text, chosen[0]})
		}
	}
	return all
}

// recoveries is what became of some broken texts.
type recoveries struct {
	// repaired counts those that need no skip, and restored those that get the term that they had.
	count, repaired, oneMessage, restored float64
	seconds, parses                       []float64
}

func recoverEach(tb testing.TB, g *pcg.Grammar, mutants []broken) (r recoveries) {
	for _, m := range mutants {
		start := time.Now()
		original := must(g.Parse(ctx, m.original))
		parsed := time.Now()
		got, err := g.Recover(ctx, m.text)
		r.seconds = append(r.seconds, time.Since(parsed).Seconds())
		r.count, r.parses = r.count+1, append(r.parses, r.seconds[len(r.seconds)-1]/parsed.Sub(start).Seconds())
		isRepaired := err == nil && !slices.ContainsFunc(got.Repairs, func(r pcg.Repair) bool { return r.Skips })
		if isRepaired {
			require.True(tb, must(g.Parse(ctx, got.Text)).Equal(got.Term))
			r.repaired++
		}
		if isRepaired && len(got.Repairs) == 1 {
			if r.oneMessage++; got.Term.Equal(original) {
				r.restored++
			}
		} else if *showMisses {
			const context = 60
			near := func(text string) string { return text[max(m.at-context, 0):min(m.at+context, len(text))] }
			fmt.Printf("%q\n%q, at %v: %v\n", near(m.original), near(m.text), pcg.PositionAt(m.text, m.at), err)
			for _, repair := range got.Repairs[:min(len(got.Repairs), 4)] {
				fmt.Printf("    %v: %.100s: %.200s at %v\n", repair.Error.Position, repair.Error.Message, fmt.Sprint(repair.Changes), repair.Changes[0].Position)
			}
		}
	}
	return r
}

func TestOneWrongLexemeIsRepaired(t *testing.T) {
	for _, l := range breakables() {
		t.Run(l.name, func(t *testing.T) {
			t.Parallel()
			r := recoverEach(t, l.grammar, l.mutants(150))
			require.GreaterOrEqual(t, r.repaired/r.count, 0.98)
			require.GreaterOrEqual(t, r.oneMessage/r.count, 0.90)
		})
	}
}

// BenchmarkRecover breaks as many texts as -benchtime says: of any size for the shares, and of about 50 KB for the times.
func BenchmarkRecover(b *testing.B) {
	for _, l := range breakables() {
		b.Run(l.name, func(b *testing.B) {
			r, sized := recoverEach(b, l.grammar, l.mutants(b.N)), recoverEach(b, l.grammar, l.ofSize().mutants(b.N))
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(100*r.repaired/r.count, "%-repaired")
			b.ReportMetric(100*r.oneMessage/r.count, "%-one-message")
			b.ReportMetric(100*r.restored/r.count, "%-restored")
			b.ReportMetric(median(sized.parses), "parses")
			b.ReportMetric(1000*median(sized.seconds), "ms-median")
			b.ReportMetric(1000*sized.seconds[len(sized.seconds)*99/100], "ms-p99")
			quick, _ := slices.BinarySearch(sized.seconds, 0.1)
			b.ReportMetric(100*float64(quick)/sized.count, "%-in-100-ms")
			b.ReportMetric(1000*slices.Max(sized.seconds), "ms-most")
		})
	}
}

func BenchmarkRecoverValidVsParse(b *testing.B) {
	for _, e := range editables() {
		b.Run(e.name, func(b *testing.B) {
			againstParsing(b, e, onEach(e.texts, func(text string) (int, error) {
				r, err := e.grammar.Recover(ctx, text)
				return len(r.Repairs), err
			}))
		})
	}
}

// BenchmarkRecoverNoise reads a megabyte of random printable characters, and one of the language's own lexemes in a random order.
func BenchmarkRecoverNoise(b *testing.B) {
	for _, l := range breakables() {
		characters := strings.Split("\n !\"#$%&'()*+,-./0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[\\]^_`abcdefghijklmnopqrstuvwxyz{|}~", "")
		lexemes := append(mapped(l.lexeme.FindAllStringSubmatch(l.ofSize().texts[0], -1), func(m []string) string { return m[1] + " " }), "\n")
		for kind, pieces := range [][]string{characters, lexemes} {
			b.Run(l.name+[]string{"-characters", "-lexemes"}[kind], func(b *testing.B) {
				var noise strings.Builder
				for random := rand.New(rand.NewPCG(3, 4)); noise.Len() < 1<<20; {
					noise.WriteString(pieces[random.IntN(len(pieces))])
				}
				for b.Loop() {
					r, err := l.grammar.Recover(ctx, noise.String())
					b.ReportMetric(float64(len(r.Repairs)), "messages")
					require.ErrorIs(b, err, pcg.ErrNoRepair)
				}
				reportMilliseconds(b)
			})
		}
	}
}
