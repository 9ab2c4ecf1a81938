package pcg_test

import (
	"fmt"
	"iter"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"testing/iotest"

	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/kanren"
	"github.com/trivium-go/trivium/pcg"
)

// forwards compares the ways to read a text, and reports whether it has a term. plain is the text as letters.
func (tr trial) forwards(plain, text string) (accepted bool) {
	parsed := tr.parse(text)
	accepted = len(parsed.terms) > 0
	tr.agree("the relational engine", text, parsed, tr.relational.ParseAll(tr.Context(), text))
	if !accepted && parsed.limit != nil {
		return tr.contextFree() && tr.recognises(plain)
	}
	if tr.contextFree() {
		require.Equal(tr, tr.recognises(plain), accepted, "brute force on %q", text)
	}
	if parsed.all {
		tr.counts(text, len(parsed.terms))
	}
	if !tr.onTokens {
		tr.pushed(text, parsed)
		tr.events(text, parsed)
	}
	return accepted
}

func (tr trial) recognises(text string) bool {
	if tr.lexemes {
		text = text[tr.lexicon.gapEnd(text, 0):]
	}
	return recognises(tr.rules, text)
}

// counts allows for Count's derivations, of which several may give one term.
func (tr trial) counts(text string, terms int) {
	count, err := tr.auto.Count(tr.Context(), text)
	if tr.limited("count", text, err) {
		return
	}
	require.Equal(tr, terms > 0, err == nil, "counting %q: %v", text, err)
	require.True(tr, count == nil || count.Cmp(big.NewInt(int64(terms))) >= 0, "%q has %d terms and %v parses", text, terms, count)
}

func (tr trial) pushed(text string, parsed answers) {
	p, err := tr.auto.Begin(tr.Context())
	for i := 0; i < len(text) && err == nil; i++ {
		p, err = p.Feed(tr.Context(), []byte{text[i]})
	}
	if len(parsed.terms) == 0 {
		require.False(tr, tr.contextFree() && !tr.lexemes && err == nil && p.CanFinish(), "pushing %q", text)
		return
	}
	require.NoError(tr, err, "pushing %q", text)
	require.True(tr, p.CanFinish(), "pushing %q", text)
	only, err := p.Finish(tr.Context())
	switch {
	case tr.limited("the push parser", text, err):
	case len(parsed.terms) > 1:
		require.ErrorAs(tr, err, new(*pcg.AmbiguityError), "pushing %q", text)
	default:
		require.NoError(tr, err, "pushing %q", text)
		require.Equal(tr, parsed.terms[0], only.String(), "pushing %q", text)
	}
}

func (tr trial) events(text string, parsed answers) {
	var last pcg.Match
	err := tr.auto.Events(tr.Context(), iotest.OneByteReader(strings.NewReader(text)), map[string]func(pcg.Match) error{
		"r0": func(m pcg.Match) error { last = m; return nil },
	})
	if tr.limited("events", text, err) {
		return
	}
	require.Equal(tr, len(parsed.terms) > 0, err == nil, "events of %q: %v", text, err)
	if err == nil {
		whole := pcg.Span{End: len(text)}
		if tr.lexemes { // the span leaves out the gaps around it
			require.Equal(tr, len(text), tr.lexicon.gapEnd(text, last.End), "events of %q", text)
			whole = pcg.Span{Start: min(tr.lexicon.gapEnd(text, 0), last.End), End: last.End}
		}
		require.Equal(tr, whole, last.Span, "events of %q", text)
		// Events are those of one derivation, which may wait on goals that another does without.
		isOf := func(written string) bool { return withoutPending(written) == withoutPending(last.Term.String()) }
		require.True(tr, !parsed.all || slices.ContainsFunc(parsed.terms, isOf), "the last event of %q is %v", text, last.Term)
	}
}

func (tr trial) ask(g *pcg.Grammar, format string, args ...any) iter.Seq2[pcg.Term, error] {
	return g.Run(tr.Context(), "run* $q: "+fmt.Sprintf(format, args...))
}

// reading returns the goal that r0 reads a text as $q. A rest, even an empty one, keeps the plan from running.
func (tr trial) reading(text string, withRest bool) string {
	input, nothing := strconv.Quote(text), `""`
	if tr.onTokens {
		input, nothing = text, "()"
	}
	if withRest {
		return fmt.Sprintf(`r0[$q] <=> %s \ %s`, input, nothing)
	}
	return "r0[$q] <=> " + input
}

// pattern returns an answer as a query writes it.
func pattern(written string) string { return strings.ReplaceAll(written, "_.", "$u") }

// queries reads a text with its term unbound, and bound in whole or in part to terms of its own and of another text.
func (tr trial) queries(text, other string) {
	parsed := tr.parse(text)
	tr.agree("a query", text, parsed, tr.ask(tr.auto, "%s", tr.reading(text, !tr.oneIn(4))))
	for _, written := range slices.Concat(tr.some(plainTerms(parsed), 1), tr.some(plainTerms(tr.parse(other)), 1)) {
		bound, reading := pattern(written), tr.reading(text, !tr.oneIn(8))
		if t := term(written); t.Kind() == kanren.KindPair && tr.oneIn(2) {
			bound = pattern(fmt.Sprintf("(%v . $rest)", t.Car()))
		}
		const before, after = "$q = %s, %s", "%[2]s, $q = %[1]s"
		subject := text + " as " + bound
		switch {
		case parsed.all:
			want := tr.collect(tr.ask(tr.auto, before, bound, reading), plenty)
			tr.agree("a bound query, relational", subject, want, tr.ask(tr.relational, before, bound, reading))
			if !tr.guards || !tr.consults {
				tr.agree("a bound query", subject, want, tr.ask(tr.auto, after, bound, reading))
			}
		case slices.Contains(parsed.terms, written) && (!tr.guards || !tr.consults):
			for _, g := range []*pcg.Grammar{tr.auto, tr.relational} {
				found := tr.collect(tr.ask(g, before, bound, reading), 1)
				require.True(tr, tr.limited("a query bound to one of many", subject, found.limit) || !found.all, "a bound query on %s fails", subject)
			}
		}
	}
}

// withoutPending returns an answer without the goals that it waits on.
func withoutPending(written string) string {
	before, _, waits := strings.Cut(written, " (pending ")
	if !waits {
		return written
	}
	if rest := term(before + ")"); rest.Cdr().Kind() == kanren.KindNil {
		return rest.Car().String()
	}
	return before + ")"
}

// plainTerms leaves out the answers that carry constraints, which are more than a term.
func plainTerms(a answers) []string {
	return slices.DeleteFunc(slices.Clone(a.terms), func(written string) bool {
		return slices.ContainsFunc([]string{"(=/= ", "(num ", "(str ", "(pending "}, func(tag string) bool { return strings.Contains(written, tag) })
	})
}
