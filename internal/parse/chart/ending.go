package chart

import (
	"maps"
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/explain"
)

// ending lets a session try several ends for one text, and recognise what comes before them once.
type ending struct {
	rule   *ir.Rule
	offset int
	// before is the recogniser of the rule after its last column that did not depend on the end. It may be nil.
	before *progress
}

// progress is a recogniser between two columns. Closed columns never change, so it can go on more than once.
type progress struct {
	root   span
	offset int
	scans  []*item
	later  map[int][]link
	found  []*node
}

// MayChange says that the rule will be matched with the whole text, of which the part from an offset on may be replaced.
func (s *Session) MayChange(rule *ir.Rule, offset int) { s.ending = ending{rule: rule, offset: offset} }

// keep notes a closed column of the whole text's recogniser, if nothing has looked at the end yet.
func (s *Session) keep(r *recogniser, found []*node) {
	if r.root.rule == s.ending.rule && r.root.origin.offset == 0 && s.Reach < s.ending.offset {
		s.ending.before = &progress{r.root, r.column.offset, r.scans, cloneLater(r.later), slices.Clip(found)}
	}
}

func cloneLater(later map[int][]link) map[int][]link {
	if len(later) == 0 {
		return nil
	}
	later = maps.Clone(later)
	for offset, links := range later {
		later[offset] = slices.Clip(links)
	}
	return later
}

// Change replaces the end of the text, and forgets all that may have depended on it.
func (s *Session) Change(text string) {
	s.text, s.length, s.Reach = text, len(text), 0
	s.procedures, s.loops, s.misses, s.refused = nil, term.Table[[]*answer]{}, misses{}, explain.Failure{}
	clear(s.memo)
	clear(s.cuts)
	for _, charts := range s.charts {
		maps.DeleteFunc(charts, func(_ *ir.Rule, m *matches) bool { return m.reach >= s.ending.offset })
	}
}
