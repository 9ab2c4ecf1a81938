package source

import (
	"slices"
	"strings"
)

// Either joins words as "a, b or c".
func Either(words []string) string {
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:len(words)-1], ", ") + " or " + words[len(words)-1]
}

// Suggest returns "; did you mean x?" for the nearest likely candidate, or nothing.
func Suggest(name string, candidates []string) string {
	best, bestDistance := "", min(len(name)/3+1, 3)+1
	for _, candidate := range slices.Sorted(slices.Values(candidates)) {
		if candidate == name || len(candidate) > len(name)+3 || len(name) > len(candidate)+3 {
			continue
		}
		if d := Distance(strings.ToLower(name), strings.ToLower(candidate)); d < bestDistance && d < max(len(name), len(candidate))-strings.Count(name, "$") {
			best, bestDistance = candidate, d
		}
	}
	if best == "" {
		return ""
	}
	return "; did you mean " + best + "?"
}

// Distance counts the bytes to add, drop or change to turn one text into another.
func Distance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0]++
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
