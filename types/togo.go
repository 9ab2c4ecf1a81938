package types

import (
	"fmt"
	"go/format"
	"go/token"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/trivium-go/trivium/internal/json/jsonterm"
)

// Go returns a gofmt-clean file of that package. It declares the named type, into which encoding/json decodes
// every value of t, and a struct for each record. It fails as [Type.Schema] does.
//
// Int becomes int64 and Num float64, unless the type was inferred from numbers that these would not give back.
// Those become json.Number, or json.RawMessage in place of an any that would round them. A record with a key
// that no struct tag can name becomes a map.
func (t Type) Go(packageName, typeName string) (string, error) {
	if !token.IsIdentifier(packageName) || !token.IsIdentifier(typeName) || !token.IsExported(typeName) {
		return "", fmt.Errorf("%q must be an identifier, and %q an exported one", packageName, typeName)
	}
	if err := jsonterm.Attempt(t.node().requirePlain); err != nil {
		return "", err
	}
	w := &goWriter{taken: map[string]int{}, structs: map[*node]string{}}
	if root := t.node(); root.kind != recordKind || !root.taggable() {
		w.taken[typeName]++
		spelled := w.spell(root.members(), typeName+"Item")
		fmt.Fprintf(&w.body, "\ntype %s = %s\n", typeName, spelled)
	} else {
		w.spell(root.members(), typeName)
	}
	for i := 0; i < len(w.queue); i++ {
		w.declare(w.queue[i])
	}
	header := "package " + packageName + "\n"
	if w.usesJSON {
		header += "\nimport \"encoding/json\"\n"
	}
	text, err := format.Source([]byte(header + w.body.String()))
	return string(text), err
}

type goWriter struct {
	body     strings.Builder
	taken    map[string]int
	structs  map[*node]string
	queue    []*node
	usesJSON bool
}

// validTag reports whether encoding/json accepts a key in a struct tag.
func validTag(key string) bool {
	return key != "" && !strings.ContainsFunc(key, func(c rune) bool {
		return !unicode.IsLetter(c) && !unicode.IsDigit(c) && !strings.ContainsRune("!#$%&()*+-./:;<=>?@[]^_{|}~ ", c)
	})
}

func (n *node) taggable() bool {
	return !slices.ContainsFunc(n.fields, func(f field) bool { return !validTag(f.key.Text()) })
}

func (w *goWriter) spell(members []*node, name string) string {
	present := slices.DeleteFunc(slices.Clone(members), func(n *node) bool { return n.kind == unitKind })
	if len(present) != 1 || present[0].kind == anyKind {
		return w.loose(members)
	}
	n, pointer := present[0], ""
	if len(present) < len(members) {
		pointer = "*"
	}
	switch {
	case n.precision == allDigits:
		w.usesJSON = true
		return pointer + "json.Number"
	case n.kind == arrayKind:
		return "[]" + w.spell(n.parts[0].members(), name)
	case n.kind == objectKind:
		return "map[string]" + w.spell(n.values(), name)
	case n.kind != recordKind:
		return pointer + [...]string{boolKind: "bool", strKind: "string", numKind: "float64", intKind: "int64"}[n.kind]
	case !n.taggable():
		return "map[string]" + w.loose(members)
	}
	w.structs[n], w.queue = unique(w.taken, name), append(w.queue, n)
	return pointer + w.structs[n]
}

// loose is the type for values of several kinds. Decoding into any makes each number a float64.
func (w *goWriter) loose(members []*node) string {
	if slices.ContainsFunc(members, (*node).exceedsFloat64) {
		w.usesJSON = true
		return "json.RawMessage"
	}
	return "any"
}

func (n *node) exceedsFloat64() bool {
	return n.precision > float64Precision || slices.ContainsFunc(n.parts, (*node).exceedsFloat64) || slices.ContainsFunc(n.fields, field.exceedsFloat64)
}

func (w *goWriter) declare(n *node) {
	var fields strings.Builder
	names := map[string]int{}
	for _, f := range n.fields {
		name, tag := unique(names, identifier(f.key.Text())), f.key.Text()
		spelled := w.spell(f.members(), name)
		if f.rank == optional {
			if tag += ",omitzero"; !strings.HasPrefix(spelled, "map[") && !strings.ContainsAny(spelled[:1], "*[") && spelled != "any" {
				spelled = "*" + spelled
			}
		} else if tag == "-" {
			tag += ","
		}
		fmt.Fprintf(&fields, "%s %s `json:\"%s\"`\n", name, spelled, tag)
	}
	fmt.Fprintf(&w.body, "\ntype %s struct {\n%s}\n", w.structs[n], &fields)
}

func unique(taken map[string]int, name string) string {
	candidate := name
	for taken[candidate] > 0 {
		taken[name]++
		candidate = name + "_" + strconv.Itoa(taken[name])
	}
	taken[candidate]++
	return candidate
}

// identifier returns an exported name that is made of the key's letters and digits.
func identifier(key string) string {
	var name string
	for _, word := range strings.FieldsFunc(key, func(c rune) bool { return !unicode.IsLetter(c) && !unicode.IsDigit(c) }) {
		letters := []rune(word)
		if word == "id" || word == "url" {
			name += strings.ToUpper(word)
		} else {
			name += string(unicode.ToUpper(letters[0])) + string(letters[1:])
		}
	}
	if !token.IsExported(name) {
		return "X" + name
	}
	return name
}
