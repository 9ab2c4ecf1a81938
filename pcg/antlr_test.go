package pcg_test

import (
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/pcg"
)

func antlr(rules string) *pcg.Grammar {
	return must(pcg.LoadANTLR("grammar T;\n"+rules, pcg.Options{Name: "T.g4"}))
}

const blocksG4 = `
file  : stat* EOF ;
stat  : 'if' '(' e ')' stat ('else' stat)?   # If
      | '{' stat* '}'                        # Block
      | e ';'                                # Do ;
e     : e '(' (e (',' e)*)? ')'              # Call
      | '-' e                                # Neg
      | <assoc=right> e '^' e                # Power
      | e op=('*' | '/') e                   # Times
      | e ('+' | '-') e                      # Plus
      | e '>' '>' e                          # Shift
      | '(' e ')'                            # Paren
      | (ID | INT | STRING)                  # Atom ;
ID      : [a-z]+ ;
INT     : [0-9]+ ;
STRING  : '"' ~["\n]* '"' ;
COMMENT : ('//' ~'\n'* | '/*' .*? '*/') -> channel(HIDDEN) ;
SPACE   : [ \n]+ -> skip ;`

const markupG4 = `
lexer grammar Markup;
tokens { NAME }
OPEN  : '<' -> pushMode(Tag) ;
QUOTE : '"' -> more, pushMode(Quoted) ;
TEXT  : ~[<"]+ ;
mode Tag;
CLOSE : '>' -> popMode ;
SLASH : '/' ;
WORD  : [a-z]+ -> type(NAME) ;
BLANK : ' '+ -> skip ;
mode Quoted;
STRING : '"' -> popMode ;
INNER  : . -> more ;`

var splitG4 = fstest.MapFS{
	"g/Markup.g4":   {Data: []byte(markupG4)},
	"g/Page.g4":     {Data: []byte("parser grammar Page; options { tokenVocab = Markup; } import Common;\npage : part* EOF ; words : TEXT | STRING ;")},
	"g/Common.g4":   {Data: []byte("parser grammar Common; part : '<' NAME+ '>' part* '<' '/' NAME '>' | words ; words : TEXT ;")},
	"g/Blocks.g4":   {Data: []byte("grammar Blocks;" + blocksG4)},
	"g/letter.pcg":  {Data: []byte(`import "Blocks.g4"; import "Page.g4"; letter[($e $p)] <=> "sum=" Blocks.e[$e] "|" Page.part[$p] "<<" ;`)},
	"g/charted.pcg": {Data: []byte(`import "Blocks.g4"; list[($e . $es)] <=> gap list[$es] "|" Blocks.e[$e]; list[()] <=> ""; gap <=> " "?;`)},
}

// flat writes a term with its leaves alone, and brackets around what has several.
func flat(t pcg.Term) string {
	if text := t.String(); strings.HasPrefix(text, `"`) {
		return t.Text()
	}
	var parts []string
	for item := range t.Items() {
		if part := flat(item); part != "" {
			parts = append(parts, part)
		}
	}
	if len(parts) > 1 {
		return "[" + strings.Join(parts, " ") + "]"
	}
	return strings.Join(parts, "")
}

func TestANTLRTermIsAGenericTree(t *testing.T) {
	roundTrip(t, antlr(blocksG4), "if (a) f(1, b);",
		`(file ((If "if" "(" (Atom (ID "a")) ")" (Do (Call (Atom (ID "f")) "(" (((Atom (INT "1")) (("," (Atom (ID "b")))))) ")") ";") ())))`)
}

