package infer

import (
	"fmt"
	"slices"

	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
)

// builder makes a type of each class, and a place of each set.
type builder struct {
	*Types
	*merger
	// ofClass holds structs and lists, and around the struct that a list is within a union.
	ofClass map[*class]*Type
	around  map[*Type]*Type
	// bySet holds enums and unions.
	bySet map[string]*Type
	// todo holds the types whose parts are yet to be made, and users the first field that each type stands in.
	todo  []func()
	users map[*Type]*Field
	// elements holds a field that stands for those of each list.
	elements map[*Type]*Field
}

func newBuilder(t *Types, m *merger) *builder {
	return &builder{Types: t, merger: m, ofClass: map[*class]*Type{}, around: map[*Type]*Type{}, bySet: map[string]*Type{}, users: map[*Type]*Field{}, elements: map[*Type]*Field{}}
}

func (b *builder) declare(t *Type) *Type {
	b.All = append(b.All, t)
	return t
}

// place also returns why it is a term, if it is one.
func (b *builder) place(forms []*form, user *Field) (p Place, why string) {
	s := b.sort(forms)
	switch p.Absence = s.absence; {
	case s.why != "":
		return Place{Type: AnyTerm}, s.why
	case b.clashes(s) != nil:
		return Place{Type: AnyTerm}, "it can be a list, or a pair that starts as that list does"
	case s.plain() == AnySymbol:
		p.Type = b.symbols(s.atoms)
	case s.plain() != nil:
		p.Type = s.plain()
	case s.atoms == nil && s.structs == nil && s.lists == nil:
		return Place{Type: AnyTerm}, "no text gives it a value"
	case s.atoms == nil && s.structs == nil:
		p.Type = b.list(b.classOf(s.lists[0]))
	default:
		p.Type = b.union(s)
	}
	if b.users[p.Type] == nil {
		b.users[p.Type] = user
	}
	return p, ""
}

func (b *builder) symbols(atoms []*form) *Type {
	var names []string
	for _, f := range atoms {
		names = append(names, f.name)
	}
	key := fmt.Sprintf("%q", slices.Sorted(slices.Values(names)))
	switch {
	case len(ofKind(atoms, anySymbol)) > 0:
		return AnySymbol
	case key == `["false" "true"]`:
		return AnyBool
	case b.bySet[key] == nil:
		b.bySet[key] = b.declare(&Type{Kind: Enum, Symbols: names, forms: atoms})
	}
	return b.bySet[key]
}

func (b *builder) list(c *class) *Type {
	if b.ofClass[c] == nil {
		t := b.declare(&Type{Kind: List, forms: c.forms})
		b.ofClass[c] = t
		for _, f := range c.forms {
			b.ofPair[f.cell.ID()] = t
		}
		b.todo = append(b.todo, func() {
			element := &Field{sources: c.forms}
			b.elements[t] = element
			if t.Element, element.why = b.place(elementsOf(c.forms), element); element.why != "" {
				b.note(c.forms[0], "the elements of this list are terms", element.why)
			}
		})
	}
	return b.ofClass[c]
}

func (b *builder) union(s sorted) *Type {
	var members []*Type
	for _, c := range b.classesOf(union(&set{forms: s.structs}, &set{forms: s.atoms})) {
		members = append(members, b.structOf(c))
	}
	if s.lists != nil {
		list := b.list(b.classOf(s.lists[0]))
		if b.around[list] == nil {
			items := &Field{Name: "Items", Place: Place{Type: list}}
			b.around[list] = b.declare(&Type{Kind: Struct, Fields: []*Field{items}, Parts: []*Field{items}, forms: list.forms})
		}
		members = append(members, b.around[list])
	}
	if len(members) == 1 {
		return members[0]
	}
	slices.SortFunc(members, func(x, y *Type) int { return x.forms[0].id - y.forms[0].id })
	key := ""
	for _, member := range members {
		key += fmt.Sprint(member.forms[0].id, " ")
	}
	if b.bySet[key] == nil {
		b.bySet[key] = b.declare(&Type{Kind: Union, Members: members})
	}
	return b.bySet[key]
}

func (b *builder) structOf(c *class) *Type {
	if b.ofClass[c] != nil {
		return b.ofClass[c]
	}
	t, first := b.declare(&Type{Kind: Struct, forms: c.forms}), c.forms[0]
	switch b.ofClass[c] = t; {
	case first.kind == symbol && len(c.forms) == 1:
		t.Parts = []*Field{{Constant: term.Sym(first.name)}}
	case first.kind != pair:
		value := &Field{Name: "Value"}
		value.Place, _ = b.place(c.forms, value)
		t.Fields, t.Parts = []*Field{value}, []*Field{value}
	default:
		for _, f := range c.forms {
			b.ofPair[f.cell.ID()], t.Clauses = t, append(t.Clauses, f.clause)
		}
		b.todo = append(b.todo, func() { b.addFields(t, c) })
	}
	return t
}

func (b *builder) addFields(t *Type, c *class) {
	for _, part := range b.partsOf(c) {
		field := &Field{sources: part.sources}
		switch t.Parts = append(t.Parts, field); {
		case len(part.forms) == 1 && part.forms[0].kind == symbol:
			field.Constant = term.Sym(part.forms[0].name)
		case len(part.forms) != 1 || part.forms[0].kind != empty:
			field.Place, field.why = b.place(part.forms, field)
			t.Fields = append(t.Fields, field)
		}
	}
}

func (b *builder) finish() {
	for len(b.todo) > 0 {
		next := b.todo[0]
		b.todo = b.todo[1:]
		next()
	}
	for _, t := range b.All {
		for _, field := range t.Fields {
			b.makeOptional(t, field)
		}
		if t.Kind == Struct && t.forms[0].kind == pair {
			t.Front = b.frontOf(b.classOf(t.forms[0]))
		}
		for _, other := range b.All {
			if t.Kind >= Struct && other.Kind == Union && other != t && other.Holds(t) {
				t.Within = append(t.Within, other)
			}
		}
	}
}

// Holds reports whether each struct of a node is one of this type's.
func (t *Type) Holds(node *Type) bool {
	return t == AnyNode || node != AnyNode && !slices.ContainsFunc(node.Structs(), func(s *Type) bool { return !slices.Contains(t.Structs(), s) })
}

// makeOptional turns a field that is a list of one element or none into a pointer.
func (b *builder) makeOptional(t *Type, field *Field) {
	list := field.Type
	if list.Kind != List || field.Absence != Required || t.Wraps() {
		return
	}
	var sets []*set
	for _, f := range field.sources {
		if sets = append(sets, f.car); field == t.Parts[len(t.Parts)-1] {
			sets[len(sets)-1] = f.cdr
		}
	}
	forms := union(sets...)
	isLong := slices.ContainsFunc(ofKind(forms, pair), func(f *form) bool { return len(ofKind(f.cdr.forms, pair)) > 0 })
	if kind := list.Element.Type.Kind; !isLong && len(ofKind(forms, empty)) > 0 && list.Element.Absence == Required && kind != Term && kind != List {
		field.Place = Place{Type: list.Element.Type, Absence: NoRound, List: list}
	}
}

func (b *builder) note(at *form, what, why string) {
	b.Notes = append(b.Notes, source.Error{Pos: at.clause.Pos, Message: what + ", since " + why})
}
