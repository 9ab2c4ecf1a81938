package pcg

import (
	"context"
	"errors"
	"math"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/generate/shrink"
	"github.com/trivium-go/trivium/internal/generate/writer"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/read/syntax"
)

// ErrNotInteresting is returned by [Grammar.Shrink] when the text it is given does not pass the test.
var ErrNotInteresting = errors.New("the text to shrink does not pass the test")

// Shrink returns the smallest text that it can find for which interesting is still true.
// The text may be any that the grammar accepts, and interesting sees only such texts, each
// with its first term. To keep to a [Domain], check the term there.
//
// If the context ends first, Shrink returns the smallest text so far with the error.
func (g *Grammar) Shrink(ctx context.Context, text string, interesting func(Sample) bool) (string, error) {
	err := budget.Shield(func() {
		if !interesting(Sample{text, Term(g.parse(ctx, text).First())}) {
			budget.Abort(ErrNotInteresting)
		}
		smallest := map[string][]string{}
		shrink.Run(shrink.Subject{
			Spans: func(text string) (spans []ir.Event) {
				if !g.start.Tokens {
					_, spans = g.runner().Spans(g.meter(ctx), &source.File{Text: text}, nil)
				}
				return spans
			},
			Smallest: func(rule string) []string {
				if _, known := smallest[rule]; !known {
					smallest[rule] = g.smallestTexts(ctx, rule)
				}
				return smallest[rule]
			},
			Keeps: func(candidate string) bool {
				g.meter(ctx).Poll()
				t, valid := g.firstTerm(ctx, candidate)
				if valid = valid && interesting(Sample{candidate, t}); valid {
					text = candidate
				}
				return valid
			},
		}, text)
	})
	return text, public(err)
}

// ShrinkRejected is [Grammar.Shrink] for a text that the grammar rejects, such as a near miss. interesting sees only such texts.
func (g *Grammar) ShrinkRejected(ctx context.Context, text string, interesting func(text string) bool) (string, error) {
	err := budget.Shield(func() {
		keeps := func(candidate string) bool {
			g.meter(ctx).Poll()
			kept := g.rejects(ctx, candidate) && interesting(candidate)
			if kept {
				text = candidate
			}
			return kept
		}
		if !keeps(text) {
			budget.Abort(ErrNotInteresting)
		}
		shrink.Run(shrink.Subject{Spans: shrink.Guess, Keeps: keeps}, text)
	})
	return text, public(err)
}

// rejects stops the run if it cannot tell.
func (g *Grammar) rejects(ctx context.Context, text string) bool {
	_, err := g.ParseFirst(ctx, text)
	_, rejected := errors.AsType[*SyntaxError](err)
	if err != nil && !rejected {
		budget.Abort(err)
	}
	return rejected
}

// firstTerm does not stop to explain a rejection.
func (g *Grammar) firstTerm(ctx context.Context, text string) (t Term, ok bool) {
	err := budget.Catch(func() {
		var first term.Term
		first, ok = g.parse(ctx, text).Next()
		t = Term(first)
	})
	return t, ok && err == nil
}

func (g *Grammar) smallestTexts(ctx context.Context, name string) (texts []string) {
	const few, effort = 3, 100_000
	if rule := g.program.Rules[name]; rule != nil {
		// A limit only means fewer texts to try.
		_ = budget.Catch(func() {
			meter := budget.New(ctx, budget.Limits{Steps: effort})
			g.engine.Runner(rule).Enumerate(meter, term.Named(syntax.Anonymous), math.MaxInt32, func(s writer.Sample) (counts, more bool) {
				texts = append(texts, spelled(s.Input))
				return false, len(texts) < few
			})
		})
	}
	return texts
}
