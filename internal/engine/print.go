package engine

import (
	"errors"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/generate/writer"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/print/layout"
	"github.com/trivium-go/trivium/internal/print/printer"
	"github.com/trivium-go/trivium/internal/relational/logic"
)

// Print returns a string, or a list of tokens, that parses back to t. It prefers one that has no other parse.
func (r *Runner) Print(meter *budget.Meter, t Term, format layout.Format) Term {
	const setUp = 20
	meter.Charge(setUp)
	meter.Poll()
	// A variable is not a hole to fill: it prints only where any term would, as reading left it unbound there.
	p := &printing{Runner: r, meter: meter, term: writer.Substitute(meter, t, term.Sym)}
	formats := []layout.Format{format}
	if format.Style == layout.Compact {
		format = layout.Format{Style: layout.Separate}
		formats = append(formats, format)
	}
	if format.Style != layout.Flat {
		formats = append(formats, layout.Format{Style: layout.Flat})
	}
	for _, f := range formats {
		input, planned, blame := r.first(meter, p.term, f)
		switch {
		case blame != nil && blame.Doubtful: // a round of a repeat may need a longer text than it prefers
			return p.smallest(unprintable(p.term, blame, false))
		case blame != nil:
			budget.Abort(unprintable(p.term, blame, false))
		case planned && r.Trusted() || p.consider(input).Accept:
			return input
		}
	}
	if p.best == nil && !r.Rule.Tokens {
		doc := &layout.Doc{Format: format}
		if ok, blame := r.printer.Careful(meter, host{r.Engine}, p.term, doc); blame != nil {
			return p.smallest(unprintable(p.term, blame, true))
		} else if ok {
			if text, _ := doc.Render(meter); p.consider(term.Str(string(text))).Accept {
				return *p.best
			}
		}
	}
	return p.search(format)
}

// printing is the search for a text of one term.
type printing struct {
	*Runner
	meter *budget.Meter
	term  Term
	// best is the text that was accepted, or else the first that has the term among others.
	best, last *Term
	verdict    writer.Verdict
	exhausted  bool
}

func (p *printing) consider(input Term) writer.Verdict {
	if p.last == nil || !term.Equal(*p.last, input) {
		var among bool
		if p.verdict, among = p.judge(p.meter, p.term, input); p.verdict.Accept || among && p.best == nil {
			p.best = &input
		}
		p.last = &input
	}
	return p.verdict
}

// effort is the steps that are spent on a better text where another will do.
const effort = 1 << 20

func (p *printing) search(format layout.Format) Term {
	limit := p.meter.Used() + effort
	var fault *writer.Fault
	err := budget.Catch(func() {
		_, fault = writer.Repair(p.meter, p.parser, p.Entry, p.term, format, func(input Term) writer.Verdict {
			v := p.consider(input)
			if p.best == nil && p.meter.Used() > limit { // one choice, such as a wide class, may be starving the rest
				p.exhaust()
			}
			v.Stop = p.best != nil && p.meter.Used() > limit
			return v
		})
	})
	if _, limited := errors.AsType[*budget.Exceeded](err); err != nil && (p.best == nil || !limited) {
		budget.Abort(err)
	}
	if p.best == nil {
		blame := &printer.Blame{Rule: p.Entry, Args: []Term{p.term}}
		if fault != nil {
			blame.Inner = &printer.Blame{Rule: fault.Rule, Args: fault.Args}
		}
		return p.smallest(unprintable(p.term, blame, true))
	}
	return *p.best
}

// smallest is for a term that has none of the preferred texts. It stops the run with refusal if it finds no other.
func (p *printing) smallest(refusal *Unprintable) Term {
	if p.exhaust(); p.best == nil {
		budget.Abort(refusal)
	}
	return *p.best
}

// exhaust looks, once, among the smallest texts for one that has the term.
func (p *printing) exhaust() {
	if !p.exhausted {
		p.exhausted = true
		writer.Exhaust(p.meter, p.parser, p.Entry, p.term, effort/4, func(input Term) bool {
			p.consider(input)
			return p.best != nil
		})
	}
}

// first returns the first text, guards aside, and whether the plan made it, or else which calls failed.
func (r *Runner) first(meter *budget.Meter, t Term, format layout.Format) (input Term, planned bool, blame *printer.Blame) {
	if r.onlyRelational || r.Rule.Tokens {
		if input, ok := writer.First(meter, r.parser, r.Entry, t, format); ok {
			return input, false, nil
		}
		if r.Rule.Tokens {
			return input, false, &printer.Blame{Rule: r.Entry, Args: []Term{t}, Doubtful: true}
		}
	}
	doc := r.docs.Get().(*layout.Doc)
	defer r.docs.Put(doc)
	doc.Reset(format)
	doc.MayForget = true
	blame = r.printer.Print(meter, host{r.Engine}, t, doc)
	if blame == nil && doc.Forgot { // the text is within the limit after all
		doc.Reset(format)
		blame = r.printer.Print(meter, host{r.Engine}, t, doc)
	}
	if blame != nil {
		if blame.Doubtful && !r.onlyRelational {
			if input, ok := writer.First(meter, r.parser, r.Entry, t, format); ok {
				return input, false, nil
			}
		}
		return input, false, blame
	}
	input = term.Str(doc.Finish(meter))
	if source.FirstInvalid(input.Text()) >= 0 {
		budget.Abort(brokenText(t))
	}
	return input, !r.onlyRelational, nil
}

// judge reads a text back. among reports whether t is one of its terms.
func (r *Runner) judge(meter *budget.Meter, t, input Term) (v writer.Verdict, among bool) {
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
	if among = term.Equal(first, t) || ambiguous && term.Equal(second, t); !among && (ambiguous || !first.Ground()) {
		state := logic.NewState(meter)
		answers := r.solver.ReadsAs(r.Entry, t, input).Apply(state)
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
	if err == nil && r.mayWait() { // the text may hold only if a waiting goal does
		state := logic.NewState(meter)
		answers := e.solver.ReadsAs(r.Entry, ir.TermOf(args), term.Str(text)).Apply(state)
		found := answers.Next(state)
		return text, found != nil && found.Proved(Term{}, logic.Mark{})
	}
	return text, err == nil
}

// Enumerate calls yield with each text whose term unifies with t, the smallest first.
func (r *Runner) Enumerate(meter *budget.Meter, t Term, most int, yield func(writer.Sample) (counts, more bool)) {
	writer.Enumerate(meter, r.parser, r.Entry, t, most, yield)
}
