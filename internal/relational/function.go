package relational

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/relational/logic"
)

// apply runs a Go relation once one of its modes can run.
func apply(f *ir.Func, given []Term) logic.Goal {
	return logic.Func(func(s *logic.State) logic.Stream {
		if f.Constrain != nil {
			return s.When(f.Constrain(s, given))
		}
		args := s.ResolveAll(given)
		for i, arg := range args {
			if s.Kinds(arg)&f.Accepts[i] == 0 {
				return logic.Stream{}
			}
		}
		if mode := f.ModeFor(groundMask(args)); mode != nil && !mode.Stalls(args) {
			return solve(s, mode, args, 0)
		}
		var waitFor []Term
		for i, arg := range args {
			for _, kind := range []term.Kind{term.Symbol, term.Number, term.String} {
				if f.Accepts[i] == term.KindsOf(kind) && !s.Require(kind, arg) {
					return logic.Stream{}
				}
			}
			if !arg.Ground() {
				waitFor = append(waitFor, firstVar(arg))
			}
		}
		s.Await(&logic.Delay{
			Shown: term.Cons(term.Sym(f.Name), term.List(args...)),
			Of:    term.Ref(term.Opaque, f, 0), Args: args, Resume: func(args []Term) logic.Goal { return apply(f, args) },
			Loose: f.Loose != nil && f.Loose(args),
		}, waitFor)
		return s.Settle()
	})
}

func groundMask(args []Term) ir.Mask { return ir.Where(args, Term.Ground) }

func firstVar(t Term) Term {
	for t.Kind() == term.Pair {
		if t.Car().Ground() {
			t = t.Cdr()
		} else {
			t = t.Car()
		}
	}
	return t
}

func solve(s *logic.State, mode *ir.Mode, args []Term, candidate int) logic.Stream {
	solved := slices.Clone(args)
	ok, more := mode.Solve(s.Meter(), solved, candidate)
	var later logic.Thunk
	if more {
		later = logic.Suspend(logic.Func(func(s *logic.State) logic.Stream { return solve(s, mode, args, candidate+1) }), s.Fork()).Rest
	}
	if !ok {
		return logic.Stream{Rest: later}
	}
	for i := 0; mode.Open && i < len(solved); i++ {
		if items, _ := solved[i].Split(); !solved[i].Ground() {
			solved[i] = term.List(s.NewVars(len(items))...)
		}
	}
	return s.When(s.UnifyAll(solved, args)).Or(later)
}