func TestANTLRLexer(t *testing.T) {
	for _, c := range []struct{ name, rules, text, want string }{
		{"longest and then first", `IF: 'if'; ID: [a-z]+; LATE: 'x'; S: ' ' -> skip;`, "if iffy x", `"if" (ID "iffy") (ID "x")`},
		{"a failed longer match gives back", `DOTS: '...'; DOT: '.';`, ".....", `"..." "." "."`},
		{"a loop that is not greedy", `C: '/*' .*? '*/'; X: .;`, "/*a*/b*/", `(C "/*a*/") (X "b") (X "*") (X "/")`},
		{"and its preferred way", `S: '"' ('\\"' | .)*? '"'; X: .;`, `"a\"b"c`, `(S "\"a\\\"b\"") (X "c")`},
		{"nesting", `C: '(' (C | ~[()])* ')'; X: .;`, "(a(b))((", `(C "(a(b))") (X "(") (X "(")`},
		{"fragments", `N: D+ ('.' D+)?; fragment D: '0'..'9'; DOT: '.';`, "1.2.", `(N "1.2") "."`},
		{"a keyword of fragments", `GO: G O; fragment G: [gG]; fragment O: 'o' | 'O';`, "gO", `"gO"`},
		{"letter case", `options { caseInsensitive = true; } N options { caseInsensitive = false; }: 'n'; A: 'ab'; W: [c-z]+; X: ~[a-z];`, "aBnNZ1", `"aB" (W "nNZ") (X "1")`},
		{"properties", `U: [\p{Lu}]; G: [\p{Script=Greek}]; I: [\p{ID_Start}]; X: [\P{Letter}];`, "Éαé1", `(U "É") (G "α") (I "é") (X "1")`},
		{"escapes", `A: '\u0041\u{1F600}\uD83D\uDE01'; B: [\]\-\\];`, "A😀😁-", `"A😀😁" (B "-")`},
		{"EOF", `LINE: '#' [a-z]* ('\n' | EOF); X: .;`, "#a #b", `(X "#") (X "a") (X " ") (LINE "#b")`},
		{"channels", `channels { C } A: 'a' -> channel(C); B: 'b' -> channel(DEFAULT_TOKEN_CHANNEL); D: 'd' -> channel(2);`, "abd", `"b"`},
		{"an empty match that switches", `A: 'a' -> mode(M); mode M; B: 'b'; BACK: -> mode(DEFAULT_MODE), skip;`, "abba", `"a" "b" "b" "a"`},
	} {
		g := must(pcg.LoadANTLR("lexer grammar L; "+c.rules, pcg.Options{}))
		parsed, err := g.Parse(t.Context(), c.text)
		require.NoError(t, err, c.name)
		assert.Equal(t, "(tokens ("+c.want+"))", parsed.String(), c.name)
		assert.Equal(t, parsed.String(), must(g.Parse(t.Context(), must(g.Print(t.Context(), parsed, pcg.PrintOptions{})))).String(), c.name)
		generated(t, g, pcg.GenerateOptions{MaxSize: 40}, 10)
	}
}

func TestANTLRLiteralsOfParserRulesComeFirst(t *testing.T) {
	roundTrip(t, antlr(`s: 'to' ID PLUS '+'; ID: [a-z]+; PLUS: '+'; S: ' ' -> skip;`), "to top ++", `(s "to" (ID "top") "+" "+")`)
}

func TestANTLRTakesTheEarlierAlternative(t *testing.T) {
	for _, c := range []struct{ rules, text, want string }{
		{blocksG4, "a-b-c*d;", "[[[a - b] - [c * d]] ;]"},
		{blocksG4, "-a^b^c(d);", "[[[- a] ^ [b ^ [c ( d )]]] ;]"},
		{blocksG4, "if(a)if(b)c;else d;", "[if ( a ) [if ( b ) [c ;] [else [d ;]]]]"},
		{`e: e '*' e | '!' e | e '?' | 'x';`, "x*!x*x?*x", "[[[x * [! [x * x]]] ?] * x]"},
		{`e: e 'b' e '&' e | e '&' e | 'x';`, "xbx&x&x", "[x b [x & x] & x]"},
		{`s: a a; a: 'x' | 'x' 'x';`, "xxx", "[x [x x]]"},
		{`s: a 'z' | a 'x' 'z'; a: 'x' | 'x' 'x';`, "xxz", "[[x x] z]"},
		{`s: 'x'* 'x' 'x'*;`, "xxx", "[[x x] x]"},
		{`s: 'x'*? 'x' 'x'*;`, "xxx", "[x [x x]]"},
		{`s: ~'b'+ . (',' | EOF); t: 'a' 'b';`, "aab", "[[a a] b]"},
	} {
		g := antlr(c.rules)
		assert.Equal(t, c.want, flat(must(g.Parse(t.Context(), c.text))), c.rules)
		assert.EqualValues(t, 1, must(g.Count(t.Context(), c.text)).Int64())
	}
}

