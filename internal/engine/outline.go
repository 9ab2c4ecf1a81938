package engine

import (
	"maps"
	"math/bits"
	"sync"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/outline"
	"github.com/trivium-go/trivium/internal/parse/plan"
	"github.com/trivium-go/trivium/internal/relational/logic"
)

// survey is what a parse must report for an outline.
type survey struct {
	// all holds the parts and the comments.
	parts, all  ir.Parts
	hasComments bool
	// rules holds those whose results can end up in the term.
	rules []*ir.Rule
}

func (r *Runner) newSurvey() *survey {
	o := &survey{all: outline.CommentParts(r.Entry)}
	o.parts, o.rules = outline.Parts(r.Entry)
	o.hasComments = len(o.all) > 0
	maps.Copy(o.all, o.parts)
	return o
}

// onlyGaps watches no rule.
func onlyGaps(string) bool { return false }

// Outliner makes outlines that have some of a runner's parts, and all the comments.
type Outliner struct {
	runner *Runner
	parts  func() ir.Parts
	plan   func() *plan.Plan
}

// Outliner returns one for the parts that are needed. The fewer they are, the nearer it comes to the speed of a parse.
func (r *Runner) Outliner(needs func(*ir.Part) bool) Outliner {
	return r.outliner(func() ir.Parts {
		parts := maps.Clone(r.survey().all)
		maps.DeleteFunc(parts, func(_ *ir.Clause, part *ir.Part) bool { return !part.Comment && !needs(part) })
		return parts
	}, func() ir.Parts { return r.survey().all })
}

// outliner has one set of parts for the plan, and one for the chart, which gains nothing from having fewer.
func (r *Runner) outliner(planned, charted func() ir.Parts) Outliner {
	return Outliner{r, charted, sync.OnceValue(func() *plan.Plan { return r.compile(plan.Options{Watch: onlyGaps, Parts: planned()}) })}
}

// lexemeParts has the lexemes and the comments.
func (r *Runner) lexemeParts() ir.Parts {
	parts := outline.LexemeParts(r.Entry)
	maps.Copy(parts, outline.CommentParts(r.Entry))
	return parts
}

// Outline returns that of a file that has one term, or stops the run as Only does.
func (l Outliner) Outline(meter *budget.Meter, file *source.File) *outline.Outline {
	o, isOnly := l.some(meter, file)
	if !isOnly {
		l.runner.Parse(meter, file).Only()
	}
	return o
}

// OutlineEnding is Outline for a file with the first of its endings that gives it a term. It sets text to what it has read.
func (l Outliner) OutlineEnding(meter *budget.Meter, e Endings, text *string) *outline.Outline {
	*text = e.Preferred()
	o, isOnly := l.some(meter, &source.File{Text: *text})
	if !isOnly {
		p := l.runner.ParseEnding(meter, "", e)
		defer func() { *text = p.File().Text }()
		if p.Only(); p.File().Text != *text {
			o, _ = l.some(meter, p.File())
		}
	}
	return o
}

// some returns the outline of some term of a file, or nil, and whether it is sure that there is no other.
func (l Outliner) some(meter *budget.Meter, file *source.File) (o *outline.Outline, isOnly bool) {
	r := l.runner
	r.needText()
	input := r.Input(meter, file)
	if compiled := l.plan(); compiled != nil {
		m := compiled.Start(meter, r.parser, input.Text(), 0)
		m.Ties = r.anyTie()
		switch m.Next() {
		case plan.Accepted:
			return r.outlineFrom(meter, outline.Parsed{Text: file.Text, Term: m.Last(), Matches: m.LastEvents(), Copied: len(compiled.Handed) > 0}), r.takesFirst || m.Settled()
		case plan.Rejected:
			return nil, false
		}
	}
	return r.chartOutline(meter, r.Entry, file.Text, l.parts()), false
}

// anyTie is for a caller that has no use for the first of several terms, unless that is the term.
func (r *Runner) anyTie() plan.Ties {
	if r.takesFirst {
		return plan.TakeFirst
	}
	return plan.TakeEarlier
}

// sketch returns the term of a file that has one, and the matches of some of its parts: about a thousand, and all those around them.
func (r *Runner) sketch(meter *budget.Meter, file *source.File) (t Term, matches []ir.Event) {
	const leastGrain, blocks = 5, 10
	m := r.sketcher(meter, file, max(bits.Len(uint(len(file.Text)))-blocks, leastGrain))
	if m == nil {
		return r.Parse(meter, file).Only(), nil
	} else if !m.Settled() {
		r.Parse(meter, file).Only()
	}
	return m.Last(), m.LastEvents()
}

// sketcher returns a machine that has accepted a file, or nil.
func (r *Runner) sketcher(meter *budget.Meter, file *source.File, grain int) *plan.Machine {
	if r.needText(); r.sketching() == nil {
		return nil
	}
	m := r.sketching().Start(meter, r.parser, r.Input(meter, file).Text(), 0)
	if m.Ties, m.Grain = r.anyTie(), uint(grain); m.Next() != plan.Accepted {
		return nil
	}
	return m
}

// outlineByChart compiles nothing, so it suits a short text from any rule. It returns nil if the rule gives that no term.
func (r *Runner) outlineByChart(meter *budget.Meter, entry *ir.Rule, text string) *outline.Outline {
	return r.chartOutline(meter, entry, text, r.survey().all)
}

func (r *Runner) chartOutline(meter *budget.Meter, entry *ir.Rule, text string, parts ir.Parts) *outline.Outline {
	state := logic.NewState(meter)
	args := state.NewVars(1)
	found := r.parser.Open(meter, r.Input(meter, &source.File{Text: text})).SearchWhole(state, entry, args)
	if found.Watch, found.Parts = onlyGaps, parts; !found.Next() {
		return nil
	}
	return r.outlineFrom(meter, outline.Parsed{Text: text, Term: found.State.Reify(args[0]), Matches: found.Events(), Copied: true})
}

func (r *Runner) outlineFrom(meter *budget.Meter, p outline.Parsed) *outline.Outline {
	for _, c := range r.commentsAmong(meter, p.Matches, p.Text) {
		p.Comments = append(p.Comments, outline.Span{Start: c.Start, End: c.End})
	}
	return outline.New(meter, p)
}
