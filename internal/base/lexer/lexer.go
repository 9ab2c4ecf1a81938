// Package lexer cuts a text into tokens before any rule sees it, as a grammar from ANTLR needs, and joins tokens again.
//
// At each place the rule with the longest match wins, and of those the first. With
//
//	IF: 'if';   NAME: [a-z]+;   QUOTE: '"' -> pushMode(Text);   SPACE: ' '+ -> skip;
//	mode Text;  WORDS: ~'"'+;   UNQUOTE: '"' -> popMode;
//
// the text `if iffy "if"` is cut into IF NAME QUOTE WORDS UNQUOTE. Since a mode depends on all that came before,
// no automaton of one rule could tell that, so the engines look tokens up in one table for each text (tokens.go).
//
// The rules are a graph of nodes, and each mode an automaton that grows as texts need it (automaton.go).
// Going backwards, seam.go finds what must stand between two tokens, and spell.go makes texts for a kind.
package lexer

import (
	"slices"
	"strings"
	"sync"

	"github.com/trivium-go/trivium/internal/base/charset"
	"github.com/trivium-go/trivium/internal/base/term"
)

// Kind numbers the types of token. It is a rune so that a charset.Set can hold some, and an automaton read them.
type Kind = rune

// End is the kind of the empty token after the last.
const End Kind = 0

// Type describes a kind of token.
type Type struct {
	// Name is empty for a literal that has no rule of its own.
	Name string
	// Text is set if all its tokens have that one, in any letter case if Fold is set.
	Text string
	Fold bool
	// Sample is a short text of its rules, or empty if the parser never sees such a token.
	Sample string
}

// Label returns what a message calls the type.
func (t *Type) Label() string {
	if t.Text != "" {
		return term.Quote(t.Text)
	}
	return t.Name
}

// Spells reports whether a text is the fixed one of the type.
func (t *Type) Spells(text string) bool {
	return t.Text != "" && (t.Text == text || t.Fold && strings.EqualFold(t.Text, text))
}

// Op says what a Node does.
type Op uint8

// The nodes.
const (
	Read   Op = iota // a character of Chars, and then Next[0]
	Fork             // each of Next, the preferred one first
	Call             // Next[0] up to its Return, and then Next[1]
	Return           //
	AtEnd            // Next[0], at the end of the text alone
	accept
)

// Node is a place in a rule. No way may lead from a Call back to itself with nothing read.
type Node struct {
	Op    Op
	Chars charset.Set
	Next  []*Node
	// Lazy marks the Fork of a loop that is not greedy. The ways through it end once their rule has matched by a preferred one.
	Lazy bool
	rule *Rule
	// distance grows with the shortest text from here to the Return.
	id, distance int
}

// Rule is one alternative of a rule that makes tokens.
type Rule struct {
	// Body ends in a Return.
	Body *Node
	Kind Kind
	// Continues is set on the alternatives of a rule but for its first.
	Continues bool
	// Hidden keeps the token from the parser, and More makes the match the front of the next one.
	Hidden, More bool
	Switches     []Switch
	group        int
}

// Switch changes the mode. With Pop it goes back to the last that was pushed.
type Switch struct {
	Mode      int
	Push, Pop bool
}

// Lexer is the token rules of one grammar. It is safe for concurrent use.
type Lexer struct {
	// Types holds that of each kind.
	Types []Type
	// Modes holds the rules of each, in order. A text starts in the first.
	Modes [][]*Rule
	automaton
	index func() *index
	gaps  func() [][]string
}

// New returns the lexer of some rules, whose nodes it keeps.
func New(types []Type, modes [][]*Rule) *Lexer {
	l := &Lexer{Types: types, Modes: modes}
	l.prepare(modes)
	l.index, l.gaps = sync.OnceValue(l.newIndex), sync.OnceValue(l.sampleGaps)
	return l
}

// Broken returns the kind of the place where no rule matches.
func (l *Lexer) Broken() Kind { return Kind(len(l.Types)) }

// Visible returns the kinds that a parser can see.
func (l *Lexer) Visible() charset.Set {
	var kinds []charset.Range
	for kind, t := range l.Types {
		if t.Sample != "" {
			kinds = append(kinds, charset.Range{Lo: Kind(kind), Hi: Kind(kind)})
		}
	}
	return charset.New(kinds...)
}

// Leaf returns the term of a token: its text if the kind has only one, and else a list of its name and its text.
func (l *Lexer) Leaf(arena *term.Arena, kind Kind, text term.Term) term.Term {
	if t := &l.Types[kind]; t.Text == "" {
		return arena.Cons(term.Sym(t.Name), arena.Cons(text, term.Term{}))
	}
	return text
}

// index finds the kinds of a leaf.
type index struct {
	named map[string]Kind
	// spelled is by the text in lower case.
	spelled map[string][]Kind
}

func (l *Lexer) newIndex() *index {
	x := &index{map[string]Kind{}, map[string][]Kind{}}
	for kind, t := range l.Types {
		if key := strings.ToLower(t.Text); t.Text != "" {
			x.spelled[key] = append(x.spelled[key], Kind(kind))
		} else if Kind(kind) != End {
			x.named[t.Name] = Kind(kind)
		}
	}
	return x
}

// Word is a token that is to be written.
type Word struct {
	Text string
	// Kind is End for a text that any kind may have as its fixed one.
	Kind Kind
}

// WordOf undoes Leaf.
func (l *Lexer) WordOf(leaf term.Term) (Word, bool) {
	if leaf.Kind() == term.String {
		return Word{Text: leaf.Text()}, true
	} else if leaf.Kind() != term.Pair || leaf.Car().Kind() != term.Symbol {
		return Word{}, false
	}
	rest := leaf.Cdr()
	if rest.Kind() != term.Pair || rest.Car().Kind() != term.String || rest.Cdr().Kind() != term.Nil {
		return Word{}, false
	}
	kind, named := l.index().named[leaf.Car().Text()]
	return Word{rest.Car().Text(), kind}, named
}

// IsOf reports whether a word could be a token of one of some kinds.
func (l *Lexer) IsOf(w Word, kinds charset.Set) bool {
	if w.Kind != End {
		return kinds.Has(w.Kind)
	}
	for _, kind := range l.index().spelled[strings.ToLower(w.Text)] {
		if kinds.Has(kind) && l.Types[kind].Spells(w.Text) {
			return true
		}
	}
	return false
}

// Folds reports whether a text is a keyword whose letter case does not matter.
func (l *Lexer) Folds(text string) bool {
	return slices.ContainsFunc(l.index().spelled[strings.ToLower(text)], func(kind Kind) bool { return l.Types[kind].Fold })
}

// modes is the stack of them. It never changes, and nil is the first mode alone.
type modes struct {
	mode  int
	below *modes
	// pushed means that there is a mode below, even if that is nil.
	pushed bool
}

func (m *modes) top() int {
	if m == nil {
		return 0
	}
	return m.mode
}

// after reports false if a rule pops a mode that was never pushed.
func (m *modes) after(r *Rule) (*modes, bool) {
	for _, s := range r.Switches {
		switch {
		case s.Push:
			m = &modes{s.Mode, m, true}
		case m != nil && m.pushed && s.Pop:
			m = m.below
		case s.Pop:
			return m, false
		case m != nil && m.pushed:
			m = &modes{s.Mode, m.below, true}
		case s.Mode == 0:
			m = nil
		default:
			m = &modes{mode: s.Mode}
		}
	}
	return m, true
}
