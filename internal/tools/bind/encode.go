package bind

import (
	"encoding"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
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
}

type reference struct {
	at unsafe.Pointer
	of reflect.Type
}

// Encode returns the term of a value, or stops the run.
func (m *Model) Encode(v reflect.Value) term.Term {
	return (&encoder{Model: m, open: map[reference]bool{}}).value(v)
}

func (e *encoder) value(v reflect.Value) (t term.Term) {
	const suspicious = 1000 // cycles are looked for only below this depth, so that ordinary values pay nothing
	if k := v.Kind(); e.depth > suspicious && (k == reflect.Pointer || k == reflect.Map || k == reflect.Slice && v.Len() > 0) {
		ref := reference{v.UnsafePointer(), v.Type()}
		if e.open[ref] {
			refuse("a value of %v contains itself", v.Type())
		}
		e.open[ref] = true
		defer delete(e.open, ref)
	}
	e.depth.Run(func() { t = e.content(v) })
	switch tag := term.Sym(e.tags[v.Type()]); e.form(v.Type()) {
	case bare:
		return tag
	case wrapped:
		return term.List(tag, t)
	case spliced:
		return term.Cons(tag, t)
	}
	return t
}

func (e *encoder) content(v reflect.Value) term.Term {
	switch from := v.Type(); {
	case from == e.Term:
		return v.Convert(reflect.TypeFor[term.Term]()).Interface().(term.Term)
	case from == e.Symbol:
		return term.Sym(v.String())
	case isText(from):
		return marshal(v)
	case v.CanInt():
		return term.Atom(term.Number, strconv.FormatInt(v.Int(), 10))
	case v.CanUint():
		return term.Atom(term.Number, strconv.FormatUint(v.Uint(), 10))
	case v.CanFloat():
		return float(v.Float(), from.Bits())
	}
	switch v.Kind() {
	case reflect.String:
		return term.Str(v.String())
	case reflect.Bool:
		return term.Sym(strconv.FormatBool(v.Bool()))
	case reflect.Pointer, reflect.Interface:
		return e.held(v)
	case reflect.Struct:
		return e.fields(v)
	case reflect.Map:
		return e.entries(v)
	}
	items := make([]term.Term, v.Len())
	for i := range items {
		items[i] = e.value(v.Index(i))
	}
	return term.List(items...)
}

func marshal(v reflect.Value) (t term.Term) {
	addressable := reflect.New(v.Type())
	addressable.Elem().Set(v)
	budget.Guard("MarshalText", func() {
		text, err := addressable.Interface().(encoding.TextMarshaler).MarshalText()
		if t = term.Str(string(text)); err != nil {
			refuse("%v: %v", v.Type(), err)
		}
	})
	return t
}

// float writes no exponent unless the number is extreme, since many grammars have none.
func float(n float64, bits int) term.Term {
	format := byte('f')
	if size := math.Abs(n); math.IsNaN(n) || math.IsInf(n, 0) {
		refuse("%v is not a number", n)
	} else if size >= 1e21 || size != 0 && size < 1e-21 {
		format = 'e'
	}
	return term.Atom(term.Number, strconv.FormatFloat(n, format, -1, bits))
}

func (e *encoder) held(v reflect.Value) term.Term {
	if v.IsNil() {
		return term.Term{}
	}
	held := v.Elem().Type()
	if _, registered := e.tags[pointee(held)]; v.Kind() == reflect.Interface && !registered && held != e.Term {
		refuse("%v is not registered as a case of %v", held, v.Type())
	}
	return e.value(v.Elem())
}

func (e *encoder) fields(v reflect.Value) term.Term {
	l, tail := e.structs[v.Type()], term.Term{}
	items := make([]term.Term, len(l.listed))
	for n, i := range l.listed {
		items[n] = e.value(v.Field(i))
	}
	if l.rest != none {
		tail = e.value(v.Field(l.rest))
	}
	return term.Improper(items, tail)
}

func (e *encoder) entries(v reflect.Value) term.Term {
	var pairs []term.Term
	for key, value := range v.Seq2() {
		pairs = append(pairs, term.Cons(e.value(key), e.value(value)))
	}
	slices.SortFunc(pairs, func(a, b term.Term) int {
		if a, b = a.Car(), b.Car(); a.Kind() == term.Number && b.Kind() == term.Number {
			return term.ValueOf(a.Text()).Compare(term.ValueOf(b.Text()))
		}
		return strings.Compare(a.String(), b.String())
	})
	return term.List(pairs...)
}
