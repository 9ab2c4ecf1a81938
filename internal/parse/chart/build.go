package chart

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/explain"
	"github.com/trivium-go/trivium/internal/parse/profile"
	"github.com/trivium-go/trivium/internal/relational"
	"github.com/trivium-go/trivium/internal/relational/logic"
	"github.com/trivium-go/trivium/internal/relational/search"
)

// Search walks the forest, unifying attributes and running actions. Each Next gives one answer in State.
type Search struct {
	search.Machine[ir.Event]
	// End is where the current answer ends.
	End int
	// Watch, if set, picks the rules whose matches go in the log.
	Watch func(rule string) bool
	// Parts picks clauses in the same way.
	Parts ir.Parts
	Spots ir.Spots
	// Idle holds the arguments that the caller will not look at.
	Idle ir.Mask
}

// Search returns the matches of a rule from an offset, the longest first.
func (s *Session) Search(state *logic.State, rule *ir.Rule, args []Term, offset int) *Search {
	return s.search(state, s.matches(rule, offset), args)
}

// SearchFront returns the matches from the start whose rest could be the given term.
func (s *Session) SearchFront(state *logic.State, rule *ir.Rule, args []Term, rest Term) *Search {
	nodes := s.matches(rule, 0)
	if rest = state.Resolve(rest); rest.Kind() != term.Var { // the others may have no end of answers
		nodes = slices.DeleteFunc(slices.Clone(nodes), func(n *node) bool { return !state.Fork().Unify(rest, s.Rest(n.end)) })
	}
	return s.search(state, nodes, args)
}

// SearchWhole returns the matches of the whole input.
func (s *Session) SearchWhole(state *logic.State, rule *ir.Rule, args []Term) *Search {
	if n := s.whole(rule); n != nil {
		return s.search(state, []*node{n}, args)
	}
	return s.search(state, nil, args)
}

func (s *Session) search(state *logic.State, nodes []*node, args []Term) *Search {
	b := &Search{}
	b.State = state
	b.Then(func() bool {
		return b.Try(0, len(nodes), func(i int) bool {
			n := nodes[len(nodes)-1-i]
			b.End = n.end
			return b.call(&frame{Session: s, node: n, args: args, idle: b.Idle})
		})
	})
	return b
}

// holds reports whether any of the nodes has an answer, and binds nothing.
func (b *Search) holds(s *Session, nodes []*node, args []Term, idle ir.Mask) bool {
	if len(nodes) == 0 {
		return false
	}
	const frameWeight = 10
	s.meter.Enter(frameWeight)
	defer s.meter.Leave(frameWeight)
	refused := s.refused
	defer func() { s.refused = refused }()
	trial := s.search(b.State.Fork(), nodes, args)
	trial.Idle = idle
	return trial.Next()
}

// frame is a node that is being built.
type frame struct {
	*Session
	node *node
	args []Term
	// up is the parent if it has the same span, which is the only way to loop.
	up    *frame
	depth int
	via   *ir.Item
	idle  ir.Mask
	// loop is set for a rule that can derive itself.
	loop *loop
	// part is that of the clause which is being tried, if it has one, and partEnd where its text ends.
	part    *ir.Part
	partEnd int
	// spots holds those of that clause, and spans the places of its items.
	spots []*ir.Spot
	spans *part
}

