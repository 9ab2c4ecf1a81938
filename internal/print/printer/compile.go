package printer

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/print/draft"
	"github.com/trivium-go/trivium/internal/print/layout"
)

// origin is how a value came to be known.
type origin uint8

const (
	unknown  origin = iota
	argument        // a whole argument
	part            // a part of one
	computed
)

type value struct {
	origin
	slot int
}

// emitter makes the steps of one clause, and of those that are inlined in it.
type emitter struct {
	*program
	owner *ir.Rule
	steps []step
	// The steps before fence may not be merged with later ones, since a jump leads there or they may be taken back.
	fence  int
	free   int
	inside []*ir.Rule
}

// Past inlineUpTo steps a clause takes in no more calls than it must, and past unfoldUpTo it is left to the search.
const inlineUpTo, unfoldUpTo = 60, 4000

func (p *program) clauseOf(source *ir.Clause) *clause {
	if known := p.clauses[source]; known != nil {
		return known
	}
	r := source.Rule
	e := &emitter{program: p, owner: r, free: r.Arity}
	args := make([]value, r.Arity)
	for i := range args {
		args[i] = value{argument, i}
	}
	if _, ok := e.emit(source, args, 0, true); !ok {
		e.steps = []step{{op: opSearch, details: &details{clause: source}}}
	}
	e.add(step{op: opFinal})
	c := &clause{source: source, last: linked(e.steps), size: e.free}
	c.steps = linked(withTry(e.steps))
	p.clauses[source] = c
	return c
}

// withTry puts an opTry before the first step that leaves a trace, if anything can fail from there on.
func withTry(steps []step) []step {
	at := slices.IndexFunc(steps, func(s step) bool { return !s.matches() })
	if !slices.ContainsFunc(steps[at:], func(s step) bool { return s.fails() }) {
		return steps
	}
	for i := range steps {
		if s := &steps[i]; s.op == opJump || s.op == opEither {
			s.details = &details{to: s.to + 1}
		}
	}
	return slices.Insert(steps, at, step{op: opTry})
}

func linked(steps []step) []step {
	steps = slices.Clone(steps)
	for i := range steps[:len(steps)-1] {
		if s := &steps[i]; s.op == opJump || s.op == opEither {
			s.details = &details{other: &steps[s.to], to: s.to}
		}
		steps[i].next = &steps[i+1]
	}
	return steps
}

func (e *emitter) slot() int {
	e.free++
	return e.free - 1
}

func (e *emitter) add(s step) { e.steps = append(e.steps, s) }

// last returns the step that a new one may be merged with. If there is none, it is one that merges with nothing.
func (e *emitter) last() *step {
	if len(e.steps) == e.fence {
		return &step{op: opFinal}
	}
	return &e.steps[len(e.steps)-1]
}

// attempt keeps the steps that f adds only if it reports true.
func (e *emitter) attempt(f func(from int) bool) bool {
	from, fence, free, last := len(e.steps), e.fence, e.free, *e.last()
	if f(from) {
		return true
	}
	e.steps, e.fence, e.free = e.steps[:from], fence, free
	*e.last() = last
	return false
}

func (e *emitter) note(p draft.Part) { e.add(step{op: opPart, details: &details{part: p}}) }

func (e *emitter) text(text string) {
	switch last := e.last(); {
	case text == "":
	case e.mode == drafting:
		e.note(draft.Part{Text: text})
	case last.op <= opText:
		last.op, last.text = opText, last.text+text
	case len(text) == 1:
		e.add(step{op: opByte, text: text})
	default:
		e.add(step{op: opText, text: text})
	}
}

// literal prints a lexeme that is spelled out, and the gap after it.
func (e *emitter) literal(it *ir.Item) {
	if lexeme := it.Rule.Lexeme; e.mode == drafting {
		items := it.Rule.Clauses[0].Items
		e.note(draft.Part{Kind: draft.Lexeme, Item: it})
		e.space(&items[len(items)-1])
	} else {
		e.add(step{op: opLexeme, text: lexeme.Text, edge: lexeme.Edge()})
	}
}

