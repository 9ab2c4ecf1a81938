package relational

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/relational/builtin"
	"github.com/trivium-go/trivium/internal/relational/logic"
)

// Match returns the goal rule[args] <=> input.
func (v *Solver) Match(rule *ir.Rule, args []Term, input Term) logic.Goal {
	return v.match(callee{rule: rule, args: args}, input, nil)
}

// ReadsAs holds if parsing the input with a rule of one argument, and nothing known beforehand, can give t.
func (v *Solver) ReadsAs(rule *ir.Rule, t, input Term) logic.Goal {
	return logic.Lazy(func(s *logic.State) logic.Goal {
		if !rule.Sensitive {
			return v.Match(rule, []Term{t}, input)
		}
		read := s.NewVars(1)
		return logic.All{v.Match(rule, read, input), &logic.Eq{A: read[0], B: t}}
	})
}

// match picks the direction from what is known of the input. rest has at most one element.
func (v *Solver) match(c callee, given Term, rest []Term) logic.Goal {
	return logic.Lazy(func(s *logic.State) logic.Goal {
		rule, input := c.rule, s.Resolve(given)
		onList := input.Kind() == term.Pair || input.Kind() == term.Nil
		switch {
		case onList && rule.Text, input.Kind() == term.String && rule.Tokens:
			return logic.Fail
		case input.Ground() && (onList || input.Kind() == term.String):
			return v.read(c, input, rest)
		case input.Ground():
			return logic.Fail
		}
		// Lookahead, order and longest match are defined forwards, so they are checked that way.
		check := logic.Succeed
		if rule.Guarded {
			check = v.check(rule, slices.Concat(c.args, []Term{input}, rest))
		}
		if onList || rule.Tokens {
			return logic.All{v.writeTokens(s, c, input, rest), check}
		}
		all := logic.All{v.writeText(s, c, input, rest), check}
		if known := s.ResolveAll(c.args); v.Write != nil && len(rest) == 0 && term.List(known...).Ground() {
			if text, ok := v.Write(s.Meter(), rule, known); ok {
				return logic.Sequence(&logic.Eq{A: input, B: term.Str(text)}, all)
			}
		}
		return all
	})
}

// check matches once the input has no variables. Its terms are those of a Match goal.
func (v *Solver) check(rule *ir.Rule, terms []Term) logic.Goal {
	return logic.Func(func(s *logic.State) logic.Stream {
		input := s.Resolve(terms[rule.Arity])
		if input.Ground() {
			return v.match(callee{rule: rule, args: terms[:rule.Arity]}, input, terms[rule.Arity+1:]).Apply(s)
		}
		s.Await(&logic.Delay{
			Shown: term.List(term.Sym(rule.Name), input),
			Of:    term.Ref(term.Opaque, rule, 0), Args: terms, Resume: func(terms []Term) logic.Goal { return v.check(rule, terms) },
		}, []Term{firstVar(input)})
		return logic.Stream{Head: s}
	})
}

func (v *Solver) read(c callee, input Term, rest []Term) logic.Goal {
	return logic.Func(func(s *logic.State) logic.Stream {
		if v.Read != nil && len(rest) == 0 {
			return v.Read(s, c.rule, c.args, c.idle, input, nil)
		} else if v.Read != nil {
			return v.Read(s, c.rule, c.args, c.idle, input, &rest[0])
		}
		r, list := &run{Solver: v, forwards: true, onText: input.Kind() == term.String}, input
		if r.onText {
			s.Meter().Charge(len(input.Text()) / 2)
			list = builtin.Explode(input.Text())
		}
		if len(rest) == 0 {
			return r.call(c, list, Term{}, nil).Apply(s)
		}
		out := s.NewVar()
		leaves := logic.Func(func(s *logic.State) logic.Stream { return s.When(s.Unify(rest[0], r.between(s, out, Term{}))) })
		if c.rule.Endless { // an end that will not do may have no end of answers
			ends, _ := tails(s, list, Term{})
			someEnd := logic.Each(len(ends), func(i int) logic.Goal { return &logic.Eq{A: out, B: ends[i]} })
			return logic.All{someEnd, leaves, r.call(c, list, out, nil)}.Apply(s)
		}
		return logic.All{r.call(c, list, out, nil), leaves}.Apply(s)
	})
}

func (v *Solver) writeTokens(s *logic.State, c callee, input Term, rest []Term) logic.Goal {
	r := &run{Solver: v}
	if len(rest) == 0 {
		return r.call(c, input, Term{}, nil)
	}
	out := s.NewVar()
	return logic.All{r.call(c, input, out, nil), &logic.Eq{A: out, B: rest[0]}}
}

func (v *Solver) writeText(s *logic.State, c callee, input Term, rest []Term) logic.Goal {
	r, list := &run{Solver: v, onText: true}, s.NewVar()
	return logic.All{r.call(c, list, Term{}, nil), logic.Func(func(s *logic.State) logic.Stream {
		text := r.between(s, list, Term{})
		if len(rest) == 0 {
			return s.When(s.Unify(input, text))
		}
		return apply(builtin.Concat, []Term{text, rest[0], input}).Apply(s)
	})}
}
