package edit

import (
	"cmp"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/term"
)

func (m *merge) write(rigors map[*node]rigor, cuts []int) *writer {
	w := &writer{merge: m, rigors: rigors, cuts: cuts, out: make([]byte, 0, len(m.old.Text))}
	w.body(m.fresh.Root, gentle)
	return w
}

// part writes a new node with its brackets. r is the rigor of the node that it is in.
func (w *writer) part(c *node, r rigor) {
	o := w.origins[c]
	a := o.node
	if r = max(r, w.rigors[c]); a != nil && a.Outer != a.Span && r < rejoined && w.keepsBrackets(o, c) {
		if o.change == kept && !o.moved && w.shift.from == w.shift.to {
			w.copy(a.Outer)
			return
		}
		w.copyJoint(span{Start: a.Outer.Start, End: a.Start})
		w.body(c, r)
		w.copyJoint(span{Start: a.End, End: a.Outer.End})
		return
	}
	w.put(w.fresh.Text[c.Outer.Start:c.Start])
	w.body(c, r)
	w.put(w.fresh.Text[c.End:c.Outer.End])
}

// keepsBrackets reports false for those that were needed, and no longer are around something new or in a new place.
func (w *writer) keepsBrackets(o origin, c *node) bool {
	if c.Outer != c.Span || o.change == kept && !o.moved || len(w.old.CommentsIn(o.Outer)) > len(w.old.CommentsIn(o.Span)) {
		return true
	}
	twin := w.twinOf(o.node)
	return twin != nil && twin.Outer == twin.Span
}

// body writes a new node without its brackets.
func (w *writer) body(c *node, r rigor) {
	w.Meter.Step(1)
	o, outer := w.origins[c], w.shift
	defer func() { w.shift = outer }()
	switch {
	case w.rigors[c] == verbatim:
		w.put(c.Text())
	case o.copied != nil:
		w.shift = shift{indentAt(w.old.Text, o.copied.Start), w.indent()}
		w.copyNode(o.copied)
	case o.change == replaced && isWord(c):
		w.put(w.spelling(o.node, c, r))
	case o.change == replaced:
		w.shift = shift{}
		w.depth.Run(func() { w.joined(nil, c, shift{indentAt(w.fresh.Text, c.Start), w.indent()}) })
	default:
		if o.moved {
			w.shift = shift{indentAt(w.old.Text, o.Start), w.indent()}
		}
		if o.change == kept {
			w.copyNode(o.node)
		} else {
			w.depth.Run(func() { w.joined(o.node, c, shift{indentAt(w.fresh.Text, c.Start), indentAt(w.old.Text, o.Start)}) })
		}
	}
}

// spelling returns the text of a new word. Unless it is one of Words, a string that needs no escape gets the quotes of the one that it replaces.
func (w *writer) spelling(a, c *node, r rigor) string {
	for _, word := range w.Words {
		if r == gentle && word.Rule == c.RuleName() && term.EqualOn(w.Meter, word.Term, c.Term) {
			return word.Text
		}
	}
	if a == nil || r > gentle || a.RuleName() != c.RuleName() || a.Term.Kind() != term.String || c.Term.Kind() != term.String {
		return c.Text()
	}
	at, wasPlain := a.Term.OffsetIn(a.Text())
	if _, isPlain := c.Term.OffsetIn(c.Text()); !wasPlain || !isPlain {
		return c.Text()
	}
	open, closing := a.Text()[:at], a.Text()[min(at+len(a.Term.Text()), len(a.Text())):]
	if open == "" || strings.ContainsAny(c.Term.Text(), open+closing) {
		return c.Text()
	}
	return open + c.Term.Text() + closing
}

// joined writes the joints and the parts of a new node. a is the old node that it is an edit of, or nil.
func (w *writer) joined(a, c *node, margins shift) {
	parts, r := c.Parts(), w.rigors[c]
	isSameFrame := a != nil && w.sameFrame(a, c)
	brings := func(i int) bool { return i >= 0 && i < len(parts) && w.hasOtherComments(parts[i]) }
	// The run so far starts at these joints.
	first, firstOld := 0, 0
	for i := range len(parts) + 1 {
		olds := span{Start: firstOld, End: w.anchor(a, c, i) + 1}
		if olds.End <= firstOld && i < len(parts) {
			continue
		}
		if first == i && olds.End == firstOld+1 && r < rejoined && !brings(i-1) && !brings(i) && (isSameFrame || w.isUnchanged(a, firstOld, c, i)) {
			w.between(c, i, r, true, func() { w.copyJoint(w.oldSpan(a, firstOld)) })
		} else {
			for n, j := range w.joints(a, c, span{Start: first, End: i + 1}, olds, margins) {
				if w.between(c, first+n, r, false, func() { w.joint(j) }); first+n < i {
					w.part(parts[first+n], r)
				}
			}
		}
		if first, firstOld = i+1, olds.End; i < len(parts) {
			w.part(parts[i], r)
		}
	}
}

// anchor returns the place among a's parts that part i of c has kept, or -1. The end of each counts as a part.
func (m *merge) anchor(a, c *node, i int) int {
	if a == nil {
		return -1
	} else if i == len(c.Parts()) {
		return len(a.Parts())
	} else if o := m.origins[c.Parts()[i]]; o.node != nil && !o.moved && ownerOf(o.node) == a {
		return placeOf(o.node)
	}
	return -1
}

// placeOf returns the index of a located node among the parts of its owner.
func placeOf(n *node) int {
	i, _ := slices.BinarySearchFunc(ownerOf(n).Parts(), n.Start, func(p *node, start int) int { return cmp.Compare(p.Start, start) })
	return i
}

// sameFrame reports whether two nodes differ only inside their parts, which keep their places and their clauses.
func (m *merge) sameFrame(a, c *node) bool {
	return len(a.Parts()) == len(c.Parts()) && slices.EqualFunc(a.Inside(), c.Inside(), func(x, y *node) (same bool) {
		switch o := m.origins[y]; {
		case x.Located() || y.Located():
			return o.node == x && !o.moved && (o.change == kept || sameClause(x, y))
		case len(x.Inside()) == 0:
			return m.digests.Of(x.Term) == m.digests.Of(y.Term)
		}
		m.depth.Run(func() { same = m.sameFrame(x, y) })
		return same
	}) && (a.Tail() != nil || m.digests.Of(a.Rest()) == m.digests.Of(c.Rest()))
}

func (m *merge) isUnchanged(a *node, j int, c *node, i int) bool {
	old, fresh := m.oldSpan(a, j), c.Joint(i)
	return m.old.Text[old.Start:old.End] == m.fresh.Text[fresh.Start:fresh.End] || m.spells(a, j, readJoint(m.old, old), readJoint(m.fresh, fresh).tokens)
}

// between writes joint i of a new node. Where the printer has a blank at its edge and something there has changed, one may be needed.
func (w *writer) between(c *node, i int, r rigor, isOld bool, write func()) {
	s, parts := c.Joint(i), c.Parts()
	printed := w.fresh.Text[s.Start:s.End]
	isNew := func(i int) bool {
		return i >= 0 && i < len(parts) && (!isOld || w.origins[parts[i]].change != kept)
	}
	if isNew(i-1) && strings.HasPrefix(printed, " ") || isNew(i-1) && strings.HasPrefix(printed, "\n") {
		w.allowBlank(r)
	}
	if write(); isNew(i) && strings.HasSuffix(printed, " ") || isNew(i) && strings.HasSuffix(printed, "\n") {
		w.allowBlank(r)
	}
}
