package writer

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/chart"
	"github.com/trivium-go/trivium/internal/print/layout"
	"github.com/trivium-go/trivium/internal/relational"
)

// printing prefers earlier clauses and shorter repeats.
type printing struct {
	*writer
	// commits keeps only the first text of a call whose arguments are ground or idle.
	commits bool
	// reentries is how often a rule may be called with the arguments it is already printing.
	reentries int
	// deepest bounds the calls that no ground argument guides; tooDeep notes that it cut one off.
	deepest int
	tooDeep bool
}

func (p *printing) suggest(*ir.Rule) (string, bool) { return "", false }

func (p *printing) class(it *ir.Item, reserve int) bool {
	offered := it.Offered()
	return p.Try(0, offered.Len(), func(i int) bool { return p.text(string(offered.At(i)), reserve) })
}

func (p *printing) call(f *frame, clauses []*ir.Clause) bool {
	args := p.State.ResolveAll(f.args)
	ground := term.List(args...).Ground()
	if f.args = args; f.rule.Cycle != nil {
		// A repeat with nothing to collect has no end of its own.
		if idle := f.rule.Repeat && f.rule.Collected == 0; !ground || idle {
			f.unguided++
		} else if p.identical(f, args) > p.reentries {
			return false
		}
		if f.unguided > p.deepest {
			p.tooDeep = true
			return false
		}
	}
	if p.reentries > 0 {
		slices.SortStableFunc(clauses, func(a, b *ir.Clause) int { return wraps(a) - wraps(b) })
	}
	if start, height := len(p.Log), p.Height(); !f.captured && (ground || p.commits && relational.OneAnswer(p.State, args, f.idle)) {
		p.Then(func() bool {
			if p.commits {
				p.Cut(height)
			}
			return p.log(piece{kind: settledPiece, link: start}, 0)
		})
	}
	return p.Try(0, len(clauses), func(i int) bool { return p.clause(f, clauses[i]) })
}

// wraps is 1 for a clause that only puts something around a call with its own arguments.
func wraps(c *ir.Clause) int {
	if slices.ContainsFunc(c.Items, func(it ir.Item) bool {
		return it.Op == ir.Call && it.Rule.Cycle != nil && len(it.Args) > 0 && slices.EqualFunc(it.Args, c.Head, term.Equal)
	}) {
		return 1
	}
	return 0
}

// deepening calls try with a new search, each allowed to go deeper, until one is enough.
func deepening(meter *budget.Meter, parser *chart.Parser, format layout.Format, try func(*printing) bool) bool {
	for deepest := 4; ; deepest *= 2 {
		budget.Check("nesting", deepest, 4*meter.Nesting)
		p := &printing{writer: newWriter(meter, parser, format), deepest: deepest}
		p.strategy, p.postpones = p, true
		if ok := try(p); ok || !p.tooDeep {
			return ok
		}
	}
}

// committing is deepening that keeps the first text of each call, unless a repeat turns out to need a longer one.
func committing(meter *budget.Meter, parser *chart.Parser, format layout.Format, try func(*printing) bool) bool {
	stalled := false
	return deepening(meter, parser, format, func(p *printing) bool {
		p.commits = !stalled
		ok := try(p)
		p.tooDeep = p.tooDeep || p.stalled && !stalled
		stalled = stalled || p.stalled
		return ok
	})
}

// Clause appends to doc the first text of one clause, for ground arguments.
func Clause(meter *budget.Meter, parser *chart.Parser, c *ir.Clause, args []Term, doc *layout.Doc) bool {
	return committing(meter, parser, doc.Format, func(p *printing) bool {
		p.Then(func() bool { return p.clause(&frame{rule: c.Rule, args: args}, c) })
		ok := p.Next()
		if ok {
			p.document(doc, p.inOrder(0), false)
		}
		return ok
	})
}

// First returns the first text, or list of tokens, of a term.
func First(meter *budget.Meter, parser *chart.Parser, rule *ir.Rule, t Term, format layout.Format) (input Term, ok bool) {
	ok = committing(meter, parser, format, func(p *printing) bool {
		p.start(rule, t, 0)
		found := p.nextText()
		if found {
			input = p.written(0)
		}
		return found
	})
	return input, ok
}

// nextText is Next, and leaves no token open.
func (p *printing) nextText() bool {
	for p.Next() {
		if p.fillTokens(plainTokens) {
			return true
		}
	}
	return false
}

// Verdict is what reading a text forwards showed.
type Verdict struct {
	Accept, Stop bool
	// From and To bound the text at fault, if To is not 0. Otherwise a guard is looked for.
	From, To int
	// Into, if set on acceptance, has the text added to it, with its layout.
	Into *layout.Doc
}

