package edit

import (
	"cmp"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// excerpt is an update without the runs of items that it leaves alone. Where 5 becomes 50 in
//
//	[1, 2, 3, 4, 5, 6, 7, 8]     it is     [‸5‸]
//
// Each cut ‸ runs from the start of one item to the start of another, or from end to end. It is put back where it lands.
type excerpt struct {
	*update
	whole string
	// matches holds those of the sketch, by the identity of their terms.
	matches map[term.ID]*ir.Event
	// old and new are the two terms without those items.
	old, new Term
	cuts     []span
	depth    budget.Depth
}

const (
	// margin is how many items are kept on each side of one that comes or goes, as models for its joints.
	margin = 2
	// leastCut is in bytes. Short items, such as the parts of a dotted name, often tell their lists apart.
	leastCut = 48
)

// excerptOf is given the path to the first difference.
func (u *update) excerptOf(old Sketch, t Term, path []int) *excerpt {
	x := &excerpt{update: u, whole: old.Text, matches: make(map[term.ID]*ir.Event, len(old.Matches))}
	for i := range old.Matches {
		// A constant is one term wherever it stands. Of two matches of a term, the outer one has its brackets.
		if e := &old.Matches[i]; !e.Part.Term.Ground() && e.Term.Kind() != term.Symbol && e.Term.Kind() != term.Nil {
			if inner := x.matches[e.Term.ID()]; inner != nil && e.Part.Brackets {
				e = &ir.Event{Start: e.Start, End: e.End, Part: inner.Part, Term: e.Term}
			}
			x.matches[e.Term.ID()] = e
		}
	}
	x.old, x.new = x.shorten(old.Term, t, path, term.SlotAt(0))
	slices.SortFunc(x.cuts, func(a, b span) int { return cmp.Compare(a.Start, b.Start) })
	return x
}

// shorten returns a term and the one that it becomes, without what it cuts. path leads to
// their first difference, and is nil if they are the same. pattern is how the clause around the term built it.
func (x *excerpt) shorten(a, b Term, path []int, pattern Term) (old, fresh Term) {
	if a.Kind() != term.Pair || b.Kind() != term.Pair || path != nil && len(path) == 0 {
		return a, b
	} else if e := x.matches[a.ID()]; e != nil && (e.End-e.Start < leastCut || e.Part.Leaf) {
		return a, b
	}
	olds, oldTail := a.Split()
	news, newTail := olds, oldTail
	if path != nil {
		news, newTail = b.Split()
	}
	x.Meter.Step(1 + len(olds)/term.PairsPerStep)
	spelled, repeats := x.patternOf(a, pattern)
	fates := x.fates(olds, news, path)
	if repeats {
		x.cutRuns(olds, fates, len(spelled))
	}
	var oldItems, newItems []Term
	next := 0
	for i, f := range fates {
		if f.to >= 0 {
			newItems, next = append(newItems, news[next:f.to]...), f.to+1
		}
		switch {
		case f.to < 0:
			oldItems = append(oldItems, olds[i])
		case !f.cut:
			inner, within := term.SlotAt(0), []int(nil)
			if i < len(spelled) {
				inner = spelled[i]
			}
			if !f.same && i == path[0] && f.to == i {
				within = path[1:]
			} else if !f.same {
				within = firstDifference(x.Meter, olds[i], news[f.to])
			}
			x.depth.Run(func() { old, fresh = x.shorten(olds[i], news[f.to], within, inner) })
			oldItems, newItems = append(oldItems, old), append(newItems, fresh)
		}
	}
	return term.Improper(oldItems, oldTail), term.Improper(append(newItems, news[next:]...), newTail)
}

// patternOf returns the elements of a list that clauses spell out, as in (key . (array item...)), and whether others may follow.
func (x *excerpt) patternOf(list, pattern Term) (spelled []Term, repeats bool) {
	for isFirst := true; ; isFirst = false {
		if e := x.matches[list.ID()]; e != nil && (isFirst || !e.Part.List) {
			pattern = e.Part.Term
		}
		if pattern.Kind() != term.Pair || list.Kind() != term.Pair {
			return spelled, pattern.Kind() != term.Nil
		}
		for ; pattern.Kind() == term.Pair && list.Kind() == term.Pair; pattern, list = pattern.Cdr(), list.Cdr() {
			spelled = append(spelled, pattern.Car())
		}
	}
}

// fate is what becomes of an old item. to is its index in the new list, or -1 if it has moved or gone.
type fate struct {
	to int
	// near means that an item comes or goes within the margin.
	same, near, cut bool
}

func (x *excerpt) fates(olds, news []Term, path []int) []fate {
	fates := make([]fate, len(olds))
	for i := range fates {
		fates[i] = fate{to: i, same: true}
	}
	if path == nil {
		return fates
	}
	// Only the items between those that the two lists start and end with need digests.
	front, grown := min(path[0], len(olds), len(news)), len(news)-len(olds)
	back := len(olds)
	for back > front && back+grown > front && (grown != 0 || back > front+1) && term.EqualOn(x.Meter, olds[back-1], news[back-1+grown]) {
		back--
		fates[back].to += grown
	}
	olds, news = olds[front:back], news[front:back+grown]
	oldSums, newSums := []uint64{0}, []uint64{1}
	if len(olds) != 1 || len(news) != 1 {
		oldSums, newSums = x.digestsOf(olds), x.digestsOf(news)
	}
	kept := common(oldSums, newSums)
	for _, p := range kept {
		fates[front+p.A].to = front + p.B
	}
	gaps := gapsBetween(kept, len(olds), len(news))
	moved := movedAmong(gaps, oldSums, newSums)
	for _, g := range gaps {
		inPlace := g.isEven() && !slices.ContainsFunc(slices.Concat(oldSums[g.from.A:g.to.A], newSums[g.from.B:g.to.B]), func(sum uint64) bool { return moved[sum] })
		isEdit := inPlace
		for i := g.from.A; i < g.to.A; i++ {
			f, j := &fates[front+i], g.from.B+i-g.from.A
			if f.to, f.same = -1, false; inPlace {
				f.to, isEdit = front+j, isEdit && x.looksEdited(olds[i], news[j])
			}
		}
		for i := max(front+g.from.A-margin, 0); !isEdit && i < min(front+g.to.A+margin, len(fates)); i++ {
			fates[i].near = true
		}
	}
	return fates
}

// looksEdited is a cheap guess that a changed item will not be taken for one removed and one added.
// A large one is not looked at, since it is seldom so, and the excerpt would only lack models for its joints.
func (x *excerpt) looksEdited(a, b Term) bool {
	const large = 256
	e := x.matches[a.ID()]
	return e != nil && e.End-e.Start > large || term.Size(a, large) == large || x.likeness(a, b) > 1
}

// cutRuns leaves the items that the clause spells out, and one beside each run that it cuts.
func (x *excerpt) cutRuns(items []Term, fates []fate, spelled int) {
	isStill := func(i int) bool { return i < len(items) && fates[i].same && !fates[i].near }
	// nearest returns the first item from one towards another whose match is known, and that.
	nearest := func(from, to, step int) (int, *ir.Event) {
		for ; from != to+step; from += step {
			if e := x.matches[items[from].ID()]; e != nil && fates[from].to >= 0 {
				return from, e
			}
		}
		return to, nil
	}
	if e := x.matches[items[0].ID()]; spelled == 0 && e != nil && e.Part.First && e.Part.Clause.Rule.Cycle == nil {
		spelled++ // it is a heading, such as the name of a package
	}
	for start := spelled; start < len(items); start++ {
		end := start
		for isStill(end) {
			end++
		}
		if end == start {
			continue
		}
		// The one that is left is the item after the run, or at the end of a list the item before it.
		byEnds := end == len(items) && start > spelled
		first, last := start, min(end, len(items)-1)
		if byEnds {
			first--
		}
		first, from := nearest(first, last, 1)
		last, to := nearest(last, first, -1)
		if start = end; from == nil || to == nil || first >= last {
			continue
		}
		cut, gone := span{Start: from.Start, End: to.Start}, fates[first:last]
		if byEnds {
			cut, gone = span{Start: from.End, End: to.End}, fates[first+1:last+1]
		}
		if cut.End-cut.Start >= leastCut {
			x.cuts = append(x.cuts, cut)
			for i := range gone {
				gone[i].cut = true
			}
		}
	}
}

func (x *excerpt) text() string {
	var text strings.Builder
	at := 0
	for _, cut := range x.cuts {
		text.WriteString(x.whole[at:max(at, cut.Start)])
		at = cut.End
	}
	return text.String() + x.whole[at:]
}

// offsets returns where each cut is in the excerpt.
func (x *excerpt) offsets() []int {
	offsets, removed := make([]int, len(x.cuts)), 0
	for i, cut := range x.cuts {
		offsets[i], removed = cut.Start-removed, removed+cut.End-cut.Start
	}
	return offsets
}

// restored puts the cuts back in the updated excerpt, and reports false unless each has landed.
func (x *excerpt) restored(updated []byte, landings []int) (string, bool) {
	var text strings.Builder
	text.Grow(len(x.whole) + len(updated))
	at := 0
	for i, landing := range landings {
		if landing < at || landing > len(updated) {
			return "", false
		}
		text.Write(updated[at:landing])
		text.WriteString(x.whole[x.cuts[i].Start:x.cuts[i].End])
		at = landing
	}
	text.Write(updated[at:])
	return text.String(), len(landings) == len(x.cuts)
}
