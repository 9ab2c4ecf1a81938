package printer

import (
	"slices"

	"github.com/trivium-go/trivium/internal/builtin"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/regular"
	"github.com/trivium-go/trivium/internal/term"
)

// origin is how a variable came to be known.
type origin uint8

const (
	unknown  origin = iota
	argument        // a whole argument
	part            // a part of one
	computed
	asText // a list of characters, held as its string
)

// scheduler orders one clause: each action runs as soon as it can, and text is printed left to right.
type scheduler struct {
	*Plan
	*clause
	owner *rule
	vars  []origin
}

func (p *Plan) clause(owner *rule, written *ir.Clause) *clause {
	s := &scheduler{p, &clause{Clause: written}, owner, make([]origin, len(written.Vars))}
	for _, t := range written.Head {
		if t.Kind() == term.Slot {
			s.head = append(s.head, s.pattern(t, argument))
		} else {
			s.head = append(s.head, s.pattern(t, part))
		}
	}
	done := make([]bool, len(written.Items))
	for i := 0; i <= len(done) && !s.searches; i++ {
		for again := true; again; {
			again = false
			for j := range done {
				if it := &written.Items[j]; !done[j] && it.Op == ir.Action && s.action(it) {
					done[j], again = true, true
				}
			}
		}
		if i < len(done) && written.Items[i].Op != ir.Action {
			done[i], s.searches = true, s.searches || !s.item(i)
		}
	}
	if s.searches = s.searches || slices.Contains(done, false); s.searches {
		p.Searches[written.Rule], s.steps = true, nil
	} else if last := len(s.steps) - 1; written.Rule.Repeat && last >= 0 {
		s.next, s.steps = &s.steps[last], s.steps[:last]
	}
	return s.clause
}

func (s *scheduler) known(terms ...Term) bool {
	known := true
	term.List(terms...).EachVar(func(v Term) { known = known && s.vars[v.Index()] != unknown })
	return known
}

func (s *scheduler) pattern(t Term, from origin) *pattern {
	switch {
	case s.known(t):
		return &pattern{equal: t}
	case t.Kind() == term.Slot:
		s.vars[t.Index()] = from
		return &pattern{bind: t.Index() + 1}
	}
	car := s.pattern(t.Car(), from)
	return &pattern{car: car, cdr: s.pattern(t.Cdr(), from)}
}

func (s *scheduler) add(st step) bool {
	s.steps = append(s.steps, st)
	return true
}

// action schedules an action if enough is known.
func (s *scheduler) action(it *ir.Item) bool {
	g, st := it.Goal, step{item: it, args: it.Goal.Args}
	var known ir.Mask
	for i, arg := range g.Args {
		if s.known(arg) {
			known |= 1 << i
		}
	}
	switch {
	case g.Func != nil && g.Func.OneWay && known == 0b01:
		s.searches = true // which explains the refusal
	case g.Op == ir.Unify && known != 0:
		source := int(known&1 ^ 1)
		st.op, st.args, st.results = opUnify, g.Args[source:source+1], []*pattern{s.pattern(g.Args[1-source], computed)}
	case g.Func == builtin.Chars && known == 0b01 && s.onlyRepeated(g.Args[1]):
		st.op, st.kind, st.results = opRetag, term.String, []*pattern{s.pattern(g.Args[1], asText)}
	case (g.Func == builtin.Numeral || g.Func == builtin.Name) && known.Has(0):
		st.op, st.kind, st.results = opRetag, term.Symbol, []*pattern{s.pattern(g.Args[1], computed)}
		if g.Func == builtin.Numeral {
			st.kind = term.Number
		}
	case g.Op == ir.Apply && g.Func.ModeFor(known) != nil && !g.Func.ModeFor(known).Open:
		st.op, st.mode = opApply, g.Func.ModeFor(known)
		for i, arg := range g.Args {
			if !st.mode.In.Has(i) {
				st.places, st.results = append(st.places, i), append(st.results, s.pattern(arg, computed))
			}
		}
	default:
		// Any other goal is run here only as a test. One that binds needs the general search.
		all := true
		it.EachSlot(func(slot int) { all = all && s.vars[slot] != unknown })
		if st.op = opSolve; !all {
			return false
		}
	}
	return s.add(st)
}

// onlyRepeated reports whether a variable's one other use is as the list of a repeat that plans can print.
func (s *scheduler) onlyRepeated(list Term) bool {
	uses, repeated := 0, false
	for i := range s.Items {
		it := &s.Items[i]
		it.EachSlot(func(slot int) {
			if term.Same(term.SlotAt(slot), list) {
				uses++
			}
		})
		repeated = repeated || (it.Op == ir.Call || it.Op == ir.Longest) && it.Rule.Collected > 0 && term.Same(it.Args[0], list)
	}
	return uses == 2 && repeated
}

// item schedules an item that prints, and reports whether it could.
func (s *scheduler) item(i int) bool {
	it := &s.Items[i]
	st := step{item: it, args: it.Args, text: it.Text}
	switch it.Op {
	case ir.Literal, ir.Class:
		if last := len(s.steps) - 1; last >= 0 && s.steps[last].op == opText {
			s.steps[last].text += it.Text
			return true
		}
	case ir.Call, ir.Longest:
		if skip := onlySkip(it.Rule); skip != nil {
			return s.skip(skip)
		}
		st.op = opCall
		return s.call(st, i)
	case ir.Skip:
		return s.skip(it)
	case ir.Layout:
		st.op = opBracket
	case ir.Progress:
		st.op = opProgress
	case ir.External:
		st.op, st.args = opExternal, []Term{it.Term}
	case ir.Capture:
		if !s.known(it.Term) {
			st.op = opCapture
			ok := s.call(st, i)
			s.steps[len(s.steps)-1].results = []*pattern{s.pattern(it.Term, computed)}
			return ok
		}
		st.op, st.args, st.dfa = opSpell, []Term{it.Term}, regular.Compile(it.Rule)
		return s.add(st) && len(it.Args) == 0
	default:
		return true
	}
	return s.add(st) && s.known(st.args...)
}

func onlySkip(r *ir.Rule) *ir.Item {
	if r.Arity == 0 && len(r.Clauses) == 1 && len(r.Clauses[0].Items) == 1 && r.Clauses[0].Items[0].Op == ir.Skip {
		return &r.Clauses[0].Items[0]
	}
	return nil
}

func (s *scheduler) skip(it *ir.Item) bool {
	return it.Text == "" && it.Least == "" && it.Break == ir.NoBreak || s.add(step{op: opSkip, item: it})
}

func (s *scheduler) call(st step, i int) bool {
	st.rule = s.rule(st.item.Rule)
	builds, seen := false, map[int]bool{}
	for _, arg := range st.args {
		if builds = builds || arg.Kind() != term.Slot || seen[arg.Index()] || s.vars[arg.Index()] > part; !builds {
			seen[arg.Index()], st.descends = true, st.descends || s.vars[arg.Index()] == part
		}
	}
	st.descends = st.descends && !builds
	if builds && st.rule.Cycle != nil && st.rule.Cycle == s.owner.Cycle {
		s.rule(st.rule.Cycle).grows = true
	}
	st.ofText = len(st.args) > 0 && st.args[0].Kind() == term.Slot && s.vars[st.args[0].Index()] == asText
	st.nests = st.rule.Cycle != nil && !st.rule.Repeat && (s.owner.Repeat || ir.Shortest(s.Items[:i]) > 0 && ir.Shortest(s.Items[i+1:]) > 0)
	return s.add(st) && s.known(st.args...)
}
