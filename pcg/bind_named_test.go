package pcg_test

import (
	"math/big"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/extensions"
	"github.com/trivium-go/trivium/json"
	"github.com/trivium-go/trivium/pcg"
)

type (
	listener struct {
		Host string
		Port uint16
	}
	common struct {
		Name  string
		Debug bool `json:"verbose,omitempty"`
	}
	service struct {
		common
		MaxConns  int
		Ratio     float64
		Timeout   time.Duration
		Serial    *big.Int
		Main      listener
		Spare     *listener
		Listeners []listener
		Labels    map[string]string
		Extra     any
		Secret    string `json:"-"`
	}
)

func parsed[T any](t *testing.T, g *pcg.Grammar, text string, cases ...pcg.Constructor) (*pcg.Binding[T], T) {
	t.Helper()
	b, err := pcg.Bind[T](g, cases...)
	require.NoError(t, err)
	value, err := b.Parse(t.Context(), text)
	require.NoError(t, err)
	return b, value
}

func TestMembersFillAStructByName(t *testing.T) {
	b, value := parsed[service](t, json.Grammar(), `{"main": {"port": 80}, "NAME": "web", "verbose": true, "max_conns": 3, "timeout": "1m30s",
		"serial": 123456789012345678901234567890, "spare": null, "listeners": [{"host": "a"}, {}], "labels": {"k": "v"}, "extra": {"a": [1, 2.5, "x", true, null]}}`)
	serial, _ := new(big.Int).SetString("123456789012345678901234567890", 10)
	want := service{
		common: common{"web", true}, MaxConns: 3, Timeout: 90 * time.Second, Serial: serial, Main: listener{Port: 80}, Listeners: []listener{{Host: "a"}, {}},
		Labels: map[string]string{"k": "v"}, Extra: map[string]any{"a": []any{int64(1), 2.5, "x", true, nil}},
	}
	assert.Equal(t, want, value)
	assert.Equal(t, want, must(b.FromTerm(must(b.ToTerm(value)))))
	assert.Equal(t,
		`{"maxconns":3,"ratio":0,"timeout":"90s","serial":123456789012345678901234567890,"main":{"host":"","port":80},`+
			`"listeners":[{"host":"a","port":0},{"host":"","port":0}],"labels":{"k":"v"},"extra":{"a":[1,2.5,"x",true,null]},"name":"web","verbose":true}`,
		must(b.Print(t.Context(), value, pcg.PrintOptions{Compact: true})))
}

func TestMembersThatDoNotFit(t *testing.T) {
	b := must(pcg.Bind[service](json.Grammar()))
	for text, want := range map[string]string{
		`{"main": {"prot": 1}}`:             `1:11: unknown key "prot" in pcg_test.listener; did you mean port?`,
		`{"main": {"elsewhere": 1}}`:        `1:11: unknown key "elsewhere" in pcg_test.listener; expected host or port`,
		`{"secret": "x"}`:                   `1:2: unknown key "secret"`,
		`{"maxConns": 1, "max-conns": 2}`:   `1:17: the key "max-conns" is repeated; field MaxConns of pcg_test.service has a value already`,
		`{"labels": {"ab": "", "ab": ""}}`:  `1:23: the key "ab" cannot go into map[string]string`,
		`{"debug": 1}`:                      `1:2: unknown key "debug"`,
		`{"verbose": true, "name": true}`:   `1:27: cannot read true into string`,
		`{"main": [1]}`:                     `1:10: cannot read (arr 1) into pcg_test.listener, which takes members by name`,
		`{"timeout": "soon"}`:               `1:13: cannot read "soon" into time.Duration`,
		`{"serial": 1.5}`:                   `1:12: 1.5 is not an integer, as big.Int needs`,
		`{"listeners": [{"port": 70000}]}`:  `1:25: 70000 overflows uint16`,
		`{"spare": null, "maxconns": null}`: `1:29: cannot read null into int`,
	} {
		_, err := b.Parse(t.Context(), text)
		assert.ErrorAs(t, err, new(*pcg.SyntaxError))
		assert.ErrorContains(t, err, want)
		_, err = b.Update(t.Context(), text, service{})
		assert.ErrorContains(t, err, want, "an update must not drop what it cannot read")
	}
}

