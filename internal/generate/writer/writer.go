// Package writer searches for texts depth first, with logic variables for whatever is not
// known. It drafts what the printer cannot, lists the other texts of a call for package mend,
// enumerates by size, and generates at random. It passes over guards, which a draft notes as debts.
// An enumerated or random text is read forwards if its rule has any.
//
// A search logs pieces, and backtracking cuts the log back. Take the term (- "9" "4") with
//
//	sum[$z]     <=> digit[$x] rest[$x $z];
//	rest[$x $z] <=> "-" digit[$y] rest[(- $x $y) $z];
//	rest[$x $x] <=> "";
//
// Nothing is known of digit[$x], so printing leaves a hole for it and goes on to rest, whose first clause leaves another.
// That clause could be taken for ever, so calls that no term guides may go only so deep, and deeper if that was not enough.
// After one round the second clause binds $x and $y. The holes are then filled, the last first:
//
//	hole₁ "-" hole₂ fill₂ "4" fill₁ "9"      which is put in order as      9-4
//
// A strategy says which clauses and characters to try, and in what order: print.go, enumerate.go, random.go and varied.go have one each.
package writer

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/chart"
	"github.com/trivium-go/trivium/internal/print/layout"
	"github.com/trivium-go/trivium/internal/relational"
	"github.com/trivium-go/trivium/internal/relational/logic"
	"github.com/trivium-go/trivium/internal/relational/search"
)

// Term is a term of a running search.
type Term = term.Term

// strategy is what printing, enumeration and random generation do differently.
type strategy interface {
	// call tries some of the clauses, each through writer.clause.
	call(f *frame, clauses []*ir.Clause) bool
	// class tries some of the characters, each through writer.text.
	class(it *ir.Item, f *frame) bool
	// suggest may offer a text for a capture whose text is open.
	suggest(f *frame) (string, bool)
}

type writer struct {
	search.Machine[piece]
	strategy
	parser *chart.Parser
	format layout.Format
	// most bounds the size, and cramped notes that the bound cut something off.
	most    int
	cramped bool
	// printing is the strategy, if it is that one.
	printing *printing
	// tokens is set if the output is a list.
	tokens bool
	arena  term.Arena
}

// frame is an open call.
type frame struct {
	rule *ir.Rule
	args []Term
	idle ir.Mask
	up   *frame
	// began is the size at the call, and reserve the least that must follow it.
	began, reserve int
	// unguided counts the open calls that no known argument bounds.
	unguided int
	// growth is the sum of draft.Growth over the open calls, and descends means that this one has a part of its caller's term.
	growth   int
	descends bool
	// captured means that the text of this call becomes part of a term.
	captured bool
	// nextRound means that the call goes on with the repeat of its caller.
	nextRound bool
	// blind leaves out the attributes. variant, in an enumeration, is the arguments as they were at the call.
	blind   bool
	variant Term
	// goal is the size at which a random derivation should wind up, and rounds how often its repeat should go on.
	goal, rounds int
	// In a varied one, via is the item that takes the aim on, and inWord is set within a lexeme or a capture.
	aim
	via    *ir.Item
	inWord bool
	// timid favours the lowest characters after a failure, as a number with a bound needs.
	timid bool
}

func newWriter(meter *budget.Meter, parser *chart.Parser, format layout.Format) *writer {
	w := &writer{parser: parser, format: format, most: ir.Never}
	w.State = logic.NewState(meter)
	return w
}

// start sets the search going on a rule of one argument, and returns t with variables for its holes.
func (w *writer) start(rule *ir.Rule, t Term, goal int) Term {
	t, w.tokens = variables(w.State, t), rule.Tokens
	first := &frame{rule: rule, args: []Term{t}, goal: goal}
	if t.Kind() == term.Var { // any term will do
		first.idle = 1
	}
	w.Then(func() bool { return w.enter(first) })
	return t
}

// variables returns t with a logic variable for each variable that is written in it.
func variables(s *logic.State, t Term) Term {
	named := map[string]Term{}
	return Substitute(s.Meter(), t, func(name string) Term {
		if _, ok := named[name]; !ok || name == "$_" {
			named[name] = s.NewVar()
		}
		return named[name]
	})
}

// Substitute replaces each variable that is written in a term from the input.
func Substitute(meter *budget.Meter, t Term, value func(name string) Term) Term {
	var items []Term
	meter.Enter(1)
	for ; t.Kind() == term.Pair && !t.Ground(); t = t.Cdr() {
		items = append(items, Substitute(meter, t.Car(), value))
	}
	if meter.Leave(1); !t.Ground() {
		t = value(t.String())
	}
	return term.Improper(items, t)
}

