package bench

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/pcg"
)

// ways names the files in grammars/ways, which all describe one language and give it the same terms.
var ways = []string{"skip", "characters", "mutual", "prefixes", "peg", "ladder"}

func loadWay(name string) *pcg.Grammar { return load("grammars/ways/" + name + ".pcg") }

// nestedProgram has so many levels in all, in nests of one depth. Most show only at their end what kind of statement they are.
func nestedProgram(levels, depth int) string {
	around := [][2]string{
		{"each(items, function(item)\n", "end)\n"},
		{"find(function(key)\n", "end).found = 1\n"},
		{"do\n", "end\n"},
		{"object.method = 2 * (1 + apply(function(self, other)\n", "end))\n"},
	}
	var text strings.Builder
	for first := 0; first < levels; first += depth {
		for level := first; level < first+depth; level++ {
			text.WriteString(around[level%len(around)][0] + "done = ending.size + 10 * count(a, b.c)\n")
		}
		for level := first + depth - 1; level >= first; level-- {
			text.WriteString("log.write(done)\n" + around[level%len(around)][1])
		}
	}
	return text.String()
}

func TestWaysAgree(t *testing.T) {
	text := nestedProgram(4, 4) + "x = 1 + 2 + 3 * 4 * 5 f()().y = function() end"
	want, err := loadWay(ways[0]).Parse(t.Context(), text)
	require.NoError(t, err)
	for _, name := range ways {
		g := loadWay(name)
		got, err := g.Parse(t.Context(), text)
		require.NoError(t, err, name)
		assert.Equal(t, want.String(), got.String(), name)
		for _, wrong := range []string{"f() = 1", "a.b", "end = 1", "x = 1 +", "do x = 1"} {
			_, err := g.Parse(t.Context(), wrong)
			assert.ErrorAs(t, err, new(*pcg.SyntaxError), "%s: %s", name, wrong)
		}
	}
}

// BenchmarkWaysToWriteOneLanguage reports the speed of each way, and how many times slower the slowest is than the fastest.
func BenchmarkWaysToWriteOneLanguage(b *testing.B) {
	const levels = 1000
	loaded := mapped(ways, loadWay)
	for _, depth := range []int{1, 10, 100, levels} {
		b.Run(fmt.Sprint("depth-", depth), func(b *testing.B) {
			text, times := nestedProgram(levels, depth), make([][]float64, len(ways))
			for b.Loop() {
				for i, g := range loaded {
					times[i] = append(times[i], measure(parsing(g, text)).seconds)
				}
			}
			seconds := mapped(times, median)
			for i, name := range ways {
				b.ReportMetric(float64(len(text))/seconds[i]/1e6, name+"-MB/s")
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(slices.Max(seconds)/slices.Min(seconds), "x-spread")
		})
	}
}
