// Package plan compiles a rule, for text that is known, to code for a small machine. Each argument
// is fixed as an input or a result, so nothing is unified. The rule
//
//	sum[(+ $a $b)] <=> sum[$a] "+" $b:[0-9]++;
//	sum[$n]        <=> $n:[0-9]++;
//
// is first rewritten to a loop, "a number, and then any number of + and a number", and compiles to
//
//	 1 mark r3
//	 2 scan sum              read the digits
//	 3 capture r2 r3         r2 is the sum so far
//	 4 choose 5 11           look ahead: another "+", or the end?
//	 5 byte "+"
//	 6 mark r3
//	 7 scan sum
//	 8 capture r4 r3
//	 9 list r2 (+ r2 r4)
//	10 jump to 4
//	11 move r1 r2            r1 is the result
//	12 accept
//
// which is what [Plan.String] prints. The passes are, in order:
//
//   - Rewrite each rule as it is first called (rewrite.go): precedence and left recursion become loops
//     (precedence.go, corner.go), and clauses that start alike share their start (factor.go).
//   - Emit code for each rule and mode (compile.go, activation.go, clause.go, item.go). Small rules are written out in place (inline.go).
//   - Note shortcuts through the code (fuse.go).
//
// What is left to decide at run time costs only where it is needed:
//
//   - scan reads a lexeme, a gap or a lookahead with a finite automaton (scan.go).
//   - choose reads ahead until one alternative is left, with an automaton that grows as texts need it (decide.go).
//     If a rule may end there, it asks again with the callers that the rule has at the time (sequel.go).
//   - Where that leaves several, the machine backtracks (choice.go). It tries them all by the end of the call or
//     of the round that they stand in, so that nothing stays open behind it (settle.go).
//     Of two terms for one span it can keep one, and only note that there were two (tie.go).
//   - A call that may be made again at the same offset is remembered (memo.go), and so is a round of a repeat (visit.go).
//   - Where only the first term is wanted, no choice is tried until the text fails (eager.go). A grammar with a lexer
//     always runs so, and its automata read tokens in place of characters (token.go).
//
// Recovery parses one text with many edits. A [Rereader] starts each run from a copy of the machine (snapshot.go).
package plan

import (
	"sync/atomic"

	"github.com/trivium-go/trivium/internal/analyse/regular"
	"github.com/trivium-go/trivium/internal/base/lexer"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/relational/moded"
)

// Term is a ground term.
type Term = term.Term

type opcode uint8

// The instructions. a, b and c are slots of the frame, and target is an address.
const (
	opFail    opcode = iota // address 0, so that a zero target fails
	opByte                  // read text[0]
	opClass                 // read a character of set
	opTake                  // as opClass, and append it to the string in a
	opLiteral               // read text
	opWord                  // the same, unless dfa matches after it
	opScan                  // read the longest match of dfa and go to target, or go on if it cannot tell
	opSpace                 // opScan with a shortcut
	opUnless                // fail if dfa matches and go to target if not, or go on if it cannot tell
	opIf                    // the other way round
	opToken                 // read a token of one of the item's kinds; a, if set, receives its leaf
	opHidden                // read what the lexer hides
	opEnd                   // fail unless no token is left
	opBegin                 // start a lexer
	opPick                  // opChoose, by the tokens ahead
	opChoose                // go to the alternatives that lookahead leaves; a, if set, receives the choice, and c the height
	opJump                  // go to target
	opCall                  // run proc
	opReturn                //
	opAccept                // the end of the start rule

	opMark     // a = the offset
	opProgress // fail if the offset is a
	opCapture  // a = the text from offset b, as an atom of kind
	opConst    // a = value
	opMove     // a = b
	opList     // a = the list of parts, of which the first is its tail and the others are in reverse
	opSplit    // (b . c) = a, or fail
	opEqual    // fail unless a equals b
	opRetag    // a = the string b as an atom of kind, or fail
	opAppend   // add c to the list whose first pair is a and last is b
	opFinish   // end that list with c, or with () if c is 0
	opPush     // b = (c . b)
	opReverse  // a = the elements of b, the last first, and then c or ()
	opChar     // append the character b to the string a
	opApply    // run a Go relation
	opCount    // a = the number b, as a count of rounds, or fail
	opRound    // take 1 from the count a, or fail
	opDone     // fail unless the count a is 0

	opSettle  // the end of a round: try the choices above height a before going on
	opSerial  // a = a number that no slot has had
	opVisit   // fail if the machine has been here at this offset with the serial a
	opFruit   // the call is about to end, so its visits were not in vain
	opAwake   // an eager call begins: a = a serial number, and b = 0
	opOnce    // fail if this call has been here at this offset
	opYield   // an eager call has an answer; c is set if it must give no end twice
	opBlock   // drop the choice in a
	opNot     // a = the height of the choices; on failure, or at once if set lacks the next byte, go to target
	opRefute  // drop the choices above a, and fail
	opPeek    // a = the height; the lookahead ends at target
	opRewind  // go back to the offset of the choice at height a
	opGreedy  // the start of a longest match that has one end
	opSated   // its end
	opLongest // a = the height; try every match, then go to target with the longest
	opOffer   // one such match
	opReport  // an event: the term a, or a gap, from offset b
	opLocate  // a = c with an identity of its own, and an event for it from offset b
	opEnter   // item begins, which a message may name
	opLeave   // it ends
	opTick    // the time from here on is that of turn
	opSolve   // hand a goal or a rule to a general engine
	opBail    // give the whole parse to a general engine
)

