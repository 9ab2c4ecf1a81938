// Package logic is miniKanren: unification, constraints and fair search.
// Package kanren is its public face; the engines also use its states directly.
//
// A [Goal] takes a [State] and gives a [Stream] of those in which it holds. In
//
//	x = (y), y != a, (y = a | y = b)
//
// the first goal binds x in place (unify.go). The second cannot be decided yet, so it hangs a constraint on y (constraint.go).
// The choice gives a stream with no state ready. Advancing that forks the state for y = a, which the constraint refuses,
// and then gives the state itself to y = b. [State.Reify] reads x there as (b), with any constraints that are left (reify.go).
//
// The branches of a choice take turns, so one that never ends starves no other (stream.go). A goal that lacks an input
// waits on a variable (delay.go), and a call that may depend on itself is tabled (table.go).
package logic

import (
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
)

// Term is a term whose variables belong to one search.
type Term = term.Term

// State is what one branch of a search knows.
//
// A state has one owner, who changes it in place; Fork makes another. Each stretch
// between two forks has its own scope number. A variable made in the current scope
// is seen by no other branch, so its value is stored in the variable itself. Other
// values go in a persistent map.
type State struct {
	run    *run
	values bindings
	scope  int
	vars   int
	woken  *waiter
	paused *pause
	// delays is the latest goal that had to wait, and waiting counts those that still do.
	delays  *Delay
	waiting int
}

// run is what all the branches of a search share.
type run struct {
	meter  *budget.Meter
	scopes int
	links  uint
	hasher term.Hasher
	// tables holds the tabled calls that are complete, and those that lead a group.
	tables term.Table[*table]
}

// walked counts one link of a term or of a list of constraints.
func (r *run) walked() {
	const linksPerStep = 8
	if r.links++; r.links%linksPerStep == 0 {
		r.meter.Charge(1)
	}
}

// variable holds a value, or constraints, given in the scope that made it.
type variable struct {
	value Term
	scope int
	set   bool
}

// NewState returns a state that knows nothing.
func NewState(meter *budget.Meter) *State {
	return &State{run: &run{meter: meter, hasher: term.Hasher{Meter: meter}}}
}

// Meter returns the meter of the search.
func (s *State) Meter() *budget.Meter { return s.run.meter }

// Fork returns a state that knows the same as s. Neither sees the other's later changes.
func (s *State) Fork() *State {
	s.values.compact()
	other := *s
	s.run.scopes += 2
	s.scope, other.scope = s.run.scopes-1, s.run.scopes
	return &other
}

// Fresh fills vars with new variables.
func (s *State) Fresh(vars []Term) {
	cells := make([]variable, len(vars))
	for i := range vars {
		cells[i].scope = s.scope
		vars[i] = term.Ref(term.Var, &cells[i], s.vars)
		s.vars++
	}
}

// NewVar returns a new variable.
func (s *State) NewVar() Term {
	s.vars++
	return term.Ref(term.Var, &variable{scope: s.scope}, s.vars-1)
}

// NewVars returns n new variables.
func (s *State) NewVars(n int) []Term {
	vars := make([]Term, n)
	s.Fresh(vars)
	return vars
}

func (s *State) store(v, value Term) {
	if cell := term.Deref[variable](v); cell.scope == s.scope {
		cell.value, cell.set = value, true
		return
	}
	s.values.put(v.Index(), value)
}

// walk follows t to a value, or to an unbound variable and the constraints on it.
func (s *State) walk(t Term) (Term, *constraints) {
	for t.Kind() == term.Var {
		cell := term.Deref[variable](t)
		value, found := cell.value, cell.set
		// Constraints in the variable may have been superseded in a later scope.
		if cell.scope != s.scope && (!found || value.Kind() == term.Opaque) {
			if later, ok := s.values.get(t.Index()); ok {
				value, found = later, true
			}
		}
		if !found {
			break
		}
		if value.Kind() == term.Opaque {
			return t, term.Deref[constraints](value)
		}
		t = value
	}
	return t, nil
}

// Walk follows t until it is not a bound variable.
func (s *State) Walk(t Term) Term {
	t, _ = s.walk(t)
	return t
}

// Resolve returns t with every bound variable replaced by its value.
func (s *State) Resolve(t Term) Term { return s.substitute(t, func(v Term) Term { return v }) }

// ResolveAll returns each of terms resolved.
func (s *State) ResolveAll(terms []Term) []Term {
	resolved := make([]Term, len(terms))
	for i, t := range terms {
		resolved[i] = s.Resolve(t)
	}
	return resolved
}

func (s *State) substitute(t Term, unbound func(Term) Term) Term {
	if t = s.Walk(t); t.Ground() {
		return t
	}
	items := make([]Term, 0, 8)
	s.run.meter.Enter(1)
	for ; t.Kind() == term.Pair && !t.Ground(); t = s.Walk(t.Cdr()) {
		items = append(items, s.substitute(t.Car(), unbound))
	}
	s.run.meter.Leave(1)
	s.run.meter.Step(len(items))
	if t.Kind() == term.Var {
		t = unbound(t)
	}
	return term.Improper(items, t)
}

// Instantiate returns pattern with the term from env in place of each slot.
func Instantiate(pattern Term, env []Term) Term {
	switch {
	case pattern.Ground():
		return pattern
	case pattern.Kind() == term.Slot:
		return env[pattern.Index()]
	}
	return term.Cons(Instantiate(pattern.Car(), env), Instantiate(pattern.Cdr(), env))
}

// InstantiateAll returns each of patterns instantiated.
func InstantiateAll(patterns, env []Term) []Term {
	terms := make([]Term, len(patterns))
	for i, pattern := range patterns {
		terms[i] = Instantiate(pattern, env)
	}
	return terms
}
