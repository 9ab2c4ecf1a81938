package analyse

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/ir"
)

// cues works out what messages need to know of each item: whether it must come, and what it opens or closes.
type cues struct{ fixed map[*ir.Rule]string }

func newCues() cues { return cues{map[*ir.Rule]string{}} }

// sign is a run of items that always read the same text.
type sign struct {
	first, last int
	text        string
}

func (q cues) annotate(r *ir.Rule) {
	for _, c := range r.Clauses {
		var signs []sign
		read, previous, grows := 0, -1, false
		for i := range c.Items {
			it := &c.Items[i]
			if it.Owner == nil {
				it.Owner = r
			}
			if it.Shortest() == 0 {
				if it.Reads() {
					previous = i
				}
				continue
			}
			switch read++; {
			case read == 1:
				grows = c.Assoc != ir.NoAssoc && i == c.LeftOperand || c.LeftRecursive(i)
			case read == 2 && grows && (c.Assoc != ir.NoAssoc || endsInOperand(c.Items[i+1:], r)):
				it.Cue.Need = ir.Operator
			case read == 2 && grows:
				it.Cue.Need = ir.Suffix
			default:
				it.Cue.Need = ir.Required
			}
			text := q.text(it)
			it.Cue.Ends = it.Cue.Need == ir.Required && text != "" && ir.Shortest(c.Items[i+1:]) == 0
			if last := len(signs) - 1; text != "" && last >= 0 && signs[last].last == previous && it.ReadsLexeme() == nil {
				signs[last].last, signs[last].text = i, signs[last].text+text
			} else if strings.TrimSpace(text) != "" {
				signs = append(signs, sign{i, i, text})
			}
			previous = i
		}
		if len(signs) > 1 {
			pair(c, signs)
		}
	}
}

// endsInOperand reports whether the items read one thing alone, which may hold the rule again.
func endsInOperand(items []ir.Item, r *ir.Rule) bool {
	reading := slices.DeleteFunc(slices.Clone(items), func(it ir.Item) bool { return it.Shortest() == 0 })
	return len(reading) == 1 && reading[0].Rule != nil && reading[0].Rule.Cycle == r.Cycle
}

// text returns what the item reads if that is, in effect, always the same.
func (q cues) text(it *ir.Item) string {
	const longest = 16
	switch {
	case it.Op == ir.Literal, it.Op == ir.Class && (it.Class.Len() == 1 || strings.HasPrefix(it.Label, `"`)):
		return it.Text
	case it.Rule != nil && it.Op != ir.Capture && it.Rule.Lexeme != nil && it.Rule.Lexeme.Kind == ir.Spelled:
		return it.Rule.Lexeme.Text
	case it.Rule == nil || len(it.Args) > 0 || it.Op == ir.Capture || it.Rule.Tokens:
		return ""
	}
	if _, known := q.fixed[it.Rule]; !known && it.Rule.First.Len() == 1 && it.Rule.Shortest <= longest && (it.Rule.Cycle == nil || it.Rule.Repeat) {
		if sample, ok := Sample([]ir.Item{*it}); ok {
			q.fixed[it.Rule] = sample
		}
	}
	return q.fixed[it.Rule]
}

const openers, closers = "([{<", ")]}>"

// pair finds the brackets that match, and takes the first and the last sign for a pair if they look like one.
func pair(c *ir.Clause, signs []sign) {
	link := func(opener, closer sign) {
		from, to := &c.Items[opener.first].Cue, &c.Items[closer.first].Cue
		from.Opens = strings.TrimSpace(opener.text)
		to.Closes, to.Opener, to.OpenerIndex = strings.TrimSpace(closer.text), from.Opens, opener.first
	}
	var open []sign
	for _, s := range signs {
		text := strings.TrimSpace(s.text)
		if top := len(open) - 1; top >= 0 && text != "" && mirrors(lastByte(open[top].text), text[0]) {
			link(open[top], s)
			open = open[:top]
		} else if text != "" && strings.IndexByte(openers, lastByte(text)) >= 0 {
			open = append(open, s)
		}
	}
	first, last := signs[0], signs[len(signs)-1]
	opener, closer := strings.TrimSpace(first.text), strings.TrimSpace(last.text)
	if opener == "" || closer == "" || !ir.Leads(c.Items[:first.first]) || c.Items[first.first].Cue.Opens != "" || c.Items[last.first].Cue.Closes != "" {
		return
	}
	ends := ir.Shortest(c.Items[last.last+1:]) == 0
	if isWord(opener) && isWord(closer) && (ends || followsBlock(c.Items[:last.first])) ||
		ends && (mirrors(opener[0], lastByte(closer)) || opener[0] == lastByte(closer) && !isWord(opener)) {
		link(first, last)
	}
}

func lastByte(text string) byte {
	text = strings.TrimSpace(text)
	return text[len(text)-1]
}

func mirrors(opener, closer byte) bool {
	i := strings.IndexByte(openers, opener)
	return i >= 0 && closers[i] == closer
}

func isWord(text string) bool {
	c, _ := utf8.DecodeLastRuneInString(text)
	return unicode.IsLetter(c)
}

// followsBlock reports whether the items end in any number of things that nest.
func followsBlock(items []ir.Item) bool {
	for _, it := range slices.Backward(items) {
		if it.Reads() {
			return it.Rule != nil && it.Rule.Nullable && it.Rule.Cycle != nil && len(it.Args) > 0
		}
	}
	return false
}
