// Package analyse works out what the engines need to know of each rule, and refuses
// rules that no engine could run.
package analyse

import (
	"math"
	"slices"

	"github.com/trivium-go/trivium/internal/ir"
)

// Rules fills in the facts of the roots and of all that they call. It returns those rules.
func Rules(roots ...*ir.Rule) []*ir.Rule {
	rules := ir.Reachable(roots...)
	groups := components(rules, func(r *ir.Rule, visit func(*ir.Rule)) {
		r.EachItem(func(_ *ir.Clause, it *ir.Item) { it.EachRule(visit) })
	})
	for _, group := range groups {
		for _, r := range group.rules {
			r.Cycle, r.Shortest, r.Total = group.cycle, ir.Never, true
		}
		group.settle(measure)
		group.settle(alphabet)
		group.settle(findKinds)
	}
	for _, r := range rules {
		checkAlphabet(r)
		dropNeedlessProgress(r)
	}
	findLeftCycles(rules)
	for _, r := range rules {
		takeLongest(r)
	}
	modes := NewModes()
	results := newResults(modes)
	for _, group := range groups {
		group.settle(results.findShaped)
		group.settle(findEndless)
		for _, r := range group.rules {
			findBlocking(r)
			findFinite(r)
			findIdle(r)
			r.Synthesised, r.Results = modes.Grounds(r, 0), results.of(r)
		}
		group.settle(findMore)
		group.settle(findGuards)
		group.settle(findTotal)
	}
	cues := newCues()
	for _, r := range rules {
		findClosed(r)
		labelByName(r)
		cues.annotate(r)
		isolateBlocking(r)
	}
	return rules
}

// component is rules that can all call each other, or one rule that is in no cycle.
type component struct {
	rules []*ir.Rule
	cycle *ir.Rule
}

// settle applies a monotone update until it changes nothing.
func (c component) settle(update func(*ir.Rule) (changed bool)) {
	for again := true; again; {
		again = false
		for _, r := range c.rules {
			again = update(r) && c.cycle != nil || again
		}
	}
}

// components is Tarjan's algorithm. Callees come before their callers.
func components(rules []*ir.Rule, edges func(*ir.Rule, func(*ir.Rule))) []component {
	const done = math.MaxInt
	var found []component
	var stack []*ir.Rule
	low := make(map[*ir.Rule]int, len(rules))
	var visit func(*ir.Rule)
	visit = func(r *ir.Rule) {
		at, callsItself := len(stack), false
		stack, low[r] = append(stack, r), at+1
		edges(r, func(callee *ir.Rule) {
			if low[callee] == 0 {
				visit(callee)
			}
			low[r], callsItself = min(low[r], low[callee]), callsItself || callee == r
		})
		if low[r] == at+1 {
			c := component{rules: slices.Clone(stack[at:])}
			slices.Reverse(c.rules)
			if callsItself || len(c.rules) > 1 {
				c.cycle = r
			}
			for _, member := range c.rules {
				low[member] = done
			}
			found, stack = append(found, c), stack[:at]
		}
	}
	for _, r := range rules {
		if low[r] == 0 {
			visit(r)
		}
	}
	return found
}

func alphabet(r *ir.Rule) bool {
	before := [4]bool{r.Text, r.Tokens, r.NamesCR, r.Lexical}
	r.EachItem(func(_ *ir.Clause, it *ir.Item) {
		text, tokens := itemAlphabet(it)
		r.Text, r.Tokens = r.Text || text, r.Tokens || tokens
		r.NamesCR = r.NamesCR || it.Rule != nil && it.Rule.NamesCR || namesCR(it)
		r.Lexical = r.Lexical || it.Lexicon != nil || it.Rule != nil && it.Rule.Lexical
	})
	return before != [4]bool{r.Text, r.Tokens, r.NamesCR, r.Lexical}
}

func itemAlphabet(it *ir.Item) (text, tokens bool) {
	text = it.Op == ir.Literal || it.Op == ir.Class || it.Op == ir.External || it.Op == ir.Lexed || it.Op == ir.Skip && (it.Text != "" || it.Break != ir.NoBreak)
	tokens = it.Op == ir.Token || it.Op == ir.Nested
	if it.Rule != nil {
		return text || it.Rule.Text, tokens || it.Rule.Tokens
	}
	return text, tokens
}

func namesCR(it *ir.Item) bool {
	switch it.Op {
	case ir.Class:
		return it.Class.Singles('\r')
	case ir.Lexed:
		return it.Lexicon.Lexer.NamesCR
	}
	return it.Op == ir.Literal && slices.Contains([]byte(it.Text), '\r')
}

