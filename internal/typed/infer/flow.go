package infer

import (
	"cmp"
	"slices"

	"github.com/trivium-go/trivium/internal/base/lexer"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/relational/builtin"
)

// This file follows each clause from left to right, as a parse does, with a set of forms in the place of each value.

// flow is what can reach each argument of each rule.
type flow struct {
	graph
	calls map[call][]*set
	// firsts holds the rule of each family that was called first.
	firsts map[family]*ir.Rule
	// order holds the rules as they were first called, and inputs the arguments that any caller gives them.
	order  []*ir.Rule
	inputs map[*ir.Rule]ir.Mask
	// results holds what each argument of a rule can be, and bindings what each variable of a clause is at its end.
	results  map[*ir.Rule][]*set
	bindings map[*ir.Clause][]*set
	leaves   map[*lexer.Type]term.Term
	judge    *Judge
	// loose holds the variables that are left unbound.
	loose []*form
	// copied holds the values that a clause hands on more than once.
	copied []*set
	// lists holds those that are joined into strings.
	lists []*set
}

type call struct {
	rule  *ir.Rule
	given ir.Mask
}

// family is the same for a rule with precedence and for its copies. They share their sets, so that an operand may be any expression.
type family struct {
	name  string
	at    source.Pos
	arity int
	only  *ir.Rule
}

func familyOf(r *ir.Rule) family {
	if r.Helper || r.HigherOrder || r.Lexeme != nil || r.Bare != nil {
		return family{only: cmp.Or(r.Operators, r)}
	}
	return family{r.Name, r.Pos, r.Arity, nil}
}

// scope is a clause, with a set for each variable that has a value so far.
type scope struct {
	*flow
	clause *ir.Clause
	vars   []*set
	// built marks the variables that the clause has put into a result or an argument.
	built []bool
}

func newFlow(start *ir.Rule, judge *Judge) (*flow, *set) {
	f := &flow{
		graph: graph{atoms: map[atomKey]*form{}, pairs: map[term.ID]*form{}}, calls: map[call][]*set{}, firsts: map[family]*ir.Rule{}, inputs: map[*ir.Rule]ir.Mask{},
		results: map[*ir.Rule][]*set{}, bindings: map[*ir.Clause][]*set{}, leaves: map[*lexer.Type]term.Term{}, judge: judge,
	}
	root := f.call(start, 0)[0]
	f.drain()
	for _, character := range elementsOf(union(f.lists...)) {
		character.joined = true
	}
	return f, root
}

// OnlyCarriesUnbound reports whether each variable that a parse leaves unbound just goes into the term, at most once.
func OnlyCarriesUnbound(start *ir.Rule) bool {
	f, _ := newFlow(start, new(Judge))
	for _, value := range f.copied {
		f.examine(value)
	}
	f.drain()
	return f.ignoresUnbound()
}

// ignoresUnbound holds if some variable may stay unbound, and nothing examines any such.
func (f *flow) ignoresUnbound() bool {
	return len(f.loose) > 0 && !slices.ContainsFunc(f.loose, func(v *form) bool { return v.examined })
}

func newSets(n int) []*set {
	sets := make([]*set, n)
	for i := range sets {
		sets[i] = new(set)
	}
	return sets
}

// call returns the sets of a rule's arguments, of which some are given.
func (f *flow) call(rule *ir.Rule, given ir.Mask) []*set {
	key := call{rule, given}
	if args, met := f.calls[key]; met {
		return args
	}
	if f.results[rule] == nil {
		f.results[rule], f.order = newSets(rule.Arity), append(f.order, rule)
	}
	f.calls[key], f.inputs[rule] = newSets(rule.Arity), f.inputs[rule]|given
	if first := f.firsts[familyOf(rule)]; first == nil {
		f.firsts[familyOf(rule)] = rule
	} else if first != rule {
		f.calls[key], f.results[rule] = f.call(first, given), f.results[first]
	}
	for _, c := range rule.Clauses {
		if rule.Relation || ir.Shortest(c.Items) < ir.Never {
			f.todo = append(f.todo, func() {
				(&scope{f, c, make([]*set, len(c.Vars)), make([]bool, len(c.Vars))}).follow(f.calls[key], given)
			})
		}
	}
	return f.calls[key]
}

func (s *scope) follow(args []*set, given ir.Mask) {
	c := s.clause
	for i, pattern := range c.Head {
		if given.Has(i) {
			s.match(pattern, args[i])
		}
	}
	for i := range c.Items {
		s.item(&c.Items[i])
	}
	for i, pattern := range c.Head {
		if !given.Has(i) {
			value := s.build(pattern)
			s.graph.flow(value, args[i])
			s.graph.flow(value, s.results[c.Rule][i])
		}
	}
	if s.bindings[c] == nil {
		s.bindings[c] = newSets(len(c.Vars))
	}
	for i, v := range s.vars {
		if v != nil {
			s.graph.flow(v, s.bindings[c][i])
		}
	}
}

