package resolve

import (
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/read/syntax"
)

// start returns the rule that the file starts from, or nil.
func (x *lexicon) start() *definition {
	var first *syntax.Statement
	for _, s := range x.module.Statements {
		if s.Kind == syntax.Start || first == nil && s.Kind == syntax.Clause && len(s.Params) == 0 {
			first = s
		}
	}
	if first == nil {
		return nil
	}
	return x.world.definitions[x.world.lookup(scope{module: x.module}, first.Pos, first.Name)]
}

// calledIn is where a rule is called, as far as the statements show.
type calledIn uint8

const (
	betweenLexemes calledIn = iota
	passed                  // as a parameter, which may end up in a lexeme
	inLexeme
)

// places holds the rules that may be meant as characters. They read lexemes only if some other rule turns out to call them so.
type places map[*definition]calledIn

// placesFrom follows the calls of the gap, and of the chosen rules of the file.
func (x *lexicon) placesFrom(chosen func(*definition) bool) places {
	w, found := x.world, places{}
	for _, g := range x.gaps {
		found.walk(w, g.scope, w.reading(g.scope, g.Statement).Body, inLexeme)
	}
	for _, d := range w.order {
		if chosen(d) && x.declared[d] != nil {
			found.visit(w, d, inLexeme)
		} else if chosen(d) && w.lexiconOf(d) == x {
			found.visit(w, d, betweenLexemes)
		}
	}
	return found
}

// isPartOfLexeme tells a helper of some lexeme, which happens to stand first, from a start rule that captures its own text or is named as one.
func (x *lexicon) isPartOfLexeme(start *definition) bool {
	if slices.ContainsFunc(x.module.Statements, func(s *syntax.Statement) bool { return s.Kind == syntax.Start }) {
		return false
	}
	reached := places{start: passed}
	reached.visit(x.world, start, passed)
	return x.placesFrom(func(d *definition) bool { return reached[d] == betweenLexemes })[start] == inLexeme
}

func (found places) visit(w *world, d *definition, at calledIn) {
	for _, l := range d.layers {
		for _, s := range l.statements {
			found.walk(w, l.scope, w.reading(l.scope, s).Whole(), at)
		}
	}
}

func (found places) walk(w *world, in scope, b *syntax.Body, at calledIn) {
	inner := at
	switch {
	case b.Op == syntax.Capture, b.Op == syntax.Call && b.Text == "lexeme":
		inner = inLexeme
	case b.Op == syntax.Call && b.Text == "phrase":
		inner = passed
	case b.Op == syntax.Call:
		inner = max(at, passed)
	}
	if b.Op == syntax.Call && (in.extension != nil || !strings.Contains(b.Text, ".")) {
		if d := w.definitions[w.lookup(in, b.Pos, b.Text)]; d != nil && found[d] < at {
			found[d] = at
			found.visit(w, d, at)
		}
	}
	for _, item := range b.Items {
		found.walk(w, in, item, inner)
	}
	if b.Goal != nil {
		b.Goal.Walk(func(g *syntax.Goal) {
			if g.Op == syntax.Match {
				found.walk(w, in, g.Call, at)
			}
		})
	}
}
