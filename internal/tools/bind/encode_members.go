package bind

import (
	"reflect"
	"slices"
	"strings"
	"unsafe"

	"github.com/trivium-go/trivium/internal/base/term"
)

// members keeps the old ones in their order and with their keys as they are spelled, and puts new ones after them.
func (e *encoder) members(c *codec, p unsafe.Pointer, old prior) term.Term {
	var others, pairs []term.Term
	olds := old.items()
	indices, written := make([]int, len(olds)), make([]bool, len(c.fields))
	for n, pair := range olds {
		if indices[n] = -1; pair.Car().Kind() == term.String || pair.Car().Kind() == term.Symbol {
			indices[n] = c.member(pair.Car().Text(), 0)
		}
		if indices[n] < 0 {
			others = append(others, pair)
		} else {
			e.noteStyle(&c.fields[indices[n]], pair.Car().Text())
		}
	}
	if f := c.rest; f != nil {
		others = e.entries(f.codec, unsafe.Add(p, f.offset), old.field(term.List(others...), f.offset))
	}
	for n, pair := range olds {
		if indices[n] < 0 {
			if len(others) > 0 && term.Same(others[0].Car(), pair.Car()) {
				pairs, others = append(pairs, others[0]), others[1:]
			}
			continue
		}
		f := &c.fields[indices[n]]
		at, was := unsafe.Add(p, f.offset), old.field(pair.Cdr(), f.offset)
		if written[indices[n]] = true; !f.codec.holdsNothing(at) || f.codec.holdsNothing(was.value) {
			pairs = append(pairs, term.Cons(pair.Car(), e.value(f.codec, at, was)))
		}
	}
	for i := range c.fields {
		if f, at := &c.fields[i], unsafe.Add(p, c.fields[i].offset); !written[i] && !e.leavesOut(f, at) {
			pairs = append(pairs, term.Cons(term.Atom(c.writes, e.keyOf(f)), e.value(f.codec, at, prior{})))
		}
	}
	for _, pair := range others {
		if key := pair.Car(); (key.Kind() == term.String || key.Kind() == term.Symbol) && c.member(key.Text(), 0) >= 0 {
			refuse("the key %s in field %s of %v is that of another field", key.Brief(), c.rest.name, c.typ)
		}
	}
	return term.List(append(pairs, others...)...)
}

// holdsNothing reports whether a value is nil.
func (c *codec) holdsNothing(p unsafe.Pointer) bool {
	k := c.kind
	return (k == reflect.Pointer || k == reflect.Interface || k == reflect.Map || k == reflect.Slice) && c.at(p).IsNil()
}

// leavesOut reports whether a field needs no new key, since it reads back the same without one.
func (e *encoder) leavesOut(f *field, p unsafe.Pointer) bool {
	c := f.codec
	hasNoZero := c.form == termForm || c.form == textForm && !marshals(c.typ)
	return c.holdsNothing(p) || (e.updating || f.omitEmpty || hasNoZero) && c.at(p).IsZero()
}

func (e *encoder) noteStyle(f *field, key string) {
	if f.tagged {
		return
	}
	styles := e.styles
	for i, style := range keyStyles {
		if styles&(1<<i) == 0 && style(f.name) != key {
			styles |= 1 << i
		}
	}
	if styles != 1<<len(keyStyles)-1 {
		e.styles = styles
	}
}

// keyOf spells a new key as the old ones are.
func (e *encoder) keyOf(f *field) string {
	for i, style := range keyStyles {
		if !f.tagged && e.styles&(1<<i) == 0 {
			return style(f.name)
		}
	}
	return f.key
}

// entries returns the old pairs of a map that stay, in their order, and then the new ones in the order of their keys.
func (e *encoder) entries(c *codec, p unsafe.Pointer, old prior) []term.Term {
	var kept, added []term.Term
	entries, written, d := c.at(p), map[any]bool{}, e.newDecoder()
	for _, pair := range old.items() {
		k := reflect.New(c.key.typ)
		d.value(c.key, pair.Car(), k.UnsafePointer())
		if value, was := entries.MapIndex(k.Elem()), c.at(old.value).MapIndex(k.Elem()); value.IsValid() && was.IsValid() {
			written[k.Elem().Interface()] = true
			kept = append(kept, term.Cons(pair.Car(), e.value(c.elem, copyOf(value), prior{pair.Cdr(), copyOf(was)})))
		}
	}
	for key, value := range entries.Seq2() {
		if !written[key.Interface()] {
			added = append(added, term.Cons(e.value(c.key, copyOf(key), prior{}), e.value(c.elem, copyOf(value), prior{})))
		}
	}
	slices.SortFunc(added, func(a, b term.Term) int {
		if a, b = a.Car(), b.Car(); a.Kind() == term.Number && b.Kind() == term.Number {
			return term.ValueOf(a.Text()).Compare(term.ValueOf(b.Text()))
		}
		return strings.Compare(a.String(), b.String())
	})
	return append(kept, added...)
}
