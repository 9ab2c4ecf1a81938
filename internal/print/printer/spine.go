package printer

import (
	"slices"

	"github.com/trivium-go/trivium/internal/ir"
)

// findSpine marks a clause that recurses on one part of its term at its left or its right end, as a long sum or list does.
func (c *clause) findSpine(owner *rule, written *ir.Clause) {
	c.matching = max(slices.IndexFunc(c.steps, func(s step) bool { return s.op != opSplit && s.op != opIs }), 0)
	if owner.Arity != 1 || owner.Cycle == nil || owner.Repeat || c.matching == 0 || slices.ContainsFunc(c.steps, func(s step) bool {
		return s.op == opApply || s.op == opCall && !s.descends && s.rule.Cycle == owner.Cycle
	}) {
		return
	}
	ends := []int{len(c.steps) - 1, c.matching} // the later one that recurses wins
	if written.Assoc == ir.Right {
		slices.Reverse(ends)
	}
	for _, i := range ends {
		if s := &c.steps[i]; s.op == opCall && s.nests == 0 && s.rule.Arity == 1 && s.rule.Cycle == owner.Cycle && !s.rule.Repeat {
			c.spine = i
		}
	}
}

// level is a clause that has printed nothing yet, and waits for the part at its left end.
type level struct {
	term   Term
	clause *clause
	size   int
}

// levels is a stack in blocks, which never has to be copied.
type levels [][]level

func (s *levels) push(l level) {
	const block = 1 << 10
	if len(*s) == 0 || len((*s)[len(*s)-1]) == block {
		*s = append(*s, make([]level, 0, block))
	}
	top := &(*s)[len(*s)-1]
	*top = append(*top, l)
}

// spine is rule for a deep term. It follows such clauses in a loop, which takes far less
// memory than recursion. It never goes back on a clause, so on failure the caller must start again.
func (w *printer) spine(r *rule, t Term) bool {
	const room = 256
	var waiting levels
	since, frame, moved := w.since, []Term{t}, false
	defer func() { w.since = since }()
	for {
		if w.spend(); len(frame) < r.size {
			frame = append(frame[:1], make([]Term, r.size+room)...)
		}
		clauses := r.clauses(frame[0])
		i := slices.IndexFunc(clauses, func(c *clause) bool { return w.run(c.steps[:c.matching], frame, r.size) })
		if i < 0 || clauses[i].spine == 0 {
			break
		}
		c, at := clauses[i], clauses[i].spine
		if !w.run(c.steps[c.matching:at], frame, r.size) {
			return false
		}
		if at < len(c.steps)-1 {
			waiting.push(level{frame[0], c, r.size})
		}
		r, frame[0], w.since, moved = c.steps[at].rule, frame[c.steps[at].args[0]], len(w.open), true
	}
	ok := moved && w.recurse(r, frame) || !moved && w.rule(r, frame)
	for _, block := range slices.Backward(waiting) {
		for _, l := range slices.Backward(block) {
			frame[0] = l.term
			ok = ok && w.run(l.clause.steps[:l.clause.matching], frame, l.size) && w.run(l.clause.steps[l.clause.matching+1:], frame, l.size)
		}
	}
	return ok
}
