package plan

import (
	"slices"
	"sync"

	"github.com/trivium-go/trivium/internal/analyse/regular"
	"github.com/trivium-go/trivium/internal/ir"
)

// mode is how an argument is passed.
type mode uint8

const (
	in       mode = iota
	out           // computed into the slot
	drop          // nothing needs it
	intoList      // a repeat's list, grown between this slot and the next
	intoText      // a repeat's characters, joined in the slot
	intoChar      // one more of those characters
)

type arg struct {
	mode mode
	slot int32
}

// Options says what a plan is for.
type Options struct {
	// Watch, if set, picks the rules whose matches are reported.
	Watch func(rule string) bool
	// Parts adds the matches of some clauses. Beside Watch, it leaves out the gaps that are only white space.
	Parts ir.Parts
	// Spots has the pieces of the term that are to get spans.
	Spots ir.Spots
	// Unbound writes a variable that nothing binds into the term, and goes on. Nothing must examine such a variable.
	Unbound bool
	// Lean is for a translator, whose calls are cheap: a recursive rule that takes its longest match is not written out at each.
	Lean bool
	// Prefix takes the longest match instead of the whole text.
	Prefix bool
	// First finds only the first term, of a rule that [IsPlain].
	First bool
	// Others holds more rules of one argument, from which [Machine.Enter] can start.
	Others []*ir.Rule
	// Stream builds no term for the whole, and lets go of text that is done with.
	Stream bool
	// Explain keeps track of what a message about a failure needs.
	Explain bool
	// Profile tells the stopwatch of the machine's chart parser which rule is running.
	Profile bool
}

// MaxCode is the number of instructions past which a grammar gets no plan.
const MaxCode = 1_000_000

type compiler struct {
	*Plan
	Options
	rewriter
	sizes
	byMode map[procKey]*proc
	proc   *proc
	free   int32 // the first slot not in use
	inside []*ir.Rule
	// algebra holds the automata of the scans and of the choices. Nothing else has it while the plan is compiled.
	algebra    *regular.Algebra
	scanners   map[*ir.Rule]*scanner
	sets       map[regular.Symbols]*[256]bool
	nesting    map[*ir.Rule]bool // by cycle
	unexamined map[*ir.Rule]bool
}

type procKey struct {
	rule  *ir.Rule
	modes string
}

// Compile returns the plan of a text rule of one argument, or nil if it would be too large.
func Compile(rule *ir.Rule, opts Options) *Plan {
	c := &compiler{
		Plan: &Plan{
			code: make([]instr, 1, 512), prefix: opts.Prefix, explains: opts.Explain, watch: opts.Watch, parts: opts.Parts, givenSpots: opts.Spots,
			Handed: map[*ir.Rule]string{}, Open: map[*ir.Rule]bool{}, eager: opts.First || rule.Lexed(),
		},
		Options: opts, byMode: map[procKey]*proc{}, algebra: regular.New(), scanners: map[*ir.Rule]*scanner{},
		sets: map[regular.Symbols]*[256]bool{}, nesting: map[*ir.Rule]bool{}, rewriter: newRewriter(opts),
		unexamined: unexaminedRules(rule),
	}
	c.measure(rule)
	c.root, c.others = c.rootFor(rule), map[*ir.Rule]*proc{}
	for _, other := range opts.Others {
		c.others[other] = c.rootFor(other)
	}
	for i := 0; i < len(c.procs); i++ {
		c.compileProc(c.procs[i])
	}
	if len(c.code) > MaxCode {
		return nil
	}
	c.fuse()
	c.lookahead = newLookahead(c.Plan, c.algebra)
	c.deterministic = sync.OnceValue(c.decidesAll)
	return c.Plan
}