// Each of these has exponentially many readings, and the step limit would end a search through them.
func TestANTLRGoesBackWithoutReadingAllAgain(t *testing.T) {
	const n = 300
	for rules, text := range map[string]string{
		`s: (a | a a)* EOF; a: 'x'; t: 'y';`:                    strings.Repeat("x", 100*n),
		`s: e EOF; e: t '+' e | t; t: '(' e ')' | 'x'; u: 'y';`: strings.Repeat("(", n) + "x" + strings.Repeat(")", n),
		`s: e EOF; e: e '*' e | e e | '-' e | 'x'; u: 'y';`:     strings.Repeat("x*-x", n/10),
	} {
		g := antlr(rules)
		_, err := g.Parse(t.Context(), text)
		require.NoError(t, err, rules)
		_, err = g.Parse(t.Context(), text+"y")
		assert.ErrorContains(t, err, `unexpected "y"`, rules)
	}
}

func TestANTLRStartRule(t *testing.T) {
	for rules, want := range map[string]string{
		`a: 'a'; line: a EOF; old: line; file: a+ EOF;`: "file",
		`a: 'a'; top: a (';' | EOF) 'b'?;`:              "top",
		`a: 'a'; top: a | '(' top ')';`:                 "top",
		`a: 'a' b; b: 'b' a?;`:                          "a",
	} {
		assert.Equal(t, want, antlr(rules).Start(), rules)
	}
}

func TestANTLRInSeveralFilesAndModes(t *testing.T) {
	g := must(pcg.LoadFS(splitG4, "g/Page.g4", pcg.Options{}))
	roundTrip(t, g, `<a b>b "<c>"</a>`,
		`(page ((part "<" ((NAME "a") (NAME "b")) ">" ((part (words (TEXT "b "))) (part (words (STRING "\"<c>\"")))) "<" "/" (NAME "a") ">")))`)
	saved := must(pcg.LoadFS(fstest.MapFS{"saved.pcg": {Data: []byte(g.String())}, "g/Page.g4": splitG4["g/Page.g4"], "g/Common.g4": splitG4["g/Common.g4"], "g/Markup.g4": splitG4["g/Markup.g4"]}, "saved.pcg", pcg.Options{}))
	roundTrip(t, saved, "x", `(page ((part (words (TEXT "x")))))`)
	texts := generated(t, g, pcg.GenerateOptions{MaxSize: 80}, 30)
	assert.True(t, slices.ContainsFunc(texts, func(text string) bool { return strings.Contains(text, `"`) && strings.Contains(text, "/") }))
}

func TestRepairKeepsToTheModesOfALexer(t *testing.T) {
	g := must(pcg.LoadFS(splitG4, "g/Page.g4", pcg.Options{}))
	recovered := must(g.Recover(t.Context(), "<a @>some text</a> and more"))
	assert.Equal(t, "<a >some text</a> and more", recovered.Text)
	assert.ErrorContains(t, recovered.Repairs[0].Error, `1:4: unexpected "@", which is no token here, expected ">" or NAME`)
}

