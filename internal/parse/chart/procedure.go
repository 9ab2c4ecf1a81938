package chart

import (
	"fmt"
	"maps"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/relational/logic"
)

type invocation struct {
	procedure *ir.Procedure
	offset    int
}

type outcome struct {
	ir.Result
	ok, running, reentered bool
}

// Procedure runs a rule that is written in Go. If it calls itself before reading anything,
// that call fails at first and then gives the last result, for as long as the match grows.
func (s *Session) Procedure(p *ir.Procedure, offset int) (ir.Result, bool) {
	key := invocation{p, offset}
	if known := s.procedures[key]; known != nil {
		known.reentered = known.reentered || known.running
		return known.Result, known.ok
	}
	if s.procedures == nil {
		s.procedures = map[invocation]*outcome{}
	}
	best := &outcome{running: true}
	s.procedures[key], s.Reach = best, s.length
	for {
		var result ir.Result
		var ok bool
		s.meter.Step(1)
		budget.Guard(p.Name, func() { result, ok = p.Parse(s.meter.Context(), s.text, offset, s.callBack) })
		if ok && (result.End < offset || !s.isBoundary(result.End) || !result.Term.Ground()) {
			budget.Abort(fmt.Errorf("%s must end between characters and give a term without variables", p.Name))
		}
		grew := ok && (!best.ok || result.End > best.End)
		if grew {
			best.Result, best.ok = result, true
		}
		if best.reentered {
			delete(s.charts, offset)
			maps.DeleteFunc(s.procedures, func(other invocation, o *outcome) bool { return other.offset == offset && !o.running })
		}
		if !grew || !best.reentered {
			best.running = false
			return best.Result, best.ok
		}
	}
}

func (s *Session) isBoundary(offset int) bool {
	return offset == len(s.text) || offset >= 0 && offset < len(s.text) && utf8.RuneStart(s.text[offset])
}

func (s *Session) callBack(name string, offset int) (ir.Result, bool) {
	return s.Longest(s.Named(name), offset)
}

// Longest returns the longest match of a rule of one argument, with its first term.
func (s *Session) Longest(rule *ir.Rule, offset int) (ir.Result, bool) {
	result, _, ok := s.longest(rule, offset, nil)
	return result, ok
}

// LongestWithGaps is Longest, and gives the gaps in the match too.
func (s *Session) LongestWithGaps(rule *ir.Rule, offset int) (ir.Result, []ir.Event, bool) {
	if !rule.Lexical {
		return s.longest(rule, offset, nil)
	}
	return s.longest(rule, offset, func(string) bool { return false })
}

func (s *Session) longest(rule *ir.Rule, offset int, watch func(string) bool) (ir.Result, []ir.Event, bool) {
	state := logic.NewState(s.meter)
	value := state.NewVar()
	found := s.Search(state, rule, []Term{value}, offset)
	if found.Watch = watch; !found.Next() {
		return ir.Result{}, nil, false
	}
	return ir.Result{End: found.End, Term: found.State.Reify(value)}, found.Log, true
}
