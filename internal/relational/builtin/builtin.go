// Package builtin holds the relations that every grammar can use.
package builtin

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/relational/logic"
)

// Prelude defines the built-in relations that the notation can express.
const Prelude = `
conso[$a $d ($a . $d)];
appendo[() $b $b];
appendo[($x . $a) $b ($x . $c)] :- appendo[$a $b $c];
membero[$x ($x . $_)];
membero[$x ($_ . $rest)] :- membero[$x $rest];
`

// All holds the built-in relations that are written in Go.
var All = []*ir.Func{
	Numeral, Name, Chars, Concat, Length, absento,
	kindTest("symbolo", term.Symbol), kindTest("numbero", term.Number), kindTest("stringo", term.String),
	codepoint, surrogates, digits, plus, times, comparison("less", -1), comparison("lesseq", 0),
	repeatedBy("repeated", byElement), repeatedBy("repeated-key", byHead), grouped, deeper,
}

// Named returns the built-in with some name, or nil.
func Named(name string) *ir.Func {
	if i := slices.IndexFunc(All, func(f *ir.Func) bool { return f.Name == name }); i >= 0 {
		return All[i]
	} else if name == Differ.Name {
		return Differ
	}
	return nil
}

var (
	numbers = term.KindsOf(term.Number)
	strs    = term.KindsOf(term.String)
	lists   = term.KindsOf(term.Nil, term.Pair)
)

// paying returns a mode with at most one solution. Its inputs have the kinds that the Func accepts.
func paying(in ir.Mask, solve func(meter *budget.Meter, args []term.Term) bool) ir.Mode {
	return ir.Mode{In: in, Solve: func(meter *budget.Meter, args []term.Term, _ int) (bool, bool) { return solve(meter, args), false }}
}

// once is paying for work that is at most one quick pass over the text of the inputs, which are atoms.
func once(in ir.Mask, solve func(args []term.Term) bool) ir.Mode {
	return paying(in, func(meter *budget.Meter, args []term.Term) bool {
		for i, arg := range args {
			if in.Has(i) {
				meter.Charge(1 + len(arg.Text())/(term.BytesPerStep/4))
			}
		}
		return solve(args)
	})
}

func always([]term.Term) bool { return true }

func spelling(name string, kind term.Kind, valid func(string) bool) *ir.Func {
	return &ir.Func{Name: name, Accepts: []term.Kinds{term.KindsOf(kind), strs}, Faithful: true, Loose: always, Modes: []ir.Mode{
		once(0b01, func(a []term.Term) bool { a[1] = term.Str(a[0].Text()); return true }),
		once(0b10, func(a []term.Term) bool { a[0] = term.Atom(kind, a[1].Text()); return valid(a[1].Text()) }),
	}}
}

// The relations that plans turn into a step of their own.
var (
	// Numeral relates a number to its spelling.
	Numeral = spelling("numeral", term.Number, term.IsNumber)
	// Name relates a symbol to its name.
	Name = spelling("name", term.Symbol, func(string) bool { return true })
	// Chars relates a string to its characters.
	Chars = &ir.Func{Name: "chars", Accepts: []term.Kinds{strs, lists}, Faithful: true, Loose: always, Modes: []ir.Mode{
		paying(0b01, func(meter *budget.Meter, a []term.Term) bool {
			meter.Charge(len(a[0].Text()) / 2)
			a[1] = Explode(a[0].Text())
			return true
		}),
		paying(0b10, func(meter *budget.Meter, a []term.Term) (ok bool) { a[0], ok = implode(meter, a[1]); return ok }),
	}}
)

// Explode returns the list of the characters of text.
func Explode(text string) term.Term {
	items := make([]term.Term, 0, len(text))
	for len(text) > 0 {
		_, size := utf8.DecodeRuneInString(text)
		items, text = append(items, term.Str(text[:size])), text[size:]
	}
	return term.List(items...)
}

func implode(meter *budget.Meter, list term.Term) (term.Term, bool) {
	size, rest := 0, list
	for ; rest.Kind() == term.Pair; rest = rest.Cdr() {
		if _, ok := Char(rest.Car()); !ok {
			break
		}
		size += len(rest.Car().Text())
	}
	if meter.Charge(size / term.PairsPerStep); rest.Kind() != term.Nil {
		return rest, false
	}
	var text strings.Builder
	for text.Grow(size); list.Kind() == term.Pair; list = list.Cdr() {
		text.WriteString(list.Car().Text())
	}
	return term.Str(text.String()), true
}

