// Package table builds a plan's automata in full, where the machine builds only the moves that texts need, so that
// generated code can hold them as numbers.
//
// All of them share one list of states. A state has a move for each ASCII character, for the end of the text, and for each
// group of other characters that the grammar treats alike. An automaton that grows too large is cut short: a scan then says that it cannot tell,
// and a choice leaves several alternatives. At the end, states that behave alike become one (reduce.go).
package table

import (
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/analyse/regular"
	"github.com/trivium-go/trivium/internal/base/charset"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/plan"
)

// EndColumn is that of the end of the text. Those of the groups beyond ASCII follow it.
const EndColumn = utf8.RuneSelf

// These bound the states that are explored of one scan and of one choice.
const maxScanStates, maxChoiceStates = 2000, 500

// A choice gets a share of the work that is left of this much, but never less than the least. That bounds the time for a whole grammar.
const allWork, shareOfWork, leastWork = 20_000_000, 32, 10_000

// State has a move for each column.
type State struct {
	Moves []Move
	// Number is its place in the reduced list.
	Number int
}

// Move leads to a state, or stops if that is nil.
type Move struct {
	To *State
	// Ended means that a match of a scan ends before the character. If Look is set, it does so where that matches after the character.
	Ended bool
	Look  *State
	// Unknown means that a scan stops and cannot tell.
	Unknown bool
	// Outcome is where a choice stops, or nil if no alternative is left.
	Outcome *Outcome
}

// Outcome is the alternatives that are left. With Short there are more, which could only end a longest match there.
type Outcome struct {
	Alternatives []int32
	Short        bool
}

// Group is the characters from First up to the next group's.
type Group struct {
	First  rune
	Column int
}

// Builder makes the automata of one program.
type Builder struct {
	algebra *regular.Algebra
	Groups  []Group
	// samples holds a character for each column from EndColumn on.
	samples  []rune
	scans    map[scanKey]*State
	outcomes map[string]*Outcome
	work     int
}

// New returns a builder for the program of a rule.
func New(program *plan.Program, start *ir.Rule) *Builder {
	b := &Builder{algebra: program.Algebra, samples: []rune{regular.EndOfText}, scans: map[scanKey]*State{}, outcomes: map[string]*Outcome{}}
	classes, edges := map[string]charset.Set{}, []rune{utf8.RuneSelf}
	for _, r := range ir.Reachable(start) {
		r.EachItem(func(_ *ir.Clause, it *ir.Item) {
			if it.Op == ir.Class {
				classes[it.Class.Key()] = it.Class
			}
			for _, c := range it.Text {
				if it.Op == ir.Literal && c >= utf8.RuneSelf {
					classes[string(c)] = charset.Of(c)
				}
			}
		})
	}
	var sets []charset.Set
	for _, class := range classes {
		if class = class.Intersect(charset.NonASCII); len(class) > 0 {
			sets = append(sets, class)
		}
		for _, r := range class {
			edges = append(edges, r.Lo, r.Hi+1)
		}
	}
	slices.Sort(edges)
	b.group(slices.DeleteFunc(slices.Compact(edges), func(c rune) bool { return !utf8.ValidRune(c) }), sets)
	return b
}

func (b *Builder) group(edges []rune, sets []charset.Set) {
	columns := map[string]int{}
	for _, c := range edges {
		key := make([]byte, len(sets))
		for i, set := range sets {
			if set.Has(c) {
				key[i] = 1
			}
		}
		if columns[string(key)] == 0 {
			columns[string(key)], b.samples = EndColumn+len(b.samples), append(b.samples, c)
		}
		if last := len(b.Groups) - 1; last < 0 || b.Groups[last].Column != columns[string(key)] {
			b.Groups = append(b.Groups, Group{c, columns[string(key)]})
		}
	}
}

// columns returns what f says of each. It asks once for all the ASCII characters that f's probe treats alike.
func columns[T any](b *Builder, f func(*regular.Probe) T) []T {
	all, done := make([]T, EndColumn, EndColumn+len(b.samples)), [EndColumn]bool{}
	for c := range rune(EndColumn) {
		if p := regular.NewProbe(c); !done[c] {
			result := f(&p)
			p.EachASCII(func(alike byte) { all[alike], done[alike] = result, true })
		}
	}
	for _, c := range b.samples {
		p := regular.NewProbe(c)
		all = append(all, f(&p))
	}
	return all
}

type scanKey struct {
	expr *regular.Expr
	mode scanMode
}

