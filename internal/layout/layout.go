// Package layout fits text with groups and breaks to a width, as in Wadler's pretty-printer.
package layout

import (
	"bytes"
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/budget"
	"github.com/trivium-go/trivium/internal/ir"
)

// Style says what each ~ prints.
type Style uint8

// The styles, from the roomiest to the tightest.
const (
	Laid     Style = iota // its own text, with breaks chosen to fit the width
	Flat                  // its own text, as if every group fitted
	Separate              // its shortest text, or its own where two words would run together
	Compact               // its shortest text
)

// Format is a style and, for Laid, a width. A width of 0 breaks every group.
type Format struct {
	Style Style
	Width int
}

// Doc is text as it would stand on one line, and the marks that can change it.
type Doc struct {
	Format
	Text  []byte
	marks []Mark
	gaps  []string
	out   []byte
}

// Reset empties the document and keeps its memory.
func (d *Doc) Reset(format Format) {
	*d = Doc{Format: format, Text: d.Text[:0], marks: d.marks[:0], out: d.out[:0]}
}

// Place is how far a document had come.
type Place struct{ text, marks int }

// End returns the present place.
func (d *Doc) End() Place { return Place{len(d.Text), len(d.marks)} }

// Truncate goes back to a place.
func (d *Doc) Truncate(p Place) { d.Text, d.marks = d.Text[:p.text], d.marks[:p.marks] }

// Since returns what follows a place, as if every group fitted.
func (d *Doc) Since(meter *budget.Meter, p Place) string {
	tail := Doc{Format: d.Format, Text: d.Text[p.text:], gaps: d.gaps}
	for _, mark := range d.marks[p.marks:] {
		if mark.at -= p.text; mark.kind == gap {
			tail.marks = append(tail.marks, mark)
		}
	}
	text, _ := tail.Render(meter)
	return string(text)
}

// Reserve doubles what is nearly full. append alone grows large slices in small steps, and so copies them often.
func (d *Doc) Reserve() { d.Text, d.marks = reserved(d.Text), reserved(d.marks) }

func reserved[T any](items []T) []T {
	if cap(items)-len(items) < len(items)/8 {
		return slices.Grow(items, len(items))
	}
	return items
}

// Mark is a place in the text. It holds no pointer, so the collector never scans a document.
type Mark struct {
	at   int
	kind Kind
	bare bool   // a break is followed by no indentation
	gap  uint32 // the index of what keeps two words apart
}

// Kind says what a Mark is.
type Kind uint8

// The first four follow ir.Mark, and the breaks ir.Break.
const (
	openGroup Kind = iota
	closeGroup
	openIndent
	closeIndent
	lineBreak
	softBreak
	hardBreak
	gap
	probe
)

// Piece returns what a ~ or a bracket prints in a style, and whether its place must be marked.
func Piece(style Style, it *ir.Item) (text string, marked bool) {
	switch {
	case it.Op == ir.Layout:
		return "", style == Laid
	case style >= Separate:
		return it.Least, style == Separate && it.Least == "" && it.Flat() != ""
	}
	return it.Flat(), style == Laid && it.Break != ir.NoBreak
}

// Mark notes that the piece of an item comes next.
func (d *Doc) Mark(it *ir.Item) {
	mark := Mark{at: len(d.Text), kind: Kind(it.Mark), bare: it.Bare}
	if d.Style == Separate {
		mark.kind, mark.gap, d.gaps = gap, uint32(len(d.gaps)), append(d.gaps, it.Flat())
	} else if it.Op == ir.Skip {
		mark.kind = closeIndent + Kind(it.Break)
	}
	d.marks = append(d.marks, mark)
}

// Put prints a ~ or a bracket.
func (d *Doc) Put(it *ir.Item) {
	text, marked := Piece(d.Style, it)
	if marked {
		d.Mark(it)
	}
	d.Text = append(d.Text, text...)
}

