package printer

import (
	"slices"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/relational/builtin"
)

// chunk returns the next chunk, with room for a frame of that size.
func (w *printer) chunk(size int) []Term {
	const least, doublings = 64, 10
	if w.used == len(w.chunks) {
		w.chunks = append(w.chunks, nil)
	}
	if len(w.chunks[w.used]) < size {
		w.chunks[w.used] = make([]Term, size+least<<min(w.used, doublings))
	}
	w.used++
	return w.chunks[w.used-1]
}

func (w *printer) spend() {
	if w.fuel--; w.fuel < 0 {
		w.poll()
	}
}

func (w *printer) call(s *step, caller, frame []Term) (ok bool) {
	r, used := s.rule, w.used
	if w.spend(); len(frame) < r.size {
		frame = w.chunk(r.size)
	}
	for i, slot := range s.args {
		frame[i] = caller[slot]
	}
	since, nesting := w.since, w.nesting
	if s.descends {
		w.since = len(w.open)
	}
	if w.nesting += s.nests; r.grows && s.nests == 0 && !r.Repeat {
		w.nesting++
	}
	budget.Check("nesting", w.nesting, w.meter.Nesting)
	switch {
	case s.op == opChars:
		ok = w.characters(r, frame)
	case r.Repeat:
		ok = w.repeat(r, frame)
	case w.care != nil:
		ok = w.carefully(s, frame)
	case r.reenters || w.failed != nil:
		ok = w.recurse(r, frame)
	default:
		ok = w.deeper(r, frame)
	}
	if !ok && w.explain && s.descends && w.blame != nil {
		w.blame.depth++
	}
	w.since, w.nesting, w.used = since, nesting, used
	return ok
}

// recurse never calls a rule with the arguments that it is already printing.
func (w *printer) recurse(r *rule, frame []Term) bool {
	open := w.open[w.since:]
	if r.grows {
		open = w.open
		w.fuel -= len(open)
	}
	for _, c := range open {
		if c.rule == r && slices.EqualFunc(c.args, frame[:r.Arity], func(a, b Term) bool { return term.EqualOn(w.meter, a, b) }) {
			return false
		}
	}
	if w.failed != nil && w.memorable(r, frame) {
		if blame, known := w.failed[w.key(r, frame)]; known {
			w.blame = blame
			return false
		}
	}
	if !r.reenters {
		return w.deeper(r, frame)
	}
	w.open = append(w.open, call{r, frame[:r.Arity]})
	ok := w.deeper(r, frame)
	if w.open = w.open[:len(w.open)-1]; !ok {
		w.remember(r, frame)
	}
	return ok
}

func (w *printer) deeper(r *rule, frame []Term) (ok bool) {
	if w.depth.Full() {
		ok = w.onFreshStack(r, frame)
	} else {
		ok = w.rule(r, frame)
	}
	if w.depth--; !ok && !r.reenters {
		w.remember(r, frame)
	}
	return ok
}

func (w *printer) onFreshStack(r *rule, frame []Term) (ok bool) {
	budget.OnFreshStack(func() {
		if start := w.End(); r.Arity == 1 && !r.grows && !w.explain && !w.spineFailed {
			if ok = w.spine(r, frame[0]); ok {
				return
			}
			w.spineFailed = true
			w.Truncate(start)
		}
		ok = w.rule(r, frame)
	})
	return ok
}

// memorable holds where no open call has a part in a failure, which would so come again on each route to it.
func (w *printer) memorable(r *rule, frame []Term) bool {
	return r.Cycle != nil && r.Arity > 0 && r.Arity <= 2 && frame[r.Arity-1].Kind() == term.Pair && w.since == len(w.open) && (!r.grows || w.since == 0)
}

func (w *printer) remember(r *rule, frame []Term) {
	if w.memorable(r, frame) {
		if w.failed == nil {
			w.failed = map[failure]*Blame{}
		}
		w.failed[w.key(r, frame)] = w.blame
	}
}

func (w *printer) key(r *rule, frame []Term) failure {
	return failure{r, [2]term.ID{frame[0].ID(), frame[r.Arity-1].ID()}}
}

// round prints one round of a repeat and moves its arguments on. It returns the rule for the next, or nil after the last.
func (w *printer) round(r *rule, frame []Term) (next *rule, ok bool) {
	clauses := r.clauses(frame[0])
	if len(clauses) == 0 {
		return nil, false
	}
	c, start := clauses[0], w.End()
	if ok := w.run(c.steps, frame, r.size); !ok || c.next == nil {
		return nil, ok
	}
	if w.care != nil {
		w.mendRound(r, frame, start)
	}
	for i, slot := range c.next.args[:r.Collected] {
		frame[i] = frame[slot]
	}
	w.spend()
	return c.next.rule, true
}

func (w *printer) repeat(r *rule, frame []Term) (ok bool) {
	for r != nil {
		r, ok = w.round(r, frame)
	}
	return ok
}

// characters is repeat where the first argument is a string that stands for its characters.
func (w *printer) characters(r *rule, frame []Term) (ok bool) {
	for text := frame[0].Text(); r != nil; r, ok = w.round(r, frame) {
		if r.plain != nil {
			plain := plainFront(r.plain, text)
			w.Text, text = append(w.Text, text[:plain]...), text[plain:]
		}
		_, width := utf8.DecodeRuneInString(text)
		if rounds := r.byKind[term.Pair]; len(rounds) > 0 && rounds[0].next == nil || text == "" {
			frame[0] = builtin.Explode(text) // the general search takes all that is left
		} else {
			frame[0], text = term.Cons(term.Str(text[:width]), Term{}), text[width:]
		}
	}
	return ok
}
