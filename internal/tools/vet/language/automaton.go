package language

import (
	"fmt"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/budget"
)

// stack is what is left to match. Equal ones are one pointer, and nil is the empty one.
type stack struct {
	*Part
	next *stack
	// markers is the stack with all other parts left out.
	markers *stack
	number  int
}

func (s *stack) onlyMarkers() *stack {
	if s == nil {
		return nil
	}
	return s.markers
}

// thread is a stack that reads next, and the condition under which a match got there.
type thread struct {
	*stack
	provided *condition
}

// frontier is how a match can go on from one place in a text, and when it can end there.
type frontier struct {
	threads []thread
	ends    *condition
}

// automaton takes derivatives of conditions. It is for one question, and is spoilt when its meter stops.
type automaton struct {
	*Outline
	conditions
	stacks    map[link]*stack
	frontiers map[*stack]frontier
	begun     map[string]*Part
	derived   map[derivation]*condition
}

type link struct {
	part *Part
	next *stack
}

type derivation struct {
	of *condition
	by rune
}

func (o *Outline) automaton(meter *budget.Meter) *automaton {
	return &automaton{
		Outline: o, conditions: conditions{meter, map[condition]*condition{}, map[[3]*condition]*condition{}},
		stacks: map[link]*stack{}, frontiers: map[*stack]frontier{}, begun: map[string]*Part{}, derived: map[derivation]*condition{},
	}
}

func (a *automaton) push(next *stack, parts ...*Part) *stack {
	for _, part := range slices.Backward(parts) {
		a.meter.Step(stepsPerEntry)
		key := link{part, next}
		if next = a.stacks[key]; next == nil {
			next = &stack{part, key.next, key.next.onlyMarkers(), len(a.stacks)}
			if a.stacks[key] = next; part.kind == marker {
				next.markers = a.push(next.markers, part) // itself, on a stack of markers alone
			}
		}
	}
	return next
}

// matches is the condition that a text starts with a match of the sequence.
func (a *automaton) matches(s Sequence) *condition {
	front := a.holds(a.frontier(a.push(nil, s.Parts...)))
	if s.Loose {
		return a.and(maybe, front)
	}
	return front
}

func (a *automaton) holds(f frontier) *condition { return a.or(f.ends, a.goesOn(f.threads)) }

func (a *automaton) goesOn(threads []thread) *condition {
	some := no
	for _, t := range threads {
		some = a.or(a.and(a.decide(t.stack, yes, no), t.provided), some)
	}
	return some
}

func (a *automaton) frontier(s *stack) frontier {
	f, known := a.frontiers[s]
	if !known {
		f = a.close([]thread{{s, yes}})
		a.frontiers[s] = f
	}
	return f
}

// close takes every step that reads nothing.
func (a *automaton) close(todo []thread) frontier {
	const frameWeight = 10
	a.meter.Enter(frameWeight)
	defer a.meter.Leave(frameWeight)
	reached := map[*stack]*condition{nil: no}
	var readers []*stack
	for i := 0; i < len(todo); i++ {
		a.meter.Step(stepsPerEntry)
		t := todo[i]
		before, seen := reached[t.stack]
		if !seen {
			before = no
		}
		now := a.or(t.provided, before)
		if now == before {
			continue
		}
		if reached[t.stack] = now; t.stack != nil && t.kind != read && t.kind != running {
			todo = a.expand(todo, t)
		} else if !seen {
			readers = append(readers, t.stack)
		}
	}
	slices.SortFunc(readers, func(a, b *stack) int { return a.number - b.number })
	f := frontier{ends: reached[nil]}
	for _, s := range readers {
		f.threads = append(f.threads, thread{s, reached[s]})
	}
	return f
}

