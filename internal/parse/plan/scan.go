package plan

import (
	"slices"

	"github.com/trivium-go/trivium/internal/analyse"
	"github.com/trivium-go/trivium/internal/analyse/regular"
	"github.com/trivium-go/trivium/internal/base/charset"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// This file compiles longest matches and lookaheads. One that gives no term is an automaton. Unless that is
// complete, the code of its rule follows, and is run only at the places where the automaton cannot tell.

// scanner is the automaton of a rule without arguments.
type scanner struct {
	dfa      *regular.DFA
	expr     *regular.Expr
	complete bool
	shortcut *regular.Shortcut
	// search is a rule that finds the longest match by code.
	search *ir.Rule
}

// scanner returns nil if the rule has arguments, or matches to report.
func (c *compiler) scanner(rule *ir.Rule) *scanner {
	x, tried := c.scanners[rule]
	if !tried && rule.Arity == 0 && (c.Watch == nil || !slices.ContainsFunc(ir.Reachable(rule), c.watches)) {
		x = &scanner{expr: c.algebra.Rule(rule), complete: regular.Complete(rule)}
		x.dfa = c.algebra.DFA(x.expr, x.complete)
	}
	c.scanners[rule] = x
	return x
}

func (s *scope) longest(it *ir.Item) {
	var start int32
	if it.IsGap() && s.Watch != nil {
		start = s.slot()
		s.emit(instr{op: opMark, a: start})
	}
	if it.IsGap() && it.Rule.Lexed() {
		s.emit(instr{op: opHidden})
	} else if x := s.scanner(it.Rule); x == nil || x.search == s.clause.Rule {
		s.search(it)
	} else {
		s.scan(it, x)
	}
	if start != 0 {
		s.emit(instr{op: opReport, b: start, detail: &detail{item: it}})
	}
}

func (s *scope) scan(it *ir.Item, x *scanner) {
	if x.search == nil {
		x.search, x.shortcut = s.derive(it.Rule, 0), s.algebra.Shortcut(it.Rule)
		x.search.Repeat = false
		x.search.Clauses = []*ir.Clause{{Rule: x.search, Items: []ir.Item{{Op: ir.Longest, Rule: it.Rule}}}}
	}
	in := instr{op: opScan, shortcut: x.shortcut, detail: &detail{item: it, dfa: x.dfa, expr: s.algebra.Longest(x.expr)}}
	if x.shortcut != nil {
		in.op = opSpace
	}
	pc := s.emit(in)
	if !x.complete || s.Explain { // a message needs to know what the automaton missed
		s.emitCall(x.search, nil, s.inner())
		s.procFor(x.search, nil).behindScan = true
	}
	s.code[pc].target = s.here()
}

// search emits a longest match as code.
func (s *scope) search(it *ir.Item) {
	simple := !slices.ContainsFunc(it.Args, func(t Term) bool { return !s.known(t) && (t.Kind() != term.Slot || count(t, it.Args...) > 1) })
	if simple && len(it.Rule.More) > 0 && !slices.ContainsFunc(it.Args, s.known) {
		tight := *it
		tight.Rule, it = s.tight(it.Rule), &tight
	}
	ctx := s.inner()
	switch {
	case len(it.Rule.More) == 0:
	case simple && it.Rule.Repeat && len(roundOf(it.Rule).More) == 0 && s.sharesOneValue(it):
		ctx = context{greedy: true, atEdge: ctx.atEdge}
	default:
		s.tryAll(it)
		return
	}
	if len(it.Rule.More) == 0 && !hasChoices(it.Rule) {
		s.callItem(it, ctx)
		return
	}
	s.emit(instr{op: opGreedy})
	s.callItem(it, ctx)
	s.emit(instr{op: opSated})
}

// hasChoices reports false if the code of a rule is surely a straight line.
func hasChoices(r *ir.Rule) bool {
	return len(r.Clauses) != 1 || r.Cycle != nil || slices.ContainsFunc(r.Clauses[0].Items, func(it ir.Item) bool {
		return (it.Op == ir.Call || it.Op == ir.Capture) && hasChoices(it.Rule)
	})
}

// sharesOneValue reports whether a repeat's first round leaves no choice of the variables that all its rounds share.
// With a choice, one value could lead to a longer match than another.
func (s *scope) sharesOneValue(it *ir.Item) bool {
	round := it.Rule.Clauses[len(it.Rule.Clauses)-1]
	for j := it.Rule.Collected; j < len(it.Args); j++ {
		chooses := func(other ir.Item) bool {
			other.Term = Term{} // a capture has the one text that was read
			return s.uses(round.Head[j], []ir.Item{other}) > 0 || other.Op == ir.Action
		}
		if !s.known(it.Args[j]) && slices.ContainsFunc(round.Items[:max(len(round.Items)-1, 0)], chooses) {
			return false
		}
	}
	return true
}

func (s *scope) tryAll(it *ir.Item) {
	before, height, d := slices.Clone(s.vars), s.slot(), &detail{item: it, unexamined: s.isUnexamined(it.Rule)}
	pc := s.emit(instr{op: opLongest, a: height, detail: d})
	s.callItem(it, s.inner())
	d.outs = s.boundSince(before)
	s.emit(instr{op: opOffer, a: height, detail: d})
	s.code[pc].target = s.here()
}

// tight returns a rule of a lexeme with the same longest match as r. It moves the longest match inwards, to the
// one item of a clause that can end in several places. So $s:([a-z] [a-z0-9]*) becomes a scan.
func (w *rewriter) tight(r *ir.Rule) *ir.Rule {
	if r.Lexicon == nil || r.Lexed() || r.Repeat || r.LeftCycle != nil || r.Operators != nil || slices.ContainsFunc(r.Clauses, blocks) {
		return r
	} else if w.tights[r] != nil {
		return w.tights[r]
	}
	made := *r
	made.Clauses, made.More = nil, nil
	var first charset.Set
	for _, c := range r.Clauses {
		shape, tight := analyse.Sequence(c.Items), *c
		if tight.Rule = &made; len(shape.More) > 0 {
			tight.Items = tightened(c)
		}
		if shape.First.Overlaps(first) || shape.Nullable && len(r.Clauses) > 1 || len(analyse.Sequence(tight.Items).More) > 0 {
			made.More = r.More
		}
		if w.shortenSpots(c, &tight); w.marked[c] != nil {
			part := w.marked[c]
			shorter := *part
			shorter.Items, w.marked[&tight] = min(part.Items, len(tight.Items)), &shorter
		}
		first, made.Clauses = first.Union(shape.First), append(made.Clauses, &tight)
	}
	w.tights[r], w.sources[&made] = &made, r
	return &made
}

func blocks(c *ir.Clause) bool { return c.Blocks }

func tightened(c *ir.Clause) []ir.Item {
	end := len(c.Items)
	for end > 1 && (c.Items[end-1].Op == ir.Not || c.Items[end-1].Op == ir.Peek) && c.Items[end-1].Rule.Arity == 0 {
		end--
	}
	items := slices.Clone(c.Items[:end])
	last, before, looks := &items[end-1], items[:end-1], c.Items[end:]
	unbound := true
	last.EachTerm(func(t Term) { t.EachVar(func(v Term) { unbound = unbound && new(scope).uses(v, before) == 0 }) })
	switch {
	case len(analyse.Sequence(before).More) > 0:
		return c.Items
	case last.Op == ir.Call && len(looks) == 0:
		last.Op = ir.Longest
	case last.Op == ir.Capture && last.Rule.Arity == 0 && unbound:
		read := last.Rule
		if len(looks) > 0 {
			read = standIn(last.Rule, slices.Concat([]ir.Item{{Op: ir.Call, Rule: last.Rule, Owner: last.Owner}}, looks))
			read.Total = read.Total && !slices.ContainsFunc(looks, func(it ir.Item) bool { return !it.Rule.Total })
		}
		last.Rule = standIn(last.Rule, []ir.Item{{Op: ir.Longest, Rule: read, Owner: last.Owner}})
		last.Rule.More = nil
	default:
		return c.Items
	}
	return items
}

// standIn returns a helper of one clause that reads what r does, or some of it.
func standIn(r *ir.Rule, items []ir.Item) *ir.Rule {
	made := &ir.Rule{Name: r.Name, Pos: r.Pos, Helper: true, Lexicon: r.Lexicon, Facts: r.Facts}
	made.Cycle, made.LeftCycle, made.Clauses = nil, nil, []*ir.Clause{{Rule: made, Items: items}}
	return made
}

func (s *scope) lookahead(it *ir.Item) {
	x := s.scanner(it.Rule)
	if x == nil {
		s.lookByCode(it)
		return
	}
	in := instr{op: opUnless, detail: &detail{item: it, dfa: x.dfa, expr: s.algebra.Not(x.expr)}}
	if it.Op == ir.Peek {
		in.op, in.expr = opIf, s.algebra.Peek(x.expr)
	} else if x.complete && s.word(in) {
		return
	}
	pc := s.emit(in)
	if !x.complete || s.Explain && it.Op == ir.Peek {
		s.lookByCode(it)
	}
	s.code[pc].target = s.here()
}

// word makes one instruction of a literal and the lookahead before it that keeps it from being the front of a longer lexeme.
func (s *scope) word(unless instr) bool {
	items := s.clause.Items[s.at+1:]
	if s.Explain || s.Stream || s.clause.Rule.FormOf == nil || len(items) == 0 || items[0].Op != ir.Literal {
		return false
	}
	after := unless.dfa.After(items[0].Text)
	if after != nil {
		expr := s.algebra.Then(unless.expr, s.algebra.Literal(items[0].Text))
		s.emit(instr{op: opWord, text: items[0].Text, detail: &detail{item: &items[0], dfa: after, expr: expr}})
		s.at++
	}
	return after != nil
}

func (s *scope) lookByCode(it *ir.Item) {
	before, d := slices.Clone(s.vars), &detail{item: it}
	open := instr{op: opPeek, a: s.slot(), detail: d}
	end := instr{op: opRewind, a: open.a, detail: d}
	if it.Op == ir.Not {
		open.op, end.op = opNot, opRefute
		if first, _ := regular.SymbolsOf(it.Rule.First); !it.Rule.Nullable {
			open.set = first.Bytes()
		}
	}
	pc := s.emit(open)
	s.callItem(it, context{})
	s.emit(end)
	if s.code[pc].target = s.here(); it.Op == ir.Not {
		s.vars = before
	}
}

// scan runs an automaton where the machine's own loop cannot.
func (m *Machine) scan(in *instr) (status Status, ended bool) {
	start, find := m.pos, in.dfa.Some
	switch in.op {
	case opWord:
		start += len(in.text)
	case opScan, opSpace:
		find = in.dfa.Longest
	}
	end, stopped := find(m.text, start)
	if stopped == len(m.text) && m.refill() {
		return 0, false
	}
	m.fuel -= (stopped - start) >> 4
	next, ok := in.target, true
	switch {
	case in.op == opWord:
		if ok, next = end == regular.NoMatch, m.pc+1; ok {
			m.pos = start
		}
	case end == regular.CannotTell:
		next = m.pc + 1
	case in.op == opUnless:
		ok = end == regular.NoMatch || m.refuse(in)
	case m.explains && m.failure != nil && stopped >= m.careful && (end < stopped || in.op == opIf):
		next = m.pc + 1
	case end == regular.NoMatch:
		ok = m.expect(in.item, 0)
	case in.op != opIf:
		m.pos = end
	}
	if ok {
		m.pc = next
	}
	return Rejected, !ok
}
