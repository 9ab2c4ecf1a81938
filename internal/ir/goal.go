package ir

import (
	"context"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/relational/logic"
)

// GoalOp says what a Goal is.
type GoalOp uint8

// The goals, with the fields that each uses.
const (
	Relate  GoalOp = iota // Rule, Args
	Apply                 // Func, Args
	Unify                 // Args
	And                   // Goals
	Or                    // Goals
	SoftCut               // Goals: test, then, otherwise
	Commit                // Goals: test, then, otherwise
	Negate                // Goals[0]
	Match                 // Rule; Args: the rule's arguments, the input, and perhaps the rest
)

// Goal is an action, or a part of one.
type Goal struct {
	Op    GoalOp
	Pos   source.Pos
	Rule  *Rule
	Func  *Func
	Args  []Term
	Goals []*Goal
	// Finite, on a whole action, means that it is pure and ends however little is known.
	Finite bool
	// Idle, on a Match, holds the arguments that stand nowhere else.
	Idle Mask
}

// Walk calls f on g and on every goal inside it.
func (g *Goal) Walk(f func(*Goal)) {
	f(g)
	for _, inner := range g.Goals {
		inner.Walk(f)
	}
}

// Func is a relation written in Go. It waits until one of its modes can run.
type Func struct {
	Name string
	// Accepts holds the kinds that each argument can have.
	Accepts []term.Kinds
	Modes   []Mode
	// Constrain, if set, states the relation on arguments that are not yet known.
	Constrain func(s *logic.State, args []Term) bool
	// Faithful means that running it forwards gives back exactly what it was run backwards from.
	Faithful bool
	// Loose, if set, reports whether a call that must wait has an answer, were its unknown arguments free to be anything.
	Loose func(args []Term) bool
	// OneWay is set for a user's function that has no backward direction.
	OneWay bool
}

// Mode is one direction of a Func.
type Mode struct {
	// In holds the arguments that must be ground.
	In Mask
	// Solve fills in the other arguments with candidate number n, counting from 0. It
	// reports whether that is a solution and whether there are later candidates.
	Solve func(meter *budget.Meter, args []Term, n int) (ok, more bool)
	// Many means that there can be several solutions, and Open that they hold slots
	// that stand for new variables.
	Many, Open bool
	// Undecided, if set, picks the inputs that any value would do for, as in 0 * x = 0. The call must then wait.
	Undecided func(args []Term) bool
}

// Stalls reports whether the mode cannot run on these inputs after all.
func (m *Mode) Stalls(args []Term) bool { return m.Undecided != nil && m.Undecided(args) }

// ModeFor returns the first mode that can run when the given arguments are ground, or nil.
func (f *Func) ModeFor(known Mask) *Mode {
	for i := range f.Modes {
		if f.Modes[i].In&^known == 0 {
			return &f.Modes[i]
		}
	}
	return nil
}

// PlainMode returns a mode that can run and has one ground answer at most, or nil.
func (f *Func) PlainMode(known Mask) *Mode {
	for i := range f.Modes {
		if m := &f.Modes[i]; m.In&^known == 0 && !m.Many && !m.Open {
			return m
		}
	}
	return nil
}

// Result is one way in which something matches from a given offset.
type Result struct {
	End  int
	Term Term
}

// Procedure is a rule of one argument that is written in Go.
type Procedure struct {
	Name string
	// Parse reads text from offset. It calls back for the results of a named rule, and
	// must act the same when run again with the same results.
	Parse func(ctx context.Context, text string, offset int, call func(rule string, offset int) (Result, bool)) (Result, bool)
	// Print is nil for a procedure that only reads.
	Print func(Term) (string, bool)
}

// OneWayError says that printing needs the direction that a user's function lacks.
type OneWayError struct{ Name string }

func (e *OneWayError) Error() string {
	return e.Name + " is a Go function that only runs forwards"
}

// Write returns the text of a term. It stops the run if the procedure cannot print at all.
func (p *Procedure) Write(t Term) (text string, ok bool) {
	if p.Print == nil {
		budget.Abort(&OneWayError{p.Name})
	}
	if t.Ground() {
		budget.Guard(p.Name, func() { text, ok = p.Print(t) })
	}
	return text, ok
}
