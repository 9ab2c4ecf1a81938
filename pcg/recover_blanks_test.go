package pcg_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/trivium-go/trivium/pcg"
)

func TestARepairTellsEachBlankThatIsNoGap(t *testing.T) {
	page := must(pcg.LoadFS(splitG4, "g/Page.g4", pcg.Options{}))
	for _, c := range []struct {
		grammar          *pcg.Grammar
		text, want, told string
	}{
		{must(pcg.LoadABNF(`r = 2DIGIT "T" 2DIGIT`, pcg.Options{})), "12 34", "12T34", `[replace " " with "T"]`},
		{antlr(`s : N 'T' N EOF ; N : [0-9] [0-9] ; S : ' ' ;`), "12 34", "12T34", `[replace " " with "T"]`},
		{page, "<a/hi</a>", "<a>/hi</a>", `[insert ">"]`},
		{antlr(`s : ID 'to' ID EOF ; ID : [a-z]+ ; S : ' ' -> skip ;`), "a b", "a to b", `[insert "to"]`},
	} {
		r := must(c.grammar.Recover(t.Context(), c.text))
		assert.Equal(t, c.want, r.Text)
		assert.Equal(t, c.told, fmt.Sprint(r.Repairs[0].Changes))
	}
}
