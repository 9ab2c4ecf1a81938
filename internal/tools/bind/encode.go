package bind

import (
	"fmt"
	"reflect"
	"slices"
	"unsafe"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
)

// NoTerm is the error for a value that no term stands for.
type NoTerm struct{ Reason string }

func (e *NoTerm) Error() string { return e.Reason }

func refuse(format string, args ...any) { budget.Abort(&NoTerm{fmt.Sprintf(format, args...)}) }

type encoder struct {
	*Model
	depth budget.Depth
	open  map[reference]bool
	// updating means that there is an old text, to which no key is added for a zero value.
	updating bool
	// styles is a bit for each of the keyStyles that some key of the old text does not have.
	styles uint
	// replaced holds the old term of each list that has one, for a view.
	replaced map[term.ID]term.Term
}

type reference struct {
	at unsafe.Pointer
	of reflect.Type
}

// Encode returns the term of the value that p points to, or stops the run. If the model is Closed, it is one of the closed grammar.
func (m *Model) Encode(p unsafe.Pointer) term.Term {
	e := &encoder{Model: m, open: map[reference]bool{}}
	return e.stored(term.Term{}, e.value(m.root, p, prior{}), nil)
}

// Merge is Encode for a value that replaces an old one, which was read from a term. It keeps all that it can of that.
func (m *Model) Merge(p unsafe.Pointer, old term.Term, oldValue unsafe.Pointer) term.Term {
	e := &encoder{Model: m, open: map[reference]bool{}, updating: true}
	shown, origins := old, map[term.ID]term.Term{}
	if m.view != nil {
		e.replaced = map[term.ID]term.Term{}
		shown = m.view.Show(old, func(shown, origin term.Term) { origins[shown.ID()] = origin })
	}
	return e.stored(old, e.value(m.root, p, prior{shown, oldValue}), origins)
}

func (e *encoder) stored(old, t term.Term, origins map[term.ID]term.Term) term.Term {
	if e.view == nil {
		return t
	} else if !t.Tagged(MembersTag) {
		refuse("a document is a struct or a map, and not %s", t.Brief())
	}
	return e.view.Store(old, t, func(shown term.Term) (term.Term, bool) {
		origin, ok := origins[e.replaced[shown.ID()].ID()]
		return origin, ok
	})
}

func (e *encoder) value(c *codec, p unsafe.Pointer, old prior) (t term.Term) {
	const suspicious = 1000 // cycles are looked for only below this depth, so that ordinary values pay nothing
	if e.depth > suspicious && (c.form == pointerForm || c.form == mapForm || c.form == interfaceForm || c.form == sliceForm && (*sliceHeader)(p).length > 0) {
		ref := reference{*(*unsafe.Pointer)(p), c.typ}
		if c.form == interfaceForm {
			ref.at = (*[2]unsafe.Pointer)(p)[1]
		}
		if e.open[ref] {
			refuse("a value of %v contains itself", c.typ)
		}
		e.open[ref] = true
		defer delete(e.open, ref)
	}
	whole := old.term
	if old.exists() && (c.isLeaf() && c.sameLeaf(p, old.value) || c.holdsNothing(p) && c.holdsNothing(old.value) && c.form != eitherForm) {
		return whole
	} else if content, ok := c.untag(whole); ok && !c.isNull(whole) {
		old.term = content
	} else {
		old = prior{}
	}
	if c.isLeaf() {
		t = e.leaf(c, p, old)
	} else {
		e.depth.Run(func() { t = e.content(c, p, old) })
	}
	switch c.tagging {
	case bare:
		return c.tag
	case wrapped:
		t = term.List(c.tag, t)
	case spliced:
		t = term.Cons(c.tag, t)
	}
	if e.replaced != nil && old.exists() && t.Kind() == term.Pair {
		e.replaced[t.ID()] = whole
	}
	return t
}

