package regular

import (
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// Rule returns the expression for the texts of a rule whose arguments are unbound.
func (a *Algebra) Rule(r *ir.Rule) *Expr {
	if a.calls[r] == nil {
		stops := slices.ContainsFunc(r.Clauses, func(c *ir.Clause) bool { return len(c.Items) == 0 })
		a.calls[r] = a.numbered(&Expr{form: call, rule: r, sure: r.Repeat && stops})
	}
	return a.calls[r]
}

func (a *Algebra) body(e *Expr) *Expr {
	if e.left != nil {
		return e.left
	}
	if e.left = a.opaque(e.rule); e.rule.LeftCycle != nil {
		return e.left
	}
	var options []*Expr
	unless := Empty // what the ordered clauses so far ask of the later ones
	for _, c := range e.rule.Clauses {
		clause := a.clause(c, c.Items)
		if options = append(options, a.Then(unless, clause)); c.Blocks {
			unless = a.Then(unless, a.Not(clause))
		}
	}
	e.left = a.either(options...)
	return e.left
}

// opaque stands for a rule of which only the first character can be judged.
func (a *Algebra) opaque(r *ir.Rule) *Expr {
	if r.Nullable {
		return Unknown
	}
	return a.Then(a.Class(r.First), Unknown)
}

func (a *Algebra) clause(c *ir.Clause, items []ir.Item) *Expr {
	e := Empty
	for i := len(items) - 1; i >= 0; i-- {
		if items[i].Op == ir.Progress {
			return a.Then(a.nonEmpty(a.clause(c, items[:i])), e)
		}
		e = a.Then(a.item(c, i), e)
	}
	return e
}

func (a *Algebra) item(c *ir.Clause, i int) *Expr {
	it := &c.Items[i]
	switch {
	case it.Op == ir.Literal:
		return a.Literal(it.Text)
	case it.Op == ir.Class:
		return a.Class(it.Class)
	case it.Op == ir.Layout, it.Op == ir.Action && c.Rule.Total:
		return Empty
	case it.Rule == nil || it.Op == ir.Nested:
		return Unknown
	}
	e := a.Rule(it.Rule)
	switch {
	case follows(c, i):
	case isFinite(c, i) && !it.Rule.Sensitive: // an attribute can only turn a match down, so the text up to its end still tells
		e = a.Then(e, Unknown)
	default:
		e = a.opaque(it.Rule)
	}
	switch it.Op {
	case ir.Longest, ir.Skip:
		return a.Longest(e)
	case ir.Peek:
		return a.Peek(e)
	case ir.Not:
		return a.Not(e)
	}
	return e
}

// follows reports whether an automaton can go into the rule of item i: no attribute can turn its match down, and it needs no stack.
func follows(c *ir.Clause, i int) bool {
	it := &c.Items[i]
	return (c.Rule.Total || len(it.Args) == 0 && (it.Op != ir.Capture || isNew(c, i))) && isFinite(c, i)
}

// isNew reports whether a capture is the first to name its variable, and so takes any text.
func isNew(c *ir.Clause, i int) bool {
	variable := c.Items[i].Term
	fresh := variable.Kind() == term.Slot
	check := func(t ir.Term) { t.EachVar(func(v ir.Term) { fresh = fresh && !term.Same(v, variable) }) }
	for _, t := range c.Head {
		check(t)
	}
	for j := range i {
		c.Items[j].EachTerm(check)
	}
	return fresh
}

func isFinite(c *ir.Clause, i int) bool {
	it := &c.Items[i]
	if it.Rule.Cycle == nil || it.Rule.Cycle != c.Rule.Cycle || it.Op == ir.Call && i == len(c.Items)-1 && it.Rule.Repeat {
		return it.Rule.LeftCycle == nil
	}
	// A way round a cycle passes a rule that an author wrote, or one that stands for a gap or for the rest of an identifier.
	return it.Rule.Helper && !strings.HasPrefix(it.Rule.Name, "<") && it.Rule.LeftCycle == nil
}

// Complete reports whether the automaton of a rule without arguments never says Unknown.
func Complete(rule *ir.Rule) bool {
	complete := rule.LeftCycle == nil && rule.Arity == 0
	for _, r := range ir.Reachable(rule) {
		for _, c := range r.Clauses {
			for i := range c.Items {
				switch it := &c.Items[i]; it.Op {
				case ir.Literal, ir.Class, ir.Layout, ir.Progress:
				case ir.Action:
					complete = complete && r.Total
				default:
					complete = complete && it.Rule != nil && it.Op != ir.Nested && follows(c, i)
				}
			}
		}
	}
	return complete
}

func isCharacter(it *ir.Item) bool {
	return it.Op == ir.Class || it.Op == ir.Literal && len(it.Text) == 1
}

// OneCharacter returns the item of a rule that is one class or one ASCII character, or nil.
func OneCharacter(r *ir.Rule) *ir.Item {
	if r.Arity == 0 && len(r.Clauses) == 1 && len(r.Clauses[0].Items) == 1 && isCharacter(&r.Clauses[0].Items[0]) {
		return &r.Clauses[0].Items[0]
	}
	return nil
}

// RunOf returns the class of a rule that is class* or class+, or nil.
func RunOf(r *ir.Rule) *ir.Item {
	if !r.Repeat {
		return nil
	}
	round := r.Clauses[len(r.Clauses)-1].Items
	if len(round) != 2 || !isCharacter(&round[0]) || round[1].Rule.Cycle == nil || len(round[1].Rule.Clauses) != 2 {
		return nil
	}
	return &round[0]
}
