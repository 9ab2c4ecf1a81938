package printer

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/print/layout"
)

// Host does what a plan cannot.
type Host interface {
	// Accepts reports whether a rule without arguments matches all of text.
	Accepts(meter *budget.Meter, r *ir.Rule, text string) bool
	// IsWhole is Accepts where nothing follows the text.
	IsWhole(meter *budget.Meter, r *ir.Rule, text string) bool
	// PrintsAlone reports whether the arguments have a text that reads back when nothing follows it.
	PrintsAlone(meter *budget.Meter, r *ir.Rule, args []Term) bool
	// Mend replaces the end of doc, if it does not read back as the arguments, and reports whether it then does.
	Mend(meter *budget.Meter, r *ir.Rule, args []Term, doc *layout.Doc, start layout.Place) bool
	// Holds reports whether a goal has an answer. A slot in env stands for a new variable.
	Holds(meter *budget.Meter, g *ir.Goal, env []Term) bool
	// Search appends to doc the first text of a clause.
	Search(meter *budget.Meter, c *ir.Clause, args []Term, doc *layout.Doc) bool
}

// Blame is a chain of calls that failed, from the outermost inwards.
type Blame struct {
	Rule  *ir.Rule
	Args  []Term
	Inner *Blame
	// Doubtful, on the outermost, means that some other text for a part might have done.
	Doubtful bool
	depth    int
}

type printer struct {
	*layout.Doc
	host  Host
	meter *budget.Meter
	// term is what is being printed. length is that of its spelling, once it is needed.
	term   Term
	length int

	// Frames are cut from chunks, so that a deep term never copies them. The first used chunks are taken.
	chunks [][]Term
	used   int
	// open holds the open calls of rules that can re-enter. Those below since have larger arguments than any new call.
	open                           []call
	since                          int
	failed                         map[failure]*Blame
	blame                          *Blame
	explain, doubtful, spineFailed bool
	care                           *care // nil unless the print is careful
	nesting, fuel, refuel          int
	depth                          budget.Depth
}

type call struct {
	rule *rule
	args []Term
}

type failure struct {
	rule *rule
	args [2]term.ID
}

// Print appends the text of t to doc, or says which calls failed.
func (p *Plan) Print(meter *budget.Meter, host Host, t Term, doc *layout.Doc) *Blame {
	w := &printer{Doc: doc, host: host, meter: meter}
	if w.start(p.styles[doc.Style](), t) {
		return nil
	}
	doubtful := w.doubtful
	w = &printer{Doc: &layout.Doc{Format: doc.Format}, host: host, meter: meter, explain: true}
	if root := p.explaining[doc.Style](); w.start(root, t) {
		return &Blame{Rule: root.Rule, Args: []Term{t}, Doubtful: true}
	}
	w.blame.Doubtful = doubtful
	return w.blame
}

func (w *printer) start(root *rule, t Term) bool {
	const fewFrames = 32
	frame := make([]Term, root.size+fewFrames)
	frame[0], w.term = t, t
	return w.recurse(root, frame)
}

const fuelPerPoll = 1 << 10

// earn gives printed text its own steps, as text that is read has. A small term can have an
// exponentially long text, so a long one earns no more than the term is long. That is measured only if need be.
func (w *printer) earn() {
	const unquestioned = 1 << 19
	if len(w.Text) > unquestioned && w.length == 0 && w.meter.Spent() > w.meter.Steps/4 {
		w.length = w.term.Length(w.meter.Output)
	}
	w.meter.AllowUpTo(min(len(w.Text), max(w.length, unquestioned)))
}

func (w *printer) poll() {
	w.earn()
	w.refuel = min(2*w.refuel+1, fuelPerPoll)
	w.fuel = w.refuel
	w.meter.Step(w.fuel)
	budget.Check("output", len(w.Text), w.meter.Output)
	w.Reserve(w.meter)
}

func (r *rule) clauses(first Term) []*clause {
	if r.Arity == 0 {
		return r.byKind[term.Nil]
	}
	return r.byKind[first.Kind()]
}

// rule prints with the arguments that start the frame.
func (w *printer) rule(r *rule, frame []Term) bool {
	var deepest *Blame
	start := w.End()
	for _, c := range r.clauses(frame[0]) {
		if w.run(c.steps, frame, r.size) {
			return true
		}
		w.Truncate(start)
		if w.explain {
			if w.blame != nil && (deepest == nil || w.blame.depth > deepest.depth) {
				deepest = w.blame
			}
			w.blame = nil
		}
	}
	if w.explain {
		w.blame = &Blame{Rule: r.Rule, Args: slices.Clone(frame[:r.Arity]), Inner: deepest}
		if deepest != nil {
			w.blame.depth = deepest.depth
		}
	}
	return false
}

