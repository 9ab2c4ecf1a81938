// Package moded runs an action without logic variables, where it is known beforehand which variables are ground.
//
// Each argument of a call is then an input, which is matched against the clause's head, or a result, which is
// built when the clause ends. A relation is compiled once for each such mode. Given
//
//	last[($x) $x];
//	last[($_ . $rest) $x] :- last[$rest $x];
//
// the goal last[$list $x], with $list known and $x wanted, becomes this. r1, r2 and so on are the slots of a frame.
//
//	last[in out]:
//	  0 split r1 -> r2 r3 else 4
//	  1 is r3 () else 4
//	  2 choice 4
//	  3 return r2
//	  4 split r1 -> r2 r3
//	  5 jump last[in out] r3
//	goal:
//	  6 call last[in out] r1 -> r2
//	  7 answer r2
//
// On (a b), line 1 fails and line 5 starts again with (b), in the same frame. Then line 3 returns b, and line 7
// keeps it. The choice of line 2 leads to no other answer, so the goal holds.
//
// The search is depth first, while the relational engine, which is the definition, is fair. The two have the same
// answers but not the same order. So the verdict is Unknown wherever the order could matter, wherever a variable
// would have to stay unbound, and once a search has gone on for longer than the size of its input explains.
package moded

import (
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// Verdict is the outcome of a run.
type Verdict uint8

// The verdicts.
const (
	Fails   Verdict = iota // there is no answer
	Holds                  // there are answers, and they agree on every wanted variable
	Unknown                // ask the relational engine
)

func (v Verdict) String() string { return [...]string{"fails", "holds", "unknown"}[v] }

// Goal is a compiled action. It is safe for concurrent use.
type Goal struct {
	code      []instr
	constants []term.Term
	procs     []*proc // in the order of their code, so the goal's own is last
	main      *proc
	// known and wanted are the clause's variables that the goal reads and writes.
	known, wanted []int
	// size measures the code and its constants.
	size int
	// thorough means that a search goes on after it has its answer. A later branch may hold something
	// that only the relational engine can judge, and that engine may get there first.
	thorough bool
	// applies is set if the code calls a Go function, which may stop the run.
	applies bool
}

// Compile returns the code for a goal, or nil if the goal has no fixed modes. known and wanted are indexed by the
// variables of its clause. A variable that is not known must be unbound, and one that is not wanted must not be looked
// at afterwards. Variables that the goal does not mention are ignored.
func Compile(goal *ir.Goal, known, wanted []bool) *Goal {
	c := &compiler{Goal: &Goal{}, byMode: map[mode]*proc{}}
	if c.main = c.action(goal, known, wanted); c.main.hopeless || len(c.code) > maxCode {
		return nil
	}
	c.size += len(c.code)
	return c.Goal
}

// Scratch is the memory of a run. The zero Scratch is ready for use, by one run at a time.
type Scratch struct {
	// Arena makes the pairs of the answers.
	Arena term.Arena

	stack   []term.Term
	choices []choice
	// passed holds arguments on their way to a call, and answer the first answer of the goal.
	passed, answer []term.Term
	// effort and the meter's steps add up to the work of this run. Each call that may recur without end adds to it,
	// as does each return to a choice, and those are where it is held to allowed.
	effort, allowed int
}

// Run decides the goal. env holds the clause's variables. Run sets the wanted ones if the goal holds, and changes nothing otherwise.
func (g *Goal) Run(s *Scratch, meter *budget.Meter, env []term.Term) Verdict {
	if g.applies {
		return g.runGuarded(s, meter, env)
	}
	return g.run(s, meter, env)
}

// runGuarded leaves the error of a Go function to the relational engine, which may have its answer before it makes that call.
func (g *Goal) runGuarded(s *Scratch, meter *budget.Meter, env []term.Term) (verdict Verdict) {
	if budget.Catch(func() { verdict = g.run(s, meter, env) }) != nil {
		meter.Poll()
		return Unknown
	}
	return verdict
}
