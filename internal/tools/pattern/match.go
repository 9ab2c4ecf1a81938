package pattern

import (
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
)

// matcher unifies templates with ground terms. A run takes as few items as it can.
type matcher struct {
	*Pattern
	meter *budget.Meter
	// values holds a slot for each variable that has none, and a list for a run.
	values []Term
}

func (p *Pattern) newMatcher(meter *budget.Meter) *matcher {
	m := &matcher{Pattern: p, meter: meter, values: make([]Term, len(p.Names))}
	m.reset()
	return m
}

func (m *matcher) reset() {
	for i := range m.values {
		m.values[i] = term.SlotAt(i)
	}
}

// match calls then with each way to unify, until that reports true. The values stay only in that case.
func (m *matcher) match(template, t Term, then func() bool) bool {
	switch m.meter.Step(1); {
	case template.Kind() == term.Slot:
		return m.bind(template, t, then)
	case template.Kind() != term.Pair:
		return m.isSame(template, t) && then()
	case template.Ground() && m.lexer == nil:
		return term.EqualOn(m.meter, template, t) && then()
	case m.lexer != nil && template.Tagged(optional):
		return m.matchOptional(template, t, then)
	case m.lexer != nil && template.Car().Tagged(commas):
		return m.matchCommas(template, t, then)
	case m.isRun(template.Car()):
		return m.run(template.Car(), t, template.Cdr().Kind() == term.Nil, func(rest Term) bool { return m.match(template.Cdr(), rest, then) })
	}
	return t.Kind() == term.Pair && m.match(template.Car(), t.Car(), func() bool { return m.match(template.Cdr(), t.Cdr(), then) })
}

// mayMatch is a quick test that takes no notice of variables, or of what follows a run.
func (m *matcher) mayMatch(template, t Term) bool {
	for ; template.Kind() == term.Pair && !m.isOpenFrom(template); template, t = template.Cdr(), t.Cdr() {
		if t.Kind() != term.Pair || !m.mayMatch(template.Car(), t.Car()) {
			return false
		}
	}
	return template.Kind() == term.Pair || template.Kind() == term.Slot || m.isSame(template, t)
}

// isOpenFrom reports whether a template that is a list may take any number of items from its start on.
func (p *Pattern) isOpenFrom(list Term) bool {
	return p.isRun(list.Car()) || p.lexer != nil && (list.Tagged(optional) || list.Car().Tagged(commas))
}

func (m *matcher) bind(slot, t Term, then func() bool) bool {
	value := &m.values[slot.Index()]
	if value.Kind() != term.Slot {
		return term.EqualOn(m.meter, *value, t) && then()
	}
	if *value = t; then() {
		return true
	}
	*value = slot
	return false
}

// run gives a variable each front of a list in turn, or the whole if nothing can follow.
func (m *matcher) run(slot, list Term, isLast bool, then func(rest Term) bool) bool {
	var taken []Term
	for ; ; taken, list = append(taken, list.Car()), list.Cdr() {
		if m.meter.Step(1); (!isLast || list.Kind() == term.Nil) && m.bindRun(slot, taken, func() bool { return then(list) }) {
			return true
		} else if list.Kind() != term.Pair {
			return false
		}
	}
}

// bindRun is bind for items. They become a list only when the rest has matched, unless the variable is looked at before.
func (m *matcher) bindRun(slot Term, items []Term, then func() bool) bool {
	if m.Filter == nil && !m.repeats[slot.Index()] {
		if !then() {
			return false
		}
		m.values[slot.Index()] = term.List(items...)
		return true
	}
	m.meter.Step(len(items) / term.PairsPerStep)
	return m.bind(slot, term.List(items...), then)
}

// passes runs the filter, which may add values.
func (m *matcher) passes() bool {
	if m.Filter == nil {
		return true
	}
	values, ok := m.Filter(m.meter, term.List(m.values...))
	if ok {
		m.values, _ = values.Split()
	}
	return ok
}
