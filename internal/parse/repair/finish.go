package repair

import (
	"cmp"
	"iter"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/explain"
)

// A text that stops too soon is finished a step at a time. Each step is a closer, or else the fewest words of something
// that an open clause needs, so each leaves less to do. {"a": [1, {"b is finished by  "  :  null  }  ]  }.

// closeText is for an error at the end of the text.
func (q *search) closeText() {
	// With more to close, a hint makes no progress that would show. It is enough that it brings no new error.
	hints := q.missingClosers()
	cheapestFirst(hints)
	for _, c := range hints {
		if !q.isSpent() && q.isLaidOut(c.edits[0].Start) {
			if q.try(c); c.Accepted || c.hinted && c.Reach >= q.failed.Reach {
				q.best = c
				return
			}
		}
	}
	q.until = q.allowed // no error can follow
	end, began := q.trimmed(len(q.Text)), q.unclosedAt()
	if began < end {
		if q.closeAtALineEnd(began); q.best != nil {
			return
		}
		lineEnd := min(len(strings.TrimRight(q.Text, "\r\n")), q.reach)
		q.finishFrom(source.Edit{Start: lineEnd, End: lineEnd}, "", 0)
		if q.finishFrom(source.Edit{Start: q.reach, End: q.reach}, "", 0); end-q.wrongStart() > longToken {
			return
		}
	}
	last := q.around.find(len(q.Text))
	for last > 0 && q.around.before(last).Kind == Blank {
		last--
	}
	kept := q.around.before(last)
	if began >= end && (kept.End < end || last == 0 && end > 0) { // a comment follows
		q.finishFrom(source.Edit{Start: end, End: end, Text: q.lineLike(q.lineAt(end))}, "", 1)
	}
	if last > 0 || end == 0 {
		q.finishFrom(source.Edit{Start: kept.End, End: kept.End}, q.textOf(kept), 0)
	}
	if p := (site{row: q.around, number: max(last-1, 0)}); last > 0 && (kept.Kind != Value || q.best == nil) {
		q.finishFrom(source.Edit{Start: p.previous().End, End: kept.End}, q.textOf(p.previous()), costToDelete[kept.Kind])
	}
}

// unclosedAt returns the start of the lexeme or the quoted text in which the parse stopped, or else where it did.
func (q *search) unclosedAt() int {
	between, _ := q.failure.Offers(q.reach)
	if i := slices.IndexFunc(between, closesQuote); i >= 0 {
		return between[i].OpenedAt
	}
	return q.wrongStart()
}

// closeAtALineEnd ends a string or a comment on the first of its lines after which the text has no error.
func (q *search) closeAtALineEnd(began int) {
	const mostLines = 64
	words := q.wordsAt(q.cutAt(q.reach), true)
	if len(words) == 0 || words[0].role != closer {
		return
	}
	for l, n := q.lineAt(began), 0; n < mostLines && l.end < q.trimmed(len(q.Text)) && q.best == nil && !q.isSpent(); l, n = q.lineAfter(l), n+1 {
		q.tryFinished(draft{Edit: source.Edit{Start: l.end, End: l.end, Text: words[0].text}})
	}
}

// isLaidOut reports whether the lines near an offset are indented at all, so that their indentation can mean something.
func (q *search) isLaidOut(offset int) bool {
	near := q.Text[max(offset-16*nearby, 0):min(offset+16*nearby, len(q.Text))]
	return strings.Contains(near, "\n ") || strings.Contains(near, "\n\t") || q.lineAfter(q.lineAt(offset)).indent() < 0
}

// finishFrom tries an edit with all that the text then needs to be whole. previous is the token before it.
func (q *search) finishFrom(e source.Edit, previous string, cost int) {
	for d := range q.finishing(draft{Edit: e, last: previous, cost: cost}) {
		if d.whole {
			q.tryWithEnding(d)
			return
		}
	}
}

// tryWithEnding lets the blanks that the text ends in stand for a draft's last newline, or else follow it, or else go.
func (q *search) tryWithEnding(d draft) {
	shorter, all := d, d
	if shorter.Text = strings.TrimRight(d.Text, "\r\n"); shorter.Text != d.Text && strings.Contains(q.Text[d.End:], "\n") {
		q.tryFinished(shorter)
	}
	if q.tryFinished(d); q.trimmed(len(q.Text)) <= d.End && d.End < len(q.Text) {
		all.End = len(q.Text)
		q.tryFinished(all)
	}
}

func (q *search) tryFinished(d draft) {
	if c := (&candidate{edits: []source.Edit{d.Edit}, cost: d.cost, progress: far}); !q.touches(d.Edit) && (q.best == nil || q.best.cost > c.cost) {
		if c.Outcome = q.Parser.Try(d.Edit); c.Accepted && c.beats(q.best) {
			q.best = c
		}
	}
}

