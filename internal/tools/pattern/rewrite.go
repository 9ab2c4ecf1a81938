package pattern

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/outline"
)

// Rewritten is the term of a text after a rewrite.
type Rewritten struct {
	Term Term
	// Count is how many matches were replaced, and First is where the first of those starts.
	Count, First int
	// Skipped holds the matches of a reading that the replacement does not have.
	Skipped []outline.Span
}

// rewriting replaces the matches of one text, the inner ones first.
type rewriting struct {
	*scan
	file *source.File
	// careful means that each new term is printed in its place, to see what brackets it needs and whether it can stand there.
	careful bool
	Rewritten
	// fresh holds the nodes that have been replaced, and are not yet known to suit their places.
	fresh []replaced
	// done holds the spans that have been replaced. A chain of rules has a node for one span at each link, and only one of those is a match.
	done map[outline.Span]bool
}

type replaced struct {
	*node
	terms []Term
	// units holds the parts of those that must each stay one node when they are read again.
	units []Term
}

// Rewrite replaces each match. Being careful is slow, and is for when the term has no text otherwise:
// it adds the brackets that a grammar keeps in its terms, or stops the run at a match that no brackets help.
func (p *Pattern) Rewrite(meter *budget.Meter, o *outline.Outline, careful bool) Rewritten {
	r := &rewriting{scan: p.newScan(meter, o), file: &source.File{Text: o.Text}, careful: careful, done: map[outline.Span]bool{}}
	nodes, terms := tops(o)
	if terms = r.list(nodes, terms); len(terms) != 1 {
		r.misfit(nodes[0])
	}
	if start := p.grammar.Rules()[0]; p.lexer != nil && len(r.fresh) > 0 {
		var ok bool
		if terms[0], ok = r.reread(start, terms[0], r.fresh); !ok {
			r.misfit(r.fresh[0].node)
		}
	} else if careful && !p.grammar.Prints(meter, start, terms[0]) {
		terms[0] = r.fitted(nodes[0], start, r.fresh, terms[0])
	}
	r.Term, r.Skipped = terms[0], slices.DeleteFunc(r.Skipped, func(s outline.Span) bool { return r.done[s] })
	slices.SortStableFunc(r.Skipped, func(a, b outline.Span) int { return a.Start - b.Start })
	r.Skipped = slices.Compact(r.Skipped)
	return r.Rewritten
}

func (r *rewriting) misfit(n *node) {
	r.file.At(spanOf(n).Start).Reject("the replacement cannot stand in the place of this match")
}

// list returns what some items become.
func (r *rewriting) list(nodes []*node, terms []Term) (result []Term) {
	r.meter.Step(len(nodes))
	for i, n := range nodes {
		// A word is replaced once, as the most that it can be: (var "x"), and not the name in that.
		if terms[i].Kind() == term.Pair && r.mayHold(n) && !r.isMatchedWord(nodes[i:], terms[i:]) {
			r.depth.Run(func() { terms[i] = r.within(n) })
		}
	}
	for i := 0; i < len(nodes); i++ {
		var at site
		if r.mayHold(nodes[i]) && r.isCandidate(nodes[i]) && (!nodes[i].Located() || !r.done[nodes[i].Span]) {
			at = r.matchAt(nodes[i:], terms[i:])
		}
		if at.count > 0 && at.isUnfit {
			r.Skipped, at.count = append(r.Skipped, spanOf(nodes[i])), 0
		}
		if at.count == 0 {
			result = append(result, terms[i])
			continue
		}
		made, units := r.replacement(at.shape, nodes[i])
		if at.count == 1 && nodes[i].Located() {
			r.done[nodes[i].Span] = true
		}
		for j := range at.count {
			r.fresh = append(r.fresh, replaced{nodes[i+j], made, units})
			result, made, units = append(result, made...), nil, nil
		}
		if start := spanOf(nodes[i]).Start; r.Count == 0 || start < r.First {
			r.First = start
		}
		r.Count, i = r.Count+1, i+at.count-1
	}
	return result
}

func (r *rewriting) isMatchedWord(nodes []*node, terms []Term) bool {
	if !nodes[0].Located() || !r.isCandidate(nodes[0]) || !isOneWord(nodes[0]) {
		return false
	}
	at := r.matchAt(nodes, terms)
	return at.count > 0 && !at.isUnfit
}

// within returns the term of a node with the matches inside it replaced.
func (r *rewriting) within(n *node) Term {
	count, first := r.Count, len(r.fresh)
	terms := r.list(inside(n))
	if r.Count == count {
		return n.Term
	}
	t := r.rebuilt(n, terms)
	if r.lexer != nil {
		return r.settled(n, t, first)
	}
	if r.careful && n.Part != nil && len(r.fresh) > first && n.Part.Clause.Rule.Arity == 1 && !n.Part.First {
		if rule := n.Part.Clause.Rule; !r.grammar.Prints(r.meter, rule, t) {
			t = r.fitted(n, rule, r.fresh[first:], t)
		}
		r.fresh = r.fresh[:first]
	}
	return t
}

// rebuilt is the inverse of inside.
func (r *rewriting) rebuilt(n *node, terms []Term) Term {
	if n.Tail() == nil {
		return term.Improper(terms, n.Rest())
	} else if len(terms) != len(n.Items())+1 {
		r.misfit(n)
	}
	return term.Improper(terms[:len(terms)-1], terms[len(terms)-1])
}

