package repair

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/explain"
)

// word is a text that an edit can put in: a lexeme, or without lexemes a literal or a character.
type word struct {
	text string
	role role
	// before and after say where the grammar prints a blank beside it.
	before, after bool
	// openedAt is where the text that a closer closes began.
	openedAt int
	// quote is set if it opens or closes a quoted text, or is an empty one.
	quote string
	// isName marks the stand-in for an identifier, and continues the rest of a literal.
	isName, continues bool
}

// role is what a word would do at its place.
type role uint8

const (
	closer    role = iota
	required       // its clause has begun, and can go on with nothing else
	separator      // a sign that may come
	operator
	keyword // one that may come
	suffix  // as the bracket of a call
	content // it makes up something that the author did not write
)

// The costs of edits. They favour what loses least of the text and makes up least.
var (
	costToInsert = [...]int{closer: 20, required: 20, separator: 22, operator: 26, keyword: 29, suffix: 28, content: 32}
	costToDelete = [...]int{Stray: 18, Punctuation: 24, Blank: 27, Keyword: 28, Value: 40}
)

const (
	costOfHint, costToRespell, costOfDouble = 12, 15, 17
	// costOfMeaning is for deleting a character that changes how its neighbours are read.
	costOfMeaning = 36
	// costToSkip is added to that of the tokens which are left out.
	costToSkip = 20
	// costToReplace is added to the dearer of its two halves, and costPerToken for each one back from the error.
	costToReplace, costPerToken = 5, 2
)

func closesQuote(o explain.Offer) bool {
	return o.Via != nil && o.OpenedAt >= 0 && o.Via.Cue.Closes != "" && o.Via.Cue.Closes == o.Via.Cue.Opener
}

// wordOf returns the word of an offer. It has no text if none is known.
func (l *Language) wordOf(meter *budget.Meter, o explain.Offer) (w word) {
	if o.Lexeme != nil {
		if w = l.wordFor(meter, o.Lexeme); len(w.text) == 2 && w.text[0] == w.text[1] && w.role == content && (o.Via == nil || o.Via.Cue.Need != ir.Suffix) {
			w.quote = w.text[:1]
		}
	} else if w = (word{text: o.Item.Text[o.Matched:], role: separator}); o.Item.Class.Len() > len(source.Blanks) && !strings.HasPrefix(o.Item.Label, `"`) {
		w.role = content
	} else if len(w.text) == 1 && strings.Contains("\"'`", w.text) && (o.Item.Cue.Opens != "" || o.Matched > 0) {
		w.quote = w.text
	}
	var cue ir.Cue
	if w.openedAt = o.OpenedAt; o.Via != nil {
		cue = o.Via.Cue
	}
	first, _ := utf8.DecodeRuneInString(w.text)
	switch {
	case cue.Closes != "" && o.OpenedAt >= 0:
		if w.role, w.before = closer, w.before || source.InWord(first); o.Matched == 0 {
			w.text = cue.Closes
		}
		if closesQuote(o) {
			w.quote = cue.Closes
		}
	case o.Matched > 0:
		w.role, w.continues = required, true
	case w.role == content:
	case cue.Need == ir.Operator:
		w.role = operator
	case cue.Need == ir.Suffix:
		w.role = suffix
	case cue.Need == ir.Required && o.Sole:
		w.role = required
	case cue.Need == ir.Required:
		w.role = content
	case source.InWord(first):
		w.role = keyword
	}
	return w
}

// words returns those of some offers, each once and in its cheapest role. Of two with one role, the grammar's earlier comes first.
func (l *Language) words(meter *budget.Meter, offers []explain.Offer) (words []word) {
	places := map[string]int{}
	for _, o := range offers {
		w := l.wordOf(meter, o)
		if i, known := places[w.text]; !known && w.text != "" {
			places[w.text], words = len(words), append(words, w)
		} else if known && cmp.Or(int(w.role)-int(words[i].role), words[i].openedAt-w.openedAt) < 0 {
			words[i] = w
		}
	}
	slices.SortStableFunc(words, func(a, b word) int { return cmp.Or(int(a.role)-int(b.role), b.openedAt-a.openedAt) })
	return words
}

// Literals returns the fixed texts among some offers, the cheapest to insert first, and whether an identifier is among them.
func (l *Language) Literals(meter *budget.Meter, offers []explain.Offer) (literals []string, name bool) {
	if slices.ContainsFunc(offers, closesQuote) {
		return nil, false
	}
	isFixed := func(o explain.Offer) bool {
		if o.Lexeme == nil {
			return o.Item.Op == ir.Literal && o.Matched == 0
		}
		name = name || o.Lexeme.Lexeme.Kind == ir.Identifier
		return l.wordFor(meter, o.Lexeme).role != content
	}
	for _, w := range l.words(meter, slices.DeleteFunc(slices.Clone(offers), func(o explain.Offer) bool { return !isFixed(o) })) {
		if strings.TrimSpace(w.text) != "" {
			literals = append(literals, w.text)
		}
	}
	return literals, name
}

// isRespelling reports whether one text is likely a slip for another, as retrun is for return, or != for ~=.
func isRespelling(typed, meant string) bool {
	const long = 5
	typed, meant = strings.ToLower(typed), strings.ToLower(meant)
	typedFirst, _ := utf8.DecodeRuneInString(typed)
	meantFirst, _ := utf8.DecodeRuneInString(meant)
	most := 1
	switch longer, shorter := max(len(typed), len(meant)), min(len(typed), len(meant)); {
	case typed == meant:
		return true
	case source.InWord(typedFirst) != source.InWord(meantFirst), longer < 2, longer > shorter+2, source.InWord(typedFirst) && shorter < 2:
		return false
	case shorter >= long || sameLetters(typed, meant):
		most = 2
	}
	return source.Distance(typed, meant) <= most
}

func sameLetters(a, b string) bool {
	x, y := []byte(a), []byte(b)
	slices.Sort(x)
	slices.Sort(y)
	return slices.Equal(x, y)
}
