package dice

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

// Numbers are spellings at the edges of common number types.
var Numbers = []string{
	"0", "-0", "1", "-1", "127", "-128", "255", "256", "65535", "2147483647", "-2147483648", "2147483648", "4294967296",
	"9007199254740991", "9007199254740992", "9007199254740993", "-9007199254740993",
	"9223372036854775807", "9223372036854775808", "-9223372036854775808", "-9223372036854775809", "18446744073709551616",
	"-0.0", "0.1", "1.0", "1e0", "1E+2", "1e-7", "5e-324", "1.7976931348623157e308",
}

// Characters are those that encoders and decoders most often get wrong.
var Characters = []rune("\x00\t\n\r\x1f \"'/<\\\x7f\u0080\u00e9\u0301\u07ff\u0800\u2028\u4e16\ud7ff\ue000\ufeff\ufffd\uffff\U00010000\U0001F600\U0010FFFF")

// Text returns so many characters, mostly printable ASCII.
func (d *Dice) Text(length int) string {
	const printable = 95
	text := make([]byte, 0, length)
	for range length {
		if d.OneIn(8) {
			text = utf8.AppendRune(text, Pick(d, Characters))
		} else {
			text = append(text, byte(' '+('a'-' '+d.Below(printable))%printable))
		}
	}
	return string(text)
}

// Number returns the spelling of a number, now and then one of Numbers.
func (d *Dice) Number(whole bool) string {
	if d.OneIn(4) {
		if edge := Pick(d, Numbers); !whole || !strings.ContainsAny(edge, ".eE") {
			return edge
		}
	}
	return d.Modest(whole)
}

// Modest returns the spelling of a number that is far from every edge.
func (d *Dice) Modest(whole bool) string {
	spelling := strconv.Itoa(d.Below(1 << (4 + 4*d.Below(6))))
	if d.OneIn(4) {
		spelling = "-" + spelling
	}
	if !whole && d.OneIn(2) {
		spelling += "." + strconv.Itoa(d.Below(1000))
	}
	if !whole && d.OneIn(8) {
		spelling += "e" + strconv.Itoa(d.Below(41)-20)
	}
	return spelling
}
