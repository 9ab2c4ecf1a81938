package printer

import (
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/relational/builtin"
	"github.com/trivium-go/trivium/internal/relational/moded"
)

// actions schedules each action for which enough is known.
func (s *scheduler) actions() {
	for again := true; again; {
		again = false
		for i := range s.Items {
			if it := &s.Items[i]; !s.done[i] && it.Op == ir.Action && s.action(it) {
				s.done[i], again = true, true
			}
		}
	}
}

func (s *scheduler) action(it *ir.Item) bool {
	g := it.Goal
	known := ir.Where(g.Args, func(arg Term) bool { return s.known(arg) })
	var mode *ir.Mode
	if g.Op == ir.Apply {
		mode = g.Func.ModeFor(known)
	}
	switch {
	case g.Func != nil && g.Func.OneWay && known == 0b01:
		s.refused = true
	case g.Op == ir.Unify && known != 0:
		source := int(known&1 ^ 1)
		s.match(g.Args[1-source], s.build(g.Args[source]))
	case g.Func == builtin.Chars && known == 0b01 && s.prints():
		s.convert(g, opExplode, term.String)
	case g.Func == builtin.Numeral && known.Has(0):
		s.convert(g, opRetag, term.Number)
	case g.Func == builtin.Name && known.Has(0):
		s.convert(g, opRetag, term.Symbol)
	case mode != nil && !mode.Open:
		s.apply(it, mode)
	case !s.test(it):
		return false
	}
	return true
}

func (s *scheduler) convert(g *ir.Goal, how op, kind term.Kind) {
	result := value{computed, s.slot()}
	s.add(step{op: how, a: s.build(g.Args[0]).slot, b: result.slot, kind: kind})
	s.match(g.Args[1], result)
}

func (s *scheduler) apply(it *ir.Item, mode *ir.Mode) {
	s.refused = s.refused || mode.Undecided != nil && s.mode == drafting
	args := make([]int, len(it.Goal.Args))
	for i, arg := range it.Goal.Args {
		if mode.In.Has(i) {
			args[i] = s.build(arg).slot
		} else {
			args[i] = s.slot()
		}
	}
	s.add(step{op: opApply, args: args, details: &details{item: it, mode: mode}})
	for i, arg := range it.Goal.Args {
		if !mode.In.Has(i) {
			s.match(arg, value{computed, args[i]})
		}
	}
}

// test schedules any other goal once all its variables are known, but for those that stand nowhere else.
// One that binds needs the general search.
func (s *scheduler) test(it *ir.Item) bool {
	inside := make([]int, len(s.vars))
	it.EachSlot(func(slot int) { inside[slot]++ })
	slots, known := s.slots(), make([]bool, len(s.vars))
	for i, count := range inside {
		if known[i] = count > 0 && slots[i] != unbound; known[i] {
			continue
		} else if count > 0 && (it.Goal.Op != ir.Negate || uses(s.Clause, i) > count) {
			return false
		}
		slots[i] = unbound
	}
	s.add(step{op: opSolve, args: slots, details: &details{item: it, goal: moded.Compile(it.Goal, known, make([]bool, len(known)))}})
	return true
}
