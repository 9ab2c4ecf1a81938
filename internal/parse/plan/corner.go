package plan

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// corner turns left recursion into loops, through however many rules it passes. This is the left-corner
// transformation: read a clause that does not recurse, and then grow its match until it is one of the goal. With
//
//	prefix[$v] <=> var[$v];     var[$n] <=> name[$n];     var[(dot $p $n)] <=> prefix[$p] "." name[$n];
//
// and the goal prefix, the rules are
//
//	prefix[$r]          <=> name[$n] after-var[$n $r];
//	after-var[$v $r]    <=> after-prefix[$v $r];
//	after-prefix[$p $r] <=> "." name[$n] after-var[(dot $p $n) $r];
//	after-prefix[$r $r] <=> "";
type corner struct {
	*rewriter
	goal    *ir.Rule
	members []*ir.Rule
	// passed holds the arguments that every member hands on unchanged, and blind leaves out the others, which nothing needs.
	passed ir.Mask
	blind  bool
	after  map[*ir.Rule]*ir.Rule
}

// maxCornerClauses bounds the code, of which each member of a cycle may get its own copy.
const maxCornerClauses = 20_000

// recursesLeft returns the member that a clause starts with, or nil.
func recursesLeft(c *ir.Clause) *ir.Rule {
	if i := lead(c); i >= 0 && c.Items[i].Op == ir.Call && c.Items[i].Rule.LeftCycle == c.Rule.LeftCycle {
		return c.Items[i].Rule
	}
	return nil
}

// fromCorner returns the form of a left-recursive rule, or else why it can have none.
func (w *rewriter) fromCorner(goal *ir.Rule, blind bool) (*ir.Rule, string) {
	k := &corner{rewriter: w, goal: goal, members: []*ir.Rule{goal}, passed: ir.Full(goal.Arity), blind: blind, after: map[*ir.Rule]*ir.Rule{}}
	clauses := 0
	for i := 0; i < len(k.members); i++ {
		for _, c := range k.members[i].Clauses {
			clauses++
			if first := recursesLeft(c); first != nil {
				k.passed &= handedOn(c)
				k.blind = k.blind && !consultsOperand(c)
				if !slices.Contains(k.members, first) {
					k.members = append(k.members, first)
				}
			}
		}
	}
	k.blind = k.blind && k.passed == 0 && !slices.ContainsFunc(k.members, w.watches)
	for _, member := range k.members {
		if reason := k.whyNot(member); reason != "" {
			return nil, reason
		}
	}
	if clauses*len(k.members) > maxCornerClauses {
		return nil, "its left recursion passes through too many rules"
	}
	return k.form(), ""
}

func (k *corner) whyNot(r *ir.Rule) string {
	blocked := false
	for _, c := range r.Clauses {
		first := recursesLeft(c)
		for i := range c.Items {
			if c.LeftRecursive(i) && (first == nil || i != lead(c)) || r.Repeat {
				return "its left recursion comes after something that may read nothing"
			}
		}
		if blocked = blocked || c.Blocks; blocked && first != nil {
			return "an ordered clause can shut out a left-recursive one"
		}
		if first != nil && first.Sensitive && first.Helper && !areDistinctVariables(c.Items[lead(c)].Args) {
			return dependsOnAttribute
		}
	}
	switch all := ir.Full(r.Arity); {
	case r.Loops && derivesItself(r, r, map[*ir.Rule]bool{}):
		return "it can derive itself without reading anything"
	case isExternal(r):
		return "its left recursion passes through a rule that is written in Go"
	case k.modes.Grounds(r, k.passed) != all, r.Sensitive && (!r.Helper || r == k.goal) && k.passed|r.Fresh() != all:
		return dependsOnAttribute
	}
	return ""
}

// derivesItself reports whether a match of from can be one of goal with nothing more read.
func derivesItself(goal, from *ir.Rule, seen map[*ir.Rule]bool) bool {
	seen[goal] = true
	return slices.ContainsFunc(goal.Clauses, func(c *ir.Clause) bool {
		first := recursesLeft(c)
		if first == nil || ir.Shortest(c.Items[lead(c)+1:]) > 0 || isRefuted(c) {
			return false
		}
		return first == from || !seen[first] && derivesItself(first, from, seen)
	})
}

