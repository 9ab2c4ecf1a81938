package analyse

import (
	"slices"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/charset"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// tokenSet stands a character in for a token, so that one analysis serves both. Tokens
// that share a character only make the analysis more careful.
func tokenSet(pattern term.Term) charset.Set {
	if !pattern.Ground() || pattern.Kind() == term.Pair {
		return charset.All
	}
	sum := rune(pattern.Kind())
	for _, c := range pattern.Text() {
		sum = (sum*31 + c) % 0xD7FF
	}
	return charset.Of(sum)
}

func itemShape(it *ir.Item) ir.Shape {
	shape := ir.Shape{Shortest: it.Shortest()}
	switch it.Op {
	case ir.Literal:
		text := []rune(it.Text)
		shape.First, shape.Last = charset.Of(text[0]), charset.Of(text[len(text)-1])
	case ir.Class:
		shape.First, shape.Last = it.Class, it.Class
	case ir.Token:
		shape.First = tokenSet(it.Term)
	case ir.Nested:
		shape.First = charset.All
	case ir.External:
		shape.First, shape.Last, shape.More = charset.All, charset.All, charset.All
	case ir.Lexed:
		if it.Step == ir.OneToken || it.Step == ir.Hidden {
			shape.First, shape.Last = charset.All, charset.All
		}
		if it.Class.Len() == 1 && it.Lexicon.Lexer.Types[it.Class[0].Lo].Text != "" {
			first, _ := utf8.DecodeRuneInString(it.Text)
			shape.First = charset.Folded(first)
		}
	case ir.Call, ir.Capture:
		shape = it.Rule.Shape
	case ir.Longest, ir.Skip:
		shape = it.Rule.Shape
		shape.More = nil
	}
	shape.Nullable = shape.Shortest == 0
	return shape
}

// Sequence returns the shape of items read one after another.
func Sequence(items []ir.Item) ir.Shape {
	all := ir.Shape{Nullable: true}
	for i := range items {
		next := itemShape(&items[i])
		switch {
		case all.More.Overlaps(next.First):
			all.More = charset.All
		case next.Nullable:
			all.More = all.More.Union(next.More)
		default:
			all.More = next.More
		}
		if all.Nullable {
			all.First = all.First.Union(next.First)
		}
		if !next.Nullable {
			all.Last = nil
		}
		all.Last = all.Last.Union(next.Last)
		all.Shortest = min(all.Shortest+next.Shortest, ir.Never)
		all.Nullable = all.Shortest == 0
	}
	return all
}

func measure(r *ir.Rule) bool {
	old := r.Shape
	for _, c := range r.Clauses {
		shape := Sequence(c.Items)
		r.First, r.Last, r.Shortest = r.First.Union(shape.First), r.Last.Union(shape.Last), min(r.Shortest, shape.Shortest)
	}
	r.Nullable = r.Shortest == 0
	return old.Shortest != r.Shortest || !slices.Equal(old.First, r.First) || !slices.Equal(old.Last, r.Last)
}

func findMore(r *ir.Rule) bool {
	old := r.More
	var rivals ir.Shape // the earlier clauses that can match where this one does
	for _, c := range r.Clauses {
		shape := Sequence(c.Items)
		r.More = r.More.Union(shape.More)
		if rivals.First.Overlaps(shape.First) {
			r.More = charset.All
		}
		if rivals.Nullable {
			r.More = r.More.Union(shape.First)
		}
		if shape.Nullable {
			r.More = r.More.Union(rivals.First)
		}
		if !c.Blocks {
			rivals.Nullable, rivals.First = rivals.Nullable || shape.Nullable, rivals.First.Union(shape.First)
		}
	}
	return !slices.Equal(old, r.More)
}

// Follow returns the characters that can come after each rule when the roots are read whole.
func Follow(roots ...*ir.Rule) map[*ir.Rule]charset.Set {
	rules := ir.Reachable(roots...)
	follow := make(map[*ir.Rule]charset.Set, len(rules))
	for again := true; again; {
		again = false
		for _, r := range slices.Backward(rules) {
			for _, c := range r.Clauses {
				EachFollow(c, follow[r], func(it *ir.Item, after charset.Set) {
					if it.Rule != nil && it.Reads() && !follow[it.Rule].Covers(after) {
						follow[it.Rule], again = follow[it.Rule].Union(after), true
					}
				})
			}
		}
	}
	return follow
}

// EachFollow calls f with each item, last first, and the characters that can come after it.
func EachFollow(c *ir.Clause, after charset.Set, f func(*ir.Item, charset.Set)) {
	for i := len(c.Items) - 1; i >= 0; i-- {
		f(&c.Items[i], after)
		shape := itemShape(&c.Items[i])
		if !shape.Nullable {
			after = nil
		}
		after = after.Union(shape.First)
	}
}

// Sample returns a shortest text of the items, leaving attributes and lookahead aside.
func Sample(items []ir.Item) (string, bool) {
	return SampleWith(items, func(*ir.Item) string { return "" })
}

// SampleWith is Sample, where spell may give an item a text of its own.
func SampleWith(items []ir.Item, spell func(*ir.Item) string) (string, bool) {
	const longest = 1000
	var text []byte
	var write func(items []ir.Item, open []*ir.Rule) bool
	write = func(items []ir.Item, open []*ir.Rule) bool {
		for i := range items {
			it := &items[i]
			switch own := spell(it); {
			case own != "":
				text = append(text, own...)
			case it.Op == ir.Literal || it.Op == ir.Class || it.Op == ir.Lexed:
				text = append(text, it.Text...)
			case it.Shortest() == 0:
			case it.Rule == nil || it.Op == ir.Nested || slices.Contains(open, it.Rule):
				return false
			case !slices.ContainsFunc(it.Rule.Clauses, func(c *ir.Clause) bool {
				before := len(text)
				if ir.Shortest(c.Items) == it.Rule.Shortest && write(c.Items, append(open, it.Rule)) {
					return true
				}
				text = text[:before]
				return false
			}):
				return false
			}
		}
		return true
	}
	ok := ir.Shortest(items) <= longest && write(items, nil)
	return string(text), ok
}
