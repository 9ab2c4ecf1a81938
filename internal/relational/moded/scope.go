package moded

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// varSet is a set of a clause's variables.
type varSet []bool

func (set varSet) with(goals ...*ir.Goal) varSet {
	set = slices.Clone(set)
	for _, g := range goals {
		eachVar(g, func(v int) { set[v] = true })
	}
	return set
}

func eachVar(g *ir.Goal, f func(int)) {
	g.Walk(func(g *ir.Goal) {
		for _, arg := range g.Args {
			arg.EachVar(func(v term.Term) { f(v.Index()) })
		}
	})
}

func occurrences(v term.Term, patterns []term.Term) (n int) {
	for _, pattern := range patterns {
		pattern.EachVar(func(other term.Term) {
			if term.Same(v, other) {
				n++
			}
		})
	}
	return n
}

// scope is what is known at one point of a clause.
type scope struct {
	*body
	// vars says where the value of each variable is, or holds unbound.
	vars []operand
	// shaped holds the variables of shaped results. The relational engine may know their values before this code does.
	shaped varSet
	// partOf gives, for each slot, the input that it is a proper part of, or 0. Its length is the next free slot.
	partOf []operand
	// pairs holds the patterns that have been matched on every way to here, so that they need not be built again.
	pairs  []matched
	onFail int32
	// recurred is set once the clause has called its own procedure.
	recurred bool
	// ended means that the code does not get here, and unsure that opUnsure is why.
	ended, unsure bool
}

type matched struct {
	pattern term.Term
	value   operand
}

const unbound operand = 0

// ending is given to the last goal of a clause, which then returns the results itself.
type ending struct{ results []term.Term }

func (b *body) scope(vars, inputs int) *scope {
	s := &scope{body: b, vars: make([]operand, vars), shaped: make(varSet, vars), onFail: backtrack}
	s.slots(1 + inputs)
	return s
}

// slots returns the first of n new slots.
func (s *scope) slots(n int) operand {
	s.partOf = append(s.partOf, make([]operand, n)...)
	s.proc.frame = max(s.proc.frame, int32(len(s.partOf)))
	return operand(len(s.partOf) - n)
}

func (s *scope) constant(t term.Term) operand {
	const enough = 1 << 16
	s.constants, s.size = append(s.constants, t), s.size+term.Size(t, enough)
	return ^operand(len(s.constants) - 1)
}

// do emits an instruction that has no target, and test one that can fail.
func (s *scope) do(in instr) {
	in.target = backtrack
	s.emit(in)
}

func (s *scope) test(in instr) {
	in.target = s.onFail
	s.emit(in)
}

func (s *scope) giveUp() {
	s.do(instr{op: opUnsure})
	s.ended, s.unsure, s.thorough = true, true, true
}

func (s *scope) isKnown(pattern term.Term) bool {
	known := true
	pattern.EachVar(func(v term.Term) { known = known && s.vars[v.Index()] != unbound })
	return known
}

// isShaped reports whether the relational engine may know more of a pattern than this code does.
func (s *scope) isShaped(pattern term.Term) (shaped bool) {
	pattern.EachVar(func(v term.Term) { shaped = shaped || s.vars[v.Index()] == unbound && s.shaped[v.Index()] })
	return shaped
}

// build returns where the value of a known pattern is.
func (s *scope) build(pattern term.Term) operand {
	switch {
	case pattern.Ground():
		return s.constant(pattern)
	case pattern.Kind() == term.Slot:
		return s.vars[pattern.Index()]
	}
	for _, m := range s.pairs {
		if term.Equal(m.pattern, pattern) {
			return m.value
		}
	}
	in := instr{op: opCons, a: s.build(pattern.Car()), b: s.build(pattern.Cdr())}
	in.c = s.slots(1)
	s.do(in)
	return in.c
}

// match takes a value apart, and binds the pattern's unbound variables to the parts.
func (s *scope) match(pattern term.Term, value operand) {
	switch {
	case pattern.Kind() == term.Slot && s.vars[pattern.Index()] == unbound:
		s.vars[pattern.Index()] = value
	case pattern.Kind() == term.Slot || pattern.Kind() == term.Pair && pattern.Ground():
		s.test(instr{op: opEqual, a: value, b: s.build(pattern)})
	case pattern.Kind() == term.Pair:
		halves := s.slots(2)
		if value > 0 {
			whole := s.partOf[value]
			if int(value) <= count(s.proc.in) {
				whole = value
			}
			s.partOf[halves], s.partOf[halves+1] = whole, whole
		}
		s.test(instr{op: opSplit, a: value, b: halves})
		s.match(pattern.Car(), halves)
		s.match(pattern.Cdr(), halves+1)
		s.pairs = append(s.pairs, matched{pattern, value})
	default:
		s.test(instr{op: opIs, a: value, b: s.constant(pattern)})
	}
}

// leave ends a way through the procedure with its results.
func (s *scope) leave(how op, results []term.Term) {
	if s.ended {
		return
	}
	in := instr{op: how}
	for _, pattern := range results {
		if !s.isKnown(pattern) {
			s.giveUp()
			return
		}
		in.args = append(in.args, s.build(pattern))
	}
	s.do(in)
	s.ended = true
}
