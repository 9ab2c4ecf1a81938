package plan

import (
	"slices"
	"sort"

	"github.com/trivium-go/trivium/internal/base/term"
)

// A choice is tried out by the end of the call, or of the round, that it was made in. With
//
//	stat[(set $a $b)] <=> vars[$a] "=" e[$b];     stat[(call $a)] <=> e[$a];
//
// the text "x = y" reaches the end of stat with the second clause untried. The machine parks its answer and goes back.
// That clause fails at "=", so the answer is taken up again, and nothing is left open for the rest of the text.
// Were there a second answer, that would be kept as a choice, and the first would go on. So the order of answers
// is that of plain backtracking.

// held is an answer that has been put aside.
type held struct {
	registers
	values []Term
	// overwritten is the length of the machine's log at the time. redo holds what was undone to make room for another answer.
	overwritten int
	redo        []overwrite
}

// overwrite is the end of a list that another way to read the text has changed. Lists grow in place,
// so an answer that is put aside is whole again only when the changes since then have been undone.
type overwrite struct{ pair, cdr Term }

// unfinished ends a list that nothing has seen yet.
var unfinished = term.Count(0)

func (m *Machine) link(pair, cdr Term) {
	if pair.Cdr().Kind() != term.Counter {
		m.overwrite(pair, cdr)
	}
	term.SetCdr(pair, cdr)
}

func (m *Machine) overwrite(pair, cdr Term) {
	if m.overwrites++; len(m.open) > 0 {
		m.overwritten = append(m.overwritten, overwrite{pair, pair.Cdr()})
	}
	m.setCdr(pair, cdr)
}

// undo cuts the log back to a length. If redo is not nil, it adds what would make the changes again.
func (m *Machine) undo(length int, redo *[]overwrite) {
	for _, o := range slices.Backward(m.overwritten[length:]) {
		if m.overwrites++; redo != nil {
			*redo = append(*redo, overwrite{o.pair, o.pair.Cdr()})
		}
		m.setCdr(o.pair, o.cdr)
	}
	m.overwritten = m.overwritten[:length]
}

func (m *Machine) redo(changes []overwrite) {
	for _, o := range slices.Backward(changes) {
		m.link(o.pair, o.cdr)
	}
}

// hold puts the present answer aside.
func (m *Machine) hold(outs []link) *held {
	h := m.spareHeld()
	h.registers, h.overwritten, h.values, h.redo = m.registers, len(m.overwritten), h.values[:0], nil
	for _, l := range outs {
		h.values = append(h.values, m.get(l.slot))
	}
	m.pin()
	return h
}

func (m *Machine) spareHeld() (h *held) {
	if n := len(m.spare); n > 0 {
		h, m.spare = m.spare[n-1], m.spare[:n-1]
		return h
	}
	return new(held)
}

func (m *Machine) release(h *held) {
	if h != nil {
		m.spare = append(m.spare, h)
	}
}

// restore takes an answer up again.
func (m *Machine) restore(h *held, outs []link) {
	m.registers = h.registers
	for i, l := range outs {
		m.put(l.slot, h.values[i])
	}
	m.release(h)
}

// repeats reports whether the present answer has the values of one that is held.
func (m *Machine) repeats(h *held, outs []link) bool {
	values := make([]Term, 0, 4)
	for _, l := range outs {
		values = append(values, m.get(l.slot))
	}
	if len(m.overwritten) > h.overwritten {
		for i := range values {
			values[i] = values[i].Copy()
			m.fuel -= term.Size(values[i], len(m.text))
		}
		var changes []overwrite
		m.undo(h.overwritten, &changes)
		defer m.redo(changes)
	}
	return slices.EqualFunc(values, h.values, func(a, b Term) bool { return term.EqualOn(m.meter, a, b) })
}

// heightOfCall returns the height of the choices when the present call began.
func (m *Machine) heightOfCall() int {
	if last := len(m.open) - 1; last < 1 || m.open[last-1].top <= m.fp {
		if last < 0 || m.open[last].top <= m.fp {
			return last + 1
		}
		return last
	}
	return sort.Search(len(m.open), func(i int) bool { return m.open[i].top > m.fp })
}

// settle is the end of a call or a round in which firm choices were made. It reports false to go back to those.
func (m *Machine) settle(in *instr) bool {
	height := m.heightOfCall()
	if in.op == opSettle {
		height = m.get(in.a).Index()
	}
	live := len(m.open)
	for live > height && m.open[live-1].dead && m.open[live-1].parked == nil {
		live--
	}
	if live < len(m.open) {
		m.cut(live)
	}
	if height >= len(m.open) {
		m.goOn(in)
		return true
	}
	c := &m.open[height]
	own := in.op == opReturn && m.isRemembered(height)
	switch first := c.parked; {
	case own && m.memo.has(c.index, m, in.outs, m.ties > c.ties):
		return false
	case first != nil && first.pc == m.pc && first.fp == m.fp:
		return m.second(in, height)
	case first != nil, m.firmHeight < len(m.open), own && height == len(m.open)-1:
		m.goOn(in) // an outer answer waits for these choices already, or trying them would only find a shorter match
		return true
	}
	m.bearFruit()
	if c.parked = m.hold(in.outs); c.kind <= awaited {
		at, _ := slices.BinarySearch(m.firm, int32(height))
		if m.firm = slices.Insert(m.firm, at, int32(height)); c.kind == shorter {
			c.kind = plain
		}
	}
	return false
}

// second meets another answer while one is parked.
func (m *Machine) second(in *instr, height int) bool {
	first := m.open[height].parked
	if m.pos == first.pos && m.absorbs(&m.open[height].parked, in) || m.isDeadEnd(in) {
		return false
	}
	next := m.hold(nil)
	m.undo(first.overwritten, &next.redo)
	m.open[height].parked = nil
	m.push(rival).held = next
	m.restore(first, in.outs)
	m.goOn(in)
	return true
}

// isDeadEnd reports whether nothing that can follow an instruction starts with the next character.
// Such an answer is not worth a choice that would stay open for the rest of the text.
func (m *Machine) isDeadEnd(in *instr) bool {
	d := in.onward.Load()
	if d == nil {
		d = &decision{alternatives: []int32{m.pc}}
		in.onward.Store(d)
	}
	s := m.look(d, m.pos, min(len(m.text), m.careful))
	return s != nil && len(s.left) == 0
}

func (m *Machine) resumeSecond(in *instr, next *held) {
	m.redo(next.redo)
	m.restore(next, nil)
	m.goOn(in)
}

// unpark goes on with the answer that waited for the last choice, which has nothing left to try.
func (m *Machine) unpark(height int) {
	c := &m.open[height]
	h := c.parked
	c.parked = nil
	if m.undo(h.overwritten, nil); c.kind != remembered {
		m.cut(height)
	} else if h.fp != c.top-1 { // the answer is not that of the remembered call
		m.memo.complete(c.index, m.overwrites)
		m.cut(height)
	}
	in := &m.code[h.pc]
	m.restore(h, in.outs)
	m.goOn(in)
}

// goOn finishes an opSettle or an opReturn.
func (m *Machine) goOn(in *instr) {
	if in.op == opSettle {
		m.pc++
		return
	}
	if height := m.heightOfCall(); m.isRemembered(height) {
		m.record(height, in.outs)
	}
	callee := m.fp
	m.fp, m.pc = m.slots[callee].Returns()
	call := m.code[m.pc].detail
	for _, l := range call.outs {
		m.put(l.slot, m.slots[callee+int(l.place)])
	}
	m.depth, m.pc = m.depth-call.nests, m.pc+1
}
