package kanren

import (
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/relational/logic"
)

// Goal is a statement about terms that holds in any number of ways. The zero Goal always holds.
type Goal struct{ goal logic.Goal }

func (g Goal) inner() logic.Goal {
	if g.goal == nil {
		return logic.Succeed
	}
	return g.goal
}

// Eq holds when a and b unify. A variable never unifies with a term that contains it.
func Eq(a, b Term) Goal { return Goal{&logic.Eq{A: term.Term(a), B: term.Term(b)}} }

// Neq is miniKanren's =/=: a and b must never become equal.
func Neq(a, b Term) Goal {
	return Goal{logic.Func(func(s *logic.State) logic.Stream { return s.When(s.Disunify(term.Term(a), term.Term(b))) })}
}

// Absento holds as long as needle occurs nowhere in t.
func Absento(needle, t Term) Goal {
	return Goal{logic.Func(func(s *logic.State) logic.Stream { return s.When(s.Absent(term.Term(needle), term.Term(t))) })}
}

// Symbolo holds when t is, or may yet become, a symbol.
func Symbolo(t Term) Goal { return kindIs(term.Symbol, t) }

// Numbero holds when t is, or may yet become, a number.
func Numbero(t Term) Goal { return kindIs(term.Number, t) }

// Stringo holds when t is, or may yet become, a string.
func Stringo(t Term) Goal { return kindIs(term.String, t) }

func kindIs(kind term.Kind, t Term) Goal {
	return Goal{logic.Func(func(s *logic.State) logic.Stream { return s.When(s.Require(kind, term.Term(t))) })}
}

// All holds when each of goals does.
func All(goals ...Goal) Goal { return Goal{logic.All(inners(goals))} }

// Conde holds when any of goals does. The search interleaves them, so one that never
// ends does not starve the others. With no goals it fails.
func Conde(goals ...Goal) Goal { return Goal{logic.Any(inners(goals))} }

func inners(goals []Goal) []logic.Goal {
	all := make([]logic.Goal, len(goals))
	for i, g := range goals {
		all[i] = g.inner()
	}
	return all
}

// Conda is the soft cut: then for each answer of test, or otherwise if test has none.
func Conda(test, then, otherwise Goal) Goal {
	return Goal{&logic.If{Test: test.inner(), Then: then.inner(), Else: otherwise.inner()}}
}

// Condu is committed choice: as [Conda], but with the first answer of test alone.
func Condu(test, then, otherwise Goal) Goal {
	return Goal{&logic.If{Test: test.inner(), Then: then.inner(), Else: otherwise.inner(), Once: true}}
}

// Scope is a function of up to four variables.
type Scope interface {
	func() Goal | func(Term) Goal | func(a, b Term) Goal | func(a, b, c Term) Goal | func(a, b, c, d Term) Goal
}

// Fresh calls body with new variables when the search reaches it. A recursive
// relation must recurse inside a Fresh, if need be one with no variables.
func Fresh[F Scope](body F) Goal {
	return Goal{logic.Lazy(func(s *logic.State) logic.Goal {
		var v [4]term.Term
		switch body := any(body).(type) {
		case func(Term) Goal:
			return body(Term(s.NewVar())).inner()
		case func(a, b Term) Goal:
			s.Fresh(v[:2])
			return body(Term(v[0]), Term(v[1])).inner()
		case func(a, b, c Term) Goal:
			s.Fresh(v[:3])
			return body(Term(v[0]), Term(v[1]), Term(v[2])).inner()
		case func(a, b, c, d Term) Goal:
			s.Fresh(v[:])
			return body(Term(v[0]), Term(v[1]), Term(v[2]), Term(v[3])).inner()
		default:
			return body.(func() Goal)().inner()
		}
	})}
}

// Project calls body with the value that t has when the search reaches it.
func Project(t Term, body func(value Term) Goal) Goal {
	return Goal{logic.Lazy(func(s *logic.State) logic.Goal { return body(Term(s.Resolve(term.Term(t)))).inner() })}
}
