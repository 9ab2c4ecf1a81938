package plan

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// choice is a point to come back to. Its instruction says which of the last fields apply.
type choice struct {
	registers
	top, trail, events int
	dead               bool

	left    []int32 // opChoose
	best    *best   // opLongest
	answers answers // opSolve
}

// best is the longest match so far.
type best struct {
	end    int
	values []Term
	events []ir.Event
}

func (m *Machine) push(c choice) {
	m.protected = max(m.protected, m.fp+int(m.code[m.pc].size))
	c.registers, c.top, c.trail, c.events = m.registers, m.protected, len(m.trail), len(m.Events)
	m.choices = append(m.choices, c)
}

func (m *Machine) cut(height int) {
	m.choices = m.choices[:height]
	if height > 0 {
		m.protected = m.choices[height-1].top
	} else {
		m.protected, m.trail = 0, m.trail[:0]
	}
}

// Backtracking may read the text this many times over, and a little more, before the chart engine is the better bet.
const (
	rereadings = 24
	allowance  = 1 << 14
)

func (m *Machine) backtrack() (status Status, ended bool) {
	for len(m.choices) > 0 {
		c := m.choices[len(m.choices)-1]
		for _, change := range slices.Backward(m.trail[c.trail:]) {
			m.slots[change.slot] = change.old
		}
		m.trail, m.Events = m.trail[:c.trail], m.Events[:c.events]
		m.cut(len(m.choices) - 1)
		m.meter.Step(1)
		if m.wasted += 1 + max(m.pos-c.pos, 0); m.base == 0 && (m.wasted-allowance)/rereadings > len(m.text) {
			return GaveUp, true
		}
		m.registers = c.registers
		switch in := &m.code[m.pc]; {
		case c.dead:
		case in.op == opChoose:
			m.take(in, c.left)
			return 0, false
		case in.op == opNot:
			m.pc = in.target
			return 0, false
		case in.op == opSolve:
			if status, ended := m.resume(c.answers); status != Rejected || !ended {
				return status, ended
			}
		case c.best != nil:
			for i, l := range in.outs {
				m.put(l.slot, c.best.values[i])
			}
			m.pc, m.pos, m.Events = in.target, c.best.end, append(m.Events, c.best.events...)
			return 0, false
		}
	}
	return Rejected, true
}

// fuelPerPoll is how many choices are made between looks at the meter.
const fuelPerPoll = 1 << 10

func (m *Machine) choose(in *instr) bool {
	if m.fuel <= 0 {
		m.refuel = min(2*m.refuel+1, fuelPerPoll) // so that a short text is not charged as a long one
		m.fuel = m.refuel
		m.meter.Step(m.fuel)
	}
	d, move := in.choice, ^int32(0)
	for pos := m.pos; move < 0 && d.outcomes[^move].state != nil; pos++ {
		switch state := d.outcomes[^move].state; {
		case pos >= m.careful:
			m.take(in, d.alternatives)
			return len(d.alternatives) > 0
		case pos < len(m.text):
			move = state.moves[m.text[pos]]
		case m.refill():
			return true
		default:
			move = state.atEnd
		}
	}
	if move < 0 {
		left := m.viable(&d.outcomes[^move])
		m.take(in, left)
		return len(left) > 0
	} else if move > 0 {
		m.take(in, nil)
		m.pc = move
	}
	return move != 0
}

// take goes to the first of the alternatives, and keeps the others for later.
func (m *Machine) take(in *instr, alternatives []int32) {
	kept := 0
	if len(alternatives) > 1 {
		m.push(choice{left: alternatives[1:]})
		kept = len(m.choices)
	}
	if in.a != 0 {
		m.put(in.a, term.Count(kept))
	}
	if len(alternatives) > 0 {
		m.pc = alternatives[0]
	}
}

// guard runs the instructions that bracket order, lookahead and longest match.
func (m *Machine) guard(in *instr) bool {
	switch in.op {
	case opBlock:
		if kept := m.get(in.a).Index(); kept > 0 && kept == len(m.choices) {
			m.cut(kept - 1)
		} else if kept > 0 {
			m.choices[kept-1].dead = true
		}
	case opNot, opLongest:
		m.put(in.a, term.Count(len(m.choices)))
		if m.push(choice{}); in.op == opNot {
			m.quietDepth++
		}
	case opRefute:
		height := m.get(in.a).Index()
		m.wasted += m.pos - m.choices[height].pos
		m.registers = m.choices[height].registers
		m.cut(height)
		return m.refuse(in)
	case opPeek:
		// The choice is never taken. It keeps a stream from dropping the text, and events from being sent.
		m.put(in.a, term.Count(len(m.choices)))
		m.push(choice{dead: true})
	case opRewind:
		height := m.get(in.a).Index()
		peek := m.choices[height]
		m.meter.Step((m.pos - peek.pos) >> 4)
		m.wasted += m.pos - peek.pos
		if m.pos, m.Events = peek.pos, m.Events[:peek.events]; len(in.item.Args) == 0 || height == len(m.choices)-1 {
			m.cut(height)
		}
		for i := height; i < len(m.choices); i++ {
			m.choices[i].events = peek.events
		}
	case opEnter:
		m.enter(in)
	case opLeave:
		m.leave(in.item)
	}
	return true
}

func (m *Machine) offer(in *instr) (status Status, ended bool) {
	height := m.get(in.a).Index()
	c := &m.choices[height]
	switch {
	case c.best != nil && m.pos < c.best.end:
	case c.best != nil && m.pos == c.best.end:
		for i, l := range in.outs {
			if !term.EqualOn(m.meter, m.get(l.slot), c.best.values[i]) {
				return GaveUp, true
			}
		}
	case height == len(m.choices)-1:
		m.cut(height)
		m.pc++
		return 0, false
	default:
		c.best = &best{end: m.pos, events: slices.Clone(m.Events[c.events:])}
		for _, l := range in.outs {
			c.best.values = append(c.best.values, m.get(l.slot).Copy())
		}
		for i, e := range c.best.events {
			c.best.events[i].Term = e.Term.Copy()
			m.wasted += e.End - e.Start
		}
		m.wasted += m.pos - c.pos
	}
	return Rejected, true
}