type instr struct {
	// quick is op, or a shortcut that stands for it and some that follow.
	op, quick opcode
	kind      term.Kind
	byte      byte // text[0]
	a, b, c   int32
	// then is the instruction after it, with jumps taken, and jump that at target, or the first of the callee.
	then, jump *instr
	choice     *decision
	shortcut   *regular.Shortcut
	// pc is its own address.
	pc, target int32
	size       int32 // of the frame
	// token is the kind that an opToken reads, if it reads one alone.
	token  lexer.Kind
	callee callee
	*detail
	set   *[256]bool
	text  string
	value Term
}

// callee is what an opCall needs at once.
type callee struct {
	size  int32
	nests int16
	// plain means that it has no inputs, and no result but that one.
	plain bool
	// last means that the caller returns as soon as it does.
	last   bool
	result link
}

// detail is what the machine seldom needs.
type detail struct {
	item *ir.Item
	// exact is false if set cannot speak for the characters beyond ASCII.
	exact bool
	// unexamined means that nothing will look into the terms in outs.
	unexamined bool
	dfa        *regular.DFA
	lexeme     lexeme
	// expr is what lookahead takes the instruction to read.
	expr *regular.Expr
	proc *proc
	mode *ir.Mode
	// goal, if set, decides most runs of an action without the relational engine.
	goal *moded.Goal
	// ins and outs pair a slot with an argument's place, or with a variable of the item.
	ins, outs []link
	// nests is 1 if the call counts as nesting, because something must be read after it.
	nests int
	vars  int
	turn  turn
	// onward reads the first character after an opSettle or an opReturn, once that has been needed.
	onward atomic.Pointer[decision]
	parts  []part
	// pattern is the pair of the grammar that an opList builds, or whose first element an opAppend adds.
	pattern Term
	spot    *ir.Spot
	once
}

// part is a slot, or a constant if that is 0.
type part struct {
	slot  int32
	value Term
}

type link struct{ slot, place int32 }

// proc is a rule compiled for one mode. Slot 0 of its frame holds where to return, and its arguments follow.
type proc struct {
	rule        *ir.Rule
	modes       []mode
	entry, size int32
	returns     []int32
	// serial is the slot that tells one call from another, or 0.
	serial int32
	// behindScan means that it is run only where an automaton cannot tell.
	behindScan bool
	isRoot     bool
	// eager means that of two answers with one end only the first counts. The slot after its serial is its place in the memo.
	eager bool
}

// Plan is a compiled rule. It is safe for concurrent use.
type Plan struct {
	code     []instr
	procs    []*proc // in the order of their code
	root     *proc
	others   map[*ir.Rule]*proc
	prefix   bool
	explains bool
	// eager means that all its code is, so that a whole text has one answer. Lexes means that it has a lexer.
	eager, Lexes bool
	watch        func(string) bool
	parts        ir.Parts
	givenSpots   ir.Spots
	// lookahead builds the automata of the choices.
	lookahead *lookahead
	// Handed holds the rules that are left to the chart engine, and why.
	Handed map[*ir.Rule]string
	// Open holds the rules that can leave a variable unbound, which ends the plan.
	Open map[*ir.Rule]bool
	// Loose means that its terms may hold a stand-in for each variable that nothing binds. See [Numbered].
	Loose bool
	// Solves is set if an action needs the relational engine, and Relates if it can have several answers.
	Solves, Relates bool

	deterministic func() bool
}
