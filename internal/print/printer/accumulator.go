package printer

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// accumulator is a rule that builds its term in an inherited argument, and calls itself last:
//
//	sum[$z]     <=> digit[$x] rest[$x $z];
//	rest[$x $z] <=> "-" digit[$y] rest[(- $x $y) $z];        a round
//	rest[$x $x] <=> "";                                      an end
//
// The term tells of the last round first, so as it stands only a search can print it.
// The same relation with left recursion takes the term apart instead:
//
//	sum[$z]            <=> whole[$z];
//	whole[$x]          <=> so-far[$x] "";
//	so-far[(- $x $y)]  <=> so-far[$x] "-" digit[$y];
//	so-far[$x]         <=> digit[$x];
type accumulator struct {
	*ir.Rule
	// at is the argument that changes. Of the others, consulted holds those that a round looks at.
	at           int
	consulted    ir.Mask
	rounds, ends []*ir.Clause
	// counts means that an action makes the next value, so there may be no end to the earlier ones.
	counts bool
}

// accumulatorOf returns nil for any other rule.
func accumulatorOf(r *ir.Rule) *accumulator {
	if r.Cycle == nil || r.Arity < 2 || r.Ordered || r.Repeat {
		return nil
	}
	a, changed := &accumulator{Rule: r}, ir.Mask(0)
	for _, c := range r.Clauses {
		if last := len(c.Items) - 1; last < 0 || c.Items[last].Op != ir.Call || c.Items[last].Rule != r {
			a.ends = append(a.ends, c)
			continue
		}
		a.rounds = append(a.rounds, c)
		for i, next := range nextOf(c) {
			if next.Kind() != term.Slot || !term.Same(next, c.Head[i]) {
				changed, a.at = changed|1<<i, i
			} else if uses(c, next.Index()) > 2 {
				a.consulted |= 1 << i
			}
		}
	}
	a.consulted &^= changed
	if changed != 1<<a.at || a.ends == nil || !all(a.rounds, a.canUndo) || !all(a.ends, a.tellsLast) {
		return nil
	}
	return a
}

func all(clauses []*ir.Clause, test func(*ir.Clause) bool) bool {
	return !slices.ContainsFunc(clauses, func(c *ir.Clause) bool { return !test(c) })
}

// nextOf returns the arguments that a round hands on.
func nextOf(round *ir.Clause) []Term { return round.Items[len(round.Items)-1].Args }

// within reports whether each variable of a pattern stands in one of some others.
func within(pattern Term, others ...Term) bool {
	missing := map[int]bool{}
	pattern.EachVar(func(v Term) { missing[v.Index()] = true })
	term.List(others...).EachVar(func(v Term) { delete(missing, v.Index()) })
	return len(missing) == 0
}

// canUndo reports whether the value after a round gives the value before it.
func (a *accumulator) canUndo(round *ir.Clause) bool {
	before, after := round.Head[a.at], nextOf(round)[a.at]
	if after.Kind() == term.Pair {
		return before.Kind() == term.Slot && within(before, after)
	}
	// A count that ends before it goes on, or that tests its value, prints as it stands.
	actions := slices.DeleteFunc(slices.Clone(round.Items), func(it ir.Item) bool { return it.Op != ir.Action })
	if len(actions) != 1 || actions[0].Goal.Op != ir.Apply || a.Clauses[0] != a.rounds[0] {
		return false
	}
	g := actions[0].Goal
	backwards := g.Func.ModeFor(ir.Where(g.Args, func(arg Term) bool { return within(arg, after) }))
	a.counts = true
	return backwards != nil && !backwards.Many && !backwards.Open && backwards.Undecided == nil && within(before, g.Args...)
}

// tellsLast reports whether the other arguments of an end give the last value, at once or through a Go relation.
func (a *accumulator) tellsLast(end *ir.Clause) bool {
	known := a.others(end.Head, ir.Full(a.Arity))
	for i := range end.Items {
		if g := end.Items[i].Goal; g != nil && (g.Op == ir.Apply || g.Op == ir.Unify) {
			known = append(known, g.Args...)
		}
	}
	return !end.Head[a.at].Ground() && within(end.Head[a.at], known...)
}

// others returns some of the arguments, and never the one that changes.
func (a *accumulator) others(args []Term, wanted ir.Mask) (picked []Term) {
	for i, arg := range args {
		if i != a.at && wanted.Has(i) {
			picked = append(picked, arg)
		}
	}
	return picked
}

