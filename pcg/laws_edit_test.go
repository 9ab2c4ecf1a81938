package pcg_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	stock "github.com/trivium-go/trivium/grammars"
	"github.com/trivium-go/trivium/kanren"
	"github.com/trivium-go/trivium/pcg"
)

// edits gives some texts of a random grammar their own terms and each other's, and formats them.
func (tr trial) edits(accepted []string) {
	var texts, terms []string
	for _, text := range tr.some(accepted, 6) {
		if parsed := tr.parse(text); !tr.onTokens && parsed.all && len(parsed.terms) == 1 && len(plainTerms(parsed)) == 1 {
			texts, terms = append(texts, text), append(terms, parsed.terms[0])
		}
	}
	for i, text := range texts {
		for _, written := range []string{terms[i], terms[(i+1)%len(terms)]} {
			updated, err := tr.auto.Update(tr.Context(), text, term(written))
			if tr.limited("update", text, err) {
				continue
			} else if require.NoError(tr, err, "update of %q to %s", text, written); written == terms[i] {
				require.Equal(tr, text, updated)
			}
			tr.readsAs("update of "+text, updated, written)
		}
		formatted, err := tr.auto.Format(tr.Context(), text, pcg.PrintOptions{})
		// A comment here is a run of letters, which may stand in no place but its own.
		if !tr.limited("format", text, err) && (err == nil || !strings.Contains(err.Error(), "no place for this comment")) {
			require.NoError(tr, err, "format of %q", text)
			tr.readsAs("format of "+text, formatted, terms[i])
		}
	}
}

var editRounds = flag.Uint64("edits", 60, "random texts of each stock grammar to edit")

// randomEdit changes one list somewhere in a term.
type randomEdit struct {
	*rand.Rand
	// donor has parts to take, and keepsAll means that the edit has removed nothing.
	donor    pcg.Term
	keepsAll bool
}

func split(t pcg.Term) (items []pcg.Term, tail pcg.Term) {
	for ; t.Kind() == kanren.KindPair; t = t.Cdr() {
		items = append(items, t.Car())
	}
	return items, t
}

func (e *randomEdit) partOf(t pcg.Term) pcg.Term {
	for items, _ := split(t); len(items) > 0 && e.IntN(4) > 0; items, _ = split(t) {
		t = items[e.IntN(len(items))]
	}
	return t
}

func (e *randomEdit) apply(t pcg.Term) pcg.Term {
	items, tail := split(t)
	if len(items) == 0 {
		return e.partOf(e.donor)
	}
	i, j := e.IntN(len(items)), e.IntN(len(items))
	switch way := e.IntN(12); way {
	case 0:
		items = slices.Delete(items, i, i+1)
	case 1:
		items[i], items[j], e.keepsAll = items[j], items[i], true
	case 2:
		items, e.keepsAll = slices.Insert(items, j+1, e.partOf(e.donor)), true
	case 3:
		items[i] = e.partOf(e.donor)
	default:
		items[i] = e.apply(items[i])
	}
	for _, item := range slices.Backward(items) {
		tail = kanren.Cons(item, tail)
	}
	return tail
}

func commentsIn(t *testing.T, g *pcg.Grammar, text string) (comments []string) {
	for _, c := range must(g.Comments(t.Context(), text)) {
		comments = append(comments, strings.TrimRight(text[c.Start:c.End], " \t\r\n"))
	}
	return comments
}

// The generator puts comments and odd white space in every gap.
func TestLawsOfEditingOnStockGrammars(t *testing.T) {
	jsonc := must(must(pcg.LoadLibrary("json", pcg.Options{Library: stock.Library()})).With("jsonc"))
	for name, g := range map[string]*pcg.Grammar{"lua": stock.Lua(), "toml": stock.TOML(), "go": stock.Go(), "jsonc": jsonc} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			generator, edited := g.Generator(pcg.GenerateOptions{Seed: 15, MaxSize: 600, Noisy: true}), uint64(0)
			for k := range *editRounds {
				t.Run(fmt.Sprint(k), func(t *testing.T) {
					sample := must(generator.At(t.Context(), k))
					t.Logf("%q", sample.Text)
					formatsFaithfully(t, g, sample, pcg.PrintOptions{Width: int(k%4)*30 - 1, Compact: k%7 == 0})
					edited += updatesFaithfully(t, g, sample, k)
				})
			}
			require.Greater(t, edited, *editRounds, "too few edits had a text")
		})
	}
}

func formatsFaithfully(t *testing.T, g *pcg.Grammar, sample pcg.Sample, opts pcg.PrintOptions) {
	formatted, err := g.Format(t.Context(), sample.Text, opts)
	require.NoError(t, err)
	require.Equal(t, sample.Term.String(), must(g.Parse(t.Context(), formatted)).String())
	require.Equal(t, commentsIn(t, g, sample.Text), commentsIn(t, g, formatted))
	require.Equal(t, formatted, must(g.Format(t.Context(), formatted, opts)))
}

// updatesFaithfully returns how many of its random edits gave a term that has a text.
func updatesFaithfully(t *testing.T, g *pcg.Grammar, sample pcg.Sample, seed uint64) (count uint64) {
	require.Equal(t, sample.Text, must(g.Update(t.Context(), sample.Text, sample.Term)))
	for round := range uint64(20) {
		edit := randomEdit{Rand: rand.New(rand.NewPCG(seed, round)), donor: sample.Term}
		changed := edit.apply(sample.Term)
		updated, err := g.Update(t.Context(), sample.Text, changed)
		if _, unprintable := g.Print(t.Context(), changed, pcg.PrintOptions{}); unprintable != nil {
			require.Equal(t, unprintable, err)
			continue
		}
		require.NoError(t, err)
		require.Equal(t, changed.String(), must(g.Parse(t.Context(), updated)).String())
		if count++; edit.keepsAll {
			require.Subset(t, commentsIn(t, g, updated), commentsIn(t, g, sample.Text), "%q\nfor %v", updated, changed)
		}
	}
	return count
}
