package explain

import (
	"slices"

	"github.com/trivium-go/trivium/internal/ir"
)

// Offer is a lexeme, a literal or a class that a parser tried where it came furthest.
type Offer struct {
	// Lexeme is set if one would start there. Otherwise it is Item, of which Matched bytes have been read.
	Lexeme  *ir.Rule
	Item    *ir.Item
	Matched int
	// Via is the item, of a clause that has begun, that would start with it. It is nil if all that would start is optional.
	Via *ir.Item
	// OpenedAt is where the text that it would close began, or -1.
	OpenedAt int
	// Sole means that Via can start with nothing else.
	Sole bool
}

func (p *place) offer(s *Setting, inside, sole bool) {
	o := Offer{Via: s.via, OpenedAt: s.OpenedAt, Sole: sole}
	switch {
	case s.lexeme != nil && !inside:
		o.Lexeme = s.lexeme
	case s.item.Op == ir.Literal || s.item.Op == ir.Class && !s.item.Prose:
		o.Item, o.Matched = s.item, s.matched
	default:
		return
	}
	if n := len(p.offers); n == 0 || p.offers[n-1] != o {
		p.offers = append(p.offers, o)
	}
}

// Offers returns what could come at an offset: between lexemes or where there are none, and inside a lexeme. Some may repeat.
func (f *Failure) Offers(offset int) (between, inside []Offer) {
	if f.between.offset == offset {
		between = slices.Clip(f.between.offers)
	}
	if f.inside.offset == offset {
		inside = slices.Clip(f.inside.offers)
	}
	return between, inside
}

// Boundary returns the start of the lexeme in which the parse came furthest, or else how far it came.
func (f *Failure) Boundary() int {
	if f.inside.offset > f.between.offset && f.inside.offset == f.Offset() {
		return f.inside.began
	}
	return f.Offset()
}