// withoutAccumulators returns a clause with each call of an accumulator turned into left recursion.
func (p *program) withoutAccumulators(source *ir.Clause) *ir.Clause {
	if known := p.turned[source]; known != nil {
		return known
	}
	c := source
	for i := len(c.Items) - 1; i >= 0; i-- {
		if it := &c.Items[i]; it.Op == ir.Call && it.Rule != c.Rule {
			if a := accumulatorOf(it.Rule); a != nil {
				c, i = a.turn(c, i)
			}
		}
	}
	p.turned[source] = c
	return c
}

// turn replaces a call, and the items before it that make its first value, with one call. It returns the index of that.
func (a *accumulator) turn(c *ir.Clause, call int) (turned *ir.Clause, first int) {
	args := c.Items[call].Args
	for first = 0; first < call; first++ {
		makes := false
		c.Items[first].EachSlot(func(slot int) {
			makes = makes || within(term.SlotAt(slot), args[a.at]) && !within(term.SlotAt(slot), c.Head...)
		})
		if makes {
			break
		}
	}
	seed := &ir.Clause{Head: []Term{args[a.at]}, Items: c.Items[first:call], Vars: c.Vars}
	var shared []Term // between the seed and the rest of its clause
	for slot := range c.Vars {
		if inside := uses(seed, slot); inside > 0 && inside < uses(c, slot) {
			shared = append(shared, term.SlotAt(slot))
		}
	}
	if len(shared)+a.Arity > ir.MaxArity {
		return c, call
	}
	whole := a.leftRecursive(c.Rule, seed, shared)
	made := *c
	made.Items = slices.Concat(c.Items[:first], []ir.Item{{Op: ir.Call, Rule: whole, Args: append(shared, a.others(args, ir.Full(a.Arity))...)}}, c.Items[call+1:])
	return &made, first
}

// leftRecursive makes the rule whole. The first arguments of both new rules are the shared variables.
func (a *accumulator) leftRecursive(caller *ir.Rule, seed *ir.Clause, shared []Term) *ir.Rule {
	consulted := len(a.others(a.ends[0].Head, a.consulted))
	soFar, whole := a.helper(len(shared)+consulted+1, ir.Shortest(seed.Items)), a.helper(len(shared)+a.Arity-1, ir.Shortest(seed.Items))
	if soFar.Results, whole.Cycle = 1<<(soFar.Arity-1), caller.Cycle; caller.Cycle != nil {
		soFar.Cycle = caller.Cycle
	}
	add := func(r *ir.Rule, from *ir.Clause, more int, head []Term, items []ir.Item) {
		vars := append(slices.Clone(from.Vars), make([]string, more)...)
		r.Clauses = append(r.Clauses, &ir.Clause{Rule: r, Pos: from.Pos, Head: head, Items: items, Vars: vars, Weight: 1})
	}
	after := func(c *ir.Clause, passed []Term, items []ir.Item) []ir.Item {
		args := slices.Concat(passed, a.others(c.Head, a.consulted), c.Head[a.at:a.at+1])
		return append([]ir.Item{{Op: ir.Call, Rule: soFar, Args: args}}, items...)
	}
	for _, c := range a.ends {
		passed := ir.Slots(len(c.Vars), len(shared))
		add(whole, c, len(shared), slices.Concat(passed, a.others(c.Head, ir.Full(a.Arity))), after(c, passed, c.Items))
	}
	for _, c := range a.rounds {
		passed := ir.Slots(len(c.Vars), len(shared))
		head := slices.Concat(passed, a.others(c.Head, a.consulted), nextOf(c)[a.at:a.at+1])
		add(soFar, c, len(shared), head, after(c, passed, c.Items[:len(c.Items)-1]))
	}
	add(soFar, seed, consulted, slices.Concat(shared, ir.Slots(len(seed.Vars), consulted), seed.Head), seed.Items)
	if last := len(a.rounds); a.counts || a.Clauses[0] == a.ends[0] { // the fewest rounds come first
		soFar.Clauses = slices.Concat(soFar.Clauses[last:], soFar.Clauses[:last])
	}
	return whole
}

// helper returns a rule that is only ever printed, and has the facts that printing needs.
func (a *accumulator) helper(arity, shortest int) *ir.Rule {
	r := &ir.Rule{Name: a.Name, Pos: a.Pos, Arity: arity, Helper: true, Lexicon: a.Lexicon}
	r.Cycle, r.Shortest, r.Text, r.Lexical = a.Cycle, shortest, a.Text, a.Lexical
	return r
}
