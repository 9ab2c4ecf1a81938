// Package layout puts the white space between lexemes, and fits groups and breaks to a width,
// as in Wadler's pretty-printer.
//
// A Doc holds its text as it would stand if every group fitted, and marks for what may change that. With
//
//	call[($f $x)] <=> "do " name[$f] group<"(" indent<soft e[$x]> soft ")">;
//
// the pieces arrive in this order, where ‸ is a seam, the place between two texts:
//
//	"do" ‸ blank "f" ‸ group "(" ‸ indent soft "-" ‸ "-" ‸ "x" ‸ end-indent soft ")" ‸ end-group
//
// Each seam is settled when the next text arrives (seam.go). The first gets its blank. After the first "-" the
// next byte could lengthen the lexeme (edge.go), so that seam is noted as a doubt. The Doc now holds
//
//	do f(--x)
//
// Render tries the lexeme of each doubt against all that follows it, and adds a blank where that mends it. Then
// it breaks each group that has no room on its line (render.go):
//
//	do f(- -x)      or, in 8 columns,      do f(
//	                                         - -x
//	                                       )
package layout

import "github.com/trivium-go/trivium/internal/ir"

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
	// Pins are in order, and apply only to a whole text.
	Pins []Pin
	// Touching is for a grammar with a lexer. It says of each token whether an old text of the term had no gap before it.
	Touching []bool
}

// Doc is text as it would stand on one line, and the marks that can change it.
type Doc struct {
	Format
	Text   []byte
	marks  []mark
	doubts []doubt
	seam
	// partings holds the texts of the marks of that kind.
	partings []string
	out      []byte
	// broken means that the whole text is, as a group can be, by a pin.
	broken bool
	// traces makes render note the breaks that it has taken.
	traces bool
	taken  []taken
	spots  []Spot
	// MayForget lets Reserve drop marks that outweigh the output limit, as those of a term with shared parts can.
	// Forgot says that it has. The text is then still checked against the limit, but cannot be rendered.
	MayForget, Forgot bool
}

// Reset empties the document and keeps its memory.
func (d *Doc) Reset(format Format) {
	*d = Doc{Format: format, Text: d.Text[:0], marks: d.marks[:0], doubts: d.doubts[:0], partings: d.partings[:0], out: d.out[:0], taken: d.taken[:0], spots: d.spots[:0]}
}

// Place is how far a document had come.
type Place struct {
	text, marks, doubts int
	seam
}

// Save notes the present place.
func (d *Doc) Save(p *Place) {
	p.text, p.marks, p.doubts, p.seam = len(d.Text), len(d.marks), len(d.doubts), d.seam
}

// Truncate goes back to a place.
func (d *Doc) Truncate(p *Place) {
	d.Text, d.marks, d.doubts, d.seam = d.Text[:p.text], d.marks[:p.marks], d.doubts[:p.doubts], p.seam
}

// mark is a place in the text. It holds no pointer, so the collector never scans a document.
type mark struct {
	at   int
	kind kind
	bare bool // a break is followed by no indentation
	// A spaced mark stands between lexemes. Settling its seam sets at, idle and blank, and can be done again after a Truncate.
	spaced bool
	// idle means that a spaced break is never taken, and blank that it takes the place of the byte at its offset.
	idle, blank bool
	// broken means that the group which opens here holds a pin.
	broken bool
	// link is the index of a parting's text, or how many marks before a closeLexeme its openLexeme is.
	link int32
}

type kind uint8

// The first four follow ir.Mark, and the breaks ir.Break.
const (
	openGroup kind = iota
	closeGroup
	openIndent
	closeIndent
	lineBreak
	softBreak
	hardBreak
	parting // a ~ that prints only between two words
	probe
	// Only a lexeme that can hold others is marked.
	openLexeme
	closeLexeme
)

