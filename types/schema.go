package types

import (
	"fmt"
	"sync"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/json/jsonterm"
	"github.com/trivium-go/trivium/internal/json/refs"
	"github.com/trivium-go/trivium/internal/json/satisfy"
	"github.com/trivium-go/trivium/pcg"
)

// Schema is a JSON Schema, or the values that decode into a Go type. It is immutable, and a [pcg.Domain].
type Schema struct {
	// strict asserts every format, and guides the making of values. check has the last word.
	strict *jsonschema.Schema
	check  func(value any) error
	// varied returns the schema that steers by an atlas, and is nil in that one.
	varied func() *Schema
	atlas  *satisfy.Atlas
}

// SchemaOptions says where a schema's references lead. With the zero value they stay inside the document.
// No reference ever reaches the network.
type SchemaOptions struct {
	// File is the document's path, against which a relative $ref is resolved.
	File string
	// Open parses the local file that a $ref names.
	Open func(file string) (pcg.Term, error)
	// List returns the names of the files in a folder. With it, a $ref to a URL finds a neighbouring file by its $id or its name.
	List func(folder string) ([]string, error)
	// Folders maps the start of a URL to the folder that holds the files under it.
	Folders map[string]string
	// Pointer picks a part of the document, as "/components/schemas/Pet" does.
	Pointer string
}

// ErrRemote is returned, wrapped, for a $ref to a URL that no local file stands for.
var ErrRemote = refs.ErrRemote

// NewSchema compiles a JSON Schema of any draft from 4 to 2020-12, which is the default.
// In an OpenAPI document, nullable and the integer formats count too.
func NewSchema(document pcg.Term, opts SchemaOptions) (schema *Schema, err error) {
	err = jsonterm.Attempt(func() {
		d := newDocuments(decode(document, schemaLevels), opts)
		strict, asWritten := d.compile(true), d.compile(false)
		schema = guidedBy(strict, func() *jsonschema.Schema { return strict }, func(value any) error { return satisfy.Validate(asWritten, value) })
	})
	return schema, err
}

func guidedBy(strict *jsonschema.Schema, varied func() *jsonschema.Schema, check func(any) error) *Schema {
	return &Schema{strict: strict, check: check, varied: sync.OnceValue(func() *Schema {
		guide := varied()
		return &Schema{strict: guide, check: check, atlas: satisfy.NewAtlas(guide)}
	})}
}

// Varied returns the same set, with picks that steer towards every property and branch. [pcg.GenerateOptions].Varied calls it.
func (s *Schema) Varied() pcg.Domain {
	if s.varied == nil {
		return s
	}
	return s.varied()
}

// The validator's cost grows faster than the depth of a schema, or of a value that it rejects.
const schemaLevels, valueLevels = 1_000, 10_000

func decode(t pcg.Term, levels int) any {
	value := jsonterm.ToAny(term.Term(t), levels)
	if !jsonterm.Checkable(value) {
		budget.Abort(&budget.Exceeded{Limit: "digits", Max: jsonterm.MaxDigits})
	}
	return value
}

// Check returns nil if the schema accepts the value, and otherwise a [Mismatch], unless no verdict was reached.
// Whether "format" is asserted depends on the draft: in 7 it is, and in 2020-12 it is not.
func (s *Schema) Check(value pcg.Term) error {
	return jsonterm.Attempt(func() {
		if err := s.check(decode(value, valueLevels)); err != nil {
			budget.Abort(explain(term.Term(value), nil, err))
		}
	})
}

// Pick returns a random value that the schema accepts, for [pcg.GenerateOptions].Domain.
// If it finds none, the error names the keyword that stood in the way.
func (s *Schema) Pick(choose func(n int) int, size int) (t pcg.Term, err error) {
	err = jsonterm.AttemptWith(choose, func(choose func(n int) int) {
		value, err := satisfy.Value(s.strict, s.atlas, choose, size, s.check)
		if err != nil && s.varied != nil { // the varied search also weighs conditions, and tries the author's examples
			other := s.varied()
			if found, missed := satisfy.Value(other.strict, other.atlas, choose, size, s.check); missed == nil {
				value, err = found, nil
			}
		}
		if err != nil {
			budget.Abort(fmt.Errorf("%w: %s", pcg.ErrNoText, source.Visible(err.Error())))
		}
		t = pcg.Term(jsonterm.FromAny(value))
	})
	return t, err
}
