package syntax

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
)

// MaxDepth bounds the nesting of a grammar's own text, because the stages recurse on it.
const MaxDepth = 1000

// reader reads the notation by recursive descent. It stops the run at the first fault.
type reader struct {
	file *source.File
	text string
	at   int
	// solid is where the last run of white space and comments began, and spaced where it ended.
	solid, spaced int
	depth         int
	angles        int // open parameter lists
	grammar       bool
	// callsI reads [a-z]i as a class and a call. folded notes that it was read as one class.
	callsI, folded bool
	// began is where the present statement of the file starts. notes is nil unless the mentions are wanted.
	began int
	notes *notes
}

func newReader(file *source.File, grammar bool) *reader {
	r := &reader{file: file, text: file.Text, grammar: grammar}
	if i := source.FirstInvalid(r.text); i >= 0 {
		fault := file.NotUTF8(i)
		fault.InGrammar = grammar
		budget.Abort(fault)
	}
	return r
}

func (r *reader) failAt(offset int, message string) {
	budget.Abort(&source.Error{Pos: r.file.At(offset), Message: message, InGrammar: r.grammar, Unfinished: offset >= len(r.text)})
}

func (r *reader) expected(what string) {
	r.failAt(r.at, "unexpected "+r.file.At(r.at).Found()+", expected "+what)
}

func (r *reader) deeper() {
	if r.depth++; r.depth > MaxDepth {
		r.tooDeep()
	}
}

func (r *reader) tooDeep() { TooLarge(r.file.At(r.at), "nesting", MaxDepth) }

// TooLarge stops the loading of a grammar that is past a limit.
func TooLarge(at source.Pos, limit string, most int) {
	cause := &budget.Exceeded{Limit: limit, Max: most}
	budget.Abort(&source.Error{Pos: at, Message: "the grammar is too large here: " + cause.Error(), InGrammar: true, Cause: cause})
}

// peek returns the next character, or -1 at the end.
func (r *reader) peek() rune {
	if r.at >= len(r.text) {
		return -1
	}
	c, _ := utf8.DecodeRuneInString(r.text[r.at:])
	return c
}

func (r *reader) take() rune {
	c := r.peek()
	r.at += max(utf8.RuneLen(c), 0)
	return c
}

func (r *reader) takeWhile(accept func(rune) bool) string {
	start := r.at
	for c := r.peek(); c >= 0 && accept(c); c = r.peek() {
		r.at += utf8.RuneLen(c)
	}
	return r.text[start:r.at]
}

// space skips white space and comments, and returns the position after them.
func (r *reader) space() source.Pos {
	if r.at != r.spaced {
		r.solid = r.at
	}
	for r.takeWhile(unicode.IsSpace); r.peek() == '#'; r.takeWhile(unicode.IsSpace) {
		r.takeWhile(func(c rune) bool { return c != '\n' && c != '\r' })
	}
	r.spaced = r.at
	return r.file.At(r.at)
}

// touching consumes text if it stands at the very next character.
func (r *reader) touching(text string) bool {
	if !strings.HasPrefix(r.text[r.at:], text) {
		return false
	}
	r.at += len(text)
	return true
}

func (r *reader) sees(text string) bool {
	r.space()
	return strings.HasPrefix(r.text[r.at:], text)
}

func (r *reader) accept(text string) bool { return r.sees(text) && r.touching(text) }

func (r *reader) expect(text string) {
	if !r.accept(text) {
		r.expected(strconv.Quote(text))
	}
}

func startsName(c rune) bool { return c == '_' || unicode.IsLetter(c) }
func isDigit(c rune) bool    { return '0' <= c && c <= '9' }
func inName(c rune) bool     { return startsName(c) || unicode.IsDigit(c) || c == '-' }

// word reads the characters of a name, but not the dash of a following arrow.
func (r *reader) word() string {
	word := r.takeWhile(inName)
	if r.angles == 0 && strings.HasSuffix(word, "-") && r.peek() == '>' {
		r.at--
		return word[:len(word)-1]
	}
	return word
}

// name = word ("." word)*
func (r *reader) name(what string) string {
	start := r.space().Offset
	if !startsName(r.peek()) {
		r.expected(what)
	}
	for r.word(); r.touching("."); r.word() {
		if !startsName(r.peek()) {
			r.at--
			break
		}
	}
	return r.text[start:r.at]
}

// IsName reports whether text can name a rule.
func IsName(text string) bool {
	for part := range strings.SplitSeq(text, ".") {
		if first, _ := utf8.DecodeRuneInString(part); !startsName(first) || strings.TrimFunc(part, inName) != "" {
			return false
		}
	}
	return true
}

func (r *reader) keyword(word string) bool {
	start := r.space().Offset
	if r.word() != word {
		r.at = start
	}
	return r.at > start
}

func (r *reader) integer() int {
	start := r.space()
	digits := r.takeWhile(isDigit)
	if digits == "" {
		r.expected("a whole number")
	}
	n, err := strconv.ParseInt(digits, 10, min(32, strconv.IntSize-4)) // small sums must fit an int
	if err != nil {
		r.failAt(start.Offset, "the number "+digits+" is too large")
	}
	return int(n)
}

// decimal = integer ("." digit+)?
func (r *reader) decimal() float64 {
	start := r.space().Offset
	if r.integer(); strings.HasPrefix(r.text[r.at:], ".") {
		if r.at++; r.takeWhile(isDigit) == "" {
			r.expected("a digit")
		}
	}
	n, _ := strconv.ParseFloat(r.text[start:r.at], 64)
	return n
}

// quoted reads up to the closing quote, from the opening one.
func (r *reader) quoted(quote byte) string {
	start := r.at
	r.at++
	var out strings.Builder
	for {
		plain := r.takeWhile(func(c rune) bool { return c != rune(quote) && c != '\\' && c != '\n' })
		switch c := r.take(); {
		case c == rune(quote) && out.Len() == 0:
			return plain
		case c == rune(quote):
			return out.String() + plain
		case c != '\\':
			r.failAt(start, "this "+string(quote)+" is not closed on its line")
		}
		out.WriteString(plain)
		out.WriteRune(r.escape(`"\/` + string(quote)))
	}
}

// escape reads what follows a backslash. The characters in plain stand for themselves.
func (r *reader) escape(plain string) rune {
	start := r.at - 1
	c := r.take()
	if i := strings.IndexRune("bfnrt", c); i >= 0 {
		return rune("\b\f\n\r\t"[i])
	}
	if c != 'u' {
		if !strings.ContainsRune(plain, c) {
			r.failAt(start, `unknown escape; write \\ for a backslash`)
		}
		return c
	}
	if c = r.hex4(); !utf16.IsSurrogate(c) {
		return c
	}
	if r.touching(`\u`) {
		if c = utf16.DecodeRune(c, r.hex4()); c != unicode.ReplacementChar {
			return c
		}
	}
	r.failAt(start, "half of a surrogate pair is not a character")
	return 0
}

func (r *reader) hex4() rune {
	n, err := strconv.ParseUint(r.text[r.at:min(r.at+4, len(r.text))], 16, 16)
	if err != nil || r.at+4 > len(r.text) {
		r.failAt(r.at, `\u needs four hexadecimal digits`)
	}
	r.at += 4
	return rune(n)
}
