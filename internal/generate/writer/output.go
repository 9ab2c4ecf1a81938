package writer

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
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
	settledPiece // the call with ground arguments that began at link has ended
	guardPiece   // a lookahead, a longest match, or a known text that holds one begins
	guardedPiece // the one at link has ended
	holePiece    // the place of a postponed call
	fillPiece    // the pieces up to filledPiece belong in the hole at link
	filledPiece
)

// piece is one entry of the log from which the output is made.
type piece struct {
	kind   pieceKind
	size   int // of the output up to and including this piece
	text   string
	item   *ir.Item
	clause *ir.Clause
	args   []Term
	link   int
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

// document adds the pieces to doc. With probes, it puts one before each piece.
func (w *writer) document(doc *layout.Doc, order []int, probes bool) {
	w.State.Meter().Step(len(order) >> 2)
	for _, i := range order {
		if probes {
			doc.Probe()
		}
		switch p := &w.Log[i]; p.kind {
		case textPiece:
			doc.Text = append(doc.Text, p.text...)
		case layoutPiece:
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
		w.document(&doc, order, false)
		text, _ := doc.Render(w.State.Meter())
		return term.Str(string(text))
	}
	lists := [][]Term{nil}
	for _, i := range order {
		switch top := len(lists) - 1; w.Log[i].kind {
		case tokenPiece:
			lists[top] = append(lists[top], w.Log[i].args[0])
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
	// Clauses holds the clauses that were used, with repeats.
	Clauses []*ir.Origin
}

func (w *writer) sample(t Term) Sample {
	s := Sample{Input: w.written(0), Term: w.State.Reify(t)}
	for _, p := range w.Log {
		if p.kind == clausePiece && p.clause.Origin != nil {
			s.Clauses = append(s.Clauses, p.clause.Origin)
		}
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

// identical reports whether an open call has the rule and the arguments of f. It looks
// only so far, so that a deep term stays linear; a longer loop ends at a limit.
func (w *writer) identical(f *frame, args []Term) (count int) {
	const farthest, largest = 64, 256
	for above, n := f.up, 0; above != nil && n < farthest; above, n = above.up, n+1 {
		if above.rule != f.rule {
			continue
		}
		if w.State.Meter().Charge(1); term.EqualWithin(term.List(w.State.ResolveAll(above.args)...), term.List(args...), largest) {
			count++
		}
	}
	return count
}