func TestUpdateKeepsMembersAsTheyAre(t *testing.T) {
	const text = `{
  // first
  "ratio": 1.50, "timeout": "1m30s", "spare": null,
  "labels": {"z": "1", "a": "2"},
  "listeners": [
    {"port": 1}, // one
    {"port": 2, "host": "b"} // two
  ]
}`
	jsonc := must(must(pcg.LoadLibrary("json", pcg.Options{Library: extensions.Library()})).With("jsonc"))
	b, value := parsed[service](t, jsonc, text)
	assert.Equal(t, text, must(b.Update(t.Context(), text, value)))
	value.Labels["m"], value.Listeners, value.Main.Port = "3", value.Listeners[1:], 8
	assert.Equal(t, `{
  // first
  "ratio": 1.50, "timeout": "1m30s", "spare": null,
  "labels": {"z": "1", "a": "2", "m": "3"},
  "listeners": [
    {"port": 2, "host": "b"} // two
  ],
  "main": {"port": 8}
}`, must(b.Update(t.Context(), text, value)))
}

func TestNewKeysAreSpelledLikeTheOldOnes(t *testing.T) {
	type limits struct{ MaxConns, MaxHTTPSize int }
	b := must(pcg.Bind[limits](json.Grammar()))
	for old, added := range map[string]string{"max_conns": "max_http_size", "max-conns": "max-http-size", "maxConns": "maxHTTPSize", "MaxConns": "MaxHTTPSize", "maxconns": "maxhttpsize"} {
		assert.Equal(t, `{"`+old+`": 1, "`+added+`": 2}`, must(b.Update(t.Context(), `{"`+old+`": 1}`, limits{1, 2})))
	}
}

func TestRestTakesTheOtherKeys(t *testing.T) {
	type known struct {
		Port   int            `pcg:"p"`
		Others map[string]any `pcg:"rest"`
	}
	const text = `{"b": 1, "p": 2, "a": "x"}`
	b, value := parsed[known](t, json.Grammar(), text)
	assert.Equal(t, known{2, map[string]any{"b": int64(1), "a": "x"}}, value)
	var all sync.WaitGroup
	for range 4 {
		all.Go(func() {
			assert.Equal(t, `{"b": 1, "p": 2, "c": [7]}`, must(b.Update(t.Context(), text, known{2, map[string]any{"b": 1, "c": []int{7}}})))
		})
	}
	all.Wait()
	_, err := b.ToTerm(known{Others: map[string]any{"p": 1}})
	assert.ErrorContains(t, err, `the key "p" in field Others`)
}

func TestMembersOfYourOwnGrammar(t *testing.T) {
	const rules = `skip " "; identifier word; word[$w] <=> $w:[a-z0-9]+; all[$ms] <=> member[$ms...]*; start all;`
	for _, member := range []string{
		`member[($k . $v)] <=> word[$k] "=" word[$v] ";";`,
		`member[($k $v)] <=> word[$k] "=" word[$v] ";";`,
		`member[($k . $v)] <=> word[$s] { name[$k $s] } "=" word[$v] ";";`,
		`member[(host . $v)] <=> "host" "=" word[$v] ";"; member[(port . $n)] <=> "port" "=" word[$s] { numeral[$n $s] } ";";`,
	} {
		b, value := parsed[listener](t, pcg.MustLoad(rules+member), "port=80; host=a;")
		assert.Equal(t, listener{"a", 80}, value, member)
		assert.Equal(t, "host=a;port=80;", must(b.Print(t.Context(), value, pcg.PrintOptions{})), member)
		assert.Equal(t, "port=81; host=a;", must(b.Update(t.Context(), "port=80; host=a;", listener{"a", 81})), member)
	}
}

