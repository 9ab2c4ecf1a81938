package lexer

import (
	"encoding/binary"
	"slices"
	"sync"
	"sync/atomic"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/budget"
)

// automaton runs all the rules of a mode at once. A state is the places that they have come to, in order of preference.
type automaton struct {
	entries [][]*Node
	starts  []atomic.Pointer[state]
	// bounds cuts the characters beyond ASCII into the groups that no node tells apart.
	bounds []rune
	// NamesCR means that some rule tells a carriage return from other characters.
	NamesCR bool

	// The lock guards the rest. Moves that are known are read without it.
	lock   sync.Mutex
	states map[string]*state
	calls  map[call]*call
}

// call is a stack of places to return to. Equal ones are one pointer.
type call struct {
	back *Node
	up   *call
	id   int
}

// thread is one way through a rule.
type thread struct {
	at    *Node
	calls *call
	// group tells the rules apart, and lazy means that it has passed a loop that is not greedy.
	group int32
	lazy  bool
}

type state struct {
	// accepts is the first rule that has matched, if one has. last means that no character can follow.
	accepts *Rule
	last    bool
	// kept is false past maxStates. No move leads to such a state.
	kept bool
	// passes means that it is the last, and that its match is only dropped.
	passes  bool
	ascii   [utf8.RuneSelf]atomic.Pointer[state]
	wide    sync.Map // the number of a group of characters, or endOfText, to *state
	threads []thread
}

const (
	endOfText rune = -1
	// maxStates bounds what a lexer keeps, at about a kilobyte each. Only rules that nest come near it.
	maxStates = 50_000
)

var dead = &state{last: true, kept: true}

func (a *automaton) prepare(modes [][]*Rule) {
	a.starts, a.states, a.calls = make([]atomic.Pointer[state], len(modes)), map[string]*state{}, map[call]*call{}
	var todo []*Node
	group := 0
	for _, rules := range modes {
		var entries []*Node
		for _, r := range rules {
			if !r.Continues {
				group++
			}
			r.group, entries = group, append(entries, &Node{Op: Call, Next: []*Node{r.Body, {Op: accept, rule: r}}, rule: r})
		}
		a.entries, todo = append(a.entries, entries), append(todo, entries...)
	}
	for count := 0; len(todo) > 0; {
		n := todo[len(todo)-1]
		if todo = todo[:len(todo)-1]; n.id != 0 {
			continue
		}
		count++
		n.id, todo = count, append(todo, n.Next...)
		a.NamesCR = a.NamesCR || n.Chars.Singles('\r')
		for _, r := range n.Chars {
			if r.Hi >= utf8.RuneSelf {
				a.bounds = append(a.bounds, r.Lo, r.Hi+1)
			}
		}
	}
	slices.Sort(a.bounds)
	a.bounds = slices.Compact(a.bounds)
}

func (a *automaton) start(meter *budget.Meter, mode int) *state {
	if s := a.starts[mode].Load(); s != nil {
		return s
	}
	return a.learnStart(meter, mode)
}

func (a *automaton) learnStart(meter *budget.Meter, mode int) *state {
	a.lock.Lock()
	defer a.lock.Unlock()
	c := closure{automaton: a, meter: meter, seen: map[thread]bool{}}
	for _, entry := range a.entries[mode] {
		c.add(thread{at: entry, group: int32(entry.rule.group)})
	}
	s := c.state()
	a.starts[mode].Store(s)
	return s
}

// move returns the state after a character, or after endOfText.
func (a *automaton) move(meter *budget.Meter, from *state, c rune) *state {
	group := c
	if c >= utf8.RuneSelf {
		at, _ := slices.BinarySearch(a.bounds, c+1)
		group = rune(at)
	}
	if 0 <= c && c < utf8.RuneSelf {
		if to := from.ascii[c].Load(); to != nil {
			return to
		}
	} else if to, known := from.wide.Load(group); known {
		return to.(*state)
	}
	to := a.learn(meter, from, c)
	switch {
	case !to.kept || from == dead:
	case 0 <= c && c < utf8.RuneSelf:
		from.ascii[c].Store(to)
	default:
		from.wide.Store(group, to)
	}
	return to
}

func (a *automaton) learn(meter *budget.Meter, from *state, char rune) *state {
	a.lock.Lock()
	defer a.lock.Unlock()
	c := closure{automaton: a, meter: meter, atEnd: char == endOfText, seen: map[thread]bool{}}
	meter.Charge(len(from.threads) >> 4)
	for _, t := range from.threads {
		if t.group == c.matched && t.lazy {
			continue
		} else if t.at.Op == Read && t.at.Chars.Has(char) || t.at.Op == AtEnd && c.atEnd {
			t.at = t.at.Next[0]
			c.add(t)
		}
	}
	return c.state()
}

