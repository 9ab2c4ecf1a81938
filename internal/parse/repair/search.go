package repair

import (
	"math"
	"slices"

	"github.com/trivium-go/trivium/internal/parse/explain"
)

// search looks for the repair of one error.
type search struct {
	*session
	failed  Outcome
	failure *explain.Failure
	// reach is how far the parse came, and blamed the offset that its message points at.
	reach, blamed int
	// around holds the tokens near the error, of which wrong is the first that the parse did not get through.
	around *row
	wrong  int
	// until is the effort at which the search ends.
	until int
	// best is the best repair so far, and weak the best of those that only get through a token or two.
	best, weak *candidate
}

// How many tokens before the error are edited: at first, and unless the text is then accepted.
const nearTokens, wideTokens = 3, 32

func (s *session) newSearch(failed Outcome, failure *explain.Failure) *search {
	const bytesPerToken, mostBytes = 12, 1 << 15
	q := &search{session: s, failed: failed, failure: failure, reach: failure.Offset()}
	q.blamed = s.blameOf(failure, s.Text)
	q.until = min(s.allowed, s.effort()+effortForError)
	q.earn(q.reach)
	boundary := failure.Boundary()
	for back := wideTokens * bytesPerToken; ; back *= 4 { // comments can keep the tokens far apart
		q.around = s.rowFrom(boundary-back, boundary)
		if q.wrong = q.around.find(boundary); q.wrong > wideTokens || back >= min(boundary, mostBytes) {
			return q
		}
	}
}

// earn raises the effort that is allowed, for text that a parse has got through.
func (q *search) earn(reach int) {
	more := effortPerByte * min(max(reach-q.earned, 0), math.MaxInt/4/effortPerByte-q.allowed/effortPerByte)
	q.earned, q.allowed, q.until = max(q.earned, reach), q.allowed+more, q.until+more/2
}

func (q *search) isSpent() bool { return q.effort() >= q.until }

// isDone reports whether it is no use to try what costs so much.
func (q *search) isDone(cost int) bool {
	return q.best != nil && q.best.Accepted && q.best.cost <= cost || q.isSpent()
}

func (q *search) wrongStart() int { return q.around.at(q.wrong).Start }

func (q *search) isAtEnd() bool { return q.reach >= q.trimmed(len(q.Text)) }

// run returns nil if nothing lets the parse go on.
func (q *search) run() *candidate {
	if c := q.mergeMarker(); c != nil {
		return c
	}
	switch isAtEnd := q.isAtEnd(); {
	case isAtEnd && q.blamesFarBack():
		if q.tryInOrder(q.missingClosers()); q.best == nil {
			q.mendFarBack()
		}
	case isAtEnd:
		q.closeText()
	}
	if q.best != nil {
		return q.best
	}
	near := slices.Concat(q.missingClosers(), q.editsAt(q.nearSites()), q.slipsOfLayout())
	if q.failure.IsRefusal() {
		near = append(near, q.editsAtBlame()...)
	}
	q.tryInOrder(near)
	const manyFaults = 16 // from then on, a plain repair is not worth looking past
	if q.best == nil || !q.best.Accepted && (len(q.Faults) < manyFaults || !q.best.isPlain()) {
		if q.best != nil { // it may be in vain, so it must leave enough for the next error
			q.until = min(q.until, q.effort()+(q.allowed-q.effort())/4)
		}
		q.tryInOrder(q.editsAt(q.wideSites()))
	}
	if q.best == nil && q.blamesFarBack() {
		q.mendFarBack()
	}
	if !q.best.comes(far) && !q.best.isPlain() {
		q.trySeveral()
	}
	if q.best == nil || len(q.best.edits) > 1 && !q.best.isPlain() {
		q.until = min(q.allowed, q.effort()+effortForError)
		q.skip()
	}
	if q.best == nil {
		return q.weak
	}
	return q.best
}

// cheapestFirst keeps the order of those that cost the same.
func cheapestFirst(candidates []*candidate) {
	slices.SortStableFunc(candidates, func(a, b *candidate) int { return a.cost - b.cost })
}

// tryInOrder goes from the cheapest on, so that it can stop at the first that is accepted.
func (q *search) tryInOrder(candidates []*candidate) {
	cheapestFirst(candidates)
	for _, c := range candidates {
		if q.isDone(c.cost) {
			return
		}
		q.try(c)
	}
}
