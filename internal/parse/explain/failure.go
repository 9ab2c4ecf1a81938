package explain

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/lexer"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// Failure gathers what a parser wanted where it came furthest. The zero Failure has seen nothing.
type Failure struct {
	// between is the furthest failure at the start of a lexeme, or outside any, and inside the furthest within one.
	between, inside place
	refusal         *Refusal
	// Terse leaves an @error unworded, for a caller that will not show it. Its values can take a long search.
	Terse bool
}

type place struct {
	offset int
	wants  []want
	// lexemes holds those that were tried here. Inside, it is the one that began at began.
	lexemes []*ir.Rule
	began   int
	offers  []Offer
}

// want is something that would have let the parse go on.
type want struct {
	name string
	need ir.Need
	// sole is set if it is the one text that its clause can go on with, and ends if the clause is then whole.
	sole, ends bool
	// opener is the text that it would have closed, if it would.
	opener   string
	openedAt int
}

func (w want) rank() int {
	switch {
	case w.opener != "":
		return 5
	case w.ends:
		return 4
	case w.sole && w.need == ir.Required:
		return 3
	}
	return [...]int{ir.Suffix: -1, ir.Operator: 0, ir.Optional: 1, ir.Required: 2}[w.need]
}

func (p *place) reach(offset int) bool {
	if offset > p.offset {
		*p = place{offset: offset}
	}
	return offset == p.offset
}

func (p *place) add(w want) {
	i := slices.IndexFunc(p.wants, func(old want) bool { return old.name == w.name })
	if i < 0 && w.name != "" {
		p.wants = append(slices.Clip(p.wants), w)
	} else if i >= 0 && cmp.Or(w.rank()-p.wants[i].rank(), w.openedAt-p.wants[i].openedAt) > 0 {
		p.wants = slices.Clone(p.wants)
		p.wants[i] = w
	}
}

// withClosersOf adds what a lexeme needs to be closed at the same offset, as it does after a phrase inside it.
func (p place) withClosersOf(inside *place) *place {
	for _, w := range inside.wants {
		if w.opener != "" {
			p.add(w)
		}
	}
	return &p
}

// Offset returns how far the parse came.
func (f *Failure) Offset() int {
	furthest := max(f.between.offset, f.inside.offset)
	if f.refusal != nil {
		return max(furthest, f.refusal.offset)
	}
	return furthest
}

// Expect notes a failure that has been followed all the way out.
func (f *Failure) Expect(s Setting) {
	if it := s.item; it.Op == ir.Lexed && s.lexeme != nil && s.lexeme.Lexeme.Kind == ir.Unnamed {
		it.EachKind(func(kind lexer.Kind) { f.Expect(s.forMember(it.Lexicon.Tokens[kind])) })
		return
	}
	at, offset := &f.between, s.Offset
	if s.lexeme != nil && s.began < s.Offset {
		at = &f.inside
	}
	if s.label == "" {
		offset += s.matched
	}
	if s.silent || !at.reach(offset) {
		return
	}
	if s.lexeme != nil && (at == &f.between || len(at.lexemes) == 0) && !slices.Contains(at.lexemes, s.lexeme) {
		at.lexemes, at.began = append(slices.Clip(at.lexemes), s.lexeme), s.began
	}
	w, called := want{openedAt: s.OpenedAt}, []string{s.label}
	if s.label == "" {
		called = names(s.item, s.matched)
	}
	if s.via != nil {
		w.ends = s.via.Cue.Ends
		w.need, w.opener, w.sole = s.via.Cue.Need, s.via.Cue.Opener, s.via == s.item || s.via.Rule.First.Len() <= 2
		if closer := s.via.Cue.Closes; closer != "" && s.label == "" && s.matched == 0 {
			called = []string{term.Quote(closer)}
		}
	}
	for _, w.name = range called {
		at.add(w)
	}
	at.offer(&s, at == &f.inside, w.sole)
}

// ExpectEnd notes that the text could have ended at an offset.
func (f *Failure) ExpectEnd(offset int) {
	if f.between.reach(offset) {
		f.between.add(want{name: source.EndOfInput, need: ir.Required})
	}
}

