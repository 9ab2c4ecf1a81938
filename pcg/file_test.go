package pcg_test

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/trivium-go/trivium/pcg"
)

const settingsGrammar = `skip [ \n] | "#" [^\n]*;  lexeme word;
	all[$ps] <=> (hard pair[$ps...])*;  pair[($k . $v)] <=> word[$k] " = " word[$v];  word[$s] <=> $s:[\p{L}0-9]+;`

func updatedBytes(t *testing.T, opts pcg.Options, saved, written string) (string, error) {
	g := must(pcg.Load(settingsGrammar, opts))
	f := must(g.OpenReader(t.Context(), strings.NewReader(saved)))
	require.Equal(t, saved, string(must(f.Bytes())))
	f.Text = must(g.Update(t.Context(), f.Text, term(written)))
	content, err := f.Bytes()
	return string(content), err
}

func TestFileKeepsItsForm(t *testing.T) {
	const changed = `(("a" . "1") ("b" . "é") ("c" . "3") ("d" . "4"))`
	utf16 := func(order unicode.Endianness, mark unicode.BOMPolicy) func(string) string {
		return func(text string) string { return must(unicode.UTF16(order, mark).NewEncoder().String(text)) }
	}
	for name, saved := range map[string]func(string) string{
		"plain":            func(text string) string { return text },
		"no last newline":  strings.TrimSpace,
		"blank lines":      func(text string) string { return text + " \n\n" },
		"CRLF":             withCRLF,
		"one CRLF":         func(text string) string { return strings.Replace(text, "\n", "\r\n", 1) },
		"all CRLF but one": func(text string) string { return strings.Replace(withCRLF(text), "\r\n", "\n", 1) },
		"mark":             func(text string) string { return "\ufeff" + text },
		"UTF-16":           utf16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16, no mark":  utf16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		got, err := updatedBytes(t, pcg.Options{}, saved("a = 1 # 😀\nb = 2\nc = 3\n"), changed)
		require.NoError(t, err, name)
		assert.Equal(t, saved("a = 1 # 😀\nb = é\nc = 3\nd = 4\n"), got, name)
	}
}

func TestFileInALegacyEncoding(t *testing.T) {
	opts := pcg.Options{Encoding: func(r io.Reader) io.Reader { return charmap.Windows1252.NewDecoder().Reader(r) }}
	_, err := updatedBytes(t, opts, "\xe9 = 1\n", `(("é" . "2"))`)
	require.ErrorContains(t, err, "cannot be written back")

	opts.Encoder = charmap.Windows1252.NewEncoder().Bytes
	assert.Equal(t, "\xe9 = \xfc\n", must(updatedBytes(t, opts, "\xe9 = 1\n", `(("é" . "ü"))`)))
	_, err = updatedBytes(t, opts, "\xe9 = 1\n", `(("é" . "ж"))`)
	require.ErrorContains(t, err, "lacks a character")
}

func TestSave(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("it has no modes, and a link needs a right")
	}
	g, dir := must(pcg.Load(settingsGrammar, pcg.Options{})), t.TempDir()
	target, link := filepath.Join(dir, "real.conf"), filepath.Join(dir, "link.conf")
	require.NoError(t, os.WriteFile(target, []byte("a = 1\n"), 0o600))
	require.NoError(t, os.Chmod(target, 0o751))
	require.NoError(t, os.Symlink("real.conf", link))
	f, before := must(g.Open(t.Context(), link)), must(os.Stat(target))

	require.NoError(t, f.Save())
	assert.True(t, os.SameFile(before, must(os.Stat(target))), "a file that does not change is not touched")

	for _, text := range []string{"a = 2", "a = 3"} {
		f.Text = text
		require.NoError(t, f.Save())
		assert.Equal(t, text+"\n", string(must(os.ReadFile(target))))
	}
	assert.Equal(t, before.Mode(), must(os.Stat(target)).Mode())
	assert.Equal(t, "real.conf", must(os.Readlink(link)))
	assert.Len(t, must(os.ReadDir(dir)), 2, "no draft is left")

	require.NoError(t, os.WriteFile(target, []byte("a = 9\n"), 0o600))
	f.Text = "a = 4"
	require.ErrorContains(t, f.Save(), "has changed since it was read")
	assert.Equal(t, "a = 9\n", string(must(os.ReadFile(target))))

	require.ErrorContains(t, must(g.OpenReader(t.Context(), bytes.NewReader(nil))).Save(), "no name")
}
