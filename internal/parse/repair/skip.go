package repair

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/source"
)

// skip leaves out more and more tokens: from the error, or from one of those before it on its line, and perhaps after
// closing what is open. It goes past the end of the line only if no edit gets the parse any further.
func (q *search) skip() {
	const mostBack, mostClosed = 8, 4
	own := q.lineAt(q.wrongStart())
	starts := slices.DeleteFunc(sitesBack(q.around, q.wrong, 0, wideTokens), func(p site) bool {
		return p.token().Start < own.first || q.wrong-p.number > mostBack && p.token().Start > own.first
	})
	var closings []draft
	kept := q.around.before(q.wrong)
	for d := range q.finishing(draft{Edit: source.Edit{Start: kept.End, End: kept.End}, last: q.textOf(kept)}) {
		if d.Text != "" {
			closings = append(closings, d)
		}
		if d.whole || len(closings) == mostClosed {
			break
		}
	}
	for last, cost := q.wrong, costToSkip; (!q.best.comes(far) || q.best.cost > cost) && !q.isSpent(); last++ {
		t := q.around.at(last)
		if t.Start > own.end && (q.best != nil || q.weak != nil) {
			return
		} else if t.Kind == endOfText {
			q.skipRest(starts)
			return
		}
		if t.Kind != Blank {
			cost += site{row: q.around, number: last}.costToDelete()
			q.tryInOrder(q.skipsTo(last, cost, starts, closings))
		}
	}
}

func (q *search) skipsTo(last, cost int, starts []site, closings []draft) (candidates []*candidate) {
	for _, p := range starts {
		candidates = append(candidates, &candidate{edits: []source.Edit{p.deletion(last)}, cost: cost + p.cost/costPerToken*costToDelete[Keyword], skips: true})
	}
	skipped := source.Edit{Start: q.wrongStart(), End: q.around.at(last).End}
	for _, d := range closings {
		if last == q.wrong {
			candidates = append(candidates, &candidate{edits: []source.Edit{d.Edit}, cost: d.cost})
		}
		candidates = append(candidates, &candidate{edits: []source.Edit{d.Edit, skipped}, cost: d.cost + cost, skips: true})
	}
	return candidates
}

// skipRest is the last resort: the text is finished where it went wrong.
func (q *search) skipRest(starts []site) {
	for i := 0; i < len(starts) && q.best == nil && q.weak == nil; i++ {
		p := starts[i]
		rest := source.Edit{Start: p.previous().End, End: max(q.trimmed(len(q.Text)), p.token().Start)}
		if q.finishFrom(rest, q.textOf(p.previous()), 0); q.best != nil {
			q.best.skips = true
		}
	}
}
