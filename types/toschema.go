package types

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/json/jsonterm"
	"github.com/trivium-go/trivium/pcg"
)

// Schema returns the type as a JSON Schema of draft 2020-12. It fails for a type that plain JSON
// has no values for: a symbol, or a key that is not a string.
func (t Type) Schema() (schema pcg.Term, err error) {
	err = jsonterm.Attempt(func() {
		t.node().requirePlain()
		draft := jsonterm.Member("$schema", term.Str("https://json-schema.org/draft/2020-12/schema"))
		schema = pcg.Term(jsonterm.Object(append([]term.Term{draft}, keywords(t.node().members())...)...))
	})
	return schema, err
}

func (n *node) requirePlain() {
	const why = "has no counterpart in plain JSON"
	demand(n.kind != symKind, n.written, why)
	demand(n.kind != pairKind || n.parts[0].admits(strKind), n.written, why)
	for _, part := range n.parts {
		part.requirePlain()
	}
	for _, f := range n.fields {
		demand(f.key.Kind() == term.String, f.key, "as a key "+why)
		f.requirePlain()
	}
}

// values returns the types that the members of a map may have.
func (n *node) values() (values []*node) {
	for _, pair := range n.parts {
		values = append(values, pair.parts[1].members()...)
	}
	return values
}

var schemaTypes = [...]string{
	unitKind: "null", boolKind: "boolean", strKind: "string", numKind: "number", intKind: "integer",
	arrayKind: "array", objectKind: "object", recordKind: "object",
}

func schemaOf(members []*node) term.Term { return jsonterm.Object(keywords(members)...) }

// keywords lists the types of a union in one schema, unless two of its members would share keywords.
func keywords(members []*node) []term.Term {
	if slices.ContainsFunc(members, func(n *node) bool { return n.kind == anyKind }) {
		return nil
	}
	var names, rest []term.Term
	for _, n := range members {
		name := term.Str(schemaTypes[n.kind])
		if slices.ContainsFunc(names, func(other term.Term) bool { return term.Same(name, other) }) {
			return anyOf(members)
		}
		names = append(names, name)
	}
	for _, n := range members {
		rest = append(rest, n.innerKeywords()...)
	}
	if len(names) > 1 {
		names[0] = jsonterm.Array(names...)
	}
	return append([]term.Term{jsonterm.Member("type", names[0])}, rest...)
}

func anyOf(members []*node) []term.Term {
	var branches []term.Term
	for _, n := range members {
		branches = append(branches, schemaOf([]*node{n}))
	}
	return []term.Term{jsonterm.Member("anyOf", jsonterm.Array(branches...))}
}

func (n *node) innerKeywords() []term.Term {
	switch n.kind {
	case arrayKind:
		return []term.Term{jsonterm.Member("items", schemaOf(n.parts[0].members()))}
	case objectKind:
		return []term.Term{jsonterm.Member("additionalProperties", schemaOf(n.values()))}
	case recordKind:
		var properties, required []term.Term
		for _, f := range n.fields {
			if properties = append(properties, term.Cons(f.key, schemaOf(f.members()))); f.rank != optional {
				required = append(required, f.key)
			}
		}
		return []term.Term{
			jsonterm.Member("properties", jsonterm.Object(properties...)),
			jsonterm.Member("required", jsonterm.Array(required...)),
			jsonterm.Member("additionalProperties", jsonterm.False),
		}
	}
	return nil
}
