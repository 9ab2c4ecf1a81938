package pcg

import (
	"context"
	"slices"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/read/syntax"
	"github.com/trivium-go/trivium/internal/relational"
	"github.com/trivium-go/trivium/internal/resolve"
	"github.com/trivium-go/trivium/internal/tools/diagram"
	"github.com/trivium-go/trivium/internal/tools/vet"
)

// Severity says how much a [Finding] matters.
type Severity int

// The severities.
const (
	Mistake Severity = iota // the grammar is unlikely to mean this
	Slow                    // something to change, since it can make a parse many times slower
	Note                    // which engine the start rule gets, or that a check was left out
)

// Finding is one thing that [Grammar.Vet] has to say.
type Finding struct {
	Position
	Severity Severity
	Message  string
}

// String returns file:line:column: message.
func (f Finding) String() string { return f.report(f.Message, "") }

// Vet says what is wrong or slow in the grammar: first the mistakes of its own file, and then what slows its start rule.
// It returns an error if one of the file's extensions or queries would not load.
//
// If [Limits].Steps is set, it bounds the whole, and the findings so far come with the [LimitError].
// Otherwise a check that would take too long is left out, and a [Note] says so.
func (g *Grammar) Vet(ctx context.Context) ([]Finding, error) {
	effort := vet.NewEffort(ctx, g.opts.Limits.Steps)
	if err := budget.Shield(func() { g.loadOptionalParts(ctx, effort) }); err != nil {
		return nil, public(err)
	}
	found, err := vet.Run(vet.Subject{
		Statements: g.rules.Statements(), Own: g.program.Own, Start: g.start, Engine: g.engine, ABNF: isABNF(g.root.ID),
	}, effort)
	var findings []Finding
	for _, f := range found {
		findings = append(findings, Finding{position(f.Pos), Severity(f.Kind), f.Message})
	}
	return findings, public(err)
}

// loadOptionalParts resolves each extension and query, and charges for it as for the grammar once more.
func (g *Grammar) loadOptionalParts(ctx context.Context, effort *vet.Effort) {
	size := vet.Size(ir.Reachable(g.program.Roots...))
	for _, s := range g.rules.Statements() {
		switch s.Kind {
		case syntax.Extension:
			effort.Spend(size)
			g.changed(func(rules *resolve.Grammar) *resolve.Grammar { return rules.With(source.Pos{}, s.Name) })
		case syntax.Query:
			effort.Spend(size)
			g.answers(ctx, s)
		}
	}
}

// Expand returns the relations that the rules become, with lexemes lowered and left recursion rewritten.
// After [Grammar.Rule] it gives only that rule and those it calls.
func (g *Grammar) Expand() string {
	if g.startName != "" || len(g.program.Own) == 0 && g.start != nil {
		return relational.Expand([]*ir.Rule{g.start})
	}
	roots := slices.Clone(g.program.Own)
	for i, r := range roots {
		if r.Bare != nil && r != g.start { // one rule is enough to show the first gap
			roots[i] = r.Bare
		}
	}
	return relational.Expand(roots)
}

// Compiled lists what the engines run for the start rule. It is for people to read, and its form may change.
func (g *Grammar) Compiled() (string, error) {
	return attempt(func() string { return g.runner().Listing() })
}

// Diagram returns one SVG picture with a railroad diagram for each rule of the grammar's own file and its extensions.
func (g *Grammar) Diagram() string {
	statements := slices.Clone(g.rules.Statements())
	for _, s := range g.rules.Applied() {
		if !slices.Contains(statements, s) {
			statements = append(statements, s)
		}
	}
	return diagram.SVG(statements)
}
