package pcg

import (
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/read/syntax"
	"github.com/trivium-go/trivium/internal/resolve"
	"github.com/trivium-go/trivium/peg"
)

// Statement is one statement of a grammar that is built in Go. It is immutable.
type Statement struct{ tree syntax.Statement }

// New builds a grammar from statements. Messages point into its spelling in the notation.
// [ImportFile] starts from the current directory.
func New(opts Options, statements ...Statement) (*Grammar, error) {
	return attempt(func() *Grammar {
		return build(opts, resolve.Unit{ID: "statements", Statements: spell(opts.Name, statements), Import: files{opts: opts}.relativeTo(".")})
	})
}

// spell writes statements in the notation and reads them back, so that they get the same checks as any other.
func spell(name string, statements []Statement) []*syntax.Statement {
	var text strings.Builder
	for _, s := range statements {
		s.tree.CheckSpelling()
		text.WriteString(s.String() + "\n")
	}
	read := syntax.Read(&source.File{Name: name, Text: text.String()}, false)
	for i, s := range statements {
		if s.tree.Kind == syntax.Function || s.tree.Kind == syntax.Procedure {
			read = slices.Insert(read, min(i, len(read)), &s.tree)
		}
	}
	return read
}

// ParseStatements reads statements without resolving them, for [New] or for a tool. The last needs
// no semicolon. Messages call the text by name.
func ParseStatements(name, text string) ([]Statement, error) {
	return attempt(func() (statements []Statement) {
		for _, s := range syntax.Read(&source.File{Name: name, Text: text}, true) {
			statements = append(statements, Statement{*s})
		}
		return statements
	})
}

// IsQuery reports whether s is a run statement.
func (s Statement) IsQuery() bool { return s.tree.Kind == syntax.Query }

// String returns s in the notation.
func (s Statement) String() string { return s.tree.String() }

func internal(args []Term) []term.Term {
	converted := make([]term.Term, len(args))
	for i, arg := range args {
		converted[i] = term.Term(arg)
	}
	return converted
}

func goalOf(goals []peg.Goal) *syntax.Goal {
	return syntax.Sealed[syntax.Body](peg.Action(goals...)).Open().Goal
}

// Clause is name[args] <=> body.
func Clause(name string, args []Term, body ...peg.Body) Statement {
	tree := syntax.Sealed[syntax.Body](peg.Seq(body...)).Open()
	if len(tree.Items) == 1 {
		tree = tree.Items[0]
	}
	return Statement{syntax.Statement{Kind: syntax.Clause, Name: name, Args: internal(args), Body: tree}}
}

// Fact is name[args] :- goals, a clause of a plain relation.
func Fact(name string, args []Term, goals ...peg.Goal) Statement {
	s := syntax.Statement{Kind: syntax.Fact, Name: name, Args: internal(args)}
	if len(goals) > 0 {
		s.Goal = goalOf(goals)
	}
	return Statement{s}
}

// Params makes a clause that of a higher-order rule or relation.
func (s Statement) Params(names ...string) Statement {
	s.tree.Params = slices.Clone(names)
	return s
}

func (s Statement) operator(assoc ir.Assoc, level int) Statement {
	s.tree.Assoc, s.tree.Level = assoc, level
	return s
}

// Left is @left level.
func (s Statement) Left(level int) Statement { return s.operator(ir.Left, level) }

// Right is @right level.
func (s Statement) Right(level int) Statement { return s.operator(ir.Right, level) }

// NonAssoc is @nonassoc level.
func (s Statement) NonAssoc(level int) Statement { return s.operator(ir.NonAssoc, level) }

// Weight is @weight n.
func (s Statement) Weight(n int) Statement {
	s.tree.Weight = new(float64(n))
	return s
}

// Start is "start rule;".
func Start(rule string) Statement { return Statement{syntax.Statement{Kind: syntax.Start, Name: rule}} }

// Ordered is "ordered rule;".
func Ordered(rule string) Statement {
	return Statement{syntax.Statement{Kind: syntax.Ordered, Name: rule}}
}

// Longest is "longest rule;".
func Longest(rule string) Statement {
	return Statement{syntax.Statement{Kind: syntax.Greedy, Name: rule}}
}

// Label is `label rule "name";`.
func Label(rule, name string) Statement {
	return Statement{syntax.Statement{Kind: syntax.Label, Name: rule, Texts: []string{name}}}
}

// Skip is "skip a | b;", which makes the grammar read lexemes.
func Skip(pieces ...peg.Body) Statement {
	return Statement{syntax.Statement{Kind: syntax.Gap, Body: syntax.Sealed[syntax.Body](peg.Alt(pieces...)).Open()}}
}

// Lexeme is "lexeme rule;".
func Lexeme(rule string) Statement {
	return Statement{syntax.Statement{Kind: syntax.Lexemes, Uses: []string{rule}}}
}

// Identifier is `identifier rule allows "a" "b";`, or without keywords "identifier rule;".
func Identifier(rule string, allows ...string) Statement {
	return Statement{syntax.Statement{Kind: syntax.Identifier, Name: rule, Texts: slices.Clone(allows)}}
}

// AllowsAll makes an [Identifier] reserve no keyword.
func (s Statement) AllowsAll() Statement {
	s.tree.AllowsAll = true
	return s
}

// Tabled is "tabled relation;".
func Tabled(relation string) Statement {
	return Statement{syntax.Statement{Kind: syntax.Tabled, Name: relation}}
}

// Replace is "replace rule;", for use in an [Extension].
func Replace(rule string) Statement {
	return Statement{syntax.Statement{Kind: syntax.Replace, Name: rule}}
}

// Import is "import name;".
func Import(name string) Statement {
	return Statement{syntax.Statement{Kind: syntax.Import, Name: name}}
}

// ImportFile is `import "path";`.
func ImportFile(path string) Statement {
	return Statement{syntax.Statement{Kind: syntax.Import, Name: path, Quoted: true}}
}

// Extension is "extension name requires ... { statements }". To add one to a grammar
// that exists, pass its String to [Grammar.Extend].
func Extension(name string, requires []string, statements ...Statement) Statement {
	s := syntax.Statement{Kind: syntax.Extension, Name: name, Uses: slices.Clone(requires)}
	for _, inner := range statements {
		s.Statements = append(s.Statements, &inner.tree)
	}
	return Statement{s}
}

// Ask is the query "run n variables with extensions: goals;". A negative n is run*.
func Ask(n int, variables []Term, extensions []string, goals ...peg.Goal) Statement {
	return Statement{syntax.Statement{
		Kind: syntax.Query, Count: max(n, syntax.Unbounded), Args: internal(variables), Uses: slices.Clone(extensions), Goal: goalOf(goals),
	}}
}
