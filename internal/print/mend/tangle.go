package mend

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/print/draft"
	"github.com/trivium-go/trivium/internal/print/layout"
)

// tangles finds the calls whose own text has a second reading.
//
// To read each call's text whole would be quadratic. So the tree is read from the leaves up, in excerpts. Each holds some
// text that is new, and the excerpts below that as its context. What is further down is cut: the shortest text
// that the draft has for its rule stands in for it.
type tangles struct {
	*mender
	shortest map[*ir.Rule]*draft.Node
	cut      map[*draft.Node]*draft.Node
	// clear holds the calls that have been read, or given up.
	clear map[*draft.Node]bool
	read  map[excerpt][]term.Term
}

type excerpt struct {
	rule *ir.Rule
	text string
}

// load is what an excerpt of a call would hold: bytes that are new, bytes that could not be cut, and the earlier excerpts.
type load struct {
	fresh, uncut int
	below        []*draft.Node
}

// isDue reports whether there is enough to read. What cannot be cut is read again only when it has grown by half.
func (l load) isDue(size int) bool {
	return (l.fresh >= size || len(l.below) > 1) && l.fresh+size*len(l.below) >= l.uncut/2
}

// isReadable reports whether a rule's text alone decides its term.
func isReadable(r *ir.Rule) bool { return r.Arity > 0 && r.Synthesised == ir.Full(r.Arity) }

// untangle mends the ambiguities that show in excerpts of about so many bytes.
func (m *mender) untangle(size int) {
	t := &tangles{m, map[*ir.Rule]*draft.Node{}, map[*draft.Node]*draft.Node{}, map[*draft.Node]bool{}, map[excerpt][]term.Term{}}
	m.top.Each(m.Meter, func(p *draft.Part) {
		if n := p.Child(); n != nil && n.Size < size && isReadable(n.Rule) && (t.shortest[n.Rule] == nil || n.Size < t.shortest[n.Rule].Size) {
			t.shortest[n.Rule] = n
		}
	})
	open := []load{{}}
	for c := (draft.Cursor{Node: &m.top}); m.spare > 0; {
		if p := c.Part(); p != nil {
			if c = c.Next(); p.Kind == draft.Call {
				open = append(open, load{})
			} else {
				open[len(open)-1].fresh += p.Size()
			}
			continue
		}
		call, l := draft.Cursor{Node: c.Parent, At: c.Index}, open[len(open)-1]
		if call.Node == &m.top {
			t.settle(call)
			return
		} else if isReadable(c.Rule) && l.isDue(size) {
			t.settle(call)
			l = t.abridge(call.Part().Node, l)
		}
		open = open[:len(open)-1]
		up := &open[len(open)-1]
		up.fresh, up.uncut, up.below = up.fresh+l.fresh, up.uncut+l.uncut, append(up.below, l.below...)
		c = draft.Cursor{Node: call.Node, At: call.At + 1}
	}
}

// abridge makes context of a call that has been read, and cuts its own context unless that would change how it reads.
func (t *tangles) abridge(n *draft.Node, l load) load {
	for _, below := range l.below {
		if standIn := t.shortest[below.Rule]; standIn != nil {
			t.cut[below] = standIn
		}
	}
	if len(l.below) > 0 && t.verdict(n) != sound {
		for _, below := range l.below {
			delete(t.cut, below)
		}
	}
	t.clear[n] = true
	read := load{below: []*draft.Node{n}}
	if slices.ContainsFunc(l.below, func(below *draft.Node) bool { return t.cut[below] == nil }) {
		text, _ := t.excerpt(n)
		read.uncut = len(text)
	}
	return read
}

// settle mends the calls in one that reads wrongly, and then that one if it still does.
func (t *tangles) settle(call draft.Cursor) {
	n := call.Part().Node
	if t.clear[n] || n.Rule.Arity == 0 || t.spare <= 0 || isReadable(n.Rule) && t.verdict(n) != tangled {
		return
	}
	t.Meter.Enter(1)
	for i := range n.Parts {
		if n.Parts[i].Kind == draft.Call {
			t.settle(draft.Cursor{Node: n, At: i})
		}
	}
	if t.Meter.Leave(1); !isReadable(n.Rule) || t.spare <= 0 || t.verdict(n) != tangled {
		return
	}
	test := func() suspects {
		if t.verdict(call.Part().Node) != sound {
			return t.inside(call, t.cut)
		}
		return t.checkChanges()
	}
	t.mendAt(n, t.inside(call, t.cut), test)
}

type finding uint8

const (
	sound finding = iota
	tangled
	unread // a guard may need what follows
)

func (t *tangles) verdict(n *draft.Node) finding {
	text, whole := t.excerpt(n)
	switch terms := t.readings(n.Rule, text); {
	case len(terms) == 0:
		return unread
	case len(terms) > 1 || whole && !n.Rule.Guarded && !term.EqualOn(t.Meter, terms[0], ir.TermOf(n.Args)):
		return tangled
	}
	return sound
}

func (t *tangles) readings(rule *ir.Rule, text string) []term.Term {
	const worthKeeping = 1 << 10
	terms, known := t.read[excerpt{rule, text}]
	if !known {
		if len(t.read) > worthKeeping {
			clear(t.read)
		}
		terms = t.Readings(rule, text)
		t.read[excerpt{rule, text}] = terms
	}
	return terms
}

// excerpt returns the text of a call, and whether nothing is cut from it.
// It does not follow Parent, as a mend may have taken a stand-in apart.
func (t *tangles) excerpt(n *draft.Node) (text string, whole bool) {
	type place struct {
		rest     []draft.Part
		standsIn bool
	}
	t.doc.Reset(layout.Format{Style: max(t.Format.Style, layout.Flat)})
	whole = true
	for open := []place{{rest: n.Parts}}; len(open) > 0; {
		top := &open[len(open)-1]
		if len(top.rest) == 0 {
			open = open[:len(open)-1]
			t.Meter.Step(1)
			continue
		}
		p := &top.rest[0]
		switch top.rest = top.rest[1:]; {
		case p.Kind != draft.Call:
			t.put(p)
		case !top.standsIn && t.cut[p.Node] != nil:
			open, whole = append(open, place{t.cut[p.Node].Parts, true}), false
		default:
			open = append(open, place{p.Node.Parts, top.standsIn})
		}
	}
	return string(t.doc.Render(t.Meter)), whole
}
