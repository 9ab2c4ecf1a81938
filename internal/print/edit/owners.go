package edit

import (
	"slices"
	"strings"
)

// This file says which node has which comments.

// oldJoint returns a joint of an old node, and apart from it the comments of the parts on its two sides.
func (m *merge) oldJoint(a *node, i int) (j joint, trail []comment, lead gap) {
	if j = readJoint(m.old, m.oldSpan(a, i)); i > 0 {
		trail = j.takeTrail()
	}
	if i < len(a.Parts()) {
		lead = j.takeLead()
	}
	return j, trail, lead
}

// ownComments returns those that an old node has beside it.
func (m *merge) ownComments(a *node) []comment {
	_, _, lead := m.oldJoint(ownerOf(a), placeOf(a))
	_, trail, _ := m.oldJoint(ownerOf(a), placeOf(a)+1)
	return append(lead.comments, trail...)
}

// forebears returns the old nodes whose comments a new one has: that whose place it takes, and that whose text it takes.
func (m *merge) forebears(c *node) []*node {
	o := m.origins[c]
	return slices.DeleteFunc(slices.Compact([]*node{o.node, o.copied}), func(a *node) bool { return a == nil || m.heirs[a] != c })
}

// commentsFollow is for an old node that becomes c, in the place o, while something else takes its own place.
// Its comments go with it, unless they end a line and it has none of its own to go to.
func (m *merge) commentsFollow(o origin, a, c *node) bool {
	hasLine := func(text string, n *node) bool {
		after := strings.TrimLeft(text[n.Outer.End:], ",; \t\r")
		return startsLine(text, n.Outer.Start) && (after == "" || after[0] == '\n')
	}
	return hasLine(m.fresh.Text, c) || o.node != nil && startsLine(m.old.Text, o.Outer.Start) ||
		!slices.ContainsFunc(m.ownComments(a), func(c comment) bool { return c.endsLine })
}

// hasOtherComments reports whether a new node in an old place brings comments there, or leaves those of the place to another.
func (m *merge) hasOtherComments(c *node) bool {
	o := m.origins[c]
	return o.copied != nil && len(m.ownComments(o.copied)) > 0 || o.node != nil && m.heirs[o.node] != c && len(m.ownComments(o.node)) > 0
}

// oldSpan returns that of a joint of an old node, as extend has left it.
func (m *merge) oldSpan(a *node, i int) span {
	s, parts := a.Joint(i), a.Parts()
	if i > 0 {
		s.Start = max(s.Start, m.ends[parts[i-1]])
	}
	if i == len(parts) {
		s.End = max(s.End, m.ends[a])
	}
	return s
}

// extend is for a node that ends in an item on a line of its own, as a section of settings does. The comment after
// that item lies outside the node. If the node gets another last item, it takes the comment in, to keep it with its item.
func (m *merge) extend(c *node) {
	o := m.origins[c]
	if o.change != edited || o.Parent == nil || o.Outer != o.Span || len(o.Parts()) == 0 || len(c.Parts()) == 0 {
		return
	}
	last, newLast := o.Parts()[len(o.Parts())-1], c.Parts()[len(c.Parts())-1]
	if m.anchor(o.node, c, len(c.Parts())-1) == len(o.Parts())-1 {
		if m.ends[last] > o.End {
			m.ends[o.node] = m.ends[last]
		}
		return
	}
	if endsInLine(o.node, last, m.old.Text) || endsInLine(c, newLast, m.fresh.Text) {
		m.ends[o.node] = m.endOfTrail(o.End)
	}
}

func endsInLine(n, last *node, text string) bool {
	return last.Outer.End == n.End && last.Outer.Start > n.Start && startsLine(text, last.Outer.Start)
}

// endOfTrail returns the end of the comments that follow an offset on its line.
func (m *merge) endOfTrail(end int) int {
	for _, c := range m.old.CommentsIn(span{Start: end, End: len(m.old.Text)}) {
		if strings.Trim(m.old.Text[end:c.Start], " \t") != "" {
			break
		}
		end = c.End
	}
	return end
}
