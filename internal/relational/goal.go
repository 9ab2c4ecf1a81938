// Package relational defines what a grammar means. Each clause is a miniKanren goal over a list of characters
// and what is left of that list, and so runs in any direction. Nothing is compiled: goals are made from the rules that
// [ir.List] shows, as the search reaches them. [Expand] writes those goals out. The rule
//
//	e[(+ $a n)] <=> e[$a] "+n";     e[n] <=> "n";
//
// is the relation
//
//	e[(+ $a n) $in $out] :- e[$a $in $mid], $mid = ("+" "n" . $out);
//	e[n $in $out]        :- $in = ("n" . $out);
//
// To print (+ n n), $in is unknown and $out is (). Only the first head fits, with $a = n. The call of e then binds
// $in to ("n" . $mid), and the last goal binds $mid to ("+" "n"). So $in spells "n+n".
//
// To parse "n+n", that order would call e on the same input for ever. So where the input is known, $mid is first chosen
// among its tails, and the call waits until the other goals have held (order.go). Only ("+" "n") passes, which leaves
// e the shorter text "n". Such calls are also tabled by their span, so that none is solved twice (tabled.go).
//
// Lookahead, order and longest match are defined on a known text. A print passes over them, and then parses what it wrote (match.go).
package relational

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/relational/logic"
)

// Term is a term of a running search.
type Term = term.Term

// Solver turns goals of a grammar into goals of a search.
type Solver struct {
	// Read, if set, takes over each match on a ground input. It unifies rest with what is
	// left, or matches the whole input if rest is nil. It need not bind the idle arguments.
	Read func(s *logic.State, rule *ir.Rule, args []Term, idle ir.Mask, input Term, rest *Term) logic.Stream
	// Write, if set, offers the first text for ground arguments.
	Write func(meter *budget.Meter, rule *ir.Rule, args []Term) (string, bool)
	// Lexed runs the rules of a file with a lexer: on the front of a text, and backwards on a ground term.
	Lexed struct {
		Read  func(s *logic.State, rule *ir.Rule, args []Term, input, rest Term) logic.Stream
		Write func(meter *budget.Meter, rule *ir.Rule, t Term) (string, bool)
	}
	// Procedure runs a rule that is written in Go on the front of text.
	Procedure func(meter *budget.Meter, p *ir.Procedure, text string) (ir.Result, bool)

	// group, if set, is the tables of the relations in cycle that are being solved.
	group *logic.Group
	cycle *ir.Rule
}

// Goal returns g with env in place of its slots.
func (v *Solver) Goal(g *ir.Goal, env []Term) logic.Goal {
	args := logic.InstantiateAll(g.Args, env)
	inner := make([]logic.Goal, len(g.Goals))
	for i, part := range g.Goals {
		if i == 0 && g.Op != ir.And && g.Op != ir.Or {
			inner[i] = v.apart().Goal(part, env)
		} else {
			inner[i] = v.Goal(part, env)
		}
	}
	switch g.Op {
	case ir.Relate:
		return v.Relate(g.Rule, args)
	case ir.Apply:
		return apply(g.Func, args)
	case ir.Unify:
		return &logic.Eq{A: args[0], B: args[1]}
	case ir.And:
		return logic.All(inner)
	case ir.Or:
		return logic.Any(inner)
	case ir.Negate:
		return negation(g, inner[0])
	case ir.Match:
		return v.apart().match(callee{g.Rule, args[:g.Rule.Arity], g.Idle}, args[g.Rule.Arity], args[g.Rule.Arity+1:])
	}
	return &logic.If{Test: inner[0], Then: inner[1], Else: inner[2], Once: g.Op == ir.Commit}
}

