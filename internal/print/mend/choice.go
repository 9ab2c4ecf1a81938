package mend

import (
	"iter"
	"slices"

	"github.com/trivium-go/trivium/internal/base/charset"
	"github.com/trivium-go/trivium/internal/generate/writer"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/print/draft"
	"github.com/trivium-go/trivium/internal/print/layout"
)

// isChoice reports whether a part may have another text: a call, a character of a class, a ~ or a break.
func isChoice(p *draft.Part) bool {
	switch p.Kind {
	case draft.Call:
		return true
	case draft.Text:
		return p.Item != nil
	case draft.Space:
		return !p.Fixed && (p.Item.Op == ir.Skip && !p.Item.IsGap() || p.Item.Break == ir.Line || p.Item.Break == ir.Soft)
	}
	return false
}

// offer takes another part and its cost, and reports whether more are wanted.
type offer = func(part draft.Part, cost int) bool

// alternatives yields what else could stand at a choice for at most some cost, the cheapest first.
func (m *mender) alternatives(at draft.Cursor, most int) iter.Seq2[draft.Part, int] {
	return func(yield offer) {
		affordable := func(part draft.Part, cost int) bool {
			m.cramped = m.cramped || cost > most
			return cost <= most && yield(part, cost)
		}
		switch p := *at.Part(); p.Kind {
		case draft.Call:
			m.otherCalls(p.Node, most, affordable)
		case draft.Text:
			m.otherCharacters(p, affordable)
		default:
			m.otherSpaces(p.Item, most, affordable)
		}
	}
}

// otherCalls offers nodes whose own calls are stubs.
func (m *mender) otherCalls(n *draft.Node, most int, yield offer) {
	variants, known := m.variants.Get(n.Rule, n.Args)
	if !known {
		const worthKeeping = 256
		if len(m.variants) > worthKeeping {
			clear(m.variants)
		}
		variants = m.searcher.Variants(n.Rule, n.Args, false)
		m.variants.Put(n.Rule, n.Args, variants)
	}
	for i := 0; ; i++ {
		m.stock.lend(n)
		other, cost, more := variants.At(i, most)
		if other == nil {
			m.cramped = m.cramped || more
			return
		}
		if isOwn := other.Clause == n.Clause && other.Rank == n.Rank; !isOwn && !yield(draft.Part{Kind: draft.Call, Node: other}, max(cost, plainChange)) {
			return
		}
	}
}

// otherCharacters offers one of each kind that the grammar tells apart, and at a rising cost all the rest.
func (m *mender) otherCharacters(p draft.Part, yield offer) {
	const perCost = 16
	kinds, offered := m.kindsIn(p.Item), p.Item.Offered()
	try := func(c rune, cost int) bool {
		return string(c) == p.Text || yield(draft.Part{Text: string(c), Item: p.Item}, cost)
	}
	for _, c := range kinds {
		if !try(c, plainChange) {
			return
		}
	}
	for i := range offered.Len() {
		if c := offered.At(i); !slices.Contains(kinds, c) && !try(c, otherSpace+i/perCost) {
			return
		}
	}
}

// kindsIn returns the first character of each part into which the grammar's classes and literals divide a class.
func (m *mender) kindsIn(class *ir.Item) []rune {
	if known, ok := m.characters[class]; ok {
		return known
	}
	kinds := []charset.Set{class.Class}
	divide := func(by charset.Set) {
		m.Meter.Step(len(kinds))
		for i, kind := range kinds {
			if kind.Overlaps(by) && !by.Covers(kind) {
				kinds = append(kinds, kind.Intersect(by))
				kinds[i] = kind.Minus(by)
			}
		}
	}
	for _, r := range ir.Reachable(m.root().Rule) {
		r.EachItem(func(_ *ir.Clause, it *ir.Item) {
			switch it.Op {
			case ir.Class:
				divide(it.Class)
			case ir.Literal:
				for _, c := range it.Text {
					divide(charset.Of(c))
				}
			}
		})
	}
	var firsts []rune
	for _, offered := range class.Offered() {
		from := len(firsts)
		kinds = slices.DeleteFunc(kinds, func(kind charset.Set) bool {
			shared := kind.Intersect(charset.Set{offered})
			if len(shared) > 0 {
				firsts = append(firsts, shared[0].Lo)
			}
			return len(shared) > 0
		})
		slices.Sort(firsts[from:])
	}
	m.characters[class] = firsts
	return firsts
}

// spellings holds the items that may stand for one ~ or break. Whether a ~ reads what one prints is its own debt.
type spellings struct {
	written *ir.Item
	// broken is the break as it is in a group that does not fit.
	broken *ir.Item
	items  []*ir.Item
	costs  []int
	// texts lists all that a ~ reads, of which so many have been taken.
	texts *writer.Variants
	taken int
}

func (m *mender) spellingsOf(it *ir.Item) *spellings {
	if known := m.spellings[it]; known != nil {
		return known
	}
	broken := *it
	broken.Break, broken.Least = ir.Hard, "\n"
	s := &spellings{written: it, broken: &broken, items: []*ir.Item{it}, costs: []int{plainChange}}
	m.spellings[it] = s
	mayBreak := m.Format.Style <= layout.Flat && (it.Break == ir.Line || it.Break == ir.Soft)
	if mayBreak || m.Format.Style > layout.Flat && it.Op == ir.Skip && it.Least != it.Flat() {
		m.addSpelling(s, it.Flat(), ir.NoBreak, plainChange)
	}
	if mayBreak && it.Break == ir.Soft {
		m.addSpelling(s, " ", ir.Line, otherSpace)
	} else if it.Op == ir.Skip {
		m.addSpelling(s, " ", ir.NoBreak, otherSpace)
	}
	if mayBreak {
		m.addSpelling(s, "\n", ir.Hard, otherSpace)
	}
	if it.Op == ir.Skip {
		m.addSpelling(s, "\n", ir.NoBreak, otherSpace)
		s.texts = m.Run.Searcher(nil).Variants(it.Rule, nil, true)
	}
	return s
}

func (m *mender) addSpelling(s *spellings, text string, how ir.Break, cost int) {
	if it := s.written; it.Op == ir.Skip && it.Lexicon == nil && it.Rule.Arity == 0 && !m.searcher.Spells(it.Rule, text) {
		return
	}
	other := *s.written
	other.Text, other.Least, other.Break = text, text, how
	piece := layout.PieceOf(m.Format.Style, &other)
	if !slices.ContainsFunc(s.items, func(it *ir.Item) bool { return layout.PieceOf(m.Format.Style, it) == piece }) {
		s.items, s.costs, m.spellings[&other] = append(s.items, &other), append(s.costs, cost), s
	}
}

func (m *mender) otherSpaces(own *ir.Item, most int, yield offer) {
	s := m.spellingsOf(own)
	for i := 0; i < len(s.items) || m.spellMore(s, most); i++ {
		if s.items[i] != own && !yield(draft.Part{Kind: draft.Space, Item: s.items[i]}, s.costs[i]) {
			return
		}
	}
}

// spellMore adds the next text that a ~ reads, if that costs at most so much.
func (m *mender) spellMore(s *spellings, most int) bool {
	for known := len(s.items); len(s.items) == known; s.taken++ {
		if s.texts == nil {
			return false
		}
		n, cost, more := s.texts.At(s.taken, most-otherSpace)
		if n == nil {
			m.cramped = m.cramped || more
			return false
		}
		m.addSpelling(s, n.Input(m.Meter, layout.Format{Style: layout.Flat}).Text(), ir.NoBreak, otherSpace+cost)
	}
	return true
}
