package pcg_test

import "strings"

// spanEnds has bit i set if a match can end at offset i.
type spanEnds uint32

// matcher says where a piece of a body can end, guards and attributes aside.
type matcher func(r *bruteForce, start int) spanEnds

// bruteForce recognises a context-free grammar by applying every clause at every offset until nothing is new.
type bruteForce struct {
	text  string
	known map[[2]int]spanEnds
}

// recognises reports whether the first rule, each given as its clauses, matches all of text.
func recognises(rules [][]matcher, text string) bool {
	r := &bruteForce{text, map[[2]int]spanEnds{}}
	for grew := true; grew; {
		grew = false
		for rule, clauses := range rules {
			for start := range len(text) + 1 {
				for _, clause := range clauses {
					old := r.known[[2]int{rule, start}]
					r.known[[2]int{rule, start}] |= clause(r, start)
					grew = grew || r.known[[2]int{rule, start}] != old
				}
			}
		}
	}
	return r.known[[2]int{0, 0}]>>len(text)&1 != 0
}

func (r *bruteForce) after(m matcher, starts spanEnds) (ends spanEnds) {
	for i := range len(r.text) + 1 {
		if starts>>i&1 != 0 {
			ends |= m(r, i)
		}
	}
	return ends
}

func matchRule(rule int) matcher {
	return func(r *bruteForce, start int) spanEnds { return r.known[[2]int{rule, start}] }
}

func matchOneOf(texts ...string) matcher {
	return func(r *bruteForce, start int) (ends spanEnds) {
		for _, text := range texts {
			if strings.HasPrefix(r.text[start:], text) {
				ends |= 1 << (start + len(text))
			}
		}
		return ends
	}
}

func matchInTurn(parts ...matcher) matcher {
	return func(r *bruteForce, start int) spanEnds {
		ends := spanEnds(1) << start
		for _, m := range parts {
			ends = r.after(m, ends)
		}
		return ends
	}
}

func matchEither(a, b matcher) matcher {
	return func(r *bruteForce, start int) spanEnds { return a(r, start) | b(r, start) }
}

func matchRepeat(m matcher, least, most int) matcher {
	return func(r *bruteForce, start int) (all spanEnds) {
		for rounds, ends := 0, spanEnds(1)<<start; rounds <= most; rounds, ends = rounds+1, r.after(m, ends) {
			if rounds >= least {
				all |= ends
			}
		}
		return all
	}
}

// texts returns every text over an alphabet up to a length, the shortest first.
func texts(alphabet string, longest int) []string {
	all := []string{""}
	for i := 0; len(all[i]) < longest; i++ {
		for _, c := range alphabet {
			all = append(all, all[i]+string(c))
		}
	}
	return all
}
