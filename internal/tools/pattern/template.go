package pattern

import (
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/outline"
)

// reading is a pattern with stand-ins, as one rule reads it.
type reading struct {
	rule    *ir.Rule
	outline *outline.Outline
	// roots holds the node of the whole, or those of the items if that is a list of them.
	roots []*node
	holes []hole
	// levels holds, for each hole, what its variable could stand for, the outermost first.
	levels [][]level
}

// level is a node with the text of a stand-in, as (var "q") and "q" are. With isContent, it is the string in a word.
type level struct {
	*node
	term      Term
	isContent bool
}

// newReading returns nil if the text has no part, or a hole is none. It then returns any hole that is a piece of a word.
func newReading(rule *ir.Rule, o *outline.Outline, holes []hole) (*reading, *hole) {
	r := &reading{rule: rule, outline: o, roots: rootsOf(o), holes: holes}
	for i, h := range holes {
		levels, around := levelsOf(o.Root, h)
		if rule.Lexed() {
			levels = itemLevels(levels)
		}
		if r.levels = append(r.levels, levels); len(levels) == 0 && around.Parent != nil && len(around.Parts()) == 0 {
			return nil, &holes[i]
		} else if len(levels) == 0 {
			return nil, nil
		}
	}
	if len(r.roots) == 0 {
		return nil, nil
	}
	return r, nil
}

func rootsOf(o *outline.Outline) []*node {
	n := o.Root
	if n.Parent == nil && n.Tail() != nil && len(n.Items()) == 0 {
		n = n.Tail()
	}
	if n.Parent != nil && (n.Part == nil || !n.Part.List) {
		return []*node{n}
	}
	edges := codeIn(o, n.Joint(0)) + codeIn(o, n.Joint(len(n.Parts())))
	if len(n.Parts()) > 0 && n.Tail() == nil && slices.Equal(n.Parts(), n.Items()) && strings.Trim(edges, ";"+source.Blanks) == "" {
		return n.Items()
	} else if n.Parent == nil {
		return nil
	}
	return []*node{n}
}

// levelsOf also returns the innermost node around the hole.
func levelsOf(n *node, h hole) (levels []level, around *node) {
	for {
		i := slices.IndexFunc(n.Parts(), func(p *node) bool { return p.Start <= h.span.Start && h.span.End <= p.End })
		if i < 0 {
			break
		}
		// A list of one item has the text of that. The variable is the item.
		if n = n.Parts()[i]; n.Span == trimmed(h) && (n.Part == nil || !n.Part.List || len(n.Parts()) != 1) {
			levels = append(levels, level{node: n, term: n.Term})
		}
	}
	content, count := term.Str(h.standIn), 0
	replaceAtom(n.Term, content, func() Term { count++; return content })
	if count == 1 && len(n.Parts()) == 0 && n.Parent != nil && !h.isRun && (len(levels) == 0 || n.Term.Kind() == term.Pair) {
		levels = append(levels, level{n, content, true})
	}
	return levels, n
}

func trimmed(h hole) outline.Span {
	return outline.Span{Start: h.span.Start, End: h.span.Start + len(strings.TrimRight(h.standIn, source.Blanks))}
}

func replaceAtom(t, atom Term, with func() Term) Term {
	if t.Kind() == term.Pair {
		return term.Cons(replaceAtom(t.Car(), atom, with), replaceAtom(t.Cdr(), atom, with))
	} else if term.Same(t, atom) {
		return with()
	}
	return t
}

