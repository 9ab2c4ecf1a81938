package shape

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// Absent is what a closed grammar gives for an option that is left out.
var Absent = term.Sym("(left out)")

// LeftOpen returns the clauses that leave in the term a variable which nothing binds or looks at, each with Absent in its place.
func LeftOpen(start *ir.Rule) map[*ir.Clause][]term.Term {
	free, heads := resultsOf(start), map[*ir.Clause][]term.Term{}
	for _, r := range ir.Reachable(start) {
		for _, c := range r.Clauses {
			head := slices.Clone(c.Head)
			for i := range head {
				head[i] = head[i].Map(func(slot term.Term) term.Term {
					if uses(c, slot) > 0 || !free.leavesOut(c, slot) {
						return slot
					}
					heads[c] = head
					return Absent
				})
			}
		}
	}
	return heads
}

// Close gives those heads to rules that are yet to be analysed.
// A variable matches any term, so a printer would leave out an option that has a value. A plan cannot carry one either.
func Close(start *ir.Rule) {
	for c, head := range LeftOpen(start) {
		c.Head = head
		if r := c.Rule; r.Repeat { // a repeat passes its variables on unchanged, so this is now a choice
			if r.Repeat, r.Collected = false, 0; !r.Lazy {
				slices.Reverse(r.Clauses)
			}
		}
	}
}

// results holds the arguments that no caller binds or looks at, since they go straight into the term.
type results map[argument]bool

func resultsOf(start *ir.Rule) results {
	rules, free := ir.Reachable(start), results{}
	for _, r := range rules {
		for i := range r.Arity {
			free[argument{r, i}] = !r.Relation && !ignores(r, i)
		}
	}
	for changed := true; changed; {
		changed = false
		for _, r := range rules {
			r.EachItem(func(c *ir.Clause, it *ir.Item) {
				it.EachRule(func(callee *ir.Rule) {
					for i := range callee.Arity {
						if a := (argument{callee, i}); free[a] && !free.passes(c, it, i) {
							free[a], changed = false, true
						}
					}
				})
			})
		}
	}
	return free
}

func (free results) passes(c *ir.Clause, call *ir.Item, index int) bool {
	return gives(call) && call.Args[index].Kind() == term.Slot && uses(c, call.Args[index]) == 1 && free.leavesOut(c, call.Args[index])
}

// leavesOut reports whether a variable stands in no argument that a caller could bind or look at.
func (free results) leavesOut(c *ir.Clause, slot term.Term) bool {
	for i, pattern := range c.Head {
		if !free[argument{c.Rule, i}] && count(pattern, slot) > 0 {
			return false
		}
	}
	return true
}

// ignores holds for a variable that is passed to the end of a bounded repeat.
func ignores(r *ir.Rule, index int) bool {
	return r.Repeat && index >= r.Collected && len(r.Clauses) == 1 && len(r.Clauses[0].Items) == 0
}

// uses counts the places in the body of a clause that can bind a variable or look at it.
func uses(c *ir.Clause, slot term.Term) (n int) {
	for i := range c.Items {
		it := &c.Items[i]
		it.EachTerm(func(t term.Term) { n += count(t, slot) })
		if at := indexOf(it.Args, slot); at >= 0 && it.Op == ir.Call && ignores(it.Rule, at) {
			n--
		}
	}
	return n
}

func count(pattern, slot term.Term) (n int) {
	pattern.EachVar(func(v term.Term) {
		if v.Index() == slot.Index() {
			n++
		}
	})
	return n
}