// Next names what may come at the furthest offset: lexemes that would start there, and any that would go on.
func (f *Failure) Next() []string {
	var next []string
	if f.between.offset >= f.inside.offset {
		next = f.between.names()
	}
	if f.inside.offset >= f.between.offset && len(f.inside.lexemes) > 0 {
		next = append(next, lexemeName(f.inside.lexemes[0]))
	}
	slices.Sort(next)
	return slices.Compact(next)
}

func (p *place) names() (all []string) {
	for _, w := range p.wants {
		all = append(all, w.name)
	}
	slices.Sort(all)
	return all
}

func (p *place) requires() bool {
	return slices.ContainsFunc(p.wants, func(w want) bool { return w.need == ir.Required })
}

// Text is the input that was rejected.
type Text struct {
	*source.File
	Meter *budget.Meter
	// Token, if the input is a list, names the token at an offset and says where it is written.
	Token func(offset int) (string, source.Pos)
	// Lexed means that a lexer has cut the text from its start.
	Lexed bool
	// Origin, if the input has been repaired, says where an offset was before that.
	Origin func(offset int) source.Pos
}

// Error words the failure.
func (f *Failure) Error(text Text) *source.Error {
	e := f.word(text)
	e.Reach = f.Offset()
	return e
}

func (f *Failure) word(text Text) *source.Error {
	at, inside := &f.between, f.inside.offset > f.between.offset && !f.isWithinLiteral(text)
	if inside {
		at = &f.inside
	} else if f.inside.offset == at.offset {
		at = at.withClosersOf(&f.inside)
	}
	found, pos := text.found(at, inside)
	e := &source.Error{Pos: pos, Message: "unexpected " + found, Expected: at.names()}
	if r := f.refusal; r != nil && r.offset >= at.offset {
		if r.offset > at.offset || r.own {
			e.Expected = nil
		}
		if r.offset > at.offset || r.own || inside || !at.requires() {
			if e.Message, e.Pos = r.message, text.at(r.at); !r.own && r.Wanted != "" && r.WantedAt >= text.Bytes {
				line, column := text.at(r.WantedAt).LineColumn()
				e.Message += fmt.Sprintf(": %s is not the %s at %d:%d", source.Quoted(shortened(r.Found)), source.Quoted(shortened(r.Wanted)), line, column)
			}
			return e
		}
	}
	ends := found == source.EndOfInput || found == endOfLine
	if inside {
		return text.within(at, e, found, ends)
	}
	if len(at.wants) > 0 {
		e.Message += ", expected " + text.listed(at.wants, pos, ends || strings.Contains(`")" "]" "}"`, found))
	}
	return e
}

// isWithinLiteral reports whether the lexeme that came furthest only took the front of a literal, as a number does of "->".
func (f *Failure) isWithinLiteral(text Text) bool {
	began := f.inside.began
	if began != f.between.offset || len(f.between.wants) == 0 || began < text.Bytes || text.Token != nil {
		return false
	}
	found, lexeme := front(text.Meter, f.inside.lexemes[0].Lexicon, text.Text[min(began-text.Bytes, len(text.Text)):])
	return lexeme != nil && lexeme.Kind == ir.Spelled && began+len(found) > f.inside.offset
}

// within words a failure inside a lexeme. One that runs into the end of its line or of the input is blamed where it began.
func (t Text) within(at *place, e *source.Error, found string, ends bool) *source.Error {
	name, wants := noun(lexemeName(at.lexemes[0])), slices.Clone(at.wants)
	closers := slices.DeleteFunc(slices.Clone(wants), func(w want) bool { return w.opener == "" })
	if at.requires() {
		wants = slices.DeleteFunc(wants, func(w want) bool { return w.need != ir.Required && ends })
	}
	for i := range wants {
		wants[i].openedAt = -1
	}
	switch {
	case ends && len(closers) > 0:
		e.Pos, e.Message = t.at(at.began), fmt.Sprintf("this %s is not closed: expected %s before the %s", name, inWords(closers[0].name), found)
	case ends && len(wants) > 0:
		e.Pos, e.Message = t.at(at.began), fmt.Sprintf("this %s is not complete: expected %s before the %s", name, t.listed(wants, e.Pos, false), found)
	case len(wants) > 0:
		e.Message += " in this " + name + ", expected " + t.listed(wants, e.Pos, false)
	default:
		e.Message += " in this " + name
	}
	return e
}

