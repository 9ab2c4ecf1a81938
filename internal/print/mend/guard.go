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
		return m.isPlanned(p) && m.Extent(p.Node.Rule, v.text[start:]) == end-start ||
			m.match(v, p.Node.Rule, p.Node.Args, start, end) == end
	case p.Kind == draft.Longest:
		at := m.longestOf(v, p, start, end)
		return at == end || at > end && len(p.Node.Args) == 0 && at <= len(v.text) && m.catchesUp(v, i, at)
	case p.Kind == draft.Lexeme:
		return m.isLexeme(v, p.Item.Rule.Lexeme, start, start+len(p.Item.Rule.Lexeme.Text))
	case p.Item.Op == ir.Layout:
		return m.isLexeme(v, p.Item.Lexeme, start, end)
	}
	at, end := m.skip(v, p.Item, start), v.start(i+1)
	return at == end || at > end && (p.Item.Lexicon != nil && strings.TrimSpace(v.text[end:at]) == "" || m.catchesUp(v, i, at))
}

func (m *mender) keepsLookahead(v *view, p *draft.Part, start int) bool {
	return m.longestOf(v, p, start, -1) >= 0 == (p.Kind == draft.Present)
}

// isPlanned reports whether a debt is checked by a plan. That is far quicker than the chart, but takes no arguments, and
// does not say how far it looked. So a view of it reaches past the horizon, and only the pass over the whole is sure.
func (m *mender) isPlanned(p *draft.Part) bool {
	if p.Kind != draft.Absent && p.Kind != draft.Longest && p.Kind != draft.Spelled {
		return false
	}
	rule, args := p.Node.Rule, p.Node.Args
	for i, arg := range args {
		if arg.Kind() != term.Slot || slices.ContainsFunc(args[:i], func(other term.Term) bool { return term.Same(arg, other) }) {
			return false
		}
	}
	return isReadable(rule) || rule.Arity == 0 && (p.Kind == draft.Spelled || m.automaton(rule) == nil)
}

// longestOf is longest for the rule of a debt, which is kept if that ends as expected.
func (m *mender) longestOf(v *view, p *draft.Part, start, expected int) int {
	rule := p.Node.Rule
	if !m.isPlanned(p) || !rule.Nullable && !v.mayStart(rule, start) {
		return m.longest(v, rule, p.Node.Args, start)
	}
	end := func(text string) int {
		if length := m.Extent(rule, text[start:]); length >= 0 {
			return start + length
		}
		return -1
	}
	at := end(v.text)
	if at <= expected && len(v.all) > len(v.text) {
		at = end(v.all)
	}
	if at < expected { // what stopped it may lie anywhere
		v.reach = len(v.text)
	} else if at > expected {
		v.reach = max(v.reach, at)
	}
	return at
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
	if v.all != "" && lexeme.Extent(m.Meter, v.all[start:]) == end-start { // quicker, but does not say how far it looked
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
	dfa := m.automaton(rule)
	if dfa == nil {
		return m.match(v, rule, args, start, -1)
	}
	end, stopped := dfa.Longest(v.text, start)
	m.Meter.Step(1 + (stopped-start)/term.PairsPerStep)
	v.reach = max(v.reach, stopped)
	return end
}

func (m *mender) automaton(rule *ir.Rule) *regular.DFA {
	dfa, known := m.automata[rule]
	if !known && rule.Arity == 0 {
		dfa = regular.Compile(rule)
		m.automata[rule] = dfa
	}
	return dfa
}

// match returns the end of a match that ends at an offset, or with -1 of the longest, or -1 if there is none.
// A slot in args, or no args at all, stands for any term.
func (m *mender) match(v *view, rule *ir.Rule, args []term.Term, start, end int) int {
	session, state := m.Parser.Open(m.Meter, term.Str(v.text[start:])), logic.NewState(m.Meter)
	given, unknown := state.NewVars(rule.Arity), map[int]term.Term{}
	for i, arg := range args {
		given[i] = arg.Map(func(slot term.Term) term.Term {
			if _, met := unknown[slot.Index()]; !met {
				unknown[slot.Index()] = state.NewVar()
			}
			return unknown[slot.Index()]
		})
	}
	defer func() { v.reach = max(v.reach, start+session.Reach) }()
	found := session.Search(state, rule, given, 0)
	if end >= 0 {
		found = session.SearchFront(state, rule, given, term.Str(v.text[end:]))
	}
	if !found.Next() {
		return -1
	}
	return start + found.End
}
