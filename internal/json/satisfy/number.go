package satisfy

import (
	"encoding/json"
	"math/big"
	"strings"

	"github.com/trivium-go/trivium/internal/generate/dice"
)

// bound is one end of a range, or none if at is nil.
type bound struct {
	at   *big.Rat
	open bool
}

// tighten keeps the bound that is further in the direction of sign.
func (b *bound) tighten(at *big.Rat, open bool, sign int) {
	if at != nil && (b.at == nil || at.Cmp(b.at) == sign || at.Cmp(b.at) == 0 && open) {
		*b = bound{at, open}
	}
}

// multiple returns the first number of steps that lies inside the bound, which faces the direction of sign.
func (b bound) multiple(step *big.Rat, sign int64) *big.Int {
	if b.at == nil {
		return nil
	}
	ratio := new(big.Rat).Quo(b.at, step)
	k := new(big.Int).Div(ratio.Num(), ratio.Denom()) // rounds down
	if ratio.IsInt() && b.open || !ratio.IsInt() && sign > 0 {
		k.Add(k, big.NewInt(sign))
	}
	return k
}

func commonMultiple(a, b *big.Rat) *big.Rat {
	if a == nil {
		return b
	}
	ratio := new(big.Rat).Quo(b, a)
	return ratio.Mul(new(big.Rat).SetInt(ratio.Num()), a)
}

func (p *plan) number(whole bool) (any, bool) {
	var low, high bound
	var step *big.Rat
	keyword, blamed := "minimum", p.must[0]
	for _, s := range p.must {
		low.tighten(s.Minimum, false, 1)
		low.tighten(s.ExclusiveMinimum, true, 1)
		high.tighten(s.Maximum, false, -1)
		high.tighten(s.ExclusiveMaximum, true, -1)
		if least, most, ok := IntegerRange(p.format(s)); ok {
			low.tighten(least, false, 1)
			high.tighten(most, false, -1)
			whole = true
		}
		if s.MultipleOf != nil {
			step, keyword, blamed = commonMultiple(step, s.MultipleOf), "multipleOf", s
		} else if s.ExclusiveMinimum != nil && step == nil {
			keyword, blamed = "exclusiveMinimum", s
		}
	}
	for _, s := range p.avoid {
		if p.OneIn(2) {
			low.tighten(s.Maximum, true, 1)
			low.tighten(s.ExclusiveMaximum, false, 1)
		} else {
			high.tighten(s.Minimum, true, -1)
			high.tighten(s.ExclusiveMinimum, false, -1)
		}
	}
	spelling := p.Number(whole)
	if p.room -= len(spelling); step == nil && within(spelling, low, high) {
		return json.Number(spelling), true
	}
	if whole {
		step = commonMultiple(step, big.NewRat(1, 1))
	} else if step == nil {
		step = p.fineStep(low, high)
	}
	first, last := low.multiple(step, 1), high.multiple(step, -1)
	if first != nil && last != nil && first.Cmp(last) > 0 {
		return p.refuse(keyword, blamed)
	}
	return decimal(new(big.Rat).Mul(new(big.Rat).SetInt(p.between(first, last)), step)), true
}

func within(spelling string, low, high bound) bool {
	if low.at == nil && high.at == nil {
		return true
	}
	n, _ := new(big.Rat).SetString(spelling)
	// Minus zero is no less than zero, but an unsigned type cannot read it.
	return (low.at == nil || n.Cmp(low.at) > 0 || n.Cmp(low.at) == 0 && !low.open && !strings.HasPrefix(spelling, "-0")) &&
		(high.at == nil || n.Cmp(high.at) < 0 || n.Cmp(high.at) == 0 && !high.open)
}

// fineStep returns a power of ten that is small enough to land between the bounds.
func (p *plan) fineStep(low, high bound) *big.Rat {
	places := p.Below(3)
	for _, b := range []bound{low, high} {
		if b.at != nil {
			needed, _ := b.at.FloatPrec()
			places = max(places, needed+1)
		}
	}
	return new(big.Rat).SetFrac(big.NewInt(1), new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(places)), nil))
}

// between favours the ends. Either may be nil.
func (p *plan) between(first, last *big.Int) *big.Int {
	offset := big.NewInt(int64(p.Below(1 << dice.Pick(p.Dice, []int{0, 2, 6, 10, 20}))))
	switch {
	case first != nil && last != nil:
		width := new(big.Int).Sub(last, first)
		if offset.Mod(offset, width.Add(width, big.NewInt(1))); p.OneIn(2) {
			return offset.Sub(last, offset)
		}
		return offset.Add(first, offset)
	case first != nil:
		return offset.Add(first, offset)
	case last != nil:
		return offset.Sub(last, offset)
	case p.OneIn(3):
		return offset.Neg(offset)
	}
	return offset
}

func decimal(n *big.Rat) json.Number {
	places, _ := n.FloatPrec()
	return json.Number(n.FloatString(places))
}
