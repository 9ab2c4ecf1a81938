package gosrc

import (
	"fmt"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/parse/plan"
	"github.com/trivium-go/trivium/internal/typed/infer"
	"github.com/trivium-go/trivium/internal/typed/table"
)

// This file writes choices, and the guards and joins that close them again. Most are a switch on one byte.

// What a first byte can lead to, besides an alternative.
const (
	nothing = -1
	ask     = -2
)

// firstOutcomes returns that of each ASCII character, then of all the others, and last of the end of the text.
func firstOutcomes(s *table.State) []int32 {
	outcome := func(m table.Move) int32 {
		switch o := m.Outcome; {
		case m.To != nil || o != nil && (o.Short || len(o.Alternatives) > 1):
			return ask
		case o != nil:
			return o.Alternatives[0]
		}
		return nothing
	}
	var all []int32
	for _, m := range s.Moves[:table.EndColumn] {
		all = append(all, outcome(m))
	}
	beyond := int32(nothing)
	for _, m := range s.Moves[table.EndColumn+1:] {
		if own := outcome(m); beyond == nothing {
			beyond = own
		} else if own != nothing && own != beyond {
			beyond = ask
		}
	}
	return append(all, beyond, outcome(s.Moves[table.EndColumn]))
}

func (f *function) choose() {
	in, c := f.in, f.choiceAt(f.pc)
	f.setRaw(in.A, "0")
	f.setRaw(in.C, "p.Open")
	f.passRun(c)
	outcomes, bytes := firstOutcomes(c.State), map[int32][]string{}
	for b, outcome := range outcomes[:table.EndColumn] {
		bytes[outcome] = append(bytes[outcome], byteLiteral(byte(b)))
	}
	// A byte that leaves no alternative may go to any, which then fails.
	usual, atEnd, all := outcomes[table.EndColumn], outcomes[table.EndColumn+1], append(slices.Clip(c.reached), ask)
	if usual == nothing {
		usual = slices.MaxFunc(all, func(a, b int32) int { return len(bytes[a]) - len(bytes[b]) })
	}
	way := func(outcome int32) string {
		if outcome != ask {
			return f.jump(in.Choice.Alternatives[outcome])
		} else if !slices.Contains(outcomes, ask) {
			return f.fail()
		}
		return f.label(fmt.Sprint("ask", f.pc))
	}
	var cases lines
	for _, outcome := range all {
		if outcome != usual && bytes[outcome] != nil {
			cases.add("case %s:\n%s", strings.Join(bytes[outcome], ", "), way(outcome))
		}
	}
	if atEnd != usual && atEnd != nothing {
		f.add("if pos >= len(text) {\n%s\n}", way(atEnd))
	}
	if cases.Len() > 0 {
		f.add("if pos < len(text) {\nswitch text[pos] {\n%s}\n}", &cases)
	}
	if usual != ask || !slices.Contains(outcomes, ask) {
		f.add("%s", way(usual))
	}
	if slices.Contains(outcomes, ask) {
		f.add("ask%d:", f.pc)
		f.ask(c)
		f.add("%s", f.fail())
	}
}

// passRun writes the rounds of a loop that only read a byte.
func (f *function) passRun(c *choice) {
	if c.run == nil {
		return
	}
	test := "pos < len(text) && " + f.byteTest(c.run, true)
	if c.sink == 0 && c.again == f.pc {
		f.add("for %s {\npos++\n}", test)
		return
	}
	if f.add("if %s {", test); c.sink != 0 {
		f.add("start := pos")
	}
	if f.add("for pos++; %s; {\npos++\n}", test); c.sink != 0 {
		sink, text := f.before(f.pc, c.sink), required(infer.AnyString)
		head := f.convert(f.operandOf(sink), text)
		f.add("if %s == \"\" {\n%s = %s\n} else {\n%[2]s = %[4]s\n}", head, sink.name, f.convert(operand{expr: "text[start:pos]", Place: text}, sink.place()),
			f.convert(operand{expr: fmt.Sprintf("p.Extend(%s, start, pos)", head), Place: text}, sink.place()))
	}
	if c.again != f.pc {
		f.add("%s", f.jump(c.again))
	}
	f.add("}")
}

