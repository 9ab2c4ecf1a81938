// Package bind converts between terms and a user's Go types, in both directions.
//
// A type is compiled, with the shape of the terms that the grammar can give at its place, to a codec (compile.go).
// The shape settles what a type leaves open: whether a struct takes a list in order or members by name, what stands for
// a nil pointer, and whether a duration is a string. Where a type can take the terms as they stand, it does (fit.go).
// The same codecs read (decode.go) and write (encode.go), and writing keeps what it can of an old term (prior.go).
package bind

import (
	"fmt"
	"reflect"
	"slices"
	"sync"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/tools/bind/shape"
)

// Option is a case or a view.
type Option struct {
	caseOf reflect.Type
	tag    string
	view   *View
}

// Case registers a type, with the symbol that starts its terms or with none.
func Case(t reflect.Type, tag string) Option { return Option{caseOf: t, tag: tag} }

// Through has the terms seen through a view.
func Through(view *View) Option { return Option{view: view} }

// Special names the public types that mean something of their own.
type Special struct{ Term, Symbol, Span reflect.Type }

// Model is what is known of a root type and of all the types that it holds. It is safe for concurrent use.
type Model struct {
	Special
	// Spans is set if some struct has a field for its span, and Marked then holds the clauses whose matches give those.
	Spans  bool
	Marked []*ir.Clause
	// MarksAll means that such a struct can be (), whose place shows only among the matches of every rule.
	MarksAll bool
	// Closed means that a pointer takes an option's variable, so the grammar must be one that [shape.Close] has changed.
	Closed bool
	// Unsure means that some such variable stays even then, and Named that some members go by name.
	Unsure, Named bool

	root  *codec
	view  *View
	cases []Option
	tags  map[reflect.Type]string
	// sparse means that Marked has only the clauses of the structs with spans.
	sparse bool

	// compiling guards the rest, since what an interface holds may be compiled when it is first written.
	compiling sync.Mutex
	survey    *shape.Survey
	codecs    map[place]*codec
	all       []*codec
	fitting   map[fitQuery]bool
	slabs     map[reflect.Type]int
	// slabCount is how many slabs a decoder needs.
	slabCount int
	// later compiles the types that only show when they are written, so that this model stays as it is.
	later *Model
}

func newModel(special Special) *Model {
	return &Model{Special: special, tags: map[reflect.Type]string{}, codecs: map[place]*codec{}, fitting: map[fitQuery]bool{}, slabs: map[reflect.Type]int{}}
}

func (m *Model) apart() *Model {
	if m.later == nil {
		m.later = newModel(m.Special)
		m.later.view, m.later.cases, m.later.tags, m.later.survey = m.view, m.cases, m.tags, m.survey
	}
	return m.later
}

// NewModel checks that root and the cases can be bound to the terms of a rule, which may be nil, or stops the run.
func NewModel(special Special, root reflect.Type, start *ir.Rule, options []Option) *Model {
	m := newModel(special)
	for i, o := range options {
		if o.view != nil {
			m.view = o.view
			continue
		} else if o.caseOf == nil || pointee(o.caseOf).Kind() == reflect.Interface {
			cannot("case %d must be a concrete type", i+1)
		} else if _, twice := m.tags[pointee(o.caseOf)]; twice {
			cannot("%v is registered twice; give each constructor a type of its own", o.caseOf)
		}
		m.tags[pointee(o.caseOf)], m.cases = o.tag, append(m.cases, o)
	}
	own := shape.Of(start)
	if m.survey = own; m.view != nil {
		m.survey, m.Named = shape.Data(ListTag, MembersTag, MomentTag), true
	}
	m.root = m.compile(place{root, m.survey.Root, m.view != nil})
	m.requireReadable(m.root, root.String(), map[*codec]bool{})
	m.chooseMarks(own)
	for _, c := range m.all {
		c.sortVariants()
	}
	m.slabCount = len(m.slabs)
	for _, c := range m.cases { // one that no interface takes must be sound too
		if !slices.ContainsFunc(m.all, func(known *codec) bool { return known.typ == pointee(c.caseOf) }) {
			m.compile(place{c.caseOf, m.survey.Anything(), false})
		}
	}
	return m
}

func pointee(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Pointer {
		return t.Elem()
	}
	return t
}

// cannot stops a compilation.
func cannot(format string, args ...any) { budget.Abort(fmt.Errorf(format, args...)) }

// requireReadable refuses a struct that has no place for anything, where a text must fill it.
func (m *Model) requireReadable(c *codec, where string, seen map[*codec]bool) {
	if c == nil || seen[c] || c.shape.Kinds == 0 {
		return
	}
	seen[c] = true
	if c.isOpaque() {
		cannot("cannot bind %s: %v has no exported fields and no UnmarshalText method", where, c.typ)
	} else if len(c.strangers) > 0 {
		cannot("cannot bind %s: the grammar's terms there start with %s, and no field of %v takes one in order or by name; it lacks cases for those, or the grammar's view of them",
			where, source.Either(c.strangers), c.typ)
	}
	for _, f := range c.allFields() {
		m.requireReadable(f.codec, fmt.Sprintf("field %s of %v", f.name, c.typ), seen)
	}
	if c.form != pointerForm || c.named {
		m.requireReadable(c.elem, where, seen)
	}
}
