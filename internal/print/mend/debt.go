package mend

import (
	"slices"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/print/draft"
)

// payDebts mends each debt that the text breaks, from left to right. One that no single change mends may
// be waiting for those after it, so these are tried again from right to left. A mend breaks no debt near it.
// It may break one further off, or move a line break, so the text is looked over again, and near then reaches further.
func (m *mender) payDebts() {
	const nearest, furthest = 16, 1 << 14
	for m.near = nearest; m.near < furthest; m.near *= 2 {
		changed := false
		var left []brokenDebt
		waiting := -1 // the last start of those
		for _, debt := range m.brokenDebts() {
			if debt.start > waiting { // one that covers another must wait for it
				changed = m.pay(debt, false) || changed
			}
			if !debt.Dropped && debt.Part().Overdue {
				left, waiting = append(left, debt), max(waiting, debt.start)
			}
		}
		slices.SortStableFunc(left, func(a, b brokenDebt) int { return b.start - a.start })
		for _, debt := range left {
			changed = m.pay(debt, true) || changed
		}
		if !changed {
			break
		}
	}
	m.near = min(m.near, 4*nearest)
}

type brokenDebt struct {
	draft.Cursor
	start, horizon int
}

func (m *mender) brokenDebts() (broken []brokenDebt) {
	v := m.viewAll()
	for i, c := range v.parts {
		if p := c.Part(); owes(p) && !p.Waived {
			if p.Overdue = !m.keepsInAll(v, i); p.Overdue {
				broken = append(broken, brokenDebt{c, firstCovered(c).Part().Offset, max(v.reach-firstUnseen(c), 0)})
			}
		}
	}
	return broken
}

// firstUnseen returns the offset from which a view of a debt counts the bytes that it shows beyond it.
func firstUnseen(debt draft.Cursor) int {
	if isLookahead(debt.Part()) { // it need not see all that it covers
		debt = firstCovered(debt)
	}
	return debt.Part().Offset
}

func isLookahead(p *draft.Part) bool { return p.Kind == draft.Absent || p.Kind == draft.Present }

func (m *mender) keepsInAll(v *view, i int) bool {
	for more := farEnough; ; more *= widening {
		v.text, v.reach = v.all[:min(v.start(i+1)+more, len(v.all))], 0
		for len(v.text) < len(v.all) && !utf8.RuneStart(v.all[len(v.text)]) {
			v.text = v.all[:len(v.text)+1]
		}
		v.ends = len(v.text) == len(v.all)
		if kept := m.keeps(v, i); v.decides(v.parts[i].Part(), kept, more) {
			return kept
		}
	}
}

// A check sees so many bytes more each time that it looks at the end of its text. Beyond farEnough it only looks for more harm.
const widening, farEnough = 4, 64

// decides reports whether a check has seen enough, with so many bytes after its debt.
// In a run of words that all want a blank, each would otherwise read all the later ones.
func (v *view) decides(debt *draft.Part, kept bool, more int) bool {
	return v.ends || v.reach+utf8.UTFMax < len(v.text) || more >= farEnough && (!kept && debt.Kind != draft.Present || debt.Kind == draft.Spelled)
}

// pay reports whether it changed the draft. Unless it is thorough, it only tries single changes, and may leave the debt overdue.
func (m *mender) pay(debt brokenDebt, thorough bool) (changed bool) {
	if debt.Dropped || !debt.Part().Overdue || m.spare <= 0 {
		return false
	}
	m.horizon = debt.horizon
	test := func() suspects {
		if !debt.Dropped {
			if found := m.check(debt.Cursor); found != nil {
				return found
			}
		}
		return m.checkChanges()
	}
	switch found := test(); {
	case found == nil:
	case thorough:
		changed = m.mendAt(debt.Node, found, test)
		debt.Part().Waived = !changed
	default:
		if changed = m.search(found, test, glance, glanceSteps); !changed {
			return false
		}
	}
	debt.Part().Overdue = false
	return changed
}

// checkChanges checks the debts that the changes of the present search bear on.
func (m *mender) checkChanges() suspects {
	for i := range m.changes {
		for _, debt := range m.changes[i].debts {
			if debt.Dropped {
				continue
			} else if found := m.check(debt); found != nil {
				return found
			}
		}
	}
	return nil
}

// owes reports whether a part holds only if the right text follows. Beside the debts, that is each ~, gap and lexeme.
func owes(p *draft.Part) bool {
	if p.Kind == draft.Space {
		return p.Item.Op == ir.Skip || p.Item.Mark == ir.CloseLexeme && p.Item.Lexeme.Form.FormOf == p.Item.Lexeme
	}
	return p.Kind >= draft.Absent || p.Kind == draft.Lexeme
}

// firstCovered returns the part at which a debt's text starts.
func firstCovered(debt draft.Cursor) draft.Cursor {
	p := debt.Part()
	debt.At -= int(p.Covers)
	for open := 0; p.Kind == draft.Space && p.Item.Op == ir.Layout && debt.At > 0; debt.At-- {
		if q := debt.Part(); q.Kind == draft.Space && q.Item.Mark == ir.CloseLexeme {
			open++
		} else if q.Kind == draft.Space && q.Item.Mark == ir.OpenLexeme {
			if open--; open == 0 {
				break
			}
		}
	}
	return debt
}

// check tries one debt on as much text as it looks at.
func (m *mender) check(debt draft.Cursor) suspects {
	v, kept := m.look(debt)
	if kept {
		return nil
	}
	reach := v.reach
	return func(within scope) []draft.Cursor {
		return m.bearingOn(m.viewFrom(firstCovered(debt), debt, reach+1), debt, reach, within)
	}
}

func (m *mender) look(debt draft.Cursor) (v *view, kept bool) {
	const least = 8
	first, last, more := firstCovered(debt), debt, least
	if isLookahead(debt.Part()) {
		last = first
	}
	if m.isPlanned(debt.Part()) {
		more = m.horizon + farEnough
	}
	for ; ; more *= widening {
		if v = m.viewFrom(first, last, more); isLookahead(debt.Part()) {
			kept = m.keepsLookahead(v, debt.Part(), 0)
		} else {
			kept = m.keeps(v, v.index(debt))
		}
		if v.decides(debt.Part(), kept, more) {
			return v, kept
		}
	}
}

// bearingOn returns the choices that could mend a debt: those in the text that it looked at, the last first, and then the calls around it.
func (m *mender) bearingOn(v *view, debt draft.Cursor, reach int, within scope) (choices []draft.Cursor) {
	own, before := v.index(debt), 0
	for i, c := range v.parts {
		if v.start(i) > reach && i > own {
			break
		} else if isChoice(c.Part()) {
			if choices = append(choices, c); i < own {
				before++
			}
		}
	}
	// Of a long text, only what is near the debt or near the start of what it covers.
	most := within.choices
	if len(choices) > before+most {
		choices, m.cramped = choices[:before+most], true
	}
	if before > 2*most {
		choices, m.cramped = slices.Delete(choices, most, before-most), true
	}
	slices.Reverse(choices)
	n := debt.Node
	for up := 0; n.Parent != nil && up < within.calls; up, n = up+1, n.Parent {
		choices = append(choices, draft.Cursor{Node: n.Parent, At: n.Index})
	}
	m.cramped = m.cramped || n.Parent != nil
	return choices
}
