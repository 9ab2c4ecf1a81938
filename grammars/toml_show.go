package grammars

import (
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/tools/bind"
	"github.com/trivium-go/trivium/pcg"
)

// TOMLTables lets [pcg.Bind] see a document of the TOML grammar as the nested tables that it means, however its keys
// are spelled. So it goes into structs by name, maps and slices. A field takes its key from a tag pcg, toml or json.
func TOMLTables() pcg.Constructor { return pcg.Constructor(bind.Through(tomlView)) }

var tomlView = &bind.View{Tag: "toml", Show: showTOML, Store: storeTOML}

// entryKind is how the text defines a key.
type entryKind uint8

const (
	valued   entryKind = iota // k = v
	implied                   // only by a header such as [k.x]
	dotted                    // k.x = v
	headed                    // [k], one [[k]], the document, or an inline table
	repeated                  // [[k]]
)

// entry is a key of a table.
type entry struct {
	key  term.Term
	kind entryKind
	// origin is the pair or the table that defines it, and order the number of that among those of the text.
	origin term.Term
	order  int
	// first and last are its keys, or if it is repeated its tables. Each leads to the next.
	first, last, next *entry
	count             int
	byKey             map[string]*entry
}

func (e *entry) find(key string) *entry {
	const few = 12
	if e.count <= few {
		inner := e.first
		for inner != nil && inner.key.Text() != key {
			inner = inner.next
		}
		return inner
	} else if e.byKey == nil {
		e.byKey = map[string]*entry{}
		for inner := e.first; inner != nil; inner = inner.next {
			e.byKey[inner.key.Text()] = inner
		}
	}
	return e.byKey[key]
}

// gatherer merges the pairs and the tables of a text into entries.
type gatherer struct {
	spare []entry
	order int
}

// malformed stops the run at a term that no text of TOML has.
func malformed(t term.Term) {
	budget.Abort(&pcg.SyntaxError{Message: t.Brief() + " is no part of a TOML document, or defines a key again"})
}

func (g *gatherer) add(to *entry, key term.Term, kind entryKind, origin term.Term) *entry {
	const most = 128
	if len(g.spare) == cap(g.spare) {
		g.spare = make([]entry, 0, min(2*cap(g.spare)+4, most))
	}
	g.spare = g.spare[:len(g.spare)+1]
	e := &g.spare[len(g.spare)-1]
	if e.key, e.kind, e.origin, e.order = key, kind, origin, g.order; to.last == nil {
		to.first = e
	} else {
		to.last.next = e
	}
	if to.last, to.count = e, to.count+1; to.byKey != nil {
		to.byKey[key.Text()] = e
	}
	return e
}

// gather puts some pairs and tables into a table.
func (g *gatherer) gather(into *entry, items term.Term, tables bool) {
	for ; items.Kind() == term.Pair; items = items.Cdr() {
		item := items.Car()
		isPair := item.Tagged("pair")
		if g.order++; !isPair && (!tables || !item.Tagged("table") && !item.Tagged("array-table")) || item.Cdr().Kind() != term.Pair {
			malformed(item)
		}
		parent, key := g.parent(into, item, isPair)
		known, rest := parent.find(key.Text()), item.Cdr().Cdr()
		switch {
		case isPair && known == nil && rest.Kind() == term.Pair:
			g.add(parent, key, valued, item)
		case item.Tagged("table") && known == nil:
			g.gather(g.add(parent, key, headed, item), rest, false)
		case item.Tagged("table") && known.kind == implied:
			known.kind, known.origin, known.order = headed, item, g.order
			g.gather(known, rest, false)
		case item.Tagged("array-table") && (known == nil || known.kind == repeated):
			if known == nil {
				known = g.add(parent, key, repeated, item)
			}
			g.gather(g.add(known, key, headed, item), rest, false)
		default:
			malformed(item)
		}
	}
	if items.Kind() != term.Nil {
		malformed(items)
	}
}

// parent returns the table that the last part of an item's key is in, and that part.
func (g *gatherer) parent(table *entry, item term.Term, isPair bool) (*entry, term.Term) {
	for parts := item.Cdr().Car(); ; parts = parts.Cdr() {
		if parts.Kind() != term.Pair || parts.Car().Kind() != term.String || table.kind == valued {
			malformed(item)
		} else if parts.Cdr().Kind() == term.Nil {
			return table, parts.Car()
		}
		inner := table.find(parts.Car().Text())
		if inner == nil {
			inner = g.add(table, parts.Car(), implied, item)
		}
		if table = inner; inner.kind == repeated {
			table = inner.last
		} else if isPair && inner.kind == implied {
			inner.kind, inner.order = dotted, g.order
		}
	}
}

func (g *gatherer) table(items term.Term, tables bool) *entry {
	table := g.add(&entry{}, term.Term{}, headed, items)
	g.gather(table, items, tables)
	return table
}

// value returns that of a key which is valued.
func (e *entry) value() term.Term { return e.origin.Cdr().Cdr().Car() }

type shower struct {
	gatherer
	arena term.Arena
	depth budget.Depth
	made  func(shown, origin term.Term)
}

var membersTag, listTag, momentTag = term.Sym(bind.MembersTag), term.Sym(bind.ListTag), term.Sym(bind.MomentTag)

func showTOML(document term.Term, made func(shown, origin term.Term)) term.Term {
	s := &shower{made: made}
	return s.members(s.table(document, true))
}

func (s *shower) note(shown, origin term.Term) term.Term {
	if s.made != nil {
		s.made(shown, origin)
	}
	return shown
}

// link adds to the end of a list, and returns the new end.
func (s *shower) link(last, element term.Term) term.Term {
	pair := s.arena.Cons(element, term.Term{})
	term.SetCdr(last, pair)
	return pair
}

func (s *shower) members(table *entry) term.Term {
	shown := s.arena.Cons(membersTag, term.Term{})
	if table.kind == repeated {
		shown = s.arena.Cons(listTag, term.Term{})
	}
	s.depth.Run(func() {
		for last, e := shown, table.first; e != nil; e = e.next {
			switch {
			case table.kind == repeated:
				last = s.link(last, s.note(s.members(e), e.origin))
			case e.kind == valued:
				last = s.link(last, s.arena.Cons(e.key, s.value(e.value())))
			default:
				last = s.link(last, s.arena.Cons(e.key, s.note(s.members(e), e.origin)))
			}
		}
	})
	return shown
}

func (s *shower) value(t term.Term) term.Term {
	switch {
	case t.Kind() != term.Pair:
		return t
	case t.Tagged("inline"):
		return s.note(s.members(s.table(t.Cdr(), false)), t)
	case t.Tagged("array"):
		shown := s.arena.Cons(listTag, term.Term{})
		s.depth.Run(func() {
			for last, rest := shown, t.Cdr(); rest.Kind() == term.Pair; rest = rest.Cdr() {
				last = s.link(last, s.value(rest.Car()))
			}
		})
		return s.note(shown, t)
	case t.Cdr().Kind() == term.Pair && t.Cdr().Car().Kind() == term.String && t.Tagged(momentKind(t.Cdr().Car().Text())):
		return s.note(s.arena.Cons(momentTag, t.Cdr()), t)
	}
	malformed(t)
	return t
}

// momentKind returns the tag of a date or a time.
func momentKind(text string) string {
	const date = len("2006-01-02")
	switch {
	case len(text) > 2 && text[2] == ':':
		return "time"
	case len(text) <= date:
		return "date"
	}
	for _, c := range text[date:] {
		if c == 'Z' || c == 'z' || c == '+' || c == '-' {
			return "datetime"
		}
	}
	return "local-datetime"
}
