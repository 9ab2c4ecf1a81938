package plan

import "github.com/trivium-go/trivium/internal/base/term"

// Eager code may come back to a list at any length while the memo holds another, so it cannot grow one in place.
// It builds the list backwards, and turns it round at its end.

// grow adds to a list, or ends it.
func (s *scope) grow(op opcode, list arg, value int32) {
	if s.proc.eager {
		op = map[opcode]opcode{opAppend: opPush, opFinish: opReverse}[op]
	}
	s.emit(instr{op: op, a: list.slot, b: list.slot + 1, c: value})
}

// backwards starts a pair that stands for a list which is yet to be turned round. The rest of it is the tail, and then the elements.
var backwards = term.Count(1)

// reversed puts the work off for a long list in text that has been read before, since that may be tried at each of its lengths.
func (m *Machine) reversed(in *instr) (tail Term) {
	const long = 8
	elements := m.get(in.b)
	if in.c != 0 {
		tail = m.get(in.c)
	}
	if m.fp+int(in.b) >= m.protected { // no choice can come back to it
		for elements.Kind() == term.Pair {
			pair := elements
			elements = pair.Cdr()
			term.SetCdr(pair, tail)
			tail = pair
		}
		return tail
	} else if m.pos >= m.reread || !m.eager || m.prefix {
		return m.onto(tail, elements)
	}
	for count, rest := 0, elements; rest.Kind() == term.Pair; count, rest = count+1, rest.Cdr() {
		if count == long {
			m.putOff = true
			return m.arena.Cons(backwards, m.arena.Cons(tail, elements))
		}
	}
	return m.onto(tail, elements)
}

func (m *Machine) onto(list, elements Term) Term {
	for ; elements.Kind() == term.Pair; elements = elements.Cdr() {
		list = m.arena.Cons(elements.Car(), list)
		m.fuel--
	}
	return list
}

// turnRound finishes, in place, the lists of the answer that were put off.
func (m *Machine) turnRound() {
	todo, done := []Term{m.slots[1]}, map[term.ID]bool{}
	for _, e := range m.Events() {
		todo = append(todo, e.Term)
	}
	for hasEvents := len(todo) > 1; len(todo) > 0; {
		t := todo[len(todo)-1]
		if todo = todo[:len(todo)-1]; hasEvents && t.Kind() == term.Pair {
			if done[t.ID()] {
				continue
			}
			done[t.ID()] = true
		}
		for ; t.Kind() == term.Pair; t = t.Cdr() {
			if term.Same(t.Car(), backwards) {
				term.Overwrite(t, m.onto(t.Cdr().Car(), t.Cdr().Cdr()))
			}
			todo = append(todo, t.Car())
		}
	}
}
