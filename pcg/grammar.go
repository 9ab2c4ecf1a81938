// Package pcg runs one grammar forwards to parse, backwards to print, and sideways to generate.
//
// Printed and generated text parses back to its term. Every call ends: with a result, with
// an error that has a position, or with a [LimitError]. Results, and their order,
// never vary from run to run. A [Grammar] is immutable and safe for concurrent use.
//
// Grammars are written in the notation of docs/notation.md, in ABNF or ANTLR 4, or with package peg.
// For a rule that reads tokens, a text is a list in the notation, such as (1 + 2).
package pcg

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"
	"sync"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/engine"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/read/abnf"
	"github.com/trivium-go/trivium/internal/read/syntax"
	"github.com/trivium-go/trivium/internal/resolve"
	"github.com/trivium-go/trivium/kanren"
)

// Term is what a text parses to.
type Term = kanren.Term

// Options says how to load and run a grammar. The zero value works.
type Options struct {
	// Name is what messages call a grammar that is not loaded from a file.
	Name string
	// Library holds name.pcg for each "import name;", and for each extension that is applied by name alone.
	Library fs.FS
	// Define adds statements to the grammar, such as those of [Relation], [Filter] and [Procedure].
	Define []Statement
	Limits Limits
	// Relational runs parses, prints and queries on the relational engine, which is slow and is the definition.
	Relational bool
	// AssumePredicates loads a grammar from ANTLR as if each of its predicates held and it had no host class.
	AssumePredicates bool
	// Raw leaves the line ends of files and readers as they are.
	Raw bool
	// Encoding, if set, converts a legacy encoding to UTF-8. It applies to every document
	// that comes from a file or a reader, and to each grammar file that is not UTF-8.
	Encoding func(io.Reader) io.Reader
	// Encoder converts UTF-8 back to that encoding, for a [File] that has changed.
	Encoder func([]byte) ([]byte, error)
}

// Limits bounds each call. A zero field takes its default; docs/limits.md gives the reasons.
type Limits struct {
	Input     int // bytes of input held at once; 1 GiB
	Nesting   int // levels of brackets; 100,000
	Steps     int // units of work; 30 million, and 200 for each byte read or written
	Chart     int // items in a chart; 20 million
	Output    int // bytes of one text; 1 GiB
	Expansion int // items that a grammar expands to; a million
}

// Grammar is a set of rules, one of which is the start rule.
type Grammar struct {
	handle
	opts    Options
	root    resolve.Unit
	rules   *resolve.Grammar
	changes []func(*resolve.Grammar) *resolve.Grammar // the extensions, to apply again if root changes
	program *resolve.Program
	engine  *engine.Engine
	// startName is empty unless Rule chose the start rule.
	startName  string
	start      *ir.Rule
	takesFirst bool
	runner     func() *engine.Runner
	closed     func() closedGrammar
	queries    []*syntax.Statement
}

// handle lets package compiled reach the engine.
type handle = engine.Handle

func (g *Grammar) meter(ctx context.Context) *budget.Meter {
	return budget.New(ctx, budget.Limits(g.opts.Limits))
}

func build(opts Options, root resolve.Unit) *Grammar {
	g := &Grammar{opts: opts}
	root.Statements = slices.Concat(root.Statements, spell("Options.Define", opts.Define))
	return g.rooted(root, root.Statements)
}

// rooted returns g with another root file. Its queries are those among the given statements.
func (g *Grammar) rooted(root resolve.Unit, statements []*syntax.Statement) *Grammar {
	next := *g
	next.root, next.rules = root, resolve.Load(root, library(g.opts))
	next.queries = slices.DeleteFunc(slices.Clone(statements), func(s *syntax.Statement) bool { return s.Kind != syntax.Query })
	for _, change := range g.changes {
		next.rules = change(next.rules)
	}
	return next.resolved()
}

func (g *Grammar) changed(change func(*resolve.Grammar) *resolve.Grammar) *Grammar {
	next := *g
	next.rules, next.changes = change(g.rules), append(slices.Clip(g.changes), change)
	return next.resolved()
}

// resolved finishes a grammar that no one else has seen yet.
func (g *Grammar) resolved() *Grammar {
	meter := g.meter(context.Background())
	g.program = resolve.New(g.rules, meter.Expansion).Program()
	g.engine = engine.New(budget.New(context.Background(), budget.Limits{}), g.program.Roots, g.named, g.opts.Relational)
	return g.started()
}

func (g *Grammar) named(name string) *engine.Runner {
	return g.engine.Runner(g.program.Rule(source.Pos{}, name))
}

