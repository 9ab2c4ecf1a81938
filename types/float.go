package types

import (
	"math/bits"
	"strconv"
	"strings"

	"github.com/trivium-go/trivium/internal/base/term"
)

// survivesFloat64 reports whether decoding into a float64 and encoding it again gives the same value, as for 0.10.
func survivesFloat64(number string) bool {
	if digits, places, ok := fixedPoint(number); ok && surelySurvives(digits, places) {
		return true
	}
	f, err := strconv.ParseFloat(number, 64)
	again := strconv.AppendFloat(make([]byte, 0, 32), f, 'g', -1, 64)
	return err == nil && (string(again) == number || term.ValueOf(string(again)) == term.ValueOf(number))
}

// fixedPoint returns the size of a number as digits / 10^places, if it has a point, no exponent and at most 19 digits.
func fixedPoint(number string) (digits uint64, places int, ok bool) {
	number = strings.TrimPrefix(number, "-")
	if len(number) > len(powersOfFive) {
		return 0, 0, false
	}
	whole := 0
	for ; whole < len(number) && number[whole]-'0' <= 9; whole++ {
		digits = 10*digits + uint64(number[whole]-'0')
	}
	if whole == len(number) || number[whole] != '.' {
		return 0, 0, false
	}
	rest := number[whole+1:]
	for places = len(rest); len(rest) >= 8; rest = rest[8:] {
		value, ok := eightDigits(rest)
		if !ok {
			return 0, 0, false
		}
		digits = 1e8*digits + value
	}
	for i := range len(rest) {
		if rest[i]-'0' > 9 {
			return 0, 0, false
		}
		digits = 10*digits + uint64(rest[i]-'0')
	}
	return digits, places, true
}

// eightDigits reads the first eight bytes of a number in one word, by joining neighbours three times.
func eightDigits(s string) (value uint64, ok bool) {
	_ = s[7]
	const zeros, highHalves = 0x3030303030303030, 0xf0f0f0f0f0f0f0f0
	word := uint64(s[0]) | uint64(s[1])<<8 | uint64(s[2])<<16 | uint64(s[3])<<24 |
		uint64(s[4])<<32 | uint64(s[5])<<40 | uint64(s[6])<<48 | uint64(s[7])<<56
	value = word - zeros
	value = (value*10 + value>>8) & 0x00ff00ff00ff00ff
	value = (value*100 + value>>16) & 0x0000ffff0000ffff
	return (value*10000 + value>>32) & 0xffffffff, word&highHalves == zeros // of a number's characters, only digits pass
}

var powersOfFive = func() (powers [20]uint64) {
	powers[0] = 1
	for i := 1; i < len(powers); i++ {
		powers[i] = 5 * powers[i-1]
	}
	return powers
}()

// surelySurvives reports whether digits / 10^places is the shortest decimal that rounds to its float64, and the
// nearest one of that length. It says false on any tie. Most long numbers pass, since they were written from a float64.
func surelySurvives(digits uint64, places int) bool {
	const mantissaBits = 53
	if digits < 1e15 || digits >= 1e17 {
		return digits < 1e15
	}
	// But for a power of two, the number is digits * unit / gap, and its float64 is the nearest integer, of 53 bits.
	// So unit is the worth of the last digit, on the scale where gap is the distance between two floats.
	gap := powersOfFive[places]
	shift := mantissaBits + bits.Len64(gap) - bits.Len64(digits)
	if digits<<bits.LeadingZeros64(digits) >= gap<<bits.LeadingZeros64(gap) {
		shift--
	}
	if shift < 0 {
		return false
	}
	unit := uint64(1) << shift
	high, low := bits.Mul64(digits, unit)
	mantissa, rest := bits.Div64(high, low, gap)
	off := -int64(rest) // from the number to its float64; gap is odd, so there is no tie
	if 2*rest > gap {
		mantissa, off = mantissa+1, int64(gap-rest)
	}
	// No decimal with a digit less may round to the same float64. Below a power of two, floats are closer.
	below := int64(digits%10*unit) + off
	above := int64(10*unit) - below
	return mantissa&(mantissa-1) != 0 && 2*max(off, -off) < int64(unit) && 2*min(below, above) > int64(gap)
}
