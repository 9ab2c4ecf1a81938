package pcg_test

import (
	"fmt"
	"strings"
)

// lexicon is the lexemes of a random grammar. Its matchers follow the manual, and know nothing of the lowering.
type lexicon struct {
	literals map[string]bool
	// A word is a run of a and b that starts with one of initials.
	initials   string
	identifier bool
	allowed    string
	// comment, if set, is a piece of the gap besides the blank.
	comment string
}

func (g *randomGrammar) addLexicon() {
	x := &lexicon{literals: map[string]bool{}, initials: g.pick("a", "ab"), identifier: !g.oneIn(3)}
	if g.write(`skip %s;`, g.pick(`" "`, `" "+`, `[ \n]`)); g.oneIn(4) {
		x.comment = g.pick("bb", "ba")
		g.write(`skip "%s";`, x.comment)
	}
	switch {
	case !x.identifier:
		g.write("lexeme word;")
	case g.oneIn(3):
		x.allowed = g.pick("a", "ab")
		g.write(`identifier word allows "%s";`, x.allowed)
	default:
		g.write("identifier word;")
	}
	g.write("word[$s] <=> $s:([%s] [ab]*);", x.initials)
	g.lexicon = x
}

func (g *randomGrammar) lexeme(place string) part {
	x := g.lexicon
	switch g.IntN(8) {
	case 0, 1:
		return part{fmt.Sprintf("word[%s]", g.variable(place)), x.matchLexeme(x.wordEnd)}
	case 2:
		return part{`lexeme<"a"+>`, x.matchLexeme(func(rest string) int { return len(rest) - len(strings.TrimLeft(rest, "a")) })}
	}
	text := g.pick("a", "b", "a", "b", "ab", " a ", "b ", "a b")
	var parts []matcher
	for literal := range strings.FieldsSeq(text) {
		x.literals[literal] = true
		parts = append(parts, x.matchLexeme(func(rest string) int { return x.literalEnd(literal, rest) }))
	}
	return part{`"` + text + `"`, matchInTurn(parts...)}
}

// matchLexeme matches what end measures, and a gap.
func (x *lexicon) matchLexeme(end func(rest string) int) matcher {
	return func(r *bruteForce, start int) spanEnds {
		if n := end(r.text[start:]); n > 0 {
			return 1 << x.gapEnd(r.text, start+n)
		}
		return 0
	}
}

func (x *lexicon) gapEnd(text string, at int) int {
	switch {
	case strings.HasPrefix(text[at:], " "):
		return x.gapEnd(text, at+1)
	case x.comment != "" && strings.HasPrefix(text[at:], x.comment):
		return x.gapEnd(text, at+len(x.comment))
	}
	return at
}

func (x *lexicon) word(rest string) string {
	if rest == "" || !strings.Contains(x.initials, rest[:1]) {
		return ""
	}
	return rest[:len(rest)-len(strings.TrimLeft(rest, "ab"))]
}

func (x *lexicon) wordEnd(rest string) int {
	if word := x.word(rest); !x.identifier || !x.literals[word] || word == x.allowed {
		return len(word)
	}
	return 0
}

func (x *lexicon) literalEnd(literal, rest string) int {
	if !strings.HasPrefix(rest, literal) || x.identifier && x.word(literal) == literal && x.word(rest) != literal {
		return 0
	}
	for other := range x.literals {
		if len(other) > len(literal) && x.literalEnd(other, rest) > 0 {
			return 0
		}
	}
	return len(literal)
}
