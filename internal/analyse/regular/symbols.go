package regular

import (
	"iter"
	"math/bits"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/charset"
)

// Automata tell apart each ASCII character, and two more symbols.
const (
	High = utf8.RuneSelf // any other character
	End  = High + 1      // the end of the input
)

// Symbols is a set of symbols.
type Symbols [3]uint64

// Anything holds every symbol.
var Anything = Symbols{^uint64(0), ^uint64(0), 3}

// Only returns the set of one symbol.
func Only(symbol int) (s Symbols) {
	s[symbol/64] = 1 << (symbol % 64)
	return s
}

// Symbol returns the set that holds the symbol of c.
func Symbol(c rune) Symbols { return Only(min(int(c), High)) }

// SymbolsOf returns the symbols of a class, and whether they stand for no other characters.
func SymbolsOf(class charset.Set) (s Symbols, exact bool) {
	for _, r := range class {
		for c := min(r.Lo, High); c <= min(r.Hi, High); c++ {
			s[c/64] |= 1 << (c % 64)
		}
	}
	return s, !s.Has(High) || class.Covers(charset.NonASCII)
}

// Has reports whether symbol is in s.
func (s Symbols) Has(symbol int) bool { return s[symbol/64]>>(symbol%64)&1 != 0 }

// All yields the symbols in order.
func (s Symbols) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for word, rest := range s {
			for ; rest != 0; rest &= rest - 1 {
				if !yield(64*word + bits.TrailingZeros64(rest)) {
					return
				}
			}
		}
	}
}

// Bytes returns the bytes of the characters in s.
func (s Symbols) Bytes() *[256]bool {
	var set [256]bool
	for b := range set {
		set[b] = s.Has(min(b, High))
	}
	return &set
}

// Union returns the symbols in either set.
func (s Symbols) Union(t Symbols) Symbols { return Symbols{s[0] | t[0], s[1] | t[1], s[2] | t[2]} }

// Intersect returns the symbols in both sets.
func (s Symbols) Intersect(t Symbols) Symbols { return Symbols{s[0] & t[0], s[1] & t[1], s[2] & t[2]} }

// Minus returns the symbols of s that are not in t.
func (s Symbols) Minus(t Symbols) Symbols { return Symbols{s[0] &^ t[0], s[1] &^ t[1], s[2] &^ t[2]} }

// ByByte spreads a table over bytes. A character's first byte takes its symbol's entry, and the others take stay.
func ByByte[T any](bySymbol *[End + 1]T, stay T) (table [256]T) {
	const continuations = 64
	copy(table[:], bySymbol[:High])
	for i := range continuations {
		table[High+i], table[High+continuations+i] = stay, bySymbol[High]
	}
	return table
}

// Example returns a character of the set, a visible one if it can, or nothing for the end alone.
func (s Symbols) Example() string {
	for i := range High {
		if c := (i + 'a') % High; s.Has(c) && (c > ' ' && c < 0x7f) {
			return string(rune(c))
		}
	}
	for c := ' '; c >= 0; c-- {
		if s.Has(int(c)) {
			return string(c)
		}
	}
	if s.Has(High) {
		return "é"
	}
	return ""
}

// IsASCII reports whether each character of a text has a symbol of its own.
func IsASCII(text string) bool { return utf8.RuneCountInString(text) == len(text) }
