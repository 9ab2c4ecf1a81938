package engine

import (
	"slices"
	"sync"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/plan"
)

// Marker finds the term of a text and the matches of a few clauses in one parse.
type Marker struct {
	runner *Runner
	plan   func() *plan.Plan
}

// Marker returns one for some clauses of rules that have one argument, or for all the written rules.
func (r *Runner) Marker(clauses []*ir.Clause, all bool) Marker {
	return Marker{r, sync.OnceValue(func() *plan.Plan {
		if all {
			return r.planFor(nil, false)
		}
		parts, names := ir.Parts{}, []string{}
		for _, c := range clauses {
			if growsList(c) { // only a rule that is watched by name is not made a loop
				names = append(names, c.Rule.Name)
			}
		}
		for _, c := range clauses {
			if !slices.Contains(names, c.Rule.Name) {
				parts[c] = &ir.Part{Clause: c, Term: c.Head[0], Items: len(c.Items)}
			}
		}
		for _, c := range hidingGaps(r.Entry) {
			parts[c] = &ir.Part{Clause: c, Items: len(c.Items), Comment: true}
		}
		return r.compile(plan.Options{Watch: watcher(names), Parts: parts})
	})}
}

// hidingGaps returns the clauses that an automaton would read with their gaps unreported, unless they were parts.
func hidingGaps(start *ir.Rule) (clauses []*ir.Clause) {
	var scanned []*ir.Rule
	for _, r := range ir.Reachable(start) {
		r.EachItem(func(_ *ir.Clause, it *ir.Item) {
			if (it.Op == ir.Skip || it.Op == ir.Longest) && !it.IsGap() && it.Rule.Arity == 0 && it.Rule.Lexical {
				scanned = append(scanned, it.Rule)
			}
		})
	}
	for _, r := range ir.Reachable(scanned...) {
		if r.Written() && r.Arity == 0 && r.Lexical {
			clauses = append(clauses, r.Clauses...)
		}
	}
	return clauses
}

// growsList holds for a clause of a rule such as block[($s . $rest)] <=> stat[$s] block[$rest].
func growsList(of *ir.Clause) bool {
	return slices.ContainsFunc(of.Rule.Clauses, func(c *ir.Clause) bool {
		_, tail := c.Head[0].Split()
		last := len(c.Items) - 1
		return last > 0 && c.Head[0].Kind() == term.Pair && c.Items[last].Op == ir.Call && c.Items[last].Rule == c.Rule && term.Same(c.Items[last].Args[0], tail)
	})
}

// Only is [Parse.Only] for a file with the first of its endings that gives it a term. It puts the matches in a list, inner ones first.
// It returns no file if the plan alone finds no term.
func (k Marker) Only(meter *budget.Meter, name string, e Endings, matches *[]ir.Located) (Term, *source.File) {
	r, compiled := k.runner, k.plan()
	if compiled == nil {
		return Term{}, nil
	}
	for _, choice := range e.choices {
		file := &source.File{Name: name, Text: e.text(choice)}
		if last, size := utf8.DecodeLastRuneInString(file.Text); size > 0 && !r.Rule.Lexed() && !r.Rule.Last.Has(last) {
			continue
		}
		budget.Check("input", len(file.Text), ir.MaxLocated)
		m := compiled.Start(meter, r.parser, r.Input(meter, file).Text(), 0)
		m.Ties = plan.TakeFirst
		m.Locate(*matches)
		if status := m.Next(); status == plan.GaveUp {
			break
		} else if status == plan.Rejected {
			continue
		}
		if !r.takesFirst && !m.Settled() {
			r.Parse(meter, file).Only()
		}
		*matches = m.LastLocated()
		return m.Last(), file
	}
	return Term{}, nil
}
