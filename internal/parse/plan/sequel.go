package plan

import (
	"maps"
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
)

// A choice's automaton takes a rule to return to any of its callers. With
//
//	stat <=> "if" e stat | "if" e stat "else" stat;
//
// an "else" can follow some stat, so it cannot tell whether the statement ends there. The machine knows the callers that it has.
// Its sequel is the innermost call that has anything left to read, and the choice is made again with that as the only way on.
// So a chain of else-ifs does not try to end at each link, which would return through all the links before.

// endsCall reports whether the code from pc returns without reading, choosing or ending a guard.
func (p *Plan) endsCall(pc int32) bool {
	for pc = p.landing(pc); ; pc = p.landing(pc + 1) {
		switch p.code[pc].op {
		case opReturn:
			return true
		case opMark, opCapture, opConst, opMove, opList, opSplit, opEqual, opRetag, opAppend, opFinish, opChar, opApply, opReport, opLocate, opEnter, opLeave, opTick:
		default:
			return false
		}
	}
}

// sequel returns that of the present frame. Each frame on the way keeps it beside its return address, so none is passed twice.
func (m *Machine) sequel() *instr {
	fp, found := m.fp, term.Deref[instr](m.slots[m.fp])
	for found == nil {
		up, pc := m.slots[fp].Returns()
		if found = &m.code[pc]; found.callee.last {
			fp, found = up, term.Deref[instr](m.slots[up])
		}
	}
	for passed := m.fp; passed != fp; passed, _ = m.slots[passed].Returns() {
		m.slots[passed] = term.Pointing(m.slots[passed], found)
	}
	return found
}

// sequelOf returns that of the frame that a call is about to make.
func (m *Machine) sequelOf(call *instr) *instr {
	if call.callee.last {
		return m.sequel()
	}
	return call
}

// narrow returns the alternatives of a choice that are left, given the sequel.
func (m *Machine) narrow(d *decision, s *lookState) *lookState {
	sequel := m.sequel()
	fewer := m.look(m.lookahead.before(d, sequel), m.pos, min(len(m.text), m.careful))
	if fewer == nil || len(fewer.left) == 0 || len(fewer.left) >= len(s.left) {
		return s
	}
	if m.narrowed == nil {
		m.narrowed = map[*instr]int{}
	}
	m.narrowed[sequel] = max(m.narrowed[sequel], m.base+m.pos+1)
	return fewer
}

// serves reports whether a remembered call has all the answers that another sequel could use.
func (m *Machine) serves(c *memoCall, sequel *instr) bool {
	return c.sequel == sequel || m.narrowed[c.sequel] <= c.offset
}

// before returns the automaton of a choice for one sequel.
func (l *lookahead) before(d *decision, sequel *instr) *decision {
	if known := d.bySequel.Load(); known != nil && (*known)[sequel] != nil {
		return (*known)[sequel]
	}
	l.algebra.Lock()
	defer l.algebra.Unlock()
	made := &decision{alternatives: d.alternatives, starts: slices.Clone(d.alternatives)}
	for i, pc := range d.alternatives {
		if l.endsCall(pc) {
			made.starts[i] = sequel.then.pc
		}
	}
	all := map[*instr]*decision{sequel: made}
	if known := d.bySequel.Load(); known != nil {
		maps.Copy(all, *known)
	}
	d.bySequel.Store(&all)
	return all[sequel]
}
