package printer

import (
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/generate/writer"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/chart"
	"github.com/trivium-go/trivium/internal/print/draft"
	"github.com/trivium-go/trivium/internal/print/layout"
)

// Host does what needs the general engines.
type Host interface {
	// Reads reports whether a rule without arguments matches all of text.
	Reads(meter *budget.Meter, r *ir.Rule, text string) bool
	// Holds reports whether a goal has an answer. A slot in env stands for a new variable.
	Holds(meter *budget.Meter, g *ir.Goal, env []Term) bool
	// Leaves returns the text that a rule from a file with a lexer has for a term.
	Leaves(meter *budget.Meter, r *ir.Rule, t Term, style layout.Style) (string, bool)
	// Parser is for the general search.
	Parser() *chart.Parser
}

// Run is the printing of one term.
type Run struct {
	plan  *Plan
	meter *budget.Meter
	host  Host
	// term is what is being printed. length is that of its spelling, once it is needed.
	term   Term
	length int
	// doubtful means that a clause failed where some other text for a part might have done, and
	// gaveUp that a search was cut short.
	doubtful, gaveUp bool
	isReadBack       bool
	// endless holds the cycles of rules in which the first clause that fits has led on and on.
	endless map[*ir.Rule]bool
	// growth is that of the machines that wait for a search, in which this one was started.
	growth int
	depth  budget.Depth
	stock  Stock
}

// Start returns a run for a ground term.
func (p *Plan) Start(meter *budget.Meter, host Host, t Term) *Run {
	return &Run{plan: p, meter: meter, host: host, term: t}
}

// Print puts the term's first text in a document that has just been reset, and reports whether there is one.
// If the caller will read the text back, a test on which the whole term hangs is left to that.
func (r *Run) Print(doc *layout.Doc, isReadBack bool) (ok bool) {
	r.isReadBack = isReadBack
	r.execute(mode(doc.Style), doc, r.plan.root, []Term{r.term}, func(_ *machine, printed bool) { ok = printed })
	return ok
}

// Doubtful reports whether a term that did not print may have a draft after all.
func (r *Run) Doubtful() bool { return r.doubtful || r.gaveUp }

// Explain says which calls fail, for a term that did not print.
func (r *Run) Explain() *Blame {
	blame, _ := r.Misshapen()
	return blame
}

// Misshapen is Explain for any term. It also reports whether the clauses do have it.
func (r *Run) Misshapen() (blame *Blame, isShaped bool) {
	blame = &Blame{Rule: r.plan.root, Args: []Term{r.term}}
	r.execute(explaining, &layout.Doc{Format: layout.Format{Style: layout.Flat}}, r.plan.root, blame.Args, func(m *machine, printed bool) {
		if isShaped = printed; !printed && m.blames[0] != nil {
			blame = m.blames[0]
		}
	})
	return blame, isShaped
}

// Draft returns the term's first derivation with all guards passed over, or nil if it has none.
func (r *Run) Draft() *draft.Node {
	r.gaveUp = false
	n := r.DraftOf(r.plan.root, []Term{r.term}, nil)
	if n == nil && r.gaveUp {
		return r.Searcher(nil).First(r.plan.root, nil, []Term{r.term}, true)
	}
	return n
}

// Stock returns a draft that its owner already has for a call, or nil.
type Stock func(rule *ir.Rule, args []Term) *draft.Node

// DraftOf is Draft for any call with ground arguments, where a long search counts as a failure.
// It leaves a stub for each call that is in stock, which may be nil.
func (r *Run) DraftOf(rule *ir.Rule, args []Term, stock Stock) (n *draft.Node) {
	outer := r.stock
	r.stock = stock
	defer func() { r.stock = outer }()
	r.execute(drafting, new(layout.Doc), rule, args, func(m *machine, printed bool) {
		if printed {
			n = m.parts[0].Node
		}
	})
	return n
}

