package engine

import (
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/plan"
	"github.com/trivium-go/trivium/internal/relational/logic"
)

// Locator parses, and tells where the values of some spots came from.
type Locator struct {
	runner *Runner
	spots  ir.Spots
	plan   *plan.Plan
}

// Locator returns one for some spots. unbound is as in [plan.Options].
func (r *Runner) Locator(spots ir.Spots, unbound bool) *Locator {
	return &Locator{r, spots, r.compile(plan.Options{Watch: onlyGaps, Spots: spots, Unbound: unbound})}
}

// Only is [Parse.Only], with a match for each spot. A span leaves out the gap after its last lexeme.
// It refuses an answer that has constraints or waiting goals.
func (l *Locator) Only(meter *budget.Meter, file *source.File) (t Term, matches []ir.Event) {
	t, events := l.only(meter, file)
	var gaps ir.GapTrimmer
	for _, e := range events {
		if gaps.Keeps(&e) {
			matches = append(events[:len(matches)], e)
		}
	}
	return t, matches
}

func (l *Locator) only(meter *budget.Meter, file *source.File) (Term, []ir.Event) {
	r := l.runner
	p := r.Parse(meter, file)
	if l.plan != nil {
		m := l.plan.Start(meter, r.parser, file.Text, 0)
		if m.Ties = r.anyTie(); m.Next() == plan.Accepted {
			if !r.takesFirst && !m.Settled() {
				p.Only()
			}
			return m.Last(), m.LastEvents()
		}
	}
	only := p.Only()
	state := logic.NewState(meter)
	args := state.NewVars(1)
	found := p.chart().SearchWhole(state, r.Entry, args)
	for found.Watch, found.Spots = onlyGaps, l.spots; found.Next(); {
		t := found.State.Reify(args[0])
		if !term.EqualOn(meter, t, only) {
			continue
		} else if mark := term.Sym("answer"); !found.State.Reify(term.Cons(mark, args[0])).Tagged(mark.Text()) {
			file.At(0).Reject("the term of this text holds only under conditions, which a tree has no place for: %s", source.Visible(t.Brief()))
		}
		return t, found.Events()
	}
	return only, nil
}
