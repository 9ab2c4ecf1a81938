package infer

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// A struct gets its span in the clause whose head spells it. An atom or a list that is one of a union gets it where it
// first stands beside something else, as "q" does in  exp[$s] <=> string[$s], so the span of a string has its quotes.
// What may be one character of a string gets none, so that strings can still be read a run at a time.

// spotter marks the head of one clause.
type spotter struct {
	*builder
	clause *ir.Clause
	// variables holds those of the head from left to right, and passed counts those to the left of the piece at hand.
	variables []term.Term
	passed    int
}

func (b *builder) markSpots() {
	for _, r := range b.order {
		for _, c := range r.Clauses {
			if r.Relation || r.Tokens || r.Loops || b.bindings[c] == nil {
				continue
			}
			s, path := &spotter{builder: b, clause: c}, []bool{}
			for i, pattern := range c.Head {
				if !b.inputs[r].Has(i) {
					s.variables, s.passed = nil, 0
					pattern.EachVar(func(v term.Term) { s.variables = append(s.variables, v) })
					s.mark(pattern, append(slices.Clip(path), true), b.results[r][i].forms, true)
				}
				path = append(path, false)
			}
		}
	}
}

// mark is for a piece of a head that stands in a place with some forms.
func (s *spotter) mark(piece term.Term, path []bool, place []*form, isWhole bool) {
	from, own := s.passed, s.formsOf(piece)
	t := s.OfPair(piece)
	switch {
	case piece.Kind() == term.Slot:
		s.passed++
	case piece.Kind() == term.Pair && t == nil:
		piece.EachVar(func(term.Term) { s.passed++ })
		return
	case piece.Kind() == term.Pair:
		s.markInside(piece, path, t)
	}
	wrappers := s.wrappersOf(own, place)
	if wrappers == nil && (t == nil || t.Kind != Struct) && !s.isToken(piece) {
		return
	}
	spot := &ir.Spot{Path: path, To: len(s.clause.Items)}
	if !isWhole {
		spot.From, spot.To = s.items(path, from, s.passed, piece.Kind() == term.Slot)
	}
	s.Spots[s.clause], s.wrappers[spot] = append(s.Spots[s.clause], spot), wrappers
}

func (s *spotter) markInside(piece term.Term, path []bool, t *Type) {
	var parts []part
	if t.Kind == Struct {
		parts = s.partsOf(s.classOf(t.forms[0]))
	}
	for i := 0; piece.Kind() == term.Pair && i != len(parts)-1; i, piece, path = i+1, piece.Cdr(), append(slices.Clip(path), false) {
		if t.Kind == List {
			s.mark(piece.Car(), append(slices.Clip(path), true), elementsOf(t.forms), false)
		} else if t.Parts[i].Type != nil {
			s.mark(piece.Car(), append(slices.Clip(path), true), parts[i].forms, false)
		} else {
			piece.Car().EachVar(func(term.Term) { s.passed++ })
		}
	}
	if t.Kind == Struct && t.Parts[len(parts)-1].Type != nil {
		s.mark(piece, path, parts[len(parts)-1].forms, false)
	} else {
		piece.EachVar(func(term.Term) { s.passed++ })
	}
}

func (s *spotter) formsOf(piece term.Term) []*form {
	switch piece.Kind() {
	case term.Slot:
		return s.bindings[s.clause][piece.Index()].forms
	case term.Pair:
		return slices.DeleteFunc([]*form{s.pairs[piece.ID()]}, func(f *form) bool { return f == nil })
	}
	return (&scope{flow: s.flow, clause: s.clause}).build(piece).forms
}

// isToken holds for a variable that a lexer gives its value.
func (s *spotter) isToken(piece term.Term) bool {
	return slices.ContainsFunc(s.clause.Items, func(it ir.Item) bool { return it.Op == ir.Lexed && it.Step == ir.OneToken && term.Same(it.Term, piece) })
}

// wrappersOf returns the structs for values that are atoms of one kind, or lists, in a place that also holds something else.
func (s *spotter) wrappersOf(own, place []*form) []*Type {
	value, around := s.sort(own), s.sort(place)
	if len(own) == 1 && own[0].kind == empty {
		value.lists = around.lists
	}
	isList := func(x sorted) bool { return x.lists != nil && x.atoms == nil && x.structs == nil }
	if value.why != "" || around.why != "" || value.plain() == nil && !isList(value) || around.plain() != nil || isList(around) {
		return nil
	}
	forms := slices.Concat(value.atoms, value.lists)
	if slices.ContainsFunc(forms, func(f *form) bool { return f.joined || s.membersOf([]*form{f}) == nil }) {
		return nil
	}
	wrappers := s.membersOf(forms)
	if value.plain() != AnySymbol && len(wrappers) > 1 {
		return nil
	}
	return wrappers
}

// binder returns the first item that names a variable, or -1.
func (s *spotter) binder(v term.Term) int {
	return slices.IndexFunc(s.clause.Items, func(it ir.Item) (names bool) {
		it.EachSlot(func(slot int) { names = names || slot == v.Index() })
		return names && it.Op != ir.Not
	})
}

// items returns those that read a piece inside an argument, which has the variables from first up to end. A lone
// variable has its own item. Any other piece has all that lies between the items of the variables beside it.
func (s *spotter) items(path []bool, first, end int, isVariable bool) (from, to int) {
	items := s.clause.Items
	low, high := len(items), 0
	for _, v := range s.variables[first:end] {
		if at := s.binder(v); at >= 0 {
			low, high = min(low, at), max(high, at+1)
			isVariable = isVariable && items[at].Reads()
		}
	}
	from, to = 0, len(items)
	for i, v := range s.variables {
		switch at := s.binder(v); {
		case at >= 0 && at < low && (i < first || high > 0):
			from = max(from, at+1)
		case at >= max(high, from) && (i >= end || high > 0):
			to = min(to, at)
		}
	}
	if isVariable && high > 0 {
		from, to = low, high
	}
	for _, inner := range s.Spots[s.clause] { // what is inside must be built first
		if len(inner.Path) > len(path) && slices.Equal(inner.Path[:len(path)], path) {
			to = max(to, inner.To)
		}
	}
	if from > to || !slices.ContainsFunc(items[:from], func(it ir.Item) bool { return it.Reads() }) {
		from = 0
	}
	if !slices.ContainsFunc(items[:to], func(it ir.Item) bool { return it.Reads() }) { // a left-recursive call must stay first
		to = len(items)
	}
	return from, to
}
