// Package infer finds Go types for the terms of a grammar. From
//
//	stat[(set $name $value)] <=> name[$name] "=" exp[$value];
//	stat[(do . $body)]       <=> "do" stat[$body...]* "end";
//	exp[$n]                  <=> name[$n];
//	exp[nil]                 <=> "nil";
//
// it makes the structs Set {Name string; Value Exp} and Do {Body []Stat}, which are the union Stat, and Name {Value string}
// and Nil {}, which are Exp. The passes are, in order:
//
//   - Find the forms that can reach each place of the term (flow.go, forms.go), less those that a test turns down (verdict.go).
//   - Decide which patterns are lists (lists.go), and merge those that no reader of a term could tell apart (merge.go).
//   - Make a type for each place (types.go), and name the types and their fields (names.go, words.go).
//   - Mark the pieces of the heads that become structs, so that a parse can give them spans (spots.go).
//
// A value is a function of its term and its place, whichever clause built it. So a parser may build structs directly,
// and another a term that is converted afterwards, with one result.
package infer

import (
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// Kind says what a Type is.
type Kind uint8

// The kinds. Those from Struct on are nodes.
const (
	Term Kind = iota
	String
	Number
	Symbol
	Bool
	Enum
	List
	Struct
	Union
)

// Type is a Go type.
type Type struct {
	Kind Kind
	Name string
	// Symbols holds those of an Enum, with the names of their constants in Constants.
	Symbols, Constants []string
	// Element is that of a List.
	Element Place
	// Members holds the structs of a Union, and Within the unions that hold all the structs of this type.
	Members, Within []*Type

	// Fields holds those of a Struct that have a name. Parts has one for each element of its term, and then for the tail.
	// A struct that stands for an atom or a list has only that tail.
	Fields, Parts []*Field
	// Front is that of a struct whose terms are pairs.
	Front Front
	// Clauses holds those that build a struct.
	Clauses []*ir.Clause

	forms []*form
}

// The types that belong to no grammar. Node is the union of all structs.
var (
	AnyTerm   = &Type{Kind: Term}
	AnyString = &Type{Kind: String}
	AnyNumber = &Type{Kind: Number}
	AnySymbol = &Type{Kind: Symbol}
	AnyBool   = &Type{Kind: Bool}
	AnyNode   = &Type{Kind: Union, Name: "Node"}
)

// Wraps reports whether a struct's term is that of its one field.
func (t *Type) Wraps() bool { return len(t.Parts) == 1 && len(t.Fields) == 1 }

// Structs returns the structs that a node can be.
func (t *Type) Structs() []*Type {
	if t.Kind == Struct {
		return []*Type{t}
	}
	return t.Members
}

// Absence says what nil stands for in a place.
type Absence uint8

// The absences.
const (
	Required Absence = iota
	Empty            // ()
	Unbound          // a variable
	NoRound          // (), where a value stands for the list of it alone
)

// Place is the type of a field, of an element or of the whole term.
type Place struct {
	Type    *Type
	Absence Absence
	// List is the type that a place with NoRound would have, were it a list.
	List *Type
}

// Field is a part of a struct's term. One with no Type is always its Constant.
type Field struct {
	Name string
	Place
	Constant term.Term
	// why says why the field is a term.
	why string
	// sources holds the pair of each pattern that has the field, as its car or, for a tail, as its cdr.
	sources []*form
}

// Types is those of one start rule.
type Types struct {
	Root Place
	// All holds the enums, lists, structs and unions, in the order in which the term leads to them.
	All []*Type
	// Notes says which places are terms, and why.
	Notes []source.Error
	Spots ir.Spots
	// Unbound means that some variable may stay unbound, that nothing examines any such, and that each becomes nil.
	Unbound bool

	judge *Judge
	// ofPair holds the struct or list that each pair of a pattern starts, and wrappers the structs of each spot that is no such struct.
	ofPair   map[term.ID]*Type
	wrappers map[*ir.Spot][]*Type
}

// OfPair returns the struct or the list that a pattern builds, or nil if it only ever is a part of a term.
func (t *Types) OfPair(pattern term.Term) *Type { return t.ofPair[pattern.ID()] }

// Wrappers returns the structs that an atom or a list becomes at a spot.
func (t *Types) Wrappers(spot *ir.Spot) []*Type { return t.wrappers[spot] }

// From returns the types of an analysed rule of one argument.
func From(start *ir.Rule) *Types {
	t := &Types{judge: new(Judge), ofPair: map[term.ID]*Type{}, wrappers: map[*ir.Spot][]*Type{}, Spots: ir.Spots{}}
	f, root := newFlow(start, t.judge)
	b := newBuilder(t, merge(f, root))
	var why string
	if t.Root, why = b.place(union(root), nil); why != "" {
		t.Notes = append(t.Notes, source.Error{Pos: start.Pos, Message: "the result of " + start.Name + " is a term, since " + why})
	}
	b.finish()
	b.name(start)
	b.markSpots()
	t.Unbound = t.Notes == nil && f.ignoresUnbound()
	return t
}
