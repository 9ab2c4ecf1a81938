package types_test

import (
	stdjson "encoding/json"
	"fmt"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/pcg"
	"github.com/trivium-go/trivium/types"
)

func picked(t *testing.T, domain pcg.Domain, varied bool) []string {
	return slices.Sorted(maps.Keys(picks(t, pcg.GenerateOptions{Domain: domain, Varied: varied}, 100)))
}

func TestPicksMeetPatternsAndFormats(t *testing.T) {
	for keywords, form := range map[string]string{
		`"pattern": "^(?!a)[a-c]{2}$"`:                           `^"[bc][a-c]"$`,
		`"pattern": "^(?=.*\\d)(?=.*[A-Z])(?=.*_)[\\w]{8,12}$"`:  `^"\w{8,12}"$`,
		`"pattern": "^(?=id-)(?=.{6}x)"`:                         `^"id-.*x`,
		`"pattern": "^([a-z]{6})=\\1$"`:                          `^"[a-z]{6}=[a-z]{6}"$`,
		`"pattern": "^[\\u0391-\\u03a1]+$"`:                      `^"\p{Greek}+"$`,
		`"pattern": "^https://.+$", "format": "uri"`:             `^"https://[\w\-.~:/?#@!$&'()*+,;=%]+"$`,
		`"pattern": "^[0-9A-F-]+$", "format": "uuid"`:            `^"[0-9A-F-]{36}"$`,
		`"minLength": 60, "format": "email"`:                     `^".{60,}"$`,
		`"pattern": "^.+\\.json$", "format": "uri-reference"`:    `^"[\w\-.~:/?#@!$&'()*+,;=%]+\.json"$`,
		`"pattern": "^.{1,9}@example\\.org$", "format": "email"`: `^".+@example\.org"$`,
	} {
		for _, varied := range []bool{false, true} {
			texts := picked(t, schema(`{"type": "string", `+keywords+`}`), varied)
			assert.Greater(t, len(texts), 5, keywords)
			for _, text := range texts {
				require.Regexp(t, form, text, keywords)
			}
		}
	}
}

func TestVariedStringsLookLikeTheirFormat(t *testing.T) {
	for _, text := range picked(t, schema(`{"type": "string", "format": "uri", "pattern": "^https://"}`), true) {
		require.Regexp(t, `^"https://\w+\.\w+[\w/]*"$`, text)
	}
}

func TestAPatternThatBacktracksReachesALimit(t *testing.T) {
	err := schema(`{"pattern": "^(?=a)(a|aa)+$"}`).Check(value(`"` + strings.Repeat("a", 60) + `!"`))
	var limit *pcg.LimitError
	require.ErrorAs(t, err, &limit)
	assert.ErrorContains(t, err, `"^(?=a)(a|aa)+$" backtracks too much`)
}

// inFolder compiles /in/main.json among files that are named by their paths.
func inFolder(files map[string]string, folders map[string]string) (*types.Schema, error) {
	slashed := func(name string) string { return filepath.ToSlash(strings.TrimPrefix(name, filepath.VolumeName(name))) }
	return types.NewSchema(value(files["/in/main.json"]), types.SchemaOptions{File: "/in/main.json", Folders: folders,
		Open: func(file string) (pcg.Term, error) {
			if text, ok := files[slashed(file)]; ok && text != "" {
				return value(text), nil
			}
			return pcg.Term{}, fs.ErrNotExist
		},
		List: func(folder string) (names []string, err error) {
			for file := range files {
				if slashed(filepath.Dir(file)) == slashed(folder) {
					names = append(names, filepath.Base(file))
				}
			}
			return names, nil
		},
	})
}

func TestReferencesFindLocalFiles(t *testing.T) {
	for ref, want := range map[string]string{
		"defs/near.json":                      `"near"`,
		"https://example.com/v1/chain.json":   `"near"`,
		"https://elsewhere.org/named.json":    `"named"`,
		"https://elsewhere.org/a/named":       `"named"`,
		"https://elsewhere.org/b/named.json":  `"by id"`,
		"urn:example:part":                    `"by urn"`,
		"https://mapped.org/x/near.json":      `"mapped"`,
		"https://mapped.org/x/long/near.json": `"near"`,
		"https://elsewhere.org/absent.json":   "never reaches the network",
		"https://elsewhere.org/main.json":     "never reaches the network",
		"https://mapped.org/x/%2e%2e/in/main": "leads out of",
	} {
		s, err := inFolder(map[string]string{
			"/in/main.json":      `{"$id": "https://example.com/v1/main.json", "$ref": "` + ref + `"}`,
			"/in/defs/near.json": `{"const": "near"}`,
			"/in/chain.json":     `{"$ref": "defs/near.json"}`,
			"/in/named.json":     `{"const": "named"}`,
			"/in/broken.json":    ``,
			"/in/other.json":     `{"$id": "https://elsewhere.org/b/named.json", "const": "by id"}`,
			"/in/urn.json":       `{"$id": "urn:example:part", "const": "by urn"}`,
			"/copy/near.json":    `{"const": "mapped"}`,
		}, map[string]string{"https://mapped.org/x": "/copy", "https://mapped.org/x/long/": "/in/defs"})
		if want[0] != '"' {
			assert.ErrorContains(t, err, want, ref)
		} else if assert.NoError(t, err, ref) {
			assert.Equal(t, []string{want}, picked(t, s, false), ref)
		}
	}
}

