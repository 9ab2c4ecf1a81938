package writer

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/chart"
	"github.com/trivium-go/trivium/internal/print/layout"
	"github.com/trivium-go/trivium/internal/relational/logic"
)

// enumeration takes every clause and every character that leaves the text within a size.
type enumeration struct{ *writer }

func (e enumeration) suggest(*frame) (string, bool) { return "", false }

func (e enumeration) class(it *ir.Item, f *frame) bool {
	offered, reserve := it.Offered(), f.reserve
	var from func(i int) bool
	from = func(i int) bool {
		// No later character is shorter, so the first that does not fit ends the choice.
		if i == offered.Len() || !e.hasRoom(len(string(offered.At(i)))+reserve) {
			return false
		}
		e.Otherwise(func() bool { return from(i + 1) })
		return e.text(string(offered.At(i)), reserve)
	}
	return from(0)
}

// call lets a rule re-enter with nothing written or reserved only as often as there are bytes to gain.
func (e enumeration) call(f *frame, clauses []*ir.Clause) bool {
	if f.rule.Loops {
		if !f.blind {
			f.variant, _ = e.State.Variant(term.List(f.args...))
		}
		var open []*frame
		for above := f.up; above != nil && above.began == f.began && above.reserve == f.reserve && above.blind == f.blind; above = above.up {
			if e.State.Meter().Charge(1); above.rule == f.rule {
				open = append(open, above)
			}
		}
		if len(open) > 0 && !e.hasRoom(f.reserve+len(open)) {
			return !f.blind && !slices.ContainsFunc(open, func(above *frame) bool { return above.covers(e.State, f) }) && e.guess(f)
		}
	}
	return e.Try(0, len(clauses), func(i int) bool { return e.clause(f, clauses[i]) })
}

// covers reports whether a call that re-enters f can add no text, because f takes any term or asked the same.
func (f *frame) covers(s *logic.State, call *frame) bool {
	return f.idle == ir.Full(len(f.args)) || term.EqualOn(s.Meter(), f.variant, call.variant)
}

// guess is for a call that may need any number of re-entries that write nothing, as r[three] does with
// r[three] <=> r[two] and r[two] <=> r[one]. It writes each text that has the form, and reads it to find the arguments.
func (e enumeration) guess(f *frame) bool {
	start, blind := len(e.Log), *f
	blind.blind = true
	e.Then(func() bool {
		// The answers may have no end, and all have the same text.
		return e.Solve(&logic.If{Test: e.parser.Solver.Match(f.rule, f.args, e.written(start)), Then: logic.Succeed, Else: logic.Fail, Once: true})
	})
	return e.enter(&blind)
}

// Enumerate calls yield with each distinct text whose term unifies with t, the smallest first, up to a size.
// The step limit applies to the work between two texts that count.
func Enumerate(meter *budget.Meter, parser *chart.Parser, rule *ir.Rule, t Term, most int, yield func(Sample) (counts, more bool)) {
	for size, cramped := 0, true; size <= most && cramped; size++ {
		w := newWriter(meter, parser, layout.Format{Style: layout.Compact})
		w.strategy, w.most = enumeration{w}, size
		seen := map[string]bool{}
		for value := w.start(rule, t, 0); w.Next(); {
			if w.length(rule) != size || !w.fillTokens(plainTokens) || !w.readsBack(rule, value) {
				continue
			}
			sample := w.sample(value)
			key := sample.Input.String()
			if sample.Input.Kind() == term.String {
				key = sample.Input.Text()
			}
			if seen[key] {
				continue
			}
			seen[key] = true
			if counts, more := yield(sample); !more {
				return
			} else if counts {
				meter.Renew()
			}
		}
		cramped = w.cramped
	}
}
