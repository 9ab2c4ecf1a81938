package engine

import (
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/relational/logic"
)

// Answer returns the one answer of an action in which some variables are ground, and sets the wanted ones.
// It is unsure where a plan would have to try several, or give up.
func (e *Engine) Answer(meter *budget.Meter, goal *ir.Goal, env []Term, known, wanted []int) (holds, sure bool) {
	state := logic.NewState(meter)
	vars := state.NewVars(len(env))
	for _, v := range known {
		vars[v] = env[v]
	}
	answers := e.solver.Goal(goal, vars).Apply(state)
	found := answers.Next(state)
	if found == nil {
		return false, true
	}
	sure = found.Proved(Term{}, logic.Mark{})
	for _, v := range wanted {
		env[v] = found.Resolve(vars[v])
		sure = sure && env[v].Ground()
	}
	return true, sure && (len(wanted) == 0 || answers.Next(state) == nil)
}
