package printer

import (
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/print/draft"
	"github.com/trivium-go/trivium/internal/print/layout"
	"github.com/trivium-go/trivium/internal/relational/moded"
)

type op uint8

// The steps. a, b and c are slots of the frame. Those up to opFinal cannot fail, and those from opItems
// up to opAdmits may fail but print nothing.
const (
	opByte   op = iota // print text[0]
	opText             // print text
	opLexeme           // print text, which is the whole lexeme of edge, and then ask for so many blanks
	opBlanks           // ask for so many blanks
	opOpen             // a lexeme starts
	opClose            // the lexeme of edge ends; then ask for so many blanks
	opMark             // mark the place of piece
	opPiece            // print piece
	opConst            // a = value
	opCons             // a = (b . c)
	opMove             // a = b
	opOffset           // a = the length of the text, or the number of parts in a draft
	opPart             // add part to the draft
	opOwe              // add debt to the draft, for the parts from a on. Its variables are in args
	opTry              // if there are more clauses, be ready to undo what follows and go on to them
	opJump             // go on at other
	opFinal            // the call has printed

	opItems   // the first c elements of the list a go to the slots from b on, and its tail to the next unless it is closed
	opIs      // fail unless a is value
	opEqual   // fail unless a equals b
	opRetag   // b = the text of a, which must be of kind
	opExplode // b = the characters of the string a
	opSolve   // test a goal, whose variables are in args
	opLeaf    // fail unless a is the leaf of a token that item reads
	opAdmits  // if there are more clauses, fail unless rule has one for a

	opSpell    // print the string a, which speller must be able to read
	opCall     // print args with rule
	opLoop     // the same for the next round of a repeat, in this frame
	opPlain    // print the front of the list a as far as rule prints its characters as they are; b = the rest. If none, skip the call
	opKeyword  // fail if the open lexeme is one of keywords
	opGuard    // fail if the text from a on breaks the lookahead of item, which is for literals
	opProgress // fail if the length is still a
	opCapture  // a = the text from b on
	opApply    // run a Go relation on args, and go on with each solution in turn
	opEither   // go on, and at other if that fails
	opSearch   // hand the clause to the general search
	opExternal // print a with a procedure
	opLeaves   // print a with the rule of item, which is from a file with a lexer
)

type step struct {
	op   op
	kind term.Kind
	// In an opItems, closed means that the list must end, and tagged that its first element is passed over.
	closed, tagged bool
	// descends means that a call's arguments are smaller than the clause's own, and
	// recurs that they are not and that it may come back to this rule.
	descends, recurs bool
	// nests is how many levels of brackets a call enters, and growth its draft.Growth.
	nests, growth int32
	blanks        int32
	a, b, c       int
	next          *step
	text          string
	edge          *ir.Edge
	rule          *rule
	args          []int
	value         Term
	*details
}

// details is what the rarer steps need.
type details struct {
	item     *ir.Item
	clause   *ir.Clause
	piece    layout.Piece
	part     draft.Part
	debt     *draft.Debt
	mode     *ir.Mode
	goal     *moded.Goal
	speller  *speller
	keywords *keywords
	literals []*ir.Lexeme
	// other is the step with the index to.
	other *step
	to    int
}

// unbound stands for the slot of a variable that has no value.
const unbound = -1

func (s *step) fails() bool { return s.op > opFinal }

// chooses reports whether the step may be come back to.
func (s *step) chooses() bool { return s.op == opEither || s.op == opApply && s.mode.Many }

// matches reports whether the step leaves no trace but in the frame.
func (s *step) matches() bool {
	return s.op >= opItems && s.op <= opAdmits || s.op >= opConst && s.op <= opMove || s.op == opApply && !s.mode.Many
}
