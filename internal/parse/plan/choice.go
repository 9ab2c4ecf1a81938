package plan

import (
	"math"
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
)

// choice is a point to come back to. Its instruction says which of the last fields apply.
type choice struct {
	registers
	// top is the end of the slots that it needs, and trail the length to go back to.
	top, trail int
	kind       choiceKind
	// dead means that it has nothing left to try.
	dead bool
	// index is the next of the alternatives that are left, or a place in the memo.
	index   int32
	left    *lookState // opChoose
	held    *held      // opLongest: the longest match so far. opSettle and opReturn: the next answer
	answers answers    // opSolve
	// parked is an answer that waits until this choice, and those above it, have been tried.
	parked *held
}

type choiceKind uint8

const (
	// shorter can only end a longest match where it stands, so it is dropped untried once that has gone further.
	shorter choiceKind = iota
	// later waits until the rest of the text fails, and awaited is remembered for a call that has such choices.
	later
	awaited
	// The others are firm.
	plain
	// rival is likely to make the same calls again as the alternative that was taken.
	rival
	// remembered stands at the start of a call whose answers go into the memo.
	remembered
)

// choices is the stack of them, with what the machine's loop has to know of it at a glance.
type choices struct {
	open []choice
	firm []int32 // the places of the firm ones
	// Slots below protected are needed by a choice, so changes to them go on the trail.
	protected int
	trail     []change
	// firmHeight is the height of the stack at the last firm choice, and firmTop is its top.
	firmHeight, firmTop int
	// reread is the furthest offset from which the machine has gone back. A call before watchful goes by way of the memo.
	reread, watchful int
	// narrowed holds, for a sequel, 1 more than the furthest offset at which it has ruled an alternative out.
	narrowed map[*instr]int
}

type change struct {
	slot int
	old  Term
}

// push returns a new choice for the present instruction.
func (m *Machine) push(kind choiceKind) *choice {
	m.protected = max(m.protected, m.fp+int(m.code[m.pc].size))
	return m.pushBelow(kind, m.protected)
}

func (m *Machine) pushBelow(kind choiceKind, top int) *choice {
	height := len(m.open)
	if height == cap(m.open) {
		m.open = slices.Grow(m.open, max(height, 8))
	}
	if changes := len(m.trail); changes > cap(m.trail)/4*3 { // append would grow a long list by quarters
		m.trail = slices.Grow(m.trail, changes)
	}
	m.open, m.protected = m.open[:height+1], top
	c := &m.open[height]
	*c = choice{registers: m.registers, top: top, trail: len(m.trail), kind: kind}
	if kind > awaited {
		m.firm = append(m.firm, int32(height))
		m.noteFirm()
	}
	return c
}

func (m *Machine) noteFirm() {
	m.firmHeight, m.firmTop, m.watchful = 0, 0, m.reread
	if n := len(m.firm); n > 0 {
		c := &m.open[m.firm[n-1]]
		if m.firmHeight, m.firmTop = int(m.firm[n-1])+1, c.top; c.kind == rival {
			m.watchful = math.MaxInt
		}
	}
}

// cut drops the choices from a height on. One with a parked answer stays for that alone.
func (m *Machine) cut(height int) {
	if height < len(m.open) && m.open[height].parked != nil {
		m.open[height].dead = true
		height++
	}
	if height == 0 {
		m.protected, m.trail, m.overwritten = 0, m.trail[:0], m.overwritten[:0]
	} else if top := m.open[height-1].top; top < m.protected {
		m.protected = top
		m.trim(m.open[height].trail)
	}
	m.open = m.open[:height]
	if m.firmHeight > height {
		n := len(m.firm) - 1
		for n > 0 && int(m.firm[n-1]) >= height {
			n--
		}
		m.firm = m.firm[:n]
		m.noteFirm()
	}
}

// trim drops the changes, from an index on, to slots that no choice needs any more.
func (m *Machine) trim(from int) {
	kept := m.trail[:from]
	for _, c := range m.trail[from:] {
		if c.slot < m.protected {
			kept = append(kept, c)
		}
	}
	m.trail = kept
}

// goBack notes that the text up to the present offset may be read again.
func (m *Machine) goBack() {
	m.reread = max(m.reread, m.pos+number(m.eager || m.Lexes)) // eager code does not settle, so it fails at one place in many ways
	m.watchful = max(m.watchful, m.reread)
}

