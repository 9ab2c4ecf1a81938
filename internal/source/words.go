package source

import (
	"slices"
	"strings"
)

// Failure gathers what a parser wanted at the furthest offset where it failed.
type Failure struct {
	Offset   int
	Expected []string
	// Refusal says why text that had the right form was turned down.
	Refusal string
}

func (f *Failure) reach(offset int) bool {
	if offset > f.Offset {
		*f = Failure{Offset: offset, Expected: f.Expected[:0]}
	}
	return offset == f.Offset
}

// Expect notes that label would have matched at offset.
func (f *Failure) Expect(offset int, label string) {
	if f.reach(offset) && label != "" && !slices.Contains(f.Expected, label) {
		f.Expected = append(f.Expected, label)
	}
}

// Refuse notes that an action, an attribute or a lookahead failed at offset.
func (f *Failure) Refuse(offset int, reason string) {
	if f.reach(offset) && f.Refusal == "" {
		f.Refusal = reason
	}
}

// Error words the failure, given what was found there.
func (f *Failure) Error(at Pos, found string) *Error {
	const mostShown = 12
	expected := slices.Sorted(slices.Values(f.Expected))
	shown := slices.Clone(expected)
	if len(shown) > mostShown {
		shown = append(shown[:mostShown], "others")
	}
	message := "unexpected " + found
	if len(shown) > 0 {
		message += ", expected " + Either(shown)
	}
	switch {
	case f.Refusal != "" && len(shown) == 0:
		message = f.Refusal
	case f.Refusal != "":
		message = f.Refusal + "; otherwise expected " + Either(shown)
	}
	return &Error{Pos: at, Message: message, Expected: expected}
}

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
		if d := editDistance(strings.ToLower(name), strings.ToLower(candidate)); d < bestDistance && d < max(len(name), len(candidate))-strings.Count(name, "$") {
			best, bestDistance = candidate, d
		}
	}
	if best == "" {
		return ""
	}
	return "; did you mean " + best + "?"
}

func editDistance(a, b string) int {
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
