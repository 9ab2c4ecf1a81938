package term

import "strconv"

// NumberState is a state of the automaton for -?digits(.digits)?([eE][+-]?digits)?.
type NumberState uint8

// The states of the number automaton.
const (
	NumberStart NumberState = iota
	afterSign
	inWhole
	afterPoint
	inFraction
	afterE
	afterExponentSign
	inExponent
	NotNumber
)

// Next returns the state after c.
func (s NumberState) Next(c rune) NumberState {
	switch {
	case '0' <= c && c <= '9':
		return [...]NumberState{inWhole, inWhole, inWhole, inFraction, inFraction, inExponent, inExponent, inExponent, NotNumber}[s]
	case c == '-' && s == NumberStart:
		return afterSign
	case c == '.' && s == inWhole:
		return afterPoint
	case (c == 'e' || c == 'E') && (s == inWhole || s == inFraction):
		return afterE
	case (c == '+' || c == '-') && s == afterE:
		return afterExponentSign
	}
	return NotNumber
}

// Final reports whether a number may end in s.
func (s NumberState) Final() bool { return s == inWhole || s == inFraction || s == inExponent }

// IsNumber reports whether text spells a number.
func IsNumber(text string) bool {
	state := NumberStart
	for i := 0; i < len(text) && state != NotNumber; i++ {
		state = state.Next(rune(text[i]))
	}
	return state.Final()
}

// Int returns the number n.
func Int(n int) Term { return Atom(Number, strconv.Itoa(n)) }
