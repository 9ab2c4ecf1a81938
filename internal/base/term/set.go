package term

import "hash/maphash"

// stepsPerEntry is what it costs to add to a large map, and then to keep it.
const stepsPerEntry = 8

// Hasher hashes terms. It remembers pairs, so shared parts are hashed once.
type Hasher struct {
	// Meter pays for hashing, and for comparing the terms that hash alike.
	Meter Meter
	seed  maphash.Seed
	pairs map[ID]uint64
}

func (h *Hasher) known(t Term) (uint64, bool) {
	if t.Kind() == Pair {
		sum, ok := h.pairs[t.ID()]
		return sum, ok
	}
	if hasText.Has(t.Kind()) {
		h.Meter.Charge(len(t.Text()) / BytesPerStep)
		return maphash.String(h.seed, t.Text()) + t.meta, true
	}
	return maphash.Comparable(h.seed, t.ID()), true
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
			h.Meter.Charge(stepsPerEntry)
			h.pairs[top.ID()] = maphash.Comparable(h.seed, [2]uint64{car, cdr})
			todo = todo[:len(todo)-1]
		}
	}
}

// Set holds distinct terms in order of arrival. A set of one hashes nothing.
type Set struct {
	Terms  []Term
	byHash map[uint64][]int
}

// Add inserts t and reports whether it is new.
func (s *Set) Add(t Term, h *Hasher) bool {
	size := len(s.Terms)
	return s.index(t, h) == size
}

// index returns the place of t in Terms, where it is added if need be.
func (s *Set) index(t Term, h *Hasher) int {
	if len(s.Terms) > 0 {
		if s.byHash == nil {
			s.byHash = map[uint64][]int{h.hash(s.Terms[0]): {0}}
		}
		sum := h.hash(t)
		for _, i := range s.byHash[sum] {
			if EqualOn(h.Meter, s.Terms[i], t) {
				return i
			}
		}
		h.Meter.Charge(stepsPerEntry)
		s.byHash[sum] = append(s.byHash[sum], len(s.Terms))
	}
	s.Terms = append(s.Terms, t)
	return len(s.Terms) - 1
}

// Table maps terms to values. The zero Table is empty.
type Table[V any] struct {
	keys   Set
	Values []*V // in order of arrival
}

// At returns the value of a key, which starts as the zero value, and whether the key is new.
func (t *Table[V]) At(key Term, h *Hasher) (value *V, isNew bool) {
	i := t.keys.index(key, h)
	if isNew = i == len(t.Values); isNew {
		t.Values = append(t.Values, new(V))
	}
	return t.Values[i], isNew
}
