package bind

import (
	"math/bits"
	"slices"
	"sort"
	"sync"
	"weak"

	"github.com/trivium-go/trivium/internal/base/budget"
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
			switch c.tagging {
			case bare:
				kinds = symbols
			case spliced:
				kinds = term.KindsOf(term.Pair)
			}
			clauses, all := c.shape.Builders(tag, kinds)
			m.Spans, m.sparse = true, m.sparse && all
			m.MarksAll = m.MarksAll || c.form == tupleForm && c.tagging == untagged && len(c.fields) == 0 && c.shape.Has(term.Nil)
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
	// List has inner matches first. Link is the next in the same bucket, and Note the term's list in shared. Both count from 1.
	List []ir.Located
	// All means that it has the matches of every written rule, and not only of the marked clauses.
	All bool
	// buckets holds the first match of each, counting from 1.
	buckets []int32
	// shared holds the spans of each term that has several, in order.
	shared [][]span
}

// spare is the room of the last set. A sync.Pool would keep the terms in it alive, and have the collector scan them.
var spare struct {
	sync.Mutex
	matches weak.Pointer[Matches]
}

// NewMatches returns an empty set. Decode takes it over.
func (m *Model) NewMatches() *Matches {
	spare.Lock()
	defer spare.Unlock()
	x := spare.matches.Value()
	if spare.matches = (weak.Pointer[Matches]{}); x == nil {
		x = new(Matches)
	}
	x.All = m.MarksAll
	return x
}

// AllMatches returns the set of the events of every written rule.
func AllMatches(events []ir.Event) *Matches {
	x := &Matches{All: true, List: make([]ir.Located, len(events))}
	for i, e := range events {
		budget.Check("input", e.End, ir.MaxLocated)
		x.List[i] = ir.Located{Term: e.Term, Start: uint32(e.Start), End: uint32(e.End)}
	}
	return x
}

func (x *Matches) release() {
	const worthKeeping = 1 << 10
	if *x = (Matches{List: x.List[:0], buckets: x.buckets[:0]}); cap(x.List) >= worthKeeping {
		spare.Lock()
		defer spare.Unlock()
		spare.matches = weak.Make(x)
	}
}

func spanOf(m *ir.Located) span { return span{int(m.Start), int(m.End)} }

func (x *Matches) index() {
	x.buckets = append(x.buckets, make([]int32, 1<<bits.Len(uint(2*len(x.List))))...)
	for i := range x.List {
		m := &x.List[i]
		first := x.find(m.Term.ID())
		if first == nil {
			bucket := x.bucket(m.Term.ID())
			m.Link, m.Note, *bucket = *bucket, 0, int32(i+1)
			continue
		} else if first.Note == 0 {
			x.shared = append(x.shared, []span{spanOf(first)})
			first.Note = int32(len(x.shared))
		}
		x.shared[first.Note-1] = append(x.shared[first.Note-1], spanOf(m))
	}
}

// bucket keeps neighbours in memory together, since terms are made and read in much the same order.
func (x *Matches) bucket(id term.ID) *int32 {
	const pairBits = 5
	return &x.buckets[int(id.Address()>>pairBits)&(len(x.buckets)-1)]
}

func (x *Matches) find(id term.ID) *ir.Located {
	for i := *x.bucket(id); i != 0; i = x.List[i-1].Link {
		if x.List[i-1].Term.ID() == id {
			return &x.List[i-1]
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
	if m := d.match(t); m != nil {
		if m.Note != 0 {
			if at, ok := d.next(m); ok {
				return at, true
			}
		}
		if at := spanOf(m); at.end <= d.within.end && (at.start >= d.within.start || at.end > d.done) || d.view != nil {
			return at, true
		}
	}
	if offset, ok := t.OffsetIn(d.file.Text); ok {
		return span{offset, offset + len(t.Text())}, true
	}
	return d.within, false
}

func (d *decoder) match(t term.Term) *ir.Located {
	if !d.matches.All && (texts | numbers).Has(t.Kind()) {
		return nil
	}
	return d.matches.find(t.ID())
}

// next returns the first span of a shared term that ends after what has been read.
func (d *decoder) next(m *ir.Located) (span, bool) {
	all, i := d.matches.shared[m.Note-1], d.taken[m.Note-1]
	if i >= len(all) || all[i].end <= d.done || i > 0 && all[i-1].end > d.done {
		i = sort.Search(len(all), func(i int) bool { return all[i].end > d.done })
	}
	if i == len(all) || all[i].end > d.within.end {
		return span{}, false
	}
	d.taken[m.Note-1], d.untaken = i+1, d.untaken-1
	return all[i], true
}
