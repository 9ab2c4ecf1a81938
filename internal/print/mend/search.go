package mend

import (
	"math"
	"slices"

	"github.com/trivium-go/trivium/internal/print/draft"
)

// suspects returns the choices that could mend a fault, the likeliest first. nil is no fault.
type suspects func(scope) []draft.Cursor

// scope is how far a search looks from a fault: so many choices on each side, and so many of the calls around it.
// For a fault of a whole call, it opens so many inner ones.
type scope struct{ choices, calls, inner int }

// searching is the state of the searches.
type searching struct {
	changes []change
	// settled holds the choices that this branch may not change, as it has or an earlier one did.
	settled []draft.Cursor
	// cramped notes that a higher level would try more.
	cramped bool
	// spare is what is left of the steps for searches that find nothing.
	spare int
	// mends counts the changes that have been kept.
	mends int
}

// What a change costs. Brackets cost 2, as a later clause that enters its rule again.
const (
	plainChange   = 1
	otherSpace    = 3
	furtherChange = 1
	leastPair     = 2*plainChange + furtherChange
)

// depth is the last level of a search.
type depth int

const (
	glance  depth = otherSpace // and only single changes
	endless depth = math.MaxInt

	glanceSteps = 1 << 15
)

// search makes the cheapest changes that pass a test, or none. It deepens by levels, and each bounds
// both their cost and how far they stand from the fault, so that no choice waits behind an endless one.
// One change may stand far off. Several multiply, so for them the scope grows slowly.
func (m *mender) search(found suspects, test func() suspects, deepest depth, steps int) (mended bool) {
	m.Meter.Attempt(steps, func() {
		m.cramped = true
		tried := map[draft.Cursor]int{}
		for level := 1; m.cramped && !mended && level <= int(deepest); level++ {
			m.cramped, m.settled = level < leastPair, m.settled[:0]
			const widest = 20
			width := 1 << min(level, widest)
			mended = m.tryEach(found(scope{2 * width, 2 * level, 8 * width}), test, level, tried) ||
				level >= leastPair && deepest > glance && m.branch(found, test, scope{level - 1, level - 1, level - 2}, level)
		}
	})
	for !mended && len(m.changes) > 0 {
		m.undo()
	}
	m.changes, m.mends = m.changes[:0], m.mends+len(m.changes)
	return mended
}

// tryEach tries each single change that costs at most so much. tried holds the cost up to which a choice has been tried before.
func (m *mender) tryEach(choices []draft.Cursor, test func() suspects, most int, tried map[draft.Cursor]int) bool {
	for _, at := range choices {
		for part, cost := range m.alternatives(at, most) {
			if cost <= tried[at] {
				continue
			} else if m.apply(at, part) && test() == nil {
				return true
			}
			m.undo()
		}
		tried[at] = most
	}
	return false
}

// branch tries each change that costs at most so much, and then further ones for whatever fault is left.
func (m *mender) branch(found suspects, test func() suspects, within scope, most int) bool {
	settled := len(m.settled)
	for _, at := range found(within) {
		if m.Meter.Step(1 + len(m.settled)/16); slices.Contains(m.settled, at) {
			continue
		}
		m.settled = append(m.settled, at)
		for part, cost := range m.alternatives(at, most) {
			if m.apply(at, part) {
				left := test()
				rest := most - cost - furtherChange
				if left == nil || rest > 0 && m.branch(left, test, within, rest) {
					return true
				}
				m.cramped = m.cramped || rest <= 0
			}
			m.undo()
		}
	}
	m.settled = m.settled[:settled]
	return false
}

// inside suspects the choices in a call, the last first. Of a large one it takes the outermost, and it leaves out the calls that are cut.
func (m *mender) inside(call draft.Cursor, cut map[*draft.Node]*draft.Node) suspects {
	return func(within scope) (choices []draft.Cursor) {
		opened := []*draft.Node{call.Part().Node}
		isOpen := map[*draft.Node]bool{}
		for i := 0; i < len(opened) && i < within.inner; i++ {
			isOpen[opened[i]] = true
			for j := range opened[i].Parts {
				if child := opened[i].Parts[j].Child(); child != nil && cut[child] == nil {
					opened = append(opened, child)
				}
			}
		}
		m.cramped = m.cramped || len(isOpen) < len(opened)
		m.Meter.Step(len(opened))
		for c, end := call, (draft.Cursor{Node: call.Node, At: call.At + 1}); c != end; {
			p := c.Part()
			if p != nil && isChoice(p) && cut[p.Child()] == nil {
				choices = append(choices, c)
			}
			if p != nil && !isOpen[p.Child()] {
				c.At++
			} else {
				c = c.Next()
			}
		}
		slices.Reverse(choices)
		return choices
	}
}
