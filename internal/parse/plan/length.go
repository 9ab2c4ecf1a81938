package plan

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/relational/builtin"
)

// A length field becomes a count of rounds. In
//
//	field[$cs] <=> size[$n] { length[$cs $n] } ($cs...:.)*;
//
// the repeat takes $n rounds, where it would otherwise read to the end of the text and try each shorter list.

func collects(it *ir.Item, list Term) bool {
	return (it.Op == ir.Call || it.Op == ir.Longest) && count(list, it.Args[:it.Rule.Collected]...) == 1
}

// isCollectedNext reports whether the next use of a variable is as the list of a repeat.
func (s *scope) isCollectedNext(list Term) bool {
	later := s.clause.Items[s.at+1:]
	next := slices.IndexFunc(later, func(it ir.Item) bool { return s.uses(list, []ir.Item{it}) > 0 })
	return list.Kind() == term.Slot && next >= 0 && collects(&later[next], list) && s.vars[list.Index()].length == 0
}

// count emits length[$list $n] for a list that is yet to be read.
func (s *scope) count(it *ir.Item) {
	slot := s.slot()
	s.emit(instr{op: opCount, a: slot, b: s.build(it.Goal.Args[1], 0), detail: &detail{item: it}})
	s.vars[it.Goal.Args[0].Index()].length = slot
}

// roundsOf returns the slot with the number of rounds that an item must take, or 0.
func (s *scope) roundsOf(it *ir.Item) (slot int32) {
	for _, list := range it.Args[:it.Rule.Collected] {
		if !s.unknownVar(list) {
			continue
		}
		// A length that comes later is still checked there. A longest match takes no notice of it.
		for i := s.at + 1; i < len(s.clause.Items) && it.Op == ir.Call && !s.Explain && s.vars[list.Index()].length == 0; i++ {
			if g := s.clause.Items[i].Goal; g != nil && g.Func == builtin.Length && term.Same(g.Args[0], list) && s.known(g.Args[1]) {
				s.count(&s.clause.Items[i])
			}
		}
		if own := s.vars[list.Index()].length; slot == 0 {
			slot = own
		} else if own != 0 {
			s.emit(instr{op: opEqual, a: slot, b: own, detail: &detail{}})
		}
	}
	return slot
}

// rounds runs the instructions that count.
func (m *Machine) rounds(in *instr) bool {
	switch left := m.get(in.a).Index(); {
	case in.op == opDone:
		return left == 0
	case in.op == opRound && left > 0:
		m.put(in.a, term.Count(left-1))
		return true
	case in.op == opRound:
		return false
	}
	n, ok := builtin.Small(m.get(in.b))
	m.put(in.a, term.Count(max(n, 0)))
	return ok || m.refuse(in)
}
