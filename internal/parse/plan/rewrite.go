package plan

import (
	"slices"

	"github.com/trivium-go/trivium/internal/analyse"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// rewriter turns rules into rules of the same meaning that a top-down machine runs in linear time.
type rewriter struct {
	watch func(string) bool
	modes *analyse.Modes
	forms map[formKey]*ir.Rule
	// continues holds the rules that carry on another's match, and so share its start.
	continues map[*ir.Rule]bool
	tights    map[*ir.Rule]*ir.Rule
}

type formKey struct {
	rule  *ir.Rule
	blind bool
}

func (w *rewriter) watches(r *ir.Rule) bool { return w.watch != nil && r.Written() && w.watch(r.Name) }

// form returns the rule to compile for a call, or nil if the rule is left to the chart engine.
func (w *rewriter) form(r *ir.Rule, args []arg) *ir.Rule {
	loops := r.LeftCycle != nil || r.Operators == r
	key := formKey{r, loops && !w.watches(r) && !slices.ContainsFunc(args, func(a arg) bool { return a.mode != drop })}
	if made, ok := w.forms[formKey{rule: r}]; ok && made == r {
		return r
	}
	if made, ok := w.forms[key]; ok {
		return made
	}
	var made *ir.Rule
	switch {
	case w.whyNot(r) != "":
	case loops:
		made = w.loop(r, key.blind)
	default:
		made = w.derive(r, r.Arity)
		w.fill(made, w.prepared(r))
	}
	w.forms[key] = made
	return made
}

// derive returns an empty rule that stands for r, and needs no rewriting.
func (w *rewriter) derive(r *ir.Rule, arity int) *ir.Rule {
	made := *r
	made.Arity, made.Clauses, made.LeftCycle = arity, nil, nil
	w.forms[formKey{rule: &made}] = &made
	return &made
}

// continuation returns a rule for the rest of a match of r. It has no facts, so it is passed all that is known.
func (w *rewriter) continuation(r *ir.Rule, arity int) *ir.Rule {
	made := w.derive(r, arity)
	made.Facts, made.Operators, w.continues[made] = ir.Facts{Cycle: r.Cycle}, nil, true
	made.More, made.Sensitive, made.Helper = r.More, r.Sensitive, true
	made.Label, made.Lexeme = "", nil
	return made
}

// prepared returns copies of the clauses without layout, and with their events.
func (w *rewriter) prepared(r *ir.Rule) []*ir.Clause {
	var clauses []*ir.Clause
	for _, c := range r.Clauses {
		plain := *c
		plain.Items, plain.Vars = nil, slices.Clip(c.Vars)
		for i, it := range c.Items {
			if i == c.RightOperand && c.Assoc != ir.NoAssoc {
				plain.RightOperand = len(plain.Items)
			}
			if it.Op != ir.Layout {
				plain.Items = append(plain.Items, w.unwrapped(it))
			}
		}
		if w.watches(r) {
			plain.Items = append(plain.Items, ir.Item{Op: ir.Report, Text: r.Name, Term: ir.TermOf(c.Head)})
		}
		clauses = append(clauses, &plain)
	}
	return clauses
}

// unwrapped sees through a rule that only names one item, so that equal items look equal.
func (w *rewriter) unwrapped(it ir.Item) ir.Item {
	for it.Op == ir.Call && it.Rule.Arity == 0 && it.Rule.Cycle == nil && len(it.Rule.Clauses) == 1 && it.Rule.Label == "" && !w.watches(it.Rule) {
		inner := it.Rule.Clauses[0].Items
		if len(inner) != 1 || inner[0].Op > ir.Skip || inner[0].Op == ir.Capture || len(inner[0].Args) > 0 {
			break
		}
		cue := it.Cue
		it = inner[0]
		it.Cue = cue
	}
	return it
}

// fill gives a rule its clauses. Those that start alike read that start once.
func (w *rewriter) fill(r *ir.Rule, clauses []*ir.Clause) {
	ordered := slices.ContainsFunc(clauses, func(c *ir.Clause) bool { return c.Blocks })
	for len(clauses) > 0 {
		first, group, others := clauses[0], clauses[:1:1], []*ir.Clause(nil)
		for _, c := range clauses[1:] {
			if !r.Repeat && (!ordered || others == nil) && startAlike(r, first, c, ordered) {
				group = append(group, c)
			} else {
				others = append(others, c)
			}
		}
		if len(group) > 1 {
			first = w.factor(r, group)
		}
		first.Rule = r
		r.Clauses, clauses = append(r.Clauses, first), others
	}
}

func startAlike(r *ir.Rule, a, b *ir.Clause, ordered bool) bool {
	if len(a.Items) == 0 || len(b.Items) == 0 || a.Items[0].Op != b.Items[0].Op {
		return false
	}
	switch x, y := &a.Items[0], &b.Items[0]; x.Op {
	case ir.Literal:
		return x.Text == y.Text
	case ir.Class:
		return slices.Equal(x.Class, y.Class)
	case ir.Call, ir.Capture, ir.Longest, ir.Skip:
		// The results are matched after the call, so nothing in it may depend on them.
		computed := x.Rule.Synthesised == ir.Full(x.Rule.Arity) && (!x.Rule.Sensitive || !x.Rule.Helper) && !x.Looks()
		return x.Rule == y.Rule && (x.Rule.Arity == 0 || computed) && r.Arity+x.Rule.Arity+1 < ir.MaxArity &&
			(!ordered || x.Looks() || len(x.Rule.More) == 0)
	}
	return false
}

func results(it *ir.Item) []Term {
	if it.Op == ir.Capture {
		return append(slices.Clip(it.Args), it.Term)
	}
	return it.Args
}

func (w *rewriter) factor(r *ir.Rule, group []*ir.Clause) *ir.Clause {
	start := group[0].Items[0]
	args := ir.Slots(0, r.Arity+len(results(&start)))
	if start.Args = args[r.Arity:][:len(start.Args)]; start.Op == ir.Capture {
		start.Term = args[len(args)-1]
	}
	rest := w.continuation(r, len(args))
	whole := &ir.Clause{Head: args[:r.Arity], Vars: make([]string, len(args)), Items: []ir.Item{start, {Op: ir.Call, Rule: rest, Args: args}}}
	var tails []*ir.Clause
	for _, c := range group {
		if whole.Blocks = whole.Blocks || c.Blocks; c.Items[0].Cue.Opens != "" || c.Items[0].Cue.Closes != "" {
			whole.Items[0].Cue = c.Items[0].Cue
		}
		tails = append(tails, &ir.Clause{Head: slices.Concat(c.Head, results(&c.Items[0])), Vars: c.Vars, Items: c.Items[1:], Blocks: c.Blocks})
	}
	w.fill(rest, tails)
	return whole
}

func newVar(c *ir.Clause) Term {
	c.Vars = append(c.Vars, "")
	return term.SlotAt(len(c.Vars) - 1)
}
