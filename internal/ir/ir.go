// Package ir is the form of a grammar that every engine reads: first-order rules
// whose clauses are flat sequences. Choices, repeats and the operands of lookahead
// have become helper rules, and variables have become slots.
package ir

import (
	"math"

	"github.com/trivium-go/trivium/internal/base/charset"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
)

// Term is a pattern: a term whose variables are slots.
type Term = term.Term

// Mask is a set of argument positions.
type Mask uint64

// MaxArity is the number of positions in a Mask.
const MaxArity = 64

// Has reports whether position i is in the set.
func (m Mask) Has(i int) bool { return m>>i&1 != 0 }

// Full returns the first n positions.
func Full(n int) Mask { return 1<<n - 1 }

// Where returns the positions of the arguments that pass a test.
func Where(args []Term, test func(Term) bool) (mask Mask) {
	for i, arg := range args {
		if test(arg) {
			mask |= 1 << i
		}
	}
	return mask
}

// Rule is a grammar rule or a plain relation.
type Rule struct {
	Name     string // a helper has the name of the rule it was cut from
	Pos      source.Pos
	Arity    int
	Clauses  []*Clause
	Ordered  bool
	Relation bool
	Tabled   bool // a relation that remembers its calls
	Helper   bool
	// HigherOrder marks an instance of a rule that has parameters.
	HigherOrder bool
	// Repeat marks the helpers of a repeat. Their clauses are a stop, which has no
	// items, and a round, which ends in a call of the next helper. The first Collected
	// arguments are lists that gain one element a round; the others are passed on.
	Repeat    bool
	Collected int
	// Lazy makes a repeat try its stop first.
	Lazy bool
	// Inner counts the repeats that this one stands in.
	Inner int
	// Operators is set on a rule with precedence, and on the copies of it that are
	// restricted to an operand's place. It is the unrestricted rule.
	Operators *Rule
	// Greedy makes each call of the rule take its longest match, and Label is what messages call it.
	Greedy bool
	Label  string
	// Lexicon is set on the rules of a file with "skip", and on all that its lexemes call.
	Lexicon *Lexicon
	Lexeme  *Lexeme
	// FormOf is set on the Form of a lexeme.
	FormOf *Lexeme
	// Bare is set on the rule by which such a rule is entered from outside, which reads the first gap.
	Bare *Rule
	Facts
}

// Facts is what analysis knows of a rule.
type Facts struct {
	Shape
	Text, Tokens bool
	// Lexical is set if the rule can reach a lexeme or a gap.
	Lexical bool
	// Kinds holds the tokens that a lexed rule can start with.
	Kinds charset.Set
	// NamesCR is set if the rule can reach a literal or class that spells a carriage return.
	NamesCR bool
	// Cycle is shared by the rules that can call each other, and LeftCycle by those that
	// can do so before reading anything. Each is nil for a rule that cannot call itself so.
	Cycle, LeftCycle *Rule
	// Total means that no attribute or action can reject a text, when the arguments are unbound.
	Total bool
	// Guarded means that a derivation is not enough: lookahead, order or longest match can reject it.
	Guarded bool
	// Sensitive means that binding an argument beforehand can change which text matches.
	Sensitive bool
	// Synthesised holds the arguments that the rule always computes in full and never consults first.
	Synthesised Mask
	// Results holds those, and the arguments that it computes but for parts that are optional.
	Results Mask
	// Loops means that the rule can derive itself with nothing read on either side.
	Loops bool
	// Endless means that it loops, or takes a term from a rule that does, so one span may have no end of answers.
	Endless bool
}

// Fresh holds the arguments that a forward call leaves unbound and unifies afterwards,
// so that the rule is one relation whatever the caller already knows.
func (r *Rule) Fresh() Mask {
	if r.Sensitive && !r.Helper {
		return r.Results
	}
	return 0
}

// Shape over-approximates the texts that something matches.
type Shape struct {
	Nullable    bool
	First, Last charset.Set
	// More holds each character at which one match can end while another, from the same
	// start, goes on. If it is empty there is at most one end. It is the follow-last set,
	// and for something nullable the first set too.
	More charset.Set
	// Shortest is the least number of bytes or tokens, or Never.
	Shortest int
}

// Never is the Shortest of something that matches nothing. A sum of a few still fits an int.
const Never = min(1<<40, math.MaxInt>>2)

// Assoc is an operator's associativity.
type Assoc uint8

// The associativities. NoAssoc is for a clause that is no operator.
const (
	NoAssoc Assoc = iota
	Left
	Right
	NonAssoc
)

// Origin is the clause that an author wrote.
type Origin struct {
	Pos  source.Pos
	Text func() string
}

