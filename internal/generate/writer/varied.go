package writer

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/charset"
	"github.com/trivium-go/trivium/internal/generate/dice"
	"github.com/trivium-go/trivium/internal/generate/steer"
	"github.com/trivium-go/trivium/internal/ir"
)

// varied is random generation that shares a size out among the items of each clause, and aims some calls at a clause
// far below them. A frame's goal is the size at which its own text should end.
//
// It never goes back into a call that has ended: an action that fails has its clause drawn afresh. So it can miss a text.
type varied struct {
	*random
	*steer.Map
	noisy bool
	// A wild text has long words and numbers at the edges. Since programs refuse many of those, most texts have none.
	// A loose one writes the left side of some of its ~.
	wild, loose bool
	debts       []debt
	// defaulted is set on the way back from a broken debt.
	defaulted bool
}

func newVaried(r *random, m *steer.Map, noisy bool) *varied {
	return &varied{random: r, Map: m, noisy: noisy, wild: r.dice.OneIn(12), loose: noisy || r.dice.OneIn(4)}
}

func (v *varied) call(f *frame, clauses []*ir.Clause) bool {
	if clauses = slices.DeleteFunc(clauses, func(c *ir.Clause) bool { return v.Dead[c] }); len(clauses) == 0 || !v.admits(f) {
		return false
	}
	height := v.Height()
	v.Then(func() bool { return v.end(f, height) })
	if f.Target == nil && v.room(f) > 0 && len(clauses) > 1 && v.dice.OneIn(3) {
		v.takeAim(f)
	}
	if f.rule.Repeat {
		v.countRounds(f)
	}
	return v.choose(f, clauses, 0)
}

// choose draws a clause, and another if that one fails. One that an action or a debt may have spoilt by chance gets a few tries.
func (v *varied) choose(f *frame, clauses []*ir.Clause, failures int) bool {
	retries := 3
	if f.Target != nil {
		retries *= 3
	}
	weights := v.weigh(f, clauses)
	chosen := v.draw(weights)
	if chosen < 0 {
		chosen = cheapest(clauses)
	}
	c := clauses[chosen]
	acts := slices.ContainsFunc(c.Items, func(it ir.Item) bool { return it.Op == ir.Action })
	if len(clauses) > 1 || acts {
		v.Otherwise(func() bool {
			if failures >= retries || !acts && !v.defaulted {
				clauses = slices.Concat(clauses[:chosen], clauses[chosen+1:])
			}
			v.defaulted = false
			return len(clauses) > 0 && v.spend() && v.choose(f, clauses, failures+1)
		})
	}
	own := *f
	own.via, own.timid = v.wayOn(f, c), f.timid || failures > 1 && v.dice.OneIn(2)
	return v.clause(&own, c)
}

func (v *varied) weigh(f *frame, clauses []*ir.Clause) []float64 {
	weights, room := make([]float64, len(clauses)), v.room(f)
	aimed := f.Target != nil && slices.ContainsFunc(clauses, func(c *ir.Clause) bool { return v.leadsOn(f, c) })
	for i, c := range clauses {
		extra := ir.Shortest(c.Items) - f.rule.Shortest
		switch weights[i] = c.Weight; {
		case aimed && !v.leadsOn(f, c):
			weights[i] = 0
		case aimed:
		case f.rule.Repeat && (len(c.Items) > 0) != (f.rounds > 0):
			weights[i] = 0
		case f.rule.Repeat:
		case f.even:
			weights[i] = min(c.Weight, 1)
		case recursions(c) > 0 && (extra > room || room == 0):
			weights[i] = 0
		case !f.inWord && v.OfClause(c) < v.OfRule(f.rule): // it would leave the room unused
			const scale = 8.0
			weights[i] *= scale / (scale + float64(room))
		}
	}
	// Where lack of room leaves only what the author made rare, the shortest way out is better.
	if !aimed && room == 0 && slices.Max(weights) < 1 {
		clear(weights)
	}
	return weights
}

// draw returns an index by weight, or -1 if all are 0.
func (v *varied) draw(weights []float64) int {
	const steps = 1 << 16
	total, chosen := 0.0, -1
	for _, w := range weights {
		total += w
	}
	roll := total * float64(v.dice.Below(steps)) / steps
	for i, w := range weights {
		if w > 0 && roll >= 0 {
			chosen, roll = i, roll-w
		}
	}
	return chosen
}

// item gives a call its aim and its share of the room. It handles a ~ that is to be written in full.
func (v *varied) item(u *use, it *ir.Item, callee *frame) (ok, handled bool) {
	if it.Op == ir.Not || it.Op == ir.Longest && it.Rule.Repeat && u.rule.FormOf == nil && (u.inWord || u.rule.Lexicon == nil) {
		v.owe(u, it)
	}
	if !v.Writes(it) {
		return false, false
	}
	v.handOn(u, it, callee)
	v.allot(u, it, callee)
	if it.Op == ir.Skip && (it == u.via || v.loose && v.dice.OneIn(4)) {
		v.Otherwise(func() bool { return v.space(it, callee) })
		return v.enter(callee), true
	}
	return false, false
}

var ascii, digits = charset.New(charset.Range{Lo: ' ', Hi: '~'}), charset.New(charset.Range{Lo: '0', Hi: '9'})

func (v *varied) class(it *ir.Item, f *frame) bool {
	if lexeme := f.up.rule.FormOf; lexeme != nil && lexeme.Fold && !v.noisy {
		return v.text(it.Text, f.reserve)
	}
	if f.up.timid && !v.dice.OneIn(4) {
		return v.text(string(it.Class.At(0)), f.reserve)
	}
	if plain := it.Class.Intersect(ascii); plain.Len() >= 10 && !v.dice.OneIn(4) {
		return v.text(string(plain.At(v.dice.Below(plain.Len()))), f.reserve)
	}
	return v.random.class(it, f)
}

// suggest offers a number: one at an edge in a wild text, and otherwise one that any program can hold.
func (v *varied) suggest(f *frame) (string, bool) {
	n := v.numberOf(f.rule)
	switch {
	case n == nil || f.Target != nil:
	case v.wild:
		return dice.Pick(v.dice, n.edges), v.dice.OneIn(2)
	case !v.dice.OneIn(8) && !n.Matches("a"):
		number := v.dice.Modest(false)
		return number, n.Matches(number)
	}
	return "", false
}
