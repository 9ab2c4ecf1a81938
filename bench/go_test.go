package bench

import (
	"bytes"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/trivium-go/trivium/grammars"
)

// goPackages are of different kinds: a library with long comments, a type checker, tables of numbers, and generic code with its tests.
var goPackages = []string{"net/http", "go/types", "math", "slices"}

func goInputs() []input {
	return mapped(goPackages, func(name string) input {
		files := must(filepath.Glob(filepath.Join(goSources(), name, "*.go")))
		return input{filepath.Base(name), mapped(files, fileText)}
	})
}

// goProgram returns a real file with its declarations so many times over.
func goProgram(times int) string {
	text := fileText(filepath.Join(goSources(), "net/http/server.go"))
	file := must(readGo(text))
	last := slices.IndexFunc(file.Decls, func(d ast.Decl) bool { return d.End() > file.Imports[len(file.Imports)-1].Pos() })
	importsEnd := file.Decls[last].End() - file.FileStart
	return text[:importsEnd] + strings.Repeat(text[importsEnd:], times)
}

func BenchmarkParseGoVsGoParser(b *testing.B) {
	overInputs(b, goInputs(), func(b *testing.B, texts []string) float64 {
		return compareParsing(b, grammars.Go(), texts, readGo)
	})
}

func BenchmarkPrintGoVsGoFormat(b *testing.B) {
	overInputs(b, goInputs(), func(b *testing.B, texts []string) float64 {
		positions := token.NewFileSet()
		files := mapped(texts, func(text string) *ast.File {
			return must(parser.ParseFile(positions, "", text, parser.SkipObjectResolution))
		})
		return comparePrinting(b, grammars.Go(), texts, onEach(files, func(file *ast.File) (*bytes.Buffer, error) {
			out := new(bytes.Buffer)
			return out, format.Node(out, positions, file)
		}))
	})
}
