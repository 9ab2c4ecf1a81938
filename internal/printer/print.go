package printer

import (
	"slices"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/budget"
	"github.com/trivium-go/trivium/internal/builtin"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/layout"
	"github.com/trivium-go/trivium/internal/logic"
	"github.com/trivium-go/trivium/internal/term"
)

// Host does what a plan cannot.
type Host interface {
	// Accepts reports whether a rule without arguments matches all of text.
	Accepts(meter *budget.Meter, r *ir.Rule, text string) bool
	// Holds reports whether a goal has an answer.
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

	stack []Term
	// open holds the open calls of recursive rules. Those below since have larger arguments than any new call.
	open     []call
	since    int
	failed   map[failure]*Blame
	blame    *Blame
	explain  bool
	doubtful bool
	nesting  int
	depth    budget.Depth
	fuel     int
}

type call struct {
	rule *rule
	args int
}

type failure struct {
	rule *rule
	args [2]term.ID
}

// Print appends the text of t to doc, or says which calls failed.
func (p *Plan) Print(meter *budget.Meter, host Host, t Term, doc *layout.Doc) *Blame {
	w := &printer{Doc: doc, host: host, meter: meter, stack: append(make([]Term, 0, 64), t)}
	if w.rule(p.root, 0) {
		return nil
	}
	w.explain, w.failed = true, nil
	w.rule(p.root, 0)
	w.blame.Doubtful = w.doubtful
	return w.blame
}

const fuelPerPoll = 1 << 10

func (w *printer) poll() {
	// Text that is printed earns its own steps, as text that is read does.
	w.meter.AllowUpTo(len(w.Text))
	w.fuel = min(fuelPerPoll, w.meter.Steps)
	w.meter.Step(w.fuel)
	budget.Check("output", len(w.Text), w.meter.Output)
}

// rule prints with the arguments that lie on top of the stack, from args on.
func (w *printer) rule(r *rule, args int) bool {
	if w.fuel--; w.fuel < 0 {
		w.poll()
	}
	clauses := r.byKind[term.Nil]
	if r.Arity > 0 {
		clauses = r.byKind[w.stack[args].Kind()]
	}
	var deepest *Blame
	text, marks := len(w.Text), len(w.Marks)
	for _, c := range clauses {
		if w.explain {
			w.blame = nil
		}
		if w.clause(c, args) {
			return true
		}
		w.Text, w.Marks = w.Text[:text], w.Marks[:marks]
		if w.blame != nil && (deepest == nil || w.blame.depth > deepest.depth) {
			deepest = w.blame
		}
	}
	if w.explain {
		w.blame = &Blame{Rule: r.Rule, Args: slices.Clone(w.stack[args : args+r.Arity]), Inner: deepest}
		if deepest != nil {
			w.blame.depth = deepest.depth
		}
	}
	return false
}

// clause leaves its variables on the stack, for the caller to drop.
func (w *printer) clause(c *clause, args int) bool {
	env := args + len(c.head)
	w.stack = slices.Grow(w.stack[:env], len(c.Vars))[:env+len(c.Vars)]
	for i, p := range c.head {
		if p.bind != 0 {
			w.stack[env+p.bind-1] = w.stack[args+i]
		} else if !w.match(p, w.stack[args+i], env) {
			return false
		}
	}
	if c.searches {
		return w.host.Search(w.meter, c.Clause, w.stack[args:env], w.Doc)
	}
	return w.steps(c, c.steps, env, len(w.Text))
}

func (w *printer) match(p *pattern, t Term, env int) bool {
	for ; p.car != nil; p, t = p.cdr, t.Cdr() {
		if t.Kind() != term.Pair {
			return false
		}
		if p.car.bind != 0 {
			w.stack[env+p.car.bind-1] = t.Car()
		} else if !w.match(p.car, t.Car(), env) {
			return false
		}
	}
	if p.bind != 0 {
		w.stack[env+p.bind-1] = t
		return true
	}
	wanted := w.build(p.equal, env)
	return term.Same(wanted, t) || t.Kind() == term.Pair && term.Equal(wanted, t)
}

func (w *printer) build(pattern Term, env int) Term {
	if pattern.Kind() == term.Slot {
		return w.stack[env+pattern.Index()]
	}
	return logic.Instantiate(pattern, w.stack[env:])
}

func (w *printer) steps(c *clause, steps []step, env, began int) bool {
	for i := range steps {
		s, ok := &steps[i], true
		switch s.op {
		case opText:
			if len(s.text) == 1 {
				w.Text = append(w.Text, s.text[0])
			} else {
				w.Text = append(w.Text, s.text...)
			}
		case opSkip:
			w.Skip(s.item)
		case opBracket:
			w.Bracket(s.item)
		case opCall:
			ok = w.call(s, env)
		case opRetag:
			t := w.build(s.args[0], env)
			ok = t.Kind() == s.kind && w.match(s.results[0], term.Str(t.Text()), env)
		case opSpell:
			ok = w.spell(s, w.build(s.args[0], env))
		case opApply:
			return w.apply(c, steps[i:], env, began)
		case opProgress:
			ok = len(w.Text) > began
			w.doubtful = w.doubtful || !ok
		default:
			ok = w.rare(c, s, env)
		}
		if !ok {
			return false
		}
	}
	return true
}

