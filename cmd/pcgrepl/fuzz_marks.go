package main

import (
	"context"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

var (
	// particulars are the parts of a message or a term that come from the input.
	particulars = regexp.MustCompile(`"(\\.|[^"\\])*"|'[^']*'|` + "`[^`]*`" + `|[^\s()]*\d[^\s()]*`)
	digitRuns   = regexp.MustCompile(`[0-9]+`)
)

// marks returns what a shrunk failure shares with its duplicates. One mark is what its text is made of, in any
// order. If it has a message, the other is that message and the symbols of its term.
func (f *fuzzer) marks(v verdict) []string {
	form, symbols := formOf(v.text), ""
	if t, err := f.grammar.ParseFirst(context.Background(), v.text); err == nil {
		words := strings.FieldsFunc(particulars.ReplaceAllString(t.String(), " "), func(c rune) bool { return strings.ContainsRune(" ().", c) })
		symbols, form = setOf(words), setOf(strings.Split(form, ""))
	}
	marks, messages := []string{v.kind + "\x00" + symbols + "\x00" + form}, ""
	for _, o := range v.outcomes {
		messages += o.message()
	}
	// A message such as "invalid" says too little to join texts that have no term.
	if messages != "" && (!f.Invalid || f.domain != nil) {
		marks = append(marks, v.kind+"\x01"+symbols+"\x01"+particulars.ReplaceAllString(messages, ""))
	}
	return marks
}

// formOf keeps of a number only whether it is long, and of a character beyond ASCII only whether it is visible and how wide.
func formOf(text string) string {
	const long = 10
	text = digitRuns.ReplaceAllStringFunc(text, func(digits string) string {
		if len(digits) >= long {
			return "9"
		}
		return "0"
	})
	return strings.Map(func(c rune) rune {
		switch {
		case c > 0xFFFF:
			return 0x10000
		case c > unicode.MaxASCII && unicode.IsGraphic(c):
			return 'é'
		}
		return c
	}, text)
}

func setOf(words []string) string {
	slices.Sort(words)
	return strings.Join(slices.Compact(words), " ")
}
