// Package source locates offsets in text and words the errors that point at them.
package source

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
)

// File is a named text, or the part of a stream that is still held.
type File struct {
	Name, Text string
	// Bytes, Lines and Columns count what came before Text.
	Bytes, Lines, Columns int
}

// Drop forgets the first n bytes of the text.
func (f *File) Drop(n int) {
	line, column := f.At(f.Bytes + n).LineColumn()
	f.Text, f.Bytes, f.Lines, f.Columns = f.Text[n:], f.Bytes+n, line-1, column-1
}

// Pos is a byte offset in a file. The zero Pos is nowhere.
type Pos struct {
	File   *File
	Offset int
}

// At returns the position of a byte offset.
func (f *File) At(offset int) Pos { return Pos{f, offset} }

func (p Pos) split() (before, after string) {
	at := min(max(p.Offset-p.File.Bytes, 0), len(p.File.Text))
	return p.File.Text[:at], p.File.Text[at:]
}

// LineColumn counts from 1, in characters. It gives zeros for nowhere.
func (p Pos) LineColumn() (line, column int) {
	if p.File == nil {
		return 0, 0
	}
	before, _ := p.split()
	start := strings.LastIndexByte(before, '\n') + 1
	column = utf8.RuneCountInString(before[start:]) + 1
	if start == 0 {
		column += p.File.Columns
	}
	return p.File.Lines + strings.Count(before, "\n") + 1, column
}

// Excerpt returns the line around p and, under it, a caret.
func (p Pos) Excerpt() string {
	if p.File == nil {
		return ""
	}
	const context = 60
	before, after := p.split()
	before = before[strings.LastIndexByte(before, '\n')+1:]
	after, _, _ = strings.Cut(after, "\n")
	after = strings.TrimSuffix(after, "\r")
	if len(before) > 2*context {
		before = "..." + strings.ToValidUTF8(before[len(before)-context:], "")
	}
	if len(after) > context {
		after = strings.ToValidUTF8(after[:context], "") + "..."
	}
	before, after = Visible(strings.ReplaceAll(before, "\t", " ")), Visible(strings.ReplaceAll(after, "\t", " "))
	return before + after + "\n" + strings.Repeat(" ", Width([]byte(before))) + "^"
}

// Found names what stands at p.
func (p Pos) Found() string {
	_, after := p.split()
	if after == "" {
		return EndOfInput
	}
	_, size := utf8.DecodeRuneInString(after)
	return Quoted(after[:size])
}

// Quoted quotes what a message has found. A lone character that looks like a blank, or like nothing, is spelled by its number.
func Quoted(text string) string {
	if c, size := utf8.DecodeRuneInString(text); size == len(text) && size > 1 && unicode.In(c, unicode.Zs, unicode.Cf, unicode.Mn) {
		return `"` + term.Escape(c) + `"`
	}
	return term.Quote(text)
}

// EndOfInput is how messages name the end of the text.
const EndOfInput = "end of input"

// Visible escapes control characters and broken UTF-8, so that text is safe on a terminal.
func Visible(text string) string {
	var out strings.Builder
	for len(text) > 0 {
		c, size := utf8.DecodeRuneInString(text)
		switch {
		case c == utf8.RuneError && size == 1:
			fmt.Fprintf(&out, `\x%02x`, text[0])
		case term.Hidden(c):
			out.WriteString(term.Escape(c))
		default:
			out.WriteString(text[:size])
		}
		text = text[size:]
	}
	return out.String()
}

// Error is a fault at a position.
type Error struct {
	Pos      Pos
	Message  string
	Expected []string
	// Reach is how far a rejected parse came, which may be past Pos.
	Reach int
	// InGrammar tells a wrong grammar from rejected input.
	InGrammar bool
	// Unfinished is set when more text could have mended a grammar.
	Unfinished bool
	// Undefined is set when the fault is a call of a rule that does not exist.
	Undefined bool
	// Cause is ErrEncoding, or the limit that a grammar is past, if that is the fault.
	Cause error
}

func (e *Error) Error() string {
	line, column := e.Pos.LineColumn()
	return fmt.Sprintf("%d:%d: %s", line, column, e.Message)
}

// Refuse stops the loading of a wrong grammar.
func (p Pos) Refuse(format string, args ...any) {
	budget.Abort(&Error{Pos: p, Message: fmt.Sprintf(format, args...), InGrammar: true})
}

// Reject stops a run on bad input.
func (p Pos) Reject(format string, args ...any) {
	budget.Abort(&Error{Pos: p, Message: fmt.Sprintf(format, args...)})
}

// FirstInvalid returns the offset of the first byte that is not UTF-8, or -1.
func FirstInvalid(text string) int {
	if utf8.ValidString(text) {
		return -1
	}
	for i, c := range text {
		if c == utf8.RuneError && !strings.HasPrefix(text[i:], "\uFFFD") {
			return i
		}
	}
	return -1
}

// ErrEncoding is the cause of an Error about bytes that are not text.
var ErrEncoding = errors.New("not valid UTF-8")

// NotUTF8 returns the error for the byte at index i of the text.
func (f *File) NotUTF8(i int) *Error {
	return &Error{Pos: f.At(f.Bytes + i), Message: fmt.Sprintf("byte 0x%02X is %v", f.Text[i], ErrEncoding), Cause: ErrEncoding}
}

// CheckUTF8 stops the run at the first byte of f that is not UTF-8.
func (f *File) CheckUTF8() {
	if i := FirstInvalid(f.Text); i >= 0 {
		budget.Abort(f.NotUTF8(i))
	}
}

// WholeCharacters returns the length of data without a last character that is still incomplete.
func WholeCharacters(data []byte) int {
	for start := len(data) - 1; start >= 0 && start > len(data)-utf8.UTFMax; start-- {
		if utf8.RuneStart(data[start]) && !utf8.FullRune(data[start:]) {
			return start
		}
	}
	return len(data)
}
