package resolve

import (
	"slices"

	"github.com/trivium-go/trivium/internal/ir"
)

// place is where an operand stands: the lowest levels that the operators on its left
// and right allow at its edges.
type place struct{ left, right int }

// splitByPrecedence gives each operand a copy of the rule that has only the clauses allowed in
// its place. The result is a plain grammar, so precedence means the same to every engine.
func (r *Resolver) splitByPrecedence(rule *ir.Rule) {
	if !findOperands(rule) {
		return
	}
	rule.Operators = rule
	written := rule.Clauses
	// An operand tries operators first and bare brackets last, so that printing adds none needlessly.
	byRank := slices.Clone(written)
	slices.SortStableFunc(byRank, func(a, b *ir.Clause) int { return rank(a) - rank(b) })
	copies := map[place]*ir.Rule{}
	var at func(place) *ir.Rule
	fill := func(target *ir.Rule, p place, clauses []*ir.Clause) {
		target.Clauses = nil
		for _, c := range clauses {
			if c.Assoc != ir.NoAssoc && (c.LeftOperand >= 0 && c.Level < p.left || c.RightOperand >= 0 && c.Level < p.right) {
				continue
			}
			r.charge(c.Pos, 1)
			placed := *c
			placed.Rule, target.Clauses = target, append(target.Clauses, &placed)
			if c.Assoc == ir.NoAssoc {
				continue
			}
			placed.Items = slices.Clone(c.Items)
			left, right := c.Floors()
			if c.LeftOperand >= 0 {
				placed.Items[c.LeftOperand].Rule = at(place{p.left, left})
			}
			if c.RightOperand >= 0 {
				placed.Items[c.RightOperand].Rule = at(place{right, p.right})
			}
		}
	}
	at = func(p place) *ir.Rule {
		if copies[p] == nil {
			copies[p] = &ir.Rule{Name: rule.Name, Pos: rule.Pos, Arity: rule.Arity, Ordered: rule.Ordered, Operators: rule}
			r.todo = append(r.todo, func() { fill(copies[p], p, byRank) })
		}
		return copies[p]
	}
	fill(rule, place{}, written)
}

func rank(c *ir.Clause) int {
	switch {
	case c.Assoc != ir.NoAssoc:
		return 0
	case !c.Rule.Ordered && slices.ContainsFunc(c.Items, func(it ir.Item) bool { return it.Rule == c.Rule }):
		return 2
	}
	return 1
}

// findOperands reports whether the rule has operators.
func findOperands(rule *ir.Rule) bool {
	infix, found := map[int]ir.Assoc{}, false
	for _, c := range rule.Clauses {
		if c.Assoc == ir.NoAssoc {
			continue
		}
		var reading []int
		for i := range c.Items {
			if c.Items[i].Reads() {
				reading = append(reading, i)
			}
		}
		operand := func(n int) int {
			if len(reading) > 1 && c.Items[reading[n]].Op == ir.Call && c.Items[reading[n]].Rule == rule {
				return reading[n]
			}
			return -1
		}
		c.LeftOperand, c.RightOperand, found = operand(0), operand(len(reading)-1), true
		switch other := infix[c.Level]; {
		case c.LeftOperand < 0 && c.RightOperand < 0:
			c.Pos.Refuse("a clause with a precedence must be an operator: it starts or ends with a call of %s", rule.Name)
		case c.LeftOperand < 0 || c.RightOperand < 0:
		case other != ir.NoAssoc && other != c.Assoc:
			c.Pos.Refuse("the infix operators of level %d must all associate the same way", c.Level)
		default:
			infix[c.Level] = c.Assoc
		}
	}
	return found
}
