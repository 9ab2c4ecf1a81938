// Package support is what the files of "pcgrepl compile" call. Nothing else should: package compiled is the one to use.
//
// A generated parser has a function for each procedure of the library's plan. Each takes an offset and returns the offset
// after its match, or the complement of the offset at which it failed. The function's own variables hold its values,
// and its choices are jumps. What is rare is done here:
//
//   - reading ahead with the tables of an automaton (automata.go);
//   - going back to a choice that lookahead has left open (choices.go);
//   - converting between structs and terms, for an action or for the library (codec.go).
//
// The parser finds only the tree of a text that has exactly one. For any other text, and for one that takes too much
// going back, it gives up, and the library reads the text.
package support

import (
	"context"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/relational/builtin"
	"github.com/trivium-go/trivium/pcg"
)

// Code is the part of a generated file that is not for its users.
type Code[T any] struct {
	// Read is nil if the library reads every text.
	Read     func(start Parser, room int) T
	Automata *Automata
	Actions  []Action
	Decode   func(*Codec, pcg.Term) T
	Encode   func(*Codec, T) pcg.Term
}

// Action names one of the grammar, with the variables that it is given and those that are wanted of it.
type Action struct {
	Key           string
	Known, Wanted []int
}

// Solver runs the action of some number. It is unsure where the library must read the text.
type Solver func(meter *budget.Meter, action int, known []pcg.Term) (wanted []pcg.Term, holds, sure bool)

// Parser is the state of one parse.
type Parser struct {
	Text string
	// Open is the number of choices that are open.
	Open int
	// Several means that a call did not fail, but has several answers for [Parser.Fork].
	Several bool
	// Alternative is the one that [Parser.Back] has gone back to. Rival is what [Parser.Block] needs to shut out the others, or 0.
	Alternative, Rival int
	// Codec converts without spans. Keeper keeps them, for a term that may become structs again.
	Codec, Keeper *Codec

	registers
	search
	automata *Automata
	rows     [][256]uint16
	// fuel is the work that is left, beyond reading each byte once.
	fuel   int
	meter  *budget.Meter
	solve  Solver
	arena  term.Arena
	codecs [2]Codec
}

// registers is what going back must restore, besides the variables of a function.
type registers struct {
	// gap is the last one that was read.
	gap pcg.Span
	// short tells the last alternative that was passed over because it could only end a longest match, at shortAt. It is 0 for none.
	short, shortAt int
}

type gaveUp struct{}

// GiveUp leaves the text to the library.
func (*Parser) GiveUp() { panic(gaveUp{}) }

// Parse returns the tree of a text, or false if the library must read it.
func (c *Code[T]) Parse(ctx context.Context, text string, limits pcg.Limits, solve Solver) (tree T, ok bool) {
	// mostCalls keeps Go's stack small. The others leave a wide margin to the library's limits, so that the library decides each case near one.
	const mostCalls, levelsPerCall, stepsPerByte, fuelPerByte, spareFuel = 20_000, 4, 200, 32, 1 << 16
	meter := budget.New(ctx, budget.Limits(limits))
	if c.Read == nil || len(text) > meter.Input || limits.Steps != 0 && limits.Steps/stepsPerByte <= len(text) || !utf8.ValidString(text) {
		return tree, false
	}
	defer func() {
		if r := recover(); r != nil && r != (gaveUp{}) {
			panic(r)
		}
	}()
	meter.Poll()
	meter.Allow(len(text))
	fuel := int(min(int64(len(text))*fuelPerByte+spareFuel, 1<<31-1))
	start := Parser{Text: text, automata: c.Automata, rows: c.Automata.expanded(), fuel: fuel, meter: meter, solve: solve}
	return c.Read(start, min(meter.Nesting/levelsPerCall, mostCalls)), true
}

// Start makes a new or emptied parser begin as Read was given it.
func (p *Parser) Start(start Parser) {
	start.search = p.search
	*p = start
	p.codecs = [2]Codec{{parser: p}, {parser: p, keeps: true}}
	p.Codec, p.Keeper = &p.codecs[0], &p.codecs[1]
}

// Emptied returns what another parse can use again. It holds nothing of this one's text or tree.
func (p *Parser) Emptied() Parser {
	return Parser{search: search{choices: emptied(p.choices), values: emptied(p.values), numbers: emptied(p.numbers), saving: p.saving}}
}

func (p *Parser) charge(work int) {
	if p.fuel -= work; p.fuel < 0 {
		p.GiveUp()
	}
	p.meter.Step(1)
}

// Gap notes one that has been read.
func (p *Parser) Gap(start, end int) {
	if start == end {
		return
	} else if start != p.gap.End {
		p.gap.Start = start
	}
	p.gap.End = end
}

// Span returns the text between two offsets, less any gap at its end. It is empty if the start is negative.
func (p *Parser) Span(start, end int) pcg.Span {
	if start < 0 {
		return pcg.Span{}
	} else if end == p.gap.End {
		end = max(start, p.gap.Start)
	}
	return pcg.Span{Start: start, End: end}
}

// Extend returns a string followed by a part of the text. It copies nothing while the string is itself the part before that.
func (p *Parser) Extend(head string, start, end int) string {
	if at, inText := term.Str(head).OffsetIn(p.Text); head == "" || inText && at+len(head) == start {
		return p.Text[start-len(head) : end]
	}
	return p.join(head, p.Text[start:end])
}

// Spoilt starts a string whose list holds something other than a character. No text has that byte.
const Spoilt = "\xff"

// AddChar returns a string followed by a character, or else Spoilt.
func (p *Parser) AddChar(head string, char pcg.Term) string {
	if _, isChar := builtin.Char(term.Term(char)); !isChar {
		return Spoilt
	}
	return p.join(head, char.Text())
}

func (p *Parser) join(head, tail string) string { return p.arena.Concat(term.Str(head), tail).Text() }

// Rounds returns a number as a count of rounds, or -1.
func Rounds(number pcg.Term) int {
	if n, ok := builtin.Small(term.Term(number)); ok {
		return max(n, 0)
	}
	return -1
}

// Solve runs an action in the library.
func (p *Parser) Solve(action int, known ...pcg.Term) (wanted []pcg.Term, holds bool) {
	wanted, holds, sure := p.solve(p.meter, action, known)
	if !sure {
		p.GiveUp()
	}
	return wanted, holds
}

// Apply runs a built-in relation of which the arguments in a set of bits are known, and sets the others.
func (p *Parser) Apply(name string, known uint64, args []pcg.Term) bool {
	f := builtin.Named(name)
	if f == nil {
		p.GiveUp()
	}
	mode, values := f.PlainMode(ir.Mask(known)), make([]term.Term, len(args))
	for i, arg := range args {
		if values[i] = term.Term(arg); mode.In.Has(i) && !f.Accepts[i].Has(values[i].Kind()) {
			return false
		}
	}
	if mode.Stalls(values) {
		p.GiveUp()
	}
	holds, _ := mode.Solve(p.meter, values, 0)
	for i, value := range values {
		args[i] = pcg.Term(value)
	}
	return holds
}

// Equal compares two terms.
func (p *Parser) Equal(a, b pcg.Term) bool { return term.EqualOn(p.meter, term.Term(a), term.Term(b)) }