// draft is an edit that grows by a word at a time, with the rest of the text left aside.
type draft struct {
	source.Edit
	// last is the token that it ends in.
	last string
	cost int
	// aimless counts the steps since the last closer, and optional those that no clause asked for.
	aimless, optional int
	whole             bool
}

// finishing yields the drafts on the way to a whole text, depth first.
func (q *search) finishing(first draft) iter.Seq[draft] {
	const mostDeadEnds, mostAimless = 24, 16
	return func(yield func(draft) bool) {
		for todo, deadEnds := []draft{first}, 0; len(todo) > 0 && deadEnds < mostDeadEnds && !q.isSpent(); {
			d := todo[len(todo)-1]
			todo = todo[:len(todo)-1]
			next, whole := q.Parser.Ahead(source.Edit{Start: d.Start, End: len(q.Text), Text: d.Text}, true)
			if wrong := next.Disagreement(); !whole && wrong.Found != "" && d.last == wrong.Found && strings.HasSuffix(d.Text, d.last) {
				d.Text, d.last, d.aimless = strings.TrimSuffix(d.Text, d.last)+wrong.Wanted, "", 0
				todo = append(todo, d)
				continue
			}
			between, inside := next.Offers(d.Start + len(d.Text))
			if d.whole = whole; !whole && (len(between)+len(inside) == 0 || d.aimless > mostAimless) {
				deadEnds++
				continue
			} else if !yield(d) {
				return
			}
			steps := q.steps(d, between, false)
			if len(between) == 0 {
				steps = q.steps(d, inside, true)
			}
			slices.Reverse(steps)
			todo = append(todo, steps...)
		}
	}
}

// steps returns the few best ways to go on from a draft.
func (q *search) steps(d draft, offers []explain.Offer, inside bool) (steps []draft) {
	const mostSteps, mostOptional = 4, 2
	type step struct {
		words []word
		cost  int
	}
	var needed []step
	// A literal may only seem to have begun, as "" does at a closing quote.
	if isFresh := func(o explain.Offer) bool { return o.Matched == 0 }; slices.ContainsFunc(offers, isFresh) {
		offers = slices.DeleteFunc(slices.Clone(offers), func(o explain.Offer) bool { return !isFresh(o) && o.OpenedAt < 0 })
	}
	seen := map[*ir.Item]bool{}
	for _, o := range offers {
		if w := q.wordOf(q.Meter, o); w.role <= required && w.text != "" {
			needed = append(needed, step{[]word{w}, costToInsert[w.role] + int(w.role)})
		} else if o.Via != nil && o.Via.Cue.Need == ir.Required && !seen[o.Via] {
			if words := q.fewest(q.Meter, o.Via); len(words) > 0 {
				needed = append(needed, step{words, len(words) * costToInsert[content]})
			}
			seen[o.Via] = true
		}
	}
	slices.SortStableFunc(needed, func(a, b step) int { return cmp.Or(a.cost-b.cost, b.words[0].openedAt-a.words[0].openedAt) })
	if len(needed) == 0 && d.optional < mostOptional {
		d.optional++
		for _, w := range q.words(q.Meter, offers) {
			if own := (step{[]word{w}, costToInsert[w.role]}); newlineAt(w.text, 0) == "" {
				needed = append(needed, own)
			} else { // it is the likeliest to end something
				needed = slices.Insert(needed, 0, own)
			}
		}
	}
	for _, s := range needed {
		for _, next := range q.extended(d, s.words, inside) {
			if next.cost += s.cost; len(steps) < mostSteps && !slices.ContainsFunc(steps, func(old draft) bool { return old.Text == next.Text }) {
				steps = append(steps, next)
			}
		}
	}
	return steps
}

// extended returns a draft with more words: first on a line of their own, if that is where they belong, and then on the same.
func (q *search) extended(d draft, words []word, inside bool) (drafts []draft) {
	if d.aimless++; words[0].role == closer {
		d.aimless = 0
		if w := words[0]; !inside && w.openedAt < d.Start && q.lineAt(w.openedAt).end < d.Start && q.wantsOwnLine(w) {
			ownLine := d
			ownLine.Text, ownLine.last = strings.TrimRight(d.Text, " ")+q.lineLike(q.lineAt(w.openedAt))+w.text, w.text
			drafts = append(drafts, ownLine)
		}
	}
	p := site{row: q.around, inside: inside}
	for _, w := range words {
		ends := q.Text[max(d.Start-1, 0):d.Start] + d.Text
		if p.hasGaps() && ends != "" && !source.IsBlank(ends[len(ends)-1]) && (w.before || q.printed[d.last].after > 0 || p.runTogether(d.last, w.text, d.Edit)) && q.skipsBlank(d.Edit) {
			d.Text += " "
		}
		d.Text, d.last = d.Text+w.text, w.text
	}
	return append(drafts, d)
}
