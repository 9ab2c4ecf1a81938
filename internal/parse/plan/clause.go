package plan

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// variable is what the compiler knows of a clause's variable.
type variable struct {
	known bool
	// slot is where the value is, or, if it is not yet known, where it should go.
	slot int32
	// into is intoChar if the value is appended to the string in slot as soon as it is made,
	// and intoText if the variable is a list of characters that is held as a string.
	into mode
	// length is the slot with the number of elements of a list that is yet to be read, or 0.
	length int32
}

// scope compiles one clause.
type scope struct {
	*compiler
	*activation
	context
	clause *ir.Clause
	args   []arg
	vars   []variable
	block  int32 // the slot of the choice that this clause shuts out
	height int32 // the slot of the height of the choices when this round began, if it is one
	at     int   // the item being compiled
	from   int32 // the slot of the offset at which the clause began, if it must read something
	// reported holds the pairs that were built for an event. The result shares them, so a term leads to its span.
	reported map[term.ID]int32
	// marks holds the slots of the offsets at which spots began.
	marks map[*ir.Spot]int32
}

func (s *scope) compile() {
	s.matchHead()
	items := s.clause.Items
	if s.rounds != 0 && len(items) == 0 {
		s.emit(instr{op: opDone, a: s.rounds})
	} else if s.rounds != 0 {
		s.emit(instr{op: opRound, a: s.rounds})
	}
	if slices.ContainsFunc(items, func(it ir.Item) bool { return it.Op == ir.Progress }) {
		s.from = s.slot()
		s.emit(instr{op: opMark, a: s.from})
	}
	for s.at = 0; s.at < len(items); s.at++ {
		it := &items[s.at]
		if s.at == len(items)-1 && s.height != 0 {
			unexamined := s.isUnexamined(s.clause.Rule) && s.isUnexamined(it.Rule)
			s.emit(instr{op: opSettle, a: s.height, detail: &detail{outs: s.boundSince(nil), unexamined: unexamined}})
		}
		leaves := s.begin(it)
		if s.at == len(items)-1 && !leaves && s.tailCall(it) {
			return
		}
		if s.at == len(items)-1 && s.clause.Rule.Repeat {
			s.bail() // a round's list, and its greed, go on only through a jump
		}
		if s.timed(it); leaves {
			s.emit(instr{op: opLeave, detail: &detail{item: it}})
		}
	}
	s.shutOutOthers()
	for i, a := range s.args {
		s.deliver(s.clause.Head[i], a)
	}
	s.exits = append(s.exits, s.emit(instr{op: opJump}))
}

// boundSince returns the slots of the variables that are known now, and were not before.
func (s *scope) boundSince(before []variable) (slots []link) {
	for i, v := range s.vars {
		if v.known && (before == nil || !before[i].known) {
			slots = append(slots, link{slot: v.slot})
		}
	}
	return slots
}

func (s *scope) shutOutOthers() {
	if s.block != 0 {
		s.emit(instr{op: opBlock, a: s.block})
	}
}

func (s *scope) matchHead() {
	for i, a := range s.args {
		if a.mode == in {
			s.match(s.clause.Head[i], a.slot, nil)
		}
	}
	for i, a := range s.args {
		pattern := s.clause.Head[i]
		if a.mode == intoText && pattern.Kind() == term.Pair {
			pattern, a.mode = pattern.Car(), intoChar
		}
		if pattern.Kind() != term.Slot || s.vars[pattern.Index()] != (variable{}) {
			continue
		}
		switch v := &s.vars[pattern.Index()]; {
		case a.mode == out:
			v.slot = a.slot
		case a.mode == intoText && !s.clause.Rule.Repeat:
			v.slot, v.into = a.slot, intoText
		case a.mode == intoChar && s.uses(pattern, s.clause.Items) == 1 && count(pattern, s.clause.Head...) == 1:
			v.slot, v.into = a.slot, intoChar
		}
	}
}

func count(v Term, in ...Term) (n int) {
	for _, t := range in {
		t.EachVar(func(other Term) {
			if term.Same(v, other) {
				n++
			}
		})
	}
	return n
}

