// Package engine picks the engine for each job, as regexp does, so that users see only the speed.
package engine

import (
	"slices"
	"sync"

	"github.com/trivium-go/trivium/internal/analyse"
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/generate/writer"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/chart"
	"github.com/trivium-go/trivium/internal/parse/plan"
	"github.com/trivium-go/trivium/internal/parse/repair"
	"github.com/trivium-go/trivium/internal/print/layout"
	"github.com/trivium-go/trivium/internal/print/leaves"
	"github.com/trivium-go/trivium/internal/print/printer"
	"github.com/trivium-go/trivium/internal/read/syntax"
	"github.com/trivium-go/trivium/internal/relational"
	"github.com/trivium-go/trivium/internal/relational/logic"
	"github.com/trivium-go/trivium/internal/typed/infer"
)

// Term is a term.
type Term = term.Term

// Engine runs the rules of one grammar. It is safe for concurrent use.
type Engine struct {
	// onlyRelational turns the plan and chart engines off wherever the relational one can do the job.
	onlyRelational bool
	solver         *relational.Solver
	parser         *chart.Parser
	runners        sync.Map // *ir.Rule to *Runner
}

// New analyses and checks the roots. named finds the rules that procedures call back.
func New(meter *budget.Meter, roots []*ir.Rule, named func(string) *Runner, onlyRelational bool) *Engine {
	e := &Engine{onlyRelational: onlyRelational, solver: &relational.Solver{}}
	e.parser = &chart.Parser{Solver: e.solver, Named: func(name string) *ir.Rule { return named(name).Entry }}
	e.solver.Procedure = func(meter *budget.Meter, p *ir.Procedure, text string) (ir.Result, bool) {
		return e.parser.Open(meter, term.Str(text)).Procedure(p, 0)
	}
	e.parser.First = e.firstTerm
	e.solver.Lexed.Read = func(s *logic.State, rule *ir.Rule, args []Term, input, rest Term) logic.Stream {
		return e.read(s, rule, args, 0, input, &rest)
	}
	e.solver.Lexed.Write = func(meter *budget.Meter, rule *ir.Rule, t Term) (string, bool) {
		return e.leavesOf(meter, rule, t, layout.Flat)
	}
	e.equip(meter, analyse.Rules(roots...))
	if !onlyRelational {
		e.solver.Read, e.solver.Write = e.read, e.write
	}
	return e
}

// checkSkip refuses a ~ that prints what it cannot read, and finds its shortest text.
func (e *Engine) checkSkip(meter *budget.Meter, it *ir.Item) {
	accepts := func(text string) bool {
		if it.Lexicon != nil { // the gap before it reads what it can
			text = text[e.gapEnd(meter, it.Lexicon, text):]
		}
		input, state := term.Str(text), logic.NewState(meter)
		if it.Rule.Tokens {
			input = Term{}
		}
		return e.parser.Open(meter, input).SearchWhole(state, it.Rule, state.NewVars(it.Rule.Arity)).Next()
	}
	printed := []string{it.Flat()}
	if it.Break != ir.NoBreak {
		printed, it.Bare = append(printed, "\n"), !accepts("\n  ") || !accepts("\n    ")
	}
	for _, text := range printed {
		if !accepts(text) {
			it.Pos.Refuse("this ~ prints %s, which its left side %s does not accept", term.Quote(text), it.Label)
		}
	}
	if it.Least = it.Flat(); it.Lexicon != nil && accepts("") {
		it.Least = ""
	}
	if least, ok := analyse.Sample([]ir.Item{{Op: ir.Call, Rule: it.Rule}}); ok && len(least) < len(it.Least) && accepts(least) {
		it.Least = least
	}
}

// Runner runs one rule. What it compiles is compiled once, when first needed.
type Runner struct {
	*Engine
	// Rule is as written, and Entry is the same with its term as the one argument.
	Rule, Entry *ir.Rule
	// First returns the runner for which a text has its first term alone, and takesFirst means that this is that one.
	First      func() *Runner
	takesFirst bool

	Plan    func() *plan.Plan
	printer *printer.Plan
	docs    sync.Pool // of *layout.Doc
	Trusted func() bool
	derives func() bool
	mayWait func() bool
	// onlyCarriesUnbound holds if no variable that a parse leaves unbound is tested or copied.
	onlyCarriesUnbound func() bool
	Generator          func() *writer.Generator
	prefix             func() *plan.Plan
	// explaining holds the plan that says why a text was rejected, and one that also keeps where each term came from.
	explaining [2]func() *plan.Plan
	watching   sync.Map // the names of watched rules to *plan.Plan
	survey     func() *survey
	words      func() *repair.Language
	// whole has every part, commented none, and lexical the lexemes. sketching reports parts and no comments.
	whole, commented, lexical Outliner
	sketching                 func() *plan.Plan
	leaves                    func() *leaves.Printer
}

// Runner returns the runner of a rule that was among the roots, or is called by one.
func (e *Engine) Runner(rule *ir.Rule) *Runner {
	if known, ok := e.runners.Load(rule); ok {
		return known.(*Runner)
	}
	known, _ := e.runners.LoadOrStore(rule, e.newRunner(rule, rule.Lexed()))
	return known.(*Runner)
}

