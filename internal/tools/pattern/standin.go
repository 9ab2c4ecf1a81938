package pattern

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// sampler writes the shortest text of some items. Its letter or digit makes that differ from another variable's.
type sampler struct {
	variable int
	text     []byte
	open     []*ir.Rule
}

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
			if text, ok := sample(c.Items, variable); ok && !isBlank(text) {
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

func sample(items []ir.Item, variable int) (string, bool) {
	const longest = 200
	s := sampler{variable: variable}
	ok := ir.Shortest(items) <= longest && s.write(items)
	return string(s.text), ok
}

func (s *sampler) write(items []ir.Item) bool {
	for i := range items {
		switch it := &items[i]; {
		case it.Op == ir.Literal:
			s.text = append(s.text, it.Text...)
		case it.Op == ir.Class:
			s.text = append(s.text, s.character(it)...)
		case it.IsGap() && it.Lexicon.ReadsBlank:
			s.text = append(s.text, ' ')
		case it.Shortest() == 0:
		case it.Rule == nil || it.Op == ir.Nested || slices.Contains(s.open, it.Rule) || !s.writeRule(it.Rule):
			return false
		}
	}
	return true
}

func (s *sampler) writeRule(r *ir.Rule) bool {
	before := len(s.text)
	s.open = append(s.open, r)
	defer func() { s.open = s.open[:len(s.open)-1] }()
	return slices.ContainsFunc(r.Clauses, func(c *ir.Clause) bool {
		s.text = s.text[:before]
		return ir.Shortest(c.Items) == r.Shortest && s.write(c.Items)
	})
}

func (s *sampler) character(class *ir.Item) string {
	for _, choices := range []string{"qzjwkvyg", "QZJWKVYG", "1234567"} {
		if c := choices[s.variable%len(choices)]; class.Class.Has(rune(c)) {
			return string(c)
		}
	}
	return class.Text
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
