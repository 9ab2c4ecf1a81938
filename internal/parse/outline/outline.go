// Package outline is the record of a parse: which clause read which span, for each piece of the term.
//
// With Lua's grammar, the term of  f(a, (b)) -- why  is (call (var "f") (var "a") (paren (var "b"))), and its outline is
//
//	[[[f]]([[a]], [([[b]])])]
//
// where each pair of square brackets is a [Node]. A node's Items mirror its term. Its Parts are the nearest nodes
// inside it that have a text, in the order of the text. Between those lie its joints: here "(", ", " and ")".
// Comments and white space are never at the edge of a node, so they all stand in joints.
//
// A parse reports only the clauses that build something (parts.go). Nodes are made from those
// reports when they are first asked for (locate.go), so a change to one place in a text costs little more than the parse.
package outline

import (
	"cmp"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// Term is a term.
type Term = term.Term

// Span is the bytes of a text from Start up to End.
type Span struct{ Start, End int }

// Outline is one text and its term. It is not safe for concurrent use.
type Outline struct {
	Text string
	// Root spans the whole text. If one clause spells the whole term, its one part has that term too.
	Root *Node
	// Comments are in order, and none starts or ends in white space.
	Comments []Span

	meter *budget.Meter
	// matches has inner ones first, and firsts the index of the first one that lies within each.
	matches []ir.Event
	firsts  []int32
	// copied means that a match's term may be a copy of what the whole term holds.
	copied bool
	spare  []Node
}

// Parsed is what an engine found in a text.
type Parsed struct {
	Text string
	Term Term
	// Matches holds the events of the parts, and is taken over.
	Matches  []ir.Event
	Comments []Span
	// Copied means that the terms of the events may not share their memory with Term.
	Copied bool
}

// New returns the outline of a parse.
func New(meter *budget.Meter, p Parsed) *Outline {
	o := &Outline{Text: p.Text, Comments: p.Comments, meter: meter, matches: p.Matches[:0], firsts: make([]int32, 0, len(p.Matches)), copied: p.Copied}
	for i, c := range o.Comments {
		c.Start = c.End - len(strings.TrimLeft(p.Text[c.Start:c.End], source.Blanks))
		o.Comments[i] = Span{c.Start, c.Start + len(strings.TrimRight(p.Text[c.Start:c.End], source.Blanks))}
	}
	o.Comments = slices.DeleteFunc(o.Comments, func(c Span) bool { return c.Start == c.End })
	for i := range p.Matches {
		if e := &p.Matches[i]; e.Part != nil && !e.Part.Comment && e.End > e.Start {
			first := int32(len(o.matches))
			for first > 0 && o.matches[first-1].Start >= e.Start {
				first = o.firsts[first-1]
			}
			o.matches, o.firsts = append(o.matches, *e), append(o.firsts, first)
		}
	}
	whole := Span{0, len(p.Text)}
	o.Root = &Node{Term: p.Term, Span: whole, Outer: whole, outline: o, to: int32(len(o.matches))}
	return o
}

// Node is a piece of the term. One that no clause spells by itself, such as a tag or a list of statements, has no span.
type Node struct {
	Term Term
	// Span is its own text, and Outer that with any brackets which add nothing to the term.
	Span
	Outer Span
	// Part is nil for the root, for a captured atom, and where there is no span.
	Part *ir.Part
	// Parent is the node that has it among its Items, or as its Tail.
	Parent *Node

	outline *Outline
	// from and to bound the matches within it.
	from, to int32
	inner    *inner
}

// inner is what a node holds.
type inner struct {
	items []*Node
	tail  *Node
	parts []*Node
}

// Word is a text in one piece, with its term and the name of the rule that read it.
type Word struct {
	Rule, Text string
	Term       Term
}

// RuleName returns that of the rule which read the node, or "" for a captured atom.
func (n *Node) RuleName() string {
	if n.Part == nil {
		return ""
	}
	return n.Part.Clause.Rule.Name
}

// Located reports whether the node has a text.
func (n *Node) Located() bool { return n.End > n.Start }

// Text returns the text of its span.
func (n *Node) Text() string { return n.outline.Text[n.Start:n.End] }

// Items returns a node for each element of the term, up to its Tail. A leaf has none.
func (n *Node) Items() []*Node { return n.opened().items }

// Tail returns what ends the list of Items if that has a text of its own, as the value in (key . value) has, or nil.
func (n *Node) Tail() *Node { return n.opened().tail }

// Inside returns the Items, and then the Tail if there is one.
func (n *Node) Inside() []*Node {
	if n.Tail() == nil {
		return n.Items()
	}
	return append(slices.Clip(n.Items()), n.Tail())
}

// Parts returns the nearest located nodes inside a located one, in the order of the text.
func (n *Node) Parts() []*Node { return n.opened().parts }

// Rest returns what follows the Items in the term.
func (n *Node) Rest() Term {
	rest := n.Term
	for range n.Items() {
		rest = rest.Cdr()
	}
	return rest
}

// Joint returns the span before part i, or after the last one.
func (n *Node) Joint(i int) Span {
	joint, parts := n.Span, n.Parts()
	if i > 0 {
		joint.Start = parts[i-1].Outer.End
	}
	if i < len(parts) {
		joint.End = parts[i].Outer.Start
	}
	return joint
}

// Matches returns the events of the parts.
func (o *Outline) Matches() []ir.Event { return o.matches }

// Loose returns a node for each match that passes, with no place in the tree. It serves an outline that has only some of the parts.
func (o *Outline) Loose(passes func(Term) bool) (nodes []*Node) {
	for i := range o.matches {
		if e := &o.matches[i]; !e.Part.Brackets && passes(e.Term) {
			span := o.Trimmed(Span{e.Start, e.End})
			nodes = append(nodes, &Node{Term: e.Term, Span: span, Outer: span, Part: e.Part, outline: o, inner: nothing})
		}
	}
	return nodes
}

// Sieve returns a test that holds for each node which has a match that passes, as itself or inside it.
func (o *Outline) Sieve(passes func(Term) bool) func(*Node) bool {
	var passed []int32
	for i := range o.matches {
		if passes(o.matches[i].Term) {
			passed = append(passed, int32(i))
		}
	}
	return func(n *Node) bool {
		i, _ := slices.BinarySearch(passed, n.from)
		return !n.Located() || i < len(passed) && passed[i] <= n.to
	}
}

// CommentsIn returns the comments that start within a span.
func (o *Outline) CommentsIn(s Span) []Span {
	index := func(offset int) int {
		i, _ := slices.BinarySearchFunc(o.Comments, offset, func(c Span, offset int) int { return cmp.Compare(c.Start, offset) })
		return i
	}
	return o.Comments[index(s.Start):index(s.End)]
}

// Trimmed returns a span without the comments and white space at its edges, unless that is all there is.
func (o *Outline) Trimmed(s Span) Span {
	inner, comments := s, o.CommentsIn(s)
	for inner.End > inner.Start {
		if last := len(comments) - 1; last >= 0 && comments[last].End >= inner.End {
			inner.End, comments = comments[last].Start, comments[:last]
		} else if source.IsBlank(o.Text[inner.End-1]) {
			inner.End--
		} else {
			break
		}
	}
	for inner.End > inner.Start {
		if len(comments) > 0 && comments[0].Start == inner.Start {
			inner.Start, comments = comments[0].End, comments[1:]
		} else if source.IsBlank(o.Text[inner.Start]) {
			inner.Start++
		} else {
			return inner
		}
	}
	return s
}