func (s *scope) known(pattern term.Term) bool {
	known := true
	pattern.EachVar(func(v term.Term) { known = known && s.vars[v.Index()] != nil })
	return known
}

// build returns what a pattern can be. A variable that has no value yet never gets one.
func (s *scope) build(pattern term.Term) *set {
	switch pattern.Kind() {
	case term.Slot:
		if s.vars[pattern.Index()] == nil {
			v := s.newForm(form{kind: unbound, name: s.clause.Vars[pattern.Index()], clause: s.clause})
			s.vars[pattern.Index()] = s.only(v)
			s.loose = append(s.loose, v)
		}
		v := pattern.Index()
		if s.built[v] {
			s.copied = append(s.copied, s.vars[v])
		}
		s.built[v] = true
		return s.vars[v]
	case term.Nil:
		return s.only(s.atom(empty, ""))
	case term.Symbol:
		return s.only(s.atom(symbol, pattern.Text()))
	case term.Pair:
		f := s.pairs[pattern.ID()]
		if f == nil {
			f = s.newForm(form{kind: pair, cell: pattern, clause: s.clause, car: new(set), cdr: new(set)})
			s.pairs[pattern.ID()] = f
		}
		s.graph.flow(s.build(pattern.Car()), f.car)
		s.graph.flow(s.build(pattern.Cdr()), f.cdr)
		return s.only(f)
	}
	return s.made(term.KindsOf(pattern.Kind()))
}

// made returns the atoms of some kinds that this clause makes.
func (s *scope) made(kinds term.Kinds) *set {
	atoms := new(set)
	for _, k := range []struct {
		term term.Kind
		form formKind
	}{{term.String, text}, {term.Number, number}, {term.Symbol, anySymbol}} {
		if kinds.Has(k.term) {
			s.add(atoms, s.atom(k.form, s.clause.Rule.Name))
		}
	}
	return atoms
}

func (s *scope) anything(why string) *set { return s.only(s.atom(unknown, why)) }

// examine notes that something looks at the whole of a value.
func (f *flow) examine(value *set) {
	seen := map[*form]bool{}
	var look func(*form)
	look = func(part *form) {
		if part.examined = true; !seen[part] && part.kind == pair {
			seen[part] = true
			f.watch(part.car, look)
			f.watch(part.cdr, look)
		}
	}
	f.watch(value, func(part *form) {
		if !part.examined {
			look(part)
		}
	})
}

// match gives a pattern's variables the parts of a value.
func (s *scope) match(pattern term.Term, value *set) {
	switch {
	case s.known(pattern):
		s.examine(value)
		s.examine(s.build(pattern))
	case pattern.Kind() == term.Slot:
		s.vars[pattern.Index()] = value
	default:
		car, cdr := new(set), new(set)
		s.watch(value, func(f *form) {
			switch first := pattern.Car(); f.kind {
			case pair:
				if tag, isTagged := f.tag(); !isTagged || first.Kind() != term.Symbol || first.Text() == tag {
					s.graph.flow(f.car, car)
					s.graph.flow(f.cdr, cdr)
				}
			case unbound, unknown:
				f.examined = true
				s.add(car, f)
				s.add(cdr, f)
			}
		})
		s.match(pattern.Car(), car)
		s.match(pattern.Cdr(), cdr)
	}
}

func (s *scope) item(it *ir.Item) {
	switch {
	case it.Op == ir.Action:
		s.action(it.Goal)
	case it.Op == ir.Not:
		before := slices.Clone(s.vars)
		s.enter(it.Rule, it.Args)
		s.vars = before
	case it.Op == ir.Token || it.Op == ir.External:
		s.match(it.Term, s.anything("it is not read from characters"))
	case it.Op == ir.Lexed && it.Step == ir.OneToken:
		s.match(it.Term, s.tokens(it))
	case it.Rule != nil:
		s.enter(it.Rule, it.Args)
	}
	if it.Op == ir.Capture && s.clause.Rule.Tokens {
		s.match(it.Term, s.anything("it is a list of tokens"))
	} else if it.Op == ir.Capture {
		s.match(it.Term, s.made(term.KindsOf(term.String)))
	}
}

