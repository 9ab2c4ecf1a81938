// Package irtest gives the tests of an engine what it runs on, without the packages above it.
package irtest

import (
	"testing"

	"github.com/trivium-go/trivium/internal/analyse"
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/read/syntax"
	"github.com/trivium-go/trivium/internal/resolve"
)

// Rule returns the first rule or relation of a grammar, resolved and analysed.
func Rule(t testing.TB, grammar string) (first *ir.Rule) {
	t.Helper()
	if err := budget.Catch(func() {
		unit := resolve.Unit{ID: "text", Statements: syntax.Read(&source.File{Text: grammar}, false)}
		program := resolve.New(resolve.Load(unit, nil), budget.DefaultExpansion).Program()
		analyse.Rules(program.Roots...)
		first = program.Own[0]
	}); err != nil {
		t.Fatalf("%s\n%v", grammar, err)
	}
	return first
}

// Term reads a term.
func Term(text string) term.Term { return syntax.ReadTerm(&source.File{Text: text}) }

// Meter returns a meter with steps enough for any small test, and few enough to end a search that has no end.
func Meter(t testing.TB) *budget.Meter {
	return budget.New(t.Context(), budget.Limits{Steps: 2_000_000})
}
