package layout

import (
	"strings"
	"unicode/utf8"
	"unsafe"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/ir"
)

// seam is what has been asked for since the last text. It is settled when the next text is known.
type seam struct {
	// edge belongs to the lexeme that ended here, if one did. began is where the last lexeme began.
	edge  *ir.Edge
	began int
	// first is the index of the seam's first mark.
	first int
	// blanks is the longest run that was asked for since the last hard break.
	blanks int32
	// open means that there is a seam to settle, and between that it is one between lexemes.
	open, between bool
	// asked means that it has had blanks, even before a hard break.
	asked bool
}

// doubt is a seam with no white space, where the lexeme before it may run into what follows.
type doubt struct {
	edge             *ir.Edge
	began, at, first int
}

// OpenSeam comes before a lexeme.
func (d *Doc) OpenSeam() {
	d.await()
	d.between = true
}

func (d *Doc) await() {
	if !d.open {
		d.open, d.edge, d.first = true, nil, len(d.marks)
	}
}

// Blanks asks for a run of blanks between two lexemes.
func (d *Doc) Blanks(n int32) {
	d.OpenSeam()
	d.ThenBlanks(n)
}

// ThenBlanks is Blanks straight after a lexeme, for a number that may be 0.
func (d *Doc) ThenBlanks(n int32) { d.blanks, d.asked = max(d.blanks, n), d.asked || n > 0 }

// CloseLexeme comes after a lexeme that holds no others. An empty one leaves the seam before it open.
func (d *Doc) CloseLexeme(edge *ir.Edge) {
	if !d.between {
		d.OpenSeam()
		d.edge = edge
	}
}

func (d *Doc) closeNesting(edge *ir.Edge) {
	i := len(d.marks) - 1
	for ; i >= 0 && d.marks[i].kind != openLexeme; i-- {
		if d.marks[i].kind == closeLexeme {
			i -= int(d.marks[i].link)
		}
	}
	if i < 0 || d.Forgot { // the document starts inside the lexeme
		return
	}
	d.marks = append(d.marks, mark{at: len(d.Text), kind: closeLexeme, link: int32(len(d.marks) - i)})
	if !d.between {
		d.began = d.marks[i].at
		d.CloseLexeme(edge)
	}
}

// Lexeme prints the whole of a lexeme, which is not empty.
func (d *Doc) Lexeme(text string, edge *ir.Edge) {
	if d.open {
		d.settle(text)
	}
	if d.began = len(d.Text); len(text) == 1 {
		d.Text = append(d.Text, text[0])
	} else {
		d.Text = append(d.Text, text...)
	}
	d.open, d.between, d.edge, d.first = true, true, edge, len(d.marks)
}

// Word returns what has been printed of a lexeme that is open and holds no others.
func (d *Doc) Word() []byte {
	if d.between {
		return nil
	}
	return d.Text[d.began:]
}

func endsLine(next string) bool {
	return next == "" || next[0] == '\n' || next[0] == '\r' && strings.HasPrefix(next, "\r\n")
}

// settle writes the white space of the seam. next is empty at the end of the document.
func (d *Doc) settle(next string) {
	at := len(d.Text)
	switch {
	case len(d.marks) > d.first || at == 0 || next == "" || next[0] <= ' ' || d.Text[at-1] <= ' ' || d.blanks > 1:
		d.settleInFull(next)
	case d.blanks == 1:
		d.Text = append(d.Text, ' ')
	case d.edge != nil && d.edge.Next[next[0]]:
		d.doubt(next)
	}
	if d.between {
		d.began = len(d.Text)
	}
	d.open, d.between, d.asked, d.blanks = false, false, false, 0
}

func (d *Doc) doubt(next string) {
	if d.edge.Heeds(d.Text[d.began:], next[0]) {
		d.doubts = append(d.doubts, doubt{d.edge, d.began, len(d.Text), d.first})
	}
}

