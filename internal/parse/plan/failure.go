package plan

import (
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/explain"
	"github.com/trivium-go/trivium/internal/relational/logic"
)

// opened is an item that the machine has entered while it explains a failure. The list is in the
// registers, so backtracking restores it. An item that has no opLeave stays, which is harmless once the machine is past its start.
type opened struct {
	item *ir.Item
	at   int
	up   *opened
	// left marks an opening bracket that has been read, and waits for its closer.
	left bool
	// env holds the variables of an action with an @error.
	env []Term
}

// begin emits what lets messages know that an item begins, and reports whether its end must be marked too.
func (s *scope) begin(it *ir.Item) (leaves bool) {
	if explains := s.Explain && explain.Notes(it) || s.Stream && it.Rule != nil && (it.Rule.Lexeme != nil || it.Rule.Label != ""); !explains {
		return false
	}
	d := &detail{item: it, vars: len(s.vars)}
	for i, v := range s.vars {
		if v.known && it.Message != nil {
			d.ins = append(d.ins, link{v.slot, int32(i)})
		}
	}
	s.emit(instr{op: opEnter, detail: d})
	return explain.Encloses(it)
}

func (m *Machine) enter(in *instr) {
	it := in.item
	if m.pos < m.careful && it.Cue.Opens == "" && !explain.Encloses(it) {
		return
	}
	if m.note(it, m.base+m.pos, false); it.Message != nil {
		m.within.env = ir.Slots(0, in.vars)
		for _, l := range in.ins {
			m.within.env[l.place] = m.get(l.slot)
		}
	}
}

func (m *Machine) leave(it *ir.Item) {
	o := m.within
	for o != nil && (o.item != it || o.left) {
		o = o.up
	}
	if o == nil { // a stream entered it before it failed
		return
	}
	outer, at := o.up, o.at
	if it.Cue.Closes != "" {
		if opener := o.opener(); opener != nil {
			outer = opener.up
		}
	}
	for len(m.open) == 0 && m.rereader == nil && m.within != outer { // no choice or snapshot can lead back into these
		done := m.within
		m.within, done.up, m.closed = done.up, m.closed, done
	}
	if m.within = outer; it.Cue.Opens != "" {
		m.note(it, at, true)
	}
}

func (m *Machine) note(it *ir.Item, at int, left bool) {
	o := m.closed
	if o == nil {
		o = new(opened)
	}
	m.closed = o.up
	*o, m.within = opened{item: it, at: at, up: m.within, left: left}, o
}

// opener goes by text, since clauses that start alike share one of their openers.
func (o *opened) opener() *opened {
	for above := o.up; above != nil; above = above.up {
		if above.item.Cue.Opens == o.item.Cue.Opener {
			return above
		}
	}
	return nil
}

// expect notes that an item failed, after so many bytes if it is a literal. It returns false.
func (m *Machine) expect(it *ir.Item, matched int) bool {
	if m.failure == nil || m.quietDepth > 0 || m.pos+matched < m.careful {
		return false
	}
	setting := explain.Failed(it, m.base+m.pos, matched)
	if m.within == nil || m.within.item != it {
		setting.Within(it, m.base+m.pos)
	}
	for o := m.within; o != nil && !setting.Sealed(); o = o.up {
		m.meter.Step(1)
		if !o.left && setting.Within(o.item, o.at) {
			if opener := o.opener(); opener != nil {
				setting.OpenedAt = opener.at
			}
		}
	}
	m.failure.Expect(setting)
	return false
}

// refuse notes that an action, an attribute or a lookahead failed. It returns false.
func (m *Machine) refuse(in *instr) bool {
	if in.item == nil || in.item.Op != ir.Not {
		m.refusedAt = max(m.refusedAt, m.pos)
	}
	switch {
	case m.failure == nil || m.quietDepth > 0 || in.item == nil || m.pos < m.careful:
	case in.item.Op == ir.Not:
		m.expect(in.item, 0)
	default:
		m.failure.Refuse(m.base+m.pos, in.item, func() explain.Scene { return m.scene(in.item) })
		if in.op == opEqual {
			m.disagree(m.get(in.a), m.get(in.b))
		}
	}
	return false
}

// disagree tells which of two texts that had to be equal was read last.
func (m *Machine) disagree(a, b Term) {
	atA, inA := a.OffsetIn(m.text)
	if atB, inB := b.OffsetIn(m.text); inA && inB && atA > atB {
		m.failure.Disagree(m.base+m.pos, explain.Disagreement{Found: a.Text(), Wanted: b.Text(), WantedAt: m.base + atB})
	} else if inA && inB {
		m.failure.Disagree(m.base+m.pos, explain.Disagreement{Found: b.Text(), Wanted: a.Text(), WantedAt: m.base + atA})
	}
}

func (m *Machine) scene(action *ir.Item) explain.Scene {
	state, known := logic.NewState(m.meter), []Term(nil)
	if m.within != nil && m.within.item == action {
		known = m.within.env
	}
	slots := len(known)
	for _, v := range action.Message.Sources {
		slots = max(slots, v.Index()+1)
	}
	env := state.NewVars(slots)
	for i, value := range known {
		if value.Kind() != term.Slot {
			env[i] = value
		}
	}
	return explain.Scene{Solver: m.parser.Solver, State: state, Env: env, Text: m.text, Base: m.base, Events: m.Events()}
}

func (m *Machine) expectEnd() bool {
	if m.failure != nil {
		m.failure.ExpectEnd(m.base + m.pos)
	}
	return false
}

// Failure explains a rejection. It runs again with a plan that was compiled to explain, and tries every
// alternative near the furthest failure. It reports false if the chart engine would explain it better.
func (m *Machine) Failure(explaining *Plan) (explain.Failure, bool) {
	careful := m.furthest
	m.Plan, m.slots, m.Emit = explaining, make([]Term, 4*explaining.root.size), nil
	for back := 1; ; back *= 8 {
		m.Restart(0)
		m.careful, m.failure = careful, new(explain.Failure)
		status := m.Next()
		// A failure may count at the start of its lexeme, where lookahead was still trusted.
		if status != Rejected || m.failure.Offset() >= careful {
			m.furthest = careful
			return *m.failure, status == Rejected
		}
		careful = max(m.failure.Offset(), careful-back)
	}
}

// Ahead runs again as Failure does, and tries every alternative at the end of the text. It reports false if the chart engine would know better.
func (m *Machine) Ahead(explaining *Plan) (explain.Failure, bool) {
	m.Plan, m.slots = explaining, make([]Term, 4*explaining.root.size)
	m.Restart(0)
	m.careful, m.failure = len(m.text), new(explain.Failure)
	status := m.exhaust()
	return *m.failure, status != GaveUp
}

// exhaust goes on past the first answers, so that the alternatives which they leave are heard from. It returns how the first run ended.
func (m *Machine) exhaust() Status {
	const mostAnswers = 16
	first := m.Next()
	for status, answers := first, 1; status == Accepted && answers < mostAnswers; answers++ {
		status = m.Next()
	}
	return first
}

// StreamFailure is Failure for a stream that has dropped text, and so can only run again from the instruction that failed.
func (m *Machine) StreamFailure() explain.Failure {
	m.Emit, m.careful, m.failure, m.resuming = nil, m.pos, new(explain.Failure), false
	m.failure.Expect(explain.Failed(&ir.Item{Op: ir.Not}, m.base+m.pos, 0))
	m.Next()
	return *m.failure
}

// Dropped reports whether a stream has let go of some of its text.
func (m *Machine) Dropped() bool { return m.base > 0 }