// The machine may take so many steps a byte, and a few more, before the chart engine is the better bet.
const (
	patience  = 64
	allowance = 1 << 12
)

func (m *Machine) backtrack() (status Status, ended bool) {
	for m.goBack(); len(m.open) > 0; {
		m.retries++
		if m.fuel--; m.fuel <= 0 {
			m.refuel()
			if m.base == 0 && !m.eager && (m.spent-allowance)/patience > len(m.text) {
				return GaveUp, true
			}
		}
		height := len(m.open) - 1
		c := &m.open[height]
		for _, change := range slices.Backward(m.trail[c.trail:]) {
			m.slots[change.slot] = change.old
		}
		m.trail, m.registers = m.trail[:c.trail], c.registers
		if c.parked != nil && (c.dead || c.kind == remembered) {
			m.unpark(height)
			return 0, false
		}
		if status, ended := m.retry(height); status != Rejected || !ended {
			return status, ended
		}
	}
	return Rejected, true
}

// retry takes the last choice off the stack, and goes on with what it had left.
func (m *Machine) retry(height int) (status Status, ended bool) {
	c, in := &m.open[height], &m.code[m.pc]
	dead, kind, index, left, held, answers := c.dead, c.kind, c.index, c.left, c.held, c.answers
	if held != nil && in.op == opLongest {
		m.undo(held.overwritten, nil)
	}
	switch m.cut(height); {
	case dead:
		return Rejected, true
	case in.choice != nil:
		m.noteRetry(in.choice)
		m.take(in, left, index)
	case in.op == opNot:
		m.pc = in.target
	case in.op == opSolve:
		return m.resume(answers)
	case kind == awaited:
		m.memo.calls[index].done = true
		return Rejected, true
	case kind == remembered:
		m.memo.complete(index, m.overwrites)
		return Rejected, true
	case in.op == opCall:
		m.replay(in, index)
	case held == nil:
		return Rejected, true
	case in.op == opLongest:
		m.restore(held, in.outs)
		m.pc = in.target
	default:
		m.resumeSecond(in, held)
	}
	return 0, false
}

// fuelPerPoll is how many choices are made between looks at the meter.
const fuelPerPoll = 1 << 10

func (m *Machine) refuel() {
	m.tank = min(2*m.tank+1, fuelPerPoll) // so that a short text is not charged as a long one
	m.meter.Step(m.tank - m.fuel)
	m.spent, m.fuel = m.spent+m.tank-m.fuel, m.tank
}

// choose is the slow way to make a choice. It may only learn, or read more, and leave the instruction to run again.
func (m *Machine) choose(in *instr) bool {
	d, limit := in.choice, min(len(m.text), m.careful)
	if m.fuel <= 0 {
		m.refuel()
	}
	if m.pos < limit && d.first[m.text[m.pos]].Load() == notYetKnown {
		m.lookahead.learnFirst(d, m.text[m.pos:])
		return true
	}
	s := m.look(d, m.pos, limit)
	if s == nil && limit < m.careful {
		return m.refill()
	} else if s == nil {
		s = m.lookahead.begin(d)
	}
	return m.takeFirst(in, s)
}

// takeFirst reports false if no alternative is left, or if an eager call has tried them all before.
func (m *Machine) takeFirst(in *instr, s *lookState) bool {
	if m.fuel--; len(s.left) == 0 || len(s.left) > 1 && !m.isNew(in.choice.once) {
		return false
	}
	m.take(in, s, 0)
	return true
}

// take goes to one of the alternatives that are left, and keeps those after it for later.
func (m *Machine) take(in *instr, s *lookState, index int32) {
	if s.mayEnd && index == 0 {
		s = m.narrow(in.choice, s)
	}
	if next := index + 1; int(next) < len(s.left) {
		kind := rival
		if in.choice.serial != 0 {
			kind = later
		} else if int(next) >= s.firm {
			kind = shorter
		} else if in.a != 0 {
			kind = plain
		}
		c := m.push(kind)
		if c.left, c.index = s, next; in.a != 0 {
			m.put(in.a, term.Count(len(m.open)))
		}
	}
	if m.pc = s.left[index]; in.c != 0 {
		m.put(in.c, term.Count(len(m.open)))
	}
}
