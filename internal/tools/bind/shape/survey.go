package shape

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// Survey holds the shapes of one grammar, and makes them when they are first asked for. It is not safe for concurrent use.
type Survey struct {
	// Root is the shape of the start rule's term.
	Root *Shape

	start     *ir.Rule
	results   results
	arguments map[argument]*node
	anything  *node
	closed    map[*node]*Shape
	shapes    map[string]*Shape
	choices   int
}

type argument struct {
	rule  *ir.Rule
	index int
}

func newSurvey() *Survey {
	v := &Survey{arguments: map[argument]*node{}, closed: map[*node]*Shape{}, shapes: map[string]*Shape{}}
	v.anything = v.atoms(term.AnyKind)
	return v
}

// Of surveys the terms of a rule. Without one they are unknown.
func Of(start *ir.Rule) *Survey {
	v := newSurvey()
	if v.Root = v.Anything(); start == nil {
		return v
	}
	v.start, v.results = start, resultsOf(start)
	for _, r := range ir.Reachable(start) {
		for _, c := range r.Clauses {
			for i, pattern := range c.Head {
				n := v.pattern(c, pattern, nil)
				if r.Written() && r.Arity == 1 && pattern.Kind() != term.Slot {
					n.choices[0].builder = c
				}
				own := v.argument(r, i)
				own.from = append(own.from, n)
			}
		}
	}
	root := v.argument(start, 0)
	if start.Arity != 1 {
		root = v.atoms(term.KindsOf(term.Nil))
		for i := start.Arity - 1; i >= 0; i-- {
			root = v.pair(v.argument(start, i), root)
		}
	}
	v.Root = v.shapeOf(root)
	return v
}

// Data surveys the terms that are an atom, a list of them after one tag, a list of (string . term) after another, or a string after a third.
func Data(list, members, text string) *Survey {
	v := newSurvey()
	value := v.atoms(term.KindsOf(term.Symbol, term.Number, term.String))
	end, str := v.atoms(term.KindsOf(term.Nil)), v.atoms(term.KindsOf(term.String))
	many := func(element *node) *node {
		n := &node{}
		n.from = []*node{end, v.pair(element, n)}
		return n
	}
	root := v.pair(v.symbol(members), many(v.pair(str, value)))
	value.from = []*node{root, v.pair(v.symbol(list), many(value)), v.pair(v.symbol(text), v.pair(str, end))}
	v.Root = v.shapeOf(root)
	return v
}

// Anything returns the shape of all terms.
func (v *Survey) Anything() *Shape { return v.shapeOf(v.anything) }

func (v *Survey) single(c choice) *node {
	v.choices++
	c.id = v.choices
	return &node{choices: []*choice{&c}}
}

func (v *Survey) atoms(kinds term.Kinds) *node { return v.single(choice{kinds: kinds}) }

func (v *Survey) symbol(name string) *node {
	return v.single(choice{kinds: term.KindsOf(term.Symbol), symbol: name})
}

func (v *Survey) pair(car, cdr *node) *node {
	return v.single(choice{kinds: term.KindsOf(term.Pair), car: car, cdr: cdr})
}

func (v *Survey) argument(r *ir.Rule, index int) *node {
	a := argument{r, index}
	if v.arguments[a] == nil {
		v.arguments[a] = &node{}
	}
	return v.arguments[a]
}

// pattern is given the variables whose values it is a part of.
func (v *Survey) pattern(c *ir.Clause, t term.Term, open []int) *node {
	switch t.Kind() {
	case term.Slot:
		return v.variable(c, t, open)
	case term.Symbol:
		if term.Same(t, Absent) {
			return v.atoms(term.KindsOf(term.Name))
		}
		return v.symbol(t.Text())
	case term.Pair:
		items, tail := t.Split()
		n := v.pattern(c, tail, open)
		for _, item := range slices.Backward(items) {
			n = v.pair(v.pattern(c, item, open), n)
		}
		return n
	}
	return v.atoms(term.KindsOf(t.Kind()))
}

