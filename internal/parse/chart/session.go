package chart

import (
	"maps"
	"slices"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/lexer"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/explain"
	"github.com/trivium-go/trivium/internal/relational/logic"
)

// Session parses one ground input: a string, whose offsets are bytes, or a list of tokens.
type Session struct {
	*Parser
	meter  *budget.Meter
	text   string
	tokens []Term
	tail   Term
	length int
	onText bool
	size   *int

	charts     map[int]map[*ir.Rule]*matches
	nested     map[int]*Session
	procedures map[invocation]*outcome
	cuts       map[*lexer.Lexer]*lexer.Tokens
	arena      term.Arena
	memo       map[*node][]Term
	loops      term.Table[[]*answer] // of the calls whose tables are complete; nil for the others
	hasher     term.Hasher
	ending     ending

	// Reach is the furthest offset looked at. A caller may reset it.
	Reach int
	quiet int
	// misses is where recognition stopped, and refused where attributes did.
	misses  misses
	refused explain.Failure
	caller  *caller
}

// matches is the nodes of one rule from one offset, shortest first.
type matches struct {
	nodes []*node
	reach int
}

// Open starts a session. An improper list has a last token that nothing matches.
func (p *Parser) Open(meter *budget.Meter, input Term) *Session {
	s := &Session{Parser: p, meter: meter, size: new(int), charts: map[int]map[*ir.Rule]*matches{}, memo: map[*node][]Term{}}
	const setUp = 50
	meter.Charge(setUp)
	s.hasher.Meter = meter
	if s.onText = input.Kind() == term.String; s.onText {
		s.text, s.length = input.Text(), len(input.Text())
		return s
	}
	if s.tokens, s.tail = input.Split(); s.tail.Kind() != term.Nil {
		s.length++
	}
	s.length += len(s.tokens)
	return s
}

// Rest returns the input from an offset on.
func (s *Session) Rest(offset int) Term {
	if s.onText {
		return term.Str(s.text[offset:])
	}
	s.meter.Charge((len(s.tokens) - offset) / term.PairsPerStep)
	return term.Improper(s.tokens[offset:], s.tail)
}

func (s *Session) slice(start, end int) Term {
	if s.onText {
		return term.Str(s.text[start:end])
	}
	return term.List(s.tokens[start:end]...)
}

func (s *Session) matches(rule *ir.Rule, offset int) []*node {
	found := s.charts[offset][rule]
	if found == nil {
		const frameWeight = 10
		s.meter.Enter(frameWeight)
		reach := s.Reach
		s.Reach = offset
		found = &matches{s.recognise(rule, offset), s.Reach}
		s.Reach = reach
		s.meter.Leave(frameWeight)
		if s.charts[offset] == nil {
			s.charts[offset] = map[*ir.Rule]*matches{}
		}
		s.charts[offset][rule] = found
	}
	s.Reach = max(s.Reach, found.reach)
	return found.nodes
}

func (s *Session) recognise(rule *ir.Rule, offset int) []*node {
	return s.run(s.recogniser(), rule, offset)
}

func (s *Session) recogniser() *recogniser {
	return &recogniser{Parser: s.Parser, guide: s, meter: s.meter, size: s.size}
}

func (s *Session) run(r *recogniser, rule *ir.Rule, offset int) (found []*node) {
	before := s.ending.before
	if before != nil && rule == s.ending.rule && offset == 0 {
		r.root, r.scans, r.later, offset, found = before.root, before.scans, cloneLater(before.later), before.offset, before.found
	} else {
		r.start(rule, offset)
		found = s.finish(r, found)
	}
	for ; ; found = s.finish(r, found) {
		scans := r.scans
		switch {
		case len(scans) > 0 && s.onText:
			_, width := utf8.DecodeRuneInString(s.text[offset:])
			offset += width
		case len(scans) > 0:
			offset++
		case len(r.later) > 0:
			offset = slices.Min(slices.Collect(maps.Keys(r.later)))
		default:
			return found
		}
		r.open(offset)
		for _, it := range scans {
			r.advance(it, nil)
		}
		for _, l := range r.later[offset] {
			r.advance(l.prev, l.child)
		}
		delete(r.later, offset)
	}
}

// finish closes the open column, and adds the match that ends there, if one does.
func (s *Session) finish(r *recogniser, found []*node) []*node {
	r.close()
	if n := r.nodes[r.root]; n != nil {
		found = append(found, n)
	}
	s.Reach = max(s.Reach, r.column.offset)
	s.keep(r, found)
	return found
}

func (r *recogniser) jump(it *item, child *node, offset int) {
	if offset == r.column.offset {
		r.advance(it, child)
		return
	}
	if r.later == nil {
		r.later = map[int][]link{}
	}
	r.later[offset] = append(r.later[offset], link{prev: it, child: child})
}

