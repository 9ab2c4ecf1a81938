package plan

import (
	"strings"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/term"
)

func (m *Machine) get(slot int32) Term { return m.slots[m.fp+int(slot)] }

func (m *Machine) put(slot int32, value Term) { m.set(m.fp+int(slot), value) }

// step runs one instruction. If it reads more input it leaves the instruction to run again.
func (m *Machine) step(in *instr) (status Status, ended bool) {
	if m.hungry(in) && m.refill() {
		return 0, false
	}
	next, ok := m.pc+1, true
	switch in.op {
	case opAccept:
		if m.prefix || m.pos == len(m.text) {
			m.conclude()
			return Accepted, true
		}
		ok = m.expectEnd()
	case opBail:
		return GaveUp, true
	case opFail:
		ok = false
	case opChoose:
		return Rejected, !m.choose(in)
	case opPick:
		return Rejected, !m.pick(in)
	case opToken, opEnd: // the machine's own loop has found that it fails
		ok = m.expect(in.item, 0)
	case opBegin:
		m.beginTokens(in.item.Lexicon.Lexer)
	case opOnce:
		ok = m.isNew(in.once)
	case opYield:
		ok = m.yield(in)
	case opCall:
		return Rejected, !m.call(in)
	case opReturn, opSettle:
		return Rejected, !m.settle(in)
	case opByte, opLiteral, opWord:
		same := 0
		for rest := m.text[m.pos:]; same < min(len(rest), len(in.text)) && rest[same] == in.text[same]; {
			same++
		}
		if same == len(in.text) {
			return m.scan(in)
		}
		for !utf8.RuneStart(in.text[same]) {
			same--
		}
		ok = m.expect(in.item, same)
	case opClass, opTake:
		ok = m.character(in)
	case opScan, opSpace, opUnless, opIf:
		return m.scan(in)
	case opMark:
		m.put(in.a, mark(m.base+m.pos, in.kind))
	case opCount, opRound, opDone:
		ok = m.rounds(in)
	case opTick:
		m.tick(in)
	case opFruit:
		m.bearFruit()
	case opVisit:
		ok = m.isFirstVisit(in)
	case opProgress:
		ok = m.get(in.a).Index() != m.base+m.pos
	case opReport:
		m.report(in)
	case opLocate:
		m.locate(in)
	case opSolve:
		if m.rereader != nil {
			return m.rereader.solve(in)
		}
		return m.solve(in)
	case opOffer:
		return m.offer(in)
	case opApply:
		return m.apply(in)
	case opSplit, opEqual, opRetag:
		ok = m.test(in) || m.refuse(in)
	default:
		ok = m.guard(in)
	}
	if ok {
		m.pc = next
	}
	return Rejected, !ok
}

// hungry reports whether the instruction cannot be judged without more input.
func (m *Machine) hungry(in *instr) bool {
	if m.reader == nil && !m.hidden {
		return false
	}
	if in.op == opLiteral || in.op == opWord {
		return strings.HasPrefix(in.text, m.text[m.pos:])
	}
	return in.op == opBegin || m.pos == len(m.text) && (in.op <= opTake || in.op == opAccept)
}

func (m *Machine) character(in *instr) bool {
	c, width := utf8.DecodeRuneInString(m.text[m.pos:])
	if width == 0 || !in.set[m.text[m.pos]] || c >= utf8.RuneSelf && !in.exact && !in.item.Class.Has(c) {
		return m.expect(in.item, 0)
	}
	if in.op == opTake {
		m.put(in.a, m.extended(m.get(in.a), m.pos, m.pos+width))
	}
	m.pos += width
	return true
}

func (m *Machine) test(in *instr) bool {
	switch in.op {
	case opEqual:
		return term.EqualOn(m.meter, m.get(in.a), m.get(in.b))
	case opSplit:
		pair := m.get(in.a)
		if pair.Kind() == term.Pair {
			m.put(in.b, pair.Car())
			m.put(in.c, pair.Cdr())
		}
		return pair.Kind() == term.Pair
	}
	spelling := m.get(in.b)
	if spelling.Kind() != term.String || in.kind == term.Number && !term.IsNumber(spelling.Text()) {
		return false
	}
	m.put(in.a, term.Atom(in.kind, spelling.Text()))
	return true
}

func (m *Machine) apply(in *instr) (status Status, ended bool) {
	m.scratch = append(m.scratch[:0], make([]Term, in.vars)...)
	ok := true
	for _, l := range in.ins {
		m.scratch[l.place] = m.get(l.slot)
		ok = ok && in.item.Goal.Func.Accepts[l.place].Has(m.get(l.slot).Kind())
	}
	if ok && in.mode.Stalls(m.scratch) {
		return GaveUp, true
	}
	if ok {
		ok, _ = in.mode.Solve(m.meter, m.scratch, 0)
	}
	if !ok {
		return Rejected, !m.refuse(in)
	}
	for _, l := range in.outs {
		m.put(l.slot, m.scratch[l.place])
	}
	m.pc++
	return 0, false
}
