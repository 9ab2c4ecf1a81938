package printer

import (
	"slices"

	"github.com/trivium-go/trivium/internal/analyse/regular"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/print/layout"
	"github.com/trivium-go/trivium/internal/relational/builtin"
)

// origin is how a value came to be known.
type origin uint8

const (
	unknown  origin = iota
	argument        // a whole argument
	part            // a part of one
	computed
	asText // a list of characters, held as its string
)

type value struct {
	origin
	slot int
}

// emitter makes the steps of one clause, and of those that are inlined in it.
type emitter struct {
	*compiler
	owner  *rule
	steps  []step
	free   int
	inside []*ir.Rule
}

// scheduler orders one clause: each action runs as soon as it can, and text is printed left to right.
type scheduler struct {
	*emitter
	*ir.Clause
	vars []value
	// nests is the levels of brackets that the inlined calls around this clause entered.
	nests int
	// refused is set by an action that only the general search can run, or explain.
	refused bool
	began   int
	// debts holds the lookaheads to check once the clause has printed.
	debts []step
}

func (c *compiler) clause(owner *rule, written *ir.Clause) *clause {
	e := &emitter{compiler: c, owner: owner, free: owner.Arity}
	args := make([]value, owner.Arity)
	for i := range args {
		args[i] = value{argument, i}
	}
	if !e.emit(written, args, 0) {
		return &clause{steps: []step{{op: opSearch, clause: written}}}
	}
	owner.size = max(owner.size, e.free)
	if last := len(e.steps) - 1; owner.Repeat && len(written.Items) > 0 {
		owner.size = max(owner.size, e.steps[last].rule.size) // the next round takes over the frame
		return &clause{steps: e.steps[:last], next: &e.steps[last]}
	}
	return &clause{steps: e.steps}
}

// emit adds a clause's steps, and reports whether a plan can print it.
func (e *emitter) emit(written *ir.Clause, args []value, nests int) bool {
	s := &scheduler{emitter: e, Clause: written, vars: make([]value, len(written.Vars)), nests: nests}
	e.inside = append(e.inside, written.Rule)
	defer func() { e.inside = e.inside[:len(e.inside)-1] }()
	for i, pattern := range written.Head {
		s.match(pattern, args[i])
	}
	if slices.ContainsFunc(written.Items, func(it ir.Item) bool { return it.Op == ir.Progress }) {
		s.began = s.slot()
		s.add(step{op: opOffset, a: s.began})
	}
	done := make([]bool, len(written.Items))
	for i := 0; i <= len(done); i++ {
		for again := true; again; {
			again = false
			for j := range done {
				if it := &written.Items[j]; !done[j] && it.Op == ir.Action && s.action(it) {
					done[j], again = true, true
				}
			}
		}
		if written.Rule.Repeat && i == len(done)-1 { // the call of the next round must come last
			s.settle()
		}
		if i < len(done) && written.Items[i].Op != ir.Action {
			if done[i] = true; !s.item(i) {
				return false
			}
		}
	}
	s.settle()
	return !s.refused && !slices.Contains(done, false)
}

func (e *emitter) slot() int {
	e.free++
	return e.free - 1
}

func (e *emitter) add(st step) { e.steps = append(e.steps, st) }

func (e *emitter) text(text string) {
	if last := len(e.steps) - 1; last >= 0 && e.steps[last].op <= opText {
		text, e.steps = e.steps[last].text+text, slices.Clip(e.steps[:last])
	}
	if len(text) == 1 {
		e.add(step{op: opByte, text: text})
	} else if text != "" {
		e.add(step{op: opText, text: text})
	}
}

func (s *scheduler) known(terms ...Term) bool {
	known := true
	term.List(terms...).EachVar(func(v Term) { known = known && s.vars[v.Index()].origin != unknown })
	return known
}

