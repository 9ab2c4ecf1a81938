package plan

import (
	"slices"

	"github.com/trivium-go/trivium/internal/analyse/regular"
	"github.com/trivium-go/trivium/internal/ir"
)

// A call costs about as much as three instructions, and a copy costs time to compile and has automata of its own to grow.
// So a small grammar is written out nearly in full, and a large one only where that adds little.
const (
	// smallGrammar and tinyRule are in items.
	smallGrammar = 250
	tinyRule     = 8
	// These are the sizes of a procedure, in instructions, up to which it takes in rules.
	roomForRecursive = 300
	roomForPlain     = 1500
)

// sizes is what inlining goes by.
type sizes struct {
	small bool
	// callers counts the items that call each rule, and weights the items of a rule with all its calls written out.
	callers, weights map[*ir.Rule]int
}

func (z *sizes) measure(root *ir.Rule) {
	z.callers, z.weights = map[*ir.Rule]int{}, map[*ir.Rule]int{}
	items := 0
	for _, r := range ir.ReachableThrough(func(it *ir.Item) bool { return it.Goal == nil }, root) {
		weight := len(r.Clauses) - 1
		r.EachItem(func(_ *ir.Clause, it *ir.Item) {
			if it.Op == ir.Layout {
				return
			}
			items++
			z.callers[it.Rule]++
			if runs := it.Rule != nil && (!it.Looks() || it.Rule.Arity > 0); runs {
				weight += z.weights[it.Rule]
			} else {
				weight++
			}
		})
		if z.weights[r] = min(weight, MaxCode); r.Cycle != nil && !r.Helper {
			z.weights[r] = MaxCode
		}
	}
	z.small = items <= smallGrammar
}

// isWrapper holds for a rule that only passes another's term on, or else has none.
func isWrapper(r *ir.Rule) bool {
	items := 0
	r.EachItem(func(_ *ir.Clause, it *ir.Item) { items += number(it.Op != ir.Layout) })
	return items == 1
}

func hasMode(args []arg, m mode) bool {
	return slices.ContainsFunc(args, func(a arg) bool { return a.mode == m })
}

// takesCharacter holds for a rule with a clause that only captures one character, or only calls such a rule.
func takesCharacter(r *ir.Rule) bool {
	return r.Cycle == nil && slices.ContainsFunc(r.Clauses, func(c *ir.Clause) bool {
		if len(c.Items) != 1 {
			return false
		}
		it := &c.Items[0]
		return it.Op == ir.Capture && regular.OneCharacter(it.Rule) != nil || it.Op == ir.Call && takesCharacter(it.Rule)
	})
}

// inlines decides between a copy of the rule and a call.
func (c *compiler) inlines(rule *ir.Rule, args []arg) bool {
	size, source := c.here()-c.proc.entry, c.sources[rule]
	switch {
	case rule.Lexed() != c.proc.rule.Lexed():
		return false
	case rule.Repeat || c.continues[rule] || hasMode(args, intoText):
		return true
	case slices.Contains(c.inside, rule) || rule.Operators != nil || slices.ContainsFunc(source.Clauses, isOperator):
		return false
	case rule.Arity == 0 && !rule.Helper && c.nestsInRepeat(source): // only calls share their visits
		return false
	case c.Lean && rule.Cycle != nil && !rule.Helper && c.sources[source] != nil: // the copy for a longest match
		return false
	case (c.weights[source] <= tinyRule || isWrapper(source)) && len(c.inside) < roomForPlain:
		return true
	case hasMode(args, intoChar) && takesCharacter(source): // so that a run of plain characters is one step
		return size < roomForPlain
	case !c.small && c.callers[source] > 1:
		return false
	case c.First && rule.Cycle == nil && c.callers[source] == 1 && len(c.inside) < roomForPlain: // a call for each start would give each end anew
		return true
	case rule.Cycle != nil && !rule.Helper:
		return size < roomForRecursive
	}
	return size < roomForPlain
}
