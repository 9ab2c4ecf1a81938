package regular

import (
	"slices"

	"github.com/trivium-go/trivium/internal/ir"
)

// Plain is Compile for small rules that tell no two characters beyond ASCII apart, and look ahead one character at most.
// The texts that a seed gives depend on which rules those are, so the set is fixed.
func Plain(rule *ir.Rule) *DFA {
	const mostNodes, mostStates, lexemeScale = 400, 100, 40
	s := sizer{seen: map[visit]int{}, nodes: 1, most: mostNodes}
	if rule.Lexicon != nil && rule.Cycle == nil && !rule.Reaches(isRecursive) {
		s.most *= lexemeScale
	}
	if s.rule(rule, 0); s.nodes > s.most {
		return nil
	}
	d := Compile(rule)
	if d != nil && s.most == mostNodes && !d.fits(mostStates) {
		return nil
	}
	return d
}

func isRecursive(it *ir.Item) bool { return it.Rule != nil && it.Rule.Cycle != nil && !it.Rule.Repeat }

// sizer counts the nodes of a rule as a nondeterministic automaton. What is not plain counts as too many.
type sizer struct {
	seen        map[visit]int
	nodes, most int
}

// visit is a rule, and the node that follows it.
type visit struct {
	rule *ir.Rule
	then int
}

func (s *sizer) add(nodes int, plain bool) int {
	if s.nodes += nodes; !plain {
		s.nodes = s.most + 1
	}
	return s.nodes
}

func (s *sizer) rule(r *ir.Rule, then int) int {
	if entry, ok := s.seen[visit{r, then}]; ok {
		return entry
	}
	entry := s.add(1, r.Arity == 0 && !slices.ContainsFunc(r.Clauses, func(c *ir.Clause) bool { return c.Blocks }))
	s.seen[visit{r, then}] = entry
	for _, c := range r.Clauses {
		for i, at := len(c.Items)-1, then; i >= 0 && s.nodes <= s.most; i-- {
			at = s.item(&c.Items[i], at)
		}
	}
	return entry
}

func (s *sizer) item(it *ir.Item, then int) int {
	switch it.Op {
	case ir.Literal:
		return s.add(len(it.Text), IsASCII(it.Text))
	case ir.Class:
		return s.add(1, isPlainClass(it))
	case ir.Call:
		return s.rule(it.Rule, then)
	case ir.Longest, ir.Skip:
		return s.rule(it.Rule, s.add(1, isPlainClass(RunOf(it.Rule))))
	case ir.Not:
		return s.add(1, isPlainClass(OneCharacter(it.Rule)))
	case ir.Layout:
		return then
	}
	return s.add(1, false)
}

func isPlainClass(it *ir.Item) bool {
	if it == nil {
		return false
	}
	_, exact := SymbolsOf(it.Class)
	return exact
}

// fits reports whether an automaton that is not yet in use has no more than so many states.
func (d *DFA) fits(most int) bool {
	todo, seen := []*Expr{d.start.rest}, map[*Expr]bool{Never: true, d.start.rest: true}
	for i := 0; i < len(todo) && len(todo) <= most; i++ {
		for p := range Probes {
			if _, rest := d.algebra.Derive(todo[i], p); !seen[rest] {
				todo, seen[rest] = append(todo, rest), true
			}
		}
	}
	return len(todo) <= most
}

// Within reports whether a plain rule matches only texts that another automaton does, which starts in its zero state.
func Within[S comparable](rule *ir.Rule, next func(S, rune) S, final func(S) bool) bool {
	d := Plain(withoutLongest(rule))
	if d == nil {
		return false
	}
	type pair struct {
		mine  *state
		other S
	}
	todo := []pair{{mine: d.start}}
	for i := 0; i < len(todo); i++ {
		p := todo[i]
		if d.move(p.mine, EndOfText).ended && !final(p.other) {
			return false
		}
		for c := range rune(High + 1) {
			if to := d.move(p.mine, c); to.rest != Never {
				if q := (pair{to, next(p.other, c)}); !slices.Contains(todo, q) {
					todo = append(todo, q)
				}
			}
		}
	}
	return true
}
