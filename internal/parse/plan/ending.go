package plan

import "slices"

// ending lets the machine try several ends for one text, and read what comes before them once.
type ending struct {
	// whole is the text with its present end. The window stops short of that end until it is needed.
	whole  string
	hidden bool
	// before, once the end has been needed, is a state that did not depend on it.
	before  *checkpoint
	changed bool
}

type checkpoint struct {
	registers
	slots []Term
}

// MayChange says, before the first Next, that the text from an offset on may be replaced.
func (m *Machine) MayChange(offset int) { m.text, m.hidden = m.text[:offset], true }

// reveal widens the window to the whole text. The checkpoint is taken at the oldest open choice,
// if there is one, since going back to a choice overwrites the lists that were grown after it.
func (m *Machine) reveal() {
	if m.rereader != nil {
		m.rereader.showAll()
		return
	}
	m.text, m.hidden, m.before = m.whole, false, &checkpoint{m.registers, slices.Clone(m.slots)}
	if len(m.open) > 0 {
		m.before.registers = m.open[0].registers
		for _, change := range slices.Backward(m.trail[m.open[0].trail:]) {
			m.before.slots[change.slot] = change.old
		}
	}
}

// Change follows a rejection, and replaces the end of the text. It reports false if the end had no part in the rejection.
func (m *Machine) Change(text string) bool {
	if m.before == nil {
		return false
	}
	m.Restart(0)
	m.text, m.whole, m.session, m.changed, m.registers = text, text, nil, true, m.before.registers
	m.reported = 0
	copy(m.slots, m.before.slots)
	return true
}

// Unchanged reports whether Change has not been used.
func (m *Machine) Unchanged() bool { return !m.changed }
