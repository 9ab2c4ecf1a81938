package input

import (
	"encoding/binary"
	"slices"
	"strings"
	"unicode/utf16"

	"github.com/trivium-go/trivium/internal/base/align"
)

// EncodeLike is the inverse of Decode. It gives a text the encoding and the byte-order mark of some saved bytes.
func EncodeLike(saved []byte, guess bool, text string) []byte {
	found, markLength := detect(saved, guess)
	out := slices.Clone(saved[:markLength])
	if found == plain {
		return append(out, text...)
	}
	var order binary.AppendByteOrder = binary.LittleEndian
	if found == bigEndian {
		order = binary.BigEndian
	}
	for _, unit := range utf16.Encode([]rune(text)) {
		out = order.AppendUint16(out, unit)
	}
	return out
}

// LinesLike is the inverse of Lines. Each line that an old text has ends as it did there, and a new one as the one before it.
func LinesLike(old, text string) string {
	switch strings.Count(old, "\r\n") {
	case 0:
		return text
	case strings.Count(old, "\n"):
		return strings.ReplaceAll(text, "\n", "\r\n")
	}
	olds, news := strings.Split(old, "\n"), strings.Split(text, "\n")
	hadCR := make([]bool, len(olds))
	for i := range len(olds) - 1 {
		olds[i], hadCR[i] = strings.CutSuffix(olds[i], "\r")
	}
	hadCR[len(olds)-1] = hadCR[len(olds)-2]
	from := align.Pair{}
	for _, to := range append(align.Common(olds, news), align.Pair{A: len(olds) - 1, B: len(news) - 1}) {
		for j := from.B; j <= to.B && j < len(news)-1; j++ {
			model := max(min(from.A+j-from.B, to.A-1), 0)
			if j == to.B {
				model = to.A
			}
			if hadCR[model] {
				news[j] += "\r"
			}
		}
		from = align.Pair{A: to.A + 1, B: to.B + 1}
	}
	return strings.Join(news, "\n")
}
