package printer

import (
	"bytes"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/ir"
)

// check schedules the test of a lookahead that the clause's own text decides: one for literals, as in !"(" statement[$s],
// or an identifier's for its keywords. The clause then fails where it stands, and another can be tried.
func (s *scheduler) check(i int) {
	it := &s.Items[i]
	if form := s.Rule.FormOf; form != nil && form.Kind == ir.Identifier {
		s.checks = append(s.checks, step{op: opKeyword, details: &details{keywords: s.keywordsOf(form)}})
	} else if literals := literalsOf(it.Rule); literals != nil && slices.ContainsFunc(s.Items[i+1:], func(it ir.Item) bool { return it.Reads() }) {
		s.checks = append(s.checks, step{op: opGuard, a: s.offset(), details: &details{item: it, literals: literals}})
	}
}

// settle adds the checks that are owed.
func (s *scheduler) settle() { s.steps, s.checks = append(s.steps, s.checks...), nil }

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

// keepsTo reports whether a text keeps to the lookahead of an opGuard, or does not show.
func (s *step) keepsTo(text []byte) bool {
	for len(text) > 0 && (text[0] == ' ' && s.literals[0].ReadsBlank || text[0] == '\n' && s.literals[0].ReadsNewline) {
		text = text[1:]
	}
	for _, literal := range s.literals {
		n := len(literal.Text)
		if len(text) >= n && (string(text[:n]) == literal.Text || literal.Fold && bytes.EqualFold(text[:n], []byte(literal.Text))) {
			if s.item.Op == ir.Peek {
				return true
			} else if len(text) == n || text[n] == ' ' || !literal.Edge().Next[text[n]] {
				return false
			}
		}
	}
	return len(text) == 0 || s.item.Op == ir.Not
}

// keywords holds the words that an identifier cannot be.
type keywords struct {
	// lengths has a bit for the length of each one that starts with a byte. The last bit is for all the longer ones.
	lengths       [256]uint32
	exact, folded map[string]bool
}

func lengthBit(word []byte) uint32 { return 1 << min(len(word), 31) }

func (p *program) keywordsOf(identifier *ir.Lexeme) *keywords {
	if known := p.keywords[identifier]; known != nil {
		return known
	}
	k := &keywords{exact: map[string]bool{}, folded: map[string]bool{}}
	for word := range identifier.Reserves {
		texts := []string{word.Text}
		if k.exact[word.Text] = true; word.Fold {
			texts, k.folded[strings.ToLower(word.Text)] = append(texts, strings.ToLower(word.Text), strings.ToUpper(word.Text)), true
		}
		for _, text := range texts {
			k.lengths[text[0]] |= lengthBit([]byte(text))
		}
	}
	p.keywords[identifier] = k
	return k
}

func (k *keywords) has(word []byte) bool {
	return len(word) > 0 && k.lengths[word[0]]&lengthBit(word) != 0 && (k.exact[string(word)] || len(k.folded) > 0 && k.folded[strings.ToLower(string(word))])
}
