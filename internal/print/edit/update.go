// Package edit gives a text a new term, or a new layout, and keeps what the term does not hold: comments, white space and spellings.
//
// An update is a merge of three outlines: the old text, what the printer makes of the old term, and what it makes of the new one.
// Where the two printed texts agree, the old text stays. To add 3 to a list,
//
//	old text     [ 0x1,   2, ]
//	old term     [1, 2]
//	new term     [1, 2, 3]
//	result       [ 0x1,   2,   3, ]
//
// The passes are:
//
//   - Cut out the runs of items that do not change, so that all else works on a short excerpt (excerpt.go).
//   - Pair each node of the new term with the old one that it comes from (pair.go), or whose text it can use (reuse.go).
//   - Write the result (weave.go). Each joint between two parts is an old one where one fits (run.go), or else like
//     one nearby (neighbours.go), and has the comments of the parts on its two sides (joint.go, owners.go).
//   - Read the result back. The printer knows the grammar's guards and the old text does not, so a
//     node where the mix reads as something else takes more from the printer, step by step (search.go).
//
// Formatting goes the other way. It finds the gap of the printed text that each comment belongs in (notes.go),
// has the printer break its lines there (format.go), and writes the comments in (place.go).
package edit

import (
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/outline"
	"github.com/trivium-go/trivium/internal/print/layout"
)

type (
	// Term is a term.
	Term = term.Term
	node = outline.Node
	span = outline.Span
)

// Language is one grammar, in both directions. A limit stops the run.
type Language interface {
	// Outline returns that of some reading of a text, or nil.
	Outline(text string) *outline.Outline
	// Print returns a text of a term, or why it has none.
	Print(t Term, format layout.Format) (string, error)
	// Printed is Print, and the outline of some reading of that.
	Printed(t Term, format layout.Format) (*outline.Outline, error)
	// Reads reports whether t is the one term of a text.
	Reads(text string, t Term) bool
}

// Editor updates and formats texts.
type Editor struct {
	Meter *budget.Meter
	Language
	// Format is for what the printer writes.
	Format layout.Format
	// Replaces means that an item which stands where another stood has replaced it, however
	// little they share. Otherwise that is one item removed, with its comments, and one added.
	Replaces bool
	// InventsComments means that the printer may need one to keep two tokens apart. Such a text is not laid out afresh.
	InventsComments bool
	// Tight, if set, returns the offsets of the comments of a text beside which a blank would be no gap.
	Tight func(text string) map[int]bool
	// Words holds spellings for what is new.
	Words []outline.Word
}

// Sketch is a text with its term, and the matches of some of its parts, in any order. With more of those, less is read twice.
type Sketch struct {
	Text    string
	Term    Term
	Matches []ir.Event
}

// Update returns a text of t that keeps all that it can of an old one.
func (e Editor) Update(old Sketch, t Term) string {
	path := firstDifference(e.Meter, old.Term, t)
	if path == nil {
		return old.Text
	}
	u := &update{Editor: e, style: styleOf(old.Text), digests: term.NewDigests(e.Meter)}
	if x := u.excerptOf(old, t, path); len(x.cuts) > 0 {
		if text, ok := u.throughExcerpt(x, t); ok {
			return text
		}
	}
	fresh := e.mustPrint(t)
	if w := u.weave(e.Outline(old.Text), fresh, t, nil, func(w *writer) bool { return e.Reads(string(w.out), t) }); w != nil {
		return string(w.out)
	}
	return fresh.Text
}

func (e Editor) mustPrint(t Term) *outline.Outline {
	printed, err := e.Printed(t, e.Format)
	if err != nil {
		budget.Abort(err)
	}
	return printed
}

type update struct {
	Editor
	style
	digests *term.Digests
}

// throughExcerpt fails where the items that were cut out matter, as they do to a count or a check.
func (u *update) throughExcerpt(x *excerpt, t Term) (text string, ok bool) {
	old := u.Outline(x.text())
	if old == nil || !term.EqualOn(u.Meter, old.Root.Term, x.old) {
		return "", false
	}
	fresh, err := u.Printed(x.new, u.Format)
	if err != nil {
		return "", false
	}
	readsWhole := func(w *writer) bool {
		text, ok = x.restored(w.out, w.landings)
		return ok && u.Reads(text, t)
	}
	// The first text is nearly always right. Only if it is not do the trials go by the excerpt.
	isFirst, isDone := true, false
	w := u.weave(old, fresh, x.new, x.offsets(), func(w *writer) bool {
		isDone, isFirst = isFirst && readsWhole(w), false
		return isDone || u.Reads(string(w.out), x.new)
	})
	ok = isDone || w != nil && readsWhole(w)
	return text, ok
}

// rigor is how much of a changed node comes from the printer. Each has all of those before it.
type rigor uint8

const (
	gentle   rigor = iota // what the old text lacks
	spaced                // the blanks around what changed
	rejoined              // its joints and brackets
	bare                  // and no comments in those
	verbatim              // all that is inside it
)

// weave returns the writer of a text that reads as t, or nil if even the printed one does not.
func (u *update) weave(old, fresh *outline.Outline, t Term, cuts []int, reads func(*writer) bool) *writer {
	if !term.EqualOn(u.Meter, fresh.Root.Term, t) {
		return nil
	}
	m := newMerge(u, old, fresh)
	var best *writer
	leastRigors(m.sortSites(), verbatim, func(levels []rigor) bool {
		rigors := make(map[*node]rigor, len(levels))
		for i, site := range m.sites {
			rigors[site] = levels[i]
		}
		w := m.write(rigors, cuts)
		if !reads(w) {
			return false
		}
		best = w
		return true
	})
	return best
}
