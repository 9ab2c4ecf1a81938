package ir

import (
	"fmt"
	"strings"

	"github.com/trivium-go/trivium/internal/base/term"
)

// Listing shows resolved rules as the engines see them, a clause to a line. It is for reading, and does not load.
type Listing struct{ names *Names }

// List returns the listing of the roots and of all that they call.
func List(roots ...*Rule) Listing {
	l := Listing{NewNames(roots...)}
	for i := 0; i < len(l.names.Met); i++ {
		l.names.Met[i].EachItem(func(_ *Clause, it *Item) { it.EachRule(func(r *Rule) { l.names.Of(r) }) })
	}
	return l
}

func (l Listing) String() string {
	var text strings.Builder
	for _, r := range l.names.Met {
		if r.Tabled {
			fmt.Fprintf(&text, "tabled %s;\n", l.Name(r))
		}
		for _, c := range r.Clauses {
			text.WriteString(l.clause(c))
		}
	}
	return text.String()
}

// Name returns what the listing calls a rule. One that is named after a literal must not look like it.
func (l Listing) Name(r *Rule) string {
	name := l.names.Of(r)
	if strings.HasPrefix(name, `"`) {
		return "<" + name + ">"
	}
	return name
}

func (l Listing) clause(c *Clause) string {
	var items []string
	for i := range c.Items {
		items = append(items, l.Item(c, i))
	}
	line := l.call(c, l.Name(c.Rule), c.Head)
	switch {
	case len(items) == 0 && !c.Rule.Relation:
		line += ` <=> ""`
	case !c.Rule.Relation:
		line += " <=> " + strings.Join(items, " ")
	case len(items) > 0:
		line += " :- " + strings.Join(items, ", ")
	}
	if c.Assoc != NoAssoc {
		line += fmt.Sprintf(" @%s %d", [...]string{Left: "left", Right: "right", NonAssoc: "nonassoc"}[c.Assoc], c.Level)
	}
	if c.Blocks {
		return line + ";  # shuts out the later clauses\n"
	}
	return line + ";\n"
}

var markNames = [...]string{
	OpenGroup: "<group>", CloseGroup: "</group>", OpenIndent: "<indent>", CloseIndent: "</indent>",
	OpenLexeme: "<lexeme>", CloseLexeme: "</lexeme>", Blank: "<blank>",
}

// Item shows item i of a clause.
func (l Listing) Item(c *Clause, i int) string {
	it, call := &c.Items[i], ""
	if it.Rule != nil {
		call = l.call(c, l.Name(it.Rule), it.Args)
	}
	switch it.Op {
	case Literal:
		return term.Quote(it.Text)
	case Class:
		return it.Class.String()
	case Token:
		return "'" + c.Named(it.Term).String()
	case Capture:
		return c.Named(it.Term).String() + ":" + call
	case Longest:
		return "longest<" + call + ">"
	case Skip:
		return "(" + call + " ~ " + [...]string{NoBreak: term.Quote(it.Text), Line: "line", Soft: "soft", Hard: "hard"}[it.Break] + ")"
	case Peek:
		return "&" + call
	case Not:
		return "!" + call
	case Nested:
		return "nested<" + call + ">"
	case Action:
		if c.Rule.Relation {
			return l.goal(c, it.Goal)
		}
		return "{ " + l.goal(c, it.Goal) + " }"
	case Progress:
		return "<progress>"
	case Layout:
		return markNames[it.Mark]
	case Lexed:
		return l.call(c, "<"+it.Label+">", it.Leaves())
	case External:
		return l.call(c, "go-"+it.Procedure.Name, []Term{it.Term})
	}
	return call
}

func (Listing) call(c *Clause, name string, args []Term) string {
	if len(args) == 0 {
		return name
	}
	var shown []string
	for _, arg := range args {
		shown = append(shown, c.Named(arg).String())
	}
	return name + "[" + strings.Join(shown, " ") + "]"
}

func (l Listing) goal(c *Clause, g *Goal) string {
	var parts []string
	for _, inner := range g.Goals {
		parts = append(parts, l.goal(c, inner))
	}
	switch g.Op {
	case Apply:
		return l.call(c, g.Func.Name, g.Args)
	case Relate:
		return l.call(c, l.Name(g.Rule), g.Args)
	case Match:
		var texts []string
		for _, text := range g.Args[g.Rule.Arity:] {
			texts = append(texts, c.Named(text).String())
		}
		return "(" + l.call(c, l.Name(g.Rule), g.Args[:g.Rule.Arity]) + " <=> " + strings.Join(texts, ` \ `) + ")"
	case Unify:
		return fmt.Sprint(c.Named(g.Args[0]), " = ", c.Named(g.Args[1]))
	}
	return g.Connect(parts)
}

// Connect writes a goal that is made of others, given how those are written.
func (g *Goal) Connect(parts []string) string {
	switch {
	case g.Op == And:
		return "(" + strings.Join(parts, ", ") + ")"
	case g.Op == Negate:
		return "!" + parts[0]
	case g.Op == SoftCut:
		return fmt.Sprintf("(%s *-> %s | %s)", parts[0], parts[1], parts[2])
	case g.Op == Commit:
		return fmt.Sprintf("(%s -> %s | %s)", parts[0], parts[1], parts[2])
	case len(parts) == 0:
		return "() != ()"
	}
	return "(" + strings.Join(parts, " | ") + ")"
}
