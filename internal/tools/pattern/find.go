package pattern

import (
	"cmp"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/outline"
)

// Found is a match. For a run of items, Term is their list. Values goes with the pattern's Names.
type Found struct {
	outline.Span
	Term   Term
	Values []Term
}

// scan is the matching of a pattern in one text.
type scan struct {
	*matcher
	outline *outline.Outline
	// mayHold reports false for most nodes that have no match in them.
	mayHold func(*node) bool
	depth   budget.Depth
}

func (p *Pattern) newScan(meter *budget.Meter, o *outline.Outline) *scan {
	s := &scan{matcher: p.newMatcher(meter), outline: o, mayHold: func(*node) bool { return true }}
	if !slices.ContainsFunc(p.shapes, func(sh *shape) bool { return !sh.isPart }) {
		s.mayHold = o.Sieve(s.mayStart)
	}
	return s
}

func (s *scan) mayStart(t Term) bool {
	return slices.ContainsFunc(s.shapes, func(sh *shape) bool { return s.mayMatch(sh.items[0], t) })
}

// isLocal reports whether each match is one part, so that Find needs no tree.
func (p *Pattern) isLocal() bool {
	return !slices.ContainsFunc(p.shapes, func(s *shape) bool { return !s.isPart || len(s.items) > 1 || s.items[0].Kind() == term.Slot })
}

// Needs reports whether Find must have a part in its outline.
func (p *Pattern) Needs(part *ir.Part) bool {
	var overlaps func(a, b Term) bool
	overlaps = func(a, b Term) bool {
		if a.Kind() == term.Pair && b.Kind() == term.Pair {
			return p.isOpenFrom(a) || overlaps(a.Car(), b.Car()) && overlaps(a.Cdr(), b.Cdr())
		}
		return a.Kind() == term.Slot || b.Kind() == term.Slot || term.Same(a, b) || a.Kind() == term.Pair && p.isOpenFrom(a)
	}
	return !p.isLocal() || slices.ContainsFunc(p.shapes, func(s *shape) bool { return overlaps(s.items[0], part.Term) })
}

// site is some items of one list that match.
type site struct {
	*shape
	count int
}

// matchAt matches the front of some items, whose terms may have changed, and leaves the values set. The count is 0 if nothing does.
func (s *scan) matchAt(nodes []*node, terms []Term) site {
	n := nodes[0]
	for _, sh := range s.shapes {
		switch {
		case !s.mayMatch(sh.items[0], terms[0]), sh.standIns != nil && !n.Located(), sh.kind != nil && *sh.kind != n.RuleName():
		case len(sh.items) > 1:
			s.reset()
			if count := s.matchRun(sh, sh.items, nodes, terms, 0); count > 0 {
				return site{sh, count}
			}
		default:
			if s.reset(); s.match(sh.items[0], terms[0], s.passes) {
				return site{sh, 1}
			}
		}
	}
	return site{}
}

// matchRun matches templates with the items from one on, and returns the index after the last, or 0. A run at the end takes all that it can.
func (s *scan) matchRun(sh *shape, templates []Term, nodes []*node, terms []Term, at int) (end int) {
	if len(templates) == 0 {
		if at > 0 && s.passes() {
			return at
		}
		return 0
	}
	follows := func(i int) bool {
		return i < len(nodes) && nodes[i].Located() && (i == 0 || s.areNeighbours(sh, nodes[i-1], nodes[i]))
	}
	rest := func(from int) func() bool {
		return func() bool {
			end = s.matchRun(sh, templates[1:], nodes, terms, from)
			return end > 0
		}
	}
	if !s.isRun(templates[0]) {
		if follows(at) {
			s.match(templates[0], terms[at], rest(at+1))
		}
		return end
	}
	to := at
	for len(templates) == 1 && follows(to) {
		to++
	}
	for !s.bindRun(templates[0], terms[at:to], rest(to)) && follows(to) {
		to++
	}
	return end
}

