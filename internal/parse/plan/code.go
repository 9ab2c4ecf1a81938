// Package plan compiles a rule, for text that is known, to code for a small machine.
// Each argument is fixed as an input or a result, so nothing is
// unified. The machine backtracks only where lookahead cannot decide.
package plan

import (
	"github.com/trivium-go/trivium/internal/analyse/regular"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// Term is a ground term.
type Term = term.Term

type opcode uint8

// The instructions. a, b and c are slots of the frame, and target is an address.
const (
	opFail    opcode = iota // address 0, so that a zero target fails
	opByte                  // read text[0]
	opLiteral               // read text
	opClass                 // read a character of set
	opTake                  // as opClass, and append it to the string in a
	opSpan                  // read all the bytes of set
	opScan                  // read the longest match of dfa, and go to target
	opUnless                // fail if dfa matches
	opGap                   // read the bytes of set, and go to target unless another piece of a gap may follow
	opChoose                // go to the alternatives that lookahead leaves; a, if set, receives the choice made
	opJump                  // go to target
	opCall                  // run proc
	opReturn                //
	opAccept                // the end of the start rule

	opMark     // a = the offset
	opProgress // fail if the offset is a
	opCapture  // a = the text from offset b, as an atom of kind
	opConst    // a = value
	opMove     // a = b
	opCons     // a = (b . c)
	opSplit    // (b . c) = a, or fail
	opEqual    // fail unless a equals b
	opRetag    // a = the string b as an atom of kind, or fail
	opAppend   // add c to the list whose first pair is a and last is b
	opFinish   // end the list whose last pair is b
	opChar     // append the character b to the string a
	opApply    // run a Go relation

	opBlock   // drop the choice in a
	opNot     // a = the height of the choices; on failure go to target
	opRefute  // drop the choices above a, and fail
	opPeek    // a = the height; the lookahead ends at target
	opRewind  // go back to the offset of the choice at height a
	opGreedy  // the start of a possessive repeat
	opSated   // its end
	opLongest // a = the height; try every match, then go to target with the longest
	opOffer   // one such match
	opReport  // an event: the term a, or a gap, from offset b
	opEnter   // item begins: a lexeme, or something that a message may name
	opLeave   // it ends
	opSolve   // hand a goal or a rule to a general engine
	opBail    // give the whole parse to a general engine
)

type instr struct {
	op      opcode
	kind    term.Kind
	a, b, c int32
	target  int32
	size    int32 // of the frame
	set     *[256]bool
	choice  *decision
	text    string
	value   Term
	*detail
}

// detail is what the machine seldom needs.
type detail struct {
	item *ir.Item
	// symbols is what a class, a run or a handed rule can start with, or the one character that a ! refuses.
	symbols regular.Symbols
	// exact is false if set cannot speak for the characters beyond ASCII.
	exact bool
	// starts holds the first bytes of the pieces of a gap.
	starts *[256]bool
	dfa    *regular.DFA
	proc   *proc
	mode   *ir.Mode
	// ins and outs pair a slot with an argument's place, or with a variable of the item.
	ins, outs []link
	// nests is 1 if the call counts as nesting, because something must be read after it.
	nests int
	vars  int
}

type link struct{ slot, place int32 }

// proc is a rule compiled for one mode. Slot 0 of its frame holds where to return, and its arguments follow.
type proc struct {
	rule        *ir.Rule
	modes       []mode
	entry, size int32
	returns     []int32
}

// decision is an automaton that reads ahead to choose among alternatives.
type decision struct {
	alternatives []int32
	blocks       []bool
	// first is the state of outcomes[0]. A move is an address, or else ^i for outcomes[i].
	first    *[256]int32
	outcomes []outcome
}

type lookState struct {
	moves [256]int32
	atEnd int32
}

// outcome is a further state, or the alternatives among which lookahead cannot decide.
type outcome struct {
	state *lookState
	left  []int32
	// tests, if set, holds for each that is left the lexemes of which one must come next, or nil.
	tests [][]lexemeTest
}

// Plan is a compiled rule. It is safe for concurrent use.
type Plan struct {
	code     []instr
	root     *proc
	prefix   bool
	explains bool
	watch    func(string) bool
	// Doubts holds the names of the rules with a choice that lookahead cannot make, and a text that it cannot.
	Doubts map[string]string
	// Handed holds the rules that are left to the chart engine, and why.
	Handed map[*ir.Rule]string
	// Open holds the rules that can leave a variable unbound, which ends the plan.
	Open map[*ir.Rule]bool
	// Solves is set if an action needs the relational engine, and Relates if it can have several answers.
	Solves, Relates bool
}

// Deterministic reports whether every text has at most one parse, found without backtracking.
func (p *Plan) Deterministic() bool {
	return len(p.Doubts)+len(p.Handed)+len(p.Open) == 0 && !p.Relates
}
