package vet

import (
	"cmp"
	"strings"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/lexer"
	"github.com/trivium-go/trivium/internal/ir"
)

// tokens checks a grammar that has a lexer. Its readings are ordered, so it has no ambiguity to find.
func (v *vetter) tokens(reached []*ir.Rule) {
	meter := budget.New(v.ctx, budget.Limits{})
	for _, r := range reached {
		if r.Lexeme == nil {
			continue
		}
		switch read, l := &r.Clauses[0].Items[0], r.Lexicon.Lexer; {
		case len(read.Class) == 0:
			v.add(r.Pos, Mistake, "the parser never sees %s: no lexer rule makes it, or it is skipped", r.Name)
		case r.Lexeme.Kind == ir.Spelled:
			if other, shadowed := shadowOf(meter, l, read.Class[0].Lo); shadowed {
				v.add(r.Pos, Mistake, "the parser never sees %s: the earlier lexer rule %s matches that text too", r.Name, other)
			}
		}
	}
	if v.Start == nil || !v.Start.Lexed() {
		return
	}
	v.add(v.Start.Pos, Note, "%s runs on the plan engine, which takes the first reading, as ANTLR does", v.Start.Name)
	if !v.Start.Reaches(func(it *ir.Item) bool { return it.Op == ir.Lexed && it.Step == ir.AtEnd }) {
		v.add(v.Start.Pos, Note, "%s has no EOF. ANTLR stops without a word at the first text that it cannot read, and here that is an error", v.Start.Name)
	}
}

// shadowOf returns the name of a rule that takes the fixed text of a kind, if one does so in each mode that has the kind.
func shadowOf(meter *budget.Meter, l *lexer.Lexer, kind lexer.Kind) (name string, shadowed bool) {
	t := &l.Types[kind]
	spellings := []string{t.Text}
	if t.Fold {
		spellings = []string{strings.ToUpper(t.Text), strings.ToLower(t.Text)}
	}
	for mode := range l.Modes {
		for _, text := range spellings {
			switch r := l.Taker(meter, mode, text); {
			case r == nil:
			case r.Kind == kind && !r.Hidden:
				return "", false
			default:
				name = cmp.Or(name, l.Types[r.Kind].Name, l.Types[r.Kind].Label())
			}
		}
	}
	return name, name != ""
}
