package logic

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
)

// answer is a reified term, and the goals that it waits on.
type answer struct {
	shown Term
	bare  Term // shown, without those goals
	// goals has a slot for each of the locals, which are the variables that are not in the term.
	goals  []Term
	locals int
	// aside means that some goal shares no variable with the term.
	aside bool
}

func (a *answer) noteGoals(r *reifier, goals []*Delay) {
	locals := renamer{State: r.State}
	for _, d := range goals {
		shares := false
		a.goals = append(a.goals, term.Cons(d.Of, r.substitute(term.List(d.Args...), func(v Term) Term {
			if name, known := r.names[v.Index()]; known {
				shares = true
				return name
			}
			return locals.rename(v)
		})))
		a.aside = a.aside || !shares
	}
	a.locals = len(locals.vars)
}

// includes reports whether a holds wherever b, which has the same bare term, does: its goals are among b's, for some values of its locals.
func (a *answer) includes(meter term.Meter, b *answer) bool {
	var from func(i int, env []*Term) bool
	from = func(i int, env []*Term) bool {
		return i == len(a.goals) || slices.ContainsFunc(b.goals, func(goal Term) bool {
			meter.Charge(1 + len(env)/term.PairsPerStep)
			extended := slices.Clone(env)
			return matches(meter, a.goals[i], goal, extended) && from(i+1, extended)
		})
	}
	return from(0, make([]*Term, a.locals))
}

// matches binds the slots of a pattern so that it equals t, whose own slots are constants.
func matches(meter term.Meter, pattern, t Term, env []*Term) bool {
	for ; pattern.Kind() == term.Pair && !pattern.Ground(); pattern, t = pattern.Cdr(), t.Cdr() {
		if t.Kind() != term.Pair || !matches(meter, pattern.Car(), t.Car(), env) {
			return false
		}
	}
	if pattern.Kind() != term.Slot {
		return term.EqualOn(meter, pattern, t)
	}
	if env[pattern.Index()] == nil {
		env[pattern.Index()] = &t
	}
	return term.EqualOn(meter, *env[pattern.Index()], t)
}

// Answers reifies a term in each state of a stream.
//
// Where a term has several derivations, some may wait on goals that others do without, and which of those an engine
// meets depends on its order of search. So such an answer gives way to one that includes it, if that came
// before or comes soon after.
type Answers struct {
	search *State
	stream Stream
	term   Term
	// found holds the answers so far, of which the first given have been dealt with, and the first indexed are in byBare.
	found          []*answer
	given, indexed int
	byBare         term.Table[[]*answer]
}

// Answers returns the answers for t in a stream of the search that s belongs to.
func (s *State) Answers(stream Stream, t Term) *Answers {
	return &Answers{search: s, stream: stream, term: t}
}

// Next returns the next answer, which may be one that was given before.
func (all *Answers) Next() (Term, bool) {
	if all.given == len(all.found) && !all.add(all.stream.Next(all.search)) {
		return Term{}, false
	}
	a := all.found[all.given]
	if all.given++; !a.aside {
		return a.shown, true
	}
	const soon, few = 1 << 18, 64
	meter := all.search.Meter()
	for deadline := meter.Spent() + soon; !all.stream.Done() && meter.Spent() < deadline && len(all.found)-all.given < few; {
		all.add(all.stream.Advance(all.search))
	}
	for ; all.indexed < len(all.found); all.indexed++ {
		alike, _ := all.byBare.At(all.found[all.indexed].bare, &all.search.run.hasher)
		*alike = append(*alike, all.found[all.indexed])
	}
	alike, _ := all.byBare.At(a.bare, &all.search.run.hasher)
	for _, other := range *alike {
		if meter.Charge(1); len(other.goals) < len(a.goals) && other.includes(meter, a) {
			a = other
		}
	}
	return a.shown, true
}

func (all *Answers) add(s *State) bool {
	if s != nil {
		all.found = append(all.found, s.answer(all.term))
	}
	return s != nil
}