func (s *Session) admits(it item) bool {
	st, offset := it.state, it.end
	if s.onText && offset < len(s.text) {
		if c, _ := utf8.DecodeRuneInString(s.text[offset:]); st.chars.Has(c) {
			return true
		}
	} else if offset < len(s.tokens) && st.item.Op == ir.Token && (!st.item.Term.Ground() || term.Equal(st.item.Term, s.tokens[offset])) {
		return true
	}
	s.miss(it)
	return false
}

func (s *Session) shutOut(c *ir.Clause, offset int) bool {
	return c.Alone.Exact() && len(s.matches(c.Alone, offset)) > 0
}

// special passes any match that attributes could decide on to the builder.
func (s *Session) special(r *recogniser, it *item) {
	what, offset := it.state.item, it.end
	s.caller = &caller{it, s.caller}
	var next []*node // the matches to go on from; one without a rule has only its end
	only := func(end int) []*node {
		if end < 0 {
			return nil
		}
		return []*node{{end: end}}
	}
	switch exact := what.Closed || what.Rule != nil && what.Rule.Silent(); {
	case what.Op == ir.External:
		if result, ok := s.Procedure(what.Procedure, offset); ok {
			next = only(result.End)
		}
	case what.Op == ir.Lexed:
		next = only(s.lexed(what, offset))
	case what.Op == ir.Nested:
		if inner := s.inside(offset); inner != nil && inner.whole(what.Rule) != nil {
			r.jump(it, inner.whole(what.Rule), offset+1)
			s.caller = s.caller.up
			return
		}
	case what.Op == ir.Not:
		if s.quiet++; !exact || s.longestEnd(what.Rule, offset) < 0 {
			next = only(offset)
		}
		s.quiet--
	case what.Op == ir.Peek:
		if len(s.matches(what.Rule, offset)) > 0 {
			next = only(offset)
		}
	case what.Op == ir.Skip && what.Rule.Silent():
		next = only(s.longestEnd(what.Rule, offset))
	case exact:
		next = s.longestHolding(what.Rule, offset)
	default:
		next = s.matches(what.Rule, offset)
	}
	if s.caller = s.caller.up; len(next) == 0 && (what.Op == ir.Not || what.Op >= ir.Nested || what.Rule.Lexicon != nil) {
		s.miss(*it)
	}
	for _, n := range next {
		if n.rule == nil {
			r.jump(it, nil, n.end)
		} else {
			r.jump(it, n, n.end)
		}
	}
}

// longestHolding returns the longest match of a rule whose arguments are unbound, if there is one.
func (s *Session) longestHolding(rule *ir.Rule, offset int) []*node {
	found := s.matches(rule, offset)
	for end := len(found); end > 0; end-- {
		if longest := found[end-1 : end]; rule.Total {
			return longest
		} else if state := logic.NewState(s.meter); s.search(state, longest, state.NewVars(rule.Arity)).Next() {
			return longest
		}
	}
	return nil
}

// longestEnd returns where longestHolding ends, or -1.
func (s *Session) longestEnd(rule *ir.Rule, offset int) int {
	if dfa := s.table(rule).dfa(); dfa != nil && s.onText {
		end, stopped := dfa.Longest(s.text, offset)
		s.meter.Step(stopped - offset)
		// Where the automaton went further in vain, a message may need to know what it missed.
		if s.Reach = max(s.Reach, stopped); end == stopped || s.quiet > 0 {
			return end
		}
	}
	refused := s.refused
	found := s.longestHolding(rule, offset)
	if s.quiet > 0 {
		s.refused = refused
	}
	if len(found) == 0 {
		return -1
	}
	return found[0].end
}

// inside returns the session of a token that is a list, or nil.
func (s *Session) inside(offset int) *Session {
	if offset >= len(s.tokens) || s.tokens[offset].Kind() != term.Pair && s.tokens[offset].Kind() != term.Nil {
		return nil
	}
	if s.nested == nil {
		s.nested = map[int]*Session{}
	}
	if s.nested[offset] == nil {
		s.nested[offset] = s.Open(s.meter, s.tokens[offset])
		s.nested[offset].size = s.size
	}
	return s.nested[offset]
}

func (s *Session) whole(rule *ir.Rule) *node {
	if found := s.matches(rule, 0); len(found) > 0 && found[len(found)-1].end == s.length {
		return found[len(found)-1]
	}
	return nil
}

// Ends returns where one item can end from an offset, attributes aside.
func (s *Session) Ends(it *ir.Item, offset int) (ends []int) {
	alone := &ir.Rule{}
	alone.Clauses = []*ir.Clause{{Rule: alone, Items: []ir.Item{*it}}}
	if it.Op == ir.Progress {
		return []int{offset}
	}
	defer s.tables.Delete(alone)
	for _, n := range s.recognise(alone, offset) {
		ends = append(ends, n.end)
	}
	return ends
}