func TestImportOfANTLR(t *testing.T) {
	for _, relational := range []bool{false, true} {
		g := must(pcg.LoadFS(splitG4, "g/charted.pcg", pcg.Options{Relational: relational}))
		assert.Equal(t, "[c [[a - b] - [1 * 2]]]", flat(must(g.Parse(t.Context(), "|a-b - 1*2 /**/|c"))))

		g = must(pcg.LoadFS(splitG4, "g/letter.pcg", pcg.Options{Relational: relational}))
		parsed := must(g.Parse(t.Context(), "sum=a+b+c|<p>x</p><<"))
		assert.Equal(t, "[[[a + b] + c] [< p > x < / p >]]", flat(parsed))
		assert.Equal(t, "sum=a+b+c|<p>x</p><<", strings.ReplaceAll(must(g.Print(t.Context(), parsed, pcg.PrintOptions{})), " ", ""))
		generated(t, g, pcg.GenerateOptions{MaxSize: 60}, 5)
	}
	_, err := antlr(blocksG4).Append("typed", `e[(x)] <=> "x";`)
	assert.ErrorContains(t, err, "typed:1:1: a grammar from ANTLR takes no rules in this notation")
}

func TestANTLRPrintsWithSensibleBlanks(t *testing.T) {
	g := antlr(blocksG4)
	const tight = `if(a>>1){f(-a,(b));g(1/"");}else x-y;`
	parsed := must(g.Parse(t.Context(), tight))
	assert.Equal(t, "if (a >> 1) {\n  f(-a, (b));\n  g(1 / \"\");\n} else x - y;", must(g.Print(t.Context(), parsed, pcg.PrintOptions{})))
	assert.Equal(t, tight, must(g.Print(t.Context(), parsed, pcg.PrintOptions{Compact: true})))

	long := must(g.Parse(t.Context(), "f(aaaaaaaa,bbbbbbbb,cccccccc);"))
	assert.Equal(t, "f(\n  aaaaaaaa,\n  bbbbbbbb,\n  cccccccc\n);", must(g.Print(t.Context(), long, pcg.PrintOptions{Width: 20})))

	// A blank will not do where a later token could end one that began here, nor where the lexer reads none.
	g = antlr(`s: (ID | '<' | '>')+; TAG: '<' ~[\n>]* '>'; ID: [a-z]+; S: [ \n] -> skip;`)
	roundTrip(t, g, "a < b\n> c", `(s ((ID "a") "<" (ID "b") ">" (ID "c")))`)
	roundTrip(t, antlr(`s: ID+; ID: [a-z]+; C: '(' ')' -> skip;`), "a()b", `(s ((ID "a") (ID "b")))`)
}

func TestANTLRTermsThatHaveNoText(t *testing.T) {
	g := must(antlr(blocksG4).Rule("e"))
	for written, want := range map[string]string{
		`(Neg "-" (Atom "+"))`:        `cannot print (Atom "+") at /2`,
		`(Neg "-" (Atom (ID "a b")))`: `cannot print (ID "a b") at /2/1, in (Atom (ID "a b")): the lexer does not cut`,
		`(Times (Plus (Atom (INT "1")) "+" (Atom (INT "2"))) "*" (Atom (INT "3")))`: "reads back as something else",
	} {
		_, err := g.Print(t.Context(), term(written), pcg.PrintOptions{})
		assert.ErrorAs(t, err, new(*pcg.PrintError))
		assert.ErrorContains(t, err, want)
	}
}

func TestANTLRGenerates(t *testing.T) {
	g := antlr(blocksG4)
	generator := g.Generator(pcg.GenerateOptions{})
	for k := range uint64(40) {
		must(generator.At(t.Context(), k))
	}
	assert.Empty(t, generator.Unreached())
	assert.Contains(t, strings.Join(generated(t, g, pcg.GenerateOptions{Noisy: true, MaxSize: 200}, 20), ""), "/*")
	generated(t, g, pcg.GenerateOptions{Invalid: true, MaxSize: 60}, 10)
	for _, text := range generated(t, g, pcg.GenerateOptions{Pattern: `(file ((Do (Neg "-" (Atom (INT $n))) ";")))`}, 5) {
		assert.Regexp(t, `^- ?[0-9]+ ?;$`, text)
	}
	var all []string
	for s, err := range antlr(`s: K | ID ID; K: 'a'; ID: [ab]; S: ' ' -> skip;`).Enumerate(t.Context(), pcg.GenerateOptions{}) {
		require.NoError(t, err)
		all = append(all, s.Text)
	}
	assert.Equal(t, []string{"a", "bb"}, all)
}

