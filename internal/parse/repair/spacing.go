package repair

import (
	"strings"

	"github.com/trivium-go/trivium/internal/base/lexer"
	"github.com/trivium-go/trivium/internal/base/source"
)

// site is a place between two tokens, at which the second can be edited too.
type site struct {
	*row
	number int
	// cost is added for its distance from the error.
	cost int
	// inside means that it lies within a token, and closesOnly that the token was read without fault.
	inside, closesOnly bool
	// isBehind means that the parse got through its token.
	isBehind bool
}

func (p site) token() Token    { return p.at(p.number) }
func (p site) previous() Token { return p.before(p.number) }

// hasGaps reports whether blanks can be added and taken out around a token, with no change of meaning.
func (p site) hasGaps() bool {
	if p.startsLexer {
		return !p.inside && !p.token().isTight
	}
	return p.lexicon != nil && p.lexicon.ReadsBlank && !p.inside
}

// skipsBlank reports whether a blank after the new text of an edit would be a gap. That text may have switched a lexer's mode.
func (s *session) skipsBlank(e source.Edit) bool {
	if !s.startsLexer {
		return true
	}
	at := e.Start + len(e.Text)
	e.Text += " "
	return s.inGap(new(lexer.Cursor), e.Apply(s.Text), at, at+1)
}

// inGap reports whether the lexer hides all of a span. The cursor only moves on, so spans must come in order.
func (s *session) inGap(c *lexer.Cursor, text string, start, end int) bool {
	for start < end && c.Offset < end {
		next := *c
		t, hidden := s.lexicon.Lexer.Next(s.Meter, &next, text)
		if next.Offset <= c.Offset || t.End > start && !hidden {
			return false
		} else if t.End > end {
			break
		}
		*c = next
	}
	return true
}

// markExact finds the changes whose outer blanks are no gaps, in the given text or in the repaired one.
func (s *session) markExact() {
	var given, repaired lexer.Cursor
	endsInGaps := func(c *lexer.Cursor, text string, start, end int) bool {
		first := end - len(strings.TrimLeft(text[start:end], source.Blanks))
		last := first + len(strings.TrimRight(text[first:end], source.Blanks))
		return s.inGap(c, text, start, first) && s.inGap(c, text, last, end)
	}
	for _, c := range s.changes {
		if s.startsLexer {
			c.Exact = !endsInGaps(&given, s.Source, c.Start, c.End) || !endsInGaps(&repaired, s.Text, c.At, c.end())
		} else {
			c.Exact = s.lexicon == nil || !s.lexicon.ReadsBlank
		}
	}
}

// runTogether reports whether the first of two tokens would be read otherwise with no blank after it. It ends where the new text of e does.
func (p site) runTogether(first, second string, e source.Edit) bool {
	if first == "" || second == "" || source.IsBlank(first[len(first)-1]) || source.IsBlank(second[0]) {
		return false
	}
	var t Token
	if p.startsLexer && len(p.lexicon.Lexer.Modes) > 1 { // the mode depends on all that came before
		var c lexer.Cursor
		before := p.Text[:e.Start] + e.Text
		p.lexicon.Lexer.Seek(p.Meter, &c, before, max(len(before)-len(first), 0))
		c.Offset = 0
		t = p.nextOfLexer(p.Meter, &c, first+second)
	} else {
		t = p.Next(p.Meter, first+second, 0)
	}
	// Two of a sign may open something that the tokens do not show, as [[ does.
	doubles := first[len(first)-1] == second[0] && !strings.Contains("()]{}", second[:1])
	return t.Start > 0 || t.End > len(first) || doubles || endsInWord(first) && startsWord(second)
}

// insertion puts a word on the side of the gap where it belongs: what starts something goes to the right.
func (p site) insertion(w word) source.Edit {
	at, t := p.previous().End, p.token()
	switch isBare := p.trimmed(t.Start) <= at; {
	case p.inside:
	case p.hasGaps() && isBare && newlineAt(w.text, 0) == w.text && t.Kind < Blank:
		return source.Edit{Start: at, End: t.Start, Text: p.lineLike(p.lineAt(at))}
	case (w.role == content || w.role == keyword) && (t.Kind < Blank || isBare && !strings.Contains(p.Text[at:t.Start], "\n")):
		at = t.Start
	}
	return p.padded(source.Edit{Start: at, End: at, Text: w.text}, p.textOf(p.previous()), t, w)
}

// replacement puts a word in the place of the tokens from this one up to last.
func (p site) replacement(last int, text string) source.Edit {
	return p.padded(source.Edit{Start: p.token().Start, End: p.at(last).End, Text: text}, p.textOf(p.previous()), p.at(last+1), word{})
}

// padded adds the blanks that an edit needs between a text and a token, and those that are printed beside its word.
func (p site) padded(e source.Edit, previous string, next Token, w word) source.Edit {
	if !p.hasGaps() {
		if isKeyword := len(w.text) > 1 && w.role != content && !w.continues && !p.inside; isKeyword && endsInWord(p.Text[:e.Start]) && startsWord(e.Text) {
			e.Text = " " + e.Text
		}
		return e
	}
	own := e.Text
	touches := e.Start > 0 && !source.IsBlank(p.Text[e.Start-1]) && previous != ""
	if touches && own != "" && (w.before || w.role == content && p.printed[previous].after > 0 || p.runTogether(previous, own, source.Edit{Start: e.Start})) {
		e.Text = " " + e.Text
	}
	if own == "" && touches {
		own = previous
	}
	following := p.Text[e.End:max(next.End, e.End)]
	if following != "" && !source.IsBlank(following[0]) && (w.after && next.Kind != Punctuation || w.text != "" && p.printed[following].isBefore() || p.runTogether(own, following, e)) && p.skipsBlank(e) {
		e.Text += " "
	}
	return e
}

// deletion takes out the tokens from this one up to last, with their line or a blank if nothing else needs that.
func (p site) deletion(last int) source.Edit {
	e := source.Edit{Start: p.token().Start, End: p.at(last).End}
	start, end := len(strings.TrimRight(p.Text[:e.Start], " \t")), len(p.Text)-len(strings.TrimLeft(p.Text[e.End:], " \t"))
	startsLine, lineEnd := start == 0 || p.Text[start-1] == '\n', newlineAt(p.Text, end)
	switch {
	case p.token().Kind == Blank && p.hasGaps() && !startsLine && lineEnd == "":
		return source.Edit{Start: len(strings.TrimRight(p.Text[:start], " \t\r")), End: end, Text: " "}
	case p.inside || p.token().Kind == Blank:
	case startsLine && lineEnd != "":
		return source.Edit{Start: start, End: end + len(lineEnd)}
	case lineEnd != "" || end == len(p.Text):
		e.Start = start
	case !p.hasGaps():
	case startsLine || start < e.Start && end > e.End:
		e.End = end
	}
	return p.padded(e, p.textOf(p.previous()), p.at(last+1), word{})
}

// hidesBehindComment reports whether taking out the token would put the next line into a comment.
func (p site) hidesBehindComment() bool {
	return p.token().Kind == Blank && strings.Trim(p.Text[p.previous().End:p.token().Start], source.Blanks) != ""
}