// build returns the value of a pattern whose variables are known.
func (s *scheduler) build(pattern Term) value {
	if pattern.Kind() == term.Slot {
		return s.vars[pattern.Index()]
	}
	built := value{computed, s.slot()}
	if pattern.Ground() {
		s.add(step{op: opConst, a: built.slot, value: pattern})
	} else {
		s.add(step{op: opCons, a: built.slot, b: s.build(pattern.Car()).slot, c: s.build(pattern.Cdr()).slot})
	}
	return built
}

// match binds a pattern's variables to the parts of a value, and compares the rest.
func (s *scheduler) match(pattern Term, v value) {
	switch {
	case pattern.Ground():
		s.add(step{op: opIs, a: v.slot, value: pattern, kind: pattern.Kind()})
	case pattern.Kind() == term.Pair:
		car, cdr := value{max(v.origin, part), s.slot()}, value{max(v.origin, part), s.slot()}
		s.add(step{op: opSplit, a: v.slot, b: car.slot, c: cdr.slot, kind: term.Pair})
		s.match(pattern.Car(), car)
		s.match(pattern.Cdr(), cdr)
	case s.known(pattern):
		s.add(step{op: opEqual, a: v.slot, b: s.vars[pattern.Index()].slot})
	default:
		s.vars[pattern.Index()] = v
	}
}

func (s *scheduler) retag(g *ir.Goal, kind term.Kind, as origin) {
	text := value{as, s.slot()}
	s.add(step{op: opRetag, a: s.build(g.Args[0]).slot, b: text.slot, kind: kind})
	s.match(g.Args[1], text)
}

// action schedules an action if enough is known.
func (s *scheduler) action(it *ir.Item) bool {
	g := it.Goal
	known := ir.Where(g.Args, func(arg Term) bool { return s.known(arg) })
	switch {
	case g.Func != nil && g.Func.OneWay && known == 0b01:
		s.refused = true
	case g.Op == ir.Unify && known != 0:
		source := int(known&1 ^ 1)
		s.match(g.Args[1-source], s.build(g.Args[source]))
	case g.Func == builtin.Chars && known == 0b01 && s.onlyRepeated(g.Args[1]):
		s.retag(g, term.String, asText)
	case g.Func == builtin.Numeral && known.Has(0):
		s.retag(g, term.Number, computed)
	case g.Func == builtin.Name && known.Has(0):
		s.retag(g, term.Symbol, computed)
	case g.Op == ir.Apply && g.Func.ModeFor(known) != nil && !g.Func.ModeFor(known).Open:
		s.apply(it, g.Func.ModeFor(known))
	default:
		return s.test(it)
	}
	return true
}

func (s *scheduler) apply(it *ir.Item, mode *ir.Mode) {
	args := make([]int, len(it.Goal.Args))
	for i, arg := range it.Goal.Args {
		if mode.In.Has(i) {
			args[i] = s.build(arg).slot
		} else {
			args[i] = s.slot()
		}
	}
	s.add(step{op: opApply, item: it, mode: mode, args: args})
	for i, arg := range it.Goal.Args {
		if !mode.In.Has(i) {
			s.match(arg, value{computed, args[i]})
		}
	}
}

// test schedules any other goal once all its variables are known. One that binds needs the general search.
func (s *scheduler) test(it *ir.Item) bool {
	all, slots := true, make([]int, len(s.vars))
	it.EachSlot(func(i int) {
		if slots[i] = s.vars[i].slot; s.vars[i].origin == unknown {
			all, slots[i] = all && it.Goal.Op == ir.Negate && s.onlyIn(it, i), unbound
		}
	})
	if all {
		s.add(step{op: opSolve, item: it, args: slots})
	}
	return all
}

// unbound stands for the slot of a variable that has no value.
const unbound = -1

// onlyIn reports whether a variable stands in no other item. One in the head is known from the start.
func (s *scheduler) onlyIn(it *ir.Item, variable int) bool {
	only := true
	for i := range s.Items {
		s.Items[i].EachSlot(func(slot int) { only = only && (slot != variable || &s.Items[i] == it) })
	}
	return only
}