// checkAlphabet points at the item where text and tokens first meet.
func checkAlphabet(r *ir.Rule) {
	var sawText, sawTokens bool
	r.EachItem(func(_ *ir.Clause, it *ir.Item) {
		text, tokens := itemAlphabet(it)
		if text && tokens && it.Op != ir.Nested && it.Op != ir.Skip {
			return
		}
		if sawText, sawTokens = sawText || text, sawTokens || tokens; sawText && sawTokens {
			it.Pos.Refuse("%s mixes text with tokens; a rule reads either a string or a list", r.Name)
		}
	})
	if r.Text && r.Tokens {
		r.Pos.Refuse("%s mixes text with tokens; a rule reads either a string or a list", r.Name)
	}
}

func dropNeedlessProgress(r *ir.Rule) {
	for _, c := range r.Clauses {
		if i := len(c.Items) - 2; i >= 0 && c.Items[i].Op == ir.Progress && ir.Shortest(c.Items[:i]) > 0 {
			c.Items = slices.Concat(c.Items[:i], c.Items[i+1:])
		}
	}
}

func findLeftCycles(rules []*ir.Rule) {
	leading := func(keep func(c *ir.Clause, i int) bool) []component {
		return components(rules, func(r *ir.Rule, visit func(*ir.Rule)) {
			for _, c := range r.Clauses {
				for i := 0; i < len(c.Items) && ir.Leads(c.Items[max(i-1, 0):i]); i++ {
					if it := &c.Items[i]; it.Rule != nil && it.Op != ir.Nested && keep(c, i) {
						visit(it.Rule)
					}
				}
			}
		})
	}
	for _, group := range leading(func(*ir.Clause, int) bool { return true }) {
		for _, r := range group.rules {
			r.LeftCycle = group.cycle
		}
	}
	for _, group := range leading(func(c *ir.Clause, i int) bool { return ir.Shortest(c.Items[i+1:]) == 0 }) {
		for _, r := range group.rules {
			r.Loops = group.cycle != nil
		}
	}
	for _, r := range rules {
		for _, c := range r.Clauses {
			for i := range c.Items {
				if it := &c.Items[i]; it.Looks() && c.LeftRecursive(i) {
					it.Pos.Refuse("%s is left-recursive through a lookahead, a possessive repeat or ~, so its match would depend on itself", r.Name)
				}
			}
		}
	}
}

// takeLongest applies "longest" to each call but those that a rule grows from, or that precedence already settles.
func takeLongest(r *ir.Rule) {
	for _, c := range r.Clauses {
		for i := range c.Items {
			if it := &c.Items[i]; it.Op == ir.Call && it.Rule.Greedy && !c.LeftRecursive(i) {
				it.Op = ir.Longest
			}
		}
	}
}

func findEndless(r *ir.Rule) bool {
	before := r.Endless
	r.Endless = r.Endless || r.Loops
	r.EachItem(func(_ *ir.Clause, it *ir.Item) { r.Endless = r.Endless || len(it.Args) > 0 && it.Rule.Endless })
	return r.Endless != before
}

func findIdle(r *ir.Rule) {
	r.EachItem(func(c *ir.Clause, it *ir.Item) {
		if it.Goal != nil {
			it.Goal.Walk(func(g *ir.Goal) {
				if g.Op == ir.Match {
					g.Idle = c.Idle(g.Args[:g.Rule.Arity], 0)
				}
			})
		}
	})
}

// findBlocking marks the clauses of an ordered rule whose match can shut out a later one.
// A left-recursive clause does not: it would shut out the clause that it grows from.
func findBlocking(r *ir.Rule) {
	if !r.Ordered {
		return
	}
	var later ir.Shape
	for n, c := range slices.Backward(r.Clauses) {
		shape := Sequence(c.Items)
		c.Blocks = n < len(r.Clauses)-1 && (shape.Nullable || later.Nullable || shape.First.Overlaps(later.First))
		for i := range c.Items {
			c.Blocks = c.Blocks && !c.LeftRecursive(i)
		}
		later.Nullable, later.First = later.Nullable || shape.Nullable, later.First.Union(shape.First)
	}
}

func isolateBlocking(r *ir.Rule) {
	for _, c := range r.Clauses {
		if c.Blocks {
			alone := &ir.Rule{Name: r.Name, Pos: c.Pos, Arity: r.Arity, Helper: r.Helper, Lexicon: r.Lexicon, Facts: r.Facts}
			alone.Shape, alone.LeftCycle, alone.Loops, alone.Total = Sequence(c.Items), nil, false, totalClause(c)
			only := *c
			only.Rule, only.Blocks = alone, false
			alone.Clauses, c.Alone = []*ir.Clause{&only}, alone
		}
	}
}
