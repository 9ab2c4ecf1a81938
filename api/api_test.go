package api

import (
	"flag"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var record = flag.Bool("record", false, "add what is new to api.txt; nothing is ever removed")

func spell(t types.Type) string { return types.TypeString(t, (*types.Package).Name) }

// signature leaves out the names of parameters, which no caller depends on.
func signature(f *types.Func) string {
	s := f.Signature()
	unnamed := func(list *types.Tuple) *types.Tuple {
		var vars []*types.Var
		for v := range list.Variables() {
			vars = append(vars, types.NewParam(token.NoPos, nil, "", v.Type()))
		}
		return types.NewTuple(vars...)
	}
	return typeParameters(s.TypeParams()) + strings.TrimPrefix(spell(types.NewSignatureType(nil, nil, nil, unnamed(s.Params()), unnamed(s.Results()), s.Variadic())), "func")
}

func typeParameters(list *types.TypeParamList) (text string) {
	for p := range list.TypeParams() {
		text += fmt.Sprintf("[%v %s]", p, spell(p.Constraint()))
	}
	return text
}

// features returns one line for each thing that a program could depend on.
func features(object types.Object) (lines []string) {
	name := object.Pkg().Name() + "." + object.Name()
	switch o := object.(type) {
	case *types.Func:
		return []string{"func " + name + signature(o)}
	case *types.Const:
		return []string{fmt.Sprintf("const %s %s = %v", name, spell(o.Type()), o.Val())}
	case *types.Var:
		return []string{"var " + name + " " + spell(o.Type())}
	}
	named, ok := object.Type().(*types.Named)
	if !ok {
		return []string{"type " + name + " = " + spell(types.Unalias(object.Type()))}
	}
	kind := spell(named.Underlying())
	if fields, isStruct := named.Underlying().(*types.Struct); isStruct {
		kind = "struct"
		for f := range fields.Fields() {
			if f.Exported() {
				lines = append(lines, fmt.Sprintf("field %s.%s %s", name, f.Name(), spell(f.Type())))
			}
		}
	}
	if types.Comparable(named) {
		lines = append(lines, "comparable "+name)
	}
	for m := range named.Methods() {
		if m.Exported() {
			lines = append(lines, fmt.Sprintf("method (%s).%s%s", spell(m.Signature().Recv().Type()), m.Name(), signature(m)))
		}
	}
	return append(lines, "type "+name+typeParameters(named.TypeParams())+" "+kind)
}

func TestNothingReleasedHasChanged(t *testing.T) {
	var current []string
	sources := importer.ForCompiler(token.NewFileSet(), "source", nil)
	for _, name := range []string{"kanren", "peg", "pcg", "types", "json", "extensions", "grammars", "lsp", "compiled", "compiled/support"} {
		pkg, err := sources.Import("github.com/trivium-go/trivium/" + name)
		require.NoError(t, err)
		for _, name := range pkg.Scope().Names() {
			if token.IsExported(name) {
				current = append(current, features(pkg.Scope().Lookup(name))...)
			}
		}
	}
	text, err := os.ReadFile("api.txt")
	require.NoError(t, err)
	released := strings.FieldsFunc(string(text), func(c rune) bool { return c == '\n' || c == '\r' })
	without := func(lines, others []string) []string {
		return slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return slices.Contains(others, line) })
	}
	assert.Empty(t, without(released, current), "an incompatible change")
	if added := without(current, released); *record {
		require.NoError(t, os.WriteFile("api.txt", []byte(strings.Join(slices.Sorted(slices.Values(append(released, added...))), "\n")+"\n"), 0o600))
	} else {
		assert.Empty(t, added, "to promise these for good, run: go test ./api -record")
	}
}
