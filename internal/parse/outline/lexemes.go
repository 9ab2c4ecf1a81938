package outline

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/ir"
)

// Lexeme is one of a text, or a comment.
type Lexeme struct {
	Span
	Kind Kind
}

// Kind is what a reader takes a lexeme for.
type Kind uint8

// The kinds.
const (
	Other Kind = iota
	Keyword
	Sign
	Name
	String
	Number
	Comment
)

// LexemeParts returns the clauses that read a lexeme, up to the gap after it.
func LexemeParts(start *ir.Rule) ir.Parts {
	parts := ir.Parts{}
	for _, r := range ir.Reachable(start) {
		if r.Lexeme != nil && r.Lexeme.Kind != ir.Piece {
			c := r.Clauses[0]
			parts[c] = &ir.Part{Clause: c, Items: len(c.Items) - 1, Leaf: true}
		}
	}
	return parts
}

// Lexemes returns those of an outline whose parts are LexemeParts, and its comments, in order. Of two that nest it keeps the outer.
func (o *Outline) Lexemes() (all []Lexeme) {
	for _, c := range o.Comments {
		all = append(all, Lexeme{c, Comment})
	}
	for _, e := range o.matches {
		if text := o.Text[e.Start:e.End]; strings.TrimSpace(text) != "" {
			all = append(all, Lexeme{Span{e.Start, e.End}, kindOf(e.Part.Clause.Rule, text)})
		}
	}
	slices.SortStableFunc(all, func(a, b Lexeme) int { return a.Start - b.Start })
	end := 0
	return slices.DeleteFunc(all, func(x Lexeme) bool {
		within := x.Start < end
		end = max(end, x.End)
		return within
	})
}

// kindOf goes by how the lexeme was declared, then by its text, and last by the name of its rule.
func kindOf(rule *ir.Rule, text string) Kind {
	switch kind := KindOf(text, rule.Lexeme.Kind == ir.Spelled || rule.Arity == 0 && rule.First.Len() == 1 && len(text) <= 2); {
	case rule.Lexeme.Kind == ir.Identifier:
		return Name
	case (kind == Name || kind == Other) && strings.Contains(rule.Name, "number"): // as inf is
		return Number
	case kind != Other:
		return kind
	case strings.Contains(rule.Name, "string"):
		return String
	}
	return Other
}

// KindOf goes by a text, and by whether the grammar spells it out.
func KindOf(text string, isLiteral bool) Kind {
	first, _ := utf8.DecodeRuneInString(text)
	digit, _ := utf8.DecodeRuneInString(strings.TrimLeft(text, "+-."))
	switch {
	case isLiteral && strings.ContainsFunc(text, unicode.IsLetter):
		return Keyword
	case isLiteral:
		return Sign
	case len(text) > 1 && strings.ContainsAny(text[len(text)-1:], "\"'`"):
		return String
	case unicode.IsDigit(digit):
		return Number
	case source.InWord(first) && !strings.ContainsAny(text, source.Blanks):
		return Name
	}
	return Other
}
