// Package compiled is typed Go from a grammar. [Write], which is "pcgrepl compile", makes a file with a struct for each
// constructor, and a parser in straight Go that builds them. The file's function Language gives a [Language], with which
// the rest of the library works on the same structs. docs/compile.md is the manual.
package compiled

import (
	"context"
	"errors"
	"io"
	"iter"
	"os"
	"strconv"
	"sync"

	"github.com/trivium-go/trivium/compiled/support"
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/engine"
	"github.com/trivium-go/trivium/pcg"
)

// Number is one as it was spelled.
type Number string

// Int64 returns its value, or the error of [strconv.ParseInt].
func (n Number) Int64() (int64, error) { return strconv.ParseInt(string(n), 10, 64) }

// Float64 returns the nearest value, or the error of [strconv.ParseFloat].
func (n Number) Float64() (float64, error) { return strconv.ParseFloat(string(n), 64) }

// Language is a grammar whose terms are trees of type T. It is safe for concurrent use.
// It loads the grammar when first it needs the library, which a parse of a valid text seldom does.
type Language[T any] struct {
	source Source
	code   *support.Code[T]
	opts   pcg.Options
	// standard is the grammar with no options, which serves all whose options are only limits.
	standard, own func() (*library, error)
}

// New is for a generated file.
func New[T any](s Source, code *support.Code[T]) *Language[T] {
	load := sync.OnceValues(func() (*library, error) { return newLibrary(s, pcg.Options{}, code.Actions) })
	return &Language[T]{source: s, code: code, standard: load, own: load}
}

// With returns the language with other options. Those that say how to load a grammar have no effect.
func (l *Language[T]) With(opts pcg.Options) *Language[T] {
	next := *l
	next.opts = opts
	next.own = sync.OnceValues(func() (*library, error) { return newLibrary(l.source, opts, l.code.Actions) })
	return &next
}

// Grammar returns the grammar, for what works on texts or on terms, such as formatting and patterns.
func (l *Language[T]) Grammar() (*pcg.Grammar, error) {
	lib, err := l.own()
	if err != nil {
		return nil, err
	}
	return lib.grammar, nil
}

// parser returns the library for a parse, which takes its limits from its meter.
func (l *Language[T]) parser() *library {
	load := l.standard
	if l.opts.Relational {
		load = l.own
	}
	return must(load())
}

func must[V any](value V, err error) V {
	if err != nil {
		budget.Abort(err)
	}
	return value
}

// attempt is the boundary between what stops by unwinding and callers, who get errors.
func attempt[T, R any](l *Language[T], f func() R) (result R, err error) {
	if err = budget.Shield(func() { result = f() }); err == nil {
		return result, nil
	} else if lib, failure := l.standard(); failure == nil {
		err = lib.Public(err)
	}
	return result, err
}

func (l *Language[T]) parseDirectly(ctx context.Context, text string) (tree T, ok bool) {
	if l.opts.Relational {
		return tree, false
	}
	return l.code.Parse(ctx, text, l.opts.Limits, func(meter *budget.Meter, action int, known []pcg.Term) ([]pcg.Term, bool, bool) {
		return l.parser().solve(meter, action, known)
	})
}

func (l *Language[T]) parseByLibrary(ctx context.Context, file *source.File) T {
	t, codec := l.parser().parse(budget.New(ctx, budget.Limits(l.opts.Limits)), file)
	return l.code.Decode(codec, t)
}

func (l *Language[T]) parse(ctx context.Context, text string) T {
	if tree, ok := l.parseDirectly(ctx, text); ok {
		return tree
	}
	return l.parseByLibrary(ctx, &source.File{Text: text})
}

// Parse is [pcg.Grammar.Parse] into a tree, with the same errors and limits.
func (l *Language[T]) Parse(ctx context.Context, text string) (T, error) {
	return attempt(l, func() T { return l.parse(ctx, text) })
}

func (l *Language[T]) read(ctx context.Context, name string, r io.Reader) T {
	lib := must(l.own())
	meter := lib.Meter(ctx)
	endings := lib.Endings(meter, r)
	if tree, ok := l.parseDirectly(ctx, endings.Preferred()); ok {
		return tree
	}
	return l.parseByLibrary(ctx, settled(lib.Runner(), meter, name, endings))
}

