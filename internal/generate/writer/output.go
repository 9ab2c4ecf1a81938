package writer

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/generate/cover"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/print/layout"
	"github.com/trivium-go/trivium/internal/relational/logic"
)

type pieceKind uint8

const (
	textPiece   pieceKind = iota
	layoutPiece           // a ~ or a bracket
	tokenPiece
	openPiece // of a nested list
	closePiece
	clausePiece  // a clause begins
	orderedPiece // the one at link, which is of an ordered rule, has ended
	callPiece    // a call that is left to a Delegate
	choicePiece  // one of several ways has been taken
	guardPiece   // a lookahead, a longest match, or a known text that holds one begins
	guardedPiece // the guard, or the round of a repeat, that began at link has ended
	holePiece    // the place of a postponed call
	fillPiece    // the pieces up to filledPiece belong in the hole at link
	filledPiece
)

// piece is one entry of the log from which the output is made.
type piece struct {
	kind pieceKind
	// fixed means that the text is part of a capture.
	fixed bool
	progress
	text  string
	item  *ir.Item
	use   *use
	token Term
	link  int
}

// progress is how far a search has come, up to and including a piece.
type progress struct {
	size int
	// cost counts the choices that passed over a way which had led to a text, and path is a hash of them all.
	cost int
	path uint64
	cut  *cutting
}

// inOrder returns the indices of the pieces from start on, with each hole filled.
func (w *writer) inOrder(start int) []int {
	lists, open := map[int][]int{}, []int{-1}
	for i := start; i < len(w.Log); i++ {
		switch top := open[len(open)-1]; w.Log[i].kind {
		case fillPiece:
			open = append(open, w.Log[i].link)
		case filledPiece:
			open = open[:len(open)-1]
		default:
			lists[top] = append(lists[top], i)
		}
	}
	if len(lists) == 1 {
		return lists[-1]
	}
	var order []int
	var flatten func(hole int)
	flatten = func(hole int) {
		for _, i := range lists[hole] {
			order = append(order, i)
			flatten(i)
		}
	}
	flatten(-1)
	return order
}

// document adds the pieces to doc.
func (w *writer) document(doc *layout.Doc, order []int) {
	w.State.Meter().Step(len(order) >> 2)
	for _, i := range order {
		switch p := &w.Log[i]; {
		case p.kind == textPiece && p.text != "":
			doc.Write(p.text)
		case p.kind == layoutPiece:
			doc.Put(p.item)
		}
	}
}

// written returns the string, or the list of tokens, that the log holds from start on.
func (w *writer) written(start int) Term {
	order := w.inOrder(start)
	if !w.tokens {
		doc := layout.Doc{Format: w.format}
		if start > 0 {
			doc.Style = max(doc.Style, layout.Flat)
		}
		w.document(&doc, order)
		return term.Str(string(doc.Render(w.State.Meter())))
	}
	lists := [][]Term{nil}
	for _, i := range order {
		switch top := len(lists) - 1; w.Log[i].kind {
		case tokenPiece:
			lists[top] = append(lists[top], w.Log[i].token)
		case openPiece:
			lists = append(lists, nil)
		case closePiece:
			lists = append(lists[:top-1], append(lists[top-1], term.List(lists[top]...)))
		}
	}
	return w.State.Resolve(term.List(lists[0]...))
}

// length is size with the white space between lexemes, which is known only once the text is whole.
func (w *writer) length(rule *ir.Rule) int {
	if rule.Lexical {
		return len(w.written(0).Text())
	}
	return w.size()
}

// Sample is a text, or a list of tokens, and the term that it was made with.
type Sample struct {
	Input, Term Term
	// Uses is empty if the text does not read as it was made.
	Uses []cover.Use
}

func (w *writer) sample(t Term) Sample {
	s := Sample{Input: w.written(0), Term: w.State.Reify(t)}
	for _, p := range w.Log {
		if p.kind != clausePiece {
			continue
		}
		u := cover.Use{Clause: p.use.clause}
		for f := p.use.frame; len(u.Clause.Items) == 0 && f.nextRound; f = f.up {
			u.Rounds++
		}
		s.Uses = append(s.Uses, u)
	}
	return s
}

// fillTokens gives each variable that is left among the tokens the first offered value that its constraints allow.
func (w *writer) fillTokens(offer func() []Term) bool {
	ok := true
	if w.tokens {
		w.written(0).EachVar(func(v Term) {
			ok = ok && (w.State.Resolve(v).Ground() || slices.ContainsFunc(offer(), func(value Term) bool {
				answers := (&logic.Eq{A: v, B: value}).Apply(w.State.Fork())
				found := answers.Next(w.State)
				if found != nil {
					w.State = found
				}
				return found != nil
			}))
		})
	}
	return ok
}

// plainTokens returns the values for a token that could be anything.
func plainTokens() []Term {
	return []Term{term.Sym("a"), term.Int(0), term.Str("a"), term.Sym("b"), term.Int(1), term.Str("b"), term.Sym("c"), term.Int(2), {}}
}

// readsBack reports whether the text in the log parses to t, and binds what that parse binds.
func (w *writer) readsBack(rule *ir.Rule, t Term) bool {
	input := w.written(0)
	if !rule.Guarded && w.State.Resolve(t).Ground() {
		return true
	}
	answers := w.parser.Solver.ReadsAs(rule, t, input).Apply(w.State.Fork())
	found := answers.Next(w.State)
	if found != nil {
		w.State = found
	}
	return found != nil
}
