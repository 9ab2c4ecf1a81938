package pcg

import (
	"cmp"
	"context"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/print/layout"
)

// PrintOptions says how to lay text out. The zero value fits groups to 80 columns.
type PrintOptions struct {
	// Width is the number of screen columns on a line. Zero means 80, and a negative width breaks every group.
	Width int
	// Compact makes each ~ print the shortest text that it accepts, and puts between lexemes only the blanks that they need.
	Compact bool
}

func (opts PrintOptions) format() layout.Format {
	const defaultWidth = 80
	format := layout.Format{Width: cmp.Or(opts.Width, defaultWidth)}
	if opts.Compact {
		format.Style = layout.Compact
	}
	return format
}

// Print returns a text that parses back to t, or a [PrintError]. It prefers earlier clauses
// and shorter repeats, and adds only the brackets that are needed.
func (g *Grammar) Print(ctx context.Context, t Term, opts PrintOptions) (string, error) {
	return attempt(func() string {
		return g.write(t, func(g *Grammar, t term.Term) string { return g.print(ctx, Term(t), opts) })
	})
}

func (g *Grammar) print(ctx context.Context, t Term, opts PrintOptions) string {
	input := g.runner().Print(g.meter(ctx), term.Term(t), opts.format())
	if input.Kind() == term.String {
		return input.Text()
	}
	return written(input, g.opts.Limits)
}

// PrintTerm returns t in the notation as its String method does, or a [LimitError] if that passes limits.Output.
// A term whose parts are shared can be exponentially longer than the text that it was parsed from.
func PrintTerm(t Term, limits Limits) (string, error) {
	return attempt(func() string { return written(term.Term(t), limits) })
}

func written(t term.Term, limits Limits) string {
	most := budget.Limits(limits).Filled().Output
	text, ok := t.Within(most)
	if !ok {
		budget.Abort(&budget.Exceeded{Limit: "output", Max: most})
	}
	return text
}

// spelled returns a string's text, or a list of tokens in the notation.
func spelled(input term.Term) string {
	if input.Kind() == term.String {
		return input.Text()
	}
	return input.String()
}
