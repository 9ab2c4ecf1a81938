package pattern

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// The term of a grammar from ANTLR holds all its tokens, and has a node for each level of precedence. With
//
//	sum : prod ('+' prod)* ;     prod : atom ('*' atom)* ;
//
// the value a+b is a sum, and its place in $x * c takes an atom. So a replacement is put in as it is, and the tokens of the
// nearest node with other text are read again. A value or a replacement that is then no longer one node gets brackets.

// stretch is the leaves of a part of a term, by their numbers.
type stretch struct{ from, to int }

// eachStretch calls f for each list in a term, and returns the number of the leaf after its last.
func (r *rewriting) eachStretch(t Term, from int, f func(Term, stretch)) (to int) {
	if to = from; t.Kind() == term.String {
		return from + 1
	}
	for item := range t.Items() {
		r.meter.Step(1)
		r.depth.Run(func() { to = r.eachStretch(item, to, f) })
	}
	f(t, stretch{from, to})
	return to
}

// torn returns the term that a rule gives the leaves of t, and those of the units that are no node in it.
func (r *rewriting) torn(rule *ir.Rule, t Term, units map[term.ID]bool) (read Term, broken []term.ID, ok bool) {
	nodes, leaves := map[stretch]bool{}, -1
	if text, hasText := r.grammar.Leaves(r.meter, t); hasText {
		if o := r.grammar.Outline(r.meter, rule, text); o != nil {
			read = o.Root.Term
			leaves = r.eachStretch(read, 0, func(_ Term, s stretch) { nodes[s] = true })
		}
	}
	ok = leaves == r.eachStretch(t, 0, func(part Term, s stretch) {
		if s.to-s.from > 1 && units[part.ID()] && !nodes[s] {
			broken = append(broken, part.ID())
		}
	})
	return read, broken, ok
}

// withBrackets puts round ones around some parts of a term.
func (r *rewriting) withBrackets(t Term, parts, units map[term.ID]bool) Term {
	if t.Kind() != term.Pair {
		return t
	}
	items, tail := t.Split()
	for i := range items {
		r.depth.Run(func() { items[i] = r.withBrackets(items[i], parts, units) })
	}
	made := term.Improper(items, tail)
	if units[made.ID()] = units[t.ID()]; parts[t.ID()] {
		return term.List(term.Str("("), made, term.Str(")"))
	}
	return made
}

// reread returns the term of a node that holds fresh terms, or false if its rule cannot read them there.
func (r *rewriting) reread(rule *ir.Rule, t Term, fresh []replaced) (Term, bool) {
	units := map[term.ID]bool{}
	for _, f := range fresh {
		for _, unit := range f.units {
			units[unit.ID()] = unit.Kind() == term.Pair && unit.Car().Kind() == term.Symbol
		}
	}
	read, broken, ok := r.torn(rule, t, units)
	if ok && len(broken) == 0 {
		if term.EqualOn(r.meter, read, t) {
			return t, true // an update knows a moved part by its identity
		}
		return read, true
	}
	parts := map[term.ID]bool{}
	for _, id := range broken {
		parts[id] = true
	}
	fits := func() bool {
		made, left, ok := r.torn(rule, r.withBrackets(t, parts, units), units)
		if ok = ok && len(left) == 0; ok {
			read = made
		}
		return ok
	}
	if !fits() {
		return t, false
	}
	// Brackets around one unit may have mended another. Each trial is a parse, so only a few are made.
	const few = 4
	for _, id := range broken[:min(len(broken), few)] {
		if parts[id] = false; !fits() {
			parts[id] = true
		}
	}
	return read, true
}

// settled is within's last step for such a grammar. What a node cannot settle is left to the one around it.
func (r *rewriting) settled(n *node, t Term, first int) Term {
	isLink := len(n.Parts()) == 1 && n.Parts()[0].Span == n.Span
	if r.careful || n.Part == nil || isLink || len(r.fresh) == first {
		return t
	}
	t, ok := r.reread(n.Part.Clause.Rule, t, r.fresh[first:])
	if ok {
		r.fresh = r.fresh[:first]
	}
	return t
}

// isSeveral reports whether a replacement is several items, each of which a rule reads.
func isSeveral(meter *budget.Meter, g Grammar, rule *ir.Rule, replacement phrase) bool {
	items := replacement.roots()
	for len(items) == 1 && len(items[0].Parts()) > 0 {
		items = items[0].Parts()
	}
	return len(items) > 1 && !slices.ContainsFunc(items, func(n *node) bool { return g.Outline(meter, rule, n.Text()) == nil })
}

// fitsInBrackets reports whether a rule reads a replacement with round brackets around it.
func fitsInBrackets(meter *budget.Meter, g Grammar, rule *ir.Rule, replacement phrase) bool {
	return g.Outline(meter, rule, "("+replacement.readings[0].outline.Text+")") != nil
}
