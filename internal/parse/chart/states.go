// Package chart parses any grammar, in two passes. First Earley's recogniser finds which rules match which spans,
// with no regard to terms (earley.go). An item is a clause with a dot where it has got to, and the offset at which it began. For
//
//	e[(+ $a $b)] <=> e[$a] "+" e[$b];     e[n] <=> "n";
//
// and the text "n+n", [Session.Items] shows
//
//	at 0:  0 e <=> • e[$a] "+" e[$b]     e is looked for, so its clauses are predicted
//	       0 e <=> • "n"
//	at 1:  0 e <=> "n" •                 "n" was read, which completes e from 0,
//	       0 e <=> e[$a] • "+" e[$b]     and that moves the item that waited for it
//	at 2:  0 e <=> e[$a] "+" • e[$b]
//	       2 e <=> • e[$a] "+" e[$b]
//	       2 e <=> • "n"
//	at 3:  2 e <=> "n" •
//	       0 e <=> e[$a] "+" e[$b] •     e from 0 to the end: the text is accepted
//
// Each item links to those that it came from. "n+n+n" would reach its last item by two links, so readings share their
// parts, and can be counted without being built (forest.go). Leo's shortcut keeps right recursion linear.
//
// Then a [Search] follows the links back from the last item, which divides the span among the items of the clause, and runs
// the clause from the left with logic variables (build.go). Here $a and $b become n, and the term is (+ n n). If an action
// fails, or another answer is asked for, it takes the next link. Rules that derive each other on one span are tabled (loop.go).
//
// A lookahead or a longest match starts a recogniser of its own (session.go). A [Prefix] is the first pass alone, fed in pieces.
package chart

import (
	"sync"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/analyse/regular"
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/charset"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/profile"
	"github.com/trivium-go/trivium/internal/relational"
)

// Term is a term of a running search.
type Term = term.Term

// Parser holds what the parses of one grammar share. It is safe for concurrent use.
type Parser struct {
	Solver *relational.Solver
	// Named gives a procedure the rule that it calls back, as a rule of one argument.
	Named func(name string) *ir.Rule
	// First returns the term that a lexed rule gives the text from an offset on.
	First func(meter *budget.Meter, rule *ir.Rule, text string, offset int) (Term, bool)
	// Stopwatch, if set, is told which rule is being worked on. Such a parser serves one parse at a time.
	Stopwatch *profile.Stopwatch
	tables    sync.Map // *ir.Rule to *table
}

// table is a rule's clauses as chains of states.
type table struct {
	starts []*state
	dfa    func() *regular.DFA
}

// state is a place in a clause. Actions have none, and a literal has one for each character.
type state struct {
	clause *ir.Clause
	number int      // of the clause in its rule
	item   *ir.Item // what comes next, or nil at the end
	index  int      // of the item in its clause
	chars  charset.Set
	// matched is how many bytes of a literal lie behind.
	matched int
	next    *state
}

func (s *state) readsOne() bool { return s.item != nil && s.item.Op <= ir.Token }

func (p *Parser) table(rule *ir.Rule) *table {
	if known, ok := p.tables.Load(rule); ok {
		return known.(*table)
	}
	t := &table{dfa: sync.OnceValue(func() *regular.DFA { return regular.Plain(rule) })}
	for n, c := range rule.Clauses {
		if ir.Shortest(c.Items) < ir.Never {
			t.starts = append(t.starts, chain(c, n))
		}
	}
	known, _ := p.tables.LoadOrStore(rule, t)
	return known.(*table)
}

func chain(c *ir.Clause, number int) *state {
	at := &state{clause: c, number: number}
	for i := len(c.Items) - 1; i >= 0; i-- {
		switch it := &c.Items[i]; it.Op {
		case ir.Action, ir.Layout:
		case ir.Literal:
			for text := it.Text; text != ""; {
				last, size := utf8.DecodeLastRuneInString(text)
				text = text[:len(text)-size]
				at = &state{c, number, it, i, charset.Of(last), len(text), at}
			}
		default:
			at = &state{c, number, it, i, it.Class, 0, at}
		}
	}
	return at
}
