package logic_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir/irtest"
	"github.com/trivium-go/trivium/internal/relational/logic"
)

var a, b, c = term.Sym("a"), term.Sym("b"), term.Sym("c")

func eq(x, y term.Term) logic.Goal { return &logic.Eq{A: x, B: y} }

func holds(test func(*logic.State) bool) logic.Goal {
	return logic.Func(func(s *logic.State) logic.Stream { return s.When(test(s)) })
}

// forever has no answer and no end.
func forever() logic.Goal { return logic.Lazy(func(*logic.State) logic.Goal { return forever() }) }

// answers returns up to so many values of x.
func answers(t *testing.T, most int, goal func(x, y term.Term) logic.Goal) (found []string) {
	s := logic.NewState(irtest.Meter(t))
	x := s.NewVar()
	for all := s.Answers(logic.Suspend(goal(x, s.NewVar()), s), x); len(found) < most; {
		answer, ok := all.Next()
		if !ok {
			break
		}
		found = append(found, answer.String())
	}
	return found
}

func TestGoals(t *testing.T) {
	type goal = func(x, y term.Term) logic.Goal
	either := func(x term.Term) logic.Goal { return logic.Any{eq(x, a), eq(x, b)} }
	differ := func(x, y term.Term) logic.Goal { return holds(func(s *logic.State) bool { return s.Disunify(x, y) }) }
	for name, test := range map[string]struct {
		goal goal
		want []string
	}{
		"the example of the package comment": {func(x, y term.Term) logic.Goal {
			return logic.All{eq(x, term.List(y)), differ(y, a), either(y)}
		}, []string{"(b)"}},
		"unbound variables are numbered": {func(x, y term.Term) logic.Goal { return eq(x, term.List(y, y)) }, []string{"(_.0 _.0)"}},
		"no term holds itself":           {func(x, _ term.Term) logic.Goal { return eq(x, term.List(x)) }, nil},
		"a constraint is shown":          {func(x, _ term.Term) logic.Goal { return differ(x, a) }, []string{"(_.0 (=/= ((_.0 a))))"}},
		"a kind passes through a variable": {func(x, y term.Term) logic.Goal {
			return logic.All{holds(func(s *logic.State) bool { return s.Require(term.Number, y) }), eq(x, y), eq(x, a)}
		}, nil},
		"absence reaches into a later value": {func(x, y term.Term) logic.Goal {
			return logic.All{holds(func(s *logic.State) bool { return s.Absent(a, x) }), eq(x, term.List(c, y)), either(y)}
		}, []string{"(c b)"}},
		"a test that fails binds nothing": {func(x, _ term.Term) logic.Goal {
			return &logic.If{Test: logic.All{eq(x, a), logic.Fail}, Then: logic.Succeed, Else: eq(x, b)}
		}, []string{"b"}},
		"once": {func(x, _ term.Term) logic.Goal {
			return &logic.If{Test: either(x), Then: logic.Succeed, Else: logic.Fail, Once: true}
		}, []string{"a"}},
		"could binds nothing":      {func(x, _ term.Term) logic.Goal { return logic.Could(either(x)) }, []string{"_.0"}},
		"a sequence keeps in turn": {func(x, _ term.Term) logic.Goal { return logic.Sequence(either(x), eq(x, c)) }, []string{"a", "b", "c"}},
	} {
		assert.Equal(t, test.want, answers(t, 10, test.goal), name)
	}
}

func TestAnEndlessBranchStarvesNoOther(t *testing.T) {
	assert.Equal(t, []string{"a"}, answers(t, 1, func(x, _ term.Term) logic.Goal { return logic.Any{forever(), forever(), eq(x, a)} }))
}

func TestAnEndlessSearchMeetsTheLimit(t *testing.T) {
	err := budget.Catch(func() { answers(t, 1, func(_, _ term.Term) logic.Goal { return forever() }) })
	assert.ErrorAs(t, err, new(*budget.Exceeded))
}

// There are enough variables for the bindings to be folded into a tree of several levels.
func TestForksSeeNoneOfEachOthersBindings(t *testing.T) {
	s := logic.NewState(irtest.Meter(t))
	vars := s.NewVars(1000)
	forks := []*logic.State{s.Fork()}
	for i, v := range vars {
		require.True(t, s.Unify(v, term.Int(i)))
		if (i+1)%100 == 0 {
			forks = append(forks, s.Fork())
		}
	}
	for n, fork := range forks {
		for i, v := range vars {
			require.Equal(t, i >= 100*n, fork.Unify(v, a), "variable %d in fork %d", i, n)
		}
	}
	assert.Equal(t, "999", s.Walk(vars[999]).String())
}

func TestADelayedGoalRunsWhenItsVariableIsBound(t *testing.T) {
	copying := func(x, y term.Term) logic.Goal {
		return holds(func(s *logic.State) bool {
			s.Await(&logic.Delay{
				Shown: term.List(term.Sym("copy"), x, y), Of: term.Ref(term.Opaque, t, 0), Args: []term.Term{x, y},
				Resume: func(args []term.Term) logic.Goal { return eq(args[0], args[1]) },
			}, []term.Term{y})
			return true
		})
	}
	assert.Equal(t, []string{"(_.0 (pending (copy _.0 $_)))"}, answers(t, 2, copying))
	assert.Equal(t, []string{"a"}, answers(t, 2, func(x, y term.Term) logic.Goal { return logic.All{copying(x, y), eq(y, a)} }))
}

func TestATabledCallMayDependOnItself(t *testing.T) {
	edge := func(from, to term.Term) logic.Goal {
		return logic.Any{eq(term.List(from, to), term.List(a, b)), eq(term.List(from, to), term.List(b, c)), eq(term.List(from, to), term.List(c, a))}
	}
	var reached func(within *logic.Group, to term.Term) logic.Goal
	reached = func(within *logic.Group, to term.Term) logic.Goal {
		return &logic.Tabled{Key: a, Vars: []term.Term{to}, Within: within, Solve: func(group *logic.Group, s *logic.State) ([]term.Term, logic.Goal) {
			via, end := s.NewVar(), s.NewVar()
			return []term.Term{end}, logic.Any{logic.All{reached(group, via), edge(via, end)}, edge(a, end)}
		}}
	}
	assert.Equal(t, []string{"b", "c", "a"}, answers(t, 10, func(x, _ term.Term) logic.Goal { return reached(nil, x) }))
}

func TestASnapshotCarriesConstraintsToAnotherState(t *testing.T) {
	s := logic.NewState(irtest.Meter(t))
	start, x := s.Now(), s.NewVar()
	require.True(t, s.Disunify(x, a))
	saved := s.Save([]term.Term{term.List(x, x)}, start)
	assert.Equal(t, []string{"(b b)"}, answers(t, 10, func(x, y term.Term) logic.Goal {
		return logic.All{saved.Restore([]term.Term{x}), logic.Any{eq(x, term.List(a, y)), eq(x, term.List(b, y))}}
	}))
}
