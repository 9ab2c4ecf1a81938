package pcg_test

import (
	"errors"
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/pcg"
)

var grammars = flag.Uint64("grammars", 40, "random grammars of each flavour")

var flavours = []flavour{
	{name: "context-free"},
	{name: "tokens", tokens: true},
	{name: "guards", guards: true},
	{name: "attributes", guards: true, attributes: true},
	{name: "operators", operators: true},
}

// trial is one random grammar on both engines.
type trial struct {
	*testing.T
	*randomGrammar
	auto, relational *pcg.Grammar
	compared         *int
}

func TestLawsOnRandomGrammars(t *testing.T) {
	for _, f := range flavours {
		t.Run(f.name, func(t *testing.T) {
			t.Parallel()
			compared := 0
			for seed := range *grammars {
				t.Run(fmt.Sprint(seed), func(t *testing.T) { tryGrammar(t, newRandomGrammar(seed, f), &compared) })
			}
			require.Greater(t, compared, int(*grammars), "too few accepted texts were compared")
		})
	}
}

func tryGrammar(t *testing.T, g *randomGrammar, compared *int) {
	t.Log("\n" + g.text.String())
	limits := pcg.Limits{Steps: 10_000}
	auto, err := pcg.Load(g.text.String(), pcg.Options{Limits: limits})
	if err != nil {
		require.ErrorContains(t, err, "left-recursive through a lookahead")
		return
	}
	relational, err := pcg.Load(g.text.String(), pcg.Options{Limits: limits, Relational: true})
	require.NoError(t, err)
	if g.tokens && !strings.Contains(auto.Expand(), "= (a") && !strings.Contains(auto.Expand(), "= (b") {
		return
	}
	tr := trial{t, g, auto, relational, compared}
	inputs := texts("ab", 4)
	if g.operators {
		inputs = slices.DeleteFunc(texts("abcd", 6), func(text string) bool {
			return strings.Contains(text, "aa") || !strings.Contains(text, "a") || g.IntN(20) > 0
		})
	}
	var accepted []string
	for _, text := range inputs {
		if tr.forwards(text) || !g.guards && !g.operators && g.accepts(text) {
			accepted = append(accepted, tr.input(text))
		}
	}
	tr.sideways(accepted)
}

func (tr trial) input(text string) string {
	if _, err := tr.auto.Begin(tr.Context()); err != nil {
		return "(" + strings.Join(strings.Split(text, ""), " ") + ")"
	}
	return text
}

// terms returns the terms of a text, sorted, and whether those are all.
func (tr trial) terms(g *pcg.Grammar, text string) (terms []string, all bool) {
	const plenty = 30
	for term, err := range g.ParseAll(tr.Context(), text) {
		if is[*pcg.LimitError](err) || len(terms) == plenty {
			return terms, false
		} else if err != nil {
			require.ErrorAs(tr, err, new(*pcg.SyntaxError))
			break
		}
		terms = append(terms, term.String())
	}
	slices.Sort(terms)
	return terms, true
}

func (tr trial) forwards(plain string) (accepted bool) {
	text := tr.input(plain)
	terms, all := tr.terms(tr.auto, text)
	if !tr.guards && !tr.operators && (all || len(terms) > 0) {
		require.Equal(tr, tr.accepts(plain), len(terms) > 0, "brute force on %q", text)
	}
	if defined, allDefined := tr.terms(tr.relational, text); all && allDefined {
		require.Equal(tr, defined, terms, "the engines differ on %q", text)
		*tr.compared += min(len(terms), 1)
	} else if allDefined && len(terms) > 0 {
		require.Subset(tr, defined, terms, "the engines differ on %q", text)
	}
	if all && text == plain {
		tr.inPieces(text, terms)
	}
	for _, term := range terms[:min(len(terms), 2)] {
		tr.backwards(tr.auto, term)
		tr.backwards(tr.relational, term)
	}
	return len(terms) > 0
}

func (tr trial) inPieces(text string, terms []string) {
	p, err := tr.auto.Begin(tr.Context())
	for i := 0; i < len(text) && err == nil; i++ {
		p, err = p.Feed(tr.Context(), []byte{text[i]})
	}
	if len(terms) > 0 {
		require.NoError(tr, err, "pushing %q", text)
		require.True(tr, p.CanFinish(), text)
	} else if !tr.guards {
		require.False(tr, err == nil && p.CanFinish(), text)
	}
	var last pcg.Match
	err = tr.auto.Events(tr.Context(), iotest.OneByteReader(strings.NewReader(text)), map[string]func(pcg.Match) error{
		"r0": func(m pcg.Match) error { last = m; return nil },
	})
	if !is[*pcg.LimitError](err) {
		require.Equal(tr, len(terms) > 0, err == nil, "events of %q: %v", text, err)
	}
	if err == nil {
		require.Contains(tr, terms, last.Term.String(), "events of %q", text)
		require.Equal(tr, pcg.Span{End: len(text)}, last.Span)
	}
}

// readsAs reports whether a text has the term, or has so many that it cannot be told.
func (tr trial) readsAs(text, term string) bool {
	terms, all := tr.terms(tr.auto, text)
	return !all || slices.Contains(terms, term)
}

func (tr trial) backwards(g *pcg.Grammar, written string) {
	term, err := pcg.ParseTerm(written)
	require.NoError(tr, err)
	text, err := g.Print(tr.Context(), term, pcg.PrintOptions{})
	if is[*pcg.LimitError](err) || tr.guards && is[*pcg.PrintError](err) {
		return
	}
	require.NoError(tr, err, "printing %s", written)
	require.True(tr, tr.readsAs(text, written), "%s was printed as %q", written, text)
	again, err := g.Print(tr.Context(), term, pcg.PrintOptions{})
	require.NoError(tr, err)
	require.Equal(tr, text, again)
}

func (tr trial) sideways(accepted []string) {
	var enumerated []string
	complete := !tr.guards && !tr.operators
	for sample, err := range tr.auto.Enumerate(tr.Context(), pcg.GenerateOptions{MaxSize: 4}) {
		if complete = complete && err == nil; err != nil {
			require.ErrorAs(tr, err, new(*pcg.LimitError))
			break
		}
		require.True(tr, tr.readsAs(sample.Text, sample.Term.String()), "enumerated %v", sample)
		enumerated = append(enumerated, sample.Text)
	}
	if complete {
		require.ElementsMatch(tr, accepted, enumerated)
	}
	generator := tr.auto.Generator(pcg.GenerateOptions{MaxSize: 12})
	for k := range uint64(3) {
		sample, err := generator.At(tr.Context(), k)
		if is[*pcg.LimitError](err) || errors.Is(err, pcg.ErrNoText) && (len(accepted) == 0 || tr.guards) {
			return
		}
		require.NoError(tr, err)
		require.True(tr, tr.readsAs(sample.Text, sample.Term.String()), "generated %v", sample)
		again, _ := generator.At(tr.Context(), k)
		require.Equal(tr, sample.Text, again.Text)
	}
}
