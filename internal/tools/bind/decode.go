package bind

import (
	"encoding"
	"errors"
	"fmt"
	"reflect"
	"sort"
	"strconv"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

type span struct{ start, end int }

type decoder struct {
	*Model
	file  *source.File
	spans map[term.ID][]span
	// within is the span of the term being read, and done how far its parts have reached.
	within span
	done   int
	depth  budget.Depth
}

// Decode fills v from a term, or stops the run. The file and the matches in it give positions, and may be nil.
func (m *Model) Decode(t term.Term, v reflect.Value, file *source.File, matches []ir.Event) {
	d := &decoder{Model: m, file: file, spans: map[term.ID][]span{}}
	for _, e := range matches {
		d.spans[e.Term.ID()] = append(d.spans[e.Term.ID()], span{e.Start, e.End})
	}
	if file != nil {
		d.within.end = len(file.Text)
	}
	d.value(t, v)
}

// locate finds a term in the text. One that the grammar spells is the same term wherever it
// matched, so the next match counts. A term that no rule gave has the span of the one around it.
func (d *decoder) locate(t term.Term) (span, bool) {
	all := d.spans[t.ID()]
	if i := sort.Search(len(all), func(i int) bool { return all[i].end > d.done }); i < len(all) && all[i].end <= d.within.end {
		return all[i], true
	} else if len(all) > 0 && all[0].start >= d.within.start && all[0].end <= d.within.end {
		return all[0], true
	}
	if d.file != nil {
		if offset, ok := t.OffsetIn(d.file.Text); ok {
			return span{offset, offset + len(t.Text())}, true
		}
	}
	return d.within, false
}

func (d *decoder) fail(format string, args ...any) {
	source.Pos{File: d.file, Offset: d.within.start}.Reject("%s", source.Visible(fmt.Sprintf(format, args...)))
}

func (d *decoder) value(t term.Term, v reflect.Value) {
	outer := d.within
	at, found := d.locate(t)
	if d.within = at; found {
		d.done = at.start
	}
	d.depth.Run(func() { d.content(d.untag(t, v.Type()), v) })
	if d.within = outer; found {
		d.done = at.end
	}
}

// hasTag reports whether a term has the tag of a type, or else a kind that the type can be read from.
func (m *Model) hasTag(t term.Term, to reflect.Type) bool {
	switch m.form(to) {
	case untagged:
		return m.kinds(to).Has(t.Kind()) && (to.Kind() != reflect.Bool || t.IsSym("true") || t.IsSym("false"))
	case bare:
		return t.IsSym(m.tags[to])
	case wrapped:
		return t.Tagged(m.tags[to]) && t.Cdr().Kind() == term.Pair && t.Cdr().Cdr().Kind() == term.Nil && m.kinds(to).Has(t.Cdr().Car().Kind())
	}
	if l := m.structs[to]; l != nil && t.Tagged(m.tags[to]) {
		items, _ := t.Cdr().Split()
		return len(items) == len(l.listed) || len(items) > len(l.listed) && l.rest != none
	}
	return t.Tagged(m.tags[to])
}

func (d *decoder) untag(t term.Term, to reflect.Type) term.Term {
	if !d.hasTag(t, to) {
		d.mismatch(t, to)
	}
	switch d.form(to) {
	case bare:
		return term.Term{}
	case wrapped:
		return t.Cdr().Car()
	case spliced:
		return t.Cdr()
	}
	return t
}

func (d *decoder) mismatch(t term.Term, to reflect.Type) {
	hint := ""
	if t.Kind() == term.Symbol && to.Kind() == reflect.String {
		hint = "; a symbol goes into a pcg.Symbol"
	} else if l := d.structs[to]; l != nil && t.Kind() == term.Pair {
		hint = fmt.Sprintf(", which takes a list of %d fields", len(l.listed))
		if d.tags[to] != "" {
			hint += " after " + d.tags[to]
		}
	}
	d.fail("cannot read %s into %v%s", t.Brief(), to, hint)
}

func (d *decoder) content(t term.Term, v reflect.Value) {
	switch to := v.Type(); {
	case to == d.Term:
		v.Set(reflect.ValueOf(t).Convert(to))
	case isText(to):
		budget.Guard("UnmarshalText", func() {
			if err := v.Addr().Interface().(encoding.TextUnmarshaler).UnmarshalText([]byte(t.Text())); err != nil {
				d.fail("cannot read %s into %v: %v", t.Brief(), to, err)
			}
		})
	case v.CanInt() || v.CanUint() || v.CanFloat():
		d.number(t.Text(), v)
	case to.Kind() == reflect.String:
		v.SetString(t.Text())
	case to.Kind() == reflect.Bool:
		v.SetBool(t.IsSym("true"))
	case to.Kind() == reflect.Pointer:
		if t.Kind() != term.Nil {
			v.Set(reflect.New(to.Elem()))
			d.content(d.untag(t, to.Elem()), v.Elem())
		}
	case to.Kind() == reflect.Interface:
		d.variant(t, v)
	case to.Kind() == reflect.Struct:
		d.fields(t, v)
	default:
		d.list(t, v)
	}
}

func (d *decoder) number(spelling string, v reflect.Value) {
	var err error
	switch bits := v.Type().Bits(); {
	case v.CanInt():
		var n int64
		n, err = strconv.ParseInt(spelling, 10, bits)
		v.SetInt(n)
	case v.CanFloat():
		var n float64
		n, err = strconv.ParseFloat(spelling, bits)
		v.SetFloat(n)
	case term.ValueOf(spelling).Sign < 0:
		err = strconv.ErrRange
	case spelling != "-0":
		var n uint64
		n, err = strconv.ParseUint(spelling, 10, bits)
		v.SetUint(n)
	}
	if brief := term.Atom(term.Number, spelling).Brief(); errors.Is(err, strconv.ErrRange) {
		d.fail("%s overflows %v", brief, v.Type())
	} else if err != nil {
		d.fail("%s is not an integer, as %v needs", brief, v.Type())
	}
}

// variant takes the first case with the term's tag, or else the first without a tag that suits its kind.
func (d *decoder) variant(t term.Term, v reflect.Value) {
	for _, tagged := range []bool{true, false} {
		for _, c := range d.cases {
			if to := pointee(c.Type); (c.Tag != "") == tagged && d.hasTag(t, to) && c.Type.Implements(v.Type()) {
				made := reflect.New(to)
				if d.content(d.untag(t, to), made.Elem()); to == c.Type {
					made = made.Elem()
				}
				v.Set(made)
				return
			}
		}
	}
	if v.NumMethod() == 0 {
		v.Set(reflect.ValueOf(t).Convert(d.Term))
	} else if t.Kind() != term.Nil {
		d.fail("no case of %v is registered for %s", v.Type(), t.Brief())
	}
}

func (d *decoder) fields(list term.Term, v reflect.Value) {
	l, rest := d.structs[v.Type()], list
	for _, i := range l.spans {
		v.Field(i).Field(0).SetInt(int64(d.within.start))
		v.Field(i).Field(1).SetInt(int64(d.within.end))
	}
	for _, i := range l.listed {
		if rest.Kind() != term.Pair {
			d.mismatch(list, v.Type())
		}
		d.value(rest.Car(), v.Field(i))
		rest = rest.Cdr()
	}
	if l.rest != none {
		d.value(rest, v.Field(l.rest))
	} else if rest.Kind() != term.Nil {
		d.mismatch(list, v.Type())
	}
}

func (d *decoder) list(list term.Term, v reflect.Value) {
	items, tail := list.Split()
	if tail.Kind() != term.Nil || v.Kind() == reflect.Array && v.Len() != len(items) {
		d.mismatch(list, v.Type())
	}
	if v.Kind() == reflect.Map {
		v.Set(reflect.MakeMapWithSize(v.Type(), len(items)))
	} else if v.Kind() == reflect.Slice && len(items) > 0 {
		v.Set(reflect.MakeSlice(v.Type(), len(items), len(items)))
	}
	for i, item := range items {
		if v.Kind() == reflect.Map {
			d.entry(item, v)
		} else {
			d.value(item, v.Index(i))
		}
	}
}

func (d *decoder) entry(pair term.Term, v reflect.Value) {
	outer := d.within
	if d.within, _ = d.locate(pair); pair.Kind() != term.Pair {
		d.fail("cannot read %s into %v, whose entries are (key . value)", pair.Brief(), v.Type())
	}
	key, value := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
	if d.value(pair.Car(), key); !key.Comparable() || v.MapIndex(key).IsValid() {
		d.within, _ = d.locate(pair.Car())
		d.fail("the key %s cannot go into %v: it is there already, or is no key", pair.Car().Brief(), v.Type())
	}
	d.value(pair.Cdr(), value)
	v.SetMapIndex(key, value)
	d.within = outer
}
