package pcg_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// part is a piece of a random body: its spelling, and where it can end, for the brute-force recogniser.
type part struct {
	text string
	ends func(r *bruteForce, start int) spanEnds
}

// spanEnds has bit i set if a match can end at offset i.
type spanEnds uint32

// bruteForce recognises a context-free grammar by applying every clause at every offset until nothing is new.
type bruteForce struct {
	text  string
	known map[[2]int]spanEnds
}

func (r *bruteForce) after(p part, starts spanEnds) (ends spanEnds) {
	for i := range len(r.text) + 1 {
		if starts>>i&1 != 0 {
			ends |= p.ends(r, i)
		}
	}
	return ends
}

// flavour says which features a random grammar may use.
type flavour struct {
	name                                  string
	guards, attributes, operators, tokens bool
}

type randomGrammar struct {
	*rand.Rand
	flavour
	rules   [][]part
	text    strings.Builder
	vars    []string
	clauses int
}

func newRandomGrammar(seed uint64, f flavour) *randomGrammar {
	g := &randomGrammar{Rand: rand.New(rand.NewPCG(seed, 1)), flavour: f}
	g.rules = make([][]part, 1+g.IntN(3))
	for i := range g.rules {
		if f.guards && g.IntN(4) == 0 {
			fmt.Fprintf(&g.text, "ordered r%d;\n", i)
		}
		if f.operators && i == 0 {
			g.addOperators()
		}
		for range 1 + g.IntN(3) {
			g.addClause(i)
		}
	}
	return g
}

func (g *randomGrammar) accepts(text string) bool {
	r := &bruteForce{text, map[[2]int]spanEnds{}}
	for grew := true; grew; {
		grew = false
		for rule, clauses := range g.rules {
			for start := range len(text) + 1 {
				for _, c := range clauses {
					old := r.known[[2]int{rule, start}]
					r.known[[2]int{rule, start}] |= c.ends(r, start)
					grew = grew || r.known[[2]int{rule, start}] != old
				}
			}
		}
	}
	return r.known[[2]int{0, 0}]>>len(text)&1 != 0
}

func (g *randomGrammar) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

func (g *randomGrammar) addOperators() {
	assoc := []string{g.pick("left", "right", "nonassoc"), g.pick("left", "right", "nonassoc"), g.pick("left", "right")}
	for i, sign := range []string{"b", "c", "d"} {
		level := g.IntN(3)
		form := g.pick(`r0[(%[1]s $x $y)] <=> r0[$x] "%[1]s" r0[$y]`, `r0[(%[1]s $x $y)] <=> r0[$x] "%[1]s" r0[$y]`,
			`r0[(%[1]s $x)] <=> "%[1]s" r0[$x]`, `r0[(%[1]s $x)] <=> r0[$x] "%[1]s"`)
		fmt.Fprintf(&g.text, form+" @%[2]s %[3]d;\n", sign, assoc[level], level)
		if i == 0 {
			g.text.WriteString(`r0[a] <=> "a";` + "\n")
		}
	}
}

func (g *randomGrammar) addClause(rule int) {
	if g.operators && g.IntN(3) > 0 {
		fmt.Fprintf(&g.text, "r%d[x] <=> \"xx\";\n", rule)
		return
	}
	g.vars, g.clauses = nil, g.clauses+1
	body := g.sequence(2, "")
	head := fmt.Sprintf("(c%d %s)", g.clauses, strings.Join(g.vars, " "))
	if len(g.vars) == 1 && g.IntN(3) == 0 {
		head = g.vars[0]
	} else if g.attributes && g.IntN(4) == 0 {
		head = fmt.Sprintf("(c %s)", strings.Join(g.vars, " "))
	}
	g.rules[rule] = append(g.rules[rule], body)
	fmt.Fprintf(&g.text, "r%d[%s] <=> %s;\n", rule, head, body.text)
}

// variable returns a new variable. dots is "..." inside a repeat, and "none" where nothing may be bound.
func (g *randomGrammar) variable(dots string) string {
	if dots == "none" {
		return "$_"
	} else if g.attributes && dots == "" && len(g.vars) > 0 && g.IntN(3) == 0 {
		return g.pick(g.vars...)
	}
	g.vars = append(g.vars, fmt.Sprint("$v", len(g.vars)))
	return g.vars[len(g.vars)-1] + dots
}

