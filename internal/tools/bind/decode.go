package bind

import (
	"fmt"
	"reflect"
	"unsafe"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
)

type decoder struct {
	*Model
	file    *source.File
	matches *Matches
	// origins holds the term that each list of a view stands for.
	origins map[term.ID]term.Term
	// within is the span of the term being read, and done how far its parts have reached.
	within span
	done   int
	// taken holds how far each of the matches' shared lists has been read, and untaken how many of their spans have not.
	taken   []int
	untaken int
	// found means that the last term to be located has a span of its own, and lost that some struct had none.
	found, lost bool

	slabs []slab
	depth budget.Depth
	// above is the term at the last change of stacks.
	above     *term.Term
	variables int
}

// Decode fills the zero value that p points to from a term, or stops the run. The file and the matches in it give
// positions, and may be nil. It reports false if it takes the matches of all rules to be sure of the spans.
func (m *Model) Decode(t term.Term, p unsafe.Pointer, file *source.File, matches *Matches) (sure bool) {
	d := m.newDecoder()
	if d.file, d.matches = file, matches; file != nil {
		d.within.end = len(file.Text)
	}
	if matches != nil {
		defer matches.release()
		matches.index()
		d.taken = make([]int, len(matches.shared))
		for _, spans := range matches.shared {
			d.untaken += len(spans)
		}
	}
	if m.view != nil && matches != nil {
		d.origins = map[term.ID]term.Term{}
		t = m.view.Show(t, func(shown, origin term.Term) { d.origins[shown.ID()] = origin })
	} else if m.view != nil {
		t = m.view.Show(t, nil)
	}
	d.value(m.root, t, p)
	return !m.sparse || !d.lost && d.untaken == 0
}

func (m *Model) newDecoder() *decoder { return &decoder{Model: m, slabs: make([]slab, m.slabCount)} }

func (d *decoder) fail(format string, args ...any) {
	source.Pos{File: d.file, Offset: d.within.start}.Reject("%s", source.Visible(fmt.Sprintf(format, args...)))
}

// failAt is fail for a part of the present term.
func (d *decoder) failAt(t term.Term, format string, args ...any) {
	if d.matches != nil {
		d.within, _ = d.locate(t)
	}
	d.fail(format, args...)
}

func (d *decoder) value(c *codec, t term.Term, p unsafe.Pointer) {
	if d.matches == nil || !d.matches.All && (!c.locates || d.sparse && (texts|numbers).Has(t.Kind())) {
		d.read(c, t, p)
		return
	}
	outer := d.within
	at, found := d.locate(t)
	if d.within, d.found = at, found; found {
		d.done = at.start
	}
	d.read(c, t, p)
	if d.within = outer; found {
		d.done = at.end
	}
}

// read is value for a term that has been located.
func (d *decoder) read(c *codec, whole term.Term, p unsafe.Pointer) {
	t := whole
	if c.tagging != untagged {
		var ok bool
		if t, ok = c.untag(whole); !ok {
			d.unlessNull(c, whole)
			return
		}
	}
	switch {
	case !c.reads.Has(t.Kind()):
		d.unlessNull(c, whole)
	case c.form == stringForm && t.Kind() == term.String:
		*(*string)(p) = t.Text()
	case c.isLeaf():
		d.leaf(c, t, p)
	case d.depth.Full():
		d.onFreshStack(c, whole, t, p)
		d.depth--
	default:
		d.content(c, whole, t, p)
		d.depth--
	}
}

func (d *decoder) onFreshStack(c *codec, whole, t term.Term, p unsafe.Pointer) {
	above := d.above
	if above != nil && above.ID() == t.ID() {
		d.fail("cannot read %s into %v, which holds nothing but itself", t.Brief(), c.typ)
	}
	d.above = &t
	budget.OnFreshStack(func() { d.content(c, whole, t, p) })
	d.above = above
}

func (c *codec) untag(t term.Term) (content term.Term, ok bool) {
	switch {
	case c.tagging == untagged:
		return t, true
	case c.tagging == bare:
		return term.Term{}, t.IsSym(c.tag.Text())
	case !t.Tagged(c.tag.Text()):
		return t, false
	case c.tagging == spliced:
		return t.Cdr(), true
	case t.Cdr().Kind() == term.Pair && t.Cdr().Cdr().Kind() == term.Nil:
		return t.Cdr().Car(), true
	}
	return t, false
}

