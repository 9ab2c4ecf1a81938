package kanren_test

import (
	"context"
	"fmt"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/internal/relational/relations"
	k "github.com/trivium-go/trivium/kanren"
)

var a, b = k.Symbol("a"), k.Symbol("b")

func never() k.Goal { return k.Fresh(never) }

func pair(goal func(x, y k.Term) k.Goal) func(k.Term) k.Goal {
	return func(q k.Term) k.Goal {
		return k.Fresh(func(x, y k.Term) k.Goal { return k.All(k.Eq(q, k.List(x, y)), goal(x, y)) })
	}
}

func TestAnswers(t *testing.T) {
	either := func(x k.Term) k.Goal { return k.Conde(k.Eq(x, a), k.Eq(x, b)) }
	for name, c := range map[string]struct {
		goal func(x, y k.Term) k.Goal
		want string
	}{
		"zero goal":    {func(_, _ k.Term) k.Goal { return k.Goal{} }, "[(_.0 _.1)]"},
		"occurs check": {func(x, y k.Term) k.Goal { return k.All(k.Eq(x, k.List(y)), k.Eq(y, k.List(x))) }, "[]"},
		"differ later": {func(x, y k.Term) k.Goal { return k.All(k.Neq(x, y), either(x), either(y)) }, "[(a b) (b a)]"},
		"differ alias": {func(x, y k.Term) k.Goal { return k.All(k.Neq(x, y), k.Eq(y, x)) }, "[]"},
		"differ pair":  {func(x, y k.Term) k.Goal { return k.Neq(k.List(x, y), k.List(a, b)) }, "[((_.0 _.1) (=/= ((_.0 a) (_.1 b))))]"},
		"kinds imply":  {func(x, y k.Term) k.Goal { return k.All(k.Neq(x, y), k.Numbero(x), k.Stringo(y)) }, "[((_.0 _.1) (num _.0) (str _.1))]"},
		"kinds clash":  {func(x, y k.Term) k.Goal { return k.All(k.Symbolo(x), k.Numbero(y), k.Eq(x, y)) }, "[]"},
		"absent":       {func(x, y k.Term) k.Goal { return k.All(k.Absento(a, x), k.Eq(x, k.List(y))) }, "[(((_.0) _.0) (absento (a _.0)))]"},
		"absent later": {func(x, y k.Term) k.Goal { return k.All(k.Absento(x, y), k.Eq(y, k.List(a)), either(x)) }, "[(b (a))]"},
		"soft cut":     {func(x, y k.Term) k.Goal { return k.Conda(either(x), k.Eq(y, a), k.Eq(y, b)) }, "[(a a) (b a)]"},
		"commit":       {func(x, y k.Term) k.Goal { return k.Condu(either(x), k.Eq(y, a), k.Eq(y, b)) }, "[(a a)]"},
		"otherwise":    {func(x, y k.Term) k.Goal { return k.Conda(k.All(k.Eq(x, a), k.Conde()), k.Goal{}, k.Eq(y, b)) }, "[(_.0 b)]"},
		"project": {func(x, y k.Term) k.Goal {
			return k.All(either(x), k.Project(x, func(v k.Term) k.Goal { return k.Eq(y, k.String(v.Text()+"!")) }))
		}, `[(a "a!") (b "b!")]`},
	} {
		got, err := k.RunAll(t.Context(), pair(c.goal))
		require.NoError(t, err, name)
		assert.Equal(t, c.want, fmt.Sprint(got), name)
	}
}

func TestEndlessBranchStarvesNoOther(t *testing.T) {
	got, err := k.Run(t.Context(), 1, func(q k.Term) k.Goal { return k.Conde(never(), k.Eq(q, a)) })
	require.NoError(t, err)
	assert.Equal(t, "[a]", fmt.Sprint(got))
}

func TestSearchStops(t *testing.T) {
	endless := func(k.Term) k.Goal { return never() }
	var errs []error
	for _, err := range k.Answers(t.Context(), endless, k.Options{Steps: 1000}) {
		errs = append(errs, err)
	}
	assert.Equal(t, []error{&k.LimitError{Limit: "steps", Max: 1000}}, errs)

	ctx, cancel := context.WithCancel(t.Context())
	before := runtime.NumGoroutine()
	_, err := k.RunAll(ctx, func(q k.Term) k.Goal {
		return k.Project(q, func(k.Term) k.Goal { cancel(); return never() })
	})
	require.ErrorIs(t, err, context.Canceled)
	assert.LessOrEqual(t, runtime.NumGoroutine(), before)
}

func TestQuinesEvaluateToThemselves(t *testing.T) {
	quines, err := k.Run(t.Context(), 3, relations.Quineo)
	require.NoError(t, err)
	require.Len(t, quines, 3)
	const half = "(lambda (_.0) (list _.0 (list (quote quote) _.0)))"
	assert.Equal(t, "(("+half+" (quote "+half+")) (=/= ((_.0 closure)) ((_.0 list)) ((_.0 quote))) (sym _.0))", quines[0].String())
	for _, quine := range quines {
		program := withSymbols(quine.Car())
		values, err := k.RunAll(t.Context(), func(q k.Term) k.Goal { return relations.Evalo(program, k.List(), q) })
		require.NoError(t, err)
		assert.Equal(t, fmt.Sprint([]k.Term{program}), fmt.Sprint(values))
	}
}

func withSymbols(t k.Term) k.Term {
	if t.Kind() == k.KindVar {
		return k.Symbol("v" + t.String())
	}
	if t.Kind() == k.KindPair {
		return k.Cons(withSymbols(t.Car()), withSymbols(t.Cdr()))
	}
	return t
}

func TestEverySplitOfALongList(t *testing.T) {
	items := make([]k.Term, 300)
	for i := range items {
		items[i] = k.Int(int64(i))
	}
	splits, err := k.RunAll(t.Context(), pair(func(x, y k.Term) k.Goal { return relations.Appendo(x, y, k.List(items...)) }))
	require.NoError(t, err)
	require.Len(t, splits, len(items)+1)
	for i, split := range splits {
		require.True(t, split.Equal(k.List(k.List(items[:i]...), k.List(items[i:]...))), "split %d", i)
	}
}

func Example() {
	list := k.List(k.Int(1), k.Int(2))
	var member func(x, list k.Term) k.Goal
	member = func(x, list k.Term) k.Goal {
		return k.Fresh(func(first, rest k.Term) k.Goal {
			return k.All(k.Eq(list, k.Cons(first, rest)), k.Conde(k.Eq(x, first), member(x, rest)))
		})
	}
	answers, err := k.RunAll(context.Background(), func(q k.Term) k.Goal { return member(q, list) })
	fmt.Println(answers, err)
	// Output: [1 2] <nil>
}

func ExampleAnswers() {
	query := func(q k.Term) k.Goal { return k.All(k.Symbolo(q), k.Neq(q, k.Symbol("a"))) }
	for answer, err := range k.Answers(context.Background(), query, k.Options{Steps: 100}) {
		fmt.Println(answer, err)
	}
	// Output: (_.0 (=/= ((_.0 a))) (sym _.0)) <nil>
}
