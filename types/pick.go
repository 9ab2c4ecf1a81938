package types

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/generate/dice"
	"github.com/trivium-go/trivium/internal/json/jsonterm"
	"github.com/trivium-go/trivium/pcg"
)

// Pick returns a random value of the type, for [pcg.GenerateOptions].Domain.
func (t Type) Pick(choose func(n int) int, size int) (pcg.Term, error) {
	p := picker{dice.FromFunc(choose), size}
	return pcg.Term(p.value(t.node())), nil
}

// picker makes values until its room, in bytes, is spent, and from then on the smallest ones.
type picker struct {
	*dice.Dice
	room int
}

// whatever spells out Any, one level at a time.
var whatever = read(mustParse("(Union Unit Bool Num Str (Array Any) (Object (Pair Str Any)))"), 0)

func mustParse(text string) term.Term {
	t, err := pcg.ParseTerm(text)
	if err != nil {
		panic(err)
	}
	return term.Term(t)
}

func (p *picker) value(n *node) term.Term {
	p.room -= 2
	switch n.kind {
	case anyKind:
		return p.value(whatever)
	case unionKind:
		if simple := slices.IndexFunc(n.parts, func(m *node) bool { return m.kind != recordKind }); p.room <= 0 && simple >= 0 {
			return p.value(n.parts[simple])
		}
		return p.value(dice.Pick(p.Dice, n.parts))
	case arrayKind, objectKind:
		return p.container(n)
	case recordKind:
		return p.record(n)
	}
	atom := p.atom(n.kind)
	p.room -= len(atom.Text())
	return atom
}

func (p *picker) atom(k kind) term.Term {
	switch k {
	case unitKind:
		return jsonterm.Null
	case boolKind:
		return jsonterm.Bool(p.OneIn(2))
	case strKind:
		return term.Str(p.Text(p.Length(p.room / 2)))
	case symKind:
		return term.Sym(dice.Pick(p.Dice, []string{"a", "b", "_", "nul", "True", "a-b", "x1"}))
	}
	if p.room <= 0 {
		return term.Int(p.Below(10))
	}
	return term.Atom(term.Number, p.Number(k == intKind))
}

// share runs f with the part of the room that one of so many items should have.
func (p *picker) share(items int, f func()) {
	kept := int(max(int64(p.room)-2*int64(p.room)/int64(items+1), 0))
	p.room -= kept
	f()
	p.room += kept
}

func (p *picker) container(n *node) term.Term {
	var items []term.Term
	for left := p.Length(p.room / 4); left > 0 && p.room > 0; left-- {
		p.share(left, func() {
			part := dice.Pick(p.Dice, n.parts)
			if n.kind == arrayKind {
				items = append(items, p.value(part))
				return
			}
			name := term.Str(p.Text(p.Length(4)))
			if k := part.parts[0]; k.kind != anyKind {
				name = p.value(k)
			}
			if !slices.ContainsFunc(items, func(member term.Term) bool { return term.Equal(member.Car(), name) }) {
				items = append(items, term.Cons(name, p.value(part.parts[1])))
			}
		})
	}
	if n.kind == arrayKind {
		return jsonterm.Array(items...)
	}
	return jsonterm.Object(items...)
}

func (p *picker) record(n *node) term.Term {
	members := make([]term.Term, 0, n.required)
	for i, f := range n.fields {
		if f.rank != optional || p.room > 0 && p.OneIn(max(2, len(n.fields)/8)) {
			p.room -= len(f.key.Text()) + 2
			p.share(min(len(n.fields)-i, 3), func() { members = append(members, term.Cons(f.key, p.value(f.node))) })
		}
	}
	return jsonterm.Object(members...)
}