func (b *Search) call(f *frame) bool {
	rule, given := f.node.rule, f.args
	if rule.Silent() && b.Watch == nil {
		return true
	}
	f.Stopwatch.Turn(rule, profile.Chart, false)
	budget.Check("nesting", f.depth, f.meter.Nesting)
	if rule.Lexed() && rule.Bare != nil {
		return b.onlyFirst(f)
	}
	start := b.State.Now()
	if rule.Endless && relational.OneAnswer(b.State, given, f.idle) {
		cut := b.cutter(f.up)
		b.Then(func() bool {
			if b.State.Proved(Term{}, start) {
				cut()
			}
			return true
		})
	}
	if rule.Loops {
		return b.tabled(f)
	}
	// A new variable for each unknown result makes the answers depend on the node alone.
	fresh := rule.Fresh()
	for i, arg := range given {
		if rule.Synthesised.Has(i) && b.State.Walk(arg).Kind() == term.Var && (!rule.Sensitive || !rule.Helper) {
			fresh |= 1 << i
		}
	}
	shareable := fresh == ir.Full(rule.Arity) && b.Watch == nil && f.idle == 0
	if known, ok := f.memo[f.node]; ok && shareable {
		return b.Try(0, len(known), func(i int) bool { return b.give(f, given, slices.Collect(known[i].Items())) })
	}
	f.args = relational.Steadfast(b.State, given, fresh)
	var answers term.Set
	remember := func() {
		if shareable {
			f.memo[f.node] = answers.Terms
		}
	}
	b.Afterwards(remember)
	height := b.Height()
	b.Then(func() bool {
		results := b.State.ResolveAll(f.args)
		answer, last := term.List(results...), b.Height() == height
		certain := answer.Ground() && b.State.Proved(answer, start)
		if certain && !answers.Add(answer, &f.hasher) {
			return false
		}
		if shareable = shareable && certain; last || rule.Arity == 0 && certain {
			b.Cut(height - 1)
			remember()
		}
		return b.give(f, given, results)
	})
	return b.derive(f)
}

func (b *Search) give(f *frame, given, results []Term) bool {
	if rule := f.node.rule; b.Watch != nil && rule.Written() && b.Watch(rule.Name) {
		b.Log = append(b.Log, ir.Event{Rule: rule.Name, Start: f.node.origin.offset, End: f.node.end, Term: ir.TermOf(results)})
	}
	if p := f.part; p != nil {
		var t Term
		if !p.Comment {
			t = b.State.Walk(results[p.Arg])
		}
		if p.First && t.Kind() == term.Pair {
			t = t.Car()
		}
		b.Log = append(b.Log, ir.Event{Part: p, Start: f.node.origin.offset, End: f.partEnd, Term: t})
	}
	for _, spot := range f.spots {
		results = spot.Replace(results, func(t Term) Term {
			t = t.Own()
			b.Log = append(b.Log, ir.Event{Start: f.startOf(spot.From), End: f.startOf(spot.To), Term: t})
			return t
		}, func(_, _ Term) {})
	}
	return b.Unify(given, results) || f.refuse(f.node.origin.offset, f.via)
}

// startOf returns the offset before an item of the clause that is being tried.
func (f *frame) startOf(item int) int {
	for p := f.spans; p != nil; p = p.next {
		if p.index >= item {
			return p.start
		}
	}
	return f.node.end
}

// part is the span of one item of a clause, and the parts after it.
type part struct {
	index      int
	start, end int
	child      *node
	next       *part
}

func (b *Search) derive(f *frame) bool {
	ways := f.node.ways()
	return b.Try(0, len(ways), func(i int) bool { return b.divide(f, ways[i], &ways[i].link, nil) })
}

// divide chooses where each item of the clause starts, from the right, and then runs the clause.
func (b *Search) divide(f *frame, it *item, l *link, parts *part) bool {
	for ; l.prev != nil; it, l = l.prev, &l.prev.link {
		if l.other != nil {
			b.otherLink(f, it, l.other, parts)
		}
		// Refusing a loop now saves building its siblings in vain.
		if l.child != nil && l.prev.state.item.Op != ir.Nested && f.refuses(l.child) {
			return false
		}
		if st := l.prev.state; st.item.Op != ir.Literal && st.item.Op != ir.Class || b.Spots != nil {
			parts = &part{st.index, l.prev.end, it.end, l.child, parts}
		}
	}
	c := it.state.clause
	for _, earlier := range c.Rule.Clauses[:it.state.number] {
		if earlier.Blocks && !earlier.Alone.Exact() && b.holds(f.Session, f.matches(earlier.Alone, f.node.origin.offset), f.args, f.idle) {
			return false
		}
	}
	env := b.State.NewVars(len(c.Vars))
	if !b.Unify(logic.InstantiateAll(c.Head, env), f.args) {
		return f.refuse(f.node.origin.offset, f.via)
	}
	f.part, f.partEnd, f.spots, f.spans = b.Parts[c], f.node.end, b.Spots[c], parts
	for p := parts; p != nil && f.part != nil; p = p.next {
		if p.index >= f.part.Items {
			f.partEnd = min(f.partEnd, p.start)
		}
	}
	b.Then(func() bool { return b.items(f, c, env, 0, parts) })
	return true
}

