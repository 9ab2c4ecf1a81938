package term

import "math"

// Same reports whether a and b are the same pair, the same variable or equal atoms.
func Same(a, b Term) bool {
	if a.meta != b.meta {
		return false
	}
	return a.ptr == b.ptr || byContent.Has(a.Kind()) && a.Text() == b.Text()
}

const hasText Kinds = 1<<Symbol | 1<<Number | 1<<String | 1<<Name

// byContent holds the kinds whose addresses mean nothing. An empty list has one after [Term.Own].
const byContent = hasText | 1<<Nil

// Meter is told the cost, in steps, of a walk over terms. Terms share parts, so a
// term that took a few steps to make can take any number to walk.
type Meter interface{ Charge(steps int) }

// The work that counts as one step.
const (
	PairsPerStep = 16
	BytesPerStep = 256
)

// Equal reports whether a and b are the same tree.
func Equal(a, b Term) bool { return equal(a, b, math.MaxInt, nil) }

// EqualWithin is Equal, but says false rather than open more than the given number of pairs.
func EqualWithin(a, b Term, pairs int) bool { return equal(a, b, pairs, nil) }

// EqualOn is Equal, at the cost of a meter.
func EqualOn(meter Meter, a, b Term) bool { return equal(a, b, math.MaxInt, meter) }

func equal(a, b Term, pairs int, meter Meter) bool {
	todo := make([][2]Term, 0, 8)
	for opened := 0; ; {
		switch {
		case Same(a, b):
			if a.ptr != b.ptr && len(a.Text()) >= BytesPerStep && meter != nil {
				meter.Charge(len(a.Text()) / BytesPerStep / 8)
			}
			if len(todo) == 0 {
				return true
			}
			a, b = todo[len(todo)-1][0], todo[len(todo)-1][1]
			todo = todo[:len(todo)-1]
		case a.Kind() != Pair || b.Kind() != Pair || opened == pairs:
			return false
		default:
			if opened++; opened%PairsPerStep == 0 && meter != nil {
				meter.Charge(1)
			}
			x, y := (*cell)(a.ptr), (*cell)(b.ptr)
			if x.car.ID() == y.car.ID() { // as a tag is
				a, b = x.cdr, y.cdr
				continue
			} else if x.cdr.ID() != y.cdr.ID() {
				todo = append(todo, [2]Term{x.cdr, y.cdr})
			}
			a, b = x.car, y.car
		}
	}
}

// Size returns the number of pairs in t as it is written, or most if that is less.
func Size(t Term, most int) (size int) {
	for todo := []Term{t}; len(todo) > 0 && size < most; {
		t, todo = todo[len(todo)-1], todo[:len(todo)-1]
		if t.Kind() == Pair {
			size, todo = size+1, append(todo, t.Cdr(), t.Car())
		}
	}
	return size
}
