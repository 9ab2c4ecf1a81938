package plan_test

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/ir/irtest"
	"github.com/trivium-go/trivium/internal/parse/plan"
)

func watching(t *testing.T, grammar, rule string) *plan.Plan {
	t.Helper()
	return plan.Compile(ir.Entry(irtest.Rule(t, grammar)), plan.Options{Watch: func(name string) bool { return name == rule }})
}

func TestEventsAreThoseOfTheWayThatSucceeds(t *testing.T) {
	p := watching(t, `s[$p] <=> n[$_] l[$p] "!"; s[$p] <=> m[$_] r[$p] "?"; l[$p] <=> p[$p]; r[$p] <=> p[$p]; m[$n] <=> n[$n];
		p[$n] <=> n[$n]; p[($a $b)] <=> "(" p[$a] p[$b] ")"; n[$n] <=> $n:[a-z];`, "n")
	m, _ := start(t, p, "a((bc)d)?")
	require.Equal(t, plan.Accepted, m.Next())
	var got []string
	for _, e := range m.Events() {
		got = append(got, fmt.Sprint(e.Start, e.Term))
	}
	assert.Equal(t, []string{`0 "a"`, `3 "b"`, `4 "c"`, `6 "d"`}, got)
}

func TestEventsAreNotCopiedAtEachLevelOfNesting(t *testing.T) {
	p := watching(t, `s[(if $a)] <=> "i" s[$a]; s[(if $a $b)] <=> "i" s[$a] "e" s[$b]; s[x] <=> "x"; longest s;`, "s")
	allocated := func(n int) uint64 {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		m, _ := start(t, p, strings.Repeat("ixe", n)+"x")
		require.Equal(t, plan.Accepted, m.Next())
		assert.Len(t, m.Events(), 2*n+1)
		runtime.ReadMemStats(&after)
		return after.TotalAlloc - before.TotalAlloc
	}
	assert.Less(t, allocated(3000), 20*allocated(300))
}
