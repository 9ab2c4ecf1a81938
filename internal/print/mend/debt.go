package mend

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/analyse/regular"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/print/draft"
	"github.com/trivium-go/trivium/internal/relational/logic"
)

// payDebts mends each debt that the text breaks, from left to right. A mend breaks none of those near it.
// It may break one further off, or move a line break, so the text is looked over again, and near then reaches further.
func (m *mender) payDebts() {
	const nearest, furthest = 16, 1 << 14
	for m.near = nearest; m.near < furthest; m.near *= 2 {
		changed := false
		for _, debt := range m.brokenDebts() {
			if !debt.Dropped && m.spare > 0 {
				changed = m.pay(debt) || changed
			}
		}
		if !changed {
			break
		}
	}
	m.near = min(m.near, 4*nearest)
}

func (m *mender) brokenDebts() (broken []draft.Cursor) {
	v := m.viewAll()
	for i, c := range v.parts {
		if p := c.Part(); owes(p) && !p.Waived {
			if p.Overdue = !m.keeps(v, i); p.Overdue {
				broken = append(broken, c)
			}
		}
	}
	return broken
}

// pay reports whether it changed the draft.
func (m *mender) pay(debt draft.Cursor) (changed bool) {
	test := func() suspects {
		if !debt.Dropped {
			if found := m.check(debt); found != nil {
				return found
			}
		}
		return m.checkChanges()
	}
	if found := test(); found != nil {
		changed = m.mendAt(debt.Node, found, test)
		debt.Part().Waived = !changed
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
	for open := 0; p.Kind == draft.Space && p.Item.Op == ir.Layout; debt.At-- {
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
	return func(level int) []draft.Cursor {
		return m.bearingOn(m.viewFrom(firstCovered(debt), debt, reach+1), debt, reach, level)
	}
}

func (m *mender) look(debt draft.Cursor) (v *view, kept bool) {
	const least, growth = 4, 4
	first, last := firstCovered(debt), debt
	isLookahead := debt.Part().Kind == draft.Absent || debt.Part().Kind == draft.Present
	if isLookahead { // it need not see all that it covers
		last = first
	}
	for more := least; ; more *= growth {
		if v = m.viewFrom(first, last, more); isLookahead {
			kept = m.keepsLookahead(v, debt.Part(), 0)
		} else {
			kept = m.keeps(v, v.index(debt))
		}
		if v.ends || v.reach+1 < len(v.text) {
			return v, kept
		}
	}
}

// bearingOn returns the choices that could mend a debt: those in the text that it looked at, the last first, and then the calls around it.
func (m *mender) bearingOn(v *view, debt draft.Cursor, reach, level int) (choices []draft.Cursor) {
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
	most := scope(level)
	if len(choices) > before+most {
		choices, m.cramped = choices[:before+most], true
	}
	if before > 2*most {
		choices, m.cramped = slices.Delete(choices, most, before-most), true
	}
	slices.Reverse(choices)
	n := debt.Node
	for up := 0; n.Parent != nil && up < 2*level; up, n = up+1, n.Parent {
		choices = append(choices, draft.Cursor{Node: n.Parent, At: n.Index})
	}
	m.cramped = m.cramped || n.Parent != nil
	return choices
}

// keeps reports whether the text of a view keeps the debt of one of its parts.
func (m *mender) keeps(v *view, i int) bool {
	p := v.parts[i].Part()
	start, end := firstCovered(v.parts[i]).Part().Offset, p.Offset
	v.reach = max(v.reach, end-1)
	switch {
	case p.Kind == draft.Filled:
		return start < end
	case p.Kind == draft.Absent || p.Kind == draft.Present:
		return m.keepsLookahead(v, p, start)
	case p.Kind == draft.Spelled:
		return m.match(v, p.Node.Rule, p.Node.Args, start, func(at int) bool { return at == end }) == end
	case p.Kind == draft.Longest:
		at := m.longest(v, p.Node.Rule, p.Node.Args, start)
		return at == end || at > end && len(p.Node.Args) == 0 && m.catchesUp(v, i, at)
	case p.Kind == draft.Lexeme:
		return m.isLexeme(v, p.Item.Rule.Lexeme, start, start+len(p.Item.Rule.Lexeme.Text))
	case p.Item.Op == ir.Layout:
		return m.isLexeme(v, p.Item.Lexeme, start, end)
	}
	at, end := m.skip(v, p.Item, start), v.start(i+1)
	return at == end || at > end && (p.Item.Lexicon != nil && strings.TrimSpace(v.text[end:at]) == "" || m.catchesUp(v, i, at))
}

func (m *mender) keepsLookahead(v *view, p *draft.Part, start int) bool {
	return m.longest(v, p.Node.Rule, p.Node.Args, start) >= 0 == (p.Kind == draft.Present)
}

// catchesUp is for a match that has read on to an offset past its own part. That does no harm
// if it took only the text of the next ~, and those can do without.
func (m *mender) catchesUp(v *view, i, at int) bool {
	for i++; i < len(v.parts) && at >= 0; i++ {
		switch p := v.parts[i].Part(); {
		case p.Kind == draft.Lexeme || p.Text != "":
			return false
		case p.Kind == draft.Space && p.Item.Op == ir.Skip:
			if at = m.skip(v, p.Item, at); at == v.start(i+1) {
				return true
			}
		}
	}
	return false
}

func (m *mender) skip(v *view, it *ir.Item, start int) int {
	if it.IsGap() && !v.mayStart(it.Lexicon.Piece, start) {
		return start
	}
	return m.longest(v, it.Rule, nil, start)
}

func (m *mender) isLexeme(v *view, lexeme *ir.Lexeme, start, end int) bool {
	if v != &m.window && lexeme.Extent(m.Meter, v.text[start:]) == end-start { // quicker, but does not say how far it looked
		return true
	}
	return m.longest(v, lexeme.Form, nil, start) == end
}

func (v *view) mayStart(rule *ir.Rule, start int) bool {
	c, width := utf8.DecodeRuneInString(v.text[start:])
	v.reach = max(v.reach, start)
	return width > 0 && rule.First.Has(c)
}

// longest returns the end of a rule's longest match, or -1.
func (m *mender) longest(v *view, rule *ir.Rule, args []term.Term, start int) int {
	if !rule.Nullable && !v.mayStart(rule, start) {
		return -1
	}
	dfa, known := m.automata[rule]
	if !known && rule.Arity == 0 {
		dfa = regular.Compile(rule)
		m.automata[rule] = dfa
	}
	if dfa == nil {
		return m.match(v, rule, args, start, func(int) bool { return true })
	}
	end, stopped := dfa.Longest(v.text, start)
	m.Meter.Step(1 + (stopped-start)/term.PairsPerStep)
	v.reach = max(v.reach, stopped)
	return end
}

// match returns the end of the longest match that is wanted, or -1. A slot in args, or no args at all, stands for any term.
func (m *mender) match(v *view, rule *ir.Rule, args []term.Term, start int, wanted func(end int) bool) int {
	session, state := m.open(v), logic.NewState(m.Meter)
	given, unknown := state.NewVars(rule.Arity), map[int]term.Term{}
	for i, arg := range args {
		given[i] = arg.Map(func(slot term.Term) term.Term {
			if _, met := unknown[slot.Index()]; !met {
				unknown[slot.Index()] = state.NewVar()
			}
			return unknown[slot.Index()]
		})
	}
	session.Reach = start
	defer func() { v.reach = max(v.reach, session.Reach) }()
	for found := session.Search(state, rule, given, start); found.Next(); {
		if wanted(found.End) {
			return found.End
		}
	}
	return -1
}
