package pcg_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/pcg"
)

var tight = pcg.Options{Limits: pcg.Limits{Steps: 3000, Expansion: 2000, Nesting: 200}}

// exercise takes a grammar through every direction. Any error will do, but a generated text must not be rejected.
func exercise(t *testing.T, g *pcg.Grammar) {
	g.Expand()
	g.Diagram()
	for _, q := range g.Queries() {
		_, _ = q.Test(t.Context())
	}
	sample, err := g.Generator(pcg.GenerateOptions{MaxSize: 30}).At(t.Context(), 0)
	if err != nil {
		return
	}
	_, err = g.ParseFirst(t.Context(), sample.Text)
	require.False(t, is[*pcg.SyntaxError](err), "generated %q: %v", sample.Text, err)
	if text, err := g.Print(t.Context(), sample.Term, pcg.PrintOptions{}); err == nil && !strings.Contains(sample.Term.String(), "_.") {
		_, err = g.ParseFirst(t.Context(), text)
		require.False(t, is[*pcg.SyntaxError](err), "printed %q: %v", text, err)
	}
	_, _ = g.Parse(t.Context(), sample.Text+"a")
}

func FuzzNotation(f *testing.F) {
	for _, file := range must(filepath.Glob("../testdata/cases/*.pcg")) {
		for paragraph := range strings.SplitSeq(string(must(os.ReadFile(file))), "\n\n") {
			f.Add(paragraph)
		}
	}
	f.Add(`s[$x] <=> with<e, group<$x:"a"i{1,2} ([\n\p{L}]* ~ soft)>> @weight 2; extension e { replace s; s[$x] <=> super[$x]; }`)
	f.Fuzz(func(t *testing.T, text string) {
		g, err := pcg.Load(text, tight)
		if err != nil {
			require.ErrorAs(t, err, new(*pcg.GrammarError))
			return
		}
		again, err := pcg.Load(g.String(), pcg.Options{})
		require.NoError(t, err, g.String())
		require.Equal(t, g.String(), again.String())
		exercise(t, g)
	})
}

func FuzzTerm(f *testing.F) {
	for _, seed := range []string{`(a |b c| "d\n\ud83d\ude00" -1.5e3 . $x)`, `(_.0 () |.| |1| #a` + "\n)", `(a . (b))`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		read, err := pcg.ParseTerm(text)
		if err != nil {
			require.ErrorAs(t, err, new(*pcg.SyntaxError))
			return
		}
		require.True(t, read.Equal(term(read.String())), read.String())
	})
}

func FuzzANTLR(f *testing.F) {
	f.Add("grammar T;" + blocksG4)
	f.Add(markupG4)
	f.Fuzz(func(t *testing.T, text string) {
		g, err := pcg.LoadANTLR(text, tight)
		if err != nil {
			require.ErrorAs(t, err, new(*pcg.GrammarError))
			return
		}
		exercise(t, g)
	})
}

func FuzzABNF(f *testing.F) {
	f.Add(strings.ReplaceAll(linkABNF, "-43.2E", ""))
	f.Add("a = 1*3(b / %i\"x\") [a] CRLF\r\nb = %b1-11 / LWSP\r\n")
	f.Fuzz(func(t *testing.T, text string) {
		g, err := pcg.LoadABNF(text, tight)
		if err != nil {
			require.ErrorAs(t, err, new(*pcg.GrammarError))
			return
		}
		exercise(t, g)
	})
}
