package infer

import (
	"context"
	"slices"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/relational"
	"github.com/trivium-go/trivium/internal/relational/logic"
)

// Many tests look only at the outside of a term. With  _call[($kind . $_)] :- membero[$kind (call method)];  the goal _call[$e]
// has no answer for (var _), and one that binds neither hole for (call _ . _). So it is settled for each constructor.

// Verdict is what a test says of all the values of one constructor.
type Verdict uint8

// The verdicts.
const (
	Depends Verdict = iota
	Fails
	Holds
)

// Judge runs tests on skeletons of terms.
type Judge struct{ solver relational.Solver }

// skeleton is a term in which each slot is a hole. If the whole is one hole, kind may say what atom it is.
type skeleton struct {
	pattern term.Term
	kind    term.Kind
}

func (f *form) skeleton() skeleton {
	hole := term.SlotAt(0)
	switch f.kind {
	case empty:
		return skeleton{}
	case symbol:
		return skeleton{pattern: term.Sym(f.name)}
	case text:
		return skeleton{hole, term.String}
	case number:
		return skeleton{hole, term.Number}
	case anySymbol:
		return skeleton{hole, term.Symbol}
	case pair:
		return skeleton{pattern: f.cell.Map(func(term.Term) term.Term { return hole })}
	}
	return skeleton{pattern: hole}
}

// isMonotone reports whether a goal that fails on a skeleton fails on each of its terms, and one that holds holds.
func isMonotone(g *ir.Goal) bool {
	pure := true
	check := func(g *ir.Goal) {
		g.Walk(func(g *ir.Goal) { pure = pure && g.Op <= ir.Or && (g.Op != ir.Apply || g.Func.Constrain != nil) })
	}
	check(g)
	(&ir.Item{Goal: g}).EachRule(func(r *ir.Rule) {
		for _, reached := range ir.Reachable(r) {
			reached.EachItem(func(_ *ir.Clause, it *ir.Item) {
				if pure = pure && it.Goal != nil; pure {
					check(it.Goal)
				}
			})
		}
	})
	return pure
}

// verdict is for a monotone goal, whose other variables are unbound.
func (j *Judge) verdict(g *ir.Goal, variable int, sk skeleton) (v Verdict) {
	const steps, answers = 5_000, 8
	_ = budget.Catch(func() { // a search that goes on for longer says nothing
		state := logic.NewState(budget.New(context.Background(), budget.Limits{Steps: steps}))
		env := state.NewVars(slices.Max(Variables(g)) + 1)
		if env[variable] = sk.pattern.Map(func(term.Term) term.Term { return state.NewVar() }); sk.kind != term.Nil {
			state.Require(sk.kind, env[variable])
		}
		untouched, stream := state.Reify(env[variable]), j.solver.Goal(g, env).Apply(state.Fork())
		for n := range answers {
			found := stream.Next(state)
			if found == nil && n == 0 {
				v = Fails
			} else if found != nil && term.Equal(found.Reify(env[variable]), untouched) {
				v = Holds
			}
			if found == nil || v == Holds {
				return
			}
		}
	})
	return v
}

// Verdict returns what a goal, in which only one variable has a value, says of the values of a struct.
func (t *Types) Verdict(g *ir.Goal, variable int, of *Type) Verdict {
	if g.Op == ir.Negate {
		return [...]Verdict{Depends: Depends, Fails: Holds, Holds: Fails}[t.Verdict(g.Goals[0], variable, of)]
	} else if !isMonotone(g) {
		return Depends
	}
	var all []Verdict
	for _, f := range of.forms {
		skeletons := []skeleton{f.skeleton()}
		if f.kind == pair && len(ofKind(f.car.forms, symbol)) == len(f.car.forms) { // an operator is one of a few
			skeletons = nil
			for _, first := range f.car.forms {
				skeletons = append(skeletons, skeleton{pattern: term.Cons(term.Sym(first.name), f.skeleton().pattern.Cdr())})
			}
		}
		for _, sk := range skeletons {
			all = append(all, t.judge.verdict(g, variable, sk))
		}
	}
	if all = slices.Compact(all); len(all) != 1 || of.Wraps() && of.Fields[0].Type.Kind == List {
		return Depends
	}
	return all[0]
}

// EachElement returns, for a goal that tests each element of a list as  r[()];  r[(pattern . $rest)] :- goals, r[$rest];  does,
// the test of one element and the variable that it tests.
func EachElement(g *ir.Goal) (test *ir.Goal, variable int, ok bool) {
	if g.Op != ir.Relate || len(g.Args) != 1 || len(g.Rule.Clauses) != 2 {
		return nil, 0, false
	}
	stop, round := g.Rule.Clauses[0], g.Rule.Clauses[1]
	if stop.Head[0].Kind() != term.Nil {
		stop, round = round, stop
	}
	list := round.Head[0]
	if stop.Head[0].Kind() != term.Nil || len(stop.Items) > 0 || list.Kind() != term.Pair || list.Cdr().Kind() != term.Slot {
		return nil, 0, false
	}
	variable = len(round.Vars)
	test = &ir.Goal{Op: ir.And, Goals: []*ir.Goal{{Op: ir.Unify, Args: []term.Term{term.SlotAt(variable), list.Car()}}}}
	var add func(*ir.Goal)
	add = func(inner *ir.Goal) {
		switch {
		case inner.Op == ir.And:
			for _, part := range inner.Goals {
				add(part)
			}
		case inner.Op == ir.Relate && inner.Rule == g.Rule && term.Same(inner.Args[0], list.Cdr()):
			ok = true
		default:
			test.Goals = append(test.Goals, inner)
		}
	}
	for i := range round.Items {
		add(round.Items[i].Goal)
	}
	return test, variable, ok && !slices.Contains(Variables(test), list.Cdr().Index())
}
