package support

import "unsafe"

// slabBytes is the size up to which slabs grow. A slab lives as long as any value in it.
const slabBytes = 32 << 10

// growth sizes the slabs of one type.
type growth struct{ total int }

// next returns the length of a slab. It is several times that of all before it, unless the rest of the text should need fewer at the rate so far.
func (g *growth) next(p *Parser, pos int, elementBytes uintptr, least int) int {
	p.meter.Poll()
	const first = 4
	expected := int(float64(g.total) * float64(len(p.Text)-pos) / float64(pos+1))
	most := slabBytes/int(elementBytes) - 1 // one short, to leave room for the allocator's header
	length := max(min(5*g.total+first, expected*3/4+g.total/16+first, most), least)
	g.total += length
	return length
}

// Nodes makes the structs of one type, a few allocations for a whole parse.
type Nodes[T any] struct {
	slab []T
	used int
	growth
}

// New returns a struct of zeros, for a parse that has come to an offset.
func (n *Nodes[T]) New(p *Parser, pos int) *T {
	if n.used == len(n.slab) {
		n.grow(p, pos)
	}
	n.used++
	return &n.slab[n.used-1]
}

func (n *Nodes[T]) grow(p *Parser, pos int) {
	n.slab, n.used = make([]T, n.next(p, pos, unsafe.Sizeof(n.slab[0]), 1)), 0
}

// Slices makes those of one type. A slab fills from its end, so the last slice that was made can gain a first element in place.
type Slices[T any] struct {
	slab []T
	free int
	// spare holds the buffers of runs that have ended.
	spare []*[]T
	growth
}

// Run is the elements of a list so far: the first of a buffer. Another way to read the text may have added more to that.
type Run[T any] struct {
	buffer *[]T
	length int
}

func (r Run[T]) elements() any {
	if r.length == 0 {
		return nil
	}
	return (*r.buffer)[:r.length]
}

// take returns room for a slice. A new slab has some to spare.
func (s *Slices[T]) take(p *Parser, pos, length, spare int) []T {
	if s.free < length {
		s.slab = make([]T, s.next(p, pos, unsafe.Sizeof(s.slab[0]), length+spare))
		s.free = len(s.slab)
	}
	s.free -= length
	return s.slab[s.free : s.free+length : s.free+length]
}

// Cons returns an element followed by a slice.
func (s *Slices[T]) Cons(p *Parser, pos int, first T, rest []T) []T {
	if len(rest) > 0 && s.free > 0 && s.free < len(s.slab) && &rest[0] == &s.slab[s.free] {
		s.free--
		s.slab[s.free] = first
		return s.slab[s.free : s.free+1+len(rest) : s.free+1+len(rest)]
	}
	list := s.take(p, pos, 1+len(rest), len(rest))
	if list[0] = first; len(rest) > 0 {
		p.charge(copy(list[1:], rest))
	}
	return list
}

// Add returns a run with one more element.
func (s *Slices[T]) Add(p *Parser, r Run[T], element T) Run[T] {
	if r.buffer == nil || len(*r.buffer) != r.length {
		var buffer *[]T
		if last := len(s.spare) - 1; last >= 0 {
			buffer, s.spare = s.spare[last], s.spare[:last]
		} else {
			buffer = new([]T)
		}
		if *buffer = (*buffer)[:0]; r.length > 0 {
			p.charge(r.length)
			*buffer = append(*buffer, (*r.buffer)[:r.length]...)
		}
		r.buffer = buffer
	}
	*r.buffer = append(*r.buffer, element)
	return Run[T]{r.buffer, r.length + 1}
}

// End returns the elements of a run followed by a slice. isFinal means that no choice can come back to the run.
func (s *Slices[T]) End(p *Parser, pos int, r Run[T], rest []T, isFinal bool) []T {
	if r.length == 0 {
		return rest
	}
	list := s.take(p, pos, r.length+len(rest), 1)
	if copy(list, *r.buffer); len(rest) > 0 || !isFinal {
		p.charge(copy(list[r.length:], rest) + r.length)
	}
	if isFinal {
		s.spare = append(s.spare, r.buffer)
	}
	return list
}

// Emptied returns what another parse can use again.
func (s *Slices[T]) Emptied() Slices[T] {
	for _, buffer := range s.spare {
		*buffer = emptied(*buffer)
	}
	return Slices[T]{spare: emptiedTo(s.spare, len(s.spare))}
}

// worthKeeping is the length of a buffer beyond which to clear it after each parse would cost more than to make one.
const worthKeeping = 256

func emptied[T any](buffer []T) []T { return emptiedTo(buffer, 0) }

func emptiedTo[T any](buffer []T, length int) []T {
	if cap(buffer) > worthKeeping {
		return nil
	}
	clear(buffer[length:cap(buffer)])
	return buffer[:length]
}

// As returns a node as another type that holds it, and nil as nil.
func As[T any](node any) T {
	converted, _ := node.(T)
	return converted
}

// Up is As for a pointer that may be nil.
func Up[T, S any](node *S) (converted T) {
	if node != nil {
		converted = any(node).(T)
	}
	return converted
}

// First returns the node in a slice of one, or nil.
func First[T any](list []T) (node T) {
	if len(list) > 0 {
		node = list[0]
	}
	return node
}

// Only returns a pointer to the element of a slice of one, or nil.
func Only[T any](list []T) *T {
	if len(list) == 0 {
		return nil
	}
	return &list[0]
}
