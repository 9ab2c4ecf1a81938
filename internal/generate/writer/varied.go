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
}

// aim is where a call is heading.
type aim struct {
	*steer.Target
	// detours is how much longer than the shortest its way may still be.
	detours int
	// even takes the next choice without regard to weight or room. It is set under a target, to reach every pair.
	even bool
}

func newVaried(r *random, m *steer.Map, noisy bool) *varied {
	return &varied{random: r, Map: m, noisy: noisy, wild: r.dice.OneIn(8), loose: noisy || r.dice.OneIn(4)}
}

func (v *varied) room(f *frame) int {
	if f.unguided > maxDepth || v.dice.Spent() {
		return 0
	}
	return max(f.goal-f.began-f.rule.Shortest, 0)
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

func (v *varied) countRounds(f *frame) {
	room := v.room(f)
	switch {
	case f.nextRound && room == 0 && !f.inWord && v.OfRule(f.rule) > 1:
	case f.nextRound:
		f.rounds = f.up.rounds - 1
	case f.isPadding():
		for v.dice.OneIn(8 >> min(f.rounds, 2)) {
			f.rounds++
		}
	case !f.rule.Clauses[len(f.rule.Clauses)-1].Continues():
		f.rounds = v.dice.Below(2)
	case f.inWord && v.wild:
		f.rounds = v.dice.Length(room)
	case f.inWord || v.OfRule(f.rule) <= 1 && !v.dice.OneIn(6):
		f.rounds = min(v.dice.Below(v.dice.Below(7)+1), room)
	case room > 0:
		const perRound = 8
		most := room/perRound + 2
		f.rounds = min(v.dice.Below(most), v.dice.Below(most)) + min(room/(2*perRound), 1)
	}
}

// choose draws a clause, and another if that one fails. One with an action gets a few tries.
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
	if failures >= retries || !slices.ContainsFunc(c.Items, func(it ir.Item) bool { return it.Op == ir.Action }) {
		clauses = slices.Concat(clauses[:chosen], clauses[chosen+1:])
	}
	if len(clauses) > 0 {
		v.Otherwise(func() bool { return v.spend() && v.choose(f, clauses, failures+1) })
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
	if !aimed && !slices.ContainsFunc(clauses, func(c *ir.Clause) bool { return c.Weight >= 1 && weights[slices.Index(clauses, c)] > 0 }) && room == 0 {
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

// item gives a call its aim and its share of the room. It handles a ~ that is to be written in full.
func (v *varied) item(u *use, it *ir.Item, callee *frame) (ok, handled bool) {
	if it.Op == ir.Not {
		v.owe(u, it)
	}
	if !v.Writes(it) {
		return false, false
	}
	if it == u.via {
		callee.Target, callee.detours = u.Target, u.detours-(u.Through(u.clause, it)-u.From(u.rule))
	}
	arrived := u.Target != nil && slices.Contains(u.Clauses, u.clause)
	callee.even = arrived && v.dice.OneIn(2) || u.even && (len(u.rule.Clauses) == 1 || u.rule.Repeat && !callee.nextRound)
	callee.timid, callee.inWord, callee.goal = u.timid && u.inWord, u.inWord, v.size()+it.Shortest()+v.share(u, it)
	if !u.inWord && v.Bulk(it) == 0 && it.Rule.Cycle != u.rule.Cycle || it.Op == ir.Capture || it.Op == ir.Skip || it.Rule.Lexeme != nil && v.Bulk(it) == 0 {
		callee.inWord, callee.goal = true, max(callee.goal, v.wordGoal(u, it))
	}
	if it.Op == ir.Skip && (it == u.via || v.loose && v.dice.OneIn(4)) {
		v.Otherwise(func() bool { return v.space(it, callee) })
		return v.enter(callee), true
	}
	return false, false
}

// wordGoal gives a word room of its own, so that those at the end of a text are not all the shortest.
func (v *varied) wordGoal(u *use, it *ir.Item) int {
	if u.inWord {
		return u.goal
	} else if v.wild {
		return v.size() + it.Shortest() + v.dice.Size(min(v.most/4, 256))
	}
	return v.size() + it.Shortest() + min(v.most/8, 12)
}

// share returns the part of a clause's spare room that one of its items may take.
func (v *varied) share(u *use, it *ir.Item) int {
	room, own, later, passed := u.goal-v.size()-it.Shortest(), v.Bulk(it), 0, false
	for i := range u.clause.Items {
		if next := &u.clause.Items[i]; passed {
			const listIsLong = 3
			rounds := 1
			if next.Rule == u.rule || u.rule.Repeat && i == len(u.clause.Items)-1 {
				rounds = map[bool]int{true: max(u.rounds-1, 0), false: listIsLong}[u.rule.Repeat]
			}
			room, later = room-next.Shortest(), later+rounds*v.Bulk(next)
		} else {
			passed = next == it
		}
	}
	if u.inWord || later == 0 && own > 0 || room <= 0 {
		return max(room, 0)
	}
	return min(v.dice.Below(int(2*int64(room)*int64(own)/int64(max(own+later, 1)))+1), room)
}

var ascii = charset.New(charset.Range{Lo: ' ', Hi: '~'})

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

func (v *varied) suggest(rule *ir.Rule) (string, bool) {
	if edges := v.edgesOf(rule); len(edges) > 0 && v.wild && v.dice.OneIn(2) {
		return dice.Pick(v.dice, edges), true
	}
	return "", false
}
