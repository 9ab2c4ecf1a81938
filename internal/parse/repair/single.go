package repair

import (
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/source"
)

// sitesBack returns the sites from one token backwards, for those that are at least from and at most to tokens away.
func sitesBack(r *row, number, from, to int) (sites []site) {
	const mostBlanks = 4
	for distance, blanks := 0, 0; number >= 0 && distance <= to; number-- {
		if blanks++; r.at(number).Kind != Blank {
			blanks = 0
		}
		if distance >= from && (blanks < mostBlanks || r.before(number).Kind != Blank) {
			sites = append(sites, site{row: r, number: number, isBehind: distance > 0, cost: costPerToken * min(distance, 2*nearTokens+distance/4)})
		}
		if r.before(number).Kind != Blank {
			distance++
		}
	}
	return sites
}

func (q *search) nearSites() []site {
	sites := sitesBack(q.around, q.wrong, 0, nearTokens)
	if start := q.wrongStart(); start < q.reach {
		sites = append(sites, q.sitesWithin(start, q.reach)...)
	}
	if before := q.around.before(q.wrong); before.Kind == Value && !endsInWord(q.textOf(before)) { // it may have taken the next one's quote
		for _, p := range q.sitesWithin(before.Start, before.End-1)[1:] {
			p.closesOnly = true
			sites = append(sites, p)
		}
	}
	return sites
}

// sitesWithin returns the last sites inside a token, up to an offset.
func (q *search) sitesWithin(start, end int) []site {
	const bytes = 120
	r := &row{session: q.session, next: start, split: end, smallUntil: len(q.Text)}
	if end-start > bytes {
		r.next = end - len(strings.ToValidUTF8(q.Text[end-bytes:end], ""))
	}
	sites := sitesBack(r, r.find(end), 0, 3*nearTokens)
	for i := range sites {
		sites[i].inside = true
	}
	return sites
}

// wideSites adds that of the bracket which is still open, and those on the lines that,
// by their indentation, open the block in which the error is or which it closes.
func (q *search) wideSites() []site {
	const perLine = 12
	sites := sitesBack(q.around, q.wrong, nearTokens+1, wideTokens)
	covered, own := q.wrongStart(), q.lineAt(q.wrongStart())
	if len(sites) > 0 {
		covered = sites[len(sites)-1].token().Start
	}
	l := own
	for _, indent := range []int{own.indent(), own.indent() - 1} {
		for (l == own || l.indent() > indent) && q.trimmed(l.start) > 0 && indent >= 0 {
			l = q.lineBefore(l.start)
		}
		if l.first < covered && l.end-l.start < longToken {
			r := q.rowFrom(l.first, 0)
			last := min(r.find(min(l.end, l.first+nearby)), r.find(covered-1))
			for _, p := range sitesBack(r, last, 0, perLine) {
				p.cost = costPerToken * 3 * nearTokens
				sites = append(sites, p)
			}
			covered = l.first
		}
	}
	if open, found := q.closerAt(q.wrongStart()); found && open.openedAt < q.around.at(max(q.wrong-nearTokens, 0)).Start {
		sites = append(sites, site{row: q.rowFrom(open.openedAt, 0), cost: costPerToken * 3 * nearTokens, isBehind: true})
	}
	return sites
}

// wordsAt returns what may follow a text that is cut short by an edit.
func (s *session) wordsAt(cut source.Edit, inside bool) []word {
	next, _ := s.Parser.Ahead(cut, false)
	offers, within := next.Offers(cut.Start + len(cut.Text))
	if inside && s.lexicon != nil {
		offers = within
	}
	s.own += len(offers)
	return s.words(s.Meter, offers)
}

func (q *search) editsAt(sites []site) (candidates []*candidate) {
	for _, p := range sites {
		if q.isSpent() {
			break
		}
		candidates = append(candidates, p.edits(q.wordsAt(q.cutAt(p.token().Start), p.inside))...)
	}
	return candidates
}