// settled returns a file with the ending that gives it a term.
func settled(r *engine.Runner, meter *budget.Meter, name string, endings engine.Endings) *source.File {
	p := r.ParseEnding(meter, name, endings)
	if endings.Undecided() {
		p.First()
	}
	return p.File()
}

// ParseReader is [pcg.Grammar.ParseReader] into a tree. Its spans are in the text that [pcg.Grammar.ReadText] gives.
func (l *Language[T]) ParseReader(ctx context.Context, r io.Reader) (T, error) {
	return attempt(l, func() T { return l.read(ctx, "", r) })
}

// ParseFile is [Language.ParseReader] for a file, whose name goes in any error.
func (l *Language[T]) ParseFile(ctx context.Context, name string) (T, error) {
	return attempt(l, func() T {
		file := must(os.Open(name))
		defer func() { _ = file.Close() }()
		return l.read(ctx, name, file)
	})
}

// Print is [pcg.Grammar.Print] of a tree.
func (l *Language[T]) Print(ctx context.Context, tree T, opts pcg.PrintOptions) (string, error) {
	return attempt(l, func() string { return must(must(l.Grammar()).Print(ctx, l.term(tree), opts)) })
}

// Update is [pcg.Grammar.Update] with a tree: it changes a text only where that differs, and keeps its comments and layout.
func (l *Language[T]) Update(ctx context.Context, text string, tree T) (string, error) {
	return attempt(l, func() string { return must(must(l.Grammar()).Update(ctx, text, l.term(tree))) })
}

// Recover is [pcg.Grammar.Recover], with the tree of the repaired text. Its spans are in that text.
func (l *Language[T]) Recover(ctx context.Context, text string) (tree T, recovery pcg.Recovery, err error) {
	tree, err = attempt(l, func() T {
		recovery, err = must(l.Grammar()).Recover(ctx, text)
		return l.treeOf(ctx, must(recovery, err).Text, recovery.Term)
	})
	return tree, recovery, err
}

// treeOf returns that of a term. It has the spans of a text that has no other term.
func (l *Language[T]) treeOf(ctx context.Context, text string, t pcg.Term) T {
	tree, err := l.Parse(ctx, text)
	if _, isAmbiguous := errors.AsType[*pcg.AmbiguityError](err); isAmbiguous {
		return l.code.Decode(new(support.Codec), t)
	}
	return must(tree, err)
}

// Sample is a generated text and its tree.
type Sample[T any] struct {
	Text string
	Tree T
}

// Generate yields the samples of [pcg.Generator.At] from 0 on, until an error. With [pcg.GenerateOptions].Invalid they have no tree.
func (l *Language[T]) Generate(ctx context.Context, opts pcg.GenerateOptions) iter.Seq2[Sample[T], error] {
	return func(yield func(Sample[T], error) bool) {
		generator := sync.OnceValue(func() *pcg.Generator { return must(l.Grammar()).Generator(opts) })
		for n := uint64(0); ; n++ {
			sample, err := attempt(l, func() Sample[T] {
				made := must(generator().At(ctx, n))
				if opts.Invalid {
					return Sample[T]{Text: made.Text}
				}
				return Sample[T]{made.Text, l.treeOf(ctx, made.Text, made.Term)}
			})
			if !yield(sample, err) || err != nil {
				return
			}
		}
	}
}

func (l *Language[T]) term(tree T) pcg.Term { return l.code.Encode(new(support.Codec), tree) }

// ToTerm returns the term of a tree, or a [pcg.PrintError] if a part that must be there is nil, or the tree contains itself.
func (l *Language[T]) ToTerm(tree T) (pcg.Term, error) {
	return attempt(l, func() pcg.Term { return l.term(tree) })
}

// FromTerm returns the tree of a term, with empty spans, or a [pcg.SyntaxError] if the types have no place for a part of it.
func (l *Language[T]) FromTerm(t pcg.Term) (T, error) {
	return attempt(l, func() T { return l.code.Decode(new(support.Codec), t) })
}
