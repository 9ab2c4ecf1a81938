package printer

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/print/draft"
)

// scheduler orders one clause: each action runs as soon as it can, and text is printed left to right.
type scheduler struct {
	*emitter
	*ir.Clause
	vars []value
	done []bool
	// outermost is set unless the clause is inlined. nests is the levels of brackets that the inlined calls around it entered.
	outermost bool
	nests     int32
	// refused is set by an action that only the general search can run, or explain.
	refused bool
	// began is the slot of the offset at which the clause began.
	began int
	// checks holds the lookaheads to check once the clause has printed.
	checks []step
}

// emit adds a clause's steps, and reports whether a plan can print it.
func (e *emitter) emit(source *ir.Clause, args []value, nests int32, outermost bool) (*scheduler, bool) {
	var rivals []*draft.Debt
	if e.mode == drafting {
		rivals = draft.Rivals(source)
	}
	source = e.withoutAccumulators(source)
	s := &scheduler{emitter: e, Clause: source, vars: make([]value, len(source.Vars)), done: make([]bool, len(source.Items)), nests: nests, outermost: outermost}
	e.inside = append(e.inside, source.Rule)
	defer func() { e.inside = e.inside[:len(e.inside)-1] }()
	s.head(args)
	if rivals != nil || slices.ContainsFunc(source.Items, func(it ir.Item) bool { return it.Op == ir.Progress }) {
		s.began = s.offset()
	}
	for i := range source.Items {
		if s.actions(); source.Rule.Repeat && i == len(source.Items)-1 { // the call of the next round must come last
			s.settle()
		}
		if source.Items[i].Op != ir.Action {
			if s.done[i] = true; !s.item(i) {
				return nil, false
			}
		}
	}
	s.actions()
	s.settle()
	for _, debt := range rivals {
		s.owe(debt, s.began)
	}
	return s, !s.refused && !slices.Contains(s.done, false)
}

func (s *scheduler) head(args []value) {
	keyed := keyedArgument(s.Rule)
	for i, pattern := range s.Head {
		switch byKey := s.outermost && i == keyed && s.mode != explaining; {
		case args[i].origin == unknown:
		case byKey && (pattern.Kind() == term.Symbol || pattern.Kind() == term.Nil):
		case byKey && pattern.Kind() == term.Pair && pattern.Car().Kind() == term.Symbol:
			s.list(pattern.Cdr(), args[i], true)
		default:
			s.match(pattern, args[i])
		}
	}
	// The clauses of a lexed rule differ by their tokens, so those are tested before any operand is.
	for i := 0; i < len(s.Items) && s.Rule.Lexed(); i++ {
		if it := &s.Items[i]; it.ReadsLexeme() != nil {
			s.testLeaf(&it.Rule.Clauses[0].Items[0], it.Args[0])
		}
	}
	// A table that comes after a recursive call is asked first, or each level could print its operand many times.
	recursed := false
	for i := 0; i < len(s.Items) && s.outermost && s.mode != explaining; i++ {
		if it := &s.Items[i]; it.Op == ir.Call && recursed && isTable(it.Rule) && it.Args[0].Kind() == term.Slot && s.known(it.Args[0]) {
			s.add(step{op: opAdmits, rule: s.ruleOf(it.Rule), a: s.build(it.Args[0]).slot})
		} else if it.Reads() && it.Rule != nil && it.Rule.Cycle != nil && len(it.Args) > 0 {
			recursed = true
		}
	}
}

// testLeaf prints nothing. Lexed rules are run only to find the fault of a term, since package leaves prints them.
func (s *scheduler) testLeaf(it *ir.Item, leaf Term) {
	if it.Step == ir.OneToken && s.known(leaf) {
		s.add(step{op: opLeaf, a: s.build(leaf).slot, details: &details{item: it}})
	}
}

func (s *scheduler) offset() int {
	slot := s.slot()
	s.add(step{op: opOffset, a: slot})
	return slot
}

func (s *scheduler) known(terms ...Term) bool {
	known := true
	for _, t := range terms {
		t.EachVar(func(v Term) { known = known && s.vars[v.Index()].origin != unknown })
	}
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
	case pattern.Kind() == term.Pair:
		s.list(pattern, v, false)
	case pattern.Ground():
		s.add(step{op: opIs, a: v.slot, value: pattern})
	case s.known(pattern):
		s.add(step{op: opEqual, a: v.slot, b: s.vars[pattern.Index()].slot})
	default:
		s.vars[pattern.Index()] = v
	}
}

// list matches the elements of a list in one step. If it is tagged, the pattern is for what follows the tag.
func (s *scheduler) list(pattern Term, v value, tagged bool) {
	patterns, tail := pattern.Split()
	first := s.free
	s.add(step{op: opItems, a: v.slot, b: first, c: len(patterns), closed: tail.Kind() == term.Nil, tagged: tagged})
	if tail.Kind() != term.Nil {
		patterns = append(patterns, tail)
	}
	s.free += len(patterns)
	for i, inner := range patterns {
		s.match(inner, value{max(v.origin, part), first + i})
	}
}

// slots returns the slot of each variable of the clause.
func (s *scheduler) slots() []int {
	slots := make([]int, len(s.vars))
	for i, v := range s.vars {
		if slots[i] = v.slot; v.origin == unknown {
			slots[i] = unbound
		}
	}
	return slots
}

func (s *scheduler) owe(debt *draft.Debt, from int) {
	s.add(step{op: opOwe, a: from, args: s.slots(), details: &details{debt: debt}})
}