func (e *encoder) content(c *codec, p unsafe.Pointer, old prior) term.Term {
	switch c.form {
	case pointerForm:
		if old.exists() {
			old.value = *(*unsafe.Pointer)(old.value)
		}
		if held := *(*unsafe.Pointer)(p); held != nil {
			return e.present(c.elem, held, old)
		}
		return c.none
	case interfaceForm:
		return e.held(c, c.at(p), old)
	case singleForm:
		if c.nilIsEmpty && c.at(p).IsNil() {
			return term.Term{}
		}
		return term.List(e.value(c.elem, p, old.first(0)))
	case eitherForm:
		if old.exists() && c.either(old.term) == c.text || !old.exists() && !e.hasTerms(c.elem) {
			return e.value(c.text, p, old)
		}
		return e.value(c.elem, p, old)
	case tupleForm:
		return e.tuple(c, p, old)
	case membersForm:
		return e.members(c, p, old)
	case mapForm:
		return term.List(e.entries(c, p, old)...)
	}
	elements := c.elements(p)
	olds, items := e.aligned(c, elements, old), make([]term.Term, len(elements))
	for i, element := range elements {
		items[i] = e.value(c.elem, element, olds[i])
	}
	return term.List(items...)
}

// present is value for what a pointer or an interface holds. It leaves an option's () to their own nil.
func (e *encoder) present(c *codec, p unsafe.Pointer, old prior) term.Term {
	if c.form == singleForm && old.term.Kind() == term.Pair {
		return term.List(e.value(c.elem, p, old.first(0)))
	} else if c.form == singleForm {
		return term.List(e.value(c.elem, p, prior{}))
	}
	return e.value(c, p, old)
}

// hasTerms reports whether the grammar may give a term for what a type with only UnmarshalText is made of.
func (e *encoder) hasTerms(c *codec) bool {
	e.compiling.Lock()
	defer e.compiling.Unlock()
	l := e.tagged(c.place, c.form)
	hidesAll := c.form == tupleForm && c.size > 0 && len(c.allFields()) == 0
	return !hidesAll && l.content.Kinds&c.own != 0 && e.fitsAs(c.place, l, lookDepth)
}

// elements returns a pointer to each of a slice or an array.
func (c *codec) elements(p unsafe.Pointer) []unsafe.Pointer {
	elements := make([]unsafe.Pointer, c.at(p).Len())
	if c.form == sliceForm {
		p = (*sliceHeader)(p).elements
	}
	for i := range elements {
		elements[i] = unsafe.Add(p, uintptr(i)*c.elem.size)
	}
	return elements
}

// copyOf returns a pointer to a copy of a value.
func copyOf(v reflect.Value) unsafe.Pointer {
	made := reflect.New(v.Type())
	made.Elem().Set(v)
	return made.UnsafePointer()
}

func (e *encoder) held(c *codec, v reflect.Value, old prior) term.Term {
	if v.IsNil() || v.Elem().Kind() == reflect.Pointer && v.Elem().IsNil() {
		return c.none
	}
	v = reflect.Indirect(v.Elem())
	inner := e.heldCodec(c, v.Type())
	if old.exists() {
		was := c.at(old.value)
		if old.value = nil; !was.IsNil() && pointee(was.Elem().Type()) == v.Type() {
			old.value = copyOf(reflect.Indirect(was.Elem()))
		}
	}
	return e.present(inner, copyOf(v), old)
}

func (e *encoder) heldCodec(c *codec, t reflect.Type) (held *codec) {
	if i := slices.IndexFunc(c.variants, func(v variant) bool { return v.codec.typ == t }); i >= 0 {
		return c.variants[i].codec
	} else if _, registered := e.tags[t]; !registered && (!c.named || c.typ.NumMethod() > 0) {
		refuse("%v is not registered as a case of %v", t, c.typ)
	}
	e.compiling.Lock()
	defer e.compiling.Unlock()
	apart := e.apart()
	if err := budget.Catch(func() { held = apart.compile(place{t, c.shape, c.named}) }); err != nil {
		e.later = nil // it has codecs that are half made
		refuse("%v", err)
	}
	return held
}

func (e *encoder) tuple(c *codec, p unsafe.Pointer, old prior) term.Term {
	items, tail := make([]term.Term, len(c.fields)), term.Term{}
	for i, f := range c.fields {
		if items[i] = e.value(f.codec, unsafe.Add(p, f.offset), old.first(f.offset)); old.exists() {
			old.term = old.term.Cdr()
		}
	}
	if f := c.rest; f != nil {
		tail = e.value(f.codec, unsafe.Add(p, f.offset), old.field(old.term, f.offset))
	}
	return term.Improper(items, tail)
}
