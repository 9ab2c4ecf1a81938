package chart

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/ir"
)

// Forks reports whether a rule's own clauses divide the whole input in two ways, neither of which meets an action.
func (s *Session) Forks(rule *ir.Rule) bool {
	root := s.whole(rule)
	f := &forks{meter: s.meter, sure: map[*node]bool{}, divisions: map[*item]int{}}
	return root != nil && f.ways(root) > 1
}

// forks counts up to two.
type forks struct {
	meter     *budget.Meter
	sure      map[*node]bool
	divisions map[*item]int
}

func (f *forks) ways(n *node) (count int) {
	for _, it := range n.ways() {
		if !leftToBuilder(it.state) {
			count += f.divide(it)
		}
	}
	return count
}

func (f *forks) divide(it *item) int {
	if it.prev == nil {
		return 1
	}
	count, known := f.divisions[it]
	f.meter.Enter(1)
	for l := &it.link; l != nil && !known; l = l.other {
		if f.meter.Step(1); l.child == nil || f.isSure(l.child) {
			count = min(count+f.divide(l.prev), 2)
		}
	}
	f.meter.Leave(1)
	f.divisions[it] = count
	return count
}

func (f *forks) isSure(n *node) bool {
	if _, known := f.sure[n]; !known {
		f.sure[n] = false // a cycle proves nothing
		f.sure[n] = n.rule.Total || f.ways(n) > 0
	}
	return f.sure[n]
}

// leftToBuilder reports whether the recogniser alone cannot tell that a clause holds.
func leftToBuilder(end *state) bool {
	c := end.clause
	mayShutOut := func(earlier *ir.Clause) bool { return earlier.Blocks && !earlier.Alone.Exact() }
	return slices.ContainsFunc(c.Rule.Clauses[:end.number], mayShutOut) || slices.ContainsFunc(c.Items, func(it ir.Item) bool {
		return it.Op == ir.Action && !c.Rule.Total || it.Looks() && !it.Closed && !it.Rule.Silent()
	})
}
