package pcg_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/trivium-go/trivium/pcg"
)

// formats takes pairs of a text and its formatted form.
func formats(t *testing.T, g *pcg.Grammar, texts ...string) {
	t.Helper()
	for i, text := range texts {
		got, err := g.Format(t.Context(), text, pcg.PrintOptions{})
		assert.NoError(t, err, text)
		assert.Equal(t, texts[i|1], got)
	}
}

func TestFormatAddsNoBlankToACommentWhereBlanksAreTokens(t *testing.T) {
	g := antlr(`s : (TAG | TEXT)* EOF ; NOTE : '<!' .*? '>' -> skip ; TAG : '<' [a-z]+ '>' ; TEXT : ~'<'+ ;`)
	for _, text := range []string{"<!d><a>", "<!d>  <a>", "<a> <!d>", "<a><!d><!e>x<!f><b>", "<a>\n\n\n<!d><b>"} {
		formats(t, g, text, text)
	}
}

func TestFormatKeepsASkippedCommaAttached(t *testing.T) {
	const rules = `s : '(' ID* ')' EOF ; ID : [a-z]+ ; NOTE : ';' ~'\n'* -> skip ;`
	for _, gaps := range []string{`COMMA : ',' -> skip ; S : [ \n]+ -> skip ;`, `S : [ ,\n]+ -> skip ;`} {
		formats(t, antlr(rules+gaps), "(a, b)", "(a, b)", "(a ,b,)", "(a, b,)", "(a\n, b)", "(a, b)", "(a,\nb)", "(a,\n  b)", "(a ;\nb)", "(a ;\n  b)")
	}
}

func TestFormatNeitherPartsNorJoinsFreeTokens(t *testing.T) {
	g := antlr(`s : WORD '(' arg* ')' EOF ; arg : WORD | STRING ; WORD : ~[ ()"]+ ; STRING : '"' ~'"'* '"' ; S : ' ' -> skip ;`)
	formats(t, g, `f( -D="a"  -E= "b" )`, `f(-D="a" -E= "b")`, `f("a"/"b"  . "c")`, `f("a"/"b" . "c")`)
	formats(t, antlr(`s : ID (OP ID)* EOF ; ID : [a-z]+ ; OP : [+*] ; S : ' ' -> skip ;`), "a+b*c", "a + b * c")
}

func TestFormatKeepsALeadingDotFromAKeyword(t *testing.T) {
	g := antlr(`s : 'many' type ID EOF ; type : '.'? ID ('.' ID)* ; ID : [a-z]+ ; S : ' ' -> skip ;`)
	formats(t, g, "many  .a . b c", "many .a.b c")
}
