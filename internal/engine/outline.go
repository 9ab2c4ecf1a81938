package engine

import (
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/outline"
	"github.com/trivium-go/trivium/internal/parse/plan"
	"github.com/trivium-go/trivium/internal/relational/logic"
)

// outliner is what a parse must report for an outline.
type outliner struct {
	parts ir.Parts
	// rules holds those whose results can end up in the term.
	rules    []*ir.Rule
	comments func(rule string) bool
}

func (r *Runner) newOutliner() *outliner {
	o := &outliner{comments: watcher(r.commentRules())}
	o.parts, o.rules = outline.Parts(r.Entry)
	return o
}

// Outline returns the outline of a file that has one term, or stops the run as Only does.
func (r *Runner) Outline(meter *budget.Meter, file *source.File) *outline.Outline {
	o, isOnly := r.anyOutline(meter, file)
	if !isOnly {
		r.Parse(meter, file).Only()
	}
	return o
}

// anyOutline returns that of some term of a file, or nil, and whether it is sure that there is no other.
func (r *Runner) anyOutline(meter *budget.Meter, file *source.File) (o *outline.Outline, isOnly bool) {
	r.needText()
	input := r.Input(meter, file)
	if compiled := r.outlining(); compiled != nil {
		m := compiled.Start(meter, r.parser, input.Text(), 0)
		m.Ties = plan.TakeEarlier
		switch m.Next() {
		case plan.Accepted:
			return r.outlineFrom(meter, outline.Parsed{Text: file.Text, Term: m.Last(), Matches: m.Events(), Copied: len(compiled.Handed) > 0}), m.Settled()
		case plan.Rejected:
			return nil, false
		}
	}
	return r.outlineByChart(meter, r.Entry, file.Text), false
}

// outlineByChart compiles nothing, so it suits a short text from any rule. It returns nil if the rule gives that no term.
func (r *Runner) outlineByChart(meter *budget.Meter, entry *ir.Rule, text string) *outline.Outline {
	state, watched := logic.NewState(meter), r.outliner()
	args := state.NewVars(1)
	found := r.parser.Open(meter, r.Input(meter, &source.File{Text: text})).SearchWhole(state, entry, args)
	if found.Watch, found.Parts = watched.comments, watched.parts; !found.Next() {
		return nil
	}
	return r.outlineFrom(meter, outline.Parsed{Text: text, Term: found.State.Reify(args[0]), Matches: found.Events(), Copied: true})
}

func (r *Runner) outlineFrom(meter *budget.Meter, p outline.Parsed) *outline.Outline {
	for _, c := range commentsAmong(meter, p.Matches, p.Text) {
		p.Comments = append(p.Comments, outline.Span{Start: c.Start, End: c.End})
	}
	return outline.New(meter, p)
}
