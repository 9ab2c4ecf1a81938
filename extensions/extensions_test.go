package extensions_test

import (
	"context"
	"fmt"
	"io/fs"
	"log"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/extensions"
	"github.com/trivium-go/trivium/json"
	"github.com/trivium-go/trivium/pcg"
)

func Example() {
	ctx := context.Background()
	g, err := extensions.JSON("json5")
	if err != nil {
		log.Fatal(err)
	}
	for _, text := range []string{"{mask: 0xFF, /* so */ name: 'a',}", "[1, NaN]"} {
		term, _ := g.Parse(ctx, text)
		fmt.Println(json.Grammar().Print(ctx, term, pcg.PrintOptions{}))
	}
	// Output:
	// {"mask": 255, "name": "a"} <nil>
	//  cannot print NaN at /2, in (arr 1 NaN): no clause of value prints it
}

func written(t *testing.T, notation string) pcg.Term {
	term, err := pcg.ParseTerm(notation)
	require.NoError(t, err)
	return term
}

func TestWhatEachAccepts(t *testing.T) {
	const rejected = ""
	for _, c := range []struct{ with, text, want string }{
		{"symbols", `{a-b: trueish, "c": true}`, `(obj (a-b . trueish) ("c" . true))`},
		{"symbols", `{null: 1}`, rejected},
		{"keys", `{1.5: 1, true: 2}`, `(obj (1.5 . 1) (true . 2))`},
		{"comments", "/**/[1 // ]\n, /* * / **/ 2]// end", `(arr 1 2)`},
		{"comments", `"/* kept */"`, `"/* kept */"`},
		{"comments", `[1] /*`, rejected},
		{"comments", `[1,]`, rejected},
		{"trailing-commas", `[{"a": 1 , } ,]`, `(arr (obj ("a" . 1)))`},
		{"trailing-commas", `[,]`, rejected},
		{"trailing-commas", `[1,,]`, rejected},
		{"jsonc", `[1, /* , */ ]`, `(arr 1)`},
		{"jsonc", `['a']`, rejected},
		{"json5", `[+1, .5, 5., 5.e3, -.5e-1, 0x1f, -0XA, +Infinity, -Infinity, -NaN]`, `(arr 1 0.5 5 5e3 -0.5e-1 31 -10 Infinity -Infinity NaN)`},
		{"json5", `{$é_1: 1, \u0061b: 2, null: 3}`, `(obj ("$é_1" . 1) ("ab" . 2) ("null" . 3))`},
		{"json5", "['\"\\'', \"\\x41\\v\\0\\q\t\", 'a\\\r\nb\\\n']", `(arr "\"'" "A\u000b\u0000q\t" "ab")`},
		{"json5", "\u00a0\ufeff1\v", `1`},
		{"jsonc", "[1,//c\u20282,\u20293,\n4]", `(arr 1 4)`},
		{"json5", "[1,//c\u20282,//é\u20293,//\r4,//é\n5]//", `(arr 1 2 3 4 5)`},
		{"json5", "[1,//c\n2,\u2028/*\u2029*/3]", `(arr 1 2 3)`},
		{"json5", "1//\u2028x", rejected},
		{"json5", "['\u2028', \"\u2029\"]", `(arr "\u2028" "\u2029")`},
		{"json5", "['a\\\u2028b\\\u2029c\\\rd', \"\\\u2028\\\u2029\"]", `(arr "abcd" "")`},
		{"json5", "'a\rb'", rejected},
		{"json5", "'a\\\n\rb'", rejected},
		{"json5", `01`, rejected},
		{"json5", `.`, rejected},
		{"json5", `'\1'`, rejected},
		{"json5", `'\01'`, rejected},
		{"json5", "'a\nb'", rejected},
		{"json5", `{\u0031: 1}`, rejected},
	} {
		g, err := extensions.JSON(c.with)
		require.NoError(t, err)
		term, err := g.Parse(t.Context(), c.text)
		if c.want == rejected {
			assert.ErrorAs(t, err, new(*pcg.SyntaxError), c.text)
		} else if assert.NoError(t, err, c.text) {
			assert.Empty(t, cmp.Diff(written(t, c.want), term), c.text)
		}
	}
}

func TestJSON5KeepsTheCommentsOfOtherExtensions(t *testing.T) {
	g, err := extensions.JSON()
	require.NoError(t, err)
	g, err = g.Append("hash", `extension hash requires comments { comment <=> "#" [^\n]*+; }`)
	require.NoError(t, err)
	g, err = g.With("hash", "json5")
	require.NoError(t, err)
	term, err := g.Parse(t.Context(), "[1, # c\n 2]")
	require.NoError(t, err)
	assert.Empty(t, cmp.Diff(written(t, "(arr 1 2)"), term))
}

func TestEachGoesEveryWay(t *testing.T) {
	files, err := fs.Glob(extensions.Library(), "*.pcg")
	require.NoError(t, err)
	require.Len(t, files, 12)
	for _, file := range files {
		if file == "json.pcg" {
			continue
		}
		g, err := extensions.JSON(strings.TrimSuffix(file, ".pcg"))
		require.NoError(t, err)
		for k := range uint64(40) {
			sample, err := g.Generator(pcg.GenerateOptions{MaxSize: 100}).At(t.Context(), k)
			require.NoError(t, err)
			printed, err := g.Print(t.Context(), sample.Term, pcg.PrintOptions{Width: 20})
			require.NoError(t, err, sample.Text)
			for _, text := range []string{sample.Text, printed} {
				term, err := g.Parse(t.Context(), text)
				require.NoError(t, err, text)
				require.Empty(t, cmp.Diff(sample.Term, term), text)
			}
		}
	}
}
