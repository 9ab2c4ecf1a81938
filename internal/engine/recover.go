package engine

import (
	"errors"

	"github.com/trivium-go/trivium/internal/analyse"
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/generate/dice"
	"github.com/trivium-go/trivium/internal/generate/writer"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/explain"
	"github.com/trivium-go/trivium/internal/parse/plan"
	"github.com/trivium-go/trivium/internal/parse/repair"
)

// errRejected stops a parse whose caller has no use for a message.
var errRejected = errors.New("rejected")

// Recover returns the term of a file, once that is repaired. It fills in the result even if the run is stopped.
func (r *Runner) Recover(meter *budget.Meter, e Endings, result *repair.Result) (t Term) {
	r.needText()
	result.Source, result.Text = e.Preferred(), e.Preferred()
	err := budget.Catch(func() {
		p := r.ParseEnding(meter, "", e)
		defer func() { result.Source, result.Text = p.file.Text, p.file.Text }()
		p.quiet = true
		t = p.Only()
	})
	if err == nil {
		return t
	} else if !errors.Is(err, errRejected) {
		budget.Abort(err)
	}
	file := &source.File{Text: e.likeliest(r.Rule.Last)}
	repair.Run(repair.Job{Language: r.words(), Meter: meter, Parser: r.rereading(meter), File: file, Body: e.body, Endings: e.choices}, result)
	if meter.Fleeting = false; result.Repaired {
		t = r.Parse(meter, &source.File{Text: result.Text}).First()
	}
	return t
}

// rereading parses one text with many edits. Where the plan cannot, each of those is a whole parse.
type rereading struct {
	*Runner
	meter *budget.Meter
	text  string
	// readers holds one for the plan and one for each that explains. They are made when first needed, and may be nil.
	readers map[*plan.Plan]*plan.Rereader
	// charted is the effort of the whole parses.
	charted int
	// afresh means that no snapshot would hold: a lexer and eager code keep state outside the machine's choices,
	// and a user's procedure could keep the text, which a Rereader would go on to change.
	afresh bool
}

func (r *Runner) rereading(meter *budget.Meter) *rereading {
	isProcedure := func(it *ir.Item) bool { return it.Op == ir.External || isLexed(it) }
	return &rereading{Runner: r, meter: meter, readers: map[*plan.Plan]*plan.Rereader{}, afresh: r.takesFirst || r.Entry.Reaches(isProcedure)}
}

// reader returns nil if each try is a whole parse.
func (e *rereading) reader(compiled *plan.Plan) *plan.Rereader {
	if compiled != nil && !e.afresh && e.readers[compiled] == nil {
		e.readers[compiled] = compiled.Reread(e.meter, e.parser)
		e.readers[compiled].Use(e.text, 0)
	}
	return e.readers[compiled]
}

func (e *rereading) Use(text string, same int) {
	e.text = text
	for _, r := range e.readers {
		r.Use(text, same)
	}
}

func (e *rereading) Effort() int {
	effort := e.charted
	for _, r := range e.readers {
		effort += r.Effort
	}
	return effort
}

func (e *rereading) Try(edit source.Edit) repair.Outcome {
	if r := e.reader(e.Plan()); r != nil {
		if o := r.Try(edit); o.Status != plan.GaveUp {
			return repair.Outcome{Accepted: o.Status == plan.Accepted, Reach: o.Reach, Refused: o.Refused}
		}
	}
	p, accepted := e.whole(edit)
	if accepted {
		return repair.Outcome{Accepted: true}
	}
	failure := p.failure()
	return repair.Outcome{Reach: edit.Before(failure.Offset()), Refused: failure.IsRefusal()}
}

func (e *rereading) whole(edit source.Edit) (p *Parse, accepted bool) {
	const effortPerByte, effortPerItem = 2, 4
	text := edit.Apply(e.text)
	p = e.parse(e.meter, &source.File{Text: text}, term.Str(text)).inAnyOrder()
	if _, accepted = p.Next(); p.session != nil {
		e.charted += effortPerItem * p.session.Size()
	}
	e.charted += effortPerByte * (min(p.reach(), len(text)) + 64)
	return p, accepted
}

func (e *rereading) Failure(edit source.Edit, o repair.Outcome) explain.Failure {
	careful := o.Reach
	if careful >= edit.End {
		careful = edit.After(careful)
	}
	failure, known := e.explained(e.explaining[0](), edit, careful, plan.Strict)
	if known && failure.HasOwnMessage() {
		failure, known = e.explained(e.explaining[1](), edit, careful, plan.Worded)
	}
	if !known {
		p, _ := e.whole(edit)
		return p.failure()
	}
	return failure
}

// explained goes further back while the failure counts at a place where lookahead was still trusted.
func (e *rereading) explained(compiled *plan.Plan, edit source.Edit, careful int, depth plan.Depth) (explain.Failure, bool) {
	r := e.reader(compiled)
	for back := 1; r != nil; back *= 8 {
		failure, status := r.Explain(edit, careful, depth)
		if status != plan.Rejected || failure.Offset() >= careful {
			return failure, status == plan.Rejected
		}
		careful = max(failure.Offset(), careful-back)
	}
	return explain.Failure{}, false
}

func (e *rereading) Ahead(edit source.Edit, strict bool) (next explain.Failure, whole bool) {
	depth := plan.Lenient
	if strict {
		depth = plan.Strict
	}
	if r := e.reader(e.explaining[0]()); r != nil {
		if next, status := r.Explain(edit, edit.Start+len(edit.Text), depth); status != plan.GaveUp {
			return next, status == plan.Accepted
		}
	}
	p, whole := e.whole(edit)
	if m := p.machine; m != nil && e.explaining[0]() != nil {
		if next, known := m.Ahead(e.explaining[0]()); known {
			return next, whole
		}
	}
	return p.chart().Misses(p.Entry), whole
}

// ruleHost runs single rules for package repair.
type ruleHost struct{ *Engine }

func (h ruleHost) Extent(meter *budget.Meter, rule *ir.Rule, text string) int {
	return h.Runner(rule).Extent(meter, text)
}

// Sample generates a text only if an action or a guard refuses the shortest.
func (h ruleHost) Sample(meter *budget.Meter, rule *ir.Rule) (text string) {
	const effort, longest = 1 << 16, 64
	r := h.Runner(rule)
	if text, ok := analyse.Sample([]ir.Item{{Op: ir.Call, Rule: rule}}); ok && text != "" && r.Extent(meter, text) == len(text) {
		return text
	}
	_ = budget.Catch(func() { // a rule with no text to give is only left out of repairs
		meter.Attempt(effort, func() {
			for size := 1; text == "" && size <= longest; size *= 2 {
				sample, _ := r.Generator().Generate(meter, dice.FromSeed(0, uint64(size)), term.Named("$_"), size, writer.Plain)
				text = sample.Input.Text()
			}
		})
	})
	return text
}
