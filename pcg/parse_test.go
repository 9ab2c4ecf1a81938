package pcg_test

import (
	"io"
	"math/big"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/json"
	"github.com/trivium-go/trivium/pcg"
)

func TestRejectionNamesTheFurthestFailure(t *testing.T) {
	const grammar = `s[$xs] <=> (line[$xs...] "\n")*; line[$n] <=> "é" ("=" | ":") $s:[0-9]+ { numeral[$n $s], less[$n 100] };`
	for _, relational := range []bool{false, true} {
		g := must(pcg.Load(grammar, pcg.Options{Relational: relational}))
		_, err := g.Parse(t.Context(), "é=1\né?\x1b\n")
		assert.EqualError(t, err, "2:2: unexpected \"?\", expected \":\" or \"=\"\né?\\u001b\n ^")
		_, err = g.Parse(t.Context(), "é=100\n")
		assert.ErrorContains(t, err, "1:6: the text before this point is not a valid line")
	}
}

func TestAnyContextFreeGrammar(t *testing.T) {
	for _, c := range []struct{ grammar, accepts, rejects string }{
		{`s <=> ("a" | "b")* "b";`, "aab", "aba"},
		{`t <=> ("a"?)* "b";`, "aab", "aa"},
		{`e <=> e e e | "1" | "";`, "11111111", "12"},
		{`e[(e $a $b $c)] <=> e[$a] e[$b] e[$c]; e[1] <=> "1"; e[0] <=> "";`, "11111111", "12"},
		{`s <=> (value "=")? expr; value <=> [a-z] ("." [a-z])*; expr <=> value "()"?;`, "a.b.c", "a.b="},
		{`e <=> t "+" e | t; t <=> "(" e ")" | "x";`, strings.Repeat("(", 1000) + "x" + strings.Repeat(")", 1000), strings.Repeat("(", 1000) + "x)"},
		{`e <=> "(" e ")" "-" e | t "+" e | t; t <=> "(" e ")" | "x";`, strings.Repeat("(", 1000) + "x" + strings.Repeat(")", 1000), "(((x))"},
	} {
		g := pcg.MustLoad(c.grammar)
		_, err := g.ParseFirst(t.Context(), c.accepts)
		assert.NoError(t, err, c.grammar)
		_, err = g.ParseFirst(t.Context(), c.rejects)
		assert.ErrorAs(t, err, new(*pcg.SyntaxError), c.grammar)
	}
}

func TestAmbiguity(t *testing.T) {
	g, text := caseRule("text-recursion", "sum"), strings.Repeat("n+", 199)+"n"
	catalan := new(big.Int).Binomial(398, 199)
	assert.Equal(t, catalan.Div(catalan, big.NewInt(200)), must(g.Count(t.Context(), text)))
	assert.Equal(t, 200, strings.Count(must(g.ParseFirst(t.Context(), text)).String(), "n"))
	_, err := g.ParseFirst(t.Context(), text+"+")
	assert.ErrorContains(t, err, `1:401: unexpected end of input, expected "n"`)

	_, err = g.ParseFirst(t.Context(), strings.Repeat("n+", 320))
	assert.ErrorAs(t, err, new(*pcg.SyntaxError), "building each split would pass the step limit")

	var ambiguity *pcg.AmbiguityError
	_, err = g.Parse(t.Context(), "n+n+n+n+n")
	require.ErrorAs(t, err, &ambiguity)
	assert.Equal(t, "n+n+n", ambiguity.Text)
	assert.ElementsMatch(t, []string{"(+ (+ n n) n)", "(+ n (+ n n))"}, []string{ambiguity.Readings[0].String(), ambiguity.Readings[1].String()})

	assert.Nil(t, must(pcg.MustLoad(`e <=> e e e | "1" | "";`).Count(t.Context(), "11")))
}

func TestLongListsAreNotNesting(t *testing.T) {
	const items = 30_000
	for grammar, text := range map[string]string{
		`l[($x . $xs)] <=> $x:"a" l[$xs]; l[()] <=> "";`:                   strings.Repeat("a", items),
		`l[($xs . $x)] <=> l[$xs] $x:"a"; l[()] <=> "";`:                   strings.Repeat("a", items),
		`l[(m $x)] <=> k[$x] "a"; k[$x] <=> l[$x]; k[z] <=> "";`:           strings.Repeat("a", items),
		`l[(x . $xs)] <=> 'x l[$xs]; l[()] <=> "";`:                        "(x" + strings.Repeat(" x", items) + ")",
		`e[(^ $a $b)] <=> e[$a] "^" e[$b] @right 1; e[1] <=> "1";`:         strings.Repeat("1^", items) + "1",
		`e[(+ $a $b)] <=> e[$a] "+" t[$b]; e[$a] <=> t[$a]; t[1] <=> "1";`: strings.Repeat("1+", items) + "1",
	} {
		g := must(pcg.Load(grammar, pcg.Options{Limits: pcg.Limits{Nesting: 100}}))
		parsed, err := g.Parse(t.Context(), text)
		require.NoError(t, err, grammar)
		printed, err := g.Print(t.Context(), term(parsed.String()), pcg.PrintOptions{})
		require.NoError(t, err, grammar)
		assert.True(t, text == printed, grammar)
	}
}

