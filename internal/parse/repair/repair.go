// Package repair finds every error in a text, and for each the edit that lets the parse go on. A grammar needs no
// rules for that: the parser says what could have stood at a place, and how far it comes with an edit. In Lua,
//
//	print(a b)
//
// fails at b. There the parser offers ",", ")", ".." and more. Each is tried before b and in its place, as is leaving b out,
// and the same at a and at "(". With "," the text is accepted, and nothing cheaper is, so that is the repair.
//
// The search for one error goes through these stages, and stops at the first that comes far enough (search.go, candidate.go):
//
//   - At the end of the text, close what is open (finish.go).
//   - If an action has refused a place far back, change that (refusal.go).
//   - One edit near the error (single.go, layout.go), or a closer where the indentation says that one is missing (indent.go).
//   - One edit further back.
//   - Several edits in a row (several.go).
//   - Leaving out the text up to a place where the parse can go on (skip.go).
//
// A line that takes many repairs is left out instead (junk.go).
//
// The edits are of tokens (token.go) and put in words (word.go), with the blanks that those need (spacing.go).
package repair

import (
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/parse/explain"
)

// Parser reads one text with any edit.
type Parser interface {
	// Use moves on to a text whose first same bytes are those of the last.
	Use(text string, same int)
	Try(source.Edit) Outcome
	// Failure explains why the edited text has that outcome.
	Failure(source.Edit, Outcome) explain.Failure
	// Ahead is for an edit that ends the text. It says what could come next, and whether the text is whole.
	// Unless it is strict, it may pass over the actions at the end, which can cost as much as the whole parse.
	Ahead(cut source.Edit, strict bool) (next explain.Failure, whole bool)
	// Effort is the work so far, in units of about one byte parsed. It is the same on every run.
	Effort() int
}

// Outcome is how a parse ended.
type Outcome struct {
	Accepted bool
	// Reach is about how far it came, as an offset of the text without the edit.
	Reach int
	// Refused means that an action or an attribute may have stopped it there.
	Refused bool
}

// Fault is one error and its repair.
type Fault struct {
	Error *source.Error
	// Changes is in the order of the text, and empty if no repair was found.
	Changes []*Change
	// Skips means that no small repair worked.
	Skips bool
}

// Change is an edit of the text as it was given. At is where its new text starts in the repaired one.
type Change struct {
	source.Edit
	At int
	// Exact means that the blanks around its texts are no gaps, so a report must show them.
	Exact bool
}

// Job is a text to repair.
type Job struct {
	*Language
	Meter  *budget.Meter
	Parser Parser
	File   *source.File
	// Endings holds the texts that may stand from the offset Body on, at no cost.
	Body    int
	Endings []string
}

// Result is what became of a Job.
type Result struct {
	// Source is the text that was given, with the ending that it needs.
	Source, Text string
	// Faults is in the order of the text, but one with no repair comes last.
	Faults []Fault
	// Repaired means that Text is accepted.
	Repaired bool
}

// Run repairs a text. If the meter stops it, the result holds the faults up to then.
func Run(job Job, result *Result) {
	*result = Result{Source: job.File.Text, Text: job.File.Text}
	s := &session{Job: job, Result: result, allowed: effortForText}
	defer s.sortFaults()
	for s.Parser.Use(s.Text, 0); !s.Repaired; {
		outcome := s.Parser.Try(s.unchanged())
		if s.Repaired = outcome.Accepted || s.endsOtherwise(outcome); !s.Repaired && !s.mend(outcome) {
			break
		}
	}
	s.markExact()
}
