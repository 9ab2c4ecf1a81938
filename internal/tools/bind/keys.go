package bind

import (
	"reflect"
	"slices"
	"strings"
	"unicode"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/tools/bind/shape"
)

func (m *Model) fillMembers(c *codec, list *shape.Shape) {
	if list.Keyed() == nil && !list.Elements().Unknown() && list.Kinds&lists != term.KindsOf(term.Nil) && c.shape.Kinds != 0 {
		cannot("cannot bind %v by name, as the tag of its field %s asks: the grammar gives no list of (key . value) there", c.typ, m.describe(c.typ).keyed)
	}
	members := list.Elements()
	if m.Named, c.byKey, c.writes = true, map[string]int{}, term.String; !members.Car().Has(term.String) {
		c.writes = term.Symbol
	}
	m.addMembers(c, members, c.typ, 0)
	if keys := members.Car(); keys.Spelled() && len(c.fields) > 0 && c.rest == nil && !slices.ContainsFunc(c.fields, func(f field) bool { return keys.HasSymbol(f.key) }) {
		c.strangers = keys.Symbols()
	}
}

// addMembers takes the fields of an embedded struct as its own, unless it has some with those keys.
func (m *Model) addMembers(c *codec, members *shape.Shape, t reflect.Type, offset uintptr) {
	var embedded []reflect.StructField
	first := len(c.fields)
	for f := range t.Fields() {
		key, options, _ := strings.Cut(m.keyTag(f), ",")
		switch {
		case key == "-" && options == "":
		case f.Anonymous && key == "" && f.Type.Kind() == reflect.Struct && f.Type != m.Span && f.Type != m.Term && !unmarshals(f.Type):
			embedded = append(embedded, f)
		case !f.IsExported():
		case f.Type == m.Span:
			c.spans = append(c.spans, offset+f.Offset)
		case f.Tag.Get("pcg") == "rest":
			if f.Type.Kind() != reflect.Map || c.rest != nil {
				cannot(`field %s of %v: in a struct that is read by name, "rest" is for one map, which takes the other keys`, f.Name, t)
			}
			others := m.newCodec(place{f.Type, members, true})
			others.form, others.key, others.elem = mapForm, m.compile(place{f.Type.Key(), members.Car(), true}), m.compile(place{f.Type.Elem(), members.Cdr(), true})
			c.rest = &field{name: f.Name, offset: offset + f.Offset, codec: others}
		default:
			member := field{name: f.Name, offset: offset + f.Offset, key: key, tagged: key != ""}
			member.omitEmpty = slices.ContainsFunc(strings.Split(options, ","), func(o string) bool { return o == "omitempty" || o == "omitzero" })
			value := member.settleKey(members)
			if other, taken := c.byKey[fold(member.key)]; taken && other < first {
				continue
			} else if taken && (!member.tagged || !c.fields[other].tagged || c.fields[other].key == member.key) {
				cannot("fields %s and %s of %v both take the key %q", c.fields[other].name, f.Name, t, member.key)
			}
			member.codec = m.compile(place{f.Type, value, true})
			c.byKey[fold(member.key)], c.fields = len(c.fields), append(c.fields, member)
		}
	}
	for _, f := range embedded {
		m.addMembers(c, members, f.Type, offset+f.Offset)
	}
}

func (m *Model) keyTag(f reflect.StructField) string {
	if tag := f.Tag.Get("pcg"); tag != "" {
		return tag
	} else if m.view != nil && f.Tag.Get(m.view.Tag) != "" {
		return f.Tag.Get(m.view.Tag)
	}
	return f.Tag.Get("json")
}

// settleKey takes the grammar's spelling of the key, if it has one, and returns the shape of the value.
func (f *field) settleKey(members *shape.Shape) *shape.Shape {
	if !f.tagged {
		f.key = keyStyles[0](f.name)
	}
	for _, key := range members.Car().Symbols() {
		if key == f.key || !f.tagged && fold(key) == fold(f.key) {
			f.key, f.tagged = key, true
			return members.After(key)
		}
	}
	return members.Cdr()
}

// fold leaves out what does not count in the name of a field: letter case, _ and -.
func fold(key string) string {
	return strings.Map(func(c rune) rune {
		if c == '_' || c == '-' {
			return -1
		}
		return unicode.ToLower(c)
	}, key)
}

// member returns the index of the field that takes a key, or -1. It tries the likely one first.
func (c *codec) member(key string, likely int) int {
	const few = 24
	if likely < len(c.fields) && c.fields[likely].key == key {
		return likely
	}
	if len(c.fields) <= few {
		for i := range c.fields {
			if c.fields[i].key == key {
				return i
			}
		}
	}
	i, ok := c.folded(key)
	if !ok {
		return -1
	} else if f := &c.fields[i]; !f.tagged || f.key == key {
		return i
	} else if exact := slices.IndexFunc(c.fields, func(f field) bool { return f.key == key }); exact >= 0 {
		return exact
	} else if strings.EqualFold(f.key, key) {
		return i
	}
	return -1
}

// folded looks a key up, with no allocation if it is short and in ASCII.
func (c *codec) folded(key string) (index int, ok bool) {
	short := make([]byte, 0, 64)
	for i := range len(key) {
		switch b := key[i]; {
		case b > unicode.MaxASCII:
			index, ok = c.byKey[fold(key)]
			return index, ok
		case 'A' <= b && b <= 'Z':
			short = append(short, b-'A'+'a')
		case b != '_' && b != '-':
			short = append(short, b)
		}
	}
	index, ok = c.byKey[string(short)]
	return index, ok
}

// keyStyles holds the ways to spell the name of a field as a key. The first suits the most grammars.
var keyStyles = []func(name string) string{
	strings.ToLower,
	func(name string) string { return strings.ToLower(strings.Join(words(name), "_")) },
	func(name string) string { return strings.ToLower(strings.Join(words(name), "-")) },
	func(name string) string {
		parts := words(name)
		return strings.ToLower(parts[0]) + strings.Join(parts[1:], "")
	},
	func(name string) string { return name },
	func(name string) string { return strings.ToUpper(strings.Join(words(name), "_")) },
}

// words cuts MaxHTTPConns into Max, HTTP and Conns.
func words(name string) (parts []string) {
	letters, start := []rune(name), 0
	for i := 1; i < len(letters); i++ {
		if unicode.IsUpper(letters[i]) && (!unicode.IsUpper(letters[i-1]) || i+1 < len(letters) && unicode.IsLower(letters[i+1])) {
			parts, start = append(parts, string(letters[start:i])), i
		}
	}
	return append(parts, string(letters[start:]))
}