type scanMode uint8

const (
	longest scanMode = iota
	some
	// looking is for an expression that reads nothing, of which what is left after each character is another such.
	looking
)

// Longest returns the automaton for the longest match of an expression.
func (b *Builder) Longest(e *regular.Expr) *State { return b.scan(scanKey{e, longest}) }

// Some returns an automaton that stops at the first match.
func (b *Builder) Some(e *regular.Expr) *State { return b.scan(scanKey{e, some}) }

func (b *Builder) scan(start scanKey) *State {
	var todo []scanKey
	state := func(key scanKey) *State {
		if b.scans[key] == nil && len(todo) < maxScanStates {
			b.scans[key], todo = new(State), append(todo, key)
		}
		return b.scans[key]
	}
	state(start)
	for i := 0; i < len(todo); i++ {
		from := todo[i]
		b.scans[from].Moves = columns(b, func(p *regular.Probe) (m Move) {
			ends, rest := b.algebra.Derive(from.expr, p)
			if m.Ended = ends == regular.Empty; m.Ended && from.mode != longest {
				return m
			} else if from.mode == looking {
				ends, rest = regular.Never, ends
			}
			if ends != regular.Never && ends != regular.Unknown && !m.Ended {
				if m.Look = state(scanKey{ends, looking}); m.Look == nil {
					return Move{Unknown: true}
				}
			}
			if ends == regular.Unknown || rest == regular.Unknown {
				return Move{Unknown: true}
			} else if rest != regular.Never {
				m.To = state(scanKey{rest, from.mode})
				m.Unknown = m.To == nil
			}
			return m
		})
	}
	return b.scans[start]
}

func (b *Builder) outcome(o plan.Outlook) *Outcome {
	left, short := o.Left()
	if len(left) == 0 {
		return nil
	}
	made := &Outcome{left[:len(left)-short], short > 0}
	key := fmt.Sprint(*made)
	if b.outcomes[key] == nil {
		b.outcomes[key] = made
	}
	return b.outcomes[key]
}

// Choice returns the automaton of a choice. It reads no further than makes a difference, unless to find that nothing is left.
func (b *Builder) Choice(c *plan.Choice) *State {
	todo := []plan.Outlook{c.Start()}
	states := map[plan.Outlook]*State{todo[0]: new(State)}
	allowed := max((allWork-b.work)/shareOfWork, leastWork)
	for i := 0; i < len(todo); i++ {
		states[todo[i]].Moves = columns(b, func(p *regular.Probe) Move {
			if i > 0 && c.Work > allowed {
				return Move{Outcome: b.outcome(todo[i])}
			}
			to := c.Move(todo[i], p)
			if states[to] == nil && to.ReadsOn() && len(todo) < maxChoiceStates {
				states[to], todo = new(State), append(todo, to)
			} else if states[to] == nil {
				return Move{Outcome: b.outcome(to)}
			}
			return Move{To: states[to]}
		})
	}
	b.work += c.Work
	stopEarly(states[todo[0]])
	return states[todo[0]]
}

// Run returns the bytes that a loop only reads before it comes round, or nil.
func (b *Builder) Run(c *plan.Choice) (bytes *[256]bool) {
	rounds := columns(b, func(p *regular.Probe) bool { return p.Char != regular.EndOfText && c.ComesRound(p) })
	if !slices.Contains(rounds[:EndColumn], true) {
		return nil
	}
	bytes = new([256]bool)
	for i := range bytes {
		bytes[i] = i < EndColumn && rounds[i] || i >= EndColumn && !slices.Contains(rounds[EndColumn+1:], false)
	}
	return bytes
}

// Reachable returns some states and all that they lead to.
func Reachable(starts ...*State) (all []*State) {
	seen := map[*State]bool{nil: true}
	add := func(s *State) {
		if !seen[s] {
			seen[s], all = true, append(all, s)
		}
	}
	for _, s := range starts {
		add(s)
	}
	for i := 0; i < len(all); i++ {
		var last Move
		for _, m := range all[i].Moves {
			if m != last {
				add(m.To)
				add(m.Look)
			}
			last = m
		}
	}
	return all
}

// Stops returns the moves at which an automaton can stop.
func (s *State) Stops() (stops []Move) {
	for _, state := range Reachable(s) {
		for i, m := range state.Moves {
			if m.To == nil && (i == 0 || m != state.Moves[i-1]) && !slices.Contains(stops, m) {
				stops = append(stops, m)
			}
		}
	}
	return stops
}