// item schedules an item that is no action, and reports whether it could.
func (s *scheduler) item(i int) bool {
	it := &s.Items[i]
	if s.mode != drafting {
		return s.print(i)
	}
	debt, from := draft.DebtOf(s.Clause, it), s.began
	if debt != nil && it.Op != ir.Progress {
		from = s.offset()
	}
	if it.Op == ir.Class && it.Class.Len() > 1 {
		s.note(draft.Part{Text: it.Text, Item: it})
	} else if it.Op != ir.Not && it.Op != ir.Peek && it.Op != ir.Progress && !s.print(i) {
		return false
	}
	if debt != nil {
		s.owe(debt, from)
	}
	return true
}

func (s *scheduler) print(i int) bool {
	switch it := &s.Items[i]; it.Op {
	case ir.Literal, ir.Class:
		s.text(it.Text)
	case ir.Skip, ir.Layout:
		s.space(it)
	case ir.Call, ir.Longest:
		return s.call(i)
	case ir.Not, ir.Peek:
		s.check(i)
	case ir.Progress:
		s.add(step{op: opProgress, a: s.began})
	case ir.External:
		if !s.known(it.Term) {
			return false
		}
		s.add(step{op: opExternal, a: s.build(it.Term).slot, details: &details{item: it}})
	case ir.Lexed:
		s.testLeaf(it, it.Term)
	case ir.Capture:
		return s.capture(i)
	}
	return true
}

func (s *scheduler) capture(i int) bool {
	it := &s.Items[i]
	if s.known(it.Term) {
		s.add(step{op: opSpell, a: s.build(it.Term).slot, details: &details{speller: s.spellerOf(it.Rule)}})
		return len(it.Args) == 0
	}
	// Only the search can try each text of a capture, and only it knows the white space between lexemes at once.
	if s.mode == drafting || s.Rule.Lexicon != nil || it.Rule.Lexical {
		return false
	}
	start, text := s.offset(), value{computed, s.slot()}
	ok := s.call(i)
	s.add(step{op: opCapture, a: text.slot, b: start})
	s.match(it.Term, text)
	return ok
}

func (s *scheduler) call(i int) bool {
	it, st := &s.Items[i], step{op: opCall, nests: s.nests}
	callee := it.Rule
	if callee.Lexed() && !s.Rule.Lexed() && s.known(it.Args...) {
		s.add(step{op: opLeaves, a: s.build(it.Args[0]).slot, details: &details{item: it}})
		return true
	} else if callee.Lexed() && !s.Rule.Lexed() {
		return false
	} else if lexeme := callee.Lexeme; lexeme != nil && lexeme.Kind == ir.Spelled && !lexeme.Fold && !callee.Lexed() {
		s.literal(it)
		return true
	}
	if callee.Cycle != nil && !callee.Repeat && (s.Rule.Repeat || ir.Shortest(s.Items[:i]) > 0 && ir.Shortest(s.Items[i+1:]) > 0) {
		st.nests++
	}
	if !s.known(it.Args...) {
		return s.callForResults(i, st.nests)
	}
	args, builds := make([]value, len(it.Args)), false
	for j, arg := range it.Args {
		args[j] = s.build(arg)
		builds, st.descends = builds || args[j].origin > part || slices.Contains(args[:j], args[j]), st.descends || args[j].origin == part
		st.args = append(st.args, args[j].slot)
	}
	if s.inline(callee, args, st.nests) {
		return true
	}
	if callee.Cycle != nil && callee.Cycle == s.owner.Cycle {
		st.growth, st.recurs = int32(draft.Growth(builds, st.descends)), builds || !st.descends
	}
	st.rule, st.descends = s.ruleOf(callee), st.descends && !builds
	if s.outermost && s.Rule.Repeat && i == len(s.Items)-1 && s.mode != drafting {
		st.op = opLoop
	}
	if s.prints() && callee.Repeat && callee.Arity == 1 && callee.Collected == 1 && mayBeCharacters(callee) {
		rest := s.slot()
		s.add(step{op: opPlain, rule: st.rule, a: st.args[0], b: rest})
		st.args[0] = rest
	}
	s.add(st)
	return true
}

// callForResults schedules a call that binds variables, unless something later knows more about them.
func (s *scheduler) callForResults(i int, nests int32) bool {
	it := &s.Items[i]
	args, wanted, blind, ok := make([]value, len(it.Args)), ir.Mask(0), true, true
	for j, arg := range it.Args {
		switch {
		case s.known(arg):
			args[j], blind = s.build(arg), blind && arg.Ground()
		case arg.Kind() != term.Slot:
			return false
		case uses(s.Clause, arg.Index()) > 1:
			wanted |= 1 << j
		}
	}
	for j := range s.Items {
		shares, knows := false, false
		s.Items[j].EachSlot(func(slot int) {
			known := s.vars[slot].origin != unknown
			shares, knows = shares || !known && slices.ContainsFunc(it.Args, func(arg Term) bool { return term.Same(arg, term.SlotAt(slot)) }), knows || known
		})
		ok = ok && (s.done[j] || !shares || s.Items[j].Op != ir.Action && (!blind || !knows))
	}
	var results []value
	if ok {
		results, ok = s.unfold(it.Rule, args, wanted, nests)
	}
	for j, arg := range it.Args {
		if ok && wanted.Has(j) {
			s.match(arg, results[j])
		}
	}
	return ok
}

// uses counts the places where a variable stands in a clause.
func uses(c *ir.Clause, variable int) (count int) {
	tally := func(slot int) {
		if slot == variable {
			count++
		}
	}
	for i := range c.Items {
		c.Items[i].EachSlot(tally)
	}
	term.List(c.Head...).EachVar(func(v Term) { tally(v.Index()) })
	return count
}
