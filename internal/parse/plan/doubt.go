package plan

import (
	"slices"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/analyse/regular"
	"github.com/trivium-go/trivium/internal/ir"
)

// A doubt is a text after which a choice has two alternatives left, so that the machine tries each.

// What is explored of one choice. Past that, it counts as a doubt.
const (
	maxExploredStates = 400
	// glance is enough states to find most doubts, and spares a plan that has one the exploring of its other choices.
	glance = 3
	// sampled is how many groups of characters beyond ASCII stand for all, where nothing has to be proved.
	sampled = 2
)

// Searches returns the actions that run on the relational engine every time, since they have no fixed modes.
func (p *Plan) Searches() (actions []*ir.Item) {
	for pc := range p.code {
		if in := &p.code[pc]; in.op == opSolve && in.item.Goal != nil && in.goal == nil {
			actions = append(actions, in.item)
		}
	}
	return actions
}

// Deterministic reports whether every text has at most one parse, found without backtracking. The first call may be slow.
func (p *Plan) Deterministic() bool { return p.deterministic() }

func (p *Plan) decidesAll() bool {
	hasDoubt := func(beyondASCII, states int) bool {
		return slices.ContainsFunc(p.decisions(), func(d *decision) bool {
			return p.lookahead.hasDoubt(d, beyondASCII, states)
		})
	}
	return len(p.Handed)+len(p.Open) == 0 && !p.Loose && !p.Relates && !p.Lexes &&
		!hasDoubt(0, glance) && !hasDoubt(sampled, maxExploredStates) && !hasDoubt(utf8.MaxRune, maxExploredStates)
}

// decisions leaves out those in the code that stands behind a scan, which gives no term.
func (p *Plan) decisions() (all []*decision) {
	for pc := range p.code {
		if in := &p.code[pc]; in.op == opChoose && !p.procAt(int32(pc)).behindScan {
			all = append(all, in.choice)
		}
	}
	return all
}

// hasDoubt explores a choice up to so many states, and so many groups of characters beyond ASCII.
func (l *lookahead) hasDoubt(d *decision, beyondASCII, states int) bool {
	l.algebra.Lock()
	defer l.algebra.Unlock()
	todo := []*lookState{l.startOf(d)}
	met := map[*lookState]bool{todo[0]: true}
	for i := 0; i < len(todo); i++ {
		if i == states {
			return states == maxExploredStates
		}
		groups := 0
		for p := range regular.Probes {
			if p.Char >= utf8.RuneSelf {
				if groups++; groups > beyondASCII {
					break
				}
			}
			to := l.move(d, todo[i], p)
			if to.moves == nil && d.isOpen(to) {
				return true
			} else if to.moves != nil && !met[to] {
				todo, met[to] = append(todo, to), true
			}
		}
	}
	return false
}

// isOpen reports whether two alternatives are left of which neither shuts the other out.
func (d *decision) isOpen(s *lookState) bool {
	return slices.ContainsFunc(s.numbers[:max(len(s.numbers)-1, 0)], func(n int32) bool { return !d.blocks[n] })
}
