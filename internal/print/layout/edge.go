package layout

import (
	"encoding/binary"
	"math/bits"
	"slices"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/charset"
	"github.com/trivium-go/trivium/internal/ir"
)

// NewEdge works out which bytes can change how a lexeme is read when they follow it.
//
// It follows every thread of an automaton that reads all the lexeme's texts and perhaps more. A lookahead is one
// more thread, and so is a gap that starts as the lexeme does. A byte that no thread can read has no say.
func NewEdge(lexeme *ir.Lexeme) *ir.Edge {
	edge := &ir.Edge{Lexeme: lexeme, Newline: lexeme.Text == "\n" && lexeme.ReadsBlank, Heeds: func([]byte, byte) bool { return true }}
	if !lexeme.ReadsBlank { // there is no blank to put
		return edge
	}
	reader := lexeme.Form
	if items := reader.Clauses[0].Items; lexeme.Kind == ir.Identifier { // a keyword ends where the identifier would
		reader = items[len(items)-1].Rule
	}
	a := &threads{nodes: []thread{accept: {}, stop: {}}, entries: map[visit]int{}, skipsGaps: lexeme.Form.FormOf != lexeme}
	start := []int{a.rule(reader, accept)}
	if lexeme.Piece.First.Overlaps(reader.First) {
		start = append(start, a.rule(lexeme.Piece, stop))
	}
	heeded := anyByte
	if lexeme.Kind == ir.Spelled && !lexeme.Fold {
		heeded = a.heededAfter(start, lexeme.Text)
	} else if states := a.determinise(start); states != nil {
		heeded, edge.Heeds = states.heeded(), states.heeds
	}
	for b := range edge.Next {
		edge.Next[b] = heeded.has(byte(b))
	}
	return edge
}

type byteSet [4]uint64

var (
	anyByte  = byteSet{^uint64(0), ^uint64(0), ^uint64(0), ^uint64(0)}
	trailing = byteSet{2: ^uint64(0)} // of a character of several bytes
	leading  = byteSet{3: ^uint64(0)}
)

func (s byteSet) has(b byte) bool { return s[b/64]>>(b%64)&1 != 0 }

func (s *byteSet) add(b byte) { s[b/64] |= 1 << (b % 64) }

func (s byteSet) union(t byteSet) byteSet {
	return byteSet{s[0] | t[0], s[1] | t[1], s[2] | t[2], s[3] | t[3]}
}

// thread reads one byte of a set, or none if that is empty, and goes on to each of next.
type thread struct {
	reads byteSet
	next  []int
}

// The lexeme ends at accept, and a lookahead at stop.
const (
	accept = iota
	stop
)

// Past these sizes a call reads anything, and a lexeme heeds everything.
const maxThreads, maxStates = 2000, 250

type visit struct {
	rule *ir.Rule
	then int
}

type threads struct {
	nodes   []thread
	entries map[visit]int
	open    []*ir.Rule
	// skipsGaps is set for the text of a ~, which is read with the gap after it.
	skipsGaps bool
}

func (a *threads) add(reads byteSet, next ...int) int {
	a.nodes = append(a.nodes, thread{reads, next})
	return len(a.nodes) - 1
}

// loop reads any number of the bytes.
func (a *threads) loop(reads byteSet, then int) int {
	fork := a.add(byteSet{}, then, len(a.nodes)+1)
	a.add(reads, fork)
	return fork
}

func (a *threads) rule(r *ir.Rule, then int) int {
	if entry, ok := a.entries[visit{r, then}]; ok {
		return entry
	}
	if len(a.nodes) > maxThreads || slices.Contains(a.open, r) {
		return a.loop(anyByte, then)
	}
	entry := a.add(byteSet{})
	a.entries[visit{r, then}], a.open = entry, append(a.open, r)
	for _, c := range r.Clauses {
		at := then
		for i := len(c.Items) - 1; i >= 0; i-- {
			at = a.item(&c.Items[i], at)
		}
		a.nodes[entry].next = append(a.nodes[entry].next, at)
	}
	a.open = a.open[:len(a.open)-1]
	return entry
}

