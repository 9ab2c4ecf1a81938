package term

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
	"unsafe"
)

// String returns t in the notation, on one line.
func (t Term) String() string { return string(t.appendUpTo(nil, math.MaxInt)) }

// Within is String for a term that takes at most so many bytes. Shared parts can make the text
// exponentially longer than the term, so one that nears the bound is measured before it is written.
func (t Term) Within(most int) (string, bool) {
	const small, share = 1 << 16, 16
	unmeasured := min(most, max(small, min(most, math.MaxInt32)/share))
	if text := t.appendUpTo(nil, unmeasured); len(text) <= unmeasured {
		return string(text), true
	}
	size, ok := t.sizeWithin(most)
	if !ok {
		return "", false
	}
	return unsafe.String(unsafe.SliceData(t.appendUpTo(make([]byte, 0, size), size)), size), true
}

// Length returns the length of String, or most if that is less.
func (t Term) Length(most int) int {
	if size, ok := t.sizeWithin(most); ok {
		return size
	}
	return most
}

// sizeWithin returns the length of String. It measures a long list once, however often that occurs.
func (t Term) sizeWithin(most int) (size int, ok bool) {
	const long = 1 << 10
	type list struct {
		whole, rest Term
		start       int
	}
	var open []list
	var atom []byte
	known := map[ID]int{}
	for {
		var more int
		if t.Kind() != Pair {
			atom = t.appendAtom(atom[:0])
			more = len(atom)
		} else if more = known[t.ID()]; more == 0 {
			open = append(open, list{t, t, size})
		}
		for ; more <= most-size; open = open[:len(open)-1] {
			if size += more; len(open) == 0 {
				return size, true
			}
			top := &open[len(open)-1]
			if top.rest.Kind() == Pair {
				t, top.rest, more = top.rest.Car(), top.rest.Cdr(), 0
				break
			}
			if more = len(")"); top.rest.Kind() != Nil {
				atom = top.rest.appendAtom(atom[:0])
				more += len(" . ") + len(atom)
			}
			if size-top.start >= long && more <= most-size {
				known[top.whole.ID()] = size - top.start + more
			}
		}
		// An element comes after a bracket or a blank.
		if more >= most-size {
			return 0, false
		}
		size++
	}
}

// Brief returns t cut to a length that suits a message.
func (t Term) Brief() string {
	const most = 120
	text := t.appendUpTo(nil, most)
	if len(text) <= most {
		return string(text)
	}
	return strings.ToValidUTF8(string(text[:most]), "") + "..."
}

func (t Term) appendUpTo(out []byte, most int) []byte {
	var open []Term // what remains of each unclosed list
	for len(out) <= most {
		for ; t.Kind() == Pair; t = t.Car() {
			out, open = append(out, '('), append(open, t.Cdr())
		}
		out = t.appendAtom(out)
		for ; len(open) > 0 && open[len(open)-1].Kind() != Pair; open = open[:len(open)-1] {
			if tail := open[len(open)-1]; tail.Kind() != Nil {
				out = tail.appendAtom(append(out, " . "...))
			}
			out = append(out, ')')
		}
		if len(open) == 0 {
			break
		}
		rest := &open[len(open)-1]
		out, t, *rest = append(out, ' '), rest.Car(), rest.Cdr()
	}
	return out
}

func (t Term) appendAtom(out []byte) []byte {
	switch t.Kind() {
	case Nil:
		return append(out, "()"...)
	case String:
		return appendQuoted(out, t.Text(), '"')
	case Symbol:
		if needsBars(t.Text()) {
			return appendQuoted(out, t.Text(), '|')
		}
		return append(out, t.Text()...)
	case Number, Name:
		return append(out, t.Text()...)
	default:
		return strconv.AppendInt(append(out, "_."...), int64(t.Index()), 10)
	}
}

// EndsSymbol reports whether a bare symbol stops at c.
func EndsSymbol(c rune) bool { return unicode.IsSpace(c) || strings.ContainsRune(`()[]{}",;`, c) }

// IsAnswerVar reports whether text has the form _.0 of a variable in an answer.
func IsAnswerVar(text string) bool {
	digits, ok := strings.CutPrefix(text, "_.")
	return ok && digits != "" && strings.Trim(digits, "0123456789") == ""
}

func needsBars(name string) bool {
	return name == "" || name == "." || strings.ContainsAny(name[:1], "$#|") || IsNumber(name) || IsAnswerVar(name) ||
		strings.ContainsFunc(name, func(c rune) bool { return EndsSymbol(c) || Hidden(c) })
}

// Hidden reports whether c steers a terminal or a line of text instead of showing in it.
func Hidden(c rune) bool {
	return c < ' ' || c >= 0x7f && unicode.In(c, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control) || c == 0xfeff
}

// Quote returns text as a string of the notation, which is also a JSON string.
func Quote(text string) string { return string(appendQuoted(nil, text, '"')) }

func appendQuoted(out []byte, text string, quote byte) []byte {
	out = append(out, quote)
	for _, c := range text {
		switch {
		case c == rune(quote) || c == '\\':
			out = append(out, '\\', byte(c))
		case Hidden(c):
			out = append(out, Escape(c)...)
		default:
			out = utf8.AppendRune(out, c)
		}
	}
	return append(out, quote)
}

// Escape returns the JSON escape of c.
func Escape(c rune) string {
	if i := strings.IndexRune("\b\f\n\r\t", c); i >= 0 {
		return `\` + "bfnrt"[i:i+1]
	}
	if high, low := utf16.EncodeRune(c); high != unicode.ReplacementChar {
		return fmt.Sprintf(`\u%04x\u%04x`, high, low)
	}
	return fmt.Sprintf(`\u%04x`, c)
}