func (c *codec) isNull(t term.Term) bool {
	return c.null != "" && t.IsSym(c.null) || c.nilIsEmpty && t.Kind() == term.Nil
}

func (d *decoder) unlessNull(c *codec, t term.Term) {
	if !c.isNull(t) {
		d.mismatch(c, t)
	}
}

func (d *decoder) mismatch(c *codec, t term.Term) {
	hint := ""
	switch {
	case isAbsent(t):
		d.fail("cannot read an option that is left out into %v; it goes into a pointer", c.typ)
	case t.Kind() == term.Symbol && c.kind == reflect.String && !c.named:
		hint = "; a symbol goes into a pcg.Symbol"
	case c.form == membersForm:
		hint = ", which takes members by name"
	case c.form == tupleForm && t.Kind() == term.Pair:
		if hint = fmt.Sprintf(", which takes a list of %d fields", len(c.fields)); c.tagging != untagged {
			hint += " after " + c.tag.Text()
		}
	}
	d.fail("cannot read %s into %v%s", t.Brief(), c.typ, hint)
}

func (d *decoder) fillSpans(c *codec, p unsafe.Pointer) {
	for _, offset := range c.spans {
		*(*span)(unsafe.Add(p, offset)), d.lost = d.within, d.lost || !d.found
	}
}

func (d *decoder) content(c *codec, whole, t term.Term, p unsafe.Pointer) {
	switch d.fillSpans(c, p); c.form {
	case interfaceForm:
		d.variant(c, t, (*[2]unsafe.Pointer)(p))
	case tupleForm:
		d.tuple(c, whole, t, p)
	case membersForm:
		d.members(c, whole, t, p)
	case sliceForm, arrayForm:
		d.list(c, whole, t, p)
	case mapForm:
		entries := c.at(p)
		entries.Set(reflect.MakeMapWithSize(c.typ, d.length(c, whole, t)))
		for ; t.Kind() == term.Pair; t = t.Cdr() {
			d.entry(c, t.Car(), entries)
		}
	case pointerForm:
		if !c.isNone(t) {
			made := d.allocate(c.elem, 1)
			*(*unsafe.Pointer)(p) = made
			d.read(c.elem, t, made)
		}
	case singleForm:
		if t.Cdr().Kind() != term.Nil {
			d.mismatch(c, whole)
		}
		d.value(c.elem, t.Car(), p)
	case eitherForm:
		d.read(c.either(t), t, p)
	}
}

func (c *codec) isNone(t term.Term) bool {
	return t.Kind() == term.Nil && !c.nilIsHeld || isAbsent(t) || c.isNull(t)
}

func (d *decoder) tuple(c *codec, whole, t term.Term, p unsafe.Pointer) {
	if c.tagging == spliced && d.matches != nil && d.matches.All && !c.claims(whole, lists) {
		d.mismatch(c, whole) // which says more than a fault in one of the fields
	}
	for i := range c.fields {
		if t.Kind() != term.Pair {
			d.mismatch(c, whole)
		}
		d.value(c.fields[i].codec, t.Car(), unsafe.Add(p, c.fields[i].offset))
		t = t.Cdr()
	}
	if c.rest != nil {
		d.value(c.rest.codec, t, unsafe.Add(p, c.rest.offset))
	} else if t.Kind() != term.Nil {
		d.mismatch(c, whole)
	}
}

func (d *decoder) length(c *codec, whole, list term.Term) (n int) {
	for ; list.Kind() == term.Pair; list = list.Cdr() {
		n++
	}
	if list.Kind() != term.Nil || c.form == arrayForm && c.typ.Len() != n {
		d.mismatch(c, whole)
	}
	return n
}

func (d *decoder) list(c *codec, whole, t term.Term, p unsafe.Pointer) {
	if n := d.length(c, whole, t); c.form == sliceForm && (n > 0 || c.named) {
		elements := d.allocate(c.elem, n)
		*(*sliceHeader)(p), p = sliceHeader{elements, n, n}, elements
	}
	for offset := uintptr(0); t.Kind() == term.Pair; t, offset = t.Cdr(), offset+c.elem.size {
		d.value(c.elem, t.Car(), unsafe.Add(p, offset))
	}
}
