package writer

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/trivium-go/trivium/internal/analyse/regular"
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/generate/dice"
	"github.com/trivium-go/trivium/internal/generate/steer"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/chart"
	"github.com/trivium-go/trivium/internal/print/layout"
	"github.com/trivium-go/trivium/internal/relational/logic"
)

// Generator makes random texts of one rule. It is safe for concurrent use.
type Generator struct {
	parser  *chart.Parser
	rule    *ir.Rule
	numbers sync.Map // *ir.Rule to *number
	maps    map[Manner]func() *steer.Map
}

// NewGenerator returns a generator for a rule of one argument.
func NewGenerator(parser *chart.Parser, rule *ir.Rule) *Generator {
	mapOf := func(loose bool) func() *steer.Map {
		return sync.OnceValue(func() *steer.Map { return steer.New(rule, loose) })
	}
	return &Generator{parser: parser, rule: rule, maps: map[Manner]func() *steer.Map{Varied: mapOf(false), Noisy: mapOf(true)}}
}

// Manner is a way to generate. The texts that a seed gives in the Plain one must never change.
type Manner uint8

// The manners. Noisy is Varied, and also varies each ~ and the case of keywords.
const (
	Plain Manner = iota
	Varied
	Noisy
)

// variedAttempts is how often a varied search may miss, before the plain one takes over. Only that can prove that there is no text.
const variedAttempts = 16

// usualSize is the size up to which a text is made within the steps that every run has.
const usualSize = 1024

// random takes clauses by weight until its goal is reached, and then the shortest.
type random struct {
	*writer
	*Generator
	dice *dice.Dice
	// patience is how many more calls this attempt may make, and deadline the step at which it must end.
	patience, deadline int
	// effort, if set, bounds all its work, even that within one action.
	effort int
	// thorough stays true while every choice has been tried, so that failure proves there is no text.
	thorough bool
}

// Generate returns a text of at most so many bytes whose term unifies with t. It reports
// false if there is none, and stops at the step limit if it cannot tell.
func (g *Generator) Generate(meter *budget.Meter, d *dice.Dice, t Term, most int, manner Manner) (Sample, bool) {
	for attempt, largest := 0, most; ; attempt++ {
		goal := d.Size(largest)
		if attempt%2 == 1 {
			goal >>= min(attempt/2, 30)
		}
		r := &random{writer: newWriter(meter, g.parser, layout.Format{Style: layout.Compact}), Generator: g, dice: d, thorough: true}
		if r.strategy, r.most, r.patience = r, most, 20*goal+200*(attempt+1); attempt%4 >= 2 {
			r.format.Style = layout.Flat
		}
		isVaried := manner != Plain && attempt < variedAttempts
		if isVaried {
			r.strategy, r.thorough = newVaried(r, g.maps[manner](), manner == Noisy), false
			goal = goal/4 + d.Below(goal/2+1) // words and aims take more than their share
		}
		const stepsPerCall = 200
		r.deadline = meter.Used() + stepsPerCall*r.patience
		// A large text has many places to fail. It gets steps of its own, and is followed by a smaller one.
		if isVaried && goal > usualSize {
			const stepsPerByte = 200
			meter.Allow(goal)
			r.effort, largest = stepsPerByte*min(goal, meter.Steps/stepsPerByte/2), max(goal/2, usualSize)
		}
		value := r.start(g.rule, t, goal)
		// A second derivation differs only near its end, so a few are enough to tell if there are no more.
		const few = 4
		tried, spaced := 0, r.format.Style == layout.Flat
		for ; tried < few && r.next(); tried++ {
			if isVaried && r.size() == 0 && !d.Spent() && !d.OneIn(8) { // there is only one empty text to test
				break
			} else if r.fillTokens(r.tokenValues) && r.separated(value) {
				return r.sample(value), true
			} else if sample, ok := r.reread(t); ok {
				return sample, true
			} else if r.size() > few*few {
				r.thorough = false
				break
			}
		}
		if r.thorough && (tried == 0 || tried < few && spaced && !g.rule.Tokens) {
			return Sample{}, false
		}
		d.Revive()
	}
}

// next is Next, where a drawn number that asks for too large a list only spoils this attempt.
func (r *random) next() (found bool) {
	err := budget.Catch(func() {
		r.State.Meter().Attempt(cmp.Or(r.effort, math.MaxInt), func() { found = r.Next() })
	})
	if limit, ok := errors.AsType[*budget.Exceeded](err); ok && limit.Limit == "expansion" {
		r.thorough = false
	} else if err != nil {
		budget.Abort(err)
	}
	return found
}

