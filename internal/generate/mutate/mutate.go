// Package mutate makes new texts from valid ones: by moving the matches of rules about, or by filling the gaps between lexemes.
// It only proposes. The caller parses each proposal, since a rule's text need not be right in another place.
package mutate

import (
	"slices"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/generate/dice"
	"github.com/trivium-go/trivium/internal/ir"
)

// Text is a valid text and the matches of rules in it, inner ones first.
type Text struct {
	Text  string
	Spans []ir.Event
	// Spaced means that a blank may stand between two lexemes.
	Spaced bool
}

// with puts a part in place of a span. A blank keeps it apart from a word that the old text did not touch.
func (t Text) with(start, end int, part string) string {
	before, after := t.Text[:start], t.Text[end:]
	if t.Spaced && joins(part, after) && !joins(t.Text[:end], after) {
		part += " "
	}
	if t.Spaced && joins(before, part+after) && !joins(before, t.Text[start:]) {
		part = " " + part
	}
	return before + part + after
}

func joins(before, after string) bool {
	inWord := func(c rune, _ int) bool { return source.InWord(c) }
	return inWord(utf8.DecodeLastRuneInString(before)) && inWord(utf8.DecodeRuneInString(after))
}

// Pool holds the distinct texts of each rule in a corpus.
type Pool struct {
	Texts  []Text
	byRule map[string][]string
}

// NewPool returns the pool of some texts.
func NewPool(texts []Text) *Pool {
	p := &Pool{Texts: texts, byRule: map[string][]string{}}
	seen := map[[2]string]bool{}
	for _, t := range texts {
		for _, e := range t.Spans {
			if part := t.Text[e.Start:e.End]; !seen[[2]string{e.Rule, part}] {
				seen[[2]string{e.Rule, part}], p.byRule[e.Rule] = true, append(p.byRule[e.Rule], part)
			}
		}
	}
	return p
}

// Has reports whether a text is one of the corpus.
func (p *Pool) Has(text string) bool {
	return slices.ContainsFunc(p.Texts, func(t Text) bool { return t.Text == text })
}

// pick returns a span. Each rule is as likely as another, or else the letters of strings would get nearly every change.
func pick(d *dice.Dice, spans []ir.Event) ir.Event {
	var rules []string
	for _, e := range spans {
		if !slices.Contains(rules, e.Rule) {
			rules = append(rules, e.Rule)
		}
	}
	rule := dice.Pick(d, rules)
	return dice.Pick(d, slices.DeleteFunc(slices.Clone(spans), func(e ir.Event) bool { return e.Rule != rule }))
}

// Change proposes t with one match replaced, dropped or doubled. fresh returns a new text of a rule, if it can.
func (p *Pool) Change(d *dice.Dice, t Text, fresh func(rule string) (string, bool)) string {
	if len(t.Spans) == 0 {
		return t.Text
	}
	e := pick(d, t.Spans)
	if e.End-e.Start > len(t.Text)/2 && !d.OneIn(8) { // a change to that would keep little of the text
		e = dice.Pick(d, t.Spans)
	}
	// A neighbour in a list gives the separator.
	next := slices.IndexFunc(t.Spans, func(other ir.Event) bool { return other.Rule == e.Rule && other.Start >= e.End && other.End > e.End })
	switch roll := d.Below(8); {
	case roll == 7 && next >= 0:
		return t.with(e.Start, t.Spans[next].Start, "")
	case roll >= 5 && next >= 0:
		return t.with(e.Start, e.Start, p.part(d, t, e)+t.Text[e.End:t.Spans[next].Start])
	case roll >= 3:
		if part, ok := fresh(e.Rule); ok {
			return t.with(e.Start, e.End, part)
		}
	}
	return t.with(e.Start, e.End, p.part(d, t, e))
}

// part returns a text of the span's rule from anywhere in the corpus.
func (p *Pool) part(d *dice.Dice, t Text, e ir.Event) string {
	if parts := p.byRule[e.Rule]; len(parts) > 0 {
		return dice.Pick(d, parts)
	}
	return t.Text[e.Start:e.End]
}

// Cut proposes a shorter text, on the way to one of at most so many bytes.
func (p *Pool) Cut(d *dice.Dice, t Text, most int) string {
	if len(t.Spans) == 0 {
		return t.Text
	}
	const draws = 8
	e := pick(d, t.Spans)
	same := slices.DeleteFunc(slices.Clone(t.Spans), func(other ir.Event) bool { return other.Rule != e.Rule })
	best := t.Text
	for range draws {
		a, b := dice.Pick(d, same), dice.Pick(d, same)
		proposals := []string{t.with(a.Start, a.End, p.part(d, t, a)), t.with(min(a.Start, b.Start), max(a.Start, b.Start), ""), t.Text[a.Start:a.End]}
		// The nearer to the bound, the more of the text is kept.
		if proposal := dice.Pick(d, proposals); distance(len(proposal), most) < distance(len(best), most) {
			best = proposal
		}
	}
	return best
}

func distance(size, most int) int { return max(size-most, (most-size)/4) }

// Fill returns the text with pieces put into some of its gaps. keeps reports whether a proposal still has the same term.
func Fill(d *dice.Dice, text string, gaps []ir.Event, piece func(*ir.Lexicon) string, keeps func(string) bool) string {
	const mostChanges = 32
	rarity := max(2+d.Below(6), len(gaps)/mostChanges)
	for _, gap := range slices.Backward(gaps) { // so that the earlier offsets hold
		if !d.OneIn(rarity) {
			continue
		}
		noise := piece(gap.Gap)
		for d.OneIn(3) {
			noise += piece(gap.Gap)
		}
		// A comment may need the end of its line, and a blank to part it from an operator.
		for _, filling := range []string{noise, noise + "\n", " " + noise + "\n"} {
			if proposal := text[:gap.Start] + filling + text[gap.Start:]; keeps(proposal) {
				text = proposal
				break
			}
		}
	}
	return text
}
