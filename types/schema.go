package types

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"path/filepath"
	"strings"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/json/jsonterm"
	"github.com/trivium-go/trivium/internal/json/satisfy"
	"github.com/trivium-go/trivium/pcg"
)

// Schema is a JSON Schema, or the values that decode into a Go type. It is immutable, and a [pcg.Domain].
type Schema struct {
	// strict asserts every format, and guides the making of values. check has the last word.
	strict *jsonschema.Schema
	check  func(value any) error
}

// SchemaOptions says where a schema's references lead. With the zero value they stay inside the document.
type SchemaOptions struct {
	// File is the document's path, against which a relative $ref is resolved.
	File string
	// Open parses the local file that a $ref names. No reference ever reaches the network.
	Open func(file string) (pcg.Term, error)
}

// NewSchema compiles a JSON Schema of draft 7 or 2020-12, which is the default.
func NewSchema(document pcg.Term, opts SchemaOptions) (schema *Schema, err error) {
	err = jsonterm.Attempt(func() {
		decoded := decode(document, schemaLevels)
		strict, asWritten := compile(decoded, opts, true), compile(decoded, opts, false)
		schema = &Schema{strict: strict, check: func(value any) error { return satisfy.Validate(asWritten, value) }}
	})
	return schema, err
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

func compile(document any, opts SchemaOptions, assertFormats bool) *jsonschema.Schema {
	compiler, keys := jsonschema.NewCompiler(), satisfy.Keys{}
	compiler.DefaultDraft(jsonschema.Draft2020)
	if compiler.UseLoader(loader{opts.Open, keys}); assertFormats {
		compiler.AssertFormat()
	}
	path, _ := filepath.Abs(cmp.Or(opts.File, "schema.json"))
	location := (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String()
	var compiled *jsonschema.Schema
	satisfy.Guard(func() {
		err := compiler.AddResource(location, keys.Track(document))
		if err == nil {
			compiled, err = compiler.Compile(location)
		}
		if invalid, ok := errors.AsType[*jsonschema.SchemaValidationError](err); ok {
			err = explainSchema(document, location, invalid, keys)
		}
		if err != nil {
			budget.Abort(fmt.Errorf("not a valid schema: %s", source.Visible(err.Error())))
		}
	})
	return compiled
}

type loader struct {
	open func(file string) (pcg.Term, error)
	keys satisfy.Keys
}

func (l loader) Load(location string) (value any, err error) {
	parsed, err := url.Parse(location)
	if err != nil || parsed.Scheme != "file" || parsed.Host != "" || l.open == nil {
		return nil, errors.New("$ref never reaches the network, and reads a local file only where that is allowed")
	}
	file, _ := jsonschema.FileLoader{}.ToFile(location)
	document, err := l.open(file)
	if err == nil {
		err = jsonterm.Attempt(func() { value = l.keys.Track(decode(document, schemaLevels)) })
	}
	return value, err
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
		value, err := satisfy.Value(s.strict, choose, size, s.check)
		if err != nil {
			budget.Abort(fmt.Errorf("%w: %s", pcg.ErrNoText, source.Visible(err.Error())))
		}
		t = pcg.Term(jsonterm.FromAny(value))
	})
	return t, err
}
