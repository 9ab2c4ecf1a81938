package repair

import (
	"slices"
	"strings"
	"sync"

	"github.com/trivium-go/trivium/internal/analyse"
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/charset"
	"github.com/trivium-go/trivium/internal/ir"
)

// Language is what is known of a grammar's words. It is safe for concurrent use.
type Language struct {
	Host
	// lexicon is nil for a grammar that reads characters.
	lexicon *ir.Lexicon
	// startsLexer means that the start rule is of a file with a lexer.
	startsLexer bool
	// literals holds the fixed texts by their first byte, the longer first. forms holds the rules of the other tokens.
	literals [256][]literal
	forms    []*ir.Rule
	printed  map[string]blanks
	// quotes holds those that a grammar without lexemes has in pairs. comment is the mark of a comment that runs to the end of its line, or "".
	quotes, comment string
	// sizes holds the fewest words that each rule can read.
	sizes   map[*ir.Rule]int
	samples sync.Map // a lexeme's *ir.Rule to string
}

// Host runs single rules.
type Host interface {
	// Extent returns the length of the rule's longest match at the front of a text, or -1.
	Extent(meter *budget.Meter, rule *ir.Rule, text string) int
	// Sample returns a short text that the rule matches, or "".
	Sample(meter *budget.Meter, rule *ir.Rule) string
}

type literal struct {
	text string
	fold bool
}

// blanks says where the grammar prints one beside a literal.
type blanks struct{ uses, before, after int }

func (b blanks) isBefore() bool { return 2*b.before > b.uses }

// NewLanguage gathers the words that a rule can read.
func NewLanguage(start *ir.Rule, host Host) *Language {
	l := &Language{Host: host, printed: map[string]blanks{}, startsLexer: start.Lexed()}
	reads := func(it *ir.Item) bool { return it.Reads() && !it.IsGap() }
	phrases := ir.ReachableThrough(func(it *ir.Item) bool { return reads(it) && it.ReadsLexeme() == nil }, start)
	for _, r := range phrases {
		r.EachItem(func(_ *ir.Clause, it *ir.Item) {
			if it.IsGap() {
				l.lexicon = it.Lexicon
			}
		})
	}
	nests := nesting(phrases)
	for _, r := range phrases {
		for _, c := range r.Clauses {
			for i := 0; i < len(c.Items) && (l.lexicon != nil || nests[r] || !nests[start]); i++ {
				l.note(c.Items, i, l.lexicon == nil && nests[r] && !nests[c.Items[i].Rule])
			}
		}
	}
	for _, same := range l.literals {
		slices.SortStableFunc(same, func(a, b literal) int { return len(b.text) - len(a.text) })
	}
	if l.lexicon != nil {
		l.comment = lineComment(l.lexicon.Piece)
	}
	l.measure(ir.ReachableThrough(reads, start))
	return l
}

// lineComment finds a piece of a gap whose shortest text is a mark, and that does not end in that.
func lineComment(piece *ir.Rule) string {
	for _, c := range piece.Clauses {
		mark, _ := analyse.Sample(c.Items)
		if last := analyse.Sequence(c.Items).Last; strings.TrimSpace(mark) != "" && last.Has('a') && last.Has(' ') {
			return mark
		}
	}
	return ""
}

// nesting returns the rules that can reach one which calls itself, other than as a repeat does. Callees come first in rules.
func nesting(rules []*ir.Rule) map[*ir.Rule]bool {
	nests := map[*ir.Rule]bool{}
	for _, r := range rules {
		nests[r] = slices.ContainsFunc(rules, func(other *ir.Rule) bool { return r.Cycle != nil && other.Cycle == r.Cycle && !other.Helper })
		r.EachItem(func(_ *ir.Clause, it *ir.Item) { nests[r] = nests[r] || nests[it.Rule] })
	}
	return nests
}

// note adds what an item reads. Without lexemes, the tokens are the flat rules that the nesting ones call, such as JSON's strings.
func (l *Language) note(items []ir.Item, i int, flatInNesting bool) {
	switch it, lexeme := &items[i], items[i].ReadsLexeme(); {
	case it.Op == ir.Literal && l.lexicon == nil:
		if l.addLiteral(literal{text: it.Text}); len(it.Cue.Closes) == 1 && strings.Contains("\"'`", it.Cue.Closes) {
			l.quotes += it.Cue.Closes
		}
	case lexeme != nil && lexeme.Kind == ir.Spelled:
		l.addLiteral(literal{lexeme.Text, lexeme.Fold})
		b := l.printed[lexeme.Text]
		l.printed[lexeme.Text] = blanks{b.uses + 1, b.before + blankAt(items, i-1), b.after + blankAt(items, i+1)}
	case lexeme != nil:
		l.addForm(lexeme.Form)
	case flatInNesting && it.Op == ir.Call && it.Rule.Written() && !it.Rule.Nullable && !it.Rule.First.Has(' '):
		l.addForm(it.Rule)
	}
}

