package chart

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/relational"
	"github.com/trivium-go/trivium/internal/relational/logic"
)

// loop finds the answers of rules that derive each other on one span, as in
//
//	r[one] <=> "a";  r[two] <=> r[one];
//
// It goes in passes, and hands on each new answer at once, since they may have no end. The first
// pass lets no rule re-enter. In each later one a call is derived once, and a repeat of it takes the answers
// so far. When a pass adds none, the tables are complete. This is linear tabling.
type loop struct {
	first  *relational.Call
	tables term.Table[tally]
	pass   int
	// derived holds the tables that this pass has begun to derive.
	derived []*tally
	// refused means that this pass left a call out, reused that a call took a table's answers, and grew that a table gained one.
	refused, reused, grew bool
}

// tally is the table of one call.
type tally struct {
	key               Term
	answers           []*answer
	seen              term.Set
	derived, complete bool
}

// answer is values for the variables of a call. If there are events, the idle arguments and the terms of the events follow.
type answer struct {
	*logic.Snapshot
	events []ir.Event
}

// refuses reports whether the first pass would re-enter an open frame with a node of the same span.
func (f *frame) refuses(n *node) bool {
	for above := f; above != nil && above.loop != nil && above.loop.pass == 0; above = above.up {
		if above.loop == f.loop && above.node.rule == n.rule && n.origin.offset == f.node.origin.offset && n.end == f.node.end {
			f.loop.refused = true
			return true
		}
	}
	return false
}

func (b *Search) tabled(f *frame) bool {
	rule, given, unbound := f.node.rule, f.args, f.node.rule.Fresh()
	if f.up != nil && f.up.loop != nil && f.up.node.rule.LeftCycle == rule.LeftCycle {
		f.loop = f.up.loop
		unbound |= relational.Overgrown(b.State, rule, given, f.loop.first, len(f.loop.tables.Values))
	}
	passed := relational.Steadfast(b.State, given, unbound)
	call := relational.NewCall(b.State, rule, term.Cons(term.Count(f.node.origin.offset), term.Count(f.node.end)), passed, f.idle)
	b.Then(func() bool { return b.give(f, given, passed) })
	if known, _ := f.loops.At(call.Key, &f.hasher); *known != nil && b.Watch == nil {
		return b.take(*known, call.Vars, nil)
	}
	leads := f.loop == nil
	if leads {
		f.loop = &loop{first: call}
	}
	l := f.loop
	t, _ := l.tables.At(call.Key, &f.hasher)
	t.key = call.Key
	const callsInFirstPass = 64 // where the calls have no end, each pass must still have one
	switch {
	case leads:
		return b.passes(f, t, b.deriver(f, t, call, passed))
	case t.complete || t.derived && l.pass > 0:
		l.reused = l.reused || !t.complete
		return b.take(t.answers, call.Vars, idleOnes(passed, f.idle))
	case f.up.refuses(f.node):
		return false
	case l.pass > 0 && len(l.derived)>>min(l.pass, 16) >= callsInFirstPass:
		l.refused = true
		return false
	}
	return b.deriver(f, t, call, passed)()
}

func idleOnes(args []Term, idle ir.Mask) (picked []Term) {
	for i, arg := range args {
		if idle.Has(i) {
			picked = append(picked, arg)
		}
	}
	return picked
}

func (b *Search) passes(f *frame, t *tally, derive func() bool) bool {
	l := f.loop
	b.Otherwise(func() bool {
		if !t.complete && (l.refused || l.reused && l.grew) {
			l.forget(0)
			l.pass, l.refused, l.reused, l.grew = l.pass+1, false, false, false
			return b.passes(f, t, derive)
		}
		for i := 0; i < len(l.derived) && !t.complete; i++ {
			b.publish(f, l.derived[i])
		}
		return false
	})
	return derive()
}

// publish keeps a complete table for the rest of the parse.
func (b *Search) publish(f *frame, t *tally) {
	if b.Watch == nil {
		known, _ := f.loops.At(t.key, &f.hasher)
		*known = append([]*answer{}, t.answers...)
	}
}

// forget lets the tables from a place in derived on be derived again.
func (l *loop) forget(from int) {
	for _, t := range l.derived[from:] {
		t.derived = false
	}
	l.derived = l.derived[:from]
}

// cutter returns a function that drops the choices made from now on, beneath a frame that may be nil.
// A table whose derivation that cuts short must not pass for derived, nor may one that took its answers.
func (b *Search) cutter(f *frame) func() {
	height := b.Height()
	if f == nil || f.loop == nil {
		return func() { b.Cut(height) }
	}
	derived := len(f.loop.derived)
	return func() {
		b.Cut(height)
		f.loop.forget(derived)
	}
}

// deriver returns a task that derives a copy of the call, and binds the caller's variables to each answer that they have not had.
func (b *Search) deriver(f *frame, t *tally, call *relational.Call, passed []Term) func() bool {
	var given term.Set
	return func() bool {
		l, logged, start := f.loop, len(b.Log), b.State.Now()
		t.derived, l.derived = true, append(l.derived, t)
		cut := b.cutter(f)
		var vars []Term
		f.args, vars = call.Copy(b.State)
		own, callers := slices.Concat(vars, idleOnes(f.args, f.idle)), slices.Concat(call.Vars, idleOnes(passed, f.idle))
		b.Then(func() bool {
			found := b.State.Save(vars, start)
			if found.Certain() {
				cut()
			}
			// Events take room, and only a later pass could need them.
			if (b.Watch == nil || l.pass > 0) && t.seen.Add(found.Key, &f.hasher) {
				t.answers, t.complete, l.grew = append(t.answers, b.answer(found, own, logged, start)), found.Certain(), true
			}
			if t.complete {
				b.publish(f, t)
			}
			return given.Add(found.Key, &f.hasher) && b.Unify(callers, b.State.ResolveAll(own))
		})
		return b.derive(f)
	}
}

func (b *Search) answer(found *logic.Snapshot, terms []Term, logged int, start logic.Mark) *answer {
	if b.Watch == nil {
		return &answer{Snapshot: found}
	}
	events := slices.Clone(b.Log[logged:])
	for _, e := range events {
		terms = append(terms, e.Term)
	}
	return &answer{b.State.Save(terms, start), events}
}

// take gives each of the answers that there are now.
func (b *Search) take(answers []*answer, vars, idle []Term) bool {
	return b.Try(0, len(answers), func(i int) bool {
		terms := vars
		if b.Watch != nil {
			terms = slices.Concat(vars, idle)
			for _, e := range answers[i].events {
				e.Term = b.State.NewVar()
				terms, b.Log = append(terms, e.Term), append(b.Log, e)
			}
		}
		return b.Solve(answers[i].Restore(terms))
	})
}

// independent reports whether nothing that an item binds can change what the later ones do.
func (b *Search) independent(env []Term, it *ir.Item, later []ir.Item) bool {
	var own, others []Term
	it.EachSlot(func(slot int) { own = append(own, env[slot]) })
	for i := range later {
		later[i].EachSlot(func(slot int) { others = append(others, env[slot]) })
	}
	return len(later) > 0 && b.State.Unrelated(term.List(own...), term.List(others...))
}

// orGiveUp wraps the rest of a clause, which is independent of the endless item that comes next.
// If the rest fails after one answer of that item, it would after all the others.
func (b *Search) orGiveUp(f *frame, rest func() bool) func() bool {
	cut, held := b.cutter(f), false
	return func() bool {
		if !held {
			b.Afterwards(func() {
				if !held {
					cut()
				}
			})
			b.Then(func() bool { held = true; return true })
		}
		return rest()
	}
}
