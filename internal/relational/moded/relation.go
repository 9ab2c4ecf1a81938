package moded

import (
	"math/bits"
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

type compiler struct {
	*Goal
	byMode map[mode]*proc
}

const (
	// maxModes bounds the time to compile, since a relation can have a mode for each subset of its arguments.
	maxModes = 256
	// manyClauses is where a look-up beats trying each head in turn.
	manyClauses = 8
)

func count(m ir.Mask) int { return bits.OnesCount64(uint64(m)) }

// body is the code of one procedure while it is written. Until finish, a target is a label.
type body struct {
	*compiler
	proc   *proc
	instrs []instr
	labels []int32
}

func (b *body) label() int32 {
	b.labels = append(b.labels, 0)
	return int32(len(b.labels) - 1)
}

func (b *body) place(label int32) { b.labels[label] = int32(len(b.instrs)) }

func (b *body) emit(in instr) { b.instrs = append(b.instrs, in) }

func (b *body) finish() *proc {
	p := b.proc
	p.entry, p.compiled = int32(len(b.code)), true
	for _, in := range b.instrs {
		if in.frame = p.frame; in.target != backtrack {
			in.target = p.entry + b.labels[in.target]
		}
		if in.op == opSwitch {
			for key, label := range in.clauses {
				in.clauses[key] = p.entry + b.labels[label]
			}
		}
		b.code = append(b.code, in)
	}
	b.procs = append(b.procs, p)
	return p
}

// action compiles the goal itself.
func (c *compiler) action(goal *ir.Goal, known, wanted []bool) *proc {
	n := 0
	eachVar(goal, func(v int) { n = max(n, v+1) })
	b := &body{compiler: c, proc: &proc{}}
	s, later := b.scope(n, 0), make(varSet, n)
	for v, mentioned := range later.with(goal) {
		switch {
		case !mentioned:
		case v < len(known) && known[v]:
			c.known, s.vars[v] = append(c.known, v), s.slots(1)
		case v < len(wanted) && wanted[v]:
			c.wanted, later[v] = append(c.wanted, v), true
		}
	}
	s.goal(goal, later, nil)
	var results []term.Term
	for _, v := range c.wanted {
		results = append(results, term.SlotAt(v))
	}
	s.leave(opAnswer, results)
	b.proc.hopeless = s.unsure
	return b.finish()
}

// relation returns the procedure for a mode, which may still be in the making. It is nil if there cannot be one.
func (c *compiler) relation(m mode) *proc {
	if p := c.byMode[m]; p != nil || m.rule.Tabled || m.rule.Arity > ir.MaxArity || len(c.byMode) == maxModes {
		return p
	}
	clauses := m.rule.Clauses
	b := &body{compiler: c, proc: &proc{mode: m, frame: int32(1 + count(m.in)), hopeless: len(clauses) > 0}}
	c.byMode[m] = b.proc
	// Clause i has label i.
	for range clauses {
		b.label()
	}
	alike := b.selection()
	for i, clause := range clauses {
		b.place(int32(i))
		next := int32(i + 1)
		if i+1 == len(clauses) {
			next = backtrack
		}
		b.clause(clause, next, b.rival(i, alike))
	}
	if len(clauses) == 0 {
		b.emit(instr{op: opFail, target: backtrack})
	}
	return b.finish()
}

// selection emits the look-up of the first clause that the first input can match, where that pays.
// It returns, for each clause, the next one that can match the same first input.
func (b *body) selection() (alike []int32) {
	clauses, first := b.proc.rule.Clauses, bits.TrailingZeros64(uint64(b.proc.in))
	alike = make([]int32, len(clauses))
	byAtom, anything, next := map[atom]int32{}, int32(backtrack), int32(backtrack)
	for i := len(clauses) - 1; i >= 0; i, next = i-1, int32(i) {
		if b.proc.in == 0 || clauses[i].Head[first].Kind() == term.Slot {
			alike[i], anything = next, int32(i)
			clear(byAtom)
			continue
		}
		key := atomOf(clauses[i].Head[first])
		if same, ok := byAtom[key]; ok {
			alike[i] = same
		} else {
			alike[i] = anything
		}
		byAtom[key] = int32(i)
	}
	if len(byAtom) >= manyClauses {
		b.emit(instr{op: opSwitch, a: 1, target: anything, detail: &detail{clauses: byAtom}})
	}
	return alike
}

// rival returns the first later clause that may match the same inputs as clause i.
func (b *body) rival(i int, alike []int32) int32 {
	clauses, j := b.proc.rule.Clauses, alike[i]
	for tried := 0; j != backtrack && tried < manyClauses; tried++ {
		apart := false
		for k, pattern := range clauses[i].Head {
			apart = apart || b.proc.in.Has(k) && !overlap(pattern, clauses[j].Head[k])
		}
		if !apart {
			break
		}
		if j++; int(j) == len(clauses) {
			j = backtrack
		}
	}
	return j
}

// overlap reports whether some term may match both patterns.
func overlap(a, b term.Term) bool {
	for ; a.Kind() == term.Pair && b.Kind() == term.Pair; a, b = a.Cdr(), b.Cdr() {
		if !overlap(a.Car(), b.Car()) {
			return false
		}
	}
	return a.Kind() == term.Slot || b.Kind() == term.Slot || term.Same(a, b)
}

// clause emits a clause. If its head or its first plain tests fail, it goes straight to next. Only after them does it leave a choice.
func (b *body) clause(c *ir.Clause, next, rival int32) {
	m := b.proc.mode
	s, later := b.scope(len(c.Vars), count(m.in)), make(varSet, len(c.Vars))
	var results []term.Term
	input := operand(0)
	s.onFail = next
	for i, pattern := range c.Head {
		switch {
		case m.in.Has(i):
			input++
			s.match(pattern, input)
		case m.out.Has(i):
			results = append(results, pattern)
			pattern.EachVar(func(v term.Term) {
				later[v.Index()], s.shaped[v.Index()] = true, s.shaped[v.Index()] || m.shaped.Has(i)
			})
		}
	}
	var goals []*ir.Goal
	for i := range c.Items {
		goals = appendConjuncts(goals, c.Items[i].Goal)
	}
	s.guarded(goals, rival, later, &ending{results})
	s.leave(opReturn, results)
	b.proc.hopeless = b.proc.hopeless && s.unsure
}

func appendConjuncts(goals []*ir.Goal, g *ir.Goal) []*ir.Goal {
	if g.Op != ir.And {
		return append(goals, g)
	}
	for _, part := range g.Goals {
		goals = appendConjuncts(goals, part)
	}
	return goals
}

// isMembership reports whether a relation is defined as membero is.
func isMembership(r *ir.Rule) bool {
	if r.Tabled || r.Arity != 2 || len(r.Clauses) != 2 || len(r.Clauses[0].Items) != 0 || len(r.Clauses[1].Items) != 1 {
		return false
	}
	parts := func(c *ir.Clause) (slots []int) {
		if list := c.Head[1]; list.Kind() == term.Pair {
			for _, t := range []term.Term{c.Head[0], list.Car(), list.Cdr()} {
				if t.Kind() == term.Slot {
					slots = append(slots, t.Index())
				}
			}
		}
		return slots
	}
	found, skip, call := parts(r.Clauses[0]), parts(r.Clauses[1]), r.Clauses[1].Items[0].Goal
	return len(found) == 3 && found[0] == found[1] && found[0] != found[2] &&
		len(skip) == 3 && skip[0] != skip[1] && !slices.Contains(skip[:2], skip[2]) &&
		call.Op == ir.Relate && call.Rule == r && term.Same(call.Args[0], term.SlotAt(skip[0])) && term.Same(call.Args[1], term.SlotAt(skip[2]))
}
