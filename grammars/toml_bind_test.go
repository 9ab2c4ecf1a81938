package grammars_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/grammars"
	"github.com/trivium-go/trivium/pcg"
)

type (
	pool struct{ Min, Max int }
	host struct {
		Name  string
		Ports []int
		TLS   *struct{ Cert string }
	}
	site struct {
		Title string `toml:"name"`
		Since time.Time
		Ratio float64
		Owner struct {
			Name string
			Pool pool
		}
		DB *struct {
			At      pcg.Span
			Timeout time.Duration
			Pool    pool
			Limits  map[string]int
		}
		Log struct {
			Level string
			File  struct{ Path string }
		}
		Hosts  []host
		Pools  []pool
		Labels map[string]string
	}
)

const siteText = `# The site.
name = 'web'   # shown
since = 1979-05-27
owner.name = "me"
ratio = 1_0.50
pools = [ { max = 2, min = 1 } ]

[[hosts]] # the first
name = "a"
ports = [ 0x50 ]

[db]
# in the pool
pool . max = 0o10
timeout = "1m30s"
limits = { z = 1, a = 2 }

[hosts.tls]
cert = "a.pem"

[[hosts]] # the second
ports = []
name = "b"

[log.file]
path = "x"
`

func bindTOML[T any](t *testing.T) *pcg.Binding[T] {
	t.Helper()
	b, err := pcg.Bind[T](grammars.TOML(), grammars.TOMLTables())
	require.NoError(t, err)
	return b
}

func TestTOMLIntoAStruct(t *testing.T) {
	b := bindTOML[site](t)
	value, err := b.Parse(t.Context(), siteText)
	require.NoError(t, err)
	assert.Equal(t, "[db]\n# in the pool\npool . max = 0o10\ntimeout = \"1m30s\"\nlimits = { z = 1, a = 2 }\n\n", siteText[value.DB.At.Start:value.DB.At.End])
	text, err := b.Print(t.Context(), value, pcg.PrintOptions{})
	require.NoError(t, err)
	assert.Equal(t, `name = "web"
since = 1979-05-27T00:00:00Z
ratio = 10.5

[owner]
name = "me"

[owner.pool]
min = 0
max = 0

[db]
timeout = "90s"

[db.pool]
min = 0
max = 8

[db.limits]
a = 2
z = 1

[log]
level = ""

[log.file]
path = "x"

[[hosts]]
name = "a"
ports = [80]

[hosts.tls]
cert = "a.pem"

[[hosts]]
name = "b"
ports = []

[[pools]]
min = 1
max = 2
`, text)
}

func TestTOMLUpdateKeepsTheRest(t *testing.T) {
	b := bindTOML[site](t)
	for name, c := range map[string]struct {
		change func(*site)
		edits  []string
	}{
		"nothing":         {func(*site) {}, nil},
		"string":          {func(s *site) { s.Title = "app" }, []string{"'web'", "'app'"}},
		"date":            {func(s *site) { s.Since = s.Since.AddDate(1, 0, 0) }, []string{"1979", "1980"}},
		"date with time":  {func(s *site) { s.Since = s.Since.Add(time.Hour) }, []string{"05-27", "05-27T01:00:00Z"}},
		"float":           {func(s *site) { s.Ratio = 2 }, []string{"1_0.50", "2.0"}},
		"infinity":        {func(s *site) { s.Ratio = math.Inf(-1) }, []string{"1_0.50", "-inf"}},
		"dotted":          {func(s *site) { s.DB.Pool.Max = 9 }, []string{"0o10", "9"}},
		"new dotted":      {func(s *site) { s.Owner.Pool.Min = 1 }, []string{"\"me\"\n", "\"me\"\nowner.pool.min = 1\n"}},
		"inline":          {func(s *site) { s.DB.Limits["m"] = 3; s.Pools[0].Min = 0 }, []string{"a = 2 }", "a = 2, m = 3 }", "min = 1", "min = 0"}},
		"implied table":   {func(s *site) { s.Log.Level = "v" }, []string{"[log.file]", "[log]\nlevel = \"v\"\n\n[log.file]"}},
		"new table":       {func(s *site) { s.Labels = map[string]string{"a b": "c"} }, []string{"\"x\"\n", "\"x\"\n\n[labels]\n\"a b\" = \"c\"\n"}},
		"in an element":   {func(s *site) { s.Hosts[1].TLS = s.Hosts[0].TLS }, []string{"\"b\"\n", "\"b\"\n\n[hosts.tls]\ncert = \"a.pem\"\n"}},
		"new element":     {func(s *site) { s.Hosts = append(s.Hosts, host{Name: "c"}) }, []string{"\"b\"\n", "\"b\"\n\n[[hosts]]\nname = \"c\"\n"}},
		"removed table":   {func(s *site) { s.Hosts[0].TLS = nil }, []string{"[hosts.tls]\ncert = \"a.pem\"\n\n", ""}},
		"removed element": {func(s *site) { s.Hosts = s.Hosts[1:] }, []string{"[[hosts]] # the first\nname = \"a\"\nports = [ 0x50 ]\n\n", "", "[hosts.tls]\ncert = \"a.pem\"\n\n", ""}},
	} {
		t.Run(name, func(t *testing.T) {
			value, err := b.Parse(t.Context(), siteText)
			require.NoError(t, err)
			c.change(&value)
			text, err := b.Update(t.Context(), siteText, value)
			require.NoError(t, err)
			assert.Equal(t, strings.NewReplacer(c.edits...).Replace(siteText), text)
		})
	}
}

