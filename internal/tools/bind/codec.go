package bind

import (
	"encoding"
	"math/big"
	"reflect"
	"slices"
	"time"
	"unsafe"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/tools/bind/shape"
)

// place is a type where the terms have some shape. named means that it stands within members by name.
type place struct {
	typ   reflect.Type
	shape *shape.Shape
	named bool
}

// form is how a value stands in a term.
type form uint8

// The forms up to momentForm are those of leaves.
const (
	termForm form = iota
	stringForm
	boolForm
	intForm
	uintForm
	floatForm
	durationForm
	textForm
	momentForm
	pointerForm
	interfaceForm
	tupleForm   // a struct, from a list in the order of its fields
	membersForm // a struct, from (key . value) pairs
	sliceForm
	arrayForm
	mapForm
	singleForm // a list of one element, which is the value
	eitherForm // a type with only UnmarshalText: text, or else elem for what it is made of
)

// tagging is how a tag stands in a term.
type tagging uint8

const (
	untagged tagging = iota
	bare             // tag
	spliced          // (tag . list)
	wrapped          // (tag atom)
)

// codec reads and writes the values at one place. It never changes once its model is built.
type codec struct {
	place
	form    form
	tagging tagging
	tag     term.Term
	kind    reflect.Kind
	size    uintptr
	slab    int
	// locates means that the decoder must know the span of each term that it reads here.
	locates bool

	// reads holds the kinds of term that it takes, its tag aside, and own those that the type takes in any grammar.
	reads, own term.Kinds
	// writes is the kind of a leaf's term.
	writes term.Kind
	// none is the term of nil, and null a symbol that is read as nil, if there is one.
	none term.Term
	null string
	// nilIsHeld means that () is what a pointer points to, and nilIsEmpty that it is a nil slice or map, whatever the others look like.
	nilIsHeld, nilIsEmpty bool
	// nonFinite means that there are symbols for the floats that are no numbers, and moments that there are (moment "text").
	nonFinite, moments bool

	elem, key, text *codec
	fields          []field
	rest            *field
	spans           []uintptr
	// byKey holds the fields by their keys as those are folded.
	byKey map[string]int
	// strangers holds the keys that the grammar spells out, if it has no others and no field takes one.
	strangers []string
	variants  []variant
	// byKind holds the variants that may claim a term of each kind.
	byKind [term.Name + 1][]*variant
	// byTag holds some of the structs that come first for their tags, by tagHash.
	byTag *[256]*variant
}

// field is one of a struct, or of a struct that it embeds.
type field struct {
	name   string
	offset uintptr
	codec  *codec
	// key is the name of its member, and tagged means that a tag gave that.
	key               string
	tagged, omitEmpty bool
}

// variant is one type that an interface can hold.
type variant struct {
	typ   reflect.Type
	codec *codec // of the type, or of what it points to
	// word is the first of the two of such an interface. The second points to the value, unless direct says that it is the value.
	word   unsafe.Pointer
	direct bool
	// integer means that it takes only the numbers that are, and takesAll that it takes any atom of its kind.
	integer, takesAll bool
}

func tagHash(tag string) byte {
	if tag == "" {
		return 0
	}
	return tag[0] + 7*tag[len(tag)-1] + 31*byte(len(tag))
}

func (c *codec) isLeaf() bool { return c.form <= momentForm }

func (c *codec) allFields() []field {
	if c.rest == nil {
		return c.fields
	}
	return append(slices.Clip(c.fields), *c.rest)
}

// isOpaque holds for a struct that has only hidden fields, and not the () that would fill none of them.
func (c *codec) isOpaque() bool {
	hidden := c.kind == reflect.Struct && c.typ.NumField() > 0 && !slices.ContainsFunc(reflect.VisibleFields(c.typ), reflect.StructField.IsExported)
	return hidden && (c.form == membersForm || c.form == tupleForm && c.tagging == untagged && !c.shape.Has(term.Nil))
}

// at returns the value that p points to.
func (c *codec) at(p unsafe.Pointer) reflect.Value { return reflect.NewAt(c.typ, p).Elem() }

var (
	durationType = reflect.TypeFor[time.Duration]()
	timeType     = reflect.TypeFor[time.Time]()
	bigIntType   = reflect.TypeFor[big.Int]()
)

const (
	lists   term.Kinds = 1<<term.Nil | 1<<term.Pair
	texts   term.Kinds = 1 << term.String
	symbols term.Kinds = 1 << term.Symbol
	numbers term.Kinds = 1 << term.Number
)

func unmarshals(t reflect.Type) bool {
	return reflect.PointerTo(t).Implements(reflect.TypeFor[encoding.TextUnmarshaler]())
}

func marshals(t reflect.Type) bool {
	return reflect.PointerTo(t).Implements(reflect.TypeFor[encoding.TextMarshaler]())
}

// isAbsent holds for what an option leaves when it is left out.
func isAbsent(t term.Term) bool { return t.Kind() == term.Name || t.IsSym(shape.Absent.Text()) }
