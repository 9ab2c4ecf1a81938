package edit

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/parse/outline"
	"github.com/trivium-go/trivium/internal/print/layout"
)

// Reformat returns the printer's text of an old text's term, with the comments, the blank lines
// between items, and the line ends of the old text. Doing it again changes nothing.
func (e Editor) Reformat(old *outline.Outline) string {
	text, slid := e.withNotes(old)
	// A comment that had to move may let the lines around its old place close up.
	const rounds = 3
	for i := 0; slid && i < rounds; i++ {
		text, slid = e.withNotes(e.Outline(text))
	}
	if hasCRLF(old) {
		return e.withCRLF(e.Outline(text))
	}
	return text
}

// formatting is the placing of the notes of one text.
type formatting struct {
	Editor
	old, printed *outline.Outline
	solids       solids
	// tight is what Tight says of the old text.
	tight map[int]bool
	// separators means that one which stood before a comment stays, though the printer leaves it out.
	separators bool
	// text is the last that has read back.
	text string
}

// withNotes also reports whether a comment had to slide to the end of its line.
func (e Editor) withNotes(old *outline.Outline) (text string, slid bool) {
	blankLines := blankLinesOf(old.Text)
	if e.Format.Style != layout.Laid {
		blankLines = nil
	}
	if len(old.Comments) == 0 && len(blankLines) == 0 {
		text, err := e.Print(old.Root.Term, e.Format)
		if err != nil {
			budget.Abort(err)
		}
		return text, false
	}
	printed := e.mustPrint(old.Root.Term)
	if text = printed.Text; e.InventsComments && len(printed.Comments) > 0 {
		return old.Text, false
	}
	f := &formatting{Editor: e, old: old, printed: printed, solids: solidsOf(text)}
	if e.Tight != nil && len(old.Comments) > 0 {
		f.tight = e.Tight(old.Text)
	}
	notes := notesOf(e.Meter, old, f.printed, blankLines)
	if f.passes(notes) {
		return f.text, false
	}
	if f.separators = slices.ContainsFunc(notes, func(n note) bool { return n.separator != "" }); f.separators && f.passes(notes) {
		return f.text, false
	}
	if leastRigors(make([]int, len(notes)), sliding, func(rigors []rigor) bool { return f.passes(f.slid(notes, rigors)) }) {
		return f.text, true
	} else if len(old.Comments) == 0 {
		return text, false
	}
	(&source.File{Text: old.Text}).At(f.culprit(notes)).Reject("the printed text has no place for this comment")
	return "", false
}

// culprit returns the offset of the first comment that cannot stay.
func (f *formatting) culprit(notes []note) int {
	good, bad := 0, len(notes)
	for bad-good > 1 {
		if middle := (good + bad) / 2; f.passes(notes[:middle]) {
			good = middle
		} else {
			bad = middle
		}
	}
	if comments := notes[good].comments; len(comments) > 0 {
		return comments[0].offset
	}
	return f.old.Comments[0].Start
}

// sliding is the rigor of a note that goes to the end of its line.
const sliding = gentle + 1

func (f *formatting) slid(notes []note, rigors []rigor) (moved []note) {
	reached := 0
	for i, n := range notes {
		if rigors[i] == sliding && len(n.comments) == 0 {
			continue
		} else if rigors[i] == sliding && n.at >= reached {
			reached = lineEndAfter(f.printed, n.at)
		}
		if n.at < reached && f.solids.before(n.at) < f.solids.before(reached) {
			n = note{gap: gap{comments: slices.Clone(n.comments), space: "\n"}, at: reached, owner: reached}
			for j := range n.comments {
				c := &n.comments[j]
				c.before, c.startsLine, c.endsLine = " ", false, true
			}
		}
		moved = append(moved, n)
	}
	return moved
}

// passes lays the text out around some notes, and keeps it if it reads back.
func (f *formatting) passes(notes []note) bool {
	notes = f.merged(notes)
	laid, solids := f.printed.Text, f.solids
	if pins := f.pins(notes); pins != nil {
		format := f.Format
		format.Pins = pins
		// A guard may take another spelling on another line, and then the places are not the same.
		if again, err := f.Print(f.old.Root.Term, format); err == nil && sameSolids(again, laid) {
			laid, solids = again, solidsOf(again)
		}
	}
	p := placer{formatting: f, laid: laid}
	for _, n := range notes {
		p.place(n, solids.after(f.solids.before(n.at)), solids.after(f.solids.before(n.owner)+1))
		budget.Check("output", p.out.Len(), f.Meter.Output)
	}
	p.out.WriteString(laid[p.done:])
	if text := p.out.String(); text == f.printed.Text || f.Reads(text, f.old.Root.Term) {
		f.text = text
		return true
	}
	return false
}

// merged joins the notes that have come to one gap.
func (f *formatting) merged(notes []note) (joined []note) {
	for _, n := range notes {
		last := len(joined) - 1
		if last < 0 || f.solids.before(n.at) > f.solids.before(joined[last].at) {
			joined = append(joined, n)
			continue
		}
		first := joined[last]
		if len(first.comments) > 0 {
			n.separator = first.separator
		}
		n.comments, n.beforePart, n.betweenItems = slices.Concat(first.comments, n.comments), first.beforePart || n.beforePart, first.betweenItems || n.betweenItems
		joined[last] = n
	}
	return joined
}

// pins returns nil if the printed text breaks its lines at each of them already.
func (f *formatting) pins(notes []note) (pins []layout.Pin) {
	isNeeded, text := false, f.printed.Text
	for _, n := range notes {
		pin := layout.Pin{After: f.solids.before(n.at), Firm: n.endsALine()}
		start := f.solids.after(pin.After)
		space := blanksAt(text, start)
		if start > 0 && start+len(space) < len(text) && (pin.Firm || n.betweenItems && newlines(n.space) > 1) {
			pins, isNeeded = append(pins, pin), isNeeded || !breaks(space)
		}
	}
	if !isNeeded || f.Format.Style != layout.Laid {
		return nil
	}
	return pins
}

func (n note) endsALine() bool {
	return slices.ContainsFunc(n.comments, func(c comment) bool { return c.endsLine })
}
