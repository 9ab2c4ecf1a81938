package analyse

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// findFinite marks the goals of a rule that are a table of cases: pure, and with few answers however
// little is known. It is called on callees first.
func findFinite(r *ir.Rule) {
	r.EachItem(func(_ *ir.Clause, it *ir.Item) {
		if it.Goal != nil {
			it.Goal.Finite = finite(it.Goal)
		}
	})
}

func finite(g *ir.Goal) bool {
	switch g.Op {
	case ir.Unify, ir.Apply:
		return true
	case ir.And, ir.Or:
		return !slices.ContainsFunc(g.Goals, func(inner *ir.Goal) bool { return !finite(inner) })
	case ir.Relate:
		ends := true
		g.Rule.EachItem(func(c *ir.Clause, it *ir.Item) { ends = ends && (it.Goal.Finite || descends(g, c, it.Goal)) })
		return ends
	}
	return false
}

// descends reports whether inner calls the relation again on a part of an argument that the outer call spells out.
func descends(outer *ir.Goal, c *ir.Clause, inner *ir.Goal) bool {
	i := slices.IndexFunc(outer.Args, func(arg term.Term) bool { return arg.Ground() && arg.Kind() == term.Pair })
	return i >= 0 && inner.Op == ir.Relate && inner.Rule == outer.Rule && c.Head[i].Kind() == term.Pair && term.Same(c.Head[i].Cdr(), inner.Args[i])
}
