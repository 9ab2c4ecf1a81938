package term

import (
	"hash/maphash"
	"math/bits"
	"slices"
)

// stepsPerEntry is what it costs to add to a large map, and then to keep it.
const stepsPerEntry = 8

// The seeds differ from run to run, so that no input can be made to collide. No result depends on them.
var (
	seed             = maphash.MakeSeed()
	carSeed, cdrSeed = maphash.String(seed, "car"), maphash.String(seed, "cdr")
)

// Hasher hashes terms. It remembers the pairs of large ones, so shared parts are hashed once.
type Hasher struct {
	// Meter pays for hashing, and for comparing the terms that hash alike.
	Meter Meter
	pairs map[ID]uint64
}

func (h *Hasher) atom(t Term) uint64 {
	if !byContent.Has(t.Kind()) {
		return maphash.Comparable(seed, t.ID())
	}
	if len(t.Text()) >= BytesPerStep {
		h.Meter.Charge(len(t.Text()) / BytesPerStep)
	}
	return maphash.String(seed, t.Text()) + t.meta
}

func combine(car, cdr uint64) uint64 {
	high, low := bits.Mul64(car^carSeed, cdr^cdrSeed)
	return high ^ low
}

// small hashes a term that has few pairs above those that are known, and remembers none: a search builds many such
// terms only to find that it has them. It returns how many more pairs it could have opened, or less than 0 for too many.
func (h *Hasher) small(t Term, pairs int) (sum uint64, left int) {
	if sum, ok := h.known(t); ok {
		return sum, pairs
	}
	var car, cdr uint64
	if left = pairs - 1; left >= 0 {
		car, left = h.small(t.Car(), left)
	}
	if left >= 0 {
		cdr, left = h.small(t.Cdr(), left)
	}
	return combine(car, cdr), left
}

func (h *Hasher) known(t Term) (uint64, bool) {
	if t.Kind() != Pair {
		return h.atom(t), true
	}
	sum, ok := h.pairs[t.ID()]
	return sum, ok
}

func (h *Hasher) hash(t Term) uint64 {
	if sum, left := h.small(t, PairsPerStep); left >= 0 {
		return sum
	}
	if h.pairs == nil {
		h.pairs = map[ID]uint64{}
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
			h.pairs[top.ID()] = combine(car, cdr)
			todo = todo[:len(todo)-1]
		}
	}
}

// Set holds distinct terms in order of arrival. A set of one term, or of a few short atoms, hashes nothing.
type Set struct {
	Terms []Term
	// buckets is a table with linear probing, at most half full. Its length is a power of two.
	buckets []bucket
}

// bucket holds a part of a term's hash, and its place counting from 1.
type bucket struct{ sum, place uint32 }

// fewAtoms is how many short atoms are compared in less time than it takes to hash one and keep it.
const fewAtoms = 16

// IsShortAtom reports whether t compares in constant time.
func (t Term) IsShortAtom() bool {
	return t.Kind() != Pair && (t.meta>>payloadShift < BytesPerStep || !hasText.Has(t.Kind()))
}

// SetFor returns an empty set with room for n terms.
func SetFor(n int) Set {
	return Set{make([]Term, 0, n), make([]bucket, 2<<bits.Len(uint(n)))}
}

// Add inserts t and reports whether it is new.
func (s *Set) Add(t Term, h *Hasher) bool {
	size := len(s.Terms)
	return s.Index(t, h) == size
}

// Index returns the place of t in Terms, where it is added if need be.
func (s *Set) Index(t Term, h *Hasher) int {
	if s.buckets == nil && (len(s.Terms) == 0 || len(s.Terms) < fewAtoms && t.IsShortAtom()) {
		if i := slices.IndexFunc(s.Terms, func(other Term) bool { return Same(t, other) }); i >= 0 {
			return i
		}
		s.Terms = append(s.Terms, t)
		return len(s.Terms) - 1
	}
	if 2*len(s.Terms) >= len(s.buckets) {
		s.grow(h)
	}
	sum, mask := uint32(h.hash(t)), uint32(len(s.buckets)-1)
	for at := sum & mask; ; at = (at + 1) & mask {
		switch b := &s.buckets[at]; {
		case b.place == 0:
			h.Meter.Charge(stepsPerEntry)
			s.Terms = append(s.Terms, t)
			*b = bucket{sum, uint32(len(s.Terms))}
			return len(s.Terms) - 1
		case b.sum == sum && EqualOn(h.Meter, s.Terms[b.place-1], t):
			return int(b.place - 1)
		}
	}
}

func (s *Set) grow(h *Hasher) {
	old := s.buckets
	if old == nil {
		for i, t := range s.Terms {
			old = append(old, bucket{uint32(h.hash(t)), uint32(i + 1)})
		}
	}
	s.buckets = make([]bucket, 2<<bits.Len(uint(len(s.Terms))))
	mask := uint32(len(s.buckets) - 1)
	for _, b := range old {
		if b.place == 0 {
			continue
		}
		at := b.sum & mask
		for s.buckets[at].place != 0 {
			at = (at + 1) & mask
		}
		s.buckets[at] = b
	}
}

// Table maps terms to values. The zero Table is empty.
type Table[V any] struct {
	keys   Set
	Values []*V // in order of arrival
}

// At returns the value of a key, which starts as the zero value, and whether the key is new.
func (t *Table[V]) At(key Term, h *Hasher) (value *V, isNew bool) {
	i := t.keys.Index(key, h)
	if isNew = i == len(t.Values); isNew {
		t.Values = append(t.Values, new(V))
	}
	return t.Values[i], isNew
}
