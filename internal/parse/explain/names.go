package explain

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/analyse"
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/charset"
	"github.com/trivium-go/trivium/internal/base/lexer"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

const endOfLine = "end of line"

// names returns what to call an item that no label or lexeme covers.
func names(it *ir.Item, matched int) []string {
	switch {
	case it.Op == ir.Literal:
		return []string{term.Quote(it.Text[matched:])}
	case it.Op == ir.Not && it.Cue.Need == ir.Optional && it.Owner != nil && it.Owner.Written() && leads(it):
		return []string{it.Owner.Called()}
	case it.Op == ir.Not || it.Op == ir.Peek:
		return nil
	case it.Op == ir.Class && !it.Prose && !strings.HasPrefix(it.Label, `"`):
		return describe(it.Class, it.Owner)
	case it.Op == ir.Longest || it.Op == ir.Skip:
		return describe(it.Rule.First, it.Owner)
	}
	return []string{it.Label}
}

// leads reports whether a lookahead is the first thing in a clause of its rule.
func leads(it *ir.Item) bool {
	for _, c := range it.Owner.Clauses {
		if len(c.Items) > 1 && c.Items[0].Op == ir.Not && c.Items[0].Rule == it.Rule {
			return true
		}
	}
	return false
}

var (
	digits  = charset.Set{{Lo: '0', Hi: '9'}}
	lower   = charset.Set{{Lo: 'a', Hi: 'z'}}
	upper   = charset.Set{{Lo: 'A', Hi: 'Z'}}
	blanks  = charset.New(charset.Range{Lo: '\t', Hi: '\r'}, charset.Range{Lo: ' ', Hi: ' '})
	letters = upper.Union(lower)
)

type kind struct {
	set  charset.Set
	name string
}

// kinds holds the sets that have words, each before those that it covers.
var kinds = append([]kind{
	{letters, "a letter"}, {lower, "a lower-case letter"}, {upper, "a capital letter"},
	{digits.Union(charset.Set{{Lo: 'A', Hi: 'F'}, {Lo: 'a', Hi: 'f'}}), "a hexadecimal digit"}, {digits, "a digit"},
}, digitRanges()...)

func digitRanges() (ranges []kind) {
	for span := rune(8); span >= 2; span-- {
		for lo := '0'; lo+span <= '9'; lo++ {
			ranges = append(ranges, kind{charset.Set{{Lo: lo, Hi: lo + span}}, fmt.Sprintf("a digit from %c to %c", lo, lo+span)})
		}
	}
	return ranges
}

// covers reports whether one name stands for all the characters of another, and more.
func covers(wide, narrow string) bool {
	set := setOf(narrow)
	return wide != narrow && set != nil && setOf(wide).Covers(set)
}

// setOf returns the characters that a kind's name or one quoted character stands for, or nil.
func setOf(name string) charset.Set {
	if len(name) == 3 && name[0] == '"' {
		return charset.Of(rune(name[1]))
	} else if i := slices.IndexFunc(kinds, func(k kind) bool { return k.name == name }); i >= 0 {
		return kinds[i].set
	}
	return nil
}

// describe puts a class into words and single characters. One that has no short description goes by the name of its rule.
func describe(class charset.Set, owner *ir.Rule) (words []string) {
	const few = 6
	rest := class
	for _, kind := range kinds {
		if rest.Covers(kind.set) {
			words, rest = append(words, kind.name), rest.Minus(kind.set)
		}
	}
	if rest.Has(' ') && rest.Intersect(blanks).Len() > 1 {
		words, rest = append(words, "white space"), rest.Minus(blanks)
	}
	if rest.Len() > few {
		if class.Len() > charset.All.Len()/2 || owner == nil {
			return []string{"a character"}
		}
		return []string{owner.Called()}
	}
	for i := range rest.Len() {
		words = append(words, term.Quote(string(rest.At(i))))
	}
	return words
}

