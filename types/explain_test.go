package types_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/pcg"
	"github.com/trivium-go/trivium/types"
)

// The validator walks maps, so a wrong location may show only in some runs.
const runs = 20

func TestAFaultyKeyIsBlamedOnItsObject(t *testing.T) {
	const short = `{"propertyNames": {"maxLength": 1}}`
	const everywhere = `{"propertyNames": {"maxLength": 1}, "items": {"$ref": "#"}, "additionalProperties": {"$ref": "#"}}`
	for _, c := range []struct {
		name, schema, text, pointer string
		path                        []int
		says                        string
	}{
		{"at the root", short, `{"long": 1}`, "", nil, "'long'"},
		{"before a valid item", `{"items": ` + short + `}`, `[{"long": 1}, {"a": 1}]`, "/0", []int{0}, "'long'"},
		{"before an empty array", `{"items": {"items": ` + short + `}}`, `[[{"long": 1}], []]`, "/0/0", []int{0, 0}, "'long'"},
		{"several objects", `{"items": ` + short + `}`, `[{}, {"zz": 1}, {"aa": 1}, 3]`, "/1", []int{1}, "'zz'"},
		{"several keys", short, `{"zz": 1, "aa": 1, "mm": 1}`, "", nil, "'aa'"},
		{"the same key where it is allowed", `{"prefixItems": [{}, ` + short + `, {}]}`, `[{"long": 1}, {"long": 1}, {"long": 1}]`, "/1", []int{1}, "'long'"},
		{"the empty key", `{"prefixItems": [{}, {"propertyNames": false}, {}]}`, `[{"": 1}, {"": 1}, {"": 1}]`, "/1", []int{1}, "''"},
		{"a repeated key", `{"additionalProperties": ` + short + `}`, `{"a/": {}, "a/": {"long": 1}, "b": {}}`, "/a~1", []int{1}, "'long'"},
		{"under $ref and allOf", `{"items": {"allOf": [{"$ref": "#/$defs/s"}]}, "$defs": {"s": {"items": ` + short + `}}}`,
			`[[], [{"long": 1}, {}], []]`, "/1/0", []int{1, 0}, "'long'"},
		{"under then", `{"items": {"if": {"required": ["k"]}, "then": ` + short + `}}`, `[{"long": 1}, {"long": 1, "k": 1}, {"long": 1}]`, "/1", []int{1}, "'long'"},
		{"under anyOf", `{"items": {"anyOf": [{"type": "null"}, {"items": ` + short + `}]}}`, `[[{"zz": 1}, {"aa": 1}], null]`, "/0", []int{0}, "'zz'"},
		{"before another fault", `{"items": {"type": "object", "propertyNames": {"maxLength": 1}}}`, `[{"long": 1}, 1, {}]`, "/0", []int{0}, "'long'"},
		{"deep", everywhere, strings.Repeat("[", 10) + `{"a": {"long": 1}, "b": {}}` + strings.Repeat(", []]", 10),
			strings.Repeat("/0", 10) + "/a", make([]int, 11), "'long'"},
	} {
		t.Run(c.name, func(t *testing.T) {
			compiled := schema(c.schema)
			for range runs {
				var got *types.Mismatch
				require.ErrorAs(t, compiled.Check(value(c.text)), &got)
				require.Empty(t, cmp.Diff(&types.Mismatch{Pointer: c.pointer, Path: c.path}, got, cmpopts.IgnoreFields(types.Mismatch{}, "Message")))
				require.Contains(t, got.Message, "invalid propertyName "+c.says)
			}
		})
	}
}

func TestAFaultInASchemaIsLocated(t *testing.T) {
	const badPattern = `{"properties": {"a": {"patternProperties": {"(": {}}}, "b": {"type": "null"}}}`
	opts := types.SchemaOptions{Open: func(string) (pcg.Term, error) { return value(badPattern), nil }}
	for text, want := range map[string]string{
		badPattern: `at "/properties/a/patternProperties": invalid propertyName '('`,
		`{"$ref": "#/x", "x": ` + badPattern + `}`:                 `at "/x/properties/a/patternProperties": invalid propertyName '('`,
		`{"$ref": "#/x/a%20b~1", "x": {"a b/": {"minimum": "1"}}}`: `at "/x/a b~1/minimum": got string, want number`,
		`{"$ref": "schema.json5"}`:                                 `schema.json5: at "/properties/a/patternProperties": invalid propertyName '('`,
	} {
		for range runs {
			_, err := types.NewSchema(value(text), opts)
			require.ErrorContains(t, err, want)
		}
	}
}

func TestExtraKeysAreListedInOneOrder(t *testing.T) {
	closed := schema(`{"additionalProperties": false}`)
	for range runs {
		require.ErrorContains(t, closed.Check(value(`{"c": 1, "a": 1, "b": 1}`)), "'a', 'b', 'c'")
	}
}

// The validator would give a fault of contentSchema a wrong location.
func TestContentIsNotAsserted(t *testing.T) {
	assert.NoError(t, schema(`{"contentMediaType": "application/json", "contentSchema": false}`).Check(value(`"1"`)))
}

func TestAPanicWhileCompilingIsAnError(t *testing.T) {
	broken := errors.New("broken")
	_, err := types.NewSchema(value(`{"$ref": "other.json"}`), types.SchemaOptions{Open: func(string) (pcg.Term, error) { panic(broken) }})
	assert.ErrorIs(t, err, broken)
	assert.EqualError(t, err, "the JSON Schema validator panicked: broken")
}
