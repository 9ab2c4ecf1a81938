package plan

import (
	"maps"
	"slices"

	"github.com/trivium-go/trivium/internal/analyse"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// rewriter turns rules into rules of the same meaning that a top-down machine runs in linear time.
type rewriter struct {
	watch  func(string) bool
	marked ir.Parts
	modes  *analyse.Modes
	forms  map[formKey]*ir.Rule
	// continues holds the rules that carry on another's match, and so share its start.
	continues map[*ir.Rule]bool
	// starts holds the rules whose start a watched rule shares, and lists the results that a rule grows at their end.
	starts map[*ir.Rule]bool
	lists  map[*ir.Rule]ir.Mask
	tights map[*ir.Rule]*ir.Rule
	// sources holds the rule that each was derived from.
	sources map[*ir.Rule]*ir.Rule
	// reasons holds why a rule has no form.
	reasons map[*ir.Rule]string
	spots   ir.Spots
	// written and spotSources lead from the copies of pairs and of spots to those of the grammar.
	written     map[term.ID]Term
	spotSources map[*ir.Spot]*ir.Spot
}

func newRewriter(opts Options) rewriter {
	return rewriter{
		watch: opts.Watch, marked: maps.Clone(opts.Parts), modes: analyse.NewModes(), forms: map[formKey]*ir.Rule{}, continues: map[*ir.Rule]bool{},
		starts: map[*ir.Rule]bool{}, lists: map[*ir.Rule]ir.Mask{}, tights: map[*ir.Rule]*ir.Rule{}, reasons: map[*ir.Rule]string{},
		sources: map[*ir.Rule]*ir.Rule{}, spots: maps.Clone(opts.Spots), written: map[term.ID]Term{}, spotSources: map[*ir.Spot]*ir.Spot{},
	}
}

type formKey struct {
	rule  *ir.Rule
	blind bool
}

// watches reports whether some match of a rule is an event.
func (w *rewriter) watches(r *ir.Rule) bool {
	if w.spots != nil && w.hasSpotAtStart(r) {
		return true
	}
	if source := w.sources[r]; w.marked != nil && source != nil && source != r && !w.continues[r] {
		return w.watches(source)
	}
	return w.names(r) || w.marked != nil && slices.ContainsFunc(r.Clauses, func(c *ir.Clause) bool { return w.marked[c] != nil })
}

func (w *rewriter) names(r *ir.Rule) bool { return w.watch != nil && r.Written() && w.watch(r.Name) }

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
	case isExternal(r):
		w.reasons[r] = "it is written in Go"
	case r.Operators == r && w.climbs(r):
		made = w.loop(r, key.blind)
	case r.LeftCycle != nil:
		made, w.reasons[r] = w.fromCorner(r, key.blind)
	default:
		made = w.derive(r, r.Arity)
		if w.fill(made, w.prepared(r)); !w.names(r) {
			w.lists[made] = listsOf(r)
		}
	}
	w.forms[key] = made
	return made
}

func isExternal(r *ir.Rule) (found bool) {
	r.EachItem(func(_ *ir.Clause, it *ir.Item) { found = found || it.Op == ir.External })
	return found
}

// listsOf returns the arguments that a rule builds as in block[($s . $rest)] <=> stat[$s] block[$rest], which can be a loop.
func listsOf(r *ir.Rule) (lists ir.Mask) {
	if r.Repeat || r.Cycle == nil {
		return 0
	}
	for _, c := range r.Clauses {
		if last := len(c.Items) - 1; last > 0 && c.Items[last].Op == ir.Call && c.Items[last].Rule == r && !c.Blocks {
			for i, given := range c.Items[last].Args {
				if given.Kind() == term.Slot && c.Head[i].Kind() == term.Pair && term.Same(tailOf(c.Head[i]), given) {
					lists |= 1 << i
				}
			}
		}
	}
	return lists
}

// derive returns an empty rule that stands for r, and needs no rewriting.
func (w *rewriter) derive(r *ir.Rule, arity int) *ir.Rule {
	made := *r
	made.Arity, made.Clauses, made.LeftCycle = arity, nil, nil
	w.forms[formKey{rule: &made}], w.sources[&made] = &made, r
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
		located := w.spotItems(&plain, w.spots[c])
		reportAfter := func(items int) {
			plain.Items = append(plain.Items, located[items]...)
			if part := w.marked[c]; part != nil && part.Items == items {
				plain.Items = append(plain.Items, ir.Item{Op: ir.Report, Part: part, Term: part.Term})
			}
		}
		for i, it := range c.Items {
			reportAfter(i)
			if i == c.RightOperand && c.Assoc != ir.NoAssoc {
				plain.RightOperand = len(plain.Items)
			}
			if it.Op != ir.Layout {
				plain.Items = append(plain.Items, w.unwrapped(it))
			}
		}
		if reportAfter(len(c.Items)); w.names(r) {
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

func newVar(c *ir.Clause) Term {
	c.Vars = append(c.Vars, "")
	return term.SlotAt(len(c.Vars) - 1)
}
