package chart

import (
	"math/big"
	"slices"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/relational/logic"
)

// counter counts derivations. A nil count is infinite.
type counter struct {
	meter *budget.Meter
	nodes map[*node]*big.Int
	items map[*item]*big.Int
	order []*node
	depth budget.Depth
}

var one = big.NewInt(1)

func (s *Session) count(root *node) *counter {
	c := &counter{meter: s.meter, nodes: map[*node]*big.Int{}, items: map[*item]*big.Int{}}
	c.node(root)
	return c
}

func (c *counter) node(n *node) *big.Int {
	if n == nil {
		return one
	}
	if count, seen := c.nodes[n]; seen {
		return count
	}
	c.nodes[n] = nil // meeting it again means a cycle
	sum := new(big.Int)
	c.depth.Run(func() {
		for _, it := range n.ways() {
			sum = addProduct(sum, c.item(it), one)
		}
	})
	c.nodes[n], c.order = sum, append(c.order, n)
	return sum
}

func (c *counter) item(it *item) *big.Int {
	if it.prev == nil {
		return one
	}
	if count, seen := c.items[it]; seen {
		return count
	}
	sum := new(big.Int)
	for l := &it.link; l != nil; l = l.other {
		c.meter.Step(1)
		c.depth.Run(func() { sum = addProduct(sum, c.item(l.prev), c.node(l.child)) })
	}
	c.items[it] = sum
	return sum
}

func addProduct(sum, a, b *big.Int) *big.Int {
	if sum == nil || a == nil || b == nil {
		return nil
	}
	return sum.Add(sum, new(big.Int).Mul(a, b))
}

// Count returns how many derivations the whole input has, attributes aside. It gives nil for infinitely many.
func (s *Session) Count(rule *ir.Rule) *big.Int {
	root := s.whole(rule)
	if root == nil {
		return new(big.Int)
	}
	return s.count(root).nodes[root]
}

// Ambiguity is a span that one rule reads in two ways.
type Ambiguity struct {
	Rule       string
	Start, End int
	Readings   [2]Term
}

// Smallest narrows an ambiguity of the whole input to the smallest span that shows one.
func (s *Session) Smallest(rule *ir.Rule, whole Ambiguity) Ambiguity {
	c := s.count(s.whole(rule))
	doubtful := slices.DeleteFunc(c.order, func(n *node) bool {
		return n.rule.Helper || n.rule.Arity == 0 || n.rule.Synthesised != ir.Full(n.rule.Arity) || c.nodes[n] != nil && c.nodes[n].Cmp(one) == 0
	})
	slices.SortStableFunc(doubtful, func(a, b *node) int {
		if size := (a.end - a.origin.offset) - (b.end - b.origin.offset); size != 0 {
			return size
		}
		return a.end - b.end
	})
	for _, n := range doubtful {
		state := logic.NewState(s.meter)
		args := state.NewVars(n.rule.Arity)
		var readings term.Set
		for found := s.search(state, []*node{n}, args); found.Next(); {
			if readings.Add(found.State.Reify(ir.TermOf(args)), &s.hasher); len(readings.Terms) == 2 {
				return Ambiguity{n.rule.Name, n.origin.offset, n.end, [2]Term(readings.Terms)}
			}
		}
	}
	return whole
}