// Piece is what a ~ or a bracket does to a document of one style. The zero Piece does nothing.
type Piece struct {
	// Text is written after the rest is done.
	Text string
	// Blanks is how many are asked for between two lexemes.
	Blanks int32
	// Opens and Closes are the lexeme that starts or ends here.
	Opens, Closes *ir.Lexeme
	marked        bool
	mark          mark
	parting       string
}

// IsText reports whether the piece does no more than write its Text.
func (p *Piece) IsText() bool { return !p.marked && p.Blanks == 0 && p.Opens == nil && p.Closes == nil }

// PieceOf returns the piece of a Skip or a Layout item.
func PieceOf(style Style, it *ir.Item) Piece {
	p := Piece{mark: mark{kind: kind(it.Mark), bare: it.Bare, spaced: it.Lexicon != nil}}
	if it.Break != ir.NoBreak {
		p.mark.kind = closeIndent + kind(it.Break)
	}
	switch {
	case it.Op == ir.Skip && style >= Separate:
		if p.Text = it.Least; style == Separate && !p.mark.spaced && it.Least == "" && it.Flat() != "" {
			p.marked, p.mark.kind, p.parting = true, parting, it.Flat()
		}
	case it.Op == ir.Skip && (it.Break == ir.NoBreak || !p.mark.spaced):
		p.Text, p.marked = it.Flat(), style == Laid && it.Break != ir.NoBreak
	case it.Op == ir.Layout && it.Mark == ir.OpenLexeme:
		p.Opens, p.marked, p.mark = it.Lexeme, Nests(it.Lexeme), mark{kind: openLexeme}
	case it.Op == ir.Layout && it.Mark == ir.CloseLexeme:
		p.Closes, p.marked, p.mark = it.Lexeme, Nests(it.Lexeme), mark{kind: closeLexeme}
	case style >= Separate:
	case it.Mark == ir.Blank && it.Break == ir.NoBreak:
		p.Blanks = int32(len(it.Text))
	default:
		p.marked = style == Laid || p.mark.spaced && p.mark.kind > closeGroup
	}
	return p
}

// Nests reports whether other lexemes may be printed inside a lexeme.
func Nests(lexeme *ir.Lexeme) bool { return lexeme.Form.FormOf == lexeme && lexeme.Form.Lexical }

// Put prints a ~ or a bracket.
func (d *Doc) Put(it *ir.Item) {
	p := PieceOf(d.Style, it)
	d.Add(&p)
}

// Add prints a piece.
func (d *Doc) Add(p *Piece) {
	switch {
	case p.Closes != nil && p.marked:
		d.closeNesting(p.Closes.Edge())
	case p.Closes != nil:
		d.CloseLexeme(p.Closes.Edge())
	case p.Blanks > 0:
		d.Blanks(p.Blanks)
	case p.marked:
		d.Mark(p)
	case p.Opens != nil:
		d.OpenSeam()
	}
	if p.Text != "" {
		d.Write(p.Text)
	}
}

// Mark adds the mark of a piece that is no end of a lexeme.
func (d *Doc) Mark(p *Piece) {
	m := p.mark
	if m.at = len(d.Text); m.spaced || m.kind == openLexeme {
		d.OpenSeam()
	}
	switch {
	case m.kind == parting:
		d.await()
		m.link, d.partings = int32(len(d.partings)), append(d.partings, p.parting)
	case m.kind == hardBreak && m.spaced:
		d.blanks = 0
	}
	d.marks = append(d.marks, m)
}

// Write appends a text that is not empty.
func (d *Doc) Write(text string) {
	if d.open {
		d.settle(text)
	}
	d.Text = append(d.Text, text...)
}

// WriteOne is Write for a text of one byte.
func (d *Doc) WriteOne(text string) {
	if d.open {
		d.settle(text)
	}
	d.Text = append(d.Text, text[0])
}

// Probe marks a place whose offset Trace reports. Between lexemes, that is after the white space.
func (d *Doc) Probe() { d.marks = append(d.marks, mark{at: len(d.Text), kind: probe}) }
