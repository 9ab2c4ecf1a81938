package bind

import (
	"reflect"
	"slices"
	"unsafe"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/tools/bind/shape"
)

func (m *Model) newCodec(p place) *codec {
	if _, known := m.slabs[p.typ]; !known {
		m.slabs[p.typ] = len(m.slabs)
	}
	c := &codec{place: p, kind: p.typ.Kind(), size: p.typ.Size(), slab: m.slabs[p.typ]}
	m.all = append(m.all, c)
	return c
}

func (m *Model) compile(p place) *codec {
	if known := m.codecs[p]; known != nil {
		return known
	}
	c := m.newCodec(p)
	m.codecs[p] = c
	switch l := m.layoutAt(p, lookDepth); l.form {
	case singleForm:
		c.form, c.reads, c.elem = singleForm, term.KindsOf(term.Pair), m.compile(place{p.typ, p.shape.Car(), p.named})
		c.nilIsEmpty = isCollection(c.kind) && p.shape.Has(term.Nil)
	case eitherForm:
		c.form, c.reads, c.text, c.elem = eitherForm, term.AnyKind, m.newCodec(p), m.newCodec(p)
		m.fill(c.text, m.tagged(p, textForm))
		m.fill(c.elem, m.tagged(p, m.structure(p.typ)))
	default:
		m.fill(c, l)
	}
	return c
}

func (m *Model) fill(c *codec, l layout) {
	c.form, c.tagging, c.tag, c.reads = l.form, l.tagging, term.Sym(l.tag), lists
	if c.own = m.ownKinds(c.typ, l.form); c.isLeaf() {
		m.fillLeaf(c, l.content)
		return
	}
	named := c.named || l.found
	switch c.form {
	case pointerForm:
		m.fillNone(c, l.content)
		c.reads, c.elem = term.AnyKind, m.compile(place{c.typ.Elem(), l.content, named})
	case interfaceForm:
		m.fillNone(c, l.content)
		m.fillVariants(c)
	case tupleForm:
		m.fillTuple(c, l.content)
	case membersForm:
		m.fillMembers(c, l.content)
	case mapForm:
		members := l.content.Elements()
		c.key, c.elem = m.compile(place{c.typ.Key(), members.Car(), named}), m.compile(place{c.typ.Elem(), members.Cdr(), named})
	default:
		c.elem = m.compile(place{c.typ.Elem(), l.content.Elements(), named})
	}
	if named && isCollection(c.kind) {
		c.null, c.nilIsEmpty = nullOf(c.shape), l.found && l.tagging != untagged
	}
}

func isCollection(k reflect.Kind) bool { return k == reflect.Slice || k == reflect.Map }

// nullOf returns the symbol by which a grammar says that there is no value, if it has one.
func nullOf(s *shape.Shape) string {
	for _, name := range s.Symbols() {
		if name == "null" || name == "nil" {
			return name
		}
	}
	return ""
}

func (m *Model) fillNone(c *codec, s *shape.Shape) {
	takesSymbols := c.form == interfaceForm && !c.named ||
		c.form == pointerForm && slices.Contains([]reflect.Type{m.Term, m.Symbol}, c.typ.Elem()) || c.form == pointerForm && c.typ.Elem().Kind() == reflect.Interface
	if null := nullOf(s); !takesSymbols && !slices.ContainsFunc(m.cases, func(o Option) bool { return o.tag == null }) {
		c.null = null
	}
	holdsTerms := c.form == interfaceForm && c.typ.NumMethod() == 0 && !c.named
	switch {
	case s.Optional() && !holdsTerms:
		c.none, m.Closed, m.Unsure = shape.Absent, true, m.Unsure || s.Unknown()
		c.nilIsHeld = c.form == pointerForm && !s.Unknown() && isCollection(c.typ.Elem().Kind())
	case c.null != "" && !s.Has(term.Nil):
		c.none = term.Sym(c.null)
	}
}

// fillLeaf lets a type take the other atoms that spell it, where the grammar has none of its own kind.
func (m *Model) fillLeaf(c *codec, s *shape.Shape) {
	c.reads, c.writes = m.leafKinds(c.place, c.form, s)
	c.moments = m.view != nil && (c.form == stringForm || c.form == textForm || c.form == momentForm) && c.typ != m.Symbol
	if c.moments {
		c.reads |= term.KindsOf(term.Pair)
	}
	if c.nonFinite = c.form == floatForm && (m.view != nil || slices.Contains(s.Symbols(), "inf")); c.nonFinite {
		c.reads |= symbols
	}
}

