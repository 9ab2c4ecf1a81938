package moded

import (
	"fmt"
	"strings"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// operand is a slot of the frame or, if it is negative, the complement of a constant's index.
// Slot 0 holds the return address, and the inputs follow it.
type operand = int32

type op uint8

// The instructions. Those up to opApply can fail, and then go to target, or to the latest choice if that is backtrack.
const (
	opSplit  op = iota // a is a pair, whose halves go to b and b+1
	opIs               // a is the atom b
	opKind             // a is of one of the kinds in the set b
	opEqual            // a and b are equal
	opDiffer           // they are not
	opMember           // a is an element of the list b
	opApply            // a Go function holds of args; its results go to b and on
	opEach             // as opApply, for each candidate in turn; a counts them
	opCons             // the pair of a and b goes to c
	opMove             // a goes to b
	opGoto             // target
	opSwitch           // to the first clause that can match the atom a, or to target
	opChoice           // target is another way to go on
	opCall             // proc with args; its results go to b and on. a keeps the number of choices, if there are no results
	opJump             // a call whose results are the caller's own
	opReturn           // args
	opCut              // drops the choices since a
	opProbe            // starts a test. a keeps the number of choices and a+1 whether it has held. When it ends, target
	opOnly             // the test has an answer, args, which goes to b and on if it is the only one. Then target
	opEvery            // the test has an answer. Then target
	opTested           // the test has no more answers. If it has had one, target
	opFail             //
	opAnswer           // the goal has an answer, args
	opUnsure           // only the relational engine can go on from here
)

const (
	backtrack = -1
	// maxCode is what fits in a return address.
	maxCode = 1<<20 - 1
)

type instr struct {
	op op
	// counts is set on a call that may recur without end.
	counts  bool
	a, b, c operand
	target  int32
	// frame is the number of slots of the procedure that the instruction is in.
	frame int32
	args  []operand
	proc  *proc
	*detail
}

// detail is what few instructions need.
type detail struct {
	function *ir.Func
	mode     *ir.Mode
	clauses  map[atom]int32
}

// atom is an atom as the key of a map.
type atom struct {
	kind term.Kind
	text string
}

func atomOf(t term.Term) atom {
	if t.Kind() == term.Pair {
		return atom{kind: term.Pair}
	}
	return atom{t.Kind(), t.Text()}
}

// mode is a way to call a relation. An argument that is neither in nor out is a variable that nothing looks at.
type mode struct {
	rule    *ir.Rule
	in, out ir.Mask
	// shaped holds the results that the caller knows a part of, or shares with another argument.
	shaped ir.Mask
}

// proc is the code of a relation in one mode.
type proc struct {
	mode
	entry, frame int32
	compiled     bool
	// hopeless means that every way to an answer leads through opUnsure.
	hopeless bool
	// shrinks is the input of which a call of the procedure by itself takes a part, or 0.
	shrinks operand
}

func (m mode) String() string {
	if m.rule == nil {
		return "goal"
	}
	words := make([]string, m.rule.Arity)
	for i := range words {
		switch {
		case m.in.Has(i):
			words[i] = "in"
		case m.shaped.Has(i):
			words[i] = "shaped"
		case m.out.Has(i):
			words[i] = "out"
		default:
			words[i] = "_"
		}
	}
	return m.rule.Name + "[" + strings.Join(words, " ") + "]"
}

// String lists the code.
func (g *Goal) String() string {
	var text strings.Builder
	procs := g.procs
	for pc := range g.code {
		for ; len(procs) > 0 && int(procs[0].entry) == pc; procs = procs[1:] {
			fmt.Fprintf(&text, "%s:\n", procs[0].mode)
		}
		fmt.Fprintf(&text, "%3d %s\n", pc, strings.Join(strings.Fields(g.describe(&g.code[pc])), " "))
	}
	return text.String()
}

func (g *Goal) describe(in *instr) string {
	names := func(operands ...operand) (text string) {
		for _, o := range operands {
			if o < 0 {
				text += " " + g.constants[^o].String()
			} else {
				text += fmt.Sprint(" r", o)
			}
		}
		return text
	}
	results := func(n int) (text string) {
		if n > 0 {
			text = " ->"
		}
		for i := range n {
			text += names(in.b + operand(i))
		}
		return text
	}
	target, otherwise := " fail", ""
	if in.target != backtrack {
		target = fmt.Sprint(" ", in.target)
		otherwise = " else" + target
	}
	name := [...]string{
		"split", "is", "kind", "equal", "differ", "member", "apply", "each", "cons", "move", "goto", "switch", "choice",
		"call", "jump", "return", "cut", "probe", "only", "every", "tested", "fail", "answer", "unsure",
	}[in.op]
	switch in.op {
	case opSplit:
		return name + names(in.a) + results(2) + otherwise
	case opIs, opEqual, opDiffer, opMember:
		return name + names(in.a, in.b) + otherwise
	case opKind:
		return name + " " + in.function.Name + names(in.a) + otherwise
	case opApply, opEach:
		return name + " " + in.function.Name + names(in.args...) + results(len(in.function.Accepts)-len(in.args)) + otherwise
	case opCons:
		return name + names(in.a, in.b) + " ->" + names(in.c)
	case opMove:
		return name + names(in.a) + results(1)
	case opSwitch:
		return fmt.Sprintf("%s%s among %d%s", name, names(in.a), len(in.clauses), otherwise)
	case opCall:
		return name + " " + in.proc.String() + names(in.args...) + results(count(in.proc.out))
	case opJump:
		return name + " " + in.proc.String() + names(in.args...)
	case opOnly:
		return name + names(in.args...) + results(len(in.args)) + " then" + target
	case opGoto, opChoice, opProbe, opEvery, opTested:
		return name + target
	}
	return name + names(in.args...)
}
