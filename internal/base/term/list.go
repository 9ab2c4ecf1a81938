package term

import (
	"iter"
	"strings"
	"unsafe"
)

// List returns the proper list of items.
func List(items ...Term) Term { return Improper(items, Term{}) }

// Improper returns the list of items that ends in tail.
func Improper(items []Term, tail Term) Term {
	cells := make([]cell, len(items))
	for i := len(items) - 1; i >= 0; i-- {
		cells[i] = cell{items[i], tail}
		tail = cells[i].term()
	}
	return tail
}

// Items yields the elements of a list, up to whatever ends it.
func (t Term) Items() iter.Seq[Term] {
	return func(yield func(Term) bool) {
		for rest := t; rest.Kind() == Pair && yield(rest.Car()); {
			rest = rest.Cdr()
		}
	}
}

// Split returns the elements of a list and what ends it.
func (t Term) Split() (items []Term, tail Term) {
	for ; t.Kind() == Pair; t = t.Cdr() {
		items = append(items, t.Car())
	}
	return items, t
}

// Tagged reports whether t is a list that starts with the named symbol.
func (t Term) Tagged(tag string) bool { return t.Kind() == Pair && t.Car().IsSym(tag) }

// Map returns t with each variable replaced by f's result. Ground parts are shared.
// It recurses on nesting, so it is for terms that a grammar's author wrote.
func (t Term) Map(f func(variable Term) Term) Term {
	switch {
	case t.Ground():
		return t
	case t.Kind() != Pair:
		return f(t)
	}
	car := t.Car().Map(f)
	return Cons(car, t.Cdr().Map(f))
}

// EachVar calls f for each occurrence of a variable in t, from left to right.
func (t Term) EachVar(f func(variable Term)) {
	for ; !t.Ground(); t = t.Cdr() {
		if t.Kind() != Pair {
			f(t)
			return
		}
		t.Car().EachVar(f)
	}
}

// Own returns a term that is equal to t, with an ID that no other has. The parts of a pair are shared.
func (t Term) Own() Term {
	switch kind := t.Kind(); {
	case kind == Pair:
		t.ptr = unsafe.Pointer(&cell{t.Car(), t.Cdr()})
	case kind <= String:
		t.ptr = unsafe.Pointer(unsafe.SliceData(append(make([]byte, 0, len(t.Text())+1), t.Text()...)))
	}
	return t
}

// Copy returns t in pairs of its own.
func (t Term) Copy() Term { return t.copy(false) }

// Detached is Copy, with texts of its own too.
func (t Term) Detached() Term { return t.copy(true) }

func (t Term) copy(texts bool) Term {
	var arena Arena
	root := t
	for todo := []*Term{&root}; len(todo) > 0; {
		at := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if at.Kind() == Pair {
			at.ptr = arena.Cons(at.Car(), at.Cdr()).ptr
			c := (*cell)(at.ptr)
			todo = append(todo, &c.cdr, &c.car)
		} else if kind := at.Kind(); texts && (kind == String || kind == Symbol || kind == Number) {
			*at = Atom(kind, strings.Clone(at.Text()))
		}
	}
	return root
}