func TestNestedMembersWithoutTags(t *testing.T) {
	type config struct {
		Hook  func() `json:"-"`
		Flags []bool
		Main  listener
		All   []listener
	}
	g := pcg.MustLoad(`skip " "; identifier word; lexeme number;
		members[$ms] <=> member[$ms...]* { !repeated-key[$ms $_] }; member[($k . $v)] <=> word[$k] "=" value[$v] ";";
		value[true] <=> "true"; value[false] <=> "false"; value[$v] <=> word[$v] | number[$v] | "{" members[$v] "}";
		value[($v . $vs)] <=> "[" value[$v] ("," value[$vs...])* "]";
		word[$w] <=> $w:[a-z]+; number[$n] <=> $s:[0-9]+ { numeral[$n $s] };`)
	const text = "flags=[true,false];main={host=a;port=1;};all=[{host=b;port=2;}];"
	b, value := parsed[config](t, g, text)
	assert.Equal(t, config{nil, []bool{true, false}, listener{"a", 1}, []listener{{"b", 2}}}, value)
	assert.Equal(t, text, must(b.Update(t.Context(), text, value)))
	value.All[0].Port = 3
	assert.Equal(t, strings.Replace(text, "2", "3", 1), must(b.Update(t.Context(), text, value)))
}

func TestMembersOfExtendedJSON(t *testing.T) {
	g := must(pcg.LoadLibrary("json", pcg.Options{Library: extensions.Library()}))
	for _, name := range []string{"json5", "keys", "symbols"} {
		b, value := parsed[[]listener](t, must(g.With(name)), `[{"port": 1, "host": "a"}]`)
		assert.Equal(t, []listener{{"a", 1}}, value, name)
		assert.Equal(t, value, must(b.Parse(t.Context(), must(b.Print(t.Context(), value, pcg.PrintOptions{})))), name)
	}
}

func TestWhatFitsInOrderIsReadInOrder(t *testing.T) {
	type object struct {
		Tag     pcg.Symbol
		Members map[string]int `pcg:"rest"`
	}
	_, value := parsed[object](t, json.Grammar(), `{"tag": 1}`)
	assert.Equal(t, object{"obj", map[string]int{"tag": 1}}, value)
	_, terms := parsed[[]any](t, json.Grammar(), `[1]`)
	assert.Len(t, terms, 2)
}

func TestBindSaysWhatIsMissing(t *testing.T) {
	type hidden struct{ n int }
	_ = hidden{}.n
	words := pcg.MustLoad(`s[($a $b)] <=> $a:[a-z]+ " " $b:[a-z]+;`)
	_, err := pcg.Bind[struct {
		A string
		B hidden
	}](words)
	assert.ErrorContains(t, err, "cannot bind field B of struct")
	assert.ErrorContains(t, err, "pcg_test.hidden has no exported fields and no UnmarshalText method")
	_, err = pcg.Bind[struct{ B *hidden }](json.Grammar())
	assert.ErrorContains(t, err, "no UnmarshalText method")
	_, err = pcg.Bind[struct {
		A string `pcg:"a"`
	}](words)
	assert.ErrorContains(t, err, "the grammar gives no list of (key . value) there")
	_, err = pcg.Bind[struct{ MaxConns, Maxconns int }](json.Grammar())
	assert.ErrorContains(t, err, `both take the key "maxconns"`)
	_, err = pcg.Bind[struct {
		A int   `pcg:"a"`
		B []int `pcg:"rest"`
	}](json.Grammar())
	assert.ErrorContains(t, err, `"rest" is for one map`)
}

func TestBindingOfDeepValues(t *testing.T) {
	type nest struct{ In *nest }
	const depth = 20_000
	text := strings.Repeat(`{"in":`, depth) + "{}" + strings.Repeat("}", depth)
	b, value := parsed[nest](t, json.Grammar(), text)
	assert.Equal(t, text, must(b.Print(t.Context(), value, pcg.PrintOptions{Compact: true})))

	type itself *itself
	_, err := must(pcg.Bind[itself](lisp)).Parse(t.Context(), "1")
	assert.ErrorContains(t, err, "holds nothing but itself")
}
