package plan

import (
	"strings"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/analyse/regular"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// run goes on until an instruction fails. The common instructions are here, with the
// registers in locals; step has the rest, and all that meets the end of the window.
func (m *Machine) run() Status {
	in, text, pos, fp := &m.code[m.pc], m.text, m.pos, m.fp
	for {
		switch in.quick {
		case opChoose:
			if pos >= len(text) || pos >= m.careful || m.fuel <= 0 {
				break
			}
			d := in.choice
			move := d.first[text[pos]].Load()
			if move == round {
				start := pos
				for pos++; pos < len(text) && d.first[text[pos]].Load() == round; {
					pos++
				}
				if sink := int(d.sink.Load()); sink != 0 {
					m.set(fp+sink, m.extended(m.slots[fp+sink], start, pos))
				}
				if again := d.again.Load(); again != in.pc {
					m.noteHeight(in, fp)
					in = &m.code[again]
					continue
				} else if pos >= len(text) || pos >= m.careful {
					break
				}
				move = d.first[text[pos]].Load()
			}
			if move == further {
				s := m.look(d, pos, min(len(text), m.careful))
				if s == nil || len(s.left) == 0 {
					break
				}
				if move = s.left[0]; len(s.left) > 1 {
					if m.pc, m.pos, m.fp = in.pc, pos, fp; !m.takeFirst(in, s) {
						return Rejected
					}
					in = &m.code[m.pc]
					continue
				}
			}
			if move <= notYetKnown {
				break
			}
			m.noteHeight(in, fp)
			if m.fuel--; move >= pastByte {
				in, pos = &m.code[move-pastByte], pos+1
				continue
			}
			in = &m.code[move]
			continue
		case opPick:
			if kind := m.tokens.At(pos).Kind; int(kind) < len(in.choice.first) && pos < m.careful && m.fuel > 0 {
				if move := in.choice.first[kind].Load(); move > notYetKnown {
					in, m.fuel = &m.code[move], m.fuel-1
					continue
				} else if s := m.lookAtTokens(in.choice, pos); len(s.left) == 1 {
					in, m.fuel = &m.code[s.left[0]], m.fuel-1
					continue
				}
			}
		case opToken:
			t := m.tokens.At(pos)
			if t.Kind != in.token && (in.token != severalKinds || !in.item.Class.Has(t.Kind)) {
				break
			} else if in.a != 0 {
				m.set(fp+int(in.a), m.tokens.Leaf(&m.arena, t.Kind, term.Str(text[pos:t.End])))
			}
			if pos, in = t.End, in.then; in.quick != opHidden {
				continue
			}
			fallthrough
		case opHidden:
			pos, in = m.tokens.At(pos).Start, in.then
			continue
		case opEnd:
			if pos == len(text) {
				in = in.then
				continue
			}
		case opTree:
			m.set(fp+int(in.a), m.tree(in.parts, m.slots[fp:]))
			in = in.then
			continue
		case opNode:
			var rest Term
			if in.c != 0 {
				if rest = nothings[1]; m.slots[fp+int(in.c)].Kind() != term.Nil {
					rest = m.arena.Cons(m.slots[fp+int(in.c)], Term{})
				}
			}
			m.set(fp+int(in.a), m.arena.Cons(in.value, m.arena.Cons(m.slots[fp+int(in.b)], rest)))
			if in = in.then; in.quick != opYield {
				continue
			}
			fallthrough
		case opYield:
			if m.slots[fp+int(in.b)].Index() != 0 || in.c != 0 {
				break
			}
			fallthrough
		case opOnce:
			if pos >= m.reread {
				in = in.then
				continue
			}
		case opPush:
			m.set(fp+int(in.b), m.arena.Cons(m.slots[fp+int(in.c)], m.slots[fp+int(in.b)]))
			in = in.then
			continue
		case opReverse:
			list := m.slots[fp+int(in.b)]
			if in.c != 0 || list.Kind() != term.Nil && list.Cdr().Kind() != term.Nil {
				m.pos, m.fp = pos, fp
				list = m.reversed(in)
			}
			m.set(fp+int(in.a), list)
			in = in.then
			continue
		case opByte:
			if pos < len(text) && text[pos] == in.byte {
				pos, in = pos+1, in.then
				continue
			}
		case opLiteral:
			if strings.HasPrefix(text[pos:], in.text) {
				pos, in = pos+len(in.text), in.then
				continue
			}
		case opWord:
			if end := pos + len(in.text); end < len(text) && text[pos:end] == in.text && in.dfa.Refuses(text[end]) {
				pos, in = end, in.then
				continue
			}
		case opClass:
			if pos < len(text) && text[pos] < utf8.RuneSelf && in.set[text[pos]] {
				pos, in = pos+1, in.then
				continue
			}
		case opTake:
			if pos < len(text) && text[pos] < utf8.RuneSelf && in.set[text[pos]] {
				m.set(fp+int(in.a), m.extended(m.slots[fp+int(in.a)], pos, pos+1))
				pos, in = pos+1, in.then
				continue
			}
		case opSpace:
			quick := in.shortcut
			for pos < len(text) && quick.Passes[text[pos]] {
				pos++
			}
			if pos < len(text) && quick.Stops[text[pos]] {
				in = in.jump
				continue
			}
			fallthrough
		case opScan:
			if end, stopped := in.dfa.Longest(text, pos); end >= 0 && stopped < len(text) && stopped < m.careful {
				m.fuel -= (stopped - end) >> 4
				pos, in = end, in.jump
				continue
			}
		case opUnless:
			if pos < len(text) && in.dfa.Refuses(text[pos]) {
				in = in.jump
				continue
			}
			if end, stopped := in.dfa.Some(text, pos); end == regular.NoMatch && stopped < len(text) {
				m.fuel -= (stopped - pos) >> 4
				in = in.jump
				continue
			}
		case opLexeme:
			x := &in.lexeme
			if end, stopped := x.dfa.Longest(text, pos); end >= 0 && stopped < len(text) && stopped < m.careful {
				m.fuel -= (stopped - end) >> 4
				m.set(fp+int(x.capture.a), term.Atom(x.capture.kind, text[pos:end]))
				pos, in = end, x.capture.then
				continue
			}
		case opLongest:
			m.pc, m.pos, m.fp = in.pc, pos, fp
			m.setIndex(fp+int(in.a), term.Count(len(m.open)))
			m.push(plain)
			in = in.then
			continue
		case opOffer:
			if height := m.slots[fp+int(in.a)].Index(); height == len(m.open)-1 && m.open[height].held == nil {
				m.cut(height)
				in = in.then
				continue
			}
		case opBlock:
			if height := m.slots[fp+int(in.a)].Index(); height > 0 {
				m.block(height)
			}
			in = in.then
			continue
		case opNot:
			if in.set != nil && pos < len(text) && !in.set[text[pos]] {
				in = in.jump
				continue
			}
		case opEnter, opLeave:
			if m.failure != nil && in.op == opEnter {
				m.pos, m.fp = pos, fp
				m.enter(in)
			} else if m.failure != nil {
				m.leave(in.item)
			}
			in = in.then
			continue
		case opSerial:
			m.serial++
			m.setIndex(fp+int(in.a), term.Count(m.serial))
			if in = in.then; in.quick != opVisit {
				continue
			}
			fallthrough
		case opVisit:
			if pos >= m.reread {
				in = in.then
				continue
			}
		case opGreedy, opSated:
			in = in.then
			continue
		case opJump:
			in = in.jump
			continue
		case opPart:
			if start := m.slots[fp+int(in.b)].Index(); m.log.locates && !in.item.Part.Comment {
				m.addLocated(start, pos, locatedTerm).Term = m.slots[fp+int(in.a)]
			} else if start>>m.Grain != pos>>m.Grain {
				m.addEntry(logEntry{event: ir.Event{Start: start, End: pos, Term: m.slots[fp+int(in.a)], Part: in.item.Part}})
			}
			in = in.then
			continue
		case opGap:
			end := pos
			for end < len(text) && in.shortcut.Passes[text[end]] {
				end++
			}
			if end < len(text) && in.shortcut.Stops[text[end]] {
				if end > pos && m.log.locates {
					m.addLocatedGap(pos, end)
				}
				pos, in = end, in.jump
				continue
			}
			fallthrough
		case opMark:
			m.setIndex(fp+int(in.a), mark(m.base+pos, in.kind))
			in = in.then
			continue
		case opCapture:
			m.set(fp+int(in.a), term.Atom(in.kind, text[m.slots[fp+int(in.b)].Index()-m.base:pos]))
			in = in.then
			continue
		case opRetag:
			if spelling := m.slots[fp+int(in.b)]; spelling.Kind() == term.String && (in.kind != term.Number || term.IsNumber(spelling.Text())) {
				m.set(fp+int(in.a), term.Atom(in.kind, spelling.Text()))
				in = in.then
				continue
			}
		case opNoRound:
			if kind := m.tokens.At(pos).Kind; int(kind) < len(in.choice.first) && pos < m.careful && in.choice.first[kind].Load() == in.jump.pc {
				m.set(fp+int(in.jump.a), Term{})
				in = in.jump.then
				continue
			}
			fallthrough
		case opConst:
			m.set(fp+int(in.a), in.value)
			in = in.then
			continue
		case opChar:
			m.fp = fp
			m.addChar(in)
			in = in.then
			continue
		case opList:
			m.set(fp+int(in.a), m.list(in.parts, m.slots[fp:]))
			in = in.then
			continue
		case opSettle:
			if m.firmHeight > m.slots[fp+int(in.a)].Index() {
				break
			} else if in = in.then; in.quick != opAppend {
				continue
			}
			fallthrough
		case opAppend:
			pair := m.arena.Cons(m.slots[fp+int(in.c)], unfinished)
			if last := m.slots[fp+int(in.b)]; last.Kind() == term.Nil {
				m.set(fp+int(in.a), pair)
			} else {
				m.link(last, pair)
			}
			m.set(fp+int(in.b), pair)
			in = in.then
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
			in = in.then
			continue
		case opCall:
			if pos < m.watchful {
				break
			}
			callee, depth := max(fp+int(in.size), m.protected), m.depth+int(in.callee.nests)
			if callee+int(in.callee.size) > len(m.slots) || depth > m.deepest {
				m.makeRoom(in, callee)
			}
			if m.slots[callee] = term.Return(fp, in.pc); !in.callee.plain {
				for _, l := range in.ins {
					m.slots[callee+int(l.place)] = m.slots[fp+int(l.slot)]
				}
			}
			if in, fp, m.depth = in.jump, callee, depth; in.quick != opAwake {
				continue
			}
			fallthrough
		case opAwake: // no choice has seen a new frame
			m.serial++
			m.slots[fp+int(in.a)].SetIndex(term.Count(m.serial))
			m.slots[fp+int(in.b)].SetIndex(term.Count(0))
			in = in.then
			continue
		case opMove:
			m.set(fp+int(in.a), m.slots[fp+int(in.b)])
			if in = in.then; in.quick != opReturn {
				continue
			}
			fallthrough
		case opReturn:
			if m.firmTop > fp {
				break
			}
			callee := fp
			caller, pc := m.slots[fp].Returns()
			call := &m.code[pc]
			fp = caller
			if !call.callee.plain {
				for _, l := range call.outs {
					m.set(fp+int(l.slot), m.slots[callee+int(l.place)])
				}
			} else if l := call.callee.result; l.slot != 0 {
				m.set(fp+int(l.slot), m.slots[callee+int(l.place)])
			}
			in, m.depth = call.then, m.depth-int(call.callee.nests)
			continue
		}
		m.pc, m.pos, m.fp = in.pc, pos, fp
		if status, ended := m.step(in); ended {
			return status
		}
		in, text, pos, fp = &m.code[m.pc], m.text, m.pos, m.fp
	}
}

// noteHeight begins a round, if the choice is that of a loop.
func (m *Machine) noteHeight(in *instr, fp int) {
	if in.c != 0 {
		m.setIndex(fp+int(in.c), term.Count(len(m.open)))
	}
}

func (m *Machine) list(parts []part, frame []Term) Term {
	list := parts[0].in(frame)
	for i := 1; i < len(parts); i++ {
		list = m.arena.Cons(parts[i].in(frame), list)
	}
	return list
}

// nothings holds the lists of so many empty lists.
var nothings = func() (lists [16]Term) {
	for n := 1; n < len(lists); n++ {
		lists[n] = term.Cons(Term{}, lists[n-1])
	}
	return lists
}()

// tree is list for one that ends in (). It shares an end that has only empty parts, which is a third of the pairs in a generic tree.
func (m *Machine) tree(parts []part, frame []Term) Term {
	i := 1
	for i < min(len(parts)-1, len(nothings)) && parts[i].in(frame).Kind() == term.Nil {
		i++
	}
	list := nothings[i-1]
	for ; i < len(parts); i++ {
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