// Probe marks a place whose final offset Render reports.
func (d *Doc) Probe() { d.marks = append(d.marks, Mark{at: len(d.Text), kind: probe}) }

// Render returns the final text, which is valid until the document changes, and the offset of each probe.
func (d *Doc) Render(meter *budget.Meter) (text []byte, probes []int) {
	if len(d.marks) == 0 {
		budget.Check("output", len(d.Text), meter.Output)
		return d.Text, nil
	}
	out, done, indent := slices.Grow(d.out[:0], len(d.Text)), 0, 0
	// The marks up to flatUntil are inside a group that fits.
	flatUntil := -1
	if d.Style == Laid {
		flatUntil = d.fits(-1, nil)
	}
	for i, mark := range d.marks {
		if i <= flatUntil && mark.kind != probe {
			continue
		}
		switch mark.kind {
		case openIndent:
			indent += 2
			continue
		case closeIndent:
			indent -= 2
			continue
		case closeGroup:
			continue
		}
		switch out, done = append(out, d.Text[done:mark.at]...), mark.at; mark.kind {
		case probe:
			probes = append(probes, len(out))
		case gap:
			if glued(out, d.Text[done:]) {
				out = append(out, d.gaps[mark.gap]...)
			}
		case openGroup:
			flatUntil = d.fits(i, out)
		default:
			if out = append(reserved(out), '\n'); mark.kind != softBreak {
				done++
			}
			if !mark.bare && !d.blankLine(i, done) {
				out = indented(out, indent)
			}
			budget.Check("output", len(out), meter.Output)
		}
	}
	d.out = append(out, d.Text[done:]...)
	budget.Check("output", len(d.out), meter.Output)
	return d.out, probes
}

func indented(out []byte, n int) []byte {
	const spaces = "                                                                "
	for ; n > len(spaces); n -= len(spaces) {
		out = append(out, spaces...)
	}
	return append(out, spaces[:n]...)
}

// blankLine reports whether a hard break follows mark i at once.
func (d *Doc) blankLine(i, at int) bool {
	return i+1 < len(d.marks) && d.marks[i+1].at == at && d.marks[i+1].kind == hardBreak
}

// fits returns the mark that closes the group at mark i, if that group and what follows it up to the
// next break have room on the last line of out. Otherwise it returns i. Mark -1 stands for the whole text.
func (d *Doc) fits(i int, out []byte) int {
	if d.Width <= 0 {
		return i
	}
	start := 0
	if i >= 0 {
		start = d.marks[i].at
	}
	line := out[len(out)-min(len(out), utf8.UTFMax*min(d.Width+1, len(out))):]
	line = line[bytes.LastIndexByte(line, '\n')+1:]
	limit, endsLine := reach(d.Text, start, d.Width-utf8.RuneCount(line))
	closed, open := i, 1
	for j := i + 1; j < len(d.marks) && d.marks[j].at <= limit; j++ {
		switch kind := d.marks[j].kind; {
		case open == 0 && kind >= lineBreak && kind <= hardBreak:
			return closed
		case open == 0:
		case kind == hardBreak:
			return i
		case kind == openGroup:
			open++
		case kind == closeGroup:
			closed, open = j, open-1
		}
	}
	switch {
	case i < 0 && limit == len(d.Text):
		return len(d.marks)
	case open == 0 && endsLine:
		return closed
	}
	return i
}

// reach returns the offset after so many characters, or that of the end of the line if that comes first.
func reach(text []byte, at, room int) (offset int, endsLine bool) {
	if room < 0 {
		return -1, false
	}
	for ; at < len(text) && text[at] != '\n'; at++ {
		if utf8.RuneStart(text[at]) {
			if room--; room < 0 {
				return at, false
			}
		}
	}
	return at, true
}

func glued(before, after []byte) bool {
	inWord := func(c rune, _ int) bool { return c == '_' || unicode.IsLetter(c) || unicode.IsDigit(c) }
	return inWord(utf8.DecodeLastRune(before)) && inWord(utf8.DecodeRune(after))
}
