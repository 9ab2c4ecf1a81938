package repair

import (
	"cmp"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/parse/explain"
)

// The effort that is allowed. Each byte that parses adds to it, and a plain repair gets its cost back, so only a text with no sense in it runs out.
const (
	effortForText, effortForError = 3 << 20, 1 << 20
	effortPerByte                 = 24
	mostRefunded                  = 1 << 17
	// mostFaults bounds the errors of one text, each of which costs a copy of it.
	mostFaults = 10_000
)

// session is the state of a Job.
type session struct {
	Job
	*Result
	ledger
	// own is the effort that the parser does not count, and allowed the bound on the two together.
	own, allowed int
	// earned is the offset up to which the text has added to that.
	earned int
	rival  *rival
	// longLine is the last long one that was looked for.
	longLine line
}

func (s *session) unchanged() source.Edit { return source.Edit{Start: len(s.Text), End: len(s.Text)} }

func (s *session) effort() int { return s.own + s.Parser.Effort() }

// endsOtherwise takes another ending if the text needs no more than that.
func (s *session) endsOtherwise(outcome Outcome) bool {
	body := len(s.Text) - (len(s.Source) - s.Body)
	if len(s.Endings) < 2 || s.endOfLast() > body || outcome.Reach < body-nearby {
		return false
	}
	for _, ending := range s.Endings {
		if ending != s.Text[body:] && s.Parser.Try(source.Edit{Start: body, End: len(s.Text), Text: ending}).Accepted {
			s.Source, s.Text = s.Source[:s.Body]+ending, s.Text[:body]+ending
			return true
		}
	}
	return false
}

// nearby is a few lines' worth of bytes. The Reach of an outcome seldom falls short by more.
const nearby = 256

// mend notes the first error that is left, and reports whether it has repaired it.
func (s *session) mend(outcome Outcome) bool {
	before, failure := s.effort(), s.Parser.Failure(s.unchanged(), outcome)
	text := explain.Text{File: &source.File{Text: s.Text}, Meter: s.Meter, Lexed: s.startsLexer}
	text.Origin = func(offset int) source.Pos { return s.File.At(s.original(offset)) }
	fault, search := Fault{Error: failure.Error(text)}, s.newSearch(outcome, &failure)
	if s.rival != nil && s.original(search.reach) >= s.rival.reach {
		s.rival = nil
	}
	var best *candidate
	if !search.isSpent() && len(s.Faults) < mostFaults {
		best = search.run()
	}
	if best == nil && s.rival != nil && !search.isSpent() {
		s.yieldToRival()
		return true
	} else if best == nil {
		s.Faults = append(s.Faults, fault)
		return false
	}
	if s.rival == nil && !s.repeats(fault) && (!best.Accepted || best.cost > leastOfRival) && !best.skips && !search.isAtEnd() {
		s.rival = search.newRival(fault)
	}
	if s.rival != nil && !search.isAtEnd() { // a text that stops too soon is not that line's doing
		if s.rival.spent += best.cost; s.rival.spent > s.rival.skip.cost {
			s.yieldToRival()
			return true
		}
	}
	isNew := !s.repeats(fault)
	if s.commit(fault, best); isNew && best.isPlain() {
		s.allowed += min(s.effort()-before, mostRefunded)
	}
	return true
}

// commit makes a repair. If the last fault has the same place, that one gets the changes, so a place has one message.
func (s *session) commit(fault Fault, best *candidate) {
	s.leaveEnding(best)
	changes, whole := s.record(best.edits), s.merged(best.edits)
	if !s.repeats(fault) {
		s.Faults = append(s.Faults, fault)
	}
	last := &s.Faults[len(s.Faults)-1]
	last.Changes, last.Skips = append(last.Changes, changes...), last.Skips || best.skips
	slices.SortStableFunc(last.Changes, func(a, b *Change) int { return a.At - b.At })
	if s.rival != nil {
		s.rival.changes = append(s.rival.changes, changes...)
	}
	s.Text, s.Repaired, s.own, s.longLine = whole.Apply(s.Text), best.Accepted, s.own+len(s.Text)/64, line{}
	s.Parser.Use(s.Text, whole.Start)
}

func (s *session) repeats(fault Fault) bool {
	n := len(s.Faults)
	return n > 0 && s.Faults[n-1].Error.Pos == fault.Error.Pos && s.Faults[n-1].Error.Message == fault.Error.Message
}

// leaveEnding takes the last newline out of a repair, if the text can have that for nothing.
func (s *session) leaveEnding(c *candidate) {
	last := &c.edits[len(c.edits)-1]
	for _, ending := range s.Endings {
		if text, found := strings.CutSuffix(last.Text, ending); found && ending != "" && c.Accepted && last.End == len(s.Text) && len(s.Source) == s.Body && (text != "" || last.End > last.Start) {
			last.Text, c.Accepted = text, false
		}
	}
}

// merged returns one edit that stands for several, which are in order.
func (s *session) merged(edits []source.Edit) source.Edit {
	whole := edits[0]
	for _, e := range edits[1:] {
		whole.Text, whole.End = whole.Text+s.Text[whole.End:e.Start]+e.Text, e.End
	}
	return whole
}

// sortFaults is needed because an action may refuse a place long after it has been read.
func (s *session) sortFaults() {
	repaired := s.Faults
	if n := len(repaired); n > 0 && repaired[n-1].Changes == nil {
		repaired = repaired[:n-1]
	}
	slices.SortStableFunc(repaired, func(a, b Fault) int {
		return cmp.Or(a.Error.Pos.Offset-b.Error.Pos.Offset, a.Changes[0].At-b.Changes[0].At)
	})
}
