package resolve

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/read/syntax"
)

// repeat makes a chain of helpers, one for each count up to the bound:
//
//	a{1,}:  r0[($x . $xs)] <=> a[$x] r1[$xs]
//	        r1[()] <=> ""
//	        r1[($x . $xs)] <=> a[$x] progress r1[$xs]
func (l *lowering) repeat(b *syntax.Body) (*ir.Rule, []term.Term) {
	collected, shared := l.repeatVars(b)
	args := slices.Concat(collected, shared)
	last := max(b.Min, b.Max)
	l.charge(b.Pos, last)
	chain := make([]*ir.Rule, last+1)
	for i := range chain {
		chain[i] = l.helper(b, len(args)).rule
		chain[i].Repeat, chain[i].Collected, chain[i].Inner, chain[i].Lazy = true, len(collected), l.repeats, b.Lazy
	}

	inner := l.helper(b, len(args))
	inner.repeats++
	head, rest := slices.Clone(args), slices.Clone(args)
	for i, v := range collected {
		rest[i] = term.Named(inner.spelled(v) + "s")
		head[i] = term.Cons(v, rest[i])
	}
	template := inner.clause(head, b.Items[0])
	rest = template.terms(rest)
	l.charge(b.Pos, last*len(template.clause.Items))

	for i, rule := range chain {
		if i >= b.Min {
			stop := slices.Concat(make([]term.Term, len(collected)), ir.Slots(0, len(shared)))
			rule.Clauses = append(rule.Clauses, &ir.Clause{Rule: rule, Pos: b.Pos, Head: stop, Vars: mapped(shared, term.Term.Text), Weight: 1})
		}
		if i == b.Max {
			break
		}
		round := *template.clause
		round.Rule, round.Items = rule, slices.Clip(round.Items)
		if i >= b.Min {
			round.Items = append(round.Items, ir.Item{Op: ir.Progress, Pos: b.Pos})
		}
		round.Items = append(round.Items, ir.Item{Op: ir.Call, Pos: b.Pos, Rule: chain[min(i+1, last)], Args: rest})
		rule.Clauses = append(rule.Clauses, &round)
	}
	return chain[0], l.terms(args)
}

func (l *lowering) repeatVars(b *syntax.Body) (collected, shared []term.Term) {
	seen, outside := map[string]bool{syntax.Anonymous: true}, l.shared(b)
	b.EachVar(func(v term.Term) {
		if seen[v.Text()] {
			return
		}
		seen[v.Text()] = true
		if _, collects := syntax.Collected(v); collects {
			collected = append(collected, v)
		} else if b.Max != 1 || slices.ContainsFunc(outside, func(other term.Term) bool { return term.Same(v, other) }) {
			shared = append(shared, v)
		}
	})
	return collected, shared
}