func TestTOMLErrorsHavePositions(t *testing.T) {
	b := bindTOML[site](t)
	for text, want := range map[string]string{
		"[db]\ntimeuot = 1":              `2:1: unknown key "timeuot"`,
		"[db.pol]":                       `1:5: unknown key "pol"`,
		"name = 'a'\nNAME = 'b'":         `2:1: the key "NAME" is repeated`,
		"[[hosts]]\nports = [1, true]":   `2:13: cannot read true into int`,
		"name = 'a'\n[[log]]":            `2:1: cannot read (arr (obj)) into struct`,
		"since = 12:00:00\nratio = 'ab'": `2:9: cannot read "ab" into float64`,
		"[owner]\npool.min = 1979-05-27": `2:12: cannot read (moment "1979-05-27") into int`,
	} {
		_, err := b.Parse(t.Context(), text)
		assert.ErrorContains(t, err, want)
	}
	for _, spelled := range []string{`(1)`, `x`, `((pair ("a") 1) (pair ("a" "b") 2))`, `((pair () 1))`, `((pair ("since") (moment . "x")))`, `((table ("a") (table ("b"))))`} {
		term, err := pcg.ParseTerm(spelled)
		require.NoError(t, err)
		_, err = b.FromTerm(term)
		assert.ErrorContains(t, err, "is no part of a TOML document")
	}
}

func TestTOMLWithoutItsView(t *testing.T) {
	_, err := pcg.Bind[site](grammars.TOML())
	assert.ErrorContains(t, err, "the grammar's view")

	type pair struct {
		Key   []string
		Value int
	}
	b, err := pcg.Bind[[]pair](grammars.TOML(), pcg.Case[pair]("pair"))
	require.NoError(t, err)
	pairs, err := b.Parse(t.Context(), "a.b = 1")
	require.NoError(t, err)
	assert.Equal(t, []pair{{[]string{"a", "b"}, 1}}, pairs)
}

// Any document keeps its text through a map, and any two become each other.
func TestTOMLThroughAMap(t *testing.T) {
	b, generator := bindTOML[map[string]any](t), grammars.TOML().Generator(pcg.GenerateOptions{})
	texts := []string{siteText, strings.ReplaceAll(siteText, "[[hosts]] # the first", "[[hosts]]\n[[hosts]]"), "hosts = 1\ndb.pool = []\n[[owner]]\n[name.x]\n[log]"}
	for k := range uint64(150) {
		sample, err := generator.At(t.Context(), k)
		require.NoError(t, err)
		texts = append(texts, sample.Text, texts[k%3])
	}
	read, last := 0, siteText
	for _, text := range texts {
		value, err := b.Parse(t.Context(), text)
		if err != nil {
			assert.Regexp(t, "overflows float64|second out of range", err.Error())
			continue
		}
		read++
		same, err := b.Update(t.Context(), text, value)
		require.NoError(t, err)
		assert.Equal(t, text, same)
		changed, err := b.Update(t.Context(), last, value)
		require.NoError(t, err, text)
		again, err := b.Parse(t.Context(), changed)
		require.NoError(t, err)
		want, _ := b.ToTerm(value)
		got, _ := b.ToTerm(again)
		assert.Equal(t, want.String(), got.String())
		last = text
	}
	assert.Greater(t, read, len(texts)*3/4)
}
