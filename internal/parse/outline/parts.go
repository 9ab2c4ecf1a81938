package outline

import (
	"math/bits"
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// argument is one argument of one rule.
type argument struct {
	rule  *ir.Rule
	index int
}

// survey finds the clauses that spell a piece of the term.
type survey struct {
	// rules holds those whose results can end up in the term, callers first.
	rules []*ir.Rule
	// lists holds the arguments that are always a list with no tag, and items those that become an element of one.
	lists, items map[argument]bool
	leaves       map[*ir.Rule]bool
}

// Parts returns the clauses that an outline needs reported, and the rules whose results can end up in the term.
func Parts(start *ir.Rule) (ir.Parts, []*ir.Rule) {
	s := &survey{lists: map[argument]bool{}, items: map[argument]bool{}, leaves: map[*ir.Rule]bool{}}
	s.rules = feeders(start, func(r *ir.Rule) bool {
		s.leaves[r] = isLeaf(r)
		return !s.leaves[r]
	})
	s.findLists()
	s.findItems()
	parts := ir.Parts{}
	for _, r := range s.rules {
		if index, ok := resultOf(r); ok && !r.Repeat {
			for _, c := range r.Clauses {
				if part := s.partOf(c, index); part != nil {
					parts[c] = part
				}
			}
		}
	}
	return parts, s.rules
}

// feeders returns a rule and those that feed its results, nearest first, and looks no further than enters allows.
func feeders(start *ir.Rule, enters func(*ir.Rule) bool) []*ir.Rule {
	rules, seen := []*ir.Rule{start}, map[*ir.Rule]bool{start: true}
	for i := 0; i < len(rules); i++ {
		if !enters(rules[i]) {
			continue
		}
		rules[i].EachItem(func(c *ir.Clause, it *ir.Item) {
			if matches(it) && !seen[it.Rule] && feeds(c, it) {
				seen[it.Rule], rules = true, append(rules, it.Rule)
			}
		})
	}
	return rules
}

func matches(it *ir.Item) bool { return it.Op == ir.Call || it.Op == ir.Longest }

// feeds reports false for a call whose results only go into an atom, as the characters of a string do.
func feeds(c *ir.Clause, call *ir.Item) (found bool) {
	shares := func(t Term) {
		t.EachVar(func(v Term) { call.EachSlot(func(slot int) { found = found || slot == v.Index() }) })
	}
	for _, pattern := range c.Head {
		shares(pattern)
	}
	for i := range c.Items {
		if it := &c.Items[i]; it != call && (it.Goal == nil || !makesAtoms(it.Goal)) {
			it.EachTerm(shares)
		}
	}
	return found
}

func makesAtoms(g *ir.Goal) bool {
	return g.Op == ir.Negate || g.Op == ir.Apply && len(g.Func.Accepts) > 0 && !g.Func.Accepts[0].Has(term.Pair)
}

// isLeaf holds for a lexeme, unless it holds a phrase or a language of its own.
func isLeaf(r *ir.Rule) bool {
	if r.Lexeme == nil || r.Lexeme.Form.Lexical {
		return false
	}
	inner := feeders(r, func(*ir.Rule) bool { return true })
	return !slices.ContainsFunc(inner, func(r *ir.Rule) bool { return r.Cycle != nil && !r.Helper })
}

// resultOf returns the one argument that a rule computes. The text of a rule with several belongs to none of them.
func resultOf(r *ir.Rule) (index int, ok bool) {
	if r.Arity == 1 {
		return 0, true
	}
	return bits.TrailingZeros64(uint64(r.Results)), bits.OnesCount64(uint64(r.Results)) == 1
}

// sourceOf returns the index of the call that gives a variable its value, or -1, and the argument by which it does.
func sourceOf(c *ir.Clause, v Term) (int, argument) {
	for i := range c.Items {
		if it := &c.Items[i]; matches(it) && v.Kind() == term.Slot {
			if index := slices.IndexFunc(it.Args, func(t Term) bool { return term.Same(t, v) }); index >= 0 {
				return i, argument{it.Rule, index}
			}
		}
	}
	return -1, argument{}
}

func (s *survey) eachArgument(f func(argument)) {
	for _, r := range s.rules {
		for index := range r.Arity {
			f(argument{r, index})
		}
	}
}

// findLists takes every argument for a list, until a clause shows that it is none.
func (s *survey) findLists() {
	s.eachArgument(func(a argument) { s.lists[a] = !s.leaves[a.rule] })
	for changed := true; changed; {
		changed = false
		s.eachArgument(func(a argument) {
			if s.lists[a] && slices.ContainsFunc(a.rule.Clauses, func(c *ir.Clause) bool { return !s.isList(c, c.Head[a.index]) }) {
				s.lists[a], changed = false, true
			}
		})
	}
}

// isList holds for (), ($x), ($x . $xs) and $xs, where a list gives $xs. Two elements and no more are a tuple.
func (s *survey) isList(c *ir.Clause, pattern Term) bool {
	elements, tail := pattern.Split()
	if len(elements) > 0 && elements[0].Kind() == term.Symbol && tail.Kind() != term.Nil {
		return false
	} else if tail.Kind() == term.Nil {
		return len(elements) <= 1
	}
	_, from := sourceOf(c, tail)
	return s.lists[from]
}

func (s *survey) findItems() {
	var mark func(argument)
	mark = func(a argument) {
		if a.rule == nil || s.items[a] || a.rule.Repeat {
			return
		}
		s.items[a] = true
		for _, c := range a.rule.Clauses {
			if i, from := sourceOf(c, c.Head[a.index]); i >= 0 && s.handsOn(c, i) {
				mark(from)
			}
		}
	}
	s.eachArgument(func(a argument) {
		for _, c := range a.rule.Clauses {
			if pattern := c.Head[a.index]; s.lists[a] && pattern.Kind() == term.Pair {
				_, from := sourceOf(c, pattern.Car())
				mark(from)
			}
		}
	})
}

// handsOn reports whether a clause leaves it to the call at i to spell its result.
func (s *survey) handsOn(c *ir.Clause, i int) bool {
	_, reports := resultOf(c.Items[i].Rule)
	return reports && !c.Items[i].Rule.Repeat && ir.Shortest(c.Items[:i])+ir.Shortest(c.Items[i+1:]) == 0
}

// partOf returns nil for a clause that only hands a term on, or only links the elements of a list.
func (s *survey) partOf(c *ir.Clause, index int) *ir.Part {
	own, pattern := argument{c.Rule, index}, c.Head[index]
	part := &ir.Part{Clause: c, Term: pattern, Arg: index, Items: len(c.Items), List: s.lists[own], Leaf: s.leaves[c.Rule]}
	at, from := sourceOf(c, pattern)
	switch {
	case pattern.Kind() == term.Nil || !slices.ContainsFunc(c.Items, func(it ir.Item) bool { return it.Reads() || it.Op == ir.External }):
		return nil
	case part.Leaf:
		part.Items = slices.IndexFunc(c.Items, func(it ir.Item) bool { return it.IsGap() })
	case part.List && !s.items[own]:
		return firstElement(part)
	case at < 0:
	case s.lists[from]:
		if part.List = true; len(from.rule.First) == 0 || s.items[from] && s.handsOn(c, at) {
			return nil
		}
	case ir.Shortest(c.Items[:at]) == 0 || ir.Shortest(c.Items[at+1:]) == 0:
		return nil
	default:
		part.Brackets = true
	}
	return part
}

// firstElement narrows the part of a link to the element that it builds, as in  block[((return . $es))].
func firstElement(part *ir.Part) *ir.Part {
	c := part.Clause
	elements, tail := part.Term.Split()
	if len(elements) != 1 || elements[0].Kind() == term.Slot {
		return nil
	}
	if part.Term, part.First, part.List = elements[0], true, false; tail.Kind() == term.Nil {
		return part
	}
	if part.Items, _ = sourceOf(c, tail); part.Items < 1 || slices.ContainsFunc(c.Items[part.Items+1:], func(it ir.Item) bool { return it.Op != ir.Layout }) {
		return nil
	}
	return part
}
