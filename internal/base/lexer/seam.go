package lexer

import (
	"iter"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/budget"
)

// Seam is the end of a text that is being written token by token. The zero Seam is that of the empty text.
type Seam struct {
	modes *modes
	// open holds the matches that more text could lengthen, which it must not.
	open [4]*state
}

// add returns the seam after a text that must be one word, or with a nil word only hidden tokens.
// closes reports that nothing before the text is open any more. ends means that no text will follow.
func (l *Lexer) add(meter *budget.Meter, s Seam, text string, w *Word, ends bool) (next Seam, closes, ok bool) {
	count := 0
	ok = true
	keep := func(open *state) {
		if slices.Contains(next.open[:count], open) {
			return
		} else if ok = ok && count < len(next.open); ok {
			next.open[count] = open
			count++
		}
	}
	for _, open := range s.open {
		if open == nil {
			break
		} else if found := l.longest(meter, open, text, 0, false); found.end > 0 {
			return s, false, false
		} else if found.open != nil {
			keep(found.open)
		}
	}
	if closes = count == 0; ends {
		keep = nil
	}
	c := Cursor{modes: s.modes}
	for ok && c.Offset < len(text) {
		t, hidden := l.next(meter, &c, text, keep)
		ok = ok && (w == nil && hidden || w != nil && !hidden && t.End == len(text) && l.hasKind(*w, t.Kind))
	}
	next.modes = c.modes
	return next, closes, ok && (w == nil || text != "")
}

func (l *Lexer) hasKind(w Word, kind Kind) bool {
	return kind != l.Broken() && (kind == w.Kind || l.Types[kind].Spells(w.Text))
}

// Ways yields each gap after which a word reads as itself, with the seam after the word. The wish comes first, unless
// it is empty and would leave an earlier token open, as "/" before "*" does. ends means that the word is the last.
func (l *Lexer) Ways(meter *budget.Meter, s Seam, w Word, wish string, ends bool) iter.Seq2[string, Seam] {
	return func(yield func(string, Seam) bool) {
		try := func(gap string) (next Seam, closes, ok bool) {
			if meter.Step(1); gap == "" {
				return l.add(meter, s, w.Text, &w, ends)
			} else if next, _, ok = l.add(meter, s, gap, nil, false); !ok {
				return next, false, false
			}
			return l.add(meter, next, w.Text, &w, ends)
		}
		usual := [...]string{wish, " ", "", "\n"}
		if strings.HasPrefix(wish, "\n") {
			usual[1], usual[2], usual[3] = "\n", " ", ""
		}
		first, closes, ok := try(wish)
		if ok && wish == "" && !closes {
			if spaced, closes, ok := try(" "); ok && closes && !yield(" ", spaced) {
				return
			}
		}
		if ok && !yield(wish, first) {
			return
		}
		for _, gaps := range [...]func() []string{func() []string { return usual[1:] }, func() []string { return l.gaps()[s.modes.top()] }} {
			for _, gap := range gaps() {
				if gap == wish {
					continue
				} else if next, _, ok := try(gap); ok && !yield(gap, next) {
					return
				}
			}
		}
	}
}

// sampleGaps returns, for each mode, short texts of its hidden rules. One that switches also comes with each that can follow it.
func (l *Lexer) sampleGaps() [][]string {
	const most = 24
	own, all := make([][]string, len(l.Modes)), make([][]string, len(l.Modes))
	for mode, rules := range l.Modes {
		for _, r := range rules {
			if text, ok := Shortest(r.Body); r.Hidden && ok && text != "" {
				own[mode] = append(own[mode], text, text+"\n")
			}
		}
		slices.SortStableFunc(own[mode], func(a, b string) int { return len(strings.TrimSpace(a)) - len(strings.TrimSpace(b)) })
		own[mode] = own[mode][:min(len(own[mode]), most)]
	}
	for mode, rules := range l.Modes {
		all[mode] = slices.Clone(own[mode])
		for _, r := range rules {
			if len(r.Switches) == 0 || !r.Hidden && !r.More {
				continue
			}
			text, _ := Shortest(r.Body)
			for _, next := range l.endings(r.Switches[len(r.Switches)-1], own) {
				all[mode] = append(all[mode], text+next)
			}
		}
	}
	return all
}

// endings returns the gaps of the mode that a switch leads to. For a pop, it takes that to be the first.
func (l *Lexer) endings(s Switch, gaps [][]string) []string {
	const few = 4
	return gaps[s.Mode][:min(len(gaps[s.Mode]), few)]
}

// Join returns a gap for each word, such that the whole is cut into those words. wish gives the one to prefer before a word.
// If there are none, it returns the index of the furthest word that it could not add.
func (l *Lexer) Join(meter *budget.Meter, words []Word, wish func(i int) string) (gaps []string, stuck int, ok bool) {
	type place struct {
		index int
		seam  seamKey
	}
	// A gap may switch modes or leave a match open, and so be found wrong only later. No place is tried twice.
	seams, failed := make([]Seam, len(words)+1), map[place]bool{}
	gaps = make([]string, len(words))
	for i := 0; i < len(words); {
		ok = false
		for gap, next := range l.Ways(meter, seams[i], words[i], wish(i), i == len(words)-1) {
			if ok = len(failed) == 0 || !failed[place{i + 1, next.plain()}]; ok {
				gaps[i], seams[i+1] = gap, next
				break
			}
		}
		const furthestBack = 256
		if ok {
			i++
		} else if stuck = max(stuck, i); i == 0 || i < stuck-furthestBack {
			return nil, stuck, false
		} else {
			failed[place{i, seams[i].plain()}] = true
			i--
		}
	}
	return gaps, 0, true
}

// plain returns what tells a seam from the others after the same word.
func (s Seam) plain() (key seamKey) {
	key.open = s.open
	for i, m := 0, s.modes; i < len(key.modes) && m != nil; i, m = i+1, m.below {
		key.modes[i] = m.mode + 1
	}
	return key
}

type seamKey struct {
	modes [3]int
	open  [4]*state
}
