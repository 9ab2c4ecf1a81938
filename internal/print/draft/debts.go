package draft

import (
	"slices"

	"github.com/trivium-go/trivium/internal/analyse"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// Debt is a guard of a clause, as a draft must note it.
type Debt struct {
	Kind Kind
	Rule *ir.Rule
	// Args are patterns of the clause. Of their variables, a reader knows those that are Seen when it comes to the guard.
	Args []term.Term
	Seen []bool
}

// Part returns the debt for one use of its clause. value gives a variable's term, or false if it has none.
func (d *Debt) Part(covers int, value func(variable int) (term.Term, bool)) Part {
	part := Part{Kind: d.Kind, Covers: int32(covers)}
	if d.Rule != nil {
		part.Node = &Node{Rule: d.Rule, Args: make([]term.Term, len(d.Args))}
	}
	for i, pattern := range d.Args {
		part.Node.Args[i] = pattern.Map(func(v term.Term) term.Term {
			if d.Seen[v.Index()] {
				if known, ok := value(v.Index()); ok {
					return known
				}
			}
			return v
		})
	}
	return part
}

// DebtOf returns what an item of a clause owes, or nil. A lexeme's own guards are owed by the lexeme as a whole, and a ~ owes by itself.
func DebtOf(c *ir.Clause, it *ir.Item) *Debt {
	d := &Debt{Rule: it.Rule, Args: it.Args}
	switch form := c.Rule.FormOf; {
	case it.Op == ir.Progress:
		return &Debt{Kind: Filled}
	case form != nil:
		return nil
	case it.Op == ir.Not:
		d.Kind = Absent
	case it.Op == ir.Peek:
		d.Kind = Present
	case it.Op == ir.Longest, it.Op == ir.Capture && isLongest(it.Rule):
		d.Kind = Longest
	case it.Op == ir.Capture && it.Rule.Guarded:
		d.Kind = Spelled
	default:
		return nil
	}
	if d.Seen = given(c); it.Op == ir.Peek { // what it binds must agree with the term
		it.EachSlot(func(slot int) { d.Seen[slot] = true })
	}
	for i := 0; &c.Items[i] != it; i++ {
		if c.Items[i].Op != ir.Not {
			c.Items[i].EachSlot(func(slot int) { d.Seen[slot] = true })
		}
	}
	return d
}

// isLongest reports whether a rule is one longest match, as a possessive repeat is.
func isLongest(r *ir.Rule) bool {
	return len(r.Clauses) == 1 && len(r.Clauses[0].Items) == 1 && r.Clauses[0].Items[0].Op == ir.Longest
}

// given returns the variables that a reader has from its caller.
func given(c *ir.Clause) []bool {
	seen := make([]bool, len(c.Vars))
	for i, pattern := range c.Head {
		pattern.EachVar(func(v term.Term) { seen[v.Index()] = seen[v.Index()] || !c.Rule.Results.Has(i) })
	}
	return seen
}

// Rivals returns a debt for each earlier clause of an ordered rule that could shut this one out. Each covers the whole clause.
func Rivals(c *ir.Clause) (debts []*Debt) {
	if !c.Rule.Ordered {
		return nil
	}
	own := analyse.Sequence(c.Items)
	for _, earlier := range c.Rule.Clauses[:max(slices.Index(c.Rule.Clauses, c), 0)] {
		if !earlier.Blocks || !own.Nullable && !earlier.Alone.Nullable && !own.First.Overlaps(earlier.Alone.First) {
			continue
		}
		d := &Debt{Kind: Absent, Rule: earlier.Alone, Args: slices.Clone(c.Head), Seen: append(given(c), make([]bool, len(c.Head))...)}
		for i := range d.Args {
			if c.Rule.Results.Has(i) {
				d.Args[i] = term.SlotAt(len(c.Vars) + i)
			}
		}
		debts = append(debts, d)
	}
	return debts
}

// Growth weighs a call within a cycle of rules: how far it may be from ever ending. One that only hands on its
// arguments or their parts weighs nothing. One that builds an argument weighs little if it also takes one apart.
func Growth(builds, descends bool) int {
	switch {
	case !builds:
		return 0
	case descends:
		return 1
	}
	return heavy
}

const heavy = 1 << 10

// Runaway is the weight of open calls at which the first clause that fits seems never to end.
const Runaway = 256 * heavy
