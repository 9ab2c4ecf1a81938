package regular

import (
	"sync/atomic"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/ir"
)

// DFA reads valid UTF-8. It is safe for concurrent use.
type DFA struct {
	algebra *Algebra
	start   *state
	// complete means that it goes on however many states that takes, since its user has no other way.
	complete bool
}

// state is where an automaton is after a character.
type state struct {
	stateKey
	// ended means that a match surely ended before that character.
	ended bool
	// plain means that there is more to read, and no lookahead to settle.
	plain bool
	// lookahead is the state in which ends is left to read, once that has been needed.
	lookahead atomic.Pointer[state]
	Moves[state]
}

// stateKey holds what is left to read, and the lookahead under which a match ended before the last character.
type stateKey struct{ rest, ends *Expr }

// maxStates bounds what one algebra keeps, at about a kilobyte each.
const maxStates = 50_000

func (a *Algebra) state(key stateKey) (s *state, kept bool) {
	if s = a.states[key]; s != nil {
		return s, true
	}
	s = &state{stateKey: key, ended: key.ends == Empty}
	s.plain = key.rest != Never && key.rest != Unknown && (key.ends == Never || s.ended)
	if kept = len(a.states) < maxStates; kept {
		a.states[key] = s
	}
	return s, kept
}

// DFA returns the automaton of an expression. It never says CannotTell if its rule is [Complete].
func (a *Algebra) DFA(e *Expr, complete bool) *DFA {
	start, _ := a.state(stateKey{e, Never})
	return &DFA{a, start, complete}
}

// Expr returns what the automaton reads.
func (d *DFA) Expr() *Expr { return d.start.rest }

// Compile returns the automaton of a rule without arguments, or nil if it has none that is complete.
func Compile(rule *ir.Rule) *DFA {
	if !Complete(rule) {
		return nil
	}
	a := New()
	return a.DFA(a.Rule(rule), true)
}

// Whole is Compile for a caller that only matches whole texts, to which a longest match means nothing more.
func Whole(rule *ir.Rule) *DFA { return Compile(withoutLongest(rule)) }

func withoutLongest(rule *ir.Rule) *ir.Rule {
	if rule.Lexicon != nil && rule.Arity == 0 && len(rule.Clauses) == 1 {
		if items := rule.Clauses[0].Items; len(items) == 1 && items[0].Op == ir.Longest {
			return items[0].Rule
		}
	}
	return rule
}

var lost = &state{stateKey: stateKey{Unknown, Unknown}}

func (d *DFA) move(from *state, c rune) *state {
	if to := from.On(c); to != nil {
		return to
	}
	d.algebra.Lock()
	defer d.algebra.Unlock()
	p := NewProbe(c)
	return d.learn(from, &p)
}

func (d *DFA) learn(from *state, p *Probe) *state {
	ends, rest := d.algebra.Derive(from.rest, p)
	to, kept := d.algebra.state(stateKey{rest, ends})
	if kept {
		from.Set(p, to)
	} else if !d.complete {
		return lost
	}
	return to
}

// The ends that are no offset.
const (
	NoMatch    = -1
	CannotTell = -2
)

// Longest returns the end of the longest match from start, and the last offset that it looked at.
func (d *DFA) Longest(text string, start int) (end, stopped int) {
	return d.scan(d.start, text, start, false)
}

// Some is Longest for a caller that any match will do for.
func (d *DFA) Some(text string, start int) (end, stopped int) {
	return d.scan(d.start, text, start, true)
}

// Refuses reports whether it is already known that no text that starts with a byte has a match.
func (d *DFA) Refuses(b byte) bool {
	if b >= utf8.RuneSelf {
		return false
	}
	to := d.start.ASCII[b].Load()
	return to != nil && to.rest == Never && to.ends == Never
}

