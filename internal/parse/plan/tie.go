package plan

import (
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// Two answers of a call tie if they end at one offset with different terms, as (a) - b does for a cast and a difference.
// If nothing will examine those terms, the rest of the text reads the same after each. So the machine can go on with
// one, and a text with twenty such places is read once and not a million times.

// Ties says which of two answers that tie the machine goes on with.
type Ties uint8

// The ways to treat a tie.
const (
	// TakeBoth gives the whole parse to a general engine if they are longest matches.
	TakeBoth Ties = iota
	// TakeFirst does so only for a possessive repeat or a search, where the first term is the one that that engine finds first.
	TakeFirst
	// TakeEarlier and TakeLater go by the machine's own order.
	TakeEarlier
	TakeLater
)

// Tied reports whether the answer that Next found may have twins that it will not give.
func (m *Machine) Tied() bool { return m.ties > 0 }

// absorbs reports whether a held answer can stand for the present one, which ends where it does. It may become the present one.
func (m *Machine) absorbs(held **held, in *instr) bool {
	h := *held
	if m.repeats(h, in.outs) {
		h.ties = max(h.ties, m.ties)
		return true
	}
	if m.Ties == TakeBoth || !in.unexamined || m.Ties == TakeFirst && in.op == opOffer && !in.item.Rule.Greedy {
		return false
	}
	for i, l := range in.outs { // what the plan adds to a rule's results, it does examine
		if v := m.get(l.slot); v.Kind() == term.Counter && v.Index() != h.values[i].Index() {
			return false
		}
	}
	if m.Ties == TakeLater {
		m.release(h)
		*held = m.hold(in.outs)
	}
	(*held).ties++
	return true
}

// unexaminedRules returns the rules whose terms are only ever built into others, with no action or pattern to look at them.
func unexaminedRules(start *ir.Rule) map[*ir.Rule]bool {
	var examined []*ir.Rule
	unexamined := map[*ir.Rule]bool{}
	for _, r := range ir.Reachable(start) {
		unexamined[r] = true
		r.EachItem(func(c *ir.Clause, it *ir.Item) {
			if len(it.Args) > 0 && c.Idle(it.Args, ir.Full(r.Arity)) != ir.Full(len(it.Args)) {
				it.EachRule(func(callee *ir.Rule) { examined = append(examined, callee) })
			}
		})
	}
	for _, r := range ir.Reachable(examined...) {
		delete(unexamined, r)
	}
	return unexamined
}

// isUnexamined looks up the rule that r was derived from.
func (c *compiler) isUnexamined(r *ir.Rule) bool {
	for c.sources[r] != nil {
		r = c.sources[r]
	}
	return c.unexamined[r]
}
