package pattern

import (
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// phrase is a pattern as one rule reads it: whole, or item by item. Few grammars have a rule for a list without its brackets.
type phrase struct {
	readings  []*reading
	separator string
}

func (p phrase) rule() *ir.Rule { return p.readings[0].rule }

func (p phrase) holes() (holes []hole) {
	for _, r := range p.readings {
		holes = append(holes, r.holes...)
	}
	return holes
}

func (p phrase) roots() (roots []*node) {
	for _, r := range p.readings {
		roots = append(roots, r.roots...)
	}
	return roots
}

func rulesOf(phrases []phrase) (rules []*ir.Rule) {
	for _, p := range phrases {
		rules = append(rules, p.rule())
	}
	return rules
}

// phrases returns one for each rule that reads a pattern, or stops the run.
func (r reader) phrases(w written, known []hole, complaint string) (all []phrase) {
	err := budget.Catch(func() {
		for _, whole := range r.read(w, known, complaint) {
			all = append(all, phrase{readings: []*reading{whole}})
		}
	})
	separators := []separator{{sign: '\n'}, {sign: ';'}, {sign: ','}}
	if r.rules[0].Lexed() { // its terms hold their separators
		separators = []separator{{sign: '\n'}, {sign: ';', stays: true}}
	}
	for _, separator := range separators {
		r.rules = slices.DeleteFunc(slices.Clone(r.rules), func(rule *ir.Rule) bool { return slices.Contains(rulesOf(all), rule) })
		if items := w.cut(separator); len(items) > 1 && len(r.rules) > 0 {
			// If the items have no rule either, the fault of the whole says more.
			_ = budget.Catch(func() { all = append(all, r.itemByItem(items, string(separator.sign), known)...) })
		}
	}
	if all == nil {
		budget.Abort(err)
	}
	return all
}

// itemByItem starts with the item that has most text, since a lone variable says nothing of its rule.
func (r reader) itemByItem(items []written, separator string, known []hole) (all []phrase) {
	order := make([]int, len(items))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return items[j].length() - items[i].length() })
	byRule := map[*ir.Rule][]*reading{}
	for _, i := range order {
		readings := r.read(items[i], known, "")
		r.rules, known = nil, slices.Concat(known, readings[0].holes)
		for _, one := range readings {
			if r.rules = append(r.rules, one.rule); byRule[one.rule] == nil {
				byRule[one.rule] = make([]*reading, len(items))
			}
			byRule[one.rule][i] = one
		}
	}
	for _, rule := range r.rules {
		all = append(all, phrase{byRule[rule], separator})
	}
	return all
}

func (w written) length() (bytes int) {
	for _, p := range w.pieces {
		bytes += len(p.text)
	}
	return bytes
}

// separator stands between the items of a pattern. If it stays, it is the end of the item before it.
type separator struct {
	sign  byte
	stays bool
}

// cut takes a pattern apart at each separator that stands outside brackets and quotes.
func (w written) cut(at separator) (items []written) {
	item, depth, quote := written{file: w.file}, 0, byte(0)
	end := func(last piece) {
		item.pieces = append(item.pieces, piece{strings.TrimRight(last.text, source.Blanks), last.offset})
		if item.pieces[0].text = strings.TrimLeft(item.pieces[0].text, source.Blanks); item.length() > 0 || len(item.holes) > 0 {
			items = append(items, item)
		}
		item = written{file: w.file}
	}
	for i, p := range w.pieces {
		start := 0
		for n := range len(p.text) {
			switch c := p.text[n]; {
			case quote != 0:
				if c == quote && !strings.HasSuffix(p.text[:n], `\`) {
					quote = 0
				}
			case c == '"' || c == '\'':
				quote = c
			case strings.IndexByte("([{", c) >= 0:
				depth++
			case strings.IndexByte(")]}", c) >= 0:
				depth--
			case c == at.sign && depth == 0 && at.stays:
				end(piece{p.text[start : n+1], p.offset + start})
				start = n + 1
			case c == at.sign && depth == 0:
				end(piece{p.text[start:n], p.offset + start})
				start = n + 1
			}
		}
		if rest := (piece{p.text[start:], p.offset + start}); i == len(w.holes) {
			end(rest)
		} else {
			item.pieces, item.holes = append(item.pieces, rest), append(item.holes, w.holes[i])
		}
	}
	return items
}

// expressionsAmong keeps only the readings as an expression if there are any, so that in Go $a * $b is no parameter.
// One word is left to mean all that it can.
func expressionsAmong(phrases []phrase) []phrase {
	var expressions []Term
	for _, p := range phrases {
		if roots := p.roots(); p.rule().Operators != nil && len(roots) == 1 && !isOneWord(roots[0]) {
			expressions = append(expressions, roots[0].Term)
		}
	}
	return slices.DeleteFunc(phrases, func(p phrase) bool {
		roots := p.roots()
		return expressions != nil && (len(roots) > 1 || !slices.ContainsFunc(expressions, func(t Term) bool { return term.Equal(t, roots[0].Term) }))
	})
}

func isOneWord(n *node) bool {
	for len(n.Parts()) == 1 && n.Parts()[0].Span == n.Span {
		n = n.Parts()[0]
	}
	return len(n.Parts()) == 0
}
