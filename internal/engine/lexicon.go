package engine

import (
	"strings"
	"sync"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/lexer"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/plan"
	"github.com/trivium-go/trivium/internal/print/layout"
)

// equip gives the lexemes of analysed rules the tests that printing and messages need.
func (e *Engine) equip(meter *budget.Meter, rules []*ir.Rule) {
	for _, r := range rules {
		if x := r.Lexicon; r.Lexed() {
			if checkLexed(r); r == x.Gap {
				x.ReadsBlank, x.ReadsNewline = x.Lexer.Hides(meter, lexer.Cursor{}, " "), x.Lexer.Hides(meter, lexer.Cursor{}, "\n")
			}
		} else if x != nil && r == x.Gap {
			reads := func(text string) bool { return e.gapEnd(meter, x, text) == len(text) }
			x.ReadsBlank, x.ReadsNewline = reads(" "), reads("\n")
			e.equipLexeme(x.Piece.Lexeme)
		}
	}
	for _, r := range rules {
		r.EachItem(func(_ *ir.Clause, it *ir.Item) {
			switch {
			case it.Op == ir.Skip && !it.IsGap():
				e.checkSkip(meter, it)
			case it.Op != ir.Layout:
			case it.Mark == ir.OpenLexeme:
				e.equipLexeme(it.Lexeme)
			case it.Mark == ir.Blank:
				checkBlank(it)
			}
		})
	}
}

// checkBlank refuses a blank that would not read back. A break that would not is never taken.
func checkBlank(it *ir.Item) {
	if it.Break != ir.Hard && it.Break != ir.NoBreak && !it.Lexicon.ReadsNewline {
		it.Text, it.Break = it.Flat(), ir.NoBreak
	}
	if it.Bare = !it.Lexicon.ReadsBlank; it.Bare && strings.HasPrefix(it.Flat(), " ") {
		it.Pos.Refuse(`this prints a blank, which skip does not read; add " " to skip, or write lexeme<" "> for a blank that must be there`)
	}
}

func (e *Engine) gapEnd(meter *budget.Meter, x *ir.Lexicon, text string) int {
	ends := e.parser.Open(meter, term.Str(text)).Ends(&ir.Item{Op: ir.Skip, Rule: x.Gap, Closed: true}, 0)
	return ends[len(ends)-1]
}

func (e *Engine) equipLexeme(lexeme *ir.Lexeme) {
	if lexeme.Extent != nil {
		return
	}
	lexeme.Extent = func(meter *budget.Meter, text string) int { return e.Runner(lexeme.Form).Extent(meter, text) }
	lexeme.Edge = sync.OnceValue(func() *ir.Edge { return layout.NewEdge(lexeme) })
}

// Extent returns the length of the rule's longest match at the front of a text, or -1.
func (r *Runner) Extent(meter *budget.Meter, text string) int {
	return r.ends(meter, text)(0)
}

// ends returns a function that gives the end of the rule's longest match at an offset of a text, or -1.
func (r *Runner) ends(meter *budget.Meter, text string) func(offset int) int {
	var m *plan.Machine
	if compiled := r.prefix(); compiled != nil {
		m = compiled.Start(meter, r.parser, text, 0)
		m.Ties = plan.TakeEarlier
	}
	return func(offset int) int {
		if m != nil {
			switch m.Restart(offset); m.Next() {
			case plan.Accepted:
				return m.End()
			case plan.Rejected:
				return -1
			}
		}
		if found, ok := r.parser.Open(meter, term.Str(text)).Longest(r.Entry, offset); ok {
			return found.End
		}
		return -1
	}
}
