package logic

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
)

// Delay is a goal that waits for a variable to be bound.
type Delay struct {
	Shown Term // how it appears among an answer's constraints
	// Of is an Opaque term for the relation that waits. Resume makes the goal from Args, or from a copy of them.
	Of     Term
	Args   []Term
	Resume func(args []Term) Goal
	// Loose means that the goal has an answer if each of its unknown arguments is a variable that nothing else constrains.
	Loose bool

	done    Term // bound in the branches where it has run
	earlier *Delay
}

type waiter struct {
	delay *Delay
	next  *waiter
}

// Await runs d's goal once any of the unbound variables is bound.
func (s *State) Await(d *Delay, variables []Term) {
	const cost = 12
	s.run.meter.Charge(cost)
	d.done, d.earlier = s.NewVar(), s.delays
	s.delays, s.waiting = d, s.waiting+1
	for _, v := range variables {
		s.attach(v, constraints{form: wait, a: term.Ref(term.Opaque, d, 0)})
	}
}

func (s *State) waits(d *Delay) bool { return s.Walk(d.done).Kind() == term.Var }

// Settled reports whether no delayed goal is ready to run.
func (s *State) Settled() bool { return s.woken == nil }

// Settle runs the delayed goals that are ready.
func (s *State) Settle() Stream {
	for s.woken != nil {
		d := s.woken.delay
		s.woken = s.woken.next
		if s.waits(d) {
			s.store(d.done, Term{})
			s.waiting--
			return bind(d.Resume(d.Args).Apply(s), Func((*State).Settle))
		}
	}
	return Stream{Head: s}
}

// Mark is a moment in a branch. The zero Mark is the start of the search.
type Mark struct{ latest *Delay }

// Now returns the present moment.
func (s *State) Now() Mark { return Mark{s.delays} }

// Proved reports whether an answer holds as it stands, as far as the goals since a mark go.
func (s *State) Proved(answer Term, since Mark) bool { return len(s.pending(answer, since)) == 0 }

// UntilProved is for a goal that binds nothing of interest. It gives its answers up to the first that waits for nothing.
func UntilProved(g Goal) Goal {
	return Func(func(s *State) Stream {
		start := s.Now()
		var then func(Stream) Stream
		then = func(st Stream) Stream {
			if st.Rest == nil || st.Head.Proved(Term{}, start) {
				return Stream{Head: st.Head}
			}
			return Stream{st.Head, &watched{st.Rest, then}}
		}
		return watch(g.Apply(s), then)
	})
}

// pending returns each goal since a mark that still waits, and that an answer depends on, the oldest first.
// That is all but the loose ones whose variables stand nowhere else: a goal that shares no variable with the answer may still be false.
func (s *State) pending(answer Term, since Mark) (open []*Delay) {
	for d := s.delays; d != since.latest && len(open) < s.waiting; d = d.earlier {
		if s.run.walked(); s.waits(d) {
			open = append(open, d)
		}
	}
	if len(open) == 0 {
		return nil
	}
	var seen term.Set
	slices.Reverse(open)
	open = slices.DeleteFunc(open, func(d *Delay) bool {
		return !seen.Add(term.Cons(d.Of, s.Resolve(term.List(d.Args...))), &s.run.hasher)
	})
	uses := map[int]int{}
	count := func(v Term) Term { uses[v.Index()]++; return v }
	s.substitute(answer, count)
	for _, d := range open {
		s.substitute(term.List(d.Args...), count)
	}
	isTied := func(arg Term) bool {
		arg, on := s.walk(arg)
		for ; on != nil; on = on.next {
			if on.form == differ || on.form == absent {
				return true
			}
		}
		return arg.Kind() == term.Var && uses[arg.Index()] > 1 || arg.Kind() == term.Pair && !s.Resolve(arg).Ground()
	}
	return slices.DeleteFunc(open, func(d *Delay) bool { return d.Loose && !slices.ContainsFunc(d.Args, isTied) })
}
