package chart

import (
	"slices"

	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/explain"
)

// caller is the item for which a recogniser of its own was started, and so on outwards.
type caller struct {
	item *item
	up   *caller
}

// miss is an item that could not go on.
type miss struct {
	item
	caller *caller
}

// misses keeps those near the furthest offset. A miss inside a literal counts at the literal's start, so the furthest are not enough.
type misses struct {
	all      []miss
	furthest int
}

const nearby = 64

func (s *Session) miss(it item) {
	m := &s.misses
	if s.quiet > 0 || it.end < m.furthest-nearby {
		return
	}
	if m.furthest = max(m.furthest, it.end); len(m.all) == cap(m.all) {
		m.all = slices.DeleteFunc(m.all, func(old miss) bool { return old.end < m.furthest-nearby })
		m.all = slices.Grow(m.all, len(m.all))
	}
	m.all = append(m.all, miss{it, s.caller})
}

// Failure says why rule did not match the whole input. It is for after a search that found nothing.
func (s *Session) Failure(rule *ir.Rule) explain.Failure {
	if s.whole(rule) != nil {
		return s.refused
	}
	return s.Misses(rule)
}

// Misses is Failure, with what could have come next even if the input has the form of the rule.
func (s *Session) Misses(rule *ir.Rule) explain.Failure {
	failure := s.refused
	s.whole(rule)
	slices.SortStableFunc(s.misses.all, func(a, b miss) int { return b.end - a.end })
	var furthest explain.Failure
	for _, m := range s.misses.all {
		if m.end < furthest.Offset() {
			break
		}
		s.meter.Step(1)
		follow(&m.item, m.caller, rule, func(setting explain.Setting) {
			failure.Expect(setting)
			furthest.Expect(setting)
		})
	}
	if found := s.matches(rule, 0); len(found) > 0 {
		failure.ExpectEnd(found[len(found)-1].end)
	}
	return failure
}

// Size counts the items that have been made.
func (s *Session) Size() int { return *s.size }

// Recognised reports whether the whole input has the form of a rule, attributes aside.
func (s *Session) Recognised(rule *ir.Rule) bool { return s.whole(rule) != nil }

// ForgetRefusals lets a new search give its own.
func (s *Session) ForgetRefusals() { s.refused = explain.Failure{} }

// follow calls done with the setting of a miss on each path outwards, to the start rule.
func follow(failed *item, within *caller, start *ir.Rule, done func(explain.Setting)) {
	type step struct {
		item    *item
		caller  *caller
		setting explain.Setting
	}
	type visit struct {
		span
		caller  *caller
		setting explain.Setting
	}
	st, seen := failed.state, map[visit]bool{}
	for todo := []step{{failed, within, explain.Failed(st.item, failed.end-st.matched, st.matched)}}; len(todo) > 0; {
		at := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		it, setting, rule := at.item, &at.setting, at.item.state.clause.Rule
		if setting.Within(it.state.item, it.end-it.state.matched) {
			setting.OpenedAt = it.startOf(it.state.item.Cue.OpenerIndex)
		}
		// The rule's callers matter while they are at the same offset, or until the lexeme is known.
		origin, here := it.origin, visit{span{rule, it.origin}, at.caller, *setting}
		climbs := origin.offset >= setting.Offset || rule.Lexicon != nil && !setting.InLexeme() && it.state.item.Op != ir.Not || rule.Lexeme != nil || rule.FormOf != nil
		if seen[here] {
			continue
		}
		seen[here] = true
		waiting := origin.wait(rule).items
		if climbs && !setting.Sealed() {
			for _, above := range waiting {
				todo = append(todo, step{above, at.caller, *setting})
			}
			if len(waiting) > 0 && origin.root != rule {
				continue
			}
		}
		switch {
		case at.caller != nil && !setting.Sealed():
			todo = append(todo, step{at.caller.item, at.caller.up, *setting})
		case rule == start && origin.offset == 0:
			setting.Within(&ir.Item{Op: ir.Call, Rule: start}, 0)
			fallthrough
		default:
			done(*setting)
		}
	}
}

// startOf returns where an earlier item of the clause began, or -1 if the links were not kept.
func (it *item) startOf(index int) int {
	start := -1
	for at := it.prev; at != nil && at.state.index >= index; at = at.prev {
		start = at.end
	}
	return start
}
