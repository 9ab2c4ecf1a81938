package types_test

import (
	"context"
	"fmt"
	"go/format"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/json"
	"github.com/trivium-go/trivium/pcg"
	"github.com/trivium-go/trivium/types"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func value(text string) pcg.Term { return must(json.Grammar().Parse(context.Background(), text)) }

func infer(maps bool, samples ...string) types.Type {
	inference := types.Inference{Maps: maps}
	for _, sample := range samples {
		must(true, inference.Add(value(sample)))
	}
	return inference.Type()
}

func TestInference(t *testing.T) {
	for _, c := range []struct {
		samples       []string
		records, maps string
	}{
		{[]string{`[1, true, 3.1, null]`}, `(Array (Union Num Bool Unit))`, `(Array (Union Num Bool Unit))`},
		{[]string{`[]`, `1`}, `(Union (Array Any) Int)`, `(Union (Array _.0) Num)`},
		{[]string{`{}`}, `(Record)`, `(Object (Pair Str _.0))`},
		{[]string{`{"a": [3], "b": []}`}, `(Record ("a" (Array Int)) ("b" (Array Any)))`, `(Object (Pair Str (Array Num)))`},
		{[]string{`{"1": 1, "1": 1}`, `{"2": "x"}`}, `(Record (Optional "1" Int) (Optional "2" Str))`, `(Object (Union (Pair Str Num) (Pair Str Str)))`},
	} {
		assert.Empty(t, cmp.Diff(c.records, infer(false, c.samples...).String()))
		assert.Empty(t, cmp.Diff(c.maps, infer(true, c.samples...).String()))
	}
}

func TestInferredTypesHoldTheirSamplesAndPicks(t *testing.T) {
	g := json.Grammar()
	for seed := range uint64(100) {
		var samples []string
		for k := range uint64(3) {
			samples = append(samples, must(g.Generator(pcg.GenerateOptions{Seed: seed, MaxSize: 120}).At(t.Context(), k)).Text)
		}
		typ := must(types.Parse(infer(seed%2 == 0, samples...).String()))
		schema := must(types.NewSchema(must(typ.Schema()), types.SchemaOptions{}))
		samples = append(samples, must(g.Generator(pcg.GenerateOptions{Domain: typ}).At(t.Context(), seed)).Text)
		for _, sample := range samples {
			require.NoError(t, typ.Check(value(sample)), "%v %s", typ, sample)
			if err := schema.Check(value(sample)); err != nil {
				require.ErrorAs(t, err, new(*pcg.LimitError), "only a huge exponent may stop the validator: %s", sample)
			}
		}
	}
}

func TestCheck(t *testing.T) {
	for _, c := range []struct{ typ, text, fault string }{
		{`(Array (Union Num Str))`, `[1]`, ``},
		{`(Union (Array Num) (Array Str))`, `["a"]`, ``},
		{`(Union (Array Num) (Array Str))`, `["a", 1]`, `1:1: at "": expected (Union (Array Num) (Array Str)), found an array`},
		{`(Array (Union Unit (Array Int)))`, "[null,\n [1, 1.0]]", `2:6: at "/1/1": expected Int, found 1.0`},
		{`(Object (Pair Str Num))`, `{"é/~": null}`, `1:9: at "/é~1~0": expected Num, found null`},
		{`(Object (Union (Pair Str Num) (Pair Str (Array Any))))`, `{"a": [], "b": 1}`, ``},
		{`(Record ("a" Any) (Optional "b" Str))`, `{"b": ""}`, `found an object without the key "a"`},
		{`(Record ("a" Any) ("b" Any))`, `{"a": 1, "a": 1}`, `without the key "b"`},
		{`(Record ("a" Any))`, `{"a": 1, "c": 2}`, `1:15: at "/c": expected (Record ("a" Any)), found the extra key "c"`},
	} {
		err := json.Check(t.Context(), json.Grammar(), c.text, must(types.Parse(c.typ)))
		if c.fault == "" {
			assert.NoError(t, err)
		} else {
			assert.ErrorContains(t, err, c.fault)
		}
	}
}

func TestMalformedTypes(t *testing.T) {
	for written, want := range map[string]string{
		`(Array Nun)`: "1:8: Nun is not a type; did you mean Num?", `Array`: "needs brackets", `(Union Num)`: "two members",
		`(Union Num (Union Str Unit))`: "unions are flat", `(Object Num)`: "must be (Pair key value)",
		`(Record ("a" Num) ("a" Num))`: "twice", `(Array`: "1:7", `(Array . Num)`: "dot", `()`: "not a type",
	} {
		_, err := types.Parse(written)
		assert.ErrorContains(t, err, want)
	}
}

func TestGoDeclarationsCompileAndDecode(t *testing.T) {
	sets := [][]string{
		{`{"a": 1, "A": "x", "a_": true, "type": null, "-": 1, "9": 1, "世": 1, "Root": {"root": {}}}`, `{"a": 2, "A": "y", "list": [{"x": 1.5}, null]}`},
		{"{\"`\": 1, \"\\\"\": 2, \"a,b\": 3, \"\": 4, \"\\n*/\": 5}"},
		{`[{"big": 9223372036854775808, "huge": 1e999, "mixed": [1e999, "x"]}]`},
		{`1`, `"x"`},
	}
	dir := t.TempDir()
	program := "package main\nimport (\"encoding/json\"; \"strings\")\nfunc decode(text string, into any) {\n" +
		"d := json.NewDecoder(strings.NewReader(text)); d.DisallowUnknownFields(); if err := d.Decode(into); err != nil { panic(err) } }\nfunc main() {\n"
	for i, samples := range sets {
		declarations := must(infer(false, samples...).Go("main", fmt.Sprint("Set", i)))
		assert.Equal(t, declarations, string(must(format.Source([]byte(declarations)))))
		require.NoError(t, os.WriteFile(filepath.Join(dir, fmt.Sprintf("set%d.go", i)), []byte(declarations), 0o600))
		for _, sample := range samples {
			program += fmt.Sprintf("decode(%q, new(Set%d))\n", sample, i)
		}
	}
	require.NoError(t, os.WriteFile(filepath.Join(dir, "main.go"), []byte(program+"}"), 0o600))
	output, err := exec.CommandContext(t.Context(), "go", append([]string{"run"}, must(filepath.Glob(filepath.Join(dir, "*.go")))...)...).CombinedOutput()
	assert.NoError(t, err, string(output))
}

func TestGoTypesKeepTheirSamplesNumbers(t *testing.T) {
	for _, c := range []struct{ sample, records, maps string }{
		{`[1, 9007199254740992]`, "[]int64", "[]float64"},
		{`[9007199254740993]`, "[]int64", "[]json.Number"},
		{`[-9007199254740993, null]`, "[]*int64", "[]*json.Number"},
		{`[9223372036854775808]`, "[]json.Number", "[]json.Number"},
		{`[9007199254740993, 1.5]`, "[]json.Number", "[]json.Number"},
		{`[1.5, 1152921504606846976]`, "[]json.Number", "[]json.Number"}, // a float64, but encoded as ...7000
		{`[0.1, 1.50000000000000000000, 0.30000000000000004, -0.0, 0e-999, 5e-324, 1E+23]`, "[]float64", "[]float64"},
		{`[0.10000000000000001]`, "[]json.Number", "[]json.Number"},
		{`[9007199254740993.0]`, "[]json.Number", "[]json.Number"},
		{`[1e-999]`, "[]json.Number", "[]json.Number"},
		{`[3e-324]`, "[]json.Number", "[]json.Number"},
		{`[1e99999999999]`, "[]json.Number", "[]json.Number"},
		{`[9007199254740992, "x"]`, "[]any", "[]any"},
		{`[9007199254740993, "x"]`, "[]json.RawMessage", "[]json.RawMessage"},
		{`[{"a": [9007199254740993]}, true]`, "[]json.RawMessage", "[]json.RawMessage"},
		{`{"": 9007199254740993}`, "map[string]json.RawMessage", "map[string]json.Number"},
	} {
		for maps, want := range map[bool]string{false: c.records, true: c.maps} {
			inferred := infer(maps, c.sample)
			assert.Contains(t, must(inferred.Go("p", "T")), "type T = "+want+"\n", c.sample)
			assert.NoError(t, must(types.Parse(inferred.String())).Check(value(c.sample)))
		}
	}
}

func TestSchemaOfAUnionOfArrays(t *testing.T) {
	either := must(types.NewSchema(must(must(types.Parse("(Union (Array Num) (Array Str))")).Schema()), types.SchemaOptions{}))
	assert.NoError(t, either.Check(value(`["a"]`)))
	assert.ErrorContains(t, either.Check(value(`["a", 1]`)), "'anyOf' failed")
}
