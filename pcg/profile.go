package pcg

import (
	"context"
	"time"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/parse/profile"
)

// RuleCost is one rule's share of a parse, without the rules that it calls. The gaps between lexemes count as the rule skip.
type RuleCost struct {
	Position
	Rule string
	// Work is "plan" for the compiled parser, "actions" for the goals in braces, or "chart" for the general parser, which is far slower.
	Work string
	Time time.Duration
	// Entered counts the matches that were begun, and Retried the times that the parser went back to one of the rule's choices.
	Entered, Retried int
}

var workNames = [...]string{profile.Plan: "plan", profile.Actions: "actions", profile.Chart: "chart"}

// Profile parses a text as [Grammar.Parse] does, and returns where the time went, the dearest rule first.
// If the parse ends in an error, that comes with the costs up to there.
func (g *Grammar) Profile(ctx context.Context, text string) (costs []RuleCost, err error) {
	err = budget.Shield(func() {
		accounts, err := g.runner().Profile(func() *budget.Meter { return g.meter(ctx) }, &source.File{Text: text})
		for _, a := range accounts {
			costs = append(costs, RuleCost{position(a.Pos), a.Rule, workNames[a.Work], a.Time, a.Entered, a.Retried})
		}
		if err != nil {
			budget.Abort(err)
		}
	})
	return costs, public(err)
}
