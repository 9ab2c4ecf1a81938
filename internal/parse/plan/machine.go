package plan

import (
	"math"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/lexer"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/chart"
	"github.com/trivium-go/trivium/internal/parse/explain"
	"github.com/trivium-go/trivium/internal/parse/profile"
	"github.com/trivium-go/trivium/internal/relational/moded"
)

// Status is how a run of the machine ended.
type Status uint8

// The ways to end.
const (
	Accepted Status = iota
	Rejected
	// GaveUp means that a general engine must decide.
	GaveUp
)

// Machine runs a plan on one text, which must be valid UTF-8.
type Machine struct {
	*Plan
	Ties Ties
	// Emit, if set, receives each report once no backtracking can undo it.
	Emit func(ir.Event)
	// Grain leaves out the report of each part that lies within one block of 1<<Grain bytes.
	Grain uint

	meter   *budget.Meter
	parser  *chart.Parser
	session *chart.Session
	window
	ending

	registers
	choices
	slots   []Term
	arena   term.Arena
	scratch []Term
	moded   moded.Scratch
	memo    memo
	log     eventLog
	certain []ir.Event
	visits
	tried  visitSet
	cuts   map[*lexer.Lexer]*lexer.Tokens
	serial int
	// putOff means that some list has yet to be turned round.
	putOff bool
	room   *room
	spare  []*held
	// overwritten logs the changes to lists while a choice is open, and overwrites counts them all.
	overwritten []overwrite
	overwrites  int
	// fuel is what is left of the last tank of steps that was taken from the meter, and spent the sum of those.
	fuel, tank, spent int
	resuming          bool

	// deepest is the nesting up to which a call needs no check but that for room.
	deepest  int
	furthest int
	// careful is the offset from which lookahead is not trusted, so that each failure is seen.
	careful int
	failure *explain.Failure
	// closed chains the records of items that have ended, for use again.
	closed *opened
	// accounts holds those of the opTicks that have been run, by address.
	accounts []*profile.Account
	// rereader, if set, owns the window. It asks how many choices were taken back, and where an action last failed.
	rereader           *Rereader
	retries, refusedAt int
}

type registers struct {
	pc         int32
	reported   int32 // the last entry of the log
	pos, fp    int
	depth      int
	ties       int32 // how many were met on the way
	quietDepth int32
	within     *opened
	tokens     *lexer.Tokens
}

// Start returns a machine at an offset of text.
func (p *Plan) Start(meter *budget.Meter, parser *chart.Parser, text string, offset int) *Machine {
	m := &Machine{Plan: p, meter: meter, parser: parser, window: window{text: text}, ending: ending{whole: text}, slots: make([]Term, 4*p.root.size)}
	m.deepest = meter.Nesting
	if p.eager && !p.prefix {
		m.moveIn()
	}
	m.Restart(offset)
	return m
}

// Enter comes before the first Next, and starts from one of the plan's other rules.
func (m *Machine) Enter(rule *ir.Rule) {
	root := m.others[rule]
	m.pc, m.slots = root.entry, make([]Term, 4*root.size)
}

// Restart forgets the run so far.
func (m *Machine) Restart(offset int) {
	m.registers = registers{pc: m.root.entry, pos: offset}
	m.choices, m.overwritten, m.log.pinned = choices{open: m.open[:0], firm: m.firm[:0], trail: m.trail[:0]}, m.overwritten[:0], 0
	m.spent, m.resuming, m.furthest, m.careful, m.visits = 0, false, offset, math.MaxInt, visits{}
	m.memo.reset()
	m.tried, m.cuts, m.putOff = visitSet{}, nil, false
}

// Result returns the term and the end of the answer that Next found.
func (m *Machine) Result() ir.Result {
	if len(m.open) > 0 { // backtracking would cut its lists short
		return ir.Result{End: m.pos, Term: m.slots[1].Copy()}
	}
	return ir.Result{End: m.pos, Term: m.slots[1]}
}

func (m *Machine) set(slot int, value Term) {
	if slot < m.protected {
		m.trail = append(m.trail, change{slot, m.slots[slot]})
	}
	m.slots[slot] = value
}

// setIndex is set for a height, a serial number or a mark.
func (m *Machine) setIndex(slot int, value Term) {
	if slot < m.protected {
		m.trail = append(m.trail, change{slot, m.slots[slot]})
	}
	m.slots[slot].SetIndex(value)
}

// Next finds the next answer.
func (m *Machine) Next() Status {
	for ok := !m.resuming; ; ok = false {
		m.resuming = true
		if !ok {
			if status, ended := m.backtrack(); ended {
				return status
			}
		}
		if status := m.run(); status != Rejected {
			return status
		}
		m.furthest = max(m.furthest, m.pos)
	}
}

// mark holds an offset. That of a capture has a kind of its own, so that a stream can see what text is still needed.
func mark(offset int, kind term.Kind) Term {
	if kind == term.String {
		return term.SlotAt(offset)
	}
	return term.Count(offset)
}

func (m *Machine) makeRoom(call *instr, callee int) {
	budget.Check("nesting", m.depth+call.nests, m.meter.Nesting)
	end := callee + int(call.proc.size)
	if end > len(m.slots) {
		m.slots = append(make([]Term, 0, end+end/2), m.slots...)[:end+end/2]
	}
	if m.reader != nil { // a stream looks through the slots for the text that it must keep
		clear(m.slots[callee:end])
	}
}

// Reach returns the furthest offset at which an instruction failed.
func (m *Machine) Reach() int { return m.furthest }

// End is Result's end.
func (m *Machine) End() int { return m.pos }

// Settled reports whether the answer that Next found is the only one, with no choice left to try.
func (m *Machine) Settled() bool { return len(m.open) == 0 && !m.Tied() }

// Last is Result's term for a caller that will not call Next again.
func (m *Machine) Last() Term { return m.slots[1] }
