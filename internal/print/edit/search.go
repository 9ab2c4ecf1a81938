package edit

import "slices"

// search finds the least rigor that each of some sites needs, for a text to read back.
type search struct {
	rigors []rigor
	// passes writes the text with those rigors, and keeps it if it reads back.
	passes func([]rigor) bool
	// enough is a rigor that will do for all.
	enough rigor
	trials int
}

// maxTrials bounds the texts that one search reads back.
const maxTrials = 200

// leastRigors reports false if even the most will not do. The last text that has passed is the result.
// kinds has a number for each site, in rising order, which sites share if they are likely to need the same.
func leastRigors(kinds []int, most rigor, passes func([]rigor) bool) bool {
	s := &search{rigors: make([]rigor, len(kinds)), passes: passes}
	for !s.try(s.rigors, s.enough) {
		if s.enough == most {
			return false
		}
		s.enough++
	}
	if s.enough > gentle && len(kinds) > 0 {
		s.relax(kinds)
	}
	return true
}

// try gives some sites a rigor if the text then reads back, and otherwise one that is enough.
func (s *search) try(sites []rigor, r rigor) bool {
	set := func(r rigor) {
		for i := range sites {
			sites[i] = r
		}
	}
	if s.trials++; s.trials > maxTrials {
		return false
	}
	if set(r); s.passes(s.rigors) {
		return true
	}
	set(s.enough)
	return false
}

// relax halves sites that cannot all be gentle, until it has found those that cannot. It parts
// the kinds first. Once both halves of one kind have failed several times over, it takes the rest to be alike.
func (s *search) relax(kinds []int) {
	const patience = 4
	type group struct{ from, to, failures int }
	for queue := []group{{0, len(kinds), 0}}; len(queue) > 0 && s.trials < maxTrials; {
		at := max(slices.IndexFunc(queue, func(g group) bool { return kinds[g.from] != kinds[g.to-1] }), 0)
		g := queue[at]
		if queue = slices.Delete(queue, at, at+1); g.to-g.from == 1 || g.failures == patience {
			for r := gentle + 1; r < s.enough && !s.try(s.rigors[g.from:g.to], r); {
				r++
			}
			continue
		}
		middle, failures := (g.from+g.to)/2, g.failures+1
		if first, last := kinds[g.from], kinds[g.to-1]; first != last {
			middle, _ = slices.BinarySearch(kinds, (first+last+1)/2)
			failures = 0
		}
		isFirstGentle := s.try(s.rigors[g.from:middle], gentle)
		isSecondGentle := !isFirstGentle && s.try(s.rigors[middle:g.to], gentle)
		if isFirstGentle || isSecondGentle {
			failures = 0
		}
		if !isFirstGentle {
			queue = append(queue, group{g.from, middle, failures})
		}
		if !isSecondGentle {
			queue = append(queue, group{middle, g.to, failures})
		}
	}
}
