package shrink

import (
	"strings"
	"unicode"

	"github.com/trivium-go/trivium/internal/ir"
)

// Guess returns spans for a text that no rule matches: its words, and what stands in brackets. Inner ones come first.
func Guess(text string) (spans []ir.Event) {
	var open []int
	word := -1
	for i, c := range text + " " {
		if inWord := unicode.IsLetter(c) || unicode.IsDigit(c); inWord && word < 0 {
			word = i
		} else if !inWord && word >= 0 {
			spans, word = append(spans, ir.Event{Start: word, End: i}), -1
		}
		if last := len(open) - 1; strings.ContainsRune("([{", c) {
			open = append(open, i)
		} else if strings.ContainsRune(")]}", c) && last >= 0 {
			spans, open = append(spans, ir.Event{Start: open[last], End: i + 1}), open[:last]
		}
	}
	return spans
}
