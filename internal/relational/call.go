package relational

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/relational/logic"
)

// Call is a call as a table knows it: apart from the names of its variables, and from what constrains them.
type Call struct {
	Key Term
	// Vars holds the caller's variables that are not idle. An answer is a value for each.
	Vars    []Term
	pattern Term
	idle    ir.Mask
}

// NewCall returns the call of a rule at a place, which is any ground term.
func NewCall(s *logic.State, rule *ir.Rule, place Term, args []Term, idle ir.Mask) *Call {
	c, wanted := &Call{idle: idle}, slices.Clone(args)
	for i := range wanted {
		if idle.Has(i) {
			wanted[i] = Term{}
		}
	}
	c.pattern, c.Vars = s.Variant(term.List(wanted...))
	c.Key = term.List(term.Ref(term.Opaque, rule, int(idle)), place, c.pattern)
	return c
}

// Copy returns the arguments with new variables, and those that stand for Vars.
func (c *Call) Copy(s *logic.State) (args, vars []Term) {
	vars = s.NewVars(len(c.Vars))
	args, _ = s.Copy(c.pattern, vars).Split()
	return Steadfast(s, args, c.idle), vars
}

// Steadfast returns args with a new variable in each masked place.
func Steadfast(s *logic.State, args []Term, mask ir.Mask) []Term {
	passed := slices.Clone(args)
	for i := range passed {
		if mask.Has(i) {
			passed[i] = s.NewVar()
		}
	}
	return passed
}

// Overgrown returns the arguments to leave unbound in a cycle that began with first and has made so many calls.
// Without that, q[$i] <=> q[(s $i)] would make new calls for ever. It changes no answer of a rule that is not Sensitive.
func Overgrown(s *logic.State, rule *ir.Rule, args []Term, first *Call, calls int) ir.Mask {
	const manyCalls = 32
	if calls < manyCalls || rule.Sensitive {
		return 0
	}
	size := term.Size(first.pattern, s.Meter().Steps)
	s.Meter().Charge(len(args) * size / term.PairsPerStep)
	return ir.Where(args, func(arg Term) bool { return term.Size(s.Resolve(arg), size+1) > size })
}

// OneAnswer reports whether a call can tell its caller no more than that it holds.
func OneAnswer(s *logic.State, args []Term, idle ir.Mask) bool {
	return groundMask(s.ResolveAll(args))|idle == ir.Full(len(args))
}
