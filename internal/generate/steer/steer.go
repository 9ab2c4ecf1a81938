// Package steer is the map by which varied generation finds its way to any clause, however deep it lies.
//
// With
//
//	stat <=> "print " exp | "if " exp " then " stat else;
//	else <=> "" | " else " stat;
//
// a walk at random seldom gets to the second clause of else before it must wind up. Here each written clause is a [Target],
// as likely as any other. That one is 0 calls from else and 1 from stat, by way of "if", and no way leads to it from exp.
package steer

import (
	"math"
	"slices"
	"sync"

	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/ir"
)

// Map describes the rules that a start rule can write. It is safe for concurrent use.
type Map struct {
	Targets []*Target
	Dead    map[*ir.Clause]bool
	index   map[*ir.Rule]int
	callers [][]*ir.Clause
	bulk    map[*ir.Rule]int
	// loose says whether the left side of a ~ is written even outside a file with skip.
	loose bool
}

// Target is a clause as it was written, of which precedence and parameters may have made many copies.
type Target struct {
	Clauses   []*ir.Clause
	distances func() []uint8
	on        *Map
}

// place tells a repeat from the alternative or the repeat that starts with it.
type place struct {
	source.Pos
	repeat bool
	inner  int
}

// Far is the distance to a target that cannot be reached.
const Far = math.MaxUint8

// Writes reports whether generation may derive the rule that an item calls.
func (m *Map) Writes(it *ir.Item) bool {
	return it.Rule != nil && it.Reads() && !it.IsGap() && (it.Op != ir.Skip || m.loose || it.Lexicon != nil)
}

// New returns the map from a rule.
func New(start *ir.Rule, loose bool) *Map {
	m := &Map{index: map[*ir.Rule]int{}, bulk: map[*ir.Rule]int{}, loose: loose}
	rules := ir.ReachableThrough(m.Writes, start)
	for i, r := range rules {
		m.index[r] = i
	}
	m.Dead, m.callers = Dead(rules), make([][]*ir.Clause, len(rules))
	written := map[place]*Target{}
	for _, r := range rules {
		for _, c := range r.Clauses {
			if m.bulk[r] = max(m.bulk[r], m.measure(c)); c.Weight == 0 || m.Dead[c] {
				continue
			}
			for i := range c.Items {
				if it := &c.Items[i]; m.Writes(it) {
					m.callers[m.index[it.Rule]] = append(m.callers[m.index[it.Rule]], c)
				}
			}
			if len(r.Clauses) == 1 && c.Origin == nil || r.Repeat && len(c.Items) == 0 {
				continue
			}
			at := place{c.Pos, r.Repeat, r.Inner}
			if written[at] == nil || c.Pos.File == nil {
				t := &Target{on: m}
				written[at], t.distances, m.Targets = t, sync.OnceValue(t.measure), append(m.Targets, t)
			}
			written[at].Clauses = append(written[at].Clauses, c)
		}
	}
	return m
}

// length counts a clause that its author made rare as a long way round.
func length(c *ir.Clause) int {
	const detour = 24
	if c.Weight < 1 {
		return detour
	}
	return 1
}

func (t *Target) measure() []uint8 {
	distances := slices.Repeat([]uint8{Far}, len(t.on.index))
	var queue []int
	lower := func(r *ir.Rule, distance int) {
		if i := t.on.index[r]; distance < int(distances[i]) {
			distances[i], queue = uint8(distance), append(queue, i)
		}
	}
	for _, c := range t.Clauses {
		lower(c.Rule, 0)
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, c := range t.on.callers[queue[0]] {
			lower(c.Rule, int(distances[queue[0]])+length(c))
		}
	}
	return distances
}

// From returns how many calls lie between a rule of the map and the target.
func (t *Target) From(r *ir.Rule) int { return int(t.distances()[t.on.index[r]]) }

// Through returns the distance from a clause's rule by way of one of its items.
func (t *Target) Through(c *ir.Clause, it *ir.Item) int {
	if !t.on.Writes(it) || c.Weight == 0 {
		return Far
	}
	return min(t.From(it.Rule)+length(c), Far)
}

// nesting is the bulk of whatever can nest.
const nesting = 6

// Bulk says how much text an item can take up with profit. That is none for a word, 1 for a list of
// words or characters, 2 for a list of such lists, and most for what nests.
func (m *Map) Bulk(it *ir.Item) int {
	if !m.Writes(it) || it.Op == ir.Capture || it.Op == ir.Skip || it.Rule.Lexeme != nil && !it.Rule.Lexeme.Form.Lexical {
		return 0
	}
	return m.bulk[it.Rule]
}

// OfRule is the most that a clause of the rule has.
func (m *Map) OfRule(r *ir.Rule) int { return m.bulk[r] }

// OfClause is the most that an item of the clause has.
func (m *Map) OfClause(c *ir.Clause) (bulk int) {
	for i := range c.Items {
		bulk = max(bulk, m.Bulk(&c.Items[i]))
	}
	return bulk
}

// measure is called on callees first, but for those in a cycle.
func (m *Map) measure(c *ir.Clause) (bulk int) {
	loops := false
	for i := range c.Items {
		switch it := &c.Items[i]; {
		case !m.Writes(it):
		case it.Rule == c.Rule && !slices.ContainsFunc(c.Items[i+1:], func(later ir.Item) bool { return later.Reads() }):
			loops = true
		case it.Rule.Cycle != nil && it.Rule.Cycle == c.Rule.Cycle:
			return nesting
		default:
			bulk = max(bulk, m.Bulk(it))
		}
	}
	if loops {
		bulk++
	}
	return min(bulk, nesting)
}
