package repair

import (
	"strings"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/lexer"
	"github.com/trivium-go/trivium/internal/base/source"
)

// Token is a piece of a text that one edit can take out. The cut knows nothing of the place, so it is only a good
// guess at what the parser will read. A wrong guess costs a better repair, and never gives a wrong one.
type Token struct {
	Start, End int
	Kind       Kind
	// isTight means that a lexer is in a mode which skips no blank before it.
	isTight bool
}

// Kind is what a Token looks like.
type Kind uint8

// The kinds.
const (
	Punctuation Kind = iota
	Keyword
	Value
	// Stray is a character that starts no token.
	Stray
	// Blank is a newline, or other white space that the grammar reads for itself.
	Blank
	endOfText
)

// Next returns the first token from an offset on. At the end of the text, that is empty.
func (l *Language) Next(meter *budget.Meter, text string, offset int) Token {
	if l.hasLexer() {
		return l.nextOfLexer(meter, &lexer.Cursor{Offset: offset}, text)
	}
	offset = l.pastGap(meter, text, offset)
	rest := text[offset:]
	if rest == "" {
		return Token{Start: offset, End: offset, Kind: endOfText}
	}
	first, _ := utf8.DecodeRuneInString(rest)
	length, kind := 0, Value
	for _, form := range l.forms {
		if form.First.Has(first) {
			length = max(length, l.Extent(meter, form, rest))
		}
	}
	if l.lexicon == nil { // such a rule may read the blanks and the comments after it too
		if blank := strings.IndexAny(rest[:length], source.Blanks); blank > 0 && source.InWord(first) {
			length = blank
		}
		length = len(strings.TrimRight(rest[:length], source.Blanks))
	}
	if length == 0 && strings.Contains(l.quotes, rest[:1]) {
		length = quotedLength(rest)
	}
	for _, w := range l.literals[rest[0]] {
		if n := len(w.text); n >= length && n <= len(rest) && (rest[:n] == w.text || w.fold && strings.EqualFold(rest[:n], w.text)) {
			length, kind = n, Punctuation
			break
		}
	}
	switch small := smallToken(text, offset); {
	case length == 0 && small.Kind == Stray && first != '"':
		return Token{Start: offset, End: len(text) - len(strings.TrimLeft(rest, string(first))), Kind: Stray}
	case length == 0 || (kind == Punctuation || l.lexicon == nil) && small.Kind == Value && small.End > offset+length:
		return small
	case strings.Trim(rest[:length], source.Blanks) == "":
		kind = Blank
	case kind == Punctuation && source.InWord(first):
		kind = Keyword
	}
	return Token{Start: offset, End: offset + length, Kind: kind}
}

func (l *Language) hasLexer() bool { return l.lexicon != nil && l.lexicon.Lexer != nil }

// nextOfLexer is Next for a grammar that has a lexer, whose cursor it moves past the token.
func (l *Language) nextOfLexer(meter *budget.Meter, c *lexer.Cursor, text string) Token {
	x, before := l.lexicon.Lexer, *c
	t, hidden := x.Next(meter, c, text)
	for hidden {
		before = *c
		t, hidden = x.Next(meter, c, text)
	}
	found := Token{Start: t.Start, End: t.End, Kind: Value}
	switch first, _ := utf8.DecodeRuneInString(text[t.Start:]); {
	case t.Kind == lexer.End:
		found.Kind = endOfText
	case t.Kind == x.Broken():
		found, *c = smallToken(text, t.Start), before
	case strings.Trim(text[t.Start:t.End], source.Blanks) == "":
		found.Kind = Blank
	case x.Types[t.Kind].Text != "" && source.InWord(first):
		found.Kind = Keyword
	case x.Types[t.Kind].Text != "":
		found.Kind = Punctuation
	}
	found.isTight = !x.Hides(meter, before, " ")
	return found
}

// quotedLength returns that of a text in quotes on one line, or 0.
func quotedLength(text string) int {
	for i := 1; i < min(len(text), longToken) && text[i] != '\n'; i++ {
		switch text[i] {
		case text[0]:
			return i + 1
		case '\\':
			i++
		}
	}
	return 0
}