// edits returns the candidates of one edit at a site, given the words that may stand there.
func (p site) edits(words []word) (candidates []*candidate) {
	t := p.token()
	add := func(e source.Edit, cost int, daring bool) {
		candidates = append(candidates, &candidate{edits: []source.Edit{e}, cost: cost + p.cost, daring: daring})
	}
	if p.closesOnly {
		words = slices.DeleteFunc(words, func(w word) bool { return w.role != closer || t.Start == p.at(0).End })
	}
	old, removable := p.textOf(t), t.Kind != endOfText && !p.hidesBehindComment() && !p.closesOnly
	if removable {
		add(p.deletion(p.number), p.costToDelete(), t.Kind != Value && strings.Contains(quotes, old))
	}
	allowsName := slices.ContainsFunc(words, func(w word) bool { return w.isName })
	for _, w := range words {
		insert := costToInsert[w.role]
		if p.lexicon == nil && (w.role == content && t.Kind == Blank || w.role != content && p.number > 0 && p.previous().Kind == Blank) {
			insert++ // as in insertion, but here each side of a blank is a site
		}
		add(p.insertion(w), insert, p.closesOnly || (w.quote == w.text || p.inside) && w.role != closer)
		if w.quote != "" && w.role != closer {
			if e, ok := p.quoted(w.quote); ok && (t.Kind == Stray || !allowsName && !p.isBehind) {
				add(e, costToRespell+1, false)
				candidates[len(candidates)-1].quotes = true
			}
			if w.quote != w.text {
				add(p.insertion(word{text: w.quote, role: content}), insert, true)
			} else {
				w.text += w.quote
				add(p.insertion(w), costToInsert[content]+1, false)
				insert = costToInsert[content] + 1
			}
		}
		switch next := p.at(p.number + 1); {
		case !removable || old == w.text || t.Kind == Blank:
		case w.role != content || w.quote == "" && len(w.text) > 1:
			if isRespelling(old, w.text) {
				add(p.replacement(p.number, w.text), costToRespell, false)
				continue
			} else if next.Start == t.End && next.Kind < Blank && len(w.text) > 1 && isRespelling(old+p.textOf(next), w.text) {
				add(p.replacement(p.number+1, w.text), costToRespell+1, false)
			} else if p.holdsHalfOf(w) {
				add(p.replacement(p.number+1, w.text), costToDelete[Value]+costToReplace, false)
			}
			fallthrough
		default:
			e, cost := p.replacement(p.number, w.text), p.costToReplace(w, insert)
			if cost < insert {
				e = p.padded(source.Edit{Start: t.Start, End: t.End, Text: w.text}, p.textOf(p.previous()), next, w)
			}
			add(e, cost, w.quote == w.text)
		}
	}
	return candidates
}

const quotes = "\"'`“”‘’"

// holdsHalfOf reports whether the token, or the next on its line, is one end of a sign whose other end is wrong, as in  x [ for [[.
func (p site) holdsHalfOf(w word) bool {
	t, next := p.token(), p.at(p.number+1)
	isBeside := next.Kind < Blank && strings.Trim(p.Text[t.End:next.Start], " \t") == ""
	return isBeside && len(w.text) == 2 && !startsWord(w.text) && (p.textOf(t) == w.text[:1] || p.textOf(next) == w.text[1:])
}

// costToReplace is low for a sign that stands alone where another has to, as in "name: value" for "name = value".
func (p site) costToReplace(w word, insert int) int {
	t := p.token()
	if w.role == required && !startsWord(w.text) && w.quote == "" && (t.Kind == Stray || t.Kind == Punctuation) && strings.HasPrefix(p.Text[t.End:], " ") && !p.isBehind {
		return insert - 1
	}
	return max(insert, costToDelete[t.Kind], p.costToDelete()) + costToReplace
}

func (p site) costToDelete() int {
	switch t := p.token(); {
	case t.Kind != Blank && p.textOf(t) == p.textOf(p.previous()):
		return costOfDouble
	case t.Kind == Stray && (strings.Contains(quotes, p.textOf(t)) || p.isInNumber()):
		return costOfMeaning
	}
	return costToDelete[p.token().Kind]
}

// isInNumber reports whether the token touches a digit, where characters are edited. Without its point, .5 is another number.
func (p site) isInNumber() bool {
	t := p.token()
	return !p.hasGaps() && strings.ContainsAny(p.Text[max(t.Start-1, 0):min(t.End+1, len(p.Text))], "0123456789")
}

// quoted puts the right quotes around a word, or in the place of the wrong ones around a text.
func (p site) quoted(quote string) (source.Edit, bool) {
	t := p.token()
	old := p.textOf(t)
	if t.Kind == Stray && strings.Contains(quotes, old) {
		rest := p.Text[t.End:min(t.End+4*nearby, len(p.Text))]
		closing := strings.NewReplacer("“", "”", "‘", "’").Replace(old)
		inner, _, closed := strings.Cut(rest, closing)
		edit := source.Edit{Start: t.Start, End: t.End + len(inner) + len(closing), Text: quote + inner + quote}
		return edit, closed && old != quote && !strings.ContainsAny(inner, quote+"\n")
	}
	return source.Edit{Start: t.Start, End: t.End, Text: quote + old + quote}, startsWord(old) && endsInWord(old) && !p.inside
}
