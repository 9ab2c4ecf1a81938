package pcg_test

import (
	"fmt"
	"slices"
	"strings"
)

// part is a piece of a random body. Its matcher is of use only in a context-free grammar.
type part struct {
	text string
	matcher
}

// The places where a variable can stand, besides "", which is the clause itself.
const (
	inRepeat = "..."
	inChoice = "choice" // which may leave it unbound
	nowhere  = "nowhere"
)

func (g *randomGrammar) newVariable() string {
	g.results = append(g.results, fmt.Sprint("$v", len(g.results)))
	return g.results[len(g.results)-1]
}

// variable returns a variable for an item to bind.
func (g *randomGrammar) variable(place string) string {
	switch {
	case place == nowhere, place == inChoice && (!g.plain || g.oneIn(2)):
		return "$_"
	case place == inRepeat && (!g.plain || g.oneIn(2)):
		return g.newVariable() + inRepeat
	case (g.shared || g.inherited) && len(g.vars) > 0 && g.oneIn(3):
		g.consults = true
		return g.pick(g.vars...)
	}
	g.vars = append(g.vars, g.newVariable())
	return g.vars[len(g.vars)-1]
}

func (g *randomGrammar) sequence(depth int, place string) part {
	matchers, texts := make([]matcher, g.IntN(3)+min(g.IntN(6), 1)), []string{`""`}
	for i := range matchers {
		p := g.item(depth, place)
		matchers[i], texts = p.matcher, append(texts, p.text)
	}
	return part{strings.Join(texts[min(len(matchers), 1):], " "), matchInTurn(matchers...)}
}

func (g *randomGrammar) item(depth int, place string) part {
	switch n := g.IntN(16); {
	case g.arithmetic && place == "" && g.oneIn(4):
		return g.sum()
	case g.plain && (place == inRepeat || place == inChoice) && g.oneIn(2):
		return g.letter(place)
	case n < 4 && (place != nowhere && place != inChoice || g.oneIn(2)):
		return g.call(place)
	case g.lexemes && (depth == 0 || n < 8 || n == 11 && g.contextFree()):
		return g.lexeme(place)
	case depth == 0 || n < 8:
		return g.terminal()
	case n < 11:
		return g.repeat(depth, place)
	case n == 11, n == 12 && g.shared:
		inner := g.sequence(depth-1, nowhere)
		return part{fmt.Sprintf("%s:(%s)", g.variable(place), inner.text), inner.matcher}
	case n == 13 && (g.shared || g.inherited) && len(g.vars) > 0:
		return g.comparison()
	case n < 14 || !g.guards:
		return g.choice(depth, place)
	}
	return g.guard(depth, place)
}

func (g *randomGrammar) terminal() part {
	n := []int{0, 1, 0, 1, 2, 3}[g.IntN(6)]
	spellings := []string{`"a"`, `"b"`, `"ab"`, "[ab]"}
	if g.tokens {
		spellings = []string{"('a)", "('b)", "('a 'b)", "('a | 'b)"}
	}
	return part{g.inLexemes(spellings[n]), matchOneOf([][]string{{"a"}, {"b"}, {"ab"}, {"a", "b"}}[n]...)}
}

// letter binds a variable to one letter, so that a repeat of it often goes round twice.
func (g *randomGrammar) letter(place string) part {
	return part{text: fmt.Sprintf(g.pick("%s:[ab]", `%s:"a"`, "letter[%s]"), g.variable(place))}
}

// callee returns the name of a rule, and the argument that it inherits if it does.
func (g *randomGrammar) callee() (name, given string, m matcher) {
	rule := g.IntN(len(g.rules))
	if name = fmt.Sprint("r", rule); g.extending && g.oneIn(2) {
		rule, name = g.rule, "super"
	}
	if g.inherits[rule] {
		if given = g.pick("z", "(s z)", `"a"`); len(g.vars) > 0 && !g.oneIn(3) {
			given = fmt.Sprintf(g.pick("%s", "%s", "(s %s)"), g.pick(g.vars...))
		}
	}
	return name, given, matchRule(rule)
}

func (g *randomGrammar) call(place string) part {
	if g.higherOrder && g.oneIn(2) {
		return g.higherOrderCall(place)
	}
	name, given, m := g.callee()
	result := g.pick("one", "two", "(c1 . $_)", "(c2 . $_)")
	if !g.shared || !g.oneIn(5) {
		result = g.variable(place)
	}
	text := fmt.Sprintf("%s[%s]", name, strings.TrimSpace(given+" "+result))
	if g.extensions && !g.extending && g.oneIn(4) {
		text = fmt.Sprintf("with<%s, %s>", g.pick("x", "y"), text)
	}
	return part{text, m}
}

