// Package bind converts between terms and a user's Go types, in both directions.
package bind

import (
	"encoding"
	"fmt"
	"reflect"
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
)

// Case registers a type, with the symbol that starts its terms or with none.
type Case struct {
	Type reflect.Type
	Tag  string
}

// Special names the public types that mean something of their own.
type Special struct{ Term, Symbol, Span reflect.Type }

// Model is what is known of a root type and of all the types that it holds. It never changes once built.
type Model struct {
	Special
	// Spans is set if some struct has a field for its span.
	Spans   bool
	cases   []Case
	tags    map[reflect.Type]string
	structs map[reflect.Type]*layout
	seen    map[reflect.Type]bool
}

// layout is the fields of a struct, by index.
type layout struct {
	listed, spans []int
	// rest takes the tail of the list, or is none.
	rest int
}

const none = -1

// NewModel checks that root and the cases can be bound.
func NewModel(special Special, root reflect.Type, cases []Case) (*Model, error) {
	m := &Model{Special: special, cases: cases, tags: map[reflect.Type]string{}, structs: map[reflect.Type]*layout{}, seen: map[reflect.Type]bool{}}
	for i, c := range cases {
		if c.Type == nil || pointee(c.Type).Kind() == reflect.Interface {
			return nil, fmt.Errorf("case %d must be a concrete type", i+1)
		}
		if _, twice := m.tags[pointee(c.Type)]; twice {
			return nil, fmt.Errorf("%v is registered twice; give each constructor a type of its own", c.Type)
		}
		m.tags[pointee(c.Type)] = c.Tag
	}
	for _, c := range append(slices.Clip(cases), Case{Type: root}) {
		if err := m.visit(c.Type); err != nil {
			return nil, err
		}
	}
	return m, nil
}

func pointee(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Pointer {
		return t.Elem()
	}
	return t
}

func isText(t reflect.Type) bool {
	p := reflect.PointerTo(t)
	return p.Implements(reflect.TypeFor[encoding.TextMarshaler]()) && p.Implements(reflect.TypeFor[encoding.TextUnmarshaler]())
}

func (m *Model) visit(t reflect.Type) error {
	if m.seen[t] || t == m.Term || isText(t) {
		return nil
	}
	switch m.seen[t] = true; t.Kind() {
	case reflect.Chan, reflect.Func, reflect.Complex64, reflect.Complex128, reflect.UnsafePointer:
		return fmt.Errorf("cannot bind %v", t)
	case reflect.Map:
		if err := m.visit(t.Key()); err != nil {
			return err
		}
		return m.visit(t.Elem())
	case reflect.Pointer, reflect.Slice, reflect.Array:
		return m.visit(t.Elem())
	case reflect.Struct:
		return m.visitStruct(t)
	case reflect.Interface:
		if t.NumMethod() > 0 && !slices.ContainsFunc(m.cases, func(c Case) bool { return c.Type.Implements(t) }) {
			return fmt.Errorf("no case implements %v; register each of its types with pcg.Case", t)
		}
	}
	return nil
}

func (m *Model) visitStruct(t reflect.Type) error {
	l := &layout{rest: none}
	m.structs[t] = l
	for i := range t.NumField() {
		f := t.Field(i)
		switch tag := f.Tag.Get("pcg"); {
		case !f.IsExported() || tag == "-":
			continue
		case f.Type == m.Span:
			l.spans, m.Spans = append(l.spans, i), true
			continue
		case l.rest != none || tag != "" && tag != "rest":
			return fmt.Errorf(`field %s of %v: a pcg tag is "-", or "rest" on the last field`, f.Name, t)
		case tag == "rest":
			l.rest = i
		default:
			l.listed = append(l.listed, i)
		}
		if err := m.visit(f.Type); err != nil {
			return err
		}
	}
	return nil
}

// form is how a type's tag stands in its terms.
type form uint8

const (
	untagged form = iota
	bare          // tag
	spliced       // (tag . list)
	wrapped       // (tag atom)
)

func (m *Model) form(t reflect.Type) form {
	switch l := m.structs[t]; {
	case m.tags[t] == "":
		return untagged
	case l != nil && len(l.listed) == 0 && l.rest == none:
		return bare
	case m.kinds(t).Has(term.Pair):
		return spliced
	}
	return wrapped
}

// kinds returns the kinds of term that a type is read from, its tag aside.
func (m *Model) kinds(t reflect.Type) term.Kinds {
	switch k := t.Kind(); {
	case t == m.Term || k == reflect.Interface || k == reflect.Pointer:
		return term.AnyKind
	case isText(t) || k == reflect.String && t != m.Symbol:
		return term.KindsOf(term.String)
	case k == reflect.String || k == reflect.Bool:
		return term.KindsOf(term.Symbol)
	case k <= reflect.Float64:
		return term.KindsOf(term.Number)
	}
	return term.KindsOf(term.Nil, term.Pair)
}
