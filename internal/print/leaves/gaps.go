package leaves

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/lexer"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/print/layout"
)

const openers, closers = "([{", ")]}"

func (s *sheet) isOneOf(i int, signs string) bool {
	text := s.words[i].Text
	return len(text) == 1 && strings.Contains(signs, text)
}

// opens returns the place among the openers of the bracket that a fixed token ends in, as "${" does, or -1.
func (s *sheet) opens(i int) int {
	if w := s.words[i]; w.Kind == lexer.End && w.Text != "" {
		return strings.IndexByte(openers, w.Text[len(w.Text)-1])
	}
	return -1
}

func (s *sheet) isOpener(i int) bool { return s.opens(i) >= 0 }

func (s *sheet) closes(i, opener int) bool {
	return s.words[i].Kind == lexer.End && strings.HasPrefix(s.words[i].Text, closers[s.opens(opener):][:1])
}

// isSign reports whether a word is an operator, a separator or an opening bracket, after which an operand comes.
func (s *sheet) isSign(i int) bool {
	w := s.words[i]
	return w.Kind == lexer.End && !strings.ContainsAny(w.Text, closers) && !strings.ContainsFunc(w.Text, source.InWord) && w.Text != "++" && w.Text != "--"
}

// isName tells a name from a keyword, which has no kind of its own in the term.
func (s *sheet) isName(i int) bool {
	last, _ := utf8.DecodeLastRuneInString(s.words[i].Text)
	return s.words[i].Kind != lexer.End && source.InWord(last) && !unicode.IsDigit(rune(s.words[i].Text[0]))
}

// bracket is a pair of them.
type bracket struct {
	closer int
	// length is about that of the words between them on one line.
	length int
	// hasLines means that a word between them starts a line, and hasCommas that a comma stands in no inner pair.
	hasLines, hasCommas bool
}

// brackets returns each pair by the index of its opener.
func (s *sheet) brackets() map[int]bracket {
	type opened struct {
		index, offset int
		bracket
	}
	pairs, open, offset := map[int]bracket{}, []opened{{}}, 0
	for i, w := range s.words {
		inner := &open[len(open)-1]
		inner.hasCommas = inner.hasCommas || w.Text == ","
		inner.hasLines = inner.hasLines || len(open) > 1 && openers[s.opens(inner.index)] == '{' && (s.marks[i].breaks || w.Text == ";" || strings.HasSuffix(w.Text, "\n"))
		if offset += len(w.Text) + 1; s.isOpener(i) {
			open = append(open, opened{index: i, offset: offset})
		} else if len(open) > 1 && s.closes(i, inner.index) {
			inner.closer, inner.length = i, offset-inner.offset
			pairs[inner.index], open = inner.bracket, open[:len(open)-1]
		}
	}
	return pairs
}

// level is the inside of a pair of brackets, or the whole.
type level struct {
	closer, margin int
	// broken means that its items have a line each, and byCommas that commas end those.
	broken, byCommas bool
}

// wish fills in the gap before each word.
func (s *sheet) wish(gaps []string, format layout.Format) {
	const step, deepest = 2, 200
	lines := "\n" + strings.Repeat(" ", deepest+2*step)
	pairs, open, column := s.brackets(), []level{{closer: -1, broken: true}}, 0
	fits := func(length int) bool { return format.Style != layout.Laid || column+length <= format.Width }
	for i, w := range s.words {
		inner := &open[len(open)-1]
		breaks := i > 0 && inner.broken && (s.marks[i].breaks && !inner.byCommas || s.isOneOf(i-1, ";") || inner.byCommas && s.isOneOf(i-1, ",") || i == inner.closer || s.isOpener(i-1) && len(open) > 1)
		if inner.broken && !inner.byCommas {
			inner.margin = max(inner.margin+step*int(s.marks[i].indent), 0)
		}
		if i == inner.closer {
			open = open[:len(open)-1]
			inner = &open[len(open)-1]
		}
		margin := min(inner.margin, deepest)
		switch {
		case i == 0 || w.Text == "" || source.IsBlank(w.Text[0]):
		case strings.HasSuffix(s.words[i-1].Text, "\n"): // the grammar reads its newlines
			gaps[i], column = lines[1:1+margin], margin
		case endsInBlank(s.words[i-1].Text):
		case s.keepsGap(i) && s.touching[i]:
		case breaks && !s.isOneOf(i, ",;"):
			gaps[i], column = lines[:1+margin], margin
		case !s.hasBlank(i):
		case !fits(1+len(w.Text)) && column > margin+2*step:
			gaps[i], column = lines[:1+margin+2*step], margin+2*step
		default:
			gaps[i], column = " ", column+1
		}
		if column += len(w.Text); strings.Contains(w.Text, "\n") {
			column = len(w.Text) - strings.LastIndexByte(w.Text, '\n') - 1
		}
		if b, isPair := pairs[i]; isPair {
			made := level{closer: b.closer, margin: inner.margin, byCommas: b.hasCommas && !b.hasLines}
			if made.broken = b.closer > i+1 && (b.hasLines || b.hasCommas && !fits(b.length) && b.length > format.Width/2); made.broken {
				made.margin += step
			}
			open = append(open, made)
		}
	}
}

func endsInBlank(text string) bool { return text == "" || source.IsBlank(text[len(text)-1]) }

// keepsGap reports whether a word must touch the last just if it did in the old text. A grammar may cut one word
// of its language into two free tokens, such as a="b", and then only the gap tells that from two words.
func (s *sheet) keepsGap(i int) bool {
	if s.touching == nil || i == 0 {
		return false
	}
	isFree := func(w lexer.Word) bool { // signs alone are an operator, unless they are an item
		return w.Kind != lexer.End && (s.marks[i].nextItem || strings.Trim(w.Text, operators) != "")
	}
	before, after := s.words[i-1], s.words[i]
	return isFree(before) && isFree(after) && !endsInBlank(before.Text) && after.Text != "" && !source.IsBlank(after.Text[0])
}

const operators = "+-*/%^&|~!?<>=.,:;" + openers + closers

// hasBlank goes by what most languages do.
func (s *sheet) hasBlank(i int) bool {
	before, after := s.words[i-1].Text, s.words[i].Text
	switch {
	case s.keepsGap(i):
		return !s.touching[i]
	case after == "." && s.touching != nil && !s.touching[i] && s.marks[i].startsRule && s.words[i-1].Kind == lexer.End && s.isWord(i-1):
		return true // the dot starts a name after a keyword
	case s.marks[i].tight || s.marks[i-1].clings || before == "{" && after == "}":
		return false
	case s.isOneOf(i, ",;)].") || s.isOneOf(i-1, "([.@$\\") || before == "::" || after == "::":
		return false
	case s.isOneOf(i-1, "+-") && (i == 1 || s.isSign(i-2)):
		return false
	case s.isOneOf(i, "(["):
		return !s.isName(i-1) && !slices.Contains([]string{")", "]"}, before) && (after == "(" || s.isOneOf(i-1, ",;:={}") || i+1 == len(s.words) || !s.isOneOf(i+1, "]"))
	}
	return after != ":" || i > 1 && s.isOneOf(i-2, "?")
}
