// Package types describes JSON values: it infers a type from samples, checks values against
// a type, a JSON Schema or a Go type, and picks random values of each for package pcg.
//
// A type is written as a term:
//
//	Unit Bool Str Num         null, a boolean, a string, a number
//	Int                       a number that is written without a fraction or an exponent
//	Sym                       a bare word, with the symbols extension
//	Any                       any value; so is a variable such as _.0
//	(Array t)
//	(Object (Pair k v))       a map; (Object (Union (Pair k v) ...)) has members of several types
//	(Record ("id" Int) (Optional "name" Str))   an object with these keys and no others
//	(Union t u ...)           two or more types, none of them a union
package types

import (
	"errors"
	"fmt"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/json/jsonterm"
	"github.com/trivium-go/trivium/pcg"
)

// Type is a set of JSON values. It is immutable, and a [pcg.Domain]. The zero Type is Any.
type Type struct{ root *node }

type kind uint8

const (
	anyKind kind = iota
	unitKind
	boolKind
	strKind
	numKind
	intKind
	symKind
	arrayKind
	objectKind
	recordKind
	unionKind
	pairKind
)

var kindNames = [...]string{"Any", "Unit", "Bool", "Str", "Num", "Int", "Sym", "Array", "Object", "Record", "Union", "Pair"}

func (k kind) term() term.Term { return term.Sym(kindNames[k]) }

type node struct {
	kind    kind
	written term.Term
	// parts holds an array's element, an object's pairs, a pair's key and value, or a union's members.
	parts    []*node
	fields   []field
	byKey    map[key]int
	required int
	// precision is what the samples of an inferred number need. The notation does not show it.
	precision precision
}

// precision is the least of Go's types that gives back every one of some numbers.
type precision uint8

const (
	float64Precision precision = iota
	int64Precision
	allDigits
)

type field struct {
	key term.Term
	*node
	// rank numbers the required fields from 0, and is optional for the others.
	rank int
}

const optional = -1

// key is an atom as a map key.
type key struct {
	kind term.Kind
	text string
}

func keyOf(t term.Term) key {
	if t.Kind() == term.Pair {
		return key{term.Pair, t.String()}
	}
	return key{t.Kind(), pcg.Term(t).Text()}
}

var anything = &node{written: anyKind.term()}

func (t Type) node() *node {
	if t.root == nil {
		return anything
	}
	return t.root
}

// Term returns the type as a term.
func (t Type) Term() pcg.Term { return pcg.Term(t.node().written) }

// String returns the type in the notation, which [Parse] reads back.
func (t Type) String() string { return t.Term().String() }

// Parse reads a type in the notation. A mistake is a [pcg.SyntaxError].
func Parse(text string) (Type, error) {
	written, err := pcg.ParseTerm(text)
	if err != nil {
		return Type{}, err
	}
	t, err := FromTerm(written)
	wrong, ok := errors.AsType[*malformed](err)
	if !ok {
		return t, err
	}
	first := wrong.part
	for first.Kind() == term.Pair {
		first = first.Car()
	}
	at := (&source.File{Text: text}).At(0)
	if offset, found := first.OffsetIn(text); found {
		at.Offset = offset
	}
	return Type{}, &pcg.SyntaxError{Position: pcg.PositionAt(text, at.Offset), Message: err.Error(), Excerpt: at.Excerpt()}
}

// FromTerm returns the type that a term spells.
func FromTerm(written pcg.Term) (t Type, err error) {
	err = jsonterm.Attempt(func() { t.root = read(term.Term(written), 0) })
	return t, err
}

type malformed struct {
	part term.Term
	why  string
}

func (e *malformed) Error() string {
	return fmt.Sprintf("%s %s", source.Visible(e.part.Brief()), e.why)
}

func demand(ok bool, part term.Term, why string) {
	if !ok {
		budget.Abort(&malformed{part, why})
	}
}

// maxDepth allows a union, an object and a pair for each level of the deepest value.
const maxDepth = 4 * budget.DefaultNesting

