package types_test

import (
	stdjson "encoding/json"
	"log/slog"
	"math/big"
	"net/netip"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/santhosh-tekuri/jsonschema/v6"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/json"
	"github.com/trivium-go/trivium/pcg"
	"github.com/trivium-go/trivium/types"
)

func schema(text string) *types.Schema {
	return must(types.NewSchema(value(text), types.SchemaOptions{}))
}

func picks(t *testing.T, opts pcg.GenerateOptions, n uint64) map[string]bool {
	generator, texts := json.Grammar().Generator(opts), map[string]bool{}
	for k := range n {
		sample, err := generator.At(t.Context(), k)
		if k == 0 {
			sample, err = generator.FromBytes(t.Context(), nil)
		}
		require.NoError(t, err)
		texts[sample.Text] = true
	}
	return texts
}

func TestPicksSatisfyTheSchema(t *testing.T) {
	schemas := []string{
		`{"type": ["string", "null"], "minLength": 2, "maxLength": 3}`,
		`{"enum": [1, "a", {"b": []}, 7], "not": {"const": 7}}`,
		`{"type": "number", "exclusiveMinimum": 0.001, "exclusiveMaximum": 0.002}`,
		`{"type": "integer", "minimum": 1e20, "allOf": [{"multipleOf": 6}, {"multipleOf": 2.5}]}`,
		`{"type": "number", "not": {"type": "integer"}, "maximum": -5}`,
		`{"type": "integer", "minimum": 0, "not": {"maximum": 1e12}}`,
		`{"type": "string", "pattern": "^[a-f]+-\\d{2}$", "minLength": 20, "maxLength": 22}`,
		`{"type": "string", "allOf": [{"pattern": "[A-Z]"}, {"pattern": "\\d"}], "minLength": 4}`,
		`{"type": "array", "prefixItems": [{"const": 1}, {"type": "boolean"}], "items": false, "minItems": 2}`,
		`{"type": "array", "items": {"type": "integer", "minimum": 1, "maximum": 12}, "uniqueItems": true, "minItems": 10}`,
		`{"type": "array", "contains": {"const": "x"}, "minContains": 2}`,
		`{"$schema": "http://json-schema.org/draft-07/schema#", "type": "array", "items": [{"$ref": "#/definitions/a"}], "additionalItems": {"type": "null"}, "definitions": {"a": {"type": "string"}}}`,
		`{"type": "object", "patternProperties": {"^x-": {"type": "integer"}}, "additionalProperties": false, "minProperties": 2}`,
		`{"type": "object", "propertyNames": {"maxLength": 1}, "dependentRequired": {"a": ["b"]}, "required": ["a"], "maxProperties": 3}`,
		`{"type": "object", "properties": {"a": {}, "b": {}}, "oneOf": [{"required": ["a"]}, {"required": ["b"]}]}`,
		`{"oneOf": [{"type": "object", "required": ["a"]}, {"type": "object", "required": ["a", "b"]}]}`,
		`{"oneOf": [{"type": "integer", "multipleOf": 3}, {"type": "integer", "multipleOf": 5}]}`,
		`{"type": "object", "required": ["kind"], "properties": {"kind": {"enum": ["a", "b"]}}, "if": {"properties": {"kind": {"const": "a"}}}, "then": {"required": ["x"]}, "else": {"required": ["y"]}}`,
		`{"anyOf": [{"type": "object", "required": ["l", "m", "r"], "properties": {"l": {"$ref": "#"}, "m": {"$ref": "#"}, "r": {"$ref": "#"}}}, {"type": "null"}]}`,
	}
	for format := range strings.FieldsSeq("date time date-time duration email hostname ipv4 ipv6 uri uri-reference iri uuid json-pointer regex") {
		schemas = append(schemas, `{"$schema": "http://json-schema.org/draft-07/schema#", "type": "string", "format": "`+format+`"}`)
	}
	for _, text := range schemas {
		t.Run(text, func(t *testing.T) {
			compiler := jsonschema.NewCompiler()
			require.NoError(t, compiler.AddResource("s.json", must(jsonschema.UnmarshalJSON(strings.NewReader(text)))))
			validator := must(compiler.Compile("s.json"))
			for _, invalid := range []bool{false, true} {
				texts := picks(t, pcg.GenerateOptions{Domain: schema(text), Invalid: invalid}, 60)
				assert.Greater(t, len(texts), 1)
				for sample := range texts {
					require.Equal(t, invalid, validator.Validate(must(jsonschema.UnmarshalJSON(strings.NewReader(sample)))) != nil, sample)
				}
			}
		})
	}
}

