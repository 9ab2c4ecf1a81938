// Package language compares the texts that parts of a grammar match, lookahead, order and longest
// match included. That is undecidable, so it says yes or no only with proof:
// what depends on an attribute, or on recursion past a few levels, is left open.
package language

import (
	"fmt"
	"strings"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/charset"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

type kind uint8

const (
	read     kind = iota // one of chars
	call                 // choice
	leftCall             // choice, by left recursion
	longest              // the longest match of choice
	peek                 // holds if choice matches
	not                  // holds if choice does not
	marker               // notes on a stack that choice is open; nil stands for any left recursion
	running              // a longest match that has begun, with its threads
)

// Part is one step of a sequence. Parts that an Outline makes from like items are one pointer.
type Part struct {
	kind    kind
	chars   charset.Set
	choice  *choice
	threads []thread
}

// Sequence is parts that are read one after another, at the front of a text.
type Sequence struct {
	Parts []*Part
	// Loose means that attributes may reject what the parts match.
	Loose  bool
	blocks bool
}

// choice is a rule without its attributes. Its branches are made when first needed.
type choice struct {
	rule     *ir.Rule // nil if no rule was written for it
	branches []Sequence
}

func group(kind kind, parts []*Part) *Part {
	return &Part{kind: kind, choice: &choice{branches: []Sequence{{Parts: parts}}}}
}

// OneOf reads one of the characters.
func OneOf(chars charset.Set) *Part { return &Part{kind: read, chars: chars} }

// Peek holds where the parts match, and reads nothing.
func Peek(parts ...*Part) *Part { return group(peek, parts) }

// Longest reads the longest match of the parts.
func Longest(parts ...*Part) *Part { return group(longest, parts) }

// End holds at the end of the text.
func End() *Part { return group(not, []*Part{OneOf(charset.All)}) }

// Outline is a grammar with its attributes left out. It is not safe for concurrent use.
type Outline struct {
	choices map[*ir.Rule]*choice
	helpers map[string]*choice // by spelling
	reads   map[string]*Part
	calls   map[use]*Part
	bounds  map[*ir.Rule]*Part
	// A token stands in a text as one character.
	symbols map[string]rune
	tokens  map[rune]term.Term
	depth   budget.Depth
}

type use struct {
	kind   kind
	choice *choice
}

// NewOutline returns an outline that takes rules in as it meets them.
func NewOutline() *Outline {
	return &Outline{
		choices: map[*ir.Rule]*choice{}, helpers: map[string]*choice{}, reads: map[string]*Part{}, calls: map[use]*Part{},
		bounds: map[*ir.Rule]*Part{}, symbols: map[string]rune{}, tokens: map[rune]term.Term{},
	}
}

// choice gives helpers that are written alike one choice.
func (o *Outline) choice(r *ir.Rule) *choice {
	if o.choices[r] == nil {
		if o.choices[r] = (&choice{rule: r}); r.Helper {
			var key string
			o.depth.Run(func() { key = o.spelling(r) })
			if o.helpers[key] == nil {
				o.helpers[key] = o.choices[r]
			}
			o.choices[r] = o.helpers[key]
		}
	}
	return o.choices[r]
}

func (o *Outline) spelling(helper *ir.Rule) string {
	var key strings.Builder
	for _, c := range helper.Clauses {
		fmt.Fprintln(&key, c.Blocks, c.Head)
		for i, it := range c.Items {
			var callee *choice
			if it.Rule != nil && it.Rule != helper {
				callee = o.choice(it.Rule)
			}
			fmt.Fprintf(&key, "%d %t %q %v %v %v %p %p %p;", it.Op, c.LeftRecursive(i), it.Text, []charset.Range(it.Class), it.Term, it.Args, callee, it.Goal, it.Procedure)
		}
	}
	return key.String()
}

// branches holds for a call whose arguments are unbound. Any other call makes its own sequence loose.
func (o *Outline) branches(ch *choice) []Sequence {
	if ch.branches == nil {
		for _, c := range ch.rule.Clauses {
			ch.branches = append(ch.branches, o.Clause(c, 0))
		}
	}
	return ch.branches
}

// Clause returns the outline of a clause whose caller may have bound the given arguments.
func (o *Outline) Clause(c *ir.Clause, given ir.Mask) Sequence {
	s := Sequence{blocks: c.Blocks}
	s.Loose = followBindings(c, given, func(i int, bound ir.Mask) { s.Parts = append(s.Parts, o.item(c, i, bound)...) })
	return s
}

// Items returns the parts of each item of a clause.
func (o *Outline) Items(c *ir.Clause) [][]*Part {
	parts := make([][]*Part, len(c.Items))
	followBindings(c, 0, func(i int, bound ir.Mask) { parts[i] = o.item(c, i, bound) })
	return parts
}

// item returns parts that match all that item i does, and no more unless attributes have a say.
func (o *Outline) item(c *ir.Clause, i int, bound ir.Mask) (parts []*Part) {
	switch it := &c.Items[i]; {
	case it.Op == ir.Literal:
		for _, char := range it.Text {
			parts = append(parts, o.read(charset.Of(char)))
		}
		return parts
	case it.Op == ir.Class:
		return []*Part{o.read(it.Class)}
	case it.Op == ir.Token && it.Term.Ground():
		return []*Part{o.read(charset.Of(o.symbol(it.Term)))}
	case it.Op == ir.Token || it.Op == ir.Nested:
		return []*Part{o.read(charset.All)}
	case it.Op == ir.External || it.Op == ir.Lexed:
		return []*Part{anything()}
	case it.Rule == nil || bound != 0 && it.Op == ir.Not:
		return nil
	case bound&^it.Rule.Fresh() != 0 && it.Rule.Sensitive:
		if it.Op == ir.Peek {
			return nil
		}
		return []*Part{o.upperBound(it.Rule)}
	case it.Op == ir.Not:
		return []*Part{o.call(not, it.Rule)}
	case it.Op == ir.Peek:
		return []*Part{o.call(peek, it.Rule)}
	case it.Looks() && bound == 0:
		return []*Part{o.call(longest, it.Rule)}
	case c.LeftRecursive(i):
		return []*Part{o.call(leftCall, it.Rule)}
	default:
		return []*Part{o.call(call, it.Rule)}
	}
}

func (o *Outline) read(chars charset.Set) *Part {
	key := chars.String()
	if o.reads[key] == nil {
		o.reads[key] = OneOf(chars)
	}
	return o.reads[key]
}

func (o *Outline) call(kind kind, r *ir.Rule) *Part { return o.part(kind, o.choice(r)) }

func (o *Outline) part(kind kind, ch *choice) *Part {
	key := use{kind, ch}
	if o.calls[key] == nil {
		o.calls[key] = &Part{kind: kind, choice: ch}
	}
	return o.calls[key]
}

// anything matches every text.
func anything() *Part {
	rest := &Part{kind: call, choice: &choice{}}
	rest.choice.branches = []Sequence{{}, {Parts: []*Part{OneOf(charset.All), rest}}}
	return rest
}

// upperBound may match whatever starts as a match of the rule can.
func (o *Outline) upperBound(r *ir.Rule) *Part {
	if o.bounds[r] == nil {
		first := r.First
		if r.Tokens { // the analysis has its own characters for tokens
			first = charset.All
		}
		branches := []Sequence{{Parts: []*Part{OneOf(first), anything()}, Loose: true}}
		if r.Nullable {
			branches = append(branches, Sequence{Loose: true})
		}
		o.bounds[r] = &Part{kind: call, choice: &choice{branches: branches}}
	}
	return o.bounds[r]
}

func (o *Outline) symbol(token term.Term) rune {
	const first = 0x10000 // with room above it for as many tokens as a grammar has items
	key := token.String()
	if o.symbols[key] == 0 {
		symbol := first + rune(len(o.symbols))
		o.symbols[key], o.tokens[symbol] = symbol, token
	}
	return o.symbols[key]
}

// Tokens returns the list that an example of a token rule stands for, with $_ where any token will do.
func (o *Outline) Tokens(example string) term.Term {
	var tokens []term.Term
	for _, symbol := range example {
		token, named := o.tokens[symbol]
		if !named {
			token = term.Named("$_")
		}
		tokens = append(tokens, token)
	}
	return term.List(tokens...)
}

// Apart is a quick proof that no text starts with a match of both.
func Apart(a, b Sequence) bool {
	for i := 0; i < min(len(a.Parts), len(b.Parts)) && a.Parts[i].kind == read && b.Parts[i].kind == read; i++ {
		if !a.Parts[i].chars.Overlaps(b.Parts[i].chars) {
			return true
		}
	}
	return false
}

func (p *Part) readsChoice() bool { return p.kind == call || p.kind == leftCall || p.kind == longest }

func (p *Part) recursive() bool {
	return p.choice != nil && p.choice.rule != nil && p.choice.rule.Cycle != nil && !p.choice.rule.Helper
}

func withoutCommonFront(a, b []*Part) (restA, restB []*Part) {
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	return a, b
}
