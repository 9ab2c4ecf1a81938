package writer

import (
	"slices"

	"github.com/trivium-go/trivium/internal/generate/dice"
	"github.com/trivium-go/trivium/internal/generate/steer"
	"github.com/trivium-go/trivium/internal/ir"
)

// aim is where a call is heading.
type aim struct {
	*steer.Target
	// detours is how much longer than the shortest its way may still be.
	detours int
	// even takes the next choice without regard to weight or room. It is set under a target, to reach every pair.
	even bool
}

// takeAim draws a target. A weight below 1 holds it back, and a greater one does not favour it.
func (v *varied) takeAim(f *frame) {
	const tries, mostDetours, scale = 3, 6, 1 << 16
	for range min(tries, len(v.Targets)) {
		t := dice.Pick(v.dice, v.Targets)
		if t.From(f.rule) < steer.Far && float64(v.dice.Below(scale)) < scale*t.Clauses[0].Weight {
			f.Target, f.detours = t, v.dice.Below(mostDetours+1)
			return
		}
	}
}

// ways returns the items of a clause that lead to the frame's target with no more detours than are left.
func (v *varied) ways(f *frame, c *ir.Clause) (items []*ir.Item) {
	for i := range c.Items {
		if distance := f.Through(c, &c.Items[i]); distance < steer.Far && distance <= f.From(f.rule)+f.detours {
			items = append(items, &c.Items[i])
		}
	}
	return items
}

func (v *varied) leadsOn(f *frame, c *ir.Clause) bool {
	if f.From(f.rule) == 0 {
		return slices.Contains(f.Clauses, c)
	}
	return len(v.ways(f, c)) > 0
}

// wayOn returns the item that takes the frame's target on, or nil.
func (v *varied) wayOn(f *frame, c *ir.Clause) *ir.Item {
	if f.Target == nil || f.From(f.rule) == 0 || !v.leadsOn(f, c) {
		return nil
	}
	return dice.Pick(v.dice, v.ways(f, c))
}

// handOn gives the call of an item its aim.
func (v *varied) handOn(u *use, it *ir.Item, callee *frame) {
	if it == u.via {
		callee.Target, callee.detours = u.Target, u.detours-(u.Through(u.clause, it)-u.From(u.rule))
	}
	arrived := u.Target != nil && slices.Contains(u.Clauses, u.clause)
	hadNoChoice := len(u.rule.Clauses) == 1 || u.rule.Repeat && !callee.nextRound
	callee.even = arrived && v.dice.OneIn(2) || u.even && hadNoChoice
}
