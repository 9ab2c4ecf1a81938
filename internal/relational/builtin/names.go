package builtin

import (
	"strings"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// keyed is a way to read a list: each element is a key, or each is a pair whose head is one.
type keyed bool

const byElement, byHead keyed = false, true

func (k keyed) key(element term.Term) term.Term {
	if k == byHead {
		return element.Car()
	}
	return element
}

// number gives each element the number of its key among the distinct keys, in order of arrival.
// It reports false if the list is improper, or if an element has no key. A short list fits in room.
func (k keyed) number(meter *budget.Meter, list term.Term, room *[shortList]int32) (numbers []int32, distinct int, ok bool) {
	n, plain, rest := 0, true, list
	for ; rest.Kind() == term.Pair && (k == byElement || rest.Car().Kind() == term.Pair); rest = rest.Cdr() {
		n, plain = n+1, plain && k.key(rest.Car()).IsShortAtom()
	}
	if meter.Charge(n); rest.Kind() != term.Nil {
		return nil, 0, false
	}
	if n <= shortList && plain {
		return room[:n], k.numberFew(list, room[:n]), true
	}
	numbers = make([]int32, n)
	keys, hasher := term.SetFor(n), term.Hasher{Meter: meter}
	for i := range numbers {
		numbers[i], list = int32(keys.Index(k.key(list.Car()), &hasher)), list.Cdr()
	}
	return numbers, len(keys.Terms), true
}

// shortList is the length up to which comparing each two short atoms beats a table. Most differ in length, which takes no look at the text.
const shortList = 32

func (k keyed) numberFew(list term.Term, numbers []int32) (distinct int) {
	var keys [shortList]term.Term
	for i := range numbers {
		key, j := k.key(list.Car()), 0
		for j < distinct && !term.Same(keys[j], key) {
			j++
		}
		keys[j], numbers[i], distinct, list = key, int32(j), max(distinct, j+1), list.Cdr()
	}
	return distinct
}

// repeatedBy relates a list to the first key that an earlier element has too. It gives the later one's, so a message can point there.
func repeatedBy(name string, k keyed) *ir.Func {
	return &ir.Func{Name: name, Accepts: []term.Kinds{lists, term.AnyKind}, Faithful: true, Modes: []ir.Mode{
		paying(0b01, func(meter *budget.Meter, a []term.Term) bool {
			numbers, distinct, ok := k.number(meter, a[0], new([shortList]int32))
			if !ok || distinct == len(numbers) {
				return false
			}
			list := a[0]
			for i := 0; int(numbers[i]) == i; i++ {
				list = list.Cdr()
			}
			a[1] = k.key(list.Car())
			return true
		}),
	}}
}

var grouped = &ir.Func{Name: "grouped", Accepts: []term.Kinds{lists, lists}, Faithful: true, Modes: []ir.Mode{
	paying(0b01, func(meter *budget.Meter, a []term.Term) bool {
		numbers, distinct, ok := byHead.number(meter, a[0], new([shortList]int32))
		// Each list grows at its last pair.
		arena, list, lasts := term.ArenaFor(len(numbers)+distinct), a[0], make([]term.Term, 0, distinct)
		var groups, lastGroup term.Term
		for _, number := range numbers {
			pair := arena.Cons(list.Car(), term.Term{})
			if list = list.Cdr(); int(number) < len(lasts) {
				term.SetCdr(lasts[number], pair)
				lasts[number] = pair
				continue
			}
			group := arena.Cons(pair, term.Term{})
			if number == 0 {
				groups = group
			} else {
				term.SetCdr(lastGroup, group)
			}
			lasts, lastGroup = append(lasts, pair), group
		}
		a[1] = groups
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
