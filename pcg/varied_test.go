package pcg_test

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/pcg"
)

func matching(texts []string, test func(string) bool) int {
	return len(slices.DeleteFunc(slices.Clone(texts), func(text string) bool { return !test(text) }))
}

func containing(texts []string, part string) int {
	return matching(texts, func(text string) bool { return strings.Contains(text, part) })
}

func TestVariedTextsReachDeepClausesAndPairs(t *testing.T) {
	source := ""
	for i := range 12 {
		source += fmt.Sprintf(`r%d <=> "." @weight 20; r%[1]d <=> "-" r%d;`, i, i+1)
	}
	g := pcg.MustLoad(source + `r12 <=> "a" last | "b" last; last <=> "x" @weight 1000; last <=> "y"; last <=> "z" @weight 0;`)
	assert.Zero(t, containing(generated(t, g, pcg.GenerateOptions{}, 1000), "a"))
	texts := generated(t, g, pcg.GenerateOptions{Varied: true}, 1000)
	for _, pair := range []string{"ax", "ay", "bx", "by"} {
		assert.Positive(t, containing(texts, pair), pair)
	}
	assert.Zero(t, containing(texts, "z"))
}

func TestAFractionOfAWeightKeepsAClauseRare(t *testing.T) {
	const source = "s[a] <=> \"a\";\ns[b] <=> \"b\" @weight 0.05;\n"
	g := pcg.MustLoad(source)
	assert.Equal(t, source, g.String())
	for _, varied := range []bool{false, true} {
		assert.InDelta(t, 48, containing(generated(t, g, pcg.GenerateOptions{Varied: varied}, 1000), "b"), 30)
	}
	_, err := pcg.Load(`s <=> "a" @weight 1.;`, pcg.Options{})
	assert.ErrorContains(t, err, "expected a digit")
}

// Left to chance, half of the lines would end too soon, and no long text would read back.
func TestLookaheadsDoNotKeepVariedTextsShort(t *testing.T) {
	for _, source := range []string{
		`skip " "; lines[$ws] <=> ($ws...:[a-z]+ ("\n" | !lexeme<.>))*;`,
		`lines[$ws] <=> ($ws...:[a-z]++ ("\n" | !.))*;`,
		`lines[$ws] <=> ("-"*+ $ws...:[-a] "\n")*;`,
	} {
		texts := generated(t, pcg.MustLoad(source), pcg.GenerateOptions{Varied: true}, 200)
		assert.Greater(t, matching(texts, func(text string) bool { return strings.Count(text, "\n") > 12 }), 8, source)
	}
}

func TestVariedGenerationStillProvesThatThereIsNoText(t *testing.T) {
	_, err := pcg.MustLoad(`s[a] <=> "a"; s[b] <=> "b";`).Generator(pcg.GenerateOptions{Varied: true, Pattern: "c"}).At(t.Context(), 0)
	assert.ErrorIs(t, err, pcg.ErrNoText)
}

const selects = `skip [ \n] | "--" [^\n]* | "/*" [^*]* "*/"; identifier name;
	query[(select $n . $ns)] <=> "select "i name[$n] (" - " name[$ns...])* ";";
	name[$s] <=> $s:[a-z]i+;`

func TestNoiseVariesGapsCommentsAndCase(t *testing.T) {
	g := pcg.MustLoad(selects)
	quiet, noisy := generated(t, g, pcg.GenerateOptions{}, 100), generated(t, g, pcg.GenerateOptions{Noisy: true, MaxSize: 200}, 100)
	assert.Equal(t, 100, containing(quiet, "select "))
	assert.Less(t, containing(noisy, "select"), 20)
	for _, noise := range []string{"--", "/*", "\n"} {
		assert.Zero(t, containing(quiet, noise), noise)
		assert.Greater(t, containing(noisy, noise), 5, noise)
	}
	assert.Zero(t, matching(noisy, func(text string) bool { return len(text) > 200 }))
}

