package pcg_test

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"sort"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/trivium-go/trivium/pcg"
)

func saved(clean string) map[string]string {
	utf16 := func(order unicode.Endianness, mark unicode.BOMPolicy) string {
		return must(unicode.UTF16(order, mark).NewEncoder().String(clean))
	}
	return map[string]string{
		"clean": clean, "mark": "\ufeff" + clean, "crlf": strings.ReplaceAll(clean, "\n", "\r\n"),
		"blank lines": clean + "\n \n\n", "no last newline": strings.TrimSuffix(clean, "\n"),
		"le": utf16(unicode.LittleEndian, unicode.IgnoreBOM), "le mark": utf16(unicode.LittleEndian, unicode.UseBOM),
		"be": utf16(unicode.BigEndian, unicode.IgnoreBOM), "be mark": utf16(unicode.BigEndian, unicode.UseBOM),
	}
}

func TestUTF8WithAZeroByteIsNotUTF16(t *testing.T) {
	g := pcg.MustLoad(`s[$s] <=> $s:[^\n]*;`)
	for padding := range 6 {
		text := "one zero: \x00é" + strings.Repeat(".", padding)
		assert.Equal(t, text, must(g.ParseReader(t.Context(), strings.NewReader(text))).Text())
	}
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	for _, grammar := range []string{
		`s[$ws] <=> (w[$ws...] "\n")*; w[$w] <=> $w:[^\n ]+;`,
		`s[($w . $ws)] <=> w[$w] ("\n" w[$ws...])*; w[$w] <=> $w:[^\n ]+;`,
	} {
		g := pcg.MustLoad(grammar)
		for name, file := range saved("café\n😀\n") {
			parsed, err := g.ParseReader(t.Context(), iotest.OneByteReader(strings.NewReader(file)))
			require.NoError(t, err, name)
			assert.Equal(t, `("café" "😀")`, parsed.String(), name)

			var words []string
			require.NoError(t, g.Events(t.Context(), strings.NewReader(file), map[string]func(pcg.Match) error{
				"w": func(m pcg.Match) error { words = append(words, m.Term.Text()); return nil },
			}), name)
			assert.Equal(t, []string{"café", "😀"}, words, name)
		}
	}
}

func TestLineEndsThatAreLeftAlone(t *testing.T) {
	const anything, text = `s[$t] <=> $t:.*;`, "a\r\nb\r\n"
	assert.Equal(t, text, must(pcg.MustLoad(anything).Parse(t.Context(), text)).Text())
	assert.Equal(t, text, must(must(pcg.Load(anything, pcg.Options{Raw: true})).ParseReader(t.Context(), strings.NewReader(text))).Text())
	assert.Equal(t, text, must(pcg.MustLoad(`s[$t] <=> $t:([a-z] "\r\n")*;`).ParseReader(t.Context(), strings.NewReader(text))).Text())
}

func TestStreamKeepsABlankLineThatItsGrammarSpells(t *testing.T) {
	headers := pcg.MustLoad(`s <=> ([a-z]+ "\r\n")* "\r\n";`)
	assert.NoError(t, headers.Events(t.Context(), strings.NewReader("a\r\n\r\n"), nil))
}

func TestStreamEndsAsAFileDoes(t *testing.T) {
	g := pcg.MustLoad(`s[$xs] <=> ($xs...:[^\n]*+ "\n")*+;`)
	for _, file := range []string{"a", "a\n", "a\r\r\n", "a\r\r\nb\n \n", "a \n\n"} {
		var last pcg.Term
		require.NoError(t, g.Events(t.Context(), iotest.OneByteReader(strings.NewReader(file)), map[string]func(pcg.Match) error{
			"s": func(m pcg.Match) error { last = m.Term; return nil },
		}))
		same(t, must(g.ParseReader(t.Context(), strings.NewReader(file))), last)
	}
}

func TestLegacyEncoding(t *testing.T) {
	const grammar, file = `s[$t] <=> $t:.*;`, "a\ncaf\xe9"
	_, err := pcg.MustLoad(grammar).ParseReader(t.Context(), strings.NewReader(file))
	assert.ErrorIs(t, err, pcg.ErrEncoding)
	assert.ErrorContains(t, err, "2:4: byte 0xE9")
	g := must(pcg.Load(grammar, pcg.Options{Encoding: func(r io.Reader) io.Reader { return charmap.Windows1252.NewDecoder().Reader(r) }}))
	assert.Equal(t, "a\ncafé", must(g.ParseReader(t.Context(), strings.NewReader(file))).Text())
}

