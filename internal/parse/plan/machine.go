package plan

import (
	"math"
	"strings"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/chart"
	"github.com/trivium-go/trivium/internal/parse/explain"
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
	// Events holds the reports of the current answer that were not handed to Emit.
	Events []ir.Event
	// Emit, if set, receives each report once no backtracking can undo it.
	Emit func(ir.Event)

	meter   *budget.Meter
	parser  *chart.Parser
	session *chart.Session
	window
	ending

	registers
	slots        []Term
	protected    int // slots below this are needed by a choice, so changes to them go on the trail
	trail        []change
	choices      []choice
	arena        term.Arena
	scratch      []Term
	fuel, refuel int
	wasted       int
	resuming     bool

	furthest int
	// careful is the offset from which lookahead is not trusted, so that each failure is seen.
	careful int
	failure *explain.Failure
}

type registers struct {
	pc         int32
	pos, fp    int
	depth      int
	quietDepth int
	within     *opened
}

type change struct {
	slot int
	old  Term
}

// Start returns a machine at an offset of text.
func (p *Plan) Start(meter *budget.Meter, parser *chart.Parser, text string, offset int) *Machine {
	m := &Machine{Plan: p, meter: meter, parser: parser, window: window{text: text}, ending: ending{whole: text}, slots: make([]Term, 4*p.root.size)}
	m.Restart(offset)
	return m
}

// Restart forgets the run so far.
func (m *Machine) Restart(offset int) {
	m.registers = registers{pc: m.root.entry, pos: offset}
	m.protected, m.trail, m.choices, m.Events = 0, m.trail[:0], m.choices[:0], nil
	m.wasted, m.resuming, m.furthest, m.careful = 0, false, offset, math.MaxInt
}

// Result returns the term and the end of the answer that Next found.
func (m *Machine) Result() ir.Result {
	if len(m.choices) > 0 { // backtracking would cut its lists short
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

// run goes on until an instruction fails. The common instructions are here, with the
// registers in locals; step has the rest, and all that meets the end of the window.
func (m *Machine) run() Status {
	code, text, pc, pos, fp := m.code, m.text, m.pc, m.pos, m.fp
	for {
		in := &code[pc]
		switch in.op {
		case opChoose:
			if run := in.set; run != nil {
				start := pos
				for pos < len(text) && run[text[pos]] {
					pos++
				}
				if in.b != 0 && pos > start {
					m.set(fp+int(in.b), m.arena.Concat(m.slots[fp+int(in.b)], text[start:pos]))
				}
			}
			if pos >= len(text) || pos >= m.careful || in.a != 0 {
				break
			}
			move := in.choice.first[text[pos]]
			if move < 0 {
				move = m.lookFurther(in.choice, move, pos)
			}
			if m.fuel--; move > 0 && m.fuel > 0 {
				pc = move
				continue
			}
		case opByte:
			if pos < len(text) && text[pos] == in.text[0] {
				pos, pc = pos+1, pc+1
				continue
			}
		case opLiteral:
			if strings.HasPrefix(text[pos:], in.text) {
				pos, pc = pos+len(in.text), pc+1
				continue
			}
		case opClass:
			if pos < len(text) && text[pos] < 0x80 && in.set[text[pos]] {
				pos, pc = pos+1, pc+1
				continue
			}
		case opSpan:
			for run := in.set; pos < len(text) && run[text[pos]]; {
				pos++
			}
			if pos < len(text) {
				pc++
				continue
			}
		case opGap:
			for blanks := in.set; pos < len(text) && blanks[text[pos]]; {
				pos++
			}
			if pc++; pos < len(text) && !in.starts[text[pos]] {
				pc = in.target
			}
			continue
		case opEnter, opLeave:
			if m.failure == nil {
				pc++
				continue
			}
		case opGreedy, opSated:
			pc++
			continue
		case opJump:
			pc = in.target
			continue
		case opMark:
			m.set(fp+int(in.a), mark(m.base+pos, in.kind))
			pc++
			continue
		case opCapture:
			m.set(fp+int(in.a), term.Atom(in.kind, text[m.slots[fp+int(in.b)].Index()-m.base:pos]))
			pc++
			continue
		case opConst:
			m.set(fp+int(in.a), in.value)
			pc++
			continue
		case opMove:
			m.set(fp+int(in.a), m.slots[fp+int(in.b)])
			pc++
			continue
		case opCons:
			m.set(fp+int(in.a), m.arena.Cons(m.slots[fp+int(in.b)], m.slots[fp+int(in.c)]))
			pc++
			continue
		case opAppend:
			pair := m.arena.Cons(m.slots[fp+int(in.c)], Term{})
			if last := m.slots[fp+int(in.b)]; last.Kind() == term.Nil {
				m.set(fp+int(in.a), pair)
			} else {
				term.SetCdr(last, pair)
			}
			m.set(fp+int(in.b), pair)
			pc++
			continue
		case opFinish:
			if last := m.slots[fp+int(in.b)]; last.Kind() == term.Nil {
				m.set(fp+int(in.a), last)
			} else if last.Cdr().Kind() != term.Nil {
				term.SetCdr(last, Term{})
			}
			pc++
			continue
		case opCall:
			callee := max(fp+int(in.size), m.protected)
			if callee+int(in.proc.size) > len(m.slots) || m.depth+in.nests > m.meter.Nesting || m.reader != nil {
				m.makeRoom(in, callee)
			}
			m.slots[callee] = term.Return(fp, pc)
			for _, l := range in.ins {
				m.slots[callee+int(l.place)] = m.slots[fp+int(l.slot)]
			}
			m.depth += in.nests
			pc, fp = in.proc.entry, callee
			continue
		case opReturn:
			callee := fp
			fp, pc = m.slots[fp].Returns()
			call := code[pc].detail
			for _, l := range call.outs {
				m.set(fp+int(l.slot), m.slots[callee+int(l.place)])
			}
			m.depth -= call.nests
			pc++
			continue
		}
		m.pc, m.pos, m.fp = pc, pos, fp
		if status, ended := m.step(in); ended {
			return status
		}
		text, pc, pos = m.text, m.pc, m.pos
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
	clear(m.slots[callee:end])
}

// lookFurther runs a decision past its first byte. It returns 0 where step must take over.
func (m *Machine) lookFurther(d *decision, move int32, pos int) int32 {
	text := m.text[:min(len(m.text), m.careful)]
	start := pos
	for move < 0 {
		state := d.outcomes[^move].state
		if state == nil {
			return 0
		}
		stay := move
		for pos++; pos < len(text) && state.moves[text[pos]] == stay; {
			pos++
		}
		if pos >= len(text) {
			return 0
		}
		move = state.moves[text[pos]]
	}
	m.fuel -= (pos - start) >> 4
	return move
}

// Reach returns the furthest offset at which an instruction failed.
func (m *Machine) Reach() int { return m.furthest }

// End is Result's end.
func (m *Machine) End() int { return m.pos }

// Last is Result's term for a caller that will not call Next again.
func (m *Machine) Last() Term { return m.slots[1] }
