package gosrc

import (
	"fmt"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/typed/infer"
)

// isPointer reports whether a place needs a pointer to have nil.
func isPointer(p infer.Place) bool { return p.Absence != infer.Required && p.Type.Kind < infer.Struct }

func required(t *infer.Type) infer.Place { return infer.Place{Type: t} }

func (f *file) goType(p infer.Place) string {
	switch t := p.Type; {
	case isPointer(p):
		return "*" + f.goType(required(t))
	case t.Kind == infer.Struct:
		return "*" + t.Name
	case t.Name != "":
		return t.Name
	case t.Kind == infer.List:
		return "[]" + f.goType(t.Element)
	}
	return [...]string{infer.Term: "pcg.Term", infer.String: "string", infer.Number: "compiled.Number", infer.Symbol: "pcg.Symbol", infer.Bool: "bool"}[p.Type.Kind]
}

func (f *file) structs() []*infer.Type {
	return slices.DeleteFunc(slices.Clone(f.All), func(t *infer.Type) bool { return t.Kind != infer.Struct })
}

// writeTypes puts each struct after the first union that it is in.
func (f *file) writeTypes(out *lines) {
	out.add(`// Node is any struct of the tree.
type Node interface {
// Bounds returns the node's span.
Bounds() pcg.Span
isNode()
}

// Span is the bytes of the text that a node was read from. It is empty in a node that was made otherwise.
type Span pcg.Span

// Bounds returns the span as the library takes it.
func (s Span) Bounds() pcg.Span { return pcg.Span(s) }
`)
	written := map[*infer.Type]bool{}
	for _, t := range slices.Concat(slices.DeleteFunc(slices.Clone(f.All), func(t *infer.Type) bool { return t.Kind != infer.Union }), f.All) {
		for _, one := range slices.Concat([]*infer.Type{t}, t.Members) {
			if !written[one] {
				written[one] = true
				f.writeType(out, one)
			}
		}
	}
}

func (f *file) writeType(out *lines, t *infer.Type) {
	switch t.Kind {
	case infer.Union:
		f.writeUnion(out, t)
	case infer.Struct:
		f.writeStruct(out, t)
	case infer.Enum:
		out.add("// %s is one of the symbols below.\ntype %[1]s string\n\n// The values of %[1]s.\nconst (", t.Name)
		for i, symbol := range t.Symbols {
			out.add("%s %s = %q", t.Constants[i], t.Name, symbol)
		}
		out.add(")\n")
	case infer.List:
		if t.Name != "" {
			out.add("// %s is a list that holds its like.\ntype %[1]s []%s\n", t.Name, f.goType(t.Element))
		}
	}
}

// nearest returns those of some unions that hold none of the others.
func nearest(unions []*infer.Type) []*infer.Type {
	return slices.DeleteFunc(slices.Clone(unions), func(u *infer.Type) bool {
		return slices.ContainsFunc(unions, func(other *infer.Type) bool { return slices.Contains(other.Within, u) })
	})
}

func (f *file) writeUnion(out *lines, t *infer.Type) {
	var names []string
	var inner []*infer.Type
	for _, other := range slices.Concat(f.All, t.Members) {
		if other.Kind == infer.Union && slices.Contains(nearest(other.Within), t) {
			names, inner = append(names, "any ["+other.Name+"]"), append(inner, other)
		}
	}
	for _, member := range t.Members {
		if !slices.ContainsFunc(inner, func(u *infer.Type) bool { return u.Holds(member) }) {
			names = append(names, "[*"+member.Name+"]")
		}
	}
	writeComment(out, t.Name+" is "+strings.Join(names[:len(names)-1], ", ")+" or "+names[len(names)-1]+".")
	out.add("type %s interface {", t.Name)
	for _, outer := range nearest(t.Within) {
		out.add("%s", outer.Name)
	}
	if t.Within == nil {
		out.add("Node")
	}
	out.add("is%s()\n}\n", t.Name)
}

func writeComment(out *lines, text string) {
	const width = 110
	line := "//"
	for word := range strings.FieldsSeq(text) {
		if len(line)+len(word) > width {
			out.add("%s", line)
			line = "//"
		}
		line += " " + word
	}
	out.add("%s", line)
}

