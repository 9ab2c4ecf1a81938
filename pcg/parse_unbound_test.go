package pcg_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/pcg"
)

func TestOptionsThatAreLeftOutNeedNoChart(t *testing.T) {
	g := must(pcg.Load(`skip " "; file[$fs] <=> field[$fs...]*; field[(f $n $v)] <=> $n:[a-z] ("=" $v:[0-9])? ";";`, pcg.Options{Limits: pcg.Limits{Chart: 100}}))
	text := strings.Repeat("a; b=1; ", 2000)
	parsed, err := g.Parse(t.Context(), text)
	require.NoError(t, err)
	assert.True(t, strings.HasSuffix(parsed.String(), `(f "a" _.1999) (f "b" "1"))`))

	_, err = g.Parse(t.Context(), text+"c")
	assert.ErrorAs(t, err, new(*pcg.SyntaxError))
	recovered, err := g.Recover(t.Context(), text+"c")
	require.NoError(t, err)
	assert.Equal(t, text+"c;", recovered.Text)
}

func TestAVariableThatIsLeftOutKeepsItsIdentity(t *testing.T) {
	const rules = ` o[(o $x)] <=> ($x:"a")?; same[$x $x] <=> "";`
	for grammar, want := range map[string]string{
		`r[($a $b)] <=> o[$a] o[$b];`:        `((o _.0) (o _.1))`,
		`r[($a $a)] <=> o[$a];`:              `((o _.0) (o _.0))`,
		`r[($x $x $y)] <=> ($x:"a" $y:.)?;`:  `(_.0 _.0 _.1)`,
		`r[($a $b)] <=> o[$a] same[$a $b];`:  `((o _.0) (o _.0))`,
		`r[($a $b)] <=> o[$a] { $b = $a };`:  `((o _.0) (o _.0))`,
		`r[$a] <=> o[$a] { $a != (o "b") };`: `((o _.0) (=/= ((_.0 "b"))))`,
	} {
		parsed, err := pcg.MustLoad(grammar+rules).Parse(t.Context(), "")
		require.NoError(t, err, grammar)
		assert.Equal(t, want, parsed.String(), grammar)
	}
}
