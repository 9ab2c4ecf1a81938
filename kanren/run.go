// Package kanren is miniKanren for Go: terms, unification with the occurs check,
// constraints and a complete search.
//
// Every answer that exists is found after finitely many steps, whatever other
// branches do, and the order of answers is the same on each run. A search runs on
// the caller's goroutine and ends when its context is cancelled or its steps run out.
// Variables belong to the search that made them; all else is safe for concurrent use.
package kanren

import (
	"context"
	"errors"
	"iter"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/relational/logic"
)

// Options bounds a search. The zero value works.
type Options struct {
	// Steps is the most work that the whole search may do. Zero means 30 million.
	Steps int
}

// LimitError says that work stopped at a limit. It never means that there is no answer.
type LimitError struct {
	// Limit is "input", "nesting", "steps", "chart", "output", "expansion" or "digits".
	Limit string
	Max   int
}

func (e *LimitError) Error() string { return (*budget.Exceeded)(e).Error() }

// Answers yields each value of q for which query holds, computing it only when asked.
// Unbound variables appear as _.0, _.1, and constraints that still hold follow the
// value, as in (_.0 (=/= ((_.0 a))) (sym _.0)). An error ends the sequence,
// and a panic in a function of the query is one.
func Answers(ctx context.Context, query func(q Term) Goal, opts Options) iter.Seq2[Term, error] {
	return func(yield func(Term, error) bool) {
		search := logic.NewState(budget.New(ctx, budget.Limits{Steps: opts.Steps}))
		q := search.NewVar()
		answers := logic.Suspend(logic.Func(func(s *logic.State) logic.Stream { return query(Term(q)).inner().Apply(s) }), search)
		for {
			var found *logic.State
			var answer term.Term
			err := budget.Shield(func() {
				if found = answers.Next(search); found != nil {
					answer = found.Reify(q)
				}
			})
			if exceeded, ok := errors.AsType[*budget.Exceeded](err); ok {
				err = (*LimitError)(exceeded)
			}
			if found == nil && err == nil || !yield(Term(answer), err) || err != nil {
				return
			}
		}
	}
}

// Run returns the first n answers to query, or those found before an error.
func Run(ctx context.Context, n int, query func(q Term) Goal) ([]Term, error) {
	if n <= 0 {
		return nil, nil
	}
	var found []Term
	for answer, err := range Answers(ctx, query, Options{}) {
		if err != nil {
			return found, err
		}
		if found = append(found, answer); len(found) == n {
			break
		}
	}
	return found, nil
}

// RunAll is miniKanren's run*: every answer to query, or those found before an error.
func RunAll(ctx context.Context, query func(q Term) Goal) ([]Term, error) {
	return Run(ctx, int(^uint(0)>>1), query)
}
