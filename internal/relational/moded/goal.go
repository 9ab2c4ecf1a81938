package moded

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/relational/builtin"
)

// goal emits a goal. later holds the variables that are looked at after it, and end is nil unless it is the last of its clause.
func (s *scope) goal(g *ir.Goal, later varSet, end *ending) {
	if s.ended {
		return
	}
	switch g.Op {
	case ir.Unify:
		s.unify(g.Args[0], g.Args[1], later)
	case ir.Apply:
		s.apply(g)
	case ir.Relate:
		s.relate(g, later, end)
	case ir.And:
		s.all(g.Goals, later, end)
	case ir.Or:
		s.either(g.Goals, later, end)
	case ir.Negate:
		s.condition(ir.Commit, g.Goals[0], &ir.Goal{Op: ir.Or}, &ir.Goal{Op: ir.And}, later, end)
	case ir.Commit, ir.SoftCut:
		s.condition(g.Op, g.Goals[0], g.Goals[1], g.Goals[2], later, end)
	default:
		s.giveUp()
	}
}

func (s *scope) all(goals []*ir.Goal, later varSet, end *ending) {
	for i, g := range goals {
		if i+1 < len(goals) {
			s.goal(g, later.with(goals[i+1:]...), nil)
		} else {
			s.goal(g, later, end)
		}
	}
}

// guarded emits one of several alternatives. The plain goals that it starts with need no choice to fail to.
func (s *scope) guarded(goals []*ir.Goal, rival int32, later varSet, end *ending) {
	for ; len(goals) > 0 && s.isPlain(goals[0]); goals = goals[1:] {
		s.goal(goals[0], later.with(goals[1:]...), nil)
	}
	if s.onFail = backtrack; rival != backtrack && !s.ended {
		s.emit(instr{op: opChoice, target: rival})
	}
	s.all(goals, later, end)
}

// isPlain reports whether a goal's code runs straight through, and so leaves no choice.
func (s *scope) isPlain(g *ir.Goal) bool {
	switch g.Op {
	case ir.Unify:
		return true
	case ir.Apply:
		if mode := g.Func.ModeFor(ir.Where(g.Args, s.isKnown)); mode != nil && s.isKnown(term.List(g.Args...)) {
			return !mode.Many
		}
		return !slices.ContainsFunc(g.Func.Modes, func(m ir.Mode) bool { return m.Many })
	case ir.Relate:
		return isMembership(g.Rule) && s.isKnown(g.Args[0]) && s.isKnown(g.Args[1])
	case ir.And:
		return !slices.ContainsFunc(g.Goals, func(part *ir.Goal) bool { return !s.isPlain(part) })
	}
	return false
}

// unify solves the equations between the parts of two patterns, each as soon as one of its sides is known.
func (s *scope) unify(a, b term.Term, later varSet) {
	var sides []term.Term
	var divide func(a, b term.Term)
	divide = func(a, b term.Term) {
		if a.Kind() == term.Pair && b.Kind() == term.Pair {
			divide(a.Car(), b.Car())
			divide(a.Cdr(), b.Cdr())
		} else {
			sides = append(sides, a, b)
		}
	}
	divide(a, b)
	isIdle := func(t term.Term) bool {
		return t.Kind() == term.Slot && !s.isKnown(t) && !later[t.Index()] && occurrences(t, sides) == 1
	}
	for len(sides) > 0 {
		i := slices.IndexFunc(sides, isIdle)
		if i < 0 {
			if i = slices.IndexFunc(sides, s.isKnown); i < 0 {
				s.giveUp()
				return
			}
			if sides[i].Ground() && s.isKnown(sides[i^1]) {
				i ^= 1
			}
			s.match(sides[i^1], s.build(sides[i]))
		}
		sides = slices.Delete(sides, i&^1, i&^1+2)
	}
}

// apply emits a call of a Go function, in the mode that the relational engine would choose.
func (s *scope) apply(g *ir.Goal) {
	f, known := g.Func, ir.Where(g.Args, s.isKnown)
	mode := f.ModeFor(known)
	if mode == nil || mode.Open || mode != f.ModeFor(known|ir.Where(g.Args, s.isShaped)) {
		s.giveUp()
		return
	}
	if f == builtin.Differ {
		s.test(instr{op: opDiffer, a: s.build(g.Args[0]), b: s.build(g.Args[1])})
		return
	}
	if f.Constrain != nil && len(g.Args) == 1 { // all that it asks is a kind
		s.test(instr{op: opKind, a: s.build(g.Args[0]), b: operand(f.Accepts[0]), detail: &detail{function: f}})
		return
	}
	s.applies = true
	s.thorough = s.thorough || mode.Undecided != nil || !slices.Contains(builtin.All, f)
	in := instr{op: opApply, detail: &detail{function: f, mode: mode}}
	var results []term.Term
	for i, arg := range g.Args {
		if mode.In.Has(i) {
			in.args = append(in.args, s.build(arg))
		} else {
			results = append(results, arg)
		}
	}
	if mode.Many {
		in.op, in.a = opEach, s.slots(1)
		s.do(instr{op: opMove, a: s.constant(term.Term{}), b: in.a})
	}
	in.b = s.slots(len(results))
	s.test(in)
	s.matchAll(results, in.b)
}

func (s *scope) matchAll(patterns []term.Term, first operand) {
	for i, pattern := range patterns {
		s.match(pattern, first+operand(i))
	}
}

func (s *scope) relate(g *ir.Goal, later varSet, end *ending) {
	if s.isPlain(g) {
		s.test(instr{op: opMember, a: s.build(g.Args[0]), b: s.build(g.Args[1])})
		return
	}
	m, in := mode{rule: g.Rule}, instr{op: opCall}
	var results []term.Term
	for i, arg := range g.Args {
		bare := arg.Kind() == term.Slot && !s.shaped[arg.Index()] && occurrences(arg, g.Args) == 1
		switch {
		case s.isKnown(arg):
			m.in, in.args = m.in|1<<i, append(in.args, s.build(arg))
		case !bare:
			m.shaped |= 1 << i
			fallthrough
		case later[arg.Index()]:
			m.out, results = m.out|1<<i, append(results, arg)
		}
	}
	if in.proc = s.relation(m); in.proc == nil {
		s.giveUp()
		return
	}
	// Each cycle of calls has one of a procedure that is not compiled yet.
	in.counts = !in.proc.compiled && !s.descends(in)
	if end != nil && slices.EqualFunc(results, end.results, func(a, b term.Term) bool {
		return a.Kind() == term.Slot && term.Same(a, b) && occurrences(a, results) == 1
	}) {
		in.op, s.ended = opJump, true
		s.do(in)
	} else if in.b = s.slots(len(results)); len(results) > 0 {
		s.do(in)
		s.matchAll(results, in.b)
	} else { // one proof is as good as many
		in.a = s.slots(1)
		s.do(in)
		s.do(instr{op: opCut, a: in.a})
	}
	if in.proc.compiled && in.proc.hopeless {
		s.ended, s.unsure = true, true
	}
}

// descends reports whether a call is a procedure's walk down one of its inputs, which must end.
func (s *scope) descends(call instr) bool {
	if call.proc != s.proc || s.recurred {
		return false
	}
	s.recurred = true
	for i, arg := range call.args {
		if input := operand(i + 1); arg > 0 && s.partOf[arg] == input && (s.proc.shrinks == 0 || s.proc.shrinks == input) {
			s.proc.shrinks = input
			return true
		}
	}
	return false
}
