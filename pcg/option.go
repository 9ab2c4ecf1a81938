package pcg

import (
	"context"
	"errors"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/engine"
	"github.com/trivium-go/trivium/internal/resolve"
	"github.com/trivium-go/trivium/internal/tools/bind"
	"github.com/trivium-go/trivium/internal/tools/bind/shape"
)

// An option that is left out leaves a variable, which matches any term. So by the relation alone, "from t" is a text of
// (query "t" 3) in  query[(query $t $n)] <=> "from " name[$t] (" limit " number[$n])?  and to print it would lose the 3.
// What writes a text therefore runs a copy of the rules in which such a variable is a constant.

// closedGrammar is that copy, or the grammar itself if it leaves no such variable.
type closedGrammar struct {
	*Grammar
	// ignores means that an author has written a clause which takes any value, as any[$_] <=> "_" does.
	ignores bool
}

func (g *Grammar) close() (c closedGrammar) {
	open := shape.LeftOpen(g.runner().Rule)
	if len(open) == 0 {
		return closedGrammar{Grammar: g}
	}
	for clause := range open {
		c.ignores = c.ignores || !clause.Rule.Helper
	}
	next := *g
	next.program = resolve.New(g.rules, g.meter(context.Background()).Expansion).Program()
	shape.Close(next.started().start)
	next.engine = engine.New(budget.New(context.Background(), budget.Limits{}), next.program.Roots, next.named, g.opts.Relational)
	c.Grammar = &next
	return c
}

// write returns the text that a grammar and a term give. Only a value that has no text of its own may take that of a clause which ignores it.
func (g *Grammar) write(t Term, text func(*Grammar, term.Term) string) (result string) {
	c := g.closed()
	if c.Grammar == g {
		return text(g, term.Term(t))
	}
	err := budget.Catch(func() { result = text(c.Grammar, bind.Closed(term.Term(t))) })
	if _, hasNoText := errors.AsType[*engine.Unprintable](err); hasNoText && c.ignores {
		return text(g, term.Term(t))
	} else if err != nil {
		budget.Abort(err)
	}
	return result
}
