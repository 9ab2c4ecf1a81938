package table

import "slices"

// stopEarly cuts off each part of a choice's automaton that has only one outcome. An alternative that cannot match fails by itself.
func stopEarly(start *State) {
	states, several := Reachable(start), new(Outcome)
	only := map[*State]*Outcome{}
	for changed := true; changed; {
		changed = false
		for _, s := range slices.Backward(states) {
			for _, m := range s.Moves {
				found := m.Outcome
				if m.To != nil {
					found = only[m.To]
				}
				if own := only[s]; found != nil && own != found && own != several {
					if only[s], changed = found, true; own != nil {
						only[s] = several
					}
				}
			}
		}
	}
	for _, s := range states {
		for i, m := range s.Moves {
			if m.To != nil && only[m.To] != several {
				s.Moves[i] = Move{Outcome: only[m.To]}
			}
		}
	}
}

// Reduce numbers the states of some automata so that those which behave alike share a number, and returns one for each number.
func Reduce(starts []*State) (reduced []*State) {
	states := Reachable(starts...)
	type run struct {
		before, column, to, look int
		ended, unknown           bool
		outcome                  *Outcome
	}
	number := func(s *State) int {
		if s == nil {
			return -1
		}
		return s.Number
	}
	for count := -1; count != len(reduced); {
		// A state's signature is the chain of its runs of equal moves, each known by a number.
		chains, groups, numbers := map[run]int{}, map[[2]int]int{}, make([]int, len(states))
		count, reduced = len(reduced), nil
		for i, s := range states {
			var last run
			chain := 0
			for column, m := range s.Moves {
				next := run{to: number(m.To), look: number(m.Look), ended: m.Ended, unknown: m.Unknown, outcome: m.Outcome}
				if column > 0 && next == last {
					continue
				}
				last, next.before, next.column = next, chain, column
				if chains[next] == 0 {
					chains[next] = len(chains) + 1
				}
				chain = chains[next]
			}
			group, met := groups[[2]int{s.Number, chain}]
			if !met {
				group, reduced = len(reduced), append(reduced, s)
				groups[[2]int{s.Number, chain}] = group
			}
			numbers[i] = group
		}
		for i, s := range states {
			s.Number = numbers[i]
		}
	}
	return reduced
}
