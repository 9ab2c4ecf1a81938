package gosrc

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/parse/plan"
	"github.com/trivium-go/trivium/internal/typed/infer"
)

// value is all that a variable can hold. It only grows, until no instruction adds to any.
type value struct {
	traits
	// plain is the type of its atoms or of its lists.
	plain   *infer.Type
	structs []*infer.Type
}

type traits uint8

const (
	empty traits = 1 << iota
	unbound
	// anyTerm is for what no one type holds.
	anyTerm
	// These are the machine's own: an offset or a count, the start of a guard, and a list that is being collected.
	integer
	guard
	run
)

func (t traits) has(some traits) bool { return t&some != 0 }

// add reports whether the value has grown.
func (v *value) add(more value) bool {
	before := *v
	if v.traits |= more.traits; v.plain == nil {
		v.plain = more.plain
	} else if more.plain != nil && more.plain != v.plain {
		v.traits |= anyTerm
	}
	for _, s := range more.structs {
		if !slices.Contains(v.structs, s) {
			v.structs = append(slices.Clip(v.structs), s)
		}
	}
	return v.traits != before.traits || v.plain != before.plain || len(v.structs) != len(before.structs)
}

var termPlace = required(infer.AnyTerm)

func valueOf(t *infer.Type) value {
	switch {
	case t == nil || t.Kind == infer.Term:
		return value{traits: anyTerm}
	case t.Kind == infer.Struct:
		return value{structs: []*infer.Type{t}}
	}
	return value{plain: t}
}

func atomType(kind term.Kind) *infer.Type {
	return map[term.Kind]*infer.Type{term.String: infer.AnyString, term.Number: infer.AnyNumber, term.Symbol: infer.AnySymbol}[kind]
}

func (r *reader) valueOfConstant(t term.Term) value {
	switch t.Kind() {
	case term.Nil:
		return value{traits: empty}
	case term.Name:
		return value{traits: unbound}
	case term.Counter:
		return value{traits: integer}
	case term.Pair:
		return valueOf(r.OfPair(t))
	}
	return valueOf(atomType(t.Kind()))
}

// cover returns the smallest type that holds some structs.
func cover(structs []*infer.Type) *infer.Type {
	if len(structs) == 1 {
		return structs[0]
	}
	best := infer.AnyNode
	for _, union := range structs[0].Within {
		if (best == infer.AnyNode || len(union.Members) < len(best.Members)) && union.Holds(&infer.Type{Kind: infer.Union, Members: structs}) {
			best = union
		}
	}
	return best
}

// place returns the type of a variable that holds a part of the term.
func (v *value) place() (p infer.Place) {
	if p.Type = v.plain; v.structs != nil {
		p.Type = cover(v.structs)
	}
	isEmpty := v.has(empty) && (v.plain == nil || v.plain.Kind != infer.List)
	switch {
	case p.Type == nil || v.has(anyTerm) || v.plain != nil && v.structs != nil || isEmpty && v.has(unbound):
		return termPlace
	case isEmpty:
		p.Absence = infer.Empty
	case v.has(unbound):
		p.Absence = infer.Unbound
	}
	return p
}

// element returns the type of those of a run.
func (v *value) element() infer.Place {
	if v.has(anyTerm) || v.plain == nil {
		return termPlace
	}
	return v.plain.Element
}

// wrapsDirectly reports whether the value at a spot is always the one field of one struct, or one symbol.
func wrapsDirectly(from *value, wrappers []*infer.Type) bool {
	return len(wrappers) == 1 && (from.place().Absence == infer.Required && from.place() != termPlace || from.traits == empty && from.plain == nil && from.structs == nil)
}

// located returns what a value is after its spot.
func (r *reader) located(from *value, in *plan.Instruction) value {
	wrappers := r.Wrappers(in.Spot)
	switch {
	case wrappers == nil:
		return *from
	case from.has(anyTerm) || cover(wrappers) == infer.AnyNode:
		return value{traits: anyTerm}
	case wrappers[0].Wraps() && wrappers[0].Fields[0].Type.Kind == infer.List:
		return value{traits: from.traits & unbound, structs: wrappers}
	}
	return value{traits: from.traits & (empty | unbound), structs: wrappers}
}

