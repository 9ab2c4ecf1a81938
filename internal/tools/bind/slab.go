package bind

import (
	"reflect"
	"unsafe"
)

// slab is what is left of a block of zero values of one type. A block lives while any value in it does.
type slab struct {
	block        unsafe.Pointer
	used, length int
}

type sliceHeader struct {
	elements         unsafe.Pointer
	length, capacity int
}

// nothing is where empty things point.
var nothing struct{}

// allocate returns n zero values in a row.
func (d *decoder) allocate(c *codec, n int) unsafe.Pointer {
	if s := &d.slabs[c.slab]; s.used+n < s.length {
		s.used += n
		return unsafe.Add(s.block, uintptr(s.used-n)*c.size)
	}
	return d.allocateLast(c, n)
}

// allocateLast is for the values that end a slab or need another.
func (d *decoder) allocateLast(c *codec, n int) unsafe.Pointer {
	const mostBytes = 16<<10 - 8 // which leaves room for the allocator's header
	if n == 0 || c.size == 0 {
		return unsafe.Pointer(&nothing)
	}
	s := &d.slabs[c.slab]
	if s.used+n > s.length {
		length := min(2*s.length+1, mostBytes/int(c.size))
		if length <= 1 && n == 1 {
			s.length, s.used = 1, 1
			return reflect.New(c.typ).UnsafePointer()
		} else if 4*n > mostBytes/int(c.size) {
			return newBlock(c, n)
		}
		length = max(length, n)
		*s = slab{newBlock(c, length), 0, length}
	}
	s.used += n
	return unsafe.Add(s.block, uintptr(s.used-n)*c.size)
}

func newBlock(c *codec, n int) unsafe.Pointer {
	return reflect.MakeSlice(reflect.SliceOf(c.typ), n, n).UnsafePointer()
}
