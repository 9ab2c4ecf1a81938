// Package charset is sets of Unicode characters.
package charset

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/term"
)

// Range is the characters from Lo to Hi, both included.
type Range struct{ Lo, Hi rune }

// Set is immutable. Its ranges are sorted, never touch, and hold no surrogate.
type Set []Range

// Common sets.
var (
	All      = Set{{0, 0xD7FF}, {0xE000, unicode.MaxRune}}
	NonASCII = Set{{utf8.RuneSelf, 0xD7FF}, {0xE000, unicode.MaxRune}}
)

// New returns the set of the characters in any of the ranges.
func New(ranges ...Range) Set {
	sorted := slices.Clone(ranges)
	slices.SortFunc(sorted, func(a, b Range) int { return cmp.Compare(a.Lo, b.Lo) })
	merged := sorted[:0]
	for _, r := range sorted {
		if last := len(merged) - 1; last >= 0 && r.Lo <= merged[last].Hi+1 {
			merged[last].Hi = max(merged[last].Hi, r.Hi)
		} else {
			merged = append(merged, r)
		}
	}
	return Set(merged).Intersect(All)
}

// Of returns the set of one character.
func Of(c rune) Set { return Set{{c, c}} }

// Folded returns c in every letter case.
func Folded(c rune) Set {
	set := Of(c)
	for other := unicode.SimpleFold(c); other != c; other = unicode.SimpleFold(other) {
		// The Kelvin sign and the long s fold to ASCII, but no format means them by "k" or "s".
		if c >= utf8.RuneSelf || other < utf8.RuneSelf {
			set = set.Union(Of(other))
		}
	}
	return set
}

// Folded returns the characters of s in every letter case.
func (s Set) Folded() Set {
	ranges := slices.Clone(s)
	for _, cased := range unicode.CaseRanges {
		for _, r := range s.Intersect(Set{{rune(cased.Lo), rune(cased.Hi)}}) {
			for c := r.Lo; c <= r.Hi; c++ {
				ranges = append(ranges, Folded(c)...)
			}
		}
	}
	return New(ranges...)
}

// Property returns a Unicode category, script or property by name.
func Property(name string) (Set, bool) {
	table := cmp.Or(unicode.Categories[name], unicode.Scripts[name], unicode.Properties[name])
	if table == nil {
		return nil, false
	}
	var ranges []Range
	add := func(lo, hi, stride rune) {
		if stride == 1 {
			ranges = append(ranges, Range{lo, hi})
			return
		}
		for c := lo; c <= hi; c += stride {
			ranges = append(ranges, Range{c, c})
		}
	}
	for _, r := range table.R16 {
		add(rune(r.Lo), rune(r.Hi), rune(r.Stride))
	}
	for _, r := range table.R32 {
		add(rune(r.Lo), rune(r.Hi), rune(r.Stride))
	}
	return New(ranges...), true
}

// Singles tells a set such as [\r\n] or [^\r], which singles c out, from one that merely takes in a wide range.
func (s Set) Singles(c rune) bool { return s.Has(c) != s.Has(c+1) }

// Key returns a string that equal sets share. It is much cheaper than String.
func (s Set) Key() string {
	key := make([]byte, 0, 4*len(s))
	for _, r := range s {
		key = utf8.AppendRune(utf8.AppendRune(key, r.Lo), r.Hi)
	}
	return string(key)
}

// Has reports whether c is in s.
func (s Set) Has(c rune) bool {
	i, _ := slices.BinarySearchFunc(s, c, func(r Range, c rune) int { return cmp.Compare(r.Hi, c) })
	return i < len(s) && s[i].Lo <= c
}

// Union returns the characters in either set.
func (s Set) Union(t Set) Set {
	switch {
	case s.Covers(t):
		return s
	case t.Covers(s):
		return t
	}
	either := make(Set, 0, len(s)+len(t))
	for len(s)+len(t) > 0 {
		if len(s) == 0 || len(t) > 0 && t[0].Lo < s[0].Lo {
			s, t = t, s
		}
		if last := len(either) - 1; last >= 0 && s[0].Lo <= either[last].Hi+1 {
			either[last].Hi = max(either[last].Hi, s[0].Hi)
		} else {
			either = append(either, s[0])
		}
		s = s[1:]
	}
	return slices.Clip(either)
}

