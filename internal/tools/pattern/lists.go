package pattern

import (
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// A grammar from ANTLR has no list of arguments in its terms. With  call : 'f(' args? ')'  and  args : arg (',' arg)*  the text "f(a, b)" gives
//
//	(call "f(" ((args (arg a) (("," (arg b))))) ")")
//
// So a template with a run there has marks, and that of "f($xs...)" is
//
//	(call "f(" (<optional> (args (<commas> $xs...))) ")")
//
// The first stands for a list of its one part, or for () if all its runs are empty. The second stands for two parts: an item, and the rounds.
const optional, commas = "<optional>", "<commas>"

// itemLevels leaves out the levels of a hole that are a whole list, since a variable is one item.
func itemLevels(levels []level) []level {
	return levels[slices.IndexFunc(levels, func(l level) bool { return roundsIn(l.node) != nil })+1:]
}

// roundsIn returns the places, among the items of a node, of the repeats that read a comma and then an item.
func roundsIn(n *node) (places []int) {
	if n.Part == nil {
		return nil
	}
	c := n.Part.Clause
	parts, _ := c.Head[0].Split()
	for i := range c.Items[:max(len(c.Items)-1, 0)] {
		if it := &c.Items[i+1]; it.Rule != nil && it.Rule.Repeat && len(c.Items[i].Args) == 1 && readsCommas(it.Rule) {
			places = append(places, slices.IndexFunc(parts, func(part Term) bool { return term.Same(part, it.Args[0]) }))
		}
	}
	return places
}

func readsCommas(repeat *ir.Rule) bool {
	round := repeat.Clauses[len(repeat.Clauses)-1]
	if !round.Continues() || !round.Items[0].Rule.Helper || len(round.Items[0].Rule.Clauses) != 1 {
		return false
	}
	items := round.Items[0].Rule.Clauses[0].Items
	return len(items) == 2 && items[0].ReadsLexeme() != nil && items[0].Rule.Lexeme.Text == ","
}

// flattened returns an item and those of the rounds after it, or false if they are no such rounds.
func flattened(first, rounds Term) ([]Term, bool) {
	items := []Term{first}
	for ; rounds.Kind() == term.Pair; rounds = rounds.Cdr() {
		round, _ := rounds.Car().Split()
		if len(round) != 2 || !term.Same(round[0], term.Str(",")) {
			return nil, false
		}
		items = append(items, round[1])
	}
	return items, rounds.Kind() == term.Nil
}

// marked returns the template of a node, given those of its items.
func (v *variables) marked(n *node, parts []Term) Term {
	for _, at := range slices.Backward(roundsIn(n)) {
		if items, ok := flattened(parts[at-1], parts[at]); ok && slices.ContainsFunc(items, v.isRun) {
			parts = slices.Replace(parts, at-1, at+1, term.Cons(term.Sym(commas), term.List(items...)))
		}
	}
	if len(parts) == 1 && n.Part == nil && v.hasOnlyRuns(parts[0]) {
		return term.List(term.Sym(optional), parts[0])
	}
	return term.List(parts...)
}

// hasOnlyRuns reports whether a template has no text but that of the runs of one list.
func (v *variables) hasOnlyRuns(t Term) bool {
	parts, _ := t.Split()
	if t.Tagged(commas) {
		return !slices.ContainsFunc(parts[1:], func(item Term) bool { return !v.isRun(item) })
	}
	parts = slices.DeleteFunc(parts, func(part Term) bool { return part.Kind() == term.Symbol || part.Kind() == term.Nil })
	return len(parts) == 1 && v.hasOnlyRuns(parts[0])
}

// matchOptional is match for that mark.
func (m *matcher) matchOptional(template, t Term, then func() bool) bool {
	if t.Kind() != term.Nil {
		return m.match(template.Cdr(), t, then)
	}
	var runs []Term
	template.EachVar(func(slot Term) { runs = append(runs, slot) })
	return m.match(term.List(runs...), t, then)
}

// matchCommas is match for a template that starts with that mark.
func (m *matcher) matchCommas(template, t Term, then func() bool) bool {
	if t.Kind() != term.Pair || t.Cdr().Kind() != term.Pair {
		return false
	}
	items, ok := flattened(t.Car(), t.Cdr().Car())
	m.meter.Step(len(items))
	return ok && m.match(template.Car().Cdr(), term.List(items...), func() bool { return m.match(template.Cdr(), t.Cdr().Cdr(), then) })
}

// withCommas undoes flattened.
func withCommas(list Term) []Term {
	if list.Kind() != term.Pair {
		return nil
	}
	var rounds []Term
	for item := range list.Cdr().Items() {
		rounds = append(rounds, term.List(term.Str(","), item))
	}
	return []Term{list.Car(), term.List(rounds...)}
}

// isSame compares two atoms. A keyword of a lexer that ignores letter case is the same in any.
func (p *Pattern) isSame(template, t Term) bool {
	return term.Same(template, t) || p.lexer != nil && template.Kind() == term.String && t.Kind() == term.String &&
		strings.EqualFold(template.Text(), t.Text()) && p.lexer.Folds(t.Text())
}
