package pcg

import (
	"fmt"
	"iter"
	"strconv"
	"strings"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/engine"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/read/syntax"
	"github.com/trivium-go/trivium/internal/tools/bind"
	"github.com/trivium-go/trivium/kanren"
)

// Position is a place in a text. Line and Column count from 1, in characters, and are 0 if there is no place.
type Position struct {
	File                 string
	Offset, Line, Column int
}

func position(at source.Pos) Position {
	p := Position{Offset: at.Offset}
	if p.Line, p.Column = at.LineColumn(); at.File != nil {
		p.File = at.File.Name
	}
	return p
}

// PositionAt returns the position of a byte offset in a text, such as the start of a [Span].
func PositionAt(text string, offset int) Position {
	return position((&source.File{Text: text}).At(offset))
}

// String returns file:line:column, without the parts that are unknown.
func (p Position) String() string {
	if p.Line == 0 {
		return source.Visible(p.File)
	}
	return strings.TrimPrefix(fmt.Sprintf("%s:%d:%d", source.Visible(p.File), p.Line, p.Column), ":")
}

func (p Position) report(message, excerpt string) string {
	return strings.TrimSuffix(strings.TrimPrefix(p.String()+": ", ": ")+message+"\n"+excerpt, "\n")
}

// ErrEncoding is what a [SyntaxError] or a [GrammarError] wraps when a byte is not UTF-8.
var ErrEncoding = source.ErrEncoding

// SyntaxError says that an input was rejected.
type SyntaxError struct {
	Position
	Message string
	// Expected names what could have stood at the position.
	Expected []string
	// Excerpt is the line and, under it, a caret.
	Excerpt string
	cause   error
}

func (e *SyntaxError) Error() string { return e.report(e.Message, e.Excerpt) }

// Unwrap returns the cause, if there is one.
func (e *SyntaxError) Unwrap() error { return e.cause }

// GrammarError says that a grammar, an extension or a query is wrong.
type GrammarError struct {
	Position
	Message, Excerpt string
	// Unfinished means that the text stops inside a statement, and Undefined that it names a rule which does not exist.
	Unfinished, Undefined bool
	cause                 error
}

func (e *GrammarError) Error() string { return e.report(e.Message, e.Excerpt) }

// Unwrap returns the cause, if there is one: [ErrEncoding], or the [LimitError] of a grammar that is too large.
func (e *GrammarError) Unwrap() error { return e.cause }

// AmbiguityError says that a text has two terms. It shows the smallest span that has,
// or in a text of more than 4 KiB the innermost one in which the first two terms differ.
type AmbiguityError struct {
	Position
	Rule, Text string
	Readings   [2]Term
	Excerpt    string
}

func (e *AmbiguityError) Error() string {
	message := fmt.Sprintf("ambiguous: %s reads %s in two ways", e.Rule, term.Str(e.Text).Brief())
	return fmt.Sprintf("%s\n  %s\n  %s", e.report(message, e.Excerpt), brief(e.Readings[0]), brief(e.Readings[1]))
}

func brief(t Term) string { return source.Visible(term.Term(t).Brief()) }

// PrintError says that no text parses back to a term.
type PrintError struct {
	// Subterm is the part at fault. Path leads to it: for each list on the way, the index of
	// an element counting from 0, or of the tail that starts there.
	Subterm Term
	Path    []int
	Message string
}

func (e *PrintError) Error() string { return e.Message }

// Offset returns where the subterm stands in the text from which [ParseTerm] read the whole term.
func (e *PrintError) Offset(text string) (offset int) {
	_ = budget.Catch(func() { offset = syntax.PathOffset(&source.File{Text: text}, e.Path...) }) // another text has no such place
	return offset
}

func printError(e *engine.Unprintable) *PrintError {
	where := ""
	if len(e.Path) > 0 {
		const most = 20
		var path strings.Builder
		for i, index := range e.Path {
			if i == most && len(e.Path) > 2*most {
				path.WriteString("/...")
			} else if i < most || i >= len(e.Path)-most {
				path.WriteString("/" + strconv.Itoa(index))
			}
		}
		where = fmt.Sprintf(" at %s, in %s", &path, brief(Term(e.Parent)))
	}
	return &PrintError{Term(e.Subterm), e.Path, fmt.Sprintf("cannot print %s%s: %s", brief(Term(e.Subterm)), where, e.Reason)}
}

// LimitError says that work stopped at one of the [Limits]. It never means that there is no answer.
type LimitError = kanren.LimitError

// public turns the error that stopped a run into the type that users see.
func public(err error) error {
	switch e := err.(type) { //nolint:errorlint // these are never wrapped, and a user's error must stay as it is
	case *source.Error:
		if e.InGrammar {
			return &GrammarError{position(e.Pos), e.Message, e.Pos.Excerpt(), e.Unfinished, e.Undefined, public(e.Cause)}
		}
		return &SyntaxError{position(e.Pos), e.Message, e.Expected, e.Pos.Excerpt(), e.Cause}
	case *budget.Exceeded:
		return (*LimitError)(e)
	case *engine.Ambiguous:
		return &AmbiguityError{position(e.Pos), e.Rule, e.Text, [2]Term{Term(e.Readings[0]), Term(e.Readings[1])}, e.Pos.Excerpt()}
	case *engine.Unprintable:
		return printError(e)
	case *ir.OneWayError, *bind.NoTerm:
		return &PrintError{Message: "cannot print: " + e.Error()}
	}
	return err
}

// attempt is the boundary between the engines, which stop by unwinding, and callers, who get errors.
func attempt[T any](f func() T) (result T, err error) {
	err = budget.Shield(func() { result = f() })
	return result, public(err)
}

// sequence yields what start's function gives, and then the error that stopped it, if any.
func sequence[T any](start func() (next func() (T, bool))) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		next, err := attempt(start)
		for more := true; more; {
			var item T
			if err == nil {
				err = public(budget.Shield(func() { item, more = next() }))
			}
			more = (more || err != nil) && yield(item, err) && err == nil
		}
	}
}
