package engine

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/print/mend"
	"github.com/trivium-go/trivium/internal/relational/logic"
)

// Judge reads a text back, and keeps it if it is the best so far.
func (p *printing) Judge(input Term, patient bool) mend.Verdict {
	if p.last != nil && term.Equal(*p.last, input) && (!patient || p.verdict != mend.Unread) {
		return p.verdict
	}
	const least, stepsPerByte = 1 << 20, 100
	verdict := mend.Unread
	read := func() { verdict = p.readBack(input) }
	if p.checkUTF8(input); p.Rule.Tokens {
		read()
	} else if p.meter.AllowUpTo(len(input.Text())); patient {
		read()
	} else {
		p.meter.Attempt(least+stepsPerByte*min(len(input.Text()), p.meter.Steps/stepsPerByte), read)
	}
	if p.last, p.verdict = &input, verdict; verdict == mend.Sole || verdict == mend.Among && p.best == nil {
		p.best = &input
	}
	return verdict
}

func (p *printing) readBack(input Term) mend.Verdict {
	terms := p.firstTwo(p.meter, input)
	if p.takesFirst && len(terms) == 1 && terms[0].Ground() && !term.EqualOn(p.meter, terms[0], p.term) {
		return mend.Misread
	}
	among := len(terms) > 1 && p.derives() || slices.ContainsFunc(terms, func(t Term) bool { return term.Equal(t, p.term) })
	if !among && (len(terms) > 1 || len(terms) == 1 && !terms[0].Ground()) {
		state := logic.NewState(p.meter)
		answers := p.solver.ReadsAs(p.Entry, p.term, input).Apply(state)
		among = answers.Next(state) != nil
	}
	switch {
	case !among:
		return mend.Misread
	case len(terms) > 1:
		return mend.Among
	}
	return mend.Sole
}

// Readings returns the first two terms of a part of the text.
func (p *printing) Readings(rule *ir.Rule, text string) []Term {
	return p.Engine.Runner(rule).firstTwo(p.meter, term.Str(text))
}

// Extent is that of a rule's runner.
func (p *printing) Extent(rule *ir.Rule, text string) int {
	return p.Engine.Runner(rule).Extent(p.meter, text)
}

func (r *Runner) firstTwo(meter *budget.Meter, input Term) []Term {
	return r.parse(meter, &source.File{}, input).firstTwo()
}

func (p *Parse) firstTwo() []Term {
	first, ok := p.inAnyOrder().next()
	if !ok {
		return nil
	} else if second, ok := p.another(first); ok {
		return []Term{first, second}
	}
	return []Term{first}
}
