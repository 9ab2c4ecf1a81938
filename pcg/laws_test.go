package pcg_test

import (
	"flag"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/pcg"
)

var grammars = flag.Uint64("grammars", 40, "random grammars of each flavour")

var flavours = []flavour{
	{name: "context-free"},
	{name: "tokens", tokens: true},
	{name: "operators", operators: true},
	{name: "guards", guards: true},
	{name: "optional", guards: true, plain: true},
	{name: "shared", plain: true, shared: true},
	{name: "attributes", guards: true, plain: true, shared: true},
	{name: "inherited", inherited: true},
	{name: "cycles", cycles: true},
	{name: "arithmetic", arithmetic: true},
	{name: "higher-order", higherOrder: true},
	{name: "extensions", extensions: true},
	{name: "lexemes", lexemes: true},
	{name: "lexeme-operators", lexemes: true, operators: true},
	{name: "lexeme-attributes", lexemes: true, guards: true, plain: true, shared: true},
	{name: "lexeme-extensions", lexemes: true, higherOrder: true, extensions: true},
	{name: "everything", guards: true, plain: true, shared: true, inherited: true, cycles: true, arithmetic: true, higherOrder: true, extensions: true},
}

const (
	longestText = 4
	steps       = 40_000
	// plenty is the most answers that are taken from one route.
	plenty = 16
)

// tally counts the comparisons of a flavour. One that met a limit proves nothing, so few may.
type tally struct {
	made, accepted int
	skipped        map[string]int // by route
}

func (t *tally) skips() (all int) {
	for n := range maps.Values(t.skipped) {
		all += n
	}
	return all
}

func TestLawsOnRandomGrammars(t *testing.T) {
	for _, f := range flavours {
		t.Run(f.name, func(t *testing.T) {
			t.Parallel()
			count, tried := &tally{skipped: map[string]int{}}, 0
			for seed := range *grammars {
				t.Run(fmt.Sprint(seed), func(t *testing.T) {
					tried++
					tryGrammar(t, newRandomGrammar(seed, f), count)
				})
			}
			skipped := count.skips()
			t.Logf("%d comparisons, %d accepted texts, %d skipped at a limit: %v", count.made, count.accepted, skipped, count.skipped)
			if tried > 1 { // one grammar, chosen with -run, is no sample
				require.Greater(t, count.accepted, tried, "too few texts were accepted")
				require.LessOrEqual(t, 100*skipped, count.made, "a limit skipped more than one comparison in a hundred")
			}
		})
	}
}

// trial is one random grammar, on the engines that are chosen for speed and on the one that is the definition.
type trial struct {
	*testing.T
	*randomGrammar
	*tally
	auto, relational *pcg.Grammar
	// writer is relational with fewer steps, since printing spends all it has on a text that is not ambiguous.
	writer *pcg.Grammar
	// patient is auto with the steps for the many parses of a recovery.
	patient  *pcg.Grammar
	onTokens bool
	parsed   map[string]answers
}

