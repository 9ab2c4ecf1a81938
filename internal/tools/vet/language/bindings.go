package language

import (
	"github.com/trivium-go/trivium/internal/analyse"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// followBindings calls f with each item and those of its arguments that are more than a new variable.
// It reports whether attributes can reject a text in this clause itself.
func followBindings(c *ir.Clause, given ir.Mask, f func(item int, bound ir.Mask)) (rejects bool) {
	used := make([]bool, len(c.Vars))
	isNew := func(t term.Term) bool {
		fresh := t.Kind() == term.Slot && !used[t.Index()]
		t.EachVar(func(v term.Term) { used[v.Index()] = true })
		return fresh
	}
	for i, arg := range c.Head {
		if given.Has(i) && !isNew(arg) {
			rejects = true
		}
	}
	if rejects { // the head may have tied any of its variables to another
		isNew(term.List(c.Head...))
	}
	for i := range c.Items {
		it := &c.Items[i]
		bound := ir.Where(it.Args, func(arg term.Term) bool { return !isNew(arg) })
		f(i, bound)
		holds := bound == 0
		switch it.Op {
		case ir.Capture:
			holds = holds && isNew(it.Term)
		case ir.Token:
			holds = it.Term.Ground() || isNew(it.Term)
		case ir.Action:
			holds = analyse.Converts(c, i) && isNew(it.Goal.Args[0])
		case ir.Nested, ir.External, ir.Lexed:
			holds = false
		}
		it.EachSlot(func(slot int) { used[slot] = true })
		rejects = rejects || !holds
	}
	return rejects
}

// Given returns the arguments of each rule that may be bound when its clauses are tried.
// The rules must be in the order of ir.Reachable, where a helper comes before its caller.
func Given(rules []*ir.Rule) map[*ir.Rule]ir.Mask {
	given := map[*ir.Rule]ir.Mask{}
	for again := true; again; {
		again = false
		for n := len(rules) - 1; n >= 0; n-- {
			r := rules[n]
			if !r.Helper {
				given[r] = ir.Full(r.Arity) &^ r.Fresh()
			}
			for _, c := range r.Clauses {
				followBindings(c, given[r], func(i int, bound ir.Mask) {
					if callee := c.Items[i].Rule; callee != nil && callee.Helper && bound&^given[callee] != 0 {
						given[callee], again = given[callee]|bound, true
					}
				})
			}
		}
	}
	return given
}
