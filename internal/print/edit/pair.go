package edit

import (
	"slices"
	"sync"

	"github.com/trivium-go/trivium/internal/base/align"
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/outline"
)

// origin is the old node that a new one comes from.
type origin struct {
	*node
	change
	// moved means that it has left its place, and takes its comments along.
	moved bool
	// copied is an old node from elsewhere that gives a replaced one its text.
	copied *node
}

type change uint8

const (
	replaced change = iota // only its place is kept
	edited                 // its joints are kept, as far as they can be
	kept                   // its whole text is
)

// merge knows what becomes of each node.
type merge struct {
	*update
	old, fresh *outline.Outline
	// printed gives the outline of the old term as the printer writes it, or nil.
	printed func() *outline.Outline
	origins map[*node]origin
	// sites holds the new nodes that are not kept, but whose parents are edited. Until they are sorted, outer ones come first.
	sites []*node
	// gone holds the old nodes that have lost their place, and added the new ones that have none.
	gone, added []*node
	// heirs holds the new node that has the comments of an old one.
	heirs map[*node]*node
	// twins and ends hold what has been worked out of old nodes.
	twins map[*node]*node
	ends  map[*node]int
	// contents holds the digests of a node's parts, and surplus how many more of each the new text has than the old.
	contents map[*node]map[uint64]bool
	surplus  map[uint64]int
	// hasForked means that the terms may differ in more than one place.
	hasForked bool
	depth     budget.Depth
}

func newMerge(u *update, old, fresh *outline.Outline) *merge {
	m := &merge{
		update: u, old: old, fresh: fresh, origins: map[*node]origin{}, heirs: map[*node]*node{},
		contents: map[*node]map[uint64]bool{}, twins: map[*node]*node{}, ends: map[*node]int{},
	}
	m.printed = sync.OnceValue(func() *outline.Outline {
		printed, _ := u.Printed(old.Root.Term, u.Format)
		return printed
	})
	m.origins[fresh.Root], m.sites = origin{node: old.Root, change: edited}, []*node{fresh.Root}
	m.pairItems(old.Root, fresh.Root)
	m.reuse()
	for a, c := range m.heirs {
		if m.textOf(c) == a && endsInLine(ownerOf(a), a, old.Text) && ownerOf(a).Parent != nil {
			m.ends[ownerOf(a)] = m.endOfTrail(a.Outer.End)
		}
	}
	for _, site := range slices.Backward(m.sites) {
		m.extend(site)
	}
	return m
}

// sortSites puts together the sites that go from one clause to another alike, and returns the number of each one's kind.
func (m *merge) sortSites() (kinds []int) {
	type kind struct{ from, to *ir.Part }
	numbers, kindOf := map[kind]int{}, make(map[*node]int, len(m.sites))
	for _, site := range m.sites {
		k := kind{to: site.Part}
		if old := m.origins[site].node; old != nil {
			k.from = old.Part
		}
		if _, known := numbers[k]; !known {
			numbers[k] = len(numbers)
		}
		kindOf[site], kinds = numbers[k], append(kinds, numbers[k])
	}
	slices.SortStableFunc(m.sites, func(a, b *node) int { return kindOf[a] - kindOf[b] })
	slices.Sort(kinds)
	return kinds
}

// pair makes an old node the origin of a new one.
func (m *merge) pair(a, c *node, moved bool) {
	if a.Located() && c.Located() {
		m.heirs[a] = c
	}
	switch same := m.digests.Of(a.Term) == m.digests.Of(c.Term); {
	case !a.Located() && !c.Located():
		m.depth.Run(func() { m.pairItems(a, c) })
	case !a.Located() || !c.Located():
		m.gone, m.added = append(m.gone, a), append(m.added, c)
	case same && (a.RuleName() == c.RuleName() || sameClause(ownerOf(a), ownerOf(c))):
		m.origins[c] = origin{node: a, change: kept, moved: moved}
	case !same && m.isEditOf(a, c) && !m.isElsewhere(a, c):
		m.origins[c], m.sites = origin{node: a, change: edited, moved: moved}, append(m.sites, c)
		m.depth.Run(func() { m.pairItems(a, c) })
	default:
		m.origins[c], m.gone, m.added = origin{node: a, moved: moved}, append(m.gone, a), append(m.added, c)
	}
}

