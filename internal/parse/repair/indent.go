package repair

import (
	"strings"

	"github.com/trivium-go/trivium/internal/base/source"
)

// A missing closer shows late, since each block around it takes the closer of the next. In
//
//	function f()
//	  if a then
//	    g()
//	  h()
//	end
//
// the parser misses the "end" of the function. But the last line is indented as the function is, and closes the if.
// So it is the if that has none, and the first line that is no deeper than the if shows where that belongs.

// missingClosers returns the places where the indentation asks for a closer of what is open at the error.
func (q *search) missingClosers() (candidates []*candidate) {
	at := q.wrongStart()
	own, tried := q.lineAt(at), -1
	// The first words of a line may have been taken for something that goes on in the block.
	for _, offset := range []int{at, min(own.first, at), q.lineBefore(own.start).first} {
		if open, found := q.closerAt(offset); found && open.openedAt != tried && (tried < 0 || offset >= own.start) {
			candidates, tried = append(candidates, q.placesFor(open, at)...), open.openedAt
		}
	}
	if open, found := q.namedCloser(); found {
		candidates = append(candidates, q.placesFor(open, at)...)
	}
	return candidates
}

// namedCloser is for a name that does not agree with an earlier one, as an end tag's. It returns the words that would close that one.
func (q *search) namedCloser() (word, bool) {
	const mostSteps = 8
	wrong := q.failure.Disagreement()
	if wrong.Wanted == "" {
		return word{}, false
	}
	end, steps, named := q.trimmed(q.lineAt(wrong.WantedAt).end), 0, ""
	for d := range q.finishing(draft{Edit: source.Edit{Start: end, End: end}}) {
		if named != "" { // with the step after the name
			return word{text: strings.TrimSpace(d.Text), role: closer, openedAt: wrong.WantedAt}, true
		} else if steps++; steps > mostSteps {
			break
		} else if strings.HasSuffix(d.Text, wrong.Wanted) {
			named = d.Text
		}
	}
	return word{}, false
}

// placesFor returns where a closer, or that of a block inside its own, is missing before an offset.
func (q *search) placesFor(open word, at int) (candidates []*candidate) {
	const mostPlaces = 4
	for l, places := q.lineAt(open.openedAt), 0; places < mostPlaces && l.indent() >= 0 && !q.isSpent(); {
		opener := q.lineAt(open.openedAt)
		for l = q.lineAfter(l); l.indent() > opener.indent() && l.first <= at; {
			l = q.lineAfter(l)
		}
		if l.first > at && l.indent() >= 0 {
			break
		}
		inner, closes := q.closerAt(l.first)
		switch closes = closes && strings.HasPrefix(q.Text[l.first:], inner.text); {
		case l.indent() >= 0 && !q.startsWithToken(l):
		case closes && l.indent() == opener.indent() && inner.openedAt <= open.openedAt:
			return candidates
		case closes && l.indent() == opener.indent():
			open, l = inner, q.lineAt(inner.openedAt)
		case l.indent() == opener.indent() && !closes && q.dividesBlock(l):
		default:
			for i, e := range q.closings(open, opener, l) {
				candidates = append(candidates, &candidate{edits: []source.Edit{e}, cost: costOfHint + min(places+i, 2), hinted: l.indent() >= 0})
			}
			places++
		}
	}
	return candidates
}

// closerAt returns the closer of the innermost bracket or block that could end at an offset.
func (q *search) closerAt(offset int) (word, bool) {
	words := q.wordsAt(q.cutAt(offset), false)
	if len(words) == 0 || words[0].role != closer || words[0].quote != "" {
		return word{}, false
	}
	return words[0], true
}

// startsWithToken is false for a comment, and for a line within one or within a string.
func (q *search) startsWithToken(l line) bool { return q.rowFrom(l.first, 0).at(0).Start == l.first }

// dividesBlock holds for a line such as "else": what follows it is deeper, although it opens nothing.
func (q *search) dividesBlock(l line) bool {
	next := q.lineAfter(l)
	if next.indent() <= l.indent() || next.first > q.reach {
		return false
	}
	open, found := q.closerAt(next.first)
	return found && open.openedAt < l.start
}

// closings returns the ways to put a closer before a line, the best first.
func (q *search) closings(w word, opener, before line) (edits []source.Edit) {
	if sign := smallToken(q.Text, before.first); before.indent() == opener.indent() && sign.Kind == Stray && !strings.ContainsAny(q.textOf(sign), quotes+"([{<") {
		edits = append(edits, source.Edit{Start: before.first, End: before.first, Text: w.text})
	}
	last := q.lineBefore(before.start)
	for last.start > opener.start && last.indent() <= opener.indent() && !q.startsWithToken(last) { // such a comment is about what follows
		last = q.lineBefore(last.start)
	}
	ownLine := source.Edit{Start: last.end, End: last.end, Text: q.lineLike(opener) + w.text}
	if last != opener && q.wantsOwnLine(w) {
		edits = append(edits, ownLine)
	}
	r := q.rowFrom(max(last.first, last.end-nearby), 0)
	for _, p := range sitesBack(r, r.find(q.trimmed(last.end)), 0, 2) {
		if p.previous().Kind != Blank && p.previous().End > w.openedAt {
			edits = append(edits, p.insertion(w))
		}
	}
	return edits
}

// wantsOwnLine holds for the closer of a keyword, or of a bracket that ends its line.
func (s *session) wantsOwnLine(w word) bool {
	opener, end := smallToken(s.Text, w.openedAt), s.lineAt(w.openedAt).end
	return w.quote == "" && (opener.Kind == Value || s.trimmed(end) == opener.End || s.pastGap(s.Meter, s.Text[:end], opener.End) == end)
}