// Char returns the character of a string that has exactly one.
func Char(t term.Term) (rune, bool) {
	if t.Kind() != term.String {
		return 0, false
	}
	c, size := utf8.DecodeRuneInString(t.Text())
	return c, size == len(t.Text()) && (c != utf8.RuneError || size > 1)
}

// Concat relates two strings to the string that they make together.
var Concat = &ir.Func{Name: "concat", Accepts: []term.Kinds{strs, strs, strs}, Loose: always, Modes: []ir.Mode{
	once(0b011, func(a []term.Term) bool { a[2] = term.Str(a[0].Text() + a[1].Text()); return true }),
	{In: 0b100, Many: true, Solve: func(_ *budget.Meter, a []term.Term, cut int) (bool, bool) {
		whole := a[2].Text()
		a[0], a[1] = term.Str(whole[:cut]), term.Str(whole[cut:])
		return cut == len(whole) || utf8.RuneStart(whole[cut]), cut < len(whole)
	}},
}}

// maxNewList bounds the list of variables that length makes from a number alone.
const maxNewList = 1 << 20

// Length relates a list to the number of its elements.
var Length = &ir.Func{Name: "length", Accepts: []term.Kinds{lists, numbers}, Loose: always, Modes: []ir.Mode{
	paying(0b01, func(meter *budget.Meter, a []term.Term) bool {
		n, tail := 0, a[0]
		for ; tail.Kind() == term.Pair; tail = tail.Cdr() {
			n++
		}
		meter.Charge(n / term.PairsPerStep)
		a[1] = term.Int(n)
		return tail.Kind() == term.Nil
	}),
	{In: 0b10, Open: true, Solve: func(meter *budget.Meter, a []term.Term, _ int) (bool, bool) {
		n, ok := small(a[1])
		if !ok {
			return false, false
		}
		checkSize(n, maxNewList)
		meter.Charge(n)
		items := make([]term.Term, n)
		for i := range items {
			items[i] = term.SlotAt(i)
		}
		a[0] = term.List(items...)
		return true, false
	}},
}}

func kindTest(name string, kind term.Kind) *ir.Func {
	return &ir.Func{
		Name: name, Accepts: []term.Kinds{term.KindsOf(kind)}, Faithful: true,
		Modes:     []ir.Mode{paying(0b1, func(*budget.Meter, []term.Term) bool { return true })},
		Constrain: func(s *logic.State, a []term.Term) bool { return s.Require(kind, a[0]) },
	}
}

// Differ is the goal $a != $b.
var Differ = &ir.Func{
	Name: "differ", Accepts: []term.Kinds{term.AnyKind, term.AnyKind}, Faithful: true,
	Modes:     []ir.Mode{paying(0b11, func(meter *budget.Meter, a []term.Term) bool { return !term.EqualOn(meter, a[0], a[1]) })},
	Constrain: func(s *logic.State, a []term.Term) bool { return s.Disunify(a[0], a[1]) },
}

var absento = &ir.Func{
	Name: "absento", Accepts: []term.Kinds{term.AnyKind, term.AnyKind}, Faithful: true,
	Modes:     []ir.Mode{paying(0b11, func(meter *budget.Meter, a []term.Term) bool { return !contains(meter, a[1], a[0]) })},
	Constrain: func(s *logic.State, a []term.Term) bool { return s.Absent(a[0], a[1]) },
}

func contains(meter *budget.Meter, whole, needle term.Term) bool {
	for n, todo := 1, []term.Term{whole}; len(todo) > 0; n++ {
		if n%term.PairsPerStep == 0 {
			meter.Charge(1)
		}
		t := todo[len(todo)-1]
		if todo = todo[:len(todo)-1]; term.EqualOn(meter, t, needle) {
			return true
		}
		if t.Kind() == term.Pair {
			todo = append(todo, t.Cdr(), t.Car())
		}
	}
	return false
}

// Small returns the value of a term that can be the length of a list.
func Small(t term.Term) (int, bool) {
	if t.Kind() != term.Number {
		return 0, false
	}
	return small(t)
}
