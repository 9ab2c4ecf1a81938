// Package leaves prints the term of a grammar that has a lexer. Such a term holds every token, so its text is its leaves in
// order, and all that is left to choose is the white space. The grammar says nothing of that, so it goes by the shape of the term:
//
//	(stat "if" "(" (e "-" (e (ID "a"))) ")" (block "{" ((stat (ID "f") "(" ")" ";")) "}"))
//
// has a sign before one operand, which takes no blank, and a list of statements between two tokens, which is indented:
//
//	if (-a) {
//	  f();
//	}
//
// Each gap is only a wish. The lexer takes another where it would not read that one, or where two tokens would run together.
package leaves

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/lexer"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/print/layout"
)

// Printer is for the rules of one file. It is safe for concurrent use.
type Printer struct {
	lexer *lexer.Lexer
	// items holds the tags of the rules that repeat with nothing between them, as statements do.
	items map[string]bool
}

// New returns the printer for a lexed rule.
func New(start *ir.Rule) *Printer {
	p := &Printer{start.Lexicon.Lexer, map[string]bool{}}
	for _, r := range ir.Reachable(start) {
		if round := r.Clauses[len(r.Clauses)-1]; r.Repeat && round.Continues() {
			p.addItems(round)
		}
	}
	return p
}

func (p *Printer) addItems(round *ir.Clause) {
	if len(round.Items) == 0 || round.Items[0].Rule == nil || round.Items[0].Rule.Lexeme != nil || round.Items[0].Rule.Repeat {
		return
	}
	for _, c := range round.Items[0].Rule.Clauses {
		if head := c.Head[0]; head.Kind() == term.Pair && head.Car().Kind() == term.Symbol {
			p.items[head.Car().Text()] = true
		} else {
			p.addItems(c)
		}
	}
}

// Text returns the leaves of a term with gaps between them. It does not check that the rules have the term.
// If the lexer can give no text those tokens, it returns the leaf at fault.
func (p *Printer) Text(meter *budget.Meter, t term.Term, format layout.Format) (text string, fault term.Term, ok bool) {
	s := &sheet{Printer: p, meter: meter}
	s.add(t)
	wishes := make([]string, len(s.words))
	if len(format.Touching) == len(s.words) {
		s.touching = format.Touching
	}
	if format.Style <= layout.Flat {
		s.wish(wishes, format)
	} else {
		for i := range wishes {
			if s.keepsGap(i) && !s.touching[i] {
				wishes[i] = " "
			}
		}
	}
	gaps, stuck, ok := p.lexer.Join(meter, s.words, func(i int) string { return wishes[i] })
	if !ok {
		return "", s.marks[stuck].leaf, false
	}
	var out strings.Builder
	for i, w := range s.words {
		out.WriteString(gaps[i])
		out.WriteString(w.Text)
		budget.Check("output", out.Len(), meter.Output)
	}
	return out.String(), term.Term{}, true
}

// sheet is the words of one term, and what its shape says of each.
type sheet struct {
	*Printer
	meter *budget.Meter
	depth budget.Depth
	words []lexer.Word
	marks []mark
	size  int
	// touching is that of the format, or nil if there is no old text.
	touching []bool
	// parts holds those of the lists that are open.
	parts []part
}

// mark is about the gap before a word.
type mark struct {
	leaf term.Term
	// tight means no blank, and clings that the next word has none.
	tight, clings bool
	// startsRule means that the term of a rule starts here, and nextItem that this word and the last are each a whole item of a repeat.
	startsRule, nextItem bool
	// breaks starts a line, and indent changes the margin.
	breaks bool
	indent int32
}

// part is the words of a term that has some.
type part struct {
	start, end int
	// item means that it starts with a rule that repeats, and lines that it is a list of such, one on each line.
	item, lines bool
	// isRule means that it starts with the term of a rule, and isAlone that it is lines, but only one.
	isRule, isAlone bool
}

