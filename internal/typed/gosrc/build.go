package gosrc

import (
	"fmt"
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/parse/plan"
	"github.com/trivium-go/trivium/internal/typed/infer"
)

// This file writes the instructions that make values and test them.

// atom returns a string as an atom of some kind.
func (f *function) atom(text string, kind term.Kind) operand {
	x := operand{expr: text, Place: required(atomType(kind))}
	if kind != term.String {
		x.expr = f.goType(x.Place) + "(" + text + ")"
	}
	return x
}

func (f *function) isInteger(slot int32) bool { return f.before(f.pc, slot).has(integer) }

func (f *function) build() {
	switch in := f.in; in.Op {
	case plan.Mark:
		f.setRaw(in.A, "pos")
	case plan.Progress:
		f.failIf("pos == %s", f.raw(in.A))
	case plan.Capture:
		f.set(in.A, f.atom("text["+f.raw(in.B)+":pos]", in.Kind))
	case plan.Const:
		f.constant()
	case plan.Move:
		if f.isInteger(in.B) {
			f.setRaw(in.A, "%s", f.raw(in.B))
		} else if f.after(f.pc, in.A) != f.before(f.pc, in.B) {
			f.set(in.A, f.get(in.B))
		}
	case plan.List:
		f.list()
	case plan.Locate:
		f.locate()
	case plan.Append, plan.Finish:
		f.collect()
	case plan.Char:
		head := f.convert(f.get(in.A), required(infer.AnyString))
		joined := fmt.Sprintf("p.AddChar(%s, %s)", head, f.asTerm(f.get(in.B), withoutSpans))
		f.set(in.A, operand{expr: joined, Place: required(infer.AnyString)})
	case plan.Lower:
		f.setRaw(in.A, "min(%s, %s)", f.raw(in.B), f.raw(in.C))
	default:
		f.test()
	}
}

func (f *function) constant() {
	switch v := f.after(f.pc, f.in.A); {
	case v.has(integer):
		f.setRaw(f.in.A, "%d", min(f.in.Value.Index(), 1<<31-1))
	case v.has(run):
		f.setRaw(f.in.A, "%s{}", f.typeOf(v))
	default:
		f.set(f.in.A, constant(f.in.Value))
	}
}

func (f *function) list() {
	operandOf := func(part plan.Operand) operand {
		if part.Slot == 0 {
			return constant(part.Value)
		}
		return f.get(part.Slot)
	}
	var elements []operand
	for _, part := range f.in.Elements {
		elements = append(elements, operandOf(part))
	}
	start := noSpan
	if next := f.landing(f.in.Next); f.locatesFresh(next) {
		start = f.nameOf(f.before(next, f.Code[next].B))
	}
	f.set(f.in.A, f.construct(f.in.Pattern, elements, operandOf(f.in.Tail), start))
}

// locatesFresh reports whether an instruction gives its span to the struct that the one before it makes, which can do that as well.
func (f *function) locatesFresh(pc int32) bool {
	in := &f.Code[pc]
	if in.Op != plan.Locate || f.isIdle(pc) || f.Wrappers(in.Spot) != nil {
		return false
	}
	v := f.before(pc, in.C)
	return slices.Equal(v.setters, []int32{pc - 1}) && f.Code[pc-1].Op == plan.List && v.place().Type.Kind == infer.Struct
}

func (f *function) locate() {
	in := f.in
	from, wrappers := f.before(f.pc, in.C), f.Wrappers(in.Spot)
	x, span := f.get(in.C), fmt.Sprintf("p.Span(%s, pos)", f.raw(in.B))
	switch {
	case f.locatesFresh(f.pc):
		f.set(in.A, x)
	case wrappers == nil && from.place().Type.Kind == infer.Struct:
		if x.expr == "" {
			made := &variable{value: from.value}
			f.add("%s = %s", f.nameOf(made), f.convert(x, from.place()))
			x = f.operandOf(made)
		}
		f.add("%s.Span = Span(%s)", x.expr, span)
		f.set(in.A, x)
	case wrapsDirectly(&from.value, wrappers):
		var fields []string
		for _, field := range wrappers[0].Fields {
			fields = append(fields, f.convert(x, field.Place))
		}
		f.set(in.A, operand{expr: f.newStruct(wrappers[0], f.raw(in.B), fields...), Place: required(wrappers[0])})
	default:
		x = operand{expr: fmt.Sprintf("%s.Locate(%s, %s)", withSpans, f.asTerm(x, withSpans), span), Place: termPlace}
		if own := new(f.located(&from.value, in)).place(); own != termPlace {
			x = operand{expr: f.convert(x, own), Place: own}
		}
		f.set(in.A, x)
	}
}