func (w *writer) size() int {
	if len(w.Log) == 0 {
		return 0
	}
	return w.Log[len(w.Log)-1].size
}

func (w *writer) log(p piece, size int) bool {
	if n := len(w.Log); n > 0 {
		p.progress = w.Log[n-1].progress
	}
	p.size += size
	w.Log = append(w.Log, p)
	return true
}

func (w *writer) hasRoom(needed int) bool {
	ok := w.size()+needed <= w.most
	w.cramped = w.cramped || !ok
	return ok
}

func (w *writer) text(text string, reserve int) bool {
	return w.hasRoom(len(text)+reserve) && w.log(piece{kind: textPiece, text: text}, len(text))
}

func (w *writer) enter(f *frame) bool {
	f.began = w.size()
	var clauses []*ir.Clause
	w.State.Meter().Charge(len(f.rule.Clauses) / 2)
	for _, c := range f.rule.Clauses {
		if least := ir.Shortest(c.Items); least < ir.Never && (f.blind || relational.MayMatch(w.State, c.Head, f.args)) && w.hasRoom(least+f.reserve) {
			clauses = append(clauses, c)
		}
	}
	return len(clauses) > 0 && w.call(f, clauses)
}

// use is one use of a clause.
type use struct {
	*frame
	clause *ir.Clause
	env    []Term
	// start is the index of its clausePiece.
	start int
}

func (w *writer) clause(f *frame, c *ir.Clause) bool {
	u := &use{f, c, w.State.NewVars(len(c.Vars)), len(w.Log)}
	w.log(piece{kind: clausePiece, use: u}, 0)
	if w.printing != nil && c.Rule.Ordered {
		w.Then(func() bool { return w.log(piece{kind: orderedPiece, use: u, link: u.start}, 0) })
	}
	if f.blind {
		return w.items(u, slices.DeleteFunc(relational.Pointers(c), func(it *ir.Item) bool { return it.Op == ir.Action }))
	}
	w.Then(func() bool { return w.hoist(u, relational.Pointers(c)) })
	return w.Unify(logic.InstantiateAll(c.Head, u.env), f.args)
}

func (w *writer) hoist(u *use, items []*ir.Item) bool {
	i := relational.Hoist(w.State, items, u.env)
	if i < 0 {
		w.refuseOneWay(u, items)
		return w.items(u, items)
	}
	w.Then(func() bool { return w.hoist(u, slices.Concat(items[:i], items[i+1:])) })
	return w.act(u, items[i])
}

func (w *writer) act(u *use, it *ir.Item) bool {
	goal := w.parser.Solver.Goal(it.Goal, u.env)
	if r, ok := w.strategy.(interface{ solve(logic.Goal) bool }); ok && w.printing == nil && it.Goal.Op != ir.Apply && it.Goal.Op != ir.Unify {
		return r.solve(goal)
	} else if w.printing != nil {
		return w.printing.solve(goal)
	}
	return w.Solve(goal)
}

func (w *writer) items(u *use, items []*ir.Item) bool {
	if len(items) == 0 {
		return true
	}
	it, rest, reserve := items[0], items[1:], u.reserve
	for _, later := range rest {
		reserve += later.Shortest()
	}
	if w.printing != nil && w.shouldWait(u, it, rest) {
		hole := len(w.Log)
		w.log(piece{kind: holePiece}, 0)
		w.Then(func() bool {
			w.log(piece{kind: fillPiece, link: hole}, 0)
			w.Then(func() bool { return w.log(piece{kind: filledPiece}, 0) })
			return w.item(u, it, u.reserve)
		})
		return w.items(u, rest)
	}
	if len(rest) > 0 {
		w.Then(func() bool { return w.items(u, rest) })
	}
	return w.item(u, it, reserve)
}

// shouldWait finds a call that knows nothing, while a later one knows something and shares a variable with it.
func (w *writer) shouldWait(u *use, it *ir.Item, rest []*ir.Item) bool {
	if it.Op != ir.Call && it.Op != ir.Longest && it.Op != ir.Capture {
		return false
	}
	var unknown []int
	blind := true
	it.EachSlot(func(slot int) {
		unknown, blind = append(unknown, slot), blind && w.State.Walk(u.env[slot]).Kind() == term.Var
	})
	return blind && slices.ContainsFunc(rest, func(later *ir.Item) bool {
		shares, knows := false, false
		later.EachSlot(func(slot int) {
			shares, knows = shares || slices.Contains(unknown, slot), knows || w.State.Walk(u.env[slot]).Kind() != term.Var
		})
		return shares && knows && later.Goal == nil
	})
}