func (e *Engine) newRunner(rule *ir.Rule, takesFirst bool) *Runner {
	r := &Runner{Engine: e, Rule: rule, Entry: ir.Entry(rule), takesFirst: takesFirst}
	r.First = sync.OnceValue(func() *Runner {
		if takesFirst {
			return r
		}
		return e.newRunner(rule, true)
	})
	r.leaves = sync.OnceValue(func() *leaves.Printer { return leaves.New(rule) })
	r.onlyCarriesUnbound = sync.OnceValue(func() bool { return infer.OnlyCarriesUnbound(r.Entry) })
	r.Plan = sync.OnceValue(func() *plan.Plan { return r.compileLoose(plan.Options{}) })
	r.prefix = sync.OnceValue(func() *plan.Plan {
		if rule.Lexical { // it reports its gaps
			return r.compile(plan.Options{Prefix: true, Watch: watcher([]string{})})
		}
		return r.compile(plan.Options{Prefix: true})
	})
	r.explaining[0] = sync.OnceValue(func() *plan.Plan { return r.compileLoose(plan.Options{Explain: true}) })
	r.explaining[1] = sync.OnceValue(func() *plan.Plan { return r.compileLoose(plan.Options{Explain: true, Watch: watcher(nil)}) })
	r.survey = sync.OnceValue(r.newSurvey)
	r.words = sync.OnceValue(func() *repair.Language { return repair.NewLanguage(r.Entry, ruleHost{e}) })
	r.whole, r.commented = r.Outliner(func(*ir.Part) bool { return true }), r.Outliner(func(*ir.Part) bool { return false })
	r.lexical = r.outliner(r.lexemeParts, r.lexemeParts)
	r.sketching = sync.OnceValue(func() *plan.Plan { return r.compile(plan.Options{Parts: r.survey().parts}) })
	r.printer, r.docs.New = printer.New(r.Entry), func() any { return new(layout.Doc) }
	r.Trusted = sync.OnceValue(r.proveRoundTrip)
	r.derives = sync.OnceValue(r.proveDerivation)
	r.mayWait = sync.OnceValue(r.canLeaveGoals)
	r.Generator = sync.OnceValue(func() *writer.Generator { return writer.NewGenerator(e.parser, r.Entry) })
	return r
}

// compile returns nil where a plan would not help.
func (r *Runner) compile(opts plan.Options) *plan.Plan {
	if r.onlyRelational && !r.Rule.Lexed() || r.Rule.Tokens {
		return nil
	}
	opts.First = r.takesFirst && !opts.Prefix && !opts.Stream && plan.IsPlain(r.Entry)
	if p := plan.Compile(r.Entry, opts); p != nil && p.Handed[r.Rule] == "" {
		return p
	} else if r.Rule.Lexed() {
		syntax.TooLarge(r.Rule.Pos, "expansion", plan.MaxCode)
	}
	return nil
}

// compileLoose is compile for a plan that goes on past a variable which is left unbound, where that changes no answer.
func (r *Runner) compileLoose(opts plan.Options) *plan.Plan {
	compiled := r.compile(opts)
	if opts.Unbound = compiled != nil && len(compiled.Open) > 0 && r.onlyCarriesUnbound(); opts.Unbound {
		return r.compile(opts)
	}
	return compiled
}

// CheckProse refuses a start rule that can reach a description in words.
func CheckProse(start *ir.Rule) {
	for _, r := range slices.Backward(ir.Reachable(start)) {
		r.EachItem(func(_ *ir.Clause, it *ir.Item) {
			if it.Prose && it.Text != "" {
				it.Pos.Refuse("%s", it.Text)
			} else if it.Prose {
				it.Pos.Refuse("%s reaches the prose value %s, which no parser can follow; replace it with a rule", start.Name, source.Visible(it.Label))
			}
		})
	}
}

// Query returns a function that gives each distinct answer of a relation of one argument.
func (e *Engine) Query(meter *budget.Meter, relation *ir.Rule) func() (Term, bool) {
	state := logic.NewState(meter)
	q := state.NewVar()
	return distinct(meter, state.Answers(logic.Suspend(e.solver.Relate(relation, []Term{q}), state), q).Next)
}

func distinct(meter *budget.Meter, next func() (Term, bool)) func() (Term, bool) {
	var seen term.Set
	hasher := term.Hasher{Meter: meter}
	return func() (Term, bool) {
		for {
			t, ok := next()
			if ok && len(seen.Terms) == 1 && !term.EqualOn(meter, seen.Terms[0], t) {
				seen = term.Set{Terms: append(seen.Terms, t)} // two terms are all that most callers ask for, and need no hashing
				return t, true
			} else if !ok || len(seen.Terms) != 1 && seen.Add(t, &hasher) {
				return t, ok
			}
		}
	}
}

// read is the relational engine's shortcut for a match on a ground input.
func (e *Engine) read(s *logic.State, rule *ir.Rule, args []Term, idle ir.Mask, input Term, rest *Term) logic.Stream {
	const setUp = 12
	meter := s.Meter()
	meter.Charge(setUp)
	if rest == nil && input.Kind() == term.String && rule.Synthesised == ir.Full(rule.Arity) && (!rule.Sensitive || !rule.Helper) {
		if p := e.Runner(rule).Plan(); p != nil && !p.Loose {
			m := p.Start(meter, e.parser, input.Text(), 0)
			switch m.Ties = plan.TakeEarlier; m.Next() {
			case plan.Rejected:
				return logic.Stream{}
			case plan.Accepted:
				if only := m.Result().Term; !m.Tied() && m.Next() == plan.Rejected {
					return s.When(s.Unify(only, ir.TermOf(args)))
				}
			}
		}
	}
	session := e.parser.Open(meter, input)
	found := session.SearchWhole(s, rule, args)
	if rest != nil {
		found = session.SearchFront(s, rule, args, *rest)
	}
	found.Idle = idle
	answers := logic.Stream{Rest: logic.Pull(func() *logic.State {
		for found.Next() {
			if answer := found.State.Fork(); rest == nil || answer.Unify(*rest, session.Rest(found.End)) {
				return answer
			}
		}
		return nil
	})}
	return answers.Then(logic.Func((*logic.State).Settle))
}
