package bind

import (
	"reflect"
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/tools/bind/shape"
)

// lookDepth is how many levels of a type are compared with a shape. Below those, it is taken to fit.
const lookDepth = 5

// layout is how a type takes the terms at a place.
type layout struct {
	form    form
	tagging tagging
	tag     string
	// content is the shape without the tag.
	content *shape.Shape
	// found means that the grammar gave the tag or the members, and no case did.
	found bool
}

// structure returns the form of a type by what it is made of.
func (m *Model) structure(t reflect.Type) form {
	switch k := t.Kind(); {
	case t == durationType:
		return durationForm
	case k == reflect.Bool:
		return boolForm
	case k <= reflect.Int64:
		return intForm
	case k <= reflect.Uintptr:
		return uintForm
	case k <= reflect.Float64:
		return floatForm
	}
	f, ok := composites[t.Kind()]
	if !ok {
		cannot("cannot bind %v", t)
	}
	return f
}

var composites = map[reflect.Kind]form{
	reflect.String: stringForm, reflect.Pointer: pointerForm, reflect.Interface: interfaceForm,
	reflect.Struct: tupleForm, reflect.Slice: sliceForm, reflect.Array: arrayForm, reflect.Map: mapForm,
}

// ownKinds returns the kinds of term that a type is read from in any grammar, its tag aside.
func (m *Model) ownKinds(t reflect.Type, f form) term.Kinds {
	switch f {
	case termForm, pointerForm, interfaceForm:
		return term.AnyKind
	case stringForm, textForm, momentForm:
		if t == m.Symbol {
			return symbols
		}
		return texts
	case boolForm:
		return symbols
	case intForm, uintForm, floatForm, durationForm:
		return numbers
	}
	return lists
}

// tagged returns the layout of a form with the tag of its case, if it has one.
func (m *Model) tagged(p place, f form) layout {
	l := layout{form: f, tag: m.tags[p.typ], content: p.shape}
	switch {
	case l.tag == "":
	case f == tupleForm && m.hasNoFields(p.typ):
		l.tagging = bare
	case m.ownKinds(p.typ, f).Has(term.Pair):
		l.tagging, l.content = spliced, p.shape.After(l.tag)
	default:
		l.tagging, l.content = wrapped, p.shape.After(l.tag).Car()
	}
	return l
}

func (m *Model) hasNoFields(t reflect.Type) bool {
	d := m.describe(t)
	return len(d.listed) == 0 && d.rest == nil && d.keyed == ""
}

// layoutAt prefers to take the terms as they stand, unless the place is among members by name.
func (m *Model) layoutAt(p place, depth int) layout {
	l := m.plainLayout(p, depth)
	if l.form == eitherForm {
		return l
	}
	keyed := l.form == tupleForm && m.describe(p.typ).keyed != ""
	fits := !keyed && m.fitsAs(p, l, depth)
	if !fits && p.shape.Single() && m.fits(place{p.typ, p.shape.Car(), p.named}, depth-1) {
		return layout{form: singleForm}
	}
	if isList := l.form == sliceForm || l.form == arrayForm; !fits || p.named && (!isList || !p.shape.Has(term.Nil)) {
		if found, ok := m.container(p, l); ok {
			return found
		}
	}
	if keyed {
		l.form = membersForm
	}
	return l
}

func (m *Model) plainLayout(p place, depth int) layout {
	switch {
	case p.typ == m.Term:
		return m.tagged(p, termForm)
	case p.typ == timeType:
		return m.tagged(p, momentForm)
	case !unmarshals(p.typ):
		return m.tagged(p, m.structure(p.typ))
	case marshals(p.typ) || p.named || !m.hasStructure(p.typ, map[reflect.Type]bool{}):
		return m.tagged(p, textForm)
	}
	l, text := m.tagged(p, m.structure(p.typ)), m.tagged(p, textForm)
	switch {
	case l.form == stringForm || l.tagging == bare && m.fitsAs(p, l, depth):
		return l
	case !m.fitsAs(p, text, depth):
		return l
	case l.form == tupleForm && m.hasNoFields(p.typ) && !m.fitsAs(p, l, depth):
		return text
	}
	return layout{form: eitherForm}
}

// hasStructure reports whether a type could be bound without its UnmarshalText.
func (m *Model) hasStructure(t reflect.Type, seen map[reflect.Type]bool) bool {
	if seen[t] || t == m.Term || len(seen) > 0 && unmarshals(t) {
		return true
	}
	switch seen[t] = true; t.Kind() {
	case reflect.Interface:
		return t.NumMethod() == 0 || slices.ContainsFunc(m.cases, func(o Option) bool { return o.caseOf.Implements(t) })
	case reflect.Map:
		return m.hasStructure(t.Key(), seen) && m.hasStructure(t.Elem(), seen)
	case reflect.Pointer, reflect.Slice, reflect.Array:
		return m.hasStructure(t.Elem(), seen)
	case reflect.Struct:
		for f := range t.Fields() {
			if f.IsExported() && f.Tag.Get("pcg") != "-" && !m.hasStructure(f.Type, seen) {
				return false
			}
		}
	}
	return !hasNoTerm(t.Kind())
}