// negation holds if a goal has no answer. It stops the run if the goal has only answers that wait on other goals.
func negation(g *ir.Goal, goal logic.Goal) logic.Goal {
	return logic.Func(func(s *logic.State) logic.Stream {
		start, doubtful := s.Now(), false
		proved := logic.Func(func(s *logic.State) logic.Stream {
			ok := s.Proved(Term{}, start)
			doubtful = doubtful || !ok
			return s.When(ok)
		})
		decide := logic.Func(func(s *logic.State) logic.Stream {
			if doubtful {
				g.Pos.Refuse("this negation cannot be decided, because a goal in it still waits for a variable; bind that first")
			}
			return logic.Stream{Head: s}
		})
		return (&logic.If{Test: logic.All{goal, proved}, Then: logic.Fail, Else: decide, Once: true}).Apply(s)
	})
}

// Relate returns a call of a plain relation.
func (v *Solver) Relate(rule *ir.Rule, args []Term) logic.Goal {
	return logic.Lazy(func(s *logic.State) logic.Goal {
		if rule.Tabled {
			return v.tabledRelation(s, rule, args)
		}
		return v.clauses(s, rule, args)
	})
}

// clausesPerStep is how many heads can be passed over in the time of one step.
const clausesPerStep = 8

func (v *Solver) clauses(s *logic.State, rule *ir.Rule, args []Term) logic.Goal {
	var branches logic.Any
	s.Meter().Charge(len(rule.Clauses) / clausesPerStep)
	for _, c := range rule.Clauses {
		if !MayMatch(s, c.Head, args) {
			continue
		}
		branches = append(branches, logic.Func(func(s *logic.State) logic.Stream {
			s.Meter().Charge(len(c.Vars))
			env := s.NewVars(len(c.Vars))
			stream := s.When(s.UnifyAll(logic.InstantiateAll(c.Head, env), args))
			for i := 0; i < len(c.Items) && !stream.Done(); i++ {
				stream = stream.Then(v.Goal(c.Items[i].Goal, env))
			}
			return stream
		}))
	}
	if len(branches) == 1 {
		return branches[0]
	}
	return branches
}

// MayMatch is a quick test that a head could unify with the arguments. It saves a fork.
func MayMatch(s *logic.State, head, args []Term) bool {
	for i, pattern := range head {
		for arg := s.Walk(args[i]); pattern.Kind() != term.Slot && arg.Kind() != term.Var; {
			if pattern.Kind() != term.Pair || arg.Kind() != term.Pair {
				if !term.Same(pattern, arg) {
					return false
				}
				break
			}
			pattern, arg = pattern.Car(), s.Walk(arg.Car())
		}
	}
	return true
}

// Hoist returns the first of the items that is an action worth running before any text
// is written, because it can pass on what is already known. It returns -1 if there is none.
func Hoist(s *logic.State, items []*ir.Item, env []Term) int {
	known := func(it *ir.Item) (some, all bool) {
		all = true
		it.EachSlot(func(slot int) {
			value := s.Walk(env[slot])
			some, all = some || value.Kind() != term.Var, all && value.Ground()
		})
		return some, all
	}
	// Go relations go first: they are cheap and have few answers.
	if i := slices.IndexFunc(items, func(it *ir.Item) bool {
		g := it.Goal
		return g != nil && (g.Op == ir.Unify || g.Op == ir.Apply &&
			(g.Func.Constrain != nil || g.Func.ModeFor(groundMask(s.ResolveAll(logic.InstantiateAll(g.Args, env)))) != nil || !fits(s, g, env)))
	}); i >= 0 {
		return i
	}
	return slices.IndexFunc(items, func(it *ir.Item) bool {
		if it.Goal == nil || it.Goal.Op == ir.Apply {
			return false
		}
		some, all := known(it)
		return all || it.Goal.Finite || some && (it.Goal.Op == ir.Relate || it.Goal.Op == ir.Or || it.Goal.Op == ir.Match)
	})
}

func fits(s *logic.State, g *ir.Goal, env []Term) bool {
	for i, arg := range g.Args {
		if s.Kinds(logic.Instantiate(arg, env))&g.Func.Accepts[i] == 0 {
			return false
		}
	}
	return true
}

// Pointers returns a pointer to each item of a clause.
func Pointers(c *ir.Clause) []*ir.Item {
	items := make([]*ir.Item, len(c.Items))
	for i := range items {
		items[i] = &c.Items[i]
	}
	return items
}
