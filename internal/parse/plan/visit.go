package plan

import (
	"slices"

	"github.com/trivium-go/trivium/internal/ir"
)

// A repeat that builds nothing never starts a round twice at one offset, since what can follow depends on nothing else.
// So ([a-z]* | " ")* reads a text once, and not once for each way to split it. Each run of such a repeat has a serial number.
//
// A whole call has one where the repeat can nest, as in
//
//	comment <=> "/*" (comment / .)* "*/";
//
// A round that led one call to no end leads no other call to one, so a thousand comments that never close are read once too.

// retraces holds for a repeat that builds nothing, and whose rounds can split one text in many ways, as in ([a-z]* | " ")*.
func retraces(repeat *ir.Rule, args []arg) bool {
	round := roundOf(repeat)
	return repeat.Total && round.More.Overlaps(round.First) && !slices.ContainsFunc(args, func(a arg) bool { return a.mode != drop })
}

// nestsInRepeat holds for a rule that can call itself from a repeat that retraces, and that no attribute can turn down.
func (c *compiler) nestsInRepeat(r *ir.Rule) bool {
	if r == nil || !r.Total || r.Cycle == nil {
		return false
	}
	nests, known := c.nesting[r.Cycle]
	if !known {
		nests = slices.ContainsFunc(ir.Reachable(r), func(other *ir.Rule) bool { return other.Repeat && other.Cycle == r.Cycle && retraces(other, nil) })
		c.nesting[r.Cycle] = nests
	}
	return nests
}

// visit is the start of a round. Its serial is 0 where it stands for every call.
type visit struct {
	serial, offset int
	pc             int32
}

// visitSet holds visits by open addressing. No serial is 0.
type visitSet struct {
	places []visit
	count  int
}

// add reports false if the set has the visit already.
func (s *visitSet) add(v visit) bool {
	if 2*s.count >= len(s.places) {
		old := s.places
		s.places, s.count = make([]visit, max(4*len(old), 64)), 0
		for _, kept := range old {
			if kept.serial != 0 {
				s.add(kept)
			}
		}
	}
	const golden = 0x9E3779B97F4A7C15
	hash := (uint64(v.offset)*golden + uint64(v.pc)<<32 + uint64(v.serial)) * golden >> 32
	for i := int(hash) & (len(s.places) - 1); s.places[i] != v; i = (i + 1) & (len(s.places) - 1) {
		if s.places[i].serial == 0 {
			s.places[i] = v
			s.count++
			return true
		}
	}
	return false
}

// visits holds the rounds that were started in text that has been read before.
type visits struct {
	// visitor holds the serial of the last to come, and fruitful those of the calls that have ended, or may yet.
	visitor  map[visit]int
	fruitful map[int]bool
}

func (m *Machine) isFirstVisit(in *instr) bool {
	own := visit{m.get(in.a).Index(), m.base + m.pos, m.pc}
	shared := visit{0, own.offset, own.pc}
	if other := m.visitor[shared]; m.visitor[own] != 0 || other != 0 && !m.fruitful[other] {
		return false
	}
	if len(m.open) == 0 {
		m.visits = visits{} // no other way is left, but for those that start here
		return true
	} else if m.visitor == nil {
		m.visits = visits{map[visit]int{}, map[int]bool{}}
	}
	if m.visitor[own] = own.serial; in.a == m.procAt(m.pc).serial && (m.failure == nil || m.quietDepth == 0) {
		m.visitor[shared] = own.serial
	}
	return true
}

// bearFruit notes that the present call has an answer, or has put a way to one aside.
func (m *Machine) bearFruit() {
	if m.visitor == nil {
		return
	}
	if slot := m.procAt(m.pc).serial; slot != 0 {
		m.fruitful[m.get(slot).Index()] = true
	}
}
