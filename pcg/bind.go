package pcg

import (
	"context"
	"io"
	"reflect"
	"sync"
	"unsafe"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/engine"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/tools/bind"
)

// Symbol is a string that a [Binding] reads from a symbol, and writes as one.
type Symbol string

// Constructor tells [Bind] how to build values. It is a Go type that is registered with [Case], or a stock grammar's view of its terms.
type Constructor bind.Option

// Case registers T for the terms (tag ...), so that an interface can hold it. If the tag is
// empty, T takes the terms of its kind that no tag claims: a number, a string or a list.
func Case[T any](tag string) Constructor { return Constructor(bind.Case(reflect.TypeFor[T](), tag)) }

// Binding reads text into values of T, and prints them back. It is safe for concurrent use.
//
//	struct                    the list of its exported fields, after its tag if it has one;
//	                          the tag alone if it has no fields
//	struct, by name           a list of (key . value), if a field has a key in its tag, as in
//	                          `pcg:"port"`, or if the grammar has such a list and not the other
//	field with `pcg:"rest"`   the tail of the list; by name, a map of the other keys
//	field with `pcg:"-"`      nothing
//	field of type [Span]      nothing; it receives the span of the struct's text
//	slice, array              a list
//	map                       a list of (key . value), printed in the order of the keys
//	pointer, interface        what it holds; nil is (), an option that is left out, or null
//	string, [Symbol]          a string, a symbol
//	integers and floats       a number
//	bool                      true or false
//	time.Duration             a string such as "90s", or a number of nanoseconds
//	encoding.TextUnmarshaler  a string or a number; printing needs MarshalText too
//	[Term]                    any term
//
// An interface without methods holds the Term itself if no [Case] claims it, or among members by name
// a string, bool, int64, float64, []any or map[string]any. docs/binding.md has the details.
type Binding[T any] struct {
	// grammar gives no variable for an option, if one goes into a pointer.
	grammar *Grammar
	model   *bind.Model
	marker  *lazyMarker
}

// lazyMarker stands behind a pointer, which keeps a Binding comparable.
type lazyMarker struct{ get func() engine.Marker }

// Bind returns the binding of a grammar to T. It fails if T holds a type that no text can fill, and says what that lacks.
func Bind[T any](g *Grammar, cases ...Constructor) (*Binding[T], error) {
	options := make([]bind.Option, len(cases))
	for i, c := range cases {
		options[i] = bind.Option(c)
	}
	special := bind.Special{Term: reflect.TypeFor[Term](), Symbol: reflect.TypeFor[Symbol](), Span: reflect.TypeFor[Span]()}
	return attempt(func() *Binding[T] {
		b := &Binding[T]{grammar: g}
		var start *ir.Rule
		if g != nil {
			start = g.start
		}
		if b.model = bind.NewModel(special, reflect.TypeFor[T](), start, options); b.model.Closed {
			b.grammar = g.closed().Grammar
			b.model = bind.NewModel(special, reflect.TypeFor[T](), b.grammar.start, options)
		}
		b.marker = &lazyMarker{sync.OnceValue(func() engine.Marker { return b.grammar.runner().Marker(b.model.Marked, b.model.MarksAll) })}
		return b
	})
}

// Parse is [Grammar.Parse] into a T. A number that overflows, a term of the wrong shape, and a key that is unknown or repeated are each a [SyntaxError].
func (b *Binding[T]) Parse(ctx context.Context, text string) (T, error) {
	return attempt(func() T { return b.parse(b.grammar.meter(ctx), "", engine.NewEndings(text, len(text), "")) })
}

// ParseReader is [Grammar.ParseReader] into a T.
func (b *Binding[T]) ParseReader(ctx context.Context, r io.Reader) (T, error) {
	return attempt(func() T { return b.read(ctx, "", r) })
}

// ParseFile is [Grammar.ParseFile] into a T.
func (b *Binding[T]) ParseFile(ctx context.Context, name string) (T, error) {
	return withFile(name, func(r io.Reader) T { return b.read(ctx, name, r) })
}

func (b *Binding[T]) read(ctx context.Context, name string, r io.Reader) T {
	meter := b.grammar.meter(ctx)
	return b.parse(meter, name, b.grammar.endings(meter, r))
}

