// Package regular compiles a rule that needs no stack and no attributes to a finite automaton.
package regular

import (
	"encoding/binary"
	"slices"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/ir"
)

// DFA reads valid UTF-8 a byte at a time. State 0 is dead and state 1 is the start.
type DFA struct {
	// moves holds next<<1, plus 1 if a match ends before this byte. The lookahead bit
	// is what lets !class and class*+ be regular.
	moves [][256]uint16
	atEnd []bool
}

// Longest returns the end of the longest match from start, or -1, and where reading stopped.
func (d *DFA) Longest(text string, start int) (end, stopped int) {
	end, state := -1, uint16(1)
	for i := start; i < len(text); i++ {
		move := d.moves[state][text[i]]
		if move&1 != 0 {
			end = i
		}
		if state = move >> 1; state == 0 {
			return end, i
		}
	}
	if d.atEnd[state] {
		end = len(text)
	}
	return end, len(text)
}

// Matches reports whether the rule matches all of text.
func (d *DFA) Matches(text string) bool {
	state := uint16(1)
	for i := 0; i < len(text); {
		// While the state stays the same, no look-up has to wait for the one before.
		moves, next := &d.moves[state], state
		for ; i < len(text) && next == state; i++ {
			next = moves[text[i]] >> 1
		}
		state = next
	}
	return d.atEnd[state]
}

// Run reports whether the rule is just class* or class+, and returns the class. d may be nil.
func (d *DFA) Run() (class Symbols, atLeastOne, ok bool) {
	if d == nil {
		return class, false, false
	}
	const someHighByte = 0xC2
	atLeastOne = !d.atEnd[1]
	for state := 1; state < len(d.moves); state++ {
		var reads Symbols
		for symbol := range End {
			move := d.moves[state][symbol]
			if symbol == High {
				move = d.moves[state][someHighByte]
			}
			if move>>1 != 0 {
				reads = reads.Union(Only(symbol))
			}
			if ends := state > 1 || !atLeastOne; ends != (move&1 != 0) || ends != d.atEnd[state] || atLeastOne && move>>1 == 1 {
				return class, false, false
			}
		}
		if state == 1 {
			class = reads
		} else if reads != class {
			return class, false, false
		}
	}
	return class, atLeastOne, true
}

// Within reports whether another automaton, which starts in its zero state, accepts all that d does.
func Within[S comparable](d *DFA, next func(S, rune) S, final func(S) bool) bool {
	type pair struct {
		mine  uint16
		other S
	}
	todo := []pair{{mine: 1}}
	for i := 0; i < len(todo); i++ {
		p := todo[i]
		if d.atEnd[p.mine] && !final(p.other) {
			return false
		}
		for b, move := range &d.moves[p.mine] {
			if move>>1 != 0 && utf8.RuneStart(byte(b)) {
				if q := (pair{move >> 1, next(p.other, rune(b))}); !slices.Contains(todo, q) {
					todo = append(todo, q)
				}
			}
		}
	}
	return true
}

// node is a state of the nondeterministic automaton. It reads one symbol, or requires
// that the next is in a set, or just leads on. Node 0 accepts.
type node struct {
	symbols Symbols
	reads   bool
	next    []int
}

type visit struct {
	rule *ir.Rule
	then int
}

type builder struct {
	nodes   []node
	entries map[visit]int
	failed  bool
	scale   int
}

// Past these sizes a rule is left to the general engines. A part of a lexeme, such as a table of keywords, may be larger.
const (
	maxNodes    = 400
	maxStates   = 100
	lexemeScale = 40
)

// Whole is Compile for a caller that only matches whole texts, to which a longest match means nothing more.
func Whole(rule *ir.Rule) *DFA {
	if rule.Lexicon != nil && rule.Arity == 0 && len(rule.Clauses) == 1 {
		if items := rule.Clauses[0].Items; len(items) == 1 && items[0].Op == ir.Longest {
			return Compile(items[0].Rule)
		}
	}
	return Compile(rule)
}

// Compile returns the automaton of a rule, or nil if it has none or a large one.
func Compile(rule *ir.Rule) *DFA {
	b := &builder{nodes: []node{{symbols: Anything}}, entries: map[visit]int{}, scale: 1}
	if rule.Lexicon != nil && rule.Cycle == nil && !rule.Reaches(isRecursive) {
		b.scale = lexemeScale
	}
	start := b.rule(rule, 0)
	if b.failed {
		return nil
	}
	return b.determinise(start)
}

func isRecursive(it *ir.Item) bool { return it.Rule != nil && it.Rule.Cycle != nil && !it.Rule.Repeat }

func (b *builder) add(n node) int {
	b.nodes = append(b.nodes, n)
	b.failed = b.failed || len(b.nodes) > b.scale*maxNodes
	return len(b.nodes) - 1
}

