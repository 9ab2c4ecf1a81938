package plan

import (
	"encoding/binary"
	"slices"

	"github.com/trivium-go/trivium/internal/analyse"
	"github.com/trivium-go/trivium/internal/analyse/regular"
	"github.com/trivium-go/trivium/internal/base/term"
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
	// Prefix takes the longest match instead of the whole text.
	Prefix bool
	// Stream builds no term for the whole, and lets go of text that is done with.
	Stream bool
	// Explain keeps track of what a message about a failure needs.
	Explain bool
}

// Sizes, in instructions, up to which rules are inlined, and past which a grammar gets no plan.
const (
	inlineRecursive = 300
	inlinePlain     = 1500
	maxCode         = 100_000
)

type compiler struct {
	*Plan
	Options
	rewriter
	procs  map[procKey]*proc
	queue  []*proc
	proc   *proc
	free   int32 // the first slot not in use
	inside []*ir.Rule
	owners map[int32]*ir.Rule // of each choice that needs a decision
	shadow bool               // the code is only there to be looked through
	dfas   map[*ir.Rule]*regular.DFA
	gaps   map[*ir.Lexicon]*gapCode
}

type procKey struct {
	rule  *ir.Rule
	modes string
}

// Compile returns the plan of a text rule of one argument, or nil if it would be too large.
func Compile(rule *ir.Rule, opts Options) *Plan {
	c := &compiler{
		Plan: &Plan{
			code: make([]instr, 1, 512), prefix: opts.Prefix, explains: opts.Explain, watch: opts.Watch,
			Doubts: map[string]string{}, Handed: map[*ir.Rule]string{}, Open: map[*ir.Rule]bool{},
		},
		Options: opts, procs: map[procKey]*proc{}, owners: map[int32]*ir.Rule{}, dfas: map[*ir.Rule]*regular.DFA{},
		gaps:     map[*ir.Lexicon]*gapCode{},
		rewriter: rewriter{watch: opts.Watch, modes: analyse.NewModes(), forms: map[formKey]*ir.Rule{}, continues: map[*ir.Rule]bool{}, tights: map[*ir.Rule]*ir.Rule{}},
	}
	start := &ir.Rule{Name: rule.Name, Arity: 1, Helper: true}
	call := ir.Item{Op: ir.Call, Rule: rule, Args: ir.Slots(0, 1)}
	if opts.Prefix {
		call.Op = ir.Longest
	}
	start.Clauses = []*ir.Clause{{Rule: start, Head: call.Args, Vars: []string{""}, Items: []ir.Item{call}}}
	result := out
	if opts.Stream {
		result = drop
	}
	c.root = c.procFor(start, []mode{result})
	for i := 0; i < len(c.queue); i++ {
		c.compileProc(c.queue[i])
	}
	if len(c.code) > maxCode {
		return nil
	}
	c.decide()
	return c.Plan
}

func (c *compiler) procFor(rule *ir.Rule, modes []mode) *proc {
	key := procKey{rule, string(modes)}
	if c.procs[key] == nil {
		c.procs[key] = &proc{rule: rule, modes: modes}
		c.queue = append(c.queue, c.procs[key])
	}
	return c.procs[key]
}

func (c *compiler) compileProc(p *proc) {
	c.proc, c.free, p.entry = p, 1, c.here()
	args := make([]arg, len(p.modes))
	for i, m := range p.modes {
		args[i] = arg{m, c.slot()}
	}
	p.size = c.free
	c.inline(p.rule, args, context{atEdge: true})
	if p == c.root {
		c.emit(instr{op: opAccept})
	} else {
		c.emit(instr{op: opReturn, detail: &detail{proc: p}})
	}
	for pc := p.entry; pc < c.here(); pc++ {
		c.code[pc].size = p.size
	}
}

func (c *compiler) here() int32 { return int32(len(c.code)) }

func (c *compiler) emit(i instr) int32 {
	c.code = append(c.code, i)
	return c.here() - 1
}

func (c *compiler) slot() int32 {
	c.free++
	c.proc.size = max(c.proc.size, c.free)
	return c.free - 1
}

// context is what inlined code knows of the code around it.
type context struct {
	// atEdge means that the procedure need read nothing after this.
	atEdge bool
	// greedy makes a repeat possessive.
	greedy bool
	// start is the slot with the offset at which a watched rule began.
	start int32
}

// activation is one inlined call. Calls in tail position join it as jumps, which is how repeats become loops.
type activation struct {
	entries map[entryKey]entry
	exits   []int32
}

type entryKey struct {
	rule    *ir.Rule
	results string
	context
}

type entry struct {
	pc   int32
	args []arg
}

