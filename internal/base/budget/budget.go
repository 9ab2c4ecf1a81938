// Package budget holds the limits of one run and stops the run when one is reached.
//
// A stop unwinds by a private panic, which Shield turns into an error at the public
// API. That keeps error checks out of the engines' inner loops.
package budget

import (
	"cmp"
	"context"
	"fmt"
	"math"
)

// Limits bounds a run. A zero field takes its default.
type Limits struct {
	Input, Nesting, Steps, Chart, Output, Expansion int
}

// The defaults. docs/limits.md gives the reason for each.
const (
	DefaultInput     = 1 << 30
	DefaultNesting   = 100_000
	DefaultSteps     = 30_000_000
	DefaultChart     = 20_000_000
	DefaultOutput    = 1 << 30
	DefaultExpansion = 1_000_000

	// stepsPerByte is added to the default steps, so that size alone never exhausts them.
	stepsPerByte = 200
	pollEvery    = 1 << 12
	// mostSteps leaves room in an int for the steps that pass the limit.
	mostSteps = math.MaxInt / 4 * 3
)

// Filled returns l with the defaults in place of its zeros.
func (l Limits) Filled() Limits {
	return Limits{
		cmp.Or(l.Input, DefaultInput), cmp.Or(l.Nesting, DefaultNesting), min(cmp.Or(l.Steps, DefaultSteps), mostSteps),
		cmp.Or(l.Chart, DefaultChart), cmp.Or(l.Output, DefaultOutput), cmp.Or(l.Expansion, DefaultExpansion),
	}
}

// Exceeded is the error for a limit that was reached.
type Exceeded struct {
	Limit string
	Max   int
}

func (e *Exceeded) Error() string {
	return fmt.Sprintf("the %s limit of %d was reached", e.Limit, e.Max)
}

// Meter counts the work of one run. It is not safe for concurrent use.
type Meter struct {
	Limits
	// Fleeting means that the run's terms lie in a text that it will change, so a user's function must be given copies.
	Fleeting bool

	ctx      context.Context
	scales   bool
	allowed  int
	used     int
	charged  int // the part of used that Charge counted
	nextPoll int
	depth    int
	// whole, if set, has been charged for the first passed steps.
	whole  *Meter
	passed int
}

// New returns a meter for one run.
func New(ctx context.Context, limits Limits) *Meter {
	whole, _ := ctx.Value(wholeKey{}).(*Meter)
	return &Meter{Limits: limits.Filled(), ctx: ctx, scales: limits.Steps == 0, whole: whole}
}

type wholeKey struct{}

// ForParts returns the context for work that is made of many runs. Their steps count on m as well as on their own meters.
func (m *Meter) ForParts() context.Context { return context.WithValue(m.ctx, wholeKey{}, m) }

// Apart returns a meter with the default limits, for bounded work whose result later runs will share.
func (m *Meter) Apart() *Meter { return &Meter{Limits: Limits{}.Filled(), ctx: m.ctx} }

// Allow raises the default step limit for work on that many bytes.
func (m *Meter) Allow(bytes int) {
	if m.scales {
		m.Steps += min(bytes, (mostSteps-m.Steps)/stepsPerByte) * stepsPerByte
	}
}

// AllowUpTo is Allow for work whose size is found out as it goes. bytes is the total so far.
func (m *Meter) AllowUpTo(bytes int) {
	if bytes > m.allowed {
		m.Allow(bytes - m.allowed)
		m.allowed = bytes
	}
}

// Context returns the context of the run.
func (m *Meter) Context() context.Context { return m.ctx }

// Used returns the steps that Step counted.
func (m *Meter) Used() int { return m.used - m.charged }

// Spent returns all the steps that count towards the limit.
func (m *Meter) Spent() int { return m.used }

// Renew forgets the steps taken, for a stream that is limited per result.
func (m *Meter) Renew() { m.used, m.charged, m.passed, m.nextPoll = 0, 0, 0, 0 }

// Step counts n steps.
func (m *Meter) Step(n int) {
	if m.used += n; m.used >= m.nextPoll {
		m.Poll()
	}
}

// Charge counts n steps for work that grows with the size of a term. They count towards the limit
// alone: searches ration their effort by Used, so what it counts decides the text that a seed gives.
func (m *Meter) Charge(n int) {
	m.charged += n
	m.Step(n)
}

// Poll stops the run if it is cancelled or out of steps.
func (m *Meter) Poll() {
	if err := m.ctx.Err(); err != nil {
		Abort(err)
	}
	Check("steps", m.used, m.Steps)
	interval := pollEvery
	if m.whole != nil {
		m.whole.Charge(m.used - m.passed)
		m.passed, interval = m.used, 1 // what follows the last poll is never passed on
	}
	m.nextPoll = min(m.used+interval, m.Steps+1)
}

// maxRecursion keeps Go's stack far from its own limit, whatever the nesting option says.
const maxRecursion = 1_000_000

// Enter counts a level of Go recursion whose depth the input decides. Leave undoes it.
func (m *Meter) Enter(weight int) {
	if m.depth += weight; m.depth > maxRecursion {
		Abort(&Exceeded{"nesting", maxRecursion / weight})
	}
}

// Leave ends a level begun by Enter.
func (m *Meter) Leave(weight int) { m.depth -= weight }

// Check stops the run if value is past the named limit.
func Check(limit string, value, most int) {
	if value > most {
		Abort(&Exceeded{limit, most})
	}
}

// OnFreshStack runs f on a new goroutine and waits, so that a recursion can go on
// past the size limit of one stack.
func OnFreshStack(f func()) {
	done := make(chan any)
	go func() {
		defer func() { done <- recover() }()
		f()
	}()
	if r := <-done; r != nil {
		panic(r)
	}
}

// Depth lets a recursion whose depth the input decides go on past the size limit of one stack.
type Depth int

// Full counts one more level, and reports whether it must run through OnFreshStack.
func (d *Depth) Full() bool {
	const levelsPerStack = 2_000
	*d++
	return *d%levelsPerStack == 0
}

// Run runs f one level deeper.
func (d *Depth) Run(f func()) {
	if d.Full() {
		OnFreshStack(f)
	} else {
		f()
	}
	*d--
}
