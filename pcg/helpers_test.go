package pcg_test

import (
	"errors"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/pcg"
)

func is[E error](err error) bool {
	_, ok := errors.AsType[E](err)
	return ok
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// same compares trees and structs, and shows where they differ. A term is compared by its Equal method.
func same[T any](t *testing.T, want, got T, options ...cmp.Option) {
	t.Helper()
	if diff := cmp.Diff(want, got, options...); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
}

func term(text string) pcg.Term { return must(pcg.ParseTerm(text)) }

func arithmetic() *pcg.Grammar {
	return must(pcg.LoadFile("../examples/arithmetic.pcg", pcg.Options{}))
}

func caseRule(file, rule string) *pcg.Grammar {
	return must(must(pcg.LoadFile("../testdata/cases/"+file+".pcg", pcg.Options{})).Rule(rule))
}

// roundTrip checks that a text has the term, and that the term prints as the text.
func roundTrip(t *testing.T, g *pcg.Grammar, text, written string) {
	t.Helper()
	parsed, err := g.Parse(t.Context(), text)
	require.NoError(t, err)
	require.Equal(t, written, parsed.String())
	printed, err := g.Print(t.Context(), parsed, pcg.PrintOptions{})
	require.NoError(t, err)
	require.Equal(t, text, printed)
}
