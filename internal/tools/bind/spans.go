package bind

import (
	"math/bits"
	"slices"
	"sort"
	"sync"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/tools/bind/shape"
)

// chooseMarks finds the clauses that a parse must report. If each struct with a span is the whole term of some clauses,
// those are enough. Otherwise it takes the span of a term around it, and so all the lists are needed.
func (m *Model) chooseMarks(own *shape.Survey) {
	marked := map[*ir.Clause]bool{}
	m.sparse = m.view == nil
	for _, c := range m.all {
		if len(c.spans) > 0 {
			kinds, tag := lists, c.tag.Text()
			if c.tagging == bare {
				kinds = symbols
			} else if c.tagging == spliced {
				kinds = term.KindsOf(term.Pair)
			}
			clauses, all := c.shape.Builders(tag, kinds)
			m.Spans, m.sparse = true, m.sparse && all
			for _, clause := range clauses {
				marked[clause] = true
			}
		}
	}
	if !m.Spans {
		return
	}
	m.Marked = slices.DeleteFunc(own.Builders(), func(c *ir.Clause) bool {
		if m.view != nil { // a view stands for terms that have a tag
			return c.Head[0].Kind() != term.Pair || c.Head[0].Car().Kind() != term.Symbol
		}
		return m.sparse && !marked[c]
	})
	for _, c := range m.all {
		clauses, _ := c.shape.Builders("", term.AnyKind)
		c.locates = c.takesSpan(len(m.all)) || m.view == nil && (!m.sparse || slices.ContainsFunc(clauses, func(c *ir.Clause) bool { return marked[c] }))
	}
}

// takesSpan reports whether a codec's term may be that of a struct with a span, through at most so many pointers.
func (c *codec) takesSpan(pointers int) bool {
	if c.form == pointerForm || c.form == eitherForm {
		return pointers > 0 && c.elem.takesSpan(pointers-1)
	}
	return len(c.spans) > 0 || slices.ContainsFunc(c.variants, func(v variant) bool { return len(v.codec.spans) > 0 })
}

type span struct{ start, end int }

// Matches holds where the terms of a text were read, by their identity.
type Matches struct {
	// All means that it has the matches of every written rule, and not only of the marked clauses.
	All   bool
	marks []mark
	// buckets holds the first mark of each, counting from 1.
	buckets []int32
	// shared holds the spans of each term that has several, in order.
	shared [][]span
}

type mark struct {
	id term.ID
	span
	// next is the next mark in its bucket, and shared its list there. Both count from 1.
	next, shared int32
}

var spareMatches = sync.Pool{New: func() any { return new(Matches) }}

// NewMatches returns an empty set. Decode takes it over.
func NewMatches() *Matches { return spareMatches.Get().(*Matches) }

// Add notes a match. Inner ones come first.
func (x *Matches) Add(t term.Term, start, end int) {
	x.marks = append(x.marks, mark{id: t.ID(), span: span{start, end}})
}

func (x *Matches) release() {
	clear(x.marks)
	*x = Matches{marks: x.marks[:0], buckets: x.buckets[:0]}
	spareMatches.Put(x)
}

func (x *Matches) index() {
	size := 1 << bits.Len(uint(2*len(x.marks)))
	x.buckets = append(x.buckets, make([]int32, size)...)
	for i := range x.marks {
		m := &x.marks[i]
		first := x.find(m.id)
		if first == nil {
			bucket := x.bucket(m.id)
			m.next, *bucket = *bucket, int32(i+1)
			continue
		} else if first.shared == 0 {
			x.shared = append(x.shared, []span{first.span})
			first.shared = int32(len(x.shared))
		}
		x.shared[first.shared-1] = append(x.shared[first.shared-1], m.span)
	}
}

// bucket keeps neighbours in memory together, since terms are made and read in much the same order.
func (x *Matches) bucket(id term.ID) *int32 {
	const pairBits = 5
	return &x.buckets[int(id.Address()>>pairBits)&(len(x.buckets)-1)]
}

func (x *Matches) find(id term.ID) *mark {
	for i := *x.bucket(id); i != 0; i = x.marks[i-1].next {
		if x.marks[i-1].id == id {
			return &x.marks[i-1]
		}
	}
	return nil
}

// locate finds a term in the text. One that the grammar spells is the same term wherever it
// matched, so the next match counts. A term that no rule gave has the span of the one around it.
func (d *decoder) locate(t term.Term) (span, bool) {
	if d.origins != nil && t.Kind() == term.Pair {
		if origin, ok := d.origins[t.ID()]; ok {
			t = origin
		}
	}
	if !d.matches.All && (t.Kind() == term.String || t.Kind() == term.Number) {
		if d.sparse {
			return d.within, false
		}
	} else if m := d.matches.find(t.ID()); m != nil {
		if m.shared != 0 {
			if at, ok := d.next(m); ok {
				return at, true
			}
		}
		if m.end <= d.within.end && (m.start >= d.within.start || m.end > d.done) || d.view != nil {
			return m.span, true
		}
	}
	if offset, ok := t.OffsetIn(d.file.Text); ok {
		return span{offset, offset + len(t.Text())}, true
	}
	return d.within, false
}

// next returns the first span of a shared term that ends after what has been read.
func (d *decoder) next(m *mark) (span, bool) {
	all, i := d.matches.shared[m.shared-1], d.taken[m.shared-1]
	if i >= len(all) || all[i].end <= d.done || i > 0 && all[i-1].end > d.done {
		i = sort.Search(len(all), func(i int) bool { return all[i].end > d.done })
	}
	if i == len(all) || all[i].end > d.within.end {
		return span{}, false
	}
	d.taken[m.shared-1], d.untaken = i+1, d.untaken-1
	return all[i], true
}
