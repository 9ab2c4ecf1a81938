// Package pattern finds and rewrites the parts of a text by patterns in the text's own language.
//
// The grammar knows nothing of variables. So each one gives way to a short text of some rule, a stand-in
// (standin.go), chosen so that the whole can be read (read.go, phrase.go). In the outline of that, the node of each
// stand-in becomes a variable again (template.go):
//
//	table.getn($t)      table.getn(q)      (call (field (var "table") "getn") $t)
//
// A template is matched against the nodes of a text's outline (match.go, find.go). A rewrite
// builds the new term (rewrite.go), and leaves it to an update to give that a text.
package pattern

import (
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/lexer"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/chart"
	"github.com/trivium-go/trivium/internal/parse/outline"
	"github.com/trivium-go/trivium/internal/read/syntax"
)

type (
	// Term is a term.
	Term = term.Term
	node = outline.Node
)

// Grammar is what patterns need of one. Each rule that is passed has one argument.
type Grammar interface {
	// Rules returns those whose results can end up in the term, the start rule first.
	Rules() []*ir.Rule
	Parts() ir.Parts
	// Begin returns the prefix that reads what any of some rules can.
	Begin(meter *budget.Meter, rules []*ir.Rule) *chart.Prefix
	// Outline returns that of some reading of a short text, or nil.
	Outline(meter *budget.Meter, rule *ir.Rule, text string) *outline.Outline
	Prints(meter *budget.Meter, rule *ir.Rule, t Term) bool
	// Leaves returns the text of any part of a term, if the terms of the grammar hold all their tokens.
	Leaves(meter *budget.Meter, t Term) (string, bool)
}

// Source is a pattern as it was written.
type Source struct {
	Pattern, Replacement string
	// Terms means that both are terms in the notation.
	Terms bool
	// As, if set, is the one rule to read them by.
	As *ir.Rule
	// Filtered means that a filter will be set, which may give values to variables that only the replacement has.
	Filtered bool
}

// Pattern is safe for concurrent use.
type Pattern struct {
	variables
	// Filter, if set, is given the list of the variables' values, with a slot for each that has none.
	// It returns that list with more values, or false to turn the match down.
	Filter func(meter *budget.Meter, values Term) (Term, bool)

	// Words holds those of the replacement, as they were spelled.
	Words []outline.Word

	grammar Grammar
	// lexer is that of the grammar, if it has one.
	lexer *lexer.Lexer
	// shapes holds one for each way to read the pattern.
	shapes []*shape
	// brackets holds the tags of the terms that only put brackets around another.
	brackets []Term
}

// shape is one reading of a pattern, and of its replacement. In the templates, slot i is variable i.
type shape struct {
	// items has one element, unless the pattern is a run of items. Then joints has the characters that may stand between them.
	items  []Term
	joints string
	// kind, if set, is the rule that must have read the match. It is for a term that has no tag to say what it is.
	kind *string
	// isPart means that a match is always a part of the outline.
	isPart bool

	replacement []Term
	// isUnfit means that no rule reads both the pattern in this way and the replacement.
	isUnfit bool
	// rule has read the replacement, with the terms standIns for the variables. It is nil for a term in the notation.
	rule     *ir.Rule
	standIns []Term
	// isList means that the rule's term is the list of the replacement's items.
	isList bool
	// isSeveral means that the replacement's one term only holds the items that take the place of the match.
	isSeveral bool
}

// New reads a pattern, or stops the run.
func New(meter *budget.Meter, g Grammar, s Source) *Pattern {
	p := &Pattern{grammar: g, brackets: bracketTags(g.Parts())}
	if start := g.Rules()[0]; start.Lexed() {
		p.lexer = start.Lexicon.Lexer
	}
	pattern, replacement := &source.File{Name: patternName, Text: s.Pattern}, &source.File{Name: "replacement", Text: s.Replacement}
	pattern.CheckUTF8()
	replacement.CheckUTF8()
	if s.Terms {
		p.fromTerms(pattern, replacement, s)
	} else {
		p.fromTexts(meter, pattern, replacement, s)
	}
	return p
}

