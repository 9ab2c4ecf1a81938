package resolve

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/charset"
	"github.com/trivium-go/trivium/internal/base/lexer"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/read/syntax"
)

// This file lowers a file that has a lexer in the place of "skip". See ir.Step.

// checkClosed refuses an addition to such a file, since its terms must hold all their tokens.
func (m *module) checkClosed(s *syntax.Statement) {
	if m.lexer != nil && s.Lexer == nil && !isRelation(s) {
		s.Pos.Refuse(`a grammar from ANTLR takes no rules in this notation; import it from a .pcg file to call its rules, or from a .g4 file to change them`)
	}
}

func (x *lexicon) step(step ir.Step) ir.Item {
	return ir.Item{Op: ir.Lexed, Step: step, Lexicon: x.Lexicon, Label: [...]string{ir.AtEnd: source.EndOfInput, ir.Hidden: "hidden", ir.Begin: "begin"}[step]}
}

func (x *lexicon) openLexer() {
	x.Tokens, x.sets = map[lexer.Kind]*ir.Rule{}, map[string]*ir.Rule{}
	x.Gap = &ir.Rule{Name: "<gap>", Pos: x.gaps[0].Pos, Helper: true, Lexicon: x.Lexicon}
	addClause(x.Gap, x.step(ir.Hidden))
	x.Piece = x.Gap
}

func (l *lowering) token(b *syntax.Body) {
	if len(b.Args) == 0 {
		l.add(b, l.lexicon.step(ir.AtEnd))
	} else {
		l.add(b, ir.Item{Op: ir.Call, Rule: l.tokenRule(l.lexicon, b.Pos, b.Class, b.Text), Args: l.terms(b.Args)})
	}
}

// tokenRule returns the rule that all the uses of a set of kinds share.
func (r *Resolver) tokenRule(x *lexicon, at source.Pos, kinds charset.Set, name string) *ir.Rule {
	key := kinds.Key()
	if len(kinds) == 0 {
		key = name
	}
	if x.sets[key] != nil {
		return x.sets[key]
	}
	rule := &ir.Rule{Name: name, Pos: at, Arity: 1, Helper: true, Lexicon: x.Lexicon}
	rule.Lexeme, x.sets[key] = &ir.Lexeme{Lexicon: x.Lexicon, Kind: ir.Unnamed, Form: rule}, rule
	read := x.step(ir.OneToken)
	read.Class, read.Term, read.Label = kinds, ir.Slots(0, 1)[0], name
	read.EachKind(func(kind lexer.Kind) {
		t := &x.Lexer.Types[kind]
		if read.Text == "" || len(t.Sample) < len(read.Text) {
			read.Text = t.Sample
		}
		if kinds.Len() == 1 {
			rule.Name, read.Label, x.Tokens[kind] = t.Label(), t.Label(), rule
			rule.Lexeme.Kind, rule.Lexeme.Text, rule.Lexeme.Fold = lexemeKind(t), t.Text, t.Fold
		} else if x.Tokens[kind] == nil { // messages name each member
			r.tokenRule(x, at, charset.Of(kind), "")
		}
	})
	r.charge(at, 2)
	addClause(rule, read, x.gapItem())
	x.Lexemes = append(x.Lexemes, rule)
	return rule
}

// lexemeKind takes a token for a name if a single letter can be one.
func lexemeKind(t *lexer.Type) ir.LexemeKind {
	switch first, size := utf8.DecodeRuneInString(t.Sample); {
	case t.Text != "":
		return ir.Spelled
	case size == len(t.Sample) && (unicode.IsLetter(first) || strings.ContainsRune("_$", first)):
		return ir.Identifier
	}
	return ir.Declared
}

// fillClimbing copies a left-recursive rule without its operators below a level. As in ANTLR, an operator's
// left operand is whatever the copy has read so far, and a prefix operator is never left out.
func (r *Resolver) fillClimbing(h heldRule) {
	h.rule.Clauses = nil
	for _, c := range h.whole.Clauses {
		if cmp.Or(c.Level, h.floor) < h.floor {
			continue
		}
		r.charge(c.Pos, len(c.Items))
		made := *c
		made.Rule, made.Items, h.rule.Clauses = h.rule, slices.Clone(c.Items), append(h.rule.Clauses, &made)
		if c.Level != 0 {
			made.Items[0].Rule = h.rule
		}
	}
}