// run takes the steps of a clause whose variables take up the first size slots of the frame.
func (w *printer) run(steps []step, frame []Term, size int) bool {
	for i := range steps {
		switch s := &steps[i]; s.op {
		case opByte:
			w.Text = append(w.Text, s.text[0])
		case opText:
			w.Text = append(w.Text, s.text...)
		case opMark:
			w.Mark(s.item)
		case opSplit:
			pair := frame[s.a]
			if pair.Kind() != term.Pair {
				return false
			}
			frame[s.b], frame[s.c] = pair.Car(), pair.Cdr()
		case opIs:
			if !term.Same(frame[s.a], s.value) && (s.kind != term.Pair || !term.Equal(frame[s.a], s.value)) {
				return false
			}
		case opRetag:
			if frame[s.a].Kind() != s.kind {
				return false
			}
			frame[s.b] = term.Str(frame[s.a].Text())
		case opSpell:
			if !w.spell(s, frame[s.a]) {
				return false
			}
		case opChars:
			if text := frame[s.a].Text(); s.rule.plain != nil && plainFront(s.rule.plain, text) == len(text) {
				w.Write(w.meter, text)
				continue
			}
			fallthrough
		case opCall:
			if !w.call(s, frame, frame[size:]) {
				return false
			}
		case opApply:
			return w.apply(steps[i:], frame, size)
		default:
			if !w.rare(s, frame) {
				return false
			}
		}
	}
	return true
}

func plainFront(plain *[256]bool, text string) int {
	for i := range len(text) {
		if !plain[text[i]] {
			return i
		}
	}
	return len(text)
}

func (w *printer) rare(s *step, frame []Term) bool {
	switch s.op {
	case opEqual:
		return term.EqualOn(w.meter, frame[s.a], frame[s.b])
	case opConst:
		frame[s.a] = s.value
	case opCons:
		frame[s.a] = term.Cons(frame[s.b], frame[s.c])
	case opOffset:
		frame[s.a] = term.Count(len(w.Text))
	case opPlace:
		frame[s.a], frame[s.b] = term.Count(len(w.Text)), term.Count(w.Marks())
	case opGuard:
		return w.pays(s, layout.PlaceOf(frame[s.a].Index(), frame[s.b].Index()))
	case opProgress:
		stalled := frame[s.a].Index() == len(w.Text)
		w.doubtful = w.doubtful || stalled
		return !stalled
	case opCapture:
		frame[s.a], w.doubtful = term.Str(string(w.Text[frame[s.b].Index():])), true
	case opSolve:
		return w.host.Holds(w.meter, s.item.Goal, gather(frame, s.args))
	case opSearch:
		return w.host.Search(w.meter, s.clause, frame[:s.clause.Rule.Arity], w.Doc)
	case opExternal:
		text, ok := s.item.Procedure.Write(frame[s.a])
		w.Write(w.meter, text)
		return ok
	}
	return true
}

func gather(frame []Term, slots []int) []Term {
	values := make([]Term, len(slots))
	for i, slot := range slots {
		if slot == unbound {
			values[i] = term.SlotAt(i)
		} else {
			values[i] = frame[slot]
		}
	}
	return values
}

func (w *printer) spell(s *step, t Term) bool {
	if t.Kind() != term.String {
		return false
	}
	w.Write(w.meter, t.Text())
	if s.dfa != nil {
		return s.dfa.Matches(t.Text())
	}
	return w.host.Accepts(w.meter, s.item.Rule, t.Text())
}

// apply tries the rest of the clause with each solution of a Go relation.
func (w *printer) apply(steps []step, frame []Term, size int) bool {
	s, start := &steps[0], w.End()
	args := gather(frame, s.args)
	for i, arg := range args {
		if s.mode.In.Has(i) && !s.item.Goal.Func.Accepts[i].Has(arg.Kind()) {
			return false
		}
	}
	if s.mode.Stalls(args) {
		w.doubtful = true
		return false
	}
	for candidate, more := 0, true; more; candidate++ {
		var ok bool
		w.meter.Step(1)
		ok, more = s.mode.Solve(w.meter, args, candidate)
		for i, slot := range s.args {
			frame[slot] = args[i]
		}
		if ok && w.run(steps[1:], frame, size) {
			return true
		}
		w.Truncate(start)
	}
	return false
}
