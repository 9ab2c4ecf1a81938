package engine

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/ir"
)

// Comments returns, in the order of the file, the pieces of gaps that are not white space and the matches
// of rules named comment that give no term. It reads nothing if the grammar has neither.
func (r *Runner) Comments(meter *budget.Meter, file *source.File) []ir.Event {
	names := r.commentRules()
	if len(names) == 0 && !r.Rule.Lexical {
		return nil
	}
	_, events := r.spans(meter, file, names)
	return commentsAmong(meter, events, file.Text)
}

func (r *Runner) commentRules() []string {
	names := []string{}
	for _, rule := range ir.Reachable(r.Rule) {
		if rule.Written() && rule.Arity == 0 && (rule.Name == "comment" || strings.HasSuffix(rule.Name, ".comment")) {
			names = append(names, rule.Name)
		}
	}
	return names
}

func commentsAmong(meter *budget.Meter, events []ir.Event, text string) (comments []ir.Event) {
	var gaps ir.GapTrimmer
	for i := range events {
		if events[i].Part != nil {
			continue
		}
		if e := events[i]; gaps.Keeps(&e) {
			comments = append(comments, e)
		} else {
			comments = appendComments(comments, meter, e, text)
		}
	}
	slices.SortStableFunc(comments, func(a, b ir.Event) int { return cmp.Or(a.Start-b.Start, b.End-a.End) })
	// One that lies within another is a part of it.
	end := -1
	return slices.DeleteFunc(comments, func(e ir.Event) bool {
		within := e.End <= end
		end = max(end, e.End)
		return within
	})
}

func appendComments(comments []ir.Event, meter *budget.Meter, gap ir.Event, text string) []ir.Event {
	last := gap.Start + len(strings.TrimRightFunc(text[gap.Start:gap.End], unicode.IsSpace))
	for at := gap.Start; at < last; {
		end := at + max(gap.Gap.Piece.Lexeme.Extent(meter, text[at:]), 1)
		if strings.TrimSpace(text[at:end]) != "" {
			comments = append(comments, ir.Event{Start: at, End: end})
		}
		at = end
	}
	return comments
}
