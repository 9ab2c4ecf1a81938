package infer

import (
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// merger sorts forms into classes, each of which will be one type. It walks the places of the term, merges what
// one place needs merged, and walks again until nothing changes.
type merger struct {
	*flow
	// lists says of each pair that starts a value whether it is a list.
	lists   map[*form]bool
	classes map[*form]*class
	// alike holds the first struct of each spelling.
	alike map[string]*form
	// cellsOf remembers cells.
	cellsOf map[*form][]*form

	seen map[*class]bool
	// changed is set by a merge, and relisted by a struct that became a list, which spoils the classes so far.
	changed, relisted bool
}

// class holds its forms in the order in which the grammar has them.
type class struct{ forms []*form }

func merge(f *flow, root *set) *merger {
	m := &merger{flow: f, lists: map[*form]bool{}, cellsOf: map[*form][]*form{}, relisted: true}
	for m.changed || m.relisted {
		if m.relisted {
			m.classes, m.alike = map[*form]*class{}, map[string]*form{}
		}
		m.seen, m.changed, m.relisted = map[*class]bool{}, false, false
		m.visit(union(root))
	}
	return m
}

func (m *merger) classOf(f *form) *class {
	if m.classes[f] == nil {
		m.classes[f] = &class{[]*form{f}}
	}
	return m.classes[f]
}

func (m *merger) classesOf(forms []*form) (classes []*class) {
	seen := map[*class]bool{}
	for _, f := range forms {
		if c := m.classOf(f); !seen[c] {
			seen[c], classes = true, append(classes, c)
		}
	}
	return classes
}

func (m *merger) join(forms ...*form) {
	classes := m.classesOf(forms)
	if len(classes) < 2 {
		return
	}
	whole := classes[0]
	for _, c := range classes[1:] {
		whole.forms = union(&set{forms: whole.forms}, &set{forms: c.forms})
		for _, f := range c.forms {
			m.classes[f] = whole
		}
	}
	m.changed = true
}

func (m *merger) isList(f *form) bool {
	is, decided := m.lists[f]
	if !decided && f.kind == pair {
		is = m.looksLikeList(f)
		m.lists[f] = is
	}
	return is
}

func (m *merger) makeList(forms ...*form) {
	for _, f := range ofKind(spine(forms), pair) {
		m.relisted = m.relisted || !m.isList(f) && m.classes[f] != nil
		m.lists[f] = true
	}
}

// sorted is the forms of one place.
type sorted struct {
	lists, structs, atoms []*form
	absence               Absence
	// why is set if the place can only be a term.
	why string
}

func (m *merger) sort(forms []*form) (s sorted) {
	for _, f := range forms {
		switch {
		case f.kind == unknown:
			s.why = f.name
		case f.kind == unbound && f.examined:
			s.why = fmt.Sprintf("%s in %s may be unbound at first and get a value later", f.name, f.clause.Rule.Name)
		case f.kind == unbound:
			s.absence = Unbound
		case m.isList(f):
			s.lists = append(s.lists, f)
		case f.kind == pair:
			s.structs = append(s.structs, f)
		case f.kind != empty:
			s.atoms = append(s.atoms, f)
		}
	}
	switch hasEmpty := len(ofKind(forms, empty)) > 0 && s.lists == nil; {
	case s.why != "":
	case hasEmpty && s.absence == Unbound:
		s.why = "it can be () or unbound, and nil could stand for only one of those"
	case hasEmpty:
		s.absence = Empty
	}
	return s
}

// plain returns the type of a place that holds atoms of one kind and nothing else, or nil.
func (s *sorted) plain() *Type {
	switch count := len(s.atoms); {
	case count == 0 || s.lists != nil || s.structs != nil:
		return nil
	case len(ofKind(s.atoms, text)) == count:
		return AnyString
	case len(ofKind(s.atoms, number)) == count:
		return AnyNumber
	case len(ofKind(s.atoms, symbol, anySymbol)) == count:
		return AnySymbol
	}
	return nil
}

func (m *merger) visit(forms []*form) {
	s := m.sort(forms)
	if s.why != "" || s.plain() != nil {
		return
	}
	m.joinAtoms(s.atoms)
	m.makeList(s.lists...)
	m.join(ofKind(spine(s.lists), pair)...)
	m.joinStructs(s.structs)
	if clashing := m.clashes(s); clashing != nil {
		if areLists(clashing...) {
			m.makeList(clashing...)
		}
		return
	}
	for _, c := range m.classesOf(slices.Concat(s.lists, s.structs)) {
		if m.seen[c] {
			continue
		}
		if m.seen[c] = true; m.isList(c.forms[0]) {
			m.visit(elementsOf(c.forms))
			continue
		}
		for _, part := range m.partsOf(c) {
			m.visit(part.forms)
		}
	}
}

func (m *merger) joinAtoms(atoms []*form) {
	m.join(ofKind(atoms, text)...)
	m.join(ofKind(atoms, number)...)
	if len(ofKind(atoms, anySymbol)) > 0 {
		m.join(ofKind(atoms, symbol, anySymbol)...)
	} else if yes, no := m.atom(symbol, "true"), m.atom(symbol, "false"); slices.Contains(atoms, yes) && slices.Contains(atoms, no) {
		m.join(yes, no)
	}
}

// madeUp matches the variables of a grammar that was not written in the notation.
var madeUp = regexp.MustCompile(`^p\d+s?$`)

func (m *merger) structCells(f *form) []*form {
	if m.cellsOf[f] == nil {
		m.cellsOf[f] = m.cells(f)
	}
	return m.cellsOf[f]
}

func (m *merger) joinStructs(structs []*form) {
	for _, f := range structs {
		key := f.spelling(f.cell)
		if _, isTagged := f.tag(); !isTagged { // the instances of one higher-order clause
			key = fmt.Sprint(key, f.clause.Rule.Name, f.clause.Pos.Offset)
		}
		if m.alike[key] == nil {
			m.alike[key] = f
		}
		m.join(m.alike[key], f)
	}
	classes := m.classesOf(structs)
	fronts := make([]Front, len(classes))
	for i, c := range classes {
		fronts[i] = m.frontOf(c)
	}
	for i, a := range classes {
		for j, b := range classes[:i] {
			if fronts[i].meets(fronts[j]) || haveVariants(a, b) || haveVariants(b, a) {
				m.join(a.forms[0], b.forms[0])
			}
		}
	}
}

func haveVariants(a, b *class) bool {
	return slices.ContainsFunc(a.forms, func(x *form) bool {
		return slices.ContainsFunc(b.forms, func(y *form) bool { return areVariants(x, y) })
	})
}

// areVariants reports whether an author would take two patterns that meet for one constructor, although a reader could tell them apart.
func areVariants(a, b *form) bool {
	tagA, isTaggedA := a.tag()
	tagB, isTaggedB := b.tag()
	sameRule, isOperator := a.clause.Rule.Name == b.clause.Rule.Name, a.clause.Assoc != ir.NoAssoc
	switch {
	case isOperator && b.clause.Assoc != ir.NoAssoc: // (or $a $b) is one more ($op $a $b)
		return sameRule && !isTaggedA && a.spelling(a.cell.Cdr()) == b.spelling(b.cell.Cdr())
	case isOperator || b.clause.Assoc != ir.NoAssoc || isTaggedA != isTaggedB || tagA != tagB:
		return false
	case !isTaggedA && sameRule && !madeUp.MatchString(a.variableName(a.cell.Car())) && a.spelling(a.cell.Cdr()) == b.spelling(b.cell.Cdr()):
		return true
	}
	// (if $c $then) is (if $c $then $else) without its last field.
	short, long := a.cell, b.cell
	for short.Kind() == term.Pair && long.Kind() == term.Pair && a.spelling(short.Car()) == b.spelling(long.Car()) {
		short, long = short.Cdr(), long.Cdr()
	}
	return short.Kind() == term.Nil && (long.Kind() != term.Pair || !madeUp.MatchString(b.variableName(long.Car())))
}

// part is the forms of an element of a struct's term, or of its tail, and the pairs that hold it.
type part struct{ forms, sources []*form }

// partsOf returns those of the elements that all the patterns of a class have, and then that of the tail.
func (m *merger) partsOf(c *class) []part {
	count := math.MaxInt
	for _, f := range c.forms {
		count = min(count, len(m.structCells(f)))
	}
	parts := make([]part, count+1)
	for i := range parts {
		var sets []*set
		for _, f := range c.forms {
			cell := m.structCells(f)[min(i, count-1)]
			if parts[i].sources, sets = append(parts[i].sources, cell), append(sets, cell.car); i == count {
				sets[len(sets)-1] = cell.cdr
			}
		}
		parts[i].forms = union(sets...)
	}
	return parts
}

// Front is what tells the terms of a struct from those of the others in a union: the first element, and the length.
type Front struct {
	// Tags holds the symbols that the first element can be. With AnyTag it can be any, and with Untagged something else.
	Tags             []string
	AnyTag, Untagged bool
	// Length is the least number of elements, and the only one if Exact is set.
	Length int
	Exact  bool
}

func newFront(first []*form, length int, exact bool) Front {
	f := Front{Length: length, Exact: exact}
	for _, element := range first {
		if element.kind == symbol {
			f.Tags = append(f.Tags, element.name)
		}
		isOpen := element.kind == unknown || element.kind == unbound && element.examined
		f.AnyTag = f.AnyTag || isOpen || element.kind == anySymbol
		f.Untagged = f.Untagged || element.kind != symbol && element.kind != anySymbol
	}
	return f
}

func (m *merger) frontOf(c *class) Front {
	if m.isList(c.forms[0]) {
		return newFront(elementsOf(c.forms), 1, false)
	}
	parts := m.partsOf(c)
	tail := parts[len(parts)-1].forms
	return newFront(parts[0].forms, len(parts)-1, len(ofKind(tail, empty)) == len(tail))
}

func (f Front) meets(g Front) bool {
	if f.Exact && f.Length < g.Length || g.Exact && g.Length < f.Length {
		return false
	}
	return f.Untagged && g.Untagged || f.AnyTag && (g.AnyTag || g.Tags != nil) || g.AnyTag && f.Tags != nil ||
		slices.ContainsFunc(f.Tags, func(tag string) bool { return slices.Contains(g.Tags, tag) })
}

// clashes returns the structs of a place that could be taken for its lists.
func (m *merger) clashes(s sorted) (clashing []*form) {
	if s.lists == nil || s.structs == nil {
		return nil
	}
	list := m.frontOf(m.classOf(s.lists[0]))
	for _, f := range s.structs {
		if !m.isList(f) && m.frontOf(m.classOf(f)).meets(list) {
			clashing = append(clashing, f)
		}
	}
	return clashing
}
