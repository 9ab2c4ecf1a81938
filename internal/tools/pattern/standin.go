package pattern

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"unicode"

	"github.com/trivium-go/trivium/internal/analyse"
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/lexer"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// standIns returns the texts of the few shortest clauses of some rules, and of what they capture. Names come first, since they stand in most places.
func standIns(rules []*ir.Rule, variable int) (texts []string) {
	const few = 3
	rules = slices.Clip(rules)
	for _, r := range rules {
		r.EachItem(func(_ *ir.Clause, it *ir.Item) {
			if it.Op == ir.Capture {
				rules = append(rules, it.Rule)
			}
		})
	}
	for _, r := range rules {
		var own []string
		for _, c := range r.Clauses {
			if text, ok := sample(c.Items, variable); ok && strings.TrimSpace(text) != "" {
				own = append(own, strings.Trim(text, " "))
			}
		}
		for i, text := range ranked(own) {
			if i < few {
				texts = append(texts, text, strings.TrimSpace(text))
			}
		}
	}
	return ranked(texts)
}

func ranked(texts []string) []string {
	rank := func(text string) int {
		if unicode.IsLetter(rune(text[0])) {
			return 2 * len(text)
		}
		return 2*len(text) + 1
	}
	slices.SortFunc(texts, func(a, b string) int { return cmp.Or(rank(a)-rank(b), strings.Compare(a, b)) })
	return slices.Compact(texts)
}

// sample returns a shortest text with blanks between its lexemes. Its letter or digit makes it differ from another variable's.
func sample(items []ir.Item, variable int) (string, bool) {
	const longest = 200
	if ir.Shortest(items) > longest {
		return "", false
	}
	return analyse.SampleWith(items, func(it *ir.Item) string {
		if it.IsGap() && it.Lexicon.ReadsBlank {
			return " "
		}
		for _, choices := range []string{"qzjwkvyg", "QZJWKVYG", "1234567"} {
			if c := choices[variable%len(choices)]; it.Op == ir.Class && it.Class.Has(rune(c)) || it.Op == ir.Lexed && isToken(it, string(c)) {
				return string(c)
			}
		}
		return ""
	})
}

func isToken(it *ir.Item, text string) bool {
	t, hidden := it.Lexicon.Lexer.Next(budget.New(context.Background(), budget.Limits{}), new(lexer.Cursor), text)
	return !hidden && it.Class.Has(t.Kind)
}

// bracketTags returns the tag of each clause like  e[(paren $e)] <=> "(" e[$e] ")".
func bracketTags(parts ir.Parts) (tags []Term) {
	for c, part := range parts {
		elements, tail := part.Term.Split()
		if len(elements) != 2 || tail.Kind() != term.Nil || elements[0].Kind() != term.Symbol || part.Leaf {
			continue
		}
		at := slices.IndexFunc(c.Items, func(it ir.Item) bool { return len(it.Args) == 1 && term.Same(it.Args[0], elements[1]) })
		if at < 0 || c.Items[at].Rule.Repeat {
			continue
		}
		before, _ := sample(c.Items[:at], 0)
		if after, _ := sample(c.Items[at+1:], 0); strings.TrimSpace(before) == "(" && strings.TrimSpace(after) == ")" {
			tags = append(tags, elements[0])
		}
	}
	slices.SortFunc(tags, func(a, b Term) int { return strings.Compare(a.Text(), b.Text()) })
	return slices.CompactFunc(tags, term.Same)
}