func (l *Language) pastGap(meter *budget.Meter, text string, offset int) int {
	for x := l.lexicon; x != nil && offset < len(text); {
		if text[offset] == ' ' && x.ReadsBlank {
			offset++
			continue
		}
		first, _ := utf8.DecodeRuneInString(text[offset:])
		if !x.Piece.First.Has(first) {
			break
		}
		length := l.Extent(meter, x.Piece, text[offset:])
		if length <= 0 {
			break
		}
		offset += length
	}
	return offset
}

// smallToken is the cut for where there are no lexemes, as inside one: a word, a run of blanks, or one character.
func smallToken(text string, offset int) Token {
	rest := text[offset:]
	run := func(kind Kind, after string) Token {
		return Token{Start: offset, End: len(text) - len(after), Kind: kind}
	}
	switch first, size := utf8.DecodeRuneInString(rest); {
	case rest == "":
		return run(endOfText, "")
	case source.InWord(first):
		return run(Value, strings.TrimLeftFunc(rest, source.InWord))
	case first == ' ' || first == '\t':
		return run(Blank, strings.TrimLeft(rest, " \t"))
	case strings.HasPrefix(rest, "\r\n"):
		return run(Blank, rest[2:])
	case first == '\n' || first == '\r':
		return run(Blank, rest[1:])
	default:
		return run(Stray, rest[size:])
	}
}

// row is the tokens from some place on, cut as they are needed.
type row struct {
	*session
	tokens []Token
	// next is where the cut goes on. No token spans the offset split, and those before smallUntil are small.
	next, split, smallUntil int
	// cursor is that of a lexer, which knows its mode only by cutting the text from its start.
	cursor lexer.Cursor
}

const effortPerToken = 32

// longToken is the length past which the start of a token is not cut into small ones.
const longToken = 1 << 12

// at returns a token by its number. Those past the last are all the end of the text.
func (r *row) at(i int) Token {
	for len(r.tokens) <= i {
		t := smallToken(r.Text, r.next)
		if r.next >= r.smallUntil && r.startsLexer {
			r.lexicon.Lexer.Seek(r.Meter, &r.cursor, r.Text, r.next)
			t = r.nextOfLexer(r.Meter, &r.cursor, r.Text)
		} else if r.next >= r.smallUntil {
			t = r.Next(r.Meter, r.Text, r.next)
		}
		if t.Start < r.split && t.End > r.split {
			if t = smallToken(r.Text, t.Start); t.End > r.split {
				t.End = r.split
			}
			r.smallUntil = max(r.smallUntil, r.split)
		}
		r.tokens, r.next, r.own = append(r.tokens, t), t.End, r.own+effortPerToken
	}
	return r.tokens[i]
}

// find returns the number of the first token that ends after an offset.
func (r *row) find(offset int) (i int) {
	for r.at(i).End <= offset && r.at(i).Kind != endOfText {
		i++
	}
	return i
}

// before returns the token before one. Before the first there is an empty one.
func (r *row) before(i int) Token {
	if i == 0 {
		return Token{Start: r.at(0).Start, End: r.at(0).Start, Kind: Blank}
	}
	return r.at(i - 1)
}

func (s *session) textOf(t Token) string { return s.Text[t.Start:t.End] }

// rowFrom returns the tokens from about an offset on, which the parse has passed. It asks the parser where one starts.
func (s *session) rowFrom(offset, split int) *row {
	for offset = max(offset, 0); offset > 0 && offset < len(s.Text) && !utf8.RuneStart(s.Text[offset]); {
		offset--
	}
	r := &row{session: s, next: offset, split: split}
	if offset > 0 {
		next, _ := s.Parser.Ahead(s.cutAt(offset), false)
		between, _ := next.Offers(offset)
		if next.Offset() == offset {
			r.next = next.Boundary()
		}
		for _, o := range between {
			if closesQuote(o) {
				r.next = o.OpenedAt
			}
		}
	}
	if r.next < offset-longToken && s.lexicon == nil {
		r.tokens, r.next, r.smallUntil = []Token{{Start: r.next, End: offset, Kind: Value}}, offset, split
	}
	return r
}

// cutAt returns the edit that ends the text at an offset.
func (s *session) cutAt(offset int) source.Edit { return source.Edit{Start: offset, End: len(s.Text)} }
