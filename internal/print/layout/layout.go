// Package layout fits text with groups and breaks to a width, as in Wadler's pretty-printer.
package layout

import (
	"github.com/trivium-go/trivium/internal/base/budget"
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
	// items holds what some of the marks stand for. spaced is set once one is between lexemes.
	items  []*ir.Item
	spaced bool
	out    []byte
	// MayForget lets Reserve drop marks that outweigh the output limit, as those of a term with shared parts can.
	// Forgot says that it has. The text is then still checked against the limit, but cannot be rendered.
	MayForget, Forgot bool
}

// Reset empties the document and keeps its memory.
func (d *Doc) Reset(format Format) {
	*d = Doc{Format: format, Text: d.Text[:0], marks: d.marks[:0], items: d.items[:0], out: d.out[:0]}
}

// Place is how far a document had come.
type Place struct{ text, marks int }

// End returns the present place.
func (d *Doc) End() Place { return Place{len(d.Text), len(d.marks)} }

// Truncate goes back to a place.
func (d *Doc) Truncate(p Place) { d.Text, d.marks = d.Text[:p.text], d.marks[:p.marks] }

// Since returns what follows a place, as if every group fitted.
func (d *Doc) Since(meter *budget.Meter, p Place) string {
	tail := Doc{Format: Format{Style: max(d.Style, Flat)}, Text: d.Text[p.text:], items: d.items, spaced: d.spaced}
	for _, mark := range d.marks[p.marks:] {
		if mark.at -= p.text; mark.kind == gap || mark.spaced {
			tail.marks = append(tail.marks, mark)
		}
	}
	text, _ := tail.Render(meter)
	return string(text)
}

// Mark is a place in the text. It holds no pointer, so the collector never scans a document.
type Mark struct {
	at   int
	kind Kind
	bare bool // a break is followed by no indentation
	// spaced marks stand between lexemes. afterBlank is on a break that has a blank before it there.
	spaced, afterBlank bool
	item               uint32 // an index into items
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
	blank
	openLexeme
	closeLexeme
)

// Piece returns what a ~ or a bracket prints in a style, and whether its place must be marked.
func Piece(style Style, it *ir.Item) (text string, marked bool) {
	switch {
	case it.Lexicon != nil:
		return spacedPiece(style, it)
	case it.Op == ir.Layout:
		return "", style == Laid
	case style >= Separate:
		return it.Least, style == Separate && it.Least == "" && it.Flat() != ""
	}
	return it.Flat(), style == Laid && it.Break != ir.NoBreak
}

// spacedPiece is Piece between lexemes, where white space is only marked until the document is rendered.
func spacedPiece(style Style, it *ir.Item) (text string, marked bool) {
	switch {
	case it.Op == ir.Skip && style >= Separate:
		return it.Least, false
	case it.Op == ir.Skip && it.Break == ir.NoBreak:
		return it.Text, false
	case it.Op == ir.Layout && (it.Mark == ir.OpenGroup || it.Mark == ir.CloseGroup):
		return "", style == Laid
	}
	return "", style <= Flat || it.Lexeme != nil
}

// Mark notes that the piece of an item comes next.
func (d *Doc) Mark(it *ir.Item) {
	mark := Mark{at: len(d.Text), kind: Kind(it.Mark), bare: it.Bare, spaced: it.Lexicon != nil}
	switch {
	case d.Style == Separate && !mark.spaced:
		mark.kind = gap
	case it.Break != ir.NoBreak:
		mark.kind = closeIndent + Kind(it.Break)
	case it.Mark >= ir.OpenLexeme:
		mark.kind = [...]Kind{ir.OpenLexeme: openLexeme, ir.CloseLexeme: closeLexeme, ir.Blank: blank}[it.Mark]
	}
	if mark.kind >= gap && mark.kind != openLexeme {
		mark.item, d.items = uint32(len(d.items)), append(d.items, it)
	}
	d.marks, d.spaced = append(d.marks, mark), d.spaced || mark.spaced
}

// From returns the text since a place, without the white space between lexemes.
func (d *Doc) From(p Place) []byte { return d.Text[p.text:] }

// FirstLexeme returns the text of the first lexeme since a place, if one has ended.
func (d *Doc) FirstLexeme(since Place) (text []byte, ok bool) {
	for i := since.marks; i < len(d.marks) && !d.Forgot; i++ {
		if mark := d.marks[i]; mark.kind == closeLexeme && mark.at > since.text {
			return d.Text[since.text:mark.at], true
		}
	}
	return nil, false
}

// PlaceOf returns the place that had so many bytes and marks before it.
func PlaceOf(text, marks int) Place { return Place{text, marks} }

// Marks returns the number of marks.
func (d *Doc) Marks() int { return len(d.marks) }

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