// shapeOf joins a phrase of the pattern to one of the replacement, which may be empty.
func (p *Pattern) shapeOf(old, replacement phrase) *shape {
	s := &shape{standIns: make([]Term, len(p.Names)), joints: old.separator}
	for variable := range p.Names {
		if s.standIns[variable] = sharedLevel(variable, old.readings); p.lexer == nil { // or else the replacement is read again
			s.standIns[variable] = sharedLevel(variable, slices.Concat(old.readings, replacement.readings))
		}
	}
	for _, r := range old.readings {
		s.items = append(s.items, p.templates(r, s.standIns)...)
		for i := 1; i < len(r.roots); i++ {
			s.joints += codeIn(r.outline, outline.Span{Start: r.roots[i-1].Outer.End, End: r.roots[i].Outer.Start})
		}
	}
	for _, r := range replacement.readings {
		s.replacement, s.rule = append(s.replacement, p.templates(r, s.standIns)...), r.rule
		s.isList = !term.Equal(r.outline.Root.Term, r.roots[0].Term)
		p.addWords(r, r.outline.Root)
	}
	root, top := old.roots()[0], s.items[0]
	s.isPart = root.Part != nil
	if isTagged := top.Kind() == term.Pair && top.Car().Kind() == term.Symbol; !isTagged && top.Kind() != term.Slot {
		s.kind = new(root.RuleName())
	}
	return s
}

// addWords notes the spellings in a node of the replacement.
func (p *Pattern) addWords(r *reading, n *node) {
	for _, part := range n.Parts() {
		p.addWords(r, part)
	}
	hasHole := slices.ContainsFunc(r.holes, func(h hole) bool { return h.span.Start < n.End && n.Start < h.span.End })
	isKnown := slices.ContainsFunc(p.Words, func(w outline.Word) bool { return w.Rule == n.RuleName() && term.Equal(w.Term, n.Term) })
	if n.Part != nil && len(n.Parts()) == 0 && !hasHole && !isKnown {
		p.Words = append(p.Words, outline.Word{Rule: n.RuleName(), Text: n.Text(), Term: n.Term})
	}
}

// codeIn returns a span without its comments.
func codeIn(o *outline.Outline, s outline.Span) (code string) {
	for _, c := range o.CommentsIn(s) {
		code, s.Start = code+o.Text[s.Start:c.Start], c.End
	}
	return code + o.Text[min(s.Start, s.End):s.End]
}

// sharedLevel returns the outermost term that each use of a variable can stand for. In  local $x = $x  that is the name, and not (var name).
func sharedLevel(variable int, readings []*reading) Term {
	var uses [][]level
	for _, r := range readings {
		for i, h := range r.holes {
			if h.variable == variable {
				uses = append(uses, r.levels[i])
			}
		}
	}
	if len(uses) == 0 {
		return Term{}
	}
	for _, l := range uses[0] {
		if !slices.ContainsFunc(uses, func(levels []level) bool { return indexOf(levels, l.term) < 0 }) {
			return l.term
		}
	}
	return uses[0][0].term
}

func indexOf(levels []level, t Term) int {
	return slices.IndexFunc(levels, func(l level) bool { return term.Equal(l.term, t) })
}

// templates returns the terms of the roots, with a slot in each hole.
func (p *Pattern) templates(r *reading, standIns []Term) []Term {
	filled := map[*node]Term{}
	for i, h := range r.holes {
		l, slot := r.levels[i][max(indexOf(r.levels[i], standIns[h.variable]), 0)], term.SlotAt(h.variable)
		if filled[l.node] = slot; l.isContent {
			filled[l.node] = replaceAtom(l.Term, l.term, func() Term { return slot })
		}
	}
	var templates func(nodes ...*node) []Term
	templates = func(nodes ...*node) (terms []Term) {
		for _, n := range nodes {
			t, isHole := filled[n]
			if !isHole && n.Tail() != nil {
				t = term.Improper(templates(n.Items()...), templates(n.Tail())[0])
			} else if !isHole && p.lexer != nil && n.Term.Kind() == term.Pair {
				t = p.marked(n, templates(n.Items()...))
			} else if !isHole {
				t = term.Improper(templates(n.Items()...), n.Rest())
			}
			terms = append(terms, t)
		}
		return terms
	}
	return templates(r.roots...)
}