func (d *Doc) settleInFull(next string) {
	at := len(d.Text)
	if d.Forgot {
		d.first = len(d.marks)
	}
	// A newline that the grammar names is a hard break after all the others, so that the next line is indented.
	named := d.edge != nil && d.edge.Newline && d.Style <= Flat
	if named {
		d.Text, d.marks = d.Text[:at-1], append(d.marks, mark{kind: hardBreak, spaced: true})
	}
	marks := d.marks[d.first:]
	var hard, line, breaks, trails bool
	for i := range marks {
		switch m := &marks[i]; {
		case m.kind == parting:
			if m.at = len(d.Text); glued(d.Text, next) {
				d.Text = append(d.Text, d.partings[m.link]...)
			}
		case m.trails():
			trails = true
		case m.kind == hardBreak:
			if m.at, m.blank, m.idle, hard, line = len(d.Text), true, at == 0, true, false; at > 0 {
				d.Text = append(d.Text, '\n')
			}
		default:
			m.at, breaks, line = len(d.Text), breaks || m.kind >= lineBreak, line || m.kind == lineBreak && !hard
		}
	}
	blanks, idle := int(d.blanks), false
	switch {
	case at == 0 || endsLine(next):
		blanks, idle = 0, true
	case next[0] == ' ' || d.Text[at-1] == ' ':
		blanks = 0
	case hard || d.Text[at-1] == '\n':
		if idle = true; line && d.asked {
			blanks = max(blanks, 1)
		}
	case breaks && (line || blanks > 0):
		blanks = 1
	case blanks == 0 && d.edge != nil && d.edge.Next[next[0]]:
		d.doubt(next)
	}
	d.Text = indented(d.Text, blanks)
	for i := 0; (breaks || trails) && i < len(marks); i++ {
		if m := &marks[i]; m.trails() {
			m.at = len(d.Text)
		} else if m.kind == lineBreak || m.kind == softBreak {
			m.idle, m.blank = idle, blanks > 0
		}
	}
}

// trails reports whether a mark in a seam belongs to the text after it.
func (m *mark) trails() bool { return !m.spaced && m.kind >= lineBreak }

func glued(before []byte, after string) bool {
	inWord := func(c rune, _ int) bool { return source.InWord(c) }
	return inWord(utf8.DecodeLastRune(before)) && inWord(utf8.DecodeRuneInString(after))
}

// close settles the last seam, and puts a blank at each doubt that needs one. It works from the end,
// because all that follows a lexeme decides whether that reads back.
func (d *Doc) close(meter *budget.Meter) {
	if d.open {
		d.settle("")
	}
	if len(d.doubts) == 0 {
		return
	}
	meter.Charge(len(d.doubts) >> 2)
	size := len(d.Text) + len(d.doubts)
	if cap(d.out) < size {
		d.out = make([]byte, size)
	}
	// The finished text is buffer[from:], and stands for d.Text[copied:]. The doubts that needed a blank are d.doubts[needed:].
	buffer, from, copied, needed := d.out[:size], size, len(d.Text), len(d.doubts)
	for i := len(d.doubts) - 1; i >= 0; i-- {
		q := d.doubts[i]
		from -= copy(buffer[from-(copied-q.at):], d.Text[q.at:copied])
		copied = q.at
		if text := d.Text[q.began:q.at]; !readsBefore(meter, q.edge, text, "", buffer, from) && readsBefore(meter, q.edge, text, " ", buffer, from) {
			from, needed = from-1, needed-1
			buffer[from], d.doubts[needed] = ' ', q
		}
	}
	if needed < len(d.doubts) {
		from -= copy(buffer[from-copied:], d.Text[:copied])
		d.Text, d.out = append(d.Text[:0], buffer[from:]...), buffer[:0]
		d.shiftMarks(d.doubts[needed:])
	}
	d.doubts = d.doubts[:0]
}

// readsBefore reports whether a lexeme is read as itself before a blank, if any, and buffer[from:]. It writes over what precedes that.
func readsBefore(meter *budget.Meter, edge *ir.Edge, text []byte, blank string, buffer []byte, from int) bool {
	start := from - len(blank) - len(text)
	copy(buffer[start+copy(buffer[start:], text):], blank)
	return reads(meter, edge.Lexeme, unsafe.String(&buffer[start], len(buffer)-start), len(text))
}

// reads reports whether so many bytes at the front of a text are read as a lexeme, and not as more, less or a gap.
func reads(meter *budget.Meter, lexeme *ir.Lexeme, text string, length int) bool {
	if first, _ := utf8.DecodeRuneInString(text); lexeme.Piece.First.Has(first) && lexeme.Piece.Lexeme.Extent(meter, text) > 0 {
		return false
	}
	// The text of a ~ is read with the gap after it.
	extent := lexeme.Extent(meter, text)
	return extent == length || extent > length && lexeme.Form.Lexical && strings.TrimSpace(text[length:extent]) == ""
}

// shiftMarks moves the marks on past the blanks that were put at some doubts.
func (d *Doc) shiftMarks(blanks []doubt) {
	passed := 0
	for i := range d.marks {
		m := &d.marks[i]
		for passed < len(blanks) && blanks[passed].at < m.at {
			passed++
		}
		inSeam := passed < len(blanks) && blanks[passed].at == m.at && i >= blanks[passed].first
		if m.at += passed; inSeam && m.trails() {
			m.at++
		} else if inSeam {
			m.blank = true
		}
	}
}