func TestANTLRMessages(t *testing.T) {
	g := antlr(blocksG4 + ` name: 'a'|'b'|'c'|'d'|'f'|'g'|'h'|'i'|'j'; use: '@' name;`)
	for text, want := range map[string]string{
		"if (x {":    `1:7: unexpected "{", expected ")" or an operator`,
		"{ x;\n y +": `2:5: unexpected end of input, expected "(", "-", ID, INT or STRING`,
		"x + $;":     `1:5: unexpected "$", which is no token here, expected`,
		"x + \"a;\n": `1:5: unexpected "\"a;", which is only the start of a token, expected`,
	} {
		_, err := g.Parse(t.Context(), text)
		assert.ErrorContains(t, err, want)
	}
	_, err := must(g.Rule("use")).Parse(t.Context(), "@1")
	assert.ErrorContains(t, err, `unexpected "1", expected name`)
}

func TestANTLRInTheTools(t *testing.T) {
	g, ctx := antlr(blocksG4), t.Context()
	const text = "{f(a+1,b) ; // why\nf( 2,c*d );}"
	assert.Equal(t, "{\n  f(a + 1, b); // why\n  f(2, c * d);\n}", must(g.Format(ctx, text, pcg.PrintOptions{})))
	assert.Len(t, must(must(g.Pattern("$x * $y", pcg.PatternOptions{})).Find(ctx, text)), 1)
	assert.Equal(t, "{g(b,a+1) ; // why\ng( c*d,2 );}", must(must(g.Rewriter("f($x, $y)", "g($y, $x)", pcg.PatternOptions{})).Rewrite(ctx, text)).Text)
	assert.Equal(t, "x/(a+b + (a+b));", must(must(g.Rewriter("twice($e)", "$e + $e", pcg.PatternOptions{})).Rewrite(ctx, "x/twice(a+b);")).Text)
	assert.Equal(t, "if (a) f(b);\nc;", must(g.Recover(ctx, "if (a f(b)\nc;")).Text)
	assert.Equal(t, pcg.Span{Start: 3, End: 6}, must(g.Matches(ctx, text, "e"))[3].Span)
	words, isName, err := g.Following(ctx, "if (a) b; ")
	require.NoError(t, err)
	assert.Contains(t, words, "else")
	assert.True(t, isName)

	p := must(must(g.Begin(ctx)).Feed(ctx, []byte("if")))
	assert.True(t, must(p.Feed(ctx, []byte("fy;"))).CanFinish())
	assert.False(t, must(p.Feed(ctx, []byte("(a)"))).CanFinish())
	_, err = p.Feed(ctx, []byte(" a;"))
	assert.ErrorContains(t, err, `1:4: unexpected "a", expected "("`)
}

func TestRewriteChangesAChainOfRulesOnce(t *testing.T) {
	g := antlr(`s: sum EOF; sum: atom ('+' atom)*; atom: call | ID | '(' sum ')'; call: ID '(' sum ',' sum ')'; ID: [a-z]+;`)
	for replacement, want := range map[string]string{"f($y,$x)": "f(b,a)", "($x)": "(a)"} {
		result := must(must(g.Rewriter("f($x,$y)", replacement, pcg.PatternOptions{})).Rewrite(t.Context(), "f(a,b)"))
		assert.Equal(t, want, result.Text)
		assert.Empty(t, result.Skipped)
	}
}

