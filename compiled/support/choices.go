package support

import (
	"slices"

	"github.com/trivium-go/trivium/pcg"
)

// A choice holds the variables that its function will need, and the number of the site that it goes back to.
// As in the library's machine, each is tried out by the end of the round, the longest match or the call that it was made in.
// A way that gets there first is parked on the oldest choice inside, and goes on once that has nothing left.
// Ways that come to one place with equal values become one. A call with several answers gives its caller a choice for each.

// search is the open choices.
type search struct {
	choices []choice
	// left holds the alternatives for Branch, and answers those for Fork.
	left    []uint16
	answers []way
	// paused means that the way which is being left has not failed.
	paused bool
	serial int
	// values and numbers are where those of the ways are kept, and saving holds the numbers for the next.
	values          []any
	numbers, saving []int
	// spare holds lists of ways that are done with.
	spare [][]way
}

// way is a place to go on from.
type way struct {
	site, pos int
	registers
	Saved
	join Join
}

// Saved is the variables of a way, each kind in the order in which they were given.
type Saved struct {
	Values  []any
	Numbers []int
}

type choice struct {
	way
	// left holds the alternatives that are untried. A choice with none, once it is spent, is kept only for what is parked on it.
	left   []uint16
	spent  bool
	parked []way
}

// Join is where a way is parked.
type Join uint8

// The joins.
const (
	EndOfRound Join = iota
	EndOfLongest
	EndOfCall
)

// Save adds offsets and counts to those of the way that is kept next. As values, each would cost an allocation.
func (p *Parser) Save(numbers ...int) { p.saving = append(p.saving, numbers...) }

// keep makes w the present way, with copies of some values and of what was saved.
func (p *Parser) keep(w *way, site, pos int, values []any) {
	if p.Open == 0 && !p.Several { // no way refers to them
		p.values, p.numbers = p.values[:0], p.numbers[:0]
	}
	firstValue, firstNumber := len(p.values), len(p.numbers)
	p.values, p.numbers, p.saving = append(p.values, values...), append(p.numbers, p.saving...), p.saving[:0]
	w.site, w.pos, w.registers, w.Values, w.Numbers = site, pos, p.registers, p.values[firstValue:], p.numbers[firstNumber:]
}

// next returns the choice that is about to be opened, whose way is yet to be set.
func (p *Parser) next(left []uint16) *choice {
	if p.Open == len(p.choices) {
		p.choices = append(p.choices, choice{})
	}
	c := &p.choices[p.Open]
	c.left, c.spent, c.parked = left, false, nil
	return c
}

func (p *Parser) push(w *way) {
	p.next(nil).way = *w
	p.Open++
}

// Branch opens a choice among the alternatives that Choose has left, and takes the first as Back would.
func (p *Parser) Branch(site, pos int, values ...any) {
	p.keep(&p.next(p.left[1:]).way, site, pos, values)
	p.Open++
	p.Alternative, p.Rival = int(p.left[0]), p.Open
}

// Otherwise opens a choice to go back to if what follows fails.
func (p *Parser) Otherwise(site, pos int, values ...any) {
	p.keep(&p.next(nil).way, site, pos, values)
	p.Open++
}

// Fork opens a choice for each answer of a call, with its results after the given values. Going back must follow.
func (p *Parser) Fork(site int, values ...any) {
	var own way
	p.keep(&own, site, 0, values)
	for _, w := range slices.Backward(p.answers) {
		w.site, w.Saved = site, Saved{slices.Concat(own.Values, w.Values), slices.Concat(own.Numbers, w.Numbers)}
		p.push(&w)
	}
	p.Several, p.paused = false, true
}

// Block shuts out the other alternatives of the choice that had some Rival.
func (p *Parser) Block(rival int) {
	c := &p.choices[rival-1]
	if c.spent = true; rival == p.Open && c.parked == nil {
		p.Open--
	}
}

// Guard is the start of a lookahead or of a longest match. Its first number is how many choices were open.
type Guard [6]int

// The others.
const (
	guardPos = 1 + iota
	guardGapStart
	guardGapEnd
	guardShort
	guardShortAt
)

// Guard returns one that starts at an offset.
func (p *Parser) Guard(pos int) Guard {
	return Guard{p.Open, guardPos: pos, guardGapStart: p.gap.Start, guardGapEnd: p.gap.End, guardShort: p.short, guardShortAt: p.shortAt}
}

