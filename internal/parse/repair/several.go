package repair

import (
	"slices"
	"sort"
	"strings"

	"github.com/trivium-go/trivium/internal/base/source"
)

// partial is some edits, and the site at which the next may come. The cost of the site is theirs.
type partial struct {
	edits []source.Edit
	site
	daring, quotes bool
	// kept counts the tokens that were left alone since the last edit, and moved says whether it has passed any.
	kept  int
	moved bool
	// reach is that of the parse with the edits, and first what became of the first alone.
	reach int
	first *candidate
}

// trySeveral tries edits in a row, the cheapest first, with up to two tokens left alone between them.
func (q *search) trySeveral() {
	const mostEdits, mostKept, mostCost, mostGrown = 4, 2, 112, 160
	var todo []partial
	var first *candidate
	defer func() {
		if first != nil && (first.comes(mostKept) || first.quotes) && !first.daring { // the other edits are for an error of their own
			q.best = first
		}
	}()
	add := func(p partial) {
		if p.cost <= mostCost {
			todo = slices.Insert(todo, sort.Search(len(todo), func(i int) bool { return todo[i].cost > p.cost }), p)
		}
	}
	for _, p := range sitesBack(q.around, q.wrong, 0, mostKept) {
		add(partial{site: p})
	}
	for grown := 0; len(todo) > 0 && !q.isDone(todo[0].cost); {
		p := todo[0]
		if todo = todo[1:]; (q.best.comes(far) || q.best.isPlain()) && p.cost > q.best.cost+costToReplace {
			return
		} else if c := (&candidate{edits: p.edits, cost: p.cost, daring: p.daring, quotes: p.quotes}); len(p.edits) > 0 && !p.moved {
			if q.try(c); len(c.edits) == 1 {
				p.first = c
			} else if q.best == c {
				first = p.first
			}
			p.reach = c.Reach
		}
		if grown++; grown > mostGrown || len(p.edits) == mostEdits || p.cost+costToRespell > mostCost {
			continue
		}
		words := q.wordsAt(q.cutAfter(p), false)
		if len(words) == 0 {
			continue
		}
		if next := p; len(p.edits) > 0 && p.kept < mostKept && p.token().Kind != endOfText {
			if next.number, next.moved = p.number+1, true; p.token().Kind != Blank {
				next.kept++
			}
			add(next)
		}
		if p.moved && p.reach >= p.token().End && p.token().Kind < Blank { // an edit here would only stand in for one that is needed later
			continue
		}
		for _, c := range p.site.edits(fewOf(words, q.textOf(p.token()))) {
			if edits, fits := p.followedBy(c.edits[0]); fits {
				next := partial{edits: edits, site: p.site, first: p.first, daring: c.daring || p.daring, quotes: c.quotes}
				next.isBehind = false
				for next.cost = c.cost; next.token().Start < edits[len(edits)-1].End && next.token().Kind != endOfText; {
					next.number++
				}
				add(next)
			}
		}
	}
}

// fewOf thins out the words that are likely to lead to the same place, as one operator does as well as another.
func fewOf(words []word, found string) []word {
	most := [...]int{closer: 4, required: 4, separator: 4, operator: 1, keyword: 4, suffix: 2, content: 6}
	return slices.DeleteFunc(words, func(w word) bool {
		if w.isName || w.quote != "" || isRespelling(found, w.text) {
			return false
		}
		most[w.role]--
		return most[w.role] < 0
	})
}

// cutAfter returns the edit that makes a partial's edits, and ends the text at its site.
func (q *search) cutAfter(p partial) source.Edit {
	cut := q.cutAt(p.token().Start)
	if len(p.edits) > 0 {
		cut.Start = max(cut.Start, p.edits[len(p.edits)-1].End)
	}
	return q.merged(append(slices.Clip(p.edits), cut))
}

// followedBy returns the edits and one more, which was made for the text as it stands.
func (p partial) followedBy(e source.Edit) (edits []source.Edit, fits bool) {
	if edits = slices.Clone(p.edits); len(edits) == 0 {
		return append(edits, e), true
	}
	last := &edits[len(edits)-1]
	if e.End > e.Start && e.End <= last.End {
		return nil, false
	}
	switch e.Start, e.End = max(e.Start, last.End), max(e.End, last.End); {
	case e.Start > last.End || e.Text == "" || !p.hasGaps():
	case source.IsBlank(e.Text[0]):
		last.Text = strings.TrimRight(last.Text, " ")
	case endsInWord(last.Text) && startsWord(e.Text):
		e.Text = " " + e.Text
	}
	return append(edits, e), true
}
