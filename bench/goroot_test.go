package bench

import (
	"flag"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/grammars"
	"github.com/trivium-go/trivium/pcg"
)

var goEvery = flag.Int("go-every", 250, "check every nth Go file of GOROOT/src; 1 checks them all")

func goSources() string { return filepath.Join(goOutput("env", "GOROOT"), "src") }

func readGo(text string) (*ast.File, error) {
	return parser.ParseFile(token.NewFileSet(), "", text, parser.SkipObjectResolution)
}

// goFiles returns the Go files under a directory, but for test data, which is wrong on purpose.
func goFiles(root string) (files []string) {
	check(fs.WalkDir(os.DirFS(root), ".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.Name() == "testdata":
			return fs.SkipDir
		case !entry.IsDir() && strings.HasSuffix(path, ".go"):
			files = append(files, path)
		}
		return nil
	}))
	return files
}

// outline writes a syntax tree with a line for each field, and without its positions.
func outline(file *ast.File) []string {
	var lines []string
	var visit func(name string, v reflect.Value)
	visit = func(name string, v reflect.Value) {
		switch {
		case v.Type() == reflect.TypeFor[token.Pos]():
			// These two positions are all that tells f(xs...) from f(xs), and an alias from a new type.
			if name == "CallExpr.Ellipsis" || name == "TypeSpec.Assign" {
				lines = append(lines, fmt.Sprint(name, " ", v.Int() != 0))
			}
		case name == "File.GoVersion": // it comes from a comment
		case v.Kind() == reflect.Pointer || v.Kind() == reflect.Interface:
			if !v.IsNil() {
				visit(name, v.Elem())
			}
		case v.Kind() == reflect.Slice:
			lines = append(lines, fmt.Sprint(name, " ", v.Len()))
			for i := range v.Len() {
				visit(name, v.Index(i))
			}
		case v.Kind() == reflect.Struct:
			lines = append(lines, name+" "+v.Type().Name())
			for field, value := range v.Fields() {
				visit(v.Type().Name()+"."+field.Name, value)
			}
		default:
			lines = append(lines, fmt.Sprint(name, " ", v))
		}
	}
	visit("", reflect.ValueOf(file))
	return lines
}

// requireSameTree parses a text, and checks that go/parser reads both of our prints as it reads the text.
func requireSameTree(t *testing.T, text string) {
	original, err := readGo(text)
	require.NoError(t, err)
	want := outline(original)
	term, err := grammars.Go().Parse(t.Context(), text)
	require.NoError(t, err)
	for _, compact := range []bool{false, true} {
		printed, err := grammars.Go().Print(t.Context(), term, pcg.PrintOptions{Compact: compact})
		require.NoError(t, err, "compact: %v", compact)
		again, err := readGo(printed)
		require.NoError(t, err, "compact: %v", compact)
		got, same := outline(again), 0
		for same < min(len(want), len(got)) && want[same] == got[same] {
			same++
		}
		// The whole of a large tree would drown the difference.
		const context = 20
		near := func(lines []string) []string { return lines[max(0, same-context):min(len(lines), same+context)] }
		require.Equal(t, near(want), near(got), "compact: %v", compact)
	}
}

func TestGoSourcesKeepTheirTrees(t *testing.T) {
	root := goSources()
	files := goFiles(root)
	require.NotEmpty(t, files)
	for i := 0; i < len(files); i += *goEvery {
		t.Run(files[i], func(t *testing.T) {
			t.Parallel()
			requireSameTree(t, fileText(filepath.Join(root, files[i])))
		})
	}
}

func TestGeneratedGoKeepsItsTree(t *testing.T) {
	generator := grammars.Go().Generator(pcg.GenerateOptions{Seed: 1, MaxSize: 400})
	for k := range uint64(100) {
		text := must(generator.At(t.Context(), k)).Text
		t.Run(fmt.Sprint(k), func(t *testing.T) {
			t.Log(text)
			requireSameTree(t, text)
		})
	}
}
