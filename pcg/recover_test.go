package pcg_test

import (
	"context"
	stdjson "encoding/json"
	"fmt"
	"math/rand/v2"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	stock "github.com/trivium-go/trivium/grammars"
	"github.com/trivium-go/trivium/json"
	"github.com/trivium-go/trivium/pcg"
)

func TestRecoverRepairsAsAPersonWould(t *testing.T) {
	for _, e := range examples(t, "recover") {
		t.Run(e.name, func(t *testing.T) {
			for _, lineEnds := range []func(string) string{strings.Clone, withCRLF} {
				file := must(e.grammar.OpenReader(t.Context(), strings.NewReader(lineEnds(e.texts[0]))))
				r, err := file.Recover(t.Context())
				require.NoError(t, err)
				requireConsistent(t, e.grammar, r)
				file.Text = r.Text
				assert.Equal(t, lineEnds(e.texts[1]), string(must(file.Bytes())))
				assert.Equal(t, e.texts[2], fmt.Sprintln(len(r.Repairs)))
			}
		})
	}
}

// requireConsistent checks that the changes lead from the source to the text, and that the text has the term.
func requireConsistent(t testing.TB, g *pcg.Grammar, r pcg.Recovery) {
	t.Helper()
	rest, isNew := []byte(r.Source), make([]bool, len(r.Text))
	for _, repair := range r.Repairs {
		require.Equal(t, pcg.PositionAt(r.Source, repair.Error.Offset), repair.Error.Position)
		require.NotEmpty(t, repair.Changes)
		for _, c := range repair.Changes {
			require.Equal(t, pcg.PositionAt(r.Source, c.Offset), c.Position)
			require.Equal(t, c.Old, string(rest[c.Offset:c.Offset+len(c.Old)]), "two changes overlap")
			require.Equal(t, c.New, r.Text[c.Repaired.Start:c.Repaired.End])
			clear(rest[c.Offset : c.Offset+len(c.Old)])
			for i := range len(c.New) {
				isNew[c.Repaired.Start+i] = true
			}
		}
	}
	var kept strings.Builder
	for i, b := range []byte(r.Text) {
		if !isNew[i] && b != 0 {
			kept.WriteByte(b)
		}
	}
	require.Equal(t, strings.ReplaceAll(string(rest), "\x00", ""), kept.String())
	if first, err := g.ParseFirst(t.Context(), r.Text); !is[*pcg.LimitError](err) {
		require.NoError(t, err)
		require.True(t, first.Equal(r.Term))
	}
}

func TestRecoverReportsInTheTextAsGiven(t *testing.T) {
	r := must(stock.Lua().Recover(t.Context(), "if x y() end f(a b, {\n  1 2,\n  3 4}\nz = 1"))
	var got []string
	for _, repair := range r.Repairs {
		got = append(got, fmt.Sprint(repair.Error.Position, " ", repair.Error.Message, " ", repair.Changes, " ", repair.Changes[0].Position))
	}
	assert.Equal(t, []string{
		`1:6 unexpected "y", expected "then" or an operator [insert "then"] 1:5`,
		`1:18 unexpected "b", expected ")", "," or an operator [insert ","] 1:17`,
		`2:5 unexpected "2", expected ",", ";", "}" or an operator; the "{" at 1:21 is still open [insert ","] 2:4`,
		`3:5 unexpected "4", expected ",", ";", "}" or an operator; the "{" at 1:21 is still open [insert ","] 3:4`,
		`4:1 unexpected "z", expected ")", "," or an operator; the "(" at 1:15 is still open [insert ")"] 3:7`,
	}, got)
	assert.Equal(t, "  1 2,\n    ^", r.Repairs[2].Error.Excerpt)
}