// Covers reports whether s holds all of t.
func (s Set) Covers(t Set) bool {
	if len(s) == len(t) && (len(s) == 0 || &s[0] == &t[0]) {
		return true
	}
	for _, r := range t {
		for len(s) > 0 && s[0].Hi < r.Lo {
			s = s[1:]
		}
		if len(s) == 0 || s[0].Lo > r.Lo || s[0].Hi < r.Hi {
			return false
		}
	}
	return true
}

// Intersect returns the characters in both sets.
func (s Set) Intersect(t Set) Set {
	var both Set
	for len(s) > 0 && len(t) > 0 {
		if lo, hi := max(s[0].Lo, t[0].Lo), min(s[0].Hi, t[0].Hi); lo <= hi {
			both = append(both, Range{lo, hi})
		}
		if s[0].Hi < t[0].Hi {
			s = s[1:]
		} else {
			t = t[1:]
		}
	}
	return both
}

// Overlaps reports whether the sets share a character.
func (s Set) Overlaps(t Set) bool {
	for len(s) > 0 && len(t) > 0 {
		switch {
		case s[0].Hi < t[0].Lo:
			s = s[1:]
		case t[0].Hi < s[0].Lo:
			t = t[1:]
		default:
			return true
		}
	}
	return false
}

// Complement returns the characters not in s.
func (s Set) Complement() Set {
	var gaps Set
	next := rune(0)
	for _, r := range s {
		if r.Lo > next {
			gaps = append(gaps, Range{next, r.Lo - 1})
		}
		next = r.Hi + 1
	}
	if next <= unicode.MaxRune {
		gaps = append(gaps, Range{next, unicode.MaxRune})
	}
	return gaps.Intersect(All)
}

// Minus returns the characters of s that are not in t.
func (s Set) Minus(t Set) Set { return s.Intersect(t.Complement()) }

// Len returns the number of characters.
func (s Set) Len() int {
	n := 0
	for _, r := range s {
		n += int(r.Hi-r.Lo) + 1
	}
	return n
}

// At returns character number i, which must be below Len.
func (s Set) At(i int) rune {
	for ; i > int(s[0].Hi-s[0].Lo); s = s[1:] {
		i -= int(s[0].Hi-s[0].Lo) + 1
	}
	return s[0].Lo + rune(i)
}

// plainFirst covers All, with the characters that read best first and none before a shorter one.
var plainFirst = []Range{
	{'a', 'z'}, {'0', '9'}, {'A', 'Z'}, {' ', '/'}, {':', '@'}, {'[', '`'}, {'{', '~'},
	{'\n', '\n'}, {0, '\t'}, {'\v', 0x1f}, {0x7f, 0x7f}, {0xa1, 0x7ff}, {0x80, 0xa0}, {0x800, unicode.MaxRune},
}

// PlainFirst returns the ranges of s in the order in which to offer them. Only Len and At apply to the result.
func (s Set) PlainFirst() Set {
	var ordered Set
	for i := range plainFirst {
		ordered = append(ordered, s.Intersect(plainFirst[i:i+1])...)
	}
	return ordered
}

// String returns s as a class of the notation.
func (s Set) String() string {
	if s.Covers(All) {
		return "."
	}
	var out strings.Builder
	out.WriteByte('[')
	if s.Has(0) && s.Has(unicode.MaxRune) {
		out.WriteByte('^')
		s = s.Complement()
	}
	for _, r := range s {
		out.WriteString(classChar(r.Lo))
		if r.Hi > r.Lo+1 {
			out.WriteByte('-')
		}
		if r.Hi > r.Lo {
			out.WriteString(classChar(r.Hi))
		}
	}
	return out.String() + "]"
}

func classChar(c rune) string {
	switch {
	case strings.ContainsRune(`\]^-`, c):
		return `\` + string(c)
	case !unicode.IsPrint(c):
		return term.Escape(c)
	}
	return string(c)
}
