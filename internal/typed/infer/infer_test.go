package infer_test

import (
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/grammars"
	"github.com/trivium-go/trivium/internal/engine"
	"github.com/trivium-go/trivium/internal/typed/infer"
	"github.com/trivium-go/trivium/pcg"
)

func typesOf(g *pcg.Grammar) *infer.Types { return infer.From(engine.AccessOf(g).Runner().Entry) }

func spelled(p infer.Place) string {
	name := p.Type.Name
	if name == "" && p.Type.Kind == infer.List {
		name = "[]" + spelled(p.Type.Element)
	} else if name == "" {
		name = [...]string{infer.Term: "term", infer.String: "string", infer.Number: "number", infer.Symbol: "symbol", infer.Bool: "bool"}[p.Type.Kind]
	}
	if p.Absence != infer.Required {
		name += "?"
	}
	return name
}

// declarations has the root, and then each named type.
func declarations(types *infer.Types) []string {
	all := []string{spelled(types.Root)}
	for _, t := range types.All {
		parts := append([]string{}, t.Constants...)
		for _, member := range t.Members {
			parts = append(parts, member.Name)
		}
		for _, field := range t.Fields {
			parts = append(parts, field.Name+" "+spelled(field.Place))
		}
		if t.Name != "" {
			all = append(all, t.Name+"{"+strings.Join(parts, ", ")+"}")
		}
	}
	return all
}

func TestTypes(t *testing.T) {
	const words = ` name[$s] <=> $s:[a-z]+; none[()] <=> ""; number[$n] <=> $s:[0-9]+ { numeral[$n $s] };`
	for grammar, want := range map[string]string{
		`r[(r $a $b $cs)] <=> name[$a]? "," (name[$b] | none[$b]) "," number[$cs...]?;`:                                     `R; R{A string?, B string?, Cs number?}`,
		`r[($n . $args)] <=> name[$n] number[$args...]*;`:                                                                   `R; R{Name string, Args []number}`,
		`r[(call $arg . $args)] <=> name[$arg] ("," name[$args...])*;`:                                                      `Call; Call{Args []string}`,
		`r[($n . $rest)] <=> name[$n] "," r[$rest]; r[()] <=> "";`:                                                          `[]string`,
		`r[(if $c)] <=> "?" name[$c]; r[(if $c $else)] <=> "?" name[$c] ":" r[$else];`:                                      `If; If{C string, Else If?}`,
		`r[$n] <=> name[$n] | number[$n]; r[$xs] <=> "(" r[$xs...]* ")";`:                                                   `R; Name{Value string}; Number{Value number}; List{Items []R}; R{Name, Number, List}`,
		`r[$xs] <=> "(" r[$xs...]* ")";`:                                                                                    `R; R{}`,
		`r[(set $on $how)] <=> on[$on] how[$how]; on[true] <=> "1"; on[false] <=> "0"; how[a] <=> "a"; how[+] <=> "+";`:     `Set; Set{On bool, How SetHow}; SetHow{SetA, SetAdd}`,
		`r[(- $x $y)] <=> r[$x] "-" r[$y] @left 1; r[(- $x)] <=> "-" r[$x] @right 2; r[x] <=> "x";`:                         `R; Sub{X R, Y R}; SubR{X R}; X{}; R{Sub, SubR, X}`,
		`r[(go $e)] <=> e[$e] { _call[$e] }; e[(call $n)] <=> name[$n] "()"; e[(var $n)] <=> name[$n]; _call[(call . $_)];`: `Go; Go{E Call}; Call{Name string}`,
		`r[(size $s)] <=> $c:. { _size[$c $s] }; _size["s" small]; _size["l" large];`:                                       `Size; Size{S SizeS}; SizeS{SizeSmall, SizeLarge}`,
		`r[(parse $span $bounds)] <=> name[$span] "," name[$bounds];`:                                                       `ParseR; ParseR{Span2 string, Bounds2 string}`,
	} {
		types := typesOf(pcg.MustLoad(grammar + words))
		got := declarations(types)
		assert.ElementsMatch(t, strings.Split(want, "; "), got, grammar)
		assert.Empty(t, types.Notes, grammar)
	}
}

func TestWhatHasNoTypeSaysWhy(t *testing.T) {
	for grammar, want := range map[string]string{
		`r[(r $groups)] <=> p[$ps...]* { grouped[$ps $groups] }; p[($k)] <=> $k:.;`: "R.Groups is a term, since its value comes from grouped",
		`r[(r $x)] <=> ($x:"a")? ($x:"b")?;`:                                        "R.X is a term, since $x in r may be unbound at first and get a value later",
		`r[(r $x)] <=> (a[$x])?; a[()] <=> "-"; a[$x] <=> $x:"a";`:                  "R.X is a term, since it can be () or unbound, and nil could stand for only one of those",
		`r[($k . $v)] <=> $k:"k" $v:"v"; r[$xs] <=> ($xs...:"x")+;`:                 "the result of r is a term, since it can be a list, or a pair that starts as that list does",
	} {
		if notes := typesOf(pcg.MustLoad(grammar)).Notes; assert.Len(t, notes, 1, grammar) {
			assert.Equal(t, want, notes[0].Message)
		}
	}
}

func TestLiteralsOfANTLRAreNamedWithoutQuotes(t *testing.T) {
	g, err := pcg.LoadFS(fstest.MapFS{"G.g4": {Data: []byte(`grammar G; s: '{' ID 'end'; ID: [a-z]+;`)}}, "G.g4", pcg.Options{})
	require.NoError(t, err)
	assert.Contains(t, declarations(typesOf(g)), "S{Lbrace string, ID ID, End string}")
}

// A program that was written for these names must still build after it is generated again.
func TestTypesOfLua(t *testing.T) {
	assert.Subset(t, declarations(typesOf(grammars.Lua())), []string{
		"[]Stat", "Set{Vars []Prefix, Values []Exp}", "If{Branches []Branch}", "Branch{CondBody, Else}", "While{Cond Exp, Body []Stat}",
		"For{Name string, From Exp, To Exp, Step Exp?, Body []Stat}", "FunctionStat{Name FunctionName, Parameters []Parameter, Body []Stat}",
		"Function{Parameters []Parameter, Body []Stat}", "Call{Func Prefix, Arguments []Exp}", "Binary{Op BinaryOp, X Exp, Y Exp}",
		"UnaryOp{UnaryNot, UnaryNeg, UnaryLen, UnaryBnot}", "Table{Entries []Entry}", "Prefix{Var, Field, Index, Call, Method, Paren}", "Bool{Value bool}",
	})
}

func TestExportedNames(t *testing.T) {
	for name, want := range map[string]string{
		"for-in": "ForIn", "json.value": "JSONValue", "SELECT": "Select", "<<=": "ShlAssign", "-inf": "NegInf", "2d": "X2d", "名": "X名", "": "X", "a\n}//": "ARbraceFloorDiv",
	} {
		assert.Equal(t, want, infer.Exported(name), name)
	}
}
