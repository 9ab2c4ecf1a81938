package source

import (
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// Columns returns how many columns of a terminal a character takes: none for a mark that joins
// the one before it, and two for a wide one.
func Columns(c rune) int {
	const firstMark, jamoVowels, jamoEnd = 0x300, 0x1160, 0x11ff
	switch {
	case c < firstMark:
		return 1
	case unicode.In(c, unicode.Mn, unicode.Me, unicode.Cf), jamoVowels <= c && c <= jamoEnd:
		return 0
	}
	if kind := width.LookupRune(c).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
		return 2
	}
	return 1
}

// Width returns the columns that a line of text takes.
func Width(text []byte) (columns int) {
	for len(text) > 0 {
		c, size := utf8.DecodeRune(text)
		columns, text = columns+Columns(c), text[size:]
	}
	return columns
}

// Blanks is the white space that is taken for layout.
const Blanks = " \t\r\n"

// IsBlank reports whether a byte is one of Blanks.
func IsBlank(b byte) bool { return b == ' ' || b == '\t' || b == '\n' || b == '\r' }

// InWord reports whether a character is a letter, a digit or an underscore.
func InWord(c rune) bool { return c == '_' || unicode.IsLetter(c) || unicode.IsDigit(c) }