// reread keeps a text that a guard makes read as another term than it was made with, if that term fits the pattern too.
func (r *random) reread(pattern Term) (Sample, bool) {
	input, state := r.written(0), logic.NewState(r.State.Meter())
	if !input.Ground() || !r.tokens && len(input.Text()) > r.most {
		return Sample{}, false
	}
	value := variables(state, pattern)
	answers := r.Generator.parser.Solver.ReadsAs(r.rule, value, input).Apply(state)
	if found := answers.Next(state); found != nil {
		return Sample{Input: input, Term: found.Reify(value)}, true
	}
	return Sample{}, false
}

func (r *random) tokenValues() []Term {
	values := []Term{term.Sym(string(rune('a' + r.dice.Below(26)))), term.Atom(term.Number, r.dice.Number(false)), term.Str(r.dice.Text(r.dice.Length(4)))}
	first := r.dice.Below(len(values))
	return slices.Concat(values[first:], values[:first], plainTokens())
}

// separated checks the text, and if need be keeps its words apart and checks again.
func (r *random) separated(value Term) bool {
	if r.length(r.rule) <= r.most && r.readsBack(r.rule, value) {
		return true
	}
	r.format.Style = min(r.format.Style, layout.Separate)
	return !r.rule.Tokens && len(r.written(0).Text()) <= r.most && r.readsBack(r.rule, value)
}

// maxDepth bounds the open calls of a random derivation.
const maxDepth = 200

// spend counts a call, and ends the attempt if that is one too many.
func (r *random) spend() bool {
	if r.patience--; r.patience < 0 || r.State.Meter().Used() > r.deadline {
		r.Cut(0)
		r.thorough = false
		return false
	}
	return true
}

// admits reports whether a call is within the patience and the depth of this attempt.
func (r *random) admits(f *frame) bool {
	if !r.spend() {
		return false
	} else if f.rule.Repeat {
		return true
	}
	if f.rule.Cycle != nil && !r.State.Resolve(ir.TermOf(f.args)).Ground() || len(f.args) == 0 {
		f.unguided++
	}
	r.thorough = r.thorough && f.unguided <= 2*maxDepth
	return f.unguided <= 2*maxDepth
}

func (r *random) call(f *frame, clauses []*ir.Clause) bool {
	if !r.admits(f) {
		return false
	} else if f.rule.Repeat {
		return r.repeat(f, clauses)
	}
	if f.up != nil && f.up.rule.Repeat && f.up.rounds > 1 { // leave room for the other rounds
		f.goal = min(f.goal, r.size()+2*(f.goal-r.size())/f.up.rounds)
	}
	return r.weighted(f, clauses)
}

func (r *random) windingUp(f *frame) bool {
	return r.size()+f.reserve >= f.goal || f.unguided > maxDepth || r.dice.Spent()
}

func (r *random) weighted(f *frame, clauses []*ir.Clause) bool {
	weights, total, scale := make([]int, len(clauses)), 0, 1.0
	if slices.ContainsFunc(clauses, func(c *ir.Clause) bool { return c.Weight != math.Trunc(c.Weight) }) {
		scale = 1 << 20 / max(slices.MaxFunc(clauses, func(a, b *ir.Clause) int { return cmp.Compare(a.Weight, b.Weight) }).Weight, 1)
	}
	for i, c := range clauses {
		// Near the goal, a clause that starts another recursion is passed over.
		if weights[i] = int(math.Ceil(c.Weight * scale)); r.windingUp(f) && recursions(c) > 0 {
			weights[i] = 0
		}
		total += weights[i]
	}
	chosen := 0
	if total > 0 {
		for roll := r.dice.Below(total); roll >= weights[chosen]; chosen++ {
			roll -= weights[chosen]
		}
	} else {
		chosen = cheapest(clauses)
	}
	if len(clauses) > 1 {
		r.Otherwise(func() bool { return r.weighted(f, slices.Concat(clauses[:chosen], clauses[chosen+1:])) })
	}
	return r.clause(f, clauses[chosen])
}

func recursions(c *ir.Clause) (n int) {
	for i := range c.Items {
		if it := &c.Items[i]; it.Reads() && it.Rule != nil && it.Rule.Cycle != nil && it.Rule.Cycle == c.Rule.Cycle {
			n++
		}
	}
	return n
}

