package logic

import "github.com/trivium-go/trivium/internal/base/term"

// Unify makes a and b equal. After it says false, s must be dropped. After it says
// true, delayed goals may be waiting to run: see Settle.
func (s *State) Unify(a, b Term) bool {
	for {
		var onA, onB *constraints
		a, onA = s.walk(a)
		b, onB = s.walk(b)
		switch {
		case term.Same(a, b):
			return true
		// The younger variable is bound, because it is the likelier to be in scope.
		case a.Kind() == term.Var && (b.Kind() != term.Var || a.Index() > b.Index()):
			return s.bind(a, onA, b)
		case b.Kind() == term.Var:
			return s.bind(b, onB, a)
		case a.Kind() != term.Pair || b.Kind() != term.Pair:
			return false
		case a.Ground() && b.Ground():
			return term.EqualOn(s.run.meter, a, b)
		}
		s.run.walked()
		s.run.meter.Enter(1)
		ok := s.Unify(a.Car(), b.Car())
		s.run.meter.Leave(1)
		if !ok {
			return false
		}
		a, b = a.Cdr(), b.Cdr()
	}
}

// UnifyAll unifies two slices of one length.
func (s *State) UnifyAll(a, b []Term) bool {
	for i := range a {
		if !s.Unify(a[i], b[i]) {
			return false
		}
	}
	return true
}

func (s *State) bind(v Term, on *constraints, value Term) bool {
	if value.Kind() == term.Pair && s.occurs(v, value, nil) {
		return false
	}
	s.store(v, value)
	return on == nil || s.recheck(on, value)
}

func (s *State) occurs(v, t Term, assumed []equation) bool {
	for !t.Ground() {
		if t = s.walkAssuming(t, assumed); t.Kind() != term.Pair {
			return term.Same(v, t)
		}
		s.run.meter.Step(1)
		s.run.meter.Enter(1)
		found := s.occurs(v, t.Car(), assumed)
		s.run.meter.Leave(1)
		if found {
			return true
		}
		t = t.Cdr()
	}
	return false
}

// equation is a binding that is only supposed.
type equation struct{ variable, value Term }

func (s *State) walkAssuming(t Term, assumed []equation) Term {
	t = s.Walk(t)
	s.run.meter.Charge(len(assumed) / term.PairsPerStep)
	for _, e := range assumed {
		if term.Same(t, e.variable) {
			t = e.value
		}
	}
	return t
}

// suppose appends the bindings that would unify a and b, and leaves s as it is.
func (s *State) suppose(a, b Term, assumed []equation) ([]equation, bool) {
	for {
		a, b = s.walkAssuming(a, assumed), s.walkAssuming(b, assumed)
		if b.Kind() == term.Var && (a.Kind() != term.Var || b.Index() < a.Index()) {
			a, b = b, a
		}
		switch {
		case term.Same(a, b):
			return assumed, true
		case a.Kind() == term.Var:
			return append(assumed, equation{a, b}), b.Kind() != term.Pair || !s.occurs(a, b, assumed)
		case a.Kind() != term.Pair || b.Kind() != term.Pair:
			return assumed, false
		case a.Ground() && b.Ground():
			return assumed, term.EqualOn(s.run.meter, a, b)
		}
		s.run.walked()
		var ok bool
		s.run.meter.Enter(1)
		assumed, ok = s.suppose(a.Car(), b.Car(), assumed)
		s.run.meter.Leave(1)
		if !ok {
			return assumed, false
		}
		a, b = a.Cdr(), b.Cdr()
	}
}

// Identical reports whether a and b are already equal, variable for variable.
func (s *State) Identical(a, b []Term) bool {
	for i := range a {
		if needed, ok := s.suppose(a[i], b[i], nil); !ok || len(needed) > 0 {
			return false
		}
	}
	return true
}
