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

// checkGoParts checks readings of one rule, whose text has no newline at its end.
func checkGoParts(t *testing.T, rule string, readings []reading) {
	g, err := grammars.Go().Rule(rule)
	require.NoError(t, err)
	for _, r := range readings {
		term, err := g.Parse(t.Context(), r.text)
		require.NoError(t, err, r.text)
		assert.Equal(t, r.term, term.String(), r.text)
		if r.printed == "" {
			r.printed = r.text
		}
		assert.Equal(t, r.printed, printedFaithfully(t, g, term))
	}
}

func TestGoFiles(t *testing.T) {
	checkReadings(t, grammars.Go(), []reading{
		{"package p", `((package "p"))`, ""},
		{`package p; import ("a"); import (b "b"; . "c"); func f()`,
			`((package "p") (import (() (string "a"))) (import ("b" (string "b")) (dot (string "c"))) (function "f" () () () ()))`,
			"package p\n\nimport \"a\"\n\nimport (\n  b \"b\"\n  . \"c\"\n)\n\nfunc f()"},
	})
}

func TestGoDeclarations(t *testing.T) {
	checkGoParts(t, "top", []reading{
		{"var a, b int = 1, 2", `(var (("a" "b") "int" ((num "1") (num "2"))))`, ""},
		{"const (a = iota; b)", `(const (("a") () ("iota")) (("b") () ()))`, "const (\n  a = iota\n  b\n)"},
		{"type T[K any, V ~int | []K] = map[K]*p.V[K]", `(type ("T" ((("K") "any") (("V") (bor (tilde "int") (array () "K")))) = (map "K" (star (index (field "p" "V") "K")))))`, ""},
		{"func (t *T) m(a, b int, cs ...T) func() error", `(method ((("t") (star "T"))) "m" ((("a" "b") "int") (("cs") (... "T"))) (func () "error") ())`, ""},
		{"func f(a, b[c]) (d [e]f)", `(function "f" () ((() "a") (() (index "b" "c"))) (results (("d") (array "e" "f"))) ())`, ""},
		{"type T struct{a, b [N]int `t`; *p.E; G[int]}",
			`(type ("T" () (struct (("a" "b") (array "N" "int") (raw "t")) (() (star (field "p" "E")) ()) (() (index "G" "int") ()))))`,
			"type T struct {\n  a, b [N]int `t`\n  *p.E\n  G[int]\n}"},
		{"type I interface{m(...any); p.J}", `(type ("I" () (interface (method "m" ((() (... "any"))) ()) (field "p" "J"))))`, "type I interface {\n  m(...any)\n  p.J\n}"},
		{"var c chan <-chan (<-chan T)", `(var (("c") (chan<- (chan (paren (<-chan "T")))) ()))`, "var c chan<- chan (<-chan T)"},
	})
}

func TestGoTellsTypeParametersFromAnArrayLength(t *testing.T) {
	checkGoParts(t, "top", []reading{
		{"type T[P *C] E", `(type ("T" () (array (* "P" "C") "E")))`, "type T [P * C]E"},
		{"type T[P (C) | D] E", `(type ("T" () (array (bor (call "P" "C") "D") "E")))`, "type T [P(C) | D]E"},
		{"type T[P *C,] E", `(type ("T" ((("P") (star "C"))) "E"))`, "type T[P *C, ] E"},
		{"type T[P *[]C] E", `(type ("T" ((("P") (star (array () "C")))) "E"))`, ""},
		{"type T[P *C | ~D] E", `(type ("T" ((("P") (bor (star "C") (tilde "D")))) "E"))`, ""},
	})
}