func (f *function) ask(c *choice) {
	in := f.in
	cases := func(alternatives []int32) string {
		var all lines
		for _, alternative := range alternatives {
			all.add("case %d:\n%s", alternative, f.jump(in.Choice.Alternatives[alternative]))
		}
		return all.String()
	}
	f.put("switch p.Choose(%d, pos) {\n%s", c.Number, cases(c.reached))
	if c.doubted != nil {
		kept, registers := f.kept(in.A, in.C), ""
		f.add("case support.CannotTell:\n%s", f.save(kept, "p.Branch(%d, pos", f.pc))
		if rival := f.after(f.pc, in.A); rival != nil {
			registers += f.nameOf(rival) + " = p.Rival\n"
		}
		if height := f.after(f.pc, in.C); height != nil {
			registers += f.nameOf(height) + " = p.Open\n"
		}
		f.resume(kept, f.label(fmt.Sprint("take", f.pc)))
		f.add("default:\n%s\n}\ntake%d:\n%sswitch p.Alternative {\n%s", f.fail(), f.pc, registers, cases(c.doubted))
	}
	f.add("}")
}

// forks reports whether an instruction may leave a choice open.
func (p *proc) forks(pc int32) bool {
	in := &p.Code[pc]
	return in.Op == plan.Choose && p.choiceAt(pc).doubted != nil || in.Op == plan.Call && p.procs[in.Callee].several
}

// forksBetween leaves out the choices that a guard within those addresses closes.
func (p *proc) forksBetween(from, to int32) bool {
	guards := 0
	for pc := from; pc < to; pc++ {
		switch p.Code[pc].Op {
		case plan.Not, plan.Peek, plan.Longest:
			guards++
		case plan.Refute, plan.Rewind, plan.Offer:
			guards--
		default:
			if _, isRun := slices.BinarySearch(p.steps, pc); isRun && guards == 0 && p.forks(pc) {
				return true
			}
		}
	}
	return false
}

func (p *proc) hasOpenChoices() bool { return p.forksBetween(p.Entry, p.End) }

// mayHaveSeveral is false for the code behind a scan, whose one answer is the longest match.
func (p *proc) mayHaveSeveral() bool { return !p.BehindScan && p.hasOpenChoices() }

// matters reports whether a settle or a block can find any choice open.
func (p *proc) matters(pc int32) bool {
	in := &p.Code[pc]
	for start := pc - 1; start >= p.Entry; start-- {
		switch opener := &p.Code[start]; {
		case opener.Op == plan.Choose && in.Op == plan.Settle && opener.C == in.A:
			return p.forksBetween(start+1, pc)
		case opener.Op == plan.Choose && in.Op == plan.Block && opener.A == in.A:
			return p.forks(start)
		}
	}
	return false
}

func (f *function) guard() (next int32) {
	in := f.in
	park := func(condition, join, height string) {
		kept := f.kept()
		f.add("if %s {\n%s\n%s\n}", condition, f.save(kept, "p.Park(support.%s, %s, %d, pos", join, height, f.pc), f.fail())
		f.resume(kept, f.jump(in.Next))
	}
	switch in.Op {
	case plan.Settle:
		if f.matters(f.pc) {
			park("p.Open > "+f.raw(in.A), "EndOfRound", f.raw(in.A))
		}
	case plan.Block:
		if f.matters(f.pc) {
			f.add("if %s != 0 {\np.Block(%[1]s)\n}", f.raw(in.A))
		}
	case plan.Peek, plan.Longest:
		f.setRaw(in.A, "p.Guard(pos)")
	case plan.Offer:
		park(fmt.Sprintf("p.Offer(&%s, pos)", f.raw(in.A)), "EndOfLongest", f.raw(in.A)+"[0]")
	case plan.Rewind:
		f.add("pos = p.Rewind(&%s, pos, %t)", f.raw(in.A), len(in.Item.Args) > 0)
	case plan.Not:
		f.not()
	case plan.Refute:
		f.add("pos = p.Rewind(&%s, pos, false)\n%s", f.raw(in.A), f.fail())
		return -1
	}
	return in.Next
}

func (f *function) not() {
	in := f.in
	if in.Bytes != nil {
		f.add("if pos < len(text) && %s {\n%s\n}", f.byteTest(in.Bytes, false), f.jump(in.Target))
	}
	kept := f.kept(in.A)
	f.setRaw(in.A, "p.Guard(pos)")
	f.add("%s", f.save(kept, "p.Otherwise(%d, pos", f.pc))
	f.resume(kept, f.jump(in.Target))
}
