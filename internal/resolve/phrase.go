package resolve

import (
	"regexp"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/read/syntax"
)

// phraseItem lowers the bodies that mean something else between lexemes, and reports whether b is one.
func (l *lowering) phraseItem(b *syntax.Body) bool {
	switch b.Op {
	case syntax.Literal:
		for _, part := range literalParts.FindAllString(b.Text, -1) {
			if part[0] == ' ' {
				l.blank(b, part)
			} else {
				l.add(b, ir.Item{Op: ir.Call, Rule: l.spelledLexeme(l.lexicon, b, spelling{part, b.Fold})})
			}
		}
	case syntax.Class:
		b.Pos.Refuse(`%s reads a character, but in a file with skip %s reads lexemes; write $s:%[1]s or lexeme<%[1]s>, or declare "lexeme %[2]s;"`, b.Text, l.rule.Name)
	case syntax.Capture:
		captured := *b
		captured.Items = []*syntax.Body{longestOf(b.Items[0])}
		l.unnamedLexeme(b, &captured)
	case syntax.Lexed:
		l.token(b)
	case syntax.Lexeme:
		l.unnamedLexeme(b, b)
	case syntax.Phrase:
		l.body(b.Items[0])
	case syntax.Break:
		l.add(b, ir.Item{Op: ir.Layout, Mark: ir.Blank, Break: b.Break})
	case syntax.Skip:
		l.spacedSkip(b)
	default:
		return false
	}
	return true
}

// literalParts cuts a literal into blanks, line ends, and the words between them.
var literalParts = regexp.MustCompile(` +|\r?\n|[^ \r\n]+|\r`)

func (l *lowering) blank(b *syntax.Body, blanks string) {
	if blanks != "" {
		l.add(b, ir.Item{Op: ir.Layout, Mark: ir.Blank, Text: blanks})
	}
}

func (l *lowering) gap(b *syntax.Body) { l.add(b, l.lexicon.gapItem()) }

// phrase lowers phrase<body> within a lexeme.
func (l *lowering) phrase(b *syntax.Body) {
	if l.lexicon == nil {
		b.Pos.Refuse("phrase belongs inside a lexeme")
	}
	inner := l.in(mode{lexicon: l.lexicon})
	inner.gap(b)
	inner.body(b.Items[0])
}

// widen finishes the clause of a with<>, whose lexicon has more than the one around it. The wider gap
// comes first, and the literals that stand in the clause belong to the grammar outside it too.
func (l *lowering) widen(with *syntax.Body, outer *lexicon) {
	l.gap(with)
	items := l.clause.Items
	l.clause.Items = slices.Concat(items[len(items)-1:], items[:len(items)-1])
	var visit func(*syntax.Body)
	visit = func(b *syntax.Body) {
		if b.Op == syntax.Literal {
			l.detached(outer).phraseItem(b)
		} else if b.Op != syntax.Capture && b.Op != syntax.Lexeme && b.Op != syntax.Call {
			for _, item := range b.Items {
				visit(item)
			}
		}
	}
	visit(with)
}

// detached returns a lowering whose clause belongs to no rule.
func (l *lowering) detached(x *lexicon) *lowering {
	other := l.in(mode{lexicon: x})
	other.clause = &ir.Clause{}
	return other
}

// spacedSkip lowers a ~ between lexemes. The blanks around its text are printed as those of a literal are.
func (l *lowering) spacedSkip(b *syntax.Body) {
	text := strings.Trim(b.Text, " ")
	before, after, _ := strings.Cut(b.Text, text)
	item := ir.Item{Op: ir.Skip, Text: text, Break: b.Break, Label: unbound(b.Items[0])}
	item.Rule, item.Args = l.callable(b.Items[0])
	l.blank(b, before)
	if b.Break != ir.NoBreak {
		l.add(b, item)
		return
	}
	printed := &ir.Lexeme{Lexicon: l.lexicon.Lexicon, Kind: ir.Unnamed, Form: item.Rule}
	l.add(b, ir.Item{Op: ir.Layout, Mark: ir.OpenLexeme, Lexeme: printed})
	l.add(b, item)
	l.add(b, ir.Item{Op: ir.Layout, Mark: ir.CloseLexeme, Lexeme: printed})
	l.blank(b, after)
}

