package resolve

import (
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/read/syntax"
)

// identifier is a lexeme whose literals are keywords.
type identifier struct {
	*ir.Lexeme
	characters  *ir.Rule
	declaration *syntax.Statement
}

func (id identifier) allows(word *ir.Lexeme) bool {
	return id.declaration.AllowsAll || slices.ContainsFunc(id.declaration.Texts, func(text string) bool {
		return text == word.Text || word.Fold && strings.EqualFold(text, word.Text)
	})
}

// word is a literal, and what makes it the front of a longer identifier.
type word struct {
	*ir.Lexeme
	items []ir.Item
	// longer holds, for each identifier of which it is a keyword, what that can go on with. The rule is nil if nothing.
	longer map[*ir.Lexeme]*ir.Rule
}

// guardLexemes puts a lookahead before each literal and identifier, now that all the literals are known.
func (r *Resolver) guardLexemes(x *lexicon) {
	d := newDeriver(x.Lexicon)
	var words []word
	for _, rule := range x.Lexemes {
		if lexeme := rule.Lexeme; lexeme.Kind == ir.Spelled {
			w := word{lexeme, lexeme.Form.Clauses[0].Items, map[*ir.Lexeme]*ir.Rule{}}
			for _, id := range x.identifiers {
				if longer, isKeyword := d.after(id.characters, lexeme); isKeyword {
					w.longer[id.Lexeme] = longer
				}
			}
			words = append(words, w)
		}
	}
	// In this order the literals that start with another follow it.
	slices.SortStableFunc(words, func(a, b word) int { return strings.Compare(strings.ToLower(a.Text), strings.ToLower(b.Text)) })
	first := 0
	for i, w := range words {
		if !strings.EqualFold(words[first].Text, w.Text) {
			first = i
		}
		var rivals [][]ir.Item
		for _, other := range words[first:] {
			if !strings.HasPrefix(strings.ToLower(other.Text), strings.ToLower(w.Text)) {
				break
			} else if w.isFrontOf(other) {
				rivals = append(rivals, other.alone(x.identifiers))
			}
		}
		for _, id := range x.identifiers {
			if longer := w.longer[id.Lexeme]; longer != nil {
				rivals = append(rivals, slices.Concat(w.items, []ir.Item{{Op: ir.Call, Rule: longer}}))
			}
		}
		r.guard(w.Lexeme, "<longer>", rivals)
	}
	for _, id := range x.identifiers {
		var keywords [][]ir.Item
		id.Reserves = map[*ir.Lexeme]bool{}
		for _, w := range words {
			if _, isKeyword := w.longer[id.Lexeme]; isKeyword && !id.allows(w.Lexeme) {
				keywords, id.Reserves[w.Lexeme] = append(keywords, w.alone([]identifier{id})), true
			}
		}
		r.guard(id.Lexeme, "<keyword>", keywords)
	}
}

// isFrontOf reports whether other is a longer literal that can match where w does. One that is a keyword
// of the same identifier is left out, since the identifier's own guard covers it.
func (w word) isFrontOf(other word) bool {
	for id := range w.longer {
		if _, both := other.longer[id]; both {
			return false
		}
	}
	return len(other.Text) > len(w.Text) && (w.Fold || other.Fold || strings.HasPrefix(other.Text, w.Text))
}

// alone returns the items that match the word where it is not the front of one of the identifiers.
func (w word) alone(identifiers []identifier) []ir.Item {
	items := slices.Clone(w.items)
	for _, id := range identifiers {
		if longer := w.longer[id.Lexeme]; longer != nil {
			items = append(items, ir.Item{Op: ir.Not, Rule: longer})
		}
	}
	return items
}

func (r *Resolver) guard(lexeme *ir.Lexeme, name string, rivals [][]ir.Item) {
	if len(rivals) == 0 {
		return
	}
	form := lexeme.Form.Clauses[0]
	lexeme.Unless = &ir.Rule{Name: name, Pos: form.Pos, Helper: true, Lexicon: lexeme.Lexicon}
	for _, items := range rivals {
		r.charge(form.Pos, len(items))
		addClause(lexeme.Unless, items...)
	}
	form.Items = slices.Concat([]ir.Item{{Op: ir.Not, Pos: form.Pos, Rule: lexeme.Unless}}, form.Items)
}
