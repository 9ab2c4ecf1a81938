package vet

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/trivium-go/trivium/internal/analyse"
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/charset"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/plan"
)

// conflict is two places that one character does not tell apart.
type conflict struct {
	a, b source.Pos
	how  string
	// The text that shows it is what leads to the place, and what the two sides then share.
	prefix, text string
}

// speed says which engine each rule gets, and whether it is linear. The nullable, first and
// follow-last sets decide that where they can; a plan's longer lookahead may settle the rest.
func (v *vetter) speed(rules []*ir.Rule) {
	conflicts, unsettled, costly := map[string]*conflict{}, map[string]bool{}, map[*ir.Rule]*plan.Plan{}
	for _, part := range rules {
		if !v.try(v.left(), func(meter *budget.Meter) {
			conflicts[part.Name] = cmp.Or(findConflict(meter, part), conflicts[part.Name])
		}) {
			unsettled[part.Name] = true
		}
	}
	for _, r := range v.Own {
		if r.Relation {
			v.add(r.Pos, Note, "%s: relational engine, because it is a plain relation", r.Name)
			continue
		}
		r = cmp.Or(r.Bare, r)
		own, ok := v.planOf(r, costly)
		if !ok || unsettled[r.Name] {
			v.unfinished(r.Pos, "the engine and the speed of "+r.Name)
			continue
		}
		engine, sure := engineOf(r, own)
		switch found := conflicts[r.Name]; {
		case r.Lexical && sure:
			v.add(r.Pos, Note, "%s: %s; linear, since the next lexeme or a loop settles each choice", r.Name, engine)
		case r.Lexical && own != nil && !doubts(own, r):
			v.add(r.Pos, Note, "%s: %s; as linear as the rules that it calls", r.Name, engine)
		case r.Lexical && found == nil && own != nil:
			v.add(r.Pos, Note, "%s: %s", r.Name, engine)
			v.add(r.Pos, Slow, "%s is not guaranteed linear: the next lexeme does not settle each of its choices", r.Name)
		case found == nil && (sure || own == nil):
			v.add(r.Pos, Note, "%s: %s; linear, since one character decides each choice", r.Name, engine)
		case found == nil:
			v.add(r.Pos, Note, "%s: %s; as linear as the rules that it calls", r.Name, engine)
		case sure:
			v.add(r.Pos, Note, "%s: %s; linear, since lookahead or a loop settles each choice", r.Name, engine)
		default:
			v.add(r.Pos, Note, "%s: %s", r.Name, engine)
			v.add(found.b, Slow, "%s is not guaranteed linear: %s", r.Name, found.describe(r, own))
		}
	}
}

// doubts reports whether a plan backtracks in the rule itself, or leaves it to the chart.
func doubts(own *plan.Plan, r *ir.Rule) bool {
	_, backtracks := doubtOf(own, r)
	return backtracks || own.Handed[r] != ""
}

func doubtOf(own *plan.Plan, r *ir.Rule) (example string, found bool) {
	for _, d := range own.Doubts() {
		if d.Rule.Name == r.Name {
			return d.Example, true
		}
	}
	return "", false
}

// planOf reports false if there are no steps left for the plan, which is nil for a rule that has none.
// Compiling takes no meter, so its cost is estimated. A costly plan stands for each rule of its
// cycle, since they all reach the same choices.
func (v *vetter) planOf(r *ir.Rule, costly map[*ir.Rule]*plan.Plan) (own *plan.Plan, ok bool) {
	const stepsPerItem, mostInlined = 30, 100_000
	if shared, known := costly[r.Cycle]; known || r.Tokens {
		return shared, true
	} else if !v.affords(1) {
		return nil, false
	}
	reached := ir.Reachable(r)
	v.Spend(stepsPerItem * min(Size(reached), mostInlined))
	inlined := inlinedSize(reached, mostInlined)
	if !v.affords(stepsPerItem * inlined) {
		return nil, false
	}
	// Lookahead searches longest where it fails.
	const stepsPerDoubt, manySteps = 30_000, 1 << 20
	steps := stepsPerItem * mostInlined
	if own = plan.Compile(ir.Entry(r), plan.Options{}); own != nil && len(own.Doubts()) == 0 {
		return own, true
	} else if own != nil {
		steps = max(stepsPerItem*inlined, stepsPerDoubt*min(len(own.Doubts()), steps/stepsPerDoubt))
	}
	if v.Spend(steps); r.Cycle != nil && steps >= manySteps {
		costly[r.Cycle] = own
	}
	return own, true
}

