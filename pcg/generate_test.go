package pcg_test

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	gotypes "go/types"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/trivium-go/trivium/kanren"
	"github.com/trivium-go/trivium/pcg"
)

func generated(t *testing.T, g *pcg.Grammar, opts pcg.GenerateOptions, n uint64) (texts []string) {
	generator := g.Generator(opts)
	for k := range n {
		sample, err := generator.At(t.Context(), k)
		require.NoError(t, err)
		parsed, err := g.Parse(t.Context(), sample.Text)
		require.Equal(t, opts.Invalid, err != nil, sample.Text)
		require.Equal(t, sample.Term.String(), parsed.String())
		texts = append(texts, sample.Text)
	}
	return texts
}

func TestGeneratedTextsParseBack(t *testing.T) {
	for _, g := range []*pcg.Grammar{
		caseRule("text-peg", "abc"), caseRule("text-peg", "stmt"), caseRule("text-peg", "element"), caseRule("text-peg", "spaced"),
		caseRule("tokens-expressions", "expr"), caseRule("tokens-higher-order", "value"), caseRule("text-precedence", "expr"),
		must(pcg.LoadFile("../examples/nesting.pcg", pcg.Options{})),
		pcg.MustLoad(`counted[$cs] <=> $d:[0-9]+ { numeral[$n $d], length[$cs $n] } ":" ($cs...:[a-z])*;`),
		pcg.MustLoad(`k[$k] <=> $s:[a-z]+ { name[$k $s], membero[$k (if else while return)] };`),
	} {
		texts := generated(t, g, pcg.GenerateOptions{MaxSize: 40}, 40)
		slices.Sort(texts)
		assert.Greater(t, len(slices.Compact(texts)), 2, g.Start())
		generated(t, g, pcg.GenerateOptions{MaxSize: 40, Invalid: true}, 5)
	}
}

func TestInputDependsOnSeedAndNumberAlone(t *testing.T) {
	all := generated(t, arithmetic(), pcg.GenerateOptions{Seed: 7, MaxSize: 50}, 30)
	assert.Equal(t, all[29], must(arithmetic().Generator(pcg.GenerateOptions{Seed: 7, MaxSize: 50}).At(t.Context(), 29)).Text)
	assert.NotEqual(t, all, generated(t, arithmetic(), pcg.GenerateOptions{Seed: 8, MaxSize: 50}, 30))
	assert.LessOrEqual(t, len(slices.MaxFunc(all, func(a, b string) int { return len(a) - len(b) })), 50)
}

func TestWeightsAndCoverage(t *testing.T) {
	g := pcg.MustLoad("s[a] <=> \"a\" @weight 9;\ns[b] <=> \"b\";\ns[c] <=> \"c\" @weight 0;")
	generator, counts := g.Generator(pcg.GenerateOptions{}), map[string]int{}
	for k := range uint64(2000) {
		counts[must(generator.At(t.Context(), k)).Text]++
	}
	assert.InDelta(t, 1800, counts["a"], 60)
	assert.Equal(t, 2000, counts["a"]+counts["b"])
	assert.Equal(t, `[3:1: not reached: s[c] <=> "c" @weight 0;]`, fmt.Sprint(generator.Unreached()))
}

func TestHolesAreFilled(t *testing.T) {
	for _, text := range generated(t, arithmetic(), pcg.GenerateOptions{Pattern: "(* 7 (+ $x $x))", MaxSize: 40}, 10) {
		sum := slices.Collect(must(arithmetic().Parse(t.Context(), text)).Cdr().Cdr().Car().Items())
		assert.True(t, sum[1].Equal(sum[2]), text)
	}
}

func TestNoTextIsAnError(t *testing.T) {
	for _, grammar := range []string{`s <=> "a" s;`, `s <=> "a" { 1 = 2 };`, `s <=> !"a" "a";`, `s <=> "a"{60};`} {
		g := must(pcg.Load(grammar, pcg.Options{Limits: pcg.Limits{Steps: 100_000}}))
		_, err := g.Generator(pcg.GenerateOptions{MaxSize: 50}).At(t.Context(), 0)
		assert.ErrorIs(t, err, pcg.ErrNoText, grammar)
	}
}

