package pcg_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// flavour says which features a random grammar may use.
type flavour struct {
	name string
	// guards are order, lookahead, possessive repeats and ~.
	guards bool
	// plain lets a variable stand without dots in a repeat or a choice, and shared lets it stand twice.
	plain, shared bool
	// inherited gives rules an argument from the caller, and cycles gives them clauses that read nothing.
	inherited, cycles                                      bool
	tokens, operators, arithmetic, higherOrder, extensions bool
	lexemes                                                bool
}

// contextFree reports whether no guard or attribute can reject a text.
func (f flavour) contextFree() bool {
	return !f.guards && !f.plain && !f.shared && !f.inherited && !f.cycles && !f.operators && !f.arithmetic && !f.extensions
}

// randomGrammar writes a grammar whose start rule is r0.
type randomGrammar struct {
	*rand.Rand
	flavour
	text  strings.Builder
	rules [][]matcher
	// inherits says which rules take an argument before their result.
	inherits []bool
	// applied names the extensions to load the grammar with.
	applied []string
	// consults is set if the grammar may look at an argument before it binds it, or never bind it.
	// With a guard, what it reads may then rightly depend on what the caller knows.
	consults bool
	clauses  int
	lexicon  *lexicon

	// Of the clause being written: its rule, its results, the plain variables so far, and if it is in an extension.
	rule          int
	results, vars []string
	extending     bool
}

func newRandomGrammar(seed uint64, f flavour) *randomGrammar {
	g := &randomGrammar{Rand: rand.New(rand.NewPCG(seed, 1)), flavour: f}
	g.rules = make([][]matcher, 1+g.IntN(3))
	for i := range g.rules {
		g.inherits = append(g.inherits, f.inherited && i > 0 && !g.oneIn(3))
	}
	if g.write("start r0;"); f.lexemes {
		g.addLexicon()
	}
	for g.rule = range g.rules {
		if f.guards && g.oneIn(3) {
			g.write("ordered r%d;", g.rule)
		}
		if f.operators && g.rule == 0 {
			g.addOperators()
		}
		for range 1 + g.IntN(3) {
			g.addClause()
		}
		for f.cycles && g.oneIn(2) {
			g.addCycle()
		}
	}
	if f.extensions {
		g.addExtension("x")
		g.addExtension("y")
		g.applied = [][]string{nil, {"x"}, {"x", "y"}, {"y", "x"}}[g.IntN(4)]
	}
	if f.plain {
		g.text.WriteString(g.inLexemes(letterRule))
	}
	if f.arithmetic {
		g.text.WriteString(numberRules)
	}
	if f.higherOrder {
		g.text.WriteString(higherOrderRules)
	}
	return g
}

const letterRule = `letter[one] <=> "a"; letter[two] <=> [ab];
`

const numberRules = `digit[0] <=> "a"; digit[2] <=> "b";
count[0] <=> ""; count[$n] <=> "a" count[$m] { plus[$m 1 $n] };
`

const higherOrderRules = `many<p>[$xs] <=> p[$xs...]*;
both<p, q>[($x . $y)] <=> p[$x] q[$y];
chain<p, sign>[$x] <=> p[$x]; chain<p, sign>[(link $x $y)] <=> chain<p, sign>[$x] sign p[$y];
`

// inLexemes makes a lexeme of the class in a piece of a grammar, where it must be one.
func (g *randomGrammar) inLexemes(text string) string {
	if !g.lexemes {
		return text
	}
	return strings.ReplaceAll(text, "[ab]", "lexeme<[ab]>")
}

func (g *randomGrammar) write(format string, args ...any) { fmt.Fprintf(&g.text, format+"\n", args...) }

func (g *randomGrammar) oneIn(n int) bool { return g.IntN(n) == 0 }

func (g *randomGrammar) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

func (g *randomGrammar) addOperators() {
	assoc := []string{g.pick("left", "right", "nonassoc"), g.pick("left", "right", "nonassoc"), g.pick("left", "right")}
	for i, sign := range []string{"b", "c", "d"} {
		level := g.IntN(3)
		form := g.pick(`r0[(%[1]s $x $y)] <=> r0[$x] "%[1]s" r0[$y]`, `r0[(%[1]s $x $y)] <=> r0[$x] "%[1]s" r0[$y]`,
			`r0[(%[1]s $x)] <=> "%[1]s" r0[$x]`, `r0[(%[1]s $x)] <=> r0[$x] "%[1]s"`)
		g.write(form+" @%[2]s %[3]d;", sign, assoc[level], level)
		if i == 0 {
			g.write(`r0[a] <=> "a";`)
		}
	}
}

func (g *randomGrammar) addClause() {
	if g.operators && !g.oneIn(3) {
		g.write(`r%d[x] <=> "xx";`, g.rule)
		return
	}
	g.results, g.vars, g.clauses = nil, nil, g.clauses+1
	given := ""
	if g.inherits[g.rule] {
		if given = g.pick("$i ", "$i ", "(s $i) ", "z ", "$_ "); strings.Contains(given, "$i") {
			g.vars = []string{"$i"}
		}
		g.consults = true
	}
	body := g.sequence(2, "")
	if len(g.vars) > 0 && g.vars[0] == "$i" && g.oneIn(2) {
		g.results = append(g.results, "$i")
	}
	head := fmt.Sprintf("(c%d %s)", g.clauses, strings.Join(g.results, " "))
	switch {
	case len(g.results) == 1 && g.oneIn(3):
		head = g.results[0]
	case (g.plain || g.cycles) && g.oneIn(4):
		head = g.pick("one", "two")
	case g.shared && g.oneIn(4):
		head = fmt.Sprintf("(c %s)", strings.Join(g.results, " "))
	}
	// An optional variable that is the whole result is the caller's to give.
	g.consults = g.consults || g.plain && head[0] == '$'
	g.rules[g.rule] = append(g.rules[g.rule], body.matcher)
	g.write("r%d[%s%s] <=> %s;", g.rule, given, head, body.text)
}

// addCycle adds a clause that is one call, so that a rule can derive itself with nothing read.
func (g *randomGrammar) addCycle() {
	given, passed, callee := "", "", g.IntN(len(g.rules))
	if g.inherits[g.rule] {
		given = g.pick("$i ", "(s $i) ")
	}
	if g.inherits[callee] {
		if passed = g.pick("z ", "(s z) "); given != "" {
			passed = g.pick("z ", "$i ")
		}
		if given != "" && !g.guards && g.oneIn(3) { // with guards, see below
			passed = "(s $i) "
		}
	}
	forms := [][2]string{{"$x", "$x"}, {"two", "one"}, {"one", "two"}, {"one", "$_"}, {"(c1 $x)", "(c2 $x)"}}
	if !g.guards { // a guard could tell apart all the terms that these grow, and then no search ends
		forms = append(forms, [2]string{"(w $x)", "$x"}, [2]string{"$x", "(c1 $x)"})
	}
	form := forms[g.IntN(len(forms))]
	g.write("r%d[%s%s] <=> r%d[%s%s];", g.rule, given, form[0], callee, passed, form[1])
}

func (g *randomGrammar) addExtension(name string) {
	g.rule, g.extending = g.IntN(len(g.rules)), true
	g.write("extension %s {", name)
	if g.oneIn(3) {
		g.write("replace r%d;", g.rule)
	}
	for range 1 + g.IntN(2) {
		g.addClause()
	}
	g.write("}")
}
