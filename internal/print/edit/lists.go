package edit

import (
	"github.com/trivium-go/trivium/internal/base/align"
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
)

// This file compares two lists by the digests of their elements.

func (u *update) sumsOf(nodes []*node) []uint64 {
	sums := make([]uint64, len(nodes))
	for i, n := range nodes {
		sums[i] = u.digests.Of(n.Term)
	}
	return sums
}

func (u *update) digestsOf(terms []Term) []uint64 {
	sums := make([]uint64, len(terms))
	for i, t := range terms {
		sums[i] = u.digests.Of(t)
	}
	return sums
}

// common returns the elements that stay. Lists of one length are compared place by place, unless a diff keeps more.
func common(olds, news []uint64) []align.Pair {
	kept := align.Common(olds, news)
	if len(olds) != len(news) || len(kept) >= len(olds)-1 && !isShifted(kept) {
		return kept
	}
	var inPlace []align.Pair
	for i := range olds {
		if olds[i] == news[i] {
			inPlace = append(inPlace, align.Pair{A: i, B: i})
		}
	}
	if len(inPlace) >= len(kept) {
		return inPlace
	}
	return kept
}

func isShifted(pairs []align.Pair) bool {
	for _, p := range pairs {
		if p.A != p.B {
			return true
		}
	}
	return false
}

// stretch is the elements of both lists between two that stay.
type stretch struct{ from, to align.Pair }

func (s stretch) isEven() bool { return s.to.A-s.from.A == s.to.B-s.from.B }

// gapsBetween returns the stretches that hold something.
func gapsBetween(kept []align.Pair, olds, news int) (gaps []stretch) {
	var from align.Pair
	for i := range len(kept) + 1 {
		to := align.Pair{A: olds, B: news}
		if i < len(kept) {
			to = kept[i]
		}
		if to != from {
			gaps = append(gaps, stretch{from, to})
		}
		from = align.Pair{A: to.A + 1, B: to.B + 1}
	}
	return gaps
}

// movedAmong returns the digests that go in one place and come in another.
func movedAmong(gaps []stretch, olds, news []uint64) map[uint64]bool {
	gone, moved := map[uint64]bool{}, map[uint64]bool{}
	for _, g := range gaps {
		for _, sum := range olds[g.from.A:g.to.A] {
			gone[sum] = true
		}
	}
	for _, g := range gaps {
		for _, sum := range news[g.from.B:g.to.B] {
			if gone[sum] {
				moved[sum] = true
			}
		}
	}
	return moved
}

// likeness is 0 for terms that have nothing in common, 1 if that is their tag alone, and more for each element that they share.
// The first after the tag counts most, since it is often a name. Terms that only wrap one other are as alike as those are.
func (u *update) likeness(a, b Term) (score int) {
	const deepest = 8
	for depth := 0; depth < deepest && isWrapper(a) && isWrapper(b) && term.Same(a.Car(), b.Car()); depth++ {
		if a, b, score = a.Cdr().Car(), b.Cdr().Car(), 1; depth > 0 && a.Kind() != term.Pair && b.Kind() != term.Pair {
			return 2
		}
	}
	return max(score, u.sharedBy(a, b))
}

func isWrapper(t Term) bool {
	return t.Kind() == term.Pair && t.Car().Kind() == term.Symbol && t.Cdr().Kind() == term.Pair && t.Cdr().Cdr().Kind() == term.Nil
}

func (u *update) sharedBy(a, b Term) (score int) {
	if a.Kind() != term.Pair || b.Kind() != term.Pair {
		return 0
	}
	if a.Car().Kind() == term.Symbol && b.Car().Kind() == term.Symbol {
		if term.Same(a.Car(), b.Car()) {
			score++
		}
		a, b = a.Cdr(), b.Cdr()
	}
	if u.haveOneName(a, b) {
		score += 4
	}
	const looks = 16
	var olds [looks + 1]uint64
	count := 0
	for ; a.Kind() == term.Pair && count < looks; a, count = a.Cdr(), count+1 {
		olds[count] = u.digests.Of(a.Car())
	}
	has := func(t Term) int {
		sum := u.digests.Of(t)
		for _, old := range olds[:count] {
			if old == sum && t.Kind() != term.Nil && t.Kind() != term.Symbol {
				return 2
			}
		}
		return 0
	}
	if a.Kind() != term.Pair { // the value of (key . value)
		olds[count], count = u.digests.Of(a), count+1
	}
	for n := 0; b.Kind() == term.Pair && n < looks; b, n = b.Cdr(), n+1 {
		score += has(b.Car())
	}
	if b.Kind() != term.Pair {
		score += has(b)
	}
	return score
}

func (u *update) haveOneName(a, b Term) bool {
	return a.Kind() == term.Pair && b.Kind() == term.Pair && a.Car().Kind() != term.Nil && u.digests.Of(a.Car()) == u.digests.Of(b.Car())
}

// firstDifference returns, for each list on the way to the first place where two terms differ, the index of the element. It returns nil if they are equal.
func firstDifference(meter *budget.Meter, a, b Term) []int {
	type rests struct {
		a, b  Term
		index int
	}
	var outer []rests
	for top, pairs := (rests{a, b, 0}), 1; ; pairs++ {
		if pairs%term.PairsPerStep == 0 {
			meter.Charge(1)
		}
		if top.a.Kind() == term.Pair && top.b.Kind() == term.Pair {
			a, b := top.a.Car(), top.b.Car()
			if next := (rests{top.a.Cdr(), top.b.Cdr(), top.index + 1}); term.Same(a, b) {
				top = next
				continue
			} else if a.Kind() == term.Pair && b.Kind() == term.Pair {
				outer, top = append(outer, next), rests{a, b, 0}
				continue
			}
		} else if term.Same(top.a, top.b) {
			if len(outer) == 0 {
				return nil
			}
			top, outer = outer[len(outer)-1], outer[:len(outer)-1]
			continue
		}
		path := make([]int, 0, len(outer)+1)
		for _, r := range outer {
			path = append(path, r.index-1)
		}
		return append(path, top.index)
	}
}
