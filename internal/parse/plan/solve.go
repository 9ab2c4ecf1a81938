package plan

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/relational/logic"
	"github.com/trivium-go/trivium/internal/relational/moded"
)

// answer is one result of a general engine. Its state is nil if there are no more.
type answer struct {
	state  *logic.State
	vars   []Term
	end    int
	events []ir.Event
	last   bool
	// endless means that there may be no end to the answers, and the plan should stop.
	endless bool
}

type answers func() answer

func (m *Machine) solve(in *instr) (status Status, ended bool) {
	if in.goal == nil {
		return m.resume(m.answers(in))
	}
	env := slices.Grow(m.scratch[:0], in.vars)[:in.vars]
	for _, l := range in.ins {
		env[l.place] = m.get(l.slot)
	}
	switch m.scratch = env; in.goal.Run(&m.moded, m.meter, env) {
	case moded.Unknown:
		return m.resume(m.answers(in))
	case moded.Fails:
		return Rejected, !m.refuse(in)
	}
	for _, l := range in.outs {
		m.put(l.slot, env[l.place])
	}
	m.pc++
	return 0, false
}

// answers starts the general engine on the goal or the rule of an opSolve.
func (m *Machine) answers(in *instr) answers {
	state, pos := logic.NewState(m.meter), m.pos
	vars := state.NewVars(in.vars)
	for _, l := range in.ins {
		vars[l.place] = m.get(l.slot)
	}
	if in.item.Goal == nil {
		if m.session == nil {
			m.session = m.parser.Open(m.meter, term.Str(m.whole))
		}
		used := m.meter.Used()
		search := m.session.Search(state, in.item.Rule, vars, pos)
		search.Watch, search.Parts, search.Spots, search.Idle = m.watch, m.parts, m.givenSpots, ir.Full(in.vars)
		for _, l := range slices.Concat(in.ins, in.outs) {
			search.Idle &^= 1 << l.place
		}
		end, alike := -1, 0
		return func() answer {
			defer func() { m.spent += (m.meter.Used() - used) / chartSteps; used = m.meter.Used() }()
			if !search.Next() {
				return answer{}
			}
			// The chart sees whether what follows can be read before it tries answers without end.
			const tooMany = 16
			if alike++; search.End != end {
				end, alike = search.End, 0
			} else if alike > tooMany && in.item.Rule.Endless {
				return answer{endless: true}
			}
			return answer{search.State, vars, search.End, search.Events(), search.Height() == 0, false}
		}
	}
	stream := m.parser.Solver.Goal(in.item.Goal, vars).Apply(state)
	var ahead *logic.State
	return func() answer {
		found := ahead
		if ahead = nil; found == nil {
			found = stream.Next(state)
		}
		// A choice that is left open would hold back every event of a stream.
		if m.reader != nil && len(in.outs) > 0 {
			ahead = stream.Next(state)
		}
		return answer{state: found, vars: vars, end: pos, last: ahead == nil && stream.Done() || len(in.outs) == 0}
	}
}

// chartSteps is how many steps of the chart engine count as one of the machine's, towards its patience.
const chartSteps = 6

func (m *Machine) resume(next answers) (status Status, ended bool) {
	in, a := &m.code[m.pc], next()
	if m.hidden && in.item.Goal == nil && m.session.Reach >= len(m.text) {
		m.reveal()
	}
	if a.endless {
		return GaveUp, true
	}
	if a.state == nil {
		// The plan cannot tell what a rule that it handed over would have accepted.
		if m.failure != nil && in.item.Goal == nil {
			return GaveUp, true
		}
		m.refuse(in)
		return Rejected, true
	}
	if !a.state.Proved(Term{}, logic.Mark{}) { // a plan cannot carry a goal that waits
		return GaveUp, true
	}
	if !a.last {
		m.push(plain).answers = next
	}
	for _, l := range in.outs {
		value := a.state.Resolve(a.vars[l.place])
		if !value.Ground() {
			return GaveUp, true
		}
		m.put(l.slot, value)
	}
	for _, e := range a.events {
		m.addEntry(logEntry{event: e})
	}
	m.pc, m.pos = m.pc+1, a.end
	return 0, false
}
