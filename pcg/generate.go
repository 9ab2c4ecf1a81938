package pcg

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"sync"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/generate/cover"
	"github.com/trivium-go/trivium/internal/generate/dice"
	"github.com/trivium-go/trivium/internal/generate/writer"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/read/syntax"
)

// Sample is a generated text, which is compact unless it is noisy or from a corpus, and its term. The term of a text that the grammar rejects is ().
type Sample struct {
	Text string
	Term Term
}

// Domain is a set of terms, such as a JSON type or a schema of package types.
// One with a method Varied() Domain is replaced by its result for [GenerateOptions].Varied.
type Domain interface {
	// Check returns nil for a term of the set.
	Check(Term) error
	// Pick returns a term of the set whose text has about size bytes at most.
	// It must make every choice by calling choose, which returns a number below n.
	Pick(choose func(n int) int, size int) (Term, error)
}

// GenerateOptions says what to generate. The zero value gives any valid text of up to 1,024 bytes.
type GenerateOptions struct {
	Seed uint64
	// MaxSize is the most bytes in a text, or the most tokens. [Grammar.Enumerate] has no default for it.
	MaxSize int
	// Pattern is a term in the notation whose variables are the holes to fill, such as "(arr 1 . $rest)".
	Pattern string
	// Domain, if set, supplies the terms in place of Pattern.
	Domain Domain
	// Invalid gives near misses: texts that are one small change from a valid one, and
	// that the grammar rejects. With a Domain, the grammar accepts them and the domain does not.
	Invalid bool
	// Varied steers towards what is rarely reached, and spreads the sizes. A grammar with lexemes always has it.
	Varied bool
	// Noisy is Varied, and also varies the gaps, the comments and the case of keywords.
	Noisy bool
	// Corpus, if set, supplies real texts to change, in place of Pattern. The results keep to the Domain,
	// and to MaxSize only if that is set.
	Corpus *Corpus
}

func (o GenerateOptions) pattern() term.Term {
	return syntax.ReadTerm(&source.File{Name: "pattern", Text: cmp.Or(o.Pattern, syntax.Anonymous)})
}

// ErrNoText is returned, wrapped, when there is nothing to generate.
var ErrNoText = errors.New("no text")

// Generator makes random texts. It is safe for concurrent use.
type Generator struct {
	grammar *Grammar
	opts    GenerateOptions
	pattern func() term.Term
	reached cover.Record
}

// Generator returns a generator of the grammar's texts. It honours @weight, varies the size, and favours edge values.
func (g *Grammar) Generator(opts GenerateOptions) *Generator {
	opts.Varied = opts.Varied || opts.Noisy || opts.Corpus != nil
	if d, ok := opts.Domain.(interface{ Varied() Domain }); ok && opts.Varied {
		opts.Domain = d.Varied()
	}
	return &Generator{grammar: g, opts: opts, pattern: sync.OnceValue(opts.pattern)}
}

// At returns input number k, which depends on the seed and k alone.
func (gen *Generator) At(ctx context.Context, k uint64) (Sample, error) {
	return attempt(func() Sample { return gen.generate(ctx, dice.FromSeed(gen.opts.Seed, k)) })
}

// FromBytes returns the input whose choices are read from data. Any bytes will do, and
// fewer or smaller bytes tend to give a simpler text, which suits go test -fuzz and rapid.
func (gen *Generator) FromBytes(ctx context.Context, data []byte) (Sample, error) {
	return attempt(func() Sample { return gen.generate(ctx, dice.FromBytes(data)) })
}

func (gen *Generator) generate(ctx context.Context, d *dice.Dice) Sample {
	defaultSize := 1024
	if gen.opts.Varied && gen.opts.Domain != nil { // a schema may declare thousands of properties
		defaultSize *= 8
	}
	most := cmp.Or(gen.opts.MaxSize, max(defaultSize, min(2*gen.grammar.runner().Rule.Shortest, math.MaxInt32)))
	if gen.opts.Invalid {
		return gen.nearMiss(gen.sharingSteps(ctx, most), d, most)
	}
	return gen.valid(ctx, d, most)
}

func (gen *Generator) valid(ctx context.Context, d *dice.Dice, most int) (s Sample) {
	switch {
	case gen.opts.Corpus != nil:
		s = gen.fromCorpus(ctx, d)
	case gen.opts.Domain != nil:
		s = gen.fromDomain(ctx, d, most)
	default:
		s = gen.fromGrammar(ctx, d, gen.pattern(), most)
	}
	if gen.opts.Noisy {
		s = gen.withNoise(ctx, d, s, most)
	}
	return s
}

