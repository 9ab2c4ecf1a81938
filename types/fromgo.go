package types

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/json/jsonterm"
)

// For returns the values that encoding/json decodes into a T, with unknown fields disallowed.
//
// It picks what Marshal could write: each field unless it is omitempty or omitzero, and null for
// a pointer, a slice or a map. Times, IP addresses and big.Int are known. For any other type with its own
// UnmarshalJSON or UnmarshalText it picks what the zero value marshals to. If that does not decode, or the
// picks are varied, it takes the examples that it can find, and leaves out a field for which it finds none.
func For[T any]() (schema *Schema, err error) {
	err = jsonterm.Attempt(func() {
		guide := func(varied bool) *jsonschema.Schema {
			r := reflector{definitions: object{}, names: map[reflect.Type]string{}, varied: varied}
			document := object{"allOf": []any{r.schema(reflect.TypeFor[T]())}, "$defs": r.definitions}
			return newDocuments(document, SchemaOptions{}).compile(true)
		}
		schema = guidedBy(guide(false), func() *jsonschema.Schema { return guide(true) }, decodesInto[T])
	})
	return schema, err
}

func decodesInto[T any](value any) (err error) {
	text, err := json.Marshal(value)
	if err != nil {
		return err
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	budget.Guard("UnmarshalJSON", func() { err = decoder.Decode(new(T)) })
	return err
}

type object = map[string]any

type reflector struct {
	definitions object
	names       map[reflect.Type]string
	varied      bool
}

// schema refers to a definition for each named type, since only those can be recursive.
func (r *reflector) schema(t reflect.Type) object {
	if t.PkgPath() == "" {
		return r.describe(t)
	}
	if r.names[t] == "" {
		r.names[t] = strconv.Itoa(len(r.names))
		r.definitions[r.names[t]] = r.describe(t)
	}
	return object{"$ref": "#/$defs/" + r.names[t]}
}

func nullable(s object) object { return object{"anyOf": []any{object{"type": "null"}, s}} }

func pattern(p string) object { return object{"type": "string", "pattern": "^(?:" + p + ")$"} }

func number[N int64 | uint64 | float64](n N) json.Number { return json.Number(fmt.Sprint(n)) }

// isEmpty reports whether a schema is that of a type with no examples, or of an array of such.
func (r *reflector) isEmpty(s object) bool {
	if name, ok := s["$ref"].(string); ok {
		s, _ = r.definitions[strings.TrimPrefix(name, "#/$defs/")].(object)
	}
	items, isArray := s["items"].(object)
	return s["not"] != nil || isArray && s["minItems"] != 0 && r.isEmpty(items)
}

func (r *reflector) describe(t reflect.Type) object {
	switch zero := reflect.Zero(t); {
	case t == reflect.TypeFor[json.Number]():
		return object{"type": "number"}
	case decodesItself(t):
		return r.custom(t)
	case zero.CanInt():
		return object{"type": "integer", "minimum": number(int64(-1) << (t.Bits() - 1)), "maximum": number(int64(math.MaxInt64) >> (64 - t.Bits()))}
	case zero.CanUint():
		return object{"type": "integer", "minimum": number[int64](0), "maximum": number(uint64(math.MaxUint64) >> (64 - t.Bits()))}
	}
	switch t.Kind() {
	case reflect.Bool:
		return object{"type": "boolean"}
	case reflect.String:
		return object{"type": "string"}
	case reflect.Float32:
		return object{"type": "number", "minimum": number(-3e38), "maximum": number(3e38)}
	case reflect.Float64:
		return object{"type": "number"}
	case reflect.Pointer:
		return nullable(r.schema(t.Elem()))
	case reflect.Interface:
		if t.NumMethod() > 0 {
			return object{"type": "null"}
		}
		return object{}
	case reflect.Array:
		return object{"type": "array", "items": r.schema(t.Elem()), "minItems": t.Len(), "maxItems": t.Len()}
	case reflect.Slice:
		if t.Elem().Kind() == reflect.Uint8 && !decodesItself(t.Elem()) {
			return nullable(pattern(`([A-Za-z0-9+/]{4})*([A-Za-z0-9+/][AQgw]==)?`))
		}
		return nullable(object{"type": "array", "items": r.schema(t.Elem())})
	case reflect.Map:
		return nullable(object{"type": "object", "propertyNames": r.spelled(t.Key(), false), "additionalProperties": r.schema(t.Elem())})
	case reflect.Struct:
		return r.structure(t)
	}
	budget.Abort(fmt.Errorf("encoding/json cannot decode into %v", t))
	return nil
}

// spelled describes a value that is written inside a string: a map's key, or a field with the option "string".
func (r *reflector) spelled(t reflect.Type, isField bool) object {
	switch zero := reflect.Zero(t); {
	case readsText(t):
		return r.custom(t)
	case zero.CanInt():
		return pattern(`0|-?[1-9][0-9]?`)
	case zero.CanUint():
		return pattern(`0|[1-9][0-9]?`)
	case t.Kind() == reflect.String && !isField:
		return object{"type": "string"}
	case !isField:
		budget.Abort(fmt.Errorf("encoding/json cannot decode a map's key into %v", t))
	case t.Kind() == reflect.String && t != reflect.TypeFor[json.Number]():
		return pattern(`"[a-z ]*"`)
	case t.Kind() == reflect.Bool:
		return pattern(`true|false`)
	}
	return pattern(`-?[0-9](\.[0-9]+)?`)
}

type jsonField struct {
	name    string
	t       reflect.Type
	options []string
	// rank orders the fields of one name: the shallowest wins, and then the one with a tag.
	rank int
}

func jsonFields(t reflect.Type, open []reflect.Type) (fields []jsonField) {
	for f := range t.Fields() {
		tag, inner := f.Tag.Get("json"), f.Type
		if inner.Kind() == reflect.Pointer {
			inner = inner.Elem()
		}
		options := strings.Split(tag, ",")
		name, embeds := options[0], f.Anonymous && inner.Kind() == reflect.Struct
		if !validTag(name) {
			name = ""
		}
		switch {
		case tag == "-" || !f.IsExported() && (!embeds || inner != f.Type):
		case embeds && name == "":
			if !slices.Contains(open, inner) {
				fields = append(fields, jsonFields(inner, append(slices.Clip(open), inner))...)
			}
		case name == "":
			fields = append(fields, jsonField{f.Name, f.Type, options[1:], 2*len(open) + 1})
		default:
			fields = append(fields, jsonField{name, f.Type, options[1:], 2 * len(open)})
		}
	}
	return fields
}

func (r *reflector) structure(t reflect.Type) object {
	properties, required := object{}, []any{}
	fields := jsonFields(t, []reflect.Type{t})
	for i, f := range fields {
		if slices.ContainsFunc(slices.Concat(fields[:i], fields[i+1:]), func(other jsonField) bool { return other.name == f.name && other.rank <= f.rank }) {
			continue
		}
		inner := f.t
		if inner.Kind() == reflect.Pointer {
			inner = inner.Elem()
		}
		scalar := inner.Kind() <= reflect.Float64 || inner.Kind() == reflect.String
		if properties[f.name] = r.schema(f.t); slices.Contains(f.options, "string") && scalar && !decodesItself(inner) {
			properties[f.name] = r.spelled(inner, true)
		}
		if !slices.Contains(f.options, "omitempty") && !slices.Contains(f.options, "omitzero") && !r.isEmpty(r.schema(f.t)) {
			required = append(required, f.name)
		}
	}
	return object{"type": "object", "properties": properties, "required": required, "additionalProperties": false}
}
