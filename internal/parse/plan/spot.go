package plan

import (
	"slices"

	"github.com/trivium-go/trivium/internal/ir"
)

// A spot becomes a variable of the head, and an item that binds it. With a spot for each pair,
//
//	block[((return $e) . $rest)] <=> "return" exp[$e] block[$rest];
//
// is compiled as
//
//	block[($r . $rest)] <=> "return" exp[$e] <locate $r (return $e)> block[$rest];

// spotItems puts variables in the place of the spots of a clause's copy. It returns the items to add before each of its own.
func (w *rewriter) spotItems(c *ir.Clause, spots []*ir.Spot) map[int][]ir.Item {
	added := map[int][]ir.Item{}
	for _, spot := range spots {
		if spot.From > 0 {
			added[spot.From] = append(added[spot.From], ir.Item{Op: ir.Report, Spot: spot})
		}
		c.Head = spot.Replace(c.Head, func(piece Term) Term {
			v := newVar(c)
			added[spot.To] = append(added[spot.To], ir.Item{Op: ir.Report, Spot: spot, Term: piece, Args: []Term{v}})
			return v
		}, func(made, old Term) { w.written[made.ID()] = w.asWritten(old) })
	}
	return added
}

// asWritten returns the pair of a clause's head that a pattern stands for.
func (w *rewriter) asWritten(pattern Term) Term {
	if old, isCopy := w.written[pattern.ID()]; isCopy {
		return old
	}
	return pattern
}

// hasSpotAtStart reports whether a rule must note where it began.
func (w *rewriter) hasSpotAtStart(r *ir.Rule) bool {
	if source := w.sources[r]; source != nil && source != r && !w.continues[r] && w.hasSpotAtStart(source) {
		return true
	}
	return slices.ContainsFunc(r.Clauses, func(c *ir.Clause) bool {
		return slices.ContainsFunc(w.spots[c], func(s *ir.Spot) bool { return s.From == 0 })
	})
}

// shortenSpots gives a clause that has lost some last items the spots of the one that it was made from.
func (w *rewriter) shortenSpots(from, to *ir.Clause) {
	for _, spot := range w.spots[from] {
		shorter := &ir.Spot{Path: spot.Path, From: min(spot.From, len(to.Items)), To: min(spot.To, len(to.Items))}
		w.spots[to], w.spotSources[shorter] = append(w.spots[to], shorter), w.spotAsGiven(spot)
	}
}

func (w *rewriter) spotAsGiven(spot *ir.Spot) *ir.Spot {
	if given := w.spotSources[spot]; given != nil {
		return given
	}
	return spot
}

func (s *scope) locate(it *ir.Item) {
	if len(it.Args) == 0 {
		if s.marks == nil {
			s.marks = map[*ir.Spot]int32{}
		}
		s.marks[it.Spot] = s.slot()
		s.emit(instr{op: opMark, a: s.marks[it.Spot]})
		return
	}
	result, start := it.Args[0], s.start
	if it.Spot.From > 0 {
		start = s.marks[it.Spot]
	}
	switch {
	case !s.needed(result):
	case s.known(result) || !s.completes(it.Term):
		s.bail()
	default:
		value, slot := s.build(it.Term, 0), s.destination(result)
		s.emit(instr{op: opLocate, a: slot, b: start, c: value, detail: &detail{spot: s.spotAsGiven(it.Spot)}})
		s.match(result, slot, it)
	}
}

func (m *Machine) locate(in *instr) {
	m.put(in.a, m.get(in.c).Own())
	m.addEntry(logEntry{event: ir.Event{Start: m.get(in.b).Index(), End: m.base + m.pos, Term: m.get(in.a)}})
}