// parse reads a text once. It watches every rule in a second parse only for the position of an error, or a span that is in doubt.
func (b *Binding[T]) parse(meter *budget.Meter, name string, endings engine.Endings) (value T) {
	var (
		t       term.Term
		file    *source.File
		matches *bind.Matches
	)
	if b.model.Spans {
		matches = b.model.NewMatches()
		t, file = b.marker.get().Only(meter, name, endings, &matches.List)
	}
	if file == nil {
		p := b.grammar.runner().ParseEnding(b.grammar.meter(meter.Context()), name, endings)
		if t, file, matches = p.Only(), p.File(), nil; b.grammar.start.Tokens {
			b.model.Decode(t, unsafe.Pointer(&value), file, nil)
			return value
		} else if b.model.Spans {
			return b.located(meter.Context(), file)
		}
	}
	sure := false
	err := budget.Catch(func() { sure = b.model.Decode(t, unsafe.Pointer(&value), file, matches) })
	if err != nil && !t.Ground() { // a term with variables is a copy of those of its matches
		(&Binding[T]{grammar: b.grammar.closed().Grammar, model: b.model}).located(meter.Context(), file)
	}
	if err != nil || b.model.Spans && !sure {
		return b.located(meter.Context(), file)
	}
	return value
}

func (b *Binding[T]) located(ctx context.Context, file *source.File) (value T) {
	t, events := b.grammar.runner().Spans(b.grammar.meter(ctx), file, nil)
	b.model.Decode(t, unsafe.Pointer(&value), file, bind.AllMatches(events))
	return value
}

// Print is [Grammar.Print] of a T.
func (b *Binding[T]) Print(ctx context.Context, value T, opts PrintOptions) (string, error) {
	return attempt(func() string {
		t := b.model.Encode(unsafe.Pointer(&value))
		return b.written(ctx, t, func(t term.Term) string {
			text, err := b.grammar.Print(ctx, Term(t), opts)
			if err != nil {
				budget.Abort(err)
			}
			return text
		})
	})
}

// Update is [Grammar.Update] with a T. Each field counts, so read the value from the text before you change it.
// A value that is unchanged keeps its text, members keep their order, and a key that the text lacks is added only for a value that is not zero.
func (b *Binding[T]) Update(ctx context.Context, text string, value T) (string, error) {
	return attempt(func() string {
		file, runner := &source.File{Text: text}, b.grammar.runner()
		if b.model.Unsure {
			t := b.merged(ctx, file, b.grammar.parse(ctx, text).Only(), &value)
			return b.written(ctx, t, func(t term.Term) string { return runner.Update(b.grammar.meter(ctx), file, t, PrintOptions{}.format()) })
		}
		return runner.Revise(b.grammar.meter(ctx), file, func(old term.Term) term.Term { return b.merged(ctx, file, old, &value) }, PrintOptions{}.format())
	})
}

// merged returns the term of a value that replaces that of a file. Members that the value has no place for are an error, so that none is lost.
func (b *Binding[T]) merged(ctx context.Context, file *source.File, old term.Term, value *T) term.Term {
	var was T
	if budget.Catch(func() { b.model.Decode(old, unsafe.Pointer(&was), file, nil) }) == nil {
		return b.model.Merge(unsafe.Pointer(value), old, unsafe.Pointer(&was))
	} else if b.model.Named {
		b.located(ctx, file)
	}
	return b.model.Encode(unsafe.Pointer(value))
}

// written reads a text back if the grammar still leaves variables, since the printer takes those for any value.
func (b *Binding[T]) written(ctx context.Context, t term.Term, write func(term.Term) string) string {
	if !b.model.Unsure {
		return write(t)
	}
	text := write(t)
	if again := b.grammar.runner().First().Parse(b.grammar.meter(ctx), &source.File{Text: text}).First(); !term.Equal(bind.Closed(again), t) {
		budget.Abort(&bind.NoTerm{Reason: "the grammar looks at the variable of an option, and so leaves out one that has a value; collect it instead, as in name[$n...]?"})
	}
	return text
}

// FromTerm returns the value of a term, such as that of a [Sample]. Its spans are empty.
func (b *Binding[T]) FromTerm(t Term) (T, error) {
	return attempt(func() (value T) {
		b.model.Decode(term.Term(t), unsafe.Pointer(&value), nil, nil)
		return value
	})
}

// ToTerm returns the term of a value, or a [PrintError].
func (b *Binding[T]) ToTerm(value T) (Term, error) {
	return attempt(func() Term {
		t := b.model.Encode(unsafe.Pointer(&value))
		if b.model.Closed {
			t = bind.Reopened(t)
		}
		return Term(t)
	})
}