func TestEnumerationIsSmallestFirstAndEnds(t *testing.T) {
	var texts []string
	for sample, err := range pcg.MustLoad(`s <=> "bb" | [ab] "b"? | "";`).Enumerate(t.Context(), pcg.GenerateOptions{}) {
		texts = append(texts, must(sample, err).Text)
	}
	same(t, []string{"", "a", "b", "bb", "ab"}, texts)
}

func TestAnyBytesGiveAValidText(t *testing.T) {
	g := arithmetic()
	generator := g.Generator(pcg.GenerateOptions{MaxSize: 100})
	texts := rapid.Map(rapid.SliceOf(rapid.Byte()), func(data []byte) string { return must(generator.FromBytes(t.Context(), data)).Text })
	for seed := range 100 {
		_, err := g.Parse(t.Context(), texts.Example(seed))
		require.NoError(t, err)
	}
	assert.Equal(t, "0", must(generator.FromBytes(t.Context(), nil)).Text)
}

func TestShrinkKeepsTheTextValid(t *testing.T) {
	g, product := arithmetic(), regexp.MustCompile(`\)\*`)
	smallest, err := g.Shrink(t.Context(), "12+(345*(6+78)*9+10)*(11+12)+13", func(s pcg.Sample) bool {
		assert.True(t, s.Term.Equal(must(g.Parse(t.Context(), s.Text))))
		return product.MatchString(s.Text)
	})
	require.NoError(t, err)
	assert.Regexp(t, `^\(\d\)\*\d$`, smallest)
	_, err = g.Shrink(t.Context(), "1", func(pcg.Sample) bool { return false })
	assert.ErrorIs(t, err, pcg.ErrNotInteresting)
}

// inGo translates a term of examples/let.pcg. It guesses a type only where Go needs one spelled; go/types checks the guess.
func inGo(e pcg.Term, env map[string]string) (code, goType string) {
	parts := slices.Collect(e.Items())
	part := func(i int) string { code, _ := inGo(parts[i], env); return code }
	switch e.Car().Text() {
	case "var":
		return parts[1].Text(), env[parts[1].Text()]
	case "+":
		return "(" + part(1) + " + " + part(2) + ")", "int"
	case "<":
		return "(int(" + part(1) + ") < " + part(2) + ")", "bool"
	case "if":
		then, goType := inGo(parts[2], env)
		return fmt.Sprintf("func() %s { if %s { return %s }; return %s }()", goType, part(1), then, part(3)), goType
	case "let":
		value, valueType := inGo(parts[2], env)
		inner := maps.Clone(env)
		inner[parts[1].Text()] = valueType
		body, goType := inGo(parts[3], inner)
		return fmt.Sprintf("func(%s %s) %s { return %s }(%s)", parts[1], valueType, goType, body, value), goType
	}
	if e.Kind() == kanren.KindNumber {
		return e.Text(), "int"
	}
	return e.Text(), "bool"
}

func checkInGo(e pcg.Term) error {
	code, _ := inGo(e, map[string]string{})
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "", "package p; var _ = "+code, 0)
	if err == nil {
		_, err = new(gotypes.Config).Check("p", files, []*ast.File{file}, nil)
	}
	return err
}

func TestGeneratedProgramsAreWellTyped(t *testing.T) {
	g := must(pcg.LoadFile("../examples/let.pcg", pcg.Options{}))
	generator, variables := g.Generator(pcg.GenerateOptions{MaxSize: 200}), 0
	for k := range uint64(300) {
		sample := must(generator.At(t.Context(), k))
		require.NoError(t, checkInGo(sample.Term), sample.Text)
		variables += strings.Count(sample.Term.String(), "(var ")
	}
	assert.Greater(t, variables, 100)
	assert.Empty(t, generator.Unreached())
	for _, wrong := range []string{"(+ 1 true)", "(var x)", "(if 1 2 3)", "(let x true (< (var x) 1))"} {
		assert.Error(t, checkInGo(term(wrong)), wrong)
	}
}

func TestEnumerationGoesRoundACycleAsOftenAsItMust(t *testing.T) {
	g := pcg.MustLoad(`s[ok] <=> r[four]; r[one] <=> "a"; r[two] <=> r[one]; r[three] <=> r[two]; r[four] <=> r[three];`)
	var texts []string
	for sample, err := range g.Enumerate(t.Context(), pcg.GenerateOptions{MaxSize: 1}) {
		require.NoError(t, err)
		texts = append(texts, sample.Text)
	}
	same(t, []string{"a"}, texts)
}
