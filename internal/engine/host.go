package engine

import (
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/generate/writer"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/print/layout"
	"github.com/trivium-go/trivium/internal/relational/logic"
)

// host gives the printer's plan the general engines.
type host struct{ *Engine }

func (h host) Accepts(meter *budget.Meter, rule *ir.Rule, text string) bool {
	// A guard may look past the end of the text, and is then left to the check of the whole.
	return h.IsWhole(meter, rule, text) || looksAhead(rule)
}

func (h host) IsWhole(meter *budget.Meter, rule *ir.Rule, text string) bool {
	return h.Runner(rule).Accepts(meter, term.Str(text))
}

func looksAhead(rule *ir.Rule) bool {
	return rule.Reaches(func(it *ir.Item) bool { return it.Op == ir.Peek || it.Op == ir.Not })
}

func (h host) PrintsAlone(meter *budget.Meter, rule *ir.Rule, args []Term) bool {
	_, ok := h.write(meter, rule, args)
	return ok
}

func (h host) Holds(meter *budget.Meter, g *ir.Goal, env []Term) bool {
	state := logic.NewState(meter)
	for i, value := range env {
		if value.Kind() == term.Slot {
			env[i] = state.NewVar()
		}
	}
	answers := h.solver.Goal(g, env).Apply(state)
	return answers.Next(state) != nil
}

func (h host) Search(meter *budget.Meter, c *ir.Clause, args []Term, doc *layout.Doc) bool {
	return writer.Clause(meter, h.parser, c, args, doc)
}

func (h host) Mend(meter *budget.Meter, rule *ir.Rule, args []Term, doc *layout.Doc, start layout.Place) bool {
	r, t := h.Runner(rule), ir.TermOf(args)
	if _, among := r.judge(meter, t, term.Str(doc.Since(meter, start))); among {
		return true
	}
	limit := meter.Used() + effort
	mended, _ := writer.Repair(meter, h.parser, r.Entry, t, layout.Format{Style: max(doc.Style, layout.Flat)}, func(input Term) writer.Verdict {
		v, _ := r.judge(meter, t, input)
		if v.Stop = meter.Used() > limit; v.Accept {
			doc.Truncate(start)
			v.Into = doc
		}
		return v
	})
	return mended
}