// variable goes by one item that constrains it, since its value satisfies them all.
func (v *Survey) variable(c *ir.Clause, slot term.Term, open []int) *node {
	if slices.Contains(open, slot.Index()) {
		return v.anything
	}
	var called *node
	for i := range c.Items {
		it := &c.Items[i]
		switch at := indexOf(it.Args, slot); {
		case it.Op == ir.Capture && term.Same(it.Term, slot) && !it.Rule.Tokens:
			return v.atoms(term.KindsOf(term.String))
		case it.Op == ir.Action:
			if n := v.constrained(c, it.Goal, slot, open); n != nil {
				return n
			}
		case called == nil && at >= 0 && gives(it) && !ignores(it.Rule, at):
			called = v.argument(it.Rule, at)
		}
	}
	switch {
	case called != nil:
		return called
	case uses(c, slot) > 0:
		return v.anything
	case v.results.leavesOut(c, slot):
		return v.atoms(term.KindsOf(term.Name))
	case c.Rule.Repeat && len(c.Items) == 0: // the caller may bind it, or not
		return &node{from: []*node{v.anything, v.atoms(term.KindsOf(term.Name))}}
	}
	return v.anything
}

func (v *Survey) constrained(c *ir.Clause, g *ir.Goal, slot term.Term, open []int) *node {
	switch at := indexOf(g.Args, slot); {
	case g.Op == ir.And:
		for _, inner := range g.Goals {
			if n := v.constrained(c, inner, slot, open); n != nil {
				return n
			}
		}
	case at < 0:
	case g.Op == ir.Apply && at < len(g.Func.Accepts) && !g.Func.Accepts[at].Has(term.Pair):
		return v.atoms(g.Func.Accepts[at])
	case g.Op == ir.Unify && g.Args[1-at].Kind() != term.Slot:
		return v.pattern(c, g.Args[1-at], append(slices.Clip(open), slot.Index()))
	}
	return nil
}

func indexOf(args []term.Term, slot term.Term) int {
	return slices.IndexFunc(args, func(t term.Term) bool { return term.Same(t, slot) })
}

// gives reports whether an item's arguments are those of a match of its rule.
func gives(it *ir.Item) bool { return it.Op == ir.Call || it.Op == ir.Longest || it.Op == ir.Nested }

// Builders returns the written clauses that can give the term a list or a symbol which no written rule gave them.
func (v *Survey) Builders() (clauses []*ir.Clause) {
	if v.start == nil {
		return nil
	}
	feeds, seen := []*node{v.argument(v.start, 0)}, map[*node]bool{}
	for i := 1; i < v.start.Arity; i++ {
		feeds = append(feeds, v.argument(v.start, i))
	}
	for ; len(feeds) > 0; feeds = feeds[1:] {
		if n := feeds[0]; !seen[n] {
			seen[n], feeds = true, append(feeds, n.from...)
			for _, c := range n.choices {
				if c.car != nil {
					feeds = append(feeds, c.car, c.cdr)
				}
			}
		}
	}
	for _, r := range ir.Reachable(v.start) {
		if own := v.argument(r, 0); r.Written() && r.Arity == 1 && (seen[own] || seen[v.anything]) {
			for i, c := range r.Clauses {
				if v.shapeOf(own.from[i]).Kinds&term.KindsOf(term.Nil, term.Pair, term.Symbol) != 0 && !handsOn(c, 0, map[argument]bool{}) {
					clauses = append(clauses, c)
				}
			}
		}
	}
	return clauses
}

// handsOn reports whether an argument of a clause is always the term of a written rule that it calls.
func handsOn(c *ir.Clause, index int, seen map[argument]bool) bool {
	return c.Head[index].Kind() == term.Slot && slices.ContainsFunc(c.Items, func(it ir.Item) bool {
		at := indexOf(it.Args, c.Head[index])
		if at < 0 || !gives(&it) || seen[argument{it.Rule, at}] {
			return false
		} else if it.Rule.Written() && it.Rule.Arity == 1 {
			return true
		}
		seen[argument{it.Rule, at}] = true
		return !slices.ContainsFunc(it.Rule.Clauses, func(inner *ir.Clause) bool { return !handsOn(inner, at, seen) })
	})
}
