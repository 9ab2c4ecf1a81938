package vet

import (
	"fmt"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/analyse"
	"github.com/trivium-go/trivium/internal/charset"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/plan"
	"github.com/trivium-go/trivium/internal/source"
	"github.com/trivium-go/trivium/internal/term"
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
	for _, r := range v.Own {
		if r.Relation {
			v.add(r.Pos, Note, "%s: relational engine, because it is a plain relation", r.Name)
			continue
		}
		var found *conflict
		for _, part := range slices.Backward(rules) {
			if part.Name == r.Name && found == nil {
				found = findConflict(part)
			}
		}
		// A plan for the start rule knows what can follow this one.
		owner := r
		if v.Start != nil && slices.Contains(ir.Reachable(v.Start), r) && !v.Start.Tokens {
			owner = v.Start
		}
		v.judge(r, found, plan.Compile(ir.Entry(owner), plan.Options{}), plan.Compile(ir.Entry(r), plan.Options{}))
	}
}

func (v *vetter) judge(r *ir.Rule, found *conflict, whole, own *plan.Plan) {
	engine, settled := "plan engine, because its text is known and its modes are fixed", false
	switch {
	case r.Tokens:
		engine = "chart engine, because it reads tokens"
	case whole == nil || own == nil:
		engine = "chart engine, because its plan would be too large"
	case own.Handed[r] != "":
		engine = "chart engine, because " + own.Handed[r]
	default:
		text, doubtful := whole.Doubts[r.Name]
		if ownText, ownDoubt := own.Doubts[r.Name]; !doubtful && ownDoubt {
			text, doubtful = ownText, true
		}
		if settled = !doubtful; doubtful {
			engine = "plan engine with backtracking, and the chart engine if that takes too long"
			if found == nil {
				found = &conflict{r.Pos, r.Pos, "it can either end or go on", "", ""}
			}
			if strings.HasPrefix(text, found.text) {
				found.text = text
			}
		}
	}
	switch {
	case found == nil:
		v.add(r.Pos, Note, "%s: %s; linear, since one character decides each choice", r.Name, engine)
	case settled:
		v.add(r.Pos, Note, "%s: %s; linear, since lookahead or a loop settles each choice", r.Name, engine)
	default:
		v.add(r.Pos, Note, "%s: %s", r.Name, engine)
		shown := ""
		if !r.Tokens {
			shown = ", as in " + term.Quote(found.prefix+found.text)
		}
		v.add(found.b, Slow, "%s is not guaranteed linear: %s and %s conflict: %s%s", r.Name, place(found.a), place(found.b), found.how, shown)
	}
}

func place(at source.Pos) string {
	line, column := at.LineColumn()
	return fmt.Sprintf("%d:%d", line, column)
}

func example(shared charset.Set) string { return string(shared.PlainFirst().At(0)) }

func findConflict(r *ir.Rule) *conflict {
	for i, c := range r.Clauses {
		shape := analyse.Sequence(c.Items)
		for _, earlier := range r.Clauses[:i] {
			other := analyse.Sequence(earlier.Items)
			switch shared := shape.First.Intersect(other.First); {
			case len(shared) > 0:
				return &conflict{earlier.Pos, c.Pos, "both clauses can start the same way", "", example(shared)}
			case shape.Nullable && other.Nullable && !earlier.Blocks:
				return &conflict{earlier.Pos, c.Pos, "both clauses can match nothing", "", ""}
			}
		}
	}
	for _, c := range r.Clauses {
		for n := 1; n < len(c.Items); n++ {
			before, next := analyse.Sequence(c.Items[:n]), analyse.Sequence(c.Items[n:n+1])
			if shared := before.More.Intersect(next.First); len(shared) > 0 {
				text, _ := analyse.Sample(c.Items[:n])
				return &conflict{c.Items[n-1].Pos, c.Items[n].Pos, "the first can go on with what the second starts with", text, example(shared)}
			}
		}
	}
	return nil
}
