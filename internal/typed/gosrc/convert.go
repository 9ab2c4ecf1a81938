package gosrc

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/typed/infer"
)

// operand is a Go expression and its type, or else a constant.
type operand struct {
	expr string
	infer.Place
	constant term.Term
}

func constant(t term.Term) operand { return operand{constant: t} }

// The codecs of a parser.
const withoutSpans, withSpans = "p.Codec", "p.Keeper"

// asTerm returns the expression for an operand's term.
func (r *reader) asTerm(x operand, codec string) string {
	switch {
	case x.expr == "" && x.constant.Kind() == term.Name:
		return codec + ".Variable()"
	case x.expr == "":
		return termLiteral(x.constant)
	case x.Place == termPlace:
		return x.expr
	case x.Place == required(infer.AnyString):
		return "kanren.String(" + x.expr + ")"
	}
	return fmt.Sprintf("%s(%s, %s)", r.encoder(x.Place), codec, x.expr)
}

// convert returns an operand as another type. Where there is no shorter way, it goes by way of the term.
func (r *reader) convert(x operand, to infer.Place) string {
	if to == termPlace {
		return r.asTerm(x, withSpans)
	} else if expr := r.directly(x, to); expr != "" {
		return expr
	}
	return fmt.Sprintf("%s(%s, %s)", r.decoder(to), withSpans, r.asTerm(x, withSpans))
}

func (r *reader) directly(x operand, to infer.Place) string {
	if x.expr == "" {
		return r.constantAs(x.constant, to)
	}
	from, goType := x.Place, r.goType(required(to.Type))
	switch {
	case from == to:
		return x.expr
	case to.Absence == infer.NoRound && from == required(to.List):
		return onlyOf(x.expr, to)
	case to.Absence == infer.NoRound, from.Absence != infer.Required && from.Absence != to.Absence:
	case from.Type.Kind >= infer.Struct && to.Type.Kind >= infer.Struct:
		return nodeAs(x, to.Type, goType)
	case from.Absence != infer.Required:
	case isPointer(to):
		if value := r.directly(x, required(to.Type)); value != "" {
			return fmt.Sprintf("new(%s(%s))", bracketed(goType), value)
		}
	case from.Type == infer.AnySymbol && to.Type.Kind == infer.Enum:
		return goType + "(" + x.expr + ")"
	case from.Type == infer.AnySymbol && to.Type.Kind == infer.Bool:
		return "(" + x.expr + ` == "true")`
	case to.Type.Kind >= infer.Struct:
		for _, s := range to.Type.Structs() {
			if s.Wraps() && s.Fields[0].Type == from.Type && from.Type != infer.AnySymbol {
				return r.newStruct(s, noSpan, x.expr)
			}
		}
	}
	return ""
}

func bracketed(goType string) string {
	if strings.HasPrefix(goType, "[") {
		return "(" + goType + ")"
	}
	return goType
}

func nodeAs(x operand, to *infer.Type, goType string) string {
	isNilPointer := x.Type.Kind == infer.Struct && x.Absence != infer.Required
	switch {
	case x.Type == to || to.Holds(x.Type) && !isNilPointer:
		return x.expr
	case isNilPointer:
		return fmt.Sprintf("support.Up[%s](%s)", goType, x.expr)
	case x.Absence != infer.Required || x.Type.Kind == infer.Struct || to.Kind == infer.Struct && !x.Type.Holds(to):
		return fmt.Sprintf("support.As[%s](%s)", goType, x.expr)
	}
	return x.expr + ".(" + goType + ")"
}

func (r *reader) constantAs(t term.Term, to infer.Place) string {
	switch kind := t.Kind(); {
	case kind == term.Name && to.Absence == infer.Unbound, kind == term.Nil && (to.Absence == infer.Empty || to.Absence == infer.NoRound):
		return "nil"
	case kind == term.Nil && to.Type.Kind == infer.List && !isPointer(to):
		return "nil"
	case kind == term.Pair:
		elements, tail := t.Split()
		return r.convert(r.construct(t, constants(elements), constant(tail), noSpan), to)
	case kind == term.Symbol && to.Absence != infer.NoRound:
		for _, s := range to.Type.Structs() {
			if len(s.Parts) == 1 && term.Same(s.Parts[0].Constant, t) {
				return r.newStruct(s, noSpan)
			}
		}
	}
	if atom := atomType(t.Kind()); atom != nil {
		return r.directly(operand{expr: strconv.Quote(t.Text()), Place: required(atom)}, to)
	}
	return ""
}

func constants(terms []term.Term) (all []operand) {
	for _, t := range terms {
		all = append(all, constant(t))
	}
	return all
}

// construct returns the value of a pattern, given those of its first elements and of what follows them.
func (r *reader) construct(pattern term.Term, elements []operand, tail operand, start string) operand {
	if tail.expr == "" {
		more, end := tail.constant.Split()
		elements, tail = slices.Concat(elements, constants(more)), constant(end)
	}
	t := r.OfPair(pattern)
	if t == nil {
		var terms []string
		for _, x := range append(slices.Clip(elements), tail) {
			terms = append(terms, r.asTerm(x, withSpans))
		}
		return operand{expr: "support.Dotted(" + strings.Join(terms, ", ") + ")", Place: termPlace}
	} else if t.Kind == infer.List {
		list := r.convert(tail, required(t))
		for _, x := range slices.Backward(elements) {
			list = fmt.Sprintf("%s.Cons(&p.Parser, pos, %s, %s)", r.slicesOf(t.Element), r.convert(x, t.Element), list)
		}
		return operand{expr: list, Place: required(t)}
	}
	var fields []string
	for i, part := range t.Parts {
		x := tail
		if i < len(t.Parts)-1 {
			x, pattern = elements[i], pattern.Cdr()
		} else if i < len(elements) {
			x = r.construct(pattern, elements[i:], tail, noSpan)
		}
		if part.Type != nil {
			fields = append(fields, r.convert(x, part.Place))
		}
	}
	return operand{expr: r.newStruct(t, start, fields...), Place: required(t)}
}

type constructorKey struct{ of *infer.Type }

// noSpan is the start of a struct that has none.
const noSpan = "-1"

// newStruct returns the call that makes a struct, whose span runs from a start to the present offset.
func (r *reader) newStruct(t *infer.Type, start string, fields ...string) string {
	name := r.helper(constructorKey{t}, "new"+t.Name, func(name string, out *lines) {
		slab, parameters, stores := r.unique("slabOf"+t.Name), "start, pos int", "n.Span = Span(p.Span(start, pos))\n"
		for i, field := range t.Fields {
			parameters += fmt.Sprintf(", field%d %s", i, r.goType(field.Place))
			stores += fmt.Sprintf("n.%s = field%d\n", field.Name, i)
		}
		r.state.add("%s support.Nodes[%s]", slab, t.Name)
		out.add("func (p *parser) %s(%s) *%s {\nn := p.%s.New(&p.Parser, pos)\n%sreturn n\n}", name, parameters, t.Name, slab, stores)
	})
	return "p." + name + "(" + strings.Join(append([]string{start, "pos"}, fields...), ", ") + ")"
}

// slicesOf returns the field that makes the slices of an element.
func (r *reader) slicesOf(element infer.Place) string {
	goType := r.goType(element)
	if r.slices[goType] == "" {
		r.slices[goType] = r.unique("slicesOf" + r.title(element))
		r.state.add("%s support.Slices[%s]", r.slices[goType], goType)
	}
	return "p." + r.slices[goType]
}
