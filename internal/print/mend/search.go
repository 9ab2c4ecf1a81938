package mend

import (
	"slices"

	"github.com/trivium-go/trivium/internal/print/draft"
)

// suspects returns the choices that could mend a fault, the likeliest first, and more of them at each level. nil is no fault.
type suspects func(level int) []draft.Cursor

// scope is how many choices on one side of a fault are tried at a level.
func scope(level int) int {
	const atFirst, highest = 4, 20
	return atFirst << min(level, highest)
}

// searching is the state of one search.
type searching struct {
	changes []change
	// settled holds the choices that this branch may not change, as it has or an earlier one did.
	settled []draft.Cursor
	// cramped notes that a higher level would try more.
	cramped bool
	// spare is what is left of the steps for searches that find nothing.
	spare int
}

// What a change costs. Brackets cost 2, as a later clause that enters its rule again.
const (
	plainChange   = 1
	otherSpace    = 3
	furtherChange = 2
)

// search makes the cheapest changes that pass a test, or none. It deepens by levels, and each bounds
// both their cost and how far they stand from the fault, so that no choice waits behind an endless one.
func (m *mender) search(found suspects, test func() suspects, steps int) (mended bool) {
	m.Meter.Attempt(steps, func() {
		m.cramped = true
		for level := 1; m.cramped && !mended; level++ {
			m.cramped, m.settled = false, m.settled[:0]
			mended = m.branch(found, test, level, level)
		}
	})
	for !mended && len(m.changes) > 0 {
		m.undo()
	}
	m.changes = m.changes[:0]
	return mended
}

// branch tries each change that costs at most so much, and then further ones for whatever fault is left.
func (m *mender) branch(found suspects, test func() suspects, level, most int) bool {
	settled := len(m.settled)
	for _, at := range found(level) {
		if m.Meter.Step(1 + len(m.settled)/16); slices.Contains(m.settled, at) {
			continue
		}
		m.settled = append(m.settled, at)
		for part, cost := range m.alternatives(at, most) {
			if m.apply(at, part) {
				left := test()
				if rest := most - cost - furtherChange; left == nil || rest > 0 && m.branch(left, test, level, rest) {
					return true
				} else if rest <= 0 {
					m.cramped = true
				}
			}
			m.undo()
		}
	}
	m.settled = m.settled[:settled]
	return false
}

// inside suspects the choices in a call, the last first. Of a large one it takes the outermost, and it leaves out the calls that are cut.
func (m *mender) inside(call draft.Cursor, cut map[*draft.Node]*draft.Node) suspects {
	return func(level int) (choices []draft.Cursor) {
		const weight = 4 // a fault with no place of its own may be on any side
		opened := []*draft.Node{call.Part().Node}
		isOpen := map[*draft.Node]bool{}
		for i := 0; i < len(opened) && i < weight*scope(level); i++ {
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
