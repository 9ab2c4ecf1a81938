package analyse

import (
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// results tells the arguments that a rule computes from those that its caller may give.
//
// One that is always ground afterwards is a result. So is one that a head gives a shape, and that only
// an optional part can leave unbound, as in r[(opt $x)] <=> ($x:"d")?. A bare variable that may
// stay unbound is the caller's to give, as $indent is in block[$indent $xs] <=> ($indent:" "* line[$xs...])*.
type results struct {
	strict, lenient *Modes
	shaped          map[*ir.Rule]ir.Mask
}

func newResults(strict *Modes) *results {
	r := &results{strict, NewModes(), map[*ir.Rule]ir.Mask{}}
	r.lenient.lenient = r
	return r
}

func (s *results) of(r *ir.Rule) ir.Mask { return s.strict.Grounds(r, 0) | s.lenient.Grounds(r, 0) }

// findShaped finds the arguments for which some clause has a pattern, or passes on the pattern of a rule that it always calls.
func (s *results) findShaped(r *ir.Rule) bool {
	before := s.shaped[r]
	for _, c := range r.Clauses {
		s.shaped[r] |= ir.Where(c.Head, func(arg term.Term) bool { return arg.Kind() != term.Slot || s.isPassedShaped(c, arg) })
	}
	return s.shaped[r] != before
}

func (s *results) isPassedShaped(c *ir.Clause, variable term.Term) bool {
	for i := range c.Items {
		it := &c.Items[i]
		for j, arg := range it.Args {
			if term.Same(arg, variable) && it.Op != ir.Not && s.shaped[it.Rule].Has(j) && (!it.Rule.Repeat || j < it.Rule.Collected) {
				return true
			}
		}
	}
	return false
}
