package infer

import (
	"cmp"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// Reserved holds the exported names that a generated file declares besides its types.
var Reserved = []string{"Inspect", "Language", "Node", "Parse", "ParseContext", "Preorder", "Print", "PrintContext", "Span"}

// name calls a union after the rule that has most nearly its structs, a struct after its tag, and a field after its variable.
func (b *builder) name(start *ir.Rule) {
	for _, t := range b.All {
		b.nameFields(t)
	}
	names := newNamespace(Reserved...)
	b.nameUnions(names)
	structs := slices.DeleteFunc(slices.Clone(b.All), func(t *Type) bool { return t.Kind != Struct })
	// Of two with one tag, the one that stands in more places keeps the plain name.
	slices.SortStableFunc(structs, func(x, y *Type) int { return len(y.Within) - len(x.Within) })
	for _, isTagged := range []bool{true, false} {
		for _, t := range structs {
			if wishes, hasTag := b.wishes(t); hasTag == isTagged {
				t.Name = names.take(wishes...)
			}
		}
	}
	for _, t := range b.All {
		b.nameAfterUser(t, names, Exported(start.Name))
	}
	for _, t := range b.All {
		for _, field := range t.Fields {
			if field.why != "" {
				b.note(field.sources[0], t.Name+"."+field.Name+" is a term", field.why)
			}
		}
	}
}

func (b *builder) nameFields(t *Type) {
	names := newNamespace("Span", "Bounds")
	for _, field := range t.Fields {
		isTail := field == t.Parts[len(t.Parts)-1]
		wish := cmp.Or(field.Name, b.fieldName(field, isTail))
		field.Name = names.take(wish, wish+"2")
		if field.Type.Kind == List && b.elements[field.Type].Name == "" {
			b.elements[field.Type].Name = cmp.Or(singular(field.Name), field.Name+"Item")
		}
	}
}

// fieldName is the name that most of a field's patterns give it.
func (b *builder) fieldName(field *Field, isTail bool) string {
	votes, best := map[string]int{}, ""
	for _, f := range field.sources {
		pattern := f.cell.Car()
		if isTail {
			pattern = f.cell.Cdr()
		}
		if name := b.patternName(f, pattern, field); name != "" {
			if votes[name]++; votes[name] > votes[best] {
				best = name
			}
		}
	}
	switch {
	case best != "":
		return best
	case field.Type.Kind == Enum:
		return "Kind"
	case field.Type.Kind == List:
		return "Items"
	case field.Type == AnyString:
		return "Text"
	}
	return "Value"
}

func (b *builder) patternName(f *form, pattern term.Term, field *Field) string {
	isList := field.Type.Kind == List
	if elements, tail := pattern.Split(); len(elements) > 0 {
		switch {
		case elements[0].Kind() == term.Symbol && !isList:
			return Exported(elements[0].Text())
		case tail.Kind() == term.Slot:
			return b.patternName(f, tail, field)
		case isList && elements[0].Kind() == term.Slot:
			return plural(cmp.Or(b.patternName(f, elements[0], field), "Item"))
		}
		return b.patternName(f, elements[0], field)
	} else if pattern.Kind() != term.Slot {
		return ""
	}
	// $n from name[$n] is Name, and $es from exp[$es...] is Exps.
	name, source := f.variableName(pattern), sourceOf(f.clause, pattern, map[*ir.Rule]bool{})
	isShort := len(name) == 1 || len(name) == 2 && name[1] == 's'
	switch {
	case name == "" || name == "_" || madeUp.MatchString(name):
		name = source
	case isShort && strings.HasPrefix(source, name[:1]):
		name, isList = source, isList && len(name) == 2
	default:
		return Exported(name)
	}
	if name == "" {
		return ""
	} else if isList {
		return plural(Exported(name))
	}
	return Exported(name)
}

// sourceOf returns the name of the rule that gives a variable its value, or its elements.
func sourceOf(c *ir.Clause, v term.Term, seen map[*ir.Rule]bool) string {
	for i := range c.Items {
		it := &c.Items[i]
		at := slices.IndexFunc(it.Args, func(arg term.Term) bool { return term.Same(arg, v) })
		if at < 0 || seen[it.Rule] {
			continue
		} else if r := it.Rule; !isPassage(r) {
			return strings.Trim(r.Name, `<>'"`)
		}
		seen[it.Rule] = true
		for _, inner := range slices.Backward(it.Rule.Clauses) {
			passed := inner.Head[at]
			for passed.Kind() == term.Pair && passed.Car().Kind() != term.Symbol {
				if name := sourceOf(inner, passed.Car(), seen); isWord(name) {
					return name
				}
				passed = passed.Cdr()
			}
			if name := sourceOf(inner, passed, seen); passed.Kind() == term.Slot && name != "" && name != "none" {
				return name
			}
		}
	}
	return ""
}

func isWord(name string) bool {
	return name != "" && signNames(name) == "" || strings.ContainsAny(name, "-_")
}

// isPassage holds for a rule whose name says nothing of its values: a helper, or an instance of a higher-order rule.
func isPassage(r *ir.Rule) bool {
	return r.Lexeme == nil && (r.Helper || r.HigherOrder || strings.HasPrefix(r.Name, "_")) || r.Lexeme != nil && r.Lexeme.Kind == ir.Unnamed
}

// membersOf returns the structs that some forms have become.
func (b *builder) membersOf(forms []*form) (members []*Type) {
	for _, f := range forms {
		t := b.ofClass[b.classes[f]]
		if t != nil && t.Kind == List {
			t = b.around[t]
		}
		if t != nil && !slices.Contains(members, t) {
			members = append(members, t)
		}
	}
	return members
}

func (b *builder) nameUnions(names namespace) {
	type offer struct {
		union *Type
		rule  *ir.Rule
		fit   float64
	}
	var offers []offer
	for _, r := range b.order {
		if r.Helper || r.Relation || r.Lexeme != nil || r.Arity != 1 || strings.HasPrefix(r.Name, "_") || r.Lexed() {
			continue
		}
		members, shared := b.membersOf(b.results[r][0].forms), map[*Type]int{}
		for _, member := range members {
			for _, u := range member.Within {
				shared[u]++
			}
		}
		for _, u := range b.All {
			if fit := float64(shared[u]) / float64(max(len(members)+len(u.Members)-shared[u], 1)); fit > 0.5 {
				offers = append(offers, offer{u, r, fit})
			}
		}
	}
	// Of two rules with the same structs, one only hands on what the other builds.
	slices.SortStableFunc(offers, func(x, y offer) int {
		return cmp.Or(cmp.Compare(y.fit, x.fit), len(y.rule.Clauses)-len(x.rule.Clauses))
	})
	tags := map[string]bool{}
	for _, t := range b.All {
		if t.Kind == Struct {
			wishes, isTagged := b.wishes(t)
			tags[wishes[0]] = tags[wishes[0]] || isTagged
		}
	}
	for _, o := range offers {
		if name := Exported(o.rule.Name); o.union.Name == "" && !names[name] && (o.fit == 1 || !tags[name]) && (!o.rule.HigherOrder || len(o.rule.Clauses) > 2) {
			o.union.Name = names.take(name)
		}
	}
}

// wishes returns names for a struct, the best first.
func (b *builder) wishes(t *Type) (names []string, isTagged bool) {
	first := t.forms[0]
	if first.kind != pair {
		return wishesOfAtom(t), false
	}
	rule := Exported(strings.TrimRight(first.clause.Rule.Name, "-0123456789"))
	words := strings.FieldsFunc(first.clause.Rule.Name, func(c rune) bool { return c == '-' || c == '_' })
	switch operands := len(t.Fields) - 1; {
	case t.Wraps():
		return []string{"List", rule + "List"}, false
	case t.Parts[0].Type == nil && t.Parts[0].Constant.Kind() == term.Symbol:
		tag := Exported(t.Parts[0].Constant.Text())
		if tag == rule || len(words) == 0 {
			return []string{tag, tag + "Node", tag + "Of" + cmp.Or(t.lastField(), "Nothing")}, true
		}
		return []string{tag, tag + Exported(words[len(words)-1]), tag + rule}, true
	case slices.ContainsFunc(t.Clauses, func(c *ir.Clause) bool { return c.Assoc != ir.NoAssoc }) && (operands == 1 || operands == 2):
		arity := [...]string{1: "Unary", 2: "Binary"}[operands]
		return []string{arity, arity + rule}, false
	}
	if sign := sourceOf(first.clause, first.cell.Car(), map[*ir.Rule]bool{}); sign != "" && t.Parts[0].Type != nil && t.Parts[0].Type.Kind == Enum {
		return []string{Exported(sign), Exported(sign) + rule}, false
	} else if user := b.users[t]; user != nil && user.Name != "" && (first.clause.Rule.Helper || isPassage(first.clause.Rule)) {
		return []string{user.Name, rule + user.Name}, false
	}
	fields := ""
	for _, field := range t.Fields[:min(len(t.Fields), 2)] {
		fields += field.Name
	}
	if builds := first.clause.Head; len(builds) == 1 && builds[0].ID() == first.cell.ID() {
		return []string{rule, cmp.Or(fields, rule), rule + t.lastField()}, false
	}
	return []string{cmp.Or(fields, rule), rule + fields}, false
}

func (t *Type) lastField() string {
	if len(t.Fields) == 0 {
		return ""
	}
	return t.Fields[len(t.Fields)-1].Name
}

func wishesOfAtom(t *Type) []string {
	first := t.forms[0]
	if !t.Wraps() {
		return []string{Exported(first.name), Exported(first.name) + "Symbol"}
	}
	kind := map[Kind]string{String: "String", Number: "Number", Symbol: "Symbol", Enum: "Symbol", Bool: "Bool"}[t.Fields[0].Type.Kind]
	if len(t.forms) == 1 {
		return []string{Exported(first.name), Exported(first.name) + kind}
	}
	return []string{kind, kind + "Literal"}
}

// nameAfterUser names an enum, or a union that no rule has, after the first field that holds it.
func (b *builder) nameAfterUser(t *Type, names namespace, otherwise string) {
	if t.Name != "" || t.Kind == List && !t.holdsItself() {
		return
	}
	owner, wish := "", otherwise
	if user := b.users[t]; user != nil && (t != b.Root.Type || t.Kind != List) {
		wish = cmp.Or(user.Name, otherwise+"Item")
		if i := slices.IndexFunc(b.All, func(s *Type) bool { return slices.Contains(s.Fields, user) }); i >= 0 {
			owner = b.All[i].Name
		}
	}
	switch {
	case owner != "":
		t.Name = names.take(owner + wish)
	default:
		t.Name = names.take(wish, wish+"Node")
	}
	for _, symbol := range t.Symbols {
		t.Constants = append(t.Constants, names.take(cmp.Or(owner, t.Name)+Exported(symbol), t.Name+Exported(symbol)))
	}
}

// holdsItself is for a list whose elements lead back to it with no name on the way. Go can write such a type only with a name.
func (t *Type) holdsItself() bool {
	seen := map[*Type]bool{}
	for inner := t.Element.Type; inner.Kind == List && inner.Name == "" && !seen[inner]; inner = inner.Element.Type {
		seen[inner] = true
	}
	return seen[t]
}