// spread adds what an instruction sets to its variables, and reports whether any has grown.
func (p *proc) spread(pc int32) (grown bool) {
	in := &p.Code[pc]
	get := func(slot int32) value { return p.before(pc, slot).value }
	set := func(slot int32, more value) {
		if v := p.after(pc, slot); v != nil && v.add(more) {
			grown = true
		}
	}
	if in.Lexeme != nil {
		set(p.Code[in.Captures].A, valueOf(atomType(p.Code[in.Captures].Kind)))
	}
	switch in.Op {
	case plan.Mark, plan.Count, plan.Round, plan.Lower:
		set(in.A, value{traits: integer})
	case plan.Choose:
		set(in.A, value{traits: integer})
		set(in.C, value{traits: integer})
	case plan.Not, plan.Peek, plan.Longest:
		set(in.A, value{traits: guard})
	case plan.Const:
		set(in.A, p.valueOfConstant(in.Value))
	case plan.Capture, plan.Retag:
		set(in.A, valueOf(atomType(in.Kind)))
	case plan.Take, plan.Char:
		set(in.A, valueOf(infer.AnyString))
	case plan.Move:
		set(in.A, get(in.B))
	case plan.List:
		set(in.A, valueOf(p.OfPair(in.Pattern)))
	case plan.Locate:
		set(in.A, p.located(new(get(in.C)), in))
	case plan.Append:
		list := p.OfPair(in.Pattern)
		if list != nil && list.Kind != infer.List {
			list = nil
		}
		set(in.B, valueOf(list))
		set(in.B, value{traits: run})
		grown = p.before(pc, in.B).add(value{traits: run}) || grown
		if v := p.after(pc, in.B); v != nil {
			grown = p.before(pc, in.B).add(v.value) || v.add(get(in.B)) || grown
		}
	case plan.Finish:
		collected := get(in.B)
		if set(in.A, value{traits: collected.traits & anyTerm, plain: collected.plain}); in.C == 0 {
			set(in.A, value{traits: empty})
		} else {
			set(in.A, get(in.C))
		}
	case plan.Split:
		set(in.B, valueOf(nil))
		set(in.C, valueOf(nil))
	case plan.Apply, plan.Solve:
		for _, out := range in.Outs {
			set(out.Slot, valueOf(resultType(in, out)))
		}
	case plan.Call:
		callee := p.procs[in.Callee]
		for i, given := range in.Ins {
			grown = callee.input(i).add(get(given.Slot)) || grown
		}
		for i, out := range in.Outs {
			set(out.Slot, callee.result(i).value)
		}
	}
	return grown
}

// resultType returns that of a result of a built-in that is always an atom of one kind, or nil.
func resultType(in *plan.Instruction, out plan.Link) *infer.Type {
	for _, kind := range []term.Kind{term.String, term.Number, term.Symbol} {
		if in.Op == plan.Apply && in.Item.Goal.Func.Accepts[out.Place] == term.KindsOf(kind) {
			return atomType(kind)
		}
	}
	return nil
}

func (p *proc) input(i int) *variable { return p.before(p.landing(p.Entry), p.Ins[i]) }

// result is for a procedure's one return, which is its last instruction.
func (p *proc) result(i int) *variable { return p.before(p.End-1, p.Outs[i]) }

func (r *reader) findValues() {
	for grown := true; grown; {
		grown = false
		for _, p := range slices.Backward(r.order) {
			for _, pc := range p.steps {
				grown = p.spread(pc) || grown
			}
		}
	}
}

// typeOf returns the Go type of a variable.
func (r *reader) typeOf(v *variable) string {
	switch {
	case v.has(integer):
		return "int"
	case v.has(guard):
		return "support.Guard"
	case v.has(run):
		return "support.Run[" + r.goType(v.element()) + "]"
	}
	return r.goType(v.place())
}
