package pattern

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// A grammar from ANTLR has no list of arguments in its terms. For  args : arg (',' arg)*  the text "a, b" gives
//
//	(args (arg a) (("," (arg b))))
//
// This file fits the levels of a hole to that shape.

// listLevels returns those of a hole in such a grammar. One variable is one item, and not the whole of a list that has only one.
// A run after a comma is the rounds, commas and all. A run cannot start a list that goes on, and then there is no level.
func listLevels(levels []level, h hole) (fitted []level, ok bool) {
	if len(levels) == 0 {
		return nil, true
	}
	outer := levels[0].node
	switch above := outer.Parent; {
	case !h.isRun:
		if i := slices.IndexFunc(levels, func(l level) bool { return isCommaList(l.node) }); i >= 0 {
			return levels[i+1:], true
		}
	case above == nil || above.Part == nil:
	case isCommaRound(above.Part.Clause):
		return []level{{node: above, term: above.Term}}, true
	case isCommaList(above) && outer.Start == above.Start:
		return nil, false
	}
	return levels, true
}

func isCommaList(n *node) bool {
	if n.Part == nil {
		return false
	}
	items := n.Part.Clause.Items
	if len(items) < 2 || items[1].Rule == nil || !items[1].Rule.Repeat {
		return false
	}
	rounds := items[1].Rule.Clauses
	round := rounds[len(rounds)-1]
	return round.Continues() && round.Items[0].Rule != nil && isCommaRound(round.Items[0].Rule.Clauses[0])
}

func isCommaRound(c *ir.Clause) bool {
	return c.Rule.Helper && len(c.Items) == 2 && c.Items[0].ReadsLexeme() != nil && c.Items[0].Rule.Lexeme.Text == "," && c.Head[0].Kind() == term.Pair
}
