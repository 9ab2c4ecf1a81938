package bind

import (
	"reflect"
	"unsafe"

	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
)

// enter narrows the span to a pair of a list, and returns the one to go back to.
func (d *decoder) enter(c *codec, pair term.Term) (outer span) {
	if outer = d.within; d.matches != nil && (d.matches.All || !d.sparse && d.view == nil) {
		d.within, _ = d.locate(pair)
	}
	if pair.Kind() != term.Pair {
		d.fail("cannot read %s into %v, whose entries are (key . value)", pair.Brief(), c.typ)
	}
	return outer
}

func (d *decoder) entry(c *codec, pair term.Term, entries reflect.Value) {
	outer := d.enter(c, pair)
	k, v := d.allocate(c.key, 1), d.allocate(c.elem, 1)
	d.value(c.key, pair.Car(), k)
	key, before := c.key.at(k), entries.Len()
	if c.key.isLeaf() && c.key.form != termForm || key.Comparable() {
		d.value(c.elem, pair.Cdr(), v)
		entries.SetMapIndex(key, c.elem.at(v))
	}
	if entries.Len() == before {
		d.done = d.within.start
		d.failAt(pair.Car(), "the key %s cannot go into %v: it is there already, or is no key", pair.Car().Brief(), c.typ)
	}
	d.within = outer
}

func (d *decoder) members(c *codec, whole, t term.Term, p unsafe.Pointer) {
	seen, likely := make([]uint64, 1), 0
	if len(c.fields) > 64 {
		seen = make([]uint64, len(c.fields)/64+1)
	}
	for ; t.Kind() == term.Pair; t = t.Cdr() {
		pair := t.Car()
		outer := d.enter(c, pair)
		key, i := pair.Car(), -1
		if key.Kind() == term.String || key.Kind() == term.Symbol {
			i = c.member(key.Text(), likely)
		}
		switch {
		case i < 0:
			d.unknown(c, pair, p)
		case seen[i/64]&(1<<(i%64)) != 0:
			d.failAt(key, "the key %s is repeated; field %s of %v has a value already", key.Brief(), c.fields[i].name, c.typ)
		default:
			seen[i/64], likely = seen[i/64]|1<<(i%64), i+1
			d.value(c.fields[i].codec, pair.Cdr(), unsafe.Add(p, c.fields[i].offset))
		}
		d.within = outer
	}
	if t.Kind() != term.Nil {
		d.mismatch(c, whole)
	}
}

func (d *decoder) unknown(c *codec, pair term.Term, p unsafe.Pointer) {
	if c.rest != nil {
		others := c.rest.codec.at(unsafe.Add(p, c.rest.offset))
		if others.IsNil() {
			others.Set(reflect.MakeMap(others.Type()))
		}
		d.entry(c.rest.codec, pair, others)
		return
	}
	key, hint := pair.Car(), ""
	if key.Kind() == term.String || key.Kind() == term.Symbol {
		known := make([]string, len(c.fields))
		for i, f := range c.fields {
			known[i] = f.key
		}
		const few = 12
		if hint = source.Suggest(key.Text(), known); hint == "" && 0 < len(known) && len(known) <= few {
			hint = "; expected " + source.Either(known)
		}
	}
	d.failAt(key, "unknown key %s in %v%s", key.Brief(), c.typ, hint)
}