func (m *Model) leafKinds(p place, f form, s *shape.Shape) (reads term.Kinds, writes term.Kind) {
	reads = m.ownKinds(p.typ, f)
	var order []term.Kind
	switch isBig := p.typ.PkgPath() == bigIntType.PkgPath(); {
	case f == termForm:
		return reads, term.Nil
	case f == durationForm && p.named:
		reads, order = reads|texts, []term.Kind{term.String, term.Number, term.Symbol}
	case f == durationForm:
		reads, order = reads|texts, []term.Kind{term.Number, term.String}
	case f == textForm && isBig && p.named:
		reads, order = reads|numbers, []term.Kind{term.Number, term.String}
	case f == textForm && p.named:
		reads, order = reads|numbers, []term.Kind{term.String, term.Number, term.Symbol}
	case f == textForm:
		reads, order = reads|numbers, []term.Kind{term.String, term.Number}
	case f == boolForm:
		order = []term.Kind{term.Symbol, term.String}
	case p.typ == m.Symbol:
		order = []term.Kind{term.Symbol}
	case reads == numbers:
		order = []term.Kind{term.Number, term.String}
	case p.named:
		order = []term.Kind{term.String, term.Symbol}
	default:
		order = []term.Kind{term.String}
	}
	writes = order[max(slices.IndexFunc(order, s.Has), 0)]
	return reads | term.KindsOf(writes), writes
}

// fillVariants puts the cases with a tag first. Among members, an interface without methods also holds Go's plain types.
func (m *Model) fillVariants(c *codec) {
	c.reads = term.AnyKind
	add := func(t reflect.Type, isCase bool) {
		sample := reflect.New(c.typ)
		sample.Elem().Set(reflect.Zero(t))
		words := (*[2]unsafe.Pointer)(sample.UnsafePointer())
		v := variant{typ: t, word: words[0], direct: words[1] == nil && t.Kind() != reflect.Pointer, integer: t == reflect.TypeFor[int64]() && !isCase}
		v.codec = m.compile(place{pointee(t), c.shape, c.named})
		c.variants = append(c.variants, v)
	}
	for _, tagged := range []bool{true, false} {
		for _, o := range m.cases {
			if (o.tag != "") == tagged && o.caseOf.Implements(c.typ) {
				add(o.caseOf, true)
			}
		}
	}
	if c.typ.NumMethod() > 0 {
		if len(c.variants) == 0 {
			cannot("no case implements %v; register each of its types with pcg.Case", c.typ)
		}
		return
	}
	if c.named {
		for _, plain := range []any{"", false, int64(0), 0.0, map[string]any{}, []any{}} {
			add(reflect.TypeOf(plain), false)
		}
		if m.view != nil {
			add(timeType, false)
		}
	}
	add(m.Term, false)
}

// sortVariants comes when all the codecs are made, since those of a type that holds itself are not before.
func (c *codec) sortVariants() {
	if c.form == interfaceForm {
		c.byTag = new([256]*variant)
	}
	for i := range c.variants {
		v := &c.variants[i]
		kinds, held := v.codec.own, v.codec
		switch {
		case held.form == singleForm && c.typ.NumMethod() == 0 && !c.named: // the list goes in as a Term
			kinds = 0
		case held.tagging == bare:
			kinds = symbols
		case held.tagging != untagged:
			kinds = term.KindsOf(term.Pair)
		case held.form >= singleForm || held.moments || held.nonFinite:
			kinds = term.AnyKind
		default:
			v.takesAll = held.form != boolForm && !v.integer
		}
		comesFirst := func(u variant) bool { return u.codec.tagging == untagged || term.Same(u.codec.tag, held.tag) }
		if held.tagging == spliced && held.form == tupleForm && !slices.ContainsFunc(c.variants[:i], comesFirst) {
			c.byTag[tagHash(held.tag.Text())] = v
		}
		for kind := range c.byKind {
			if kinds.Has(term.Kind(kind)) {
				c.byKind[kind] = append(c.byKind[kind], v)
			}
		}
	}
}

func (m *Model) fillTuple(c *codec, s *shape.Shape) {
	d := m.describe(c.typ)
	c.spans = d.spans
	for _, f := range d.listed {
		c.fields = append(c.fields, field{name: f.Name, offset: f.Offset, codec: m.compile(place{f.Type, s.Car(), c.named})})
		s = s.Cdr()
	}
	if f := d.rest; f != nil {
		c.rest = &field{name: f.Name, offset: f.Offset, codec: m.compile(place{f.Type, s, c.named})}
	}
}

// declared is the fields of a struct that take a list in order.
type declared struct {
	listed []reflect.StructField
	rest   *reflect.StructField
	spans  []uintptr
	// keyed is a field whose tag names a key, if there is one.
	keyed string
}

func (m *Model) describe(t reflect.Type) (d declared) {
	for f := range t.Fields() {
		switch tag := f.Tag.Get("pcg"); {
		case !f.IsExported() || tag == "-":
		case f.Type == m.Span:
			d.spans = append(d.spans, f.Offset)
		case tag != "" && tag != "rest":
			d.keyed = f.Name
		case tag == "rest" && d.rest == nil:
			d.rest = &f
		case d.rest != nil:
			cannot(`field %s of %v: a pcg tag is "-", a key, or "rest" on the last field`, f.Name, t)
		default:
			d.listed = append(d.listed, f)
		}
	}
	return d
}