func TestRewriteWithARuleForEachLevel(t *testing.T) {
	g := antlr(`s: stat* EOF; stat: let | sum ';'; let: 'let' ID ';'; sum: prod ('+' prod)*; prod: atom ('*' atom)*;
		atom: ID | ID '(' sum ')' | '(' sum ')'; ID: [a-z]+; S: ' ' -> skip;`)
	for _, c := range [][4]string{
		{"f($x)", "$x*c", "f(a+b);", "(a+b)*c;"},
		{"f($x)", "$x*c", "f(a)+b;", "a*c+b;"},
		{"f($x)", "$x+c", "b*f(a);", "b*(a+c);"},
		{"f($x)", "g($x)", "f(f(a+b));", "g(g(a+b));"},
		{"let a;", "let b; let c;", "let a;", "let b; let c;"},
		{"let $n;", "", "a; let b; c;", "a; c;"},
		{"let a;", "let b; let c;", "x; let a; y;", "x; let b; let c; y;"},
	} {
		result := must(must(g.Rewriter(c[0], c[1], pcg.PatternOptions{})).Rewrite(t.Context(), c[2]))
		assert.Equal(t, must(g.Parse(t.Context(), c[3])).String(), must(g.Parse(t.Context(), result.Text)).String(), c)
		assert.Empty(t, result.Skipped, c)
	}
	assert.Len(t, must(must(g.Pattern("(sum $x ($round $more...))", pcg.PatternOptions{Term: true})).Find(t.Context(), "a; a+b; a+b+c;")), 2)
}

func TestPatternsInTheListsOfANTLR(t *testing.T) {
	g := antlr(`s: stat* EOF; stat: e ';'; e: ID | ID '(' args? ')'; args: e (',' e)*; ID: [a-z]+; S: ' ' -> skip;`)
	const text = "f(); f(a); f(a, b, c);"
	for pattern, want := range map[string][]string{
		"f($x)": {"f(a)"}, "f($xs...)": {"f()", "f(a)", "f(a, b, c)"}, "f($x, $xs...)": {"f(a)", "f(a, b, c)"}, "f($_..., c)": {"f(a, b, c)"}, "f(); $s": {"f(); f(a);"},
	} {
		var found []string
		for _, f := range must(must(g.Pattern(pattern, pcg.PatternOptions{})).Find(t.Context(), text)) {
			found = append(found, text[f.Start:f.End])
		}
		assert.Equal(t, want, found, pattern)
	}
	assert.Equal(t, "f(); g(x, a); g(x, b, c, a);", must(must(g.Rewriter("f($x, $xs...)", "g(x, $xs..., $x)", pcg.PatternOptions{})).Rewrite(t.Context(), text)).Text)
	assert.Equal(t, "g(x); g(x, a); g(x, a, b, c);", must(must(g.Rewriter("f($xs...)", "g(x, $xs...)", pcg.PatternOptions{As: "e"})).Rewrite(t.Context(), text)).Text)
	assert.Equal(t, "f(); g(); g(b, c);", must(must(g.Rewriter("f($_, $xs...)", "g($xs...)", pcg.PatternOptions{})).Rewrite(t.Context(), text)).Text)

	g = antlr(`options { caseInsensitive = true; } s: ID 'in' '(' ID (',' ID)* ')' EOF; ID: [a-z]+; S: ' ' -> skip;`)
	assert.Len(t, must(must(g.Pattern("a IN ($_..., c)", pcg.PatternOptions{})).Find(t.Context(), "a in (a, b, c)")), 1)
	assert.Empty(t, must(must(g.Pattern("A IN ($_...)", pcg.PatternOptions{})).Find(t.Context(), "a in (a)")))
}

func TestVetOfANTLR(t *testing.T) {
	var said []string
	for _, f := range must(antlr("s: ID IF NONE?;\nold: ID;\nID: [a-z]+; IF: 'if';").Vet(t.Context())) {
		said = append(said, f.String())
	}
	assert.Equal(t, []string{
		`T.g4:2:7: the parser never sees "if": the earlier lexer rule ID matches that text too`,
		"T.g4:2:10: the parser never sees NONE: no lexer rule makes it, or it is skipped",
		"T.g4:3:6: old is unused: neither the start rule nor a query or an extension reaches it",
		"T.g4:2:4: s runs on the plan engine, which takes the first reading, as ANTLR does",
		"T.g4:2:4: s has no EOF. ANTLR stops without a word at the first text that it cannot read, and here that is an error",
	}, said)
}