func TestRecoverIsParseForAValidText(t *testing.T) {
	r := must(arithmetic().Recover(t.Context(), "1+2"))
	assert.Empty(t, r.Repairs)
	assert.Equal(t, "1+2 (+ 1 2)", fmt.Sprint(r.Text, " ", r.Term))

	_, err := pcg.MustLoad(`e[($a $b)] <=> e[$a] "+" e[$b]; e[n] <=> "n";`).Recover(t.Context(), "n+n+n")
	assert.True(t, is[*pcg.AmbiguityError](err), err)
	_, err = arithmetic().Recover(t.Context(), "1+\xff")
	assert.ErrorIs(t, err, pcg.ErrEncoding)
}

func TestRecoverClosesJSONWhereverItIsCut(t *testing.T) {
	const value = `{"name": "a \"b\" \u00e9 \ud83d\ude00", "sizes": [1, -2.5e+3, [], {}], "on": true, "in": {"none": null, "deep": [[{"x": false}]]}}`
	for _, document := range []string{value, must(json.Grammar().Print(t.Context(), must(json.Grammar().Parse(t.Context(), value)), pcg.PrintOptions{Width: -1}))} {
		for end := 1; end < len(document); end++ {
			cut := strings.ToValidUTF8(document[:end], "")
			r := must(json.Grammar().Recover(t.Context(), cut))
			require.True(t, stdjson.Valid([]byte(r.Text)), cut)
			require.Len(t, r.Repairs, 1, cut)
			require.False(t, r.Repairs[0].Skips, cut)
			// No more may go than a comma, or a piece of a number or of an escape.
			require.True(t, strings.HasPrefix(r.Text, cut[:max(len(strings.TrimRight(cut, " \n"))-1, 0)]), "%q became %q", cut, r.Text)
		}
	}
}

func TestRecoverClosesWithTheNamesThatHaveToAgree(t *testing.T) {
	g := pcg.MustLoad(`skip [ \n]; tag[($n . $ts)] <=> "<" $n:[a-z]+ ">" tag[$ts...]* "</" $n:[a-z]+ ">";`)
	items := strings.Repeat("<b></b>", 200)
	assert.Equal(t, "<list><item>"+items+"</item></list>", must(g.Recover(t.Context(), "<list><item>"+items)).Text)
	assert.Equal(t, "<list>"+items+"</list>", must(g.Recover(t.Context(), "<list>"+items+"</set>")).Text)
}

func TestRecoverPutsAnEndTagWhereTheIndentationAsks(t *testing.T) {
	g := pcg.MustLoad(`tag[($n . $xs)] <=> "<" $n:[a-z]++ ">" (tag[$xs...] | $xs...:[^<]++ | "<!--" $xs...:(!"-->" .)*+ "-->")* "</" $n:[a-z]++ ">";`)
	r := must(g.Recover(t.Context(), "<r>\n  <m>\n    <c>one</c>\n  <m>\n    <c>two\n    <c>three</c>\n  </m>\n</r>"))
	assert.Equal(t, "<r>\n  <m>\n    <c>one</c>\n  </m>\n  <m>\n    <c>two</c>\n    <c>three</c>\n  </m>\n</r>", r.Text)
	assert.Equal(t, `this does not agree with what came before it: "m" is not the "c" at 5:6`, r.Repairs[0].Error.Message)
	assert.NotContains(t, must(g.Recover(t.Context(), "<p><b><i>x</b></i></p>")).Text, "<!--")
}

func TestRecoverSkipsTheMarkersOfAMerge(t *testing.T) {
	r := must(stock.Go().Recover(t.Context(), "package p\n\ntype A struct {\n<<<<<<< HEAD\n\ta string\n=======\n\tb []int\n\tc []int\n>>>>>>> topic\n}\n\nvar x, y int\n"))
	assert.Equal(t, "package p\n\ntype A struct {\n\ta string\n\tb []int\n\tc []int\n}\n\nvar x, y int\n", r.Text)
	requireConsistent(t, stock.Go(), r)
	for _, repair := range r.Repairs {
		assert.True(t, repair.Skips)
	}
}

