package logic

// Func is a goal written as a function.
type Func func(*State) Stream

// Apply calls f.
func (f Func) Apply(s *State) Stream { return f(s) }

// Succeed and Fail are the goals that always and never hold.
var (
	Succeed Goal = All{}
	Fail    Goal = Any{}
)

// When returns s if ok, once its delayed goals have run.
func (s *State) When(ok bool) Stream {
	if !ok {
		return Stream{}
	}
	return s.Settle()
}

// Eq holds when A and B unify.
type Eq struct{ A, B Term }

// Apply unifies.
func (g *Eq) Apply(s *State) Stream { return s.When(s.Unify(g.A, g.B)) }

// All holds when each of its goals does.
type All []Goal

// Apply runs the goals in order.
func (goals All) Apply(s *State) Stream {
	st := Stream{Head: s}
	for _, g := range goals {
		if st = bind(st, g); st.Done() {
			break
		}
	}
	return st
}

// Then returns the states in which g holds after st.
func (st Stream) Then(g Goal) Stream { return bind(st, g) }

// Any holds when one of its goals does. None of them starves another.
type Any []Goal

// Apply suspends, so that a recursion through a choice always yields.
func (goals Any) Apply(s *State) Stream {
	if len(goals) == 0 {
		return Stream{}
	}
	return Stream{Rest: &branches{goals, s}}
}

type branches struct {
	goals []Goal
	state *State
}

func (t *branches) force(r *run) Stream {
	for ; len(t.goals) > 1; t.goals = t.goals[1:] {
		r.meter.Step(1)
		if st := t.goals[0].Apply(t.state.Fork()); !st.Done() {
			t.goals = t.goals[1:]
			return interleave(st, t)
		}
	}
	r.meter.Step(1)
	return t.goals[0].Apply(t.state)
}

// Suspend returns a stream that runs g on s when it is next advanced.
func Suspend(g Goal, s *State) Stream { return Stream{Rest: &suspended{g, s}} }

// Lazy is a goal that is built when it is reached, and may therefore be recursive.
type Lazy func(*State) Goal

// Apply suspends.
func (build Lazy) Apply(s *State) Stream { return Stream{Rest: &unbuilt{build, s}} }

type unbuilt struct {
	build Lazy
	state *State
}

func (t *unbuilt) force(r *run) Stream {
	r.meter.Step(1)
	return t.build(t.state).Apply(t.state)
}

// If runs Then on the answers of Test, or Else if it has none. Once keeps only Test's first answer.
type If struct {
	Test, Then, Else Goal
	Once             bool
}

// Apply decides as soon as Test has an answer or has ended.
func (g *If) Apply(s *State) Stream {
	return watch(g.Test.Apply(s.Fork()), func(st Stream) Stream {
		if st.Head == nil {
			return g.Else.Apply(s)
		}
		if g.Once {
			st.Rest = nil
		}
		return bind(st, g.Then)
	})
}

// Not holds when g has no answer.
func Not(g Goal) Goal { return &If{Test: g, Then: Fail, Else: Succeed, Once: true} }

// Could holds when g has an answer, and binds nothing.
func Could(g Goal) Goal { return Not(Not(g)) }

// Sequence gives every answer of first, and only then those of second.
func Sequence(first, second Goal) Goal {
	return Func(func(s *State) Stream {
		var then func(Stream) Stream
		then = func(st Stream) Stream {
			switch {
			case st.Done():
				return second.Apply(s)
			case st.Rest == nil:
				return Stream{st.Head, &suspended{second, s}}
			}
			return Stream{st.Head, &watched{st.Rest, then}}
		}
		return watch(first.Apply(s.Fork()), then)
	})
}

// Each holds when goal(i) does for some i below n. Later numbers get a turn as often as earlier ones end.
func Each(n int, goal func(i int) Goal) Goal {
	var from func(i int) Goal
	from = func(i int) Goal {
		switch i {
		case n:
			return Fail
		case n - 1:
			return goal(i)
		}
		return Any{goal(i), Func(func(s *State) Stream { return from(i + 1).Apply(s) })}
	}
	return from(0)
}

// Or returns the states of st and of rest, in turns.
func (st Stream) Or(rest Thunk) Stream { return interleave(st, rest) }
