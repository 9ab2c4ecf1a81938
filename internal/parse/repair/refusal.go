package repair

import (
	"slices"
	"strconv"
	"strings"

	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/parse/explain"
)

// A text may have the right form and be refused by an action or an attribute: a key is set twice, or an end tag
// has the wrong name. What the parser offers is no help then, and the place that it blames may lie far behind it.

// blameOf returns the offset that the message of a text's failure points at.
func (s *session) blameOf(failure *explain.Failure, text string) int {
	return failure.Error(explain.Text{File: &source.File{Text: text}, Meter: s.Meter}).Pos.Offset
}

// blamesFarBack reports whether the message points before the last token that was read.
func (q *search) blamesFarBack() bool {
	return q.failure.IsRefusal() && q.blamed < q.around.before(q.wrong).Start
}

// blamedSite returns the site of the token that was refused.
func (q *search) blamedSite() site {
	if q.blamed >= q.reach && q.around.before(q.wrong).Kind == Value {
		return site{row: q.around, number: q.wrong - 1}
	}
	r := q.rowFrom(q.blamed-nearby, q.blamed)
	return site{row: r, number: r.find(q.blamed)}
}

// editsAtBlame returns those of the refused token and of the two that follow it.
func (q *search) editsAtBlame() []*candidate {
	p := q.blamedSite()
	sites := []site{p, p, p}
	for i := range sites {
		sites[i].number, sites[i].cost, sites[i].isBehind = p.number+i, costPerToken*(i+1), true
	}
	return slices.Concat(q.renamings(p), q.editsAt(sites))
}

// renamings returns other texts for a refused token. What was written before is the best guess at
// a name that has to agree, and the last, for one that has to differ, gets a number.
func (q *search) renamings(p site) (candidates []*candidate) {
	const mostOthers, mostNumbered = 12, 1000
	old := p.textOf(p.token())
	if p.token().Kind != Value {
		return nil
	}
	texts := []string{old}
	add := func(text string, cost int) {
		if !slices.Contains(texts, text) {
			texts, candidates = append(texts, text), append(candidates, &candidate{edits: []source.Edit{p.replacement(p.number, text)}, cost: cost})
		}
	}
	if wrong := q.failure.Disagreement(); wrong.Found != "" && strings.Contains(old, wrong.Found) {
		add(strings.Replace(old, wrong.Found, wrong.Wanted, 1), costToRespell)
	}
	for _, t := range slices.Backward(p.tokens[:p.number]) {
		if text := p.textOf(t); t.Kind == Value && isRespelling(old, text) && !q.blamesFarBack() {
			add(text, costToRespell)
		} else if t.Kind == Value && len(texts) <= mostOthers {
			add(text, costToDelete[Value])
		}
	}
	stem := strings.TrimRight(old, quotes)
	numbered := func(n int) string { return stem + strconv.Itoa(n) + old[len(stem):] }
	number := 2
	for ; number < mostNumbered && strings.Contains(q.Text, numbered(number)); number++ {
		q.own += len(q.Text) / 64
	}
	add(numbered(number), costToInsert[operator])
	return candidates
}

// mendFarBack takes the first edit at the blamed place after which the parser no longer blames it.
// Each try may cost a check of the whole text, so the first is the likeliest: a new name. The last is to leave out the line.
func (q *search) mendFarBack() {
	p, l := q.blamedSite(), q.lineAt(q.blamed)
	p.isBehind = true
	candidates := q.editsAt([]site{p})
	cheapestFirst(candidates)
	if others := q.renamings(p); len(others) > 0 {
		candidates = slices.Concat(others[len(others)-1:], candidates, others[:len(others)-1])
	}
	line := &candidate{edits: []source.Edit{q.withoutLines(l, l)}, skips: true}
	for _, c := range append(candidates, line) {
		if edit := c.edits[0]; (!q.isSpent() || c == line) && !q.touches(edit) {
			if c.Outcome = q.Parser.Try(edit); c.Accepted || c.Reach > q.reach || c.Reach >= q.failed.Reach && c.Refused && q.blamesAnother(c) {
				q.best, c.progress = c, far
				return
			}
		}
	}
}

func (q *search) blamesAnother(c *candidate) bool {
	edit := c.edits[0]
	failure := q.Parser.Failure(edit, c.Outcome)
	q.own += effortPerByte / 4 * len(q.Text) // for its wording, which the parser does not count
	blamed := edit.Before(q.blameOf(&failure, edit.Apply(q.Text)))
	return failure.Offset() >= edit.After(q.reach) && blamed != q.blamed && (blamed < edit.Start || blamed > edit.End)
}
