package pcg_test

import (
	"encoding/xml"
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/json"
	"github.com/trivium-go/trivium/pcg"
)

func TestVet(t *testing.T) {
	for grammar, want := range map[string]string{
		`s <=> "a"; t <=> "b";`:                     "1:12: t is unused",
		`s <=> "a" s;`:                              "1:1: s can never match",
		`s[$word] <=> $wrod:"a";`:                   "$wrod is used only once in this clause of s; did you mean $word?",
		`s <=> $_:[a-z] n[$_]; n[$x] <=> $x:[0-9];`: "loses information",
		`s <=> "in" / "int";`:                       `1:14: this branch of s is shadowed: the one at 1:1 matches first, as in "int"`,
		`s <=> "a"* "a"*;`:                          "s is not guaranteed linear: 1:7 and 1:12 conflict",
		"s <=> \"(\" s \")\" | \"x\";\ns <=> \"(\" \"(\" s \"]\";": `2:1: s is not guaranteed linear: 1:1 and 2:1 conflict: both clauses can start the same way`,
		`s <=> t "a"; t <=> s | "";`:                               "s: chart engine, because its left recursion is hidden or passes through another rule",
		`s <=> w w; w <=> [a-z]+;`:                                 `1:9: s is not guaranteed linear: 1:7 and 1:9 conflict`,
		`s[$xs] <=> ($xs...:"a" | "b")*;`:                          `1:26: this branch does not bind $xs...`,
		`s <=> 'a;`:                                                "s: chart engine, because it reads tokens",
	} {
		assert.Contains(t, fmt.Sprint(must(pcg.MustLoad(grammar).Vet(t.Context()))), want)
	}
}

func TestVetPassesGoodGrammars(t *testing.T) {
	for _, g := range []*pcg.Grammar{arithmetic(), json.Grammar(), caseRule("text-json", "document"), caseRule("text-precedence", "expr")} {
		assert.Empty(t, slices.DeleteFunc(must(g.Vet(t.Context())), func(f pcg.Finding) bool { return f.Severity == pcg.Note }))
	}
}

func TestExpandShowsTheRewrite(t *testing.T) {
	assert.Contains(t, arithmetic().Expand(), `(known[$-0] -> appendo[$_ $-1 $-0], $-1 = ("+" . $-2), term[$y $-2 $-3], expr[$x $-0 $-1]`)
}

func TestDiagramKeepsTextAsText(t *testing.T) {
	var picture struct {
		Texts []string `xml:"text"`
		Inner []string `xml:"g>text"`
	}
	require.NoError(t, xml.Unmarshal([]byte(pcg.MustLoad(`s <=> "</text><script>&\u0000\uffff" [<&]*;`).Diagram()), &picture))
	assert.Contains(t, fmt.Sprint(picture), `"</text><script>&\u0000`)
}

func TestTrace(t *testing.T) {
	steps := must(pcg.MustLoad(`s <=> a b | a; a <=> "a"; b <=> "b";`).Trace(t.Context(), "a"))
	assert.Equal(t, []pcg.Step{{Rule: "s", Ends: []int{1}}, {Rule: "a", Depth: 1, Ends: []int{1}}, {Rule: "b", Depth: 1, Start: 1}}, steps)
}
