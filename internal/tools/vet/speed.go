package vet

import (
	"cmp"
	"slices"

	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/plan"
	"github.com/trivium-go/trivium/internal/typed/infer"
)

// What each thing costs, as BenchmarkWhatVetWarnsOf measures it.
const (
	costOfChart  = "can take 100 times as long"
	costOfSearch = "can take 20 times as long"
	costOfFork   = "can take 100 times as long"
	costOfRescan = "ten times the text takes 100 times as long"
)

// speed finds what keeps a parse from the start rule off its plan. Backtracking is left out, since it costs little.
func (v *vetter) speed() {
	start := cmp.Or(v.Start.Bare, v.Start)
	if start.Tokens {
		v.add(start.Pos, Note, "%s runs on the chart engine, because it reads tokens", start.Name)
		return
	}
	const stepsPerItem = 30 // compiling takes no meter, and inlines only up to a fixed size
	reached := ir.Reachable(v.Start)
	steps := stepsPerItem * Size(reached)
	if !v.affords(steps) {
		v.unfinished(start.Pos, "the engine of "+start.Name)
		return
	}
	v.Spend(steps)
	compiled := plan.Compile(ir.Entry(v.Start), plan.Options{})
	if compiled == nil {
		v.add(start.Pos, Slow, "make the counted repeats of this grammar smaller: it is too large for a plan, so the chart engine reads it, which %s", costOfChart)
		return
	}
	for _, r := range reached {
		if reason := compiled.Handed[r]; reason != "" {
			v.handed(r, reason)
		}
	}
	when := ""
	if len(compiled.Open) > 0 && infer.OnlyCarriesUnbound(ir.Entry(v.Start)) {
		when = "for matches and events, "
	}
	for r := range compiled.Open {
		v.open(r, when)
	}
	v.searches(compiled, reached)
	switch {
	case len(compiled.Handed) > 0 || slices.ContainsFunc(v.findings, func(f Finding) bool { return f.Kind == Slow }):
	case compiled.Deterministic():
		v.add(start.Pos, Note, "%s runs on the plan engine, and lookahead settles each of its choices", start.Name)
	default:
		v.add(start.Pos, Note, "%s runs on the plan engine, which tries out a few of its choices at little cost", start.Name)
	}
}

// handed says how to get a rule back from the chart engine.
func (v *vetter) handed(r *ir.Rule, reason string) {
	if r.LeftCycle == nil {
		v.add(r.Pos, Note, "%s runs on the chart engine, because %s", v.name(r), reason)
		return
	}
	at, advice := v.leftRecursionAdvice(r)
	v.add(at, Slow, "%s: %s runs on the chart engine, because %s, and %s", advice, v.name(r), reason, costOfChart)
}

func (v *vetter) leftRecursionAdvice(r *ir.Rule) (source.Pos, string) {
	for _, member := range slices.Backward(ir.Reachable(r)) {
		if member.LeftCycle != r.LeftCycle {
			continue
		}
		blocked := false
		for _, c := range member.Clauses {
			for i := range c.Items {
				if !c.LeftRecursive(i) {
					continue
				}
				switch first := slices.IndexFunc(c.Items, func(it ir.Item) bool { return it.Op != ir.Layout }); {
				case first < i:
					return c.Items[first].Pos, "move this out of the way of the left-recursive call after it"
				case blocked:
					return c.Pos, "put this left-recursive clause before the others"
				case member.Loops && ir.Shortest(c.Items[i+1:]) == 0 && c.Items[i].Rule == r:
					return c.Items[i].Pos, "have this clause read something after its left-recursive call"
				}
			}
			blocked = blocked || c.Blocks
		}
	}
	return r.Pos, "write the left recursion of " + v.name(r) + " as a repeat"
}

// open names the variable that a rule can leave unbound, where a clause shows it.
func (v *vetter) open(r *ir.Rule, when string) {
	at, advice := r.Pos, "give each variable of "+v.name(r)+" a value before it is passed on"
	for _, c := range slices.Backward(r.Clauses) {
		used := slotsOf(c, c.Items)
		term.List(c.Head...).EachVar(func(t term.Term) {
			if name := c.Vars[t.Index()]; !used[t.Index()] && name != "" {
				at, advice = c.Pos, "give "+name+" a value whichever way this matches"
			}
		})
	}
	v.add(at, Slow, "%s: %sa text that leaves it unbound is read again by the chart engine, which %s", advice, when, costOfChart)
}

func slotsOf(c *ir.Clause, items []ir.Item) []bool {
	used := make([]bool, len(c.Vars))
	for i := range items {
		items[i].EachSlot(func(slot int) { used[slot] = true })
	}
	return used
}

// searches finds the actions that need the relational engine, and that either end the plan or may run many times.
func (v *vetter) searches(compiled *plan.Plan, reached []*ir.Rule) {
	type action struct {
		at   source.Pos
		goal string
	}
	searched, repeated := map[action]bool{}, map[*ir.Rule]bool{}
	for _, it := range compiled.Searches() {
		searched[action{it.Pos, it.Label}] = true
	}
	for _, r := range ir.Reachable(slices.DeleteFunc(slices.Clone(reached), func(r *ir.Rule) bool { return r.Cycle == nil })...) {
		repeated[r] = true
	}
	for _, r := range reached {
		for _, c := range r.Clauses {
			for i := range c.Items {
				it := &c.Items[i]
				if it.Op != ir.Action || !searched[action{it.Pos, it.Label}] {
					continue
				}
				if name := boundTooLate(c, i); name != "" {
					v.add(it.Pos, Slow, "move this action after what reads %s: while it waits, the chart engine reads the text, which %s", name, costOfChart)
				} else if repeated[r] {
					v.add(it.Pos, Slow, "%s: this action runs on the relational engine, so a parse that often meets it %s", searchAdvice(it), costOfSearch)
				}
			}
		}
	}
}

// boundTooLate returns the name of a variable of action i that only a later item reads, or "".
func boundTooLate(c *ir.Clause, i int) (name string) {
	before := slotsOf(c, c.Items[:i])
	after := slotsOf(c, slices.DeleteFunc(slices.Clone(c.Items[i+1:]), func(it ir.Item) bool { return !it.Reads() }))
	c.Items[i].EachSlot(func(slot int) {
		if after[slot] && !before[slot] {
			name = cmp.Or(name, c.Vars[slot])
		}
	})
	return name
}

func searchAdvice(action *ir.Item) string {
	var called []*ir.Rule
	action.EachRule(func(r *ir.Rule) { called = append(called, r) })
	for _, r := range slices.Backward(ir.Reachable(called...)) {
		if !r.Relation {
			return "write a lookahead in place of the match with " + r.Name
		} else if r.Tabled {
			return "do without the table of " + r.Name + ", if it ends without one"
		}
	}
	return "order the goals so that each has its inputs when it runs"
}
