package pcg

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"sync"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/generate/dice"
	"github.com/trivium-go/trivium/internal/generate/mutate"
	"github.com/trivium-go/trivium/internal/generate/writer"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/read/syntax"
)

// Corpus is real texts of a grammar, for [GenerateOptions]. It must not grow while a generator uses it.
type Corpus struct {
	grammar *Grammar
	texts   []mutate.Text
	pool    func() *mutate.Pool
}

// NewCorpus returns an empty corpus.
func (g *Grammar) NewCorpus() *Corpus { return &Corpus{grammar: g} }

// Add parses a text and keeps it. Of an ambiguous one it takes the first reading.
func (c *Corpus) Add(ctx context.Context, text string) error {
	return public(budget.Shield(func() {
		c.texts = append(c.texts, c.grammar.withSpans(ctx, text))
		c.pool = sync.OnceValue(func() *mutate.Pool { return mutate.NewPool(c.texts) })
	}))
}

func (g *Grammar) withSpans(ctx context.Context, text string) mutate.Text {
	_, spans := g.runner().Spans(g.meter(ctx), &source.File{Text: text}, nil)
	for i := range spans {
		spans[i].Term = term.Term{} // a corpus would keep them all alive
	}
	return mutate.Text{Text: text, Spans: spans, Spaced: g.start.Lexical}
}

// fromCorpus cuts a text of the corpus down to size, and makes a few changes to it.
func (gen *Generator) fromCorpus(ctx context.Context, d *dice.Dice) Sample {
	if gen.opts.Corpus.pool == nil {
		budget.Abort(errors.New("the corpus is empty"))
	}
	const mostChanges, proposals, starts, freshSize = 6, 100, 20, 64
	g, pool, most := gen.grammar, gen.opts.Corpus.pool(), cmp.Or(gen.opts.MaxSize, math.MaxInt)
	fresh := func(rule string) (string, bool) { return gen.part(ctx, d, g.program.Rules[rule], freshSize) }
	for range starts {
		current, changes := dice.Pick(d, pool.Texts), 1+d.Below(mostChanges)
		var made *Sample
		for try := 0; try < proposals && changes > 0; try++ {
			g.meter(ctx).Poll()
			d.Revive()
			var proposal string
			if len(current.Text) > most {
				proposal = pool.Cut(d, current, most)
			} else if proposal = pool.Change(d, current, fresh); len(proposal) > most {
				continue
			}
			if proposal == current.Text || pool.Has(proposal) || proposal == "" {
				continue
			}
			t, valid := g.firstTerm(ctx, proposal)
			if !valid || gen.opts.Domain != nil && gen.opts.Domain.Check(t) != nil {
				continue
			}
			if len(proposal) <= most {
				made, changes = &Sample{proposal, t}, changes-1
			}
			if changes > 0 {
				current = g.withSpans(ctx, proposal)
			}
		}
		if made != nil {
			return *made
		}
	}
	budget.Abort(fmt.Errorf("found %w: no change to the corpus was valid and small enough", ErrNoText))
	return Sample{}
}

// part returns a small text of a rule, which may be nil. A limit only means that there is none.
func (gen *Generator) part(ctx context.Context, d *dice.Dice, rule *ir.Rule, size int) (text string, ok bool) {
	const effort = 200_000
	if rule == nil || rule.Shortest >= ir.Never {
		return "", false
	}
	_ = budget.Catch(func() {
		var made writer.Sample
		meter := budget.New(ctx, budget.Limits{Steps: effort})
		made, ok = gen.grammar.engine.Runner(rule).Generator().Generate(meter, d, term.Named(syntax.Anonymous), rule.Shortest+size, gen.manner())
		text = spelled(made.Input)
	})
	return text, ok
}