func (t Text) at(offset int) source.Pos {
	switch {
	case t.Origin != nil:
		return t.Origin(offset)
	case t.Token == nil:
		return t.At(offset)
	}
	_, pos := t.Token(offset)
	return pos
}

// found names what stands at a place.
func (t Text) found(at *place, inside bool) (string, source.Pos) {
	if t.Token != nil {
		return t.Token(at.offset)
	}
	pos, offset := t.at(at.offset), min(max(at.offset-t.Bytes, 0), len(t.Text))
	rest := t.Text[offset:]
	before, _ := utf8.DecodeLastRuneInString(t.Text[:offset])
	switch {
	case rest == "":
		return source.EndOfInput, pos
	case strings.HasPrefix(rest, "\n") || strings.HasPrefix(rest, "\r\n"):
		return endOfLine, pos
	case inside || len(at.lexemes) == 0 && (source.InWord(before) || before == '\\'):
		return t.At(at.offset).Found(), pos
	}
	var lexicon *ir.Lexicon
	if len(at.lexemes) > 0 {
		lexicon = at.lexemes[0].Lexicon
	}
	if lexicon != nil && lexicon.Lexer != nil {
		return t.tokenAt(lexicon.Lexer, offset, at.wants), pos
	}
	found, lexeme := front(t.Meter, lexicon, rest)
	if slices.ContainsFunc(at.lexemes, func(tried *ir.Rule) bool { return tried.Lexeme.Reserves[lexeme] }) {
		return "keyword " + term.Quote(found), pos
	}
	return source.Quoted(shortened(found)), pos
}

// listed puts the wants into words. A long list loses what matters least, and never what closes something.
// It tells where that began if that is on another line, or if the text ends or closes something else.
func (t Text) listed(wants []want, pos source.Pos, unbalanced bool) string {
	const operatorsShownIn, mostShown = 6, 10
	wants = slices.DeleteFunc(slices.Clone(wants), func(w want) bool {
		return w.opener == "" && slices.ContainsFunc(wants, func(other want) bool { return covers(other.name, w.name) })
	})
	cut := false
	if grows := func(w want) bool { return w.rank() <= 0 }; len(wants) > operatorsShownIn && slices.ContainsFunc(wants, grows) {
		cut = !slices.ContainsFunc(wants, func(w want) bool { return w.rank() == 0 })
		if wants = slices.DeleteFunc(wants, grows); !cut {
			wants = append(wants, want{name: "an operator", need: ir.Operator})
		}
	}
	slices.SortFunc(wants, func(a, b want) int { return cmp.Or(b.rank()-a.rank(), strings.Compare(a.name, b.name)) })
	if cut || len(wants) > mostShown+1 { // "others" never stands for one alone
		for len(wants) > mostShown && wants[len(wants)-1].opener == "" {
			wants, cut = wants[:len(wants)-1], true
		}
	}
	slices.SortFunc(wants, func(a, b want) int { return strings.Compare(a.name, b.name) })
	var words []string
	note, latest := "", -1
	line, _ := pos.LineColumn()
	for _, w := range wants {
		word := inWords(w.name)
		if w.name == `"\r\n"` && strings.HasPrefix(pos.File.Text[max(pos.Offset-pos.File.Bytes, 0):], "\n") { // the line does end, but not so
			word = w.name
		}
		if !slices.Contains(words, word) {
			words = append(words, word)
		}
		if w.opener != "" && w.openedAt > latest && w.openedAt >= t.Bytes {
			if openedLine, column := t.at(w.openedAt).LineColumn(); unbalanced || openedLine < line {
				note, latest = fmt.Sprintf("; the %s at %d:%d is still open", term.Quote(w.opener), openedLine, column), w.openedAt
			}
		}
	}
	if cut {
		words = append(words, "others")
	}
	return source.Either(words) + note
}
