package edit

import (
	"cmp"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/align"
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/parse/outline"
)

// excerpt is an update without the runs of items that it leaves alone. Where 5 becomes 50 in
//
//	[1, 2, 3, 4, 5, 6, 7, 8]     it is     [1, 2‸, 5, 6‸]
//
// Each cut ‸ follows an item that does not change. That is copied whole, and the cut is put back where it lands.
type excerpt struct {
	*update
	whole string
	// old and new are the two terms without those items.
	old, new Term
	cuts     []span
	depth    budget.Depth
}

const (
	// margin is how many items are kept on each side of one that comes or goes, as models for its joints.
	margin = 2
	// leastCut is in bytes. Short items, such as the parts of a dotted name, often tell their lists apart.
	leastCut = 64
)

func (u *update) excerptOf(old *outline.Outline, t Term) *excerpt {
	x := &excerpt{update: u, whole: old.Text}
	x.old, x.new = x.shorten(old.Root, t, false, term.SlotAt(0))
	slices.SortFunc(x.cuts, func(a, b span) int { return cmp.Compare(a.Start, b.Start) })
	return x
}

// shorten returns a node's term and the one that it becomes, without what it cuts. pattern is how the clause around it built it.
func (x *excerpt) shorten(n *node, t Term, same bool, pattern Term) (old, fresh Term) {
	if n.Located() && n.End-n.Start < leastCut {
		return n.Term, t
	} else if n.Part != nil {
		pattern = n.Part.Term
	}
	items, tail := n.Items(), n.Tail()
	if len(items) == 0 && tail == nil {
		return n.Term, t
	}
	elements, rest := make([]Term, 0, len(items)), t
	for ; rest.Kind() == term.Pair && (tail == nil || len(elements) < len(items)); rest = rest.Cdr() {
		elements = append(elements, rest.Car())
	}
	spelled, open := pattern.Split()
	fates := x.fates(items, elements, same)
	if open.Kind() != term.Nil {
		x.cutRuns(items, fates, len(spelled))
	}
	var olds, news []Term
	next := 0
	for i, f := range fates {
		if f.to >= 0 {
			news, next = append(news, elements[next:f.to]...), f.to+1
		}
		switch {
		case f.to < 0:
			olds = append(olds, items[i].Term)
		case !f.cut:
			inner := term.SlotAt(0)
			if i < len(spelled) {
				inner = spelled[i]
			}
			x.depth.Run(func() { old, fresh = x.shorten(items[i], elements[f.to], f.same, inner) })
			olds, news = append(olds, old), append(news, fresh)
		}
	}
	if old, fresh = n.Rest(), rest; tail != nil {
		x.depth.Run(func() { old, fresh = x.shorten(tail, rest, same, open) })
	}
	return term.Improper(olds, old), term.Improper(append(news, elements[next:]...), fresh)
}

// fate is what becomes of an old item. to is its index in the new list, or -1 if it has moved or gone.
type fate struct {
	to int
	// near means that an item comes or goes within the margin.
	same, near, cut bool
}

func (x *excerpt) fates(items []*node, elements []Term, same bool) []fate {
	fates := make([]fate, len(items))
	for i := range fates {
		fates[i] = fate{to: i, same: true}
	}
	if same {
		return fates
	}
	olds, news := x.sumsOf(items), make([]uint64, len(elements))
	for j, t := range elements {
		news[j] = x.digests.Of(t)
	}
	kept := common(olds, news)
	for _, p := range kept {
		fates[p.A].to = p.B
	}
	gaps := gapsBetween(kept, len(olds), len(news))
	moved := movedAmong(gaps, olds, news)
	for _, g := range gaps {
		inPlace := g.isEven() && !slices.ContainsFunc(slices.Concat(olds[g.from.A:g.to.A], news[g.from.B:g.to.B]), func(sum uint64) bool { return moved[sum] })
		for i := g.from.A; i < g.to.A; i++ {
			if fates[i] = (fate{to: -1}); inPlace {
				fates[i].to = g.from.B + i - g.from.A
			}
		}
		for i := max(g.from.A-margin, 0); i < min(g.to.A+margin, len(fates)); i++ {
			fates[i].near = fates[i].near || !inPlace || x.isOtherEntry(items, elements, g)
		}
	}
	return fates
}

// isOtherEntry is a cheap guess that a changed item may be taken for one removed and one added.
func (x *excerpt) isOtherEntry(items []*node, elements []Term, g stretch) bool {
	for i := g.from.A; i < g.to.A; i++ {
		if !x.sharesAnElement(items[i].Term, elements[g.from.B+i-g.from.A]) {
			return true
		}
	}
	return false
}

// cutRuns leaves the items that the clause spells out, and one of those that repeat.
func (x *excerpt) cutRuns(items []*node, fates []fate, spelled int) {
	isStill := func(i int) bool { return fates[i].same && items[i].Located() }
	for first := spelled; first < len(items); first++ {
		last := first
		for isStill(first) && last+1 < len(items) && isStill(last+1) && !fates[last+1].near && items[last+1].Outer.Start >= items[last].Outer.End {
			last++
		}
		if cut := (span{Start: items[first].Outer.End, End: items[last].Outer.End}); cut.End-cut.Start >= leastCut {
			x.cuts = append(x.cuts, cut)
			for i := first + 1; i <= last; i++ {
				fates[i].cut = true
			}
		}
		first = last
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

// restored puts the cuts back in the updated excerpt. landings has an A for each cut that was passed, and its offset as B.
func (x *excerpt) restored(updated []byte, landings []align.Pair) (string, bool) {
	var text strings.Builder
	text.Grow(len(x.whole) + len(updated))
	at := 0
	for _, l := range landings {
		text.Write(updated[at:l.B])
		text.WriteString(x.whole[x.cuts[l.A].Start:x.cuts[l.A].End])
		at = l.B
	}
	text.Write(updated[at:])
	return text.String(), len(landings) == len(x.cuts)
}
