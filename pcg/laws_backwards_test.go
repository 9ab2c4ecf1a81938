package pcg_test

import (
	"errors"
	"slices"

	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/pcg"
)

// readsAs checks that parsing a text gives the term, or one with variables that stands for it.
func (tr trial) readsAs(route, text, written string) {
	tr.Helper()
	parsed := tr.parse(text)
	if slices.Contains(parsed.terms, written) || !slices.Contains(plainTerms(answers{terms: []string{written}}), written) {
		require.True(tr, len(parsed.terms) > 0 || tr.limited(route, written, parsed.limit), "%s gave %q, which does not parse", route, text)
		tr.made++
		return
	}
	query := "%[2]s, $q = %[1]s"
	if !parsed.all && !tr.guards { // there are too many to look through
		query = "$q = %s, %s"
	}
	found := tr.collect(tr.ask(tr.auto, query, pattern(written), tr.reading(text, true)), 1)
	require.True(tr, tr.limited(route+", read back", written, found.limit) || len(found.terms) > 0, "%s gave %q for %s, but it reads as %v", route, text, written, parsed.terms)
}

// backwards checks that a term of a text has a text, by each route, and that this reads back.
func (tr trial) backwards(text string) {
	terms := plainTerms(tr.parse(text))
	for _, written := range tr.some(terms[:min(len(terms), 4)], 1) {
		tr.prints("print", tr.auto, written)
		if tr.oneIn(3) {
			tr.prints("print, relational", tr.writer, written)
		}
		if (!tr.guards || !tr.consults) && tr.oneIn(3) {
			tr.writes("a backwards query", tr.auto, written)
			tr.writes("a backwards query, relational", tr.writer, written)
		}
	}
}

func (tr trial) prints(route string, g *pcg.Grammar, written string) {
	text, err := g.Print(tr.Context(), term(written), pcg.PrintOptions{})
	if tr.limited(route, written, err) {
		return
	}
	require.NoError(tr, err, "%s of %s", route, written)
	tr.readsAs(route, text, written)
	if tr.oneIn(4) {
		require.Equal(tr, text, must(g.Print(tr.Context(), term(written), pcg.PrintOptions{})), "%s does not repeat", route)
	}
}

// writes takes the first text of a query. With guards there may be none, since a ~ then has only its own text.
func (tr trial) writes(route string, g *pcg.Grammar, written string) {
	found := tr.collect(tr.ask(g, "r0[%s] <=> $q", pattern(written)), 1)
	if tr.limited(route, written, found.limit) || len(found.terms) == 0 && tr.guards {
		return
	}
	require.NotEmpty(tr, found.terms, "%s has no text for %s", route, written)
	if text := term(found.terms[0]); tr.onTokens {
		tr.readsAs(route, text.String(), written)
	} else {
		tr.readsAs(route, text.Text(), written)
	}
}

// sideways checks that what is enumerated and generated parses, and without guards that nothing is left out.
func (tr trial) sideways(accepted []string) {
	var enumerated []string
	complete := !tr.guards && !tr.lexemes && !tr.operators && tr.tokens == tr.onTokens
	for sample, err := range tr.auto.Enumerate(tr.Context(), pcg.GenerateOptions{MaxSize: longestText}) {
		if tr.limited("enumeration", "", err) {
			complete = false
			break
		}
		require.NoError(tr, err)
		tr.readsAs("enumeration", sample.Text, sample.Term.String())
		enumerated = append(enumerated, sample.Text)
	}
	for _, parsed := range tr.parsed {
		complete = complete && (len(parsed.terms) > 0 || parsed.all)
	}
	if complete {
		require.ElementsMatch(tr, accepted, enumerated, "the texts that parse, and those that are enumerated")
	}
	for k := range uint64(6) {
		generator := tr.auto.Generator(pcg.GenerateOptions{MaxSize: 2 * longestText, Varied: k == 3, Noisy: k > 3})
		sample, err := generator.At(tr.Context(), k)
		if tr.limited("generation", "", err) || errors.Is(err, pcg.ErrNoText) && (len(accepted) == 0 || tr.guards) {
			return
		}
		require.NoError(tr, err)
		tr.readsAs("generation", sample.Text, sample.Term.String())
		require.Equal(tr, sample.Text, must(generator.At(tr.Context(), k)).Text, "generation does not repeat")
	}
}