func TestErrorIsThatOfTheRealEnding(t *testing.T) {
	const small = `file[$n] <=> $s:[0-9]+ "\n" { numeral[$n $s], less[$n 10] };`
	for _, c := range []struct{ grammar, file, want string }{
		{small, "42\n", "2:1: the text before this point is not a valid file"},
		{small, "42", "2:1: the text before this point is not a valid file"},
		{`s <=> ($b:[*-] "a"++ "\n")++;`, "*a\n-a\n*a\n", "2:"},
		{small, "4x\n", `1:2: unexpected "x"`},
		{`s <=> ("a" "\n")+ "end" "\n"?;`, "a\n", `2:1: unexpected end of input, expected "a" or "end"`},
		{`s <=> "[" w "]" w; w <=> [ \n]* ~ "";`, "[\n\n", `1:2: unexpected end of input, expected "]"`},
	} {
		for _, relational := range []bool{false, true} {
			g := must(pcg.Load(c.grammar, pcg.Options{Relational: relational}))
			text, _, err := g.ReadAndParse(t.Context(), strings.NewReader(c.file))
			if relational { // which is explained by the chart, in other words
				assert.ErrorContains(t, err, c.want[:2], c.file)
				continue
			}
			assert.ErrorContains(t, err, c.want, c.file)
			assert.Equal(t, text, must(g.ReadText(t.Context(), strings.NewReader(c.file))))
		}
	}
}

func TestReadingLeavesBadInputToTheParse(t *testing.T) {
	for _, c := range []struct{ grammar, file, text, want string }{
		{`s <=> [a-z]*;`, "a\xff\n", "a\xff", "1:2: byte 0xFF is not valid UTF-8"},
		{`s <=> [a-z]* "\n";`, "a\xff\n", "a\xff", "1:2: byte 0xFF is not valid UTF-8"},
		{`s <=> 'a;`, "a\n", "a\n", "1:1: s reads tokens"},
	} {
		g := must(pcg.Load(c.grammar, pcg.Options{}))
		text, err := g.ReadText(t.Context(), strings.NewReader(c.file))
		require.NoError(t, err, c.grammar)
		assert.Equal(t, c.text, text)

		text, _, err = g.ReadAndParse(t.Context(), strings.NewReader(c.file))
		assert.ErrorContains(t, err, c.want)
		assert.Equal(t, c.text, text)
	}
}

func TestEndingIsDecidedInOneParse(t *testing.T) {
	calls := 0
	seen := pcg.Filter("seen", func(pcg.Term) bool { calls++; return true })
	lines := strings.Repeat("a\n", 50)
	g := must(pcg.Load(`file[$xs] <=> ($xs...:[a-z] { seen[$xs...] } "\n")*;`, pcg.Options{Define: []pcg.Statement{seen}}))
	text, _, err := g.ReadAndParse(t.Context(), strings.NewReader(lines+"\n\n"))
	require.NoError(t, err)
	assert.Equal(t, lines, text)
	assert.Equal(t, 50, calls)

	// The chart calls no action while it recognises, so its steps are counted instead.
	const indirect = `file <=> lines "\n"; lines <=> more | [a-z]; more <=> file [a-z];`
	fits := func(steps int, read func(*pcg.Grammar) error) bool {
		return read(must(pcg.Load(indirect, pcg.Options{Limits: pcg.Limits{Steps: steps}}))) == nil
	}
	needed := sort.Search(10_000, func(steps int) bool {
		return fits(steps+1, func(g *pcg.Grammar) error { _, err := g.Parse(t.Context(), lines); return err })
	})
	assert.True(t, fits(needed+needed/10, func(g *pcg.Grammar) error { _, err := g.ParseReader(t.Context(), strings.NewReader(lines)); return err }))
}

// unreadable is a file of which only the size may be asked.
type unreadable struct{ *os.File }

func (unreadable) Read([]byte) (int, error) { return 0, errors.New("the file was read") }

func TestLargeFileIsRefusedFromItsSize(t *testing.T) {
	name := filepath.Join(t.TempDir(), "large")
	require.NoError(t, os.WriteFile(name, []byte(strings.Repeat("a", 101)), 0o600))
	file := must(os.Open(name))
	defer func() { assert.NoError(t, file.Close()) }()
	g := must(pcg.Load(`s <=> "a"*;`, pcg.Options{Limits: pcg.Limits{Input: 100}}))
	_, err := g.ParseReader(t.Context(), unreadable{file})
	assert.Equal(t, &pcg.LimitError{Limit: "input", Max: 100}, err)

	must(file.Seek(1, io.SeekStart))
	_, err = g.ParseReader(t.Context(), file)
	assert.NoError(t, err, "what is left of it fits")
}