func cheapest(clauses []*ir.Clause) (chosen int) {
	for i, c := range clauses {
		if cost(c) < cost(clauses[chosen]) {
			chosen = i
		}
	}
	return chosen
}

// cost ranks the clauses that wind a derivation up. A weight below 1 puts one last, and 0 last of all.
func cost(c *ir.Clause) int64 {
	const perByte, forbidden = 16, 1 << 50
	if c.Weight == 0 {
		return forbidden + int64(ir.Shortest(c.Items))
	} else if c.Weight < 1 {
		return forbidden/2 + int64(ir.Shortest(c.Items))
	}
	return perByte*int64(ir.Shortest(c.Items)) + int64(recursions(c))
}

func (r *random) repeat(f *frame, clauses []*ir.Clause) bool {
	if f.isPadding() {
		f.rounds = r.dice.Below(8) / 7 // one time in eight, another round
	} else if f.up != nil && f.up.rule.Repeat && f.up.rule.Pos == f.rule.Pos {
		f.rounds = f.up.rounds - 1
	} else if f.rounds = r.dice.Length((f.goal - r.size()) / 2); len(f.rule.Clauses) == 2 && !f.rule.Clauses[1].Continues() {
		f.rounds = r.dice.Below(2)
	}
	if f.rounds > 0 && !r.windingUp(f) {
		slices.Reverse(clauses)
	}
	return r.Try(0, len(clauses), func(i int) bool { return r.clause(f, clauses[i]) })
}

// isPadding finds a repeat such as newline* in a grammar with lexemes: it does not nest, and adds nothing to the term that is being built.
func (f *frame) isPadding() bool {
	if f.rule.Lexicon == nil || len(f.args) > 0 || f.captured || slices.ContainsFunc(f.rule.Clauses, func(c *ir.Clause) bool { return recursions(c) > 1 }) {
		return false
	}
	for f = f.up; f != nil && (!f.rule.Written() || len(f.args) == 0); {
		f = f.up
	}
	return f != nil
}

func (r *random) class(it *ir.Item, f *frame) bool {
	reserve := f.reserve
	const tries = 3
	offered := it.Offered()
	if offered.Len() <= tries {
		shift := r.dice.Below(offered.Len())
		return r.Try(0, offered.Len(), func(i int) bool { return r.text(string(offered.At((i+shift)%offered.Len())), reserve) })
	}
	r.thorough = false
	const printable = 95
	c := offered.At(r.dice.Below(min(offered.Len(), printable)))
	if r.dice.OneIn(8) {
		if c = dice.Pick(r.dice, dice.Characters); !it.Class.Has(c) {
			c = offered.At(r.dice.Below(offered.Len()))
		}
	}
	return r.text(string(c), reserve) || r.text(it.Text, reserve)
}

func (r *random) suggest(f *frame) (string, bool) {
	if n := r.numberOf(f.rule); n != nil && r.dice.OneIn(4) {
		return dice.Pick(r.dice, n.edges), true
	}
	return "", false
}

// number is the automaton of a rule that reads numbers, and the edge values that it matches.
type number struct {
	*regular.DFA
	edges []string
}

// numberOf returns nil for any other rule.
func (g *Generator) numberOf(rule *ir.Rule) *number {
	known, ok := g.numbers.Load(rule)
	if !ok {
		const few = 4 // a rule that matches only these is no number
		n := &number{DFA: regular.Plain(rule)}
		if n.edges = slices.DeleteFunc(slices.Clone(dice.Numbers), func(text string) bool { return n.DFA == nil || !n.Matches(text) }); len(n.edges) <= few {
			n = nil
		}
		known, _ = g.numbers.LoadOrStore(rule, n)
	}
	return known.(*number)
}

// solve takes the first few answers of a relation in a random order.
func (r *random) solve(goal logic.Goal) bool {
	const few, steps = 16, 2000
	var found []*logic.State
	meter, answers := r.State.Meter(), goal.Apply(r.State.Fork())
	for limit := meter.Used() + steps; len(found) < few && !answers.Done() && meter.Used() < limit; {
		if s := answers.Advance(r.State); s != nil {
			found = append(found, s)
		}
	}
	if len(found) == 0 && !answers.Done() {
		return r.Solve(goal)
	}
	r.thorough = r.thorough && answers.Done()
	shift := r.dice.Below(max(len(found), 1))
	return r.Try(0, len(found), func(i int) bool {
		r.State = found[(i+shift)%len(found)]
		return true
	})
}
