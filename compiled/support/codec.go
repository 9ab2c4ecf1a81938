package support

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/kanren"
	"github.com/trivium-go/trivium/pcg"
)

// Codec is the state of converting between structs and terms. The zero Codec gives no spans.
type Codec struct {
	// spans holds those of some parts of terms. With keeps, each struct that becomes a term adds its own.
	spans map[term.ID]pcg.Span
	keeps bool
	// parser, if set, pays for the work.
	parser *Parser
	depth  budget.Depth
	// open holds the structs that are being converted, below the depth at which a cycle is suspected.
	open      map[any]bool
	variables int
}

// Note gives a span to the structs that are made of this very term.
func (c *Codec) Note(t pcg.Term, span pcg.Span) {
	if c.spans == nil {
		c.spans = map[term.ID]pcg.Span{}
	}
	c.spans[term.Term(t).ID()] = span
}

// Locate returns a copy of a term that has a span.
func (c *Codec) Locate(t pcg.Term, span pcg.Span) pcg.Term {
	t = pcg.Term(term.Term(t).Own())
	c.Note(t, span)
	return t
}

// Span returns that of a term, or the empty one.
func (c *Codec) Span(t pcg.Term) pcg.Span { return c.spans[term.Term(t).ID()] }

func (c *Codec) charge() {
	const cost = 8
	if c.parser != nil {
		c.parser.charge(cost)
	}
}

// deeper converts one level down, on a fresh stack from time to time.
func deeper[From, To any](c *Codec, from From, convert func(*Codec, From) To) To {
	c.charge()
	defer func() { c.depth-- }()
	if !c.depth.Full() {
		return convert(c, from)
	}
	to := new(To)
	budget.OnFreshStack(func() { *to = convert(c, from) })
	return *to
}

// Refuse says that a value has no term.
func Refuse(format string, args ...any) {
	budget.Abort(&pcg.PrintError{Message: "cannot print: " + source.Visible(fmt.Sprintf(format, args...))})
}

// Mismatch says that a term is no value of a type.
func (c *Codec) Mismatch(t pcg.Term, typeName string) {
	if c.parser != nil {
		c.parser.GiveUp()
	}
	budget.Abort(&pcg.SyntaxError{Message: source.Visible(fmt.Sprintf("cannot read %s into %s", term.Term(t).Brief(), typeName))})
}

// Encode returns the term of a struct.
func Encode[S any, P interface {
	*S
	Bounds() pcg.Span
}](c *Codec, node P, encode func(*Codec, P) pcg.Term) pcg.Term {
	const suspicious = 1000
	if node == nil {
		Refuse("a %T that must be there is nil", node)
	} else if c.depth > suspicious {
		if c.open == nil {
			c.open = map[any]bool{}
		} else if c.open[node] {
			Refuse("a %T contains itself", node)
		}
		c.open[node] = true
		defer delete(c.open, node)
	}
	if c.keeps {
		return c.Locate(deeper(c, node, encode), node.Bounds())
	}
	return deeper(c, node, encode)
}

// Decode returns the struct of a term.
func Decode[S any](c *Codec, t pcg.Term, decode func(*Codec, pcg.Term) *S) *S {
	return deeper(c, t, decode)
}

// EncodeList returns the term of a slice.
func EncodeList[T any](c *Codec, list []T, encode func(*Codec, T) pcg.Term) pcg.Term {
	items := make([]term.Term, len(list))
	for i := range list {
		items[i] = term.Term(deeper(c, list[i], encode))
	}
	return pcg.Term(term.List(items...))
}

// DecodeList returns the slice of a term.
func DecodeList[T any](c *Codec, t pcg.Term, decode func(*Codec, pcg.Term) T) (list []T) {
	length, rest := 0, t
	for ; rest.Kind() == kanren.KindPair; rest = rest.Cdr() {
		length++
	}
	if rest.Kind() != kanren.KindNil {
		c.Mismatch(t, "a slice")
	} else if length > 0 {
		list = make([]T, 0, length)
	}
	for item := range t.Items() {
		list = append(list, deeper(c, item, decode))
	}
	return list
}

// Variable returns one that the codec has not given before.
func (c *Codec) Variable() pcg.Term {
	c.variables++
	return pcg.Term(term.Named("_." + strconv.Itoa(c.variables-1)))
}

// Number returns the number with some spelling.
func Number(spelling string) pcg.Term {
	t, ok := kanren.Number(spelling)
	if !ok {
		Refuse("%q is not a number", spelling)
	}
	return t
}

// Atom returns the text of a term that must be of some kind.
func (c *Codec) Atom(t pcg.Term, kind kanren.Kind, typeName string) string {
	if t.Kind() != kind {
		c.Mismatch(t, typeName)
	}
	return t.Text()
}

// Dotted returns the list of some items, of which the last is its tail.
func Dotted(items ...pcg.Term) pcg.Term {
	arena, list := term.ArenaFor(len(items)-1), term.Term(items[len(items)-1])
	for i := len(items) - 2; i >= 0; i-- {
		if item := term.Term(items[i]); item.Ground() && list.Ground() {
			list = arena.Cons(item, list)
		} else {
			list = term.Cons(item, list)
		}
	}
	return pcg.Term(list)
}

// Split undoes Dotted into some parts.
func (c *Codec) Split(t pcg.Term, parts []pcg.Term, typeName string) {
	rest := t
	for i := range len(parts) - 1 {
		if rest.Kind() != kanren.KindPair {
			c.Mismatch(t, typeName)
		}
		parts[i], rest = rest.Car(), rest.Cdr()
	}
	parts[len(parts)-1] = rest
}

// IsSymbol reports whether a term is a symbol with one of some names.
func IsSymbol(t pcg.Term, names ...string) bool {
	return t.Kind() == kanren.KindSymbol && slices.Contains(names, t.Text())
}

// OneOf returns the name of a term that must be such a symbol.
func (c *Codec) OneOf(t pcg.Term, typeName string, names ...string) string {
	if !IsSymbol(t, names...) {
		c.Mismatch(t, typeName)
	}
	return t.Text()
}

// HasLength reports whether a term has so many elements: at least, or just those and no other tail than ().
func HasLength(t pcg.Term, length int, exact bool) bool {
	for ; length > 0 && t.Kind() == kanren.KindPair; t = t.Cdr() {
		length--
	}
	return length == 0 && (!exact || t.Kind() == kanren.KindNil)
}
