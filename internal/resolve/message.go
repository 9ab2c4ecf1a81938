package resolve

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/read/syntax"
)

// message returns the @error of an action, or nil.
func (l *lowering) message(action *syntax.Body) *ir.Message {
	if action.Message == nil {
		return nil
	}
	return &ir.Message{Parts: action.Message, Values: l.terms(action.Args)}
}

// traceMessages finds where to look for the text of each @error: in its own variables, then in those
// of its action, and then in those that earlier actions computed them from.
func traceMessages(c *ir.Clause) {
	for last := range c.Items {
		m := c.Items[last].Message
		if m == nil {
			continue
		}
		m.Sources = slices.Clone(m.Values)
		has := func(slot int) bool {
			return slices.ContainsFunc(m.Sources, func(v term.Term) bool { return v.Index() == slot })
		}
		for _, it := range slices.Backward(c.Items[:last+1]) {
			linked := it.Message == m
			if it.EachSlot(func(slot int) { linked = linked || has(slot) }); !linked || it.Op != ir.Action {
				continue
			}
			it.EachSlot(func(slot int) {
				if !has(slot) {
					m.Sources = append(m.Sources, term.SlotAt(slot))
				}
			})
		}
	}
}
