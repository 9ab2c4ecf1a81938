package resolve

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/charset"
	"github.com/trivium-go/trivium/internal/ir"
)

// deriver finds what an identifier can go on with after a literal, by Brzozowski's derivatives.
// For [a-z]+ "?"? and "if", that is [a-z?]. It goes by form alone: attributes have no say.
type deriver struct {
	lexicon     *ir.Lexicon
	forms       map[*ir.Rule]*ir.Rule
	derivatives map[derivative]*ir.Rule
	deriving    map[*ir.Rule]bool
	// endings shares the rules that are one class.
	endings map[string]*ir.Rule
}

// derivative is a rule after one character of a set. If the set is empty, it is the rule's texts that are not empty.
type derivative struct {
	rule  *ir.Rule
	chars string
}

// rests is the ways to go on.
type rests [][]ir.Item

func newDeriver(x *ir.Lexicon) *deriver {
	return &deriver{x, map[*ir.Rule]*ir.Rule{}, map[derivative]*ir.Rule{}, map[*ir.Rule]bool{}, map[string]*ir.Rule{}}
}

// after reports whether a rule matches a literal. If so it returns what can make that match longer, or nil.
func (d *deriver) after(rule *ir.Rule, literal *ir.Lexeme) (longer *ir.Rule, matches bool) {
	left := rests{{{Op: ir.Call, Rule: d.form(rule)}}}
	for _, c := range literal.Text {
		chars := charset.Of(c)
		if literal.Fold {
			chars = charset.Folded(c)
		}
		left = d.step(left, chars)
	}
	if !slices.ContainsFunc(left, func(items []ir.Item) bool { return canBeEmpty(items, nil) }) {
		return nil, false
	}
	return d.ending(rule, d.step(left, nil)), true
}

func (d *deriver) newRule(from *ir.Rule) *ir.Rule {
	return &ir.Rule{Name: "<rest>", Pos: from.Pos, Helper: true, Lexicon: d.lexicon}
}

// ending returns a rule that matches where any of the rests does, and reads no more than it must to tell.
func (d *deriver) ending(from *ir.Rule, left rests) *ir.Rule {
	if len(left) == 0 {
		return nil
	}
	made := d.newRule(from)
	var single charset.Set
	for _, items := range left {
		if items[0].Op == ir.Class && canBeEmpty(items[1:], nil) {
			single = single.Union(items[0].Class)
		} else {
			addClause(made, slices.Clone(items)...)
		}
	}
	if len(single) > 0 {
		addClause(made, classItem(single))
	}
	if len(made.Clauses) > 1 || len(single) == 0 {
		return made
	}
	key := single.Key()
	if d.endings[key] == nil {
		d.endings[key] = made
	}
	return d.endings[key]
}

func classItem(set charset.Set) ir.Item {
	return ir.Item{Op: ir.Class, Class: set, Text: string(set.PlainFirst().At(0))}
}

// form returns a rule as classes and calls, with only the lookahead that needs no variable.
func (d *deriver) form(rule *ir.Rule) *ir.Rule {
	if d.forms[rule] != nil {
		return d.forms[rule]
	}
	made := d.newRule(rule)
	d.forms[rule] = made
	for _, c := range rule.Clauses {
		var items []ir.Item
		for _, it := range c.Items {
			switch {
			case it.Op == ir.External || it.Op == ir.Lexed:
				rule.Pos.Refuse("an identifier cannot call %s, which is written in Go, since its keywords could not be found", it.Label)
			case it.Op == ir.Literal:
				for text := it.Text; text != ""; {
					first, size := utf8.DecodeRuneInString(text)
					items, text = append(items, classItem(charset.Of(first))), text[size:]
				}
			case it.Op == ir.Class, (it.Op == ir.Peek || it.Op == ir.Not) && len(it.Args) == 0:
				items = append(items, it)
			case it.Reads() && it.Rule != nil:
				items = append(items, ir.Item{Op: ir.Call, Rule: d.form(it.Rule)})
			}
		}
		addClause(made, items...)
	}
	return made
}

// step reads one of the characters. Without any, it keeps the ways that read something, each with its first class in front.
func (d *deriver) step(from rests, chars charset.Set) (left rests) {
	seen := map[string]bool{}
	keep := func(items []ir.Item) {
		var key strings.Builder
		for _, it := range items {
			fmt.Fprintf(&key, "%d %p %d %s;", it.Op, it.Rule, len(it.Class), it.Class.Key())
		}
		if !seen[key.String()] {
			left, seen[key.String()] = append(left, items), true
		}
	}
	for _, items := range from {
		for i, it := range items {
			switch {
			case it.Op == ir.Class && chars == nil && len(it.Class) > 0:
				keep(items[i:])
			case it.Op == ir.Class && it.Class.Overlaps(chars):
				keep(items[i+1:])
			case it.Op == ir.Call:
				for _, front := range d.stepRule(it.Rule, chars) {
					keep(slices.Concat(front, items[i+1:]))
				}
			}
			if !canBeEmpty(items[i:i+1], nil) {
				break
			}
		}
	}
	return left
}

// stepRule writes a rule's derivative out in place, unless left recursion leads back to it.
func (d *deriver) stepRule(rule *ir.Rule, chars charset.Set) (left rests) {
	key := derivative{rule, chars.Key()}
	made := d.derivatives[key]
	if made == nil {
		made = d.newRule(rule)
		d.derivatives[key], d.deriving[made] = made, true
		for _, items := range d.step(clausesOf(rule), chars) {
			addClause(made, slices.Clone(items)...)
		}
		delete(d.deriving, made)
	}
	if d.deriving[made] {
		return rests{{{Op: ir.Call, Rule: made}}}
	}
	return clausesOf(made)
}

func clausesOf(rule *ir.Rule) rests {
	return mapped(rule.Clauses, func(c *ir.Clause) []ir.Item { return c.Items })
}

// canBeEmpty reports whether the items can match nothing without entering an open rule again.
func canBeEmpty(items []ir.Item, open []*ir.Rule) bool {
	if slices.ContainsFunc(items, func(it ir.Item) bool { return it.Op == ir.Class }) {
		return false
	}
	return !slices.ContainsFunc(items, func(it ir.Item) bool {
		return it.Op == ir.Call && (slices.Contains(open, it.Rule) || !slices.ContainsFunc(it.Rule.Clauses, func(c *ir.Clause) bool {
			return canBeEmpty(c.Items, append(open, it.Rule))
		}))
	})
}
