package engine

import (
	"github.com/trivium-go/trivium/internal/analyse"
	"github.com/trivium-go/trivium/internal/base/charset"
	"github.com/trivium-go/trivium/internal/ir"
)

// proveRoundTrip reports whether every printed text parses back to its term and to no other.
func (r *Runner) proveRoundTrip() bool {
	if p := r.Plan(); p == nil || r.Rule.Lexical || !p.Deterministic() {
		return false
	}
	proven, follow := true, analyse.Follow(r.Entry)
	for _, rule := range ir.Reachable(r.Entry) {
		for _, c := range rule.Clauses {
			proven = proven && !c.Blocks
			analyse.EachFollow(c, follow[rule], func(it *ir.Item, after charset.Set) {
				switch it.Op {
				case ir.Peek, ir.Not, ir.External, ir.Lexed:
					proven = false
				case ir.Longest, ir.Skip:
					proven = proven && !it.Rule.More.Overlaps(after) && (it.Op == ir.Longest || len(it.Args) == 0)
				case ir.Capture:
					proven = proven && !breaks(it.Rule)
				case ir.Action:
					proven = proven && isFaithful(it.Goal)
				}
			})
		}
	}
	return proven
}

// proveDerivation reports whether every printed text has its term, if perhaps among others.
func (r *Runner) proveDerivation() bool {
	return !r.Entry.Guarded && !r.Rule.Reaches(func(it *ir.Item) bool {
		return it.Looks() || it.Op == ir.Progress || it.Op == ir.External || it.Op == ir.Action && !isFaithful(it.Goal)
	})
}

// isFaithful reports whether an action that held backwards holds forwards, with the same values.
func isFaithful(action *ir.Goal) bool {
	faithful := !analyse.Impure(action)
	action.Walk(func(g *ir.Goal) { faithful = faithful && (g.Func == nil || g.Func.Faithful) })
	return faithful
}

// breaks reports whether layout could change a text of the rule.
func breaks(rule *ir.Rule) bool {
	return rule.Reaches(func(it *ir.Item) bool { return it.Break != ir.NoBreak })
}

// canLeaveGoals reports false if no parse can end with a goal that still waits.
func (r *Runner) canLeaveGoals() bool {
	p := r.Plan()
	return (p == nil || p.Solves || !p.Deterministic()) && r.Rule.Reaches(func(it *ir.Item) bool { return it.Op == ir.Action })
}
