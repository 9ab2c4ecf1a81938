package pcg_test

import (
	"errors"
	"math"
	"math/big"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/json"
	"github.com/trivium-go/trivium/pcg"
)

type importing struct {
	Module string
	Alias  *string
}

const importRules = `skip " "; identifier name; start all; name[$s] <=> $s:[a-z]+; all[$is] <=> one[$is...]*;`

func TestOptionsGoIntoPointers(t *testing.T) {
	for _, option := range []string{
		`(" as " name[$n])?`, `(" as " name[$n...])?`, `(" as " name[$n])?+`, `(" as " name[$n] | "")`, `alias[$n]`, `(" as " name[$n] | none[$n])`,
	} {
		t.Run(option, func(t *testing.T) {
			g := pcg.MustLoad(importRules + `none[()] <=> ""; alias[$n] <=> (" as " name[$n])?; one[($m $n)] <=> "use " name[$m] ` + option + ` ";";`)
			const text = "use a ;  use b  as c; use d;"
			b, value := parsed[[]importing](t, g, text)
			require.Equal(t, []importing{{"a", nil}, {"b", new("c")}, {"d", nil}}, value)
			whole := must(g.Parse(t.Context(), text))
			assert.Equal(t, whole.String(), must(b.ToTerm(value)).String())
			assert.Equal(t, value, must(b.FromTerm(whole)))
			assert.Equal(t, "use a;use b as c;use d;", must(b.Print(t.Context(), value, pcg.PrintOptions{})))
			assert.Equal(t, text, must(b.Update(t.Context(), text, value)))
			value[1].Alias, value[2].Alias = nil, new("e")
			assert.Equal(t, "use a ;  use b; use d as e;", must(b.Update(t.Context(), text, value)))
		})
	}
}

func TestOptionsOfLists(t *testing.T) {
	type call struct {
		Args *[]string
		As   *importing
		Raw  pcg.Term
	}
	for _, dots := range []string{"", "..."} {
		g := pcg.MustLoad(importRules + `
			one[($a $i $r)] <=> "f" ("(" names[$a` + dots + `] ")")? ("=" pair[$i` + dots + `])? ("!" name[$r])? ";";
			names[($n . $ns)] <=> name[$n] ("," name[$ns...])*; pair[($m $n)] <=> name[$m] (":" name[$n` + dots + `])?;`)
		const text = "f;f(a)=b;f(a,b)=c:d;"
		b, value := parsed[[]call](t, g, text)
		assert.Equal(t, []*[]string{nil, {"a"}, {"a", "b"}}, []*[]string{value[0].Args, value[1].Args, value[2].Args})
		assert.Equal(t, []*importing{nil, {"b", nil}, {"c", new("d")}}, []*importing{value[0].As, value[1].As, value[2].As})
		assert.Contains(t, value[0].Raw.String(), "_.")
		assert.Equal(t, text, must(b.Print(t.Context(), value, pcg.PrintOptions{})))
	}
}

func TestAnEmptyListIsNotAnAbsentOne(t *testing.T) {
	type call struct{ Args *[]string }
	for _, dots := range []string{"", "..."} {
		g := pcg.MustLoad(importRules + `one[($a)] <=> "f" ("(" names[$a` + dots + `] ")")? ";"; names[$ns] <=> (name[$ns...] ",")*;`)
		b, value := parsed[[]call](t, g, "f;f();f(a,);")
		assert.Equal(t, []call{{nil}, {new([]string)}, {&[]string{"a"}}}, value)
		assert.Equal(t, "f;f();f(a,);", must(b.Print(t.Context(), value, pcg.PrintOptions{})))
	}
}

func TestOptionsGoIntoInterfaces(t *testing.T) {
	type slot struct{ Shape shape }
	for _, dots := range []string{"", "..."} {
		g := pcg.MustLoad(importRules + `one[($s)] <=> "f" shape[$s` + dots + `]? ";"; shape[origin] <=> "!"; shape[(group)] <=> "?";`)
		b, value := parsed[[]slot](t, g, "f;f!;f?;", shapes...)
		assert.Equal(t, []slot{{nil}, {origin{}}, {group(nil)}}, value)
		assert.Equal(t, "f;f!;f?;", must(b.Print(t.Context(), value, pcg.PrintOptions{})))
	}
}

func TestOptionsOfABNFAndANTLR(t *testing.T) {
	type (
		tag     struct{ Text string }
		version struct {
			Number int
			Tag    *tag
		}
	)
	abnf := must(pcg.LoadABNF("version = 1*DIGIT [tag]\ntag = \"-\" 1*ALPHA\n", pcg.Options{}))
	for text, want := range map[string]version{"12": {12, nil}, "1-rc": {1, &tag{"-rc"}}} {
		b, value := parsed[version](t, abnf, text, pcg.Case[version]("version"), pcg.Case[tag]("tag"))
		assert.Equal(t, want, value)
		assert.Equal(t, text, must(b.Print(t.Context(), value, pcg.PrintOptions{})))
	}
	type (
		id        string
		statement struct {
			Name id
			Bang *string
			As   *id
		}
	)
	antlr := must(pcg.LoadANTLR("grammar S; s: ID '!'? ID? EOF; ID: [a-z]+; WS: ' '+ -> skip;", pcg.Options{}))
	for text, want := range map[string]statement{"a": {"a", nil, nil}, "a ! b": {"a", new("!"), new(id("b"))}} {
		b, value := parsed[statement](t, antlr, text, pcg.Case[statement]("s"), pcg.Case[id]("ID"))
		assert.Equal(t, want, value)
		assert.Equal(t, want, must(b.Parse(t.Context(), must(b.Print(t.Context(), value, pcg.PrintOptions{})))))
	}
}

