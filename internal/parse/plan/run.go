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
		switch in.op {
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
					pc = move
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
				pos, pc = pos+1, pc+1
				continue
			}
		case opLiteral:
			if strings.HasPrefix(text[pos:], in.text) {
				pos, pc = pos+len(in.text), pc+1
				continue
			}
		case opWord:
			if end := pos + len(in.text); end < len(text) && text[pos:end] == in.text && in.dfa.Refuses(text[end]) {
				pos, pc = end, pc+1
				continue
			}
		case opClass:
			if pos < len(text) && text[pos] < utf8.RuneSelf && in.set[text[pos]] {
				pos, pc = pos+1, pc+1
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
		case opNot:
			if in.set != nil && pos < len(text) && !in.set[text[pos]] {
				pc = in.target
				continue
			}
		case opEnter, opLeave:
			if m.failure == nil {
				pc++
				continue
			}
		case opSettle:
			if m.firmHeight <= m.slots[fp+int(in.a)].Index() {
				pc++
				continue
			}
		case opVisit:
			if pos >= m.reread {
				pc++
				continue
			}
		case opGreedy, opSated:
			pc++
			continue
		case opJump:
			pc = in.target
			continue
		case opMark:
			m.set(fp+int(in.a), mark(m.base+pos, in.kind))
			pc++
			continue
		case opCapture:
			m.set(fp+int(in.a), term.Atom(in.kind, text[m.slots[fp+int(in.b)].Index()-m.base:pos]))
			pc++
			continue
		case opConst:
			m.set(fp+int(in.a), in.value)
			pc++
			continue
		case opMove:
			m.set(fp+int(in.a), m.slots[fp+int(in.b)])
			pc++
			continue
		case opList:
			m.set(fp+int(in.a), m.list(in.parts, m.slots[fp:]))
			pc++
			continue
		case opAppend:
			pair := m.arena.Cons(m.slots[fp+int(in.c)], unfinished)
			if last := m.slots[fp+int(in.b)]; last.Kind() == term.Nil {
				m.set(fp+int(in.a), pair)
			} else {
				m.link(last, pair)
			}
			m.set(fp+int(in.b), pair)
			pc++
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
			pc++
			continue
		case opCall:
			if pos < m.watchful {
				break
			}
			callee := max(fp+int(in.size), m.protected)
			if callee+int(in.proc.size) > len(m.slots) || m.depth+in.nests > m.meter.Nesting || m.reader != nil {
				m.makeRoom(in, callee)
			}
			m.slots[callee] = term.Return(fp, pc)
			for _, l := range in.ins {
				m.slots[callee+int(l.place)] = m.slots[fp+int(l.slot)]
			}
			m.depth += in.nests
			pc, fp = in.proc.entry, callee
			continue
		case opReturn:
			if m.firmTop > fp {
				break
			}
			callee := fp
			fp, pc = m.slots[fp].Returns()
			call := code[pc].detail
			for _, l := range call.outs {
				m.set(fp+int(l.slot), m.slots[callee+int(l.place)])
			}
			m.depth -= call.nests
			pc++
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

// extended returns a string followed by a part of the text. It copies nothing while the string is itself the part before that.
func (m *Machine) extended(head Term, start, end int) Term {
	length := len(head.Text())
	if at, inText := head.OffsetIn(m.text); length == 0 || inText && at+length == start {
		return term.Str(m.text[start-length : end])
	}
	return m.arena.Concat(head, m.text[start:end])
}
