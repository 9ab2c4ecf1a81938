package pcg

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/generate/dice"
	"github.com/trivium-go/trivium/internal/read/syntax"
)

func (gen *Generator) nearMiss(ctx context.Context, d *dice.Dice, most int) Sample {
	const changesPerSample = 20
	for range tries {
		valid, change := gen.valid(ctx, d, most), gen.changeText
		if gen.opts.Domain != nil {
			change = gen.changeTerm
		}
		for range changesPerSample {
			if miss, ok := change(ctx, d, valid); ok && (gen.opts.MaxSize == 0 || len(miss.Text) <= most) {
				return miss
			}
			d.Revive()
		}
	}
	budget.Abort(fmt.Errorf("found %w to reject: every small change to a valid input is valid too", ErrNoText))
	return Sample{}
}

// edited returns items with one dropped, doubled, swapped with the next, replaced or added.
func edited[T any](d *dice.Dice, items []T, other T) []T {
	items = slices.Clone(items)
	if len(items) == 0 {
		return []T{other}
	}
	switch i := d.Below(len(items)); d.Below(5) {
	case 0:
		return slices.Delete(items, i, i+1)
	case 1:
		return slices.Insert(items, i, items[i])
	case 2:
		j := (i + 1) % len(items)
		items[i], items[j] = items[j], items[i]
	case 3:
		items[i] = other
	default:
		return slices.Insert(items, i+d.Below(2), other)
	}
	return items
}

// changeText changes one character, or one token, and confirms that the grammar rejects the result.
func (gen *Generator) changeText(ctx context.Context, d *dice.Dice, valid Sample) (Sample, bool) {
	const strangers = `"'(),-.0:;[\]aZ{} `
	text := string(edited(d, []rune(valid.Text), dice.Pick(d, []rune(strangers+strings.ReplaceAll(valid.Text, "\n", "")))))
	if gen.grammar.start.Tokens {
		list, _ := ParseTerm(valid.Text)
		tokens, _ := term.Term(list).Split()
		text = term.List(edited(d, tokens, term.Sym("x"))...).String()
	}
	return Sample{Text: text}, gen.grammar.rejects(ctx, text)
}

// changeTerm changes one part of the term, and confirms that the result prints and is outside the domain.
func (gen *Generator) changeTerm(ctx context.Context, d *dice.Dice, valid Sample) (Sample, bool) {
	const small = 12
	other := gen.fromGrammar(ctx, d, term.Named(syntax.Anonymous), max(small, 2*gen.grammar.start.Shortest))
	changed := Term(mutated(d, term.Term(valid.Term), term.Term(other.Term)))
	text, err := attempt(func() string { return gen.grammar.print(ctx, changed, PrintOptions{Compact: true}) })
	if err != nil {
		return Sample{}, false
	}
	err = gen.opts.Domain.Check(changed)
	_, undecided := errors.AsType[*LimitError](err)
	return Sample{text, changed}, err != nil && !undecided
}

func mutated(d *dice.Dice, t, other term.Term) term.Term {
	items, tail := t.Split()
	switch {
	case len(items) > 0 && !d.OneIn(4):
		i := d.Below(len(items) + 1)
		if i == len(items) {
			return term.Improper(items[:1], mutated(d, t.Cdr(), other))
		}
		items[i] = mutated(d, items[i], other)
		return term.Improper(items, tail)
	case d.OneIn(3):
		return other
	case t.Kind() == term.Number:
		if n, whole := new(big.Int).SetString(t.Text(), 10); whole && !d.OneIn(3) {
			return term.Atom(term.Number, n.Add(n, big.NewInt(int64(2*d.Below(2)-1))).String())
		}
		return term.Atom(term.Number, dice.Pick(d, dice.Numbers))
	case t.Kind() == term.String:
		return term.Str(string(edited(d, []rune(t.Text()), dice.Pick(d, []rune("a0 -!")))))
	case len(items) > 0:
		return term.Improper(edited(d, items, other), tail)
	}
	return other
}