func (a *threads) item(it *ir.Item, then int) int {
	switch {
	case it.Op == ir.Literal:
		for i := len(it.Text) - 1; i >= 0; i-- {
			var one byteSet
			one.add(it.Text[i])
			then = a.add(one, then)
		}
	case it.Op == ir.Class:
		return a.class(it.Class, then)
	case it.Op == ir.Peek || it.Op == ir.Not:
		return a.add(byteSet{}, a.rule(it.Rule, stop), then)
	case it.Op == ir.External || it.Op == ir.Lexed:
		return a.loop(anyByte, then)
	case it.Rule != nil && (!a.skipsGaps || !it.IsGap()):
		return a.rule(it.Rule, then)
	}
	return then
}

// class takes all the characters past ASCII for one.
func (a *threads) class(set charset.Set, then int) int {
	var ascii byteSet
	for _, r := range set {
		for c := r.Lo; c <= r.Hi && c < utf8.RuneSelf; c++ {
			ascii.add(byte(c))
		}
	}
	fork := a.add(byteSet{})
	var next []int
	if ascii != (byteSet{}) {
		next = append(next, a.add(ascii, then))
	}
	if len(set) > 0 && set[len(set)-1].Hi >= utf8.RuneSelf {
		next = append(next, a.add(leading, a.loop(trailing, then)))
	}
	a.nodes[fork].next = next
	return fork
}

// closure returns, in order, the threads that read next or accept.
func (a *threads) closure(from []int) (live []int) {
	seen := make([]uint64, len(a.nodes)/64+1)
	for todo := slices.Clone(from); len(todo) > 0; {
		at := todo[len(todo)-1]
		if todo = todo[:len(todo)-1]; seen[at/64]>>(at%64)&1 == 0 {
			if seen[at/64] |= 1 << (at % 64); a.nodes[at].reads == (byteSet{}) {
				todo = append(todo, a.nodes[at].next...)
			}
		}
	}
	for i, word := range seen {
		for ; word != 0; word &= word - 1 {
			if at := 64*i + bits.TrailingZeros64(word); at == accept || a.nodes[at].reads != (byteSet{}) {
				live = append(live, at)
			}
		}
	}
	return live
}

func (a *threads) step(live []int, b byte) []int {
	var next []int
	for _, at := range live {
		if a.nodes[at].reads.has(b) {
			next = append(next, a.nodes[at].next...)
		}
	}
	return a.closure(next)
}

// heeded returns the bytes that some thread reads. If a blank is one, the lack of it has a say too.
func (a *threads) heeded(live []int) (set byteSet) {
	for _, at := range live {
		set = set.union(a.nodes[at].reads)
	}
	if set.has(' ') {
		return anyByte
	}
	return set
}

func (a *threads) heededAfter(start []int, text string) byteSet {
	live := a.closure(start)
	for i := range len(text) {
		live = a.step(live, text[i])
	}
	return a.heeded(live)
}

// state is a set of threads. The first is the start.
type state struct {
	next    [256]uint8
	heeded  byteSet
	accepts bool
}

type automaton []state

func (a *threads) determinise(start []int) automaton {
	var states automaton
	sets, numbers := [][]int{a.closure(start)}, map[string]int{}
	for n := 0; n < len(sets); n++ {
		live := sets[n]
		s := state{heeded: a.heeded(live), accepts: slices.Contains(live, accept)}
		var differs byteSet // from the byte before, to some thread
		for _, at := range live {
			for i, word := range a.nodes[at].reads {
				differs[i] |= word ^ word<<1 | 1
			}
		}
		for b := range s.next {
			if b > 0 && !differs.has(byte(b)) {
				s.next[b] = s.next[b-1]
				continue
			}
			var key []byte
			next := a.step(live, byte(b))
			for _, at := range next {
				key = binary.AppendUvarint(key, uint64(at))
			}
			if _, known := numbers[string(key)]; !known {
				numbers[string(key)], sets = len(sets), append(sets, next)
			}
			s.next[b] = uint8(numbers[string(key)])
		}
		if states = append(states, s); len(sets) > maxStates {
			return nil
		}
	}
	return states
}

func (states automaton) heeded() (set byteSet) {
	for i := range states {
		if states[i].accepts {
			set = set.union(states[i].heeded)
		}
	}
	return set
}

func (states automaton) heeds(text []byte, next byte) bool {
	at := &states[0]
	for _, b := range text {
		at = &states[at.next[b]]
	}
	return !at.accepts || at.heeded.has(next)
}