// Searcher returns the general search. It leaves the calls that drafted decides to its caller.
func (r *Run) Searcher(drafted writer.Delegate) *writer.Searcher {
	program := r.plan.programs[drafting]()
	return &writer.Searcher{Meter: r.meter, Parser: r.host.Parser(), Delegate: drafted, Spells: func(rule *ir.Rule, text string) bool {
		program.Lock()
		s := program.spellerOf(rule)
		program.Unlock()
		return r.spells(s, text)
	}}
}

// execute runs a call, and again after each cycle of rules that it finds to be endless.
func (r *Run) execute(md mode, doc *layout.Doc, source *ir.Rule, args []Term, result func(m *machine, printed bool)) {
	m := r.plan.machines.Get().(*machine)
	var start layout.Place
	doc.Save(&start)
	for again := true; again; clear(m.frames) { // a pooled machine must not keep the term alive
		*m = machine{Run: r, program: r.plan.programs[md](), doc: doc, frames: m.frames, calls: m.calls, choices: m.choices, wary: md == explaining || r.endless != nil || r.stock != nil}
		if md == explaining {
			m.blames = []*Blame{nil}
		}
		printed := m.run(m.entry(source), args)
		if again = m.ranAway; again {
			doc.Truncate(&start)
		} else {
			result(m, printed)
		}
	}
	*m = machine{frames: m.frames[:0], calls: m.calls, choices: m.choices}
	r.plan.machines.Put(m)
}

func (r *Run) noteEndless(cycle *ir.Rule) {
	if r.endless == nil {
		r.endless = map[*ir.Rule]bool{}
	}
	r.endless[cycle] = true
}

// earn gives printed text its own steps, as text that is read has. A small term can have an
// exponentially long text, so a long one earns no more than the term is long. That is measured only if need be.
func (r *Run) earn(printed int) {
	const unquestioned = 1 << 19
	if printed > unquestioned && r.length == 0 && r.meter.Spent() > r.meter.Steps/4 {
		r.length = r.term.Length(r.meter.Output)
	}
	r.meter.AllowUpTo(min(printed, max(r.length, unquestioned)))
}

// searchFor drafts a clause, or with nil a rule whose first clauses never end, by the general search. That hands back
// each call that cannot lead here again with the same arguments.
func (r *Run) searchFor(rule *ir.Rule, c *ir.Clause, args []Term, growth int) (n *draft.Node) {
	drafts, outer := draft.Calls[*draft.Node]{}, r.growth
	r.growth += growth + 1
	defer func() { r.growth = outer }()
	searcher := r.Searcher(func(callee *ir.Rule, args []Term, descends bool) (prints, decided bool) {
		if callee.Cycle != nil && callee.Cycle == rule.Cycle && (!descends || r.endless[rule.Cycle]) {
			return false, false
		}
		n, known := drafts.Get(callee, args)
		if !known {
			r.depth.Run(func() { n = r.DraftOf(callee, args, r.stock) })
			drafts.Put(callee, args, n)
		}
		return n != nil, true
	})
	// A search that has no end must not keep the later clauses waiting. If they fail too, Draft searches the whole.
	const least, shareOfLimit, stepsPerPair = 1 << 20, 8, 200
	search := func() { n = searcher.First(rule, c, args, c == nil) }
	if outer > 0 {
		search()
	} else if size := term.Size(term.List(args...), r.meter.Steps/stepsPerPair); !r.meter.Attempt(min(least, r.meter.Steps/shareOfLimit)+stepsPerPair*size, search) {
		r.gaveUp = true
	}
	if n == nil {
		return nil
	}
	for i := range n.Parts {
		if stub := n.Parts[i].Child(); stub != nil {
			child, _ := drafts.Get(stub.Rule, stub.Args)
			if drafts.Put(stub.Rule, stub.Args, nil); child == nil {
				child = r.DraftOf(stub.Rule, stub.Args, r.stock)
			}
			if n.Parts[i].Node = child; child == nil {
				return nil
			}
		}
	}
	n.Adopt(n.Parts)
	return n
}
