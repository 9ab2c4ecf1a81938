package pcg

import (
	"context"
	"io"
	"iter"
	"maps"
	"math/big"
	"slices"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/input"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/engine"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/read/syntax"
)

func (g *Grammar) parse(ctx context.Context, text string) *engine.Parse {
	return g.runner().Parse(g.meter(ctx), &source.File{Text: text})
}

// Parse returns the term of a text. It gives a [SyntaxError] if there is none, and an
// [AmbiguityError] if there are two. The term's strings share memory with the text.
func (g *Grammar) Parse(ctx context.Context, text string) (Term, error) {
	return attempt(func() Term { return Term(g.parse(ctx, text).Only()) })
}

// ParseFirst returns the first term of a text, without looking for another.
func (g *Grammar) ParseFirst(ctx context.Context, text string) (Term, error) {
	return attempt(func() Term { return Term(g.runner().First().Parse(g.meter(ctx), &source.File{Text: text}).First()) })
}

// ParseAll yields each term of a text once, computing it only when asked. An error ends the sequence.
func (g *Grammar) ParseAll(ctx context.Context, text string) iter.Seq2[Term, error] {
	return sequence(func() func() (Term, bool) {
		p, started := g.parse(ctx, text), false
		return func() (Term, bool) {
			if !started {
				started = true
				return Term(p.First()), true
			}
			t, ok := p.Next()
			return Term(t), ok
		}
	})
}

// Count returns the number of parses of a text, or nil if they are infinitely many. It counts
// derivations without building them. Where an action or an attribute could reject one, it counts distinct terms instead.
func (g *Grammar) Count(ctx context.Context, text string) (*big.Int, error) {
	return attempt(func() *big.Int { return g.parse(ctx, text).Count() })
}

// ParseTerm reads one term in the notation, as [kanren.Term.String] writes it.
func ParseTerm(text string) (Term, error) {
	return attempt(func() Term { return Term(syntax.ReadTerm(&source.File{Text: text})) })
}

// Span is the bytes of a text from Start up to End.
type Span struct{ Start, End int }

// Match is a rule's term for a span.
type Match struct {
	Rule string
	Span
	Term Term
}

func match(e ir.Event) Match { return Match{e.Rule, Span{e.Start, e.End}, Term(e.Term)} }

// FindAll yields the matches of the start rule in a text that is otherwise skipped. As in
// regexp, each is leftmost and longest, and none overlap. Empty matches are left out.
func (g *Grammar) FindAll(ctx context.Context, text string) iter.Seq2[Match, error] {
	return sequence(func() func() (Match, bool) {
		next := g.runner().Find(g.meter(ctx), &source.File{Text: text})
		return func() (Match, bool) {
			e, ok := next()
			return match(e), ok
		}
	})
}

// Events parses what r holds, and calls the handler of each named rule as soon as a match of
// it is certain, inner matches first. An error from a handler stops the parse and is returned.
//
// For a grammar that needs no backtracking, memory is bounded by the nesting and by the
// largest term that is reported. An ambiguous text gives the events of its first parse.
// Spans count the bytes of the text after it is read as [Grammar.ReadText] reads it.
func (g *Grammar) Events(ctx context.Context, r io.Reader, handlers map[string]func(Match) error) error {
	return public(budget.Shield(func() {
		names := g.checkedNames(slices.Sorted(maps.Keys(handlers)))
		g.runner().Events(g.meter(ctx), g.stream(r), input.Size(r), names, func(e ir.Event) {
			if err := handlers[e.Rule](match(e)); err != nil {
				budget.Abort(err)
			}
		})
	}))
}

func (g *Grammar) checkedNames(names []string) []string {
	for _, name := range names {
		if !slices.Contains(g.program.Names, name) {
			g.program.Rule(source.Pos{}, name)
		}
	}
	return append([]string{}, names...)
}

// Matches returns each match of the named rules in the first parse of a text, inner matches first.
func (g *Grammar) Matches(ctx context.Context, text string, rules ...string) ([]Match, error) {
	return attempt(func() (matches []Match) {
		_, events := g.runner().Spans(g.meter(ctx), &source.File{Text: text}, g.checkedNames(rules))
		for _, e := range events {
			matches = append(matches, match(e))
		}
		return matches
	})
}

// Comments returns the spans of the comments in a text. A comment is a piece of a gap that is not white space, or a match that gives
// no term: of a rule named comment, or of a literal and free text after it, such as "#" [^\n]*. None ends in white space.
func (g *Grammar) Comments(ctx context.Context, text string) ([]Span, error) {
	return attempt(func() []Span { return spans(g.runner().Comments(g.meter(ctx), &source.File{Text: text})) })
}

// Step is one attempt at a rule. Ends holds the offsets at which it can end, attributes aside, and is empty if it failed.
type Step struct {
	Rule         string
	Depth, Start int
	Ends         []int
}

// Trace returns the rules that a text enters, from the top down, each once for each offset.
func (g *Grammar) Trace(ctx context.Context, text string) ([]Step, error) {
	return attempt(func() (steps []Step) {
		g.runner().Trace(g.meter(ctx), &source.File{Text: text}, func(t engine.Trace) { steps = append(steps, Step(t)) })
		return steps
	})
}