func TestOptionsThatCannotBeBound(t *testing.T) {
	g := pcg.MustLoad(importRules + `one[($m $n)] <=> "use " name[$m] (" as " name[$n])? ";";`)
	_, err := must(pcg.Bind[[]struct{ Module, Alias string }](g)).Parse(t.Context(), "use a as b; use c;")
	assert.ErrorContains(t, err, "1:13: cannot read an option that is left out into string; it goes into a pointer")

	examined := pcg.MustLoad(importRules + `one[$t] <=> "use " name[$m] (" as " name[$n])? ";" { $t = ($m $n) };`)
	b, value := parsed[[]importing](t, examined, "use a; use b as c;")
	assert.Equal(t, []importing{{"a", nil}, {"b", new("c")}}, value)
	assert.Equal(t, "use a;", must(b.Print(t.Context(), value[:1], pcg.PrintOptions{})))
	_, err = b.Print(t.Context(), value, pcg.PrintOptions{})
	assert.ErrorContains(t, err, "collect it instead")
}

// level and address have only UnmarshalText.
type (
	level   int
	address struct{ user, host string }
	shouted string
)

func (l *level) UnmarshalText(text []byte) error {
	if *l = level(strings.Count(string(text), "v")); *l == 0 {
		return errors.New("no level")
	}
	return nil
}

func (a *address) UnmarshalText(text []byte) error {
	a.user, a.host, _ = strings.Cut(string(text), "@")
	return nil
}

func (s *shouted) UnmarshalText(text []byte) error {
	*s = shouted(strings.ToUpper(string(text)))
	return nil
}

func TestTypesWithOnlyUnmarshalText(t *testing.T) {
	type mail struct {
		Level level
		To    address
		Word  shouted
		Count int
	}
	const text = `{"level": "vv", "to": "a@b", "word": "hi", "count": 1}`
	b, value := parsed[mail](t, json.Grammar(), text)
	assert.Equal(t, mail{2, address{"a", "b"}, "HI", 1}, value)
	value.Count = 2
	assert.Equal(t, strings.Replace(text, "1", "2", 1), must(b.Update(t.Context(), text, value)))
	_, err := b.Print(t.Context(), value, pcg.PrintOptions{})
	assert.ErrorContains(t, err, "pcg_test.level has UnmarshalText but no MarshalText")
	value.To.host = "c"
	_, err = b.Update(t.Context(), text, value)
	assert.ErrorAs(t, err, new(*pcg.PrintError))
	assert.ErrorContains(t, err, "pcg_test.address has UnmarshalText but no MarshalText")
	_, err = b.Parse(t.Context(), `{"level": "xy"}`)
	assert.ErrorContains(t, err, `1:11: cannot read "xy" into pcg_test.level: no level`)

	// In a list, such a type still takes the terms of what it is made of.
	levels, values := parsed[[]level](t, lisp, "(3 'vv')")
	assert.Equal(t, []level{3, 2}, values)
	assert.Equal(t, "(3 2)", must(levels.Print(t.Context(), values, pcg.PrintOptions{})))
	assert.Equal(t, "(3 'vv' 4)", must(levels.Update(t.Context(), "(3 'vv')", append(values, 4))))
	addresses, list := parsed[[]address](t, lisp, "('a@b')")
	assert.Equal(t, []address{{"a", "b"}}, list)
	_, err = addresses.ToTerm(list)
	assert.ErrorContains(t, err, "no MarshalText")
}

func TestDurationsAndBigIntegersInAList(t *testing.T) {
	type timer struct {
		Every time.Duration
		Count big.Int
	}
	g := pcg.MustLoad(`s[($d $n)] <=> $d:([0-9]+ ("ms" | [hms]))+ " x" $s:[0-9]+ { numeral[$n $s] };`)
	b, value := parsed[timer](t, g, "1h30m x100000000000000000000")
	assert.Equal(t, 90*time.Minute, value.Every)
	assert.Equal(t, "90m x100000000000000000000", must(b.Print(t.Context(), value, pcg.PrintOptions{})))

	either, both := parsed[[]timer](t, lisp, "((5 '7') ('1s' '08'))")
	assert.Equal(t, []timer{{5, *big.NewInt(7)}, {time.Second, *big.NewInt(8)}}, both)
	assert.Equal(t, "((5 '7') (1000000000 '8'))", must(either.Print(t.Context(), both, pcg.PrintOptions{})))
	both[1] = timer{time.Minute, *big.NewInt(9)}
	assert.Equal(t, "((5 '7') ('1m' 9))", must(either.Update(t.Context(), "((5 '7') ('1s' 8))", both)))
}

func TestFloatsAreRoundedAsStrconvDoes(t *testing.T) {
	spellings := []string{"-0", "0.1", "-65.613616999999977", "9007199254740992", "9007199254740993", "0.9007199254740993", "9999999999999999999", "1.5e3", "123456.789012345"}
	_, values := parsed[[]float64](t, json.Grammar(), "["+strings.Join(spellings, ",")+"]")
	for i, spelling := range spellings {
		assert.Equal(t, math.Float64bits(must(strconv.ParseFloat(spelling, 64))), math.Float64bits(values[i]), spelling)
	}
}
