package pcg

import (
	"context"
	"iter"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/engine"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/read/syntax"
	"github.com/trivium-go/trivium/internal/resolve"
)

// Query is a run statement of a grammar's file.
type Query struct {
	Position
	grammar   *Grammar
	statement *syntax.Statement
}

// Queries returns the queries that were written with the grammar. Loading does not run them.
func (g *Grammar) Queries() []Query {
	var queries []Query
	for _, s := range g.queries {
		queries = append(queries, Query{position(s.Pos), g, s})
	}
	return queries
}

// Run yields the answers of one query, such as `run* $t: expr[$t] <=> "1+2"`. See [Query.Answers].
func (g *Grammar) Run(ctx context.Context, query string) iter.Seq2[Term, error] {
	return sequence(func() func() (Term, bool) {
		file := &source.File{Text: query}
		statements := syntax.Read(file, true)
		if len(statements) != 1 || statements[0].Kind != syntax.Query {
			file.At(0).Refuse("expected one query, such as: run* $x: membero[$x (a b)]")
		}
		return g.answers(ctx, statements[0])
	})
}

// Check returns the [GrammarError] that running the query would meet, without running it.
func (q Query) Check() error {
	return public(budget.Shield(func() { q.grammar.answers(context.Background(), q.statement) }))
}

// Answers yields each answer once, computing it only when asked: the value of the query's
// variable, or a list if it names several. An error ends the sequence.
func (q Query) Answers(ctx context.Context) iter.Seq2[Term, error] {
	return sequence(func() func() (Term, bool) { return q.grammar.answers(ctx, q.statement) })
}

func (g *Grammar) answers(ctx context.Context, s *syntax.Statement) func() (Term, bool) {
	meter, rules, named := g.meter(ctx), g.rules, g.named
	if len(s.Uses) > 0 {
		extended := g.changed(func(rules *resolve.Grammar) *resolve.Grammar { return rules.With(s.Pos, s.Uses...) })
		rules, named = extended.rules, extended.named
	}
	relation := resolve.New(rules, meter.Expansion).Query(s)
	next, left := engine.New(meter, []*ir.Rule{relation}, named, g.opts.Relational).Query(meter, relation), s.Count
	return func() (Term, bool) {
		if left == 0 {
			return Term{}, false
		}
		left--
		t, ok := next()
		return Term(t), ok
	}
}

// Test compares the answers with those in the "#=>" lines after the query, in any order.
// It returns false if there are no such lines, and a [SyntaxError] at the query if the answers differ.
func (q Query) Test(ctx context.Context) (tested bool, err error) {
	s := q.statement
	if len(s.Expected) == 0 {
		return false, nil
	}
	return true, public(budget.Shield(func() {
		var missing []term.Term
		var faults []string
		for _, e := range s.Expected {
			var t term.Term
			if err := budget.Catch(func() { t = syntax.ReadTerm(&source.File{Text: e.Text}) }); err != nil {
				e.Pos.Refuse("this expected answer is not a term")
			}
			if len(s.Expected) > 1 || strings.TrimSpace(e.Text) != "none" {
				missing = append(missing, t)
			}
		}
		const enough = 10 // wrong answers, which may have no end
		for next := q.grammar.answers(ctx, s); len(faults) < enough; {
			answer, ok := next()
			if !ok {
				break
			}
			if i := slices.IndexFunc(missing, func(t term.Term) bool { return answer.Equal(Term(t)) }); i >= 0 {
				missing = slices.Delete(missing, i, i+1)
			} else {
				faults = append(faults, "unexpected answer "+brief(answer))
			}
		}
		for _, answer := range missing {
			faults = append(faults, "missing answer "+answer.String())
		}
		if len(faults) > 0 {
			s.Pos.Reject("%s", strings.Join(faults, "; "))
		}
	}))
}
