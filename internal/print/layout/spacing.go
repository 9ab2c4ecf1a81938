package layout

import (
	"slices"
	"strings"
	"unicode/utf8"
	"unsafe"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/ir"
)

// spacer puts the white space between lexemes. Until then a document has only marks there, as in
//
//	"-" ‸ "-" ‸ "x" ‸blank ‸blank "do" ‸blank ‸hard "end"      which becomes      - -x do\nend
//
// It works from the end, because what follows a lexeme decides whether that reads back.
type spacer struct {
	*Doc
	meter *budget.Meter
	// The finished text is buffer[at:]. The finished marks are in reverse, with offsets into the buffer.
	buffer []byte
	at     int
	done   []Mark
	// starts holds, for the mark that closes a lexeme, where that began.
	starts []int
}

// settled returns the document with its blanks and breaks as text, and with no marks of lexemes.
func (d *Doc) settled(meter *budget.Meter) *Doc {
	s := &spacer{Doc: d, meter: meter, starts: make([]int, len(d.marks))}
	size := len(d.Text)
	var open []int
	for i, mark := range d.marks {
		switch size++; {
		case mark.kind == blank:
			size += len(d.items[mark.item].Text)
		case mark.kind == openLexeme:
			open = append(open, mark.at)
		case mark.kind == closeLexeme && len(open) > 0:
			s.starts[i], open = open[len(open)-1], open[:len(open)-1]
		}
	}
	meter.Charge(len(d.marks) >> 4)
	s.buffer, s.at = make([]byte, size), size
	copied := len(d.Text)
	for end := len(d.marks); end > 0; {
		first, at := end-1, d.marks[end-1].at
		for first > 0 && d.marks[first-1].at == at {
			first--
		}
		s.put(string(d.Text[at:copied]))
		copied, end = at-s.between(first, end), first
	}
	s.put(string(d.Text[:copied]))
	slices.Reverse(s.done)
	for i := range s.done {
		s.done[i].at -= s.at
	}
	return &Doc{Format: d.Format, Text: s.buffer[s.at:], marks: s.done, items: d.items}
}

func (s *spacer) put(text string) { s.at -= copy(s.buffer[s.at-len(text):], text) }

func (s *spacer) mark(m Mark) {
	m.at = s.at
	s.done = append(s.done, m)
}

// space is what the marks between two lexemes ask for.
type space struct {
	// blanks is the longest run that follows the last hard break.
	blanks string
	hard   bool
	// closer is the index of the mark that ends the lexeme before, and first that of the first other break. Each may be -1.
	closer, first int
}

func (s *spacer) survey(first, end int) space {
	sp := space{closer: -1, first: -1}
	for i := first; i < end; i++ {
		switch mark := s.marks[i]; {
		case mark.kind == closeLexeme && s.starts[i] < mark.at && sp.closer < 0:
			sp.closer = i
		case mark.kind == blank && len(s.items[mark.item].Text) > len(sp.blanks):
			sp.blanks = s.items[mark.item].Text
		case !mark.spaced:
		case mark.kind == hardBreak:
			sp.blanks, sp.hard = "", true
		case mark.kind == lineBreak || mark.kind == softBreak:
			if sp.first < 0 {
				sp.first = i
			}
			if mark.kind == lineBreak && sp.blanks == "" && !sp.hard {
				sp.blanks = " "
			}
		}
	}
	return sp
}

// between finishes the marks from first up to end, which are at one offset. It returns how many bytes before them it has put too.
func (s *spacer) between(first, end int) (taken int) {
	at, sp, next := s.marks[first].at, s.survey(first, end), s.buffer[s.at:]
	var lexeme *ir.Lexeme
	if sp.closer >= 0 {
		lexeme = s.items[s.marks[sp.closer].item].Lexeme
	}
	// A newline that the grammar names is a hard break, so that the next line is indented.
	if lexeme != nil && lexeme.Text == "\n" && lexeme.ReadsBlank && s.Style <= Flat {
		taken = 1
	}
	endsLine := len(next) == 0 || next[0] == '\n' || len(next) > 1 && string(next[:2]) == "\r\n"
	switch startsLine := at == 0 || sp.hard || s.Text[at-1] == '\n'; {
	case at == 0 || endsLine:
		sp.blanks, sp.first = "", -1
	case next[0] == ' ' || s.Text[at-1] == ' ':
		sp.blanks = ""
	case startsLine:
		if sp.first = -1; !slices.ContainsFunc(s.marks[first:end], func(m Mark) bool { return m.kind == blank }) {
			sp.blanks = ""
		}
	case sp.blanks == "" && lexeme != nil && s.needsBlank(lexeme, s.Text[s.starts[sp.closer]:at]):
		sp.blanks = " "
	}
	s.emit(first, end, sp, taken > 0)
	return taken
}

// emit puts the white space after the marks of the lexeme before, and ahead of any that are not about white space.
func (s *spacer) emit(first, end int, sp space, newline bool) {
	after := max(first, sp.closer+1)
	for _, mark := range slices.Backward(s.marks[after:end]) {
		if !mark.spaced {
			s.mark(mark)
		}
	}
	if sp.first < 0 {
		s.put(sp.blanks)
	}
	if newline {
		s.put("\n")
		s.mark(Mark{kind: hardBreak, spaced: true})
	}
	for i := end - 1; i >= first; i-- {
		switch mark := s.marks[i]; {
		case !mark.spaced && i >= after, mark.kind >= blank:
		case !mark.spaced || mark.kind <= closeIndent:
			s.mark(mark)
		case mark.kind == hardBreak && mark.at > 0:
			s.put("\n")
			s.mark(mark)
		case i == sp.first && sp.blanks != "":
			mark.kind = lineBreak
			s.put(" ")
			s.mark(mark)
		case sp.first >= 0:
			mark.kind, mark.afterBlank = softBreak, sp.blanks != ""
			s.mark(mark)
		}
	}
}

// needsBlank reports whether a lexeme would be misread before the finished text, and would not be before a blank.
func (s *spacer) needsBlank(lexeme *ir.Lexeme, text []byte) bool {
	first, _ := utf8.DecodeRune(text)
	next, _ := utf8.DecodeRune(s.buffer[s.at:])
	mayOpenGap := lexeme.Piece.First.Has(first)
	if !lexeme.ReadsBlank || !mayOpenGap && !lexeme.HeedsNext(next) {
		return false
	}
	reads := func(blank string) bool {
		start := s.at - len(blank) - len(text)
		copy(s.buffer[start+copy(s.buffer[start:], text):], blank)
		whole := unsafe.String(&s.buffer[start], len(s.buffer)-start)
		if mayOpenGap && lexeme.Piece.Lexeme.Extent(s.meter, whole) > 0 {
			return false
		}
		// The text of a ~ is read with the gap after it.
		extent := lexeme.Extent(s.meter, whole)
		return extent == len(text) || extent > len(text) && lexeme.Form.Lexical && strings.TrimSpace(whole[len(text):extent]) == ""
	}
	return !reads("") && reads(" ")
}
