package gosrc

import (
	"fmt"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/compiled/support"
	"github.com/trivium-go/trivium/internal/analyse/regular"
	"github.com/trivium-go/trivium/internal/parse/plan"
	"github.com/trivium-go/trivium/internal/typed/table"
)

// scan is the automaton of a lexeme, a gap or a lookahead.
type scan struct {
	*table.State
	mayNotTell bool
}

func (r *reader) scanOf(e *regular.Expr, longest bool) *scan {
	key := scanKey{e, longest}
	if r.scans[key] == nil {
		s := &scan{}
		if longest {
			s.State = r.tables.Longest(e)
		} else {
			s.State = r.tables.Some(e)
		}
		s.mayNotTell = slices.ContainsFunc(s.Stops(), func(m table.Move) bool { return m.Unknown })
		r.scans[key], r.starts = s, append(r.starts, s.State)
	}
	return r.scans[key]
}

func (r *reader) scanAt(in *plan.Instruction) *scan {
	return r.scanOf(in.Reads, in.Op == plan.Scan || in.Op == plan.Space)
}

// hasCodeBehind reports whether the code after a scan is ever run in its place.
func (r *reader) hasCodeBehind(in *plan.Instruction) bool {
	return r.scanAt(in).mayNotTell && r.landing(in.Next) != r.landing(in.Target)
}

// choice is the automaton of one, and what that can lead to.
type choice struct {
	*table.State
	// reached holds the alternatives that some text leaves, and doubted those that some text leaves with others.
	reached, doubted []int32
	// run holds the bytes that the loop only passes, adding them to the slot sink if that is not 0. The last round goes on at again.
	run         *[256]bool
	sink, again int32
}

func (r *reader) choiceAt(pc int32) *choice {
	if r.choices[pc] != nil {
		return r.choices[pc]
	}
	c := &choice{State: r.tables.Choice(r.Code[pc].Choice)}
	if c.run = r.tables.Run(r.Code[pc].Choice); c.run != nil {
		c.sink, c.again = r.Code[pc].Choice.Round()
	}
	for _, stop := range c.Stops() {
		if o := stop.Outcome; o != nil {
			if c.reached = append(c.reached, o.Alternatives...); len(o.Alternatives) > 1 {
				c.doubted = append(c.doubted, o.Alternatives...)
			}
		}
	}
	slices.Sort(c.reached)
	slices.Sort(c.doubted)
	c.reached, c.doubted = slices.Compact(c.reached), slices.Compact(c.doubted)
	if r.choices[pc] = c; slices.Contains(firstOutcomes(c.State), ask) {
		r.starts = append(r.starts, c.State)
	}
	return c
}

// encodeAutomata numbers the states and writes their tables. It reports false if a number does not fit a move.
func (r *reader) encodeAutomata() bool {
	states := table.Reduce(r.starts)
	var rows lines
	var looks, several []string
	fits := len(states) < support.Ended-1
	place := func(list *[]string, entry string, most int) int {
		if !slices.Contains(*list, entry) {
			*list = append(*list, entry)
		}
		fits = fits && len(*list) < most
		return slices.Index(*list, entry)
	}
	var encode func(m table.Move) int
	encode = func(m table.Move) (move int) {
		switch o := m.Outcome; {
		case m.Look != nil:
			look := m.Look.Number
			m.Look = nil
			return support.Stop + 2 + place(&looks, fmt.Sprintf("{%d, %d}", look, encode(m)), support.Ended-3)
		case m.To != nil:
			move = m.To.Number
		case m.Unknown:
			move = support.Stop + 1
		case o == nil:
			move = support.Stop
		case len(o.Alternatives) == 1:
			move, fits = support.Stop+1+int(o.Alternatives[0]), fits && o.Alternatives[0] < support.Lists-1
		default:
			move = support.Stop + support.Lists + place(&several, "{"+numbers(o.Alternatives)+"}", support.Ended-support.Lists-1)
		}
		if m.Ended || m.Outcome != nil && m.Outcome.Short {
			move |= support.Ended
		}
		return move
	}
	for _, s := range states {
		var runs []int
		for column, m := range s.Moves {
			if column > 0 && (m == s.Moves[column-1] || encode(m) == runs[len(runs)-1]) {
				runs[len(runs)-2]++
			} else {
				runs = append(runs, column+1, encode(m))
			}
		}
		rows.add("{%s},", numbers(runs))
	}
	var groups lines
	for some := range slices.Chunk(r.tables.Groups, 12) {
		for _, g := range some {
			groups.put("%d, %d, ", g.First, g.Column)
		}
		groups.add("")
	}
	if fits {
		r.helpers.add("var automata = support.Automata{\nStates: [][]uint16{\n%s},\nGroups: []rune{\n%s},\nLooks: [][2]uint16{%s},\nSeveral: [][]uint16{%s},\n}\n",
			&rows, &groups, strings.Join(looks, ", "), strings.Join(several, ", "))
	}
	return fits
}

func numbers[N int | int32](all []N) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(all), "[]"), " ", ", ")
}

// byteTest returns the condition that the byte at pos, which is within the text, is in a set.
func (r *reader) byteTest(set *[256]bool, isIn bool) string {
	name := r.helper(*set, "bytes", func(name string, out *lines) {
		var rows []string
		for row := range slices.Chunk(set[:], 64) {
			digits := make([]byte, len(row))
			for i, has := range row {
				digits[i] = map[bool]byte{false: '0', true: '1'}[has]
			}
			rows = append(rows, `"`+string(digits)+`"`)
		}
		out.add("const %s = \"\" +\n%s", name, strings.Join(rows, " +\n"))
	})
	return fmt.Sprintf("%s[text[pos]] == '%c'", name, map[bool]byte{false: '0', true: '1'}[isIn])
}
