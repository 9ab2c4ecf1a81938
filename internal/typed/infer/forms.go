package infer

import (
	"cmp"
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// form is one thing that a value can be.
type form struct {
	id   int
	kind formKind
	// name is a symbol, the rule that makes an atom, or why nothing is known.
	name string
	// A pair is one cell of a pattern, wherever that is built.
	cell     term.Term
	clause   *ir.Clause
	car, cdr *set
	// examined is set on a variable that nothing binds, if something may look at it or bind it later.
	examined bool
	// joined is set on an atom that may go into a string as one of its characters.
	joined bool
}

type formKind uint8

const (
	empty formKind = iota
	unbound
	unknown
	text
	number
	anySymbol
	symbol
	pair
)

// set is the forms that reach one place. It only grows, and tells its watchers of each form.
type set struct {
	forms    []*form
	has      map[*form]bool
	watchers []func(*form)
}

// graph holds the sets of one grammar.
type graph struct {
	count int
	atoms map[atomKey]*form
	pairs map[term.ID]*form
	// todo is the news that watchers have yet to get.
	todo []func()
}

type atomKey struct {
	kind formKind
	name string
}

func (g *graph) newForm(f form) *form {
	g.count++
	f.id = g.count
	return &f
}

func (g *graph) atom(kind formKind, name string) *form {
	key := atomKey{kind, name}
	if g.atoms[key] == nil {
		g.atoms[key] = g.newForm(form{kind: kind, name: name})
	}
	return g.atoms[key]
}

func (g *graph) only(f *form) *set {
	s := new(set)
	g.add(s, f)
	return s
}

func (g *graph) add(s *set, f *form) {
	if s.has[f] {
		return
	} else if s.has == nil {
		s.has = map[*form]bool{}
	}
	s.has[f], s.forms = true, append(s.forms, f)
	for _, watcher := range s.watchers {
		g.todo = append(g.todo, func() { watcher(f) })
	}
}

func (g *graph) watch(s *set, watcher func(*form)) {
	s.watchers = append(s.watchers, watcher)
	for _, f := range s.forms {
		g.todo = append(g.todo, func() { watcher(f) })
	}
}

func (g *graph) flow(from, to *set) { g.watch(from, func(f *form) { g.add(to, f) }) }

func (g *graph) drain() {
	for len(g.todo) > 0 {
		batch := g.todo
		g.todo = nil
		for _, do := range batch {
			do()
		}
	}
}

// union returns the forms of some sets, in the order in which the grammar has them.
func union(sets ...*set) (forms []*form) {
	for _, s := range sets {
		forms = append(forms, s.forms...)
	}
	slices.SortFunc(forms, func(a, b *form) int { return cmp.Compare(a.id, b.id) })
	return slices.Compact(forms)
}

func ofKind(forms []*form, kinds ...formKind) []*form {
	return slices.DeleteFunc(slices.Clone(forms), func(f *form) bool { return !slices.Contains(kinds, f.kind) })
}

// next returns the pair that the pattern of a pair goes on with, or nil.
func (g *graph) next(f *form) *form {
	if f.cell.Cdr().Kind() != term.Pair {
		return nil
	}
	return g.pairs[f.cell.Cdr().ID()]
}

// spine returns the forms of some values and of all their tails.
func spine(forms []*form) []*form {
	all, seen := slices.Clone(forms), map[*form]bool{}
	for _, f := range all {
		seen[f] = true
	}
	for i := 0; i < len(all); i++ {
		if all[i].kind != pair {
			continue
		}
		for _, f := range all[i].cdr.forms {
			if !seen[f] {
				seen[f], all = true, append(all, f)
			}
		}
	}
	return all
}

// areLists reports whether each of some values is a list that ends in ().
func areLists(forms ...*form) bool {
	return !slices.ContainsFunc(spine(forms), func(f *form) bool { return f.kind != pair && f.kind != empty })
}

// elementsOf returns the forms of the elements of some lists.
func elementsOf(lists []*form) []*form {
	var cars []*set
	for _, f := range ofKind(spine(lists), pair) {
		cars = append(cars, f.car)
	}
	return union(cars...)
}

// tag returns the symbol that the pattern of a pair starts with.
func (f *form) tag() (string, bool) {
	if car := f.cell.Car(); car.Kind() == term.Symbol {
		return car.Text(), true
	}
	return "", false
}
