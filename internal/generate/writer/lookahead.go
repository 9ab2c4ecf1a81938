package writer

import (
	"slices"

	"github.com/trivium-go/trivium/internal/ir"
)

// debt is a negative lookahead, or a possessive repeat of characters, that a varied search has passed, and will judge once some text has followed it.
// A long text has so many that hardly any would read back if they were left to chance.
type debt struct {
	item *ir.Item
	use  *use
	// start is the index of its piece, and height that of the choices before it. The item's own text, if any, runs from one size to another.
	start, height, from, to int
}

func (v *varied) owe(u *use, it *ir.Item) {
	// The layout keeps a literal apart from what follows it.
	if lexeme := u.rule.FormOf; len(it.Args) > 0 || v.tokens || lexeme != nil && lexeme.Kind == ir.Spelled {
		return
	}
	d := debt{item: it, use: u, start: len(v.Log), height: v.Height(), from: v.size()}
	v.log(piece{kind: choicePiece, item: it, use: u}, 0)
	v.Then(func() bool {
		d.to = v.size()
		v.debts = append(v.debts, d)
		return true
	})
}

// end closes a call, and drops its choices but for those that a debt may need. A broken debt sends the search to the last choice before it.
func (v *varied) end(f *frame, height int) bool {
	const enough = 8 // bytes, for a lookahead that stands among characters
	v.debts = slices.DeleteFunc(v.debts, func(d debt) bool {
		return d.start >= len(v.Log) || v.Log[d.start].use != d.use || v.Log[d.start].item != d.item // backtracking undid it
	})
	for len(v.debts) > 0 {
		d := v.debts[0]
		if f.rule.Lexeme == nil && (d.use.rule.Lexicon != nil || v.size() < d.to+enough) {
			height = max(height, v.debts[len(v.debts)-1].height)
			break
		}
		if v.debts = v.debts[1:]; !slices.Contains(v.writer.parser.Open(v.State.Meter(), v.written(d.start)).Ends(d.item, 0), d.to-d.from) {
			v.Cut(d.height)
			v.defaulted = true
			return false
		}
	}
	v.Cut(height)
	return true
}
