package vet

import (
	"errors"

	"github.com/trivium-go/trivium/internal/analyse"
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/engine"
	"github.com/trivium-go/trivium/internal/ir"
)

// danglers returns the experiments that find an end of a clause which may as well belong to the same clause within it,
// as the else does in "if a if b x else y". Each nests the start of a clause in itself, and parses that.
func (v *vetter) danglers() (experiments []experiment) {
	if v.ABNF {
		return nil
	}
	for _, r := range ir.Reachable(v.Start) {
		if r.Cycle == nil || !r.Written() {
			continue
		}
		experiments = append(experiments, experiment{r.Pos, "whether an end of " + v.name(r) + " can dangle", func(meter *budget.Meter) {
			for _, c := range r.Clauses {
				for n := 2; n < len(c.Items); n++ {
					if meter.Step(1); v.dangles(meter, c, n) {
						return
					}
				}
			}
		}})
	}
	return experiments
}

// dangles tries the items from n on.
func (v *vetter) dangles(meter *budget.Meter, c *ir.Clause, n int) bool {
	inner := &c.Items[n-1]
	if inner.Op != ir.Call || inner.Rule.Cycle != c.Rule.Cycle || ir.Leads(c.Items[:n-1]) || !inner.Rule.More.Overlaps(analyse.Sequence(c.Items[n:]).First) {
		return false
	}
	for _, end := range ends(c, n) {
		text := sample(c, 0, n-1) + sample(c, 0, n) + end
		if ways := v.chart.Open(meter, term.Str(text)).Count(c.Rule); ways != nil && ways.BitLen() < 2 { // a parse would compile a plan
			continue
		}
		err := budget.Catch(func() { v.Engine.Runner(c.Rule).Parse(meter, &source.File{Text: text}).Only() })
		if found, ok := errors.AsType[*engine.Ambiguous](err); ok && found.Start == 0 {
			v.add(c.Items[n].Pos, Slow, "declare \"longest %s;\" to give this to the nearest: %[1]s reads %q in two ways, so such a text is refused",
				v.name(c.Rule), text)
			return true
		} else if _, limited := errors.AsType[*budget.Exceeded](err); limited {
			budget.Abort(err)
		}
	}
	return false
}

// ends returns texts that are not empty for the items from n on, which may all be optional.
func ends(c *ir.Clause, n int) (texts []string) {
	if text := sample(c, n, len(c.Items)); text != "" {
		return []string{text}
	}
	for _, it := range c.Items[n:] {
		if it.Op != ir.Call {
			continue
		}
		for _, branch := range it.Rule.Clauses {
			if text := sample(branch, 0, len(branch.Items)); text != "" {
				texts = append(texts, text)
			}
		}
	}
	return texts
}
