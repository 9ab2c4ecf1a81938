package printer

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/print/draft"
	"github.com/trivium-go/trivium/internal/print/layout"
	"github.com/trivium-go/trivium/internal/relational/moded"
)

// machine runs a program. Its stacks are on the heap, so a term of any depth is safe.
type machine struct {
	*Run
	*program
	doc *layout.Doc
	// parts holds those of the open calls of a draft.
	parts   []draft.Part
	frames  []Term
	calls   []call
	choices []choice
	// values and scratch are the memory of one action.
	values  []Term
	scratch moded.Scratch
	// fuel is how many calls may be made before the next poll.
	fuel, refuel int
	spent        int32
	// starting is set when backtracking has led to the start of a clause.
	starting bool
	// wary means that each call must go through admit. ranAway ends the run, which is to be made again.
	wary, ranAway bool
	// counted is the growth that numbers have asked for.
	counted int
	// failed holds costly calls that are known to fail, and failedRules the bits of their rules.
	failed      map[failure]*Blame
	failedRules uint64
	// blames holds, for each open call of explaining code, the failure of a clause that came furthest.
	blames []*Blame
	// A probing machine fails at each goal, and notes that it was asked one.
	probing, asked bool
}

// call is an open call, whose frame starts at base.
type call struct {
	// from is the step that made it, and tried the clause that it is in.
	from  *step
	tried *candidate
	base  int
	// choices and parts are how many there were before it, and clock the number of calls that had been made.
	choices, parts, clock int32
	// nesting and growth are the sums over all the open calls.
	nesting, growth int32
}

// choice is where to go on after a failure: with another clause of an open call, or at a step of its present one.
type choice struct {
	place       layout.Place
	call, parts int32
	// solution is the next candidate of an opApply.
	solution int
	at       *step
}

// run prints one call, and reports whether it could.
func (m *machine) run(r *rule, args []Term) bool {
	entry := [2]step{{op: opCall, rule: r, descends: true, args: make([]int, len(args))}, {op: opFinal}}
	entry[0].next = &entry[1]
	for i := range args {
		entry[0].args[i] = i
	}
	m.frames, m.choices = append(m.frames[:0], args...), m.choices[:0]
	m.calls = append(m.calls[:0], call{tried: &candidate{clause: &clause{size: len(args)}, rule: r}})
	for s := &entry[0]; s != nil; s = m.backtrack() {
		if m.forward(s) {
			return true
		}
	}
	return false
}

// forward takes steps until the outermost call has printed, or a clause has failed after its opTry.
func (m *machine) forward(s *step) bool {
	doc, top := m.doc, &m.calls[len(m.calls)-1]
	frame := m.frames[top.base:]
	// next holds the clauses to go on to, for as long as this one has left no trace.
	var next *candidate
	if m.starting {
		next, m.starting = top.tried.next, false
	}
	for {
		switch s.op {
		case opByte:
			doc.WriteOne(s.text)
		case opText:
			doc.Write(s.text)
		case opLexeme:
			doc.Lexeme(s.text, s.edge)
			doc.ThenBlanks(s.blanks)
		case opBlanks:
			doc.Blanks(s.blanks)
		case opOpen:
			doc.OpenSeam()
		case opClose:
			doc.CloseLexeme(s.edge)
			doc.ThenBlanks(s.blanks)
		case opMark:
			doc.Mark(&s.piece)
		case opTry:
			if next != nil {
				m.choose(nil, 0)
				next = nil
			}
		case opFinal:
			if len(m.calls) == 1 {
				return true
			} else if !m.prints() {
				m.finish(top)
			}
			s, next, m.choices, m.calls = top.from, nil, m.choices[:top.choices], m.calls[:len(m.calls)-1]
			top = &m.calls[len(m.calls)-1]
			frame = m.frames[top.base:]
		case opItems:
			list := frame[s.a]
			if s.tagged {
				list = list.Cdr()
			}
			into := frame[s.b : s.b+s.c]
			for i := range into {
				if list.Kind() == term.Pair {
					into[i], list = list.Car(), list.Cdr()
				} else if list.Kind() == textList {
					into[i], list = uncons(list)
				} else {
					goto fail
				}
			}
			if !s.closed {
				frame[s.b+s.c] = list
			} else if list.Kind() != term.Nil {
				goto fail
			}
		case opIs:
			if !term.Same(frame[s.a], s.value) {
				goto fail
			}
		case opRetag:
			if frame[s.a].Kind() != s.kind {
				goto fail
			}
			frame[s.b] = term.Str(frame[s.a].Text())
		case opExplode:
			if frame[s.a].Kind() != term.String {
				goto fail
			}
			frame[s.b] = charactersOf(frame[s.a].Text())
		case opAdmits:
			if next != nil && m.candidatesOf(s.rule, frame[s.a]).clause == nil {
				goto fail
			}
		case opSpell:
			text := frame[s.a]
			if text.Kind() != term.String || !m.spells(s.speller, text.Text()) {
				goto fail
			}
			m.write(text.Text())
		case opKeyword:
			if s.keywords.has(doc.Word()) {
				m.doubtful = true
				goto fail
			}
		case opPlain:
			if frame[s.b] = frame[s.a]; frame[s.a].Kind() == textList {
				frame[s.b] = m.plainFront(s.rule, frame[s.a].Text())
			}
			if frame[s.b].Kind() == term.Nil {
				s = s.next
			}
		case opCall, opLoop:
			if m.fuel--; m.fuel < 0 {
				m.poll()
			}
			var k key
			if len(s.args) > 0 {
				k = m.keys.of(frame[s.args[s.rule.keyed]])
			}
			list := s.rule.byKey[k].Load()
			if list == nil {
				list = m.lookUp(s.rule, k)
			}
			if list.idle {
				break
			} else if list.clause == nil && m.mode != explaining {
				goto fail
			}
			base := top.base + top.tried.size
			if base+list.room+len(s.args) > len(m.frames) {
				frame = m.grow(base + list.room + len(s.args))[top.base:]
			}
			callee := m.frames[base:]
			for i, slot := range s.args {
				callee[i] = frame[slot]
			}
			if s.op == opLoop && list.clause != nil {
				copy(frame, callee[:len(s.args)])
				top.tried, m.choices = list, m.choices[:top.choices]
			} else {
				nesting, growth, open := top.nesting+s.nests, top.growth+s.growth, len(m.calls)
				if open == cap(m.calls) {
					m.calls = slices.Grow(m.calls, open)
				}
				m.calls = m.calls[:open+1]
				top, frame = &m.calls[open], callee
				top.from, top.tried, top.base, top.nesting, top.growth = s, list, base, nesting, growth
				top.choices, top.parts, top.clock = int32(len(m.choices)), int32(len(m.parts)), m.clock()
				if s.recurs || int(top.nesting) > m.meter.Nesting || m.failedRules&list.rule.bit != 0 || m.wary {
					if !m.admit(top) {
						return false
					}
					list = top.tried
				}
			}
			s, next = list.start, list.next
			continue
		case opJump:
			s = s.other
			continue
		default:
			if !m.rare(s, frame) {
				goto fail
			}
		}
		s = s.next
		continue
	fail:
		if next == nil {
			return false
		}
		top.tried, s, next = next, next.start, next.next
	}
}

