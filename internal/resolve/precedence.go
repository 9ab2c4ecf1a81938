package resolve

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/read/syntax"
)

// place is where an operand stands: the lowest levels that the operators on its left
// and right allow at its edges.
type place struct{ left, right int }

// splitter gives each operand a copy of the rule that has only the clauses allowed in its
// place. The result is a plain grammar, so precedence means the same to every engine.
type splitter struct {
	*Resolver
	whole *ir.Rule
	// written holds the clauses of the rule, and of each earlier form of it that super calls.
	written map[*ir.Rule][]*ir.Clause
	copies  map[placed]*ir.Rule
}

type placed struct {
	rule *ir.Rule
	place
}

func (r *Resolver) splitByPrecedence(whole *ir.Rule) {
	family, clauses := r.family(whole)
	if !findOperands(whole, clauses) {
		return
	}
	s := &splitter{r, whole, map[*ir.Rule][]*ir.Clause{}, map[placed]*ir.Rule{}}
	for _, rule := range family {
		s.written[rule] = rule.Clauses
	}
	if len(family) == 1 { // plans cannot follow operators through super
		whole.Operators = whole
	}
	for _, rule := range family {
		s.fill(rule, place{}, rule.Clauses)
	}
}

func (s *splitter) at(rule *ir.Rule, p place) *ir.Rule {
	key := placed{rule, p}
	if s.copies[key] == nil {
		s.copies[key] = &ir.Rule{Name: rule.Name, Pos: rule.Pos, Arity: rule.Arity, Ordered: rule.Ordered, Operators: rule.Operators, Label: rule.Label, Lexicon: rule.Lexicon}
		// An operand tries operators first and bare brackets last, so that printing adds none needlessly.
		byRank := slices.Clone(s.written[rule])
		slices.SortStableFunc(byRank, func(a, b *ir.Clause) int { return s.rank(a) - s.rank(b) })
		s.todo = append(s.todo, func() { s.fill(s.copies[key], p, byRank) })
	}
	return s.copies[key]
}

func (s *splitter) fill(target *ir.Rule, p place, clauses []*ir.Clause) {
	target.Clauses = nil
	for _, c := range clauses {
		if c.Assoc != ir.NoAssoc && (c.LeftOperand >= 0 && c.Level < p.left || c.RightOperand >= 0 && c.Level < p.right) {
			continue
		}
		s.charge(c.Pos, 1)
		made := *c
		made.Rule, made.Items, target.Clauses = target, slices.Clone(c.Items), append(target.Clauses, &made)
		if c.Assoc == ir.NoAssoc {
			s.passOn(made.Items, p)
			continue
		}
		left, right := c.Floors()
		if c.LeftOperand >= 0 {
			made.Items[c.LeftOperand].Rule = s.at(s.whole, place{p.left, left})
		}
		if c.RightOperand >= 0 {
			made.Items[c.RightOperand].Rule = s.at(s.whole, place{right, p.right})
		}
	}
}

// passOn puts a call of super in the place of its clause, unless that has text on both sides of it.
func (s *splitter) passOn(items []ir.Item, p place) {
	for i := range items {
		if it := &items[i]; it.Op == ir.Call && it.Rule != s.whole && s.written[it.Rule] != nil {
			inner, reads := p, func(other ir.Item) bool { return other.Reads() && other.Op != ir.Skip }
			if slices.ContainsFunc(items[:i], reads) && slices.ContainsFunc(items[i+1:], reads) {
				inner = place{}
			}
			it.Rule = s.at(it.Rule, inner)
		}
	}
}

func (s *splitter) rank(c *ir.Clause) int {
	switch {
	case c.Assoc != ir.NoAssoc:
		return 0
	case c.Rule.Ordered:
	case slices.ContainsFunc(c.Items, func(it ir.Item) bool { return it.Rule == s.whole || it.Op == ir.Call && it.Rule == s.unheld(s.whole) }):
		return 3
	case slices.ContainsFunc(c.Items, func(it ir.Item) bool { return s.written[it.Rule] != nil }):
		return 2
	}
	return 1
}

// heldRule is a rule without its operators below a level, as rule[args]@level calls it.
type heldRule struct {
	rule, whole *ir.Rule
	floor       int
	at          source.Pos
}

// hold returns the rule that a call with a floor means. Its clauses are made once all those of the whole are.
func (r *Resolver) hold(whole *ir.Rule, call *syntax.Body) *ir.Rule {
	if call == nil || call.Floor == 0 {
		return whole
	}
	i := slices.IndexFunc(r.held, func(h heldRule) bool { return h.whole == whole && h.floor == call.Floor })
	if i < 0 {
		i, r.held = len(r.held), append(r.held, heldRule{new(ir.Rule), whole, call.Floor, call.Pos})
		*r.held[i].rule = *whole
		r.rules = append(r.rules, r.held[i].rule)
	}
	return r.held[i].rule
}

func (r *Resolver) unheld(rule *ir.Rule) *ir.Rule {
	if i := slices.IndexFunc(r.held, func(h heldRule) bool { return h.rule == rule }); i >= 0 {
		return r.held[i].whole
	}
	return rule
}

// fillHeld copies a rule and its earlier forms. Operands stay within the copy, and brackets lead back to the whole.
func (r *Resolver) fillHeld(h heldRule) {
	family, clauses := r.family(h.whole)
	if !findOperands(h.whole, clauses) {
		h.at.Refuse("%s has no operators here, so it cannot be held to a level", h.whole.Name)
	}
	copies := map[*ir.Rule]*ir.Rule{h.whole: h.rule}
	for _, earlier := range family[1:] {
		copies[earlier] = new(ir.Rule)
		r.supers[h.rule] = append(r.supers[h.rule], copies[earlier])
	}
	for _, rule := range family {
		copied := copies[rule]
		*copied = *rule
		copied.Clauses = nil
		for _, c := range rule.Clauses {
			if c.Assoc != ir.NoAssoc && c.Level < h.floor {
				continue
			}
			r.charge(c.Pos, 1)
			made := *c
			made.Rule, made.Items, copied.Clauses = copied, slices.Clone(c.Items), append(copied.Clauses, &made)
			for i, it := range c.Items {
				isOperand := c.Assoc != ir.NoAssoc && (i == c.LeftOperand || i == c.RightOperand)
				if copies[it.Rule] != nil && (it.Rule != h.whole || isOperand) {
					made.Items[i].Rule = copies[it.Rule]
				}
			}
		}
	}
}

// family returns a rule and the earlier forms of it that super calls, and all their clauses.
func (r *Resolver) family(whole *ir.Rule) (rules []*ir.Rule, clauses []*ir.Clause) {
	rules = append([]*ir.Rule{whole}, r.supers[whole]...)
	for _, rule := range rules {
		clauses = append(clauses, rule.Clauses...)
	}
	return rules, clauses
}

// findOperands reports whether any of the clauses is an operator.
func findOperands(rule *ir.Rule, clauses []*ir.Clause) bool {
	infix, found := map[int]ir.Assoc{}, false
	for _, c := range clauses {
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
