package plan

import "github.com/trivium-go/trivium/internal/base/term"

// This file runs order, lookahead and longest match where no automaton can. Each is a choice that its end cuts away.

// block shuts out the other alternatives of the choice that made the stack so high.
func (m *Machine) block(height int) {
	if height == len(m.open) {
		m.cut(height - 1)
	} else {
		m.open[height-1].dead = true
	}
}

// guard runs the instructions that bracket a lookahead.
func (m *Machine) guard(in *instr) bool {
	switch in.op {
	case opNot:
		m.put(in.a, term.Count(len(m.open)))
		m.push(rival)
		m.quietDepth++
	case opRefute:
		height := m.get(in.a).Index()
		m.goBack()
		m.registers = m.open[height].registers
		m.cut(height)
		return m.refuse(in)
	case opPeek:
		// The choice is never taken. It keeps a stream from dropping the text, and events from being sent.
		m.put(in.a, term.Count(len(m.open)))
		m.push(rival).dead = true
	case opRewind:
		height := m.get(in.a).Index()
		start := &m.open[height]
		m.fuel -= (m.pos - start.pos) >> 4
		m.goBack()
		m.pin() // for the choices that stay open in the lookahead
		if m.pos, m.within, m.reported = start.pos, start.within, start.reported; len(in.item.Args) == 0 || height == len(m.open)-1 {
			m.cut(height)
		}
	}
	return true
}

// offer is the end of one match of something that must take its longest.
func (m *Machine) offer(in *instr) (status Status, ended bool) {
	height := m.get(in.a).Index()
	c := &m.open[height]
	if c.held != nil && m.pos <= c.held.pos {
		if m.pos == c.held.pos && !m.absorbs(&c.held, in) {
			return GaveUp, true
		}
		return Rejected, true
	}
	keep := len(m.open)
	for passed := m.open[keep-1].pos < m.pos; passed && keep > m.firmHeight && m.open[keep-1].kind == shorter; {
		keep--
	}
	if m.release(c.held); keep == height+1 {
		m.cut(height)
		m.pc++
		return 0, false
	}
	if keep < len(m.open) {
		m.overwrites++ // the remembered calls that are still open lose answers, so they must not count as whole
		m.cut(keep)
	}
	c.held = m.hold(in.outs)
	return Rejected, true
}
