package ir

import (
	"github.com/trivium-go/trivium/internal/base/charset"
	"github.com/trivium-go/trivium/internal/base/term"
)

// Reachable returns the roots and all the rules that they can call, each after its callees where it can be.
func Reachable(roots ...*Rule) []*Rule {
	return ReachableThrough(func(*Item) bool { return true }, roots...)
}

// ReachableThrough is Reachable by way of the items that pass a test.
func ReachableThrough(passes func(*Item) bool, roots ...*Rule) []*Rule {
	var order []*Rule
	seen := map[*Rule]bool{}
	var visit func(*Rule)
	visit = func(r *Rule) {
		if !seen[r] {
			seen[r] = true
			r.EachItem(func(_ *Clause, it *Item) {
				if passes(it) {
					it.EachRule(visit)
				}
			})
			order = append(order, r)
		}
	}
	for _, r := range roots {
		visit(r)
	}
	return order
}

// Reaches reports whether an item of r, or of a rule that it can call, passes a test.
func (r *Rule) Reaches(test func(*Item) bool) (found bool) {
	for _, reached := range Reachable(r) {
		reached.EachItem(func(_ *Clause, it *Item) { found = found || test(it) })
	}
	return found
}

// Slots returns the variables from first up to first+n.
func Slots(first, n int) []Term {
	slots := make([]Term, n)
	for i := range slots {
		slots[i] = term.SlotAt(first + i)
	}
	return slots
}

// TermOf returns a rule's term: its one argument, or else the list of them.
func TermOf(args []Term) Term {
	if len(args) == 1 {
		return args[0]
	}
	return term.List(args...)
}

// Entry returns a rule of one argument, the term of r, which must have been analysed.
func Entry(r *Rule) *Rule {
	if r.Arity == 1 {
		return r
	}
	args := Slots(0, r.Arity)
	entry := &Rule{Name: r.Name, Pos: r.Pos, Arity: 1, Helper: true, Lexicon: r.Lexicon, Facts: r.Facts}
	entry.Cycle, entry.LeftCycle, entry.Loops, entry.Synthesised, entry.Results = nil, nil, false, 0, 0
	if r.Synthesised == Full(r.Arity) {
		entry.Synthesised, entry.Results = 1, 1
	}
	entry.Clauses = []*Clause{{
		Rule: entry, Pos: r.Pos, Head: []Term{TermOf(args)}, Vars: make([]string, r.Arity), Weight: 1,
		Items: []Item{{Op: Call, Pos: r.Pos, Rule: r, Args: args}},
	}}
	return entry
}

// Exact reports whether the text alone decides where r matches, whatever its arguments.
func (r *Rule) Exact() bool { return r.Total && r.Fresh() == Full(r.Arity) }

// Silent reports whether a match of r tells nothing but where it ends.
func (r *Rule) Silent() bool { return r.Arity == 0 && r.Total }

// Shortest returns the least number of bytes or tokens that the item reads.
func (it *Item) Shortest() int {
	switch {
	case it.Op == Literal || len(it.Class) > 0:
		return len(it.Text)
	case it.Op == Class || it.Op == Lexed && it.Step == OneToken:
		return Never
	case it.Op == Token || it.Op == Nested:
		return 1
	case it.Op >= Call && it.Op <= Skip:
		return it.Rule.Shortest
	}
	return 0
}

// Shortest returns the least number of bytes or tokens that the items read.
func Shortest(items []Item) int {
	total := 0
	for i := range items {
		total = min(total+items[i].Shortest(), Never)
	}
	return total
}

// LeftRecursive reports whether item i can call the clause's own rule before anything is read.
func (c *Clause) LeftRecursive(i int) bool {
	it := &c.Items[i]
	if it.Rule == nil || it.Op == Nested || c.Rule.LeftCycle == nil || it.Rule.LeftCycle != c.Rule.LeftCycle {
		return false
	}
	return Leads(c.Items[:i])
}

// Idle returns those of args, which stand in the clause, whose values nothing will look at, given the same
// of the clause's own. Answers that differ only in idle arguments are one answer.
func (c *Clause) Idle(args []Term, own Mask) Mask {
	uses := make([]int, len(c.Vars))
	for i := range c.Items {
		c.Items[i].EachSlot(func(slot int) { uses[slot]++ })
	}
	for i, pattern := range c.Head {
		if !own.Has(i) {
			pattern.EachVar(func(v Term) { uses[v.Index()]++ })
		}
	}
	return Where(args, func(arg Term) bool { return arg.Kind() == term.Slot && uses[arg.Index()] == 1 })
}

// Leads reports whether the items can all succeed without reading anything.
func Leads(items []Item) bool {
	for i := range items {
		if items[i].Op == Progress || items[i].Shortest() > 0 {
			return false
		}
	}
	return true
}

// Flat returns what a Skip prints in a group that fits.
func (it *Item) Flat() string {
	return [...]string{NoBreak: it.Text, Line: " ", Soft: "", Hard: "\n"}[it.Break]
}

// Offered returns the characters of a Class in the order in which to write them, Text first.
func (it *Item) Offered() charset.Set {
	for _, c := range it.Text {
		return append(charset.Of(c), it.Class.Minus(charset.Of(c)).PlainFirst()...)
	}
	return nil
}

// IsNextRound reports whether an item of the clause is the call by which a repeat goes on.
func (c *Clause) IsNextRound(it *Item) bool { return c.Rule.Repeat && it == &c.Items[len(c.Items)-1] }

// Continues reports whether this clause of a repeat is a round that another can follow.
func (c *Clause) Continues() bool {
	if len(c.Items) == 0 {
		return false
	}
	next := c.Items[len(c.Items)-1].Rule.Clauses
	return len(next[len(next)-1].Items) > 0
}
