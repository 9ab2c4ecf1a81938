package writer

import (
	"slices"

	"github.com/trivium-go/trivium/internal/ir"
)

// debt is a negative lookahead that a varied search has passed, and will judge once some text has followed it.
// A long text has so many that hardly any would read back if they were left to chance.
type debt struct {
	item *ir.Item
	use  *use
	// start is the index of its piece, size that of the text there, and height that of the choices before it.
	start, size, height int
}

func (v *varied) owe(u *use, it *ir.Item) {
	// The layout keeps a literal apart from what follows it.
	if lexeme := u.rule.FormOf; len(it.Args) > 0 || v.tokens || lexeme != nil && lexeme.Kind == ir.Spelled {
		return
	}
	v.debts = append(v.debts, debt{it, u, len(v.Log), v.size(), v.Height()})
	v.log(piece{kind: choicePiece, item: it, use: u}, 0)
}

// end closes a call, and drops its choices but for those that a debt may need. A broken debt sends the search to the last choice before it.
func (v *varied) end(f *frame, height int) bool {
	const enough = 8 // bytes, for a lookahead that stands among characters
	v.debts = slices.DeleteFunc(v.debts, func(d debt) bool {
		return d.start >= len(v.Log) || v.Log[d.start].use != d.use || v.Log[d.start].item != d.item // backtracking undid it
	})
	for len(v.debts) > 0 {
		d := v.debts[0]
		if f.rule.Lexeme == nil && (d.use.rule.Lexicon != nil || v.size() < d.size+enough) {
			height = max(height, v.debts[len(v.debts)-1].height)
			break
		}
		if v.debts = v.debts[1:]; len(v.writer.parser.Open(v.State.Meter(), v.written(d.start)).Ends(d.item, 0)) == 0 {
			v.Cut(d.height)
			return false
		}
	}
	v.Cut(height)
	return true
}
