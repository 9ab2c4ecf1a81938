package syntax

import (
	"strings"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
)

// CheckSpelling refuses a statement built in Go whose spelling would not read back as that statement.
func (s *Statement) CheckSpelling() {
	if s.Kind != Query && s.Kind != Gap && s.Kind != Lexemes && !s.Quoted {
		checkName(s.Name)
	}
	for _, name := range append(s.Params[:len(s.Params):len(s.Params)], s.Uses...) {
		checkName(name)
	}
	if s.Level < 0 || s.Weight != nil && *s.Weight < 0 {
		source.Pos{}.Refuse("the level and the weight of %s must not be negative", s.Name)
	}
	if s.AllowsAll && s.Kind != Identifier {
		source.Pos{}.Refuse("only an identifier can allow all keywords")
	}
	checkTerms(s.Args)
	for _, text := range s.Texts {
		checkText(text)
	}
	for _, inner := range s.Statements {
		if inner.Kind == Function || inner.Kind == Procedure {
			source.Pos{}.Refuse("the Go function %s must stand outside its extension", inner.Name)
		}
		inner.CheckSpelling()
	}
	s.Whole().Walk(func(b *Body) {
		checkTerms(b.Args)
		switch checkText(b.Text); {
		case b.Floor != 0 && b.Op != Call, b.Floor < 0:
			source.Pos{}.Refuse("only a call can be held to a level, and that must not be negative")
		case b.Op == Call:
			checkName(b.Text)
		case b.Op == Class && b.Text != ".":
			ReadClass(b.Text)
		case b.Op == With && b.Args[0].Kind() != term.Name:
			checkName(b.Args[0].String())
		case b.Goal != nil:
			b.Goal.Walk(func(g *Goal) {
				if checkTerms(g.Args); g.Op == Relate {
					checkName(g.Name)
				}
			})
		}
	})
}

func checkName(name string) {
	if !IsName(name) {
		source.Pos{}.Refuse("%s is not a name", term.Quote(name))
	}
}

func checkText(text string) {
	if !utf8.ValidString(text) {
		source.Pos{}.Refuse(`"%s" is not valid UTF-8`, source.Visible(text))
	}
}

func checkTerms(terms []Term) {
	for _, t := range terms {
		items, end := t.Split()
		checkTerms(items)
		name, isVariable := strings.CutPrefix(strings.TrimSuffix(end.String(), "..."), "$")
		if end.Ground() {
			checkText(end.Text())
		} else if !isVariable || name == "" || strings.TrimFunc(name, inName) != "" {
			source.Pos{}.Refuse("%s is not a variable of a grammar", source.Visible(end.String()))
		}
	}
}
