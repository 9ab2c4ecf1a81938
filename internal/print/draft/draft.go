// Package draft is a text held as its derivation: a tree with a node for each call whose arguments are ground.
// No variable is shared between such calls, so one can be given another text while the rest stay as they are.
//
// With  e[(- $x $y)] <=> e[$x] "-" !"-" e[$y]  and  e[(neg $x)] <=> "-" e[$x],  the draft of (- a (neg a)) prints itself as
//
//	e{e{"a"} "-" !e e{"-" e{"a"}}}
//
// The lookahead is a part like the others. It prints nothing, and is a debt that package mend checks.
package draft

import (
	"strings"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/print/layout"
)

// Kind says what a Part is.
type Kind uint8

// The kinds, with the fields that each uses. Those from Absent on are debts, of which all but Filled
// have their rule and its arguments in Node. A debt stands after the parts that it Covers.
const (
	Text    Kind = iota // Text, and Item if that is a character of a class
	Lexeme              // Item calls a literal between lexemes
	Space               // Item is a ~, a gap or a bracket of the layout
	Call                // Node
	Token               // Node.Args[0]
	Open                // a nested list of tokens
	Close               //
	Absent              // the rule does not match where the covered parts start
	Present             // it does
	Longest             // its longest match is the covered parts
	Spelled             // some match is the covered parts
	Filled              // the covered parts have some text
)

// Part is one piece of a node.
type Part struct {
	Kind Kind
	// Fixed is set where the text has gone into a term, and so has no others. Broken is set on a break that the layout took.
	Fixed, Broken bool
	// Overdue is set on a debt that waits to be mended, and Waived on one that was given up.
	Overdue, Waived bool
	Covers          int32
	// Offset is where the part stood in the last text that was made to check it.
	Offset int
	Text   string
	Item   *ir.Item
	Node   *Node
}

// Child returns the node of a call, or nil.
func (p *Part) Child() *Node {
	if p.Kind != Call {
		return nil
	}
	return p.Node
}

// Node is one way to print a call.
type Node struct {
	Rule *ir.Rule
	// Args holds slots where a debt's arguments are not known to one who reads the text.
	Args []term.Term
	// Rank counts the ways to print Clause that come before this one.
	Clause *ir.Clause
	Rank   int
	Parts  []Part
	// Parent.Parts[Index] holds the node.
	Parent *Node
	Index  int
	// Size is about the number of bytes that it had when it was made.
	Size int
	// A Stub stands for a call that is known to print, and has no parts. Dropped is set while a node is not in the tree.
	Stub, Dropped bool
}

// Unranked is the Rank of a node that may hold the parts of inner calls as its own.
const Unranked = -1

// Adopt gives the node its parts.
func (n *Node) Adopt(parts []Part) {
	n.Parts, n.Size = parts, 0
	for i := range parts {
		if child := parts[i].Child(); child != nil {
			child.Parent, child.Index = n, i
		}
		n.Size += parts[i].Size()
	}
}

// Size returns about how many bytes the part prints.
func (p *Part) Size() int {
	switch {
	case p.Kind == Call:
		return p.Node.Size
	case p.Kind == Lexeme:
		return len(p.Item.Rule.Lexeme.Text)
	case p.Kind == Space && p.Item.Op == ir.Skip:
		return len(p.Item.Flat())
	case p.Kind == Token || p.Kind == Open:
		return 1
	}
	return len(p.Text)
}

// Cursor is a place in a tree: before a part of a node, or at its end.
type Cursor struct {
	*Node
	At int
}

// Part returns the part after the cursor, or nil at the end of a node.
func (c Cursor) Part() *Part {
	if c.At == len(c.Parts) {
		return nil
	}
	return &c.Parts[c.At]
}

// Next goes into a call, out of a node that has ended, or past any other part. After the root, Node is nil.
func (c Cursor) Next() Cursor {
	switch p := c.Part(); {
	case p == nil:
		return Cursor{c.Parent, c.Index + 1}
	case p.Kind == Call:
		return Cursor{p.Node, 0}
	}
	return Cursor{c.Node, c.At + 1}
}

// Previous undoes Next.
func (c Cursor) Previous() Cursor {
	if c.At == 0 {
		return Cursor{c.Parent, c.Index}
	} else if child := c.Parts[c.At-1].Child(); child != nil {
		return Cursor{child, len(child.Parts)}
	}
	return Cursor{c.Node, c.At - 1}
}

// Each calls f with each part in and below the node, in order.
func (n *Node) Each(meter *budget.Meter, f func(*Part)) {
	const partsPerStep = 16
	for c, count := (Cursor{n, 0}), 1; c.Node != n || c.At < len(n.Parts); c, count = c.Next(), count+1 {
		if count%partsPerStep == 0 {
			meter.Step(1)
		}
		if p := c.Part(); p != nil {
			f(p)
		}
	}
}

// Put prints a part that is no call.
func (p *Part) Put(doc *layout.Doc) {
	switch {
	case p.Kind == Text && p.Text != "":
		doc.Write(p.Text)
	case p.Kind == Lexeme:
		doc.Lexeme(p.Item.Rule.Lexeme.Text, p.Item.Rule.Lexeme.Edge())
	case p.Kind == Space:
		doc.Put(p.Item)
	}
}

// Put prints the node.
func (n *Node) Put(meter *budget.Meter, doc *layout.Doc) {
	n.Each(meter, func(p *Part) {
		p.Put(doc)
		budget.Check("output", len(doc.Text), meter.Output)
	})
}

// Input returns the string that the node prints, or its list of tokens.
func (n *Node) Input(meter *budget.Meter, format layout.Format) term.Term {
	if !n.Rule.Tokens {
		doc := layout.Doc{Format: format}
		n.Put(meter, &doc)
		return term.Str(doc.Finish(meter))
	}
	lists := [][]term.Term{nil}
	n.Each(meter, func(p *Part) {
		switch top := len(lists) - 1; p.Kind {
		case Token:
			lists[top] = append(lists[top], p.Node.Args[0])
		case Open:
			lists = append(lists, nil)
		case Close:
			lists = append(lists[:top-1], append(lists[top-1], term.List(lists[top]...)))
		}
	})
	return term.List(lists[0]...)
}

// String shows the calls, texts and debts, and leaves out the layout.
func (n *Node) String() string {
	var words []string
	for c := (Cursor{n, 0}); c.Node != n || c.At < len(n.Parts); c = c.Next() {
		switch p := c.Part(); {
		case p == nil:
			words = append(words, "\x00}")
		case p.Kind == Call:
			words = append(words, p.Node.Rule.Name+"{\x00")
		case p.Kind == Text:
			words = append(words, term.Quote(p.Text))
		case p.Kind == Lexeme:
			words = append(words, p.Item.Rule.Name)
		case p.Kind == Token:
			words = append(words, "'"+p.Node.Args[0].String())
		case p.Kind == Filled:
			words = append(words, "filled")
		case p.Kind >= Absent:
			words = append(words, [...]string{"!", "&", "longest:", "spelled:"}[p.Kind-Absent]+p.Node.Rule.Name)
		}
	}
	return n.Rule.Name + "{" + strings.NewReplacer("\x00 \x00", "", "\x00 ", "", " \x00", "").Replace(strings.Join(words, " ")) + "}"
}
