// Package printer is the plan for a term that is known. It walks the term, takes the first
// clause that prints, and passes over guards, which its caller proves or checks.
package printer

import (
	"slices"
	"sync"

	"github.com/trivium-go/trivium/internal/analyse/regular"
	"github.com/trivium-go/trivium/internal/base/charset"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/print/layout"
	"github.com/trivium-go/trivium/internal/relational/builtin"
)

// Term is a ground term, or a pattern.
type Term = term.Term

// Plan prints with a text rule of one argument. It is safe for concurrent use.
type Plan struct {
	// For each style there is code, and code with no call inlined, which can say which call failed.
	styles, explaining [layout.Compact + 1]func() *rule
}

// New returns a plan that compiles its code when first needed.
func New(root *ir.Rule) *Plan {
	p := &Plan{}
	for style := range p.styles {
		p.styles[style] = sync.OnceValue(func() *rule { return compile(root, layout.Style(style), inlineUpTo) })
		p.explaining[style] = sync.OnceValue(func() *rule { return compile(root, layout.Style(style), 0) })
	}
	return p
}

// inlineUpTo is the number of steps past which a clause takes in no more calls.
const inlineUpTo = 60

type rule struct {
	*ir.Rule
	// byKind holds the clauses that can print each kind of first argument.
	byKind [term.Pair + 1][]*clause
	kinds  term.Kinds
	// size is that of its largest frame, which starts with the arguments.
	size int
	// level holds the rules that it calls with arguments no smaller than its own.
	level []*rule
	// reenters is set if it may be called with arguments that it is printing already, and
	// grows if some call in its cycle builds its arguments.
	reenters, grows bool
	lexical         func() bool
	// plain, on a repeat of characters, holds the bytes that print as themselves.
	plain *[256]bool
}

type clause struct {
	steps []step
	// next is the call that ends a repeat's round.
	next *step
	// The first matching steps only take the arguments apart. spine, if not 0, is the step that recurses at one end.
	matching, spine int
}

type op uint8

// The steps. a, b and c are slots of the frame.
const (
	opByte     op = iota // print text[0]
	opText               // print text
	opMark               // mark the place of item for the layout
	opSplit              // (b . c) = a, or fail
	opIs                 // fail unless a is value
	opEqual              // fail unless a equals b
	opConst              // a = value
	opCons               // a = (b . c)
	opRetag              // b = the text of a, which must be of kind
	opSpell              // print the string a, which item must be able to read
	opCall               // print args with rule
	opChars              // the same for a repeat whose list is held as the string a
	opOffset             // a = the length of the text
	opPlace              // a, b = the length of the text, and the number of marks
	opGuard              // fail if the lexeme that was printed there breaks the lookahead of item
	opProgress           // fail if the length is still a
	opCapture            // a = the text from b on
	opApply              // run a Go relation on args
	opSolve              // test a goal, whose variables are in args
	opSearch             // hand the clause to the general search
	opExternal           // print a with a procedure
)

type step struct {
	op   op
	kind term.Kind
	// descends means that the arguments are smaller than the clause's own, and
	// enclosed that the call is in a repeat or has text on both sides.
	descends, enclosed bool
	a, b, c            int
	// nests is how many levels of brackets the call enters.
	nests int
	text  string
	value Term
	args  []int
	rule  *rule
	dfa   *regular.DFA
	item  *ir.Item
	mode  *ir.Mode
	// literals holds what the lookahead of an opGuard looks for.
	literals []*ir.Lexeme
	clause   *ir.Clause
}

type compiler struct {
	style    layout.Style
	inlining int
	rules    map[*ir.Rule]*rule
	dfas     map[*ir.Rule]*regular.DFA
	growing  map[*ir.Rule]bool // by cycle
}

func compile(root *ir.Rule, style layout.Style, inlining int) *rule {
	c := &compiler{style, inlining, map[*ir.Rule]*rule{}, map[*ir.Rule]*regular.DFA{}, map[*ir.Rule]bool{}}
	compiled := c.rule(root)
	for _, r := range c.rules {
		r.grows = c.growing[r.Cycle]
		r.reenters = r.grows || r.Cycle != nil && r.reaches(r, map[*rule]bool{})
	}
	return compiled
}

func (r *rule) reaches(target *rule, seen map[*rule]bool) bool {
	return slices.ContainsFunc(r.level, func(next *rule) bool {
		visited := seen[next]
		seen[next] = true
		return next == target || !visited && next.Cycle == target.Cycle && next.reaches(target, seen)
	})
}

func (c *compiler) rule(source *ir.Rule) *rule {
	if r := c.rules[source]; r != nil {
		return r
	}
	r := &rule{Rule: source, kinds: term.AnyKind, size: source.Arity + 1, lexical: sync.OnceValue(func() bool { return isLexical(source) })}
	c.rules[source] = r
	var all term.Kinds
	for _, written := range source.Clauses {
		if ir.Shortest(written.Items) >= ir.Never {
			continue
		}
		compiled, kinds := c.clause(r, written), term.AnyKind
		if source.Arity > 0 {
			kinds = compiled.kinds(written)
		}
		all |= kinds
		compiled.findSpine(r, written)
		for kind := range r.byKind {
			if kinds.Has(term.Kind(kind)) {
				r.byKind[kind] = append(r.byKind[kind], compiled)
			}
		}
	}
	r.kinds, r.plain = all, plainBytes(source)
	return r
}

// kinds returns the kinds of first argument that the clause may be able to print.
func (c *clause) kinds(written *ir.Clause) term.Kinds {
	if first := written.Head[0]; first.Kind() != term.Slot {
		return term.KindsOf(first.Kind())
	}
	kinds := term.AnyKind
	for _, s := range c.steps {
		switch place := slices.Index(s.args, 0); {
		case s.op == opApply && place >= 0:
			kinds &= s.item.Goal.Func.Accepts[place]
		case s.op == opCall && place == 0:
			kinds &= s.rule.kinds
		case s.a == 0 && (s.op == opSplit || s.op == opIs || s.op == opRetag || s.op == opSpell):
			kinds &= term.KindsOf(s.kind)
		}
	}
	return kinds
}

// plainBytes recognises char[$cs...]* where char has a clause [$c] <=> $c:class.
func plainBytes(r *ir.Rule) *[256]bool {
	if !r.Repeat || r.Arity != 1 || r.Collected != 1 || len(r.Clauses) != 2 {
		return nil
	}
	round := r.Clauses[1]
	if len(round.Items) != 2 || round.Items[1].Rule != r {
		return nil
	}
	clauses := []*ir.Clause{{Head: []Term{round.Head[0].Car()}, Items: round.Items[:1]}}
	if call := &round.Items[0]; call.Op == ir.Call && len(call.Args) == 1 && term.Same(call.Args[0], round.Head[0].Car()) {
		clauses = call.Rule.Clauses
	}
	var taken charset.Set
	for _, c := range clauses {
		if char, ok := builtin.Char(c.Head[0]); ok {
			taken = taken.Union(charset.Of(char))
			continue
		}
		if len(c.Items) != 1 || c.Items[0].Op != ir.Capture || !term.Same(c.Items[0].Term, c.Head[0]) || regular.OneCharacter(c.Items[0].Rule) == nil {
			return nil
		}
		symbols, exact := regular.SymbolsOf(regular.OneCharacter(c.Items[0].Rule).Class.Minus(taken))
		if !exact {
			symbols = symbols.Minus(regular.Only(regular.High))
		}
		return symbols.Bytes()
	}
	return nil
}
