package gosrc

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/typed/infer"
)

// This file writes, for each place that needs them, a function to its term and one back.

type (
	encoderKey infer.Place
	decoderKey infer.Place
	fieldsKey  struct {
		of      *infer.Type
		encodes bool
	}
)

// title returns a name for a place, to go in those of functions.
func (f *file) title(p infer.Place) string {
	switch t := p.Type; {
	case p.Absence != infer.Required:
		return "Optional" + f.title(required(t))
	case t.Name != "":
		return t.Name
	case t.Kind == infer.List:
		return f.title(t.Element) + "List"
	}
	return "Plain" + [...]string{infer.Term: "Term", infer.String: "String", infer.Number: "Number", infer.Symbol: "Symbol", infer.Bool: "Bool"}[p.Type.Kind]
}

// termLiteral returns the expression for a ground term.
func termLiteral(t term.Term) string {
	switch t.Kind() {
	case term.Symbol:
		return fmt.Sprintf("kanren.Symbol(%q)", t.Text())
	case term.String:
		return fmt.Sprintf("kanren.String(%q)", t.Text())
	case term.Number:
		return fmt.Sprintf("support.Number(%q)", t.Text())
	case term.Pair:
		return fmt.Sprintf("kanren.Cons(%s, %s)", termLiteral(t.Car()), termLiteral(t.Cdr()))
	}
	return "kanren.List()"
}

// encoder returns the name of the function that gives the term of a place.
func (f *file) encoder(p infer.Place) string {
	return f.helper(encoderKey(p), "encode"+f.title(p), func(name string, out *lines) {
		out.add("func %s(c *support.Codec, v %s) pcg.Term {\n%s\n}", name, f.goType(p), f.encoding(p))
	})
}

func (f *file) encoding(p infer.Place) string {
	t := p.Type
	if p.Absence != infer.Required {
		absent, value := "kanren.List()", f.encoder(required(t))+"(c, v)"
		if isPointer(p) {
			value = f.encoder(required(t)) + "(c, *v)"
		}
		switch p.Absence {
		case infer.Unbound:
			absent = "c.Variable()"
		case infer.NoRound:
			value = "kanren.List(" + value + ")"
		}
		return fmt.Sprintf("if v == nil {\nreturn %s\n}\nreturn %s", absent, value)
	}
	switch {
	case t.Kind == infer.Term:
		return "return v"
	case t.Kind == infer.String:
		return "return kanren.String(v)"
	case t.Kind == infer.Number:
		return "return support.Number(string(v))"
	case t.Kind == infer.Symbol || t.Kind == infer.Enum:
		return "return kanren.Symbol(string(v))"
	case t.Kind == infer.Bool:
		return "if v {\nreturn kanren.Symbol(\"true\")\n}\nreturn kanren.Symbol(\"false\")"
	case t.Kind == infer.List:
		return fmt.Sprintf("return support.EncodeList(c, v, %s)", f.encoder(t.Element))
	case t.Kind == infer.Struct:
		return fmt.Sprintf("return support.Encode(c, v, %s)", f.fieldEncoder(t))
	case t != infer.AnyNode:
		return fmt.Sprintf("if v == nil {\nsupport.Refuse(%q)\n}\nreturn %s(c, v)", "a "+t.Name+" that must be there is nil", f.encoder(required(infer.AnyNode)))
	}
	var cases lines
	for _, s := range f.structs() {
		cases.add("case *%s:\nreturn support.Encode(c, v, %s)", s.Name, f.fieldEncoder(s))
	}
	return fmt.Sprintf("switch v := v.(type) {\n%s}\nsupport.Refuse(\"a %%T is no node of the grammar\", v)\nreturn kanren.List()", &cases)
}

func (f *file) fieldEncoder(t *infer.Type) string {
	return f.helper(fieldsKey{t, true}, "termOf"+t.Name, func(name string, out *lines) {
		var parts []string
		for _, part := range t.Parts {
			if parts = append(parts, termLiteral(part.Constant)); part.Type != nil {
				parts[len(parts)-1] = fmt.Sprintf("%s(c, n.%s)", f.encoder(part.Place), part.Name)
			}
		}
		if len(parts) > 1 {
			parts[0] = "support.Dotted(" + strings.Join(parts, ", ") + ")"
		}
		out.add("func %s(c *support.Codec, n *%s) pcg.Term {\nreturn %s\n}", name, t.Name, parts[0])
	})
}

// decoder returns the name of the function that gives the value of a term in a place.
func (f *file) decoder(p infer.Place) string {
	return f.helper(decoderKey(p), "decode"+f.title(p), func(name string, out *lines) {
		out.add("func %s(c *support.Codec, t pcg.Term) %s {\n%s\n}", name, f.goType(p), f.decoding(p))
	})
}

