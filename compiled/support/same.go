package support

import (
	"reflect"

	"github.com/trivium-go/trivium/pcg"
)

// sameValue reports whether two values of a function have one term. It may say false for two that are very deep.
func (p *Parser) sameValue(a, b any) bool {
	if r, isRun := a.(interface{ elements() any }); isRun {
		a, b = r.elements(), b.(interface{ elements() any }).elements()
	}
	const deepest = 1000
	return p.same(reflect.ValueOf(a), reflect.ValueOf(b), deepest)
}

func (p *Parser) same(a, b reflect.Value, room int) bool {
	if !a.IsValid() || !b.IsValid() || a.Type() != b.Type() || room == 0 {
		return !a.IsValid() && !b.IsValid()
	}
	switch p.charge(4); a.Kind() {
	case reflect.Pointer:
		return a.Pointer() == b.Pointer() || p.same(a.Elem(), b.Elem(), room-1)
	case reflect.Interface:
		return p.same(a.Elem(), b.Elem(), room-1)
	case reflect.Slice:
		for i := 0; i < a.Len() && a.Len() == b.Len() && a.Pointer() != b.Pointer(); i++ {
			if !p.same(a.Index(i), b.Index(i), room-1) {
				return false
			}
		}
		return a.Len() == b.Len()
	case reflect.Struct:
		if t, isTerm := reflect.TypeAssert[pcg.Term](a); isTerm {
			return p.Equal(t, b.Interface().(pcg.Term))
		}
		for i := 1; i < a.NumField(); i++ { // the first is the span
			if !p.same(a.Field(i), b.Field(i), room-1) {
				return false
			}
		}
		return true
	}
	return a.Equal(b)
}
