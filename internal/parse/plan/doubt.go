package plan

import (
	"slices"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/analyse/regular"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/ir"
)

// Doubt is a choice that lookahead cannot make, so that the machine tries each alternative.
type Doubt struct {
	// Rule has the name and the place of the rule that the choice was written in.
	Rule *ir.Rule
	// Clauses holds the places of the alternatives that are left after Example, which starts where the choice is made.
	Clauses []source.Pos
	Example string
	// Ends means that one of them is to end a repeat or a left-recursive rule there.
	Ends bool
	// Harmless means that all but the first only end a longest match, and are dropped untried when it goes on.
	Harmless bool
}

// What is explored of one choice. Past that, it counts as a doubt without an example.
const (
	maxExploredStates = 400
	// glance is enough states to find most doubts, and spares a plan that has one the exploring of its other choices.
	glance = 3
	// sampled is how many groups of characters beyond ASCII stand for all, where nothing has to be proved.
	sampled = 2
)

// Doubts returns the choices that lookahead cannot make, each place once. Ordered ones are left out, since their first match settles them.
func (p *Plan) Doubts() []Doubt { return p.doubts() }

func (p *Plan) findDoubts() (doubts []Doubt) {
	type place struct {
		rule, first source.Pos
		clauses     int
	}
	settled := map[place]bool{}
	for _, d := range p.decisions() {
		at := place{rule: d.rule.Pos, clauses: len(d.clauses)}
		if len(d.clauses) > 0 {
			at.first = d.clauses[0].Pos
		}
		if settled[at] {
			continue
		}
		if doubt, found := p.lookahead.explore(d, sampled, maxExploredStates); found && doubt.Clauses != nil {
			settled[at] = !doubt.Harmless
			i := slices.IndexFunc(doubts, func(old Doubt) bool { return slices.Equal(old.Clauses, doubt.Clauses) })
			if i < 0 {
				doubts = append(doubts, doubt)
			} else if doubts[i].Harmless {
				doubts[i] = doubt
			}
		}
	}
	return doubts
}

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
			_, found := p.lookahead.explore(d, beyondASCII, states)
			return found
		})
	}
	return len(p.Handed)+len(p.Open) == 0 && !p.Relates &&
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

// explore returns the first doubt of a choice that is not harmless, or else the first that is.
func (l *lookahead) explore(d *decision, beyondASCII, states int) (doubt Doubt, found bool) {
	l.algebra.Lock()
	defer l.algebra.Unlock()
	todo := []*lookState{l.startOf(d)}
	examples := map[*lookState]string{todo[0]: ""}
	for i := 0; i < len(todo); i++ {
		if i == states {
			return doubt, found || states == maxExploredStates
		}
		groups := 0
		for p := range regular.Probes {
			if p.Char >= utf8.RuneSelf {
				if groups++; groups > beyondASCII {
					break
				}
			}
			to := l.move(d, todo[i], p)
			if _, met := examples[to]; met {
				continue
			}
			if examples[to] = examples[todo[i]]; p.Char != regular.EndOfText {
				examples[to] += string(p.Char)
			}
			if to.moves != nil {
				todo = append(todo, to)
			} else if d.isOpen(to) && (!found || to.firm > 1) {
				if doubt, found = d.doubt(to, examples[to]), true; !doubt.Harmless {
					return doubt, true
				}
			}
		}
	}
	return doubt, found
}

// isOpen reports whether two alternatives are left of which neither shuts the other out.
func (d *decision) isOpen(s *lookState) bool {
	return slices.ContainsFunc(s.numbers[:max(len(s.numbers)-1, 0)], func(n int32) bool { return !d.blocks[n] })
}

func (d *decision) doubt(s *lookState, example string) Doubt {
	doubt := Doubt{Rule: d.rule, Example: example, Harmless: s.firm <= 1}
	for _, n := range s.numbers {
		c := d.clauses[n]
		doubt.Clauses, doubt.Ends = append(doubt.Clauses, c.Pos), doubt.Ends || len(c.Items) == 0 && (d.rule.Repeat || c.Pos == d.rule.Pos)
	}
	return doubt
}
