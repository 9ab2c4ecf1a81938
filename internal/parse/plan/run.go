package plan

import (
	"strings"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/analyse/regular"
	"github.com/trivium-go/trivium/internal/base/term"
)

// run goes on until an instruction fails. The common instructions are here, with the
// registers in locals; step has the rest, and all that meets the end of the window.
func (m *Machine) run() Status {
	code, text, pc, pos, fp := m.code, m.text, m.pc, m.pos, m.fp
	for {
		in := &code[pc]
		switch in.quick {
		case opChoose:
			if pos >= len(text) || pos >= m.careful || m.fuel <= 0 {
				break
			}
			move := in.choice.first[text[pos]].Load()
			if move == further {
				s := m.look(in.choice, pos, min(len(text), m.careful))
				if s == nil || len(s.left) == 0 {
					break
				}
				if move = s.left[0]; len(s.left) > 1 {
					m.pc, m.pos, m.fp, m.fuel = pc, pos, fp, m.fuel-1
					m.take(in, s, 0)
					pc = m.pc
					continue
				}
			}
			if move == notYetKnown {
				break
			}
			if in.c != 0 {
				m.set(fp+int(in.c), term.Count(len(m.open)))
			}
			if move != round {
				pc, m.fuel = move, m.fuel-1
				continue
			}
			d, start := in.choice, pos
			for pos++; pos < len(text) && d.first[text[pos]].Load() == round; {
				pos++
			}
			if sink := int(d.sink.Load()); sink != 0 {
				m.set(fp+sink, m.extended(m.slots[fp+sink], start, pos))
			}
			pc = d.again.Load()
			continue
		case opByte:
			if pos < len(text) && text[pos] == in.text[0] {
				pos, pc = pos+1, in.next
				continue
			}
		case opLiteral:
			if strings.HasPrefix(text[pos:], in.text) {
				pos, pc = pos+len(in.text), in.next
				continue
			}
		case opWord:
			if end := pos + len(in.text); end < len(text) && text[pos:end] == in.text && in.dfa.Refuses(text[end]) {
				pos, pc = end, in.next
				continue
			}
		case opClass:
			if pos < len(text) && text[pos] < utf8.RuneSelf && in.set[text[pos]] {
				pos, pc = pos+1, in.next
				continue
			}
		case opTake:
			if pos < len(text) && text[pos] < utf8.RuneSelf && in.set[text[pos]] {
				m.set(fp+int(in.a), m.extended(m.slots[fp+int(in.a)], pos, pos+1))
				pos, pc = pos+1, in.next
				continue
			}
		case opSpace:
			quick := in.shortcut
			for pos < len(text) && quick.Passes[text[pos]] {
				pos++
			}
			if pos < len(text) && quick.Stops[text[pos]] {
				pc = in.target
				continue
			}
			fallthrough
		case opScan:
			if end, stopped := in.dfa.Longest(text, pos); end >= 0 && stopped < len(text) && stopped < m.careful {
				m.fuel -= (stopped - end) >> 4
				pos, pc = end, in.target
				continue
			}
		case opUnless:
			if pos < len(text) && in.dfa.Refuses(text[pos]) {
				pc = in.target
				continue
			}
			if end, stopped := in.dfa.Some(text, pos); end == regular.NoMatch && stopped < len(text) {
				m.fuel -= (stopped - pos) >> 4
				pc = in.target
				continue
			}
		case opLexeme:
			x := &in.lexeme
			if end, stopped := x.dfa.Longest(text, pos); end >= 0 && stopped < len(text) && stopped < m.careful {
				m.fuel -= (stopped - end) >> 4
				m.set(fp+int(x.capture.a), term.Atom(x.capture.kind, text[pos:end]))
				pos, pc = end, x.capture.next
				continue
			}
		case opLongest:
			m.pc, m.pos, m.fp = pc, pos, fp
			m.set(fp+int(in.a), term.Count(len(m.open)))
			m.push(plain)
			pc = in.next
			continue
		case opOffer:
			if height := m.slots[fp+int(in.a)].Index(); height == len(m.open)-1 && m.open[height].held == nil {
				m.cut(height)
				pc = in.next
				continue
			}
		case opBlock:
			if height := m.slots[fp+int(in.a)].Index(); height > 0 {
				m.block(height)
			}
			pc = in.next
			continue
		case opNot:
			if in.set != nil && pos < len(text) && !in.set[text[pos]] {
				pc = in.target
				continue
			}
		case opEnter, opLeave:
			if m.failure != nil && in.op == opEnter {
				m.pos, m.fp = pos, fp
				m.enter(in)
			} else if m.failure != nil {
				m.leave(in.item)
			}
			pc = in.next
			continue
		case opSettle:
			if m.firmHeight <= m.slots[fp+int(in.a)].Index() {
				pc = in.next
				continue
			}
		case opSerial:
			m.serial++
			m.set(fp+int(in.a), term.Count(m.serial))
			pc = in.next
			continue
		case opVisit:
			if pos >= m.reread {
				pc = in.next
				continue
			}
		case opGreedy, opSated:
			pc = in.next
			continue
		case opJump:
			pc = in.target
			continue
		case opMark:
			m.set(fp+int(in.a), mark(m.base+pos, in.kind))
			pc = in.next
			continue
		case opCapture:
			m.set(fp+int(in.a), term.Atom(in.kind, text[m.slots[fp+int(in.b)].Index()-m.base:pos]))
			pc = in.next
			continue
		case opRetag:
			if spelling := m.slots[fp+int(in.b)]; spelling.Kind() == term.String && (in.kind != term.Number || term.IsNumber(spelling.Text())) {
				m.set(fp+int(in.a), term.Atom(in.kind, spelling.Text()))
				pc = in.next
				continue
			}
		case opConst:
			m.set(fp+int(in.a), in.value)
			pc = in.next
			continue
		case opMove:
			m.set(fp+int(in.a), m.slots[fp+int(in.b)])
			pc = in.next
			continue
		case opList:
			m.set(fp+int(in.a), m.list(in.parts, m.slots[fp:]))
			pc = in.next
			continue
		case opAppend:
			pair := m.arena.Cons(m.slots[fp+int(in.c)], unfinished)
			if last := m.slots[fp+int(in.b)]; last.Kind() == term.Nil {
				m.set(fp+int(in.a), pair)
			} else {
				m.link(last, pair)
			}
			m.set(fp+int(in.b), pair)
			pc = in.next
			continue
		case opFinish:
			var tail Term
			if in.c != 0 {
				tail = m.slots[fp+int(in.c)]
			}
			if last := m.slots[fp+int(in.b)]; last.Kind() == term.Nil {
				m.set(fp+int(in.a), tail)
			} else {
				m.link(last, tail)
			}
			pc = in.next
			continue
		case opCall:
			if pos < m.watchful {
				break
			}
			callee, depth := max(fp+int(in.size), m.protected), m.depth+int(in.callee.nests)
			if callee+int(in.callee.size) > len(m.slots) || depth > m.deepest {
				m.makeRoom(in, callee)
			}
			if m.slots[callee] = term.Return(fp, pc); !in.callee.plain {
				for _, l := range in.ins {
					m.slots[callee+int(l.place)] = m.slots[fp+int(l.slot)]
				}
			}
			pc, fp, m.depth = in.callee.entry, callee, depth
			continue
		case opReturn:
			if m.firmTop > fp {
				break
			}
			callee := fp
			fp, pc = m.slots[fp].Returns()
			call := &code[pc]
			if !call.callee.plain {
				for _, l := range call.outs {
					m.set(fp+int(l.slot), m.slots[callee+int(l.place)])
				}
			} else if l := call.callee.result; l.slot != 0 {
				m.set(fp+int(l.slot), m.slots[callee+int(l.place)])
			}
			pc, m.depth = call.next, m.depth-int(call.callee.nests)
			continue
		}
		m.pc, m.pos, m.fp = pc, pos, fp
		if status, ended := m.step(in); ended {
			return status
		}
		text, pc, pos, fp = m.text, m.pc, m.pos, m.fp
	}
}

func (m *Machine) list(parts []part, frame []Term) Term {
	list := parts[0].in(frame)
	for i := 1; i < len(parts); i++ {
		list = m.arena.Cons(parts[i].in(frame), list)
	}
	return list
}

func (p *part) in(frame []Term) Term {
	if p.slot != 0 {
		return frame[p.slot]
	}
	return p.value
}
