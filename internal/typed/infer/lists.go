package infer

import (
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/term"
)

// ($x . $xs) is a list, and ($key . $value) a struct, even where the value is a list. Either reading is right, so this
// file goes by what an author is likely to mean. A struct that meets a list in one place becomes a list too (merge.go).

// variableName returns the name of a variable in the pattern of a pair, without its signs.
func (f *form) variableName(v term.Term) string {
	switch v.Kind() {
	case term.Slot:
		return strings.Trim(strings.NewReplacer("'", "", "...", "").Replace(f.clause.Vars[v.Index()]), "$^")
	case term.Name:
		return v.Text()[1:]
	}
	return ""
}

// spelling returns a pattern with the names of its variables.
func (f *form) spelling(pattern term.Term) string {
	return pattern.Map(func(v term.Term) term.Term { return term.Named("$" + f.variableName(v)) }).String()
}

// signature is the same for forms that will have one type.
func (f *form) signature() atomKey {
	switch f.kind {
	case pair:
		return atomKey{pair, f.spelling(f.cell)}
	case symbol:
		return atomKey{symbol, f.name}
	}
	return atomKey{kind: f.kind}
}

// isLink reports whether a pair and those after it in its pattern are the first elements of the list that it ends in.
func (g *graph) isLink(f *form) bool {
	last := f
	for g.next(last) != nil {
		last = g.next(last)
	}
	if last.cell.Cdr().Ground() || !areLists(last.cdr.forms...) || f != last && !g.isLink(g.next(f)) {
		return false
	}
	first, rest := f.variableName(f.cell.Car()), last.variableName(last.cell.Cdr())
	if first != "" && isPlural(rest, first) {
		return true
	} else if first != "" && !slices.Contains([]string{"rest", "more", "tail", "others"}, rest) {
		return false
	}
	later := map[atomKey]bool{}
	for _, element := range elementsOf(last.cdr.forms) {
		later[element.signature()] = true
	}
	return !slices.ContainsFunc(f.car.forms, func(element *form) bool { return !later[element.signature()] })
}

// looksLikeList is for a pair that starts a value.
func (g *graph) looksLikeList(f *form) bool {
	if _, isTagged := f.tag(); isTagged || !areLists(f) {
		return false
	}
	return f.cell.Cdr().Kind() == term.Nil || f.clause.Rule.Repeat || g.isLink(f) || slices.Contains(spine(f.cdr.forms), f)
}

// cells returns the pairs of a struct's pattern, up to any that start a list at its end.
func (g *graph) cells(f *form) (cells []*form) {
	for ; f != nil && (cells == nil || !g.isLink(f)); f = g.next(f) {
		cells = append(cells, f)
	}
	return cells
}
