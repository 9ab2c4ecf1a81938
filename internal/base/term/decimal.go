package term

import (
	"cmp"
	"strconv"
	"strings"
)

// Decimal is the exact value of a number: Sign × 0.Digits × 10^Point. Digits has no
// zero at either end, so 1e999999999 costs no more than 1.
type Decimal struct {
	Sign   int
	Digits string
	Point  int
}

// ValueOf returns the value of a number's spelling.
func ValueOf(spelling string) Decimal {
	d := Decimal{Sign: 1}
	if rest, negative := strings.CutPrefix(spelling, "-"); negative {
		spelling, d.Sign = rest, -1
	}
	if e := strings.IndexAny(spelling, "eE"); e >= 0 {
		exponent, _ := strconv.ParseInt(spelling[e+1:], 10, 32) // saturates
		spelling, d.Point = spelling[:e], int(exponent)
	}
	whole, fraction, _ := strings.Cut(spelling, ".")
	digits := strings.TrimLeft(whole+fraction, "0")
	d.Point += len(digits) - len(fraction)
	if d.Digits = strings.TrimRight(digits, "0"); d.Digits == "" {
		return Decimal{}
	}
	return d
}

// Compare orders two values.
func (d Decimal) Compare(e Decimal) int {
	return cmp.Or(cmp.Compare(d.Sign, e.Sign), d.Sign*cmp.Compare(d.Point, e.Point), d.Sign*strings.Compare(d.Digits, e.Digits))
}