func (gen *Generator) manner() writer.Manner {
	switch {
	case gen.opts.Noisy:
		return writer.Noisy
	case gen.opts.Varied || gen.grammar.runner().Rule.Lexical:
		return writer.Varied
	}
	return writer.Plain
}

// sharingSteps returns the context for many attempts at one input, which have one step limit among them.
func (gen *Generator) sharingSteps(ctx context.Context, most int) context.Context {
	meter := gen.grammar.meter(ctx)
	meter.Allow(most)
	return meter.ForParts()
}

func (gen *Generator) fromGrammar(ctx context.Context, d *dice.Dice, pattern term.Term, most int) Sample {
	runner := gen.grammar.runner()
	made, ok := runner.Generator().Generate(gen.grammar.meter(ctx), d, pattern, most, gen.manner())
	switch {
	case !ok && runner.Rule.Shortest >= ir.Never:
		budget.Abort(fmt.Errorf("%s has %w: it can never match", runner.Rule.Name, ErrNoText))
	case !ok:
		budget.Abort(fmt.Errorf("%s has %w of at most %d bytes for %s", runner.Rule.Name, ErrNoText, most, cmp.Or(gen.opts.Pattern, "any term")))
	}
	gen.reached.Add(made.Uses)
	return Sample{spelled(made.Input), Term(made.Term)}
}

// tries bounds the attempts at one input, where each can fail for a reason that chance may remove.
const tries = 200

func (gen *Generator) fromDomain(ctx context.Context, d *dice.Dice, most int) Sample {
	var last error
	for try := range tries {
		if try == 1 { // most inputs take one try, and need not pay for this
			ctx = gen.sharingSteps(ctx, most)
		}
		t, err := gen.opts.Domain.Pick(d.Below, d.Size(most)>>(try/8))
		if err != nil {
			budget.Abort(err)
		}
		text, err := gen.grammar.Print(ctx, t, PrintOptions{Compact: true})
		if _, unprintable := errors.AsType[*PrintError](err); err != nil && !unprintable {
			budget.Abort(err)
		}
		// Without a bound from the caller, a domain's smallest term may be as large as it must.
		if err == nil && (len(text) <= most || gen.opts.MaxSize == 0 && try >= 8) {
			return Sample{text, t}
		}
		last = err
		d.Revive()
	}
	budget.Abort(cmp.Or(last, fmt.Errorf("found %w of at most %d bytes", ErrNoText, most)))
	return Sample{}
}

// Unreached returns the clauses that can print but that no input so far was made with.
func (gen *Generator) Unreached() []Finding { return gen.misses(false) }

// Uncovered is Unreached, and also counts alternatives, options, the rounds of repeats, and what is under a ~.
func (gen *Generator) Uncovered() []Finding { return gen.misses(true) }

func (gen *Generator) misses(minor bool) (missed []Finding) {
	if gen.grammar.start == nil {
		return nil
	}
	for _, m := range gen.reached.Misses(gen.grammar.start) {
		if minor || !m.Minor {
			missed = append(missed, Finding{position(m.Pos), Note, m.Text})
		}
	}
	return missed
}

// Enumerate yields every text once, the smallest first, and ends if there are no more. It uses
// MaxSize and Pattern, and keeps only the terms of the Domain. An error ends the sequence.
func (g *Grammar) Enumerate(ctx context.Context, opts GenerateOptions) iter.Seq2[Sample, error] {
	return func(yield func(Sample, error) bool) {
		err := budget.Shield(func() {
			if opts.Invalid {
				budget.Abort(errors.New("near misses cannot be enumerated"))
			}
			g.runner().Enumerate(g.meter(ctx), opts.pattern(), cmp.Or(opts.MaxSize, math.MaxInt32), func(s writer.Sample) (counts, more bool) {
				if opts.Domain != nil && opts.Domain.Check(Term(s.Term)) != nil {
					return false, true
				}
				sample, inBody := Sample{spelled(s.Input), Term(s.Term)}, true
				budget.Passing(&inBody, func() { more = yield(sample, nil) })
				return true, more
			})
		})
		if err != nil {
			yield(Sample{}, public(err))
		}
	}
}
