package logic

import "github.com/trivium-go/trivium/internal/base/term"

// constraints is what must hold of an unbound variable, as a persistent list. The
// head's kind is the kind required of the variable, or term.Nil for any. Constraints
// are looked at only when their variable is bound.
type constraints struct {
	next *constraints
	kind term.Kind
	form form
	a, b Term // differ: the two terms; absent: a; wait: a is the *Delay
}

type form uint8

const (
	typed form = iota
	differ
	absent
	wait
)

func (s *State) attach(v Term, c constraints) {
	s.run.meter.Charge(1)
	v, c.next = s.walk(v)
	if c.next != nil && c.form != typed {
		c.kind = c.next.kind
	}
	s.store(v, term.Ref(term.Opaque, &c, 0))
}

func (s *State) recheck(on *constraints, value Term) bool {
	if on.kind != term.Nil && !s.Require(on.kind, value) {
		return false
	}
	for c := on; c != nil; c = c.next {
		switch s.run.walked(); {
		case c.form == differ && !s.Disunify(c.a, c.b), c.form == absent && !s.Absent(c.a, value):
			return false
		case c.form == wait:
			s.woken = &waiter{term.Deref[Delay](c.a), s.woken}
		}
	}
	return true
}

// Require constrains t to be a symbol, a number or a string.
func (s *State) Require(kind term.Kind, t Term) bool {
	t, on := s.walk(t)
	switch {
	case t.Kind() != term.Var:
		return t.Kind() == kind
	case on != nil && on.kind != term.Nil:
		return on.kind == kind
	}
	s.attach(t, constraints{form: typed, kind: kind})
	return true
}

// Kinds returns the kinds that t may still turn out to have.
func (s *State) Kinds(t Term) term.Kinds {
	t, on := s.walk(t)
	switch {
	case t.Kind() != term.Var:
		return term.KindsOf(t.Kind())
	case on != nil && on.kind != term.Nil:
		return term.KindsOf(on.kind)
	}
	return term.AnyKind
}

// Disunify constrains a and b to differ.
func (s *State) Disunify(a, b Term) bool {
	var room [4]equation
	needed, unifiable := s.suppose(a, b, room[:0])
	if !unifiable || len(needed) == 0 {
		return !unifiable
	}
	// The terms cannot become equal until the first equation holds, so only it is watched.
	first := needed[0]
	if len(needed) == 1 {
		a, b = first.variable, first.value
	}
	s.attach(first.variable, constraints{form: differ, a: a, b: b})
	if first.value.Kind() == term.Var {
		s.attach(first.value, constraints{form: differ, a: a, b: b})
	}
	return true
}

// Absent constrains needle to occur nowhere in t.
func (s *State) Absent(needle, t Term) bool {
	for {
		var on *constraints
		t, on = s.walk(t)
		if t.Kind() == term.Var {
			for c := on; c != nil; c = c.next {
				if s.run.walked(); c.form == absent && term.Same(c.a, needle) {
					return true
				}
			}
			s.attach(t, constraints{form: absent, a: needle})
			return needle.Ground() || s.Disunify(needle, t)
		}
		if s.run.walked(); !s.Disunify(needle, t) {
			return false
		}
		if t.Kind() != term.Pair {
			return true
		}
		s.run.meter.Enter(1)
		ok := s.Absent(needle, t.Car())
		s.run.meter.Leave(1)
		if !ok {
			return false
		}
		t = t.Cdr()
	}
}
