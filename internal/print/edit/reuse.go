package edit

import "slices"

// spareKey is what an old node must share with a new one, for its text to serve.
type spareKey struct {
	sum  uint64
	rule string
}

func (m *merge) keyOf(n *node) spareKey { return spareKey{m.digests.Of(n.Term), n.RuleName()} }

// spares is the old nodes that have gone, and all that is inside them.
type spares struct {
	has map[*node]bool
	// unused holds them by their keys, and used the last that was taken of each.
	unused map[spareKey][]*node
	used   map[spareKey]*node
}

func (m *merge) newSpares() *spares {
	s := &spares{map[*node]bool{}, map[spareKey][]*node{}, map[spareKey]*node{}}
	for queue := slices.Clip(m.gone); len(queue) > 0; queue = queue[1:] {
		n := queue[0]
		if queue = append(queue, n.Inside()...); n.Located() {
			s.has[n], s.unused[m.keyOf(n)] = true, append(s.unused[m.keyOf(n)], n)
		}
		m.Meter.Step(1)
	}
	for c, o := range m.origins { // what a rewrite repeats is spelled as it was
		if m.Replaces && o.change == kept && len(m.old.CommentsIn(o.Span)) == 0 {
			if k := m.keyOf(c); s.used[k] == nil || o.Start < s.used[k].Start {
				s.used[k] = o.node
			}
		}
	}
	return s
}

// reuse gives each added node the text of an equal one that has gone. Failing that, it is an edit of a relative, or its parts are tried.
func (m *merge) reuse() {
	if len(m.added) == 0 {
		return
	}
	s := m.newSpares()
	for i := 0; i < len(m.added); i++ {
		n := m.added[i]
		if m.Meter.Step(1); !n.Located() {
			m.added = append(m.added, n.Inside()...)
			continue
		}
		k, o := m.keyOf(n), m.origins[n]
		isFirstUse := len(s.unused[k]) > 0
		if isFirstUse {
			s.used[k], s.unused[k] = s.unused[k][0], s.unused[k][1:]
		} else if relative := m.relativeOf(n, s); relative != nil && s.used[k] == nil {
			m.origins[n], m.heirs[relative], m.sites = origin{node: relative, change: edited, moved: true}, n, append(m.sites, n)
			s.has[relative] = false
			m.pairItems(relative, n)
			continue
		}
		if m.origins[ownerOf(n)].change == edited {
			m.sites = append(m.sites, n)
		}
		if o.copied = s.used[k]; o.copied == nil {
			m.added = append(m.added, n.Inside()...)
		} else if s.has[o.copied] = false; isFirstUse && (m.heirs[o.copied] == nil || m.commentsFollow(o, o.copied, n)) {
			if m.heirs[o.copied] = n; o.node == nil {
				o = origin{node: o.copied, change: kept, moved: true}
			}
		}
		m.origins[n] = o
	}
}

// relativeOf is for a node that has moved and changed. It returns a spare one of the same clause that has a part of it, and comments to keep, or nil.
func (m *merge) relativeOf(c *node, s *spares) *node {
	o := m.origins[c]
	if len(m.old.Comments) == 0 || o.node != nil && m.heirs[o.node] == c && len(m.ownComments(o.node)) > 0 && m.surplusOf(o.node) < 0 {
		return nil
	}
	const few = 4
	for i, part := range c.Parts() {
		twins := s.unused[m.keyOf(part)]
		for _, twin := range twins[:min(few, len(twins))] {
			a := ownerOf(twin)
			if s.has[a] && a != o.node && sameClause(a, c) && (i == 0 || !isWord(part)) && m.surplusOf(a) < 0 &&
				len(m.ownComments(a))+len(m.old.CommentsIn(a.Span)) > 0 && (m.heirs[a] == nil || m.commentsFollow(o, a, c)) {
				return a
			}
		}
	}
	return nil
}

// textOf returns the old node that a new one has the text of, away from its old place, or nil.
func (m *merge) textOf(c *node) *node {
	if o := m.origins[c]; o.moved && o.change != replaced {
		return o.node
	}
	return m.origins[c].copied
}
