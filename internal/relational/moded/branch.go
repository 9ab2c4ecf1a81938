package moded

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// junction is where the branches of a goal meet again.
type junction struct {
	*scope
	end    *ending
	label  int32
	before []operand
	// pairsBefore is how many of the scope's pairs hold in every branch.
	pairsBefore int
	// homes gives a slot to each variable that a branch may bind and that is looked at afterwards.
	homes []operand
	// arrivals holds the branches that get here.
	arrivals []arrival
	// sure is set once a branch has ended in something other than opUnsure.
	sure, recurredBefore, recurredSince bool
}

// arrival is the place of a branch's last instruction, and what is bound there.
type arrival struct {
	at   int
	vars []operand
}

func (s *scope) junction(branches []*ir.Goal, later varSet, end *ending) *junction {
	j := &junction{scope: s, end: end, label: s.label(), before: slices.Clone(s.vars), homes: make([]operand, len(s.vars)), recurredBefore: s.recurred}
	j.pairsBefore = len(s.pairs)
	for v, mentioned := range make(varSet, len(s.vars)).with(branches...) {
		if mentioned && later[v] && s.vars[v] == unbound && end == nil {
			j.homes[v] = s.slots(1)
		}
	}
	return j
}

// arrive ends a branch, and makes ready for the next.
func (j *junction) arrive() {
	if j.end != nil {
		j.leave(opReturn, j.end.results)
	}
	if !j.ended {
		for v, home := range j.homes {
			if home != unbound && j.vars[v] != unbound {
				j.do(instr{op: opMove, a: j.vars[v], b: home})
			}
		}
		j.arrivals = append(j.arrivals, arrival{len(j.instrs), j.vars})
		j.emit(instr{op: opGoto, target: j.label})
	}
	j.sure, j.recurredSince = j.sure || !j.unsure, j.recurredSince || j.recurred
	j.vars, j.pairs = slices.Clone(j.before), j.pairs[:j.pairsBefore]
	j.recurred, j.ended, j.unsure = j.recurredBefore, false, false
}

// join goes on after the branches. One that has not bound all that another has cannot go on with it.
func (j *junction) join() {
	j.place(j.label)
	for v, home := range j.homes {
		if home == unbound || !slices.ContainsFunc(j.arrivals, func(a arrival) bool { return a.vars[v] != unbound }) {
			continue
		}
		j.vars[v] = home
		for _, a := range j.arrivals {
			if a.vars[v] == unbound {
				j.instrs[a.at], j.thorough = instr{op: opUnsure, target: backtrack}, true
			}
		}
	}
	j.recurred, j.ended, j.unsure = j.recurredSince, len(j.arrivals) == 0, !j.sure
}

func (s *scope) either(branches []*ir.Goal, later varSet, end *ending) {
	if len(branches) == 0 {
		s.do(instr{op: opFail})
		s.ended = true
		return
	}
	j := s.junction(branches, later, end)
	for i, branch := range branches {
		next := int32(backtrack)
		if i+1 < len(branches) {
			next = s.label()
		}
		s.onFail = next
		s.guarded(appendConjuncts(nil, branch), next, later, end)
		if j.arrive(); next != backtrack {
			s.place(next)
		}
	}
	j.join()
}

// condition emits a committed choice or a soft cut.
func (s *scope) condition(kind ir.GoalOp, test, then, otherwise *ir.Goal, later varSet, end *ending) {
	// A test judges by what is known where it stands, so it must not meet a variable that the caller may have bound.
	exposed := false
	if eachVar(test, func(v int) { exposed = exposed || s.isShaped(term.SlotAt(v)) }); exposed || test.Op == ir.Match || test.Op == ir.Relate && test.Rule.Tabled {
		s.giveUp()
		return
	}
	afterTest := later.with(then)
	if then.Op == ir.Or && len(then.Goals) == 0 {
		clear(afterTest)
	}
	j, failed := s.junction([]*ir.Goal{test, then, otherwise}, later, end), s.label()
	tested := instr{op: opTested, target: backtrack}
	if s.isPlain(test) {
		s.onFail = failed
		s.goal(test, afterTest, nil)
		s.onFail = backtrack
	} else {
		tested = s.probe(kind, test, afterTest, failed)
	}
	s.goal(then, later, end)
	j.arrive()
	if s.place(failed); tested.a != 0 {
		s.emit(tested)
	}
	s.goal(otherwise, later, end)
	j.arrive()
	j.join()
}

// probe emits a test that may have several answers, and returns the instruction to run when it has no more.
func (s *scope) probe(kind ir.GoalOp, test *ir.Goal, later varSet, failed int32) (tested instr) {
	state, before, pairs := s.slots(2), slices.Clone(s.vars), len(s.pairs)
	tested = instr{op: opTested, a: state, target: backtrack}
	s.emit(instr{op: opProbe, a: state, target: failed})
	if s.goal(test, later, nil); s.ended {
		return tested
	}
	found := instr{op: opOnly, a: state, target: s.label()}
	var bound []int
	for v, value := range s.vars {
		if later[v] && value != before[v] {
			bound, found.args = append(bound, v), append(found.args, value)
		}
	}
	if kind == ir.SoftCut && len(bound) > 0 {
		found.op, found.args = opEvery, nil
	} else {
		found.b, tested.target = s.slots(len(bound)), found.target
		for i, v := range bound {
			s.vars[v] = found.b + operand(i)
		}
	}
	s.pairs = s.pairs[:pairs] // the search for another answer overwrites the test's slots
	s.emit(found)
	s.place(found.target)
	return tested
}
