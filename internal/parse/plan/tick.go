package plan

import (
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/profile"
)

// A plan that is compiled for a profile says whose time it is wherever that changes. Other plans have none of these instructions.

// turn is what an opTick gives the time to.
type turn struct {
	rule   *ir.Rule
	work   profile.Work
	begins bool
}

func (c *compiler) tick(rule *ir.Rule, work profile.Work, begins bool) {
	if c.Profile {
		c.emit(instr{op: opTick, detail: &detail{turn: turn{rule, work, begins}}})
	}
}

// timed compiles an item, with the time of a gap or of an action apart from that of its rule.
func (s *scope) timed(it *ir.Item) {
	if it.IsGap() {
		s.tick(it.Rule, profile.Plan, true)
	} else if it.Goal != nil {
		s.tick(s.clause.Rule, profile.Actions, true)
	}
	if s.item(it); it.Rule != nil || it.Goal != nil {
		s.tick(s.clause.Rule, profile.Plan, false)
	}
}

func (m *Machine) tick(in *instr) {
	if m.accounts == nil {
		m.accounts = make([]*profile.Account, len(m.code))
	}
	if m.accounts[m.pc] == nil {
		m.accounts[m.pc] = m.parser.Stopwatch.Account(in.turn.rule, in.turn.work)
	}
	if a := m.accounts[m.pc]; a != nil {
		if m.parser.Stopwatch.Give(a); in.turn.begins {
			a.Entered++
		}
	}
}

// noteRetry counts a return to a choice, and gives the time back to its rule.
func (m *Machine) noteRetry(d *decision) {
	if watch := m.parser.Stopwatch; watch != nil {
		if a := watch.Account(d.rule, profile.Plan); a != nil {
			watch.Give(a)
			a.Retried++
		}
	}
}