func TestHostCodeOfANTLR(t *testing.T) {
	const actions = "grammar T;\n@header { import \"}\" /* } */ }\ns[int n] returns [int m] locals [int k] @init { k = '{'; } : x+=A* {f();} t[1] ; catch [E e] {} finally {}\nt[int n]: ;\nA: 'a' {g();};"
	g := must(pcg.LoadANTLR(actions, pcg.Options{}))
	roundTrip(t, g, "aa", `(s ("a" "a") (t))`)
	assert.Equal(t, "2:1: this action and 9 more are ignored", g.Notes()[0].String())
	assert.Equal(t, "5:8: this action of a lexer rule is ignored, so the tokens may not be those that ANTLR cuts", g.Notes()[1].String())
	notes := antlr("options { caseInsensitve = true; }\ns: F; fragment F: 'f';").Notes()
	assert.Equal(t, "T.g4:2:11: this option is unknown, and is ignored; did you mean caseInsensitive?", notes[0].String())
	assert.Contains(t, notes[1].String(), "T.g4:3:4: F is a fragment or has no rule")

	for text, want := range map[string]string{
		"grammar T;\ns: 'a'\n  | {p()}? 'b';":                     "3:5: this predicate",
		"grammar T;\noptions { superClass = Base; }\ns: 'a'|'b';": "2:11: this host class",
	} {
		_, err := pcg.LoadANTLR(text, pcg.Options{})
		assert.ErrorContains(t, err, want)
		g := must(pcg.LoadANTLR(text, pcg.Options{AssumePredicates: true}))
		roundTrip(t, g, "b", `(s "b")`)
		assert.Contains(t, g.Notes()[0].String(), want)
	}
}

func TestWrongANTLR(t *testing.T) {
	for text, want := range map[string]string{
		"s: 'a';":                                    `1:1: unexpected "s", expected "grammar"`,
		"grammar T; s: 'a'":                          `1:18: unexpected end of input, expected a rule, a token`,
		"grammar T; s: 'a;":                          "1:15: this is not closed with '",
		"grammar T; s: {a;":                          "1:15: this is not closed with }",
		"grammar T; s: 'a'; s: 'b';":                 "1:20: s is already defined",
		"grammar T; start: stark;":                   "1:19: unknown rule stark; did you mean start?",
		"grammar T; s: A; A: B;":                     "1:21: unknown rule B",
		"grammar T; s: A; A: s;":                     "1:21: s is a parser rule",
		"grammar T; s: A; A: 'b'? A;":                "1:18: A is left-recursive",
		"grammar T; s: t 'a'; t: s | 'b';":           "is left-recursive here",
		"grammar T; s: s 'a'? | 'b';":                "1:15: this left-recursive alternative of s may read nothing more",
		"grammar T; s: A; A: ~'ab';":                 "1:22: ~ takes single characters",
		"grammar T; s: A; A: [z-a];":                 "1:22: this range runs backwards",
		`grammar T; s: A; A: [\p{Nothing}];`:         `1:22: \p{Nothing} is not known`,
		"grammar T; s: A; A: 'a' -> skp;":            "1:28: unknown command skp; did you mean skip?",
		"grammar T; s: A; A: 'a' -> mode(M);":        "1:33: there is no mode M",
		"grammar T; s: A; A: 'a' -> type(B);":        "1:33: unknown token B",
		"parser grammar P; s: A;":                    "1:16: cannot read PLexer.g4: the grammar was not loaded from a file",
		"grammar T; s: " + strings.Repeat("(", 2000): "nesting",
	} {
		_, err := pcg.LoadANTLR(text, pcg.Options{})
		assert.ErrorAs(t, err, new(*pcg.GrammarError), text)
		assert.ErrorContains(t, err, want, text)
	}
	_, err := must(pcg.LoadANTLR("lexer grammar L; A: 'a' -> popMode;", pcg.Options{})).Parse(t.Context(), "a")
	assert.ErrorAs(t, err, new(*pcg.SyntaxError))
}
