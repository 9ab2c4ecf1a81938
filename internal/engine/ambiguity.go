package engine

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/chart"
	"github.com/trivium-go/trivium/internal/parse/plan"
)

// Ambiguous is the error for a text that has two terms.
type Ambiguous struct {
	chart.Ambiguity
	Pos  source.Pos
	Text string
}

func (e *Ambiguous) Error() string { return "ambiguous" }

// Only returns the one term, or stops the run.
func (p *Parse) Only() Term {
	first := p.inAnyOrder().First()
	if second, ok := p.another(first); ok {
		found := p.ambiguity(first, second)
		e := &Ambiguous{Ambiguity: found, Pos: p.position(found.Start), Text: p.input.Brief()}
		if !p.Rule.Tokens {
			e.Text = p.input.Text()[found.Start:found.End]
		}
		budget.Abort(e)
	}
	return first
}

// chartSized is the length of a text up to which the chart is quick enough to look at all its ambiguities.
const chartSized = 4 << 10

// ambiguity gives the whole input if narrowing it down would pass a limit.
func (p *Parse) ambiguity(first, second Term) chart.Ambiguity {
	found := chart.Ambiguity{Rule: p.Rule.Name, End: len(p.file.Text), Readings: [2]Term{first, second}}
	narrow := func() { found = p.chart().Smallest(p.Entry, found) }
	if p.machine != nil && len(p.file.Text) > chartSized {
		narrow = func() { found = p.whereTheyPart(found) }
	}
	if budget.Catch(narrow) != nil {
		p.session = nil
	}
	return found
}

// whereTheyPart returns the innermost match to which the two readings of the whole give different terms.
func (p *Parse) whereTheyPart(whole chart.Ambiguity) chart.Ambiguity {
	compiled := p.planFor(p.selfContained(), false)
	if compiled == nil {
		return whole
	}
	first, second := p.matchesIn(compiled, plan.TakeEarlier, whole.Readings[0]), p.matchesIn(compiled, p.machine.Ties, whole.Readings[1])
	type match struct {
		rule       string
		start, end int
	}
	key := func(e ir.Event) match { return match{e.Rule, e.Start, e.End} }
	alike := 0
	for alike < min(len(first), len(second)) && key(first[alike]) == key(second[alike]) {
		alike++
	}
	if alike == len(first) { // they differ only in the clauses that they take
		alike = 0
	}
	// A rule may match one span several times, each within the last, so those are paired in order.
	others := map[match][]Term{}
	for _, e := range second[alike:] {
		others[key(e)] = append(others[key(e)], e.Term)
	}
	for _, e := range first[alike:] {
		terms := others[key(e)]
		if len(terms) == 0 {
			continue
		}
		if others[key(e)] = terms[1:]; !term.EqualOn(p.meter, e.Term, terms[0]) {
			return chart.Ambiguity{Rule: e.Rule, Start: e.Start, End: e.End, Readings: [2]Term{e.Term, terms[0]}}
		}
	}
	return whole
}

// selfContained returns the names of the rules whose terms depend on nothing but their text.
func (r *Runner) selfContained() []string {
	rules, leftOut := ir.Reachable(r.Entry), map[string]bool{}
	for _, rule := range rules {
		if rule.Written() && (rule.Arity == 0 || rule.Synthesised != ir.Full(rule.Arity)) {
			leftOut[rule.Name] = true
		}
	}
	names := []string{}
	for _, rule := range rules {
		if rule.Written() && !leftOut[rule.Name] {
			names, leftOut[rule.Name] = append(names, rule.Name), true
		}
	}
	return names
}

// matchesIn returns the matches in one reading of the text, inner ones first.
func (p *Parse) matchesIn(compiled *plan.Plan, ties plan.Ties, reading Term) []ir.Event {
	m := compiled.Start(p.meter, p.parser, p.file.Text, 0)
	for m.Ties = ties; m.Next() == plan.Accepted; {
		if term.EqualOn(p.meter, m.Last(), reading) {
			return slices.DeleteFunc(m.Events(), func(e ir.Event) bool { return e.Gap != nil })
		}
	}
	return nil
}
