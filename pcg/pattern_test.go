package pcg_test

import (
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	stock "github.com/trivium-go/trivium/grammars"
	"github.com/trivium-go/trivium/pcg"
)

// patternOf reads the first text of an example: a pattern on one line, and an option on each other.
func patternOf(text string) (pattern, replacement string, opts pcg.PatternOptions) {
	for line := range strings.Lines(text) {
		switch key, value, _ := strings.Cut(strings.ReplaceAll(strings.TrimSuffix(line, "\n"), "⏎", "\n"), " "); key {
		case "find":
			pattern = value
		case "to":
			replacement = value
		case "where":
			opts.Where = value
		case "as":
			opts.As = value
		case "term":
			opts.Term = true
		}
	}
	return pattern, replacement, opts
}

// Each example has a pattern, a text, and a line for each match or for the error.
func TestFind(t *testing.T) {
	for _, e := range examples(t, "find") {
		t.Run(e.name, func(t *testing.T) {
			written, _, opts := patternOf(e.texts[0])
			p, err := e.grammar.Pattern(written, opts)
			if err != nil {
				require.ErrorAs(t, err, new(*pcg.GrammarError))
				assert.Equal(t, e.texts[2], err.Error()+"\n")
				return
			}
			var got strings.Builder
			for _, f := range must(p.Find(t.Context(), e.texts[1])) {
				fmt.Fprintf(&got, "%v: %s\n", pcg.PositionAt(e.texts[1], f.Start), e.texts[1][f.Start:f.End])
			}
			assert.Equal(t, e.texts[2], got.String())
		})
	}
}

// Each call needs brackets that its old text lacks, and they are more than an update can try one by one.
func TestRewriteOfManyAwkwardPlacesLeavesTheOthers(t *testing.T) {
	const blocks = 300
	r := must(stock.Lua().Rewriter("print($x)", "print($x .. y)", pcg.PatternOptions{}))
	got, err := r.Rewrite(t.Context(), strings.Repeat("if  x  then print'a' end\n", blocks))
	require.NoError(t, err)
	assert.Equal(t, blocks, got.Count)
	assert.Equal(t, strings.Repeat("if  x  then print('a' .. y) end\n", blocks), got.Text)
}

// Each example has a pattern with a replacement, a text, and the new text or the error.
func TestRewrite(t *testing.T) {
	for _, e := range examples(t, "rewrite") {
		t.Run(e.name, func(t *testing.T) {
			var result pcg.Rewritten
			r, err := e.grammar.Rewriter(patternOf(e.texts[0]))
			if err == nil {
				result, err = r.Rewrite(t.Context(), e.texts[1])
			}
			got := result.Text
			if err != nil {
				got = err.Error() + "\n"
			}
			for _, s := range result.Skipped {
				got += "skipped: " + e.texts[1][s.Start:s.End] + "\n"
			}
			for _, s := range result.Dropped {
				got += "dropped: " + e.texts[1][s.Start:s.End] + "\n"
			}
			assert.Equal(t, e.texts[2], got)
		})
	}
}

func TestConcurrentFindingAndRewriting(t *testing.T) {
	opts := pcg.PatternOptions{Where: "$x != nil"}
	p, r := must(stock.Lua().Pattern("f($x)", opts)), must(stock.Lua().Rewriter("f($x)", "#$x", opts))
	var group sync.WaitGroup
	for i := range 8 {
		group.Go(func() {
			text := fmt.Sprintf("y = f(a or %d), f(nil) -- why", i)
			found := must(p.Find(t.Context(), text))
			if assert.Len(t, found, 1) {
				assert.Equal(t, fmt.Sprintf(`(or (var "a") (num "%d"))`, i), found[0].Values["x"].String())
			}
			assert.Equal(t, fmt.Sprintf("y = #(a or %d), f(nil) -- why", i), must(r.Rewrite(t.Context(), text)).Text)
		})
	}
	group.Wait()
}
