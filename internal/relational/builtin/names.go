package builtin

import (
	"strings"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// byKey calls f with each element of a proper list, and with the number of its key among the distinct keys so far.
// It reports false if the list is improper, or if an element has no key.
func byKey(meter *budget.Meter, list term.Term, keyOf func(term.Term) (term.Term, bool), f func(element term.Term, number int)) bool {
	var numbers term.Table[int]
	hasher := term.Hasher{Meter: meter}
	for ; list.Kind() == term.Pair; list = list.Cdr() {
		key, ok := keyOf(list.Car())
		if !ok {
			return false
		}
		number, isNew := numbers.At(key, &hasher)
		if meter.Charge(1); isNew {
			*number = len(numbers.Values) - 1
		}
		f(list.Car(), *number)
	}
	return list.Kind() == term.Nil
}

func itself(t term.Term) (term.Term, bool) { return t, true }

func firstOf(t term.Term) (term.Term, bool) {
	if t.Kind() != term.Pair {
		return t, false
	}
	return t.Car(), true
}

// repeatedBy relates a list to the first key that an earlier element has too. It gives the later one's, so a message can point there.
func repeatedBy(name string, keyOf func(term.Term) (term.Term, bool)) *ir.Func {
	return &ir.Func{Name: name, Accepts: []term.Kinds{lists, term.AnyKind}, Faithful: true, Modes: []ir.Mode{
		paying(0b01, func(meter *budget.Meter, a []term.Term) bool {
			distinct, found := 0, false
			return byKey(meter, a[0], keyOf, func(element term.Term, number int) {
				if number == distinct {
					distinct++
				} else if !found {
					a[1], found = keyOf(element)
				}
			}) && found
		}),
	}}
}

var grouped = &ir.Func{Name: "grouped", Accepts: []term.Kinds{lists, lists}, Faithful: true, Modes: []ir.Mode{
	paying(0b01, func(meter *budget.Meter, a []term.Term) bool {
		var groups [][]term.Term
		ok := byKey(meter, a[0], firstOf, func(element term.Term, number int) {
			if number == len(groups) {
				groups = append(groups, nil)
			}
			groups[number] = append(groups[number], element)
		})
		lists := make([]term.Term, len(groups))
		for i, group := range groups {
			lists[i] = term.List(group...)
		}
		a[1] = term.List(lists...)
		return ok
	}),
}}

// maxIndent makes the ways to indent finite, so that printing ends.
const maxIndent = 64

var deeper = &ir.Func{Name: "deeper", Accepts: []term.Kinds{strs, strs}, Faithful: true, Modes: []ir.Mode{
	once(0b11, func(a []term.Term) bool {
		more, extends := strings.CutPrefix(a[1].Text(), a[0].Text())
		return extends && more != "" && len(more) <= maxIndent && (strings.Trim(more, " ") == "" || strings.Trim(more, "\t") == "")
	}),
	{In: 0b01, Many: true, Solve: func(_ *budget.Meter, a []term.Term, candidate int) (ok, more bool) {
		blank, count := " ", candidate%maxIndent+1
		if candidate >= maxIndent {
			blank = "\t"
		} else if count <= 2 { // two blanks come first, as indent<> prints
			count = 3 - count
		}
		a[1] = term.Str(a[0].Text() + strings.Repeat(blank, count))
		return true, candidate+1 < 2*maxIndent
	}},
}}