func (g *randomGrammar) higherOrderCall(place string) part {
	parameter := func() part {
		name, given, m := g.callee()
		return part{strings.TrimSuffix(name+"["+given+"]", "[]"), m}
	}
	p, q, sign, result := parameter(), parameter(), g.terminal(), g.variable(place)
	switch g.IntN(3) {
	case 0:
		return part{fmt.Sprintf("many<%s>[%s]", p.text, result), matchRepeat(p.matcher, 0, longestText)}
	case 1:
		return part{fmt.Sprintf("both<%s, %s>[%s]", p.text, q.text, result), matchInTurn(p.matcher, q.matcher)}
	}
	links := matchRepeat(matchInTurn(sign.matcher, p.matcher), 0, longestText)
	return part{fmt.Sprintf("chain<%s, %s>[%s]", p.text, sign.text, result), matchInTurn(p.matcher, links)}
}

func (g *randomGrammar) repeat(depth int, place string) part {
	if place == "" {
		place = inRepeat
	}
	signs := []string{"*", "+", "?", "{2}", "{1,2}", "{2,}"}
	before, n := len(g.vars), []int{0, 0, 1, 1, 2, 2, 3, 4, 5}[g.IntN(9)]
	inner := g.sequence(depth-1, place)
	text := "(" + inner.text + ")" + signs[n]
	if g.guards && g.oneIn(2) {
		text, g.consults = text+"+", g.consults || len(g.vars) > before
	}
	const many = longestText + 2
	return part{text, matchRepeat(inner.matcher, []int{0, 1, 0, 2, 1, 2}[n], []int{many, many, 1, 2, 2, many}[n])}
}

func (g *randomGrammar) choice(depth int, place string) part {
	if place != nowhere {
		place = inChoice
	}
	a, b, bar := g.sequence(depth-1, place), g.sequence(depth-1, place), "|"
	if g.guards {
		bar = g.pick("|", "/")
	}
	return part{fmt.Sprintf("(%s %s %s)", a.text, bar, b.text), matchEither(a.matcher, b.matcher)}
}

func (g *randomGrammar) guard(depth int, place string) part {
	if g.oneIn(3) {
		return part{text: g.inLexemes(g.pick(`("a"* ~ "")`, `("b"* ~ "b")`, `([ab]+ ~ "a")`, `(("a" | "ab") ~ "ab")`))}
	}
	if place != nowhere {
		place = inChoice
	}
	before := len(g.vars)
	inner := g.sequence(depth-1, place)
	g.consults = g.consults || len(g.vars) > before
	return part{text: fmt.Sprintf("%s(%s)", g.pick("!", "&"), inner.text)}
}

func (g *randomGrammar) comparison() part {
	forms := []string{"{ %s = %s }", "{ %s != %s }", "{ %[1]s = %[2]s | %[1]s = one }"}
	if g.guards {
		forms = append(forms, "{ !(%s = %s) }", "{ (%[1]s = %[2]s -> %[1]s != one | %[1]s != two) }")
	}
	g.consults = true
	return part{text: fmt.Sprintf(g.pick(forms...), g.pick(g.vars...), g.pick(slices.Concat(g.vars, []string{`"a"`, "one"})...))}
}

// sum reads two numbers and relates them to a third, with the action before, between or after them.
func (g *randomGrammar) sum() part {
	result := g.newVariable()
	x, y := result+"x", result+"y"
	operands := [][]any{{x, y, result}, {x, y, result}, {result, x, y}, {x, result, y}}[g.IntN(4)]
	action := fmt.Sprintf("{ "+g.pick("plus", "times")+"[%s %s %s] }", operands...)
	items := []string{g.pick("digit", "digit", "count") + "[" + x + "]", g.pick("digit["+y+"]", "{ "+y+" = "+g.pick("0", "1")+" }")}
	items = slices.Insert(items, g.IntN(3), action)
	if g.oneIn(3) {
		items = append(items, fmt.Sprintf(g.pick("{ less[%s 3] }", "{ lesseq[1 %s] }", "digit[%s]"), result))
	}
	g.consults = true
	return part{text: strings.Join(items, " ")}
}
