package plan_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/parse/plan"
)

const casts = `skip " "; longest s; s[(block . $ss)] <=> "{" s[$ss...]* "}"; s[(if $e $a)] <=> "if" e[$e] s[$a];
	s[(if $e $a $b)] <=> "if" e[$e] s[$a] "else" s[$b]; s[$e] <=> e[$e] ";";
	e[x] <=> "x"; e[cast] <=> "(x)" "-" "x"; e[minus] <=> group "-" "x"; group <=> "(x)";`

func TestATieIsNotedAndOneTermGoesOn(t *testing.T) {
	const pairs = `p[one] <=> "a"; p[two] <=> "a"; p[(in $p)] <=> "(" p[$p] ")";`
	for _, c := range []struct {
		name, grammar, text, first, last string
		tied                             bool
	}{
		{"under a longest match", casts, "{(x)-x; if (x)-x x;}", "(block cast (if cast x))", "(block minus (if minus x))", true},
		{"none", casts, "{x;}", "(block x)", "(block x)", false},
		{"in a call that is remembered", `s[(l $p)] <=> l[$p] "!"; s[(r $p)] <=> r[$p] "?"; l[($p)] <=> p[$p]; r[($p)] <=> p[$p];` + pairs,
			"((a))?", "(r ((in (in one))))", "(r ((in (in two))))", true},
		{"on a way that fails", `s[$p] <=> p[$p] "!"; s[other] <=> q "?"; q <=> "a" | "(" q ")";` + pairs, "((a))?", "other", "other", false},
		{"between terms that an action examines", `s[$p] <=> p[$p] { $p = (in two) };` + pairs, "(a)", "(in two)", "(in two)", false},
		{"or a pattern", `s[$p] <=> p[$p] "=" p[$p] "=" p[(in two)];` + pairs, "a=a=(a)", "one", "one", false},
	} {
		t.Run(c.name, func(t *testing.T) {
			for ties, want := range map[plan.Ties]string{plan.TakeFirst: c.first, plan.TakeLater: c.last} {
				m, _ := start(t, compile(t, c.grammar), c.text)
				m.Ties = ties
				require.Equal(t, plan.Accepted, m.Next())
				assert.Equal(t, want, fmt.Sprint(m.Last()))
				assert.Equal(t, c.tied, m.Tied())
			}
		})
	}
}

func TestManyTiesCostNoMoreThanNone(t *testing.T) {
	p := compile(t, casts)
	steps := func(statement, end string, want plan.Status) int {
		m, meter := start(t, p, "{"+strings.Repeat(statement, 1000)+end)
		m.Ties = plan.TakeFirst
		require.NoError(t, budget.Shield(func() { assert.Equal(t, want, m.Next()) }))
		return meter.Used()
	}
	plain := steps("if x x;", "}", plan.Accepted)
	assert.Less(t, steps("if (x)-x x;", "}", plan.Accepted), 5*plain)
	assert.Less(t, steps("if (x)-x x;", "", plan.Rejected), 5*plain)
}
