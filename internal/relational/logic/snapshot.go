package logic

import (
	"maps"
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
)

// renamer puts a slot in the place of each unbound variable, in the order in which it meets them.
type renamer struct {
	*State
	slots map[int]int
	vars  []Term
}

func (r *renamer) rename(t Term) Term {
	return r.substitute(t, func(v Term) Term {
		if _, known := r.slots[v.Index()]; !known {
			if r.slots == nil {
				r.slots = map[int]int{}
			}
			r.run.meter.Charge(1)
			r.slots[v.Index()], r.vars = len(r.vars), append(r.vars, v)
		}
		return term.SlotAt(r.slots[v.Index()])
	})
}

// Variant returns t with a slot for each unbound variable, and those variables.
// Terms that differ only in the names of their variables get equal patterns.
func (s *State) Variant(t Term) (pattern Term, vars []Term) {
	r := renamer{State: s}
	pattern = r.rename(t)
	return pattern, r.vars
}

// Unrelated reports whether binding the variables of a could neither bind nor constrain those of b.
func (s *State) Unrelated(a, b Term) bool {
	_, inA := s.Variant(a)
	_, inB := s.Variant(b)
	_, inEither := s.Variant(term.Cons(a, b))
	constrained := func(v Term) bool {
		_, on := s.walk(v)
		return on != nil
	}
	return len(inEither) == len(inA)+len(inB) && (!slices.ContainsFunc(inA, constrained) || !slices.ContainsFunc(inB, constrained))
}

// Snapshot is some terms, with all that constrains their variables, apart from any state.
type Snapshot struct {
	// Key is equal for snapshots that say the same.
	Key         Term
	terms       Term
	vars        int
	constraints []constraints
	delays      []Delay
}

// Save returns a snapshot of terms, whose variables were made since a mark.
func (s *State) Save(terms []Term, since Mark) *Snapshot {
	r, list := renamer{State: s}, term.List(terms...)
	p := &Snapshot{terms: r.rename(list)}
	keys := []Term{p.terms}
	// A delayed goal can bring in further variables, so those come first.
	for _, d := range s.pending(list, since) {
		args := r.rename(term.List(d.Args...))
		copied, _ := args.Split()
		keys, p.delays = append(keys, term.Cons(d.Of, args)), append(p.delays, Delay{Args: copied, Resume: d.Resume})
	}
	p.vars, p.constraints = len(r.vars), r.constraints()
	for _, c := range p.constraints {
		keys = append(keys, c.key())
	}
	p.Key = term.List(keys...)
	return p
}

func (c *constraints) key() Term {
	return term.List(term.Int(int(c.form)), term.Int(int(c.kind)), c.a, c.b)
}

// constraints returns each one on the renamed variables once, in a fixed order.
// It leaves out a disequality that some other variable can satisfy.
func (r *renamer) constraints() (all []constraints) {
	if len(r.vars) == 0 {
		return nil
	}
	found := map[string]constraints{}
	note := func(form form, kind term.Kind, a, b Term) {
		outside := false
		pair := r.substitute(term.Cons(a, b), func(v Term) Term {
			slot, known := r.slots[v.Index()]
			outside = outside || !known
			return term.SlotAt(slot)
		})
		if c := (constraints{form: form, kind: kind, a: pair.Car(), b: pair.Cdr()}); !outside {
			found[r.spelling(c.key())] = c
		}
	}
	for _, v := range r.vars {
		for _, c := r.walk(v); c != nil; c = c.next {
			switch c.form {
			case typed:
				note(typed, c.kind, v, Term{})
			case absent:
				note(absent, term.Nil, c.a, v)
			case differ:
				if needed, unifiable := r.suppose(c.a, c.b, nil); unifiable {
					var left, right Term
					for _, e := range needed {
						left, right = term.Cons(e.variable, left), term.Cons(e.value, right)
					}
					note(differ, term.Nil, left, right)
				}
			}
		}
	}
	for _, key := range slices.Sorted(maps.Keys(found)) {
		all = append(all, found[key])
	}
	return all
}

// spelling returns t as it is written, having paid for that first.
func (s *State) spelling(t Term) string {
	s.run.meter.Charge(1 + term.Size(t, s.run.meter.Steps))
	return t.String()
}

// Certain reports whether the snapshot has no terms and waits for nothing. As an answer, it then includes every other.
func (p *Snapshot) Certain() bool { return p.terms.Kind() == term.Nil && len(p.delays) == 0 }

// Restore returns the goal that terms are those of the snapshot, with new variables.
func (p *Snapshot) Restore(terms []Term) Goal {
	return Func(func(s *State) Stream {
		s.run.meter.Charge(p.vars + len(p.constraints))
		env := s.NewVars(p.vars)
		ok := s.Unify(s.Copy(p.terms, env), term.List(terms...))
		for _, c := range p.constraints {
			switch a, b := s.Copy(c.a, env), s.Copy(c.b, env); c.form {
			case typed:
				ok = ok && s.Require(c.kind, a)
			case absent:
				ok = ok && s.Absent(a, b)
			default:
				ok = ok && s.Disunify(a, b)
			}
		}
		st := s.When(ok)
		for _, d := range p.delays {
			args, _ := s.Copy(term.List(d.Args...), env).Split()
			st = bind(st, d.Resume(args))
		}
		return st
	})
}

// Copy is Instantiate for a pattern that a search made, which may be of any size.
func (s *State) Copy(pattern Term, env []Term) Term {
	var items []Term
	s.run.meter.Enter(1)
	for ; pattern.Kind() == term.Pair && !pattern.Ground(); pattern = pattern.Cdr() {
		items = append(items, s.Copy(pattern.Car(), env))
	}
	s.run.meter.Leave(1)
	s.run.meter.Charge(len(items))
	return term.Improper(items, Instantiate(pattern, env))
}