// onlyRepeated reports whether a variable's one other use is as the list of a repeat.
func (s *scheduler) onlyRepeated(list Term) bool {
	uses, repeated := 0, false
	for i := range s.Items {
		it := &s.Items[i]
		it.EachSlot(func(slot int) {
			if term.Same(term.SlotAt(slot), list) {
				uses++
			}
		})
		repeated = repeated || (it.Op == ir.Call || it.Op == ir.Longest) && it.Rule.Collected > 0 && term.Same(it.Args[0], list)
	}
	return uses == 2 && repeated
}

// item schedules an item that prints, and reports whether it could.
func (s *scheduler) item(i int) bool {
	switch it := &s.Items[i]; it.Op {
	case ir.Literal, ir.Class:
		s.text(it.Text)
	case ir.Skip, ir.Layout:
		text, marked := layout.Piece(s.style, it)
		if marked {
			s.add(step{op: opMark, item: it})
		}
		s.text(text)
	case ir.Call, ir.Longest:
		return s.call(i)
	case ir.Not, ir.Peek:
		s.owe(it)
	case ir.Progress:
		s.add(step{op: opProgress, a: s.began})
	case ir.External:
		if !s.known(it.Term) {
			return false
		}
		s.add(step{op: opExternal, item: it, a: s.build(it.Term).slot})
	case ir.Capture:
		return s.capture(i)
	}
	return true
}

func (s *scheduler) capture(i int) bool {
	it := &s.Items[i]
	if s.known(it.Term) {
		if _, tried := s.dfas[it.Rule]; !tried {
			s.dfas[it.Rule] = regular.Whole(it.Rule)
		}
		s.add(step{op: opSpell, item: it, a: s.build(it.Term).slot, kind: term.String, dfa: s.dfas[it.Rule]})
		return len(it.Args) == 0
	}
	start, text := s.slot(), value{computed, s.slot()}
	s.add(step{op: opOffset, a: start})
	ok := s.call(i)
	s.add(step{op: opCapture, a: text.slot, b: start})
	s.match(it.Term, text)
	return ok
}

func (s *scheduler) call(i int) bool {
	callee := s.Items[i].Rule
	if !s.known(s.Items[i].Args...) {
		return false
	}
	st, builds := step{op: opCall, nests: s.nests}, false
	st.enclosed = s.Rule.Repeat || ir.Shortest(s.Items[:i]) > 0 && ir.Shortest(s.Items[i+1:]) > 0
	if st.enclosed && callee.Cycle != nil && !callee.Repeat {
		st.nests++
	}
	var args []value
	for _, arg := range s.Items[i].Args {
		v := s.build(arg)
		builds, st.descends = builds || v.origin > part || slices.Contains(args, v), st.descends || v.origin == part
		args, st.args = append(args, v), append(st.args, v.slot)
	}
	if s.inline(callee, args, st.nests) {
		return true
	}
	if st.rule, st.descends = s.rule(callee), st.descends && !builds; !st.descends {
		s.owner.level = append(s.owner.level, st.rule)
	}
	if builds && callee.Cycle != nil && callee.Cycle == s.owner.Cycle {
		s.growing[callee.Cycle] = true
	}
	if len(args) > 0 && args[0].origin == asText {
		st.op, st.a = opChars, args[0].slot
	}
	s.add(st)
	return true
}

// inline puts the steps of a rule with one clause in place of its call, if they leave no choice open.
func (e *emitter) inline(callee *ir.Rule, args []value, nests int) bool {
	if len(e.steps) >= e.inlining || len(e.inside) > e.inlining || len(callee.Clauses) != 1 || callee.Repeat || callee.Shortest >= ir.Never || slices.Contains(e.inside, callee) {
		return false
	}
	before := slices.Clip(e.steps)
	e.steps = before
	if e.emit(callee.Clauses[0], args, nests) && !slices.ContainsFunc(e.steps[len(before):], func(st step) bool { return st.op == opApply && st.mode.Many }) {
		return true
	}
	e.steps = before
	return false
}
