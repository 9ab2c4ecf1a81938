package resolve

import (
	"slices"

	"github.com/trivium-go/trivium/internal/builtin"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/syntax"
)

var goalOps = map[syntax.GoalOp]ir.GoalOp{
	syntax.Unify: ir.Unify, syntax.Differ: ir.Apply, syntax.And: ir.And, syntax.Or: ir.Or, syntax.SoftCut: ir.SoftCut,
	syntax.Commit: ir.Commit, syntax.Negate: ir.Negate, syntax.Match: ir.Match,
}

func (l *lowering) goal(g *syntax.Goal) *ir.Goal {
	l.charge(g.Pos, 1)
	lowered := &ir.Goal{Op: goalOps[g.Op], Pos: g.Pos, Args: l.terms(g.Args), Goals: mapped(g.Goals, l.goal)}
	switch g.Op {
	case syntax.Differ:
		lowered.Func = builtin.Differ
	case syntax.Match:
		rule, args := l.callable(g.Call)
		lowered.Rule, lowered.Args = rule, slices.Concat(args, lowered.Args)
	case syntax.Relate:
		t := l.target(g.Name)
		d, depth := l.world.callee(g.Pos, t)
		switch {
		case !isRelation(d.first):
			g.Pos.Refuse("%s is a grammar rule, so it needs an input: %[1]s[...] <=> input", t.written)
		case len(g.Args) != arity(d.first) && d.module == prelude:
			refuseBuiltIn(g.Pos, "%s takes %s, not %d", t.written, counted(arity(d.first), "argument"), len(g.Args))
		case len(g.Args) != arity(d.first):
			g.Pos.Refuse("%s takes %s, not %d", t.written, counted(arity(d.first), "argument"), len(g.Args))
		case d.first.Kind == syntax.Function && depth == 1 && len(d.layers[0].statements) == 1:
			lowered.Op, lowered.Func = ir.Apply, d.first.Func
		default:
			lowered.Op, lowered.Rule = ir.Relate, l.instance(l.world, d, depth, nil, 0)
		}
	}
	return lowered
}
