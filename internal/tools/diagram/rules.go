package diagram

import (
	"cmp"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/read/syntax"
)

type rule struct {
	title string
	shape shape
}

// grammar is what the statements say of each other.
type grammar struct {
	defined map[string]bool
	// kinds holds the word for each rule that is one lexeme.
	kinds           map[string]string
	skips, hasLexer bool
	// groups holds the alternatives of the rules that a reader has cut out of others, which are drawn where they stand.
	groups map[string][]*syntax.Body
}

func survey(statements []*syntax.Statement) *grammar {
	g := &grammar{defined: map[string]bool{}, kinds: map[string]string{}, groups: map[string][]*syntax.Body{}}
	var visit func([]*syntax.Statement)
	visit = func(statements []*syntax.Statement) {
		for _, s := range statements {
			switch visit(s.Statements); {
			case s.Owner != "":
				g.groups[s.Name] = append(g.groups[s.Name], s.Body)
			case s.Defines():
				g.defined[s.Name] = true
			case s.Kind == syntax.Gap:
				g.skips, g.hasLexer = true, s.Lexer != nil
			case s.Kind == syntax.Identifier:
				g.kinds[s.Name] = " (identifier)"
			case s.Kind == syntax.Lexemes:
				for _, name := range s.Uses {
					g.kinds[name] = cmp.Or(g.kinds[name], " (lexeme)")
				}
			}
		}
	}
	visit(statements)
	return g
}

// gather makes one choice of the clauses of each rule, and one of the pieces of skip.
func (g *grammar) gather(statements []*syntax.Statement, suffix string) (rules []rule) {
	var clauses [][]shape
	places := map[string]int{}
	for _, s := range statements {
		s = s.Reading(func() bool { return g.defined["i"] })
		title, t := s.Name, tracer{g, s.Params, g.skips && g.kinds[s.Name] == ""}
		switch {
		case s.Kind == syntax.Extension:
			inner := g.gather(s.Statements, " (extension "+s.Name+")")
			rules, clauses = append(rules, inner...), append(clauses, make([][]shape, len(inner))...)
			continue
		case s.Kind == syntax.Gap && s.Lexer == nil:
			title, t.betweenLexemes = "skipped between lexemes", false
		case s.Kind != syntax.Clause || s.Owner != "":
			continue
		case len(s.Params) > 0:
			title += "<" + strings.Join(s.Params, ", ") + ">"
		}
		if _, known := places[s.Name]; !known {
			places[s.Name], rules, clauses = len(rules), append(rules, rule{title: title + g.kinds[s.Name] + suffix}), append(clauses, nil)
		}
		clauses[places[s.Name]] = append(clauses[places[s.Name]], t.of(s.Body))
	}
	for _, i := range places {
		rules[i].shape = choice(clauses[i])
	}
	return rules
}

// tracer draws the body of one clause.
type tracer struct {
	*grammar
	params         []string
	betweenLexemes bool
}

// builtIn returns the name that a call has, unless the grammar gives that name a meaning.
func (t tracer) builtIn(b *syntax.Body) string {
	if b.Op != syntax.Call || t.defined[b.Text] || slices.Contains(t.params, b.Text) {
		return ""
	}
	return b.Text
}

// isSilent reports whether a body reads nothing and looks at nothing.
func (t tracer) isSilent(b *syntax.Body) bool {
	blank := b.Op == syntax.Literal && (b.Text == "" || t.betweenLexemes && strings.Trim(b.Text, " ") == "")
	return blank || b.Op == syntax.Action || syntax.BreakNamed(t.builtIn(b)) != ir.NoBreak
}

func (t tracer) of(b *syntax.Body) shape {
	if alternatives := t.groups[b.Text]; b.Op == syntax.Call && alternatives != nil {
		b = &syntax.Body{Op: syntax.Alt, Items: alternatives}
	} else if b.Op == syntax.Call && t.hasLexer { // its levels were not written
		b = &syntax.Body{Op: syntax.Call, Text: b.Text}
	}
	builtIn := t.builtIn(b)
	isFrame := len(b.Items) == 1 && (builtIn == "lexeme" || builtIn == "phrase")
	if isFrame || b.Op == syntax.Capture {
		t.betweenLexemes = builtIn == "phrase"
	}
	var parts []shape
	for _, item := range b.Items {
		if (b.Op != syntax.Call || isFrame) && (b.Op != syntax.Seq || !t.isSilent(item)) {
			parts = append(parts, t.of(item))
		}
	}
	switch {
	case t.isSilent(b):
		return sequence(nil)
	case isFrame:
		return frame(map[string]string{"lexeme": "one lexeme", "phrase": "lexemes"}[builtIn], parts[0])
	case b.Op == syntax.Literal && t.betweenLexemes:
		for word := range strings.FieldsFuncSeq(b.Text, func(c rune) bool { return c == ' ' }) {
			parts = append(parts, box((&syntax.Body{Text: word, Fold: b.Fold}).String(), "text", halfBox))
		}
		return sequence(parts)
	}
	return track(b, parts)
}

// track draws a body around the shapes of its items.
func track(b *syntax.Body, parts []shape) shape {
	switch b.Op {
	case syntax.Literal, syntax.Class, syntax.Token:
		return box(b.String(), "text", halfBox)
	case syntax.Lexed:
		return box(b.Text, "text", halfBox)
	case syntax.Prose:
		return box("<"+b.Text+">", "rule", 0)
	case syntax.Call:
		bare := *b
		bare.Args = nil
		return box(bare.String(), "rule", 0)
	case syntax.Alt:
		return choice(parts)
	case syntax.First:
		return frame("first that matches", choice(parts))
	case syntax.Repeat:
		return repeat(b, parts[0])
	case syntax.Peek:
		return frame("followed by", parts[0])
	case syntax.Not:
		return frame("not followed by", parts[0])
	case syntax.Nested:
		return frame("in a list", parts[0])
	case syntax.With:
		return frame("with "+b.Args[0].String(), parts[0])
	}
	return sequence(parts)
}
