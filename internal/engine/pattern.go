package engine

import (
	"slices"
	"sync"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/chart"
	"github.com/trivium-go/trivium/internal/parse/outline"
	"github.com/trivium-go/trivium/internal/parse/plan"
	"github.com/trivium-go/trivium/internal/print/edit"
	"github.com/trivium-go/trivium/internal/print/layout"
	"github.com/trivium-go/trivium/internal/relational/logic"
	"github.com/trivium-go/trivium/internal/tools/pattern"
)

// Pattern reads a pattern for the texts of the rule.
func (r *Runner) Pattern(meter *budget.Meter, s pattern.Source) *pattern.Pattern {
	r.needText()
	rules := slices.DeleteFunc(slices.Clone(r.survey().rules), func(rule *ir.Rule) bool { return rule.Arity != 1 || rule.Repeat })
	lexed := sync.OnceValue(func() *plan.Plan {
		others := rules
		if s.As != nil {
			others = append(slices.Clip(rules), s.As)
		}
		return r.compile(plan.Options{Watch: onlyGaps, Parts: r.survey().all, Others: others})
	})
	return pattern.New(meter, patternGrammar{r, rules, lexed}, s)
}

// patternGrammar is a runner as patterns see it.
type patternGrammar struct {
	runner *Runner
	rules  []*ir.Rule
	// lexed starts from any of the rules, if they are lexed.
	lexed func() *plan.Plan
}

func (g patternGrammar) Rules() []*ir.Rule { return g.rules }

func (g patternGrammar) Parts() ir.Parts { return g.runner.survey().parts }

func (g patternGrammar) Begin(meter *budget.Meter, rules []*ir.Rule) *chart.Prefix {
	return g.runner.parser.Begin(meter, rules[0], rules[1:]...)
}

func (g patternGrammar) Outline(meter *budget.Meter, rule *ir.Rule, text string) *outline.Outline {
	if r := g.runner; r.Rule.Lexed() {
		m := g.lexed().Start(meter, r.parser, text, 0)
		if m.Enter(rule); m.Next() != plan.Accepted {
			return nil
		}
		return r.outlineFrom(meter, outline.Parsed{Text: text, Term: m.Last(), Matches: m.LastEvents()})
	} else if o := g.runner.outlineByChart(meter, rule, text); o != nil && o.Root.Term.Ground() {
		return o
	}
	return nil
}

func (g patternGrammar) Prints(meter *budget.Meter, rule *ir.Rule, t Term) bool {
	_, err := language{g.runner.Runner(rule), meter}.Print(t, layout.Format{Style: layout.Flat})
	return err == nil
}

func (g patternGrammar) Leaves(meter *budget.Meter, t Term) (text string, ok bool) {
	if g.runner.Rule.Lexed() {
		text, _, ok = g.runner.leaves().Text(meter, t, layout.Format{Style: layout.Compact})
	}
	return text, ok
}

// Rewritten is a text after a rewrite. Dropped holds the comments of the old text that it lacks.
type Rewritten struct {
	pattern.Rewritten
	Text    string
	Dropped []outline.Span
}

// Rewrite replaces each match of a pattern in a file.
func (r *Runner) Rewrite(meter *budget.Meter, file *source.File, p *pattern.Pattern, format layout.Format) (result Rewritten) {
	o, e := r.whole.Outline(meter, file), r.editor(meter, format)
	e.Replaces, e.Words = true, p.Words
	hasText := func(careful bool) bool {
		if result = (Rewritten{Rewritten: p.Rewrite(meter, o, careful), Text: file.Text}); result.Count == 0 {
			return true
		}
		return catchUnprintable(func() {
			result.Text = e.Update(edit.Sketch{Text: file.Text, Term: o.Root.Term, Matches: o.Matches()}, result.Term)
		}) == nil
	}
	if !hasText(false) && !hasText(true) {
		file.At(result.First).Reject("with this match and any later ones replaced, the file would fail a check of the grammar")
	}
	if len(o.Comments) > 0 && result.Text != file.Text {
		result.Dropped = lacking(o, result.Text, r.Comments(meter, &source.File{Text: result.Text}))
	}
	return result
}

// lacking returns the comments of an outline that are not among those of a text.
func lacking(o *outline.Outline, text string, comments []outline.Span) []outline.Span {
	left := map[string]int{}
	for _, c := range comments {
		left[text[c.Start:c.End]]++
	}
	return slices.DeleteFunc(slices.Clone(o.Comments), func(c outline.Span) bool {
		left[o.Text[c.Start:c.End]]--
		return left[o.Text[c.Start:c.End]] >= 0
	})
}

// Solve returns the first answer of a relation of one argument that is a list of terms, each ground or a slot.
func (e *Engine) Solve(meter *budget.Meter, relation *ir.Rule, list Term) (Term, bool) {
	state := logic.NewState(meter)
	q := list.Map(func(Term) Term { return state.NewVar() })
	answers := e.solver.Relate(relation, []Term{q}).Apply(state)
	if found := answers.Next(state); found != nil {
		return found.Reify(q), true
	}
	return Term{}, false
}
