package types

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"strings"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/json/ecma"
	"github.com/trivium-go/trivium/internal/json/jsonterm"
	"github.com/trivium-go/trivium/internal/json/refs"
	"github.com/trivium-go/trivium/internal/json/satisfy"
)

// documents is a schema and the files that it refers to. Each is sought once, however often it is compiled.
type documents struct {
	root              any
	location, pointer string
	finder            refs.Finder
	found             map[string]any
}

func newDocuments(root any, opts SchemaOptions) *documents {
	file := cmp.Or(opts.File, "schema.json")
	d := &documents{root, refs.URL(file).String(), opts.Pointer, refs.Finder{List: opts.List, Folders: opts.Folders}, map[string]any{}}
	if d.finder.Add(file, root); opts.Open != nil {
		d.finder.Open = func(file string) (value any, err error) {
			document, err := opts.Open(file)
			if err == nil {
				err = jsonterm.Attempt(func() { value = decode(document, schemaLevels) })
			}
			return value, err
		}
	}
	return d
}

// compilation hands the documents to one compiler.
type compilation struct {
	*documents
	keys  satisfy.Keys
	guide bool
}

func (c compilation) Load(location string) (document any, err error) {
	if document = c.found[location]; document == nil {
		if document, err = c.finder.Find(location); err != nil {
			return nil, err
		}
		c.found[location] = document
	}
	return c.prepare(document), nil
}

// pattern leaves unusual white space to the schema as written. If the guide judged that too, seeds would lose texts that are valid.
func (c compilation) pattern(source string) (jsonschema.Regexp, error) {
	p, err := ecma.Compile(source)
	if err == nil && c.guide {
		p = p.Linear()
	}
	return p, err
}

// prepare gives a file that an OpenAPI document refers to the same dialect. A plain schema that refers to
// such a document is not guided to its nulls, so that its seeds keep their texts.
func (c compilation) prepare(document any) any {
	d := cmp.Or(dialectOf(document), dialectOf(c.root))
	if d.old = d.old && (!c.guide || dialectOf(c.root).formats); d.formats {
		document = d.standard(document, false)
	}
	return c.keys.Track(document)
}

// compile returns the schema as it is written, or the guide to making values, which asserts every format.
func (d *documents) compile(guide bool) (compiled *jsonschema.Schema) {
	compiler, c := jsonschema.NewCompiler(), compilation{d, satisfy.Keys{}, guide}
	compiler.DefaultDraft(jsonschema.Draft2020)
	compiler.UseRegexpEngine(c.pattern)
	if compiler.UseLoader(c); guide {
		satisfy.AssertFormats(compiler)
	} else if dialectOf(d.root).old {
		compiler.AssertFormat()
	}
	satisfy.Guard(func() {
		err := compiler.AddResource(d.location, c.prepare(d.root))
		if err == nil {
			compiled, err = compiler.Compile(d.location + "#" + (&url.URL{Fragment: d.pointer}).EscapedFragment())
		}
		if err != nil {
			budget.Abort(c.explain(err))
		}
	})
	if dialectOf(d.root).formats {
		checkPart(d.pointer, compiled)
	}
	return compiled
}

func (c compilation) explain(err error) error {
	if failed, ok := errors.AsType[*jsonschema.LoadURLError](err); ok && errors.Is(failed.Err, ErrRemote) {
		return fmt.Errorf("cannot load %q: %w", failed.URL, ErrRemote)
	} else if ok {
		return fmt.Errorf("cannot load %q: %s", failed.URL, failed.Err.Error())
	} else if missing, ok := errors.AsType[*jsonschema.JSONPointerNotFoundError](err); ok {
		return fmt.Errorf("there is nothing at %s", source.Visible(strings.TrimPrefix(missing.URL, c.location)))
	}
	if invalid, ok := errors.AsType[*jsonschema.SchemaValidationError](err); ok {
		if location, _, _ := strings.Cut(invalid.URL, "#"); c.found[location] != nil {
			err = fmt.Errorf("%s: %w", location, explainSchema(c.found[location], location, invalid, c.keys))
		} else {
			err = explainSchema(c.root, c.location, invalid, c.keys)
		}
	}
	return fmt.Errorf("not a valid schema: %s", source.Visible(err.Error()))
}
