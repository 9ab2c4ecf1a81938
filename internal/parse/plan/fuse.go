package plan

import (
	"github.com/trivium-go/trivium/internal/analyse/regular"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
)

// This file is the last pass. It leaves the meaning of the code alone, and notes beside each instruction how the
// machine's loop can get through it sooner. The four instructions for a name,
//
//	unless <keyword>;  mark r2;  scan name;  capture r1 r2
//
// become one run of one automaton. Where that cannot tell, or fails, the four are run as they stand.

// The shortcuts, which follow the instructions in number. Only instr.quick holds them.
const (
	// opLexeme is mark, scan and capture, perhaps after an unless.
	opLexeme = opBail + 1 + iota
	// opGap is mark, space and report, in a plan that reports no gap of white space alone.
	opGap
	// opPart is the report of a part.
	opPart
	// opTree is an opList of eager code, whose terms often end in parts that were left out.
	opTree
	// opNode is an opTree of a tag in value, and then the slot b, and c if that is not 0.
	opNode
	// opNoRound is the const, once, pick and reverse of a repeat, for when the next token starts no round.
	opNoRound
)

// lexeme is what an opLexeme needs.
type lexeme struct {
	dfa     *regular.DFA
	capture *instr
}

func (c *compiler) fuse() {
	for pc := range c.code {
		if in := &c.code[pc]; in.target != 0 {
			in.target = c.landing(in.target)
		}
	}
	for pc := range int32(len(c.code)) {
		in := &c.code[pc]
		if in.pc, in.quick, in.jump = pc, in.op, &c.code[in.target]; pc+1 < c.here() {
			in.then = &c.code[c.landing(pc+1)]
		}
		switch in.op {
		case opByte:
			in.byte = in.text[0]
		case opCall:
			in.jump = &c.code[c.landing(in.proc.entry)]
			in.callee = callee{size: in.proc.size, nests: int16(in.nests), plain: len(in.ins) == 0 && len(in.outs) <= 1}
			if in.callee.last = c.endsCall(pc + 1); len(in.outs) == 1 {
				in.callee.result = in.outs[0]
			}
		case opUnless, opMark:
			c.fuseLexeme(pc)
			c.fuseGap(pc)
		case opList:
			c.fuseNode(pc)
		case opConst:
			c.fuseRepeat(pc)
		case opReport:
			if in.item.Part != nil {
				in.quick = opPart
			}
		}
	}
}

func (c *compiler) fuseNode(pc int32) {
	in := &c.code[pc]
	if !c.procAt(pc).eager || in.parts[0].slot != 0 || in.parts[0].value.Kind() != term.Nil {
		return
	}
	in.quick = opTree
	if last := len(in.parts) - 1; (last == 2 || last == 3) && in.parts[last].slot == 0 && in.parts[last-1].slot != 0 && in.parts[1].slot != 0 {
		if in.quick, in.value, in.b = opNode, in.parts[last].value, in.parts[last-1].slot; last == 3 {
			in.c = in.parts[1].slot
		}
	}
}

func (c *compiler) fuseRepeat(pc int32) {
	pick := &c.code[pc+1]
	if pick.op == opOnce {
		pick = &c.code[pc+2]
	}
	if pick.op != opPick || !pick.choice.rule.Repeat || pick.choice.rule.Lazy {
		return
	}
	stop := c.landing(pick.choice.alternatives[len(pick.choice.alternatives)-1])
	if end := &c.code[stop]; end.op == opReverse && end.b == c.code[pc].a && end.c == 0 {
		c.code[pc].quick, c.code[pc].choice, c.code[pc].jump = opNoRound, pick.choice, end
	}
}

func (c *compiler) fuseGap(pc int32) {
	if c.parts == nil || c.code[pc].op != opMark || c.code[pc+1].op != opSpace {
		return
	}
	space := &c.code[pc+1]
	for b, passes := range space.shortcut.Passes {
		if passes && !source.IsBlank(byte(b)) {
			return
		}
	}
	if report := &c.code[space.target]; report.op == opReport && report.item == space.item && report.b == c.code[pc].a {
		c.code[pc].quick, c.code[pc].shortcut, c.code[pc].jump = opGap, space.shortcut, &c.code[c.landing(space.target+1)]
	}
}

// landing returns the first instruction from pc on that does something when it is run.
func (p *Plan) landing(pc int32) int32 {
	for hops := 0; p.code[pc].op == opJump && hops < len(p.code); hops++ {
		pc = p.code[pc].target
	}
	return pc
}

func (c *compiler) fuseLexeme(pc int32) {
	first, unless := &c.code[pc], regular.Empty
	if first.op == opUnless {
		pc, unless = first.target, first.expr
	}
	mark := &c.code[pc]
	if mark.op != opMark || c.code[pc+1].op != opScan || c.Stream {
		return
	}
	scan := &c.code[pc+1]
	if capture := &c.code[scan.target]; capture.op == opCapture && capture.b == mark.a {
		whole := c.algebra.Then(unless, c.algebra.Rule(scan.item.Rule))
		first.quick, first.detail = opLexeme, withLexeme(first.detail, lexeme{c.algebra.DFA(whole, false), capture})
	}
}

func withLexeme(d *detail, x lexeme) *detail {
	if d == nil {
		d = new(detail)
	}
	d.lexeme = x
	return d
}
