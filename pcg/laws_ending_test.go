package pcg_test

import (
	"iter"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/pcg"
)

// The reader goes on from a kept state with each ending. That must give what a new parse of each would.
func TestLawOfEndings(t *testing.T) {
	asNewline := strings.NewReplacer(`"b"`, `"\n"`, `"ab"`, `"a\n"`, "[ab]", `[a\n]`)
	for _, f := range flavours {
		if f.tokens || f.operators || f.extensions {
			continue
		}
		for seed := range *grammars {
			random := newRandomGrammar(seed, f)
			written := asNewline.Replace(random.text.String())
			g, err := pcg.Load(written, pcg.Options{Limits: pcg.Limits{Steps: steps}})
			if err != nil {
				require.True(t, isRefusal(random, err), err)
				continue
			}
			for _, body := range []string{"", "a", "aa", "a\na", "\naa", "aaa\na"} {
				checkEndings(t, g, written, body)
			}
		}
	}
}

func checkEndings(t *testing.T, g *pcg.Grammar, written, body string) {
	endings := []string{body, body + "\n", body + "\n\n"}
	var want pcg.Term
	var wantErr error
	first := slices.IndexFunc(endings, func(text string) bool {
		want, wantErr = g.Parse(t.Context(), text)
		return !is[*pcg.SyntaxError](wantErr)
	})
	text, got, err := g.ReadAndParse(t.Context(), strings.NewReader(body+"\n\n"))
	if is[*pcg.LimitError](err) || is[*pcg.LimitError](wantErr) {
		return
	}
	require.IsType(t, wantErr, err, "%q with\n%s", body, written)
	if first >= 0 {
		require.Equal(t, endings[first], text, written)
		require.Equal(t, want.String(), got.String(), "%q with\n%s", text, written)
		checkOtherReads(t, g, written, body+"\n\n", text)
	}
}

// checkOtherReads checks that the terms and the count of a file are those of its text.
func checkOtherReads(t *testing.T, g *pcg.Grammar, written, file, want string) {
	firstFew := func(terms iter.Seq2[pcg.Term, error]) (few []string) {
		for term, err := range terms {
			if err != nil || len(few) == 20 {
				return nil
			}
			few = append(few, term.String())
		}
		return few
	}
	text, terms, err := g.ReadAndParseAll(t.Context(), strings.NewReader(file))
	require.NoError(t, err, written)
	require.Equal(t, want, text, written)
	for range 2 {
		if got, want := firstFew(terms), firstFew(g.ParseAll(t.Context(), text)); got != nil && want != nil {
			require.Equal(t, want, got, "%q with\n%s", text, written)
		}
	}
	wantCount, wantErr := g.Count(t.Context(), want)
	if text, count, err := g.ReadAndCount(t.Context(), strings.NewReader(file)); !is[*pcg.LimitError](err) && wantErr == nil {
		require.NoError(t, err, written)
		require.Equal(t, want, text, written)
		require.Equal(t, wantCount.String(), count.String(), "%q with\n%s", text, written)
	}
}
