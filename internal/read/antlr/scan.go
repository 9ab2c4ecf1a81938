package antlr

import (
	"cmp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/charset"
	"github.com/trivium-go/trivium/internal/base/source"
)

// scanner reads the words of a .g4 file as the reader asks for them, since "[" and "{" mean different things in different places.
type scanner struct {
	file *source.File
	at   int
}

func (s *scanner) rest() string { return s.file.Text[s.at:] }

// space passes white space and comments.
func (s *scanner) space() source.Pos {
	for {
		s.at = len(s.file.Text) - len(strings.TrimLeftFunc(s.rest(), func(c rune) bool { return unicode.IsSpace(c) || c == '\uFEFF' }))
		if !s.comment() {
			return s.file.At(s.at)
		}
	}
}

func (s *scanner) comment() bool {
	switch rest := s.rest(); {
	case strings.HasPrefix(rest, "//"):
		line, _, _ := strings.Cut(rest, "\n")
		s.at += len(line)
	case strings.HasPrefix(rest, "/*"):
		inner, _, closed := strings.Cut(rest[2:], "*/")
		if !closed {
			s.file.At(s.at).Refuse("this comment is not closed with */")
		}
		s.at += len(inner) + 4
	default:
		return false
	}
	return true
}

func (s *scanner) sees(sign string) bool {
	s.space()
	return strings.HasPrefix(s.rest(), sign)
}

func (s *scanner) accept(sign string) bool {
	ok := s.sees(sign)
	if ok {
		s.at += len(sign)
	}
	return ok
}

func (s *scanner) expect(sign string) {
	if !s.accept(sign) {
		s.expected(strconv.Quote(sign))
	}
}

func (s *scanner) expected(what string) {
	at := s.space()
	at.Refuse("unexpected %s, expected %s", at.Found(), what)
}

// word returns a name, a number, or "".
func (s *scanner) word() string {
	s.space()
	rest := s.rest()
	word := rest[:len(rest)-len(strings.TrimLeftFunc(rest, func(c rune) bool { return source.InWord(c) || unicode.IsMark(c) }))]
	s.at += len(word)
	return word
}

// letters returns a word that starts with one.
func (s *scanner) letters(what string) string {
	s.space()
	if first, _ := utf8.DecodeRuneInString(s.rest()); !unicode.IsLetter(first) {
		s.expected(what)
	}
	return s.word()
}

// keyword reads a word, if the sign comes after it.
func (s *scanner) keyword(word, sign string) bool {
	ahead := *s
	if ahead.word() != word || !ahead.sees(sign) {
		return false
	}
	*s = ahead
	return true
}

// code passes a piece of the host language in brackets, which may nest and stand in its strings and comments.
func (s *scanner) code(opener, closer byte) {
	start := s.space()
	s.expect(string(opener))
	for depth := 1; depth > 0; {
		if s.rest() == "" {
			start.Refuse("this is not closed with %c", closer)
		} else if s.comment() {
			continue
		}
		switch c := s.rest()[0]; c {
		case opener:
			depth++
		case closer:
			depth--
		case '\\':
			s.at = min(s.at+1, len(s.file.Text)-1)
		case '"', '\'':
			s.at += quoted(s.rest())
		}
		s.at++
	}
}

// quoted returns the offset of the quote that closes the first, or 0 if its line has none.
func quoted(text string) int {
	for i := 1; i < len(text) && text[i] != '\n'; i++ {
		switch text[i] {
		case '\\':
			i++
		case text[0]:
			return i
		}
	}
	return 0
}

// literal reads 'text'. A surrogate that is not one of a pair stays, and matches nothing.
func (s *scanner) literal() (text []rune) {
	start := s.space()
	for s.expect("'"); !strings.HasPrefix(s.rest(), "'"); {
		c := s.character(start, '\'')
		if last := len(text) - 1; last >= 0 && utf16.DecodeRune(text[last], c) != utf8.RuneError {
			text[last] = utf16.DecodeRune(text[last], c)
		} else {
			text = append(text, c)
		}
	}
	if s.at++; len(text) == 0 {
		start.Refuse("a literal cannot be empty")
	}
	return text
}

var escapes = map[rune]rune{'n': '\n', 'r': '\r', 't': '\t', 'b': '\b', 'f': '\f'}

// character reads one of a literal or a set, which may be an escape.
func (s *scanner) character(opened source.Pos, closer rune) rune {
	next := func() rune {
		c, size := utf8.DecodeRuneInString(s.rest())
		if size == 0 || c == '\n' {
			opened.Refuse("this is not closed with %c", closer)
		}
		s.at += size
		return c
	}
	at := s.file.At(s.at)
	c := next()
	if c != '\\' {
		return c
	}
	if c = next(); c != 'u' {
		if unicode.IsLetter(c) && escapes[c] == 0 {
			at.Refuse(`unknown escape \%c`, c)
		}
		return cmp.Or(escapes[c], c)
	}
	digits, length := s.rest()[:min(4, len(s.rest()))], 4
	if inner, _, closed := strings.Cut(s.rest(), "}"); closed && strings.HasPrefix(inner, "{") {
		digits, length = inner[1:], len(inner)+1
	}
	n, err := strconv.ParseUint(digits, 16, 32)
	if err != nil || n > unicode.MaxRune || length > len(s.rest()) {
		at.Refuse(`\u needs four hexadecimal digits, or the number of a character in { }`)
	}
	s.at += length
	return rune(n)
}

// set reads [a-z\p{L}]. Letter case can widen its ranges, but not its properties.
func (s *scanner) set() (ranges []charset.Range, properties charset.Set) {
	start := s.space()
	for s.expect("["); !strings.HasPrefix(s.rest(), "]"); {
		at := s.file.At(s.at)
		if rest := s.rest(); strings.HasPrefix(rest, `\p{`) || strings.HasPrefix(rest, `\P{`) {
			name, _, closed := strings.Cut(rest[3:], "}")
			if !closed {
				at.Refuse("this is not closed with }")
			}
			chars := property(at, name)
			if s.at += len(name) + 4; rest[1] == 'P' {
				chars = chars.Complement()
			}
			properties = properties.Union(chars)
			continue
		}
		r := charset.Range{Lo: s.character(start, ']')}
		if r.Hi = r.Lo; strings.HasPrefix(s.rest(), "-") && !strings.HasPrefix(s.rest(), "-]") {
			s.at++
			r.Hi = s.character(start, ']')
		}
		ranges = append(ranges, forwards(at, r))
	}
	s.at++
	return ranges, properties
}

func forwards(at source.Pos, r charset.Range) charset.Range {
	if r.Hi < r.Lo {
		at.Refuse("this range runs backwards")
	}
	return r
}
