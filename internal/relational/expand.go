package relational

import (
	"fmt"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/read/syntax"
	"github.com/trivium-go/trivium/internal/relational/builtin"
)

// Expand writes the relations that the roots, and all that they call, become.
func Expand(roots []*ir.Rule) string {
	e := &expansion{names: ir.NewNames(roots...)}
	var out strings.Builder
	for i := 0; i < len(e.names.Met); i++ {
		if e.names.Met[i].Tabled {
			out.WriteString("tabled " + e.names.Of(e.names.Met[i]) + ";\n")
		}
		for _, c := range e.names.Met[i].Clauses {
			out.WriteString(e.clause(c))
		}
		out.WriteByte('\n')
	}
	return strings.TrimSuffix(out.String(), "\n")
}

type expansion struct {
	names *ir.Names
	// written is the clause that is being written.
	written *ir.Clause
}

func (e *expansion) call(name string, args []Term, more ...Term) string {
	named := slices.Concat(args, more)
	for i := range named {
		named[i] = e.written.Named(named[i])
	}
	return name + syntax.Arguments(named)
}

func (e *expansion) clause(c *ir.Clause) string {
	e.written = c
	at := []Term{term.Named("$-0")}
	for i := range c.Items {
		if at = append(at, at[i]); c.Items[i].Reads() {
			at[i+1] = term.Named(fmt.Sprint("$-", i+1))
		}
	}
	head := e.call(e.names.Of(c.Rule), c.Head, at[0], at[len(c.Items)])
	if c.Rule.Relation {
		head = e.call(e.names.Of(c.Rule), c.Head)
	}
	body, rewritten := e.body(c, at, true), e.body(c, at, false)
	switch {
	case slices.ContainsFunc(order(c, true), func(s step) bool { return s.split }):
		return fmt.Sprintf("%s :-    # left-recursive\n    (known[$-0] -> %s\n    | %s);\n", head, body, rewritten)
	case body == "":
		return head + ";\n"
	case c.Blocks:
		return head + " :- " + body + ";    # where this matches, later clauses do not\n"
	}
	return head + " :- " + body + ";\n"
}

func (e *expansion) body(c *ir.Clause, at []Term, closed bool) string {
	var goals []string
	for _, s := range order(c, closed) {
		if it := &c.Items[s.item]; s.split {
			goals = append(goals, e.call("appendo", nil, term.Named("$_"), at[s.item+1], at[s.item]))
		} else if it.Op != ir.Layout {
			goals = append(goals, e.item(it, at[0], at[s.item], at[s.item+1]))
		}
	}
	return strings.Join(goals, ", ")
}

func (e *expansion) item(it *ir.Item, start, in, out Term) string {
	unify := func(list Term) string { return fmt.Sprint(in, " = ", e.written.Named(list)) }
	call := func(in, out Term) string { return e.call(e.names.Of(it.Rule), it.Args, in, out) }
	local := term.Named(out.Text() + "-item")
	switch it.Op {
	case ir.Literal:
		chars, _ := builtin.Explode(it.Text).Split()
		return unify(term.Improper(chars, out))
	case ir.Class:
		return unify(term.Cons(local, out)) + ", " + e.call("in-class", nil, local, term.Str(it.Class.String()))
	case ir.Token:
		return unify(term.Cons(it.Term, out))
	case ir.Capture:
		return call(in, out) + ", " + e.call("between", nil, in, out, it.Term)
	case ir.Longest, ir.Skip:
		return "longest(" + call(in, out) + ")"
	case ir.Peek:
		return call(in, term.Named("$_"))
	case ir.Not:
		return "!" + call(in, term.Named("$_"))
	case ir.Nested:
		return unify(term.Cons(local, out)) + ", " + call(local, Term{})
	case ir.Action:
		return e.goal(it.Goal)
	case ir.Progress:
		return fmt.Sprint(start, " != ", in)
	case ir.Lexed:
		return e.call("<"+it.Label+">", it.Leaves(), in, out)
	case ir.External:
		return e.call("go-"+it.Procedure.Name, nil, it.Term, in, out)
	}
	return call(in, out)
}

func (e *expansion) goal(g *ir.Goal) string {
	var parts []string
	for _, inner := range g.Goals {
		parts = append(parts, e.goal(inner))
	}
	switch g.Op {
	case ir.Apply:
		return e.call(g.Func.Name, g.Args)
	case ir.Relate:
		return e.call(e.names.Of(g.Rule), g.Args)
	case ir.Match:
		return e.call(e.names.Of(g.Rule), g.Args, make([]Term, g.Rule.Arity+2-len(g.Args))...)
	case ir.Unify:
		return fmt.Sprint(e.written.Named(g.Args[0]), " = ", e.written.Named(g.Args[1]))
	}
	return g.Connect(parts)
}