func (f *file) decoding(p infer.Place) string {
	t, name := p.Type, f.goType(p)
	switch {
	case p.Absence == infer.NoRound:
		return fmt.Sprintf("if support.HasLength(t, 2, false) {\nc.Mismatch(t, %q)\n}\nreturn %s", name, onlyOf(f.decoder(required(p.List))+"(c, t)", p))
	case p.Absence != infer.Required:
		value := f.decoder(required(t)) + "(c, t)"
		if isPointer(p) {
			value = "new(" + value + ")"
		}
		return fmt.Sprintf("if t.Kind() == kanren.%s {\nreturn nil\n}\nreturn %s", map[infer.Absence]string{infer.Empty: "KindNil", infer.Unbound: "KindVar"}[p.Absence], value)
	case t.Kind == infer.Term:
		return "return t"
	case t.Kind == infer.String:
		return `return c.Atom(t, kanren.KindString, "a string")`
	case t.Kind == infer.Number:
		return `return compiled.Number(c.Atom(t, kanren.KindNumber, "a number"))`
	case t.Kind == infer.Symbol:
		return `return pcg.Symbol(c.Atom(t, kanren.KindSymbol, "a symbol"))`
	case t.Kind == infer.Bool:
		return `return c.OneOf(t, "a bool", "true", "false") == "true"`
	case t.Kind == infer.Enum:
		return fmt.Sprintf("return %s(c.OneOf(t, %[1]q, %s))", name, quoted(t.Symbols))
	case t.Kind == infer.List:
		return fmt.Sprintf("return support.DecodeList(c, t, %s)", f.decoder(t.Element))
	case t.Kind == infer.Struct:
		return fmt.Sprintf("return support.Decode(c, t, %s)", f.fieldDecoder(t))
	}
	var cases lines
	for _, member := range t.Members {
		cases.add("case %s:\nreturn support.Decode(c, t, %s)", recogniser(member, t), f.fieldDecoder(member))
	}
	return fmt.Sprintf("switch {\n%s}\nc.Mismatch(t, %q)\nreturn nil", &cases, name)
}

// onlyOf returns the value of a place with NoRound, given its list.
func onlyOf(list string, p infer.Place) string {
	if isPointer(p) {
		return "support.Only(" + list + ")"
	}
	return "support.First(" + list + ")"
}

func quoted(texts []string) string {
	var all []string
	for _, text := range texts {
		all = append(all, strconv.Quote(text))
	}
	return strings.Join(all, ", ")
}

// recogniser returns the condition under which the term t is that of one member of a union.
func recogniser(member, union *infer.Type) string {
	if member.Fields == nil && len(member.Parts) == 1 {
		return fmt.Sprintf("support.IsSymbol(t, %q)", member.Parts[0].Constant.Text())
	}
	var either []string
	if member.Wraps() {
		switch value := member.Fields[0].Type; value.Kind {
		case infer.String:
			return "t.Kind() == kanren.KindString"
		case infer.Number:
			return "t.Kind() == kanren.KindNumber"
		case infer.Bool:
			return `support.IsSymbol(t, "true", "false")`
		case infer.Symbol:
			return "t.Kind() == kanren.KindSymbol" + unlessOwnStruct(union)
		default:
			either = []string{"t.Kind() == kanren.KindNil"}
		}
	}
	var firsts []string
	switch front := member.Front; {
	case front.AnyTag:
		firsts = append(firsts, "t.Car().Kind() == kanren.KindSymbol")
	case front.Tags != nil:
		firsts = append(firsts, fmt.Sprintf("support.IsSymbol(t.Car(), %s)", quoted(front.Tags)))
	}
	if member.Front.Untagged || firsts == nil {
		firsts = append(firsts, "t.Car().Kind() != kanren.KindSymbol")
	}
	length := fmt.Sprintf("support.HasLength(t, %d, %t)", member.Front.Length, member.Front.Exact)
	if !member.Front.AnyTag || !member.Front.Untagged {
		length = "(" + strings.Join(firsts, " || ") + ") && " + length
	}
	return strings.Join(append(either, length), " || ")
}

// unlessOwnStruct leaves out the symbols that have structs of their own in a union.
func unlessOwnStruct(union *infer.Type) string {
	var symbols []string
	for _, member := range union.Members {
		if member.Fields == nil && len(member.Parts) == 1 {
			symbols = append(symbols, member.Parts[0].Constant.Text())
		} else if member.Wraps() && member.Fields[0].Type.Kind == infer.Bool {
			symbols = append(symbols, "true", "false")
		}
	}
	if symbols == nil {
		return ""
	}
	return fmt.Sprintf(" && !support.IsSymbol(t, %s)", quoted(symbols))
}

func (f *file) fieldDecoder(t *infer.Type) string {
	return f.helper(fieldsKey{t, false}, "make"+t.Name, func(name string, out *lines) {
		out.add("func %s(c *support.Codec, t pcg.Term) *%s {", name, t.Name)
		if len(t.Parts) > 1 {
			out.add("var parts [%d]pcg.Term\nc.Split(t, parts[:], %q)", len(t.Parts), t.Name)
		}
		fields, differs := []string{"Span(c.Span(t))"}, []string{}
		for i, part := range t.Parts {
			value := "t"
			if len(t.Parts) > 1 {
				value = fmt.Sprintf("parts[%d]", i)
			}
			if part.Type != nil {
				fields = append(fields, fmt.Sprintf("%s(c, %s)", f.decoder(part.Place), value))
			} else {
				differs = append(differs, fmt.Sprintf("!%s.Equal(%s)", value, termLiteral(part.Constant)))
			}
		}
		if len(differs) > 0 {
			out.add("if %s {\nc.Mismatch(t, %q)\n}", strings.Join(differs, " || "), t.Name)
		}
		out.add("return &%s{%s}\n}", t.Name, strings.Join(fields, ", "))
	})
}
