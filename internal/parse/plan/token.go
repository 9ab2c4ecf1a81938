package plan

import (
	"github.com/trivium-go/trivium/internal/analyse/regular"
	"github.com/trivium-go/trivium/internal/base/lexer"
	"github.com/trivium-go/trivium/internal/ir"
)

// This file runs the rules of a file with a lexer. The offset is still in bytes, so all that reports a place is the same.
// Only the automata of the choices differ: each of their moves is on the kind of a token.

// severalKinds is the token of an opToken that reads a set of them.
const severalKinds lexer.Kind = -1

func (s *scope) lexed(it *ir.Item) {
	in := instr{op: [...]opcode{ir.OneToken: opToken, ir.AtEnd: opEnd, ir.Hidden: opHidden, ir.Begin: opBegin}[it.Step], detail: &detail{item: it}}
	if s.Lexes, in.token = true, severalKinds; it.Class.Len() == 1 {
		in.token = it.Class[0].Lo
	}
	if it.Step == ir.OneToken && (!s.unknownVar(it.Term) || s.needed(it.Term)) {
		in.a = s.destination(it.Term)
	}
	if s.emit(in); in.a != 0 {
		s.match(it.Term, in.a, it)
	}
}

// beginTokens comes once the machine has the whole text.
func (m *Machine) beginTokens(l *lexer.Lexer) {
	if m.cuts[l] == nil {
		if m.cuts == nil {
			m.cuts = map[*lexer.Lexer]*lexer.Tokens{}
		}
		if m.cuts[l] = l.Cut(m.meter, m.text); m.room != nil {
			m.cuts[l].Spare, m.room.tokens = m.room.tokens, nil
		}
	}
	m.tokens = m.cuts[l]
	m.tokens.Begin(m.pos)
}

// maxAhead is how many tokens a choice looks at. Reading further costs more in states than it saves in steps back.
const maxAhead = 4

// lookAtTokens is look for an opPick.
func (m *Machine) lookAtTokens(d *decision, pos int) *lookState {
	start := m.lookahead.begin(d)
	s, t := start, m.tokens.At(pos)
	for ahead := 1; t.Start < m.careful; ahead++ {
		kind := t.Kind
		if kind == lexer.End {
			kind = regular.EndOfText
		}
		to := s.moves.On(kind)
		if to == nil {
			to = m.lookahead.learn(d, s, kind)
		}
		if ahead == 1 && len(to.left) == 1 && int(t.Kind) < len(d.first) {
			d.first[t.Kind].Store(to.left[0])
		}
		if s = to; s.moves == nil || ahead == maxAhead {
			return s
		}
		t = m.tokens.Peek(ahead)
	}
	return start
}

func (m *Machine) pick(in *instr) bool {
	if m.fuel <= 0 {
		m.refuel()
	}
	return m.takeFirst(in, m.lookAtTokens(in.choice, m.pos))
}

// mayLead reports whether a match of a rule can start with the probe's token, or be empty. It spares a thread most calls.
func (l *lookahead) mayLead(r *ir.Rule) bool {
	if r.Nullable {
		return true
	}
	_, rest := l.algebra.Derive(l.algebra.Class(r.Kinds), l.probe)
	return rest != regular.Never
}
