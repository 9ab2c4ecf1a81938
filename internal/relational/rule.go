package relational

import (
	"slices"

	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/logic"
	"github.com/trivium-go/trivium/internal/term"
)

// run is one match. Forwards its input is ground and guards apply. Otherwise guards are
// passed over, and the finished text is read forwards to check them.
type run struct {
	*Solver
	forwards, onText bool
	// strict refuses a call with the arguments of one that is still open.
	strict bool
}

// frame is an open call of a recursive rule, from the list in to its tail out.
type frame struct {
	rule    *ir.Rule
	args    []Term
	in, out Term
	up      *frame
	Reentry
}

func (r *run) call(rule *ir.Rule, args []Term, in, out Term, up *frame) logic.Goal {
	return logic.Lazy(func(s *logic.State) logic.Goal {
		if !r.forwards || rule.Fresh() == 0 {
			return r.enter(s, &frame{rule: rule, args: args, in: s.Walk(in), out: s.Walk(out), up: up})
		}
		passed := Steadfast(s, args, rule.Fresh())
		return logic.All{
			r.enter(s, &frame{rule: rule, args: passed, in: s.Walk(in), out: s.Walk(out), up: up}),
			&logic.Eq{A: term.List(passed...), B: term.List(args...)},
		}
	})
}

// enter ends the recursions that make no progress.
func (r *run) enter(s *logic.State, f *frame) logic.Goal {
	closed := r.forwards || isClosed(s, f.in)
	if f.rule.Loops {
		for above := f.up; above != nil && term.Same(s.Walk(above.in), f.in); above = above.up {
			if above.rule != f.rule || !term.Same(s.Walk(above.out), f.out) {
				continue
			}
			if s.Identical(above.args, f.args) || above.Rounds != nil && !f.Follow(above.Reentry) {
				return logic.Fail
			}
			if above.Rounds != nil {
				return r.clauses(f, 0)
			}
		}
		if closed && f.rule.Arity > 0 && f.out.Kind() != term.Var {
			return r.inRounds(f, NewRounds(s, f.args))
		}
	}
	if closed || f.rule.Cycle == nil || !f.repeats(s) {
		return r.clauses(f, 0)
	}
	if r.strict {
		return logic.Fail
	}
	// Brackets around a term can only give a text if the term has one without them.
	strict := *r
	strict.strict = true
	return logic.All{logic.Could(strict.call(f.rule, f.args, s.NewVar(), Term{}, nil)), r.clauses(f, 0)}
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
	for list = s.Walk(list); list.Kind() == term.Pair && !list.Ground(); {
		list = s.Walk(list.Cdr())
	}
	return list.Kind() != term.Var
}

func (r *run) inRounds(f *frame, rounds *Rounds) logic.Goal {
	f.Rounds = rounds
	keepNew := logic.Func(func(s *logic.State) logic.Stream {
		return s.When(rounds.Add(s.Reify(term.Cons(f.in, term.List(f.args...)))))
	})
	return logic.Sequence(logic.All{r.clauses(f, 0), keepNew}, logic.Lazy(func(*logic.State) logic.Goal {
		if !rounds.Again() {
			return logic.Fail
		}
		return r.inRounds(f, rounds)
	}))
}

func (r *run) clauses(f *frame, first int) logic.Goal {
	return logic.Func(func(s *logic.State) logic.Stream {
		var branches logic.Any
		for i, c := range f.rule.Clauses[first:] {
			if !MayMatch(s, c.Head, f.args) {
				continue
			}
			if r.forwards && c.Blocks {
				end := s.NewVar()
				branches = append(branches, &logic.If{Test: r.clause(f, c, end), Then: &logic.Eq{A: end, B: f.out}, Else: r.clauses(f, first+i+1)})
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
		if !s.UnifyAll(logic.InstantiateAll(c.Head, t.env), f.args) {
			return logic.Stream{}
		}
		t.at[len(c.Items)] = out
		for i := len(c.Items) - 1; i >= 0; i-- {
			if t.at[i] = t.at[i+1]; c.Items[i].Reads() {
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
		var goals logic.All
		for _, step := range order(t.clause, t.forwards || isClosed(s, t.frame.in)) {
			if step.split {
				goals = append(goals, t.split(step.item))
			} else {
				goals = append(goals, t.item(items[step.item], t.at[step.item], t.at[step.item+1]))
			}
		}
		return goals.Apply(s)
	})
}

// step is an item of a clause, or the choice of where that item ends.
type step struct {
	item  int
	split bool
}

// order is the logical-laziness rewrite. On an input of known length, a left-recursive
// call becomes a split of the input, and runs only after the items that do not need it
// have read their part. Otherwise it runs first, and the term guides it.
func order(c *ir.Clause, closed bool) []step {
	var steps, delayed []step
	for i := range c.Items {
		it := &c.Items[i]
		if slices.ContainsFunc(delayed, func(d step) bool { return needs(it, &c.Items[d.item]) }) {
			steps, delayed = append(steps, delayed...), nil
		}
		if closed && c.LeftRecursive(i) {
			steps, delayed = append(steps, step{i, true}), append(delayed, step{item: i})
		} else {
			steps = append(steps, step{item: i})
		}
	}
	return append(steps, delayed...)
}

func needs(it, call *ir.Item) bool {
	shares := it.Goal != nil
	it.EachSlot(func(a int) { call.EachSlot(func(b int) { shares = shares || a == b }) })
	return shares
}

// split offers each tail of the input that leaves the rest of the clause something to read.
func (t *threading) split(i int) logic.Goal {
	return logic.Lazy(func(s *logic.State) logic.Goal {
		out, list := s.Walk(t.at[len(t.at)-1]), s.Walk(t.at[i])
		tails := []Term{list}
		for !term.Same(list, out) && list.Kind() == term.Pair {
			list = s.Walk(list.Cdr())
			tails = append(tails, list)
		}
		if out.Kind() != term.Var && !term.Same(list, out) {
			return logic.Fail
		}
		if ir.Shortest(t.clause.Items[i+1:]) > 0 {
			tails = tails[:len(tails)-1]
		}
		s.Meter().Step(len(tails))
		return logic.Each(len(tails), func(n int) logic.Goal { return &logic.Eq{A: t.at[i+1], B: tails[n]} })
	})
}
