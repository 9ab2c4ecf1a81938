package mend

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/print/draft"
)

// change is one part that was replaced, and what it takes to put that back.
type change struct {
	at  draft.Cursor
	old draft.Part
	// moved holds where the nodes that the new part kept had been. The other old ones are dropped.
	moved   []move
	dropped []*draft.Node
	// debts holds those that the change made, and those near it that were kept before.
	debts []draft.Cursor
}

type move struct {
	node *draft.Node
	from draft.Cursor
}

// stock is the outermost nodes of a call that is being replaced. The new one keeps those that it can, with their mends.
type stock struct {
	of    *draft.Node
	nodes []stocked
}

type stocked struct {
	*draft.Node
	// up is the index of its parent. A node is taken with all below it, and those above it are then no longer whole.
	up            int
	taken, opened bool
}

func (s *stock) lend(n *draft.Node) { s.of, s.nodes = n, s.nodes[:0] }

// find returns the index of a node for a call, or -1.
func (s *stock) find(rule *ir.Rule, args []term.Term) int {
	if len(s.nodes) == 0 {
		s.fill()
	}
	for i, n := range s.nodes {
		if n.Rule == rule && !n.opened && draft.SameArgs(n.Args, args) && !s.isTaken(i) {
			return i
		}
	}
	return -1
}

func (s *stock) fill() {
	const enough = 32
	s.nodes = append(s.nodes, stocked{Node: s.of, up: -1})
	for i := 0; i < len(s.nodes) && len(s.nodes) < enough; i++ {
		for j := range s.nodes[i].Parts {
			if child := s.nodes[i].Parts[j].Child(); child != nil && child.Rule.Arity > 0 {
				s.nodes = append(s.nodes, stocked{Node: child, up: i})
			}
		}
	}
}

func (s *stock) isTaken(i int) bool {
	for i >= 0 && !s.nodes[i].taken {
		i = s.nodes[i].up
	}
	return i >= 0
}

func (s *stock) peek(rule *ir.Rule, args []term.Term) *draft.Node {
	if i := s.find(rule, args); i >= 0 {
		return s.nodes[i].Node
	}
	return nil
}

func (s *stock) take(rule *ir.Rule, args []term.Term) *draft.Node {
	i := s.find(rule, args)
	if i < 0 {
		return nil
	}
	for up := s.nodes[i].up; up >= 0; up = s.nodes[up].up {
		s.nodes[up].opened = true
	}
	s.nodes[i].taken = true
	return s.nodes[i].Node
}

// prints decides the inner calls of a variant, so that it varies only in its own choices.
func (m *mender) prints(rule *ir.Rule, args []term.Term, _ bool) (prints, decided bool) {
	return m.stock.peek(rule, args) != nil || m.Run.DraftOf(rule, args, m.stock.peek) != nil, true
}

// apply puts a part in the place of a choice, and reports whether it could. Either way it leaves a change to undo.
func (m *mender) apply(at draft.Cursor, part draft.Part) bool {
	m.changes = append(m.changes, change{at: at, old: *at.Part()})
	ch := &m.changes[len(m.changes)-1]
	if *at.Part() = part; part.Kind == draft.Call && !m.graft(ch) {
		return false
	} else if owes(&part) {
		ch.debts = append(ch.debts, at)
	}
	m.oweBefore(ch, at)
	m.oweAround(ch, at)
	return true
}

// graft copies the variant that stands at a change, and fills each of its stubs with an old node or a new draft.
func (m *mender) graft(ch *change) bool {
	n := *ch.at.Part().Node
	n.Parts, n.Parent, n.Index = slices.Clone(n.Parts), ch.at.Node, ch.at.At
	ch.at.Part().Node = &n
	m.stock.lend(ch.old.Node)
	for c := (draft.Cursor{Node: &n}); c.Node != &n || c.At < len(n.Parts); c = c.Next() {
		m.Meter.Step(1)
		switch p := c.Part(); {
		case p == nil:
		case owes(p):
			ch.debts = append(ch.debts, c)
		case p.Kind == draft.Call && p.Node.Stub:
			child := m.stock.take(p.Node.Rule, p.Node.Args)
			kept := child != nil
			if kept {
				ch.moved = append(ch.moved, move{child, draft.Cursor{Node: child.Parent, At: child.Index}})
			} else if child = m.Run.DraftOf(p.Node.Rule, p.Node.Args, m.stock.peek); child == nil {
				return false
			}
			if p.Node, child.Parent, child.Index = child, c.Node, c.At; kept {
				c = draft.Cursor{Node: child, At: len(child.Parts)}
			}
		}
	}
	n.Adopt(n.Parts)
	ch.drop()
	for _, kept := range ch.moved { // what follows it is new
		m.oweBefore(ch, draft.Cursor{Node: kept.node, At: len(kept.node.Parts)})
	}
	return true
}

func (ch *change) drop() {
	isMoved := func(n *draft.Node) bool {
		return slices.ContainsFunc(ch.moved, func(m move) bool { return m.node == n })
	}
	if !isMoved(ch.old.Node) {
		ch.dropped = append(ch.dropped, ch.old.Node)
	}
	for i := 0; i < len(ch.dropped); i++ {
		n := ch.dropped[i]
		n.Dropped = true
		for j := range n.Parts {
			if child := n.Parts[j].Child(); child != nil && !isMoved(child) {
				ch.dropped = append(ch.dropped, child)
			}
		}
	}
}

// oweBefore adds the debts that stand just before a place, and so may look at it.
func (m *mender) oweBefore(ch *change, c draft.Cursor) {
	for range m.near {
		if c = c.Previous(); c.Node == nil {
			return
		}
		m.owe(ch, c)
	}
}

// oweAround adds the debts that cover a place.
func (m *mender) oweAround(ch *change, c draft.Cursor) {
	for up := 0; up < m.near && c.Node != nil; up, c = up+1, (draft.Cursor{Node: c.Parent, At: c.Index}) {
		for after := (draft.Cursor{Node: c.Node, At: c.At + 1}); after.At < min(len(c.Parts), c.At+m.near); after.At++ {
			if owes(after.Part()) && firstCovered(after).At <= c.At {
				m.owe(ch, after)
			}
		}
	}
}

// owe adds a debt that was kept before the change. One that covers much text is left to the next pass over the whole.
func (m *mender) owe(ch *change, c draft.Cursor) {
	const bytesPerPart = 8
	p := c.Part()
	if p == nil || !owes(p) || p.Overdue || p.Waived || slices.Contains(ch.debts[max(len(ch.debts)-m.near, 0):], c) {
		return
	}
	size := 0
	for i := c.At - int(p.Covers); i < c.At; i++ {
		size += c.Parts[i].Size()
	}
	if size <= bytesPerPart*m.near {
		ch.debts = append(ch.debts, c)
	}
}

// undo takes back the last change.
func (m *mender) undo() {
	ch := &m.changes[len(m.changes)-1]
	*ch.at.Part() = ch.old
	for _, moved := range ch.moved {
		moved.node.Parent, moved.node.Index = moved.from.Node, moved.from.At
	}
	for _, n := range ch.dropped {
		n.Dropped = false
	}
	m.changes = m.changes[:len(m.changes)-1]
}
