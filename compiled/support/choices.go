package support

import "slices"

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
}

// way is a place to go on from.
type way struct {
	site, pos int
	registers
	values []any
	join   Join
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

func (p *Parser) push(w way, left []uint16) {
	p.choices = append(p.choices[:p.Open], choice{way: w, left: left})
	p.Open++
}

// Branch opens a choice among the alternatives that Choose has left. Going back must follow.
func (p *Parser) Branch(site, pos int, values ...any) {
	p.push(way{site: site, pos: pos, registers: p.registers, values: values}, p.left)
	p.paused = true
}

// Otherwise opens a choice to go back to if what follows fails.
func (p *Parser) Otherwise(site, pos int, values ...any) {
	p.push(way{site: site, pos: pos, registers: p.registers, values: values}, nil)
}

// Fork opens a choice for each answer of a call, with its results after the given values. Going back must follow.
func (p *Parser) Fork(site int, values ...any) {
	for _, w := range slices.Backward(p.answers) {
		w.site, w.values = site, slices.Concat(values, w.values)
		p.push(w, nil)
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

// Guard is the start of a lookahead or of a longest match.
type Guard struct {
	Open, pos int
	registers
}

// Guard returns one that starts at an offset.
func (p *Parser) Guard(pos int) Guard { return Guard{p.Open, pos, p.registers} }

// Rewind ends a lookahead that has matched, and returns its start. One that gives values must have no other match left to try.
func (p *Parser) Rewind(g Guard, pos int, givesValues bool) int {
	if p.charge(pos - g.pos); givesValues && p.Open > g.Open {
		p.GiveUp()
	}
	p.Open, p.registers = g.Open, g.registers
	return g.pos
}

// Offer ends one match of something that takes its longest, and reports whether that must be parked.
func (p *Parser) Offer(g Guard, pos int) bool {
	if p.short != g.short && p.shortAt >= pos { // what was passed over may be as long
		p.GiveUp()
	}
	p.short, p.shortAt = g.short, g.shortAt
	return p.Open > g.Open
}

// Park puts a way aside until the choices from a height on have been tried. Going back must follow.
// An inner join has a lower site than one around it.
func (p *Parser) Park(join Join, height, site, pos int, values ...any) {
	c := &p.choices[height]
	p.paused = true
	for i := range c.parked {
		if p.charge(1); c.parked[i].site != site || c.parked[i].pos != pos {
			continue
		}
		if w := &c.parked[i]; slices.EqualFunc(w.values, values, p.sameValue) {
			if w.short != p.short {
				p.serial++
				w.short, w.shortAt = p.serial, max(w.shortAt, p.shortAt)
			}
			return
		}
	}
	c.parked = append(c.parked, way{site, pos, p.registers, values, join})
}

// Back returns the next way to go on with, in a function that began with so many choices open.
// If there is none the site is -1, and the offset is the one to return.
func (p *Parser) Back(base, pos int) (site, offset int, values []any) {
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
		return c.site, c.pos, c.values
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
		p.push(w, nil)
	}
}