func read(written term.Term, depth int) *node {
	budget.Check("nesting", depth, maxDepth)
	n := &node{written: written}
	if written.Kind() == term.Name {
		return n
	}
	items, name := written.Split()
	if len(items) > 0 {
		demand(name.Kind() == term.Nil, written, "is not a type: it has a dot")
		name, items = items[0], items[1:]
	}
	for n.kind < pairKind && !name.IsSym(kindNames[n.kind]) {
		n.kind++
	}
	if n.kind == pairKind {
		demand(false, name, "is not a type"+source.Suggest(name.Brief(), kindNames[:pairKind]))
	}
	demand(n.kind >= arrayKind || written.Kind() != term.Pair, written, "is not a type: write it without brackets")
	demand(n.kind < arrayKind || written.Kind() == term.Pair, written, "is not a type: it needs brackets and its parts, as in (Array Num)")
	switch n.kind {
	case arrayKind:
		demand(len(items) == 1, written, "must have one element type")
	case objectKind:
		demand(len(items) == 1, written, "must have one (Pair key value), or one Union of them")
		n.parts = readPairs(items[0], depth)
		return n
	case recordKind:
		n.readFields(items, depth)
		return n
	case unionKind:
		checkUnion(written, items)
	}
	for _, item := range items {
		n.parts = append(n.parts, read(item, depth+1))
	}
	return n
}

func checkUnion(written term.Term, members []term.Term) {
	demand(len(members) > 1, written, "must have two members or more")
	for _, member := range members {
		demand(!member.Tagged("Union"), member, "cannot stand inside a union; unions are flat")
	}
}

func readPairs(written term.Term, depth int) (pairs []*node) {
	all := []term.Term{written}
	if written.Kind() == term.Name {
		return []*node{{kind: pairKind, written: written, parts: []*node{anything, anything}}}
	} else if written.Tagged("Union") {
		all, _ = written.Cdr().Split()
		checkUnion(written, all)
	}
	for _, pair := range all {
		items, tail := pair.Split()
		demand(pair.Tagged("Pair") && len(items) == 3 && tail.Kind() == term.Nil, pair, "must be (Pair key value)")
		pairs = append(pairs, &node{kind: pairKind, written: pair, parts: []*node{read(items[1], depth+2), read(items[2], depth+2)}})
	}
	return pairs
}

func (n *node) readFields(written []term.Term, depth int) {
	n.byKey = make(map[key]int, len(written))
	for i, f := range written {
		items, tail := f.Split()
		rank := n.required
		if len(items) == 3 && items[0].IsSym("Optional") {
			items, rank = items[1:], optional
		} else {
			n.required++
		}
		demand(len(items) == 2 && tail.Kind() == term.Nil && items[0].Ground() && items[0].Kind() != term.Pair && items[0].Kind() != term.Nil,
			f, `must be ("key" type) or (Optional "key" type)`)
		_, twice := n.byKey[keyOf(items[0])]
		demand(!twice, items[0], "is in this record twice")
		n.byKey[keyOf(items[0])], n.fields = i, append(n.fields, field{items[0], read(items[1], depth+1), rank})
	}
}

// members returns the members of a union, or else the type alone.
func (n *node) members() []*node {
	if n.kind == unionKind {
		return n.parts
	}
	return []*node{n}
}

// kindOf returns the narrowest kind of a value, or anyKind if it is no value.
func kindOf(value term.Term) kind {
	switch value.Kind() {
	case term.String:
		return strKind
	case term.Number:
		for _, c := range []byte(value.Text()) {
			if c > '9' || c == '.' {
				return numKind
			}
		}
		return intKind
	case term.Symbol:
		switch value.Text() {
		case "null":
			return unitKind
		case "true", "false":
			return boolKind
		case "Infinity", "-Infinity", "NaN":
			return numKind
		}
		return symKind
	}
	if value.Tagged("arr") {
		return arrayKind
	} else if value.Tagged("obj") {
		return objectKind
	}
	return anyKind
}
