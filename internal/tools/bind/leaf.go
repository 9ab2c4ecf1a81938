package bind

import (
	"encoding"
	"errors"
	"math"
	"math/big"
	"reflect"
	"strconv"
	"strings"
	"time"
	"unsafe"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
)

var nonFinite = map[string]float64{"inf": math.Inf(1), "-inf": math.Inf(-1), "nan": math.NaN()}

// leaf reads a term of one of the kinds that a codec takes.
func (d *decoder) leaf(c *codec, t term.Term, p unsafe.Pointer) {
	if c.form == termForm {
		if d.Closed {
			t = reopened(t, &d.variables)
		}
		*(*term.Term)(p) = t
		return
	}
	if t.Kind() == term.Pair {
		if !t.Tagged(MomentTag) {
			d.mismatch(c, t)
		}
		t = t.Cdr().Car()
	} else if t.Kind() == term.Symbol && isAbsent(t) {
		d.mismatch(c, t)
	}
	switch text := t.Text(); c.form {
	case stringForm:
		*(*string)(p) = text
	case boolForm:
		if *(*bool)(p) = text == "true"; text != "true" && text != "false" {
			d.mismatch(c, t)
		}
	case floatForm:
		d.float(c, t, p)
	case durationForm:
		if t.Kind() == term.Number {
			d.integer(c, t, p)
		} else if duration, err := time.ParseDuration(text); err == nil {
			*(*time.Duration)(p) = duration
		} else {
			d.fail(`cannot read %s into time.Duration, which takes a text such as "1h30m" or "250ms"`, t.Brief())
		}
	case momentForm:
		moment, _, err := readMoment(text)
		if *(*time.Time)(p) = moment; err != nil {
			d.fail("cannot read %s into %v: %v", t.Brief(), c.typ, err)
		}
	case textForm:
		d.unmarshal(c, t, p)
	default:
		d.integer(c, t, p)
	}
}

func (d *decoder) unmarshal(c *codec, t term.Term, p unsafe.Pointer) {
	if c.typ == bigIntType && (t.Kind() == term.Number || isDecimal(t.Text())) { // UnmarshalText takes a leading zero for octal
		if _, ok := (*big.Int)(p).SetString(t.Text(), 10); !ok {
			d.fail("%s is not an integer, as %v needs", t.Brief(), c.typ)
		}
		return
	}
	budget.Guard("UnmarshalText", func() {
		if err := reflect.NewAt(c.typ, p).Interface().(encoding.TextUnmarshaler).UnmarshalText([]byte(t.Text())); err != nil {
			d.fail("cannot read %s into %v: %v", t.Brief(), c.typ, err)
		}
	})
}

func (d *decoder) integer(c *codec, t term.Term, p unsafe.Pointer) {
	var n uint64
	var err error
	switch spelling, bits := t.Text(), 8*int(c.size); {
	case t.Kind() != term.Number && !term.IsNumber(spelling):
		d.mismatch(c, t)
	case c.form != uintForm:
		var signed int64
		signed, err = strconv.ParseInt(spelling, 10, bits)
		n = uint64(signed)
	case spelling[0] == '-' && term.ValueOf(spelling).Sign < 0:
		err = strconv.ErrRange
	case spelling != "-0":
		n, err = strconv.ParseUint(spelling, 10, bits)
	}
	if err != nil {
		d.badNumber(c, t, err)
	}
	switch c.size {
	case 1:
		*(*uint8)(p) = uint8(n)
	case 2:
		*(*uint16)(p) = uint16(n)
	case 4:
		*(*uint32)(p) = uint32(n)
	default:
		*(*uint64)(p) = n
	}
}

func (d *decoder) float(c *codec, t term.Term, p unsafe.Pointer) {
	var n float64
	var err error
	if short, ok := shortDecimal(t); ok && c.kind == reflect.Float64 {
		n = short
	} else if t.Kind() == term.Number || t.Kind() == term.String && term.IsNumber(t.Text()) {
		n, err = strconv.ParseFloat(t.Text(), 8*int(c.size))
	} else if special, ok := nonFinite[t.Text()]; ok && t.Kind() == term.Symbol {
		n = special
	} else {
		d.mismatch(c, t)
	}
	if err != nil {
		d.badNumber(c, t, err)
	} else if c.kind == reflect.Float32 {
		*(*float32)(p) = float32(n)
	} else {
		*(*float64)(p) = n
	}
}

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18}

// shortDecimal reads a number whose digits a float64 holds exactly, as it does the power of ten. One division then rounds rightly.
func shortDecimal(t term.Term) (float64, bool) {
	if t.Kind() != term.Number || len(t.Text()) > len(powersOfTen) {
		return 0, false
	}
	text, negative := strings.CutPrefix(t.Text(), "-")
	digits, places := uint64(0), 0
	for i := range len(text) {
		if digit := text[i] - '0'; digit <= 9 {
			digits = 10*digits + uint64(digit)
		} else if places = len(text) - 1 - i; text[i] != '.' {
			return 0, false
		}
	}
	n := float64(digits) / powersOfTen[places]
	if negative {
		n = -n
	}
	return n, digits <= 1<<53
}

func (d *decoder) badNumber(c *codec, t term.Term, err error) {
	if errors.Is(err, strconv.ErrRange) {
		d.fail("%s overflows %v", t.Brief(), c.typ)
	}
	d.fail("%s is not an integer, as %v needs", t.Brief(), c.typ)
}

func isInt64(t term.Term) bool {
	_, err := strconv.ParseInt(t.Text(), 10, 64)
	return err == nil
}

func isDecimal(text string) bool {
	return strings.Trim(strings.TrimLeft(text, "+-"), "0123456789") == ""
}
