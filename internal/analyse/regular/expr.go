// Package regular turns rules into finite automata, whose states are made when a text first needs them.
//
// A state is an expression: what is left to read. A move is a derivative of it (Brzozowski's), which
// takes lookahead and longest matches in its stride, since the next character is known by then. For
//
//	name <=> !("if" ![a-z]) [a-z]++;
//
// the text "if(" leads through
//
//	!("if" ![a-z]) longest<[a-z] [a-z]*>
//	!("f" ![a-z]) longest<[a-z]*>            after "i"
//	!(![a-z]) longest<[a-z]*>                after "f"
//
// and at "(" the lookahead fails, so there is no match. Each move is kept for all the characters that
// no class on the way told apart. What needs a stack or an attribute becomes the expression [Unknown]
// at the point where it would be read, and a parser then runs the rule's code for that one place.
package regular

import (
	"encoding/binary"
	"slices"
	"sync"

	"github.com/trivium-go/trivium/internal/base/charset"
	"github.com/trivium-go/trivium/internal/ir"
)

type form uint8

const (
	constant form = iota
	class
	sequence // left, then right
	choice   // any of the options
	call     // rule, whose body is left once it is needed
	peek     // left matches here
	not      // left does not
	longest  // the longest match of left
	nonEmpty // a match of left that reads something
)

// Expr is a regular expression. Within one Algebra, expressions that are built alike are one pointer.
type Expr struct {
	form form
	// sure means that it matches some front of every text, and blind that it never reads.
	sure, blind bool
	id          int
	left, right *Expr
	options     []*Expr
	chars       charset.Set
	ascii       asciiSet
	rule        *ir.Rule
	derived     []derivative
}

// The constants: no text, the empty text, and what no automaton can follow.
var (
	Never   = &Expr{id: -1, blind: true}
	Empty   = &Expr{id: -2, blind: true, sure: true}
	Unknown = &Expr{id: -3}
)

// ID orders the expressions of one Algebra.
func (e *Expr) ID() int { return e.id }

// Algebra makes expressions and automata. Those who share one hold its lock while they call it; a DFA does that itself.
type Algebra struct {
	sync.Mutex
	count   int
	built   map[parts]*Expr
	choices map[string]*Expr
	classes map[classKey]*Expr
	calls   map[*ir.Rule]*Expr
	states  map[stateKey]*state
}

type parts struct {
	form        form
	left, right *Expr
}

// classKey is a single range, or else where the ranges are held.
type classKey struct {
	only   charset.Range
	first  *charset.Range
	length int
}

// New returns an algebra that has made nothing yet.
func New() *Algebra {
	return &Algebra{
		built: map[parts]*Expr{}, choices: map[string]*Expr{}, classes: map[classKey]*Expr{},
		calls: map[*ir.Rule]*Expr{}, states: map[stateKey]*state{},
	}
}

func (a *Algebra) numbered(e *Expr) *Expr {
	a.count++
	e.id = a.count
	return e
}

func (a *Algebra) make(f form, left, right *Expr, sure, blind bool) *Expr {
	e := a.built[parts{f, left, right}]
	if e == nil {
		e = a.numbered(&Expr{form: f, left: left, right: right, sure: sure, blind: blind})
		a.built[parts{f, left, right}] = e
	}
	return e
}

// Class returns the expression for one character of a set.
func (a *Algebra) Class(chars charset.Set) *Expr {
	if len(chars) == 0 {
		return Never
	}
	key := classKey{only: chars[0]}
	if len(chars) > 1 {
		key = classKey{first: &chars[0], length: len(chars)}
	}
	if a.classes[key] == nil {
		a.classes[key] = a.numbered(&Expr{form: class, chars: chars, ascii: asciiOf(chars)})
	}
	return a.classes[key]
}

// Literal returns the expression for a text.
func (a *Algebra) Literal(text string) *Expr {
	e := Empty
	for _, c := range slices.Backward([]rune(text)) {
		e = a.Then(a.Class(charset.Of(c)), e)
	}
	return e
}

// Then returns the sequence of two expressions. It leans right, and never repeats a lookahead.
func (a *Algebra) Then(left, right *Expr) *Expr {
	switch {
	case left == Never || right == Never:
		return Never
	case left == Empty:
		return right
	case right == Empty || left == Unknown:
		return left
	case left.form == sequence:
		return a.Then(left.left, a.Then(left.right, right))
	case left.blind && startsWith(right, left):
		return right
	}
	return a.make(sequence, left, right, left.sure && right.sure, left.blind && right.blind)
}

// startsWith reports whether a lookahead is among those at the front of e.
func startsWith(e, lookahead *Expr) bool {
	for ; e.form == sequence && e.left.blind; e = e.right {
		if e.left == lookahead {
			return true
		}
	}
	return e == lookahead
}

func (a *Algebra) either(given ...*Expr) *Expr {
	options := make([]*Expr, 0, len(given))
	for _, e := range given {
		switch {
		case e == Unknown:
			return Unknown
		case e.form == choice:
			options = append(options, e.options...)
		case e != Never:
			options = append(options, e)
		}
	}
	slices.SortFunc(options, func(x, y *Expr) int { return x.id - y.id })
	if options = slices.Compact(options); len(options) == 0 {
		return Never
	} else if len(options) == 1 {
		return options[0]
	}
	key, sure, blind := make([]byte, 0, 64), false, true
	for _, e := range options {
		key, sure, blind = binary.AppendVarint(key, int64(e.id)), sure || e.sure, blind && e.blind
	}
	if sure && blind {
		return Empty
	}
	if a.choices[string(key)] == nil {
		a.choices[string(key)] = a.numbered(&Expr{form: choice, options: options, sure: sure, blind: blind})
	}
	return a.choices[string(key)]
}

// or is either for two, which are seldom both anything.
func (a *Algebra) or(x, y *Expr) *Expr {
	switch {
	case x == Never || x == y:
		return y
	case y == Never:
		return x
	}
	return a.either(x, y)
}

// Peek returns the lookahead that e matches.
func (a *Algebra) Peek(e *Expr) *Expr {
	switch {
	case e.sure:
		return Empty
	case e.blind || e == Unknown:
		return e
	}
	return a.make(peek, e, nil, false, true)
}

// Not returns the lookahead that e does not match.
func (a *Algebra) Not(e *Expr) *Expr {
	switch {
	case e.sure:
		return Never
	case e == Never:
		return Empty
	case e == Unknown:
		return e
	}
	return a.make(not, e, nil, false, true)
}

// Longest returns the expression for the longest match of e alone.
func (a *Algebra) Longest(e *Expr) *Expr {
	if e.blind || e == Unknown || e.form == class || e.form == longest {
		return e
	}
	return a.make(longest, e, nil, e.sure, false)
}

func (a *Algebra) nonEmpty(e *Expr) *Expr {
	if e == Unknown {
		return e
	}
	return a.make(nonEmpty, e, nil, false, false)
}
