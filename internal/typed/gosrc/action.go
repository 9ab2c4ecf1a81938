package gosrc

import (
	"fmt"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/plan"
	"github.com/trivium-go/trivium/internal/typed/action"
	"github.com/trivium-go/trivium/internal/typed/infer"
)

// An action that looks only at the constructor of a node, or of each node in a list, is a type switch. The library runs any other, on terms.

func (f *function) apply() {
	in, known := f.in, 0
	arguments := slices.Repeat([]string{"{}"}, len(in.Item.Goal.Args))
	for _, given := range in.Ins {
		arguments[given.Place], known = f.asTerm(f.get(given.Slot), withSpans), known|1<<given.Place
	}
	f.add("{\nargs := []pcg.Term{%s}", strings.Join(arguments, ", "))
	f.failIf("!p.Apply(%q, %#b, args)", in.Item.Goal.Func.Name, known)
	for _, out := range in.Outs {
		f.setResult(out, fmt.Sprintf("args[%d]", out.Place))
	}
	f.add("}")
}

func (f *function) setResult(out plan.Link, result string) {
	x := operand{expr: result, Place: termPlace}
	if t := resultType(f.in, out); t != nil {
		x = operand{expr: f.goType(required(t)) + "(" + result + ".Text())", Place: required(t)}
	}
	f.set(out.Slot, x)
}

func (f *function) solve() {
	in := f.in
	if len(in.Outs) > 0 || !f.testElements() && !f.testConstructor() {
		f.askLibrary()
	}
}

func (f *function) askLibrary() {
	in, codec := f.in, withoutSpans
	if len(in.Outs) > 0 {
		codec = withSpans
	}
	order, arguments := infer.Variables(in.Item.Goal), ""
	places := func(links []plan.Link) (all []int) {
		for _, l := range links {
			all = append(all, slices.Index(order, int(l.Place)))
		}
		return all
	}
	entry := fmt.Sprintf("{Key: %q, Known: []int{%s}, Wanted: []int{%s}}", action.Key(in.Item.Goal), numbers(places(in.Ins)), numbers(places(in.Outs)))
	if !slices.Contains(f.actions, entry) {
		f.actions = append(f.actions, entry)
	}
	for _, given := range in.Ins {
		arguments += ", " + f.asTerm(f.get(given.Slot), codec)
	}
	call := fmt.Sprintf("p.Solve(%d%s)", slices.Index(f.actions, entry), arguments)
	if !slices.ContainsFunc(in.Outs, func(out plan.Link) bool { return f.after(f.pc, out.Slot) != nil }) {
		f.failIf("_, holds := %s; !holds", call)
		return
	}
	f.add("{\nwanted, holds := %s", call)
	f.failIf("!holds")
	for i, out := range in.Outs {
		f.setResult(out, fmt.Sprintf("wanted[%d]", i))
	}
	f.add("}")
}

// verdicts sorts the names of some structs by what a test says of them.
func (f *function) verdicts(g *ir.Goal, variable int, structs []*infer.Type) (names [3][]string) {
	for _, s := range structs {
		verdict := f.Verdict(g, variable, s)
		names[verdict] = append(names[verdict], "*"+s.Name)
	}
	return names
}

// isNode holds for a variable that is always a struct.
func (f *function) isNode(v *variable) bool {
	return v.place().Type.Kind >= infer.Struct && v.place().Absence == infer.Required && !f.isConstant(v)
}

func (f *function) testConstructor() bool {
	in := f.in
	if len(in.Ins) != 1 || !f.isNode(f.before(f.pc, in.Ins[0].Slot)) {
		return false
	}
	v := f.before(f.pc, in.Ins[0].Slot)
	names := f.verdicts(in.Item.Goal, int(in.Ins[0].Place), v.structs)
	if len(names[infer.Depends]) == len(v.structs) {
		return false
	}
	f.add("switch any(%s).(type) {", f.nameOf(v))
	if names[infer.Fails] != nil {
		f.add("case %s:\n%s", strings.Join(names[infer.Fails], ", "), f.fail())
	}
	if names[infer.Depends] != nil {
		f.add("case %s:", strings.Join(names[infer.Depends], ", "))
		f.askLibrary()
	}
	f.add("}")
	return true
}

func (f *function) testElements() bool {
	test, variable, ok := infer.EachElement(f.in.Item.Goal)
	if !ok {
		return false
	}
	elements, tail := f.in.Item.Goal.Args[0].Split()
	var checks []func()
	for i, part := range append(elements, tail) {
		at := slices.IndexFunc(f.in.Ins, func(l plan.Link) bool { return term.Same(part, term.SlotAt(int(l.Place))) })
		if at < 0 && (i < len(elements) || part.Kind() != term.Nil) {
			return false
		} else if at < 0 {
			continue
		}
		v := f.before(f.pc, f.in.Ins[at].Slot)
		structs, loop := v.structs, "{\nnode := %s"
		if list := v.place(); i == len(elements) && list.Type.Kind == infer.List && !f.isConstant(v) && list.Absence == infer.Required && list.Type.Element.Absence == infer.Required {
			structs, loop = list.Type.Element.Type.Structs(), "for _, node := range %s {"
		} else if i == len(elements) || !f.isNode(v) {
			return false
		}
		names := f.verdicts(test, variable, structs)
		if structs == nil || names[infer.Depends] != nil {
			return false
		} else if names[infer.Fails] != nil {
			checks = append(checks, func() {
				f.add(loop+"\nswitch any(node).(type) {\ncase %s:\n%s\n}\n}", f.nameOf(v), strings.Join(names[infer.Fails], ", "), f.fail())
			})
		}
	}
	for _, write := range checks {
		write()
	}
	return true
}
