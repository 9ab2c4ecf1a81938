package pcg

import (
	"context"
	"slices"

	"github.com/trivium-go/trivium/internal/budget"
	"github.com/trivium-go/trivium/internal/diagram"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/relational"
	"github.com/trivium-go/trivium/internal/resolve"
	"github.com/trivium-go/trivium/internal/source"
	"github.com/trivium-go/trivium/internal/syntax"
	"github.com/trivium-go/trivium/internal/vet"
)

// Severity says how much a [Finding] matters.
type Severity int

// The severities.
const (
	Mistake Severity = iota // the grammar is unlikely to mean this
	Slow                    // a rule is not guaranteed to take linear time
	Note                    // which engine a rule gets, and why
)

// Finding is one thing that [Grammar.Vet] has to say.
type Finding struct {
	Position
	Severity Severity
	Message  string
}

// String returns file:line:column: message.
func (f Finding) String() string { return f.report(f.Message, "") }

// Vet says what is wrong or slow in the grammar's own file, and which engine each rule gets.
// It returns an error if one of the file's extensions or queries would not load.
func (g *Grammar) Vet(ctx context.Context) ([]Finding, error) {
	return attempt(func() (findings []Finding) {
		for _, s := range g.rules.Statements() {
			switch s.Kind {
			case syntax.Extension:
				g.changed(func(rules *resolve.Grammar) *resolve.Grammar { return rules.With(source.Pos{}, s.Name) })
			case syntax.Query:
				g.answers(ctx, s)
			}
		}
		const experiment = 1 << 20
		for _, f := range vet.Run(vet.Subject{
			Statements: g.rules.Statements(), Own: g.program.Own, Start: g.start, Engine: g.engine,
			Meter: func() *budget.Meter { return budget.New(ctx, budget.Limits{Steps: experiment}) },
		}) {
			findings = append(findings, Finding{position(f.Pos), Severity(f.Kind), f.Message})
		}
		return findings
	})
}

// Expand returns the relations that the rules become, with the rewrite of left recursion.
// After [Grammar.Rule] it gives only that rule and those it calls.
func (g *Grammar) Expand() string {
	if g.startName != "" || len(g.program.Own) == 0 && g.start != nil {
		return relational.Expand([]*ir.Rule{g.start})
	}
	return relational.Expand(g.program.Own)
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
