// Package search is depth-first search over logic states. Its stacks are on the heap, so input of any depth is safe.
//
// A [Machine] has a list of tasks to do, and a stack of choices. With
//
//	m.Then(check)
//	m.Then(func() bool { return m.Try(0, 2, pick) })
//
// Next pushes a choice that holds a fork of the state, the length of the log and the list (check). It then runs pick(0) and
// check. If one of them fails, or Next is called again, the choice puts those three back, and pick(1) and check follow.
package search

import "github.com/trivium-go/trivium/internal/relational/logic"

// Task is one step. It reports whether the branch goes on.
type Task func() bool

type pending struct {
	task Task
	next *pending
}

// Machine runs tasks and backtracks. Log belongs to the branch: backtracking cuts it back.
type Machine[Entry any] struct {
	State *logic.State
	Log   []Entry

	todo    *pending
	choices []choice
	started bool
}

type choice struct {
	state *logic.State // nil if retry brings its own, or always fails
	todo  *pending
	log   int
	retry Task
}

// Then makes task the next to run.
func (m *Machine[Entry]) Then(task Task) { m.todo = &pending{task, m.todo} }

// Otherwise runs retry from the present state when this branch has been explored.
func (m *Machine[Entry]) Otherwise(retry Task) {
	m.choices = append(m.choices, choice{m.State.Fork(), m.todo, len(m.Log), retry})
}

// Afterwards calls f when this branch has been explored.
func (m *Machine[Entry]) Afterwards(f func()) {
	m.choices = append(m.choices, choice{log: len(m.Log), retry: func() bool { f(); return false }})
}

// Try runs alternative(i) for each i from first up to n, one on each branch.
func (m *Machine[Entry]) Try(first, n int, alternative func(i int) bool) bool {
	if first+1 < n {
		m.Otherwise(func() bool { return m.Try(first+1, n, alternative) })
	}
	return first < n && alternative(first)
}

// Height returns the number of open choices.
func (m *Machine[Entry]) Height() int { return len(m.choices) }

// Cut drops the choices above a height.
func (m *Machine[Entry]) Cut(height int) {
	if height < len(m.choices) {
		clear(m.choices[height:])
		m.choices = m.choices[:height]
	}
}

// Discard drops the choices that were made when the log's length passed a test.
func (m *Machine[Entry]) Discard(test func(logLength int) bool) {
	for i := range m.choices {
		if c := &m.choices[i]; test(c.log) {
			c.state, c.retry = nil, func() bool { return false }
		}
	}
}

// Solve takes each answer of a goal on its own branch.
func (m *Machine[Entry]) Solve(goal logic.Goal) bool { return m.take(goal.Apply(m.State)) }

func (m *Machine[Entry]) take(answers logic.Stream) bool {
	found := answers.Next(m.State)
	if found == nil {
		return false
	}
	if !answers.Done() {
		m.choices = append(m.choices, choice{todo: m.todo, log: len(m.Log), retry: func() bool { return m.take(answers) }})
	}
	m.State = found
	return true
}

// Unify unifies pairwise, and runs the delayed goals that this wakes.
func (m *Machine[Entry]) Unify(a, b []logic.Term) bool {
	return m.State.UnifyAll(a, b) && (m.State.Settled() || m.take(m.State.Settle()))
}

// Next runs until no task is left, and reports whether it got there. The next call backtracks.
func (m *Machine[Entry]) Next() bool {
	meter, ok := m.State.Meter(), !m.started
	for m.started = true; ; meter.Step(1) {
		switch {
		case ok && m.todo == nil:
			return true
		case ok:
			task := m.todo.task
			m.todo = m.todo.next
			ok = task()
		case len(m.choices) == 0:
			return false
		default:
			c := m.choices[len(m.choices)-1]
			m.Cut(len(m.choices) - 1)
			if m.todo, m.Log = c.todo, m.Log[:c.log]; c.state != nil {
				m.State = c.state
			}
			ok = c.retry()
		}
	}
}
