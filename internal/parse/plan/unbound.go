package plan

import (
	"strconv"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
)

// unbound stands for a variable that nothing binds, in a plan that has leave to write one.
var unbound = term.Named("_")

// completes reports whether a result can be built, and gives its unknown variables their value if the plan may.
func (s *scope) completes(pattern Term) bool {
	pattern.EachVar(func(v Term) {
		if s.Unbound && !s.known(v) {
			slot := s.slot()
			s.constant(unbound, slot)
			s.match(v, slot, nil)
			s.Loose = true
		}
	})
	return s.known(pattern)
}

// Numbered returns a term of the plan as an answer, with _.0, _.1 and so on for its stand-ins. No two may be one variable.
func (p *Plan) Numbered(meter *budget.Meter, t Term) Term {
	if !p.Loose {
		return t
	}
	// The pairs of a plan all claim to be ground, so each is made again.
	var done []Term
	count, join := 0, term.Count(0)
	for todo := []Term{t}; len(todo) > 0; {
		t, todo = todo[len(todo)-1], todo[:len(todo)-1]
		switch last := len(done) - 1; t.Kind() {
		case term.Pair:
			meter.Step(1)
			todo = append(todo, join, t.Cdr(), t.Car())
		case term.Counter:
			done = append(done[:last-1], term.Cons(done[last-1], done[last]))
		case term.Name:
			done, count = append(done, term.Named("_."+strconv.Itoa(count))), count+1
		default:
			done = append(done, t)
		}
	}
	return done[0]
}
