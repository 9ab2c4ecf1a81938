package language

import "github.com/trivium-go/trivium/internal/base/budget"

// condition is a statement about the rest of a text, as an ordered decision diagram. Equal ones are one pointer.
type condition struct {
	// If the stack matches at the front of the text the condition is then, and otherwise it is orElse.
	test         *stack
	then, orElse *condition
	// provable means that a leaf is yes, and doubtful that one is maybe.
	provable, doubtful bool
}

// The leaves.
var (
	yes   = &condition{provable: true}
	no    = &condition{}
	maybe = &condition{doubtful: true}
)

// stepsPerEntry makes an entry in one of the tables cost about the time of as many steps of an engine.
const stepsPerEntry = 4

type conditions struct {
	meter  *budget.Meter
	unique map[condition]*condition
	chosen map[[3]*condition]*condition
}

func (d *conditions) decide(test *stack, then, orElse *condition) *condition {
	if then == orElse {
		return then
	}
	key := condition{test, then, orElse, then.provable || orElse.provable, then.doubtful || orElse.doubtful}
	if d.unique[key] == nil {
		d.meter.Step(stepsPerEntry)
		d.unique[key] = new(key)
	}
	return d.unique[key]
}

func (d *conditions) and(a, b *condition) *condition { return d.choose(a, b, no) }
func (d *conditions) or(a, b *condition) *condition  { return d.choose(a, yes, b) }
func (d *conditions) not(a *condition) *condition    { return d.choose(a, no, yes) }

// choose is if-then-else in Kleene's logic. The newest stack is tested first.
func (d *conditions) choose(test, then, orElse *condition) *condition {
	switch {
	case test == yes || then == orElse:
		return then
	case test == no:
		return orElse
	case then == yes && orElse == no:
		return test
	}
	key := [3]*condition{test, then, orElse}
	d.meter.Step(stepsPerEntry)
	if known := d.chosen[key]; known != nil {
		return known
	}
	var top *stack
	for _, c := range key {
		if c.test != nil && (top == nil || c.test.number > top.number) {
			top = c.test
		}
	}
	if top == nil {
		return maybe
	}
	with, without := key, key
	for i, c := range key {
		if c.test == top {
			with[i], without[i] = c.then, c.orElse
		}
	}
	d.meter.Enter(1)
	result := d.decide(top, d.choose(with[0], with[1], with[2]), d.choose(without[0], without[1], without[2]))
	d.meter.Leave(1)
	d.chosen[key] = result
	return result
}

// atEnd returns the leaf for a text that has no more characters, where no stack that is tested can match.
func (c *condition) atEnd() *condition {
	for c.test != nil {
		c = c.orElse
	}
	return c
}
