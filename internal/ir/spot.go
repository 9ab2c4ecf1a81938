package ir

import "github.com/trivium-go/trivium/internal/base/term"

// Spot marks a piece of a clause's head whose value is to have a span. Where a [Part] is only watched, each match
// of a spot gives its value an identity of its own, so that one look-up leads from the term to its text.
type Spot struct {
	// Path leads to the piece from the list of the head's arguments. Each step is true for a car and false for a cdr.
	Path []bool
	// From and To bound the items that read it.
	From, To int
}

// Spots holds those of each clause, an inner one before the one around it.
type Spots map[*Clause][]*Spot

// Replace returns the arguments of a head, or their values, with f's result in the place of the spot.
// It tells copied of each pair that it makes. Values that lack the place stay as they are.
func (s *Spot) Replace(args []Term, f func(Term) Term, copied func(made, old Term)) []Term {
	var replace func(t Term, path []bool) Term
	replace = func(t Term, path []bool) (made Term) {
		switch {
		case len(path) == 0:
			return f(t)
		case t.Kind() != term.Pair:
			return t
		case path[0]:
			made = term.Cons(replace(t.Car(), path[1:]), t.Cdr())
		default:
			made = term.Cons(t.Car(), replace(t.Cdr(), path[1:]))
		}
		copied(made, t)
		return made
	}
	args, _ = replace(term.List(args...), s.Path).Split()
	return args
}