func hasNoTerm(k reflect.Kind) bool { return k > reflect.Float64 && composites[k] == 0 }

// container finds the members for a struct or a map, or the list for a slice, perhaps after a tag of the grammar's.
func (m *Model) container(p place, l layout) (layout, bool) {
	wantsKeys := l.form == tupleForm || l.form == mapForm
	if !wantsKeys && l.form != sliceForm && l.form != arrayForm || l.tagging == bare || l.content.Unknown() {
		return l, false
	}
	if l.found = true; l.form == tupleForm {
		l.form = membersForm
	}
	if members := l.content.Keyed(); wantsKeys && members != nil {
		l.content = members
		return l, true
	} else if l.tagging != untagged {
		return l, false
	}
	tags := slices.DeleteFunc(p.shape.Tags(), func(tag string) bool { return !p.shape.Behind(tag).Endless() })
	i := slices.IndexFunc(tags, func(tag string) bool { return (p.shape.Behind(tag).Keyed() != nil) == wantsKeys })
	if i < 0 && (wantsKeys || len(tags) == 0 || p.shape.Has(term.Nil)) {
		return l, false
	}
	l.tagging, l.tag = spliced, tags[max(i, 0)] // a slice can take members too, one by one
	l.content = p.shape.Behind(l.tag)
	return l, true
}

type fitQuery struct {
	place
	depth int
}

// fits reports false if no term at a place can be read.
func (m *Model) fits(p place, depth int) bool {
	if depth <= 0 {
		return true
	} else if hasNoTerm(p.typ.Kind()) && !unmarshals(p.typ) {
		return false
	}
	fits, known := m.fitting[fitQuery{p, depth}]
	if !known {
		l := m.layoutAt(p, depth)
		fits = l.found || m.fitsAs(p, l, depth)
		m.fitting[fitQuery{p, depth}] = fits
	}
	return fits
}

func (m *Model) fitsAs(p place, l layout, depth int) bool {
	s := l.content
	inner := func(t reflect.Type, s *shape.Shape) bool {
		return s.Kinds != 0 && m.fits(place{t, s, p.named}, depth-1)
	}
	switch {
	case l.form == singleForm || l.form == eitherForm || s.Unknown():
		return true
	case l.tagging == bare:
		return s.HasSymbol(l.tag)
	}
	switch l.form {
	case termForm:
		return s.Kinds != 0
	case boolForm:
		return s.HasSymbol("true") || s.HasSymbol("false") || s.Kinds == texts
	case interfaceForm:
		return p.typ.NumMethod() == 0 && (!p.named || !s.Single()) || s.Has(term.Nil) || s.Optional() ||
			slices.ContainsFunc(m.cases, func(o Option) bool { return o.caseOf.Implements(p.typ) && inner(pointee(o.caseOf), s) })
	case pointerForm:
		return s.Has(term.Nil) || s.Optional() || inner(p.typ.Elem(), s)
	case sliceForm, arrayForm: // () says nothing about whether the elements fit
		return !s.Has(term.Pair) && s.Has(term.Nil) || inner(p.typ.Elem(), s.Car())
	case mapForm:
		return !s.Has(term.Pair) && s.Has(term.Nil) || inner(p.typ.Key(), s.Car().Car()) && inner(p.typ.Elem(), s.Car().Cdr())
	case membersForm:
		return s.Keyed() != nil
	case tupleForm:
		d := m.describe(p.typ)
		return d.fits(s, inner)
	}
	reads, _ := m.leafKinds(p, l.form, s)
	return reads&s.Kinds != 0
}

// fits takes each way to start a list by itself, so that the first field and the others fit the same one.
func (d *declared) fits(s *shape.Shape, inner func(reflect.Type, *shape.Shape) bool) bool {
	fits := func(s *shape.Shape) bool {
		for _, f := range d.listed {
			if !inner(f.Type, s.Car()) {
				return false
			}
			s = s.Cdr()
		}
		return d.rest == nil && s.Has(term.Nil) || d.rest != nil && (s.Has(term.Nil) || inner(d.rest.Type, s))
	}
	if len(d.listed) == 0 {
		return fits(s)
	}
	return slices.ContainsFunc(s.Pairs(), fits)
}