// Clause is one alternative of a rule.
type Clause struct {
	Rule   *Rule
	Origin *Origin // nil in a helper
	Pos    source.Pos
	Head   []Term
	Items  []Item
	Vars   []string // the name of each slot
	Weight float64
	Assoc  Assoc
	Level  int
	// LeftOperand and RightOperand are the indices in Items of an operator's operands, or -1.
	LeftOperand, RightOperand int
	// Blocks means that where this clause matches, the later ones do not.
	Blocks bool
	// Alone is the clause as a rule of its own. It is set if the clause Blocks.
	Alone *Rule
}

// Floors returns the lowest operator level allowed at the edge of each operand.
func (c *Clause) Floors() (left, right int) {
	left, right = c.Level+1, c.Level+1
	if c.Assoc == Left {
		left--
	}
	// A prefix or postfix operator can repeat unless it is declared not to.
	if c.Assoc == Right || c.LeftOperand < 0 && c.Assoc == Left {
		right--
	}
	if c.RightOperand < 0 && c.Assoc == Right {
		left--
	}
	return left, right
}

// Op says what an Item is.
type Op uint8

// The items. Those from Call to Nested call Rule with Args.
const (
	Literal  Op = iota // Text, not empty
	Class              // Class; Text is the character to print
	Token              // Term
	Call               //
	Capture            // and unifies Term with what was read
	Longest            // keeping the longest matches alone
	Skip               // as Longest, but keeps nothing and prints Text or Break
	Peek               // and reads nothing
	Not                // and holds if that fails
	Nested             // on the whole of one token
	Action             // Goal
	Progress           // holds if the clause has read something
	Layout             // Mark
	External           // Procedure, with its result in Term
	Lexed              // a Step of the lexer of Lexicon
	Report             // a match of Part or Spot, or of the rule named Text, with Term; only plans make these
)

// Break is the kind of line break that a Skip prints.
type Break uint8

// The breaks.
const (
	NoBreak Break = iota
	Line
	Soft
	Hard
)

// Mark is what a Layout item is.
type Mark uint8

// The marks.
const (
	OpenGroup Mark = iota
	CloseGroup
	OpenIndent
	CloseIndent
	OpenLexeme  // Lexeme
	CloseLexeme // Lexeme
	Blank       // Text, or Break
)

// Item is one step of a clause.
type Item struct {
	Op        Op
	Pos       source.Pos
	Label     string // how a message names it
	Text      string
	Class     charset.Set
	Term      Term
	Rule      *Rule
	Args      []Term
	Goal      *Goal
	Break     Break
	Mark      Mark
	Step      Step
	Procedure *Procedure
	Part      *Part
	Spot      *Spot
	// Least is the shortest text that a Skip accepts.
	Least string
	// Prose marks a Class that stands for a description in words, and matches nothing. Its Text, if any, is the error for reaching it.
	Prose bool
	// Bare means that a Skip accepts no indentation after its line break.
	Bare bool
	// Lexicon is set on a Skip or a Layout that stands between lexemes, and on what is Lexed.
	Lexicon *Lexicon
	Lexeme  *Lexeme
	// Closed, on a guard in a file with "skip", means that its arguments are never bound beforehand.
	Closed bool

	// What messages need. Owner is the rule that the item was written in.
	Owner   *Rule
	Cue     Cue
	Message *Message
}

// Reads reports whether the item can move through the input.
func (it *Item) Reads() bool {
	return it.Op <= Skip || it.Op == Nested || it.Op == External || it.Op == Lexed
}

// Looks reports whether the item tries its rule for the outcome alone, whatever follows.
func (it *Item) Looks() bool { return it.Op >= Longest && it.Op <= Not }

// EachTerm calls f for each pattern in the item.
func (it *Item) EachTerm(f func(Term)) {
	for _, arg := range it.Args {
		f(arg)
	}
	f(it.Term)
	if it.Goal != nil {
		it.Goal.Walk(func(g *Goal) {
			for _, arg := range g.Args {
				f(arg)
			}
		})
	}
}

// EachSlot calls f for each occurrence of a variable in the item.
func (it *Item) EachSlot(f func(int)) {
	it.EachTerm(func(t Term) { t.EachVar(func(v Term) { f(v.Index()) }) })
}

// EachRule calls f for each rule that the item calls.
func (it *Item) EachRule(f func(*Rule)) {
	if it.Rule != nil {
		f(it.Rule)
	}
	if it.Goal != nil {
		it.Goal.Walk(func(g *Goal) {
			if g.Rule != nil {
				f(g.Rule)
			}
		})
	}
}

// EachItem calls f for each item of each clause.
func (r *Rule) EachItem(f func(*Clause, *Item)) {
	for _, c := range r.Clauses {
		for i := range c.Items {
			f(c, &c.Items[i])
		}
	}
}
