package regular

import (
	"slices"
	"sync/atomic"
	"unicode/utf8"
)

// Moves leads from one state of an automaton to the next. A move is nil until it is set, and never changes
// after that, so any number of goroutines can read while the one that holds the algebra's lock writes.
type Moves[State any] struct {
	ASCII  [utf8.RuneSelf]atomic.Pointer[State]
	ranges atomic.Pointer[[]span[State]] // sorted, and replaced as a whole
	atEnd  atomic.Pointer[State]
}

type span[State any] struct {
	lo, hi rune
	to     *State
}

// On returns the move on a character, or on EndOfText.
func (m *Moves[State]) On(c rune) *State {
	if c == EndOfText {
		return m.atEnd.Load()
	} else if c < utf8.RuneSelf {
		return m.ASCII[c].Load()
	}
	if spans := m.ranges.Load(); spans != nil {
		if i := firstReaching(*spans, c); i < len(*spans) && (*spans)[i].lo <= c {
			return (*spans)[i].to
		}
	}
	return nil
}

func firstReaching[State any](spans []span[State], c rune) int {
	low, high := 0, len(spans)
	for low < high {
		if middle := (low + high) / 2; spans[middle].hi < c {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

// Set gives a move to all the characters that a probe holds.
func (m *Moves[State]) Set(p *Probe, to *State) {
	switch {
	case p.Char == EndOfText:
		m.atEnd.Store(to)
	case p.Char < utf8.RuneSelf:
		p.EachASCII(func(c byte) { m.ASCII[c].Store(to) })
	case m.On(p.Char) == nil:
		var spans []span[State]
		if old := m.ranges.Load(); old != nil {
			spans = *old
		}
		i, added := firstReaching(spans, p.Char), span[State]{p.lo, p.hi, to}
		if i > 0 {
			added.lo = max(added.lo, spans[i-1].hi+1)
		}
		if i < len(spans) {
			added.hi = min(added.hi, spans[i].lo-1)
		}
		spans = slices.Concat(spans[:i], []span[State]{added}, spans[i:])
		m.ranges.Store(&spans)
	}
}
