package chart_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir/irtest"
)

func TestItems(t *testing.T) {
	for _, c := range []struct{ name, grammar, text, want string }{
		{"the example of the package comment", sum, "n+n", `
at 0:
   0 e <=> • e[$a] "+" e[$b]
   0 e <=> • "n"
at 1:
   0 e <=> "n" •
   0 e <=> e[$a] • "+" e[$b]
at 2:
   0 e <=> e[$a] "+" • e[$b]
   2 e <=> • e[$a] "+" e[$b]
   2 e <=> • "n"
at 3:
   2 e <=> "n" •
   0 e <=> e[$a] "+" e[$b] •
`},
		{"a literal is read a character at a time", `s <=> "ab" | "ac";`, "ab", `
at 0:
   0 s <=> • "ab"
   0 s <=> • "ac"
at 1:
   0 s <=> "a" • "b"
at 2:
   0 s <=> "ab" •
`},
		{"a rule that matches nothing is completed at once", `s <=> e e "x"; e <=> "";`, "x", `
at 0:
   0 s <=> • e e "x"
   0 e <=> •
   0 s <=> e • e "x"
   0 s <=> e e • "x"
at 1:
   0 s <=> e e "x" •
`},
		{"right recursion takes the shortcut", `s <=> "a" s | "b";`, "aab", `
at 0:
   0 s <=> • "a" s
at 1:
   0 s <=> "a" • s
   1 s <=> • "a" s
     s => s from 0
at 2:
   1 s <=> "a" • s
   2 s <=> • "b"
     s => s from 0
at 3:
   2 s <=> "b" •
`},
		{"a longest match is jumped over", `s <=> !"b" [a-z]*+ ";";`, "abc;", `
at 0:
   0 s <=> • !s-1 longest<s-2> ";"
   0 s <=> !s-1 • longest<s-2> ";"
at 3:
   0 s <=> !s-1 longest<s-2> • ";"
at 4:
   0 s <=> !s-1 longest<s-2> ";" •
`},
		{"a rejected text ends the chart early", `s <=> "a" "b";`, "axx", `
at 0:
   0 s <=> • "a" "b"
at 1:
`},
	} {
		items := open(t, term.Str(c.text)).Items(irtest.Rule(t, c.grammar))
		assert.Equal(t, c.want, "\n"+items.String(), c.name)
	}
}