func TestRecoverReadsLongStringsAndLongLines(t *testing.T) {
	long := `["` + strings.Repeat("ab cd ", 100_000)
	assert.Equal(t, `"]`, must(json.Grammar().Recover(t.Context(), long)).Text[len(long):])
	rows := strings.Repeat(`{"id": 1, "tags": ["a", "b"]},`, 1000)
	assert.Len(t, must(json.Grammar().Recover(t.Context(), "["+strings.Repeat(rows+`{"id" 1},`, 20)+"0]")).Repairs, 20)
}

func TestRecoverClosesDeepNesting(t *testing.T) {
	r := must(json.Grammar().Recover(t.Context(), strings.Repeat(`[{"a":`, 150)+"1"))
	assert.Equal(t, strings.Repeat("}]", 150), r.Repairs[0].Changes[0].New)
}

func TestRecoverRepairsHundredsOfPlainErrors(t *testing.T) {
	text := "[" + strings.Repeat("{id: 1, tags: ['a' 'b'],},\n", 120) + "]"
	r := must(json.Grammar().Recover(t.Context(), text))
	assert.Equal(t, "["+strings.TrimSuffix(strings.Repeat(`{"id": 1, "tags": ["a", "b"]},`+"\n", 120), ",\n")+"\n]", r.Text)
}

func TestRecoverGivesUpOnNoise(t *testing.T) {
	random, noise := rand.New(rand.NewPCG(1, 6)), make([]byte, 1<<20)
	for i := range noise {
		if noise[i] = byte(' ' + random.IntN(96)); noise[i] == 127 {
			noise[i] = '\n'
		}
	}
	for _, g := range []*pcg.Grammar{json.Grammar(), stock.Lua(), stock.TOML(), stock.Go()} {
		r, err := g.Recover(t.Context(), string(noise))
		require.ErrorIs(t, err, pcg.ErrNoRepair)
		require.True(t, is[*pcg.SyntaxError](err))
		assert.Less(t, len(r.Repairs), 200)
	}
}

func TestRecoverStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	calls := 0
	g := must(pcg.Load(`list[$ns] <=> (number[$ns...] ";")*; number[$s] <=> $s:[0-9]+ { seen[$s] };`, pcg.Options{Define: []pcg.Statement{
		pcg.Filter("seen", func(pcg.Term) bool {
			if calls++; calls == 500 {
				cancel()
			}
			return true
		}),
	}}))
	r, err := g.Recover(ctx, strings.Repeat("1;2;3;4;5;;", 2000))
	require.ErrorIs(t, err, context.Canceled)
	assert.NotEmpty(t, r.Repairs)
	assert.Less(t, len(r.Repairs), 1000)
}

func TestRecoverLetsAFunctionKeepItsTerms(t *testing.T) {
	kept := map[string]pcg.Term{}
	g := must(pcg.Load(`list[$ws] <=> (word[$ws...] ";")*; word[$s] <=> $s:[a-z]++ { keep[$s] };`, pcg.Options{Define: []pcg.Statement{
		pcg.Filter("keep", func(word pcg.Term) bool {
			kept[strings.Clone(word.Text())] = word
			return true
		}),
	}}))
	require.Len(t, must(g.Recover(t.Context(), "one;two;;three;four;five;six!;seven;")).Repairs, 2)
	for text, word := range kept {
		assert.Equal(t, text, word.Text())
	}
}

// The first run of each goroutine finds the automata in another state, which must not show in the repairs.
func TestConcurrentRecoveriesRepeat(t *testing.T) {
	g := must(pcg.LoadLibrary("lua", pcg.Options{Library: stock.Library()}))
	text := strings.Repeat("local t = {1 2, f(] x = = 'é' end if then @ a.b:c \n  while x do y( 1, \n", 12)
	results := make([]string, 4)
	var group sync.WaitGroup
	for i := range results {
		group.Go(func() {
			r, err := g.Recover(t.Context(), text)
			results[i] = fmt.Sprint(r.Text, err)
		})
	}
	group.Wait()
	r, err := g.Recover(t.Context(), text)
	for _, result := range results {
		assert.Equal(t, fmt.Sprint(r.Text, err), result)
	}
}
