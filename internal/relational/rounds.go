package relational

import (
	"github.com/trivium-go/trivium/internal/logic"
	"github.com/trivium-go/trivium/internal/term"
)

// Rounds finds the answers of a rule that derives itself on one span. Each round lets it
// re-enter once more, until a round adds nothing. So the search ends if the answers do.
type Rounds struct {
	allowed        int
	refused, added bool
	seen           term.Set
	hasher         term.Hasher
}

// NewRounds starts with enough re-entries to take apart what is known of the arguments.
func NewRounds(s *logic.State, args []Term) *Rounds {
	r := &Rounds{}
	for level := s.ResolveAll(args); ; r.allowed++ {
		var below []Term
		for _, t := range level {
			if t.Kind() == term.Pair {
				below = append(below, t.Car(), t.Cdr())
			}
		}
		if s.Meter().Step(len(below)); len(below) == 0 {
			return r
		}
		level = below
	}
}

// Add reports whether an answer is new.
func (r *Rounds) Add(answer Term) bool {
	isNew := r.seen.Add(answer, &r.hasher)
	r.added = r.added || isNew
	return isNew
}

// Again starts the next round, if that could add an answer.
func (r *Rounds) Again() bool {
	again := r.refused && r.added
	r.allowed, r.refused, r.added = r.allowed+1, false, false
	return again
}

// Reentry is how often a call has been re-entered in the current round.
type Reentry struct {
	Rounds *Rounds
	count  int
}

// Follow makes e the re-entry after above, and reports whether the round allows it.
func (e *Reentry) Follow(above Reentry) bool {
	*e = Reentry{above.Rounds, above.count + 1}
	if e.count > e.Rounds.allowed {
		e.Rounds.refused = true
		return false
	}
	return true
}
