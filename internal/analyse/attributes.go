package analyse

import (
	"slices"

	"github.com/trivium-go/trivium/internal/analyse/regular"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/relational/builtin"
)

// Impure reports whether the goal's answers can depend on how much is bound before it runs.
func Impure(g *ir.Goal) bool {
	impure := false
	g.Walk(func(g *ir.Goal) {
		impure = impure || g.Op == ir.SoftCut || g.Op == ir.Commit || g.Op == ir.Negate || g.Rule != nil && g.Rule.Sensitive
	})
	return impure
}

func findGuards(r *ir.Rule) bool {
	before := [2]bool{r.Guarded, r.Sensitive}
	for _, c := range r.Clauses {
		r.Guarded, r.Sensitive = r.Guarded || c.Blocks, r.Sensitive || c.Blocks && r.Arity > 0
	}
	r.EachItem(func(_ *ir.Clause, it *ir.Item) {
		impure := it.Goal != nil && Impure(it.Goal)
		r.Guarded = r.Guarded || impure || it.Looks() || it.Op == ir.External || it.Op == ir.Lexed || it.Rule != nil && it.Rule.Guarded
		r.Sensitive = r.Sensitive || r.Arity > 0 && (impure || len(it.Args) > 0 && (it.Looks() || it.Rule.Sensitive))
	})
	return before != [2]bool{r.Guarded, r.Sensitive}
}

func findTotal(r *ir.Rule) bool {
	before := r.Total
	for _, c := range r.Clauses {
		r.Total = r.Total && totalClause(c) && (!c.Blocks || r.Arity == 0 || !r.Helper && r.Synthesised == ir.Full(r.Arity))
	}
	return before != r.Total
}

// totalClause reports whether each item only binds variables that nothing has bound before.
func totalClause(c *ir.Clause) bool {
	used := make([]bool, len(c.Vars))
	fresh := func(t term.Term) bool {
		if t.Kind() != term.Slot || used[t.Index()] {
			return false
		}
		used[t.Index()] = true
		return true
	}
	for i := range c.Items {
		it, total := &c.Items[i], true
		if it.Rule != nil {
			total = it.Rule.Total && (!it.Looks() || it.Rule.Silent()) && !slices.ContainsFunc(it.Args, func(t term.Term) bool { return !fresh(t) })
		}
		switch it.Op {
		case ir.Token, ir.Capture, ir.External:
			total = total && (it.Op == ir.Token && it.Term.Ground() || fresh(it.Term))
		case ir.Lexed:
			total = it.Step != ir.OneToken || fresh(it.Term)
		case ir.Action:
			total = Converts(c, i) && fresh(it.Goal.Args[0])
		}
		if !total {
			return false
		}
	}
	return true
}

// findClosed marks the longest matches in a lexeme whose extent the text alone decides.
func findClosed(r *ir.Rule) {
	switch {
	case r.Lexicon == nil:
	case r.Lexeme != nil && !r.Helper:
		markClosed(r.Lexeme.Form, r.Fresh())
	default:
		markClosed(r, r.Fresh())
	}
}

func markClosed(r *ir.Rule, unbound ir.Mask) {
	for _, c := range r.Clauses {
		used := make([]bool, len(c.Vars))
		for i, pattern := range c.Head {
			pattern.EachVar(func(v term.Term) { used[v.Index()] = used[v.Index()] || !unbound.Has(i) })
		}
		for i := range c.Items {
			it, fresh := &c.Items[i], true
			it.EachSlot(func(slot int) { fresh, used[slot] = fresh && !used[slot], true })
			plain := !slices.ContainsFunc(it.Args, func(arg term.Term) bool { return arg.Kind() != term.Slot })
			it.Closed = it.Closed || it.Looks() && fresh && plain
		}
	}
}

// Converts reports whether item i is name[$x $s], or numeral[$x $s], on a captured $s that it cannot reject.
func Converts(c *ir.Clause, i int) bool {
	g := c.Items[i].Goal
	if g.Func != builtin.Name && g.Func != builtin.Numeral {
		return false
	}
	source := slices.IndexFunc(c.Items[:i], func(it ir.Item) bool { return it.Op == ir.Capture && term.Same(it.Term, g.Args[1]) })
	if source < 0 || c.Items[source].Rule.Tokens {
		return false
	}
	if g.Func == builtin.Name {
		return true
	}
	return regular.Within(c.Items[source].Rule, term.NumberState.Next, term.NumberState.Final)
}
