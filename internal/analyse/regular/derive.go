package regular

import (
	"math/bits"
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/charset"
)

// EndOfText stands for the character after the last.
const EndOfText rune = -1

type asciiSet [2]uint64

func asciiOf(chars charset.Set) (set asciiSet) {
	for _, r := range chars {
		for c := r.Lo; c <= min(r.Hi, utf8.RuneSelf-1); c++ {
			set[c/64] |= 1 << (c % 64)
		}
	}
	return set
}

func (s asciiSet) has(c rune) bool { return s[c>>6&1]>>(c&63)&1 != 0 }

// Probe is the next character, and the others that nothing has told from it so far.
// Those of an ASCII character are ASCII, and those of any other are a range.
type Probe struct {
	Char   rune
	ascii  asciiSet
	lo, hi rune
}

// NewProbe returns a probe that has met no class yet.
func NewProbe(c rune) Probe {
	return Probe{c, asciiSet{^uint64(0), ^uint64(0)}, utf8.RuneSelf, unicode.MaxRune}
}

// Holds reports whether c would have been treated as the probe's own character was.
func (p *Probe) Holds(c rune) bool {
	switch {
	case c == EndOfText || p.Char == EndOfText:
		return c == p.Char
	case c < utf8.RuneSelf:
		return p.Char < utf8.RuneSelf && p.ascii.has(c)
	}
	return p.Char >= utf8.RuneSelf && p.lo <= c && c <= p.hi
}

// HoldsAllBeyondASCII reports whether no two characters beyond ASCII were told apart.
func (p *Probe) HoldsAllBeyondASCII() bool { return p.Holds(utf8.RuneSelf) && p.hi == unicode.MaxRune }

func (p *Probe) narrow(to *Probe) {
	p.ascii[0], p.ascii[1] = p.ascii[0]&to.ascii[0], p.ascii[1]&to.ascii[1]
	p.lo, p.hi = max(p.lo, to.lo), min(p.hi, to.hi)
}

// in reports whether the character is in a class.
func (p *Probe) in(e *Expr) bool {
	switch {
	case p.Char == EndOfText:
		return false
	case p.Char >= utf8.RuneSelf:
		return p.inRanges(e.chars)
	case e.ascii.has(p.Char):
		p.ascii[0], p.ascii[1] = p.ascii[0]&e.ascii[0], p.ascii[1]&e.ascii[1]
		return true
	}
	p.ascii[0], p.ascii[1] = p.ascii[0]&^e.ascii[0], p.ascii[1]&^e.ascii[1]
	return false
}

func (p *Probe) inRanges(chars charset.Set) bool {
	if chars.Covers(charset.NonASCII) { // the surrogates between its ranges are in no text
		return true
	}
	i, _ := slices.BinarySearchFunc(chars, p.Char, func(r charset.Range, c rune) int { return int(r.Hi - c) })
	if i < len(chars) && chars[i].Lo <= p.Char {
		p.lo, p.hi = max(p.lo, chars[i].Lo), min(p.hi, chars[i].Hi)
		return true
	}
	if i < len(chars) {
		p.hi = min(p.hi, chars[i].Lo-1)
	}
	if i > 0 {
		p.lo = max(p.lo, chars[i-1].Hi+1)
	}
	return false
}

type derivative struct {
	Probe
	ends, rest *Expr
}

// Derive looks at the next character. ends is the lookahead, on the text after that character, under which e
// matches the empty text before it. rest is what is left of e once it has read it. Either may be Never or Unknown.
func (a *Algebra) Derive(e *Expr, p *Probe) (ends, rest *Expr) {
	switch {
	case e == Unknown:
		return Unknown, Unknown
	case e.form == constant:
		return e, Never
	case e.form == class && p.in(e):
		return Never, Empty
	case e.form == class:
		return Never, Never
	case e.form == sequence && e.left.form == class:
		if p.in(e.left) {
			return Never, e.right
		}
		return Never, Never
	}
	for i := range e.derived {
		if d := &e.derived[i]; d.Holds(p.Char) {
			p.narrow(&d.Probe)
			return d.ends, d.rest
		}
	}
	d := derivative{Probe: NewProbe(p.Char)}
	d.ends, d.rest = a.derive(e, &d.Probe)
	e.derived = append(e.derived, d)
	p.narrow(&d.Probe)
	return d.ends, d.rest
}

func (a *Algebra) derive(e *Expr, p *Probe) (ends, rest *Expr) {
	switch e.form {
	case choice:
		var endings, rests []*Expr
		for _, option := range e.options {
			if ends, rest = a.Derive(option, p); ends != Never {
				endings = append(endings, ends)
			}
			if rest != Never {
				rests = append(rests, rest)
			}
		}
		return a.either(endings...), a.either(rests...)
	case call:
		return a.Derive(a.body(e), p)
	}
	ends, rest = a.Derive(e.left, p)
	switch e.form {
	case peek:
		return a.Peek(a.or(ends, rest)), Never
	case not:
		return a.Not(a.or(ends, rest)), Never
	case longest:
		return a.Then(ends, a.Not(rest)), a.Longest(rest)
	case nonEmpty:
		return Never, rest
	}
	if rest = a.Then(rest, e.right); ends == Never {
		return Never, rest
	}
	rightEnds, rightRest := a.Derive(e.right, p)
	return a.Then(ends, rightEnds), a.or(rest, a.Then(ends, rightRest))
}

// Probes yields a probe for each group of characters that the loop's body treats alike: those of ASCII
// with the ones that read best first, the end of the text, and then the others.
func Probes(yield func(*Probe) bool) {
	var seen asciiSet
	for _, r := range plainASCII {
		for c := r.Lo; c <= r.Hi; c++ {
			if p := NewProbe(c); !seen.has(c) {
				if !yield(&p) {
					return
				}
				seen[0], seen[1] = seen[0]|p.ascii[0], seen[1]|p.ascii[1]
			}
		}
	}
	for c := EndOfText; c <= unicode.MaxRune; {
		p := NewProbe(c)
		if !yield(&p) {
			return
		} else if c == EndOfText {
			c = utf8.RuneSelf
		} else {
			c = p.hi + 1
		}
	}
}

var plainASCII = charset.All.Minus(charset.NonASCII).PlainFirst()

// EachASCII calls f for the characters that the probe of an ASCII character holds.
func (p *Probe) EachASCII(f func(byte)) {
	for word, rest := range p.ascii {
		for ; rest != 0; rest &= rest - 1 {
			f(byte(64*word + bits.TrailingZeros64(rest)))
		}
	}
}
