package plan

import (
	"encoding/binary"
	"slices"

	"github.com/trivium-go/trivium/internal/analyse"
	"github.com/trivium-go/trivium/internal/analyse/regular"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/profile"
)

// This file writes a rule out in place: a choice among its clauses, and then each of them. A clause that ends
// in a call of a rule that is already there, with the same places for its results, jumps back to it.

// context is what inlined code knows of the code around it.
type context struct {
	// atEdge means that the procedure need read nothing after this.
	atEdge bool
	// greedy makes a repeat possessive.
	greedy bool
	// start is the slot with the offset at which a watched rule began.
	start int32
	// rounds is the slot with the number of rounds that a repeat has left, if its list has a known length.
	rounds int32
	// serial is the slot that tells one run of a repeat from another, if it can come to one offset in many ways.
	serial int32
	// began is the slot with the offset at which the innermost round that may read nothing began.
	began int32
}

// activation is one inlined call. Calls in tail position join it as jumps, which is how repeats become loops.
type activation struct {
	// own is its first slot. What a clause leaves from there on is dead once that clause has jumped.
	own     int32
	entries []entry
	exits   []int32
}

// find looks at the latest entries first, where a loop's is.
func (a *activation) find(key entryKey) (entry, bool) {
	for i := len(a.entries) - 1; i >= 0; i-- {
		if a.entries[i].rule == key.rule && a.entries[i].entryKey == key {
			return a.entries[i], true
		}
	}
	return entry{}, false
}

type entryKey struct {
	rule    *ir.Rule
	results string
	context
}

type entry struct {
	entryKey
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
	var results []instr
	for i, a := range args {
		if a.mode == out && c.lists[rule].Has(i) {
			args = slices.Clone(args)
			args[i] = c.newList()
			results = append(results, instr{op: opMove, a: a.slot, b: args[i].slot})
		}
	}
	if ctx.serial == 0 && !c.proc.eager && rule.Repeat && !ctx.greedy && retraces(rule, args) {
		ctx.serial = c.slot()
		c.emit(instr{op: opSerial, a: ctx.serial})
	}
	a := &activation{own: c.free}
	c.enter(a, rule, args, ctx)
	if last := len(a.exits) - 1; last >= 0 && a.exits[last] == c.here()-1 {
		c.code, a.exits = c.code[:c.here()-1], a.exits[:last]
	}
	for _, pc := range a.exits {
		c.code[pc].target = c.here()
	}
	c.code = append(c.code, results...)
}

func (c *compiler) newList() arg {
	list := arg{intoList, c.slot()}
	c.constant(Term{}, c.slot())
	return list
}

func roundOf(repeat *ir.Rule) ir.Shape {
	round := repeat.Clauses[len(repeat.Clauses)-1].Items
	return analyse.Sequence(round[:max(len(round)-1, 0)])
}

// enter emits a rule's clauses as part of an activation, or a jump if they are there already.
func (c *compiler) enter(a *activation, rule *ir.Rule, args []arg, ctx context) {
	if !c.continues[rule] {
		ctx.start = 0
	}
	key := keyOf(rule, args, ctx)
	e, compiled := a.find(key)
	if !compiled {
		e.args = slices.Clone(args)
		for i := range args {
			if args[i].mode == in && (args[i].slot < a.own || slices.Contains(args[:i], args[i])) {
				e.args[i].slot = c.slot()
			}
		}
	}
	c.moveInputs(args, e.args)
	if compiled || len(c.code) > MaxCode {
		c.emit(instr{op: opJump, target: e.pc})
		return
	}
	e.pc, e.entryKey = c.here(), key
	a.entries = append(a.entries, e)
	c.tick(rule, profile.Plan, !rule.Helper && rule.Bare == nil && !c.continues[rule])
	if ctx.serial != 0 && rule.Repeat {
		c.emit(instr{op: opVisit, a: ctx.serial})
	} else if c.proc.eager && c.comesBack(rule) {
		c.emit(instr{op: opOnce, detail: &detail{once: c.onceIn(ctx)}})
	}
	if (c.watches(rule) || c.starts[rule]) && !c.continues[rule] {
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
	clauses := slices.DeleteFunc(slices.Clone(rule.Clauses), func(cl *ir.Clause) bool { return ir.Shortest(cl.Items) >= ir.Never || !c.Explain && isRefuted(cl) })
	if rule.Repeat && !rule.Lazy {
		slices.Reverse(clauses)
	}
	var choose instr
	if len(clauses) != 1 {
		choose = c.choice(rule, clauses, ctx)
	}
	for i, cl := range clauses {
		free := c.free
		s := &scope{compiler: c, activation: a, context: ctx, clause: cl, args: args, vars: make([]variable, len(cl.Vars))}
		if d := choose.choice; d != nil {
			if d.alternatives = append(d.alternatives, c.here()); d.blocks[i] {
				s.block, s.serial = choose.a, 0
			}
			if c.loops(cl) {
				s.height = choose.c
			}
		}
		s.compile()
		c.free = free
	}
}

// choice emits the instruction that chooses among clauses.
func (c *compiler) choice(rule *ir.Rule, clauses []*ir.Clause, ctx context) instr {
	in := instr{op: opChoose, choice: &decision{rule: rule, clauses: clauses, once: c.onceIn(ctx)}}
	if rule.Lexed() {
		in.op = opPick
	}
	for i, cl := range clauses {
		in.choice.blocks = append(in.choice.blocks, i < len(clauses)-1 && (cl.Blocks || ctx.greedy))
	}
	if slices.Contains(in.choice.blocks, true) {
		in.a = c.slot()
		c.constant(term.Count(0), in.a)
	}
	if slices.ContainsFunc(clauses, c.loops) {
		in.c = c.slot()
	}
	in.choice.pc = c.emit(in)
	return in
}

// loops holds for a round of a repeat or of a list that may leave choices open.
func (c *compiler) loops(cl *ir.Clause) bool {
	last := len(cl.Items) - 1
	if c.proc.eager || last < 0 || cl.Items[last].Op != ir.Call || !cl.Rule.Repeat && listsOf(cl.Items[last].Rule) == 0 {
		return false
	}
	return slices.ContainsFunc(cl.Items[:last], func(it ir.Item) bool {
		return it.Goal != nil || it.Rule != nil && regular.OneCharacter(it.Rule) == nil
	})
}
