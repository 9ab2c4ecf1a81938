package edit

import (
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/source"
)

// solids counts the bytes of a text that are not white space. Such a count names one place in every layout of a term.
type solids struct {
	text string
	// counts holds how many come before each block.
	counts []int
}

const solidsBlock = 64

func solidsOf(text string) solids {
	s := solids{text, make([]int, 1, len(text)/solidsBlock+1)}
	for at := solidsBlock; at <= len(text); at += solidsBlock {
		s.counts = append(s.counts, s.counts[len(s.counts)-1]+countSolids(text[at-solidsBlock:at]))
	}
	return s
}

func countSolids(text string) (count int) {
	for i := range len(text) {
		if !source.IsBlank(text[i]) {
			count++
		}
	}
	return count
}

// before returns how many come before an offset.
func (s solids) before(offset int) int {
	return s.counts[offset/solidsBlock] + countSolids(s.text[offset-offset%solidsBlock:offset])
}

// after returns the offset after so many.
func (s solids) after(count int) int {
	block, _ := slices.BinarySearch(s.counts, count)
	block = max(block-1, 0)
	at := block * solidsBlock
	for seen := s.counts[block]; seen < count && at < len(s.text); at++ {
		if !source.IsBlank(s.text[at]) {
			seen++
		}
	}
	return at
}

func sameSolids(a, b string) bool {
	for {
		if a, b = a[len(blanksAt(a, 0)):], b[len(blanksAt(b, 0)):]; a == "" || b == "" || a[0] != b[0] {
			return a == "" && b == ""
		}
		a, b = a[1:], b[1:]
	}
}

// blanksAt returns the white space that starts at an offset.
func blanksAt(text string, offset int) string {
	return text[offset : len(text)-len(strings.TrimLeftFunc(text[offset:], func(c rune) bool { return c <= ' ' && source.IsBlank(byte(c)) }))]
}
