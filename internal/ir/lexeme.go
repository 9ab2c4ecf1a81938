package ir

import (
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/lexer"
)

// Lexicon is how the rules of one file with "skip" cut their text into lexemes.
//
// Lexemes are lowered to ordinary rules and items, so an engine that ignores these types is still right.
// With "skip [ ]; identifier name;" and the literals "<", "<=" and "if", the rules are:
//
//	"<"       <=> !"<=" "<" gap
//	"if"      <=> !("if" [a-z]) "if" gap
//	name[$s]  <=> !("if" ![a-z]) longest<name as characters[$s]> gap
//	gap       <=> longest<piece>*+
type Lexicon struct {
	Gap, Piece *Rule
	// Lexemes holds the rules of the literals, and of the lexemes that were declared.
	Lexemes []*Rule
	// ReadsBlank and ReadsNewline say what a gap can hold. They are set with the engine.
	ReadsBlank, ReadsNewline bool
	// Lexer, if set, cuts the text in place of those rules, and Tokens holds the rule of each kind that is used.
	Lexer  *lexer.Lexer
	Tokens map[lexer.Kind]*Rule
}

// Step is what a Lexed item does. The rules of a file with a lexer are
//
//	entry[$t]    <=> <begin> gap rule[$t]
//	NAME[$leaf]  <=> <token NAME>[$leaf] gap
//	gap          <=> <hidden>
//
// Such a rule has, for each span, only the first of its terms: that of the earliest clauses and the longest repeats, from the
// left. The term holds every token, so it prints as its leaves.
type Step uint8

// The steps.
const (
	OneToken Step = iota // read a token of a kind in Class, with its leaf in Term
	AtEnd                // hold if there is none left
	Hidden               // read what the lexer hides
	Begin                // start the lexer here, in its first mode
)

// Lexed reports whether the rule is of a file with a lexer.
func (r *Rule) Lexed() bool { return r.Lexicon != nil && r.Lexicon.Lexer != nil }

// Leaves returns the Term of a Lexed item, if it has one.
func (it *Item) Leaves() []Term {
	if it.Step != OneToken {
		return nil
	}
	return []Term{it.Term}
}

// EachKind calls f for each kind of token that a Lexed item reads.
func (it *Item) EachKind(f func(lexer.Kind)) {
	for _, r := range it.Class {
		for kind := r.Lo; kind <= r.Hi; kind++ {
			f(kind)
		}
	}
}

// LexemeKind says how a lexeme was written.
type LexemeKind uint8

// The kinds.
const (
	Spelled    LexemeKind = iota // a part of a literal
	Declared                     // a rule that is one lexeme
	Identifier                   // the same, with keywords
	Unnamed                      // $s:body, lexeme<body>, the text of a ~, or one of several kinds of token
	Piece                        // of a gap
)

// Lexeme describes a rule that reads one lexeme and the gap after it, or one piece of a gap.
type Lexeme struct {
	*Lexicon
	Kind LexemeKind
	// Text is that of a literal, in any letter case if Fold is set.
	Text string
	Fold bool
	// Form reads the lexeme alone. Unless, if set, is the lookahead that Form starts with.
	Form, Unless *Rule
	// Reserves holds the literals that an identifier cannot match.
	Reserves map[*Lexeme]bool
	// Extent returns the length of the lexeme at the front of a text, or -1. It and Edge are set with the engine.
	Extent func(meter *budget.Meter, text string) int
	Edge   func() *Edge
}

// Edge says which bytes may change how a lexeme is read, if they follow it with no blank between.
type Edge struct {
	// Next holds those of all its texts. Heeds is the finer test, for one text.
	Next  [256]bool
	Heeds func(text []byte, next byte) bool
	// Newline marks a newline that the grammar names, after which a line can be indented.
	Newline bool
	Lexeme  *Lexeme
}

// IsGap reports whether the item reads the gap between two lexemes.
func (it *Item) IsGap() bool { return it.Lexicon != nil && it.Rule == it.Lexicon.Gap }

// ReadsLexeme returns the lexeme that the item reads with its gap, or nil.
func (it *Item) ReadsLexeme() *Lexeme {
	if it.Op != Call {
		return nil
	}
	return it.Rule.Lexeme
}

// Written reports whether an author wrote the rule, so that its matches are worth reporting.
func (r *Rule) Written() bool { return !r.Helper && r.Lexeme == nil && r.Bare == nil }
