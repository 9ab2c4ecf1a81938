package lsp_test

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.lsp.dev/uri"
)

const (
	numbers = `number[$n] <=> $s:digit+ { numeral[$n $s], less[$n 99] } @error "$s costs $$9";
digit <=> [0-9];
`
	sums = `import "lib/numbers.pcg";
import json;
label sum "a sum";  # number
sum[(+ $a $b)] <=> sum[$a] "😀" numbers.number[$b];
sum[$n]        <=> numbers.number[$n] | "(" twice<sum>[$n] ")" | "j" json.string[$n];
twice<sum>[($a $b)] <=> sum[$a] "," sum[$b];
extension minus { sum[(- $a)] <=> "-" numbers.number[$a]; }
run* $t with minus: sum[$t] <=> "-1";
#=> (- 1)
`
)

// project saves the two files, and opens the second.
func project(t *testing.T) (e *editor, library, main string) {
	root := t.TempDir()
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	t.Setenv("HOME", t.TempDir())
	t.Setenv("LocalAppData", t.TempDir())
	require.NoError(t, os.Mkdir(filepath.Join(root, "lib"), 0o700))
	e = grammarEditor(t, string(uri.File(root)))
	save := func(name, text string) string {
		require.NoError(t, os.WriteFile(filepath.Join(root, name), []byte(text), 0o600))
		e.texts[string(uri.File(filepath.Join(root, name)))] = text
		return string(uri.File(filepath.Join(root, name)))
	}
	library, main = save("lib/numbers.pcg", numbers), save("sums.pcg", sums)
	e.open(main, sums)
	return e, library, main
}

// problems leaves out the advice on speed.
func (e *editor) problems(uri string) (all []string) {
	for _, d := range e.diagnostics(uri) {
		if d.Severity <= 2 {
			all = append(all, fmt.Sprintf("%d %d %s: %s", d.Severity, d.Range.Start.Line+1, e.textAt(uri, d.Range), d.Message))
		}
	}
	return all
}

func TestAGrammarShowsItsFaults(t *testing.T) {
	e, library, main := project(t)
	assert.Empty(t, e.problems(main))

	e.change(main, `"😀" numbers.number`, `"😀" numbers.numbr`)
	assert.Equal(t, []string{"1 4 numbers.numbr: unknown rule numbers.numbr; did you mean numbers.number?"}, e.problems(main))

	e.open(main, strings.Replace(sums, "#=> (- 1)", "#=> (- 2)\nunused <=> \"x\";", 1))
	assert.Equal(t, []string{"1 8 run: unexpected answer (- 1); missing answer (- 2)"}, e.problems(main))
	assert.Contains(t, e.problems(main)[1], "2 10 unused: ")

	e.open(main, "a <=> \"x\"\nb <=> (\"y\";\nc <=> [z-a];\nd <=> a;\n")
	assert.Equal(t, []string{
		`1 2 b: a new clause starts here; is a ";" missing before it?`, `1 2 ;: unexpected ";", expected ")"`, "1 3 z: this range runs backwards",
	}, e.problems(main))

	e.open(main, "import \"none.pcg\";")
	assert.Regexp(t, `^1 1 "none.pcg": cannot import`, e.problems(main)[0])
	e.open(main, `a[$x] <=> $x:"a" $once:"b";`)
	assert.Regexp(t, `^2 1 \$once: \$once is used only once`, e.problems(main)[0])

	// An import sees the editor's text and not the disk's.
	e.open(main, sums)
	assert.Empty(t, e.problems(main))
	e.open(library, strings.Replace(numbers, "digit <=>", "digits <=>", 1))
	found := e.problems(main)
	require.Len(t, found, 1)
	assert.Regexp(t, `^1 1 "lib/numbers.pcg": .*numbers.pcg:1:19: unknown rule digit`, found[0])
}

func TestAChangeOnTheDiskIsSeen(t *testing.T) {
	e, library, main := project(t)
	require.Empty(t, e.problems(main))
	e.notify("initialized", object{})
	assert.Contains(t, string(e.await(func(m message) bool { return m.Method == "client/registerCapability" }).Params), "pcg")
	require.NoError(t, os.WriteFile(uri.URI(library).FsPath(), []byte("other <=> [a];"), 0o600))
	e.notify("workspace/didChangeWatchedFiles", object{"changes": []object{{"uri": library, "type": 2}}})
	assert.Contains(t, e.problems(main)[0], "unknown rule numbers.number")
	require.NoError(t, os.WriteFile(uri.URI(library).FsPath(), []byte(numbers), 0o600))
	e.notify("textDocument/didSave", in(main))
	assert.Empty(t, e.problems(main))
}

type location struct {
	URI   string
	Range span
}

