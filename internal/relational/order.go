package relational

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/relational/logic"
)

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

// tails returns a closed list and each of its tails, up to last if that is one of them.
func tails(s *logic.State, list, last Term) (all []Term, reached bool) {
	list, last = s.Walk(list), s.Walk(last)
	for all = []Term{list}; !term.Same(list, last) && list.Kind() == term.Pair; all = append(all, list) {
		list = s.Walk(list.Cdr())
	}
	s.Meter().Step(len(all))
	return all, term.Same(list, last)
}

// split offers each end for item i that leaves both it and the rest of the clause something to read, if they need that.
func (t *threading) split(i int) logic.Goal {
	return logic.Lazy(func(s *logic.State) logic.Goal {
		out := s.Walk(t.at[len(t.at)-1])
		ends, reached := tails(s, t.at[i], out)
		least, reserved := min(t.clause.Items[i].Shortest(), 1), min(ir.Shortest(t.clause.Items[i+1:]), 1)
		switch {
		case out.Kind() != term.Var && !reached, least+reserved >= len(ends):
			return logic.Fail
		case s.Walk(t.at[i+1]).Kind() != term.Var:
			return logic.Succeed
		}
		ends = ends[least : len(ends)-reserved]
		return logic.Each(len(ends), func(n int) logic.Goal { return &logic.Eq{A: t.at[i+1], B: ends[n]} })
	})
}

// spans finds where each item starts and ends, and binds nothing else. A clause of an endless rule
// does that first, or it would try one answer after another for an item that the next cannot follow.
func (t *threading) spans() (goals logic.All) {
	blind, up := *t.run, t.frame
	if blind.blind = true; !t.blind {
		up = nil
	}
	for i := range t.clause.Items {
		it, in, out := &t.clause.Items[i], t.at[i], t.at[i+1]
		hasVariables := false
		it.EachSlot(func(int) { hasVariables = true })
		switch {
		case it.Op == ir.Call || it.Op == ir.Capture || it.Reads() && it.Looks() && hasVariables:
			goals = append(goals, t.split(i), blind.call(callee{rule: it.Rule}, in, out, up))
		case it.Op != ir.Action && !hasVariables:
			goals = append(goals, t.item(it, in, out))
		case it.Reads():
			goals = append(goals, t.split(i))
		}
	}
	return goals
}
