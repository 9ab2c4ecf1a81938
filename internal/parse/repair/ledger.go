package repair

import (
	"slices"
	"sort"

	"github.com/trivium-go/trivium/internal/base/source"
)

// ledger holds the changes so far, in the order of the text. None overlaps another, so each applies to the given text alone.
type ledger struct{ changes []*Change }

func (c *Change) end() int { return c.At + len(c.Text) }

// upTo counts the changes whose new text ends at an offset of the repaired text, or before it.
func (l *ledger) upTo(offset int) int {
	return sort.Search(len(l.changes), func(i int) bool { return l.changes[i].end() > offset })
}

// original returns where an offset of the repaired text is in the given one. New text goes to the place of its change.
func (l *ledger) original(offset int) int {
	n := l.upTo(offset)
	if n < len(l.changes) && l.changes[n].At < offset {
		return l.changes[n].Start
	} else if n == 0 {
		return offset
	}
	return l.changes[n-1].End + offset - l.changes[n-1].end()
}

// touches reports whether an edit of the repaired text would undo some of a change, or span one.
func (l *ledger) touches(e source.Edit) bool {
	n := l.upTo(e.Start)
	return n < len(l.changes) && l.changes[n].At < e.End
}

func (l *ledger) endOfLast() int {
	if len(l.changes) == 0 {
		return 0
	}
	return l.changes[len(l.changes)-1].end()
}

// record adds edits of the repaired text, which are in order. It joins those that meet.
func (l *ledger) record(edits []source.Edit) (made []*Change) {
	shift := 0
	for i := 0; i < len(edits); i++ {
		e := edits[i]
		for ; i+1 < len(edits) && edits[i+1].Start == e.End && l.upTo(e.Start+shift) == l.upTo(e.End+shift); i++ {
			e.End, e.Text = edits[i+1].End, e.Text+edits[i+1].Text
		}
		at := e.Start + shift
		start, n := l.original(at), l.upTo(at)
		for _, later := range l.changes[n:] {
			later.At = e.After(later.At)
		}
		c := &Change{Edit: source.Edit{Start: start, End: start + e.End - e.Start, Text: e.Text}, At: at}
		l.changes, made, shift = slices.Insert(l.changes, n, c), append(made, c), e.After(shift)
	}
	return made
}

// forget drops some changes, and moves the others to where they are then.
func (l *ledger) forget(changes []*Change) {
	l.changes = slices.DeleteFunc(l.changes, func(c *Change) bool { return slices.Contains(changes, c) })
	shift := 0
	for _, c := range l.changes {
		c.At, shift = c.Start+shift, c.After(shift)
	}
}
