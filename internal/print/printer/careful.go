package printer

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/print/layout"
)

// care is what a careful print has learnt.
type care struct {
	printable map[word]bool
	// unmendable holds the rules that mending did not help, so their texts depend on what is around them.
	unmendable map[*rule]bool
}

type word struct {
	rule *rule
	args string
}

// Careful is Print for a term whose first text read back as another. It tries each word, and each item of a list
// or of brackets, on its own, where a search for another text of the whole would go on and on. If ok, doc has a new
// text, which is still to be checked. A blame is for a word that has no text, such as a keyword in the place of a name.
func (p *Plan) Careful(meter *budget.Meter, host Host, t Term, doc *layout.Doc) (ok bool, blame *Blame) {
	w := &printer{Doc: doc, host: host, meter: meter, explain: true, care: &care{map[word]bool{}, map[*rule]bool{}}}
	if ok = w.start(p.explaining[doc.Style](), t); ok || w.doubtful {
		return ok, nil
	}
	return false, w.blame
}

func (w *printer) carefully(s *step, frame []Term) bool {
	r, args := s.rule, slices.Clone(frame[:s.rule.Arity])
	if r.lexical() {
		key := word{r, term.List(args...).String()}
		if _, known := w.care.printable[key]; !known {
			w.care.printable[key] = w.host.PrintsAlone(w.meter, r.Rule, args)
		}
		if !w.care.printable[key] {
			w.blame = &Blame{Rule: r.Rule, Args: args}
			return false
		}
	}
	start := w.End()
	ok := w.recurse(r, frame)
	if ok && s.enclosed && standsAlone(r.Rule) {
		w.mend(r, args, start)
	}
	return ok
}

// mendRound takes a round of a repeat, separator and all, as a list of one.
func (w *printer) mendRound(r *rule, frame []Term, start layout.Place) {
	if r.Guarded && r.Collected == r.Arity && len(r.byKind[term.Nil]) > 0 && r.Synthesised == ir.Full(r.Arity) {
		lists := make([]Term, r.Arity)
		for i := range lists {
			lists[i] = term.List(frame[i].Car())
		}
		w.mend(r, lists, start)
	}
}

func (w *printer) mend(r *rule, args []Term, start layout.Place) {
	w.care.unmendable[r] = w.care.unmendable[r] || !w.host.Mend(w.meter, r.Rule, args, w.Doc, start)
}

// standsAlone holds for a rule with guards whose text alone gives its arguments.
func standsAlone(r *ir.Rule) bool {
	return r.Guarded && !r.Helper && r.Arity > 0 && r.Synthesised == ir.Full(r.Arity)
}

// isLexical holds for a rule with guards but no recursion, that needs nothing to follow it.
func isLexical(r *ir.Rule) bool {
	recursive := func(inner *ir.Rule) bool { return inner.Cycle != nil && !inner.Repeat && !inner.Relation }
	needsMore := func(it *ir.Item) bool { return it.Op == ir.Peek || it.Op == ir.Not && it.Rule.Nullable }
	return standsAlone(r) && !slices.ContainsFunc(ir.Reachable(r), recursive) && !r.Reaches(needsMore)
}
