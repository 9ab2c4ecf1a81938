// Package syntax holds grammars as they are written, and reads and writes the notation.
package syntax

import (
	"path"
	"strings"

	"github.com/trivium-go/trivium/internal/base/charset"
	"github.com/trivium-go/trivium/internal/base/lexer"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// Term is a term whose variables are of kind term.Name.
type Term = term.Term

// Op says what a Body is.
type Op uint8

// The bodies, with the fields that each uses.
const (
	Literal Op = iota // Text, Fold
	Class             // Class, with its spelling in Text
	Token             // Args[0]
	Call              // the name in Text, parameters in Items, Args, Floor
	Seq               // Items
	Alt               // Items
	First             // Items, as an ordered choice
	Repeat            // Items[0], Min, Max, Possessive, Lazy
	Peek              // Items[0]
	Not               // Items[0]
	Capture           // Items[0], the variable in Args[0]
	Action            // Goal; with @error, its Message and the variables of that in Args
	Skip              // Items[0], Text, Break
	Group             // Items[0]
	Indent            // Items[0]
	Nested            // Items[0]
	With              // Items[0], the extension in Args[0] as a symbol or a variable
	Prose             // Text: a description in words, which is an error to reach; Message[0], if set, is that error
	Lexed             // a token of a kind in Class, with its spelling in Text and its leaf in Args[0]; with no Args, the end

	// These are written as calls, and the resolver tells them from a user's rules of the same names.

	Lexeme // Items[0]
	Phrase // Items[0]
	Break  // Break, with its name in Text

	Longest // Items[0]; only the resolver makes these
)

// Unbounded is the Max of a repeat that has none.
const Unbounded = -1

// Body is the right side of a grammar clause, or a part of one.
type Body struct {
	Op         Op
	Pos        source.Pos
	Text       string
	Fold       bool
	Class      charset.Set
	Items      []*Body
	Args       []Term
	Min, Max   int
	Possessive bool
	Lazy       bool
	Break      ir.Break
	Goal       *Goal
	// Floor is the lowest level of operator that the call may match.
	Floor int
	// Message is the text of an @error, cut at its variables. Text is as it was written.
	Message []string
	// Last is set by the resolver on a call that ends a lexeme.
	Last bool
}

// GoalOp says what a Goal is.
type GoalOp uint8

// The goals, with the fields that each uses.
const (
	Relate  GoalOp = iota // Name, Args; Call, if there are parameters, is the name with them
	Unify                 // Args
	Differ                // Args
	And                   // Goals
	Or                    // Goals
	SoftCut               // Goals: test, then, otherwise
	Commit                // Goals: test, then, otherwise
	Negate                // Goals[0]
	Match                 // Call; Args: the input and perhaps the rest
)

// Goal is the right side of a relation, an action or a query.
type Goal struct {
	Op    GoalOp
	Pos   source.Pos
	Name  string
	Args  []Term
	Goals []*Goal
	Call  *Body
}

// Kind says what a Statement is.
type Kind uint8

// The statements, with the fields that each uses besides Name.
const (
	Clause     Kind = iota // Params, Args, Body, Assoc, Level, Weight
	Fact                   // Params, Args, Goal (nil if there is none), Weight
	Start                  //
	Ordered                //
	Replace                //
	Tabled                 //
	Import                 // Quoted if Name is a path
	Extension              // the required extensions in Uses, Statements
	Query                  // Count (Unbounded for run*), Args, extensions in Uses, Goal, Expected
	Function               // Func
	Procedure              // Procedure
	Gap                    // Body: the pieces that "skip" adds; or the Lexer that takes their place
	Lexemes                // the rules in Uses
	Identifier             // the keywords that it allows in Texts, or AllowsAll
	Label                  // Texts[0]
	Greedy                 // "longest"
)

// Statement is one statement of a grammar.
type Statement struct {
	Kind       Kind
	Pos        source.Pos
	End        int
	Name       string
	Quoted     bool
	Params     []string
	Args       []Term
	Body       *Body
	Goal       *Goal
	Assoc      ir.Assoc
	Level      int
	Weight     *float64 // nil if none was written
	Uses       []string
	Statements []*Statement
	Count      int
	Expected   []Expectation
	Func       *ir.Func
	Procedure  *ir.Procedure
	Texts      []string
	// Owner is set on a clause of a group that a reader has cut out of a rule, and names that rule.
	Owner string
	// Lexer is set on all the statements of a file that has one.
	Lexer     *lexer.Lexer
	AllowsAll bool
	// callingI is the statement as it reads where a rule is called i, if it has a class such as [a-z]i.
	// written is then its text.
	callingI *Statement
	written  string
}

// Reading returns the statement as it reads where i names a rule, or where it does not.
func (s *Statement) Reading(hasI func() bool) *Statement {
	if s.callingI != nil && hasI() {
		return s.callingI
	}
	return s
}

// Expectation is the text after "#=>" on a line that follows a query.
type Expectation struct {
	Pos  source.Pos
	Text string
}

// Defines reports whether s adds to a rule or a relation.
func (s *Statement) Defines() bool {
	return s.Kind == Clause || s.Kind == Fact || s.Kind == Function || s.Kind == Procedure
}

// Anonymous is the variable that is new wherever it stands.
const Anonymous = "$_"

// Collected splits $xs... into $xs and true.
func Collected(variable Term) (string, bool) { return strings.CutSuffix(variable.Text(), "...") }

// Walk calls f on b and on every body inside it.
func (b *Body) Walk(f func(*Body)) {
	f(b)
	for _, item := range b.Items {
		item.Walk(f)
	}
	if b.Goal != nil {
		b.Goal.Walk(func(g *Goal) {
			if g.Call != nil {
				g.Call.Walk(f)
			}
		})
	}
}

// Walk calls f on g and on every goal inside it.
func (g *Goal) Walk(f func(*Goal)) {
	f(g)
	for _, inner := range g.Goals {
		inner.Walk(f)
	}
}

// EachVar calls f for each occurrence of a variable in b.
func (b *Body) EachVar(f func(Term)) {
	b.Walk(func(b *Body) {
		term.List(b.Args...).EachVar(f)
		if b.Goal != nil {
			b.Goal.Walk(func(g *Goal) { term.List(g.Args...).EachVar(f) })
		}
	})
}

// Whole returns the right side of a clause or a fact as one body.
func (s *Statement) Whole() *Body {
	switch {
	case s.Body != nil:
		return s.Body
	case s.Goal != nil:
		return &Body{Op: Action, Pos: s.Goal.Pos, Goal: s.Goal}
	}
	return &Body{Op: Seq, Pos: s.Pos}
}

// Sealed lets a public type carry a syntax tree that only this module can open.
type Sealed[T any] struct{ tree *T }

// Seal wraps a tree.
func Seal[T any](tree *T) Sealed[T] { return Sealed[T]{tree} }

// Open returns the tree, or nil for the zero value.
func (s Sealed[T]) Open() *T { return s.tree }

// Prefix returns what qualifies the names that an import brings: a library's name, or a file's without its folder and extension.
func (s *Statement) Prefix() string {
	if s.Quoted {
		return strings.TrimSuffix(path.Base(s.Name), path.Ext(s.Name))
	}
	return s.Name
}
