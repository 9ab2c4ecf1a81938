// Package dice is the one source of a generator's choices: a byte string, or a seeded stream of bytes.
package dice

import (
	"math/bits"
	"math/rand/v2"
)

// Dice makes choices. When a byte string runs out every choice is 0, which generators take to mean the simplest.
type Dice struct {
	bytes  []byte
	stream *rand.PCG
	choose func(n int) int
	rolls  uint64
}

// FromBytes returns dice that read data.
func FromBytes(data []byte) *Dice { return &Dice{bytes: data} }

// FromFunc returns dice that ask choose for a number below n.
func FromFunc(choose func(n int) int) *Dice { return &Dice{choose: choose} }

// FromSeed returns the endless dice of input number k.
func FromSeed(seed, k uint64) *Dice {
	const spread = 0x9e3779b97f4a7c15 // keeps neighbouring inputs unrelated
	return &Dice{stream: rand.NewPCG(seed*spread+1, (k+1)*spread)}
}

// Revive makes spent dice roll again, so that a retry differs from the try before.
func (d *Dice) Revive() {
	if d.Spent() {
		d.stream = rand.NewPCG(d.rolls, 1)
	}
}

// Spent reports whether the bytes have run out.
func (d *Dice) Spent() bool { return d.stream == nil && d.choose == nil && len(d.bytes) == 0 }

// Below returns a number from 0 up to n, which must be positive.
func (d *Dice) Below(n int) int {
	if d.choose != nil {
		return int(uint(d.choose(n)) % uint(n))
	}
	if d.stream != nil {
		high, _ := bits.Mul64(d.stream.Uint64(), uint64(n))
		return int(high)
	}
	var value uint64
	for span := n - 1; span > 0 && len(d.bytes) > 0; span >>= 8 {
		value, d.bytes = value<<8|uint64(d.bytes[0]), d.bytes[1:]
	}
	d.rolls = d.rolls*31 + value
	return int(value % uint64(n))
}

// OneIn is true about once in n times, and never for spent dice.
func (d *Dice) OneIn(n int) bool { return d.Below(n) == n-1 }

// Pick returns one of the items.
func Pick[T any](d *Dice, items []T) T { return items[d.Below(len(items))] }

// Length returns a count that is mostly small, and now and then near most.
func (d *Dice) Length(most int) int {
	if !d.OneIn(6) {
		most = min(most, 5)
	}
	return d.Below(max(most, 0) + 1)
}

// Size returns a size up to most, each order of magnitude about as likely as another.
func (d *Dice) Size(most int) int {
	const leastBits = 4
	return min(most, 1<<(leastBits+d.Below(max(bits.Len(uint(most))-leastBits, 0)+1)))
}