func keyOf(rule *ir.Rule, args []arg, ctx context) entryKey {
	var results []byte
	for _, a := range args {
		if results = append(results, byte(a.mode)); a.mode != in && a.mode != drop {
			results = binary.AppendUvarint(results, uint64(a.slot))
		}
	}
	return entryKey{rule, string(results), ctx}
}

func (c *compiler) inline(rule *ir.Rule, args []arg, ctx context) {
	a := &activation{entries: map[entryKey]entry{}}
	c.enter(a, rule, args, ctx)
	if last := len(a.exits) - 1; last >= 0 && a.exits[last] == c.here()-1 {
		c.code, a.exits = c.code[:c.here()-1], a.exits[:last]
	}
	for _, pc := range a.exits {
		c.code[pc].target = c.here()
	}
}

// enter emits a rule's clauses as part of an activation, or a jump if they are there already.
func (c *compiler) enter(a *activation, rule *ir.Rule, args []arg, ctx context) {
	if !c.continues[rule] {
		ctx.start = 0
	}
	key := keyOf(rule, args, ctx)
	e, compiled := a.entries[key]
	if !compiled {
		e.args = slices.Clone(args)
		for i := range args {
			if args[i].mode == in {
				e.args[i].slot = c.slot()
			}
		}
	}
	c.moveInputs(args, e.args)
	if compiled || len(c.code) > maxCode {
		c.emit(instr{op: opJump, target: e.pc})
		return
	}
	e.pc = c.here()
	a.entries[key] = e
	if c.watches(rule) && !c.continues[rule] {
		ctx.start = c.slot()
		c.emit(instr{op: opMark, a: ctx.start})
	}
	c.inside = append(c.inside, rule)
	c.clauses(a, rule, e.args, ctx)
	c.inside = c.inside[:len(c.inside)-1]
}

// moveInputs copies as if all at once, since a loop may pass its arguments on in another order.
func (c *compiler) moveInputs(from, to []arg) {
	from = slices.Clone(from)
	for i, source := range from {
		if source.mode == in && source != to[i] && slices.Contains(to[:i], source) {
			for from[i].slot = c.slot(); slices.Contains(to, from[i]); {
				from[i].slot = c.slot()
			}
			c.emit(instr{op: opMove, a: from[i].slot, b: source.slot})
		}
	}
	for i, source := range from {
		if source.mode == in && source != to[i] {
			c.emit(instr{op: opMove, a: to[i].slot, b: source.slot})
		}
	}
}

func (c *compiler) clauses(a *activation, rule *ir.Rule, args []arg, ctx context) {
	clauses := slices.DeleteFunc(slices.Clone(rule.Clauses), func(cl *ir.Clause) bool { return ir.Shortest(cl.Items) >= ir.Never })
	if rule.Repeat {
		slices.Reverse(clauses)
	}
	d, chosen := &decision{}, int32(0)
	for i, cl := range clauses {
		d.blocks = append(d.blocks, i < len(clauses)-1 && (cl.Blocks || ctx.greedy))
	}
	if slices.Contains(d.blocks, true) {
		chosen = c.slot()
	}
	if len(clauses) != 1 {
		if choose := c.emit(instr{op: opChoose, a: chosen, choice: d}); !c.shadow {
			c.owners[choose] = rule
		}
	}
	for i, cl := range clauses {
		d.alternatives = append(d.alternatives, c.here())
		free := c.free
		s := &scope{compiler: c, activation: a, context: ctx, clause: cl, args: args, vars: make([]variable, len(cl.Vars))}
		if d.blocks[i] {
			s.block = chosen
		}
		s.compile()
		c.free = free
	}
}

// inlines decides between a copy of the rule and a call.
func (c *compiler) inlines(rule *ir.Rule) bool {
	size := c.here() - c.proc.entry
	switch {
	case rule.Repeat || c.continues[rule]:
		return true
	case slices.Contains(c.inside, rule) || rule.Operators != nil:
		return false
	case rule.Cycle != nil && !rule.Helper:
		return size < inlineRecursive
	}
	return size < inlinePlain
}

// call emits a call of a rule whose inputs are in their slots.
func (c *compiler) call(rule *ir.Rule, args []arg, ctx context) {
	if c.inlines(rule) {
		c.inline(rule, args, ctx)
		return
	}
	d := &detail{}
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

func (c *compiler) dfa(rule *ir.Rule) *regular.DFA {
	dfa, tried := c.dfas[rule]
	if !tried && rule.Silent() && !slices.ContainsFunc(ir.Reachable(rule), c.watches) {
		dfa = regular.Compile(rule)
	}
	c.dfas[rule] = dfa
	return dfa
}

func (c *compiler) constant(t Term, slot int32) { c.emit(instr{op: opConst, a: slot, value: t}) }

var emptyText = term.Str("")
