package engine

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/lexer"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/outline"
)

// Comments returns those of a file, in order. It reads nothing if the grammar has none.
func (r *Runner) Comments(meter *budget.Meter, file *source.File) []outline.Span {
	if !r.survey().hasComments && !r.Rule.Lexical || r.Rule.Tokens {
		return nil
	}
	return r.commented.first(meter, file).Comments
}

// commentsAmong returns the matches of comments, and the pieces of gaps that are not white space.
func (r *Runner) commentsAmong(meter *budget.Meter, events []ir.Event, text string) (comments []ir.Event) {
	var gaps ir.GapTrimmer
	pieces := map[*ir.Lexicon]func(int) int{}
	for i := range events {
		if part := events[i].Part; part != nil && !part.Comment {
			continue
		}
		if e, last := events[i], len(comments)-1; last >= 0 && isFreeText(&e) && comments[last].Part == e.Part && (comments[last].End == e.Start || comments[last].Start == e.End) {
			comments[last].Start, comments[last].End = min(comments[last].Start, e.Start), max(comments[last].End, e.End)
		} else if gaps.Keeps(&e) {
			comments = append(comments, e)
		} else {
			if pieces[e.Gap] == nil {
				pieces[e.Gap] = r.pieceEnds(meter, e.Gap, text)
			}
			comments = appendComments(comments, e, text, pieces[e.Gap])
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

// pieceEnds returns a function that gives the end of the piece of a gap at each offset, in the order of the text.
func (r *Runner) pieceEnds(meter *budget.Meter, x *ir.Lexicon, text string) func(offset int) int {
	if x.Lexer == nil {
		return r.Runner(x.Piece.Lexeme.Form).ends(meter, text)
	}
	var c lexer.Cursor
	return func(offset int) int {
		if r.Rule.Lexed() { // the mode depends on all that came before
			x.Lexer.Seek(meter, &c, text, offset)
		} else if c.Offset != offset {
			c = lexer.Cursor{Offset: offset}
		}
		t, _ := x.Lexer.Next(meter, &c, text)
		return t.End
	}
}

// isFreeText holds for one character of a comment that has no clause of its own.
func isFreeText(e *ir.Event) bool {
	return e.Part != nil && e.Part.Clause.Rule.Repeat && e.Part.Items == 1
}

func appendComments(comments []ir.Event, gap ir.Event, text string, endOfPiece func(int) int) []ir.Event {
	last := gap.Start + len(strings.TrimRightFunc(text[gap.Start:gap.End], unicode.IsSpace))
	for at := gap.Start; at < last; {
		end := max(endOfPiece(at), at+1)
		if strings.TrimSpace(text[at:end]) != "" {
			comments = append(comments, ir.Event{Start: at, End: end})
		}
		at = end
	}
	return comments
}
