package regular_test

import (
	"math/rand/v2"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/internal/analyse/regular"
	"github.com/trivium-go/trivium/internal/ir/irtest"
)

func automaton(t *testing.T, body string) *regular.DFA {
	t.Helper()
	rule, algebra := irtest.Rule(t, "r <=> "+body+";"), regular.New()
	return algebra.DFA(algebra.Rule(rule), regular.Complete(rule))
}

func TestLongestMatch(t *testing.T) {
	const name = `!("if" ![a-z]) [a-z]++`
	for _, c := range []struct {
		body, text string
		end        int
	}{
		{name, "if(", regular.NoMatch},
		{name, "if", regular.NoMatch},
		{name, "iffy(", 4},
		{`"a" / "ab"`, "ab", 1},
		{`"a" | "ab"`, "ab", 2},
		{`"a"*+ "a"`, "aaa", regular.NoMatch},
		{`"a"+ &("b"* "c")`, "aabbbc", 2},
		{`"a"+ &("b"* "c")`, "aabbbd", regular.NoMatch},
		{`"a" !.`, "a", 1},
		{`[\p{L}]+`, "λé名1", len("λé名")},
		{`[^\u2028]*`, "é\u2027\u2028", len("é\u2027")},
		{`"(" (r | "x")* ")"`, "(xx)", 4},
		{`"(" (r | "x")* ")"`, "(x(x))", regular.CannotTell},
	} {
		end, _ := automaton(t, c.body).Longest(c.text, 0)
		assert.Equal(t, c.end, end, "%s on %q", c.body, c.text)
	}
}

// expression returns one random expression in the notation and as regexp writes it.
func expression(dice *rand.Rand, depth int) (ours, theirs string) {
	if depth == 0 {
		leaf := [][2]string{{`"a"`, "a"}, {`"é"`, "é"}, {"[ab]", "[ab]"}, {"[^a]", "[^a]"}, {`"ba"`, "ba"}}[dice.IntN(5)]
		return leaf[0], leaf[1]
	}
	a, x := expression(dice, depth-1)
	b, y := expression(dice, dice.IntN(depth))
	if mark := []string{"*", "+", "?", "{2}", ""}[dice.IntN(5)]; dice.IntN(2) == 0 {
		return "(" + a + " | " + b + ")" + mark, "(" + x + "|" + y + ")" + mark
	}
	return "(" + a + " " + b + ")", "(" + x + y + ")"
}

func TestAgreesWithRegexp(t *testing.T) {
	dice := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		ours, theirs := expression(dice, 4)
		dfa, peer := automaton(t, ours), regexp.MustCompilePOSIX("^"+theirs)
		for range 30 {
			text := ""
			for range dice.IntN(9) {
				text += []string{"a", "b", "é", "名"}[dice.IntN(4)]
			}
			want := regular.NoMatch
			if at := peer.FindStringIndex(text); at != nil {
				want = at[1]
			}
			end, _ := dfa.Longest(text, 0)
			require.Equal(t, want, end, "%s on %q", ours, text)
			require.Equal(t, want == len(text), dfa.Matches(text), "%s on %q", ours, text)
		}
	}
}