func (f *function) collect() {
	in, collected := f.in, f.before(f.pc, f.in.B)
	element, tail := collected.element(), constant(term.Term{})
	if in.C != 0 {
		tail = f.get(in.C)
	}
	switch {
	case in.Op == plan.Append:
		f.setRaw(in.B, "%s.Add(&p.Parser, %s, %s)", f.slicesOf(element), f.raw(in.B), f.convert(tail, element))
	case !collected.has(run):
		f.set(in.A, tail)
	case collected.has(anyTerm):
		list := fmt.Sprintf("%s.End(&p.Parser, pos, %s, []pcg.Term{%s}, p.Open == base)", f.slicesOf(element), f.raw(in.B), f.convert(tail, termPlace))
		f.set(in.A, operand{expr: "support.Dotted(" + list + "...)", Place: termPlace})
	default:
		list := required(collected.plain)
		f.set(in.A, operand{expr: fmt.Sprintf("%s.End(&p.Parser, pos, %s, %s, p.Open == base)", f.slicesOf(element), f.raw(in.B), f.convert(tail, list)), Place: list})
	}
}

// temporary returns a new variable with the term of a slot.
func (f *function) temporary(slot int32, codec string) string {
	v := &variable{value: valueOf(nil)}
	f.add("%s = %s", f.nameOf(v), f.asTerm(f.get(slot), codec))
	return v.name
}

func (f *function) test() {
	switch in := f.in; in.Op {
	case plan.AtLeast:
		f.failIf("%s < %s", f.raw(in.A), f.raw(in.B))
	case plan.Done:
		f.failIf("%s != 0", f.raw(in.A))
	case plan.Round:
		f.failIf("%s == 0", f.raw(in.A))
		f.setRaw(in.A, "%s - 1", f.raw(in.A))
	case plan.Count:
		rounds := &variable{value: value{traits: integer}}
		f.failIf("%s = support.Rounds(%s); %[1]s < 0", f.nameOf(rounds), f.asTerm(f.get(in.B), withoutSpans))
		f.setRaw(in.A, "%s", rounds.name)
	case plan.Split:
		pair := f.temporary(in.A, withSpans)
		f.failIf("%s.Kind() != kanren.KindPair", pair)
		f.set(in.B, operand{expr: pair + ".Car()", Place: termPlace})
		f.set(in.C, operand{expr: pair + ".Cdr()", Place: termPlace})
	case plan.Retag:
		f.retag()
	case plan.Equal:
		f.equal()
	}
}

func (f *function) retag() {
	spelling := f.get(f.in.B)
	if spelling.Place != required(infer.AnyString) {
		t := f.temporary(f.in.B, withoutSpans)
		f.failIf("%s.Kind() != kanren.KindString", t)
		spelling.expr = t + ".Text()"
	}
	switch f.in.Kind {
	case term.Number:
		f.failIf("_, isNumber := kanren.Number(%s); !isNumber", spelling.expr)
	case term.String:
		f.failIf("strings.HasPrefix(%s, support.Spoilt)", spelling.expr)
	}
	f.set(f.in.A, f.atom(spelling.expr, f.in.Kind))
}

func (f *function) equal() {
	a, b := f.before(f.pc, f.in.A), f.before(f.pc, f.in.B)
	switch p := a.place(); {
	case a == b:
	case a.has(integer):
		f.failIf("%s != %s", f.nameOf(a), f.nameOf(b))
	case p == b.place() && p.Absence == infer.Required && p.Type.Kind >= infer.String && p.Type.Kind <= infer.Symbol:
		f.failIf("%s != %s", f.convert(f.operandOf(a), p), f.convert(f.operandOf(b), p))
	default:
		f.failIf("!p.Equal(%s, %s)", f.asTerm(f.operandOf(a), withoutSpans), f.asTerm(f.operandOf(b), withoutSpans))
	}
}
