package peg

import (
	"github.com/trivium-go/trivium/internal/read/syntax"
	"github.com/trivium-go/trivium/kanren"
)

// Goal is a part of an action, a relation or a query. The zero Goal always holds.
type Goal syntax.Sealed[syntax.Goal]

func goal(op syntax.GoalOp, args []kanren.Term, goals ...Goal) Goal {
	g := &syntax.Goal{Op: op, Args: terms(args...)}
	for _, inner := range goals {
		g.Goals = append(g.Goals, inner.tree())
	}
	return Goal(syntax.Seal(g))
}

func (g Goal) tree() *syntax.Goal {
	if tree := syntax.Sealed[syntax.Goal](g).Open(); tree != nil {
		return tree
	}
	return &syntax.Goal{Op: syntax.And}
}

// String returns g in the notation.
func (g Goal) String() string { return g.tree().String() }

// Relate calls a plain relation.
func Relate(relation string, args ...kanren.Term) Goal { return RelateWith(relation, nil, args...) }

// RelateWith calls a higher-order relation. [Call] makes a parameter that is a relation, with its first arguments if need be.
func RelateWith(relation string, params []Body, args ...kanren.Term) Goal {
	return Goal(syntax.Seal(syntax.Relating(CallWith(relation, params, args...).tree())))
}

// Eq is a = b.
func Eq(a, b kanren.Term) Goal { return goal(syntax.Unify, []kanren.Term{a, b}) }

// Neq is a != b.
func Neq(a, b kanren.Term) Goal { return goal(syntax.Differ, []kanren.Term{a, b}) }

// All holds when each goal does.
func All(goals ...Goal) Goal {
	if len(goals) == 1 {
		return goals[0]
	}
	return goal(syntax.And, nil, goals...)
}

// Conde holds when one of the goals does.
func Conde(goals ...Goal) Goal { return goal(syntax.Or, nil, goals...) }

// Conda is (test *-> then | otherwise).
func Conda(test, then, otherwise Goal) Goal { return goal(syntax.SoftCut, nil, test, then, otherwise) }

// Condu is (test -> then | otherwise).
func Condu(test, then, otherwise Goal) Goal { return goal(syntax.Commit, nil, test, then, otherwise) }

// Negate is !g: it holds when g has no answer.
func Negate(g Goal) Goal { return goal(syntax.Negate, nil, g) }

func match(call Body, input ...kanren.Term) Goal {
	g := goal(syntax.Match, input)
	g.tree().Call = call.tree()
	return g
}

// Match is call <=> input. The call comes from [Call] or [CallWith].
func Match(call Body, input kanren.Term) Goal { return match(call, input) }

// MatchFront is call <=> input \ rest.
func MatchFront(call Body, input, rest kanren.Term) Goal { return match(call, input, rest) }