// space prints a ~ or a bracket of the layout.
func (e *emitter) space(it *ir.Item) {
	if e.mode == drafting {
		e.note(draft.Part{Kind: draft.Space, Item: it})
		return
	}
	style := layout.Flat
	if e.prints() {
		style = layout.Style(e.mode)
	}
	p := layout.PieceOf(style, it)
	last := e.last()
	switch inSeam := last.op == opLexeme || last.op == opClose || last.op == opBlanks; {
	case p.IsText():
	case p.Blanks > 0 && inSeam:
		last.blanks = max(last.blanks, p.Blanks)
	case p.Blanks > 0:
		e.add(step{op: opBlanks, blanks: p.Blanks})
	case it.Lexeme != nil && layout.Nests(it.Lexeme):
		e.add(step{op: opPiece, details: &details{piece: p, item: it}})
	case p.Opens != nil && !inSeam && last.op != opOpen:
		e.add(step{op: opOpen})
	case p.Opens != nil:
	case p.Closes != nil && (inSeam || last.op == opOpen): // it is empty
	case p.Closes != nil:
		e.add(step{op: opClose, edge: p.Closes.Edge()})
	default:
		e.add(step{op: opMark, details: &details{piece: p, item: it}})
	}
	e.text(p.Text)
}

// inline puts the steps of a call in its place, if it has one clause that counts and that leaves no choice open.
func (e *emitter) inline(callee *ir.Rule, args []value, nests int32) bool {
	switch {
	case e.mode == explaining, len(e.inside) > inlineUpTo, slices.Contains(e.inside, callee):
		return false
	case len(e.steps) > inlineUpTo && callee.Arity > 0:
		return false
	case e.mode == drafting && (len(callee.Clauses) > 1 || callee.Written()): // these are what a mend may change or read
		return false
	}
	first := slices.IndexFunc(callee.Clauses, viable)
	if first < 0 || len(e.steps) > unfoldUpTo {
		return false
	}
	c, only := callee.Clauses[first], !slices.ContainsFunc(callee.Clauses[first+1:], viable)
	if callee.Repeat && callee.Collected > 0 || !only && !callee.Repeat && callee.Arity > 0 {
		return false
	}
	return e.attempt(func(from int) bool {
		_, ok := e.emit(c, args, nests, false)
		return ok && !slices.ContainsFunc(e.steps[from:], func(s step) bool { return s.chooses() || !only && s.fails() })
	})
}

// unfold puts all the clauses of a call in its place, so that a later failure can come back to them.
// It is for a call with unknown arguments, and returns the values of those that are wanted.
func (e *emitter) unfold(callee *ir.Rule, args []value, wanted ir.Mask, nests int32) (results []value, ok bool) {
	clauses := slices.DeleteFunc(slices.Clone(callee.Clauses), func(c *ir.Clause) bool { return !viable(c) })
	if callee.Cycle != nil || callee.Repeat || len(clauses) == 0 || len(e.inside) > inlineUpTo {
		return nil, false
	}
	for range args {
		results = append(results, value{computed, e.slot()})
	}
	var jumps []int
	for n, c := range clauses {
		either, more := len(e.steps), n < len(clauses)-1
		if more {
			e.add(step{op: opEither, details: &details{}})
		}
		s, ok := e.emit(c, args, nests, false)
		if !ok || len(e.steps) > unfoldUpTo {
			return nil, false
		}
		for i, pattern := range c.Head {
			if wanted.Has(i) && !s.known(pattern) {
				return nil, false
			} else if wanted.Has(i) {
				e.add(step{op: opMove, a: results[i].slot, b: s.build(pattern).slot})
			}
		}
		if more {
			jumps = append(jumps, len(e.steps))
			e.add(step{op: opJump, details: &details{}})
			e.steps[either].to = len(e.steps)
		}
	}
	for _, jump := range jumps {
		e.steps[jump].to = len(e.steps)
	}
	e.fence = len(e.steps)
	return results, true
}

// isTable reports whether a rule picks its clause by the key alone.
func isTable(r *ir.Rule) bool {
	return r.Arity == 1 && r.Cycle == nil && slices.ContainsFunc(r.Clauses, func(c *ir.Clause) bool { return c.Head[0].Kind() == term.Symbol })
}
