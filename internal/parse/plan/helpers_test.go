package plan_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/internal/analyse"
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/chart"
	"github.com/trivium-go/trivium/internal/parse/plan"
	"github.com/trivium-go/trivium/internal/read/syntax"
	"github.com/trivium-go/trivium/internal/relational"
	"github.com/trivium-go/trivium/internal/resolve"
)

func compile(t *testing.T, grammar string) *plan.Plan {
	t.Helper()
	var compiled *plan.Plan
	require.NoError(t, budget.Shield(func() {
		unit := resolve.Unit{Statements: syntax.Read(&source.File{Text: grammar}, false)}
		program := resolve.New(resolve.Load(unit, nil), budget.DefaultExpansion).Program()
		analyse.Rules(program.Roots...)
		compiled = plan.Compile(ir.Entry(program.Start), plan.Options{})
	}))
	return compiled
}

// run returns the terms of a text and the steps that it took to find them all, which the plan must do alone.
func run(t *testing.T, p *plan.Plan, text string) (terms []ir.Term, steps int) {
	t.Helper()
	meter := budget.New(t.Context(), budget.Limits{})
	meter.Allow(len(text))
	m, status := p.Start(meter, &chart.Parser{Solver: new(relational.Solver)}, text, 0), plan.Accepted
	require.NoError(t, budget.Shield(func() {
		for status = m.Next(); status == plan.Accepted; status = m.Next() {
			terms = append(terms, m.Result().Term)
		}
	}))
	require.Equal(t, plan.Rejected, status, "the plan gave up")
	return terms, meter.Used()
}