// isRefuted finds a clause that is switched off by !"", as one of a higher-order rule can be.
func isRefuted(c *ir.Clause) bool {
	return slices.ContainsFunc(c.Items, func(it ir.Item) bool {
		if it.Rule == nil || it.Rule.Cycle != nil || len(it.Rule.Clauses) != 1 {
			return false
		}
		only := it.Rule.Clauses[0]
		return it.Op == ir.Not && it.Rule.Arity == 0 && len(only.Items) == 0 || it.Op == ir.Call && isRefuted(only)
	})
}

const dependsOnAttribute = "its left-recursive call depends on an attribute that changes"

func areDistinctVariables(args []Term) bool {
	return !slices.ContainsFunc(args, func(t Term) bool { return t.Kind() != term.Slot || count(t, args...) > 1 })
}

// pick returns the arguments that change from round to round, or else the others.
func (k *corner) pick(args []Term, changing bool) []Term {
	return pick(args, k.passed, changing, k.blind)
}

func (k *corner) form() *ir.Rule {
	made, goal := k.derive(k.goal, k.goal.Arity), ir.Slots(0, k.goal.Arity)
	k.starts[made] = slices.ContainsFunc(k.members, k.watches)
	for _, member := range k.members {
		arity := len(k.pick(ir.Slots(0, member.Arity), true)) + len(k.pick(goal, true)) + len(k.pick(goal, false))
		k.after[member] = k.continuation(member, arity)
	}
	var starts []*ir.Clause
	growers := map[*ir.Rule][]*ir.Clause{}
	for _, member := range k.members {
		var seeds []*ir.Clause
		for i, c := range k.prepared(member) {
			first := recursesLeft(member.Clauses[i])
			if first == nil {
				seeds = append(seeds, c)
				continue
			}
			grower, results := k.extend(c, member, c.Items[1:])
			grower.Head = slices.Concat(k.pick(c.Items[0].Args, true), k.pick(results, true), k.pick(results, false))
			growers[first] = append(growers[first], grower)
		}
		if len(seeds) > 0 {
			starts = append(starts, k.start(member, seeds))
		}
	}
	stop := &ir.Clause{Pos: k.goal.Pos, Head: slices.Concat(k.pick(goal, true), k.pick(goal, true), k.pick(goal, false)), Vars: make([]string, len(goal))}
	growers[k.goal] = append(growers[k.goal], stop)
	for _, member := range k.members {
		k.fill(k.after[member], growers[member])
	}
	k.fill(made, starts)
	return made
}

// start returns the goal's clause that begins with the seeds of one member. They keep their order among themselves.
func (k *corner) start(member *ir.Rule, seeds []*ir.Clause) *ir.Clause {
	seed, args := k.continuation(member, member.Arity), ir.Slots(0, member.Arity)
	if k.fill(seed, seeds); member != k.goal {
		seed.Label = member.Label
	}
	whole := &ir.Clause{Pos: seeds[0].Pos, Head: args, Vars: make([]string, member.Arity)}
	made, results := k.extend(whole, member, []ir.Item{{Op: ir.Call, Rule: seed, Args: args}})
	made.Head = results
	return made
}

// extend returns a clause that reads the items of a member's and what may follow those, and the goal's arguments in it.
func (k *corner) extend(c *ir.Clause, member *ir.Rule, items []ir.Item) (*ir.Clause, []Term) {
	made, results := &ir.Clause{Pos: c.Pos, Vars: slices.Clip(c.Vars)}, make([]Term, k.goal.Arity)
	for i := range results {
		if k.passed.Has(i) {
			results[i] = c.Head[i]
		} else {
			results[i] = newVar(made)
		}
	}
	args := slices.Concat(k.pick(c.Head, true), k.pick(results, true), k.pick(results, false))
	made.Items = append(slices.Clone(items), ir.Item{Op: ir.Call, Rule: k.after[member], Args: args})
	return made, results
}
