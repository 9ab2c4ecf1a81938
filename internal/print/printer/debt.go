package printer

import (
	"bytes"
	"slices"

	"github.com/trivium-go/trivium/internal/analyse/regular"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/print/layout"
)

// owe schedules the check of a lookahead that the next lexeme alone decides: one for literals, as in
// !"(" statement[$s], or an identifier's for its keywords. The clause then fails where it stands, and another can be tried.
func (s *scheduler) owe(it *ir.Item) {
	debt := step{op: opGuard, item: it, literals: literalsOf(it.Rule)}
	if form := s.Rule.FormOf; form != nil && form.Kind == ir.Identifier {
		debt.dfa = regular.Compile(it.Rule)
	} else if debt.literals == nil {
		return
	}
	debt.a, debt.b = s.slot(), s.slot()
	s.add(step{op: opPlace, a: debt.a, b: debt.b})
	s.debts = append(s.debts, debt)
}

// settle adds the checks that are owed.
func (s *scheduler) settle() { s.steps, s.debts = append(s.steps, s.debts...), nil }

// literalsOf returns the lexemes of a rule that is a choice of single literals, or nil.
func literalsOf(r *ir.Rule) (literals []*ir.Lexeme) {
	for _, c := range r.Clauses {
		reading := slices.DeleteFunc(slices.Clone(c.Items), func(it ir.Item) bool { return it.Op == ir.Layout })
		if len(reading) != 1 || reading[0].ReadsLexeme() == nil || reading[0].Rule.Lexeme.Kind != ir.Spelled {
			return nil
		}
		literals = append(literals, reading[0].Rule.Lexeme)
	}
	return literals
}

// pays reports whether what was printed since a place keeps to a lookahead, as far as it shows.
func (w *printer) pays(debt *step, since layout.Place) bool {
	if debt.literals == nil {
		return !w.isKeyword(debt, string(w.From(since)))
	}
	text, printed := w.FirstLexeme(since)
	found := slices.ContainsFunc(debt.literals, func(literal *ir.Lexeme) bool {
		front := text
		if debt.item.Op == ir.Peek {
			front = text[:min(len(text), len(literal.Text))]
		}
		return string(front) == literal.Text || literal.Fold && bytes.EqualFold(front, []byte(literal.Text))
	})
	paid := !printed || found == (debt.item.Op == ir.Peek)
	w.doubtful = w.doubtful || !paid
	return paid
}

func (w *printer) isKeyword(debt *step, text string) bool {
	if debt.dfa != nil {
		return debt.dfa.Matches(text)
	}
	return w.host.IsWhole(w.meter, debt.item.Rule, text)
}
