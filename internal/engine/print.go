package engine

import (
	"errors"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/generate/writer"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/print/draft"
	"github.com/trivium-go/trivium/internal/print/layout"
	"github.com/trivium-go/trivium/internal/print/mend"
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
	if r.Rule.Lexed() {
		text, fault := r.printLeaves(meter, p.term, format)
		if fault != nil {
			budget.Abort(fault)
		}
		return term.Str(text)
	}
	p.run = r.printer.Start(meter, host{r.Engine}, p.term)
	input, printed := p.first(format)
	if printed && (!r.onlyRelational && r.Trusted() || p.Judge(input, false) == mend.Sole) {
		return input
	}
	if format.Style == layout.Compact { // a text that is too tight has all its words kept apart
		if format.Style = layout.Separate; printed {
			if input, printed = p.first(format); printed && p.Judge(input, false) == mend.Sole {
				return input
			}
		}
	}
	return p.mended(format, printed)
}

// printing is the search for a text of one term.
type printing struct {
	*Runner
	meter *budget.Meter
	term  Term
	run   *printer.Run
	// best is the text that has the term alone, or else the first that has it among others.
	best *Term
	// last is the text that verdict is for.
	last    *Term
	verdict mend.Verdict
}

// first returns the text that the earliest clauses give, which may not read back.
func (p *printing) first(format layout.Format) (input Term, ok bool) {
	if p.Rule.Lexed() {
		text, _, ok := p.leaves().Text(p.meter, p.term, format)
		return term.Str(text), ok
	} else if p.onlyRelational || p.Rule.Tokens {
		if n := p.searched(); n != nil {
			return n.Input(p.meter, format), true
		}
		return input, false
	}
	doc := p.docs.Get().(*layout.Doc)
	defer p.docs.Put(doc)
	doc.Reset(format)
	doc.MayForget = true
	isReadBack := !p.Trusted() && !p.derives()
	if ok = p.run.Print(doc, isReadBack); ok && doc.Forgot { // the text is within the limit after all
		doc.Reset(format)
		ok = p.run.Print(doc, isReadBack)
	}
	if ok {
		input = term.Str(doc.Finish(p.meter))
		p.checkUTF8(input)
	}
	return input, ok
}

func (p *printing) searched() *draft.Node {
	return p.run.Searcher(nil).First(p.Entry, nil, []Term{p.term}, false)
}

func (p *printing) checkUTF8(input Term) {
	if input.Kind() == term.String && source.FirstInvalid(input.Text()) >= 0 {
		budget.Abort(brokenText(p.term))
	}
}

// mended is for a term whose first text does not read back, or that has printed none.
func (p *printing) mended(format layout.Format, printed bool) Term {
	var blame *printer.Blame
	drafted := false
	err := budget.Catch(func() {
		var root *draft.Node
		if p.Rule.Tokens {
			root = p.searched()
		} else if printed || p.onlyRelational || p.run.Doubtful() {
			root = p.run.Draft()
		}
		if drafted = root != nil; drafted {
			blame = mend.Job{Meter: p.meter, Parser: p.parser, Run: p.run, Format: format, Reader: p}.Mend(root)
		}
	})
	_, limited := errors.AsType[*budget.Exceeded](err)
	switch {
	case p.best != nil && (err == nil || limited):
		return *p.best
	case err != nil:
	case drafted:
		err = unprintable(p.term, blame, true)
	case p.Rule.Tokens:
		err = unprintable(p.term, &printer.Blame{Rule: p.Entry}, false)
	default:
		err = unprintable(p.term, p.run.Explain(), false)
	}
	budget.Abort(err)
	return Term{}
}

// catchUnprintable returns the error of a term that has no text. Any other still stops the run.
func catchUnprintable(f func()) error {
	err := budget.Catch(f)
	if _, none := errors.AsType[*Unprintable](err); err != nil && !none {
		budget.Abort(err)
	}
	return err
}

// write is the relational engine's shortcut for the first text of ground arguments.
func (e *Engine) write(meter *budget.Meter, rule *ir.Rule, args []Term) (text string, ok bool) {
	r := e.Runner(rule)
	// What a rule leaves open may be for the caller to give, and then the term alone cannot be read back.
	if rule.Synthesised != ir.Full(rule.Arity) {
		return "", false
	}
	err := catchUnprintable(func() { text = r.Print(meter, ir.TermOf(args), layout.Format{Style: layout.Flat}).Text() })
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
