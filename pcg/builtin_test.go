package pcg_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/trivium-go/trivium/pcg"
)

func TestBuiltInsRunEitherWay(t *testing.T) {
	g := pcg.MustLoad(`hex[$n] <=> $s:[0-9A-F]{4} { digits[$n 16 $s] }; greek <=> [^\p{L}] | [\p{Greek}a-c];`)
	for goal, want := range map[string]string{
		`numeral[$x "-1.50"]`: `-1.50`, `numeral[$x "1."]`: ``, `name[|a b| $x]`: `"a b"`,
		`chars["é😀" $x]`: `("é" "😀")`, `chars[$x ($a "b")], $a = "a"`: `"ab"`,
		`concat[$x $_ "éa"]`: `"" "é" "éa"`, `length[$x 2]`: `(_.0 _.1)`, `length[(a b) $x]`: `2`,
		`codepoint[$x 233]`: `"é"`, `codepoint[$x 55296]`: ``, `surrogates["😀" $x $_]`: `55357`,
		`hex[$x] <=> "00FF"`: `255`, `hex[9] <=> $x`: `"0009"`, `hex[171] <=> $x`: `"00AB"`,
		`plus[$x 1 100000000000000000000]`: `99999999999999999999`, `times[3 $x 12]`: `4`, `times[5 $x 12]`: ``,
		`membero[$x (1e1 9.5 -0)], less[$x 10], lesseq[0 $x]`: `9.5 -0`, `conso[$x $_ (a b)]`: `a`,
		`membero[$x ("1" "β" "b" "d")], greek <=> $x`: `"1" "β" "b"`,
	} {
		var answers []string
		for answer, err := range g.Run(t.Context(), "run* $x: "+goal) {
			answers = append(answers, must(answer, err).String())
		}
		assert.Equal(t, want, strings.Join(answers, " "), goal)
	}
}