func TestFindAll(t *testing.T) {
	var found []string
	const text = "é 1+2, (3*4 and 56)"
	for m, err := range arithmetic().FindAll(t.Context(), text) {
		require.NoError(t, err)
		found = append(found, text[m.Start:m.End]+" "+m.Term.String())
	}
	same(t, []string{"1+2 (+ 1 2)", "3*4 (* 3 4)", "56 56"}, found)
}

func feed(t *testing.T, g *pcg.Grammar, text string) (p *pcg.Parser, err error) {
	p = must(g.Begin(t.Context()))
	for i := 0; i < len(text) && err == nil; i++ {
		p, err = p.Feed(t.Context(), []byte{text[i]})
	}
	return p, err
}

func TestOneByteAtATimeIsTheSameAsWhole(t *testing.T) {
	for _, g := range []*pcg.Grammar{json.Grammar(), arithmetic(), caseRule("text-peg", "element"), caseRule("text-recursion", "mutual"), caseRule("text-precedence", "expr")} {
		for k := range uint64(60) {
			text := must(g.Generator(pcg.GenerateOptions{MaxSize: 60, Invalid: k%3 == 0}).At(t.Context(), k)).Text
			whole, wholeErr := g.Parse(t.Context(), text)
			var pushed pcg.Term
			p, err := feed(t, g, text)
			if err == nil {
				pushed, err = p.Finish(t.Context())
			}
			require.Equal(t, wholeErr == nil, err == nil, text)
			require.Equal(t, whole.String(), pushed.String())

			var streamed pcg.Term
			err = g.Events(t.Context(), iotest.OneByteReader(strings.NewReader(text)), map[string]func(pcg.Match) error{
				g.Start(): func(m pcg.Match) error { streamed = m.Term; return nil },
			})
			if !strings.HasPrefix(text, "\ufeff") && !strings.ContainsAny(text, "\x00\n") {
				require.Equal(t, wholeErr == nil, err == nil, text)
				require.True(t, err != nil || whole.Equal(streamed), text)
			}
		}
	}
}

func TestPushParser(t *testing.T) {
	g := pcg.MustLoad(`s[$x] <=> "a" $x:("é" | "bc") "."*;`)
	afterA := must(feed(t, g, "a"))
	same(t, []string{`"bc"`, `"é"`}, afterA.Expected())
	assert.False(t, afterA.CanFinish())
	for _, rest := range []string{"é", "bc"} {
		assert.Equal(t, rest, must(must(afterA.Feed(t.Context(), []byte(rest))).Finish(t.Context())).Text())
	}
	half := must(afterA.Feed(t.Context(), []byte("é")[:1]))
	assert.True(t, must(half.Feed(t.Context(), []byte("é")[1:])).CanFinish())

	_, err := afterA.Feed(t.Context(), []byte("世")[:1])
	assert.ErrorContains(t, err, "1:2: unexpected", "no character that starts with this byte can come next")
	_, err = afterA.Feed(t.Context(), []byte("bc..x.."))
	assert.ErrorContains(t, err, `1:6: unexpected "x", expected "." or end of input`)
	_, err = afterA.Feed(t.Context(), []byte{0xff})
	assert.ErrorIs(t, err, pcg.ErrEncoding)
}

// readerFunc lets a test see what had happened before each read.
type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

func TestEventsComeAsSoonAsTheyAreCertain(t *testing.T) {
	pieces, log := []string{`[1, "a`, `b", [2`, `]]`}, []string{}
	reader := readerFunc(func(p []byte) (int, error) {
		if len(pieces) == 0 {
			return 0, io.EOF
		}
		n := copy(p, pieces[0])
		pieces, log = pieces[1:], append(log, "read")
		return n, nil
	})
	var spans []pcg.Span
	require.NoError(t, must(json.Grammar().Rule("elements")).Events(t.Context(), reader, map[string]func(pcg.Match) error{
		"element": func(m pcg.Match) error { log, spans = append(log, m.Term.String()), append(spans, m.Span); return nil },
	}))
	same(t, []string{"read", "1", "read", `"ab"`, "read", "(arr 2)"}, log)
	same(t, []pcg.Span{{1, 2}, {4, 8}, {10, 13}}, spans)
}

func TestEventsHoldLittleOfTheInput(t *testing.T) {
	g := must(must(pcg.LoadLibrary("json", pcg.Options{Library: json.Library(), Limits: pcg.Limits{Input: 1000}})).Rule("elements"))
	text, seen := "["+strings.Repeat("{\"a\": [1, \"é\"]},\n", 100_000), 0
	err := g.Events(t.Context(), strings.NewReader(text+"x]"), map[string]func(pcg.Match) error{
		"element": func(m pcg.Match) error { seen += len(slices.Collect(m.Term.Items())) / 2; return nil },
	})
	assert.ErrorContains(t, err, `100001:1: unexpected "x"`)
	assert.Equal(t, 100_000, seen)

	stop := g.Events(t.Context(), strings.NewReader(text), map[string]func(pcg.Match) error{"element": func(pcg.Match) error { return io.ErrClosedPipe }})
	assert.Equal(t, io.ErrClosedPipe, stop)
}

