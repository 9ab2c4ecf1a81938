package outline

import (
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/ir"
)

// CommentParts returns the clauses that read a comment, besides the pieces of gaps. They give no term. Either
// their rule is named comment, or they are like  "#" [^\n]*:  a mark, and then free text that is not captured.
//
// Any other free text is reported a character at a time, so that it is never lost in silence.
func CommentParts(start *ir.Rule) ir.Parts {
	rules, parts := ir.Reachable(start), ir.Parts{}
	// known holds the rules whose text is in a term, a gap or a comment.
	known := map[*ir.Rule]bool{}
	know := func(r *ir.Rule) {
		if !known[r] {
			for _, inner := range ir.Reachable(r) {
				known[inner] = true
			}
		}
	}
	for _, r := range rules {
		r.EachItem(func(_ *ir.Clause, it *ir.Item) {
			if it.Op == ir.Capture || it.IsGap() || it.ReadsLexeme() != nil && it.Rule.Arity > 0 {
				know(it.Rule)
			}
		})
	}
	add := func(isComment func(r *ir.Rule, items []ir.Item) bool) {
		for _, r := range rules {
			for _, c := range r.Clauses {
				items := c.Items
				if r.Repeat {
					items = items[:max(len(items)-1, 0)]
				}
				if r.Arity == 0 && parts[c] == nil && isComment(r, items) {
					parts[c] = &ir.Part{Clause: c, Items: len(items), Comment: true}
				}
			}
		}
	}
	add(func(r *ir.Rule, items []ir.Item) bool {
		return r.Written() && (r.Name == "comment" || strings.HasSuffix(r.Name, ".comment")) || !known[r] && r != start && isMarkedText(items)
	})
	for c, part := range parts {
		for _, it := range c.Items[:part.Items] {
			if it.Rule != nil {
				know(it.Rule)
			}
		}
	}
	add(func(r *ir.Rule, items []ir.Item) bool {
		return !known[r] && r.Repeat && slices.ContainsFunc(items, isFree)
	})
	return parts
}

// isMarkedText allows blanks before the mark.
func isMarkedText(items []ir.Item) bool {
	mark := slices.IndexFunc(items, func(it ir.Item) bool { return it.Op == ir.Class || strings.Trim(it.Text, source.Blanks) != "" })
	readsFree := func(it ir.Item) (found bool) {
		if matches(&it) {
			for _, r := range ir.Reachable(it.Rule) {
				r.EachItem(func(_ *ir.Clause, it *ir.Item) { found = found || isFree(*it) })
			}
		}
		return found
	}
	readsCode := func(it ir.Item) bool {
		return it.Rule != nil && len(it.Rule.First) > 0 && it.Rule.First[len(it.Rule.First)-1].Hi > ' '
	}
	return mark >= 0 && (items[mark].Op == ir.Literal || items[mark].Op == ir.Class && !items[mark].Class.Has('a')) &&
		!slices.ContainsFunc(items[:mark], readsCode) && slices.ContainsFunc(items[mark+1:], readsFree)
}

func isFree(it ir.Item) bool { return it.Op == ir.Class && it.Class.Has(' ') && it.Class.Has('a') }