func (s *sheet) add(t term.Term) (whole part) {
	whole.start = len(s.words)
	if w, isLeaf := s.lexer.WordOf(t); isLeaf {
		s.size += len(w.Text) + 1
		budget.Check("output", s.size/2, s.meter.Output)
		s.meter.AllowUpTo(min(s.size, earning))
		s.words, s.marks = append(s.words, w), append(s.marks, mark{leaf: t})
		return part{start: whole.start, end: len(s.words)}
	}
	first, tagged := len(s.parts), t.Kind() == term.Pair && t.Car().Kind() == term.Symbol
	for rest := t; rest.Kind() == term.Pair; rest = rest.Cdr() {
		s.meter.Step(1)
		if rest.Car().Kind() == term.Symbol {
			continue
		}
		var p part
		if s.depth.Run(func() { p = s.add(rest.Car()) }); p.end > p.start {
			s.parts = append(s.parts, p)
		}
	}
	parts := s.parts[first:]
	if s.parts, whole.end = s.parts[:first], len(s.words); len(parts) == 0 {
		return whole
	}
	s.marks[whole.start].startsRule = s.marks[whole.start].startsRule || tagged
	for i, p := range parts[1:] {
		if before := parts[i]; !tagged && before.item && before.isWord() && p.item && p.isWord() {
			s.marks[p.start].nextItem = true
		}
	}
	whole.isRule = tagged || parts[0].isRule
	whole.item = tagged && s.items[t.Car().Text()] || !tagged && parts[0].item
	if whole.lines = !tagged && s.areLines(parts); whole.lines {
		for _, p := range parts[1:] {
			s.marks[p.start].breaks = true
		}
		whole.isAlone = len(parts) == 1 && (!parts[0].lines || parts[0].isAlone)
		return whole
	}
	for i, p := range parts[1:] { // a grammar may spell ">>" as two tokens
		if before := parts[i]; before.isWord() && p.isWord() && s.isOneOf(before.start, "<>=!&|:+-") && (s.isOneOf(p.start, "=") || s.words[p.start] == s.words[before.start]) {
			s.marks[p.start].tight = s.marks[p.start].tight || !p.isRule && !before.isRule
		}
	}
	if whole.lines, whole.isAlone = s.setOff(parts), len(parts) == 1 && parts[0].isAlone; tagged {
		s.tighten(parts)
	}
	return whole
}

// earning bounds the text that earns steps, since a term with shared parts can have exponentially many leaves.
const earning = 1 << 27

// areLines tells statements from the other things that repeat, such as modifiers and the suffixes of a call.
func (s *sheet) areLines(parts []part) bool {
	const fewestWords = 3
	return parts[len(parts)-1].end-parts[0].start >= fewestWords*len(parts) && !slices.ContainsFunc(parts, func(p part) bool {
		return !p.item || strings.Contains(`, . ( [ + - * / = < > ? :`, s.words[p.start].Text) && len(parts) < fewestWords
	})
}

// setOff gives lines a line of their own, and indents them between two tokens. It reports whether the whole is lines too.
func (s *sheet) setOff(parts []part) bool {
	for i, p := range parts {
		isEnclosed := i > 0 && i+1 < len(parts) && parts[len(parts)-1].isWord()
		if !p.lines || p.isAlone && !isEnclosed && !s.isOneOf(p.end-1, ";}") {
			continue
		}
		if i > 0 {
			s.marks[p.start].breaks = true
		}
		if i+1 < len(parts) {
			s.marks[p.end].breaks = true
		}
		if isEnclosed && !parts[i-1].lines && !s.isOpener(p.start-1) {
			s.marks[p.start].indent++
			s.marks[p.end].indent--
		}
	}
	return parts[0].lines && !parts[len(parts)-1].isWord()
}

func (p part) isWord() bool { return p.end == p.start+1 }

// tighten finds a prefix or postfix operator, and angle brackets.
func (s *sheet) tighten(parts []part) {
	is := func(p part, signs ...string) bool { return p.isWord() && slices.Contains(signs, s.words[p.start].Text) }
	first, last := parts[0], parts[len(parts)-1]
	switch {
	case len(parts) == 2 && is(first, "-", "+", "!", "~", "*", "&", "#", "^", "%", "?", "++", "--", "'", "`"):
		s.marks[first.start].clings = true
	case len(parts) == 2 && is(last, "++", "--", "!", "?", "*", "+", "'"):
		s.marks[last.start].tight = true
	}
	opener := -1
	for i, p := range parts {
		switch {
		case p.isWord() && !p.isRule && strings.HasPrefix(s.words[p.start].Text, "<") && !is(p, "<=", "<<", "<-", "<>"):
			opener = i
		case opener >= 0 && !p.isRule && is(p, ">", "/>", "?>"):
			s.enclose(parts[opener : i+1])
			opener = -1
		}
	}
}

// enclose keeps what stands in angle brackets close, as the arguments of a type and the attributes of a tag are.
func (s *sheet) enclose(parts []part) {
	start, end := parts[0].start, parts[len(parts)-1].start
	s.marks[start].clings, s.marks[start].tight, s.marks[end].tight = !s.isWord(start), start > 0 && s.isWord(start-1), true
	for i := start + 1; i <= end && end-start < longestTag; i++ {
		if s.marks[i].breaks, s.marks[i].indent = false, 0; s.isOneOf(i, "=/") {
			s.marks[i].tight, s.marks[i].clings = true, true
		}
	}
}

// longestTag bounds the words that are looked at again for each pair of angle brackets around them.
const longestTag = 256

func (s *sheet) isWord(i int) bool {
	last, _ := utf8.DecodeLastRuneInString(s.words[i].Text)
	return source.InWord(last)
}
