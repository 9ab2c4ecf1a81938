package pcg_test

import (
	"context"
	"iter"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/json"
	"github.com/trivium-go/trivium/pcg"
)

func TestEachLimitHasItsName(t *testing.T) {
	const grammar = `s[(s $x)] <=> "(" s[$x] ")"; s[$x] <=> t[$x]; t[(t $x)] <=> "b"? u[$x] "a"; u[$x] <=> t[$x]; u[u] <=> "";`
	text := strings.Repeat("(", 50) + strings.Repeat("a", 50) + strings.Repeat(")", 50)
	for name, limits := range map[string]pcg.Limits{
		"input": {Input: 20}, "nesting": {Nesting: 20}, "steps": {Steps: 20}, "chart": {Chart: 20}, "output": {Output: 20}, "expansion": {Expansion: 20},
	} {
		var parsed pcg.Term
		g, err := pcg.Load(grammar, pcg.Options{Limits: limits})
		if err == nil {
			parsed, err = g.Parse(t.Context(), text)
		}
		if err == nil {
			_, err = g.Print(t.Context(), parsed, pcg.PrintOptions{})
		}
		var limit *pcg.LimitError
		require.ErrorAs(t, err, &limit, name)
		assert.Equal(t, &pcg.LimitError{Limit: name, Max: 20}, limit)
	}
}

func TestAMillionBrackets(t *testing.T) {
	const million = 1_000_000
	_, err := json.Grammar().Parse(t.Context(), strings.Repeat("[", million))
	assert.ErrorAs(t, err, new(*pcg.LimitError))
	_, err = pcg.ParseTerm(strings.Repeat("(", million))
	assert.ErrorAs(t, err, new(*pcg.SyntaxError))
	_, err = json.Grammar().Print(t.Context(), term(strings.Repeat("(arr ", million)+strings.Repeat(")", million)), pcg.PrintOptions{Compact: true})
	assert.ErrorAs(t, err, new(*pcg.LimitError))
	_, err = pcg.LoadABNF("a = "+strings.Repeat("(", million), pcg.Options{})
	assert.ErrorAs(t, err, new(*pcg.LimitError))

	deep := strings.Repeat(`[{"a":`, 5000) + "1" + strings.Repeat("}]", 5000)
	assert.True(t, deep == must(json.Grammar().Print(t.Context(), must(json.Grammar().Parse(t.Context(), deep)), pcg.PrintOptions{Compact: true})))
}

func lastError[T any](results iter.Seq2[T, error]) (last error) {
	for _, err := range results {
		last = err
	}
	return last
}

// Each job calls a filter that cancels it, early in work that would be long.
func TestCancellingStopsEveryEngine(t *testing.T) {
	const grammar = `
		plan[$xs] <=> a[$xs...]*; a[$x] <=> $x:"a" { cancel[$x] };
		chart[($x . $y)] <=> other[$x] a[$y]; other[$x] <=> chart[$x]; other[()] <=> "";
		forever :- cancel[1], forever;`
	long, list := strings.Repeat("a", 50_000), term("("+strings.Repeat(`"a" `, 50_000)+")")
	for name, job := range map[string]func(context.Context, *pcg.Grammar) error{
		"plan": func(ctx context.Context, g *pcg.Grammar) error { _, err := g.Parse(ctx, long); return err },
		"chart": func(ctx context.Context, g *pcg.Grammar) error {
			_, err := must(g.Rule("chart")).Parse(ctx, long)
			return err
		},
		"print": func(ctx context.Context, g *pcg.Grammar) error {
			_, err := g.Print(ctx, list, pcg.PrintOptions{})
			return err
		},
		"query": func(ctx context.Context, g *pcg.Grammar) error { return lastError(g.Run(ctx, "run* $x: forever")) },
		"enumerate": func(ctx context.Context, g *pcg.Grammar) error {
			return lastError(g.Enumerate(ctx, pcg.GenerateOptions{}))
		},
	} {
		ctx, cancel := context.WithCancel(t.Context())
		calls := 0
		g := must(pcg.Load(grammar, pcg.Options{Define: []pcg.Statement{pcg.Filter("cancel", func(pcg.Term) bool { cancel(); calls++; return true })}}))
		assert.ErrorIs(t, job(ctx, g), context.Canceled, name)
		assert.Less(t, calls, 10_000, name)
		cancel()
	}
}

func TestDroppedIteratorsLeakNothing(t *testing.T) {
	g, before := caseRule("text-recursion", "sum"), runtime.NumGoroutine()
	for range 20 {
		for _, err := range g.ParseAll(t.Context(), "n+n+n+n") {
			require.NoError(t, err)
			break
		}
		for _, err := range g.Run(t.Context(), "run* $s: sum[$_] <=> $s") {
			require.NoError(t, err)
			break
		}
		for _, err := range g.Enumerate(t.Context(), pcg.GenerateOptions{}) {
			require.NoError(t, err)
			break
		}
	}
	assert.LessOrEqual(t, runtime.NumGoroutine(), before)
}