func (e *editor) places(method string, params object) (all []string) {
	for _, l := range result[[]location](e, method, params) {
		if _, known := e.texts[l.URI]; !known {
			text, err := os.ReadFile(uri.URI(l.URI).FsPath())
			require.NoError(e, err)
			e.texts[l.URI] = string(text)
		}
		all = append(all, fmt.Sprint(path.Base(l.URI), ":", l.Range.Start.Line+1, " ", e.textAt(l.URI, l.Range)))
	}
	return all
}

func TestNamesLeadToTheirDefinitions(t *testing.T) {
	e, _, main := project(t)
	definitions := func(part string) []string { return e.places("textDocument/definition", e.at(main, part)) }
	assert.Equal(t, []string{"sums.pcg:4 sum", "sums.pcg:5 sum", "sums.pcg:7 sum"}, definitions(`sum "a sum"`))
	assert.Equal(t, []string{"numbers.pcg:1 number"}, definitions("number[$b]"))
	assert.Equal(t, []string{"sums.pcg:6 sum"}, definitions(`sum[$a] ","`), "a parameter hides a rule")
	assert.Equal(t, []string{"sums.pcg:4 $b"}, definitions("$b];"))
	assert.Equal(t, []string{"sums.pcg:7 minus"}, definitions("minus:"))
	assert.Equal(t, []string{"numbers.pcg:1 "}, definitions(`"lib/`))
	assert.Regexp(t, `^json.pcg:\d+ string$`, definitions("string[")[0])
	assert.Empty(t, definitions("# number"))

	references := func(part string, declarations bool) []string {
		return e.places("textDocument/references", with(e.at(main, part), "context", object{"includeDeclaration": declarations}))
	}
	assert.Equal(t, []string{"numbers.pcg:1 number", "sums.pcg:4 number", "sums.pcg:5 number", "sums.pcg:7 number"}, references("number[$b]", true))
	assert.Equal(t, []string{"sums.pcg:3 sum", "sums.pcg:4 sum", "sums.pcg:5 sum", "sums.pcg:8 sum"}, references("sum[(+", false))

	e.change(main, `label sum "a sum";`, `label sum ;`)
	assert.Equal(t, []string{"numbers.pcg:1 number"}, definitions("number[$b]"), "an error hides no other statement")
}

func TestRenameChangesEveryFileAndNoMeaning(t *testing.T) {
	e, library, main := project(t)
	rename := func(uri, part, name string) map[string][]edit {
		return result[struct{ Changes map[string][]edit }](e, "textDocument/rename", with(e.at(uri, part), "newName", name)).Changes
	}
	changes := rename(main, "number[$b]", "figure")
	assert.Equal(t, strings.ReplaceAll(sums, ".number[", ".figure["), applied(sums, changes[main]))
	assert.Equal(t, "figure"+numbers[len("number"):], applied(numbers, changes[library]))
	assert.Equal(t, "number", e.textAt(main, result[span](e, "textDocument/prepareRename", e.at(main, "number[$b]"))))
	assert.Contains(t, e.refusal("textDocument/prepareRename", e.at(main, "numbers.number")), "import")
	assert.Contains(t, applied(sums, rename(main, "sum>[(", "item")[main]), `twice<item>[($a $b)] <=> item[$a] "," item[$b];`)

	for name, reason := range map[string]string{"two words": "is not a name", "a.b": "is not a name", "digit": "already in use", "less": "already in use", "_own": "would not load"} {
		assert.Contains(t, e.refusal("textDocument/rename", with(e.at(main, "number[$b]"), "newName", name)), reason)
	}
	assert.Contains(t, e.refusal("textDocument/rename", with(e.at(main, "$b"), "newName", "a")), "already in use")
	assert.Contains(t, e.refusal("textDocument/prepareRename", e.at(main, "string[")), "not defined in a file that can be changed")

	// The file that uses it is found on the disk.
	e.notify("textDocument/didClose", in(main))
	e.open(library, numbers)
	assert.Len(t, rename(library, "number", "figure")[main], 3)
	assert.Contains(t, applied(numbers, rename(library, "$s", "text")[library]), `$text:digit+ { numeral[$n $text], less[$n 99] } @error "$text costs $$9"`)
	e.change(library, "[0-9]", "[0-9")
	assert.Contains(t, e.refusal("textDocument/rename", with(e.at(library, "number"), "newName", "figure")), "has a syntax error")
}

func TestHoverShowsTextsOfTheRule(t *testing.T) {
	e, _, main := project(t)
	hover := func(part string) string {
		return result[struct{ Contents struct{ Value string } }](e, "textDocument/hover", e.at(main, part)).Contents.Value
	}
	assert.Regexp(t, "^Texts of this rule:\n\n```text\n([0-9]+\n){5}```\n\n```pcg\nnumber\\[", hover("number[$b]"))
	assert.Regexp(t, "^```pcg\ntwice<sum>", hover("twice<"))
	assert.Empty(t, hover("# number"))

	e.open(main, "fence <=> \"```\";")
	assert.Equal(t, "Texts of this rule:\n\n````text\n```\n````\n\n````pcg\nfence <=> \"```\";\n````", hover("fence"))
}
