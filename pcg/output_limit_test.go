package pcg_test

import (
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/json"
	"github.com/trivium-go/trivium/kanren"
	"github.com/trivium-go/trivium/pcg"
)

func bytesAllocated(f func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func withOutputLimit(grammar string, most int) *pcg.Grammar {
	return must(pcg.Load(grammar, pcg.Options{Limits: pcg.Limits{Output: most}}))
}

func doubled(t pcg.Term, times int) pcg.Term {
	for range times {
		t = kanren.List(t, t)
	}
	return t
}

const indentedBrackets = `s[x] <=> "x"; s[($x)] <=> group<"[" indent<(ws ~ soft) s[$x]> (ws ~ soft) "]">; ws <=> [ \n]*;`

func TestOutputLimitNeverHoldsTheIndentation(t *testing.T) {
	const depth, most = 6000, 50 << 20
	g, deep := withOutputLimit(indentedBrackets, most), term(strings.Repeat("(", depth)+"x"+strings.Repeat(")", depth))
	var err error
	used := bytesAllocated(func() { _, err = g.Print(t.Context(), deep, pcg.PrintOptions{}) })
	assert.Equal(t, &pcg.LimitError{Limit: "output", Max: most}, err)
	assert.Less(t, used, uint64(most/4))
}

func TestOutputLimitIsExact(t *testing.T) {
	for _, depth := range []int{1, 20, 300, 2000} {
		var want strings.Builder
		for level := range 2*depth + 1 {
			want.WriteString(strings.Repeat("  ", min(level, 2*depth-level)) + string("[x]"[min(max(level-depth+1, 0), 2)]) + "\n")
		}
		size, deep := want.Len()-1, term(strings.Repeat("(", depth)+"x"+strings.Repeat(")", depth))
		g := withOutputLimit(indentedBrackets, size)
		var text string
		used := bytesAllocated(func() { text = must(g.Print(t.Context(), deep, pcg.PrintOptions{Width: -1})) })
		assert.Less(t, used, uint64(size+size/2+1<<20), depth)
		// A later print must not write over the text.
		assert.Equal(t, "x", must(g.Print(t.Context(), term("x"), pcg.PrintOptions{})))
		assert.True(t, text+"\n" == want.String(), depth)
		_, err := withOutputLimit(indentedBrackets, size-1).Print(t.Context(), deep, pcg.PrintOptions{Width: -1})
		assert.Equal(t, &pcg.LimitError{Limit: "output", Max: size - 1}, err)
	}
}

func TestOutputLimitBoundsTheMemoryOfFlatText(t *testing.T) {
	const most = 8 << 20
	g := withOutputLimit(`s[$w] <=> $w:[a-z]+; s[($a $b)] <=> "(" s[$a] " " s[$b] ")";`, most)
	for _, length := range []int{10, 100_000} {
		var err error
		huge := doubled(kanren.String(strings.Repeat("a", length)), 40)
		used := bytesAllocated(func() { _, err = g.Print(t.Context(), huge, pcg.PrintOptions{}) })
		assert.Equal(t, &pcg.LimitError{Limit: "output", Max: most}, err)
		assert.Less(t, used, uint64(2*most), length)
	}
}

func TestOutputLimitBoundsTheMemoryOfGroups(t *testing.T) {
	const grammar, most = `s[z] <=> "z"; s[($a $b)] <=> group<"(" s[$a] "," ([ \n]* ~ line) s[$b] ")">;`, 8 << 20
	g := withOutputLimit(grammar, most)
	var err error
	used := bytesAllocated(func() { _, err = g.Print(t.Context(), doubled(term("z"), 40), pcg.PrintOptions{}) })
	assert.Equal(t, &pcg.LimitError{Limit: "output", Max: most}, err)
	assert.Less(t, used, uint64(3*most))

	// Here the groups outweigh the limit, but the text is within it.
	fitting := doubled(term("z"), 17)
	assert.True(t, must(pcg.MustLoad(grammar).Print(t.Context(), fitting, pcg.PrintOptions{})) == must(g.Print(t.Context(), fitting, pcg.PrintOptions{})))
}

func TestOutputLimitStopsASharedTerm(t *testing.T) {
	for _, pair := range []string{"($x $x)", "($x . $x)"} {
		huge := must(pcg.MustLoad(`d[z] <=> "a"; d[`+pair+`] <=> "b" d[$x];`).Parse(t.Context(), strings.Repeat("b", 80)+"a"))
		const most = 16 << 20
		var err error
		used := bytesAllocated(func() { _, err = pcg.PrintTerm(huge, pcg.Limits{Output: most}) })
		assert.Equal(t, &pcg.LimitError{Limit: "output", Max: most}, err)
		assert.Less(t, used, uint64(most/2))
	}
}

func TestOutputLimitAppliesToTokens(t *testing.T) {
	_, err := withOutputLimit(`s[$x] <=> '$x;`, 20).Print(t.Context(), doubled(term("z"), 8), pcg.PrintOptions{})
	assert.Equal(t, &pcg.LimitError{Limit: "output", Max: 20}, err)
}

func TestOutputLimitOfATermIsExact(t *testing.T) {
	mixed := term(`(a () "b\n" (|c d| . 1.5) ((e)) $x)`)
	flat := must(json.Grammar().Parse(t.Context(), "["+strings.Repeat(`{"a":[1,"é"]},`, 10_000)+"0]"))
	for _, value := range []pcg.Term{term("()"), term("ab"), mixed, doubled(mixed, 13), kanren.Cons(doubled(mixed, 13), term("z")), flat, kanren.String(strings.Repeat("\n", 50_000))} {
		want := value.String()
		for _, most := range []int{0, len(want)} {
			text, err := pcg.PrintTerm(value, pcg.Limits{Output: most})
			require.NoError(t, err)
			assert.True(t, text == want)
		}
		_, err := pcg.PrintTerm(value, pcg.Limits{Output: len(want) - 1})
		assert.Equal(t, &pcg.LimitError{Limit: "output", Max: len(want) - 1}, err)
	}
}
