package pcg

import (
	"context"
	"io"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/engine"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/outline"
	"github.com/trivium-go/trivium/internal/read/syntax"
	"github.com/trivium-go/trivium/internal/resolve"
	"github.com/trivium-go/trivium/internal/tools/pattern"
)

// PatternOptions says how to read a pattern. The zero value works.
type PatternOptions struct {
	// Where holds goals on the variables, as in a query, that a match must pass. They may give values to those that only the replacement has.
	Where string
	// Term means that the pattern and the replacement are terms in the notation.
	Term bool
	// As names the one rule to read them by. Without it, a pattern matches wherever some rule reads it.
	As string
}

// Pattern finds the parts of texts that have one shape. It is safe for concurrent use.
type Pattern struct {
	grammar  *Grammar
	pattern  *pattern.Pattern
	outliner engine.Outliner
}

// Pattern reads a pattern in the grammar's own language, such as `table.getn($t)`. In it $x stands for a part, $xs... for
// a run of items, $_ for any part, and $$ for a dollar sign. A variable that is repeated stands for equal terms.
// A wrong pattern gives a [GrammarError].
func (g *Grammar) Pattern(text string, opts PatternOptions) (*Pattern, error) {
	return attempt(func() *Pattern {
		p := g.pattern(text, "", opts)
		return &Pattern{g, p, g.runner().Outliner(p.Needs)}
	})
}

func (g *Grammar) pattern(text, replacement string, opts PatternOptions) *pattern.Pattern {
	meter := g.meter(context.Background())
	s := pattern.Source{Pattern: text, Replacement: replacement, Terms: opts.Term, Filtered: opts.Where != ""}
	if opts.As != "" {
		s.As = g.named(opts.As).Entry
	}
	p := g.runner().Pattern(meter, s)
	if s.Filtered {
		p.Filter = g.filter(meter, p, opts.Where)
	}
	return p
}

// filter makes a query of some goals. Its head has a line of its own, so that errors have their places in the goals.
func (g *Grammar) filter(meter *budget.Meter, p *pattern.Pattern, goals string) func(*budget.Meter, term.Term) (term.Term, bool) {
	file := &source.File{Name: "where", Text: "run* $_:\n" + goals, Lines: -1}
	statements := syntax.Read(file, true)
	if len(statements) != 1 {
		statements[1].Pos.Refuse("expected only goals, with commas between them")
	}
	p.CheckGoals(file)
	variables := make([]term.Term, len(p.Names))
	for i, name := range p.Names {
		variables[i] = term.Named(name)
	}
	statements[0].Args = []term.Term{term.List(variables...)}
	relation := resolve.New(g.rules, meter.Expansion).Query(statements[0])
	solver := engine.New(meter, []*ir.Rule{relation}, g.named, g.opts.Relational)
	return func(meter *budget.Meter, values term.Term) (term.Term, bool) {
		return solver.Solve(meter, relation, values)
	}
}

// String returns the terms that the pattern was read as, one on each line.
func (p *Pattern) String() string { return p.pattern.String() }

// Found is a match of a [Pattern]. If that is a run of items, Term is their list.
type Found struct {
	Span
	Term Term
	// Values holds that of each variable, by its name without the dollar sign. That of a run is a list.
	Values map[string]Term
}

// Find returns the matches in a text, in its order. One may lie inside another. The errors are those of [Grammar.Parse].
func (p *Pattern) Find(ctx context.Context, text string) ([]Found, error) {
	return attempt(func() []Found {
		meter := p.grammar.meter(ctx)
		return p.found(meter, p.outliner.Outline(meter, &source.File{Text: text}))
	})
}

// ReadAndFind is [Grammar.ReadText] and [Pattern.Find], most often in one parse. It gives the text even if that has no term.
func (p *Pattern) ReadAndFind(ctx context.Context, r io.Reader) (text string, found []Found, err error) {
	found, err = attempt(func() []Found {
		meter := p.grammar.meter(ctx)
		return p.found(meter, p.outliner.OutlineEnding(meter, p.grammar.endings(meter, r), &text))
	})
	return text, found, err
}

func (p *Pattern) found(meter *budget.Meter, o *outline.Outline) (all []Found) {
	for _, f := range p.pattern.Find(meter, o) {
		values := make(map[string]Term, len(f.Values))
		for i, name := range p.pattern.Names {
			if name != syntax.Anonymous {
				values[name[len("$"):]] = Term(f.Values[i])
			}
		}
		all = append(all, Found{Span(f.Span), Term(f.Term), values})
	}
	return all
}

// Rewriter replaces the matches of a pattern. It is safe for concurrent use.
type Rewriter struct {
	grammar *Grammar
	pattern *pattern.Pattern
}

// Rewriter is [Grammar.Pattern] with a replacement, which is written in the same way. An empty one takes the match out of its list.
func (g *Grammar) Rewriter(pattern, replacement string, opts PatternOptions) (*Rewriter, error) {
	return attempt(func() *Rewriter {
		closed := g.closed().Grammar
		return &Rewriter{closed, closed.pattern(pattern, replacement, opts)}
	})
}

// Rewritten is a text with its matches replaced.
type Rewritten struct {
	Text  string
	Count int
	// Skipped holds the matches that were left, because no rule reads both them and the replacement.
	// Dropped holds the comments that went with what was replaced. Both are spans of the old text.
	Skipped, Dropped []Span
}

// Rewrite replaces the matches in a text, the inner ones first. A replacement gets the brackets that its place
// needs, and all else is kept as [Grammar.Update] keeps it. One that cannot stand in its place is a [SyntaxError].
func (r *Rewriter) Rewrite(ctx context.Context, text string) (Rewritten, error) {
	return attempt(func() Rewritten {
		result := r.grammar.runner().Rewrite(r.grammar.meter(ctx), &source.File{Text: text}, r.pattern, PrintOptions{}.format())
		return Rewritten{result.Text, result.Count, spans(result.Skipped), spans(result.Dropped)}
	})
}

func spans(inner []outline.Span) (all []Span) {
	for _, s := range inner {
		all = append(all, Span(s))
	}
	return all
}
