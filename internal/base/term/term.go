// Package term is the representation of terms, shared by every stage.
package term

import "unsafe"

// Kind says what a term is.
type Kind uint8

// The kinds up to Name are the ones users meet. The rest never leave an engine.
const (
	Nil Kind = iota
	Symbol
	Number
	String
	Pair
	Var     // a logic variable of a running search
	Name    // a variable as written ($x) or as shown in an answer (_.0)
	Slot    // a clause's variable, by index
	Counter // an integer that an engine keeps among terms
	Opaque  // a pointer that an engine keeps among terms
)

// Term is an immutable value of two words. The zero Term is the empty list.
//
// The low bits of meta hold the kind and the open bit; the rest holds an atom's
// length or a variable's index. An atom points into the text it was cut from, so
// making one allocates nothing. The open bit is set exactly when the term holds a
// variable, which makes groundness and the occurs check constant-time on data.
type Term struct {
	_    [0]func() // == would compare addresses
	ptr  unsafe.Pointer
	meta uint64
}

const (
	kindBits     = 0x0f
	openBit      = 0x10
	payloadShift = 8
)

type cell struct{ car, cdr Term }

// Atom returns a symbol, number or string. The caller vouches for a number's spelling.
func Atom(kind Kind, text string) Term {
	return Term{ptr: unsafe.Pointer(unsafe.StringData(text)), meta: uint64(len(text))<<payloadShift | uint64(kind)}
}

// Sym returns a symbol.
func Sym(name string) Term { return Atom(Symbol, name) }

// Str returns a string.
func Str(text string) Term { return Atom(String, text) }

// Named returns the variable that is spelled as given.
func Named(spelling string) Term { return Atom(Name|openBit, spelling) }

// SlotAt returns a clause's variable.
func SlotAt(index int) Term { return Term{meta: uint64(index)<<payloadShift | uint64(Slot) | openBit} }

// Count wraps a non-negative integer.
func Count(n int) Term { return Term{meta: uint64(n)<<payloadShift | uint64(Counter)} }

const addressBits = 20

// Return packs a frame's offset and an address below 1<<20 into a Counter, whatever the size of an int.
func Return(frame int, address int32) Term {
	return Term{meta: (uint64(frame)<<addressBits|uint64(address))<<payloadShift | uint64(Counter)}
}

// Returns undoes Return.
func (t Term) Returns() (frame int, address int32) {
	return int(t.meta >> (payloadShift + addressBits)), int32(t.meta >> payloadShift & (1<<addressBits - 1))
}

// SetIndex makes t a Counter or a Slot of which only Kind and Index will be asked. It writes no pointer, so the collector need not hear of it.
func (t *Term) SetIndex(like Term) { t.meta = like.meta }

// Pointing returns a Counter that also carries a pointer, for [Deref].
func Pointing[T any](counter Term, p *T) Term {
	return Term{ptr: unsafe.Pointer(p), meta: counter.meta}
}

// Ref returns a Var or an Opaque term that carries a pointer and an index.
func Ref[T any](kind Kind, p *T, index int) Term {
	return Term{ptr: unsafe.Pointer(p), meta: uint64(index)<<payloadShift | uint64(kind) | openBit}
}

// Deref returns the pointer given to Ref or Pointing, which must have been a *T.
func Deref[T any](t Term) *T { return (*T)(t.ptr) }

// Cons returns a pair.
func Cons(car, cdr Term) Term { return (&cell{car, cdr}).term() }

func (c *cell) term() Term {
	return Term{ptr: unsafe.Pointer(c), meta: uint64(Pair) | (c.car.meta|c.cdr.meta)&openBit}
}

// Kind returns what t is.
func (t Term) Kind() Kind { return Kind(t.meta & kindBits) }

// Ground reports whether t holds no variable.
func (t Term) Ground() bool { return t.meta&openBit == 0 }

// Text returns the characters of an atom or a Name.
func (t Term) Text() string { return unsafe.String((*byte)(t.ptr), t.meta>>payloadShift) }

// Index returns the number in a Var, Slot, Counter or Opaque.
func (t Term) Index() int { return int(t.meta >> payloadShift) }

// Car returns the first half of a pair.
func (t Term) Car() Term { return (*cell)(t.ptr).car }

// Cdr returns the second half of a pair.
func (t Term) Cdr() Term { return (*cell)(t.ptr).cdr }

// IsSym reports whether t is the named symbol.
func (t Term) IsSym(name string) bool { return t.Kind() == Symbol && t.Text() == name }

// ID is a term's identity. Terms with one ID are equal; equal terms may differ in it.
type ID struct {
	ptr  unsafe.Pointer
	meta uint64
}

// ID returns the identity of t.
func (t Term) ID() ID { return ID{t.ptr, t.meta} }

// Address returns a number for hashing. Pairs that were made together have numbers close together.
func (id ID) Address() uintptr { return uintptr(id.ptr) }

// Kinds is a set of kinds.
type Kinds uint16

// AnyKind holds every kind.
const AnyKind = ^Kinds(0)

// KindsOf returns the set of the given kinds.
func KindsOf(kinds ...Kind) Kinds {
	var set Kinds
	for _, k := range kinds {
		set |= 1 << k
	}
	return set
}

// Has reports whether k is in the set.
func (s Kinds) Has(k Kind) bool { return s&(1<<k) != 0 }

// OffsetIn returns where an atom's characters lie in text, if it was cut from that very text.
func (t Term) OffsetIn(text string) (int, bool) {
	offset := uintptr(t.ptr) - uintptr(unsafe.Pointer(unsafe.StringData(text)))
	return int(offset), hasText.Has(t.Kind()) && offset < uintptr(len(text))
}
