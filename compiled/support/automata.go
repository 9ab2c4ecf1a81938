package support

import (
	"math/bits"
	"sort"
	"sync"
	"unicode/utf8"
)

// Automata holds those of all the scans and choices of a parser.
//
// A state has a column for each ASCII character, one for the end of the text, and then one for each group of other characters.
// A move is the number of the next state. With Stop it is a result instead:
//
//   - of a scan: 0 if nothing more matches, 1 if it cannot tell, or 2 more than a place in Looks;
//   - of a choice: 0 for no alternative, 1 more than the only one, or Lists more than a place in Several.
type Automata struct {
	// States holds the runs of each state's moves: the column after the run, and then its move.
	States [][]uint16
	// Groups holds the first character of each run of those beyond ASCII, and then its column.
	Groups []rune
	// Looks holds a state that says whether a match ended before the character, by reading on after it, and then the move to make.
	Looks [][2]uint16
	// Several holds lists of alternatives.
	Several [][]uint16

	once sync.Once
	rows [][256]uint16
}

// The parts of a move.
const (
	Stop = 1 << 15
	// Ended is for a scan whose match ends before the character. For a choice, it means that shorter alternatives are left out.
	Ended = 1 << 14
	Lists = 1 << 12

	// beyond is the move on any byte that is not ASCII.
	beyond = 1<<16 - 1
	// far is how many bytes an automaton may read in vain for free.
	far = 64
)

// The results that are no offset and no alternative.
const (
	NoMatch    = -1
	CannotTell = -2
)

func (a *Automata) expanded() [][256]uint16 {
	a.once.Do(func() {
		a.rows = make([][256]uint16, len(a.States))
		for i, runs := range a.States {
			for column := range a.rows[i] {
				if a.rows[i][column] = beyond; column < utf8.RuneSelf {
					if a.rows[i][column] = runs[1]; column+1 == int(runs[0]) {
						runs = runs[2:]
					}
				}
			}
		}
	})
	return a.rows
}

// slowMove is for the end of the text, and for a character beyond ASCII.
func (p *Parser) slowMove(state uint16, pos int) (move uint16, next int) {
	column, groups := utf8.RuneSelf, p.automata.Groups
	c, width := utf8.DecodeRuneInString(p.Text[pos:])
	if width > 0 {
		column = int(groups[2*sort.Search(len(groups)/2, func(i int) bool { return groups[2*i] > c })-1])
	}
	runs := p.automata.States[state]
	for end := len(runs); ; end -= 2 {
		if end == 2 || int(runs[end-4]) <= column {
			return runs[end-1], pos + width
		}
	}
}

// Width returns the length of the character that starts with a byte.
func Width(first byte) int { return max(bits.LeadingZeros8(^first), 1) }

// Scan returns the end of the match of an automaton from an offset.
func (p *Parser) Scan(state uint16, start int) (end int) {
	text, rows := p.Text, p.rows
	end = NoMatch
	for pos := start; ; {
		move, next := uint16(beyond), pos+1
		if uint(pos) < uint(len(text)) {
			row := &rows[state]
			if move = row[text[pos]]; move&^Ended == state {
				for uint(next) < uint(len(text)) && row[text[next]] == move {
					next++
				}
				pos = next - 1
			}
		}
		if move == Stop|Ended {
			return pos
		} else if move >= Stop {
			if move, next = p.rareMove(state, move, pos); move >= Stop {
				return p.stopScan(move, start, end, pos)
			}
		}
		if move&Ended != 0 {
			end = pos
		}
		state, pos = move&^Ended, next
	}
}

// rareMove works out one that is not in the rows, or that needs more lookahead.
func (p *Parser) rareMove(state, move uint16, pos int) (known uint16, next int) {
	if next = pos + 1; move == beyond {
		move, next = p.slowMove(state, pos)
	}
	if move&^Ended <= Stop+1 {
		return move, next
	}
	look := p.automata.Looks[move&^Ended-Stop-2]
	switch p.Scan(look[0], next) {
	case CannotTell:
		return Stop + 1, next
	case NoMatch:
		return look[1], next
	}
	return look[1] | Ended, next
}

func (p *Parser) stopScan(move uint16, start, end, pos int) int {
	if move == Stop|Ended {
		return pos
	}
	if wasted := pos - max(start, end); wasted > far {
		p.charge(wasted)
	}
	if move&^Ended == Stop+1 {
		return CannotTell
	}
	return end
}

// Sees is Scan for a lookahead, which reads nothing.
func (p *Parser) Sees(state uint16, start int) int {
	end := p.Scan(state, start)
	if end-start > far {
		p.charge(end - start)
	}
	return end
}

// Choose returns the one alternative that an automaton leaves, or NoMatch. With CannotTell, [Parser.Branch] must follow.
func (p *Parser) Choose(state uint16, start int) int {
	text, rows, pos := p.Text, p.rows, start
	for state < Stop {
		if uint(pos) >= uint(len(text)) || text[pos] >= utf8.RuneSelf {
			state, pos = p.slowMove(state, pos)
		} else {
			state, pos = rows[state][text[pos]], pos+1
		}
	}
	if state < Stop+Lists && pos-start <= far {
		return int(state) - Stop - 1
	}
	return p.rareOutcome(state, start, pos)
}

func (p *Parser) rareOutcome(move uint16, start, end int) int {
	if end-start > far {
		p.charge((end - start) / 4)
	}
	if move&Ended != 0 {
		p.serial++
		p.short, p.shortAt = p.serial, start
	}
	result := int(move &^ (Stop | Ended))
	if result < Lists {
		return result - 1
	}
	p.left = p.automata.Several[result-Lists]
	return CannotTell
}
