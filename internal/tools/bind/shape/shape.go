// Package shape tells which terms a grammar can give, as a grammar of trees. In
//
//	import[(import $m $n)] <=> "import " name[$m] (" as " name[$n...])?;
//
// the term is a pair of the symbol import and a pair, whose first half is a string, and so on down to the
// last element, which is () or a list of one string. A shape may hold terms that no text has, but lacks none.
package shape

import (
	"encoding/binary"
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// choice is one way for a term to be: a pair, one symbol, or any atom of some kinds.
type choice struct {
	id       int
	kinds    term.Kinds
	symbol   string
	car, cdr *node
	// builder is the written clause whose whole term this is, if there is one.
	builder *ir.Clause
}

// node has its own choices, and those of the nodes that it draws from.
type node struct {
	choices []*choice
	from    []*node
}

// Shape is a set of terms. Those of one Survey are equal only if they are the same pointer.
type Shape struct {
	survey  *Survey
	choices []*choice
	// Kinds holds those of its terms. Name is for an option that is left out.
	Kinds term.Kinds
	steps map[step]*Shape
}

type step struct {
	toCdr bool
	tag   string
}

// Unknown reports whether the terms can be anything.
func (s *Shape) Unknown() bool {
	return slices.ContainsFunc(s.choices, func(c *choice) bool { return c.kinds.Has(term.Pair) && c.car == nil })
}

// Has reports whether a term can be of a kind.
func (s *Shape) Has(kind term.Kind) bool { return s.Kinds.Has(kind) }

// HasSymbol reports whether a term can be the named symbol.
func (s *Shape) HasSymbol(name string) bool {
	return slices.ContainsFunc(s.choices, func(c *choice) bool { return c.kinds.Has(term.Symbol) && (c.symbol == "" || c.symbol == name) })
}

// Symbols returns those that the grammar spells out.
func (s *Shape) Symbols() (names []string) {
	for _, c := range s.choices {
		if c.symbol != "" && !slices.Contains(names, c.symbol) {
			names = append(names, c.symbol)
		}
	}
	return names
}

// Spelled reports whether each term is one of the Symbols.
func (s *Shape) Spelled() bool {
	return !slices.ContainsFunc(s.choices, func(c *choice) bool { return c.symbol == "" })
}

// Optional reports whether an option that is left out puts a variable here.
func (s *Shape) Optional() bool {
	return slices.ContainsFunc(s.choices, func(c *choice) bool { return c.kinds == term.KindsOf(term.Name) })
}

// Car returns the first halves of the pairs.
func (s *Shape) Car() *Shape { return s.follow(step{}) }

// Cdr returns the second halves of the pairs.
func (s *Shape) Cdr() *Shape { return s.follow(step{toCdr: true}) }

// After returns the second halves of the pairs that start with a symbol.
func (s *Shape) After(tag string) *Shape { return s.follow(step{true, tag}) }

func (s *Shape) follow(by step) *Shape {
	if s.steps[by] == nil {
		var nodes []*node
		for _, c := range s.choices {
			switch {
			case !c.kinds.Has(term.Pair):
			case c.car == nil:
				nodes = append(nodes, s.survey.anything)
			case !by.toCdr:
				nodes = append(nodes, c.car)
			case by.tag == "" || s.survey.shapeOf(c.car).HasSymbol(by.tag):
				nodes = append(nodes, c.cdr)
			}
		}
		s.steps[by] = s.survey.shapeOf(nodes...)
	}
	return s.steps[by]
}

// Pairs returns a shape for each way to be a pair.
func (s *Shape) Pairs() (pairs []*Shape) {
	for _, c := range s.choices {
		if c.kinds.Has(term.Pair) {
			pairs = append(pairs, s.survey.intern([]*choice{c}))
		}
	}
	return pairs
}

// Elements returns the elements of the lists, at any index.
func (s *Shape) Elements() *Shape {
	var all node
	for _, rest := range s.rests() {
		all.choices = append(all.choices, rest.Car().choices...)
	}
	return s.survey.shapeOf(&all)
}

// rests returns s, its Cdr, and so on until one comes again.
func (s *Shape) rests() (rests []*Shape) {
	const most = 1000 // cycles of several lengths come again only at their product
	for ; !slices.Contains(rests, s); s = s.Cdr() {
		if rests = append(rests, s); len(rests) == most {
			return append(rests, s.survey.Anything())
		}
	}
	return rests
}

// Endless reports whether the lists can have any length.
func (s *Shape) Endless() bool {
	rests := s.rests()
	return rests[len(rests)-1].Has(term.Pair)
}

// Single reports whether there are lists of one element, and no other pairs.
func (s *Shape) Single() bool { return s.Cdr().Kinds == term.KindsOf(term.Nil) }

// Keyed returns the lists that hold nothing but pairs which start with a string or a symbol, or nil if there are none.
func (s *Shape) Keyed() *Shape {
	var keyed []*choice
	for _, list := range s.Pairs() {
		members := list.Elements()
		if keys := members.Car(); members.Kinds == term.KindsOf(term.Pair) && (keys.Has(term.String) || keys.Has(term.Symbol)) && (keys.Unknown() || !keys.Has(term.Pair)) {
			keyed = append(keyed, list.choices...)
		}
	}
	if keyed == nil {
		return nil
	}
	return s.survey.intern(keyed)
}

// Tags returns each symbol that some way to be a pair always starts with.
func (s *Shape) Tags() (tags []string) {
	for _, pair := range s.Pairs() {
		if first := pair.Car().choices; len(first) == 1 && first[0].symbol != "" && !slices.Contains(tags, first[0].symbol) {
			tags = append(tags, first[0].symbol)
		}
	}
	return tags
}

// Behind is After for one of the Tags, without the lists that only happen to start with it.
func (s *Shape) Behind(tag string) *Shape {
	var tagged []*choice
	for _, pair := range s.Pairs() {
		if slices.Contains(pair.Tags(), tag) {
			tagged = append(tagged, pair.choices...)
		}
	}
	return s.survey.intern(tagged).Cdr()
}

// Builders returns the written clauses whose terms are the pairs and the symbols that can have a tag, or any if that is empty.
// It reports whether all of those are the whole term of such a clause.
func (s *Shape) Builders(tag string, kinds term.Kinds) (clauses []*ir.Clause, all bool) {
	all = true
	for _, c := range s.choices {
		switch one := s.survey.intern([]*choice{c}); {
		case c.kinds&kinds == 0, tag != "" && !one.HasSymbol(tag) && !one.Car().HasSymbol(tag):
		case c.builder == nil || c.kinds.Has(term.Nil):
			all = false
		default:
			clauses = append(clauses, c.builder)
		}
	}
	return clauses, all
}

func (v *Survey) shapeOf(nodes ...*node) *Shape {
	if len(nodes) == 1 && v.closed[nodes[0]] != nil {
		return v.closed[nodes[0]]
	}
	var choices []*choice
	seen := map[*node]bool{}
	for todo := slices.Clone(nodes); len(todo) > 0; todo = todo[1:] {
		if n := todo[0]; !seen[n] {
			seen[n], choices, todo = true, append(choices, n.choices...), append(todo, n.from...)
		}
	}
	slices.SortFunc(choices, func(a, b *choice) int { return a.id - b.id })
	s := v.intern(slices.Compact(choices))
	if len(nodes) == 1 {
		v.closed[nodes[0]] = s
	}
	return s
}

func (v *Survey) intern(sorted []*choice) *Shape {
	var key []byte
	var kinds term.Kinds
	for _, c := range sorted {
		key, kinds = binary.AppendUvarint(key, uint64(c.id)), kinds|c.kinds
	}
	if v.shapes[string(key)] == nil {
		v.shapes[string(key)] = &Shape{survey: v, choices: sorted, Kinds: kinds, steps: map[step]*Shape{}}
	}
	return v.shapes[string(key)]
}
