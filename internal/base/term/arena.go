package term

import "unsafe"

// Arena makes ground pairs and strings from slabs, a few allocations for a whole parse.
type Arena struct {
	// Unpooled allocates each pair alone. A slab lives while any pair in it does, and
	// keeps the slab before it alive, which would retain the whole of a stream.
	Unpooled bool

	cells []cell
	used  int
	bytes []byte
}

const maxSlabCells = 1024

// ArenaFor returns an arena whose first slab holds just so many pairs.
func ArenaFor(pairs int) Arena { return Arena{cells: make([]cell, pairs)} }

// Cons returns a pair of two ground terms.
func (a *Arena) Cons(car, cdr Term) Term {
	if a.used == len(a.cells) {
		a.grow()
	}
	c := &a.cells[a.used]
	a.used++
	c.car, c.cdr = car, cdr
	return Term{ptr: unsafe.Pointer(c), meta: uint64(Pair)}
}

//go:noinline
func (a *Arena) grow() {
	size := min(2*len(a.cells)+7, maxSlabCells-1) // one short, to leave room for the allocator's header
	if a.Unpooled {
		size = 1
	}
	a.cells, a.used = make([]cell, size), 0
}

// SetCdr changes a pair that no user has seen yet, so that a list can grow at its end.
func SetCdr(pair, cdr Term) { (*cell)(pair.ptr).cdr = cdr }

// Overwrite is SetCdr for both halves, which it takes from another pair.
func Overwrite(pair, with Term) { *(*cell)(pair.ptr) = *(*cell)(with.ptr) }

// Concat returns the string head followed by tail. Bytes are only ever appended, so
// earlier results stay valid, and a string that keeps growing is not copied again.
func (a *Arena) Concat(head Term, tail string) Term {
	text := head.Text()
	if text == "" {
		return Str(tail)
	}
	total, filled := len(text)+len(tail), len(a.bytes)
	atEnd := filled >= len(text) && head.ptr == unsafe.Pointer(&a.bytes[filled-len(text)])
	if !atEnd || filled+len(tail) > cap(a.bytes) {
		if filled+total > cap(a.bytes) {
			a.bytes = make([]byte, 0, max(2*total, min(2*cap(a.bytes), 1<<14)))
		}
		a.bytes = append(a.bytes, text...)
	}
	a.bytes = append(a.bytes, tail...)
	return Str(unsafe.String(&a.bytes[len(a.bytes)-total], total))
}
