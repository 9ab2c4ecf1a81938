// Package printer compiles a grammar to code that prints a term which is known.
//
// A clause becomes steps that take its arguments apart, run its actions as early as they can, and print from left
// to right. A call looks at the tag of its term, and tries only the clauses that could print it. So
//
//	e[(+ $x $y)] <=> e[$x] "+" e[$y];
//	e[$n]        <=> $s:[0-9]+ { numeral[$n $s] };
//
// becomes this, where r0, r1 and so on are the slots of a frame, which starts with the arguments:
//
//	e on (+ ...):
//	  0 items r0 -> _ r1 r2
//	  1 try
//	  2 call e r1
//	  3 text "+"
//	  4 call e r2
//	  5 return
//	e on a number:
//	  0 retag r0 -> r1
//	  1 try
//	  2 spell r1
//	  3 return
//
// On (+ 1 2) the tag picks the first clause, and each call in it the second, which gives 1+2. Up to try, a clause has
// printed nothing, so one that fails there costs no undoing. A call keeps the first clause that prints.
//
// Guards are passed over, but for the few that the clause's own text decides. The caller proves that the text reads
// back, or checks it. For one that does not, the same steps can make a draft, which package mend puts right.
//
// Nothing is compiled until a term needs it. Plan.String compiles all, and lists it as above.
package printer

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/print/layout"
)

// Term is a ground term, or a pattern.
type Term = term.Term

// Plan prints with a text rule of one argument. It is safe for concurrent use.
type Plan struct {
	root     *ir.Rule
	programs [modes]func() *program
	machines sync.Pool
}

// mode is what code is for. The first ones print, each in the layout.Style of its number.
type mode int

const (
	// explaining code has no call inlined, so that it can say which call failed.
	explaining = mode(layout.Compact) + 1 + iota
	drafting
	modes
)

func (m mode) prints() bool { return m < explaining }

// New returns a plan that has compiled nothing yet.
func New(root *ir.Rule) *Plan {
	p := &Plan{root: root}
	keys := sync.OnceValue(func() *keyTable { return newKeyTable(root) })
	for m := range modes {
		p.programs[m] = sync.OnceValue(func() *program {
			return &program{
				mode: m, keys: keys(), rules: map[*ir.Rule]*rule{}, clauses: map[*ir.Clause]*clause{},
				turned: map[*ir.Clause]*ir.Clause{}, spellers: map[*ir.Rule]*speller{}, keywords: map[*ir.Lexeme]*keywords{},
			}
		})
	}
	p.machines.New = func() any { return new(machine) }
	return p
}

// program is the code of one mode. Its lock is held while anything is compiled.
type program struct {
	mode
	keys *keyTable
	sync.Mutex
	rules    map[*ir.Rule]*rule
	clauses  map[*ir.Clause]*clause
	turned   map[*ir.Clause]*ir.Clause
	spellers map[*ir.Rule]*speller
	keywords map[*ir.Lexeme]*keywords
}

type rule struct {
	*ir.Rule
	// byKey holds the clauses to try for each key of the argument at keyed.
	byKey []atomic.Pointer[candidate]
	keyed int
	// bit is one of 64, by which a machine rules out that it remembers a failure of this rule.
	bit uint64
	// plain, on a repeat of characters, holds the bytes that print as themselves.
	plain atomic.Pointer[[256]bool]
}

// candidate is a list of clauses of one rule. That may not be the rule that was called, if that only hands its term on.
// The empty list has no clause.
type candidate struct {
	*clause
	// start is the clause's first step. The last clause has nothing to go on to, and runs without its opTry.
	start *step
	rule  *rule
	next  *candidate
	// room is the largest frame that any of them needs.
	room int
	// idle means that the first one holds and prints nothing, as at the end of a list, so the call need not be made.
	idle bool
}

type clause struct {
	source *ir.Clause
	steps  []step
	// last is steps without the opTry.
	last []step
	size int
}

func (p *program) ruleOf(source *ir.Rule) *rule {
	r := p.rules[source]
	if r == nil {
		r = &rule{Rule: source, keyed: keyedArgument(source), bit: 1 << (len(p.rules) % 64)}
		count := 1
		if source.Arity > 0 {
			count = p.keys.count
		}
		r.byKey, p.rules[source] = make([]atomic.Pointer[candidate], count), r
	}
	return r
}

func (p *program) entry(source *ir.Rule) *rule {
	p.Lock()
	defer p.Unlock()
	return p.ruleOf(source)
}

// lookUp compiles the clauses that a key needs, on its first use.
func (p *program) lookUp(r *rule, k key) *candidate {
	p.Lock()
	defer p.Unlock()
	return p.candidates(r, k, 0)
}

func (p *program) candidates(r *rule, k key, hops int) *candidate {
	if known := r.byKey[k].Load(); known != nil {
		return known
	}
	list := &candidate{rule: r}
	for i := len(r.Clauses) - 1; i >= 0; i-- {
		if c := r.Clauses[i]; viable(c) && (r.Arity == 0 || p.mode == explaining || p.keys.admits(c, r.keyed, k)) {
			code, next := p.clauseOf(c), list
			start := &code.steps[0]
			if next.clause == nil {
				next, start = nil, &code.last[0]
			}
			list = &candidate{code, start, r, next, max(code.size, list.room), p.prints() && code.steps[0].op == opFinal}
		}
	}
	const longestChain = 16 // rules may hand a term round in a circle
	if p.prints() && list.clause != nil && list.next == nil && hops < longestChain {
		if target := list.forwardsTo(r); target != nil {
			list = p.candidates(target, k, hops+1)
		}
	}
	r.byKey[k].Store(list)
	return list
}

// isSearched reports whether the clause is left to the general search.
func (c *clause) isSearched() bool {
	return slices.ContainsFunc(c.steps, func(s step) bool { return s.op == opSearch })
}

// forwardsTo returns the rule that a clause calls with its own arguments, if it does nothing else.
func (c *clause) forwardsTo(r *rule) *rule {
	if len(c.steps) != 3 || c.steps[0].op != opTry || c.steps[1].op != opCall {
		return nil
	}
	call := &c.steps[1]
	if call.rule.Arity != r.Arity || call.rule.keyed != r.keyed || call.nests > 0 {
		return nil
	}
	for i, slot := range call.args {
		if slot != i {
			return nil
		}
	}
	return call.rule
}

// viable reports false for a clause that matches nothing, such as one with !"".
func viable(c *ir.Clause) bool {
	for i := range c.Items {
		if it := &c.Items[i]; it.Op == ir.Not && it.Rule.Arity == 0 && len(it.Rule.Clauses) > 0 && len(it.Rule.Clauses[0].Items) == 0 {
			return false
		}
	}
	return ir.Shortest(c.Items) < ir.Never
}