func (p *Pattern) fromTerms(pattern, replacement *source.File, s Source) {
	template := func(file *source.File, declares bool) (t Term) {
		if err := budget.Catch(func() { t = syntax.ReadTerm(file) }); err != nil {
			refuse(err)
		} else if term.Size(t, maxLength) == maxLength {
			file.At(0).Refuse("a %s can have at most %d parts", file.Name, maxLength)
		}
		return t.Map(func(v Term) Term {
			name, isRun := syntax.Collected(v)
			return term.SlotAt(p.index(file.At(0), name, isRun, declares))
		})
	}
	only := &shape{items: []Term{template(pattern, true)}}
	if p.refuseLoneRun(pattern, only); !isBlank(replacement.Text) {
		only.replacement = []Term{template(replacement, s.Filtered)}
	}
	p.shapes = []*shape{only}
}

func (p *Pattern) refuseLoneRun(pattern *source.File, s *shape) {
	if len(s.items) == 1 && p.isRun(s.items[0]) {
		pattern.At(0).Refuse("a run needs something around it, as in f($xs...)")
	}
}

func (p *Pattern) fromTexts(meter *budget.Meter, pattern, replacement *source.File, s Source) {
	r := reader{meter: meter, grammar: p.grammar, rules: p.grammar.Rules()}
	if s.As != nil {
		r.rules = []*ir.Rule{s.As}
	}
	if isBlank(pattern.Text) {
		pattern.At(0).Refuse("the pattern is empty")
	}
	olds := expressionsAmong(r.phrases(p.split(pattern, true), nil, "no rule of the grammar reads this pattern"))
	var news []phrase
	if !isBlank(replacement.Text) {
		r.rules = rulesOf(olds)
		news = r.phrases(p.split(replacement, s.Filtered), olds[0].holes(), "no rule that reads the pattern reads this replacement")
	}
	var lacking []*shape
	for _, old := range olds {
		at := slices.IndexFunc(news, func(other phrase) bool { return other.rule() == old.rule() })
		isReread := at < 0 && news != nil && p.lexer != nil
		if several := isReread && isSeveral(meter, p.grammar, old.rule(), news[0]); at >= 0 || several || isReread && fitsInBrackets(meter, p.grammar, old.rule(), news[0]) {
			made := p.shapeOf(old, news[max(at, 0)])
			made.isSeveral = several
			p.add(pattern, made)
		} else if lacking = append(lacking, p.shapeOf(old, phrase{})); news != nil {
			lacking[len(lacking)-1].isUnfit = true
		}
	}
	for _, made := range lacking {
		p.add(pattern, made)
	}
}

func (p *Pattern) add(pattern *source.File, s *shape) {
	if p.refuseLoneRun(pattern, s); !slices.ContainsFunc(p.shapes, s.matchesAs) {
		p.shapes = append(p.shapes, s)
	}
}

// String returns each way in which the pattern was read, as terms, on a line of its own.
func (p *Pattern) String() string {
	var lines []string
	for _, s := range p.shapes {
		var items []string
		for _, item := range s.items {
			items = append(items, item.Map(func(slot Term) Term {
				if p.isRun(slot) {
					return term.Named(p.Names[slot.Index()] + "...")
				}
				return term.Named(p.Names[slot.Index()])
			}).String())
		}
		if s.kind != nil && *s.kind != "" {
			items = append(items, "# as", *s.kind)
		}
		lines = append(lines, strings.Join(items, " "))
	}
	return strings.Join(lines, "\n")
}

func (s *shape) matchesAs(other *shape) bool {
	return slices.EqualFunc(s.items, other.items, term.Equal) && (s.kind == nil) == (other.kind == nil) && (s.kind == nil || *s.kind == *other.kind)
}
