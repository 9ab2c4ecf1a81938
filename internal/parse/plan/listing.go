package plan

import (
	"fmt"
	"strings"

	"github.com/trivium-go/trivium/internal/base/term"
)

var opNames = [...]string{
	opFail: "fail", opByte: "byte", opClass: "class", opTake: "take", opLiteral: "literal", opWord: "word", opScan: "scan",
	opSpace: "space", opUnless: "unless", opIf: "if", opChoose: "choose", opJump: "jump", opCall: "call", opReturn: "return",
	opAccept: "accept", opMark: "mark", opProgress: "progress", opCapture: "capture", opConst: "const", opMove: "move",
	opList: "list", opSplit: "split", opEqual: "equal", opRetag: "retag", opAppend: "append", opFinish: "finish", opChar: "char",
	opToken: "token", opHidden: "hidden", opEnd: "end", opBegin: "begin", opPick: "pick", opPush: "push", opReverse: "reverse",
	opAwake: "awake", opOnce: "once", opYield: "yield",
	opApply: "apply", opCount: "count", opRound: "round", opDone: "done", opSettle: "settle", opSerial: "serial", opVisit: "visit", opFruit: "fruit",
	opBlock: "block", opNot: "not", opRefute: "refute", opPeek: "peek", opRewind: "rewind", opGreedy: "greedy", opSated: "sated",
	opLongest: "longest", opOffer: "offer", opReport: "report", opLocate: "locate", opEnter: "enter", opLeave: "leave", opTick: "tick", opSolve: "solve", opBail: "bail",
}

var modeNames = [...]string{in: "in", out: "out", drop: "_"}

// String lists the code, a procedure at a time. Each line has its address, and r1, r2 and so on are the slots of the frame.
func (p *Plan) String() string {
	var text strings.Builder
	for pc := int32(1); int(pc) < len(p.code); pc++ {
		if proc := p.procAt(pc); proc.entry == pc {
			fmt.Fprintf(&text, "%s:\n", proc)
		}
		fmt.Fprintf(&text, "%4d %s\n", pc, strings.Join(p.words(pc), " "))
	}
	return text.String()
}

func (p *proc) String() string {
	var modes []string
	for _, m := range p.modes {
		modes = append(modes, modeNames[m])
	}
	return fmt.Sprintf("%s[%s]", p.rule.Name, strings.Join(modes, " "))
}

func (p part) shown() Term {
	if p.slot != 0 {
		return term.Sym(fmt.Sprintf("r%d", p.slot))
	}
	return p.value
}

func (p *Plan) words(pc int32) []string {
	in := &p.code[pc]
	words := []string{opNames[in.op]}
	add := func(format string, args ...any) { words = append(words, fmt.Sprintf(format, args...)) }
	for _, slot := range []int32{in.a, in.b, in.c} {
		if slot != 0 && (in.op != opList || slot == in.a) {
			add("r%d", slot)
		}
	}
	switch {
	case in.op == opToken:
		add("%s", in.item.Label)
	case in.op == opChoose || in.op == opPick:
		for _, alternative := range in.choice.alternatives {
			add("%d", alternative)
		}
	case in.op == opConst && in.value.Kind() == term.Counter:
		add("%d", in.value.Index())
	case in.op == opConst:
		add("%s", in.value)
	case in.op == opList:
		list := in.parts[0].shown()
		for _, element := range in.parts[1:] {
			list = term.Cons(element.shown(), list)
		}
		add("%s", list)
	case in.op == opCall:
		add("%s at %d", in.proc, in.proc.entry)
	case in.text != "":
		add("%s", term.Quote(in.text))
	case in.op == opClass || in.op == opTake:
		add("%s", in.item.Class)
	case in.op >= opScan && in.op <= opIf, in.op == opSolve && in.item.Rule != nil:
		add("%s", in.item.Rule.Name)
	case in.op == opSolve || in.op == opApply:
		add("{ %s }", in.item.Label)
	}
	if in.op == opCall || in.op == opSolve || in.op == opApply {
		for _, l := range in.ins {
			add("r%d", l.slot)
		}
		for _, l := range in.outs {
			add("->r%d", l.slot)
		}
	}
	if in.target != 0 && (in.op == opJump || in.target != pc+1) {
		add("to %d", in.target)
	}
	return words
}