// wrap makes a rule read a form as one lexeme, and then a gap.
func (x *lexicon) wrap(rule *ir.Rule, kind ir.LexemeKind) (form *ir.Rule) {
	form = &ir.Rule{Name: rule.Name, Pos: rule.Pos, Arity: rule.Arity, Helper: true, Lexicon: x.Lexicon}
	rule.Lexeme = &ir.Lexeme{Lexicon: x.Lexicon, Kind: kind, Form: form}
	form.FormOf = rule.Lexeme
	addClause(rule,
		ir.Item{Op: ir.Layout, Mark: ir.OpenLexeme, Lexeme: rule.Lexeme, Lexicon: x.Lexicon},
		ir.Item{Op: ir.Call, Rule: form, Args: ir.Slots(0, rule.Arity)},
		ir.Item{Op: ir.Layout, Mark: ir.CloseLexeme, Lexeme: rule.Lexeme, Lexicon: x.Lexicon},
		x.gapItem())
	return form
}

// spelling is one lexeme of a literal.
type spelling struct {
	text string
	fold bool
}

// spelledLexeme returns the rule that all the uses of a spelling share. guardLexemes finishes it.
func (s site) spelledLexeme(x *lexicon, at *syntax.Body, sp spelling) *ir.Rule {
	sp.fold = sp.fold && strings.ToLower(sp.text) != strings.ToUpper(sp.text)
	if x.literals[sp] == nil {
		rule := &ir.Rule{Name: term.Quote(sp.text), Pos: at.Pos, Helper: true, Lexicon: s.opened(x)}
		s.rule, s.mode = x.wrap(rule, ir.Spelled), mode{lexicon: x, inside: true}
		s.clause(nil, &syntax.Body{Op: syntax.Literal, Pos: at.Pos, Text: sp.text, Fold: sp.fold})
		rule.Lexeme.Text, rule.Lexeme.Fold = sp.text, sp.fold
		x.literals[sp], x.Lexemes = rule, append(x.Lexemes, rule)
	}
	return x.literals[sp]
}

// unnamedLexeme lowers $s:body or lexeme<body>, which reads as form does.
func (l *lowering) unnamedLexeme(b, form *syntax.Body) {
	shared := l.shared(b)
	inner := l.helper(b, len(shared))
	wrapper := inner.rule
	// What starts a rule goes by the rule's name in a message, unless it can be quoted.
	if b.Items[0].Op != syntax.Literal && !l.rule.Helper && !slices.ContainsFunc(l.clause.Items, func(it ir.Item) bool { return it.Reads() }) {
		wrapper.Label = l.rule.Called()
	}
	inner.rule, inner.mode = l.lexicon.wrap(wrapper, ir.Unnamed), l.characters()
	inner.clause(shared, form)
	l.add(b, ir.Item{Op: ir.Call, Rule: wrapper, Args: l.terms(shared)})
}

// declaredLexeme makes the site's rule read a definition as one lexeme.
func (s site) declaredLexeme(u use) {
	x, declaration := s.lexicon, s.lexicon.declared[u.definition]
	form := x.wrap(s.rule, ir.Declared)
	s.mode = s.characters()
	characters := s.called(u, &syntax.Body{Last: true})
	addClause(form, ir.Item{Op: ir.Longest, Rule: characters, Args: ir.Slots(0, form.Arity)})
	if declaration == nil {
		return
	}
	if x.Lexemes = append(x.Lexemes, s.rule); declaration.Kind == syntax.Identifier {
		s.rule.Lexeme.Kind, x.identifiers = ir.Identifier, append(x.identifiers, identifier{s.rule.Lexeme, characters, declaration})
	}
}

func longestOf(b *syntax.Body) *syntax.Body {
	return &syntax.Body{Op: syntax.Longest, Pos: b.Pos, Items: []*syntax.Body{b}}
}

// lastIn returns a body that ends a lexeme. Its final actions judge the longest match of what comes
// before them, or else a number that is too large would be read as two.
func lastIn(b *syntax.Body) *syntax.Body {
	last := *b
	switch b.Op {
	case syntax.Call:
		last.Last = true
	case syntax.Alt, syntax.First:
		last.Items = mapped(b.Items, lastIn)
	case syntax.Seq:
		reading, judges := len(b.Items), false
		for ; reading > 0 && b.Items[reading-1].Op == syntax.Action; reading-- {
			judges = judges || !joinsCharacters(b.Items[reading-1].Goal)
		}
		if reading == 0 {
			break
		}
		last.Items = slices.Clone(b.Items)
		if last.Items[reading-1] = lastIn(b.Items[reading-1]); judges {
			front := &syntax.Body{Op: syntax.Seq, Pos: b.Pos, Items: b.Items[:reading]}
			last.Items = slices.Concat([]*syntax.Body{longestOf(front)}, b.Items[reading:])
		}
	}
	return &last
}

// joinsCharacters finds chars[$s $cs], which turns nothing down, and which plans make a part of the repeat before it.
func joinsCharacters(g *syntax.Goal) bool {
	return g.Op == syntax.Relate && strings.HasPrefix(g.Name, "chars#") && len(g.Args) == 2 && g.Args[0].Kind() == term.Name
}
