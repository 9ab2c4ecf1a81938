package relational

import (
	"github.com/trivium-go/trivium/internal/builtin"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/logic"
	"github.com/trivium-go/trivium/internal/term"
)

// Match returns the goal rule[args] <=> input.
func (v *Solver) Match(rule *ir.Rule, args []Term, input Term) logic.Goal {
	return v.match(rule, args, input, nil)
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
func (v *Solver) match(rule *ir.Rule, args []Term, given Term, rest []Term) logic.Goal {
	return logic.Lazy(func(s *logic.State) logic.Goal {
		input := s.Resolve(given)
		onList := input.Kind() == term.Pair || input.Kind() == term.Nil
		switch {
		case onList && rule.Text, input.Kind() == term.String && rule.Tokens:
			return logic.Fail
		case input.Ground() && (onList || input.Kind() == term.String):
			return v.read(rule, args, input, rest)
		case input.Ground():
			return logic.Fail
		}
		// Lookahead, order and longest match are defined forwards, so they are checked that way.
		check := logic.Succeed
		if rule.Guarded {
			shown := term.List(term.Sym(rule.Name), input)
			check = whenGround(input, shown, v.match(rule, args, input, rest))
		}
		if onList || rule.Tokens {
			return logic.All{v.writeTokens(s, rule, args, input, rest), check}
		}
		all := logic.All{v.writeText(s, rule, args, input, rest), check}
		if known := s.ResolveAll(args); v.Write != nil && len(rest) == 0 && term.List(known...).Ground() {
			if text, ok := v.Write(s.Meter(), rule, known); ok {
				return logic.Sequence(&logic.Eq{A: input, B: term.Str(text)}, all)
			}
		}
		return all
	})
}

func (v *Solver) read(rule *ir.Rule, args []Term, input Term, rest []Term) logic.Goal {
	return logic.Func(func(s *logic.State) logic.Stream {
		if v.Read != nil && len(rest) == 0 {
			return v.Read(s, rule, args, input, nil)
		} else if v.Read != nil {
			return v.Read(s, rule, args, input, &rest[0])
		}
		r, list := &run{Solver: v, forwards: true, onText: input.Kind() == term.String}, input
		if r.onText {
			list = builtin.Explode(input.Text())
		}
		if len(rest) == 0 {
			return r.call(rule, args, list, Term{}, nil).Apply(s)
		}
		out := s.NewVar()
		return logic.All{r.call(rule, args, list, out, nil), logic.Func(func(s *logic.State) logic.Stream {
			return s.When(s.Unify(rest[0], r.between(s, out, Term{})))
		})}.Apply(s)
	})
}

func (v *Solver) writeTokens(s *logic.State, rule *ir.Rule, args []Term, input Term, rest []Term) logic.Goal {
	r := &run{Solver: v}
	if len(rest) == 0 {
		return r.call(rule, args, input, Term{}, nil)
	}
	out := s.NewVar()
	return logic.All{r.call(rule, args, input, out, nil), &logic.Eq{A: out, B: rest[0]}}
}

func (v *Solver) writeText(s *logic.State, rule *ir.Rule, args []Term, input Term, rest []Term) logic.Goal {
	r, list := &run{Solver: v, onText: true}, s.NewVar()
	return logic.All{r.call(rule, args, list, Term{}, nil), logic.Func(func(s *logic.State) logic.Stream {
		text := r.between(s, list, Term{})
		if len(rest) == 0 {
			return s.When(s.Unify(input, text))
		}
		return apply(builtin.Concat, []Term{text, rest[0], input}).Apply(s)
	})}
}