// isEditOf reports false where one node has nothing of the other's joints, as when it wraps it.
func (m *merge) isEditOf(a, c *node) bool {
	if isWord(a) || isWord(c) || m.holds(a, c) || m.holds(c, a) {
		return false
	}
	return sameClause(a, c) || m.likeness(a.Term, c.Term) > 0
}

// holds reports whether a node is among the parts of another, or of a list or block in that.
func (m *merge) holds(outer, inner *node) bool {
	if m.contents[outer] == nil && outer.Located() {
		m.contents[outer] = map[uint64]bool{}
		for queue := slices.Clip(outer.Parts()); len(queue) > 0; queue = queue[1:] {
			n := queue[0]
			if m.contents[outer][m.digests.Of(n.Term)] = true; n.Part != nil && n.Part.List {
				queue = append(queue, n.Parts()...)
			}
		}
	}
	return m.contents[outer][m.digests.Of(inner.Term)]
}

// isElsewhere reports whether two nodes that look alike have changed places with others: the new term has as many of each as the old.
func (m *merge) isElsewhere(a, c *node) bool {
	return m.hasForked && m.surplusOf(a) >= 0 && m.surplusOf(c) <= 0
}

func (m *merge) surplusOf(n *node) int {
	if m.surplus == nil {
		m.surplus = map[uint64]int{}
		for root, sign := range map[*node]int{m.old.Root: -1, m.fresh.Root: 1} {
			for queue := slices.Clip(root.Parts()); len(queue) > 0; queue = queue[1:] {
				if n := queue[0]; !isWord(n) {
					m.surplus[m.digests.Of(n.Term)] += sign
					queue = append(queue, n.Parts()...)
				}
			}
		}
	}
	return m.surplus[m.digests.Of(n.Term)]
}

// isWord holds for a node whose text is one piece.
func isWord(n *node) bool {
	return n.Parent != nil && (n.Term.Kind() != term.Pair || n.Part == nil || n.Part.Leaf)
}

func sameClause(a, b *node) bool {
	return a.Part == b.Part || a.Part != nil && b.Part != nil && a.Part.Clause.Pos == b.Part.Clause.Pos
}

// ownerOf returns the node that has a located one among its parts.
func ownerOf(n *node) *node {
	for n = n.Parent; n.Parent != nil && !n.Located(); {
		n = n.Parent
	}
	return n
}

func (m *merge) pairItems(a, c *node) {
	olds, news := a.Items(), c.Items()
	oldSums, newSums := m.sumsOf(olds), m.sumsOf(news)
	pairs := common(oldSums, newSums)
	gaps := gapsBetween(pairs, len(olds), len(news))
	moved := movedAmong(gaps, oldSums, newSums)
	m.hasForked = m.hasForked || len(olds)+len(news)-2*len(pairs) > 2 || len(gaps) > 0 && a.Tail() != nil
	for _, g := range gaps {
		pairs = append(pairs, m.alike(olds, news, unmoved(g.from.A, g.to.A, oldSums, moved), unmoved(g.from.B, g.to.B, newSums, moved))...)
	}
	from, taken := make([]*node, len(news)), make([]bool, len(olds))
	for _, p := range pairs {
		from[p.B], taken[p.A] = olds[p.A], true
	}
	// An item that has moved and changed is known by its name.
	named := map[uint64]int{}
	for i, old := range slices.Backward(olds) {
		if name, ok := m.nameOf(old); ok && !taken[i] && !moved[oldSums[i]] {
			named[name] = i
		}
	}
	for j, item := range news {
		name, hasName := m.nameOf(item)
		if i, ok := named[name]; from[j] != nil {
			m.pair(from[j], item, false)
		} else if hasName && ok && !taken[i] && !moved[newSums[j]] {
			taken[i] = true
			m.pair(olds[i], item, true)
		} else {
			m.added = append(m.added, item)
		}
	}
	for i, old := range olds {
		if !taken[i] {
			m.gone = append(m.gone, old)
		}
	}
	switch {
	case a.Tail() != nil && c.Tail() != nil:
		m.pair(a.Tail(), c.Tail(), false)
	case a.Tail() != nil:
		m.gone = append(m.gone, a.Tail())
	case c.Tail() != nil:
		m.added = append(m.added, c.Tail())
	}
}

