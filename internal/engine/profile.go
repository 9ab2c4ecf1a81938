package engine

import (
	"time"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/parse/chart"
	"github.com/trivium-go/trivium/internal/parse/plan"
	"github.com/trivium-go/trivium/internal/parse/profile"
)

// A parse is repeated so often, while it is quick, so that neither growing the automata nor an interruption counts.
const (
	profileRuns    = 7
	worthRepeating = time.Second
)

// Profile parses a file as [Parse.Only] does, with a new meter for each run. It returns where the time went, also with an error.
func (r *Runner) Profile(meter func() *budget.Meter, file *source.File) (accounts []profile.Account, err error) {
	compiled := r.compile(plan.Options{Profile: true})
	parser := &chart.Parser{Solver: r.parser.Solver, Named: r.parser.Named}
	terms := 0
	for run, start := 0, time.Now(); run < profileRuns && time.Since(start) < worthRepeating; run++ {
		parser.Stopwatch, terms = profile.New(), 0
		err = budget.Catch(func() {
			m := meter()
			terms = len(r.parseWith(compiled, parser, m, file, r.Input(m, file)).firstTwo())
		})
		accounts = parser.Stopwatch.Stop(accounts)
	}
	if err == nil && terms != 1 {
		err = budget.Catch(func() { r.Parse(meter(), file).Only() })
	}
	return accounts, err
}
