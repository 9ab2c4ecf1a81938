package engine

import (
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/chart"
	"github.com/trivium-go/trivium/internal/relational/logic"
)

// host gives the printer's plan the general engines.
type host struct{ *Engine }

func (h host) Parser() *chart.Parser { return h.parser }

func (h host) Reads(meter *budget.Meter, rule *ir.Rule, text string) bool {
	return h.Runner(rule).Accepts(meter, term.Str(text))
}

func (h host) Holds(meter *budget.Meter, g *ir.Goal, env []Term) bool {
	state := logic.NewState(meter)
	for i, value := range env {
		if value.Kind() == term.Slot {
			env[i] = state.NewVar()
		}
	}
	answers := h.solver.Goal(g, env).Apply(state)
	return answers.Next(state) != nil
}