func (b *builder) rule(r *ir.Rule, then int) int {
	if entry, ok := b.entries[visit{r, then}]; ok {
		return entry
	}
	entry := b.add(node{symbols: Anything})
	b.entries[visit{r, then}] = entry
	b.failed = b.failed || r.Arity > 0
	for _, c := range r.Clauses {
		b.failed = b.failed || c.Blocks
		at := then
		for i := len(c.Items) - 1; i >= 0 && !b.failed; i-- {
			at = b.item(&c.Items[i], at)
		}
		b.nodes[entry].next = append(b.nodes[entry].next, at)
	}
	return entry
}

func (b *builder) exactly(it *ir.Item) Symbols {
	symbols, exact := SymbolsOf(it.Class)
	if it.Op == ir.Literal {
		symbols, exact = Symbol(rune(it.Text[0])), it.Text[0] < utf8.RuneSelf
	}
	b.failed = b.failed || !exact
	return symbols
}

func (b *builder) item(it *ir.Item, then int) int {
	switch it.Op {
	case ir.Literal:
		for i := len(it.Text) - 1; i >= 0; i-- {
			then = b.add(node{b.exactly(&ir.Item{Text: it.Text[i:]}), true, []int{then}})
		}
	case ir.Class:
		then = b.add(node{b.exactly(it), true, []int{then}})
	case ir.Call:
		then = b.rule(it.Rule, then)
	case ir.Longest, ir.Skip:
		if class := runOf(it.Rule); class != nil {
			return b.rule(it.Rule, b.add(node{symbols: Anything.Minus(b.exactly(class)), next: []int{then}}))
		}
		b.failed = true
	case ir.Not:
		if class := OneCharacter(it.Rule); class != nil {
			return b.add(node{symbols: Anything.Minus(b.exactly(class)), next: []int{then}})
		}
		b.failed = true
	case ir.Layout:
	default:
		b.failed = true
	}
	return then
}

func isCharacter(it *ir.Item) bool {
	return it.Op == ir.Class || it.Op == ir.Literal && len(it.Text) == 1
}

// OneCharacter returns the item of a rule that is one class or one ASCII character, or nil.
func OneCharacter(r *ir.Rule) *ir.Item {
	if r.Arity == 0 && len(r.Clauses) == 1 && len(r.Clauses[0].Items) == 1 && isCharacter(&r.Clauses[0].Items[0]) {
		return &r.Clauses[0].Items[0]
	}
	return nil
}

// runOf returns the class of a rule that is class* or class+, or nil.
func runOf(r *ir.Rule) *ir.Item {
	if !r.Repeat {
		return nil
	}
	round := r.Clauses[len(r.Clauses)-1].Items
	if len(round) != 2 || !isCharacter(&round[0]) || round[1].Rule.Cycle == nil || len(round[1].Rule.Clauses) != 2 {
		return nil
	}
	return &round[0]
}

func (b *builder) determinise(start int) *DFA {
	d := &DFA{}
	sets, numbers := [][]int{nil, {start}}, map[string]int{"": 0}
	for state := 0; state < len(sets); state++ {
		if state > b.scale*maxStates {
			return nil
		}
		accepts, steps := b.closure(sets[state])
		var moves [End + 1]uint16
		var key []byte
		for symbol := range moves {
			if symbol > 0 && accepts.Has(symbol) == accepts.Has(symbol-1) && !slices.ContainsFunc(steps, func(s node) bool { return s.symbols.Has(symbol) != s.symbols.Has(symbol-1) }) {
				moves[symbol] = moves[symbol-1]
				continue
			}
			var targets []int
			for _, s := range steps {
				if s.symbols.Has(symbol) && !slices.Contains(targets, s.next[0]) {
					targets = append(targets, s.next[0])
				}
			}
			slices.Sort(targets)
			key = key[:0]
			for _, t := range targets {
				key = binary.AppendUvarint(key, uint64(t))
			}
			next, ok := numbers[string(key)]
			if !ok {
				next, numbers[string(key)], sets = len(sets), len(sets), append(sets, targets)
			}
			if moves[symbol] = uint16(next << 1); accepts.Has(symbol) {
				moves[symbol]++
			}
		}
		d.moves, d.atEnd = append(d.moves, ByByte(&moves, uint16(state<<1))), append(d.atEnd, accepts.Has(End))
	}
	return d
}

// closure returns the symbols before which a match can end, and the nodes that can read next.
func (b *builder) closure(from []int) (accepts Symbols, steps []node) {
	type reached struct {
		at      int
		allowed Symbols
	}
	seen := map[reached]bool{}
	var follow func(at int, allowed Symbols)
	follow = func(at int, allowed Symbols) {
		n := b.nodes[at]
		n.symbols = n.symbols.Intersect(allowed)
		switch {
		case seen[reached{at, allowed}]:
		case at == 0:
			accepts = accepts.Union(allowed)
		case n.reads:
			steps = append(steps, n)
		default:
			seen[reached{at, allowed}] = true
			for _, next := range n.next {
				follow(next, n.symbols)
			}
		}
	}
	for _, at := range from {
		follow(at, Anything)
	}
	return accepts, steps
}
