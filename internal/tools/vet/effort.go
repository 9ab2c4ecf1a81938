package vet

import (
	"cmp"
	"context"
	"errors"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/ir"
)

// Effort is the one budget of a whole run. A limit that the user set stops the run. The default
// one only leaves out the searches that do not fit, since a grammar is no worse for being hard to vet.
type Effort struct {
	ctx         context.Context
	limit, used int
	strict      bool
}

// glancesPerStep is how many comparisons of a name or a character count as one step.
const glancesPerStep = 16

// NewEffort returns a budget of so many steps, or the default one for 0.
func NewEffort(ctx context.Context, steps int) *Effort {
	return &Effort{ctx: ctx, limit: cmp.Or(steps, budget.DefaultSteps), strict: steps != 0}
}

// Size returns the steps of one pass over the rules.
func Size(rules []*ir.Rule) (steps int) {
	for _, r := range rules {
		for _, c := range r.Clauses {
			steps += 1 + len(c.Items)
		}
	}
	return steps
}

// Spend counts work that is never left out.
func (e *Effort) Spend(steps int) {
	if err := e.ctx.Err(); err != nil {
		budget.Abort(err)
	}
	if e.strict && steps > e.left() {
		budget.Abort(&budget.Exceeded{Limit: "steps", Max: e.limit})
	}
	e.used += min(steps, e.left())
}

func (e *Effort) left() int { return e.limit - e.used }

// share returns the steps for one piece of work that others come after.
func (e *Effort) share() int {
	if e.strict {
		return e.left()
	}
	return e.left() / 4
}

// affords reports whether to begin work that may take so many steps.
func (e *Effort) affords(steps int) bool { return e.strict || steps <= e.left() }

// try reports whether work ended within so many steps.
func (e *Effort) try(steps int, work func(*budget.Meter)) bool {
	if steps = min(steps, e.left()); steps <= 0 {
		e.Spend(1)
		return false
	}
	meter := budget.New(e.ctx, budget.Limits{Steps: steps})
	err := budget.Catch(func() { work(meter) })
	if _, limited := errors.AsType[*budget.Exceeded](err); err != nil && !limited {
		budget.Abort(err)
	}
	e.Spend(meter.Spent())
	return err == nil
}

// experiment is a search that may take too long. It can be run again from its start.
type experiment struct {
	at       source.Pos
	question string
	run      func(*budget.Meter)
}

// conduct gives every experiment a few steps before it gives any many, so that a hard one starves no other.
func (v *vetter) conduct(experiments []experiment) {
	const few, growth = 1 << 14, 16
	// A search keeps all that it makes, so the most for one bounds the memory too.
	most, reserved := few*growth*growth, v.limit/4 // for the engines and their speed
	if v.strict {
		most, reserved = v.limit, 0
	}
	for steps := few; len(experiments) > 0; steps = min(steps, most/growth) * growth {
		isLast := steps > most-growth
		if isLast {
			steps = most
		}
		var open []experiment
		for _, e := range experiments {
			if !v.try(min(steps, v.left()-reserved), e.run) {
				open = append(open, e)
			}
		}
		if experiments = open; isLast {
			break
		}
	}
	for _, e := range experiments {
		v.unfinished(e.at, e.question)
	}
}

func (v *vetter) unfinished(at source.Pos, question string) {
	v.add(at, Note, "not checked, since it takes too many steps: %s", question)
}
