package lsp

import (
	"slices"
	"sort"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"go.lsp.dev/protocol"

	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/pcg"
)

// lines turns offsets of a text into the protocol's positions, and back. Those count UTF-16 units, and end a line at LF, CRLF or CR.
type lines struct {
	text   string
	starts []int
	// marks holds the column at some offsets of each long line, so that no count runs far.
	marks []mark
}

type mark struct{ offset, column int }

func linesOf(text string) *lines {
	const bytesPerMark = 256
	l, column, due := &lines{text: text, starts: []int{0}}, 0, bytesPerMark
	for i, c := range text {
		if i >= due {
			l.marks, due = append(l.marks, mark{i, column}), i+bytesPerMark
		}
		if column += utf16.RuneLen(c); c == '\n' || c == '\r' && !strings.HasPrefix(text[i:], "\r\n") {
			l.starts, column, due = append(l.starts, i+1), 0, i+bytesPerMark
		}
	}
	return l
}

func (l *lines) lineOf(offset int) int {
	return sort.Search(len(l.starts), func(i int) bool { return l.starts[i] > offset }) - 1
}

// line returns the span of one, without its line end.
func (l *lines) line(number int) pcg.Span {
	if number+1 >= len(l.starts) {
		return pcg.Span{Start: l.starts[len(l.starts)-1], End: len(l.text)}
	}
	start := l.starts[number]
	return pcg.Span{Start: start, End: start + len(strings.TrimRight(l.text[start:l.starts[number+1]], "\r\n"))}
}

func (l *lines) position(offset int) protocol.Position {
	offset = min(offset, len(l.text))
	line := l.lineOf(offset)
	from := mark{offset: l.starts[line]}
	if n, _ := slices.BinarySearchFunc(l.marks, offset+1, func(m mark, at int) int { return m.offset - at }); n > 0 && l.marks[n-1].offset > from.offset {
		from = l.marks[n-1]
	}
	for _, c := range l.text[from.offset:offset] {
		from.column += utf16.RuneLen(c)
	}
	return protocol.Position{Line: uint32(line), Character: uint32(from.column)}
}

// offset takes a position past the end of a line or of the text to be at that end, and one inside a character to be before it.
func (l *lines) offset(p protocol.Position) int {
	if uint64(p.Line) >= uint64(len(l.starts)) {
		return len(l.text)
	}
	line, left := l.line(int(p.Line)), int64(p.Character)
	for i, c := range l.text[line.Start:line.End] {
		if left -= int64(utf16.RuneLen(c)); left < 0 {
			return line.Start + i
		}
	}
	return line.End
}

func (l *lines) rangeOf(s pcg.Span) protocol.Range {
	return protocol.Range{Start: l.position(s.Start), End: l.position(s.End)}
}

func (l *lines) span(r protocol.Range) pcg.Span {
	start, end := l.offset(r.Start), l.offset(r.End)
	return pcg.Span{Start: min(start, end), End: max(start, end)}
}

// offsetAt is for a line and a column that count characters from 1.
func (l *lines) offsetAt(p pcg.Position) int {
	line := l.line(max(p.Line-1, 0))
	if line.Start == 0 && strings.HasPrefix(l.text, byteOrderMark) {
		line.Start = len(byteOrderMark)
	}
	for ; p.Column > 1 && line.Start < line.End; p.Column-- {
		_, size := utf8.DecodeRuneInString(l.text[line.Start:])
		line.Start += size
	}
	return line.Start
}

const byteOrderMark = "\ufeff"

// wordAt returns what to underline for an offset: the word or the character there, or the last one before a line end.
func (l *lines) wordAt(offset int) pcg.Span {
	offset = min(offset, len(l.text))
	rest := l.text[offset:]
	if rest == "" || rest[0] == '\n' || rest[0] == '\r' {
		end := len(strings.TrimRight(l.text[:offset], source.Blanks))
		_, size := utf8.DecodeLastRuneInString(l.text[:end])
		return pcg.Span{Start: end - size, End: end}
	}
	_, size := utf8.DecodeRuneInString(rest)
	return pcg.Span{Start: offset, End: offset + max(size, len(rest)-len(strings.TrimLeftFunc(rest, source.InWord)))}
}