// Fault is a guard that a text broke, in the innermost call that has a term.
type Fault struct {
	Rule *ir.Rule
	Args []Term
}

// Repair offers further texts to judge until it accepts one. After each refusal it changes
// only the choices that bear on the fault. It returns the first fault if none is accepted.
func Repair(meter *budget.Meter, parser *chart.Parser, rule *ir.Rule, t Term, format layout.Format, judge func(Term) Verdict) (accepted bool, fault *Fault) {
	for reentries, stopped := 0, false; reentries <= 1 && !accepted && !stopped; reentries++ {
		deepening(meter, parser, format, func(p *printing) bool {
			p.reentries = reentries
			for p.start(rule, t, 0); p.nextText(); {
				input := p.written(0)
				verdict := judge(input)
				if accepted, stopped = verdict.Accept, verdict.Stop; accepted || stopped {
					if verdict.Into != nil {
						p.document(verdict.Into, p.inOrder(0), false)
					}
					return true
				}
				if !rule.Tokens {
					if found := p.narrow(input, verdict); fault == nil {
						fault = found
					}
				}
			}
			// Longer repeats seldom mend a text, and there is no end to them.
			const patience = 16
			p.tooDeep = p.tooDeep && p.deepest < patience
			return false
		})
	}
	return accepted, fault
}

// narrow drops the choices that cannot change the text at fault.
func (p *printing) narrow(input Term, v Verdict) (fault *Fault) {
	doc, order := layout.Doc{Format: p.format}, p.inOrder(0)
	p.document(&doc, order, true)
	_, probes := doc.Render(p.State.Meter())
	offsets := make([]int, len(p.Log))
	for n, i := range order {
		offsets[i] = probes[n]
	}
	first := len(p.Log)
	if v.To == 0 {
		if first, v.To = p.brokenGuard(input, offsets); first < 0 {
			return nil
		}
		v.From, fault = offsets[first], p.blame(first)
	}
	if len(order) < len(p.Log) { // with holes, the order of choices is not that of the text
		return fault
	}
	// Guards look only forwards, so a call that was settled before the fault has no part in it.
	settled := make([]bool, len(p.Log)+1)
	for i := first - 1; i >= 0; i-- {
		if end := &p.Log[i]; end.kind == settledPiece && offsets[i] <= v.From && offsets[end.link] < v.From {
			for ; i > end.link; i-- {
				settled[i] = true
			}
			i++
		}
	}
	p.Discard(func(logged int) bool { return settled[logged] || logged < len(offsets) && offsets[logged] > v.To })
	return fault
}

// brokenGuard returns the first piece whose guard fails in the text, or -1, and how far that guard looked.
func (p *printing) brokenGuard(input Term, offsets []int) (broken, reach int) {
	session := p.parser.Open(p.State.Meter(), input)
	end := func(rule *ir.Rule, args []Term, i int) int {
		found := session.Search(p.State.Fork(), rule, args, offsets[i])
		if !found.Next() {
			return -1
		}
		return found.End
	}
	for i, at := range p.Log {
		switch session.Reach = 0; at.kind {
		case clausePiece:
			for _, earlier := range at.clause.Rule.Clauses[:slices.Index(at.clause.Rule.Clauses, at.clause)] {
				if earlier.Blocks && end(earlier.Alone, relational.Steadfast(p.State, at.args, at.clause.Rule.Fresh()), i) >= 0 {
					return i, session.Reach
				}
			}
		case guardedPiece:
			guard := &p.Log[at.link]
			found := end(guard.item.Rule, guard.args, at.link)
			if guard.item.Op == ir.Capture && slices.Contains(session.Ends(guard.item, offsets[at.link]), offsets[i]) {
				continue
			}
			if guard.item.Op == ir.Not && found >= 0 || guard.item.Op == ir.Peek && found < 0 || guard.item.Reads() && found != offsets[i] {
				return at.link, max(session.Reach, offsets[i])
			}
		}
	}
	return -1, 0
}

// blame returns the innermost named call, with arguments, that was open at a piece.
func (p *printing) blame(i int) *Fault {
	for ; i >= 0; i-- {
		switch at := &p.Log[i]; {
		case at.kind == settledPiece:
			i = at.link
		case at.kind == clausePiece && !at.clause.Rule.Helper && len(at.args) > 0:
			return &Fault{at.clause.Rule, p.State.ResolveAll(at.args)}
		}
	}
	return nil
}
