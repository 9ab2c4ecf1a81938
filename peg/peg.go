// Package peg builds the bodies of grammar clauses as Go values. It can say all that the
// notation can; package pcg turns bodies into a grammar.
//
// Bodies and goals are immutable. A mistake in one, such as a malformed class, is
// reported when the grammar is built.
package peg

import (
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/read/syntax"
	"github.com/trivium-go/trivium/kanren"
)

// Body is the right side of a clause, or a part of one. The zero Body matches the empty text.
type Body syntax.Sealed[syntax.Body]

func seal(b syntax.Body) Body { return Body(syntax.Seal(&b)) }

func (b Body) tree() *syntax.Body {
	if tree := syntax.Sealed[syntax.Body](b).Open(); tree != nil {
		return tree
	}
	return &syntax.Body{}
}

func combine(op syntax.Op, items ...Body) syntax.Body {
	combined := syntax.Body{Op: op}
	for _, item := range items {
		combined.Items = append(combined.Items, item.tree())
	}
	return combined
}

func terms(args ...kanren.Term) []term.Term {
	converted := make([]term.Term, len(args))
	for i, arg := range args {
		converted[i] = term.Term(arg)
	}
	return converted
}

// String returns b in the notation.
func (b Body) String() string { return b.tree().String() }

// Var returns the variable $name. Var("_") is new wherever it stands.
func Var(name string) kanren.Term { return kanren.Term(term.Named("$" + name)) }

// Each returns $name...: a new variable each time round a repeat, with Var(name) the list of them.
func Each(name string) kanren.Term { return Var(name + "...") }

// Text matches these characters.
func Text(text string) Body { return seal(syntax.Body{Op: syntax.Literal, Text: text}) }

// TextFold matches these characters in any letter case.
func TextFold(text string) Body { return seal(syntax.Body{Op: syntax.Literal, Text: text, Fold: true}) }

// Class matches one character of a class that is written as in the notation: "[a-z]", or "." for any.
func Class(class string) Body { return seal(syntax.Body{Op: syntax.Class, Text: class}) }

// ClassFold is [Class] in any letter case.
func ClassFold(class string) Body {
	// It is spelled out, since an i after a class is a call in a grammar that has a rule of that name.
	_ = budget.Catch(func() { class = syntax.ReadClass(class + "i").Class.String() }) // a malformed one is reported with its grammar
	return Class(class)
}

// Token matches one token that unifies with t.
func Token(t kanren.Term) Body { return seal(syntax.Body{Op: syntax.Token, Args: terms(t)}) }

// Nested matches one token that is a list, which b matches whole.
func Nested(b Body) Body { return seal(combine(syntax.Nested, b)) }

// Call calls a rule.
func Call(rule string, args ...kanren.Term) Body { return CallWith(rule, nil, args...) }

// CallWith calls a higher-order rule.
func CallWith(rule string, params []Body, args ...kanren.Term) Body {
	call := combine(syntax.Call, params...)
	call.Text, call.Args = rule, terms(args...)
	return seal(call)
}

// AtLevel is call@level: the call matches no operator below that level.
func AtLevel(call Body, level int) Body {
	held := *call.tree()
	held.Floor = level
	return seal(held)
}

// Lexeme is lexeme<b>, which reads characters in a grammar with a skip statement.
func Lexeme(b Body) Body { return CallWith("lexeme", []Body{b}) }

// Phrase is phrase<b>, which reads lexemes again inside one.
func Phrase(b Body) Body { return CallWith("phrase", []Body{b}) }

// Seq matches each body in turn.
func Seq(items ...Body) Body { return seal(combine(syntax.Seq, items...)) }

// Alt is a | b: every answer of each.
func Alt(items ...Body) Body { return seal(combine(syntax.Alt, items...)) }

// First is a / b: the first that matches.
func First(items ...Body) Body { return seal(combine(syntax.First, items...)) }

// Unbounded is the upper bound of a repeat that has none.
const Unbounded = syntax.Unbounded

// Repeat matches b from least to most times, in every way that fits.
func Repeat(b Body, least, most int) Body {
	repeat := combine(syntax.Repeat, b)
	repeat.Min, repeat.Max = least, most
	return seal(repeat)
}

// Possessive is [Repeat] that keeps only the longest match.
func Possessive(b Body, least, most int) Body {
	repeat := *Repeat(b, least, most).tree()
	repeat.Possessive = true
	return seal(repeat)
}

// Opt is b?.
func Opt(b Body) Body { return Repeat(b, 0, 1) }

// Star is b*.
func Star(b Body) Body { return Repeat(b, 0, Unbounded) }

// Plus is b+.
func Plus(b Body) Body { return Repeat(b, 1, Unbounded) }

// Peek is &b: it holds where b matches, and reads nothing.
func Peek(b Body) Body { return seal(combine(syntax.Peek, b)) }

// Not is !b: it holds where b does not match.
func Not(b Body) Body { return seal(combine(syntax.Not, b)) }

// Capture is $v:b, which binds the variable to the text or the tokens that b matched.
func Capture(variable kanren.Term, b Body) Body {
	capture := combine(syntax.Capture, b)
	capture.Args = terms(variable)
	return seal(capture)
}

// Action is { goals }.
func Action(goals ...Goal) Body {
	return seal(syntax.Body{Op: syntax.Action, Goal: All(goals...).tree()})
}

// Require is { goals } @error "message".
func Require(message string, goals ...Goal) Body {
	action := *Action(goals...).tree()
	action.SetMessage(message)
	return seal(action)
}

func skip(b Body, text string, kind ir.Break) Body {
	s := combine(syntax.Skip, b)
	s.Text, s.Break = text, kind
	return seal(s)
}

// Skip is b ~ "text": it reads the longest match of b, keeps nothing, and prints text.
func Skip(b Body, text string) Body { return skip(b, text, ir.NoBreak) }

// Line is b ~ line: a space if the group fits, or else a line break.
func Line(b Body) Body { return skip(b, "", ir.Line) }

// Soft is b ~ soft: nothing if the group fits, or else a line break.
func Soft(b Body) Body { return skip(b, "", ir.Soft) }

// Hard is b ~ hard: always a line break.
func Hard(b Body) Body { return skip(b, "", ir.Hard) }

// LineBreak is line on its own, in a grammar with a skip statement. It reads nothing, and prints as [Line] does.
func LineBreak() Body { return Call("line") }

// SoftBreak is soft on its own.
func SoftBreak() Body { return Call("soft") }

// HardBreak is hard on its own.
func HardBreak() Body { return Call("hard") }

// Group makes the items one layout group.
func Group(items ...Body) Body { return seal(combine(syntax.Group, Seq(items...))) }

// Indent adds two spaces after each break in the items.
func Indent(items ...Body) Body { return seal(combine(syntax.Indent, Seq(items...))) }

// With matches b with an extension applied. The extension is a symbol, or a variable that is bound to one.
func With(extension kanren.Term, b Body) Body {
	with := combine(syntax.With, b)
	with.Args = terms(extension)
	return seal(with)
}
