package chart

import (
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/lexer"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// This file is for the rules of a file with a lexer.

func (s *Session) tokensOf(it *ir.Item) *lexer.Tokens {
	l := it.Lexicon.Lexer
	if s.cuts[l] == nil {
		if s.cuts == nil {
			s.cuts = map[*lexer.Lexer]*lexer.Tokens{}
		}
		s.cuts[l] = l.Cut(s.meter, s.text)
	}
	s.Reach = s.length
	return s.cuts[l]
}

// lexed returns where a step of a lexer ends, or -1.
func (s *Session) lexed(it *ir.Item, offset int) int {
	tokens := s.tokensOf(it)
	if it.Step == ir.Begin {
		tokens.Begin(offset)
	}
	switch t := tokens.At(offset); {
	case it.Step == ir.Begin, it.Step == ir.AtEnd && t.Kind == lexer.End:
		return offset
	case it.Step == ir.Hidden:
		return t.Start
	case it.Class.Has(t.Kind):
		return t.End
	}
	return -1
}

func (s *Session) leaf(it *ir.Item, offset int) Term {
	t := s.tokensOf(it).At(offset)
	return it.Lexicon.Lexer.Leaf(&s.arena, t.Kind, term.Str(s.text[t.Start:t.End]))
}

// onlyFirst gives the entry of such a file the first term of its span. The forest is then followed only for what is watched.
func (b *Search) onlyFirst(f *frame) bool {
	first, ok := f.First(f.meter, f.node.rule, f.text[:f.node.end], f.node.origin.offset)
	if !ok || !b.Unify(f.args, []Term{first}) {
		return false
	} else if b.Watch == nil {
		return true
	}
	height := b.Height()
	b.Then(func() bool {
		b.Cut(height)
		return true
	})
	return b.derive(f)
}

// readTokens is Read for a lexed rule. The last token is held back for as long as more text could change it.
func (p *Prefix) readTokens(meter *budget.Meter, text string) (*Prefix, int) {
	held := len(p.held)
	read, stuck := p.tokens(meter, p.held+text, false)
	if stuck >= 0 {
		return read, min(max(stuck-held, 0), max(len(text)-1, 0))
	}
	whole, stuck := read.tokens(meter, read.held, true)
	read.Complete = stuck < 0 && whole.endsHere(meter)
	return read, len(text)
}

// tokens returns the prefix after those of a text, and the offset of one that nothing can read, or -1.
func (p *Prefix) tokens(meter *budget.Meter, text string, ends bool) (*Prefix, int) {
	read, stuck := *p, -1
	l, cursor := p.root.rule.Lexicon.Lexer, p.cursor
	for cursor.Offset = 0; cursor.Offset < len(text) && stuck < 0; {
		next := cursor
		t, hidden, sure := l.Partial(meter, &next, text, ends)
		if !sure {
			break
		} else if !hidden && !read.scan(meter, func(it *ir.Item) bool { return it.Class.Has(t.Kind) }) {
			stuck = t.Start
		} else {
			cursor = next
		}
	}
	read.cursor, read.held, read.heldAt = cursor, text[cursor.Offset:], p.heldAt+cursor.Offset
	return &read, stuck
}

// scan moves on by one token, and reports whether any item could.
func (p *Prefix) scan(meter *budget.Meter, reads func(*ir.Item) bool) bool {
	r := &recogniser{Parser: p.parser, guide: blind{}, meter: meter, size: new(int), forgets: true, root: p.root}
	r.open(p.offset + 1)
	for _, it := range p.scans {
		if reads(it.state.item) {
			r.advance(it, nil)
		}
	}
	if len(r.agenda) == 0 {
		return false
	}
	*p = *r.prefix()
	return true
}

// endsHere passes each EOF that the rule asks for. It changes the prefix.
func (p *Prefix) endsHere(meter *budget.Meter) bool {
	const most = 8
	for i := 0; i < most && !p.Complete && p.scan(meter, func(it *ir.Item) bool { return it.Step == ir.AtEnd }); {
		i++
	}
	return p.Complete
}
