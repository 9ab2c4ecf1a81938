package printer

import (
	"slices"
	"strconv"
	"strings"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/print/draft"
)

// Blame is a chain of calls that failed, from the outermost inwards.
type Blame struct {
	Rule  *ir.Rule
	Args  []Term
	Inner *Blame
	// depth is how far into the term the chain leads.
	depth int
}

type failure struct {
	rule *rule
	args [2]term.ID
}

// searching is the code of a rule whose first clauses never end.
var searching = &clause{steps: linked([]step{{op: opSearch, details: &details{}}, {op: opFinal}})}

// stocked is the code of a call whose draft is in stock.
var stocked = &clause{steps: []step{{op: opFinal}}}

// admit makes the checks that few calls need, on one that has just been opened. It may change its clauses.
func (m *machine) admit(c *call) bool {
	budget.Check("nesting", int(c.nesting), m.meter.Nesting)
	r := c.tried.rule
	if m.mode == explaining {
		m.blames = append(m.blames, nil)
	}
	if m.stock != nil && m.stock(r.Rule, m.frames[c.base:][:r.Arity]) != nil {
		c.tried = &candidate{clause: stocked, start: &stocked.steps[0], rule: r}
		return true
	}
	if c.from.recurs && m.reenters(c) {
		m.drop()
		return false
	}
	if m.failedRules&r.bit != 0 && m.memorable(c) {
		if blame, known := m.failed[m.keyOf(c)]; known {
			m.drop()
			m.blame(blame, c.from)
			return false
		}
	}
	if cycle := c.from.rule.Cycle; c.from.growth > 0 && !m.endless[cycle] && m.runsAway(c) {
		m.ranAway = true
		m.noteEndless(cycle)
		return false
	} else if m.endless[r.Cycle] && !r.Repeat {
		c.tried = &candidate{clause: searching, start: &searching.steps[0], rule: r}
	}
	return c.tried.clause != nil
}

// runsAway reports whether the open calls have built more than their start explains. A number may ask for as many calls.
func (m *machine) runsAway(c *call) bool {
	const mostCalls = 1 << 20 // so that their growth fits its type
	growth := m.growth + int(c.growth)
	if growth <= draft.Runaway+m.counted {
		return false
	}
	first := &m.calls[slices.IndexFunc(m.calls, func(c call) bool { return c.growth > 0 })]
	for _, arg := range m.frames[first.base:][:first.tried.rule.Arity] {
		if arg.Kind() == term.Number {
			n, _ := strconv.Atoi(strings.TrimPrefix(arg.Text(), "-"))
			m.counted = max(m.counted, min(n, mostCalls)*draft.Growth(true, false))
		}
	}
	return growth > draft.Runaway+m.counted
}

// drop closes the newest call, which is not to blame.
func (m *machine) drop() {
	if m.calls = m.calls[:len(m.calls)-1]; m.mode == explaining {
		m.blames = m.blames[:len(m.calls)]
	}
}

// reenters reports whether an open call is already printing the same arguments with the same rule. Those
// beyond a call that descends have larger ones, unless arguments are built; a longer loop of that kind runs away.
func (m *machine) reenters(c *call) bool {
	const farthest = 16
	r := c.tried.rule
	for i := len(m.calls) - 2; i > 0; i-- {
		above := &m.calls[i]
		if above.tried.rule == r && slices.EqualFunc(m.frames[above.base:][:r.Arity], m.frames[c.base:][:r.Arity], m.equal) {
			return true
		} else if c.growth == 0 && above.from.descends || c.growth > 0 && len(m.calls)-i > farthest {
			break
		}
	}
	return false
}

func (m *machine) equal(a, b Term) bool {
	const largest = 256
	return term.EqualWithin(a, b, largest)
}

// memorable holds where no open call has a part in a failure, which would so come again on each route to it.
func (m *machine) memorable(c *call) bool {
	r := c.tried.rule
	return c.from.descends && c.growth == 0 && !r.Repeat && r.Arity > 0 && r.Arity <= len(failure{}.args)
}

func (m *machine) keyOf(c *call) failure {
	r := c.tried.rule
	return failure{r, [2]term.ID{m.frames[c.base].ID(), m.frames[c.base+r.Arity-1].ID()}}
}

// unwind closes the calls above one, which have all failed.
func (m *machine) unwind(keep int) {
	const costly = 32
	for i := len(m.calls) - 1; i > keep; i-- {
		c := &m.calls[i]
		var blame *Blame
		if r := c.tried.rule; m.mode == explaining {
			if blame = (&Blame{Rule: r.Rule, Args: slices.Clone(m.frames[c.base:][:r.Arity]), Inner: m.blames[i]}); blame.Inner != nil {
				blame.depth = blame.Inner.depth
			}
		}
		if m.clock()-c.clock > costly && m.memorable(c) {
			if m.failed == nil {
				m.failed = map[failure]*Blame{}
			}
			m.failed[m.keyOf(c)], m.failedRules = blame, m.failedRules|c.tried.rule.bit
		}
		m.drop()
		m.blame(blame, c.from)
	}
}

// blame offers the open call a reason for its failure, which was met at a step.
func (m *machine) blame(b *Blame, at *step) {
	if b == nil {
		return
	}
	if at.descends {
		deeper := *b
		deeper.depth, b = b.depth+1, &deeper
	}
	if best := &m.blames[len(m.calls)-1]; *best == nil || b.depth > (*best).depth {
		*best = b
	}
}
