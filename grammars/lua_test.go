package grammars_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/grammars"
	"github.com/trivium-go/trivium/pcg"
)

func TestLuaTerms(t *testing.T) {
	checkReadings(t, grammars.Lua(), []reading{
		{"local a, b <const> = 1, 0x1p4", `((local ("a" ("b" "const")) ((num "1") (num "0x1p4"))))`, ""},
		{"a.b[c], d = nil, ...", `((set ((index (field (var "a") "b") (var "c")) (var "d")) (nil ...)))`, ""},
		{"x = -a ^ b .. c .. d < e and not f", `((set ((var "x")) ((and (< (.. (neg (^ (var "a") (var "b"))) (.. (var "c") (var "d"))) (var "e")) (not (var "f"))))))`, ""},
		{"x = - -y // (f())", `((set ((var "x")) ((// (neg (neg (var "y"))) (paren (call (var "f")))))))`, ""},
		{"f\"a\"\no:m{ 1, k = 2; [3] = 4, }", `((call (var "f") "a") (method (var "o") "m" (table (num "1") (named "k" (num "2")) (keyed (num "3") (num "4")))))`, "f(\"a\")\no:m({ 1, k = 2, [3] = 4 })"},
		{"a = b\n(f)()", `((set ((var "a")) ((call (call (var "b") (var "f"))))))`, "a = b(f)()"},
		{"#!/usr/bin/env lua\nf()", `((shebang "/usr/bin/env lua") (call (var "f")))`, "#!/usr/bin/env lua\n\nf()"},
		{"a = b;(f)()", `((set ((var "a")) ((var "b"))) (call (paren (var "f"))))`, "a = b\n;(f)()"},
		{"if a then elseif b then break else return end", `((if ((var "a")) ((var "b") break) (else (return))))`, "if a then\nelseif b then\n  break\nelse\n  return\nend"},
		{"for i=1,9,2 do goto next ::next:: end", `((for "i" (num "1") (num "9") (num "2") ((goto "next") (label "next"))))`, "for i = 1, 9, 2 do\n  goto next\n  ::next::\nend"},
		{"for k,v in pairs(t) do end repeat until k", `((for-in ("k" "v") ((call (var "pairs") (var "t"))) ()) (repeat () (var "k")))`, "for k, v in pairs(t) do\nend\nrepeat\nuntil k"},
		{"function t.a:b(c, ...) return end", `((function (method (field (var "t") "a") "b") ("c" ...) ((return))))`, "function t.a:b(c, ...)\n  return\nend"},
		{`s = "\65\x42\u{43}\z  \n", '\255'`, `((set ((var "s")) ("ABC\n" (bytes 255))))`, `s = "ABC\n", "\255"`},
		{"s = t[ [==[a]]b]==] ] --[[ long\n]] -- short", `((set ((var "s")) ((index (var "t") (long "==" "a]]b")))))`, "s = t[ [==[a]]b]==]]"},
		{"s = [[a\r\nb\rc]]", `((set ((var "s")) ((long "" "a\nb\nc"))))`, "s = [[a\nb\nc]]"},
		{"iffy = 1 .. 2", `((set ((var "iffy")) ((.. (num "1") (num "2")))))`, ""},
	})
}

func TestLuaSlips(t *testing.T) {
	checkSlips(t, grammars.Lua(), [][2]string{
		{"local end = 1", `1:7: unexpected keyword "end", expected "function" or a name`},
		{"if x then\n  y = 1", `3:1: unexpected end of input, expected ",", ";", "else", "elseif", "end", "return", a statement or an operator; the "if" at 1:1 is still open`},
		{"if x\n  y()\nend", `2:3: unexpected "y", expected "then" or an operator`},
		{"if x = 1 then end", `1:6: unexpected "=", expected "then" or an operator`},
		{"if x != 1 then end", `1:6: unexpected "!", expected "then" or an operator`},
		{"x += 1", `1:1: this is not a statement: expected "=" or a call after it`},
		{"f() = 1", "1:1: this cannot be assigned to"},
		{"x = 1 +", "2:1: unexpected end of input, expected an expression"},
		{"x = !a", `1:5: unexpected "!", expected an expression`},
		{"x = 3x", `1:6: unexpected "x" in this number, expected ".", "E", "e" or a digit`},
		{"s = \"abc\nprint(s)", `1:5: this string is not closed: expected "\"" before the end of line`},
		{`s = "\q"`, `1:7: unexpected "q" in this string, expected an escape, such as \n or \\`},
		{`s = "\300"`, `1:7: \300 is too large for a byte`},
		{"s = [==[abc]]", "1:5: this string is not complete: expected its closing long bracket before the end of input"},
		{"--[[ open\nx = 1", "1:1: this comment is not complete: expected its closing long bracket before the end of input"},
		{"// note", `1:1: unexpected "//", expected ";", "return", a #! line, a statement or end of input`},
		{"f(1, 2\nx = 1", `2:1: unexpected "x", expected ")", "," or an operator; the "(" at 1:2 is still open`},
		{"t = {a = 1\n  b = 2}", `2:3: unexpected "b", expected ",", ";", "}" or an operator; the "{" at 1:5 is still open`},
		{"for i = 1 do end", `1:11: unexpected "do", expected "," or an operator`},
		{"function f(a,) end", `1:14: unexpected ")", expected "..." or a name`},
		{"function f()\n  if x then\n  end", `4:1: unexpected end of input, expected ";", "end", "return" or a statement; the "function" at 1:1 is still open`},
		{"while x do end end", `1:16: unexpected keyword "end", expected ";", "return", a statement or end of input`},
		{"local x <final> = 1", "1:10: final is not const or close"},
	})
}

func TestLuaBreaksLongLines(t *testing.T) {
	term, err := grammars.Lua().Parse(t.Context(), "local point={x=1,y={2,3},label=first_part..second_part..third_part}")
	require.NoError(t, err)
	text, err := grammars.Lua().Print(t.Context(), term, pcg.PrintOptions{Width: 40})
	require.NoError(t, err)
	assert.Equal(t, `local point = {
  x = 1,
  y = { 2, 3 },
  label = first_part .. second_part
    .. third_part
}
`, text)
}

func TestLuaWithManyStatements(t *testing.T) {
	var text strings.Builder
	for i := range 3000 {
		fmt.Fprintf(&text, "if t[%d] then\n  f(g(h(x, function()\n    return y\n  end)))\nend\n", i)
	}
	term, err := grammars.Lua().Parse(t.Context(), text.String())
	require.NoError(t, err)
	assert.Equal(t, text.String(), printedFaithfully(t, grammars.Lua(), term))
	_, err = grammars.Lua().Parse(t.Context(), text.String()+"x = = 1\n")
	assert.ErrorContains(t, err, `15001:5: unexpected "=", expected an expression`)
}
