package relational

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/relational/logic"
)

// tabledRelation joins the group that is being solved, if the relation is in its cycle.
func (v *Solver) tabledRelation(s *logic.State, rule *ir.Rule, args []Term) logic.Goal {
	call := NewCall(s, rule, Term{}, args, 0)
	goal := &logic.Tabled{Key: call.Key, Vars: call.Vars, Circular: circular(rule)}
	if v.cycle == rule.Cycle {
		goal.Within = v.group
	}
	goal.Solve = func(group *logic.Group, s *logic.State) ([]Term, logic.Goal) {
		inside := *v
		inside.group, inside.cycle = group, rule.Cycle
		args, vars := call.Copy(s)
		return vars, inside.clauses(s, rule, args)
	}
	return goal
}

// apart returns the solver for a goal whose failure is observed, and which so cannot wait on a table.
func (v *Solver) apart() *Solver {
	if v.group == nil {
		return v
	}
	outside := *v
	outside.group = nil
	return &outside
}

func circular(rule *ir.Rule) func() {
	return func() {
		rule.Pos.Refuse("a call of %s depends on itself through a negation, the test of a condition, or a match, so it has no settled answers", rule.Name)
	}
}

// isTabled holds for a rule that may derive itself on one span, or that each split of the input would read anew.
func isTabled(rule *ir.Rule) bool { return rule.Endless || rule.LeftCycle != nil && !rule.Helper }

// onEachSpan tables a call on a closed list, for each end that it may have.
func (r *run) onEachSpan(s *logic.State, f *frame) logic.Goal {
	ends, reached := tails(s, f.in, f.out)
	if reached {
		return r.onSpan(s, *f)
	}
	return logic.Each(len(ends), func(i int) logic.Goal {
		ended := *f
		ended.out = ends[i]
		return logic.All{&logic.Eq{A: f.out, B: ended.out}, logic.Lazy(func(s *logic.State) logic.Goal { return r.onSpan(s, ended) })}
	})
}

// onSpan gives the least set of answers that is closed under the rule's clauses, however it derives itself.
func (r *run) onSpan(s *logic.State, f frame) logic.Goal {
	given, unbound := f.args, ir.Mask(0)
	if r.forwards {
		unbound = f.rule.Fresh()
	}
	if up := f.up; up != nil && up.group != nil && up.rule.Loops && f.rule.Loops && up.rule.LeftCycle == f.rule.LeftCycle &&
		term.Same(up.in, f.in) && term.Same(up.out, f.out) {
		f.group, f.first = up.group, up.first
		unbound |= Overgrown(s, f.rule, given, f.first, f.group.Size())
	}
	f.args = Steadfast(s, given, unbound)
	goal := logic.All{r.table(s, f), &logic.Eq{A: term.List(f.args...), B: term.List(given...)}}
	if f.group == nil && r.forwards && unbound != 0 && !r.blind && OneAnswer(s, given, f.idle) {
		return logic.UntilProved(goal)
	}
	return goal
}

func (r *run) table(s *logic.State, f frame) logic.Goal {
	place, args := term.List(f.in, f.out, flag(r.onText), flag(r.blind)), f.args
	if !r.forwards { // the tokens may hold variables, so they are one more argument
		place, args = flag(r.onText), append(slices.Clip(args), term.List(stretch(s, f.in, f.out)...))
	}
	call := NewCall(s, f.rule, place, args, f.idle)
	solve := func(group *logic.Group, s *logic.State) ([]Term, logic.Goal) {
		args, vars := call.Copy(s)
		copied := &frame{callee: callee{f.rule, args[:len(f.args)], f.idle}, in: f.in, out: f.out, group: group, first: f.first}
		if !r.forwards {
			copied.in, copied.out = args[len(f.args)], Term{}
		}
		if f.group == nil {
			copied.first = call
		}
		return vars, r.clauses(copied, 0)
	}
	return &logic.Tabled{Key: call.Key, Vars: call.Vars, Within: f.group, Solve: solve, Circular: circular(f.rule)}
}

func flag(set bool) Term {
	if set {
		return term.Count(1)
	}
	return Term{}
}