func TestGoExpressions(t *testing.T) {
	checkGoParts(t, "exp", []reading{
		{"-a * b + c &^ d < e || !f && <-g", `(or (< (+ (* (neg "a") "b") (&^ "c" "d")) "e") (and (not "f") (<- "g")))`, ""},
		{"a / *p - -b & ^c < -d", `(< (- (/ "a" (star "p")) (& (neg "b") (bnot "c"))) (neg "d"))`, ""},
		{"f(xs...,).y[i][:j:k].(T)", `(assert (slice (index (field (call "f" (... "xs")) "y") "i") () "j" "k") "T")`, "f(xs...).y[i][:j:k].(T)"},
		{"f[A, []B](x[:])", `(call (index "f" "A" (array () "B")) (slice "x" () ()))`, ""},
		{"[...]T{{1}, k: {},}", `(composite (array ... "T") (composite () (num "1")) (keyed "k" (composite ())))`, "[...]T{{1}, k: {}}"},
		{"<-chan T", `(<-chan "T")`, ""},
		{"<-chan T(c)", `(<- (call (chan "T") "c"))`, ""},
		{"[]p.T(x)", `(call (array () (field "p" "T")) "x")`, ""},
		{"func() (x)", `(func () (results (() "x")))`, ""},
		{"func() int(x)", `(call (func () "int") "x")`, ""},
		{"func() {}()", `(call (lambda () () (block)))`, "func() {\n}()"},
		{"f(0_7, 0o7, 0B1, 0x_f, 09.5, 09i, .5e+3, 1., 0x1.p-2)",
			`(call "f" (num "0_7") (num "0o7") (num "0B1") (num "0x_f") (num "09.5") (num "09i") (num ".5e+3") (num "1.") (num "0x1.p-2"))`, ""},
		{"世界٣('\\'', \"\\377\\u00e9\", `a\\\n//`)", `(call "世界٣" (rune "\\'") (string "\\377\\u00e9") (raw "a\\\n//"))`, ""},
	})
}

func TestGoStatements(t *testing.T) {
	checkGoParts(t, "stat", []reading{
		{"a, b := <-c, d", `(:= ("a" "b") ((<- "c") "d"))`, ""},
		{"c <- <-d", `(send "c" (<- "d"))`, ""},
		{"{x |= 1;; L: }", `(block (bor= ("x") ((num "1"))) empty (label "L" ()))`, "{\n  x |= 1\n  ;\n  L:\n}"},
		{"if x++; a {return} else if b {} else {go f()}", `(if (++ "x") "a" (block (return)) (if () "b" (block) (block (go (call "f")))))`,
			"if x++; a {\n  return\n} else if b {\n} else {\n  go f()\n}"},
		{"for ;; {break}", `(for () () () (block (break ())))`, "for {\n  break\n}"},
		{"for i = 0;; i-- {}", `(for (= ("i") ((num "0"))) () (-- "i") (block))`, "for i = 0; ; i-- {\n}"},
		{"for k, v := range m {\n}", `(range (:= "k" "v") "m" (block))`, ""},
		{"switch f(); {\ncase a, b:\n  fallthrough\ndefault:\n}", `(switch (call "f") () (case ("a" "b") fallthrough) (default))`, ""},
		{"switch y := x.(T).(type) {\ncase nil, *T:\n}", `(type-switch () "y" (assert "x" "T") (case ("nil" (star "T"))))`, ""},
		{"select {\ncase c <- x:\ncase x, ok = <-c:\n}", `(select (case (send "c" "x")) (case (receive (= "x" "ok") (<- "c"))))`, ""},
	})
}

func TestGoBraceAfterANameOpensTheBlock(t *testing.T) {
	checkGoParts(t, "stat", []reading{
		{"if a == T {\n  b\n}", `(if () (== "a" "T") (block "b") ())`, ""},
		{"if a == (T{b}) {\n}", `(if () (== "a" (paren (composite "T" "b"))) (block) ())`, ""},
		{"for range []T{b} {\n}", `(range () (composite (array () "T") "b") (block))`, ""},
		{"switch m[T{b}] {\n}", `(switch () (index "m" (composite "T" "b")))`, ""},
	})
}

func TestGoInsertsSemicolons(t *testing.T) {
	checkGoParts(t, "block", []reading{
		{"{a\n(b)}", `(block "a" (paren "b"))`, "{\n  a\n  (b)\n}"},
		{"{a -\n\nb.\nc(\nd,\n)}", `(block (- "a" (call (field "b" "c") "d")))`, "{\n  a - b.c(d)\n}"},
		{"{return // why\na}", `(block (return) "a")`, "{\n  return\n  a\n}"},
		{"{a /* one line */ *b}", `(block (* "a" "b"))`, "{\n  a * b\n}"},
		{"{a /* two\nlines */ *b}", `(block "a" (star "b"))`, "{\n  a\n  *b\n}"},
		{"{a + /* two\nlines */ b}", `(block (+ "a" "b"))`, "{\n  a + b\n}"},
		{"{for a\r\nb\r\nc {}}", `(block (for "a" "b" "c" (block)))`, "{\n  for a; b; c {\n  }\n}"},
	})
}

