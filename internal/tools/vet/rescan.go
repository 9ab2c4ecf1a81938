package vet

import (
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/analyse"
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// rescans returns the experiments that find a lookahead which reads through all the later rounds of a loop
// that it stands in, as in (!(.* "!") word)*. Each round does so again, so the time is quadratic.
func (v *vetter) rescans() (experiments []experiment) {
	reached := ir.Reachable(v.Start)
	callers, endless := callersOf(reached), map[*ir.Rule]bool{}
	for _, r := range reached { // those that a rule calls come first, or are in its cycle
		endless[r] = r.Cycle != nil
		r.EachItem(func(_ *ir.Clause, it *ir.Item) { endless[r] = endless[r] || endless[it.Rule] })
	}
	for _, r := range reached {
		for _, c := range r.Clauses {
			for i := range c.Items {
				if it := &c.Items[i]; isWrittenLookahead(it) && endless[it.Rule] {
					question := "how far this lookahead of " + v.name(r) + " reads"
					experiments = append(experiments, experiment{it.Pos, question, func(meter *budget.Meter) { v.rescan(meter, site{c, i}, callers) }})
				}
			}
		}
	}
	return experiments
}

func isWrittenLookahead(it *ir.Item) bool {
	return it.Op == ir.Not && strings.HasPrefix(it.Label, "!") || it.Op == ir.Peek && strings.HasPrefix(it.Label, "&")
}

// passage is a text of a site's clause, cut where the lookahead stands.
type passage struct {
	site
	before, after string
}

// rescan climbs from a lookahead to each loop around it, the nearest first.
func (v *vetter) rescan(meter *budget.Meter, lookahead site, callers map[*ir.Rule][]site) {
	todo, seen := []passage{{site: lookahead}}, map[*ir.Rule]bool{}
	for i := 0; i < len(todo); i++ {
		p := todo[i]
		meter.Step(len(p.Items))
		p.before, p.after = sample(p.Clause, 0, p.index)+p.before, p.after+sample(p.Clause, p.index+1, len(p.Items))
		if last := len(p.Items) - 1; p.index < last && p.Items[last].Op == ir.Call && p.Items[last].Rule == p.Rule {
			if text, found := v.readsEveryRound(meter, lookahead.item(), p); found {
				v.add(lookahead.item().Pos, Slow, "make this lookahead stop sooner, or move it out of its loop: on %s and so on it reads to the end each time, so %s",
					term.Str(text).Brief(), costOfRescan)
				return
			}
		}
		if !seen[p.Rule] {
			seen[p.Rule] = true
			for _, caller := range callers[p.Rule] {
				todo = append(todo, passage{caller, p.before, p.after})
			}
		}
	}
}

// readsEveryRound returns some rounds of a loop that leave the lookahead undecided.
func (v *vetter) readsEveryRound(meter *budget.Meter, lookahead *ir.Item, round passage) (string, bool) {
	const rounds, shown = 8, 3
	var ending string
	if lookahead.Op == ir.Peek {
		ending, _ = analyse.Sample([]ir.Item{{Op: ir.Call, Rule: lookahead.Rule}})
	}
	for _, separator := range []string{"", " ", "\n"} {
		one := round.before + round.after + separator
		text := strings.Repeat(one, rounds)
		if one == "" || !v.leavesUndecided(meter, lookahead.Rule, text[len(round.before):]) {
			continue
		}
		ends := v.chart.Open(meter, term.Str(text+ending)).Ends(&ir.Item{Op: ir.Call, Rule: round.Rule}, 0)
		if slices.ContainsFunc(ends, func(end int) bool { return end >= len(text)-len(one) }) {
			return strings.Repeat(one, shown), true
		}
	}
	return "", false
}

// leavesUndecided reports whether no start of the text is a match of the rule, while all of it may be the start of one.
func (v *vetter) leavesUndecided(meter *budget.Meter, rule *ir.Rule, text string) bool {
	prefix := v.chart.Begin(meter, rule)
	for _, c := range text {
		next, read := prefix.Read(meter, string(c))
		if prefix.Complete || read == 0 {
			return false
		}
		prefix = next
	}
	return !prefix.Complete
}