func (s *scope) uses(v Term, items []ir.Item) (n int) {
	for i := range items {
		items[i].EachTerm(func(t Term) { n += count(v, t) })
	}
	return n
}

// wanted counts the uses of a variable in the results that the caller asked for.
func (s *scope) wanted(v Term) (n int) {
	for i, a := range s.args {
		if a.mode != in && a.mode != drop {
			n += count(v, s.clause.Head[i])
		}
	}
	return n
}

// needed reports whether anything but its one use in the current item reads the variable.
func (s *scope) needed(v Term) bool {
	later := s.clause.Items[s.at:]
	return s.uses(v, later) > 1 || s.wanted(v) > 0 || slices.ContainsFunc(later, func(it ir.Item) bool { return it.Message != nil && count(v, it.Message.Sources...) > 0 })
}

func (s *scope) known(pattern Term) bool {
	known := true
	pattern.EachVar(func(v Term) { known = known && s.vars[v.Index()].known })
	return known
}

func (s *scope) unknownVar(pattern Term) bool {
	return pattern.Kind() == term.Slot && !s.known(pattern)
}

// destination returns the slot in which to compute a value that will be matched with the pattern.
func (s *scope) destination(pattern Term) int32 {
	if s.unknownVar(pattern) {
		if v := s.vars[pattern.Index()]; v.slot != 0 && v.into == in {
			return v.slot
		}
	}
	return s.slot()
}

// build returns a slot that holds a pattern whose variables are known. It uses the given slot unless that is 0.
func (s *scope) build(pattern Term, slot int32) int32 {
	held, isHeld := s.reported[pattern.ID()]
	if pattern.Kind() == term.Slot {
		held, isHeld = s.vars[pattern.Index()].slot, true
	}
	if isHeld {
		if slot == 0 || slot == held {
			return held
		}
		s.emit(instr{op: opMove, a: slot, b: held})
		return slot
	}
	if slot == 0 {
		slot = s.slot()
	}
	if pattern.Ground() {
		s.constant(pattern, slot)
		return slot
	}
	var parts []part
	rest := pattern
	for ; rest.Kind() == term.Pair && !rest.Ground(); rest = rest.Cdr() {
		parts = append(parts, s.part(rest.Car()))
	}
	parts = append(parts, s.part(rest))
	slices.Reverse(parts)
	s.emit(instr{op: opList, a: slot, detail: &detail{parts: parts, pattern: s.asWritten(pattern)}})
	if s.at < len(s.clause.Items) && s.clause.Items[s.at].Op == ir.Report && s.clause.Items[s.at].Spot == nil {
		s.reported[pattern.ID()] = slot
	}
	return slot
}

func (s *scope) part(pattern Term) part {
	if pattern.Ground() {
		return part{value: pattern}
	}
	return part{slot: s.build(pattern, 0)}
}

// match binds a pattern's variables to the parts of the value in a slot, and compares the rest.
func (s *scope) match(pattern Term, slot int32, blame *ir.Item) {
	switch {
	case s.known(pattern):
		s.emit(instr{op: opEqual, a: slot, b: s.build(pattern, 0), detail: &detail{item: blame}})
	case pattern.Kind() == term.Pair:
		car, cdr := s.slot(), s.slot()
		s.emit(instr{op: opSplit, a: slot, b: car, c: cdr, detail: &detail{item: blame}})
		s.match(pattern.Car(), car, blame)
		s.match(pattern.Cdr(), cdr, blame)
	default:
		s.vars[pattern.Index()] = variable{known: true, slot: slot}
	}
}

func (s *scope) bail() {
	s.Open[s.clause.Rule] = true
	s.emit(instr{op: opBail})
}

