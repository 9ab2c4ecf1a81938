// Package cover records which choices of a grammar generated texts were made with, and lists the others.
package cover

import (
	"cmp"
	"slices"
	"strconv"
	"sync"

	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/generate/steer"
	"github.com/trivium-go/trivium/internal/ir"
)

// Use is one use of a clause. That which ends a repeat has the number of rounds before it.
type Use struct {
	Clause *ir.Clause
	Rounds int
}

// Record is a set of uses. It is safe for concurrent use.
type Record struct{ uses sync.Map }

// Add notes the uses of one text.
func (r *Record) Add(uses []Use) {
	for _, u := range uses {
		if _, known := r.uses.Load(u); !known {
			r.uses.Store(u, true)
		}
	}
}

// Miss is a choice that no text was made with.
type Miss struct {
	Pos  source.Pos
	Text string
	// Minor is set on all but a whole clause outside any ~.
	Minor bool
}

// A rule has a copy for each set of parameters, so choices are told apart by where they were written.
type choice struct {
	pos  source.Pos
	kind kind
	// unplaced tells apart those of a grammar that was built in Go.
	unplaced *ir.Clause
}

type kind uint8

const (
	whole kind = iota
	alternative
)

func choiceOf(c *ir.Clause, k kind) choice {
	pos := c.Pos
	if k == whole {
		pos = c.Origin.Pos
	}
	if pos.File == nil {
		return choice{kind: k, unplaced: c}
	}
	return choice{pos: pos, kind: k}
}

// repeat tells apart two that start at one place, as in (a* b)*, by how deep they lie.
type repeat struct {
	pos   source.Pos
	inner int
}

func repeatOf(rule *ir.Rule) repeat { return repeat{rule.Pos, rule.Inner} }

type survey struct {
	done map[choice]bool
	dead map[*ir.Clause]bool
	// rounds holds the counts of each repeat that was reached, and judged the repeats that were looked at.
	rounds map[repeat][]int
	judged map[repeat]bool
	misses []Miss
}

// Misses returns, in the order of the files, what can be written from a rule and was not.
// It leaves out the alternatives and the repeats inside a choice that was itself missed.
func (r *Record) Misses(start *ir.Rule) []Miss {
	s := &survey{dead: steer.Dead(ir.Reachable(start)), done: map[choice]bool{}, rounds: map[repeat][]int{}, judged: map[repeat]bool{}}
	var used []*ir.Clause
	r.uses.Range(func(key, _ any) bool {
		u := key.(Use)
		if used = append(used, u.Clause); u.Clause.Origin != nil {
			s.done[choiceOf(u.Clause, whole)] = true
		}
		if rule := u.Clause.Rule; !rule.Repeat {
			s.done[choiceOf(u.Clause, alternative)] = true
		} else if len(u.Clause.Items) == 0 {
			s.rounds[repeatOf(rule)] = append(s.rounds[repeatOf(rule)], u.Rounds)
		}
		return true
	})
	for _, c := range used {
		s.within(c)
	}
	for _, underSkip := range []bool{false, true} {
		writes := func(it *ir.Item) bool {
			return it.Rule != nil && it.Reads() && !it.IsGap() && (underSkip || it.Op != ir.Skip)
		}
		for _, rule := range ir.ReachableThrough(writes, start) {
			for _, c := range rule.Clauses {
				if c.Origin != nil {
					s.miss(c, whole, "not reached: "+c.Origin.Text(), underSkip)
				}
			}
		}
	}
	slices.SortFunc(s.misses, func(a, b Miss) int {
		return cmp.Or(cmp.Compare(fileName(a.Pos), fileName(b.Pos)), a.Pos.Offset-b.Pos.Offset, cmp.Compare(a.Text, b.Text))
	})
	return s.misses
}

func fileName(p source.Pos) string {
	if p.File == nil {
		return ""
	}
	return p.File.Name
}

func (s *survey) miss(c *ir.Clause, k kind, text string, minor bool) {
	if key := choiceOf(c, k); !s.done[key] && !s.dead[c] {
		s.done[key], s.misses = true, append(s.misses, Miss{key.pos, text, minor})
	}
}

// within looks at the rivals of a clause that was used, and at the choices that are written inside it.
func (s *survey) within(c *ir.Clause) {
	s.alternatives(c.Rule, c.Origin)
	for i := range c.Items {
		if it := &c.Items[i]; it.Rule != nil && it.Rule.Repeat && it.Reads() && !it.IsGap() && !c.IsNextRound(it) {
			// A capture whose text is already known is not derived.
			if it.Op != ir.Capture || len(s.rounds[repeatOf(it.Rule)]) > 0 {
				s.repeat(it.Rule)
			}
		} else if it.Op == ir.Skip && !it.IsGap() && it.Rule.Helper {
			s.alternatives(it.Rule, nil)
		}
	}
}

func (s *survey) alternatives(rule *ir.Rule, origin *ir.Origin) {
	for _, c := range rule.Clauses {
		if c.Origin == origin && !rule.Repeat && len(rule.Clauses) > 1 {
			s.miss(c, alternative, "not reached: this alternative in "+rule.Name, true)
		}
	}
}

// repeat wants the fewest rounds, more than that, and several.
func (s *survey) repeat(first *ir.Rule) {
	if s.judged[repeatOf(first)] || first.Pos.File == nil {
		return
	}
	s.judged[repeatOf(first)] = true
	least, rule := 0, first
	for ; len(rule.Clauses[0].Items) > 0; least++ {
		round := rule.Clauses[0].Items
		rule = round[len(round)-1].Rule
	}
	if len(rule.Clauses) == 1 {
		return
	}
	var what string
	counts := s.rounds[repeatOf(first)]
	several, most := rule.Clauses[1].Continues(), slices.Max(append(counts, 0))
	switch {
	case most == 0 && least == 0 && !several:
		what = "this option is never taken"
	case !slices.Contains(counts, 0) && least == 0 && !several:
		what = "this option is never left out"
	case most == 0:
		what = "this repeat never has a round"
	case most <= least || most == 1 && several:
		what = "this repeat never has more than " + roundsIn(most)
	case !slices.Contains(counts, least):
		what = "this repeat never has just " + roundsIn(least)
	default:
		return
	}
	s.misses = append(s.misses, Miss{first.Pos, "not reached: in " + first.Name + ", " + what, true})
}

func roundsIn(n int) string {
	if n == 1 {
		return "1 round"
	}
	return strconv.Itoa(n) + " rounds"
}
