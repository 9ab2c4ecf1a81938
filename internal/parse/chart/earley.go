package chart

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/profile"
)

// item says that a clause, begun at origin, has reached state at offset end.
type item struct {
	state  *state
	origin *column
	end    int
	link   // the first way here; prev is nil at the start of a clause
}

// link is one way to reach an item: from prev, over child if the step was a rule.
type link struct {
	prev  *item
	child *node
	other *link
}

// node is all the ways in which a rule matches one span.
type node struct {
	rule   *ir.Rule
	origin *column
	end    int
	items  []*item
	// skipped holds the nodes from which Leo's shortcut led here.
	skipped []*node
}

// column holds the items that wait for a rule to match from one offset. It never changes once closed.
type column struct {
	offset int
	waits  []wait
	// root is set on the first column of a recogniser, and is the rule that it looks for.
	root *ir.Rule
}

type wait struct {
	rule  *ir.Rule
	items []*item
	// top, if set, is where completing the rule leads by steps that offer no choice.
	top   span
	known bool
}

// span names a node within one column.
type span struct {
	rule   *ir.Rule
	origin *column
}

func (c *column) wait(rule *ir.Rule) *wait {
	for i := range c.waits {
		if c.waits[i].rule == rule {
			return &c.waits[i]
		}
	}
	return nil
}

type place struct {
	state  *state
	origin *column
}

// guide is how a recogniser learns about the input.
type guide interface {
	// admits reports whether an item that reads a terminal is worth keeping.
	admits(it item) bool
	// shutOut reports whether an ordered clause certainly matches at the offset.
	shutOut(c *ir.Clause, offset int) bool
	// special handles an item that is neither a terminal nor a plain call.
	special(r *recogniser, it *item)
}

// recogniser builds columns one after another.
type recogniser struct {
	*Parser
	guide
	meter *budget.Meter
	size  *int // of all the charts of one parse
	root  span
	// forgets leaves out the links, for a recogniser that builds no terms.
	forgets bool
	// closed, if set, sees the items of each column.
	closed func([]*item)

	column *column
	agenda []*item
	scans  []*item
	items  map[place]*item
	nodes  map[span]*node
	later  map[int][]link
}

func (r *recogniser) open(offset int) {
	const worthKeeping = 256 // clearing a map costs as much as it ever held
	if r.items == nil || len(r.items) > worthKeeping {
		r.items, r.nodes = map[place]*item{}, map[span]*node{}
	}
	clear(r.items)
	clear(r.nodes)
	r.column, r.scans = &column{offset: offset}, nil
}

func (r *recogniser) start(rule *ir.Rule, offset int) {
	r.open(offset)
	r.root, r.column.root = span{rule, r.column}, rule
	r.predict(rule)
}

func (r *recogniser) predict(rule *ir.Rule) {
	r.Stopwatch.Turn(rule, profile.Chart, rule.Written())
	r.column.waits = append(r.column.waits, wait{rule: rule})
	for _, s := range r.table(rule).starts {
		r.add(s, r.column, link{})
		if s.clause.Blocks && r.shutOut(s.clause, r.column.offset) {
			break
		}
	}
}

func (r *recogniser) advance(prev *item, child *node) {
	if r.forgets {
		r.add(prev.state.next, prev.origin, link{})
	} else {
		r.add(prev.state.next, prev.origin, link{prev: prev, child: child})
	}
}

func (r *recogniser) add(s *state, origin *column, from link) {
	if r.meter.Step(1); s.readsOne() && !r.admits(item{s, origin, r.column.offset, from}) {
		return
	}
	*r.size++
	budget.Check("chart", *r.size, r.meter.Chart)
	// A prediction is made once, so only an advanced item can be met again.
	if advanced := from.prev != nil || r.forgets; advanced {
		if old := r.items[place{s, origin}]; old != nil {
			if !r.forgets {
				old.other = &link{from.prev, from.child, old.other}
			}
			return
		}
	}
	it := &item{s, origin, r.column.offset, from}
	if from.prev != nil || r.forgets {
		r.items[place{s, origin}] = it
	}
	r.agenda = append(r.agenda, it)
}

// close draws every conclusion from the items of the open column.
func (r *recogniser) close() {
	for i := 0; i < len(r.agenda); i++ {
		it := r.agenda[i]
		r.Stopwatch.Turn(it.state.clause.Rule, profile.Chart, false)
		switch {
		case it.state.item == nil:
			done := r.node(span{it.state.clause.Rule, it.origin})
			done.items = append(done.items, it)
		case it.state.readsOne():
			r.scans = append(r.scans, it)
		case it.state.item.Op == ir.Call || it.state.item.Op == ir.Capture:
			r.call(it)
		case it.state.item.Op == ir.Progress:
			if it.origin != r.column {
				r.advance(it, nil)
			}
		default:
			r.special(r, it)
		}
	}
	if r.closed != nil {
		r.closed(r.agenda)
	}
	r.agenda = r.agenda[:0]
	for i := range r.column.waits {
		r.findTop(&r.column.waits[i])
	}
}

func (r *recogniser) call(it *item) {
	rule := it.state.item.Rule
	w := r.column.wait(rule)
	if w == nil {
		r.predict(rule)
		w = &r.column.waits[len(r.column.waits)-1]
	}
	w.items = append(w.items, it)
	if empty := r.nodes[span{rule, r.column}]; empty != nil {
		r.advance(it, empty)
	}
}

// node returns the node that ends here, and completes the items that wait for it if it is new.
func (r *recogniser) node(s span) *node {
	if n := r.nodes[s]; n != nil {
		return n
	}
	n := &node{rule: s.rule, origin: s.origin, end: r.column.offset}
	r.nodes[s] = n
	w := s.origin.wait(s.rule)
	if w.top.rule != nil {
		top := r.node(w.top)
		top.skipped = append(top.skipped, n)
		return n
	}
	for _, waiting := range w.items {
		r.advance(waiting, n)
	}
	return n
}

func (r *recogniser) findTop(w *wait) {
	if w.known {
		return
	}
	w.known = true
	if len(w.items) != 1 || w.items[0].state.next.item != nil || r.root == (span{w.rule, r.column}) {
		return
	}
	only := w.items[0]
	w.top = span{only.state.clause.Rule, only.origin}
	above := only.origin.wait(w.top.rule)
	if r.findTop(above); above.top.rule != nil {
		w.top = above.top
	}
}

// ways returns the node's completed items in the order of their clauses.
// It first makes the nodes that Leo's shortcut left out beneath it.
func (n *node) ways() []*item {
	if n.skipped != nil {
		made := map[span]*node{{n.rule, n.origin}: n}
		for _, bottom := range n.skipped {
			made[span{bottom.rule, bottom.origin}] = bottom
		}
		for _, child := range n.skipped {
			for known := false; !known; {
				only := child.origin.wait(child.rule).items[0]
				above := span{only.state.clause.Rule, only.origin}
				if _, known = made[above]; !known {
					made[above] = &node{rule: above.rule, origin: above.origin, end: n.end}
				}
				made[above].items = append(made[above].items, &item{only.state.next, only.origin, n.end, link{prev: only, child: child}})
				child = made[above]
			}
		}
		n.skipped = nil
	}
	slices.SortStableFunc(n.items, func(a, b *item) int { return a.state.number - b.state.number })
	return n.items
}
