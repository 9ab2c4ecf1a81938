package pcg_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/trivium-go/trivium/pcg"
)

// Each query makes few calls, on terms that are very large. Steps bound time only if that work is counted.
func TestWorkOnLargeTermsCostsSteps(t *testing.T) {
	const rules = `
		tree[z z]; tree[(s $n) ($t $t)] :- tree[$n $t];
		text[z "ab"]; text[(s $n) $tt] :- text[$n $t], concat[$t $t $tt];
		power[z 3]; power[(s $n) $pp] :- power[$n $p], times[$p $p $pp];`
	deep := func(n int) string { return strings.Repeat("(s ", n) + "z" + strings.Repeat(")", n) }
	g := must(pcg.Load(rules, pcg.Options{Limits: pcg.Limits{Steps: 20_000}}))
	for _, goal := range []string{
		"tree[" + deep(22) + " $a], tree[" + deep(22) + " $b], $a = $b",
		"tree[" + deep(22) + " $a], absento[y $a]",
		"tree[" + deep(22) + " $a], $q != $a",
		"text[" + deep(22) + " $_]",
		"power[" + deep(18) + " $_]",
		"length[$_ 500000]",
	} {
		assert.Equal(t, &pcg.LimitError{Limit: "steps", Max: 20_000}, lastError(g.Run(t.Context(), "run* $q: "+goal)), goal)
	}
}

func TestAttemptsAtOneNearMissShareTheirSteps(t *testing.T) {
	g := must(pcg.Load(`s[$t] <=> $t:.*;`, pcg.Options{Limits: pcg.Limits{Steps: 3000}}))
	_, err := g.Generator(pcg.GenerateOptions{Invalid: true, MaxSize: 8}).At(t.Context(), 0)
	assert.Equal(t, &pcg.LimitError{Limit: "steps", Max: 3000}, err)
}
