package engine

import (
	"errors"
	"slices"

	"github.com/trivium-go/trivium/internal/analyse"
	"github.com/trivium-go/trivium/internal/budget"
	"github.com/trivium-go/trivium/internal/charset"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/layout"
	"github.com/trivium-go/trivium/internal/logic"
	"github.com/trivium-go/trivium/internal/printer"
	"github.com/trivium-go/trivium/internal/source"
	"github.com/trivium-go/trivium/internal/term"
	"github.com/trivium-go/trivium/internal/writer"
)

// proveRoundTrip reports whether every printed text parses back to its term and to no other.
func (r *Runner) proveRoundTrip() bool {
	if p := r.Plan(); p == nil || !p.Deterministic() {
		return false
	}
	proven, follow := true, analyse.Follow(r.Entry)
	for _, rule := range ir.Reachable(r.Entry) {
		for _, c := range rule.Clauses {
			proven = proven && !c.Blocks
			analyse.EachFollow(c, follow[rule], func(it *ir.Item, after charset.Set) {
				switch it.Op {
				case ir.Peek, ir.Not, ir.External:
					proven = false
				case ir.Longest, ir.Skip:
					proven = proven && !it.Rule.More.Overlaps(after) && (it.Op == ir.Longest || len(it.Args) == 0)
				case ir.Capture:
					proven = proven && !breaks(it.Rule)
				case ir.Action:
					proven = proven && !analyse.Impure(it.Goal)
					it.Goal.Walk(func(g *ir.Goal) { proven = proven && (g.Func == nil || g.Func.Faithful) })
				}
			})
		}
	}
	return proven
}

// breaks reports whether layout could change a text of the rule.
func breaks(rule *ir.Rule) (found bool) {
	for _, r := range ir.Reachable(rule) {
		r.EachItem(func(_ *ir.Clause, it *ir.Item) { found = found || it.Break != ir.NoBreak })
	}
	return found
}

// Print returns a string, or a list of tokens, that parses back to t. It prefers one that has no other parse.
func (r *Runner) Print(meter *budget.Meter, t Term, format layout.Format) Term {
	meter.Poll()
	formats := []layout.Format{format}
	if format.Style == layout.Compact {
		formats = append(formats, layout.Format{Style: layout.Separate})
	}
	if format.Style != layout.Flat {
		formats = append(formats, layout.Format{Style: layout.Flat})
	}
	var fallback, judged []Term
	var verdict writer.Verdict
	judge := func(input Term) writer.Verdict {
		if slices.ContainsFunc(judged, func(old Term) bool { return term.Equal(old, input) }) {
			return verdict
		}
		var among bool
		if verdict, among = r.judge(meter, t, input); verdict.Accept {
			fallback = []Term{input}
		} else if among && fallback == nil {
			fallback = append(fallback, input)
		}
		judged = []Term{input}
		return verdict
	}
	for _, f := range formats {
		input, planned := r.first(meter, t, f)
		if planned && r.Trusted() || judge(input).Accept {
			return input
		}
	}
	// An ambiguous text will do, so only a little is spent on finding a better one.
	const effort = 1 << 20
	limit := meter.Used() + effort
	if format.Style == layout.Compact {
		format.Style = layout.Separate
	}
	var fault *writer.Fault
	err := budget.Catch(func() {
		_, fault = writer.Repair(meter, r.parser, r.Entry, t, format, func(input Term) writer.Verdict {
			v := judge(input)
			v.Stop = fallback != nil && meter.Used() > limit
			return v
		})
	})
	if _, limited := errors.AsType[*budget.Exceeded](err); err != nil && (fallback == nil || !limited) {
		budget.Abort(err)
	}
	if fallback == nil {
		blame := &printer.Blame{Rule: r.Entry, Args: []Term{t}}
		if fault != nil {
			blame.Inner = &printer.Blame{Rule: fault.Rule, Args: fault.Args}
		}
		budget.Abort(unprintable(t, blame, true))
	}
	return fallback[0]
}

