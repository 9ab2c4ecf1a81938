package resolve

import (
	"slices"

	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/read/syntax"
	"github.com/trivium-go/trivium/internal/relational/builtin"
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
		rule, args := l.in(l.forMatch()).callable(g.Call)
		lowered.Rule, lowered.Args = rule, slices.Concat(args, lowered.Args)
	case syntax.Relate:
		t, call := l.target(g.Name), g.AsCall()
		d, depth := l.world.callee(g.Pos, t)
		switch {
		case !isRelation(d.first):
			g.Pos.Refuse("%s is a grammar rule, so it needs an input: %[1]s[...] <=> input", t.written)
		case len(call.Items) != len(d.first.Params) && d.module == prelude:
			refuseBuiltIn(g.Pos, "%s takes no parameters", t.written)
		case len(call.Items) != len(d.first.Params):
			g.Pos.Refuse("%s takes %s, not %d", t.written, counted(len(d.first.Params), "parameter"), len(call.Items))
		case len(g.Args) != arity(d.first) && d.module == prelude:
			refuseBuiltIn(g.Pos, "%s takes %s, not %d", t.written, counted(arity(d.first), "argument"), len(g.Args))
		case len(g.Args) != arity(d.first):
			g.Pos.Refuse("%s takes %s, not %d", t.written, counted(arity(d.first), "argument"), len(g.Args))
		case d.first.Kind == syntax.Function && depth == 1 && len(d.layers[0].statements) == 1:
			lowered.Op, lowered.Func = ir.Apply, d.first.Func
		default:
			u, captured := l.use(d, depth, call.Items)
			lowered.Op, lowered.Rule, lowered.Args = ir.Relate, l.instance(u, mode{}), slices.Concat(l.terms(captured), lowered.Args)
		}
	}
	return lowered
}