// Rewind ends a lookahead that has matched, and returns its start. One that gives values must have no other match left to try.
func (p *Parser) Rewind(g *Guard, pos int, givesValues bool) int {
	if p.charge(pos - g[guardPos]); givesValues && p.Open > g[0] {
		p.GiveUp()
	}
	p.Open, p.registers = g[0], registers{pcg.Span{Start: g[guardGapStart], End: g[guardGapEnd]}, g[guardShort], g[guardShortAt]}
	return g[guardPos]
}

// Offer ends one match of something that takes its longest, and reports whether that must be parked.
func (p *Parser) Offer(g *Guard, pos int) bool {
	if p.short != g[guardShort] && p.shortAt >= pos { // what was passed over may be as long
		p.GiveUp()
	}
	p.short, p.shortAt = g[guardShort], g[guardShortAt]
	return p.Open > g[0]
}

// Park puts a way aside until the choices from a height on have been tried. Going back must follow.
// An inner join has a lower site than one around it.
func (p *Parser) Park(join Join, height, site, pos int, values ...any) {
	c, own := &p.choices[height], way{join: join}
	p.keep(&own, site, pos, values)
	p.paused = true
	for i := range c.parked {
		if p.charge(1); c.parked[i].site != site || c.parked[i].pos != pos {
			continue
		}
		if w := &c.parked[i]; slices.Equal(w.Numbers, own.Numbers) && slices.EqualFunc(w.Values, own.Values, p.sameValue) {
			if w.short != p.short {
				p.serial++
				w.short, w.shortAt = p.serial, max(w.shortAt, p.shortAt)
			}
			return
		}
	}
	if last := len(p.spare) - 1; c.parked == nil && last >= 0 {
		c.parked, p.spare = p.spare[last], p.spare[:last]
	}
	c.parked = append(c.parked, own)
}

// Back returns the next way to go on with, in a function that began with so many choices open.
// If there is none the site is -1, and the offset is the one to return.
func (p *Parser) Back(base, pos int) (site, offset int, saved *Saved) {
	pos = max(pos, ^pos)
	hasFailed := !p.paused
	for p.paused = false; p.Open > base; {
		c := &p.choices[p.Open-1]
		if c.spent {
			p.unpark(c)
			continue
		}
		const cost = 16
		if p.charge(max(pos-c.pos, 0) + cost); hasFailed && p.short != c.short && p.short != 0 { // what was passed over might not have failed
			p.GiveUp()
		}
		if p.registers, p.Rival = c.registers, p.Open; len(c.left) > 0 {
			p.Alternative, c.left = int(c.left[0]), c.left[1:]
		}
		if c.spent = len(c.left) == 0; c.spent {
			if p.Rival = 0; c.parked == nil {
				p.Open--
			}
		}
		return c.site, c.pos, &c.Saved
	}
	return -1, ^pos, nil
}

// unpark makes choices of the ways that wait at the innermost join of the last choice, which is spent.
func (p *Parser) unpark(c *choice) {
	var due, later []way
	if len(c.parked) == 1 {
		due = c.parked
	} else if c.parked != nil {
		innermost := slices.MinFunc(c.parked, func(a, b way) int { return a.site - b.site }).site
		for _, w := range c.parked {
			if w.site == innermost {
				due = append(due, w)
			} else {
				later = append(later, w)
			}
		}
	}
	if c.parked = later; later == nil {
		p.Open--
	}
	if len(due) > 1 && due[0].join == EndOfLongest {
		end := slices.MaxFunc(due, func(a, b way) int { return a.pos - b.pos }).pos
		if due = slices.DeleteFunc(due, func(w way) bool { return w.pos < end }); len(due) > 1 {
			p.GiveUp()
		}
	} else if len(due) > 1 && due[0].join == EndOfCall {
		if p.answers, p.Several = due, true; p.short != 0 && !slices.ContainsFunc(due, func(w way) bool { return w.short == p.short }) {
			p.GiveUp()
		}
		return
	}
	for _, w := range slices.Backward(due) {
		p.push(&w)
	}
	if due != nil {
		p.spare = append(p.spare, due[:0])
	}
}
