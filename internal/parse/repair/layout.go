package repair

import (
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/source"
)

// slipsOfLayout returns the edits that no parser offers, since they are of what lies between its words: a blank, a margin, or the mark of a comment.
func (q *search) slipsOfLayout() (candidates []*candidate) {
	add := func(e source.Edit, cost int) {
		candidates = append(candidates, &candidate{edits: []source.Edit{e}, cost: cost})
	}
	if at := q.reach; q.lexicon == nil && at > 0 && at < len(q.Text) && !source.IsBlank(q.Text[at-1]) && !source.IsBlank(q.Text[at]) {
		add(source.Edit{Start: at, End: at, Text: " "}, costToInsert[closer]-1)
	}
	if l := q.lineAt(q.reach); q.reach <= l.first && l.indent() >= 0 && (q.lexicon == nil || q.failure.IsRefusal()) {
		for _, margin := range q.marginsBefore(l) {
			add(source.Edit{Start: l.start, End: l.first, Text: margin}, costToRespell+min(max(len(margin)-l.indent(), l.indent()-len(margin)), costToReplace)-1)
		}
	}
	for _, p := range sitesBack(q.around, q.wrong, 0, nearTokens) {
		if e, ok := p.asComment(); ok {
			add(e, costToInsert[separator]+p.cost-1)
			candidates[len(candidates)-1].comments = true
		}
	}
	return candidates
}

// marginsBefore returns the other margins of the lines above one, the nearest first, and one that is deeper than the last.
func (q *search) marginsBefore(l line) (margins []string) {
	const mostLines, step = 64, "  "
	own := q.Text[l.start:l.first]
	for n := 0; n < mostLines && q.trimmed(l.start) > 0; n++ {
		l = q.lineBefore(l.start)
		if margin := q.Text[l.start:l.first]; n == 0 {
			margins = append(margins, margin, margin+step)
		} else if !slices.Contains(margins, margin) {
			margins = append(margins, margin)
		}
	}
	return slices.DeleteFunc(margins, func(margin string) bool { return margin == own })
}

// asComment puts the grammar's mark for a comment in the place of half of it, or of another language's.
func (p site) asComment() (source.Edit, bool) {
	t := p.token()
	rest := strings.TrimLeft(p.Text[t.Start:], "/#-;%!")
	e := source.Edit{Start: t.Start, End: len(p.Text) - len(rest), Text: p.comment}
	startsLine := p.lineAt(t.Start).first == t.Start
	return e, p.comment != "" && e.End > e.Start && (startsLine || t.Kind == Stray) && strings.HasPrefix(rest, " ")
}