func (g *Grammar) started() *Grammar {
	if g.start = g.program.Start; g.startName != "" {
		g.start = g.program.Rule(source.Pos{}, g.startName)
	}
	g.runner = sync.OnceValue(func() *engine.Runner {
		if g.start == nil {
			source.Pos{}.Refuse("the grammar has no rule to start from")
		}
		if engine.CheckProse(g.start); g.takesFirst {
			return g.engine.Runner(g.start).First()
		}
		return g.engine.Runner(g.start)
	})
	g.closed = sync.OnceValue(g.close)
	g.handle = engine.NewHandle(engine.Access{Runner: g.runner, Meter: g.meter, Endings: g.endings, Public: public})
	return g
}

// Rule returns the grammar with another start rule. In a grammar from ABNF, letter case does not matter.
func (g *Grammar) Rule(name string) (*Grammar, error) {
	return attempt(func() *Grammar {
		next := *g
		next.startName = name
		if i := slices.IndexFunc(g.program.Names, func(n string) bool { return strings.EqualFold(n, name) }); i >= 0 && isABNF(g.root.ID) {
			next.startName = g.program.Names[i]
		}
		return next.started()
	})
}

// First returns the grammar in which a text has only the first of its terms, so that none is ambiguous.
// A grammar from ANTLR is so already.
func (g *Grammar) First() *Grammar {
	next := *g
	next.takesFirst = true
	return next.started()
}

// Notes says what was left out in loading, such as the actions of a grammar from ANTLR.
// For ABNF that has such notes it also names the start rule, unless [Grammar.Rule] chose that.
func (g *Grammar) Notes() (notes []Finding) {
	for _, n := range g.rules.Notes() {
		notes = append(notes, Finding{position(n.Pos), Note, n.Message})
	}
	if isABNF(g.root.ID) && len(g.root.Notes) > 0 && g.startName == "" && g.start != nil {
		notes = append(notes, Finding{position(g.start.Pos), Note, g.startNote()})
	}
	return notes
}

// startNote is for pasted ABNF, whose first rule is often a mere part.
func (g *Grammar) startNote() string {
	written := func(rules []*ir.Rule) map[string]bool {
		names := map[string]bool{}
		for _, r := range rules {
			names[abnf.Owner(r.Name)] = true
		}
		delete(names, "")
		return names
	}
	all, caller := ir.Reachable(g.program.Own...), ""
	for _, r := range all {
		r.EachItem(func(_ *ir.Clause, it *ir.Item) {
			if name := abnf.Owner(r.Name); it.Rule == g.start && name != g.start.Name && caller == "" {
				caller = name
			}
		})
	}
	note := "the start rule is " + g.start.Name + ", since it is the first"
	if reached, total := len(written(ir.Reachable(g.start))), len(written(all)); 2*reached <= total {
		return fmt.Sprintf("%s, but it reaches only %d of the %d rules; --rule names another", note, reached, total)
	} else if caller != "" {
		return fmt.Sprintf("%s, but %s calls it; --rule names another", note, caller)
	}
	return note
}

// Start returns the name of the start rule, or "" if the grammar has none.
func (g *Grammar) Start() string {
	if g.start == nil {
		return ""
	}
	return g.start.Name
}

// Skips reports whether the start rule reads lexemes, with the gaps of a skip statement between them.
func (g *Grammar) Skips() bool { return g.start != nil && g.start.Lexical }

// Append returns the grammar with more statements at the end of its file. The last needs no semicolon.
// The [Grammar.Queries] of the result are those in text. Messages call the text by name.
func (g *Grammar) Append(name, text string) (*Grammar, error) {
	return attempt(func() *Grammar {
		added, root := syntax.Read(&source.File{Name: name, Text: text}, true), g.root
		root.Statements = slices.Concat(root.Statements, slices.DeleteFunc(slices.Clone(added), func(s *syntax.Statement) bool { return s.Kind == syntax.Query }))
		return g.rooted(root, added)
	})
}

// Rules returns the names of the rules and relations that a query can use, the built-in ones too.
func (g *Grammar) Rules() []string { return slices.Clone(g.program.Names) }

// String returns the grammar's own file in the notation, without its comments. Comments at the end name the applied extensions.
// The notation has no lexer, so for a grammar from ANTLR it imports the file, and has a rule that calls each of those.
func (g *Grammar) String() string {
	var text strings.Builder
	for _, s := range syntax.InNotation(strings.TrimPrefix(g.root.ID, fsPrefix), g.rules.Statements()) {
		text.WriteString(s.String() + "\n")
	}
	for _, s := range g.rules.Applied() {
		text.WriteString("# with " + s.Name + "\n")
	}
	return text.String()
}