// areNeighbours tells two items of a run from two operands, by what stands between them.
func (s *scan) areNeighbours(sh *shape, a, b *node) bool {
	s.meter.Step(1)
	between := outline.Span{Start: a.Outer.End, End: b.Outer.Start}
	return between.Start <= between.End && strings.Trim(codeIn(s.outline, between), sh.joints+";"+source.Blanks) == ""
}

// inside returns the nodes directly within one, and their terms.
func inside(n *node) (nodes []*node, terms []Term) {
	nodes = n.Inside()
	terms = make([]Term, len(nodes))
	for i, item := range nodes {
		terms[i] = item.Term
	}
	return nodes, terms
}

// tops returns the root, as the one item of a list, unless its one part has the same term.
func tops(o *outline.Outline) ([]*node, []Term) {
	if len(o.Root.Items()) == 0 && o.Root.Tail() != nil {
		return inside(o.Root)
	}
	return []*node{o.Root}, []Term{o.Root.Term}
}

// Find returns the matches in the order of the text. One may lie inside another, but no two have one span.
func (p *Pattern) Find(meter *budget.Meter, o *outline.Outline) (found []Found) {
	if p.isLocal() {
		found = (&scan{matcher: p.newMatcher(meter), outline: o}).amongParts()
	} else {
		found = p.newScan(meter, o).inTree()
	}
	slices.SortStableFunc(found, func(a, b Found) int { return cmp.Or(a.Start-b.Start, b.End-a.End) })
	return slices.CompactFunc(found, func(a, b Found) bool { return a.Span == b.Span })
}

// amongParts puts an outer match before an inner one of the same span.
func (s *scan) amongParts() (found []Found) {
	for _, n := range slices.Backward(s.outline.Loose(s.mayStart)) {
		nodes, terms := []*node{n}, []Term{n.Term}
		if at := s.matchAt(nodes, terms); at.count > 0 {
			found = append(found, s.foundAt(at, nodes, terms))
		}
	}
	return found
}

func (s *scan) inTree() (found []Found) {
	var visit func(nodes []*node, terms []Term)
	visit = func(nodes []*node, terms []Term) {
		s.meter.Step(len(nodes))
		for i, free := 0, 0; i < len(nodes); i++ {
			if !s.mayHold(nodes[i]) {
				continue
			}
			if i >= free && s.isCandidate(nodes[i]) {
				if at := s.matchAt(nodes[i:], terms[i:]); at.count > 0 {
					found, free = append(found, s.foundAt(at, nodes[i:i+at.count], terms[i:i+at.count])), i+at.count
				}
			}
			if terms[i].Kind() == term.Pair {
				s.depth.Run(func() { visit(inside(nodes[i])) })
			}
		}
	}
	visit(tops(s.outline))
	return found
}

// isCandidate reports false for a root that no clause spells, unless the pattern is a term.
func (s *scan) isCandidate(n *node) bool { return n.Parent != nil || s.shapes[0].standIns == nil }

func (s *scan) foundAt(at site, nodes []*node, terms []Term) Found {
	f := Found{Span: spanOf(nodes[0]), Term: terms[0], Values: slices.Clone(s.values)}
	if len(at.items) > 1 {
		f.Span, f.Term = outline.Span{Start: nodes[0].Outer.Start, End: nodes[len(nodes)-1].Outer.End}, term.List(terms...)
	}
	return f
}

// spanOf returns that of a node, or else of the nodes in it that have one, or else of the nearest around it.
func spanOf(n *node) outline.Span {
	if n.Located() {
		return n.Span
	}
	var hull outline.Span
	for todo := slices.Clone(n.Items()); len(todo) > 0; todo = todo[1:] {
		switch inner := todo[0]; {
		case !inner.Located():
			todo = append(todo, inner.Inside()...)
		case hull.End == 0:
			hull = inner.Outer
		default:
			hull = outline.Span{Start: min(hull.Start, inner.Outer.Start), End: max(hull.End, inner.Outer.End)}
		}
	}
	for ; hull.End == 0 && n != nil; n = n.Parent {
		hull = n.Span
	}
	return hull
}
