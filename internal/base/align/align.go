// Package align finds what two sequences have in common, as a diff does.
package align

import (
	"slices"
	"sort"
)

// Pair is an index in the first sequence, and one in the second.
type Pair struct{ A, B int }

// Common returns pairs of equal elements that rise in both indices.
//
// It is patience diff: elements that each side has once are the anchors, and the stretches between them are
// aligned in the same way. That keeps what a reader would recognise, and takes about linear time.
func Common[T comparable](a, b []T) []Pair {
	const deepest = 8
	return common(make([]Pair, 0, min(len(a), len(b))), a, b, Pair{}, Pair{len(a), len(b)}, deepest)
}

func common[T comparable](pairs []Pair, a, b []T, from, to Pair, depth int) []Pair {
	for ; from.A < to.A && from.B < to.B && a[from.A] == b[from.B]; from = from.next() {
		pairs = append(pairs, from)
	}
	end := to
	for from.A < end.A && from.B < end.B && a[end.A-1] == b[end.B-1] {
		end = Pair{end.A - 1, end.B - 1}
	}
	if from.A < end.A && from.B < end.B && depth > 0 {
		anchors := rising(candidates(a, b, from, end))
		for _, anchor := range anchors {
			pairs = append(common(pairs, a, b, from, anchor, depth-1), anchor)
			from = anchor.next()
		}
		if len(anchors) > 0 {
			pairs = common(pairs, a, b, from, end, depth-1)
		}
	}
	for ; end != to; end = end.next() {
		pairs = append(pairs, end)
	}
	return pairs
}

func (p Pair) next() Pair { return Pair{p.A + 1, p.B + 1} }

// candidates pairs the elements that each side has once. If there are none, it pairs the nth of a value with the nth.
func candidates[T comparable](a, b []T, from, to Pair) []Pair {
	places, seen := map[T][]int{}, map[T]int{}
	for i := from.A; i < to.A; i++ {
		places[a[i]] = append(places[a[i]], i)
	}
	var all, unique []Pair
	for j := from.B; j < to.B; j++ {
		if n := seen[b[j]]; n < len(places[b[j]]) {
			all = append(all, Pair{places[b[j]][n], j})
		}
		seen[b[j]]++
	}
	for _, p := range all {
		if len(places[a[p.A]]) == 1 && seen[a[p.A]] == 1 {
			unique = append(unique, p)
		}
	}
	if len(unique) > 0 {
		return unique
	}
	return all
}

// rising returns the longest run of the pairs, which rise in B, that rises in A too.
func rising(pairs []Pair) (run []Pair) {
	// ends[n] is the index of the least pair that ends a run of n+1.
	ends, before := []int{}, make([]int, len(pairs))
	for i, p := range pairs {
		n := sort.Search(len(ends), func(n int) bool { return pairs[ends[n]].A >= p.A })
		if before[i] = -1; n > 0 {
			before[i] = ends[n-1]
		}
		if n == len(ends) {
			ends = append(ends, i)
		}
		ends[n] = i
	}
	if len(ends) == 0 {
		return nil
	}
	for i := ends[len(ends)-1]; i >= 0; i = before[i] {
		run = append(run, pairs[i])
	}
	slices.Reverse(run)
	return run
}