// tokens returns the leaves that an item of a grammar with a lexer can read.
func (s *scope) tokens(it *ir.Item) *set {
	leaves, l := new(set), it.Lexicon.Lexer
	it.EachKind(func(kind lexer.Kind) {
		if _, met := s.leaves[&l.Types[kind]]; !met {
			s.leaves[&l.Types[kind]] = l.Leaf(new(term.Arena), kind, term.Str(""))
		}
		token := &scope{s.flow, &ir.Clause{Rule: &ir.Rule{Name: "token", Helper: true}, Pos: it.Pos}, nil, nil}
		s.graph.flow(token.build(s.leaves[&l.Types[kind]]), leaves)
	})
	return leaves
}

func (s *scope) enter(rule *ir.Rule, args []term.Term) {
	given := ir.Where(args, s.known) &^ rule.Fresh()
	sets := s.call(rule, given)
	for i, arg := range args {
		if given.Has(i) {
			s.graph.flow(s.build(arg), sets[i])
		}
	}
	for i, arg := range args {
		if !given.Has(i) {
			s.match(arg, sets[i])
		}
	}
}

// action also keeps out of a variable the forms that a test of it alone turns down.
func (s *scope) action(g *ir.Goal) {
	var known []int
	for _, v := range Variables(g) {
		if s.vars[v] != nil {
			known = append(known, v)
			s.examine(s.vars[v])
		}
	}
	if g.Func == builtin.Chars && s.known(g.Args[1]) {
		s.lists = append(s.lists, s.build(g.Args[1]))
	}
	if s.goal(g); len(known) == 1 && !s.clause.Rule.Relation && isMonotone(g) {
		passed := new(set)
		s.watch(s.vars[known[0]], func(f *form) {
			if s.judge.verdict(g, known[0], f.skeleton()) != Fails {
				s.add(passed, f)
			}
		})
		s.vars[known[0]] = passed
	}
}

func (s *scope) goal(g *ir.Goal) {
	known := ir.Where(g.Args, s.known)
	switch {
	case g.Op == ir.Negate || len(g.Args) > 0 && known == ir.Full(len(g.Args)):
	case g.Op == ir.And:
		for _, inner := range g.Goals {
			s.goal(inner)
		}
	case g.Op == ir.Or:
		s.either(slices.Collect(slices.Chunk(g.Goals, 1))...)
	case g.Op == ir.SoftCut || g.Op == ir.Commit:
		s.either(g.Goals[:2], g.Goals[2:])
	case g.Op == ir.Relate:
		s.enter(g.Rule, g.Args)
	case g.Op == ir.Unify && known != 0:
		source := int(known&1 ^ 1)
		s.match(g.Args[1-source], s.build(g.Args[source]))
	case g.Op == ir.Match && known.Has(g.Rule.Arity):
		s.enter(g.Rule, g.Args[:g.Rule.Arity])
		s.computed(g, g.Args[g.Rule.Arity:])
	default:
		s.computed(g, g.Args)
	}
}

// computed binds the arguments of a goal whose clauses cannot be followed.
func (s *scope) computed(g *ir.Goal, args []term.Term) {
	for i, arg := range args {
		switch {
		case s.known(arg):
		case g.Func == builtin.Chars && i == 1:
			characters := s.newForm(form{kind: pair, cell: term.Cons(term.Named("$char"), term.Named("$chars")), clause: s.clause, car: s.made(term.KindsOf(term.String))})
			characters.cdr = s.only(s.atom(empty, ""))
			s.add(characters.cdr, characters)
			s.match(arg, characters.cdr)
		case g.Op == ir.Apply && !g.Func.Accepts[i].Has(term.Pair):
			s.match(arg, s.made(g.Func.Accepts[i]))
		case g.Op == ir.Apply:
			s.match(arg, s.anything("its value comes from "+g.Func.Name))
		default:
			s.match(arg, s.anything("an action gives it a value that is not yet known there"))
		}
	}
}

// either follows branches, each a list of goals. A variable that only some of them bind may stay unbound.
func (s *scope) either(branches ...[]*ir.Goal) {
	var ends []*scope
	for _, goals := range branches {
		end := &scope{s.flow, s.clause, slices.Clone(s.vars), s.built}
		end.goal(&ir.Goal{Op: ir.And, Goals: goals})
		ends = append(ends, end)
	}
	for v := range s.vars {
		if s.vars[v] == nil && slices.ContainsFunc(ends, func(end *scope) bool { return end.vars[v] != nil }) {
			s.vars[v] = new(set)
			for _, end := range ends {
				s.graph.flow(end.build(term.SlotAt(v)), s.vars[v])
			}
		}
	}
}

// Variables returns those of a goal, in the order in which it names them.
func Variables(g *ir.Goal) (vars []int) {
	(&ir.Item{Goal: g}).EachSlot(func(v int) {
		if !slices.Contains(vars, v) {
			vars = append(vars, v)
		}
	})
	return vars
}
