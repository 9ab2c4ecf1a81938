package steer

import "github.com/trivium-go/trivium/internal/ir"

// Dead returns the clauses of some rules that can write nothing. That includes one that needs a lookahead such as !"", which never holds.
func Dead(rules []*ir.Rule) map[*ir.Clause]bool {
	dead, live := map[*ir.Clause]bool{}, map[*ir.Rule]int{}
	for _, r := range rules {
		live[r] = len(r.Clauses)
	}
	blocks := func(it *ir.Item) bool {
		if it.Op == ir.Not {
			return it.Rule.Nullable && it.Rule.Silent() && !it.Rule.Guarded
		}
		left, known := live[it.Rule]
		return it.Shortest() >= ir.Never || it.Reads() && known && left == 0
	}
	for changed := true; changed; {
		changed = false
		for _, r := range rules {
			r.EachItem(func(c *ir.Clause, it *ir.Item) {
				if !dead[c] && blocks(it) {
					dead[c], live[r], changed = true, live[r]-1, true
				}
			})
		}
	}
	return dead
}
