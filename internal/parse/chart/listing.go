package chart

import (
	"fmt"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// Items is what the recogniser concluded at each offset.
type Items struct {
	rules   ir.Listing
	columns []closedColumn
}

type closedColumn struct {
	*column
	items []*item
}

// Items recognises a rule from the start of the input. A lookahead or a longest match has a chart of its own, which is left out.
func (s *Session) Items(rule *ir.Rule) *Items {
	all := &Items{rules: ir.List(rule)}
	r := s.recogniser()
	r.closed = func(items []*item) {
		all.columns = append(all.columns, closedColumn{r.column, slices.Clone(items)})
	}
	s.run(r, rule, 0)
	return all
}

// String gives each item a line: the offset at which its clause began, and the clause with a dot where it has got to.
// A line with "=>" is Leo's shortcut: a match of one rule from this offset completes another, with no items in between.
func (all *Items) String() string {
	var text strings.Builder
	for _, c := range all.columns {
		fmt.Fprintf(&text, "at %d:\n", c.offset)
		for _, it := range c.items {
			fmt.Fprintf(&text, "%4d %s\n", it.origin.offset, all.dotted(it.state))
		}
		for _, w := range c.waits {
			if w.top.rule != nil {
				fmt.Fprintf(&text, "     %s => %s from %d\n", all.rules.Name(w.rule), all.rules.Name(w.top.rule), w.top.origin.offset)
			}
		}
	}
	return text.String()
}

// dotted leaves out arguments of the head, actions and layout, which the recogniser does not see.
func (all *Items) dotted(at *state) string {
	c := at.clause
	words := []string{all.rules.Name(c.Rule), "<=>"}
	for i := range c.Items {
		switch it := &c.Items[i]; {
		case it.Op == ir.Action || it.Op == ir.Layout:
		case it != at.item:
			words = append(words, all.rules.Item(c, i))
		case at.matched > 0:
			words = append(words, term.Quote(it.Text[:at.matched]), "•", term.Quote(it.Text[at.matched:]))
		default:
			words = append(words, "•", all.rules.Item(c, i))
		}
	}
	if at.item == nil {
		words = append(words, "•")
	}
	return strings.Join(words, " ")
}