func TestUnsatisfiableSchemaNamesTheKeyword(t *testing.T) {
	for text, keyword := range map[string]string{
		`{"type": "integer", "minimum": 1, "maximum": 2, "multipleOf": 5}`:                    "multipleOf",
		`{"type": "array", "items": {"type": "boolean"}, "uniqueItems": true, "minItems": 3}`: "uniqueItems",
		`{"type": "object", "required": ["a"], "properties": {"a": {"$ref": "#"}}}`:           "$ref",
		`{"type": "object", "required": ["a"], "additionalProperties": false}`:                "required",
		`{"allOf": [{"type": "string"}, {"type": "null"}]}`:                                   "type",
		`{"oneOf": [{}, {}]}`: "oneOf",
		`{"not": {}}`:         "not",
	} {
		_, err := json.Grammar().Generator(pcg.GenerateOptions{Domain: schema(text)}).At(t.Context(), 0)
		assert.ErrorIs(t, err, pcg.ErrNoText)
		assert.ErrorContains(t, err, `"`+keyword+`"`)
	}
}

func TestReferencesStayOnThisMachine(t *testing.T) {
	var opened []string
	opts := types.SchemaOptions{File: "dir/main.json", Open: func(file string) (pcg.Term, error) {
		opened = append(opened, filepath.Base(file))
		return value(`{"type": "null"}`), nil
	}}
	_, err := types.NewSchema(value(`{"$ref": "https://schemas.invalid/a.json"}`), opts)
	assert.ErrorContains(t, err, "never reaches the network")
	assert.Empty(t, opened)

	local := must(types.NewSchema(value(`{"items": {"$ref": "other.json"}}`), opts))
	assert.Contains(t, opened, "other.json")
	assert.ErrorContains(t, json.Check(t.Context(), json.Grammar(), "[null, 1]", local), `1:8: at "/1": got number, want null`)
}

type (
	stamp struct {
		At   time.Time
		Name string `json:"shadowed"`
	}
	tree struct {
		stamp
		Name     int8              `json:"shadowed"`
		Count    uint64            `json:",string"`
		Skipped  chan int          `json:"-"`
		Children []*tree           `json:"children,omitempty"`
		ByID     map[int16]float32 `json:"by id"`
		Flag     bool              `json:",string"`
		Word     *string           `json:",string"`
		Ratio    float64           `json:",string"`
		Level    slog.Level
		Raw      stdjson.RawMessage
		Big      *big.Int
		Blob     []byte
		Pair     [2]bool
		Host     netip.Addr
		Extra    any
		Exact    stdjson.Number
	}
)

func TestPicksDecodeIntoAGoType(t *testing.T) {
	domain, nested := must(types.For[tree]()), 0
	for _, invalid := range []bool{false, true} {
		for text := range picks(t, pcg.GenerateOptions{Domain: domain, Invalid: invalid, MaxSize: 2000}, 100) {
			var decoded tree
			decoder := stdjson.NewDecoder(strings.NewReader(text))
			decoder.DisallowUnknownFields()
			require.Equal(t, invalid, decoder.Decode(&decoded) != nil, text)
			nested += len(decoded.Children)
		}
	}
	assert.Positive(t, nested)
	_, err := types.For[struct{ C chan int }]()
	assert.EqualError(t, err, "encoding/json cannot decode into chan int")
}

func TestConcurrentUseOfOneGenerator(t *testing.T) {
	for _, domain := range []pcg.Domain{nil, must(types.For[tree]()), must(types.Parse("(Array Any)"))} {
		generator := must(pcg.LoadLibrary("json", pcg.Options{Library: json.Library()})).Generator(pcg.GenerateOptions{Domain: domain})
		var group sync.WaitGroup
		var texts [4]string
		for i := range texts {
			group.Go(func() {
				for k := range uint64(20) {
					texts[i] += must(generator.At(t.Context(), k)).Text
				}
			})
		}
		group.Wait()
		assert.Empty(t, cmp.Diff([4]string{texts[0], texts[0], texts[0], texts[0]}, texts))
	}
}