// first returns the first text, guards aside, and whether the plan made it.
func (r *Runner) first(meter *budget.Meter, t Term, format layout.Format) (input Term, planned bool) {
	if r.onlyRelational || r.Rule.Tokens || !t.Ground() {
		if input, ok := writer.First(meter, r.parser, r.Entry, t, format); ok {
			return input, false
		}
		if r.Rule.Tokens || !t.Ground() {
			budget.Abort(unprintable(t, &printer.Blame{Rule: r.Entry, Args: []Term{t}}, false))
		}
	}
	doc := r.docs.Get().(*layout.Doc)
	defer r.docs.Put(doc)
	doc.Reset(format)
	if blame := r.printer.Print(meter, host{r.Engine}, t, doc); blame != nil {
		if blame.Doubtful && !r.onlyRelational {
			if input, ok := writer.First(meter, r.parser, r.Entry, t, format); ok {
				return input, false
			}
		}
		budget.Abort(unprintable(t, blame, false))
	}
	text, _ := doc.Render(meter)
	input = term.Str(string(text))
	if source.FirstInvalid(input.Text()) >= 0 {
		budget.Abort(brokenText(t))
	}
	return input, !r.onlyRelational
}

// judge reads a text back. among reports whether t is one of its terms.
func (r *Runner) judge(meter *budget.Meter, t, input Term) (v writer.Verdict, among bool) {
	if !input.Ground() {
		return writer.Verdict{Accept: true}, true
	}
	if input.Kind() == term.String {
		if meter.AllowUpTo(len(input.Text())); source.FirstInvalid(input.Text()) >= 0 {
			budget.Abort(brokenText(t))
		}
	}
	p := r.parse(meter, &source.File{}, input)
	first, ok := p.Next()
	if !ok {
		return v, false
	}
	second, ambiguous := p.Next()
	if among = term.Equal(first, t) || ambiguous && term.Equal(second, t); !among && (ambiguous || !first.Ground() || !t.Ground()) {
		state := logic.NewState(meter)
		answers := r.solver.ReadsAs(r.Entry, writer.Variables(state, t), input).Apply(state)
		among = answers.Next(state) != nil
	}
	if among && ambiguous && !r.Rule.Tokens {
		span := p.ambiguity(first, second)
		v.From, v.To = span.Start, span.End
	}
	v.Accept = among && !ambiguous
	return v, among
}

// write is the relational engine's shortcut for the first text of ground arguments.
func (e *Engine) write(meter *budget.Meter, rule *ir.Rule, args []Term) (text string, ok bool) {
	r := e.Runner(rule)
	// What a rule leaves open may be for the caller to give, and then the term alone cannot be read back.
	if rule.Synthesised != ir.Full(rule.Arity) {
		return "", false
	}
	err := budget.Catch(func() { text = r.Print(meter, ir.TermOf(args), layout.Format{Style: layout.Flat}).Text() })
	if _, none := errors.AsType[*Unprintable](err); err != nil && !none {
		budget.Abort(err)
	}
	return text, err == nil
}

// host gives the printer's plan the general engines.
type host struct{ *Engine }

func (h host) Accepts(meter *budget.Meter, rule *ir.Rule, text string) bool {
	// A guard may look past the end of the text, and is then left to the check of the whole.
	return h.Runner(rule).Accepts(meter, term.Str(text)) || looksAhead(rule)
}

func looksAhead(rule *ir.Rule) (found bool) {
	for _, r := range ir.Reachable(rule) {
		r.EachItem(func(_ *ir.Clause, it *ir.Item) { found = found || it.Op == ir.Peek || it.Op == ir.Not })
	}
	return found
}

func (h host) Holds(meter *budget.Meter, g *ir.Goal, env []Term) bool {
	state := logic.NewState(meter)
	answers := h.solver.Goal(g, env).Apply(state)
	return answers.Next(state) != nil
}

func (h host) Search(meter *budget.Meter, c *ir.Clause, args []Term, doc *layout.Doc) bool {
	return writer.Clause(meter, h.parser, c, args, doc)
}

// Enumerate calls yield with each text whose term unifies with t, the smallest first.
func (r *Runner) Enumerate(meter *budget.Meter, t Term, most int, yield func(writer.Sample) (counts, more bool)) {
	writer.Enumerate(meter, r.parser, r.Entry, t, most, yield)
}
