package language

import (
	"math"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/analyse"
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/charset"
	"github.com/trivium-go/trivium/internal/ir"
)

// Difference returns a shortest text that is certain to start with a match of with, and with none of without.
func (o *Outline) Difference(meter *budget.Meter, with, without []*Part) (string, bool) {
	a := o.automaton(meter)
	return a.shortest(a.unless(with, without), math.MaxInt, yes)
}

// Example returns a text that is certain to start with a match, if one is found soon.
func (o *Outline) Example(meter *budget.Meter, s Sequence) (string, bool) {
	const fewStates = 200
	a := o.automaton(meter)
	start := a.matches(s)
	if text := a.guess(s.Parts); a.verdict(start, text) == yes {
		return text, true
	}
	return a.shortest(start, fewStates, yes)
}

// Covers proves that outer matches at the front of every text where inner does, whatever follows.
func (o *Outline) Covers(meter *budget.Meter, outer, inner Sequence) bool {
	if outer.Loose {
		return false
	}
	a := o.automaton(meter)
	if a.alwaysBegins(outer.Parts, inner.Parts, map[*choice]bool{}) {
		return true
	}
	// What the two share may be recursive, and cancels out only where nothing else stands around it.
	restOuter, restInner := withoutCommonFront(outer.Parts, inner.Parts)
	for n := 1; n < len(restInner); n++ {
		if restInner[n-1].recursive() && a.covers(restOuter, restInner[:n]) {
			return true
		}
	}
	if a.covers(restOuter, restInner) {
		return true
	}
	// A guard in what they share can bear on the rest.
	shared := inner.Parts[:len(inner.Parts)-len(restInner)]
	return len(shared) > 0 && !slices.ContainsFunc(shared, (*Part).recursive) && a.covers(outer.Parts, inner.Parts)
}

func (a *automaton) covers(outer, inner []*Part) bool {
	if Apart(Sequence{Parts: outer}, Sequence{Parts: inner}) {
		return false
	}
	exception := a.unless(inner, outer)
	return a.verdict(exception, a.guess(inner)) == no && a.never(exception)
}

// guess returns a shortest text of the parts, guards aside. Trying it first saves most searches.
func (a *automaton) guess(parts []*Part) string {
	var text strings.Builder
	for _, p := range parts {
		if p.kind == read && len(p.chars) > 0 {
			text.WriteRune(p.chars.PlainFirst().At(0))
		} else if p.readsChoice() && p.choice.rule != nil {
			sample, _ := analyse.Sample([]ir.Item{{Op: ir.Call, Rule: p.choice.rule}})
			text.WriteString(sample)
		}
	}
	a.meter.Step(len(parts) + text.Len())
	return text.String()
}

// Empty proves that no text starts with a match.
func (o *Outline) Empty(meter *budget.Meter, s Sequence) bool {
	a := o.automaton(meter)
	return a.never(a.matches(s))
}

// alwaysBegins is begins for inner, or else for each clause of the rule that inner calls first.
// A rule that is met again needs no proof, since its left recursion ends in one of the other clauses.
func (a *automaton) alwaysBegins(outer, inner []*Part, met map[*choice]bool) bool {
	switch {
	case a.begins(outer, inner, map[*choice]bool{}):
		return true
	case len(inner) == 0 || !inner[0].readsChoice():
		return false
	case met[inner[0].choice]:
		return true
	}
	met[inner[0].choice] = true
	return !slices.ContainsFunc(a.branches(inner[0].choice), func(s Sequence) bool { return !a.alwaysBegins(outer, s.Parts, met) })
}

// begins reports whether inner is written to start with outer, or with a clause that outer ends by calling.
func (a *automaton) begins(outer, inner []*Part, tried map[*choice]bool) bool {
	a.meter.Step(1 + len(outer))
	if outer, inner = withoutCommonFront(outer, inner); len(outer) != 1 || outer[0].kind != call || tried[outer[0].choice] {
		return len(outer) == 0
	}
	// Order is no matter here: where one clause is shut out, another has matched.
	tried[outer[0].choice] = true
	return slices.ContainsFunc(a.branches(outer[0].choice), func(s Sequence) bool { return !s.Loose && a.begins(s.Parts, inner, tried) })
}

func (a *automaton) unless(with, without []*Part) *condition {
	return a.and(a.matches(Sequence{Parts: with}), a.not(a.matches(Sequence{Parts: without})))
}

func (a *automaton) verdict(c *condition, text string) *condition {
	for _, char := range text {
		c = a.derive(c, char)
	}
	return c.atEnd()
}

func (a *automaton) never(c *condition) bool {
	_, found := a.shortest(c, math.MaxInt, yes, maybe)
	return !found
}

// shortest searches so many states, breadth first, for a text that has one of the verdicts.
func (a *automaton) shortest(start *condition, states int, verdicts ...*condition) (string, bool) {
	type state struct {
		*condition
		from int
		by   rune
	}
	queue, seen := []state{{condition: start}}, map[*condition]bool{start: true}
	for i := 0; i < min(len(queue), states); i++ {
		if slices.Contains(verdicts, queue[i].atEnd()) {
			var text []rune
			for ; i > 0; i = queue[i].from {
				text = append(text, queue[i].by)
			}
			slices.Reverse(text)
			return string(text), true
		}
		for _, char := range a.alphabet(queue[i].condition) {
			if next := a.derive(queue[i].condition, char); !seen[next] && (next.provable || slices.Contains(verdicts, maybe)) {
				queue, seen[next] = append(queue, state{next, i, char}), true
			}
		}
	}
	return "", false
}

// alphabet returns one character of each kind that the condition tells apart.
func (a *automaton) alphabet(of *condition) []rune {
	kinds, seen := []charset.Set{charset.All}, map[any]bool{}
	todo := []thread{{provided: of}}
	for len(todo) > 0 {
		a.meter.Step(stepsPerEntry)
		t := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if c := t.provided; c.test != nil && !seen[c] {
			todo, seen[c] = append(todo, thread{c.test, c.then}, thread{provided: c.orElse}), true
		}
		if t.stack != nil && !seen[t.Part] {
			todo, seen[t.Part] = append(todo, t.threads...), true
			kinds = a.split(kinds, t.chars)
		}
	}
	chars := make([]rune, len(kinds))
	for i, set := range kinds {
		a.meter.Step(stepsPerEntry + len(set)/rangesPerStep)
		chars[i] = set.PlainFirst().At(0)
	}
	return chars
}

const rangesPerStep = 8

func (a *automaton) split(kinds []charset.Set, by charset.Set) []charset.Set {
	ranges := 0
	for i, set := range kinds {
		if ranges += len(set) + len(by); set.Overlaps(by) && !by.Covers(set) {
			a.meter.Step(stepsPerEntry)
			kinds = append(kinds, set.Intersect(by))
			kinds[i] = set.Minus(by)
		}
	}
	a.meter.Step(ranges / rangesPerStep)
	return kinds
}
