package pcg

import (
	"context"
	"math"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/lexer"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/generate/dice"
	"github.com/trivium-go/trivium/internal/generate/mutate"
	"github.com/trivium-go/trivium/internal/generate/writer"
	"github.com/trivium-go/trivium/internal/ir"
)

// withNoise returns another text of the same term. The search has already varied each ~ in the texts that it made.
func (gen *Generator) withNoise(ctx context.Context, d *dice.Dice, s Sample, most int) Sample {
	g := gen.grammar
	if gen.opts.MaxSize == 0 && len(s.Text) > most/2 {
		most = math.MaxInt32
	}
	if gen.opts.Domain != nil && gen.opts.Corpus == nil && d.OneIn(2) {
		s.Text = gen.respelled(ctx, d, s, most)
	}
	if !g.start.Lexical || g.start.Tokens {
		return s
	}
	const pieceSize = 24
	first, _ := g.firstTerm(ctx, s.Text)
	piece := func(x *ir.Lexicon) string {
		if x.Lexer != nil {
			return hiddenToken(x.Lexer, d, pieceSize)
		}
		text, _ := gen.part(ctx, d, x.Piece, pieceSize)
		return text
	}
	s.Text = mutate.Fill(d, s.Text, g.runner().Gaps(g.meter(ctx), &source.File{Text: s.Text}), piece, func(proposal string) bool {
		t, valid := g.firstTerm(ctx, proposal)
		return valid && len(proposal) <= most && t.Equal(first)
	})
	return s
}

func hiddenToken(l *lexer.Lexer, d *dice.Dice, size int) string {
	routes := l.Routes(lexer.Seam{}, nil)
	if len(routes) == 0 {
		return ""
	}
	return dice.Pick(d, routes).Draw(d.Below(size), d.Below)
}

// respelled searches for a text of a term that was printed. If that is too much work, the printed one will do.
func (gen *Generator) respelled(ctx context.Context, d *dice.Dice, s Sample, most int) string {
	const leastEffort, effortPerByte, growth = 100_000, 2_000, 8
	_ = budget.Catch(func() {
		meter := budget.New(ctx, budget.Limits{Steps: leastEffort + effortPerByte*min(len(s.Text), 1<<16)})
		if made, ok := gen.grammar.runner().Generator().Generate(meter, d, term.Term(s.Term), min(most, growth*(len(s.Text)+growth)), writer.Noisy); ok {
			s.Text = spelled(made.Input)
		}
	})
	return s.Text
}