// fitted returns the new term of a node, which a rule cannot print, with brackets around each fresh term that needs them.
func (r *rewriting) fitted(n *node, rule *ir.Rule, fresh []replaced, t Term) Term {
	for _, f := range fresh {
		fits := func(terms ...Term) bool { return r.grammar.Prints(r.meter, rule, r.alone(n, f.node, terms)) }
		if len(f.terms) != 1 || f.node == n {
			if len(fresh) == 1 || f.node != n && len(f.terms) > 1 && !fits(f.terms...) {
				r.misfit(f.node)
			}
		} else if bracketed, ok := r.bracketed(f.terms[0], func(t Term) bool { return fits(t) }); !ok {
			r.misfit(f.node)
		} else {
			t = withTerm(t, pathTo(n, f.node), f.terms[0], bracketed)
		}
	}
	return t
}

// alone returns the old term of a node with only one node inside it replaced.
func (r *rewriting) alone(outer, inner *node, terms []Term) Term {
	for ; inner != outer; inner = inner.Parent {
		nodes, olds := inside(inner.Parent)
		i := slices.Index(nodes, inner)
		terms = []Term{r.rebuilt(inner.Parent, slices.Replace(olds, i, i+1, terms...))}
	}
	return terms[0]
}

// pathTo returns the indices that lead from a node to one inside it.
func pathTo(outer, inner *node) (path []int) {
	for ; inner != outer; inner = inner.Parent {
		if i := slices.Index(inner.Parent.Items(), inner); i >= 0 {
			path = append(path, i)
		} else {
			path = append(path, -len(inner.Parent.Items())-1)
		}
	}
	slices.Reverse(path)
	return path
}

// withTerm replaces a term at the end of a path, if it is still there. A negative step leads to the tail after so many items, less one.
func withTerm(t Term, path []int, old, fresh Term) Term {
	if len(path) == 0 {
		if t.ID() == old.ID() {
			return fresh
		}
		return t
	}
	items, tail := t.Split()
	if i := path[0]; i < 0 && -i-1 <= len(items) {
		rest := t
		for range -i - 1 {
			rest = rest.Cdr()
		}
		items, tail = items[:-i-1], withTerm(rest, path[1:], old, fresh)
	} else if i >= 0 && i < len(items) {
		items[i] = withTerm(items[i], path[1:], old, fresh)
	}
	return term.Improper(items, tail)
}

// bracketed returns a term as it is if it fits, or else in the first brackets with which it does.
func (r *rewriting) bracketed(t Term, fits func(Term) bool) (Term, bool) {
	if fits(t) {
		return t, true
	}
	for _, tag := range r.brackets {
		if fits(term.List(tag, t)) {
			return term.List(tag, t), true
		}
	}
	return t, false
}

// replacement returns the items that take the place of a match, whose values are set.
func (r *rewriting) replacement(s *shape, n *node) (items, units []Term) {
	templates := term.List(s.replacement...)
	var uses []Term
	templates.EachVar(func(slot Term) {
		if uses = append(uses, r.values[slot.Index()]); !uses[len(uses)-1].Ground() {
			r.file.At(spanOf(n).Start).Reject("the goals give %s no value for this match", r.Names[slot.Index()])
		}
	})
	if r.careful && s.rule != nil && r.lexer == nil {
		r.bracketUses(s, templates, uses)
	}
	for i, use := range uses { // one use may need brackets and another not
		if use.Kind() == term.Pair && r.lexer != nil && slices.ContainsFunc(uses[:i], func(other Term) bool { return term.Same(use, other) }) {
			uses[i] = term.Cons(use.Car(), use.Cdr())
		}
	}
	if items, _ = r.filled(templates, uses).Split(); s.isSeveral {
		return items, uses
	}
	return items, append(uses, items...)
}

// bracketUses tries each value in its place, with stand-ins in all the others.
func (r *rewriting) bracketUses(s *shape, templates Term, uses []Term) {
	var slots, trial []Term
	templates.EachVar(func(slot Term) {
		if slots, trial = append(slots, slot), append(trial, s.standIns[slot.Index()]); r.isRun(slot) {
			trial[len(trial)-1] = term.List(s.standIns[slot.Index()])
		}
	})
	prints := func() bool {
		whole := r.filled(templates, trial)
		items, _ := whole.Split()
		if s.isList {
			items = []Term{whole}
		}
		return !slices.ContainsFunc(items, func(t Term) bool { return !r.grammar.Prints(r.meter, s.rule, t) })
	}
	for i, slot := range slots {
		if standIn := trial[i]; !r.isRun(slot) && !slices.ContainsFunc(s.replacement, func(t Term) bool { return term.Same(t, slot) }) {
			uses[i], _ = r.bracketed(uses[i], func(t Term) bool { trial[i] = t; return prints() })
			trial[i] = standIn
		}
	}
}

// filled gives each use of a variable in a template its value, from left to right.
func (r *rewriting) filled(template Term, uses []Term) Term {
	var fill func(Term) Term
	fill = func(t Term) Term {
		if t.Ground() {
			return t
		} else if t.Kind() == term.Slot {
			t, uses = uses[0], uses[1:]
			return t
		}
		if r.lexer != nil && t.Tagged(optional) {
			before := uses
			inner := fill(t.Cdr())
			if !slices.ContainsFunc(before[:len(before)-len(uses)], func(run Term) bool { return run.Kind() != term.Nil }) {
				return Term{}
			}
			return inner
		}
		items := []Term{fill(t.Car())}
		if r.isRun(t.Car()) {
			items, _ = items[0].Split()
		} else if r.lexer != nil && t.Car().Tagged(commas) {
			items = withCommas(items[0].Cdr())
		}
		r.meter.Step(1 + len(items)/term.PairsPerStep)
		return term.Improper(items, fill(t.Cdr()))
	}
	return fill(template)
}
