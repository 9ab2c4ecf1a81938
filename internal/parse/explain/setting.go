// Package explain words a rejection for the person who wrote the text.
//
// A parser reports each item that fails near the furthest point, with the items that it was inside.
// For `if x y` in a grammar with lexemes, one report is
//
//	the character "t" at 5, in the lexeme "then" at 5, which its clause requires
//
// and others are for each operator. A Setting turns one report into a name, and a Failure keeps
// those that came furthest and makes the message: unexpected "y", expected "then" or an operator.
package explain

import "github.com/trivium-go/trivium/internal/ir"

// Setting is one failure, as far as it has been followed outwards.
type Setting struct {
	// Offset is where the item that failed begins.
	Offset int
	// OpenedAt is for the parser to set, if Within asks for it. It is -1 until then.
	OpenedAt int

	item *ir.Item
	// matched is how much of a literal was there.
	matched int
	label   string
	// via is the item, of a clause that had begun, that could not start.
	via *ir.Item
	// lexeme is the innermost one, and began its start.
	lexeme *ir.Rule
	began  int
	// sealed means that what is further out has no say, and silent that the failure is not worth telling.
	sealed, silent bool
}

// Failed returns the setting of an item that failed at an offset, after so many bytes if it is a literal.
func Failed(it *ir.Item, offset, matched int) Setting {
	return Setting{Offset: offset, OpenedAt: -1, item: it, matched: matched}
}

// Sealed reports whether Within would change nothing more.
func (s *Setting) Sealed() bool { return s.sealed }

// InLexeme reports whether a lexeme has been met.
func (s *Setting) InLexeme() bool { return s.lexeme != nil }

// Within adds an item that began at an offset, from the one that failed outwards.
// It reports whether that item closes something, whose start the parser should then put in OpenedAt.
func (s *Setting) Within(it *ir.Item, at int) (closes bool) {
	if s.sealed {
		return false
	}
	if it.Rule != nil && it.Rule.Lexeme != nil && s.lexeme == nil {
		s.enterLexeme(it.Rule, at)
	} else if it.Op == ir.Skip && it.Rule.Nullable { // what may be left out is missed only once it has begun
		s.sealed, s.silent = true, s.via == nil || s.via.Cue.Need != ir.Required
	}
	if s.sealed || at != s.Offset {
		return false
	}
	if it.Rule != nil && it.Rule.Label != "" && it.Op != ir.Not {
		s.label = it.Rule.Label
	}
	if s.via != nil || it.Cue.Need == ir.Optional && it.Cue.Closes == "" {
		return false
	}
	s.via = it
	return it.Cue.Closes != ""
}

func (s *Setting) enterLexeme(rule *ir.Rule, at int) {
	s.lexeme, s.began, s.matched = rule, at, 0
	switch kind := rule.Lexeme.Kind; {
	case at < s.Offset && kind != ir.Spelled:
		s.sealed = true
	case kind == ir.Piece:
		s.sealed, s.silent = true, true
	default:
		s.Offset, s.label, s.via, s.OpenedAt = at, lexemeName(rule), nil, -1
	}
}

// MovedTo is for a parser that counts tokens. It returns the setting of a failure at the start of one, at its offset in the text.
func (s Setting) MovedTo(offset int) Setting {
	s.Offset, s.began, s.OpenedAt = offset, offset, -1
	return s
}

// forMember returns the setting of one kind of token, where any of several was tried.
func (s Setting) forMember(rule *ir.Rule) Setting {
	if s.label == lexemeName(s.lexeme) { // no rule around it has a label
		s.label = lexemeName(rule)
	}
	s.lexeme = rule
	return s
}

// Notes reports whether Within has any use for an item.
func Notes(it *ir.Item) bool {
	return it.Cue != ir.Cue{} || it.Message != nil || Encloses(it) || it.Rule != nil && it.Rule.Label != ""
}

// Encloses reports whether a parser must know when an item has ended, to tell that it is no longer within it.
func Encloses(it *ir.Item) bool {
	return it.Cue.Closes != "" || it.Rule != nil && (it.Rule.Lexeme != nil || it.Rule.Nullable && (it.Op == ir.Skip && !it.IsGap() || it.Rule.Label != "") || it.Op == ir.Peek && it.Rule.Label != "")
}