func lexemeName(rule *ir.Rule) string {
	switch lexeme := rule.Lexeme; {
	case lexeme.Kind == ir.Spelled:
		return term.Quote(lexeme.Text)
	case lexeme.Kind == ir.Piece:
		return "comment"
	case lexeme.Kind != ir.Unnamed:
	case rule.Arity == 0 && isFixed(lexeme.Form):
		text, _ := analyse.Sample(lexeme.Form.Clauses[0].Items)
		return term.Quote(text)
	case rule.First.Len() > 1 && rule.Label == "" && len(describe(rule.First, nil)) <= 2 && describe(rule.First, nil)[0] != "a character":
		return source.Either(describe(rule.First, nil))
	}
	return rule.Called()
}

// isFixed reports whether a rule reads one text alone.
func isFixed(rule *ir.Rule) bool {
	if len(rule.Clauses) != 1 || rule.Cycle != nil {
		return false
	}
	for _, it := range rule.Clauses[0].Items {
		if it.Reads() && it.Op != ir.Literal && (it.Rule == nil || !isFixed(it.Rule)) {
			return false
		}
	}
	return true
}

// noun returns a name as it stands after "this".
func noun(name string) string {
	for _, article := range []string{"a ", "an ", "the "} {
		name = strings.TrimPrefix(name, article)
	}
	return source.Visible(name)
}

// inWords returns an expected name as a sentence has it.
func inWords(name string) string {
	if name == `"\n"` || name == `"\r\n"` {
		return endOfLine
	}
	return source.Visible(name)
}

// front returns what stands at the start of a text: a lexeme, or else a word or one character. The lexicon may be nil.
func front(meter *budget.Meter, lexicon *ir.Lexicon, text string) (found string, lexeme *ir.Lexeme) {
	c, size := utf8.DecodeRuneInString(text)
	for i := 0; lexicon != nil && i < len(lexicon.Lexemes); i++ {
		if rule := lexicon.Lexemes[i]; rule.First.Has(c) {
			// A literal or a name says more than a lexeme that takes in any text.
			if n := rule.Lexeme.Extent(meter, text); n > 0 && (lexeme == nil || precise(rule.Lexeme) == precise(lexeme) && n > len(found) || precise(rule.Lexeme) && !precise(lexeme)) {
				found, lexeme = text[:n], rule.Lexeme
			}
		}
	}
	if word := text[:len(text)-len(strings.TrimLeftFunc(text, source.InWord))]; lexeme == nil || lexeme.Kind == ir.Spelled && len(word) > len(found) {
		return text[:max(len(word), size)], nil
	}
	return found, lexeme
}

// tokenAt names what a lexer makes of the text at an offset.
func (t Text) tokenAt(l *lexer.Lexer, offset int, wants []want) string {
	c := lexer.Cursor{Offset: offset}
	if t.Lexed {
		c.Offset = 0
		l.Seek(t.Meter, &c, t.Text, offset)
	}
	token, _ := l.Next(t.Meter, &c, t.Text)
	_, size := utf8.DecodeRuneInString(t.Text[offset:])
	text := t.Text[offset:max(token.End, offset+size)]
	found := source.Quoted(shortened(text))
	switch {
	case token.Kind == l.Broken() && len(text) > size:
		return found + ", which is only the start of a token"
	case token.Kind == l.Broken():
		return found + ", which is no token here"
	case slices.ContainsFunc(wants, func(w want) bool { return strings.EqualFold(w.name, found) }):
		return found + ", which the lexer takes for " + l.Types[token.Kind].Name
	}
	return found
}

func precise(lexeme *ir.Lexeme) bool { return lexeme.Form.First.Len() < charset.All.Len()/2 }

// shortened returns the first line of a text, or the start of that.
func shortened(text string) string {
	const most = 30
	short, _, cut := strings.Cut(text, "\n")
	if runes := []rune(short[:min(len(short), utf8.UTFMax*(most+1))]); len(runes) > most {
		short, cut = string(runes[:most]), true
	}
	if cut {
		return short + "..."
	}
	return short
}
