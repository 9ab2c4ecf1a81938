package pcg

import (
	"context"
	"io"
	"reflect"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/engine"
	"github.com/trivium-go/trivium/internal/tools/bind"
)

// Symbol is a string that a [Binding] reads from a symbol, and writes as one.
type Symbol string

// Constructor is a Go type that is registered with [Case].
type Constructor struct{ bound bind.Case }

// Case registers T for the terms (tag ...), so that an interface can hold it. If the tag is
// empty, T takes the terms of its kind that no tag claims: a number, a string or a list.
func Case[T any](tag string) Constructor {
	return Constructor{bind.Case{Type: reflect.TypeFor[T](), Tag: tag}}
}

// Binding reads text into values of T, and prints them back. It is safe for concurrent use.
//
//	struct                   the list of its exported fields, after its tag if it has one;
//	                         the tag alone if it has no fields
//	field with `pcg:"rest"`  the tail of that list
//	field with `pcg:"-"`     nothing
//	field of type [Span]     nothing; it receives the span of the struct's text
//	slice, array             a list
//	map                      a list of (key . value), printed in the order of the keys
//	pointer, interface       what it holds, or () for nil
//	string, [Symbol]         a string, a symbol
//	integers and floats      a number
//	bool                     true or false
//	encoding.TextMarshaler   a string, if the type can also unmarshal it
//	[Term]                   any term
//
// An interface without methods holds the Term itself if no [Case] claims it.
type Binding[T any] struct {
	grammar *Grammar
	model   *bind.Model
}

// Bind returns the binding of a grammar to T. It fails if T holds a type that has no term.
func Bind[T any](g *Grammar, cases ...Constructor) (*Binding[T], error) {
	bound := make([]bind.Case, len(cases))
	for i, c := range cases {
		bound[i] = c.bound
	}
	special := bind.Special{Term: reflect.TypeFor[Term](), Symbol: reflect.TypeFor[Symbol](), Span: reflect.TypeFor[Span]()}
	model, err := bind.NewModel(special, reflect.TypeFor[T](), bound)
	if err != nil {
		return nil, err
	}
	return &Binding[T]{g, model}, nil
}

// Parse is [Grammar.Parse] into a T. A number that overflows, or a term of the wrong shape, is a [SyntaxError].
func (b *Binding[T]) Parse(ctx context.Context, text string) (T, error) {
	return attempt(func() T { return b.decode(ctx, b.grammar.parse(ctx, text)) })
}

// ParseReader is [Grammar.ParseReader] into a T.
func (b *Binding[T]) ParseReader(ctx context.Context, r io.Reader) (T, error) {
	return attempt(func() T { return b.decode(ctx, b.grammar.read(ctx, "", r)) })
}

// ParseFile is [Grammar.ParseFile] into a T.
func (b *Binding[T]) ParseFile(ctx context.Context, name string) (T, error) {
	return withFile(name, func(r io.Reader) T { return b.decode(ctx, b.grammar.read(ctx, name, r)) })
}

// decode finds the spans only if a field or an error needs them.
func (b *Binding[T]) decode(ctx context.Context, p *engine.Parse) (value T) {
	t, target := p.Only(), reflect.ValueOf(&value).Elem()
	file := p.File()
	if b.grammar.start.Tokens {
		b.model.Decode(t, target, file, nil)
	} else if b.model.Spans || budget.Catch(func() { b.model.Decode(t, target, nil, nil) }) != nil {
		located, matches := b.grammar.runner().Spans(b.grammar.meter(ctx), file, nil)
		b.model.Decode(located, target, file, matches)
	}
	return value
}

// Print is [Grammar.Print] of a T.
func (b *Binding[T]) Print(ctx context.Context, value T, opts PrintOptions) (string, error) {
	t, err := b.ToTerm(value)
	if err != nil {
		return "", err
	}
	return b.grammar.Print(ctx, t, opts)
}

// Update is [Grammar.Update] with a T. Each field counts, so read the value from the text before you change it.
func (b *Binding[T]) Update(ctx context.Context, text string, value T) (string, error) {
	t, err := b.ToTerm(value)
	if err != nil {
		return "", err
	}
	return b.grammar.Update(ctx, text, t)
}

// FromTerm returns the value of a term, such as that of a [Sample]. Its spans are empty.
func (b *Binding[T]) FromTerm(t Term) (T, error) {
	return attempt(func() (value T) {
		b.model.Decode(term.Term(t), reflect.ValueOf(&value).Elem(), nil, nil)
		return value
	})
}

// ToTerm returns the term of a value, or a [PrintError].
func (b *Binding[T]) ToTerm(value T) (Term, error) {
	return attempt(func() Term { return Term(b.model.Encode(reflect.ValueOf(&value).Elem())) })
}
