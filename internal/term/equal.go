package term

import (
	"hash/maphash"
	"math"
	"slices"
)

// Same reports whether a and b are the same pair, the same variable or equal atoms.
func Same(a, b Term) bool {
	if a.meta != b.meta {
		return false
	}
	return a.ptr == b.ptr || hasText.Has(a.Kind()) && a.Text() == b.Text()
}

const hasText Kinds = 1<<Symbol | 1<<Number | 1<<String | 1<<Name

// Equal reports whether a and b are the same tree.
func Equal(a, b Term) bool { return EqualWithin(a, b, math.MaxInt) }

// EqualWithin is Equal, but says false rather than open more than the given number of pairs.
func EqualWithin(a, b Term, pairs int) bool {
	todo := make([][2]Term, 0, 8)
	for {
		switch {
		case Same(a, b):
			if len(todo) == 0 {
				return true
			}
			a, b = todo[len(todo)-1][0], todo[len(todo)-1][1]
			todo = todo[:len(todo)-1]
		case a.Kind() != Pair || b.Kind() != Pair || pairs == 0:
			return false
		default:
			pairs--
			todo = append(todo, [2]Term{a.Cdr(), b.Cdr()})
			a, b = a.Car(), b.Car()
		}
	}
}

// Hasher hashes terms. It remembers pairs, so shared parts are hashed once.
type Hasher struct {
	seed  maphash.Seed
	pairs map[ID]uint64
}

func (h *Hasher) known(t Term) (uint64, bool) {
	if t.Kind() == Pair {
		sum, ok := h.pairs[t.ID()]
		return sum, ok
	}
	if hasText.Has(t.Kind()) {
		return maphash.String(h.seed, t.Text()) + t.meta, true
	}
	return t.meta, true
}

func (h *Hasher) hash(t Term) uint64 {
	if h.pairs == nil {
		h.seed, h.pairs = maphash.MakeSeed(), map[ID]uint64{}
	}
	for todo := []Term{t}; ; {
		if sum, ok := h.known(t); ok {
			return sum
		}
		top := todo[len(todo)-1]
		car, hasCar := h.known(top.Car())
		cdr, hasCdr := h.known(top.Cdr())
		switch {
		case !hasCar:
			todo = append(todo, top.Car())
		case !hasCdr:
			todo = append(todo, top.Cdr())
		default:
			h.pairs[top.ID()] = maphash.Comparable(h.seed, [2]uint64{car, cdr})
			todo = todo[:len(todo)-1]
		}
	}
}

// Set holds distinct terms in order of arrival. A set of one hashes nothing.
type Set struct {
	Terms  []Term
	byHash map[uint64][]Term
}

// Add inserts t and reports whether it is new.
func (s *Set) Add(t Term, h *Hasher) bool {
	if len(s.Terms) > 0 {
		if s.byHash == nil {
			s.byHash = map[uint64][]Term{h.hash(s.Terms[0]): {s.Terms[0]}}
		}
		sum := h.hash(t)
		if slices.ContainsFunc(s.byHash[sum], func(old Term) bool { return Equal(old, t) }) {
			return false
		}
		s.byHash[sum] = append(s.byHash[sum], t)
	}
	s.Terms = append(s.Terms, t)
	return true
}
