package plan

import (
	"slices"

	"github.com/trivium-go/trivium/internal/analyse/regular"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// This file shows a plan's code to a translator, which writes it in another language.

// Op is what an instruction does.
type Op = opcode

// The instructions that a translator must know, each described beside the constant that it stands for.
const (
	Fail     = opFail
	Byte     = opByte
	Class    = opClass
	Take     = opTake
	Literal  = opLiteral
	Word     = opWord
	Scan     = opScan
	Space    = opSpace
	Unless   = opUnless
	If       = opIf
	Choose   = opChoose
	Jump     = opJump
	Call     = opCall
	Return   = opReturn
	Accept   = opAccept
	Mark     = opMark
	Progress = opProgress
	Capture  = opCapture
	Const    = opConst
	Move     = opMove
	List     = opList
	Split    = opSplit
	Equal    = opEqual
	Retag    = opRetag
	Append   = opAppend
	Finish   = opFinish
	Char     = opChar
	Apply    = opApply
	Count    = opCount
	Round    = opRound
	Done     = opDone
	Settle   = opSettle
	Block    = opBlock
	Not      = opNot
	Refute   = opRefute
	Peek     = opPeek
	Rewind   = opRewind
	Longest  = opLongest
	Offer    = opOffer
	Locate   = opLocate
	Solve    = opSolve
	Bail     = opBail

	Lower   = opNoRound + 1 // a = the lesser of the levels b and c
	AtLeast = opNoRound + 2 // fails unless the level a is at least b
)

// Program is the code of a plan that has no lexer and is not eager. Its first procedure is the start. It is for one goroutine.
type Program struct {
	Code    []Instruction
	Procs   []*Proc
	Algebra *regular.Algebra
}

// Proc is a rule in one mode. Its code runs from Entry up to End, and Ins and Outs are the slots of its arguments.
type Proc struct {
	Rule       *ir.Rule
	Entry, End int32
	Ins, Outs  []int32
	// BehindScan means that it finds one longest match, where an automaton cannot tell.
	BehindScan bool
}

// Operand is a slot, or a constant if that is 0.
type Operand struct {
	Slot  int32
	Value Term
}

// Link pairs a slot with the place of an argument, or with a variable of an action.
type Link struct{ Slot, Place int32 }

// Instruction leads to Next and Target with all jumps taken. One that only spares the machine work is a Jump.
type Instruction struct {
	Op           Op
	A, B, C      int32
	Next, Target int32
	Kind         term.Kind
	Text         string
	Value        Term
	Item         *ir.Item
	Spot         *ir.Spot
	// Bytes holds those that a class or the operand of a Not can start with. Exact means that it speaks for all characters.
	Bytes *[256]bool
	Exact bool
	// Reads is the automaton of a scan, a word or a lookahead.
	Reads    *regular.Expr
	Shortcut *regular.Shortcut
	// Lexeme, if set, does the work of the instructions from this one to that at Captures.
	Lexeme   *regular.Expr
	Captures int32
	// Elements and Tail are those of a List, and Pattern is as in the grammar.
	Elements  []Operand
	Tail      Operand
	Pattern   Term
	Callee    *Proc
	Ins, Outs []Link
	Choice    *Choice
}

// Program returns the plan's code.
func (p *Plan) Program() *Program {
	program := &Program{Code: make([]Instruction, len(p.code)), Algebra: p.lookahead.algebra}
	procs := map[*proc]*Proc{}
	for i, own := range p.procs {
		shown := &Proc{Rule: own.rule, BehindScan: own.behindScan, Entry: own.entry, End: int32(len(p.code))}
		if i > 0 {
			program.Procs[i-1].End = own.entry
		}
		for place, m := range own.modes {
			switch m {
			case in:
				shown.Ins = append(shown.Ins, int32(place+1))
			case out:
				shown.Outs = append(shown.Outs, int32(place+1))
			}
		}
		procs[own], program.Procs = shown, append(program.Procs, shown)
	}
	for pc := 1; pc < len(p.code); pc++ {
		if program.Code[pc] = p.show(&p.code[pc]); p.code[pc].op == opCall {
			program.Code[pc].Callee = procs[p.code[pc].proc]
		}
	}
	return program
}

func (p *Plan) show(in *instr) Instruction {
	shown := Instruction{Op: in.op, A: in.a, B: in.b, C: in.c, Target: in.target, Kind: in.kind, Text: in.text, Value: in.value, Bytes: in.set, Shortcut: in.shortcut}
	if in.then != nil {
		shown.Next = in.then.pc
	}
	if in.choice != nil {
		shown.Choice = &Choice{Alternatives: in.choice.alternatives, lookahead: p.lookahead, decision: in.choice}
	}
	if slices.Contains([]opcode{opSerial, opVisit, opFruit, opGreedy, opSated}, in.op) {
		return Instruction{Op: Jump, Target: shown.Next}
	} else if in.detail == nil {
		return shown
	}
	shown.Item, shown.Spot, shown.Exact, shown.Pattern, shown.Ins, shown.Outs = in.item, in.spot, in.exact, in.pattern, links(in.ins), links(in.outs)
	if in.dfa != nil {
		shown.Reads = in.dfa.Expr()
	}
	if in.quick == opLexeme {
		shown.Lexeme, shown.Captures = in.lexeme.dfa.Expr(), in.lexeme.capture.pc
	}
	for i, part := range slices.Backward(in.parts) {
		if shown.Tail = (Operand{part.slot, part.value}); i > 0 {
			shown.Elements = append(shown.Elements, shown.Tail)
		}
	}
	if in.op == opApply && in.item.Goal.Func == lower {
		return Instruction{Op: Lower, A: in.outs[0].slot, B: in.ins[0].slot, C: in.ins[1].slot, Next: shown.Next}
	} else if in.op == opApply && in.item.Goal.Func == atLeast {
		return Instruction{Op: AtLeast, A: in.ins[0].slot, B: in.ins[1].slot, Next: shown.Next}
	}
	return shown
}

func links(own []link) (shown []Link) {
	for _, l := range own {
		shown = append(shown, Link{l.slot, l.place})
	}
	return shown
}

// Choice is the automaton of a Choose, for a translator to explore in full.
type Choice struct {
	Alternatives []int32
	// Work counts the threads that its moves have followed.
	Work      int
	lookahead *lookahead
	decision  *decision
}

// Outlook is a state of that automaton.
type Outlook struct{ state *lookState }

// Start returns the state before any text. The states of other choices may then be forgotten.
func (c *Choice) Start() Outlook {
	c.lookahead.states = 0
	return Outlook{c.lookahead.startOf(c.decision)}
}

// Move returns the state after the probe's character.
func (c *Choice) Move(from Outlook, p *regular.Probe) Outlook {
	to := c.lookahead.move(c.decision, from.state, p)
	c.Work += len(from.state.threads) + len(c.lookahead.seen)
	return Outlook{to}
}

// ReadsOn reports whether more text could part the alternatives that are left.
func (o Outlook) ReadsOn() bool { return o.state.moves != nil }

// Left returns the numbers of those, and how many of the last can only end a longest match where they stand.
func (o Outlook) Left() (numbers []int32, short int) {
	if o.state.firm == 0 {
		return o.state.numbers, 0
	}
	return o.state.numbers, len(o.state.numbers) - o.state.firm
}

// ComesRound reports whether the choice is that of a loop whose round only reads the probe's character, if another such follows.
func (c *Choice) ComesRound(p *regular.Probe) bool {
	to := c.Move(Outlook{c.lookahead.startOf(c.decision)}, p).state
	return to.moves == nil && len(to.left) == 1 && c.lookahead.comesRound(c.decision, to.left[0], p)
}

// Round is for a choice that has come round. It returns the slot of the string that the characters are added to, or 0, and where to go after the last.
func (c *Choice) Round() (sink, again int32) { return c.decision.sink.Load(), c.decision.again.Load() }
