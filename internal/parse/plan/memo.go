package plan

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
)

// memo holds the answers of calls, by rule, inputs and offset, as a packrat parser does. It takes only the calls that
// are made right under a rival choice, or in text that has been read before. So a grammar that never backtracks
// pays nothing for it, and no call is run more than twice at one offset.
type memo struct {
	calls   []memoCall
	answers []memoAnswer
	values  []Term
	// latest holds, for the low bits of an offset, 1 more than the place of the last call there. It is never cleared, so a place may be stale.
	latest []int32
	// furthest is the offset of the call that began last in the text.
	furthest int
}

type memoCall struct {
	proc   *proc
	sequel *instr
	offset int
	// earlier chains the calls of one bucket as latest does. inputs is a place in values, and first and last are in answers, or -1.
	earlier, inputs, first, last int32
	count                        uint8
	// quiet calls report no failures, so they cannot stand for others. done means that the answers are all there, and whole.
	quiet, done bool
	// reported is the machine's register when an eager call began.
	reported int32
	// overwrites and overwritten are the machine's when the call began.
	overwrites, overwritten int
}

type memoAnswer struct {
	end          int
	values, next int32
	events       logSpan
	ties         int32
}

// maxAnswers is the most that are kept of one call. One with more is run again.
const maxAnswers = 64

func (k *memo) reset() {
	k.calls, k.answers, k.values, k.furthest = k.calls[:0], k.answers[:0], k.values[:0], -1
}

func (k *memo) bucket(offset int) *int32 { return &k.latest[offset&(len(k.latest)-1)] }

// head returns 1 more than the place of the last call in the bucket of an offset, or 0.
func (k *memo) head(offset int) int32 {
	if len(k.calls) == 0 {
		return 0
	}
	if n := *k.bucket(offset); n > 0 && int(n) <= len(k.calls) && k.bucket(k.calls[n-1].offset) == k.bucket(offset) {
		return n
	}
	return 0
}

func (k *memo) add(c memoCall) int32 {
	const leastBuckets = 64
	if len(k.calls) >= len(k.latest) {
		k.latest = make([]int32, max(4*len(k.latest), leastBuckets))
		for i := range k.calls {
			bucket := k.bucket(k.calls[i].offset)
			k.calls[i].earlier, *bucket = *bucket, int32(i+1)
		}
	}
	c.earlier = k.head(c.offset)
	k.calls, k.furthest = append(k.calls, c), max(k.furthest, c.offset)
	*k.bucket(c.offset) = int32(len(k.calls))
	return int32(len(k.calls) - 1)
}

// complete notes that a call has no more answers. Those that it has are whole only if no list was changed meanwhile.
func (k *memo) complete(call int32, overwrites int) {
	c := &k.calls[call]
	c.done = c.count == 0 || c.count < maxAnswers && c.overwrites == overwrites
}

// has reports whether the machine's present answer is one that the call has given already.
func (k *memo) has(call int32, m *Machine, outs []link, tied bool) bool {
	c := &k.calls[call]
	for i := c.first; i >= 0 && (c.overwrites == m.overwrites || len(outs) == 0); i = k.answers[i].next {
		if a := &k.answers[i]; a.end == m.base+m.pos && (!tied || a.ties > 0) && m.holdsValues(outs, k.values[a.values:]) {
			return true
		}
	}
	return false
}

func (m *Machine) holdsValues(slots []link, values []Term) bool {
	for i, l := range slots {
		if !term.EqualOn(m.meter, m.get(l.slot), values[i]) {
			return false
		}
	}
	return true
}