func (c *compiler) rootFor(rule *ir.Rule) *proc {
	start := &ir.Rule{Name: rule.Name, Pos: rule.Pos, Arity: 1, Helper: true}
	call := ir.Item{Op: ir.Call, Rule: rule, Args: ir.Slots(0, 1)}
	if c.Prefix {
		call.Op = ir.Longest
	}
	items := []ir.Item{call}
	if rule.Lexed() && rule.Bare == nil {
		items = []ir.Item{{Op: ir.Lexed, Step: ir.Begin, Lexicon: rule.Lexicon}, {Op: ir.Skip, Rule: rule.Lexicon.Gap, Lexicon: rule.Lexicon}, call}
	}
	start.Clauses = []*ir.Clause{{Rule: start, Head: call.Args, Vars: []string{""}, Items: items}}
	result := out
	if c.Stream {
		result = drop
	}
	root := c.procFor(start, []mode{result})
	root.isRoot = true
	return root
}

func (c *compiler) procFor(rule *ir.Rule, modes []mode) *proc {
	key := procKey{rule, string(modes)}
	if c.byMode[key] == nil {
		c.byMode[key] = &proc{rule: rule, modes: modes, eager: c.First || rule.Lexed()}
		c.procs = append(c.procs, c.byMode[key])
	}
	return c.byMode[key]
}

func (c *compiler) compileProc(p *proc) {
	c.proc, c.free, p.entry = p, 1, c.here()
	args := make([]arg, len(p.modes))
	returning := &detail{proc: p, unexamined: c.isUnexamined(p.rule)}
	for i, m := range p.modes {
		if args[i] = (arg{m, c.slot()}); m == out {
			returning.outs = append(returning.outs, link{slot: args[i].slot})
		}
	}
	if p.size = c.free; p.eager {
		p.serial = c.slot()
		c.emit(instr{op: opAwake, a: p.serial, b: c.slot()})
		c.inline(p.rule, args, context{atEdge: true})
		c.emit(instr{op: opYield, a: p.serial, b: p.serial + 1, c: p.serial * int32(number(p.rule.Bare != nil)), detail: returning})
	} else {
		c.compileBody(p, args)
	}
	if p.isRoot {
		c.emit(instr{op: opAccept})
	} else {
		c.emit(instr{op: opReturn, detail: returning})
	}
	for pc := p.entry; pc < c.here(); pc++ {
		c.code[pc].size = p.size
	}
}

func (c *compiler) compileBody(p *proc, args []arg) {
	if !slices.ContainsFunc(p.modes, func(m mode) bool { return m != drop }) && c.nestsInRepeat(c.sources[p.rule]) {
		p.serial = c.slot()
		c.emit(instr{op: opSerial, a: p.serial})
	}
	if c.inline(p.rule, args, context{atEdge: true, serial: p.serial}); p.serial != 0 {
		c.emit(instr{op: opFruit})
	}
}

func (c *compiler) here() int32 { return int32(len(c.code)) }

func (c *compiler) emit(i instr) int32 {
	if len(c.code) == cap(c.code) {
		c.code = slices.Grow(c.code, len(c.code))
	}
	c.code = append(c.code, i)
	return c.here() - 1
}

func (c *compiler) slot() int32 {
	c.free++
	c.proc.size = max(c.proc.size, c.free)
	return c.free - 1
}

// call emits a call of a rule whose inputs are in their slots.
func (c *compiler) call(rule *ir.Rule, args []arg, ctx context) {
	if c.inlines(rule, args) {
		c.inline(rule, args, ctx)
	} else {
		c.emitCall(rule, args, ctx)
	}
}

func (c *compiler) emitCall(rule *ir.Rule, args []arg, ctx context) {
	d := &detail{once: c.onceIn(ctx)}
	modes := make([]mode, len(args))
	var after []instr
	for i, a := range args {
		switch modes[i] = a.mode; a.mode {
		case in:
			d.ins = append(d.ins, link{a.slot, int32(i + 1)})
		case out:
			d.outs = append(d.outs, link{a.slot, int32(i + 1)})
		case intoChar:
			modes[i], d.outs = out, append(d.outs, link{c.slot(), int32(i + 1)})
			after = append(after, instr{op: opChar, a: a.slot, b: c.free - 1})
		}
	}
	if d.proc = c.procFor(rule, modes); !ctx.atEdge {
		d.nests = 1
	}
	d.proc.returns = append(d.proc.returns, c.emit(instr{op: opCall, detail: d})+1)
	c.code = append(c.code, after...)
}

func (c *compiler) constant(t Term, slot int32) { c.emit(instr{op: opConst, a: slot, value: t}) }
