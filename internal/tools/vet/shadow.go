package vet

import (
	"slices"

	"github.com/trivium-go/trivium/internal/analyse"
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/tools/vet/language"
)

// branch is a clause of an ordered rule.
type branch struct {
	*ir.Clause
	outline language.Sequence
	// free means that no caller binds an argument beforehand.
	free    bool
	earlier []*branch
}

// shadows returns an experiment for each branch as it is written. Parameters, extensions
// and precedence make copies of a branch, and it is shadowed only if every copy is.
func (v *vetter) shadows(rules []*ir.Rule, given map[*ir.Rule]ir.Mask) (experiments []experiment) {
	type written struct{ choice, branch source.Pos }
	var order []written
	copies := map[written][]*branch{}
	for _, r := range rules {
		if !r.Ordered {
			continue
		}
		var blocking []*branch
		for _, c := range r.Clauses {
			b, key := &branch{c, v.outline.Clause(c, given[r]), given[r] == 0, blocking}, written{branch: c.Pos}
			if r.Helper {
				key.choice = r.Pos
			}
			if copies[key] = append(copies[key], b); len(copies[key]) == 1 {
				order = append(order, key)
			}
			if c.Blocks {
				blocking = append(blocking, b)
			}
		}
	}
	for _, key := range order {
		if all := copies[key]; !slices.ContainsFunc(all, func(b *branch) bool { return len(b.earlier) == 0 }) {
			question := "whether this branch of " + v.name(all[0].Rule) + " is shadowed"
			experiments = append(experiments, experiment{key.branch, question, func(meter *budget.Meter) { v.shadowed(meter, all) }})
		}
	}
	return experiments
}

func (v *vetter) shadowed(meter *budget.Meter, copies []*branch) {
	var rival *branch
	for _, b := range slices.Backward(copies) {
		if rival = v.shadowOf(meter, b); rival == nil {
			return
		}
	}
	// The proof stands without an example, so the search for one is short.
	const steps = 1 << 15
	b, example, isEmpty := copies[0], "", false
	brief := budget.New(meter.Context(), budget.Limits{Steps: steps})
	_ = budget.Catch(func() {
		if text, ok := v.example(brief, b); ok {
			example = ", as in " + text.Brief()
		} else {
			isEmpty = v.outline.Empty(brief, b.outline)
		}
	})
	if meter.Step(min(brief.Spent(), steps)); !isEmpty { // no rival is to blame for a branch that has no text
		v.add(b.Pos, Mistake, "this branch of %s is shadowed: the one at %s matches first%s", v.name(b.Rule), place(rival.Pos), example)
	}
}

// shadowOf returns an earlier branch that is proven to match wherever b does, or nil.
func (v *vetter) shadowOf(meter *budget.Meter, b *branch) *branch {
	meter.Step(1 + len(b.earlier)/glancesPerStep)
	shape := analyse.Sequence(b.Items)
	for _, rival := range b.earlier {
		if !rival.Alone.Nullable && !shape.Nullable && !rival.Alone.First.Overlaps(shape.First) || language.Apart(rival.outline, b.outline) {
			continue
		}
		if v.outline.Covers(meter, rival.outline, b.outline) || v.readsLiteral(meter, rival, b) {
			return rival
		}
	}
	return nil
}

// readsLiteral runs a rival's actions, which an outline leaves open, on the literal that b starts with.
// That is a proof only if the rival has no guard, by which what follows could undo its match.
func (v *vetter) readsLiteral(meter *budget.Meter, rival, b *branch) bool {
	guards := func(it ir.Item) bool {
		return it.Looks() || it.Op == ir.External || it.Rule != nil && it.Rule.Guarded
	}
	if !rival.free || rival.Alone.Total || len(b.Items) == 0 || b.Items[0].Op != ir.Literal || slices.ContainsFunc(rival.Items, guards) {
		return false
	}
	return v.Engine.Runner(rival.Alone).AcceptsFront(meter, term.Str(b.Items[0].Text))
}

func (v *vetter) example(meter *budget.Meter, b *branch) (term.Term, bool) {
	text, ok := v.outline.Example(meter, b.outline)
	if b.Rule.Tokens {
		return v.outline.Tokens(text), ok
	}
	return term.Str(text), ok
}