// call is the slow way to make one.
func (m *Machine) call(in *instr) bool {
	if in.proc.eager {
		return m.callEagerly(in)
	}
	k, offset, quiet := &m.memo, m.base+m.pos, m.failure != nil && m.quietDepth > 0
	// A list that is an input may change in place, and near a failure a message needs to hear from each call.
	keeps := m.pos < m.careful && !slices.ContainsFunc(in.ins, func(l link) bool { return m.get(l.slot).Kind() == term.Pair })
	sequel := m.sequelOf(in)
	for n := k.head(offset); n > 0 && keeps && offset <= k.furthest; n = k.calls[n-1].earlier {
		if c := &k.calls[n-1]; c.proc == in.proc && c.offset == offset && c.done && c.quiet == quiet && m.serves(c, sequel) && m.holdsValues(in.ins, k.values[c.inputs:]) {
			if m.fuel--; c.first >= 0 {
				m.replay(in, c.first)
			}
			return c.first >= 0
		}
	}
	callee := max(m.fp+int(in.size), m.protected)
	if keeps && len(m.open) > 0 {
		if m.base+m.open[0].pos > k.furthest {
			k.reset()
		}
		call := k.add(memoCall{
			proc: in.proc, sequel: sequel, offset: offset, inputs: int32(len(k.values)), first: -1, last: -1, quiet: quiet,
			overwrites: m.overwrites, overwritten: len(m.overwritten),
		})
		for _, l := range in.ins {
			k.values = append(k.values, m.get(l.slot))
		}
		m.pushBelow(remembered, callee+1).index = call
	}
	m.openFrame(in, callee)
	return true
}

func (m *Machine) openFrame(in *instr, callee int) {
	m.makeRoom(in, callee)
	m.slots[callee] = term.Return(m.fp, m.pc)
	for _, l := range in.ins {
		m.slots[callee+int(l.place)] = m.get(l.slot)
	}
	m.depth, m.pc, m.fp = m.depth+in.nests, in.proc.entry, callee
}

// isRemembered reports whether the choice at a height stands at the start of the present call.
func (m *Machine) isRemembered(height int) bool {
	return height < len(m.open) && m.open[height].kind == remembered && m.open[height].top == m.fp+1
}

// record adds the present answer to those of the call that began at a height.
func (m *Machine) record(height int, outs []link) {
	k, marker := &m.memo, &m.open[height]
	c := &k.calls[marker.index]
	if c.count < maxAnswers {
		c.count++
		m.addAnswer(c, outs, marker.reported, marker.ties)
	}
	switch {
	case marker.parked != nil:
	case height < len(m.open)-1 && m.firmHeight == height+1: // only shorter matches are left, which will hardly be tried
		marker.kind, marker.dead, m.firm = shorter, true, m.firm[:len(m.firm)-1]
		m.noteFirm()
	case height < len(m.open)-1:
	case c.count == 1: // what it changed was its own, and is final
		c.done, m.overwritten = true, m.overwritten[:c.overwritten]
		m.cut(height)
	default:
		k.complete(marker.index, m.overwrites)
		m.cut(height)
	}
}

// addAnswer takes the registers reported and ties as they were when the call began.
func (m *Machine) addAnswer(c *memoCall, outs []link, reported, ties int32) {
	k := &m.memo
	place := int32(len(k.answers))
	k.answers = append(k.answers, memoAnswer{m.base + m.pos, int32(len(k.values)), -1, logSpan{reported, m.reported}, m.ties - ties})
	m.pin()
	for _, l := range outs {
		k.values = append(k.values, m.get(l.slot))
	}
	if c.first < 0 {
		c.first = place
	} else {
		k.answers[c.last].next = place
	}
	c.last = place
}

// replay finishes a call with an answer from the memo.
func (m *Machine) replay(in *instr, answer int32) {
	a := &m.memo.answers[answer]
	if a.next >= 0 && in.proc.eager {
		m.push(later).index = a.next
	} else if a.next >= 0 {
		m.push(rival).index = a.next
	}
	for i, l := range in.outs {
		m.put(l.slot, m.memo.values[int(a.values)+i])
	}
	m.pc, m.pos, m.ties = m.pc+1, a.end-m.base, m.ties+a.ties
	m.reportAgain(a.events)
}