func unmoved(from, to int, sums []uint64, moved map[uint64]bool) (indices []int) {
	for i := from; i < to; i++ {
		if !moved[sums[i]] {
			indices = append(indices, i)
		}
	}
	return indices
}

// nameOf returns the digest of a located item's tag and the first element after that.
func (m *merge) nameOf(n *node) (uint64, bool) {
	t := n.Term
	if !n.Located() || t.Kind() != term.Pair {
		return 0, false
	} else if t.Car().Kind() != term.Symbol {
		return m.digests.Of(t.Car()), true
	} else if t.Cdr().Kind() != term.Pair {
		return 0, false
	}
	return m.digests.Of(term.List(t.Car(), t.Cdr().Car())), true
}

// alike pairs, in order, some of the items that stand between the same two that stay.
func (m *merge) alike(olds, news []*node, is, js []int) (pairs []align.Pair) {
	// reach is how far ahead an item looks for its like.
	const reach = 32
	score := func(i, j int) int {
		if s := m.likeness(olds[i].Term, news[j].Term); s > 1 {
			return s
		} else if m.Replaces && (m.holds(olds[i], news[j]) || m.holds(news[j], olds[i])) {
			return 2
		}
		return 0
	}
	for len(is) > 0 && len(js) > 0 {
		i, j := is[0], js[0]
		here := score(i, j)
		laterOld := slices.ContainsFunc(is[1:min(reach, len(is))], func(later int) bool { return score(later, j) > max(here, score(later, js[min(1, len(js)-1)])-1) })
		laterNew := slices.ContainsFunc(js[1:min(reach, len(js))], func(later int) bool { return score(i, later) > max(here, score(is[min(1, len(is)-1)], later)-1) })
		switch {
		case laterOld && (!laterNew || len(is) >= len(js)):
			is = is[1:]
		case laterNew:
			js = js[1:]
		case here > 0 || m.Replaces || !olds[i].Located() && !news[j].Located() || len(is) == len(js) && !m.isEntry(olds[i]):
			pairs, is, js = append(pairs, align.Pair{A: i, B: j}), is[1:], js[1:]
		case len(is) >= len(js):
			is = is[1:]
		default:
			js = js[1:]
		}
	}
	return pairs
}

// isEntry holds for an item with a line of its own, and with a name and more, as a setting or a statement has.
func (m *merge) isEntry(n *node) bool {
	return n.Located() && startsLine(m.old.Text, n.Outer.Start) && len(n.Parts()) > 1
}

// twinOf returns the node that the printer makes of an old one, or nil.
func (m *merge) twinOf(a *node) *node {
	if m.printed() == nil {
		return nil
	} else if a.Parent == nil {
		return m.printed().Root
	}
	if _, known := m.twins[a]; !known {
		var parent *node
		m.depth.Run(func() { parent = m.twinOf(a.Parent) })
		own, others := a.Parent.Inside(), []*node(nil)
		if parent != nil && len(parent.Items()) == len(a.Parent.Items()) {
			others = parent.Inside()
		}
		for i, n := range own {
			if m.twins[n] = nil; len(others) == len(own) {
				m.twins[n] = others[i]
			}
		}
	}
	return m.twins[a]
}
