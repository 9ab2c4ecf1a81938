package printer

import (
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/relational/moded"
)

// rare takes a step that is not worth a place in the main loop, and reports whether it holds.
func (m *machine) rare(s *step, frame []Term) bool {
	if m.probing && (s.op == opSolve || s.op == opApply || s.op == opSearch || s.op >= opExternal) {
		m.asked = true
		return false
	}
	switch s.op {
	case opPiece:
		m.doc.Add(&s.piece)
	case opConst:
		frame[s.a] = s.value
	case opCons:
		frame[s.a] = term.Cons(m.real(frame[s.b]), m.real(frame[s.c]))
	case opMove:
		frame[s.a] = frame[s.b]
	case opOffset:
		frame[s.a] = term.Count(len(m.doc.Text) + len(m.parts)) // one of them stays empty
	case opPart:
		m.parts = append(m.parts, s.part)
	case opOwe:
		m.parts = append(m.parts, s.debt.Part(len(m.parts)-frame[s.a].Index(), func(variable int) (Term, bool) {
			return frame[max(s.args[variable], 0)], s.args[variable] != unbound
		}))
	case opEqual:
		return term.EqualOn(m.meter, m.real(frame[s.a]), m.real(frame[s.b]))
	case opGuard:
		return m.surely(s.keepsTo(m.doc.Text[frame[s.a].Index():]))
	case opProgress:
		return m.surely(frame[s.a].Index() < len(m.doc.Text))
	case opCapture:
		frame[s.a], m.doubtful = term.Str(string(m.doc.Text[frame[s.b].Index():])), true
	case opSolve:
		return m.solve(s, frame)
	case opApply:
		return m.apply(s, frame, 0)
	case opEither:
		m.choose(s, 0)
	case opSearch:
		return m.search(s.clause, frame)
	case opExternal:
		text, ok := s.item.Procedure.Write(m.real(frame[s.a]))
		m.write(text)
		return ok
	case opLeaf:
		l := s.item.Lexicon.Lexer
		word, ok := l.WordOf(frame[s.a])
		return ok && l.IsOf(word, s.item.Class)
	case opLeaves:
		text, ok := m.host.Leaves(m.meter, s.item.Rule, m.real(frame[s.a]), m.doc.Style)
		m.write(text)
		return ok
	}
	return true
}

func (m *machine) solve(s *step, frame []Term) bool {
	if top := &m.calls[len(m.calls)-1]; m.isReadBack && m.prints() && len(m.choices) == 0 && top.tried.next == nil {
		return true // nothing else would be tried, and the reader makes the same test
	}
	m.values = m.values[:0]
	for variable, slot := range s.args {
		if slot == unbound {
			m.values = append(m.values, term.SlotAt(variable))
		} else {
			m.values = append(m.values, m.real(frame[slot]))
		}
	}
	if s.goal != nil {
		if verdict := s.goal.Run(&m.scratch, m.meter, m.values); verdict != moded.Unknown {
			return verdict == moded.Holds
		}
	}
	return m.host.Holds(m.meter, s.item.Goal, m.values)
}

// surely notes a failure that another text for some part might have avoided.
func (m *machine) surely(holds bool) bool {
	m.doubtful = m.doubtful || !holds
	return holds
}

// apply takes the next solution of a Go relation, from a candidate on.
func (m *machine) apply(s *step, frame []Term, candidate int) bool {
	args := make([]Term, len(s.args))
	for i, slot := range s.args {
		if s.mode.In.Has(i) {
			if args[i] = m.real(frame[slot]); !s.item.Goal.Func.Accepts[i].Has(args[i].Kind()) {
				return false
			}
		}
	}
	if !m.surely(!s.mode.Stalls(args)) {
		return false
	}
	for ok, more := false, true; !ok; candidate++ {
		if !more {
			return false
		}
		m.meter.Step(1)
		if ok, more = s.mode.Solve(m.meter, args, candidate); ok && more {
			m.choose(s, candidate+1)
		}
	}
	for i, slot := range s.args {
		if !s.mode.In.Has(i) {
			frame[slot] = args[i]
		}
	}
	return true
}

// search prints a clause of the open call, or with nil any of them, by the general search.
func (m *machine) search(c *ir.Clause, frame []Term) bool {
	top := &m.calls[len(m.calls)-1]
	args := make([]Term, top.tried.rule.Arity)
	for i := range args {
		args[i] = m.real(frame[i])
	}
	n := m.searchFor(top.tried.rule.Rule, c, args, int(top.growth))
	switch {
	case n == nil:
	case m.mode == drafting:
		m.parts = append(m.parts, n.Parts...)
	default:
		n.Put(m.meter, m.doc)
	}
	return n != nil
}
