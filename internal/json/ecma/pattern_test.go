package ecma

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/internal/base/budget"
)

func TestMeanings(t *testing.T) {
	for _, c := range []struct{ pattern, matches, misses string }{
		{`^\S+$`, "aé", "a\u00a0b"},
		{`^\s$`, "\v", "\u0085"},
		{`^\s\-\_$`, "\ufeff-_", "a-_"},
		{`^[\w-.]\s$`, "-\u3000", "é "},
		{`^.$`, "😀", "\r"},
		{`^a.$`, "a\u00a0", "a\u2028"},
		{`^\s?a$`, "\u00a0a", "\u00a0a\n"},
		{`^\d\w(?!x)`, "1_", "١a"},
		{`^\u0041\u{1F600}\cJ$`, "A😀\n", "u0041"},
		{`^(?!ab)(?=.b)..$`, "bb", "ab"},
		{`(?<!a)b`, "cb", "ab"},
		{`^(?<q>['"]).*\k<q>$`, `'a'`, `'a"`},
		{`^[^][a]$`, "\na", "b"},
		{`^\p{Script=Greek}\-$`, "α-", "a-"},
		{`^\\A(?=$)`, `\A`, "A"},

		// Go's own syntax.
		{`^[[:alpha:]]+$`, "ab", "a]"},
		{`(?i)^a\z`, "A", "Az"},
		{`^\pL$`, "é", "pL"},
		{`^\p{Greek}$`, "α", "p{Greek}"},
	} {
		p, err := Compile(c.pattern)
		require.NoError(t, err, c.pattern)
		assert.True(t, p.MatchString(c.matches), "%s on %q", c.pattern, c.matches)
		assert.False(t, p.MatchString(c.misses), "%s on %q", c.pattern, c.misses)
	}
	_, err := Compile(`(?=a`)
	assert.Error(t, err)
}

func TestOnlyBacktrackingIsBounded(t *testing.T) {
	text := strings.Repeat("a", 60) + "!"
	plain, _ := Compile(`^(a|aa)+$`)
	assert.False(t, plain.MatchString(text))
	looking, _ := Compile(`^(?=a)(a|aa)+$`)
	assert.ErrorContains(t, budget.Catch(func() { looking.MatchString(text) }), "backtracks too much on a text of 61 bytes")
}
