package builtin

import (
	"cmp"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// word returns the value of an integer of at most 18 digits. The sum of two such fits an int64.
func word(t term.Term) (n int64, ok bool) {
	const mostDigits = 18
	digits, negative := strings.CutPrefix(t.Text(), "-")
	if len(digits) > mostDigits {
		return 0, false
	}
	for i := range len(digits) {
		if digits[i]-'0' > 9 {
			return 0, false
		}
		n = 10*n + int64(digits[i]-'0')
	}
	if negative {
		n = -n
	}
	return n, true
}

func wordTerm(n int64) term.Term { return term.Atom(term.Number, strconv.FormatInt(n, 10)) }

// isShortest reports whether an integer has no sign and no leading zero.
func isShortest(text string) bool { return text[0] != '-' && (text[0] != '0' || len(text) == 1) }

// small returns a non-negative integer that is spelled the shortest way.
func small(t term.Term) (int, bool) {
	n, ok := word(t)
	return int(n), ok && n <= math.MaxInt32 && isShortest(t.Text())
}

// payForDigits charges for converting a number from its spelling and back, which takes more than linear time.
func payForDigits(meter *budget.Meter, spelling string) {
	const perNumber, digitsPerStep, block, most = 2, 8, 300, 1 << 14
	blocks := min(len(spelling)/block, most)
	meter.Charge(perNumber + len(spelling)/digitsPerStep + blocks*blocks)
}

func integer(t term.Term) (*big.Int, bool) { return new(big.Int).SetString(t.Text(), 10) }

func number(n *big.Int) term.Term { return term.Atom(term.Number, n.String()) }

func checkSize(n, most int) { budget.Check("expansion", n, most) }

var codepoint = &ir.Func{Name: "codepoint", Accepts: []term.Kinds{strs, numbers}, Faithful: true, Loose: always, Modes: []ir.Mode{
	once(0b01, func(a []term.Term) bool {
		c, ok := Char(a[0])
		a[1] = term.Int(int(c))
		return ok
	}),
	once(0b10, func(a []term.Term) bool {
		n, ok := small(a[1])
		a[0] = term.Str(string(rune(n)))
		return ok && utf8.ValidRune(rune(n))
	}),
}}

var surrogates = &ir.Func{Name: "surrogates", Accepts: []term.Kinds{strs, numbers, numbers}, Faithful: true, Modes: []ir.Mode{
	once(0b001, func(a []term.Term) bool {
		c, ok := Char(a[0])
		high, low := utf16.EncodeRune(c)
		a[1], a[2] = term.Int(int(high)), term.Int(int(low))
		return ok && high != unicode.ReplacementChar
	}),
	once(0b110, func(a []term.Term) bool {
		high, highOK := small(a[1])
		low, lowOK := small(a[2])
		c := utf16.DecodeRune(rune(high), rune(low))
		a[0] = term.Str(string(c))
		return highOK && lowOK && c != unicode.ReplacementChar
	}),
}}

var digits = &ir.Func{Name: "digits", Accepts: []term.Kinds{numbers, numbers, strs}, Faithful: true, Loose: onlyBase, Modes: []ir.Mode{
	paying(0b110, func(meter *budget.Meter, a []term.Term) bool {
		payForDigits(meter, a[2].Text())
		base, ok := radix(a[1])
		if ok {
			a[0], ok = valueInBase(a[2].Text(), base)
		}
		return ok
	}),
	{In: 0b011, Many: true, Solve: spellInBase},
}}

func valueInBase(text string, base int) (term.Term, bool) {
	const fitsInAnyBase = 12
	if len(text) <= fitsInAnyBase {
		n, err := strconv.ParseUint(text, base, 64)
		if err == nil && base == 10 && isShortest(text) {
			return term.Atom(term.Number, text), true
		}
		return wordTerm(int64(n)), err == nil
	}
	if n, ok := new(big.Int).SetString(text, base); ok && !strings.ContainsAny(text, "+-") {
		return number(n), true
	}
	return term.Term{}, false
}

// textInBase spells a non-negative integer that is written the shortest way. Otherwise it returns nil.
func textInBase(t term.Term, base int) []byte {
	if !isShortest(t.Text()) {
		return nil
	} else if n, ok := word(t); ok {
		return strconv.AppendInt(nil, n, base)
	} else if n, ok := integer(t); ok {
		return n.Append(nil, base)
	}
	return nil
}

func radix(t term.Term) (int, bool) {
	base, ok := small(t)
	return base, ok && base >= 2 && base <= 36
}

func onlyBase(a []term.Term) bool {
	if a[0].Ground() || !a[1].Ground() {
		return false
	}
	_, ok := radix(a[1])
	return ok
}

// maxPadding makes the spellings of a number finite, so that printing ends.
const maxPadding = 64

// spellInBase offers lower case, upper case and then mixed cases, each with more and more leading zeros.
func spellInBase(meter *budget.Meter, a []term.Term, candidate int) (ok, more bool) {
	payForDigits(meter, a[0].Text())
	var text []byte
	if base, ok := radix(a[1]); ok {
		text = textInBase(a[0], base)
	}
	if text == nil {
		return false, false
	}
	var letters []int
	for i, c := range text {
		if c >= 'a' {
			letters = append(letters, i)
		}
	}
	casings := 1 << min(len(letters), 30, strconv.IntSize-8)
	casing, zeros := candidate/maxPadding, candidate%maxPadding
	for bit, i := range letters {
		if casing == 1 || casing > 1 && (casing-1)>>bit&1 != 0 {
			text[i] -= 'a' - 'A'
		}
	}
	a[2] = term.Str(strings.Repeat("0", zeros) + string(text))
	return true, candidate+1 < casings*maxPadding
}

// allWhole reports whether the known arguments are integers in their shortest spelling.
func allWhole(args []term.Term) bool {
	return !slices.ContainsFunc(args, func(t term.Term) bool {
		if !t.Ground() {
			return false
		}
		digits := strings.TrimPrefix(t.Text(), "-")
		return t.Text() != "0" && (digits[0] == '0' || strings.ContainsAny(digits, ".eE"))
	})
}

// operation computes on integers. words is a short cut, which reports false where it leaves the answer to large.
// large returns nil if there is none.
type operation struct {
	words func(x, y int64) (int64, bool)
	large func(x, y *big.Int) *big.Int
}

func (o operation) on(x, y term.Term) (term.Term, bool) {
	if first, ok := word(x); ok {
		if second, ok := word(y); ok {
			if result, ok := o.words(first, second); ok {
				return wordTerm(result), true
			}
		}
	}
	first, firstOK := integer(x)
	second, secondOK := integer(y)
	if firstOK && secondOK {
		checkSize(first.BitLen()+second.BitLen(), maxNewList)
		if result := o.large(first, second); result != nil {
			return number(result), true
		}
	}
	return term.Term{}, false
}

// arithmetic returns the relation a op b = c, for an op that commutes.
func arithmetic(name string, apply, undo operation) *ir.Func {
	mode := func(x, y, out int, o operation) ir.Mode {
		return paying(1<<x|1<<y, func(meter *budget.Meter, a []term.Term) (ok bool) {
			payForDigits(meter, a[x].Text())
			payForDigits(meter, a[y].Text())
			a[out], ok = o.on(a[x], a[y])
			return ok
		})
	}
	return &ir.Func{Name: name, Accepts: []term.Kinds{numbers, numbers, numbers}, Loose: allWhole, Modes: []ir.Mode{
		mode(0, 1, 2, apply), mode(2, 0, 1, undo), mode(2, 1, 0, undo),
	}}
}

var plus = arithmetic("plus",
	operation{
		func(x, y int64) (int64, bool) { return x + y, true },
		func(x, y *big.Int) *big.Int { return x.Add(x, y) },
	},
	operation{
		func(sum, x int64) (int64, bool) { return sum - x, true },
		func(sum, x *big.Int) *big.Int { return sum.Sub(sum, x) },
	})

var times = func() *ir.Func {
	f := arithmetic("times",
		operation{
			func(x, y int64) (int64, bool) { return x * y, x == 0 || x*y/x == y },
			func(x, y *big.Int) *big.Int { return x.Mul(x, y) },
		},
		operation{
			func(product, x int64) (int64, bool) { return product / cmp.Or(x, 1), x != 0 && product%x == 0 },
			func(product, x *big.Int) *big.Int {
				if x.Sign() == 0 || new(big.Int).Rem(product, x).Sign() != 0 {
					return nil
				}
				return product.Quo(product, x)
			},
		})
	isZero := func(t term.Term) bool { return strings.Trim(t.Text(), "-0") == "" }
	f.Modes[1].Undecided = func(a []term.Term) bool { return isZero(a[2]) && isZero(a[0]) }
	f.Modes[2].Undecided = func(a []term.Term) bool { return isZero(a[2]) && isZero(a[1]) }
	return f
}()

func comparison(name string, most int) *ir.Func {
	return &ir.Func{Name: name, Accepts: []term.Kinds{numbers, numbers}, Faithful: true, Loose: always, Modes: []ir.Mode{
		once(0b11, func(a []term.Term) bool { return compare(a[0], a[1]) <= most }),
	}}
}

func compare(a, b term.Term) int {
	if x, ok := word(a); ok {
		if y, ok := word(b); ok {
			return cmp.Compare(x, y)
		}
	}
	return term.ValueOf(a.Text()).Compare(term.ValueOf(b.Text()))
}
