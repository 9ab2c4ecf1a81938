package plan

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/relational/builtin"
)

// A list of characters that only feeds chars is never built. In
//
//	string[$s] <=> quoted[$cs] { chars[$s $cs] };     quoted[$cs] <=> "'" char[$cs...]* "'";
//
// the repeat adds to a string, which is a part of the input for as long as no escape comes.

var (
	emptyText = term.Str("")
	// spoilt takes the place of a string whose list holds something other than a character, so that chars fails where it stands.
	spoilt = term.Count(0)
)

// joined reports whether a list is used for nothing but chars[$s $list].
func (s *scope) joined(list Term) bool {
	later := s.clause.Items[s.at+1:]
	return s.wanted(list) == 0 && s.uses(list, s.clause.Items[s.at:]) == 2 && slices.ContainsFunc(later, func(it ir.Item) bool {
		return it.Goal != nil && it.Goal.Func == builtin.Chars && term.Same(it.Goal.Args[1], list)
	})
}

// spells reports whether an argument of an item is the list of one repeat, handed up with nothing else looking at it.
func (s *scope) spells(it *ir.Item, j int) bool {
	if j < it.Rule.Collected {
		return true
	}
	if !matches(it) || it.Rule.Cycle != nil || it.Rule.Operators != nil || s.watches(it.Rule) {
		return false
	}
	rule := s.form(it.Rule, nil)
	return rule != nil && !slices.ContainsFunc(rule.Clauses, func(c *ir.Clause) bool {
		list := c.Head[j]
		if list.Kind() != term.Slot || count(list, c.Head...) != 1 || s.uses(list, c.Items) != 1 {
			return true
		}
		for i := range c.Items {
			if k := slices.IndexFunc(c.Items[i].Args, func(t Term) bool { return term.Same(t, list) }); k >= 0 {
				return !matches(&c.Items[i]) || !s.spells(&c.Items[i], k)
			}
		}
		return true
	})
}

func matches(it *ir.Item) bool { return it.Op == ir.Call || it.Op == ir.Longest }

func (m *Machine) addChar(in *instr) {
	if _, isChar := builtin.Char(m.get(in.b)); isChar && m.get(in.a).Kind() == term.String {
		m.put(in.a, m.arena.Concat(m.get(in.a), m.get(in.b).Text()))
	} else {
		m.put(in.a, spoilt)
	}
}

// extended returns a string followed by a part of the text. It copies nothing while the string is itself the part before that.
func (m *Machine) extended(head Term, start, end int) Term {
	if head.Kind() != term.String {
		return head
	}
	length := len(head.Text())
	if at, inText := head.OffsetIn(m.text); length == 0 || inText && at+length == start {
		return term.Str(m.text[start-length : end])
	}
	return m.arena.Concat(head, m.text[start:end])
}
