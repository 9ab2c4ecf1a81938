package bench

import (
	"flag"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/yuin/gopher-lua/ast"
	"github.com/yuin/gopher-lua/parse"

	"github.com/trivium-go/trivium/grammars"
)

const gopherLua = "github.com/yuin/gopher-lua"

var luaDirectory = flag.String("lua", "", "a directory of Lua files to measure on, in place of those that ship with gopher-lua")

func readLua(text string) ([]ast.Stmt, error) { return parse.Parse(strings.NewReader(text), "") }

// luaTexts returns the files that are Unicode text and that the peer, which knows Lua 5.1, can read.
func luaTexts() (texts []string) {
	root := *luaDirectory
	if root == "" {
		root = moduleDirectory(gopherLua)
	}
	check(fs.WalkDir(os.DirFS(root), ".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".lua" {
			return err
		}
		text := fileText(filepath.Join(root, path))
		if _, err := readLua(text); err == nil && utf8.ValidString(text) {
			texts = append(texts, text)
		}
		return nil
	}))
	if len(texts) == 0 {
		panic("no Lua file to measure on in " + root)
	}
	return texts
}

// luaProgram returns one chunk that holds each file so many times.
func luaProgram(times int) string {
	return strings.Repeat("do\n"+strings.Join(luaTexts(), "\nend do\n")+"\nend\n", times)
}

func BenchmarkLuaVsGopherLua(b *testing.B) {
	texts := luaTexts()
	b.Run("stock", func(b *testing.B) { compareParsing(b, grammars.Lua(), texts, readLua) })
	b.Run("manual", func(b *testing.B) { compareParsing(b, load("grammars/lua-manual.pcg"), texts, readLua) })
}

// The two grammars are comparable only if they do the same work.
func TestLuaFromTheManualAgreesWithStock(t *testing.T) {
	const text = `-- a line
		local a <const>, b = 0x1p4, -.5e3 ^ #t .. "x\n\65\z  " --[==[ long ]] ]==]
		function t.u:v(c, ...) return not c or ... end
		local function f() a.b[c], d = nil, { 1, k = true; [false] = [=[]]]=], } end
		for i = 1, 9, 2 do goto next ::next:: end
		for k, v in pairs(t) do o:m "s" { } (f)(k // 2 << 1 ~= ~v) end
		while x do if a then break elseif b then else repeat until c end end;
		(f or g).x = function() do return; end end`
	want, err := grammars.Lua().Parse(t.Context(), text)
	require.NoError(t, err)
	got, err := load("grammars/lua-manual.pcg").Parse(t.Context(), text)
	require.NoError(t, err)
	assert.Equal(t, want.String(), got.String())
}