// expand appends what a thread that does not read next leads to.
func (a *automaton) expand(todo []thread, t thread) []thread {
	switch t.kind {
	case marker:
		return append(todo, thread{t.next, t.provided})
	case peek, not:
		found := a.holds(a.frontier(a.push(nil, a.part(call, t.choice))))
		if t.kind == not {
			found = a.not(found)
		}
		return append(todo, thread{t.next, a.and(found, t.provided)})
	}
	after, ok := a.descend(t.stack)
	switch {
	case !ok:
		return append(todo, thread{a.push(t.next, a.upperBound(t.choice.rule)), t.provided})
	case t.kind == longest:
		return a.resume(todo, t, a.frontier(a.push(after.onlyMarkers(), a.part(call, t.choice))))
	}
	open := t.provided
	for _, branch := range a.branches(t.choice) {
		provided := open
		if branch.Loose {
			provided = a.and(maybe, open)
		}
		if todo = append(todo, thread{a.push(after, branch.Parts...), provided}); branch.blocks {
			open = a.and(a.not(a.matches(branch)), open)
		}
	}
	return todo
}

// descend returns the stack that a call returns to. It refuses recursion that is too deep, which keeps the stacks finite.
func (a *automaton) descend(s *stack) (after *stack, ok bool) {
	const deepest = 2
	mark, isLast := a.part(marker, s.choice), s.next == nil || s.next.kind == marker
	switch {
	case s.kind == longest && s.choice.rule != nil && s.choice.rule.Cycle != nil:
		// Its threads are kept inside one part, so even a last call nests.
	case isLast:
		return s.next, true
	case s.kind == leftCall:
		mark = a.part(marker, nil)
	case !s.recursive():
		return s.next, true
	}
	open := 0
	for m := s.markers; m != nil; m = m.next {
		if a.meter.Step(1); m.Part == mark {
			open++
		}
	}
	return a.push(s.next, mark), open < deepest
}

// resume appends what a longest match leads to, given its own frontier: it ends if it cannot go on.
func (a *automaton) resume(todo []thread, t thread, inner frontier) []thread {
	todo = append(todo, thread{t.next, a.and(a.and(inner.ends, a.not(a.goesOn(inner.threads))), t.provided)})
	if len(inner.threads) == 0 {
		return todo
	}
	var key strings.Builder
	for _, own := range inner.threads {
		a.meter.Step(stepsPerEntry)
		fmt.Fprintf(&key, "%d %p ", own.number, own.provided)
		if own.provided.doubtful { // two such matches look alike, and yet may differ
			t.provided = a.and(maybe, t.provided)
		}
	}
	if a.begun[key.String()] == nil {
		a.begun[key.String()] = &Part{kind: running, threads: inner.threads}
	}
	return append(todo, thread{a.push(t.next, a.begun[key.String()]), t.provided})
}

// advance returns the frontier after a character.
func (a *automaton) advance(threads []thread, char rune) frontier {
	var todo []thread
	for _, t := range threads {
		if a.meter.Step(1); t.kind == running {
			todo = a.resume(todo, thread{t.stack, a.derive(t.provided, char)}, a.advance(t.threads, char))
		} else if t.chars.Has(char) {
			todo = append(todo, thread{t.next, a.derive(t.provided, char)})
		}
	}
	return a.close(todo)
}

// derive returns what a condition says of the text after its first character.
func (a *automaton) derive(c *condition, char rune) *condition {
	for ; c.test != nil && c.test.kind == read && !c.test.chars.Has(char); c = c.orElse {
		a.meter.Step(1)
	}
	if c.test == nil {
		return c
	}
	key := derivation{c, char}
	if a.meter.Step(stepsPerEntry); a.derived[key] == nil {
		a.meter.Enter(1)
		var test *condition
		if c.test.kind == read {
			test = a.holds(a.frontier(c.test.next))
		} else {
			test = a.holds(a.advance([]thread{{c.test, yes}}, char))
		}
		a.derived[key] = a.choose(test, a.derive(c.then, char), a.derive(c.orElse, char))
		a.meter.Leave(1)
	}
	return a.derived[key]
}