func tryGrammar(t *testing.T, g *randomGrammar, count *tally) {
	skipped := count.skips()
	defer func() {
		if t.Failed() || count.skips() > skipped {
			t.Logf("with %v:\n%s", g.applied, &g.text)
		}
	}()
	load := func(relational bool, steps int) (*pcg.Grammar, error) {
		loaded, err := pcg.Load(g.text.String(), pcg.Options{Limits: pcg.Limits{Steps: steps}, Relational: relational})
		if err != nil {
			return nil, err
		}
		return loaded.With(g.applied...)
	}
	auto, err := load(false, steps)
	if err != nil {
		require.True(t, isRefusal(g, err), err)
		return
	}
	_, err = auto.Begin(t.Context())
	tr := trial{t, g, count, auto, must(load(true, 10*steps)), must(load(true, steps)), must(load(false, 100*steps)), err != nil, map[string]answers{}}
	inputs := texts("ab", longestText)
	switch {
	case g.lexemes && !g.operators:
		inputs = slices.DeleteFunc(texts("ab ", longestText+1), func(text string) bool { return len(text) > 3 && !g.oneIn(8) })
	case g.operators:
		inputs = slices.DeleteFunc(texts("abcd", 6), func(text string) bool {
			return strings.Contains(text, "aa") || !strings.Contains(text, "a") || !g.oneIn(50)
		})
		for i := 0; g.lexemes && i < len(inputs); i++ {
			inputs[i] = strings.Join(strings.Split(inputs[i], ""), g.pick(" ", " ", ""))
		}
	}
	var accepted, rejected []string
	for _, plain := range inputs {
		if text := tr.input(plain); tr.forwards(plain, text) {
			accepted = append(accepted, text)
		} else {
			rejected = append(rejected, text)
		}
	}
	count.accepted += len(accepted)
	// A query loads the grammar anew, which is too slow to do for every text.
	chosen := slices.Concat(tr.some(accepted, 3), tr.some(rejected, 1))
	for i, text := range chosen {
		tr.queries(text, chosen[(i+1)%len(chosen)])
	}
	for _, text := range tr.some(accepted, 2) {
		tr.backwards(text)
	}
	tr.sideways(accepted)
	tr.edits(accepted)
	tr.recovers(accepted, rejected)
}

// isRefusal reports whether an error is one that a random grammar can rightly meet at load.
func isRefusal(g *randomGrammar, err error) bool {
	return strings.Contains(err.Error(), "left-recursive through a lookahead") || g.lexemes && strings.Contains(err.Error(), "this ~ prints")
}

func (tr trial) some(texts []string, n int) []string {
	texts = slices.Clone(texts)
	tr.Shuffle(len(texts), func(i, j int) { texts[i], texts[j] = texts[j], texts[i] })
	return texts[:min(n, len(texts))]
}

func (tr trial) input(text string) string {
	if tr.onTokens {
		return "(" + strings.Join(strings.Split(text, ""), " ") + ")"
	}
	return text
}

// limited counts a comparison, and reports whether a limit keeps it from being made.
func (tr trial) limited(route, subject string, err error) bool {
	if tr.made++; !is[*pcg.LimitError](err) {
		return false
	}
	tr.skipped[route]++
	tr.Logf("%s met a limit on %q", route, subject)
	return true
}

// answers is what one route gave: all its terms, or the first of too many, or those before a limit.
type answers struct {
	terms []string
	all   bool
	limit error
}

func (tr trial) collect(found iter.Seq2[pcg.Term, error], most int) (a answers) {
	for term, err := range found {
		if is[*pcg.LimitError](err) {
			a.limit = err
			return a
		} else if err != nil {
			require.ErrorAs(tr, err, new(*pcg.SyntaxError))
			break
		}
		if a.terms = append(a.terms, term.String()); len(a.terms) == most {
			return a
		}
	}
	a.all = true
	return a
}

func (tr trial) parse(text string) answers {
	if _, known := tr.parsed[text]; !known {
		tr.parsed[text] = tr.collect(tr.auto.ParseAll(tr.Context(), text), plenty)
	}
	return tr.parsed[text]
}

// agree compares another route to the answers of a text. Of too many answers, the first few need not be the same.
func (tr trial) agree(route, text string, want answers, found iter.Seq2[pcg.Term, error]) {
	tr.Helper()
	if want.limit != nil {
		tr.limited("parse", text, want.limit)
		return
	}
	if !want.all {
		got := tr.collect(found, 3)
		require.True(tr, tr.limited(route, text, got.limit) || !got.all, "%s has fewer on %q: only %v", route, text, got.terms)
		return
	}
	got := tr.collect(found, plenty)
	if tr.limited(route, text, got.limit) {
		require.Subset(tr, want.terms, got.terms, "%s has more on %q", route, text)
		return
	}
	diff := cmp.Diff(want.terms, got.terms, cmpopts.SortSlices(strings.Compare), cmpopts.EquateEmpty())
	require.Empty(tr, diff, "%s differs on %q", route, text)
}
