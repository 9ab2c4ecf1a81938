package json_test

import (
	"bytes"
	stdjson "encoding/json"
	"errors"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/json"
	"github.com/trivium-go/trivium/kanren"
	"github.com/trivium-go/trivium/pcg"
	"github.com/trivium-go/trivium/types"
)

// escapes matches each escape, taking a surrogate pair as one.
var escapes = regexp.MustCompile(`(?i)\\ud[89ab]..\\ud[c-f]..|(\\ud[89a-f])|\\.`)

func brokenUnicode(text string) bool {
	return !utf8.ValidString(text) || slices.ContainsFunc(escapes.FindAllStringSubmatch(text, -1), func(m []string) bool { return m[1] != "" })
}

func decoded(t *testing.T, text string) (value any) {
	decoder := stdjson.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	require.NoError(t, decoder.Decode(&value))
	return value
}

func agreeWithEncodingJSON(t *testing.T, text string) {
	const deepestValid = 10_000
	g := json.Grammar()
	term, err := g.Parse(t.Context(), text)
	if strings.Count(text, "[")+strings.Count(text, "{") > deepestValid {
		return
	}
	require.Equal(t, stdjson.Valid([]byte(text)) && !brokenUnicode(text), err == nil, "%q: %v", text, err)
	if err != nil {
		require.ErrorAs(t, err, new(*pcg.SyntaxError))
		return
	}
	value, err := json.ToAny(term)
	require.NoError(t, err)
	// cmp.Diff takes time exponential in the depth of slices, even equal ones.
	if want := decoded(t, text); !reflect.DeepEqual(want, value) {
		t.Fatalf("%q (-want +got):\n%s", text, cmp.Diff(want, value))
	}

	var printed []string
	for _, opts := range []pcg.PrintOptions{{Compact: true}, {Width: -1}, {Width: 20}} {
		text, err := g.Print(t.Context(), term, opts)
		require.NoError(t, err)
		again, err := g.Parse(t.Context(), text)
		require.NoError(t, err)
		require.Empty(t, cmp.Diff(term, again), text)
		printed = append(printed, text)
	}
	var indented bytes.Buffer
	require.NoError(t, stdjson.Indent(&indented, []byte(printed[0]), "", "  "))
	require.Equal(t, indented.String(), printed[1])
}

func FuzzRoundTrip(f *testing.F) {
	for _, seed := range []string{
		` {"a": [1, -0.50e+10, null], "a": {}, "": [[]]} `, `"\"\\\/\b\f\n\r\t\u0000\u00e9\uD83D\ude00é"`,
		`"\ud83d"`, `"\ude00\ud83d"`, `"\\ud83d"`, "\"\xff\"", "\"\x01\"", "\ufeff1", `[1,]`, `01`, `1.`, `-`, `tru`, ``, `{"a" 1}`,
	} {
		f.Add(seed)
	}
	f.Fuzz(agreeWithEncodingJSON)
}

func TestNearMissesAreInvalidToEncodingJSONToo(t *testing.T) {
	generator := json.Grammar().Generator(pcg.GenerateOptions{Invalid: true, MaxSize: 80})
	for k := range uint64(500) {
		sample, err := generator.At(t.Context(), k)
		require.NoError(t, err)
		require.True(t, !stdjson.Valid([]byte(sample.Text)) || brokenUnicode(sample.Text), sample.Text)
	}
}

func TestTenThousandGeneratedTexts(t *testing.T) {
	const count = 10_000
	generator, distinct := json.Grammar().Generator(pcg.GenerateOptions{MaxSize: 256}), map[string]bool{}
	var all strings.Builder
	for k := range uint64(count) {
		sample, err := generator.At(t.Context(), k)
		require.NoError(t, err)
		require.True(t, stdjson.Valid([]byte(sample.Text)), sample.Text)
		if distinct[sample.Text] = true; k%10 == 0 {
			agreeWithEncodingJSON(t, sample.Text)
		}
		all.WriteString(sample.Text + "\n")
	}
	assert.Empty(t, generator.Unreached())
	assert.Greater(t, len(distinct), count*6/10)
	for _, edge := range []string{`""`, "-0\n", "9007199254740993", "9223372036854775808", "😀", `\n`} {
		assert.True(t, strings.Contains(all.String(), edge), edge)
	}
}

func TestBrokenTextIsNeverPrinted(t *testing.T) {
	_, err := json.Grammar().Print(t.Context(), kanren.String("caf\xe9"), pcg.PrintOptions{})
	assert.ErrorAs(t, err, new(*pcg.PrintError))
	_, err = json.FromAny([]any{"caf\xe9"})
	assert.ErrorContains(t, err, "not valid UTF-8")
}

func TestFromAny(t *testing.T) {
	term, err := json.FromAny(map[string]any{"b": []int{1}, "a": stdjson.Number("1.50"), "c": struct{ X *bool }{}})
	require.NoError(t, err)
	want, err := pcg.ParseTerm(`(obj ("a" . 1.50) ("b" arr 1) ("c" obj ("X" . null)))`)
	require.NoError(t, err)
	assert.Empty(t, cmp.Diff(want, term))
	_, err = json.ToAny(kanren.Symbol("foo"))
	assert.EqualError(t, err, "foo is not a JSON value")

	loop := []any{nil}
	loop[0] = loop
	_, err = json.FromAny(loop)
	assert.ErrorAs(t, err, new(*pcg.LimitError))
}

func holdsNegative(t pcg.Term) bool {
	if t.Kind() == kanren.KindPair {
		return holdsNegative(t.Car()) || holdsNegative(t.Cdr())
	}
	return t.Kind() == kanren.KindNumber && t.Text()[0] == '-' && t.Text() != "-0"
}

func TestLargeDocumentShrinksToTwoBytes(t *testing.T) {
	rows := strings.Repeat(`{"id": 12345, "tags": ["a-1", "b"], "at": {"x": 1.5}}, `, 1000)
	smallest, err := json.Grammar().Shrink(t.Context(), `{"rows": [`+rows+`{"at": {"x": -273.15e2}}, `+rows+`0]}`, func(s pcg.Sample) bool { return holdsNegative(s.Term) })
	require.NoError(t, err)
	assert.Regexp(t, `^-[1-9]$`, smallest)
}

func TestEnumerate(t *testing.T) {
	for written, want := range map[string]string{
		`(Union Bool Unit Bool)`:   `true null false`,
		`(Object (Pair Bool Num))`: ``,
		`Sym`:                      ``,
		`(Array Sym)`:              `[]`,
		`(Record (Optional "%" Unit) ("@" Bool))`: `{"@":true} {"@":false} {"%":null,"@":true} {"%":null,"@":false}`,
	} {
		typ, err := types.Parse(written)
		require.NoError(t, err)
		var texts []string
		for sample, err := range json.Enumerate(t.Context(), json.Grammar(), typ, 0) {
			require.NoError(t, errors.Join(err, typ.Check(sample.Term)))
			texts = append(texts, sample.Text)
		}
		assert.Empty(t, cmp.Diff(strings.Fields(want), texts, cmpopts.EquateEmpty()), written)
	}
}