func blankAt(items []ir.Item, i int) int {
	if i >= 0 && i < len(items) && items[i].Op == ir.Layout && items[i].Mark == ir.Blank && items[i].Flat()+items[i].Text != "" {
		return 1
	}
	return 0
}

func (l *Language) addLiteral(w literal) {
	firsts := []string{w.text}
	if w.fold {
		firsts = []string{strings.ToLower(w.text), strings.ToUpper(w.text)}
	}
	for _, text := range firsts {
		if same := &l.literals[text[0]]; !slices.Contains(*same, w) {
			*same = append(*same, w)
		}
	}
}

// addForm leaves out a lexeme that takes in any text, since it would hide all the others.
func (l *Language) addForm(r *ir.Rule) {
	if r.First.Len() < charset.All.Len()/2 && !slices.Contains(l.forms, r) {
		l.forms = append(l.forms, r)
	}
}

func (l *Language) measure(rules []*ir.Rule) {
	l.sizes = map[*ir.Rule]int{}
	for again := true; again; {
		again = false
		for _, r := range rules {
			for _, c := range r.Clauses {
				if old, known := l.sizes[r]; l.size(c.Items) < ir.Never && (!known || l.size(c.Items) < old) {
					l.sizes[r], again = l.size(c.Items), true
				}
			}
		}
	}
}

// size returns the fewest words that items can read, as far as the rules have been measured.
func (l *Language) size(items []ir.Item) (words int) {
	for i := range items {
		it := &items[i]
		switch size, known := l.sizes[it.Rule]; {
		case it.Shortest() == 0:
		case it.Op == ir.Literal || it.Op == ir.Class || it.ReadsLexeme() != nil:
			words++
		case !known:
			return ir.Never
		default:
			words = min(words+size, ir.Never)
		}
	}
	return words
}

// fewest returns the fewest words that an item can read, by the earliest clauses that have so few. It leaves guards and actions aside.
func (l *Language) fewest(meter *budget.Meter, item *ir.Item) (words []word) {
	const most = 64
	var write func(items []ir.Item, open []*ir.Rule) bool
	write = func(items []ir.Item, open []*ir.Rule) bool {
		return !slices.ContainsFunc(items, func(it ir.Item) bool {
			switch meter.Step(1); {
			case it.Shortest() == 0:
			case it.ReadsLexeme() != nil:
				words = append(words, l.wordFor(meter, it.Rule))
			case it.Op == ir.Literal || it.Op == ir.Class:
				words = append(words, word{text: it.Text, role: content})
			default:
				return it.Rule == nil || slices.Contains(open, it.Rule) || !slices.ContainsFunc(it.Rule.Clauses, func(c *ir.Clause) bool {
					before := len(words)
					if l.size(c.Items) == l.sizes[it.Rule] && write(c.Items, append(open, it.Rule)) {
						return true
					}
					words = words[:before]
					return false
				})
			}
			return false
		})
	}
	if items := []ir.Item{*item}; l.size(items) > most || !write(items, nil) {
		return nil
	}
	return words
}

// wordFor returns a literal, or a short stand-in for a lexeme that has many texts.
func (l *Language) wordFor(meter *budget.Meter, rule *ir.Rule) word {
	if lexeme := rule.Lexeme; lexeme.Kind == ir.Spelled {
		b := l.printed[lexeme.Text]
		return word{text: lexeme.Text, role: separator, before: b.isBefore(), after: b.after > 0}
	}
	sample, known := l.samples.Load(rule.Lexeme.Form)
	if !known {
		sample, _ = l.samples.LoadOrStore(rule.Lexeme.Form, l.Sample(meter.Apart(), rule.Lexeme.Form))
	}
	if rule.Lexeme.Form.Arity == 0 && len(rule.Lexeme.Form.More) == 0 && rule.First.Len() == 1 {
		return word{text: sample.(string), role: separator}
	}
	return word{text: sample.(string), role: content, isName: rule.Lexeme.Kind == ir.Identifier}
}