func (m *machine) candidatesOf(r *rule, t Term) *candidate {
	k := m.keys.of(t)
	if list := r.byKey[k].Load(); list != nil {
		return list
	}
	return m.lookUp(r, k)
}

// grow lengthens the frames. Past their length they hold no term.
func (m *machine) grow(size int) []Term {
	const least = 64
	if size = 2*size + least; size > cap(m.frames) {
		m.frames = append(make([]Term, 0, size), m.frames...)
	}
	m.frames = m.frames[:size]
	return m.frames
}

func (m *machine) choose(at *step, solution int) {
	if len(m.choices) == cap(m.choices) {
		m.choices = slices.Grow(m.choices, len(m.choices)+1)
	}
	m.choices = m.choices[:len(m.choices)+1]
	c := &m.choices[len(m.choices)-1]
	c.call, c.parts, c.solution, c.at = int32(len(m.calls)-1), int32(len(m.parts)), solution, at
	m.doc.Save(&c.place)
}

// backtrack returns the step to go on at, or nil if there is none.
func (m *machine) backtrack() *step {
	for !m.ranAway {
		if len(m.choices) == 0 {
			m.unwind(0)
			return nil
		}
		c := &m.choices[len(m.choices)-1]
		m.unwind(int(c.call))
		m.doc.Truncate(&c.place)
		m.parts, m.choices = m.parts[:c.parts], m.choices[:len(m.choices)-1]
		switch top, at := &m.calls[c.call], c.at; {
		case at == nil:
			top.tried, m.starting = top.tried.next, true
			return top.tried.start
		case at.op == opEither:
			return at.other
		case m.apply(at, m.frames[top.base:], c.solution):
			return at.next
		}
	}
	return nil
}

func (m *machine) write(text string) {
	if m.mode != drafting {
		m.doc.Spell(m.meter, text)
	} else if text != "" {
		m.parts = append(m.parts, draft.Part{Text: text})
	}
}

// plainFront prints the characters that a repeat would print as they are, and returns the list of the rest.
func (m *machine) plainFront(r *rule, text string) Term {
	plain := r.plain.Load()
	if plain == nil && m.probing {
		return charactersOf(text)
	} else if plain == nil {
		plain = m.plainBytes(r)
	}
	n := 0
	for n < len(text) && plain[text[n]] {
		n++
	}
	m.doc.Spell(m.meter, text[:n])
	return charactersOf(text[n:])
}

// finish makes a node of a call that has printed, if a draft is being made.
func (m *machine) finish(c *call) {
	if m.mode == explaining {
		m.blames = m.blames[:len(m.calls)-1]
		return
	}
	n := &draft.Node{Rule: c.tried.rule.Rule, Clause: c.tried.source, Args: slices.Clone(m.frames[c.base:][:c.tried.rule.Arity])}
	if n.Adopt(slices.Clone(m.parts[c.parts:])); c.tried.clause == stocked {
		n.Stub, n.Size = true, m.stock(n.Rule, n.Args).Size
	} else if c.tried.isSearched() {
		n.Rank = draft.Unranked
	}
	m.parts = append(m.parts[:c.parts], draft.Part{Kind: draft.Call, Node: n})
}

const fuelPerPoll = 1 << 10

func (m *machine) poll() {
	m.earn(len(m.doc.Text))
	m.refuel = min(2*m.refuel+1, fuelPerPoll)
	m.fuel, m.spent = m.refuel, m.spent+int32(m.refuel)
	m.meter.Step(m.fuel)
	budget.Check("output", len(m.doc.Text), m.meter.Output)
	m.doc.Reserve(m.meter)
}

// clock counts calls, and may wrap round.
func (m *machine) clock() int32 { return m.spent - int32(m.fuel) }
