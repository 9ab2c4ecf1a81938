package plan_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/ir/irtest"
	"github.com/trivium-go/trivium/internal/parse/chart"
	"github.com/trivium-go/trivium/internal/parse/plan"
	"github.com/trivium-go/trivium/internal/relational"
)

func compile(t *testing.T, grammar string) *plan.Plan {
	t.Helper()
	return plan.Compile(ir.Entry(irtest.Rule(t, grammar)), plan.Options{})
}

func start(t *testing.T, p *plan.Plan, text string) (*plan.Machine, *budget.Meter) {
	t.Helper()
	meter := budget.New(t.Context(), budget.Limits{})
	meter.Allow(len(text))
	return p.Start(meter, &chart.Parser{Solver: new(relational.Solver)}, text, 0), meter
}

// run returns the terms of a text and the steps that it took to find them all, which the plan must do alone.
func run(t *testing.T, p *plan.Plan, text string) (terms []ir.Term, steps int) {
	t.Helper()
	m, meter := start(t, p, text)
	status := plan.Accepted
	require.NoError(t, budget.Shield(func() {
		for status = m.Next(); status == plan.Accepted; status = m.Next() {
			terms = append(terms, m.Result().Term)
		}
	}))
	require.Equal(t, plan.Rejected, status, "the plan gave up")
	return terms, meter.Used()
}
