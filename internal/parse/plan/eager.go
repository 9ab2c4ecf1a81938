package plan

import (
	"cmp"
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// Eager code looks for the first term alone, so it settles nothing. With
//
//	text <=> word*;     word <=> letter+;
//
// a hundred letters have 2^99 terms, and the first is found with no step back: each choice stays open, untried.
//
// When the text does fail further on, the machine goes back into them. Nothing examines the terms, so all that can follow a place
// in a call depends on the offset alone. In text that has been read before, a call therefore comes to no choice twice at one offset,
// gives no end twice, and has its ends remembered. That is the work of a chart, done only for what the first try got wrong.

// IsPlain reports whether the text alone decides which clauses of a rule match, so that it can be compiled for its First term.
// Left recursion is left to the chart, which shares the splits of an ambiguous sum where going back would build each.
func IsPlain(rule *ir.Rule) bool {
	return rule.Total && !rule.Guarded && !slices.ContainsFunc(ir.Reachable(rule), func(r *ir.Rule) bool {
		return r.Operators != nil || r.LeftCycle != nil && !r.Repeat && !r.Lexed()
	})
}

// once holds the slots by which a place in eager code is told from others. Both are 0 in any other code.
type once struct {
	// serial tells the call, and began is that of the context.
	serial, began int32
}

func (c *compiler) onceIn(ctx context) once {
	if !c.proc.eager {
		return once{}
	}
	return once{c.proc.serial, ctx.began}
}

// innermost returns the began of the context for the items of a clause.
func (s *scope) innermost() int32 {
	if !s.proc.eager {
		return 0
	}
	return cmp.Or(s.from, s.began)
}

// comesBack holds for the rule at the head of a loop.
func (c *compiler) comesBack(r *ir.Rule) bool {
	return r.Repeat && r.Clauses[len(r.Clauses)-1].Continues() || c.continues[r] && c.sources[r].LeftCycle != nil && len(r.Clauses) > 1 && len(r.Clauses[len(r.Clauses)-1].Items) == 0
}

// isNew reports false if the present call has been at this place and offset before.
// A round that has read nothing yet cannot end, so it does not stand for one that has.
func (m *Machine) isNew(o once) bool {
	return o.serial == 0 || m.pos >= m.reread || o.began != 0 && m.get(o.began).Index() == m.base+m.pos || m.mark(o.serial)
}

// stepsToKeep is what a visit, a call or an answer costs to remember, so that the step limit bounds memory too.
const stepsToKeep = 6

func (m *Machine) mark(serial int32) (isNew bool) {
	m.fuel--
	if isNew = m.tried.add(visit{m.get(serial).Index(), m.base + m.pos, m.pc}); isNew {
		m.fuel -= stepsToKeep
	}
	return isNew
}

// callEagerly is the slow way to make such a call, for text that has been read before.
func (m *Machine) callEagerly(in *instr) bool {
	k, offset, quiet := &m.memo, m.base+m.pos, m.failure != nil && m.quietDepth > 0
	for n := k.head(offset); n > 0 && offset <= k.furthest; n = k.calls[n-1].earlier {
		if c := &k.calls[n-1]; c.proc == in.proc && c.offset == offset && c.done && c.quiet == quiet {
			if m.fuel--; c.first < 0 || c.first != c.last && !m.isNew(in.once) {
				return false
			}
			m.replay(in, c.first)
			return true
		}
	}
	callee := max(m.fp+int(in.size), m.protected)
	if len(m.open) == 0 || len(in.ins) > 0 {
		m.openFrame(in, callee)
		return true
	} else if m.base+m.open[0].pos > k.furthest {
		k.reset()
	}
	call := k.add(memoCall{proc: in.proc, offset: offset, first: -1, last: -1, quiet: quiet, reported: m.reported})
	m.pushBelow(awaited, m.protected).index = call
	m.fuel -= stepsToKeep
	m.openFrame(in, callee)
	m.serial++
	m.put(in.proc.serial, term.Count(m.serial))
	m.put(in.proc.serial+1, term.Count(int(call)+1))
	m.pc++ // past its opAwake
	return true
}

// yield reports false for an end that the call has given before. The rule by which others enter a grammar never gives one twice.
func (m *Machine) yield(in *instr) bool {
	call := int32(m.get(in.b).Index()) - 1
	if call < 0 {
		return len(m.open) == 0 && m.tried.count == 0 || m.mark(in.a)
	}
	c, last := &m.memo.calls[call], len(m.open)-1
	isOver := m.open[last].kind == awaited && m.open[last].index == call
	if (!isOver || c.first >= 0) && !m.mark(in.a) {
		return false
	}
	m.addAnswer(c, in.outs, c.reported, m.ties)
	if m.fuel -= stepsToKeep; isOver {
		c.done = true
		m.cut(last)
	}
	return true
}

// conclude finishes a whole text that has been read eagerly, unless a message needs to hear from its choices.
func (m *Machine) conclude() {
	if !m.eager || m.failure != nil {
		return
	}
	if m.cut(0); m.putOff {
		m.turnRound()
	}
	if m.room != nil && m.rereader == nil {
		m.moveOut()
	}
}
