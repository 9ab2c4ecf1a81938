package grammars_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/grammars"
)

func TestTOMLTerms(t *testing.T) {
	checkReadings(t, grammars.TOML(), []reading{
		{`a."b c" . d=true # note`, `((pair ("a" "b c" "d") true))`, `a."b c".d = true`},
		{"n = [+1_000, 0xff, 0o17, 0b11, -0.5e+3, -inf, nan]", `((pair ("n") (array 1000 255 15 3 -0.5e+3 -inf nan)))`, "n = [1000, 255, 15, 3, -0.5e+3, -inf, nan]"},
		{`s = ['C:\dir', '', "\t\u00e9"]`, `((pair ("s") (array "C:\\dir" "" "\té")))`, `s = ["C:\\dir", "", "\té"]`},
		{"s = \"\"\"\none \\\n   line\r\n\"two\"\"\"\"\"", `((pair ("s") "one line\n\"two\"\""))`, `s = "one line\n\"two\"\""`},
		{"s = '''it's'''", `((pair ("s") "it's"))`, `s = "it's"`},
		{"d = [2024-02-29, 07:32:00.5, 1979-05-27 07:32:00, 1979-05-27T07:32:00Z]", `((pair ("d") (array (date "2024-02-29") (time "07:32:00.5") (local-datetime "1979-05-27 07:32:00") (datetime "1979-05-27T07:32:00Z"))))`, ""},
		{"a = [\n  1, # one\n  [],\n]", `((pair ("a") (array 1 (array))))`, "a = [1, []]"},
		{"p = { x = 1, y.z = {} }", `((pair ("p") (inline (pair ("x") 1) (pair ("y" "z") (inline)))))`, ""},
		{"1 = 2\ntrue = false", `((pair ("1") 2) (pair ("true") false))`, ""},
		{"a = 1\n[t.u]\nb = 2\n[t]\n[[v]]\nc = 3\n[[v]]\nc = 4", `((pair ("a") 1) (table ("t" "u") (pair ("b") 2)) (table ("t")) (array-table ("v") (pair ("c") 3)) (array-table ("v") (pair ("c") 4)))`, "a = 1\n\n[t.u]\nb = 2\n\n[t]\n\n[[v]]\nc = 3\n\n[[v]]\nc = 4"},
	})
}

func TestTOMLSlips(t *testing.T) {
	checkSlips(t, grammars.TOML(), [][2]string{
		{"name = hello", `1:8: unexpected "hello", expected a value`},
		{"on = True", `1:6: unexpected "True", expected a value`},
		{"a =\nb = 1", "1:4: unexpected end of line, expected a value"},
		{"a: 1", `1:2: unexpected ":", expected "." or "="`},
		{"my key = 1", `1:4: unexpected "key", expected "." or "="`},
		{"= 1", `1:1: unexpected "=", expected "[", "[[", a key, end of input or end of line`},
		{"// note", `1:1: unexpected "/", expected "[", "[[", a key, end of input or end of line`},
		{"a = 1 b = 2", `1:7: unexpected "b", expected end of line`},
		{"a = 007", "1:5: a number cannot have a leading zero"},
		{"a = 1.", "1:5: this number is not complete: expected a digit before the end of line"},
		{"a = 1__0", `1:7: unexpected "_" in this number, expected a digit`},
		{"d = 2023-13-01", `1:11: unexpected "3" in this date or time, expected a digit from 0 to 2`},
		{"d = 2023-04-31", "1:5: 2023-04 has no day 31"},
		{"d = 1900-02-29T10:00:00Z", "1:5: 1900-02 has no day 29"},
		{"a\u00a0= 1", `1:2: unexpected "\u00a0", expected "." or "="`},
		{`p = "C:\dir"`, `1:9: unexpected "d" in this string, expected an escape, such as \n or \\`},
		{"a = \"abc\nb = 1", `1:5: this string is not closed: expected "\"" before the end of line`},
		{"a = \"\"\"abc\nb = 1", `1:5: this string is not closed: expected "\"\"\"" before the end of input`},
		{"a = [1, 2\nb = 3", `2:1: unexpected "b", expected ",", "]" or end of line; the "[" at 1:5 is still open`},
		{"a = [1 2]", `1:8: unexpected "2", expected ",", "]" or end of line`},
		{"a = {x = 1,}", `1:12: unexpected "}", expected a key`},
		{"a = {x = 1\n}", `1:11: unexpected end of line, expected "," or "}"; the "{" at 1:5 is still open`},
		{"[t\na = 1", `1:3: unexpected end of line, expected "." or "]"; the "[" at 1:1 is still open`},
		{"[[t]", `1:4: unexpected "]", expected "." or "]]"; the "[[" at 1:1 is still open`},
		{"a = 1\na = 2", `2:1: "a" is already defined`},
		{"[t]\nx = 1\n[t]", `3:2: "t" is already defined`},
	})
}

func TestTOMLDefinesANameOnce(t *testing.T) {
	// Each text is its lines, with ";" between them.
	for lines, allowed := range map[string]bool{
		"a.b = 1;a.c = 2": true, "a.b = 1;a = 2": false, "a = 1;a.b = 2": false, `a = 1;"a" = 2`: false,
		"[a.b];[a]": true, "[a.b];[a];[a]": false, "[a];b = 1;[a.b]": false, "[a.b];[a];b = 1": false,
		"[a];b.c = 1;[a.b.d]": true, "[a];b.c = 1;[a.b]": false, "[a.b.c];[a];b.c.d = 1": false,
		"[[a]];[a.b];[[a]];[a.b]": true, "[[a]];[a.b];[a.b]": false, "[[a]];[a]": false, "[a];[[a]]": false, "a = [];[[a]]": false,
		"a = {b.c = 1, b.d = 2}": true, "a = {b = 1, b = 2}": false, "a = {};a.b = 1": false, "a = {};[a.b]": false,
	} {
		_, err := grammars.TOML().Parse(t.Context(), strings.ReplaceAll(lines, ";", "\n"))
		if allowed {
			assert.NoError(t, err, lines)
		} else {
			assert.ErrorContains(t, err, "is already defined", lines)
		}
	}
}

func TestTOMLWithManyKeys(t *testing.T) {
	var text strings.Builder
	for i := range 10_000 {
		fmt.Fprintf(&text, "key%d = %[1]d\n", i)
	}
	term, err := grammars.TOML().Parse(t.Context(), text.String())
	require.NoError(t, err)
	assert.Equal(t, text.String(), printedFaithfully(t, grammars.TOML(), term))
	_, err = grammars.TOML().Parse(t.Context(), text.String()+"key7 = 0\n")
	assert.ErrorContains(t, err, `10001:1: "key7" is already defined`)
}
