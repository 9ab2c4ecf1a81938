package engine

import (
	"math/big"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/chart"
	"github.com/trivium-go/trivium/internal/parse/plan"
	"github.com/trivium-go/trivium/internal/read/syntax"
	"github.com/trivium-go/trivium/internal/relational/logic"
)

// Parse is one reading of one input. It runs on the plan for as long as the plan can decide.
type Parse struct {
	*Runner
	parser  *chart.Parser
	meter   *budget.Meter
	file    *source.File
	input   Term
	machine *plan.Machine
	// tied means that the machine's last term has twins that it will not give.
	tied    bool
	found   bool
	session *chart.Session
	// general, once the plan has given up, gives the terms instead.
	general func() (Term, bool)
	Endings
	// quiet makes a rejection errRejected.
	quiet bool
	// Next gives each distinct term.
	Next func() (Term, bool)
}

// File returns what is being read.
func (p *Parse) File() *source.File { return p.file }

// Input checks a file and returns what the rule reads: its text, or the list of tokens written in it.
func (r *Runner) Input(meter *budget.Meter, file *source.File) Term {
	budget.Check("input", len(file.Text), meter.Input)
	meter.Poll()
	meter.Allow(len(file.Text))
	if file.CheckUTF8(); !r.Rule.Tokens {
		return term.Str(file.Text)
	}
	tokens := syntax.ReadTerm(file)
	if !tokens.Ground() || tokens.Kind() != term.Pair && tokens.Kind() != term.Nil {
		file.At(0).Reject("%s reads tokens, so its input is a list without variables, such as (1 + 2)", r.Rule.Name)
	}
	return tokens
}

// Parse starts to read a file.
func (r *Runner) Parse(meter *budget.Meter, file *source.File) *Parse {
	return r.parse(meter, file, r.Input(meter, file))
}

func (r *Runner) parse(meter *budget.Meter, file *source.File, input Term) *Parse {
	return r.parseWith(r.Plan(), r.parser, meter, file, input)
}

func (r *Runner) parseWith(compiled *plan.Plan, parser *chart.Parser, meter *budget.Meter, file *source.File, input Term) *Parse {
	p := &Parse{Runner: r, parser: parser, meter: meter, file: file, input: input}
	if compiled != nil {
		p.machine = compiled.Start(meter, parser, input.Text(), 0)
		p.machine.Ties = plan.TakeFirst
	}
	p.Next = distinct(meter, p.next)
	return p
}

func (p *Parse) next() (t Term, ok bool) {
	if p.takesFirst && p.found {
		return Term{}, false
	}
	t, p.found = p.nextOfAll()
	return t, p.found
}

func (p *Parse) nextOfAll() (Term, bool) {
	if p.tied {
		p.restart(plan.TakeBoth)
	}
	if p.general == nil && p.machine != nil {
		switch p.machine.Next() {
		case plan.Accepted:
			p.tied = p.machine.Tied()
			return p.machine.Numbered(p.meter, p.machine.Result().Term), true
		case plan.Rejected:
			return Term{}, false
		}
		p.machine = nil
	}
	if p.general == nil {
		p.general = p.search()
	}
	return p.general()
}

// restart has the plan read the text again. Next leaves out the terms that it has given.
func (p *Parse) restart(ties plan.Ties) {
	p.machine = p.machine.Start(p.meter, p.parser, p.input.Text(), 0)
	p.machine.Ties, p.tied = ties, false
}

// inAnyOrder is for a caller that has no use for the first of several terms, and comes before Next.
func (p *Parse) inAnyOrder() *Parse {
	if p.machine != nil && !p.takesFirst {
		p.machine.Ties = plan.TakeEarlier
	}
	return p
}

// another is Next for a caller that wants a second term, in no particular order, and no third.
func (p *Parse) another(first Term) (Term, bool) {
	for !p.takesFirst {
		if p.tied {
			if p.restart(plan.TakeLater); p.machine.Next() == plan.Accepted {
				if t := p.machine.Numbered(p.meter, p.machine.Last()); !term.EqualOn(p.meter, t, first) {
					return t, true
				}
			}
			p.restart(plan.TakeBoth)
		}
		if t, ok := p.next(); !ok || !term.EqualOn(p.meter, t, first) {
			return t, ok
		}
	}
	return Term{}, false
}

func (p *Parse) chart() *chart.Session {
	if p.session == nil {
		p.session = p.parser.Open(p.meter, p.input)
		if p.Undecided() {
			p.session.MayChange(p.Entry, p.body)
		}
	}
	return p.session
}

func (p *Parse) search() func() (Term, bool) {
	state := logic.NewState(p.meter)
	args := state.NewVars(1)
	var answers logic.Stream
	if p.onlyRelational {
		answers = logic.Suspend(p.solver.Match(p.Entry, args, p.input), state)
	} else {
		found := p.chart().SearchWhole(state, p.Entry, args)
		answers.Rest = logic.Pull(func() *logic.State {
			if found.Next() {
				return found.State
			}
			return nil
		})
	}
	return state.Answers(answers, args[0]).Next
}

// First returns the first term, or stops the run with the reason why there is none.
func (p *Parse) First() Term {
	if p.Undecided() {
		return p.decide()
	}
	t, ok := p.Next()
	if !ok {
		p.reject()
	}
	return t
}

func (p *Parse) position(offset int) source.Pos {
	if p.Rule.Tokens {
		offset = syntax.PathOffset(p.file, offset)
	}
	return p.file.At(offset)
}

// Count returns the number of parses, or nil if there is no end to them. Where an action
// or an attribute could reject a derivation, it builds the terms and counts those that differ.
func (p *Parse) Count() *big.Int {
	if compiled := p.Plan(); !p.takesFirst && p.Entry.Total && !p.Entry.Reaches(isLexed) && (compiled == nil || !compiled.Deterministic()) {
		count := p.chart().Count(p.Entry)
		if count != nil && count.Sign() == 0 {
			p.machine = nil
			p.reject()
		}
		return count
	}
	p.First()
	count := int64(1)
	for _, ok := p.Next(); ok; _, ok = p.Next() {
		count++
	}
	return big.NewInt(count)
}

func isLexed(it *ir.Item) bool { return it.Op == ir.Lexed }

func (r *Runner) needText() {
	if r.Rule.Tokens {
		r.Rule.Pos.Refuse("%s reads tokens, and this needs a rule that reads text", r.Rule.Name)
	}
}

// Begin returns the derivative of the rule by no text.
func (r *Runner) Begin(meter *budget.Meter) *chart.Prefix {
	r.needText()
	return r.parser.Begin(meter, r.Entry)
}