// inlinedSize returns the items of the last rule, up to a bound, with each call of an earlier one written out.
func inlinedSize(rules []*ir.Rule, most int) int {
	sizes := map[*ir.Rule]int{}
	for _, r := range rules {
		size := 0
		r.EachItem(func(_ *ir.Clause, it *ir.Item) { size = min(size+1+sizes[it.Rule], most) })
		sizes[r] = size
	}
	return sizes[rules[len(rules)-1]]
}

// engineOf also reports whether the rule runs on a plan that never backtracks. own may be nil.
func engineOf(r *ir.Rule, own *plan.Plan) (engine string, sure bool) {
	switch {
	case r.Tokens:
		return "chart engine, because it reads tokens", false
	case own == nil:
		return "chart engine, because its plan would be too large", false
	case own.Handed[r] != "":
		return "chart engine, because " + own.Handed[r], false
	case len(own.Handed) > 0:
		return "plan engine, which leaves a rule that it calls to the chart engine", false
	case len(own.Doubts()) > 0:
		return "plan engine with backtracking, and the chart engine if that takes too long", false
	}
	return "plan engine, because its text is known and its modes are fixed", true
}

func (c *conflict) describe(r *ir.Rule, own *plan.Plan) string {
	text := fmt.Sprintf("%s and %s conflict: %s", place(c.a), place(c.b), c.how)
	if r.Tokens {
		return text
	}
	shared := c.text
	if own != nil && !r.Lexical {
		if example, _ := doubtOf(own, r); strings.HasPrefix(example, shared) {
			shared = example
		}
	}
	return text + ", as in " + term.Quote(c.prefix+shared)
}

func place(at source.Pos) string {
	line, column := at.LineColumn()
	return fmt.Sprintf("%d:%d", line, column)
}

func example(shared charset.Set) string { return string(shared.PlainFirst().At(0)) }

func grows(c *ir.Clause) bool {
	return len(c.Items) > 0 && (c.LeftRecursive(0) || c.Assoc != ir.NoAssoc && c.LeftOperand >= 0)
}

func findConflict(meter *budget.Meter, r *ir.Rule) *conflict {
	shapes := make([]ir.Shape, len(r.Clauses))
	for i, c := range r.Clauses {
		meter.Step(1 + i/glancesPerStep)
		shape := analyse.Sequence(c.Items)
		shapes[i] = shape
		for j, earlier := range r.Clauses[:i] {
			other := shapes[j]
			switch shared := shape.First.Intersect(other.First); {
			case len(shared) > 0 && r.Lexical && (grows(earlier) || grows(c)): // a loop tells these apart
			case len(shared) > 0 && r.Lexical:
				if text, ok := rivalLexeme(meter, earlier.Items, c.Items); ok {
					return &conflict{earlier.Pos, c.Pos, "both clauses can start with the same lexeme", "", text}
				}
			case len(shared) > 0:
				return &conflict{earlier.Pos, c.Pos, "both clauses can start the same way", "", example(shared)}
			case shape.Nullable && other.Nullable && !earlier.Blocks:
				return &conflict{earlier.Pos, c.Pos, "both clauses can match nothing", "", ""}
			}
		}
	}
	for _, c := range r.Clauses {
		for n := 1; n < len(c.Items); n++ {
			meter.Step(n)
			before, next := analyse.Sequence(c.Items[:n]), analyse.Sequence(c.Items[n:n+1])
			if shared := before.More.Intersect(next.First); len(shared) > 0 {
				text, _ := analyse.Sample(c.Items[:n])
				return &conflict{c.Items[n-1].Pos, c.Items[n].Pos, "the first can go on with what the second starts with", text, example(shared)}
			}
		}
	}
	return nil
}
