package engine

import (
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/plan"
)

// Find returns a function that gives the leftmost longest matches in a text, one after another. It skips empty ones.
// A match runs from its first lexeme to its last.
func (r *Runner) Find(meter *budget.Meter, file *source.File) func() (ir.Event, bool) {
	r.needText()
	if r.Rule.Bare != nil && !r.Rule.Lexed() {
		return r.Runner(r.Rule.Bare).Find(meter, file)
	}
	input, offset := r.Input(meter, file), 0
	var machine *plan.Machine
	if compiled := r.prefix(); compiled != nil {
		machine = compiled.Start(meter, r.parser, file.Text, 0)
		machine.Ties = plan.TakeFirst
	}
	longest := func() (ir.Result, []ir.Event, bool) {
		if machine != nil {
			machine.Restart(offset)
			if status := machine.Next(); status != plan.GaveUp {
				meter.Step(machine.Reach() - offset)
				return machine.Result(), machine.Events(), status == plan.Accepted
			}
		}
		return r.parser.Open(meter, input).LongestWithGaps(r.Entry, offset)
	}
	return func() (ir.Event, bool) {
		for offset < len(file.Text) {
			c, width := utf8.DecodeRuneInString(file.Text[offset:])
			if meter.Step(1); r.Entry.First.Has(c) {
				if found, gaps, ok := longest(); ok && found.End > offset {
					match := ir.Event{Rule: r.Rule.Name, Start: offset, End: found.End, Term: found.Term}
					var trimmer ir.GapTrimmer
					for _, gap := range gaps {
						trimmer.Keeps(&gap)
					}
					trimmer.Keeps(&match)
					offset = max(match.End, offset+width)
					return match, true
				}
			}
			offset += width
		}
		return ir.Event{}, false
	}
}