func TestUncoveredCountsAlternativesOptionsAndRepeats(t *testing.T) {
	g := pcg.MustLoad(`s[$a $b $c $d $e] <=> ("a" { $a = a } | "b" { $a = b }) ("?" one[$b...])? ("!" one[$c...])? one[$d...]* "," one[$e...]+ (blank ~ "");
		one[1] <=> "1"; blank <=> " "*; blank <=> "_" never; never <=> !"";`)
	generator := g.Generator(pcg.GenerateOptions{Pattern: "(a () (1) (1) (1 1))"})
	must(generator.At(t.Context(), 0))
	assert.Empty(t, generator.Unreached())
	var found []string
	for _, f := range generator.Uncovered() {
		found = append(found, strings.TrimPrefix(f.Message, "not reached: "))
	}
	assert.Equal(t, []string{
		"this alternative in s", "in s, this option is never taken", "in s, this option is never left out",
		"in s, this repeat never has more than 1 round", "in s, this repeat never has just 1 round", `blank <=> " "*;`,
	}, found)
}

func corpusOf(t *testing.T, g *pcg.Grammar, texts ...string) *pcg.Corpus {
	corpus := g.NewCorpus()
	for _, text := range texts {
		require.NoError(t, corpus.Add(t.Context(), text))
	}
	return corpus
}

func TestACorpusIsMutatedAndSpliced(t *testing.T) {
	g := pcg.MustLoad(selects)
	files := []string{"SELECT apple /* kept */ - pear - plum;", "select\n" + strings.Repeat("turnip - ", 30) + "leek;"}
	corpus := corpusOf(t, g, files...)
	texts := generated(t, g, pcg.GenerateOptions{Corpus: corpus}, 100)
	assert.NotContains(t, texts, files[0])
	assert.Greater(t, len(slices.Compact(slices.Sorted(slices.Values(texts)))), 70)
	assert.Positive(t, matching(texts, func(text string) bool { return strings.Contains(text, "/* kept */") && strings.Contains(text, "leek") }))

	for _, text := range generated(t, g, pcg.GenerateOptions{Corpus: corpusOf(t, g, files[1]), MaxSize: 60}, 30) {
		assert.LessOrEqual(t, len(text), 60)
	}
	generated(t, g, pcg.GenerateOptions{Corpus: corpus, Invalid: true}, 10)
	assert.True(t, is[*pcg.SyntaxError](corpus.Add(t.Context(), "select;")))
	_, err := g.Generator(pcg.GenerateOptions{Corpus: g.NewCorpus()}).At(t.Context(), 0)
	assert.EqualError(t, err, "the corpus is empty")
}

func TestASplicedWordDoesNotRunIntoTheNext(t *testing.T) {
	g := pcg.MustLoad(`skip " "; identifier name; q[$d $n] <=> "get " d[$d] name[$n]; d[no] <=> ""; d[yes] <=> "distinct "; name[$s] <=> $s:[a-z]+;`)
	texts := generated(t, g, pcg.GenerateOptions{Corpus: corpusOf(t, g, "get zz")}, 50)
	assert.Contains(t, texts, "get distinct zz")
	assert.Zero(t, containing(texts, "distinctzz"))
}

func TestConcurrentVariedInputsDependOnTheirNumberAlone(t *testing.T) {
	g := pcg.MustLoad(selects)
	for _, opts := range []pcg.GenerateOptions{{Noisy: true}, {Corpus: corpusOf(t, g, "select a - b;")}} {
		shared, texts := g.Generator(opts), make([]string, 20)
		var group sync.WaitGroup
		for k := range texts {
			group.Go(func() { texts[k] = must(shared.At(t.Context(), uint64(k))).Text })
		}
		group.Wait()
		assert.Equal(t, generated(t, pcg.MustLoad(selects), opts, 20), texts)
	}
}

func TestARejectedTextShrinksAndStaysRejected(t *testing.T) {
	g := arithmetic()
	small, err := g.ShrinkRejected(t.Context(), "1+(2*((30+4)*(5++6)))", func(text string) bool {
		return strings.Contains(text, "+") && strings.Count(text, "(") == strings.Count(text, ")")
	})
	require.NoError(t, err)
	assert.Equal(t, "+", small)
	_, err = g.ShrinkRejected(t.Context(), "1+2", func(string) bool { return true })
	assert.ErrorIs(t, err, pcg.ErrNotInteresting)
}
