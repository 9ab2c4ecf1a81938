package repair

import (
	"strings"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/source"
)

// line is one that is not blank. The last of a text is an empty one at its end, which is less indented than any.
type line struct {
	// first is the offset of what follows the indentation, and end that of the line end.
	start, first, end int
}

func (l line) indent() int {
	if l.first == l.end {
		return -1
	}
	return l.first - l.start
}

// lineAt returns the line that holds an offset.
func (s *session) lineAt(offset int) line {
	if offset >= s.longLine.start && offset < s.longLine.end {
		return s.longLine
	}
	l := line{start: strings.LastIndexByte(s.Text[:offset], '\n') + 1, end: len(s.Text)}
	if length := strings.IndexByte(s.Text[offset:], '\n'); length >= 0 {
		l.end = max(len(strings.TrimSuffix(s.Text[:offset+length], "\r")), l.start)
	}
	l.first = l.end - len(strings.TrimLeft(s.Text[l.start:l.end], " \t"))
	if s.own += 1 + (l.end-l.start)/64; l.end-l.start > longToken {
		s.longLine = l
	}
	return l
}

func (s *session) lineAfter(l line) line {
	next := len(s.Text) - len(strings.TrimLeft(s.Text[l.end:], source.Blanks))
	if next == len(s.Text) {
		return line{next, next, next}
	}
	return s.lineAt(next)
}

// lineBefore returns the last line before an offset that has anything on it.
func (s *session) lineBefore(offset int) line { return s.lineAt(s.trimmed(offset)) }

// trimmed returns an offset without the blanks before it.
func (s *session) trimmed(offset int) int {
	return len(strings.TrimRight(s.Text[:offset], source.Blanks))
}

// lineLike returns what starts a new line that is indented as l is.
func (s *session) lineLike(l line) string {
	if newlineAt(s.Text, l.end) == "\r\n" {
		return "\r\n" + s.Text[l.start:l.first]
	}
	return "\n" + s.Text[l.start:l.first]
}

func newlineAt(text string, offset int) string {
	for _, newline := range [...]string{"\n", "\r\n"} {
		if strings.HasPrefix(text[offset:], newline) {
			return newline
		}
	}
	return ""
}

func startsWord(text string) bool {
	c, _ := utf8.DecodeRuneInString(text)
	return source.InWord(c)
}

func endsInWord(text string) bool {
	c, _ := utf8.DecodeLastRuneInString(text)
	return source.InWord(c)
}
