package plan

import (
	"github.com/trivium-go/trivium/internal/analyse"
	"github.com/trivium-go/trivium/internal/analyse/regular"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/relational/builtin"
	"github.com/trivium-go/trivium/internal/relational/moded"
)

func (s *scope) item(it *ir.Item) {
	switch it.Op {
	case ir.Literal:
		op := opLiteral
		if len(it.Text) == 1 {
			op = opByte
		}
		s.emit(instr{op: op, text: it.Text, detail: &detail{item: it}})
	case ir.Class:
		s.emit(s.classInstr(it))
	case ir.Call:
		s.callItem(it, s.inner())
	case ir.Capture:
		s.capture(it)
	case ir.Longest, ir.Skip:
		s.longest(it)
	case ir.Peek, ir.Not:
		s.lookahead(it)
	case ir.Action:
		s.action(it)
	case ir.Lexed:
		s.lexed(it)
	case ir.Progress:
		s.emit(instr{op: opProgress, a: s.from})
	case ir.Report:
		if it.Spot != nil {
			s.locate(it)
		} else if s.reported = map[term.ID]int32{}; s.known(it.Term) {
			s.emit(instr{op: opReport, a: s.build(it.Term, 0), b: s.start, text: it.Text, detail: &detail{item: it}})
		} else {
			s.bail()
		}
	}
}

func (s *scope) inner() context {
	return context{atEdge: s.atEdge && ir.Shortest(s.clause.Items[s.at+1:]) == 0, start: s.start, serial: s.serial, began: s.innermost()}
}

func (c *compiler) classInstr(it *ir.Item) instr {
	symbols, exact := regular.SymbolsOf(it.Class)
	if c.sets[symbols] == nil {
		c.sets[symbols] = symbols.Bytes()
	}
	return instr{op: opClass, set: c.sets[symbols], detail: &detail{item: it, exact: exact}}
}

// callItem chooses a mode for each argument, calls, and matches the results.
func (s *scope) callItem(it *ir.Item, ctx context) {
	args := make([]arg, len(it.Args))
	ctx.rounds = s.roundsOf(it)
	if it.Looks() {
		ctx.serial = 0 // a way that was given up may be the one that the guard needs
	}
	var after []int
	for j, given := range it.Args {
		fresh, plain := it.Rule.Fresh().Has(j), s.unknownVar(given) && count(given, it.Args...) == 1
		switch {
		case s.known(given) && !fresh:
			args[j] = arg{in, s.build(given, 0)}
			continue
		case plain && !s.needed(given) && !s.buildsAnyway(it.Rule, j):
			args[j].mode = drop
			continue
		case !plain && !fresh && it.Rule.Sensitive:
			s.bail()
		}
		args[j], after = s.result(it, j, plain), append(after, j)
	}
	if rule := s.form(it.Rule, args); rule != nil {
		s.call(rule, args, ctx)
	} else {
		s.handOver(it, args)
	}
	for _, j := range after {
		if given := it.Args[j]; args[j].mode == intoText || args[j].mode == intoChar {
			s.vars[given.Index()] = variable{known: true, slot: args[j].slot, into: args[j].mode}
		} else {
			s.match(given, args[j].slot, it)
		}
	}
}

// buildsAnyway holds where leaving a term out would take a second copy of much of a language, whose calls the memo could not share.
func (c *compiler) buildsAnyway(r *ir.Rule, arg int) bool {
	return !c.small && !c.Stream && r.Lexical && r.Cycle != nil && !r.Helper && !r.Endless && r.Synthesised.Has(arg)
}

func (s *scope) result(it *ir.Item, j int, plain bool) arg {
	given := it.Args[j]
	switch {
	case plain && s.vars[given.Index()].into == intoText:
		return arg{intoText, s.vars[given.Index()].slot}
	case plain && s.joined(given) && s.spells(it, j):
		a := arg{intoText, s.slot()}
		s.constant(emptyText, a.slot)
		return a
	case j < it.Rule.Collected:
		return s.newList()
	case plain && s.vars[given.Index()].into == intoChar && it.Op == ir.Call && !it.Rule.Repeat:
		return arg{intoChar, s.vars[given.Index()].slot}
	case plain:
		return arg{out, s.destination(given)}
	}
	return arg{out, s.slot()}
}

func (s *scope) handOver(it *ir.Item, args []arg) {
	s.Handed[it.Rule] = s.reasons[it.Rule]
	d := &detail{item: it, vars: len(args)}
	d.expr = s.algebra.Class(it.Rule.First)
	var after []instr
	for j, a := range args {
		switch a.mode {
		case in:
			d.ins = append(d.ins, link{a.slot, int32(j)})
		case intoChar:
			d.outs = append(d.outs, link{s.slot(), int32(j)})
			after = append(after, instr{op: opChar, a: a.slot, b: s.free - 1})
		case out:
			d.outs = append(d.outs, link{a.slot, int32(j)})
		}
	}
	s.emit(instr{op: opSolve, detail: d})
	s.code = append(s.code, after...)
}

