package pcg

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/engine"
	"github.com/trivium-go/trivium/internal/parse/repair"
)

// Recovery is a text with its errors repaired.
type Recovery struct {
	// Source is the text that was read, and Text the same with every repair made.
	Source, Text string
	// Term is that of Text. If a repaired text is ambiguous, it is the first.
	Term Term
	// Repairs has one for each error, in the order of the text. It is empty if the text is valid.
	Repairs []Repair
}

// Repair is one error, and what lets the parse go on from it.
type Repair struct {
	// Error has its position in the Source.
	Error *SyntaxError
	// Changes is in the order of the text. None overlaps another, even of another repair.
	Changes []Change
	// Skips means that no small repair worked, so that text was left out.
	Skips bool
}

// Change puts New in the place of Old, which stands at Position in the Source. Either may be empty.
type Change struct {
	Position
	Old, New string
	// Repaired is where New stands in the repaired text.
	Repaired Span
	exact    bool
}

// String says what the change does, as in: insert "end". It leaves out the blanks around a text where the grammar skips them.
func (c Change) String() string {
	old, added := strings.Trim(c.Old, source.Blanks), strings.Trim(c.New, source.Blanks)
	switch {
	case c.exact:
		old, added = c.Old, c.New
	case old == "" && added == "" && strings.Contains(c.New, "\n"):
		added = "\n"
	case old == "" && added == "" && strings.Contains(c.Old, "\n"):
		old = "\n"
	case old == added:
		old, added = c.Old, c.New
	case old != "":
		added = strings.Trim(c.New, " \t")
	}
	switch {
	case old == "":
		return "insert " + source.Quoted(added)
	case added == "":
		return "delete " + source.Quoted(old)
	}
	return fmt.Sprintf("replace %s with %s", source.Quoted(old), source.Quoted(added))
}

// ErrNoRepair is what the [SyntaxError] at which [Grammar.Recover] gives up wraps.
var ErrNoRepair = errors.New("no repair was found")

// Recover is [Grammar.Parse] for a text that may have errors. It repairs each with the cheapest edit that lets the
// parse go on furthest, and needs no help from the grammar. A valid text costs no more than a parse.
//
// The effort is bounded in steps, so a text always gets the same repairs. If it runs out, the error is the [SyntaxError] that
// has no repair. With that, and with a [LimitError], the Recovery has the repairs up to there, and no term.
func (g *Grammar) Recover(ctx context.Context, text string) (Recovery, error) {
	return g.recover(ctx, func(*budget.Meter) engine.Endings { return engine.NewEndings(text, len(text), "") })
}

// ReadAndRecover is [Grammar.Recover] for the text that [Grammar.ReadText] gives once it is repaired.
func (g *Grammar) ReadAndRecover(ctx context.Context, r io.Reader) (Recovery, error) {
	return g.recover(ctx, func(meter *budget.Meter) engine.Endings { return g.endings(meter, r) })
}

func (g *Grammar) recover(ctx context.Context, read func(*budget.Meter) engine.Endings) (Recovery, error) {
	var result repair.Result
	t, err := attempt(func() term.Term {
		meter := g.meter(ctx)
		return g.runner().Recover(meter, read(meter), &result)
	})
	r, places := Recovery{Source: result.Source, Text: result.Text, Term: Term(t)}, source.NewCounter(result.Source)
	at := func(offset int) Position {
		line, column := places.LineColumn(offset)
		return Position{Offset: offset, Line: line, Column: column}
	}
	for _, f := range result.Faults {
		e := f.Error
		mended := Repair{Error: &SyntaxError{at(e.Pos.Offset), e.Message, e.Expected, e.Pos.Excerpt(), nil}, Skips: f.Skips}
		for _, c := range f.Changes {
			mended.Changes = append(mended.Changes, Change{at(c.Start), r.Source[c.Start:c.End], c.Text, Span{c.At, c.At + len(c.Text)}, c.Exact})
		}
		if mended.Changes != nil {
			r.Repairs = append(r.Repairs, mended)
		} else if err == nil {
			mended.Error.cause, err = ErrNoRepair, mended.Error
		}
	}
	return r, err
}
