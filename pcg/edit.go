package pcg

import (
	"context"

	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/tools/bind"
)

// Update returns a text of t that keeps all that it can of an old text: comments, white space, line
// ends, brackets and spellings. The old text's own term gives the same bytes, and any result parses to t.
//
// An added item is indented and separated like its neighbours. A moved item takes its comments
// along, and a removed one takes only its own. The errors are those of [Grammar.Parse] and [Grammar.Print].
func (g *Grammar) Update(ctx context.Context, text string, t Term) (string, error) {
	return attempt(func() string {
		return g.write(t, func(g *Grammar, t term.Term) string {
			return g.runner().Revise(g.meter(ctx), &source.File{Text: text}, func(old term.Term) term.Term {
				if !old.Ground() && term.Equal(bind.Closed(old), t) { // a variable that the copy still leaves
					return old
				}
				return t
			}, PrintOptions{}.format())
		})
	})
}

// Format lays a text out as [Grammar.Print] does its term, and keeps its comments, its line ends, and one blank line between
// items. Each comment stays on its own line, or after the code that it followed. Formatting the result changes nothing.
func (g *Grammar) Format(ctx context.Context, text string, opts PrintOptions) (string, error) {
	return attempt(func() string {
		return g.closed().runner().Reformat(g.meter(ctx), &source.File{Text: text}, opts.format())
	})
}
