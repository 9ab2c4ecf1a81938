package plan

import (
	"math"
	"slices"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

func isOperator(c *ir.Clause) bool { return c.Assoc != ir.NoAssoc }

// grows reports whether an operator extends a match that is already made.
func grows(c *ir.Clause) bool { return isOperator(c) && c.LeftOperand >= 0 }

// lead returns the index of the first item that is no layout, or -1.
func lead(c *ir.Clause) int {
	return slices.IndexFunc(c.Items, func(it ir.Item) bool { return it.Op != ir.Layout })
}

// handedOn returns the arguments that a clause hands unchanged to the call that it starts with.
func handedOn(c *ir.Clause) (passed ir.Mask) {
	for i, given := range c.Items[lead(c)].Args {
		if i < len(c.Head) && given.Kind() == term.Slot && term.Same(given, c.Head[i]) {
			passed |= 1 << i
		}
	}
	return passed
}

func passedOn(r *ir.Rule) ir.Mask {
	passed := ir.Full(r.Arity)
	for _, c := range r.Clauses {
		if grows(c) {
			passed &= handedOn(c)
		}
	}
	return passed
}

// climbs reports whether a rule with precedence can be a looper's. If not, it is run as the plain rules that it was split into.
func (w *rewriter) climbs(r *ir.Rule) bool {
	for _, c := range r.Clauses {
		if c.Blocks || grows(c) && (lead(c) != c.LeftOperand || ir.Shortest(c.Items[c.LeftOperand+1:]) == 0) {
			return false
		}
	}
	passed := passedOn(r)
	return r.LeftCycle == nil && w.modes.Grounds(r, passed) == ir.Full(r.Arity) && (!r.Sensitive || passed|r.Fresh() == ir.Full(r.Arity))
}

// looper turns a rule with precedence into loops:
//
//	operand(floor)[r]          <=> seed[h] tail(floor, seed's level)[h r]
//	tail(floor, ceiling)[c r]  <=> rest tail(floor, its level)[h r]   for each clause  self[h] <=> self[c] rest
//	tail(floor, ceiling)[r r]  <=> ""
//
// A tail takes the operators from floor up whose left operand may have the level ceiling.
type looper struct {
	*rewriter
	rule           *ir.Rule
	arity          int
	seeds, growers []*ir.Clause
	passed         ir.Mask
	// blind leaves out the results, which nothing needs.
	blind         bool
	operands      map[int]*ir.Rule
	tails, levels map[[2]int]*ir.Rule
}

// noCeiling is above every level that a grammar can name.
const noCeiling = min(math.MaxInt32+1, math.MaxInt)

func (w *rewriter) loop(r *ir.Rule, blind bool) *ir.Rule {
	l := &looper{
		rewriter: w, rule: r, arity: r.Arity, passed: passedOn(r),
		operands: map[int]*ir.Rule{}, tails: map[[2]int]*ir.Rule{}, levels: map[[2]int]*ir.Rule{},
	}
	for i, c := range w.prepared(r) {
		if grows(r.Clauses[i]) {
			l.growers = append(l.growers, c)
		} else {
			l.seeds = append(l.seeds, c)
		}
	}
	if !l.hasLowPrefix() {
		l.blind = blind && l.passed == 0 && !slices.ContainsFunc(l.growers, consultsOperand)
		return l.operand(0)
	}
	l.trackEdges()
	outer, args := w.derive(r, r.Arity), ir.Slots(0, l.arity)
	outer.Helper = true
	w.fill(outer, []*ir.Clause{{Head: args[:r.Arity], Vars: make([]string, l.arity), Items: []ir.Item{{Op: ir.Call, Rule: l.operand(0), Args: args}}}})
	return outer
}

func consultsOperand(c *ir.Clause) bool {
	s := scope{}
	return slices.ContainsFunc(c.Items[lead(c)].Args, func(t Term) bool { return t.Kind() != term.Slot || s.uses(t, c.Items) > 1 })
}

func level(c *ir.Clause) int {
	if c.Assoc == ir.NoAssoc || c.RightOperand < 0 {
		return noCeiling
	}
	return c.Level
}

func leftFloor(c *ir.Clause) int {
	left, _ := c.Floors()
	return left
}

// pick returns the arguments that change from round to round, or else the others.
func (l *looper) pick(args []Term, changing bool) []Term {
	return pick(args, l.passed, changing, l.blind)
}

func pick(args []Term, passed ir.Mask, changing, blind bool) (picked []Term) {
	for i, t := range args {
		if passed.Has(i) != changing && !blind {
			picked = append(picked, t)
		}
	}
	return picked
}

// extend ends a clause with the tail that may follow it, and returns the variables for the final results.
func (l *looper) extend(c *ir.Clause, items []ir.Item, floor int) (*ir.Clause, []Term) {
	made := &ir.Clause{Pos: c.Pos, Vars: slices.Clip(c.Vars), Items: slices.Clone(items)}
	if level(c) != noCeiling {
		_, right := c.Floors()
		made.Items[c.RightOperand-len(c.Items)+len(items)].Rule = l.operand(right)
	}
	final := slices.Clone(c.Head)
	for i := range final {
		if !l.passed.Has(i) {
			final[i] = newVar(made)
		}
	}
	args := slices.Concat(l.pick(c.Head, true), l.pick(final, true), l.pick(final, false))
	made.Items = append(made.Items, ir.Item{Op: ir.Call, Rule: l.tail(floor, level(c)), Args: args})
	return made, final
}

func (l *looper) operand(floor int) *ir.Rule {
	if l.operands[floor] != nil {
		return l.operands[floor]
	}
	r := l.derive(l.rule, l.arity)
	l.operands[floor] = r
	// The seeds that are no operators share one tail, and keep their order among themselves.
	var clauses, plain []*ir.Clause
	for _, c := range l.seeds {
		if c.Assoc == ir.NoAssoc {
			copied := *c
			plain = append(plain, &copied)
			continue
		}
		made, final := l.extend(c, c.Items, floor)
		made.Head, clauses = final, append(clauses, made)
	}
	seed, args := l.continuation(l.rule, l.arity), ir.Slots(0, l.arity)
	l.fill(seed, plain)
	made, final := l.extend(&ir.Clause{Pos: l.rule.Pos, Head: args, Vars: make([]string, l.arity)}, []ir.Item{{Op: ir.Call, Rule: seed, Args: args}}, floor)
	made.Head = final
	l.fill(r, append(clauses, made))
	return r
}

func (l *looper) tail(floor, ceiling int) *ir.Rule {
	allows := func(c *ir.Clause) bool { return c.Level >= floor && leftFloor(c) <= ceiling }
	highest := -1 // ceilings that allow the same operators share a rule
	for _, c := range l.growers {
		if allows(c) {
			highest = max(highest, leftFloor(c))
		}
	}
	key := [2]int{floor, highest}
	if l.tails[key] != nil {
		return l.tails[key]
	}
	args := ir.Slots(0, l.arity)
	stop := &ir.Clause{Pos: l.rule.Pos, Head: slices.Concat(l.pick(args, true), l.pick(args, true), l.pick(args, false)), Vars: make([]string, l.arity)}
	r := l.continuation(l.rule, len(stop.Head))
	l.tails[key], args = r, ir.Slots(0, r.Arity)
	var clauses []*ir.Clause
	for first, end := 0, 0; first < len(l.growers); first = end {
		c := l.growers[first]
		for end < len(l.growers) && l.growers[end].Level == c.Level && leftFloor(l.growers[end]) == leftFloor(c) {
			end++
		}
		if allows(c) {
			call := ir.Item{Op: ir.Call, Rule: l.operators(floor, first, end, r.Arity), Args: args}
			clauses = append(clauses, &ir.Clause{Pos: c.Pos, Head: args, Vars: make([]string, r.Arity), Items: []ir.Item{call}})
		}
	}
	l.fill(r, append(clauses, stop))
	return r
}

// operators returns the rule for a run of growers of one level. The tails of one floor share its code.
func (l *looper) operators(floor, first, end, arity int) *ir.Rule {
	key := [2]int{floor, first}
	if l.levels[key] != nil {
		return l.levels[key]
	}
	l.levels[key] = l.continuation(l.rule, arity)
	var clauses []*ir.Clause
	for _, c := range l.growers[first:end] {
		made, final := l.extend(c, c.Items[1:], floor)
		made.Head = slices.Concat(l.pick(c.Items[0].Args, true), l.pick(final, true), l.pick(final, false))
		clauses = append(clauses, made)
	}
	l.fill(l.levels[key], clauses)
	return l.levels[key]
}

// hasLowPrefix finds a prefix operator that, deep in a right operand, must keep out an
// operator which the ceiling lets in, as "not" does in a * not b + c.
func (l *looper) hasLowPrefix() bool {
	for _, prefix := range l.seeds {
		for _, outer := range slices.Concat(l.seeds, l.growers) {
			if level(outer) != noCeiling && slices.ContainsFunc(l.growers, func(next *ir.Clause) bool {
				return level(prefix) < leftFloor(next) && leftFloor(next) <= level(outer)
			}) {
				return true
			}
		}
	}
	return false
}

var anyKinds = []term.Kinds{term.AnyKind, term.AnyKind, term.AnyKind}

var lower = &ir.Func{Accepts: anyKinds, Modes: []ir.Mode{{In: 0b011, Solve: func(_ *budget.Meter, a []Term, _ int) (bool, bool) {
	a[2] = term.Count(min(a[0].Index(), a[1].Index()))
	return true, false
}}}}

var atLeast = &ir.Func{Accepts: anyKinds, Modes: []ir.Mode{{In: 0b11, Solve: func(_ *budget.Meter, a []Term, _ int) (bool, bool) {
	return a[0].Index() >= a[1].Index(), false
}}}}

// trackEdges adds an argument: the lowest level on the right edge of the match.
func (l *looper) trackEdges() {
	action := func(f *ir.Func, args ...Term) ir.Item {
		return ir.Item{Op: ir.Action, Goal: &ir.Goal{Op: ir.Apply, Func: f, Args: args}}
	}
	edgeOf := func(c *ir.Clause, operand int) Term {
		edge := newVar(c)
		c.Items[operand].Args = append(slices.Clip(c.Items[operand].Args), edge)
		return edge
	}
	for _, c := range slices.Concat(l.seeds, l.growers) {
		edge := term.Count(noCeiling)
		if level(c) != noCeiling {
			edge = newVar(c)
			c.Items = append(c.Items, action(lower, edgeOf(c, c.RightOperand), term.Count(c.Level), edge))
		}
		c.Head = append(slices.Clip(c.Head), edge)
	}
	for _, c := range l.growers {
		guard := action(atLeast, edgeOf(c, 0), term.Count(leftFloor(c)))
		if c.Items = slices.Insert(c.Items, 1, guard); c.RightOperand >= 0 {
			c.RightOperand++
		}
	}
	l.arity++
}