// deliver hands a result to the caller.
func (s *scope) deliver(pattern Term, to arg) {
	switch {
	case to.mode == in || to.mode == drop || to.mode == intoText:
	case !s.completes(pattern):
		s.bail()
	case to.mode == intoList && pattern.Kind() == term.Nil:
		s.grow(opFinish, to, 0)
	case to.mode == intoList:
		s.grow(opFinish, to, s.build(pattern, 0))
	case to.mode == out:
		s.build(pattern, to.slot)
	case pattern.Kind() != term.Slot || s.vars[pattern.Index()].into != intoChar:
		s.emit(instr{op: opChar, a: to.slot, b: s.build(pattern, 0)})
	}
}

// tailCall compiles the last item as a jump, if the callee can deliver the clause's results itself.
func (s *scope) tailCall(it *ir.Item) bool {
	if it.Op != ir.Call || s.block != 0 && !s.greedy {
		return false
	}
	args, passed := make([]arg, len(it.Args)), 0
	var deliveries []func()
	for j, given := range it.Args {
		switch {
		case s.known(given) && !it.Rule.Fresh().Has(j):
			continue
		case !s.unknownVar(given) || count(given, it.Args...) > 1 || s.wanted(given) > 1:
			return false
		}
		args[j].mode = drop
		for i, a := range s.args {
			switch head := s.clause.Head[i]; {
			case a.mode == in || a.mode == drop || count(given, head) == 0:
			case term.Same(head, given):
				args[j], passed = a, passed+1
			case (a.mode == intoList || a.mode == intoText) && term.Same(tailOf(head), given):
				args[j], passed = a, passed+1
				for link := head; link.Kind() == term.Pair; link = link.Cdr() {
					deliveries = append(deliveries, func() { s.addElement(link, a) })
				}
			default:
				return false
			}
		}
	}
	rule := s.form(it.Rule, args)
	for i, a := range s.args {
		switch head := s.clause.Head[i]; {
		case a.mode == out && s.clause.Rule.Repeat && s.known(head):
			// This round has bound a variable that the later ones share, and only compare.
			deliveries = append(deliveries, func() { s.deliver(head, a) })
		case a.mode != in && a.mode != drop:
			passed--
		}
	}
	if passed != 0 || rule == nil || !s.joins(rule, args) {
		return false
	}
	s.shutOutOthers()
	for _, deliver := range deliveries {
		deliver()
	}
	inputs := 0
	for _, a := range args {
		if a.mode == in {
			inputs++
		}
	}
	loop, isLoop := s.find(keyOf(rule, args, s.onwards(rule)))
	for j, given := range it.Args {
		if args[j].mode == in && isLoop && inputs == 1 { // no other input needs what the slot holds now
			args[j].slot = s.build(given, loop.args[j].slot)
		} else if args[j].mode == in {
			args[j].slot = s.build(given, 0)
		}
	}
	s.enter(s.activation, rule, args, s.onwards(rule))
	return true
}

func tailOf(list Term) Term {
	for list.Kind() == term.Pair {
		list = list.Cdr()
	}
	return list
}

// onwards returns the context of a rule that the clause ends in.
func (s *scope) onwards(rule *ir.Rule) context {
	ctx := s.context
	ctx.greedy = ctx.greedy && rule.Repeat
	if !s.continues[rule] {
		ctx.start = 0
	}
	return ctx
}

func (s *scope) joins(rule *ir.Rule, args []arg) bool {
	// Only a repeat's own helpers grow its list; any other repeat must start one.
	grows := slices.ContainsFunc(args, func(a arg) bool { return a.mode == intoList })
	if rule.Repeat && !s.clause.Rule.Repeat && (rule.Collected > 0 || grows || retraces(rule, args)) {
		return false
	}
	_, compiled := s.find(keyOf(rule, args, s.onwards(rule)))
	return compiled || s.inlines(rule, args) && (grows || s.lists[rule] == 0)
}

// addElement adds the first element of a list's pattern.
func (s *scope) addElement(link Term, to arg) {
	switch element := link.Car(); {
	case to.mode == intoText:
		s.deliver(element, arg{intoChar, to.slot})
	case s.completes(element):
		s.grow(opAppend, to, s.build(element, 0))
		s.code[s.here()-1].detail = &detail{pattern: s.asWritten(link)}
	default:
		s.bail()
	}
}