func (s *scope) capture(it *ir.Item) {
	value := it.Term
	if class := regular.OneCharacter(it.Rule); class != nil && class.Op == ir.Class && !s.watches(it.Rule) &&
		s.unknownVar(value) && s.vars[value.Index()].into == intoChar {
		take := s.classInstr(class)
		take.op, take.a, s.vars[value.Index()].known = opTake, s.vars[value.Index()].slot, true
		s.emit(take)
		return
	}
	if s.unknownVar(value) && !s.needed(value) {
		s.callItem(it, s.inner())
		return
	}
	start, kind := s.slot(), term.String
	s.emit(instr{op: opMark, a: start, kind: term.String})
	s.callItem(it, s.inner())
	// A conversion that cannot fail is part of the capture.
	if next := s.at + 1; next < len(s.clause.Items) && s.clause.Items[next].Goal != nil && analyse.Converts(s.clause, next) {
		g := s.clause.Items[next].Goal
		if term.Same(g.Args[1], value) && s.unknownVar(value) && s.wanted(value) == 0 && s.uses(value, s.clause.Items) == 2 {
			s.at, value, kind, it = next, g.Args[0], convertedKind(g), &s.clause.Items[next]
		}
	}
	slot := s.destination(value)
	s.emit(instr{op: opCapture, a: slot, b: start, kind: kind})
	if s.Stream {
		s.constant(Term{}, start)
	}
	s.match(value, slot, it)
}

func convertedKind(g *ir.Goal) term.Kind {
	if g.Func == builtin.Numeral {
		return term.Number
	}
	return term.Symbol
}

func (s *scope) action(it *ir.Item) {
	g := it.Goal
	known := ir.Where(g.Args, s.known)
	switch {
	case g.Op == ir.Unify && known != 0:
		source := int(known&1 ^ 1)
		s.match(g.Args[1-source], s.build(g.Args[source], 0), it)
	case g.Func == builtin.Chars && g.Args[1].Kind() == term.Slot && s.vars[g.Args[1].Index()].into == intoText:
		s.retag(it, s.vars[g.Args[1].Index()].slot, term.String)
	case (g.Func == builtin.Numeral || g.Func == builtin.Name) && known.Has(1):
		s.retag(it, s.build(g.Args[1], 0), convertedKind(g))
	case g.Func == builtin.Length && known == 0b10 && s.isCollectedNext(g.Args[0]):
		s.count(it)
	case g.Op == ir.Apply && g.Func.PlainMode(known) != nil:
		s.apply(it, g.Func.PlainMode(known))
	default:
		s.solve(it)
	}
}

// retag matches the first argument of an action with the string in a slot, as an atom of some kind.
func (s *scope) retag(it *ir.Item, spelling int32, kind term.Kind) {
	slot := s.destination(it.Goal.Args[0])
	s.emit(instr{op: opRetag, a: slot, b: spelling, kind: kind, detail: &detail{item: it}})
	s.match(it.Goal.Args[0], slot, it)
}

func (s *scope) apply(it *ir.Item, mode *ir.Mode) {
	d := &detail{item: it, mode: mode, vars: len(it.Goal.Args)}
	for j, given := range it.Goal.Args {
		if mode.In.Has(j) {
			d.ins = append(d.ins, link{s.build(given, 0), int32(j)})
		} else {
			d.outs = append(d.outs, link{s.slot(), int32(j)})
		}
	}
	s.emit(instr{op: opApply, detail: d})
	for _, result := range d.outs {
		s.match(it.Goal.Args[result.place], result.slot, it)
	}
}

func (s *scope) solve(it *ir.Item) {
	d := &detail{item: it, vars: len(s.vars)}
	seen := map[int]bool{}
	it.EachSlot(func(i int) {
		switch v := term.SlotAt(i); {
		case seen[i]:
		case s.vars[i].known:
			d.ins = append(d.ins, link{s.vars[i].slot, int32(i)})
		case s.uses(v, s.clause.Items[s.at+1:])+s.wanted(v) > 0:
			d.outs = append(d.outs, link{s.slot(), int32(i)})
		}
		seen[i] = true
	})
	known, wanted := make([]bool, len(s.vars)), make([]bool, len(s.vars))
	for _, l := range d.ins {
		known[l.place] = true
	}
	for _, l := range d.outs {
		wanted[l.place] = true
	}
	d.goal, s.Solves = moded.Compile(it.Goal, known, wanted), true
	s.emit(instr{op: opSolve, detail: d})
	for _, result := range d.outs {
		s.Relates, s.vars[result.place] = true, variable{known: true, slot: result.slot}
	}
}
