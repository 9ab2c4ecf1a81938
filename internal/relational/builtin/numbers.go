package builtin

import (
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

// small returns a non-negative integer that is spelled the shortest way.
func small(t term.Term) (int, bool) {
	n, err := strconv.ParseInt(t.Text(), 10, 32)
	return int(n), err == nil && t.Text()[0] != '-' && (t.Text()[0] != '0' || len(t.Text()) == 1)
}

// payForDigits charges for converting a number from its spelling and back, which takes more than linear time.
func payForDigits(meter *budget.Meter, spelling string) {
	const perNumber, digitsPerStep, block, most = 2, 8, 300, 1 << 14
	blocks := min(len(spelling)/block, most)
	meter.Charge(perNumber + len(spelling)/digitsPerStep + blocks*blocks)
}

func integer(meter *budget.Meter, t term.Term) (*big.Int, bool) {
	payForDigits(meter, t.Text())
	return new(big.Int).SetString(t.Text(), 10)
}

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
		if !ok || strings.ContainsAny(a[2].Text(), "+-") {
			return false
		}
		n, ok := new(big.Int).SetString(a[2].Text(), base)
		if ok {
			a[0] = number(n)
		}
		return ok
	}),
	{In: 0b011, Many: true, Solve: spellInBase},
}}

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
	n, isInteger := integer(meter, a[0])
	base, isBase := radix(a[1])
	if !isInteger || !isBase || n.Sign() < 0 || n.String() != a[0].Text() {
		return false, false
	}
	text := []byte(n.Text(base))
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

// arithmetic returns the relation a op b = c, for an op that commutes.
func arithmetic(name string, apply, undo func(x, y *big.Int) *big.Int) *ir.Func {
	mode := func(x, y, out int, f func(x, y *big.Int) *big.Int) ir.Mode {
		return paying(1<<x|1<<y, func(meter *budget.Meter, a []term.Term) bool {
			first, firstOK := integer(meter, a[x])
			second, secondOK := integer(meter, a[y])
			if !firstOK || !secondOK {
				return false
			}
			checkSize(first.BitLen()+second.BitLen(), maxNewList)
			result := f(first, second)
			if result != nil {
				a[out] = number(result)
			}
			return result != nil
		})
	}
	return &ir.Func{Name: name, Accepts: []term.Kinds{numbers, numbers, numbers}, Loose: allWhole, Modes: []ir.Mode{
		mode(0, 1, 2, apply), mode(2, 0, 1, undo), mode(2, 1, 0, undo),
	}}
}

var plus = arithmetic("plus",
	func(x, y *big.Int) *big.Int { return x.Add(x, y) },
	func(sum, x *big.Int) *big.Int { return sum.Sub(sum, x) })

var times = func() *ir.Func {
	f := arithmetic("times",
		func(x, y *big.Int) *big.Int { return x.Mul(x, y) },
		func(product, x *big.Int) *big.Int {
			if x.Sign() == 0 || new(big.Int).Rem(product, x).Sign() != 0 {
				return nil
			}
			return product.Quo(product, x)
		})
	isZero := func(t term.Term) bool { return strings.Trim(t.Text(), "-0") == "" }
	f.Modes[1].Undecided = func(a []term.Term) bool { return isZero(a[2]) && isZero(a[0]) }
	f.Modes[2].Undecided = func(a []term.Term) bool { return isZero(a[2]) && isZero(a[1]) }
	return f
}()

func comparison(name string, most int) *ir.Func {
	return &ir.Func{Name: name, Accepts: []term.Kinds{numbers, numbers}, Faithful: true, Loose: always, Modes: []ir.Mode{
		once(0b11, func(a []term.Term) bool { return term.ValueOf(a[0].Text()).Compare(term.ValueOf(a[1].Text())) <= most }),
	}}
}