func (d *DFA) scan(s *state, text string, pos int, first bool) (end, stopped int) {
	end = NoMatch
	for {
		var to *state
		next := pos + 1
		if pos < len(text) && text[pos] < utf8.RuneSelf {
			to = s.ASCII[text[pos]].Load()
		}
		if to == nil {
			c := EndOfText
			if pos < len(text) {
				c, next = utf8.DecodeRuneInString(text[pos:])
				next += pos
			}
			to = d.move(s, c)
		}
		if to == s && s.plain { // while the state stays the same, no look-up has to wait for the one before
			for next < len(text) && text[next] < utf8.RuneSelf && s.ASCII[text[next]].Load() == s {
				pos, next = next, next+1
			}
		}
		if to.ended {
			if end = pos; first {
				return end, max(stopped, pos)
			}
		}
		if !to.plain {
			if to.ends != Never && !to.ended {
				found, reach := d.settle(to, text, next)
				if stopped = max(stopped, reach); found == CannotTell {
					return CannotTell, stopped
				} else if found != NoMatch {
					end = pos
				}
			}
			if to.rest == Unknown && (end < 0 || !first) {
				return CannotTell, max(stopped, pos)
			} else if to.rest == Never || first && end >= 0 {
				return end, max(stopped, pos)
			}
		}
		s, pos = to, next
	}
}

// settle runs a lookahead that reaches past the character after a match. It reads nothing,
// so all that is left of it after each character is another lookahead.
func (d *DFA) settle(s *state, text string, pos int) (end, stopped int) {
	for width := 0; s.ends != Unknown; pos += width {
		if s.lookahead.Load() == nil {
			d.algebra.Lock()
			start, _ := d.algebra.state(stateKey{s.ends, Never})
			d.algebra.Unlock()
			s.lookahead.Store(start)
		}
		c := EndOfText
		if pos < len(text) {
			c, width = utf8.DecodeRuneInString(text[pos:])
		}
		if s = d.move(s.lookahead.Load(), c); s.ended {
			return pos, pos
		} else if s.ends == Never {
			return NoMatch, pos
		}
	}
	return CannotTell, min(pos, len(text))
}

// Matches reports whether the rule matches all of text.
func (d *DFA) Matches(text string) bool {
	s := d.start
	for i := 0; i < len(text); {
		var to *state
		if text[i] < utf8.RuneSelf {
			to = s.ASCII[text[i]].Load()
		}
		if to != nil {
			i++
		} else {
			c, width := utf8.DecodeRuneInString(text[i:])
			to, i = d.move(s, c), i+width
		}
		for to == s && i < len(text) && text[i] < utf8.RuneSelf && s.ASCII[text[i]].Load() == s {
			i++
		}
		s = to
	}
	return d.move(s, EndOfText).ended
}

// After returns the automaton for what follows a text, or nil if a match can end within that. The caller holds the algebra's lock.
func (d *DFA) After(text string) *DFA {
	e := d.start.rest
	for _, c := range text {
		p := NewProbe(c)
		ends, rest := d.algebra.Derive(e, &p)
		if e = rest; ends != Never || rest == Unknown {
			return nil
		}
	}
	return d.algebra.DFA(e, d.complete)
}

// Shortcut is what one table look-up a byte can tell of a longest match that may be empty, such as white space.
type Shortcut struct {
	// Passes holds the bytes after which the match is as it was at its start, and Stops those before which it then ends.
	Passes, Stops [256]bool
}

// Shortcut returns nil for a rule whose match is never empty. The caller holds the algebra's lock.
func (a *Algebra) Shortcut(r *ir.Rule) *Shortcut {
	if !r.Nullable {
		return nil
	}
	e, s := a.Rule(r), new(Shortcut)
	for e.form == call && len(e.rule.Clauses) == 1 {
		e = a.body(e)
	}
	loop := e
	if e.form == longest {
		loop = e.left
	}
	for p := range Probes {
		if p.Char == EndOfText {
			continue
		}
		ends, rest := a.Derive(loop, p)
		passes, stops := loop.sure && rest == loop, ends == Empty && rest == Never
		if p.Char < utf8.RuneSelf {
			p.EachASCII(func(c byte) { s.Passes[c], s.Stops[c] = passes, stops })
			continue
		}
		for b := utf8.RuneSelf; b < len(s.Passes) && p.HoldsAllBeyondASCII(); b++ {
			s.Passes[b], s.Stops[b] = passes, stops
		}
		break
	}
	return s
}
