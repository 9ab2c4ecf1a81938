package outline

import (
	"cmp"
	"slices"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
)

var nothing = new(inner)

// opened finds the matches that lie directly within a node's text among the pieces of its term.
func (n *Node) opened() *inner {
	if n.inner != nil {
		return n.inner
	}
	o := n.outline
	if n != o.Root && (n.Term.Kind() != term.Pair || n.Part == nil || n.Part.Leaf) {
		return nothing
	}
	l := locator{Outline: o, owner: n}
	l.due = o.pushWithin(nil, n.from, n.to)
	if l.locate(); len(l.due) > 0 {
		l.locateInAnyOrder()
	}
	l.order()
	return n.inner
}

// pushWithin pushes the outermost of a range of matches on a stack, so that the first in the text is on top.
func (o *Outline) pushWithin(stack []int32, from, to int32) []int32 {
	for i := to - 1; i >= from; i = o.firsts[i] - 1 {
		if o.matches[i].Term.Kind() != term.Nil { // too many places in a term hold that
			stack = append(stack, i)
		}
	}
	return stack
}

// locator walks the term of one node, and knows a match by the identity of its term.
type locator struct {
	*Outline
	owner *Node
	// due is the stack of the matches to find, for as long as the term seems to follow the order of the text.
	due []int32
	// byTerm holds them once it does not.
	byTerm map[term.ID][]int32
	found  []*Node
	depth  budget.Depth
}

func (l *locator) locate() {
	n := l.owner
	if l.found = make([]*Node, 0, len(l.due)); n == l.Root {
		if whole := l.node(n, n.Term); l.place(whole, false) {
			n.inner = &inner{tail: whole}
			return
		}
	}
	l.split(n)
}

// locateInAnyOrder also looks inside each match whose own term was taken apart on its way up.
func (l *locator) locateInAnyOrder() {
	wanted := l.pushWithin(nil, l.owner.from, l.owner.to)
	try := func() {
		slices.Sort(wanted)
		l.due, l.byTerm = nil, map[term.ID][]int32{}
		l.want(wanted)
		l.locate()
	}
	try()
	direct := len(wanted)
	for _, left := range l.byTerm {
		for _, lost := range left {
			for i := l.firsts[lost]; i < lost; i++ {
				wanted = append(wanted, i)
			}
		}
	}
	if len(wanted) > direct {
		try()
	}
}

func (l *locator) want(matches []int32) {
	l.meter.Step(len(matches))
	for _, i := range matches {
		if t := l.matches[i].Term; t.Kind() != term.Nil {
			l.byTerm[t.ID()] = append(l.byTerm[t.ID()], i)
		}
	}
}

func (o *Outline) node(parent *Node, t Term) *Node {
	const most = 256
	if len(o.spare) == cap(o.spare) {
		o.spare = make([]Node, 0, min(2*cap(o.spare)+8, most))
	}
	o.spare = append(o.spare, Node{Term: t, Parent: parent, outline: o})
	return &o.spare[len(o.spare)-1]
}

// split gives a node its items, and goes on into those that have no text of their own.
func (l *locator) split(n *Node) {
	in := &inner{}
	n.inner = in
	for rest := n.Term; rest.Kind() != term.Nil; rest = rest.Cdr() {
		if len(in.items) > 0 && (rest.Kind() != term.Pair || l.isWanted(rest)) {
			if tail := l.node(n, rest); l.place(tail, true) {
				in.tail = tail
				break
			}
		}
		if rest.Kind() != term.Pair {
			break
		}
		item := l.node(n, rest.Car())
		if in.items = append(in.items, item); !l.place(item, false) && item.Term.Kind() == term.Pair {
			l.depth.Run(func() { l.split(item) })
		}
	}
	l.meter.Step(1 + len(in.items)/term.PairsPerStep)
}

func (l *locator) isWanted(t Term) bool {
	if len(l.due) == 0 {
		return len(l.byTerm[t.ID()]) > 0
	}
	next := l.matches[l.due[len(l.due)-1]].Term
	return next.ID() == t.ID() || l.copied && term.EqualOn(l.meter, next, t)
}

// take returns the match of a term that is wanted.
func (l *locator) take(t Term) (i int32) {
	if last := len(l.due) - 1; last >= 0 {
		i, l.due = l.due[last], l.due[:last]
		return i
	}
	left := l.byTerm[t.ID()]
	l.byTerm[t.ID()] = left[1:]
	return left[0]
}

// place gives a node its text, if it has one. The rest of a list is no piece of its own, but its elements are.
func (l *locator) place(n *Node, isTail bool) bool {
	for n.Part == nil && l.isWanted(n.Term) {
		if i := l.take(n.Term); !isTail || !l.matches[i].Part.List {
			l.fill(n, i)
		} else if l.byTerm == nil {
			l.due = l.pushWithin(l.due, l.firsts[i], i)
		} else {
			l.want(l.pushWithin(nil, l.firsts[i], i))
		}
	}
	if at, captured := n.Term.OffsetIn(l.Text); captured && n.Term.Kind() != term.Pair && (n.Part == nil || !n.Part.Brackets) {
		atom := Span{at, at + len(n.Term.Text())}
		if n.Part != nil { // white space may be a part of it
			atom = Span{min(atom.Start, n.Start), max(atom.End, n.End)}
		}
		n.Span, n.Outer = atom, Span{min(atom.Start, cmp.Or(n.Outer, atom).Start), max(atom.End, n.Outer.End)}
	}
	clamp := func(s Span) Span { return Span{max(s.Start, l.owner.Start), min(s.End, l.owner.End)} }
	if n.Span, n.Outer = clamp(n.Span), clamp(n.Outer); n.Located() {
		l.found = append(l.found, n)
	} else {
		n.forget()
	}
	return n.Located()
}

func (l *locator) fill(n *Node, i int32) {
	e := &l.matches[i]
	n.Outer = l.Trimmed(Span{e.Start, e.End})
	for n.Span = n.Outer; e.Part.Brackets && l.firsts[i] < i && term.EqualOn(l.meter, l.matches[i-1].Term, e.Term); i-- {
		e = &l.matches[i-1]
		n.Span = l.Trimmed(Span{e.Start, e.End})
	}
	n.Part, n.from, n.to = e.Part, l.firsts[i], i
}

func (n *Node) forget() { n.Span, n.Outer, n.Part = Span{}, Span{}, nil }

// order lists the owner's parts. Where a term holds one text twice, the first has it.
func (l *locator) order() {
	byStart := func(a, b *Node) int { return cmp.Compare(a.Outer.Start, b.Outer.Start) }
	if !slices.IsSortedFunc(l.found, byStart) {
		slices.SortStableFunc(l.found, byStart)
	}
	end := 0
	l.owner.inner.parts = slices.DeleteFunc(l.found, func(n *Node) bool {
		if n.Outer.Start < end {
			n.forget()
			return true
		}
		end = n.Outer.End
		return false
	})
}