// termOf shows a struct's term, with the names of its fields.
func termOf(t *infer.Type) string {
	var words []string
	for _, part := range t.Parts {
		if words = append(words, part.Name); part.Type == nil {
			words[len(words)-1] = commentText(part.Constant.String())
		}
	}
	switch last := len(words) - 1; {
	case last == 0:
		return words[0]
	case words[last] == "()":
		return "(" + strings.Join(words[:last], " ") + ")"
	default:
		return "(" + strings.Join(words[:last], " ") + " . " + words[last] + ")"
	}
}

func (f *file) writeStruct(out *lines, t *infer.Type) {
	const mostClauses = 4
	var clauses []string
	for _, c := range t.Clauses {
		if c.Origin != nil && !slices.Contains(clauses, commentText(c.Origin.Text())) {
			clauses = append(clauses, commentText(c.Origin.Text()))
		}
	}
	if t.Wraps() {
		out.add("// %s is a %s that stands among other nodes.", t.Name, [...]string{
			infer.String: "string", infer.Number: "number", infer.Symbol: "symbol", infer.Bool: "truth value", infer.Enum: "symbol", infer.List: "list",
		}[t.Fields[0].Type.Kind])
	} else {
		out.add("// %s is the term %s.", t.Name, termOf(t))
	}
	if len(clauses) > mostClauses {
		clauses = append(clauses[:mostClauses-1], fmt.Sprintf("and %d more", len(clauses)-mostClauses+1))
	}
	if clauses != nil {
		out.add("//\n//\t%s", strings.Join(clauses, "\n//\t"))
	}
	if t.Fields == nil {
		out.add("type %s struct{ Span }\n", t.Name)
		return
	}
	out.add("type %s struct {\nSpan", t.Name)
	for _, field := range t.Fields {
		remark := ""
		if field.Absence != infer.Required {
			remark = " // nil if it is left out"
		} else if field.Type.Kind == infer.List && field.Type.Element.Absence != infer.Required {
			remark = " // with nil for any that is left out"
		}
		out.add("%s %s%s", field.Name, f.goType(field.Place), remark)
	}
	out.add("}\n")
}

func (f *file) writeSeals(out *lines) {
	for _, t := range f.structs() {
		out.add("func (*%s) isNode() {}", t.Name)
		for _, union := range t.Within {
			out.add("func (*%s) is%s() {}", t.Name, union.Name)
		}
	}
	out.add("")
}

// holdsNodes reports whether a type is a node, or lists of them.
func holdsNodes(t *infer.Type) bool {
	for seen := map[*infer.Type]bool{}; t.Kind == infer.List && !seen[t]; t = t.Element.Type {
		seen[t] = true
	}
	return t.Kind >= infer.Struct
}

// pushNodes writes the statements that add the nodes of a value to a slice.
func pushNodes(out *lines, value string, p infer.Place) {
	switch {
	case !holdsNodes(p.Type):
	case isPointer(p):
		out.add("if %s != nil {", value)
		pushNodes(out, "*"+value, required(p.Type))
		out.add("}")
	case p.Type.Kind == infer.List:
		out.add("for _, item := range %s {", value)
		pushNodes(out, "item", p.Type.Element)
		out.add("}")
	default:
		out.add("if %s != nil {\nnodes = append(nodes, %[1]s)\n}", value)
	}
}

func (f *file) writeWalk(out *lines) {
	var roots lines
	pushNodes(&roots, "tree", f.Root)
	out.add(`// Inspect calls visit for a node and, if that returns true, inspects each node in its fields.
func Inspect(node Node, visit func(Node) bool) { support.Walk([]Node{node}, appendChildren, visit) }

// Preorder yields each node of a tree, before those in its fields.
func Preorder(tree %s) iter.Seq[Node] {
var nodes []Node
%sreturn support.Preorder(nodes, appendChildren)
}
`, f.goType(f.Root), &roots)
	var cases lines
	for _, t := range f.structs() {
		var pushes lines
		for _, field := range t.Fields {
			pushNodes(&pushes, "n."+field.Name, field.Place)
		}
		if pushes.Len() > 0 {
			cases.put("case *%s:\n%s", t.Name, &pushes)
		}
	}
	if cases.Len() == 0 {
		f.helpers.add("func appendChildren(nodes []Node, _ Node) []Node { return nodes }\n")
	} else {
		f.helpers.add("func appendChildren(nodes []Node, node Node) []Node {\nswitch n := node.(type) {\n%s}\nreturn nodes\n}\n", &cases)
	}
}
