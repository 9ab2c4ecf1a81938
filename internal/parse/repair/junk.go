package repair

import (
	"strings"

	"github.com/trivium-go/trivium/internal/base/source"
)

// A line of prose has no small repair. But it has many, each of which gets through a word or two, and
// together they may spoil the lines that follow. So leaving the line out is kept as a rival to the repairs that start on it.
// If they come to cost more before they have come as far, they are taken back.

// rival is a skip, and the state of the session in which it applies.
type rival struct {
	skip  *candidate
	fault Fault
	text  string
	// faults counts those before it, and reach is how far it comes, in the text as it was given.
	faults, reach int
	// spent is the cost of the repairs since, and changes holds theirs.
	spent   int
	changes []*Change
}

// leastOfRival is a cost that one edit, or two plain ones, never lose to.
const leastOfRival = 56

// newRival returns nil unless the parse goes on without the error's line, or without that and the next two.
func (q *search) newRival(fault Fault) *rival {
	const mostLines, perToken = 3, 12
	first := q.lineAt(q.wrongStart())
	if first.indent() < 0 || first.end-first.start > nearby || first.first < q.around.at(0).Start {
		return nil
	}
	q.best, q.until = nil, q.allowed
	for l, n := first, 0; n < mostLines && l.indent() >= 0 && l.end-l.start <= nearby && q.best == nil; l, n = q.lineAfter(l), n+1 {
		c := &candidate{edits: []source.Edit{q.withoutLines(first, l)}, cost: costToSkip, skips: true}
		for i := q.around.find(first.first); q.around.at(i).Start < l.end; i++ {
			if t := q.around.at(i); t.Kind != Blank && q.textOf(t) != q.textOf(q.around.before(i)) {
				c.cost += perToken
			}
		}
		c.cost = max(c.cost, leastOfRival)
		if q.try(c); c.comes(1) {
			q.best = c
		}
	}
	if q.best == nil {
		return nil
	}
	r := &rival{skip: q.best, fault: fault, text: q.Text, faults: len(q.Faults), reach: len(q.Source) + 1}
	if !r.skip.Accepted {
		r.reach = q.original(r.skip.Reach)
	}
	return r
}

// mergeMarker leaves out the error's line if version control wrote it. Its words might well parse, and mean nothing.
func (q *search) mergeMarker() *candidate {
	const length = 7
	l := q.lineAt(q.wrongStart())
	mark, _, _ := strings.Cut(q.Text[l.start:l.end], " ")
	c := &candidate{edits: []source.Edit{q.withoutLines(l, l)}, skips: true}
	if len(mark) != length || !strings.Contains("<|=>", mark[:1]) || strings.Trim(mark, mark[:1]) != "" || q.touches(c.edits[0]) {
		return nil
	}
	c.Outcome = q.Parser.Try(c.edits[0])
	return c
}

// yieldToRival takes back the repairs since the rival, and makes its skip.
func (s *session) yieldToRival() {
	r, same := s.rival, s.rival.skip.edits[0].Start
	for _, c := range r.changes {
		same = min(same, c.At)
	}
	s.forget(r.changes)
	s.Text, s.Faults, s.rival, s.longLine = r.text, s.Faults[:r.faults], nil, line{}
	s.Parser.Use(s.Text, same)
	s.commit(r.fault, r.skip)
}

// withoutLines returns the edit that leaves out a run of lines, with the newline of the last.
func (s *session) withoutLines(first, last line) source.Edit {
	return source.Edit{Start: first.start, End: last.end + len(newlineAt(s.Text, last.end))}
}