func (w *writer) item(u *use, it *ir.Item, reserve int) bool {
	args, value := logic.InstantiateAll(it.Args, u.env), logic.Instantiate(it.Term, u.env)
	callee := &frame{rule: it.Rule, args: args, up: u.frame, reserve: reserve, unguided: u.unguided, goal: u.goal, blind: u.blind}
	if len(args) > 0 && (w.printing != nil || it.Rule.Endless) {
		callee.idle = u.clause.Idle(it.Args, u.idle)
	}
	callee.captured, callee.nextRound = u.captured || it.Op == ir.Capture, u.clause.IsNextRound(it)
	if it.Looks() && !it.IsGap() || it.Op == ir.Capture && it.Rule.Guarded && w.State.Walk(value).Kind() == term.String {
		start := len(w.Log)
		w.log(piece{kind: guardPiece}, 0)
		w.Then(func() bool { return w.log(piece{kind: guardedPiece, item: it, use: u, link: start}, 0) })
	}
	if w.printing != nil {
		if ok, handled := w.printing.item(u, it, callee); handled {
			return ok
		}
	} else if v, ok := w.strategy.(*varied); ok {
		if ok, handled := v.item(u, it, callee); handled {
			return ok
		}
	}
	switch it.Op {
	case ir.Literal:
		return w.text(it.Text, reserve)
	case ir.Class:
		return w.class(it, callee)
	case ir.Token:
		return w.hasRoom(1+reserve) && w.log(piece{kind: tokenPiece, token: value}, 1)
	case ir.Call, ir.Longest:
		return w.enter(callee)
	case ir.Capture:
		if u.blind {
			return w.enter(callee)
		}
		return w.capture(callee, value)
	case ir.Skip, ir.Layout:
		return w.space(it, callee)
	case ir.Nested:
		w.Then(func() bool { return w.log(piece{kind: closePiece}, 0) })
		return w.log(piece{kind: openPiece}, 1) && w.enter(callee)
	case ir.Action:
		return w.act(u, it)
	case ir.Progress:
		return w.size() > u.began
	case ir.Lexed:
		return w.lexed(it, value, reserve)
	case ir.External:
		text, ok := it.Procedure.Write(w.State.Resolve(value))
		return ok && w.text(text, reserve)
	}
	return true
}

func (w *writer) space(it *ir.Item, f *frame) bool {
	text := layout.PieceOf(w.format.Style, it).Text
	return w.hasRoom(len(text)+f.reserve) && w.log(piece{kind: layoutPiece, item: it, fixed: f.captured}, len(text))
}

func (w *writer) capture(callee *frame, value Term) bool {
	known := w.State.Resolve(value)
	if !known.Ground() {
		start := len(w.Log)
		derive := func() bool {
			w.Then(func() bool { return w.Unify([]Term{value}, []Term{w.written(start)}) })
			return w.enter(callee)
		}
		text, ok := w.suggest(callee)
		if !ok {
			return (w.tokens || known.Kind() == term.Var) && derive()
		}
		w.Otherwise(derive)
		return w.text(text, callee.reserve) && w.Unify([]Term{value}, []Term{term.Str(text)})
	}
	if !w.spell(known, callee.reserve) {
		return false
	}
	if w.printing != nil && !w.tokens && len(callee.args) == 0 {
		return w.printing.Spells(callee.rule, known.Text())
	}
	// A guard may look past the end of the text, and is then left to the check of the whole.
	read := w.parser.Solver.Match(callee.rule, callee.args, known)
	if len(callee.args) == 0 {
		return callee.rule.Guarded || w.Solve(logic.Could(read))
	}
	return w.Solve(read)
}

// spell writes a string, or a list of tokens.
func (w *writer) spell(known Term, reserve int) bool {
	if !w.tokens {
		return known.Kind() == term.String && w.text(known.Text(), reserve)
	}
	tokens, tail := known.Split()
	if tail.Kind() != term.Nil || !w.hasRoom(len(tokens)+reserve) {
		return false
	}
	for _, token := range tokens {
		w.log(piece{kind: tokenPiece, token: token}, 1)
	}
	return true
}

// refuseOneWay stops a print that knows the result of a forwards-only function, and would have to guess its input.
func (w *writer) refuseOneWay(u *use, items []*ir.Item) {
	for _, it := range items {
		if g := it.Goal; g != nil && g.Func != nil && g.Func.OneWay && w.State.Walk(logic.Instantiate(g.Args[0], u.env)).Kind() != term.Var {
			budget.Abort(&ir.OneWayError{Name: g.Func.Name})
		}
	}
}
