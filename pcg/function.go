package pcg

import (
	"context"
	"fmt"
	"strings"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/read/syntax"
)

// Relation defines name[$value $source], in the manner of numeral[$n $s]. forwards computes
// the value from the source, and backwards the source from the value; either may refuse.
// If backwards is nil, printing through the relation is a [PrintError].
//
// Go functions in a grammar must be pure and safe for concurrent use. A panic in one is returned as an error.
func Relation(name string, forwards, backwards func(Term) (Term, bool)) Statement {
	direction := func(from, to int, convert func(Term) (Term, bool)) ir.Mode {
		return ir.Mode{In: 1 << from, Solve: func(meter *budget.Meter, args []term.Term, _ int) (ok, more bool) {
			var result Term
			budget.Guard(name, func() { result, ok = convert(lasting(meter, args[from])) })
			if args[to] = term.Term(result); ok && !args[to].Ground() {
				budget.Abort(fmt.Errorf("%s returned a term with variables", name))
			}
			return ok, false
		}}
	}
	f := &ir.Func{Name: name, Accepts: []term.Kinds{term.AnyKind, term.AnyKind}, Modes: []ir.Mode{direction(1, 0, forwards)}, OneWay: backwards == nil}
	if backwards != nil {
		f.Modes = append(f.Modes, direction(0, 1, backwards))
	}
	return Statement{syntax.Statement{Kind: syntax.Function, Name: name, Func: f}}
}

// lasting returns a term that a user's function may keep.
func lasting(meter *budget.Meter, t term.Term) Term {
	if meter.Fleeting {
		t = t.Detached()
	}
	return Term(t)
}

// Filter defines name[$x], which holds when keep says so. It waits until $x is known, so it works in every direction.
func Filter(name string, keep func(Term) bool) Statement {
	test := ir.Mode{In: 1, Solve: func(meter *budget.Meter, args []term.Term, _ int) (ok, more bool) {
		budget.Guard(name, func() { ok = keep(lasting(meter, args[0])) })
		return ok, false
	}}
	f := &ir.Func{Name: name, Accepts: []term.Kinds{term.AnyKind}, Modes: []ir.Mode{test}, Faithful: true}
	return Statement{syntax.Statement{Kind: syntax.Function, Name: name, Func: f}}
}

// Procedure defines the grammar rule name[$term] in direct style. parse reads through the
// cursor, and reports whether it matched. write gives the text of a term; if it is nil,
// printing through the rule is a [PrintError].
//
// parse may call its own rule before it reads anything. That call fails at first; parse is
// then run again, with the call giving the last match, for as long as the match grows.
func Procedure(name string, parse func(*Cursor) (Term, bool), write func(Term) (string, bool)) Statement {
	p := &ir.Procedure{Name: name}
	p.Parse = func(ctx context.Context, text string, offset int, call func(string, int) (ir.Result, bool)) (ir.Result, bool) {
		c := &Cursor{ctx, text, offset, call}
		t, ok := parse(c)
		return ir.Result{End: c.offset, Term: term.Term(t)}, ok
	}
	if write != nil {
		p.Print = func(t term.Term) (string, bool) { return write(Term(t)) }
	}
	return Statement{syntax.Statement{Kind: syntax.Procedure, Name: name, Procedure: p}}
}

// Cursor is a [Procedure]'s place in the text. It is valid until the procedure returns.
type Cursor struct {
	ctx    context.Context
	text   string
	offset int
	call   func(string, int) (ir.Result, bool)
}

// Context returns the context of the parse.
func (c *Cursor) Context() context.Context { return c.ctx }

// Rest returns the text that is not yet read.
func (c *Cursor) Rest() string { return c.text[c.offset:] }

// Offset returns the place, for [Cursor.MoveTo].
func (c *Cursor) Offset() int { return c.offset }

// MoveTo goes to an offset: back to try something else, or forwards to read.
func (c *Cursor) MoveTo(offset int) {
	if offset < 0 || offset > len(c.text) {
		budget.Abort(fmt.Errorf("a procedure moved to offset %d of a text of %d bytes", offset, len(c.text)))
	}
	c.offset = offset
}

// Accept reads text if it comes next.
func (c *Cursor) Accept(text string) bool {
	ok := strings.HasPrefix(c.Rest(), text)
	if ok {
		c.offset += len(text)
	}
	return ok
}

// Call reads the longest match of a rule, and returns its term.
func (c *Cursor) Call(rule string) (Term, bool) {
	result, ok := c.call(rule, c.offset)
	if ok {
		c.offset = result.End
	}
	return Term(result.Term), ok
}
