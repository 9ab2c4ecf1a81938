package plan

import (
	"maps"
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
)

// snapshot is a machine that has come to the end of its window, with its open choices.
// It serves any text that has the same first seen bytes, and any number of times.
type snapshot struct {
	seen int
	registers
	choices
	slots       []Term
	memo        memo
	overwritten []overwrite
	lists       *listChange
}

// listChange is an overwrite that a snapshot may need undone. They form a tree, whose root is nil.
// The first link from a pair needs none, since every state that saw the pair unfinished will link it again.
type listChange struct {
	pair, old, cdr Term
	before         *listChange
	depth          int
}

func (c *listChange) height() int {
	if c == nil {
		return 0
	}
	return c.depth
}

// setCdr changes the end of a list that may have been seen.
func (m *Machine) setCdr(pair, cdr Term) {
	if r := m.rereader; r != nil {
		r.lists = &listChange{pair, pair.Cdr(), cdr, r.lists, r.lists.height() + 1}
	}
	term.SetCdr(pair, cdr)
}

// moveLists makes the lists as they were after one change, given the last one that was made.
func moveLists(from, to *listChange) {
	var again []*listChange
	for from != to {
		if from.height() >= to.height() {
			term.SetCdr(from.pair, from.old)
			from = from.before
		} else {
			again, to = append(again, to), to.before
		}
	}
	for _, c := range slices.Backward(again) {
		term.SetCdr(c.pair, c.cdr)
	}
}

// snapshot returns nil while a general engine has answers left, since its search cannot be copied.
func (m *Machine) snapshot() *snapshot {
	if slices.ContainsFunc(m.open, func(c choice) bool { return c.answers != nil }) {
		return nil
	}
	top := max(m.protected, m.fp+int(m.code[m.pc].size))
	s := &snapshot{seen: len(m.text), registers: m.registers, slots: slices.Clone(m.slots[:top]), overwritten: slices.Clone(m.overwritten), lists: m.rereader.lists}
	s.choices = m.copyChoices(choices{}, &m.choices)
	s.memo.reset()
	m.pin()
	for i := range s.open { // the rest of the memo only saves time
		switch c := &s.open[i]; {
		case c.dead && c.kind != remembered:
		case c.kind == remembered:
			c.index = s.memo.adopt(&m.memo, c.index, m.code[c.pc].detail)
		case m.code[c.pc].op == opCall:
			c.index, _ = s.memo.adoptAnswers(&m.memo, c.index, m.code[c.pc].detail)
		}
	}
	return s
}

func (m *Machine) resumeFrom(s *snapshot) {
	moveLists(m.rereader.lists, s.lists)
	m.registers, m.rereader.lists, m.overwritten = s.registers, s.lists, append(m.overwritten[:0], s.overwritten...)
	m.choices = m.copyChoices(m.choices, &s.choices)
	copy(m.slots, s.slots)
	for _, c := range s.memo.calls {
		m.memo.add(c)
	}
	m.memo.answers, m.memo.values = append(m.memo.answers, s.memo.answers...), append(m.memo.values, s.memo.values...)
}

// size is about the number of words to copy.
func (s *snapshot) size() int {
	return len(s.slots) + len(s.trail) + len(s.overwritten) + 8*len(s.open)
}

// copyChoices reuses the room of some that are done with.
func (m *Machine) copyChoices(room choices, from *choices) choices {
	c := *from
	c.open, c.firm, c.trail = append(room.open[:0], from.open...), append(room.firm[:0], from.firm...), append(room.trail[:0], from.trail...)
	c.narrowed = maps.Clone(from.narrowed)
	for i := range c.open {
		c.open[i].held, c.open[i].parked = m.copyHeld(c.open[i].held), m.copyHeld(c.open[i].parked)
	}
	return c
}

func (m *Machine) copyHeld(h *held) *held {
	if h == nil {
		return nil
	}
	copied := m.spareHeld()
	*copied = held{h.registers, append(copied.values[:0], h.values...), h.overwritten, slices.Clone(h.redo)}
	return copied
}

// adopt copies a call that is still running from another memo, and returns its new place.
func (k *memo) adopt(from *memo, call int32, in *detail) int32 {
	c := from.calls[call]
	inputs := from.values[c.inputs:][:len(in.ins)]
	c.inputs, k.values = int32(len(k.values)), append(k.values, inputs...)
	c.first, c.last = k.adoptAnswers(from, c.first, in)
	k.calls = append(k.calls, c)
	return int32(len(k.calls) - 1)
}

// adoptAnswers copies a chain of answers, and returns the new places of its ends.
func (k *memo) adoptAnswers(from *memo, answer int32, in *detail) (first, last int32) {
	first, last = -1, -1
	for ; answer >= 0; answer = from.answers[answer].next {
		a, place := from.answers[answer], int32(len(k.answers))
		values := from.values[a.values:][:len(in.outs)]
		a.values, a.next = int32(len(k.values)), -1
		if k.values, k.answers = append(k.values, values...), append(k.answers, a); last < 0 {
			first = place
		} else {
			k.answers[last].next = place
		}
		last = place
	}
	return first, last
}
