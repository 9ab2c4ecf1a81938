package bind

import (
	"unsafe"

	"github.com/trivium-go/trivium/internal/base/term"
)

// either returns the codec for what a type is made of if that takes a term, and otherwise that for its text.
func (c *codec) either(t term.Term) *codec {
	if c.elem.claims(t, c.elem.own) {
		return c.elem
	}
	return c.text
}

// claims reports whether a term has a codec's tag, and then the length of its struct or one of some kinds.
func (c *codec) claims(whole term.Term, kinds term.Kinds) bool {
	t, ok := c.untag(whole)
	switch {
	case !ok:
		return false
	case c.form == eitherForm:
		return c.elem.claims(t, c.elem.own) || c.text.claims(t, c.text.own)
	case c.form == singleForm:
		return t.Kind() == term.Pair && t.Cdr().Kind() == term.Nil && c.elem.claims(t.Car(), c.elem.reads)
	case c.form == boolForm && c.tagging == untagged:
		return t.IsSym("true") || t.IsSym("false")
	case c.form == floatForm && t.Kind() == term.Symbol:
		_, ok := nonFinite[t.Text()]
		return ok && c.nonFinite
	case c.moments && t.Kind() == term.Pair:
		return c.form == momentForm && t.Tagged(MomentTag)
	case c.form != tupleForm || c.tagging != spliced:
		return kinds.Has(t.Kind())
	}
	return c.hasLength(t)
}

// hasLength reports whether a list has an element for each field, and no more unless there is a rest.
func (c *codec) hasLength(t term.Term) bool {
	for range c.fields {
		if t.Kind() != term.Pair {
			return false
		}
		t = t.Cdr()
	}
	return c.rest != nil || t.Kind() != term.Pair
}

// variantFor takes the first case with the term's tag, or else the first without a tag that suits its kind.
func (c *codec) variantFor(t term.Term) *variant {
	tag := t
	if t.Kind() == term.Pair {
		if tag = t.Car(); tag.Kind() == term.Symbol {
			if v := c.byTag[tagHash(tag.Text())]; v != nil && v.codec.tag.Text() == tag.Text() && v.codec.hasLength(t.Cdr()) {
				return v
			}
		}
	}
	for _, v := range c.byKind[min(t.Kind(), term.Name)] {
		if v.takesAll || (v.codec.tagging == untagged || term.Same(tag, v.codec.tag)) && v.codec.claims(t, v.codec.own) && (!v.integer || isInt64(t)) {
			return v
		}
	}
	for i := range c.variants {
		if v := &c.variants[i]; v.codec.claims(t, v.codec.reads) {
			return v
		}
	}
	return nil
}

func (d *decoder) variant(c *codec, t term.Term, words *[2]unsafe.Pointer) {
	if c.isNull(t) || c.none.Kind() == term.Symbol && isAbsent(t) {
		return
	}
	v := c.variantFor(t)
	if v == nil {
		if !c.isNone(t) {
			d.fail("no case of %v is registered for %s", c.typ, t.Brief())
		}
		return
	}
	made := d.allocate(v.codec, 1)
	switch held := v.codec; {
	case held.form == tupleForm && held.tagging == spliced: // its tag has been seen, and the interface counts for its depth
		d.fillSpans(held, made)
		d.tuple(held, t, t.Cdr(), made)
	case held.form == stringForm && t.Kind() == term.String:
		*(*string)(made) = t.Text()
	default:
		d.read(held, t, made)
	}
	if v.direct {
		made = *(*unsafe.Pointer)(made)
	}
	words[0], words[1] = v.word, made
}