func (w *printer) rare(c *clause, s *step, env int) bool {
	switch s.op {
	case opUnify:
		return w.match(s.results[0], w.build(s.args[0], env), env)
	case opSolve:
		return w.host.Holds(w.meter, s.item.Goal, w.stack[env:env+len(c.Vars)])
	case opCapture:
		start := len(w.Text)
		w.doubtful = true
		return w.call(s, env) && w.match(s.results[0], term.Str(string(w.Text[start:])), env)
	}
	text, ok := s.item.Procedure.Write(w.build(s.args[0], env))
	w.Text = append(w.Text, text...)
	return ok
}

func (w *printer) spell(s *step, t Term) bool {
	if t.Kind() != term.String {
		return false
	}
	w.Text = append(w.Text, t.Text()...)
	if s.dfa != nil {
		return s.dfa.Matches(t.Text())
	}
	return w.host.Accepts(w.meter, s.item.Rule, t.Text())
}

// apply tries the rest of the clause with each solution of a Go relation.
func (w *printer) apply(c *clause, steps []step, env, began int) bool {
	s, text, marks := &steps[0], len(w.Text), len(w.Marks)
	args := make([]Term, len(s.args))
	for candidate, more := 0, true; more; candidate++ {
		for i, arg := range s.args {
			if s.mode.In.Has(i) {
				if args[i] = w.build(arg, env); !s.item.Goal.Func.Accepts[i].Has(args[i].Kind()) {
					return false
				}
			}
		}
		var ok bool
		w.meter.Step(1)
		ok, more = s.mode.Solve(args, candidate)
		for i, place := range s.places {
			ok = ok && w.match(s.results[i], args[place], env)
		}
		if ok && w.steps(c, steps[1:], env, began) {
			return true
		}
		w.Text, w.Marks = w.Text[:text], w.Marks[:marks]
	}
	return false
}

func (w *printer) call(s *step, env int) (ok bool) {
	args := len(w.stack)
	for _, arg := range s.args {
		w.stack = append(w.stack, w.build(arg, env))
	}
	since := w.since
	if s.descends {
		w.since = len(w.open)
	}
	switch r := s.rule; {
	case r.Repeat:
		ok = w.repeat(r, args, s.ofText)
	case r.cycle == nil:
		ok = w.rule(r, args)
	default:
		ok = w.recurse(s, args)
	}
	if w.explain && !ok && s.descends && w.blame != nil {
		w.blame.depth++
	}
	w.stack, w.since = w.stack[:args], since
	return ok
}

// recurse never calls a rule with the arguments that it is already printing.
func (w *printer) recurse(s *step, args int) (ok bool) {
	r, open := s.rule, w.open[w.since:]
	if r.cycle.grows {
		open = w.open
		w.fuel -= len(open)
	}
	for _, c := range open {
		if c.rule == r && slices.EqualFunc(w.stack[c.args:c.args+r.Arity], w.stack[args:], term.Equal) {
			return false
		}
	}
	// A failure that no open call had a part in would come again, as often as there are routes to it.
	memorable := len(open) == 0 && r.Arity > 0 && r.Arity <= 2
	if memorable && w.failed != nil {
		if blame, known := w.failed[w.key(r, args)]; known {
			w.blame = blame
			return false
		}
	}
	nesting := w.nesting
	if s.nests || r.cycle.grows {
		w.nesting++
		budget.Check("nesting", w.nesting, w.meter.Nesting)
	}
	if w.open = append(w.open, call{r, args}); w.depth.Full() {
		ok = w.onFreshStack(r, args)
	} else {
		ok = w.rule(r, args)
	}
	w.open, w.nesting, w.depth = w.open[:len(w.open)-1], nesting, w.depth-1
	if !ok && memorable && w.stack[args+r.Arity-1].Kind() == term.Pair {
		if w.failed == nil {
			w.failed = map[failure]*Blame{}
		}
		w.failed[w.key(r, args)] = w.blame
	}
	return ok
}

func (w *printer) onFreshStack(r *rule, args int) (ok bool) {
	budget.OnFreshStack(func() { ok = w.rule(r, args) })
	return ok
}

func (w *printer) key(r *rule, args int) failure {
	return failure{r, [2]term.ID{w.stack[args].ID(), w.stack[args+r.Arity-1].ID()}}
}

// repeat prints round after round. If ofText, the first argument is a string that stands for its characters.
func (w *printer) repeat(r *rule, args int, ofText bool) bool {
	text := ""
	if ofText {
		text = w.stack[args].Text()
	}
	for {
		if ofText {
			plain := 0
			for r.plain != nil && plain < len(text) && r.plain[text[plain]] {
				plain++
			}
			w.Text, text, w.stack[args] = append(w.Text, text[:plain]...), text[plain:], Term{}
			if text == "" && r.plain != nil {
				return true
			} else if text != "" {
				_, width := utf8.DecodeRuneInString(text)
				w.stack[args], text = term.Cons(term.Str(text[:width]), Term{}), text[width:]
			}
		}
		clauses := r.byKind[term.Nil]
		if r.Arity > 0 {
			clauses = r.byKind[w.stack[args].Kind()]
		}
		if len(clauses) == 0 {
			return false
		}
		c := clauses[0]
		if c.searches && ofText {
			w.stack[args] = term.Cons(w.stack[args].Car(), builtin.Explode(text))
		}
		if ok := w.clause(c, args); !ok || c.next == nil {
			return ok
		}
		for i := range r.Collected {
			w.stack[args+i] = w.stack[args+i].Cdr()
		}
		if r, w.fuel = c.next.rule, w.fuel-1; w.fuel < 0 {
			w.poll()
		}
	}
}
