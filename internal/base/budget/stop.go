package budget

import (
	"fmt"
	"runtime"
	"strings"
)

type stop struct{ err error }

// Abort stops the run with err.
func Abort(err error) { panic(stop{err}) }

// Catch runs f and returns the error that stopped it, if any.
func Catch(f func()) (err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case stop:
			err = r.err
		default:
			panic(r)
		}
	}()
	f()
	return nil
}

// Attempt runs f for at most so many steps, and reports whether it ended. The run's own limit still stops the run.
func (m *Meter) Attempt(steps int, f func()) (ended bool) {
	held, depth := m.Steps-m.used-steps, m.depth
	if held <= 0 {
		f()
		return true
	}
	m.Steps, m.nextPoll = m.Steps-held, min(m.nextPoll, m.used+steps+1)
	err := Catch(f)
	spent := m.used > m.Steps
	if m.Steps, m.depth = min(m.Steps, mostSteps-held)+held, depth; err != nil && !spent {
		Abort(err)
	}
	return err == nil
}

// Guard runs a user's function, and stops the run with an error if it panics.
func Guard(name string, f func()) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case stop, callers:
			panic(r)
		case error:
			Abort(fmt.Errorf("%s panicked: %w", name, r))
		default:
			Abort(fmt.Errorf("%s panicked: %v", name, r))
		}
	}()
	f()
}

// Shield is Catch for the edge of the public API, where any other panic must become an error too.
func Shield(f func()) (err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case stop:
			err = r.err
		case callers:
			panic(r.value)
		case error:
			err = fmt.Errorf("unexpected panic in %s: %w", panicking(), r)
		default:
			err = fmt.Errorf("unexpected panic in %s: %v", panicking(), r)
		}
	}()
	f()
	return nil
}

// panicking names the function in which the present panic began. The panics that passed it on are above it on the stack.
func panicking() string {
	const deepEnough = 1 << 10
	stack, name := make([]uintptr, deepEnough), "an unknown function"
	frames, found := runtime.CallersFrames(stack[:runtime.Callers(0, stack)]), true
	for more := true; more; {
		var frame runtime.Frame
		if frame, more = frames.Next(); frame.Function == "runtime.gopanic" {
			found = false
		} else if !found && !strings.HasPrefix(frame.Function, "runtime.") {
			name, found = fmt.Sprintf("%s, line %d", frame.Function, frame.Line), true
		}
	}
	return name
}

// callers is a panic on its way through Shield.
type callers struct{ value any }

// Passing runs f. A panic that begins while yielded is set is the caller's own control flow,
// as in the body of a range loop, and Shield lets it pass.
func Passing(yielded *bool, f func()) {
	defer func() {
		if *yielded {
			if r := recover(); r != nil {
				panic(callers{r})
			}
		}
	}()
	f()
}