func TestConcurrentUseOfOneChartAndOnePushParser(t *testing.T) {
	g := caseRule("text-recursion", "mutual")
	start := must(feed(t, g, "x()"))
	var group sync.WaitGroup
	for i := range 8 {
		group.Go(func() {
			parsed := must(must(start.Feed(t.Context(), []byte(strings.Repeat(".f()", i)))).Finish(t.Context()))
			assert.Equal(t, i, strings.Count(must(g.Print(t.Context(), parsed, pcg.PrintOptions{})), ".f"))
		})
	}
	group.Wait()
}

func TestCountOfTermsWhereAnActionCanReject(t *testing.T) {
	g := pcg.MustLoad(`s[($a $b)] <=> $a:"a"* $b:"a"* { $a != $b };`)
	assert.Equal(t, big.NewInt(4), must(g.Count(t.Context(), "aaaa")))
}

func TestEventsOfAParseThatLeavesThePlan(t *testing.T) {
	var terms []string
	require.NoError(t, pcg.MustLoad(`s[$xs] <=> w[$xs...]*; w[a] <=> "a"; w[(open $_)] <=> "b";`).Events(t.Context(), strings.NewReader("aba"),
		map[string]func(pcg.Match) error{"w": func(m pcg.Match) error { terms = append(terms, m.Term.String()); return nil }}))
	same(t, []string{"a", "(open _.0)", "a"}, terms)
}

func TestMatchesInsideACycle(t *testing.T) {
	g := pcg.MustLoad(`s[ok] <=> r[three]; ordered r; r[two] <=> r[one]; r[three] <=> r[two]; r[one] <=> "a"; r[other] <=> [ab];`)
	var terms []string
	for _, m := range must(g.Matches(t.Context(), "a", "r")) {
		terms = append(terms, m.Term.String())
	}
	same(t, []string{"one", "two", "three"}, terms)
}

func TestWhatALookaheadEnteredHasNoPartInALaterMessage(t *testing.T) {
	g := must(pcg.Load(`r[one] <=> "b" &($_:"b" $_:("b" "a")); r[(two $x $y)] <=> r[$x] "b" r[$y];`, pcg.Options{}))
	_, err := g.Parse(t.Context(), "bbba")
	assert.ErrorContains(t, err, `1:4: unexpected "a", expected "b"`)
}

// The chart limit shows that a long text is not read again by the chart.
func TestOneAmbiguityInALongText(t *testing.T) {
	const rules = `file[$ss] <=> (s[$ss...] ";")*; s[x] <=> "x"; s[y] <=> "?"; s[z] <=> "?"; s[(in $s)] <=> "(" s[$s] ")";
		s[(if $a)] <=> "i" s[$a]; s[(if $a $b)] <=> "i" s[$a] "e" s[$b];`
	g, around := must(pcg.Load(rules, pcg.Options{Limits: pcg.Limits{Chart: 100}})), strings.Repeat("ixex;", 2000)
	for text, want := range map[string][]string{"iixex": {"(if (if x) x)", "(if (if x x))"}, "?": {"y", "z"}} {
		var ambiguity *pcg.AmbiguityError
		_, err := g.Parse(t.Context(), around+"(("+text+"));"+around)
		require.ErrorAs(t, err, &ambiguity)
		assert.Equal(t, text, ambiguity.Text)
		assert.Equal(t, len(around)+2, ambiguity.Offset)
		assert.ElementsMatch(t, want, []string{ambiguity.Readings[0].String(), ambiguity.Readings[1].String()})
	}
}

func TestTheFirstOfManyTiesUnderALongestMatchIsReported(t *testing.T) {
	const rules = `longest s; s[(block . $ss)] <=> "{" s[$ss...]* "}"; s[x] <=> "x"; s[y] <=> "?"; s[z] <=> "?";
		s[(if $a)] <=> "i" s[$a]; s[(if $a $b)] <=> "i" s[$a] "e" s[$b];`
	g := must(pcg.Load(rules, pcg.Options{Limits: pcg.Limits{Chart: 100}}))
	var ambiguity *pcg.AmbiguityError
	_, err := g.Parse(t.Context(), "{x"+strings.Repeat("ixe?", 2000)+"}")
	require.ErrorAs(t, err, &ambiguity)
	assert.Equal(t, "?", ambiguity.Text)
	assert.Equal(t, len("{xixe"), ambiguity.Offset)
}

// Programs rely on this one, though backtracking would meet (one one one one) before it.
func TestTheFirstTermOfAPossessiveRepeatStaysTheSame(t *testing.T) {
	g := pcg.MustLoad(`f[$ss] <=> s[$ss...]*+ "."; s[one] <=> "a"; s[two] <=> "aa";`)
	assert.Equal(t, "(two two)", must(g.ParseFirst(t.Context(), "aaaa.")).String())
}
