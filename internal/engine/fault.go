package engine

import (
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/parse/explain"
	"github.com/trivium-go/trivium/internal/parse/plan"
	"github.com/trivium-go/trivium/internal/relational/logic"
)

func (p *Parse) reject() { budget.Abort(p.fault()) }

func (p *Parse) failure() explain.Failure {
	if p.machine != nil {
		if failure, known := p.planFailure(p.machine); known {
			return failure
		}
	}
	return p.chartFailure()
}

// fault explains why there is no term.
func (p *Parse) fault() *source.Error {
	if p.quiet {
		budget.Abort(errRejected)
	}
	failure, text := p.failure(), explain.Text{File: p.file, Meter: p.meter, Lexed: p.Rule.Lexed()}
	if p.Rule.Tokens {
		tokens, _ := p.input.Split()
		text.Token = func(offset int) (string, source.Pos) {
			if offset >= len(tokens) {
				return source.EndOfInput, p.position(offset)
			}
			return tokens[offset].Brief(), p.position(offset)
		}
	}
	return failure.Error(text)
}

// planFailure keeps the spans of terms only once it knows that an @error needs them.
func (r *Runner) planFailure(m *plan.Machine) (failure explain.Failure, known bool) {
	for _, explaining := range r.explaining {
		if explaining() == nil {
			break
		}
		if next, ok := m.Failure(explaining()); ok {
			failure, known = next, true
		}
		if !known || !failure.HasOwnMessage() {
			break
		}
	}
	return failure, known
}

func (r *Runner) streamFailure(m *plan.Machine) explain.Failure {
	if !m.Dropped() && r.explaining[0]() != nil {
		failure, _ := r.planFailure(m)
		return failure
	}
	return m.StreamFailure()
}

func (p *Parse) chartFailure() explain.Failure {
	search := func(watch func(string) bool) {
		state := logic.NewState(p.meter)
		found := p.chart().SearchWhole(state, p.Entry, state.NewVars(1))
		found.Watch = watch
		found.Next()
	}
	if p.session == nil {
		search(nil)
	}
	failure := p.chart().Failure(p.Entry)
	if failure.HasOwnMessage() && p.chart().Recognised(p.Entry) {
		p.chart().ForgetRefusals()
		search(watcher(nil))
		failure = p.chart().Failure(p.Entry)
	}
	return failure
}