func (g *randomGrammar) sequence(depth int, dots string) part {
	parts, texts := make([]part, g.IntN(3)+min(g.IntN(6), 1)), []string{`""`}
	for i := range parts {
		parts[i] = g.item(depth, dots)
		texts = append(texts, parts[i].text)
	}
	return part{strings.Join(texts[min(len(parts), 1):], " "), func(r *bruteForce, start int) spanEnds {
		ends := spanEnds(1) << start
		for _, p := range parts {
			ends = r.after(p, ends)
		}
		return ends
	}}
}

func (g *randomGrammar) terminal() part {
	text := g.pick(`"a"`, `"b"`, `"a"`, `"b"`, `"ab"`, "[ab]")
	matches := map[string][]string{`"a"`: {"a"}, `"b"`: {"b"}, `"ab"`: {"ab"}, "[ab]": {"a", "b"}}[text]
	if g.tokens {
		text = map[string]string{`"a"`: "('a)", `"b"`: "('b)", `"ab"`: "('a 'b)", "[ab]": "('a | 'b)"}[text]
	}
	return part{text, func(r *bruteForce, start int) (ends spanEnds) {
		for _, m := range matches {
			if strings.HasPrefix(r.text[start:], m) {
				ends |= 1 << (start + len(m))
			}
		}
		return ends
	}}
}

func (g *randomGrammar) item(depth int, dots string) part {
	switch n := g.IntN(14); {
	case n < 4:
		rule := g.IntN(len(g.rules))
		return part{fmt.Sprintf("r%d[%s]", rule, g.variable(dots)), func(r *bruteForce, start int) spanEnds { return r.known[[2]int{rule, start}] }}
	case depth == 0 || n < 8:
		return g.terminal()
	case n < 10:
		return g.repeat(depth, dots)
	case n == 10:
		inner := g.sequence(depth-1, "none")
		return part{fmt.Sprintf("%s:(%s)", g.variable(dots), inner.text), inner.ends}
	case n == 11 || !g.guards:
		a, b, bar := g.sequence(depth-1, "none"), g.sequence(depth-1, "none"), "|"
		if g.guards {
			bar = g.pick("|", "/")
		}
		return part{fmt.Sprintf("(%s %s %s)", a.text, bar, b.text), func(r *bruteForce, start int) spanEnds { return a.ends(r, start) | b.ends(r, start) }}
	case g.attributes && dots == "" && len(g.vars) > 1 && g.IntN(2) == 0:
		return part{text: fmt.Sprintf("{ %s %s %s }", g.vars[0], g.pick("=", "!="), g.vars[1])}
	}
	if g.IntN(4) == 0 {
		return part{text: g.pick(`("a"* ~ "")`, `("b"* ~ "b")`, `([ab]+ ~ "a")`)}
	}
	return part{text: fmt.Sprintf("%s(%s)", g.pick("!", "&"), g.sequence(depth-1, "none").text)}
}

func (g *randomGrammar) repeat(depth int, dots string) part {
	if dots == "" {
		dots = "..."
	}
	inner, sign := g.sequence(depth-1, dots), g.pick("*", "+", "?", "{2}")
	text := "(" + inner.text + ")" + sign
	if g.guards && sign != "{2}" {
		text += g.pick("", "+")
	}
	return part{text, func(r *bruteForce, start int) spanEnds {
		ends := inner.ends(r, start)
		if sign == "{2}" {
			return r.after(inner, ends)
		}
		for i := 0; i < len(r.text) && sign != "?"; i++ {
			ends |= r.after(inner, ends)
		}
		if sign != "+" {
			ends |= 1 << start
		}
		return ends
	}}
}

// texts returns every text over an alphabet up to a length, the shortest first.
func texts(alphabet string, longest int) []string {
	all := []string{""}
	for i := 0; len(all[i]) < longest; i++ {
		for _, c := range alphabet {
			all = append(all, all[i]+string(c))
		}
	}
	return all
}