// closure gathers the threads of one state.
type closure struct {
	*automaton
	meter   *budget.Meter
	atEnd   bool
	seen    map[thread]bool
	threads []thread
	// matched is the group of the last rule that has matched.
	matched int32
	todo    []thread
}

// add follows a thread until it reads, by its preferred ways first.
func (c *closure) add(t thread) {
	for c.todo = append(c.todo, t); len(c.todo) > 0; {
		t, c.todo = c.todo[len(c.todo)-1], c.todo[:len(c.todo)-1]
		if t.lazy = t.lazy || t.at.Lazy; c.seen[t] {
			continue
		}
		c.seen[t] = true
		switch n := t.at; {
		case n.Op == accept:
			c.threads, c.matched = append(c.threads, t), t.group
		case n.Op == Read || n.Op == AtEnd && !c.atEnd:
			if !t.lazy || t.group != c.matched {
				c.threads = append(c.threads, t)
			}
		case n.Op == Return:
			t.at, t.calls = t.calls.back, t.calls.up
			c.todo = append(c.todo, t)
		case n.Op == Call:
			if t.at = n.Next[0]; n.Next[1].Op != Return { // a call that comes last needs no stack
				t.calls = c.called(n.Next[1], t.calls)
			}
			c.todo = append(c.todo, t)
		default:
			for _, t.at = range slices.Backward(n.Next) {
				c.todo = append(c.todo, t)
			}
		}
		c.meter.Charge(1)
	}
}

func (a *automaton) called(back *Node, up *call) *call {
	key := call{back: back, up: up}
	if a.calls[key] == nil {
		a.calls[key] = &call{back, up, len(a.calls) + 1}
	}
	return a.calls[key]
}

func (c *closure) state() *state {
	if len(c.threads) == 0 {
		return dead
	}
	var key []byte
	for _, t := range c.threads {
		stack, group := 0, 2*uint64(t.group)
		if t.calls != nil {
			stack = t.calls.id
		}
		if t.lazy {
			group++
		}
		key = binary.AppendUvarint(binary.AppendUvarint(binary.AppendUvarint(key, uint64(t.at.id)), uint64(stack)), group)
	}
	if known := c.states[string(key)]; known != nil {
		return known
	}
	s := &state{threads: c.threads, last: true, kept: len(c.states) < maxStates}
	for _, t := range slices.Backward(c.threads) {
		if s.last = s.last && t.at.Op == accept; t.at.Op == accept {
			s.accepts = t.at.rule
		}
	}
	if s.passes = s.last && s.accepts.Hidden && len(s.accepts.Switches) == 0; s.kept {
		c.states[string(key)] = s
	}
	return s
}

// match is the outcome of running the rules of a mode from one place.
type match struct {
	// rule is nil if none matches.
	rule *Rule
	// stopped is the offset of the last character that it looked at, or the end of the text.
	end, stopped int
	// open is the state at the end of the text, if more text could have made the match longer.
	open *state
}

// pass returns the offset after the characters that are each a whole hidden token, as a blank often is.
func (s *state) pass(text string, pos int) int {
	for ; pos < len(text) && text[pos] < utf8.RuneSelf; pos++ {
		if to := s.ascii[text[pos]].Load(); to == nil || !to.passes {
			break
		}
	}
	return pos
}

// longest runs a state from an offset. ends says whether the text is all that there is.
func (a *automaton) longest(meter *budget.Meter, s *state, text string, pos int, ends bool) match {
	found := match{rule: s.accepts, end: pos}
	for pos < len(text) && !s.last {
		var to *state
		if c := text[pos]; c < utf8.RuneSelf {
			to = s.ascii[c].Load()
		}
		if found.stopped, pos = pos, pos+1; to == nil {
			c, width := utf8.DecodeRuneInString(text[pos-1:])
			to, pos = a.move(meter, s, c), pos+width-1
		}
		for to == s && pos < len(text) && text[pos] < utf8.RuneSelf && s.ascii[text[pos]].Load() == s { // no look-up waits for the one before
			pos++
		}
		if s = to; s.accepts != nil {
			found.rule, found.end = s.accepts, pos
		}
	}
	if vain := (pos - found.end) >> 4; vain > 0 {
		meter.Step(vain)
	}
	if s.last {
		return found
	} else if found.open, found.stopped = s, pos; !ends {
		return found
	}
	if s = a.move(meter, s, endOfText); s.accepts != nil {
		found.rule, found.end = s.accepts, pos
	}
	return found
}
