package pcg

import (
	"context"

	"github.com/trivium-go/trivium/internal/base/source"
)

// Highlight is a lexeme of a text, or a comment.
type Highlight struct {
	Span
	Look Look
}

// Look is what a reader takes a lexeme for. It goes by the grammar's literals and identifiers, and else by the text.
type Look int

// The looks.
const (
	AsOther   Look = iota
	AsKeyword      // a literal with a letter in it
	AsSign         // any other literal
	AsName
	AsString
	AsNumber
	AsComment
)

// Highlights returns the lexemes of the first parse of a text, and its comments, in order. They do not overlap, and none is only white space.
// In a grammar without skip, they are its literals and the matches of its rules that do not nest, such as JSON's strings.
func (g *Grammar) Highlights(ctx context.Context, text string) ([]Highlight, error) {
	return attempt(func() (all []Highlight) {
		for _, x := range g.runner().Lexemes(g.meter(ctx), &source.File{Text: text}) {
			all = append(all, Highlight{Span(x.Span), Look(x.Kind)})
		}
		return all
	})
}

// Phrases returns the span of each piece of the first term of a text, inner ones first. None starts or ends in white space or a comment.
func (g *Grammar) Phrases(ctx context.Context, text string) ([]Span, error) {
	return attempt(func() []Span { return spans(g.runner().Phrases(g.meter(ctx), &source.File{Text: text})) })
}

// Following returns the literals that may come after the start of a text, the likeliest first, and whether an identifier may.
// It gives none if that start has an error, or ends inside a string.
func (g *Grammar) Following(ctx context.Context, start string) (literals []string, identifier bool, err error) {
	literals, err = attempt(func() []string {
		literals, identifier = g.runner().Following(g.meter(ctx), &source.File{Text: start})
		return literals
	})
	return literals, identifier, err
}
