package pcg_test

import (
	"io"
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

func TestLegacyEncoding(t *testing.T) {
	const grammar, file = `s[$t] <=> $t:.*;`, "a\ncaf\xe9"
	_, err := pcg.MustLoad(grammar).ParseReader(t.Context(), strings.NewReader(file))
	assert.ErrorIs(t, err, pcg.ErrEncoding)
	assert.ErrorContains(t, err, "2:4: byte 0xE9")
	g := must(pcg.Load(grammar, pcg.Options{Encoding: func(r io.Reader) io.Reader { return charmap.Windows1252.NewDecoder().Reader(r) }}))
	assert.Equal(t, "a\ncafé", must(g.ParseReader(t.Context(), strings.NewReader(file))).Text())
}
