package search_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir/irtest"
	"github.com/trivium-go/trivium/internal/relational/logic"
	"github.com/trivium-go/trivium/internal/relational/search"
)

type machine struct{ search.Machine[int] }

func newMachine(t *testing.T) *machine {
	return &machine{search.Machine[int]{State: logic.NewState(irtest.Meter(t))}}
}

// pick logs each number below n on a branch of its own.
func (m *machine) pick(n int) search.Task {
	return func() bool {
		return m.Try(0, n, func(i int) bool {
			m.Log = append(m.Log, i)
			return true
		})
	}
}

func (m *machine) logs() (logs []string) {
	for m.Next() {
		logs = append(logs, fmt.Sprint(m.Log))
	}
	return logs
}

func TestTheLatestChoiceChangesFirst(t *testing.T) {
	m := newMachine(t)
	m.Then(func() bool { return m.Log[0] != m.Log[1] })
	m.Then(m.pick(3))
	m.Then(m.pick(2))
	assert.Equal(t, []string{"[0 1]", "[0 2]", "[1 0]", "[1 2]"}, m.logs())
}

func TestCutKeepsTheEarlierChoices(t *testing.T) {
	m := newMachine(t)
	m.Then(func() bool {
		height := m.Height()
		m.Then(func() bool { m.Cut(height); return true })
		return m.pick(3)()
	})
	m.Then(m.pick(2))
	assert.Equal(t, []string{"[0 0]", "[1 0]"}, m.logs())
}

func TestDiscardPicksChoicesByTheLog(t *testing.T) {
	m := newMachine(t)
	m.Then(func() bool {
		m.Discard(func(logLength int) bool { return logLength == 0 })
		return true
	})
	m.Then(m.pick(2))
	m.Then(m.pick(2))
	assert.Equal(t, []string{"[0 0]", "[0 1]"}, m.logs())
}

func TestAfterwardsWaitsForTheWholeBranch(t *testing.T) {
	m, explored := newMachine(t), false
	m.Afterwards(func() { explored = true })
	m.Then(m.pick(2))
	require.True(t, m.Next())
	require.True(t, m.Next())
	assert.False(t, explored)
	require.False(t, m.Next())
	assert.True(t, explored)
}

func TestBacktrackingUndoesBindings(t *testing.T) {
	m := newMachine(t)
	x := m.State.NewVar()
	m.Then(func() bool {
		m.Otherwise(func() bool { return m.Unify([]term.Term{x}, []term.Term{term.Int(3)}) })
		return m.Solve(logic.Any{&logic.Eq{A: x, B: term.Int(1)}, &logic.Eq{A: x, B: term.Int(2)}})
	})
	var found []string
	for m.Next() {
		found = append(found, m.State.Reify(x).String())
	}
	assert.Equal(t, []string{"1", "2", "3"}, found)
}
