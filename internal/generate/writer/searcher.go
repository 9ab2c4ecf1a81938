package writer

import (
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/chart"
	"github.com/trivium-go/trivium/internal/print/draft"
	"github.com/trivium-go/trivium/internal/print/layout"
)

// Delegate is offered each inner call whose arguments are ground. If it decides whether that prints, the
// search does not go into it. descends means that the call has a part of its caller's term.
type Delegate func(rule *ir.Rule, args []Term, descends bool) (prints, decided bool)

// Searcher makes drafts of calls with ground arguments.
type Searcher struct {
	Meter    *budget.Meter
	Parser   *chart.Parser
	Delegate Delegate // may be nil
	// Spells reports whether a rule without arguments may read a text, if the right thing follows.
	Spells func(rule *ir.Rule, text string) bool
}

const firstDepth = 4

func firstBounds(endless bool) bounds {
	if endless {
		return bounds{depth: firstDepth}
	}
	return bounds{depth: firstDepth, growth: draft.Runaway}
}

func (s *Searcher) start(b bounds, rule *ir.Rule, varies bool, begin func(*printing) bool) *printing {
	budget.Check("nesting", b.depth, 4*s.Meter.Nesting)
	p := &printing{writer: newWriter(s.Meter, s.Parser, layout.Format{Style: layout.Flat}), Searcher: s, bounds: b, varies: varies}
	p.strategy, p.printing, p.tokens = p, p, rule.Tokens
	p.Then(func() bool { return begin(p) })
	return p
}

// deeper returns the bounds for the next search, after one that found no text, or false if they cut nothing off.
func (p *printing) deeper() (bounds, bool) {
	b := p.bounds
	if p.tooDeep {
		b.depth *= 2
	}
	if p.tooLarge {
		b.growth = min(max(2*b.growth+1, draft.Growth(true, false)), ir.Never)
	}
	return b, p.tooDeep || p.tooLarge
}

// First returns the first draft of a call, by one clause or with nil by any, or nil if there is none. Where the first
// clauses build ever larger arguments, it is among those that build the least. endless says that they are known to.
func (s *Searcher) First(rule *ir.Rule, c *ir.Clause, args []Term, endless bool) *draft.Node {
	for b, more := firstBounds(endless), true; more; {
		p := s.start(b, rule, false, func(p *printing) bool {
			f := &frame{rule: rule, args: args}
			return c == nil && p.enter(f) || c != nil && p.clause(f, c)
		})
		switch found := p.nextText(); {
		case p.tooLarge && !endless:
			b, endless = firstBounds(true), true
		case found:
			return p.node(rule, args)
		default:
			b, more = p.deeper()
		}
	}
	return nil
}

// Variants lists all the drafts of a call, by rising cost. One that costs n passes over n ways that would have printed.
type Variants struct {
	begin  func(bounds) *printing
	search *printing // nil once there are no more
	rule   *ir.Rule
	args   []Term
	seen   map[uint64]bool
	ranks  map[*ir.Clause]int
	drafts []*draft.Node
	costs  []int
	// interrupted is left set by a search that a limit stopped.
	interrupted bool
}

// Variants returns the drafts of a call. With whole set, its arguments are unbound and no part is left to vary.
func (s *Searcher) Variants(rule *ir.Rule, args []Term, whole bool) *Variants {
	v := &Variants{rule: rule, args: args, seen: map[uint64]bool{}, ranks: map[*ir.Clause]int{}}
	v.begin = func(b bounds) *printing {
		return s.start(b, rule, true, func(p *printing) bool {
			f := &frame{rule: rule, args: args, captured: whole}
			if whole {
				f.args = p.State.NewVars(rule.Arity)
			}
			return p.enter(f)
		})
	}
	v.search = v.begin(firstBounds(true))
	return v
}

// At returns a draft, which must not be changed, and its cost, if that is at most so much. If not, more says whether it may cost more.
func (v *Variants) At(i, most int) (n *draft.Node, cost int, more bool) {
	for len(v.drafts) <= i && v.search != nil && v.search.cost <= most {
		if v.interrupted { // the search cannot go on, but can start again
			v.search = v.begin(v.search.bounds)
		}
		v.interrupted = true
		v.search, v.interrupted = v.advance(v.search), false
	}
	if i < len(v.drafts) && v.costs[i] <= most {
		return v.drafts[i], v.costs[i], true
	}
	return nil, 0, i < len(v.drafts) || v.search != nil
}

// advance takes one more text of a search, and returns the search to go on with.
func (v *Variants) advance(p *printing) *printing {
	if p.nextText() {
		if path := p.Log[len(p.Log)-1].path; !v.seen[path] {
			n := p.node(v.rule, v.args)
			v.seen[path], n.Rank, v.drafts, v.costs = true, v.ranks[n.Clause], append(v.drafts, n), append(v.costs, p.cost)
			v.ranks[n.Clause]++
		}
		return p
	}
	b, cut := p.deeper()
	if len(v.drafts) > 0 || !cut {
		b.cost, b.depth = b.cost+1, p.depth+1
	}
	if !cut && !p.tooCostly {
		return nil
	}
	return v.begin(b)
}
