package relational

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/relational/logic"
)

// run is one match. Forwards its input is ground and guards apply. Otherwise guards are
// passed over, and the finished text is read forwards to check them.
type run struct {
	*Solver
	forwards, onText bool
	// strict refuses a call with the arguments of one that is still open.
	strict bool
	// blind leaves out arguments, and all that depends on them, to find which spans may match.
	blind bool
}

// callee is a rule and its arguments.
type callee struct {
	rule *ir.Rule
	args []Term
	idle ir.Mask
}

// frame is an open call, from the list in to its tail out.
type frame struct {
	callee
	in, out Term
	up      *frame
	// group is set if the call is tabled, and first is then the call that began the group.
	group *logic.Group
	first *Call
}

func (r *run) call(c callee, in, out Term, up *frame) logic.Goal {
	return logic.Lazy(func(s *logic.State) logic.Goal {
		f := &frame{callee: c, in: s.Walk(in), out: s.Walk(out), up: up}
		switch {
		case c.rule.Lexed():
			return r.lexed(c, in, out)
		case r.blind || r.forwards && isTabled(c.rule) || c.rule.Loops && isClosed(s, f.in):
			return r.onEachSpan(s, f)
		case !r.forwards || c.rule.Fresh() == 0:
			return r.enter(s, f)
		}
		f.args = Steadfast(s, c.args, c.rule.Fresh())
		return logic.All{r.enter(s, f), &logic.Eq{A: term.List(f.args...), B: term.List(c.args...)}}
	})
}

// enter ends the recursions that make no progress while a text is written.
func (r *run) enter(s *logic.State, f *frame) logic.Goal {
	for above := f.up; f.rule.Loops && above != nil && term.Same(s.Walk(above.in), f.in); above = above.up {
		if s.Meter().Charge(1); above.rule == f.rule && term.Same(s.Walk(above.out), f.out) && s.Identical(above.args, f.args) {
			return logic.Fail
		}
	}
	if r.forwards || isClosed(s, f.in) || f.rule.Cycle == nil || !f.repeats(s) {
		return r.clauses(f, 0)
	}
	if r.strict {
		return logic.Fail
	}
	// Brackets around a term can only give a text if the term has one without them.
	strict := *r
	strict.strict = true
	return logic.All{logic.Could(strict.call(f.callee, s.NewVar(), Term{}, nil)), r.clauses(f, 0)}
}

// repeats reports whether an open call has the same rule and the same ground arguments.
func (f *frame) repeats(s *logic.State) bool {
	for above := f.up; above != nil; above = above.up {
		if s.Meter().Step(1); above.rule == f.rule && s.Identical(above.args, f.args) {
			return !f.rule.Repeat && s.Resolve(term.List(f.args...)).Ground()
		}
	}
	return false
}

func isClosed(s *logic.State, list Term) bool {
	for list = s.Walk(list); list.Kind() == term.Pair && !list.Ground(); s.Meter().Charge(1) {
		list = s.Walk(list.Cdr())
	}
	return list.Kind() != term.Var
}

func (r *run) clauses(f *frame, first int) logic.Goal {
	return logic.Func(func(s *logic.State) logic.Stream {
		var branches logic.Any
		s.Meter().Charge(len(f.rule.Clauses) / clausesPerStep)
		for i, c := range f.rule.Clauses[first:] {
			if !r.blind && !MayMatch(s, c.Head, f.args) {
				continue
			}
			if r.forwards && !r.blind && c.Blocks {
				end := s.NewVar()
				blocking := &logic.If{Test: r.clause(f, c, end), Then: &logic.Eq{A: end, B: f.out}, Else: r.clauses(f, first+i+1)}
				if f.rule.Endless { // its answers with another end may have no end
					blocking.Test, blocking.Then = logic.Could(blocking.Test), r.clause(f, c, f.out)
				}
				branches = append(branches, blocking)
				break
			}
			branches = append(branches, r.clause(f, c, f.out))
		}
		return branches.Apply(s)
	})
}

// threading is one use of a clause: its variables, and the list that is left before each item.
type threading struct {
	*run
	frame  *frame
	clause *ir.Clause
	env    []Term
	at     []Term
}

func (r *run) clause(f *frame, c *ir.Clause, out Term) logic.Goal {
	return logic.Func(func(s *logic.State) logic.Stream {
		t := &threading{r, f, c, s.NewVars(len(c.Vars)), make([]Term, len(c.Items)+1)}
		if !r.blind && !s.UnifyAll(logic.InstantiateAll(c.Head, t.env), f.args) {
			return logic.Stream{}
		}
		t.at[len(c.Items)] = out
		for i := len(c.Items) - 1; i >= 0; i-- {
			if t.at[i] = t.at[i+1]; c.Items[i].Reads() || c.Items[i].Lexicon != nil && !r.forwards {
				t.at[i] = s.NewVar()
			}
		}
		return s.When(s.Unify(t.at[0], f.in)).Then(t.hoisted(Pointers(c)))
	})
}

func (t *threading) hoisted(items []*ir.Item) logic.Goal {
	return logic.Func(func(s *logic.State) logic.Stream {
		if !t.forwards {
			if i := Hoist(s, items, t.env); i >= 0 {
				rest := slices.Clone(items)
				rest[i] = &ir.Item{Op: ir.Layout}
				return logic.All{t.Goal(items[i].Goal, t.env), t.hoisted(rest)}.Apply(s)
			}
		}
		if t.blind {
			return t.spans().Apply(s)
		}
		var goals logic.All
		splits := t.forwards || isClosed(s, t.frame.in)
		if t.forwards && t.frame.rule.Endless {
			goals, splits = t.spans(), false
		}
		for _, step := range order(t.clause, splits) {
			if step.split {
				goals = append(goals, t.split(step.item))
			} else {
				goals = append(goals, t.item(items[step.item], t.at[step.item], t.at[step.item+1]))
			}
		}
		return goals.Apply(s)
	})
}
