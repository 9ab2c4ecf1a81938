package bind

import (
	"encoding"
	"math"
	"reflect"
	"strconv"
	"strings"
	"time"
	"unsafe"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
)

// leaf returns the term of a value that is new or has changed. Where there are several kinds to choose from, it keeps the old one.
func (e *encoder) leaf(c *codec, p unsafe.Pointer, old prior) term.Term {
	v, kind := c.at(p), c.writes
	wasMoment := c.moments && old.term.Tagged(MomentTag)
	if wasMoment {
		old.term = old.term.Cdr().Car()
	} else if old.exists() && (c.form == durationForm || c.form == textForm) {
		kind = old.term.Kind()
	}
	var text string
	switch c.form {
	case termForm:
		if e.Closed {
			return Closed(*(*term.Term)(p))
		}
		return *(*term.Term)(p)
	case stringForm:
		text = v.String()
	case boolForm:
		text = strconv.FormatBool(v.Bool())
	case uintForm:
		text = strconv.FormatUint(v.Uint(), 10)
	case floatForm:
		return e.float(c, v.Float())
	case momentForm:
		like := ""
		if old.exists() {
			like = old.term.Text()
		}
		text, wasMoment = writeMoment(*(*time.Time)(p), like), wasMoment || c.moments && !old.exists()
	case textForm:
		if text = marshal(c, p); kind == term.Number && !term.IsNumber(text) {
			kind = term.String
		}
	default:
		if text = strconv.FormatInt(v.Int(), 10); c.form == durationForm && kind != term.Number {
			text = spellDuration(time.Duration(v.Int()))
		}
	}
	if wasMoment {
		if _, _, err := readMoment(text); err == nil {
			return term.List(term.Sym(MomentTag), term.Str(text))
		}
	}
	return term.Atom(kind, text)
}

func marshal(c *codec, p unsafe.Pointer) (text string) {
	if !marshals(c.typ) {
		if c.kind == reflect.String && readsBack(c, *(*string)(p)) {
			return *(*string)(p)
		}
		refuse("%v has UnmarshalText but no MarshalText, so it can be read but not written", c.typ)
	}
	budget.Guard("MarshalText", func() {
		bytes, err := reflect.NewAt(c.typ, copyOf(c.at(p))).Interface().(encoding.TextMarshaler).MarshalText()
		if text = string(bytes); err != nil {
			refuse("%v: %v", c.typ, err)
		}
	})
	return text
}

// readsBack reports whether a string type's UnmarshalText takes a text as it is.
func readsBack(c *codec, text string) (same bool) {
	again := reflect.New(c.typ)
	budget.Guard("UnmarshalText", func() {
		same = again.Interface().(encoding.TextUnmarshaler).UnmarshalText([]byte(text)) == nil && again.Elem().String() == text
	})
	return same
}

// float writes no exponent unless the number is extreme, since many grammars have none.
func (e *encoder) float(c *codec, n float64) term.Term {
	format := byte('f')
	if size := math.Abs(n); math.IsNaN(n) || math.IsInf(n, 0) {
		if !c.nonFinite {
			refuse("%v is not a number", n)
		}
		return term.Sym(strings.TrimPrefix(strings.ToLower(strconv.FormatFloat(n, format, -1, 64)), "+"))
	} else if size >= 1e21 || size != 0 && size < 1e-21 {
		format = 'e'
	}
	text := strconv.FormatFloat(n, format, -1, 8*int(c.size))
	if e.view != nil && !strings.ContainsAny(text, ".e") { // to other readers, a number without a point is an integer
		text += ".0"
	}
	return term.Atom(c.writes, text)
}

// spellDuration writes a whole number of one unit, which any grammar of durations can read.
func spellDuration(d time.Duration) string {
	units := []time.Duration{time.Hour, time.Minute, time.Second, time.Millisecond, time.Microsecond, time.Nanosecond}
	for i, name := range []string{"h", "m", "s", "ms", "us", "ns"} {
		if d != 0 && d%units[i] == 0 {
			return strconv.FormatInt(int64(d/units[i]), 10) + name
		}
	}
	return "0s"
}
