package edit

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
func leastRigors(sites int, most rigor, passes func([]rigor) bool) bool {
	s := &search{rigors: make([]rigor, sites), passes: passes}
	for !s.try(s.rigors, s.enough) {
		if s.enough == most {
			return false
		}
		s.enough++
	}
	if s.enough > gentle {
		s.relax(s.rigors)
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

// relax halves sites that cannot all be gentle, until it has found those that cannot.
func (s *search) relax(sites []rigor) {
	if len(sites) == 1 {
		for r := gentle + 1; r < s.enough && !s.try(sites, r); {
			r++
		}
		return
	}
	for _, half := range [][]rigor{sites[:len(sites)/2], sites[len(sites)/2:]} {
		if s.trials < maxTrials && !s.try(half, gentle) {
			s.relax(half)
		}
	}
}
