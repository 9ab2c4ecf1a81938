// Package printer is the plan for a term that is known. It walks the term, takes the first
// clause that prints, and passes over guards, which its caller proves or checks.
package printer

import (
	"slices"

	"github.com/trivium-go/trivium/internal/builtin"
	"github.com/trivium-go/trivium/internal/charset"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/regular"
	"github.com/trivium-go/trivium/internal/term"
)

// Term is a ground term, or a pattern.
type Term = term.Term

// Plan is a compiled rule of one argument. It is safe for concurrent use.
type Plan struct {
	root  *rule
	rules map[*ir.Rule]*rule
	// Searches holds the rules with a clause that is left to the general search.
	Searches map[*ir.Rule]bool
}

type rule struct {
	*ir.Rule
	// byKind holds the clauses that can print each kind of first argument.
	byKind [term.Pair + 1][]*clause
	kinds  term.Kinds
	// grows is set on the cycle's representative if a call in the cycle builds its arguments.
	grows bool
	cycle *rule
	// plain, on a repeat of characters, holds the bytes that print as themselves.
	plain *[256]bool
}

type clause struct {
	*ir.Clause
	head  []*pattern
	steps []step
	// next is the call that ends a repeat's round.
	next     *step
	searches bool
}

type op uint8

const (
	opText op = iota
	opSkip
	opBracket
	opCall
	opSpell   // print the known text of a capture
	opCapture // call, and bind what was printed
	opRetag   // numeral or name, backwards; or chars, keeping the string in place of its list
	opUnify
	opApply
	opSolve
	opProgress
	opExternal
)

type step struct {
	op   op
	item *ir.Item
	text string
	rule *rule
	args []Term
	// results receive what the step computes, each from the place with the same index in places.
	results []*pattern
	places  []int
	mode    *ir.Mode
	kind    term.Kind
	dfa     *regular.DFA
	// descends means that the arguments are smaller than the clause's own.
	descends, nests, ofText bool
}

// pattern matches a ground term. It binds a slot, or compares with a built term, or opens a pair.
type pattern struct {
	bind     int // the slot plus one
	equal    Term
	car, cdr *pattern
}

// Compile returns the plan for printing with a text rule.
func Compile(root *ir.Rule) *Plan {
	p := &Plan{rules: map[*ir.Rule]*rule{}, Searches: map[*ir.Rule]bool{}}
	p.root = p.rule(root)
	return p
}

func (p *Plan) rule(source *ir.Rule) *rule {
	if r := p.rules[source]; r != nil {
		return r
	}
	r := &rule{Rule: source, kinds: term.AnyKind}
	if p.rules[source] = r; source.Cycle != nil {
		r.cycle = p.rule(source.Cycle)
	}
	var all term.Kinds
	for _, written := range source.Clauses {
		if ir.Shortest(written.Items) >= ir.Never {
			continue
		}
		c := p.clause(r, written)
		kinds := c.kinds()
		all |= kinds
		for kind := range r.byKind {
			if kinds.Has(term.Kind(kind)) {
				r.byKind[kind] = append(r.byKind[kind], c)
			}
		}
	}
	r.kinds, r.plain = all, plainBytes(source)
	return r
}

// kinds returns the kinds of first argument that the clause may be able to print.
func (c *clause) kinds() term.Kinds {
	if len(c.Head) == 0 {
		return term.AnyKind
	}
	first, kinds := c.Head[0], term.AnyKind
	if first.Kind() != term.Slot {
		return term.KindsOf(first.Kind())
	}
	for _, s := range c.steps {
		if g := s.item.Goal; g != nil && g.Op == ir.Apply {
			if i := slices.IndexFunc(g.Args, func(t Term) bool { return term.Same(t, first) }); i >= 0 {
				kinds &= g.Func.Accepts[i]
			}
		}
		if s.op == opCall && !s.ofText && len(s.args) > 0 && term.Same(s.args[0], first) {
			kinds &= s.rule.kinds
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
		var plain [256]bool
		for b := range plain {
			plain[b] = symbols.Has(min(b, regular.High)) && (exact || b < regular.High)
		}
		return &plain
	}
	return nil
}