func TestOpenAPI(t *testing.T) {
	part := func(version, name string) *types.Schema {
		return must(types.NewSchema(value(`{`+version+`, "components": {"schemas": {
			"Small": {"type": "integer", "format": "int8", "minimum": 125, "exclusiveMinimum": true, "nullable": true},
			"Day":   {"type": "string", "format": "date", "example": "1066-10-14"},
			"Alias": {"$ref": "#/components/schemas/Plain", "maximum": 1},
			"Plain": {"type": "integer", "format": "int32"},
			"Maybe": {"allOf": [{"$ref": "#/components/schemas/a%20b"}], "nullable": true},
			"a b":   {"enum": [{"nullable": true, "type": "string"}]},
			"Keys":  {"type": "object", "required": ["enum"], "additionalProperties": false, "properties": {"enum": {"type": "boolean", "nullable": true}}}
		}}}`), types.SchemaOptions{Pointer: "/components/schemas/" + name}))
	}
	const old, modern = `"openapi": "3.0.3"`, `"openapi": "3.1.0"`
	assert.Equal(t, []string{"126", "127", "null"}, picked(t, part(old, "Small"), false))
	assert.Equal(t, []string{"126", "127"}, picked(t, part(modern, "Small"), false))
	assert.Equal(t, []string{"null", `{"nullable":true,"type":"string"}`}, picked(t, part(old, "Maybe"), false))
	assert.Len(t, picked(t, part(old, "a b"), false), 1)
	assert.Contains(t, picked(t, part(old, "Keys"), false), `{"enum":null}`)
	assert.NoError(t, part(old, "Plain").Check(value("-2147483648")))
	assert.ErrorContains(t, part(old, "Plain").Check(value("2147483648")), "got 2147483648, want at most 2147483647")
	assert.Error(t, part(old, "Day").Check(value(`"x"`)))
	assert.Contains(t, picked(t, part(old, "Day"), true), `"1066-10-14"`)
	assert.NoError(t, part(old, "Alias").Check(value("2")))
	assert.Error(t, part(modern, "Alias").Check(value("2")))
	for _, pointer := range []string{"", "/paths"} {
		_, err := types.NewSchema(value(`{`+old+`, "paths": {}}`), types.SchemaOptions{Pointer: pointer})
		assert.ErrorContains(t, err, "is no schema")
	}
	assert.NoError(t, part(`"title": "no OpenAPI"`, "Plain").Check(value("2147483648")))
	for _, text := range picked(t, part(`"title": "no OpenAPI"`, "Plain"), true) {
		assert.NoError(t, stdjson.Unmarshal([]byte(text), new(int32)))
	}
}

func TestVariedPicksReachEveryProperty(t *testing.T) {
	var leaves, cases []string
	for i := range 300 {
		leaves = append(leaves, fmt.Sprintf(`"leaf%d": {"type": "null"}`, i))
	}
	for i := range 20 {
		cases = append(cases, fmt.Sprintf(`{"if": {"properties": {"kind": {"const": %d}}}, "then": {"properties": {"leaf%d": {}}}}`, i, 300+i))
	}
	deep := `{"properties": {` + strings.Join(leaves, ",") + `, "cases": {"type": "object", "required": ["kind"], "allOf": [` + strings.Join(cases, ",") + `]}}}`
	for range 3 {
		deep = `{"oneOf": [{"type": "null"}, {"type": "array", "items": {"type": "object", "patternProperties": {"^x-": {"properties": {"in": ` + deep + `}}}}}]}`
	}
	all := strings.Join(slices.Collect(maps.Keys(picks(t, pcg.GenerateOptions{Domain: schema(deep), Varied: true, MaxSize: 1000}, 1000))), "")
	for i := range 320 {
		require.Contains(t, all, fmt.Sprintf(`"leaf%d":`, i))
	}
}

type (
	colour  int
	wait    struct{ time.Duration }
	method  string
	private string
)

var colours = []string{"", "red", "green"}

func (c colour) MarshalText() ([]byte, error) { return []byte(colours[c]), nil }

func (c *colour) UnmarshalText(text []byte) error {
	if *c = colour(slices.Index(colours, string(text))); *c <= 0 {
		return fs.ErrInvalid
	}
	return nil
}

func (w *wait) UnmarshalText(text []byte) (err error) {
	w.Duration, err = time.ParseDuration(string(text))
	return err
}

func (m *method) UnmarshalText(text []byte) error {
	if *m = method(text); *m != "GET" && *m != "PUT" {
		return fmt.Errorf("%q is not one of GET, PUT", text)
	}
	return nil
}

func (*private) UnmarshalText([]byte) error { return fs.ErrInvalid }

func TestFieldsWhoseZeroValueDoesNotDecode(t *testing.T) {
	type job struct {
		Colour  colour
		Wait    wait
		Method  method
		Private private
		Pair    [2]private
		List    []private
		ByName  map[colour]bool
	}
	seen := map[string]bool{}
	for _, text := range picked(t, must(types.For[job]()), false) {
		var j job
		require.NoError(t, stdjson.Unmarshal([]byte(text), &j), text)
		seen[colours[j.Colour]], seen[string(j.Method)], seen[j.Wait.String()] = true, true, true
	}
	assert.Subset(t, slices.Collect(maps.Keys(seen)), []string{"red", "green", "GET", "PUT", "1s", "1h30m0s"})
	assert.NotContains(t, seen, "")
}
