package writer

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/lexer"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/print/layout"
)

// This file writes the tokens of a file with a lexer. The log keeps the seam after each, so a token
// that the lexer would not cut so, in the mode that it has come to, fails where it stands.

// cutting is how far the lexer has come.
type cutting struct {
	lexer.Seam
	// ended means that EOF was read, and started that a token was.
	ended, started bool
}

func (w *writer) cutting() cutting {
	if n := len(w.Log); n > 0 && w.Log[n-1].cut != nil {
		return *w.Log[n-1].cut
	}
	return cutting{}
}

func (w *writer) cutTo(text string, c cutting, reserve int) bool {
	if !w.text(text, reserve) {
		return false
	}
	w.Log[len(w.Log)-1].cut = &c
	return true
}

func (w *writer) lexed(it *ir.Item, leaf Term, reserve int) bool {
	l, c := it.Lexicon.Lexer, w.cutting()
	switch it.Step {
	case ir.Begin:
		return w.cutTo("", cutting{}, reserve)
	case ir.AtEnd:
		c.ended = true
		return w.cutTo("", c, reserve)
	case ir.Hidden:
		return true
	}
	if c.ended {
		return false
	} else if known := w.State.Resolve(leaf); known.Ground() {
		word, ok := l.WordOf(known)
		return ok && l.IsOf(word, it.Class) && w.word(l, word, reserve)
	}
	routes := l.Routes(c.Seam, it.Class)
	return w.spellings(l, routes, reserve, func(route lexer.Route, text string) bool {
		made := l.Leaf(&w.arena, route.Kind(), term.Str(text))
		return w.word(l, lexer.Word{Text: text, Kind: route.Kind()}, reserve) && w.Unify([]Term{leaf}, []Term{made})
	})
}

// word writes a token after the first gap that will do.
func (w *writer) word(l *lexer.Lexer, word lexer.Word, reserve int) bool {
	c, wish := w.cutting(), ""
	if v, isVaried := w.strategy.(*varied); c.started && (w.format.Style <= layout.Flat || isVaried && v.noisy && v.dice.OneIn(2)) { // noise goes where there is a gap
		wish = " "
	}
	for gap, seam := range l.Ways(w.State.Meter(), c.Seam, word, wish, false) {
		return w.cutTo(gap+word.Text, cutting{Seam: seam, started: true}, reserve)
	}
	return false
}

// spellings tries texts of the routes: some at random, or else all that have room.
func (w *writer) spellings(l *lexer.Lexer, routes []lexer.Route, reserve int, try func(lexer.Route, string) bool) bool {
	if len(routes) == 0 {
		return false
	} else if r, ok := w.strategy.(interface {
		spelling(*lexer.Lexer, []lexer.Route, int) (lexer.Route, string)
	}); ok {
		const draws = 6
		return w.Try(0, draws, func(i int) bool { return try(r.spelling(l, routes, i)) })
	}
	return w.Try(0, len(routes), func(i int) bool {
		texts := w.textsOf(routes[i], w.most-w.size()-reserve)
		return w.Try(0, len(texts), func(j int) bool { return try(routes[i], texts[j]) })
	})
}

// textsOf has only the shortest text for a search that prints, whose room has no bound.
func (w *writer) textsOf(route lexer.Route, room int) []string {
	if w.printing != nil {
		text, _ := route.Text(lexer.Shortest)
		return []string{text}
	}
	texts := []string{""}
	for _, rule := range route {
		var longer []string
		for _, front := range texts {
			w.cramped = lexer.Every(w.State.Meter(), rule.Body, room-len(front), func(text string) bool {
				longer = append(longer, front+text)
				return true
			}) || w.cramped
		}
		texts = longer
	}
	return texts
}

// spelling draws shorter texts after some have failed. Where a set has both, keywords do not crowd out the other kinds.
func (r *random) spelling(l *lexer.Lexer, routes []lexer.Route, failures int) (lexer.Route, string) {
	const word = 12
	r.thorough = false
	if varying := slices.DeleteFunc(slices.Clone(routes), func(route lexer.Route) bool { return l.Types[route.Kind()].Text != "" }); len(varying) > 0 && r.dice.Below(2) == 0 {
		routes = varying
	}
	route := routes[r.dice.Below(len(routes))]
	if v, ok := r.strategy.(*varied); !ok || !v.noisy {
		if t := &l.Types[route.Kind()]; t.Text != "" {
			return route, t.Text
		}
	}
	size := r.dice.Below(word>>(failures/2) + 1)
	return route, route.Draw(size, r.dice.Below)
}