func (b *Search) otherLink(f *frame, it *item, l *link, parts *part) {
	b.Otherwise(func() bool { return b.divide(f, it, l, parts) })
}

// items runs a clause from item i on.
func (b *Search) items(f *frame, c *ir.Clause, env []Term, i int, parts *part) bool {
	for i < len(c.Items) && c.Items[i].Op != ir.Action && (parts == nil || parts.index != i) {
		i++
	}
	if i == len(c.Items) {
		return true
	}
	it, p := &c.Items[i], parts
	if it.Op != ir.Action {
		parts = parts.next
	} else if p == nil {
		p = &part{start: f.node.end}
	}
	rest := func() bool { return b.items(f, c, env, i+1, parts) }
	if len(it.Args) > 0 && it.Rule.Endless && b.independent(env, it, c.Items[i+1:]) {
		rest = b.orGiveUp(f, rest)
	}
	b.Then(rest)
	before := b.State
	if it.Message != nil { // a goal that fails may have bound some variables
		before = before.Fork()
	}
	if b.item(f, c, it, env, p) {
		return true
	}
	f.refused.Refuse(p.start, it, func() explain.Scene {
		return explain.Scene{Solver: f.Solver, State: before, Env: env, Text: f.text, Events: b.Log}
	})
	return false
}

func (f *frame) refuse(offset int, it *ir.Item) bool {
	if it != nil {
		f.refused.Refuse(offset, it, nil)
	}
	return false
}

func (b *Search) item(f *frame, c *ir.Clause, it *ir.Item, env []Term, p *part) bool {
	args := logic.InstantiateAll(it.Args, env)
	unify := func(found Term) bool { return b.Unify([]Term{logic.Instantiate(it.Term, env)}, []Term{found}) }
	child := &frame{Session: f.Session, node: p.child, args: args, depth: f.depth, via: it}
	if it.Rule != nil && it.Rule.Endless {
		child.idle = c.Idle(it.Args, f.idle)
	}
	switch it.Op {
	case ir.Action:
		return b.Solve(f.Solver.Goal(it.Goal, env))
	case ir.Token:
		return unify(f.tokens[p.start])
	case ir.External:
		result, _ := f.Procedure(it.Procedure, p.start)
		return unify(result.Term)
	case ir.Lexed:
		return it.Step != ir.OneToken || unify(f.leaf(it, p.start))
	case ir.Not:
		return it.Rule.Silent() || !b.holds(f.Session, f.matches(it.Rule, p.start), args, child.idle)
	case ir.Peek:
		found := f.matches(it.Rule, p.start)
		return it.Rule.Silent() || b.Try(0, len(found), func(i int) bool {
			logged := len(b.Log)
			b.Then(func() bool { b.Log = b.Log[:logged]; return true })
			return b.call(&frame{Session: f.Session, node: found[i], args: args, depth: f.depth, via: it, idle: child.idle})
		})
	case ir.Capture:
		b.Then(func() bool { return unify(f.slice(p.start, p.end)) || f.refuse(p.start, it) })
	case ir.Nested:
		child.Session, child.depth = f.inside(p.start), f.depth+1
		return b.call(child)
	case ir.Longest, ir.Skip:
		if it.Rule.Silent() && b.Watch == nil {
			return true
		}
		if b.Watch != nil && it.IsGap() && p.end > p.start {
			b.Then(func() bool {
				b.Log = append(b.Log, ir.Event{Start: p.start, End: p.end, Gap: it.Lexicon})
				return true
			})
		}
		found := f.matches(it.Rule, p.start)
		chosen := slices.IndexFunc(found, func(n *node) bool { return n.end == p.end })
		if child.node = found[chosen]; b.holds(f.Session, found[chosen+1:], args, child.idle) {
			return false
		}
	}
	switch atStart, atEnd := p.start == f.node.origin.offset, p.end == f.node.end; {
	case child.node == nil:
		return true
	case atStart && atEnd:
		child.up = f
	case !atStart && !atEnd:
		child.depth++
	}
	return b.call(child)
}

// Events returns the log of the current answer.
func (b *Search) Events() []ir.Event {
	events := slices.Clone(b.Log)
	for i := range events {
		events[i].Term = b.State.Reify(events[i].Term)
	}
	return events
}
