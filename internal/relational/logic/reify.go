package logic

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/trivium-go/trivium/internal/base/term"
)

// Reify returns t as an answer: unbound variables become _.0, _.1 and so on, and
// the constraints that still hold of them follow it.
func (s *State) Reify(t Term) Term { return s.answer(t).shown }

func (s *State) answer(t Term) *answer {
	r := reifier{State: s, names: map[int]Term{}, found: map[string]map[string]Term{}}
	value := s.substitute(t, r.name)
	for _, v := range r.unbound {
		_, on := s.walk(v)
		for c := on; c != nil; c = c.next {
			r.describe(v, c)
		}
	}
	a := &answer{bare: r.constrained(value)}
	a.shown = a.bare
	if goals := s.pending(t, Mark{}); len(goals) > 0 {
		a.noteGoals(&r, goals)
		r.describePending(goals)
		a.shown = r.constrained(value)
	}
	return a
}

// constrained returns a value with the constraints that have been found.
func (r *reifier) constrained(value Term) Term {
	if len(r.found) == 0 {
		return value
	}
	parts := []Term{value}
	for _, tag := range []string{"=/=", "num", "str", "sym", "absento", "pending"} {
		if found := r.found[tag]; found != nil {
			group := []Term{term.Sym(tag)}
			for _, key := range slices.Sorted(maps.Keys(found)) {
				group = append(group, found[key])
			}
			parts = append(parts, term.List(group...))
		}
	}
	return term.List(parts...)
}

type reifier struct {
	*State
	names   map[int]Term
	unbound []Term
	found   map[string]map[string]Term // by tag, then by spelling
}

func (r *reifier) name(v Term) Term {
	name, ok := r.names[v.Index()]
	if !ok {
		name = term.Named("_." + strconv.Itoa(len(r.names)))
		r.names[v.Index()], r.unbound = name, append(r.unbound, v)
	}
	return name
}

// note records a constraint, unless a variable outside the answer can satisfy it.
func (r *reifier) note(tag string, t Term) {
	relevant := true
	shown := r.substitute(t, func(v Term) Term {
		name, ok := r.names[v.Index()]
		if !ok {
			relevant, name = tag == "pending", anonymous
		}
		return name
	})
	if !relevant {
		return
	}
	if r.found[tag] == nil {
		r.found[tag] = map[string]Term{}
	}
	r.found[tag][r.spelling(shown)] = shown
}

var kindTags = map[term.Kind]string{term.Number: "num", term.String: "str", term.Symbol: "sym"}

func (r *reifier) describe(v Term, c *constraints) {
	switch c.form {
	case typed:
		r.note(kindTags[c.kind], v)
	case differ:
		r.describeDifference(c.a, c.b, true)
	case absent:
		if r.Kinds(v) == term.AnyKind {
			r.note("absento", term.List(c.a, v))
		} else {
			r.describeDifference(c.a, v, false)
		}
	}
}

var anonymous = term.Named("$_")

// describePending names a variable outside the answer only if it stands twice.
func (r *reifier) describePending(goals []*Delay) {
	uses, outlines := map[int]int{}, map[*Delay]string{}
	for _, d := range goals {
		outlines[d] = r.spelling(r.substitute(d.Shown, func(v Term) Term {
			if name, known := r.names[v.Index()]; known {
				return name
			}
			uses[v.Index()]++
			return anonymous
		}))
	}
	// The names must not depend on the order in which the goals began to wait.
	slices.SortStableFunc(goals, func(a, b *Delay) int { return strings.Compare(outlines[a], outlines[b]) })
	for _, d := range goals {
		r.note("pending", r.substitute(d.Shown, func(v Term) Term {
			if uses[v.Index()] > 1 {
				r.name(v)
			}
			return v
		}))
	}
}

// describeDifference leaves out a disequality that other constraints imply.
func (r *reifier) describeDifference(a, b Term, mayBeImplied bool) {
	needed, unifiable := r.suppose(a, b, nil)
	if !unifiable {
		return
	}
	var pairs []Term
	for _, e := range needed {
		if r.Kinds(e.variable)&r.Kinds(e.value) == 0 || mayBeImplied && r.excludes(e.variable, e.value) {
			return
		}
		left, right := e.variable, e.value
		if right.Kind() == term.Var && slices.IndexFunc(r.unbound, is(right)) < slices.IndexFunc(r.unbound, is(left)) {
			left, right = right, left
		}
		pairs = append(pairs, term.List(left, right))
	}
	r.note("=/=", term.List(pairs...))
}

func is(v Term) func(Term) bool { return func(other Term) bool { return term.Same(v, other) } }

func (r *reifier) excludes(v, value Term) bool {
	_, on := r.walk(v)
	for c := on; c != nil; c = c.next {
		if c.form == absent && r.Identical([]Term{c.a}, []Term{value}) {
			return true
		}
	}
	return false
}
