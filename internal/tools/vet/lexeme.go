package vet

import (
	"iter"
	"slices"

	"github.com/trivium-go/trivium/internal/analyse"
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// lexemes returns the experiments for the root file's skip, literals and declared lexemes.
func (v *vetter) lexemes() (experiments []experiment) {
	i := slices.IndexFunc(v.Own, func(r *ir.Rule) bool { return r.Lexicon != nil })
	if i < 0 {
		return nil
	}
	x := v.Own[i].Lexicon
	for _, c := range x.Piece.Clauses {
		piece := c.Items[0]
		experiments = append(experiments, v.runsOn(piece.Pos, "this piece of skip", piece.Rule))
		if !piece.Rule.Reaches(func(it *ir.Item) bool { return it.Op == ir.Peek || it.Op == ir.Not }) {
			experiments = append(experiments, v.swallows(piece, x))
		}
	}
	for _, r := range x.Lexemes {
		if r.Lexeme.Kind != ir.Spelled {
			experiments = append(experiments, v.runsOn(r.Pos, r.Name, r.Lexeme.Form))
		}
	}
	return experiments
}

// swallows finds the literals that a piece takes, since a gap stands before each lexeme.
func (v *vetter) swallows(piece ir.Item, x *ir.Lexicon) experiment {
	return experiment{piece.Pos, "whether this piece of skip takes a literal", func(meter *budget.Meter) {
		for _, r := range x.Lexemes {
			if text := r.Lexeme.Text; r.Lexeme.Kind == ir.Spelled && v.Engine.Runner(piece.Rule).Extent(meter, text) > 0 {
				v.add(r.Pos, Mistake, "%s is never read, because skip takes it first at %s; leave it out of skip, or write line, soft or hard to print a break",
					term.Quote(text), place(piece.Pos))
			}
		}
	}}
}

// runsOn finds a string or a comment whose longest match goes past its closer, to that of the next one.
func (v *vetter) runsOn(at source.Pos, name string, rule *ir.Rule) experiment {
	return experiment{at, "whether " + name + " runs on", func(meter *budget.Meter) {
		one, ok := analyse.Sample([]ir.Item{{Op: ir.Call, Rule: rule}})
		two := one + " x " + one
		if reader := v.Engine.Runner(rule); ok && len(one) > 1 && reader.Extent(meter, two) == len(two) && reader.Extent(meter, one+" x ") == len(one) {
			v.add(at, Mistake, "%s takes its longest match, so it reads all of %s; keep its closer out of its repeat, as in (!\"*/\" .)*", name, term.Quote(two))
		}
	}}
}

func firstLexemes(meter *budget.Meter, items []ir.Item) []*ir.Rule {
	return outerLexemes(meter, items, slices.All)
}

func lastLexemes(meter *budget.Meter, items []ir.Item) []*ir.Rule {
	return outerLexemes(meter, items, slices.Backward)
}

// outerLexemes returns the lexemes that can stand at the end of the items from which inwards goes.
func outerLexemes(meter *budget.Meter, items []ir.Item, inwards func([]ir.Item) iter.Seq2[int, ir.Item]) (outer []*ir.Rule) {
	seen := map[*ir.Rule]bool{}
	var visit func([]ir.Item)
	visit = func(items []ir.Item) {
		for _, it := range inwards(items) {
			switch meter.Step(1); {
			case !it.Reads() || it.Rule == nil || it.IsGap() || seen[it.Rule]:
			case it.Rule.Lexeme != nil || !it.Rule.Lexical:
				seen[it.Rule], outer = true, append(outer, it.Rule)
			default:
				seen[it.Rule] = true
				for _, c := range it.Rule.Clauses {
					visit(c.Items)
				}
			}
			if it.Shortest() > 0 {
				return
			}
		}
	}
	visit(items)
	return outer
}