func TestGoCommentsAreFound(t *testing.T) {
	const text = "/* a\n*/ package p // b\nvar x = /* c */ f( /* d\n**/ \"// no\") /* e\n*/ // f"
	spans, err := grammars.Go().Comments(t.Context(), text)
	require.NoError(t, err)
	var found []string
	for _, span := range spans {
		found = append(found, text[span.Start:span.End])
	}
	assert.Equal(t, []string{"/* a\n*/", "// b", "/* c */", "/* d\n**/", "/* e\n*/", "// f"}, found)
}

func TestGoSlips(t *testing.T) {
	slips := [][2]string{
		{"x := 1", `2:1: unexpected "x", expected "import", a declaration or end of input`},
		{"import fmt", "2:11: unexpected end of line, expected a string"},
		{"func f()\n{\n}", `3:1: unexpected "{", expected a declaration or end of input`},
		{"func f() {\n\tif x {\n\t}\n\telse {\n\t}\n}", `5:2: unexpected keyword "else", expected "}" or a statement; the "{" at 2:10 is still open`},
		{"func f() {\n\tx := 1", `4:1: unexpected end of input, expected "}" or a statement; the "{" at 2:10 is still open`},
		{"func f() { if x = 1 {} }", `2:21: unexpected "{", expected ",", ";", an operator or end of line`},
		{"func f() { x = y++ }", `2:17: unexpected "++", expected ",", ";", an operator or end of line`},
		{"func f() { go f }", "2:15: go needs a call"},
		{"func f(a, b int, string) {}", `2:24: unexpected ")", expected ",", "..." or a type`},
		{"func f(a ...int, b int) {}", `2:18: unexpected "b", expected ")"`},
		{"var x = []int{\n\t1,\n\t2\n}", `4:3: unexpected end of line, expected ",", ":", "}" or an operator; the "{" at 2:14 is still open`},
		{"var x = a\n\t+ b", `3:2: unexpected "+", expected a declaration or end of input`},
		{"var x = f(){1}", "2:9: a composite literal needs a type here"},
		{"var x = a[1::3]", `2:13: unexpected ":", expected "]" or an expression`},
		{"var type = 1", `2:5: unexpected keyword "type", expected "(" or a name`},
		{"var n = 1__0", `2:11: unexpected "_" in this number, expected a digit`},
		{`var s = "abc`, `2:9: this string is not closed: expected "\"" before the end of line`},
		{`var s = "\q"`, `2:11: unexpected "q" in this string, expected an escape, such as \n or \\`},
		{"var r = 'ab'", `2:11: unexpected "b" in this rune, expected "'"`},
		{"/* open", `2:1: this comment is not closed: expected "*/" before the end of input`},
	}
	for i := range slips {
		slips[i][0] = "package p\n" + slips[i][0]
	}
	checkSlips(t, grammars.Go(), slips)
}

func TestGoRejectsWrongLiterals(t *testing.T) {
	for _, literal := range []string{"09", "0x", "0b2", "1_", "1e", "0x1.8", "1x", "''", `'\"'`, `"\'"`, `"\400"`, `"\ud800"`, `"\U00110000"`, "\"\x00\""} {
		_, err := grammars.Go().Parse(t.Context(), "package p; var x = "+literal)
		assert.ErrorAs(t, err, new(*pcg.SyntaxError), literal)
	}
}

// A break before a closing bracket or an operator would be a semicolon.
func TestGoBreaksLongLinesOnlyWhereTheyRunOn(t *testing.T) {
	term, err := grammars.Go().Parse(t.Context(), "package p;var point=Point{x:1,y:[]int{2,3},label:join(first_part,second_part+third_part)}")
	require.NoError(t, err)
	text, err := grammars.Go().Print(t.Context(), term, pcg.PrintOptions{Width: 30})
	require.NoError(t, err)
	assert.Equal(t, `package p

var point = Point{
  x: 1,
  y: []int{2, 3},
  label: join(first_part,
    second_part + third_part)}
`, text)
}

func TestGoWithManyStatements(t *testing.T) {
	var text strings.Builder
	text.WriteString("package p\n\nfunc f() {\n")
	for i := range 200 {
		fmt.Fprintf(&text, "  if x := t[%d]; x {\n    g(h(func() {\n      return T{y}\n    }))\n  }\n", i)
	}
	term, err := grammars.Go().Parse(t.Context(), text.String()+"}\n")
	require.NoError(t, err)
	assert.Equal(t, text.String()+"}\n", printedFaithfully(t, grammars.Go(), term))
	_, err = grammars.Go().Parse(t.Context(), text.String()+"x = = 1\n}\n")
	assert.ErrorContains(t, err, `1004:5: unexpected "=", expected an expression`)
}
