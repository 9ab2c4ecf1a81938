package grammars

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/tools/bind"
)

// placed is a pair or a table, with the number of the old one that it is or that it follows.
type placed struct {
	item  term.Term
	order int
}

func inOrder(items []placed) []placed {
	slices.SortStableFunc(items, func(a, b placed) int { return a.order - b.order })
	return items
}

func listOf(items []placed) term.Term {
	var list term.Term
	for _, p := range slices.Backward(inOrder(items)) {
		list = term.Cons(p.item, list)
	}
	return list
}

// lastOrder returns that of the last of some items, or a least one.
func lastOrder(items []placed, least int) int {
	for _, p := range items {
		least = max(least, p.order)
	}
	return least
}

// keyPath is a key, with its last part first.
type keyPath struct{ parts term.Term }

func (k keyPath) then(part term.Term) keyPath { return keyPath{term.Cons(part, k.parts)} }

func (k keyPath) key() (key term.Term) {
	for part := range k.parts.Items() {
		key = term.Cons(part, key)
	}
	return key
}

// site is where the members of a table are written: tables under a path, and pairs with a prefix.
type site struct {
	path, prefix keyPath
	inline       bool
}

type storer struct {
	gatherer
	depth  budget.Depth
	origin func(shown term.Term) (term.Term, bool)
}

func storeTOML(old, members term.Term, origin func(term.Term) (term.Term, bool)) term.Term {
	s := &storer{origin: origin}
	pairs, tables := s.members(s.table(old, true), members, site{})
	items, _ := listOf(pairs).Split()
	return term.Improper(items, listOf(tables))
}

// members writes each old key in its old way and place, and each new one after the last of its table.
func (s *storer) members(old *entry, members term.Term, at site) (pairs, tables []placed) {
	var added []term.Term
	s.depth.Run(func() {
		for member := range members.Cdr().Items() {
			if member.Kind() != term.Pair || member.Car().Kind() != term.String {
				budget.Abort(&bind.NoTerm{Reason: "the key of " + member.Brief() + " is not a string"})
			}
			key, value := member.Car(), member.Cdr()
			switch e := old.find(key.Text()); {
			case e == nil:
				added = append(added, member)
			case e.kind == valued:
				pairs = append(pairs, s.pair(at, key, value, e.order))
			case e.kind == repeated && isTables(value):
				tables = append(tables, s.repeated(e, value, at.path.then(key))...)
			case e.kind == repeated || !value.Tagged(bind.MembersTag):
				added = append(added, member)
			case e.kind == dotted:
				inner, below := s.dotted(e, member, at)
				pairs, tables = append(pairs, inner...), append(tables, below...)
			default:
				tables = append(tables, s.headed("table", e, value, at.path.then(key))...)
			}
		}
		lastPair, lastTable := lastOrder(pairs, old.order), lastOrder(tables, old.order)
		for _, member := range added {
			fresh := &entry{kind: headed, order: lastTable}
			switch key, value := member.Car(), member.Cdr(); {
			case old.kind == dotted && value.Tagged(bind.MembersTag):
				inner, _ := s.dotted(&entry{kind: dotted, order: lastPair}, member, at)
				pairs = append(pairs, inner...)
			case old.kind == dotted || at.inline || !value.Tagged(bind.MembersTag) && !isTables(value):
				pairs = append(pairs, s.pair(at, key, value, lastPair))
			case isTables(value):
				tables = append(tables, s.repeated(fresh, value, at.path.then(key))...)
			default:
				fresh.kind = implied
				tables = append(tables, s.headed("table", fresh, value, at.path.then(key))...)
			}
		}
	})
	return pairs, tables
}

func isTables(value term.Term) bool {
	if !value.Tagged(bind.ListTag) {
		return false
	}
	elements, _ := value.Cdr().Split()
	return len(elements) > 0 && !slices.ContainsFunc(elements, func(t term.Term) bool { return !t.Tagged(bind.MembersTag) })
}

func (s *storer) pair(at site, key, value term.Term, order int) placed {
	return placed{term.List(term.Sym("pair"), at.prefix.then(key).key(), s.value(value)), order}
}

func (s *storer) dotted(old *entry, member term.Term, at site) (pairs, tables []placed) {
	if member.Cdr().Cdr().Kind() == term.Nil { // no key is left to imply it
		return []placed{s.pair(at, member.Car(), member.Cdr(), old.order)}, nil
	}
	return s.members(old, member.Cdr(), site{at.path.then(member.Car()), at.prefix.then(member.Car()), at.inline})
}

// headed returns a table and those within it. One that is implied gets a header only if it needs one.
func (s *storer) headed(tag string, old *entry, members term.Term, path keyPath) []placed {
	pairs, tables := s.members(old, members, site{path: path})
	if old.kind == implied && len(pairs) == 0 && len(tables) > 0 {
		return tables
	}
	return slices.Insert(tables, 0, placed{term.Cons(term.Sym(tag), term.Cons(path.key(), listOf(pairs))), old.order})
}

// repeated puts all of each table of an array after all of the one before it.
func (s *storer) repeated(old *entry, list term.Term, path keyPath) (tables []placed) {
	byOrigin, least := map[term.ID]*entry{}, old.order
	for e := old.first; e != nil; e = e.next {
		byOrigin[e.origin.ID()] = e
	}
	for members := range list.Cdr().Items() {
		origin, _ := s.origin(members)
		e := byOrigin[origin.ID()]
		if e == nil {
			e = &entry{kind: headed, order: least}
		}
		for _, p := range inOrder(s.headed("array-table", e, members, path)) {
			least = max(least, p.order)
			tables = append(tables, placed{p.item, least})
		}
	}
	return tables
}

func (s *storer) value(shown term.Term) term.Term {
	switch {
	case shown.Tagged(bind.MembersTag):
		old := &entry{kind: headed}
		if origin, _ := s.origin(shown); origin.Tagged("inline") {
			old = s.table(origin.Cdr(), false)
		}
		pairs, _ := s.members(old, shown, site{inline: true})
		return term.Cons(term.Sym("inline"), listOf(pairs))
	case shown.Tagged(bind.ListTag):
		elements, _ := shown.Cdr().Split()
		s.depth.Run(func() {
			for i, element := range elements {
				elements[i] = s.value(element)
			}
		})
		return term.Cons(term.Sym("array"), term.List(elements...))
	case shown.Tagged(bind.MomentTag) && shown.Cdr().Kind() == term.Pair && shown.Cdr().Car().Kind() == term.String:
		return term.Cons(term.Sym(momentKind(shown.Cdr().Car().Text())), shown.Cdr())
	}
	return shown
}
