package relational

import (
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/print/layout"
	"github.com/trivium-go/trivium/internal/relational/builtin"
	"github.com/trivium-go/trivium/internal/relational/logic"
)

func (t *threading) item(it *ir.Item, in, out Term) logic.Goal {
	return logic.Func(func(s *logic.State) logic.Stream {
		args, value := logic.InstantiateAll(it.Args, t.env), logic.Instantiate(it.Term, t.env)
		c := callee{rule: it.Rule, args: args}
		if len(args) > 0 && it.Rule.Cycle != nil || it.Rule != nil && it.Rule.Endless {
			c.idle = t.clause.Idle(it.Args, t.frame.idle)
		}
		if t.blind { // only an item without variables gets here, and that is read in full
			seeing := *t
			seeing.run = &run{Solver: t.Solver, forwards: true, onText: t.onText}
			return seeing.item(it, in, out).Apply(s)
		}
		switch {
		case it.Op == ir.Literal:
			return spell(s, it.Text, in, out)
		case it.Op == ir.Class:
			return class(s, it, in, out)
		case it.Op == ir.Token:
			return s.When(s.Unify(in, term.Cons(value, out)))
		case it.Op == ir.Action:
			return t.Goal(it.Goal, t.env).Apply(s)
		case it.Op == ir.Progress:
			return s.When(moved(s, t.frame.in, in))
		case it.Op == ir.Nested:
			list := s.NewVar()
			return s.When(s.Unify(in, term.Cons(list, out))).Then(t.call(c, list, Term{}, t.frame))
		case it.Op == ir.Capture:
			return t.capture(s, c, value, in, out)
		case it.Op == ir.External:
			return t.external(s, it.Procedure, value, in, out)
		case it.Op == ir.Call, it.Op == ir.Longest && !t.forwards:
			return t.call(c, in, out, t.frame).Apply(s)
		case it.Lexicon != nil && !t.forwards: // what goes between lexemes is settled once the text is whole
			return s.When(s.Unify(in, term.Cons(term.Ref(term.Opaque, it, 0), out)))
		case it.Op == ir.Skip && !t.forwards:
			return spell(s, it.Flat(), in, out)
		case it.Op == ir.Layout, !t.forwards:
			return logic.Stream{Head: s}
		case it.Op == ir.Peek:
			return t.call(c, in, s.NewVar(), nil).Apply(s)
		case it.Op == ir.Not:
			return logic.Not(t.call(c, in, s.NewVar(), nil)).Apply(s)
		case it.Rule.Endless:
			ends, _ := tails(s, in, Term{})
			return t.lastEnd(c, in, out, ends).Apply(s)
		}
		return t.longest(s, c, in, out)
	})
}

func spell(s *logic.State, text string, in, out Term) logic.Stream {
	s.Meter().Charge(len(text) / 2)
	chars, _ := builtin.Explode(text).Split()
	return s.When(s.Unify(in, term.Improper(chars, out)))
}

func class(s *logic.State, it *ir.Item, in, out Term) logic.Stream {
	if list := s.Walk(in); list.Kind() != term.Var {
		if list.Kind() != term.Pair {
			return logic.Stream{}
		}
		c, _ := builtin.Char(s.Walk(list.Car()))
		return s.When(it.Class.Has(c) && s.Unify(list.Cdr(), out))
	}
	choices := it.Offered()
	return logic.Each(choices.Len(), func(i int) logic.Goal {
		return &logic.Eq{A: in, B: term.Cons(term.Str(string(choices.At(i))), out)}
	}).Apply(s)
}

// stretch returns the elements of a list up to its tail.
func stretch(s *logic.State, list, tail Term) (items []Term) {
	for list, tail = s.Walk(list), s.Walk(tail); !term.Same(list, tail) && list.Kind() == term.Pair; list = s.Walk(list.Cdr()) {
		items = append(items, s.Walk(list.Car()))
	}
	s.Meter().Step(len(items))
	return items
}

// between returns the text, or the tokens, from a list up to its tail.
func (r *run) between(s *logic.State, list, tail Term) Term {
	items := stretch(s, list, tail)
	if !r.onText {
		return term.List(items...)
	}
	doc := layout.Doc{Format: layout.Format{Style: layout.Flat}}
	for _, c := range items {
		if c.Kind() == term.Opaque {
			doc.Put(term.Deref[ir.Item](c))
		} else if c.Text() != "" {
			doc.Write(c.Text())
		}
	}
	return term.Str(string(doc.Render(s.Meter())))
}

// moved reports whether a list holds more than layout before its tail.
func moved(s *logic.State, list, tail Term) bool {
	list, tail = s.Walk(list), s.Walk(tail)
	for !term.Same(list, tail) && list.Kind() == term.Pair && list.Car().Kind() == term.Opaque {
		if it := term.Deref[ir.Item](list.Car()); it.Op == ir.Skip && it.Least != "" {
			return true
		}
		list = s.Walk(list.Cdr())
	}
	return !term.Same(list, tail)
}

func (t *threading) capture(s *logic.State, c callee, value, in, out Term) logic.Stream {
	known := s.Walk(value)
	if t.forwards || !t.onText || known.Kind() == term.Var {
		if t.onText && !s.Require(term.String, known) {
			return logic.Stream{}
		}
		return t.call(c, in, out, t.frame).Apply(s).Then(logic.Func(func(s *logic.State) logic.Stream {
			return s.When(s.Unify(value, t.between(s, in, out)))
		}))
	}
	if known.Kind() != term.String {
		return logic.Stream{}
	}
	// The text is known, so reading it is quicker than writing every text to find it.
	// A guard may look past its end, and is then left to the check of the whole.
	reader := &run{Solver: t.Solver, forwards: true, onText: true}
	read := reader.call(c, builtin.Explode(known.Text()), Term{}, nil)
	switch {
	case len(c.args) == 0 && c.rule.Guarded:
		read = logic.Succeed
	case len(c.args) == 0:
		read = logic.UntilProved(read)
	}
	return spell(s, known.Text(), in, out).Then(read)
}

// lastEnd is longest for a rule whose answers cannot all be looked at.
func (t *threading) lastEnd(c callee, in, out Term, ends []Term) logic.Goal {
	if len(ends) == 0 {
		return logic.Fail
	}
	end := ends[len(ends)-1]
	match := t.call(c, in, end, nil)
	shorter := logic.Lazy(func(*logic.State) logic.Goal { return t.lastEnd(c, in, out, ends[:len(ends)-1]) })
	return &logic.If{Test: logic.Could(match), Then: logic.All{&logic.Eq{A: out, B: end}, match}, Else: shorter}
}

func (t *threading) longest(s *logic.State, c callee, in, out Term) logic.Stream {
	end, start := s.NewVar(), s.Now()
	var best []*logic.State
	bestLength := -1
	matches := t.call(c, in, end, nil).Apply(s)
	s.Meter().Enter(10)
	for found := matches.Next(s); found != nil; found = matches.Next(s) {
		length := 0
		for list := found.Walk(in); !term.Same(list, found.Walk(end)); list = list.Cdr() {
			length++
		}
		if s.Meter().Step(length); length > bestLength {
			best, bestLength = nil, length
		}
		if length == bestLength && (len(c.args) > 0 || best == nil || !best[len(best)-1].Proved(Term{}, start)) {
			best = append(best, found)
		}
	}
	s.Meter().Leave(10)
	return logic.Each(len(best), func(i int) logic.Goal {
		return logic.Func(func(*logic.State) logic.Stream { return best[i].When(best[i].Unify(end, out)) })
	}).Apply(s)
}

// lexed is a call of a rule from a file with a lexer, which needs its text or its term whole.
func (r *run) lexed(c callee, in, out Term) logic.Goal {
	return logic.Func(func(s *logic.State) logic.Stream {
		if r.forwards {
			text, rest := r.between(s, in, Term{}).Text(), s.NewVar()
			return r.Lexed.Read(s, c.rule, c.args, term.Str(text), rest).Then(logic.Func(func(s *logic.State) logic.Stream {
				left := s.Walk(in)
				for range text[:len(text)-len(s.Walk(rest).Text())] {
					left = left.Cdr()
				}
				return s.When(s.Unify(left, out))
			}))
		}
		whole := s.Resolve(c.args[0])
		if !whole.Ground() {
			c.rule.Pos.Refuse("%s is from ANTLR, so a query must give it a whole text or a whole term; gen makes texts", c.rule.Name)
		}
		if text, ok := r.Lexed.Write(s.Meter(), c.rule, whole); ok {
			return spell(s, text, in, out)
		}
		return logic.Stream{}
	})
}

func (t *threading) external(s *logic.State, p *ir.Procedure, value, in, out Term) logic.Stream {
	if !t.forwards {
		text, ok := p.Write(s.Resolve(value))
		if !ok {
			return logic.Stream{}
		}
		return spell(s, text, in, out)
	}
	text := t.between(s, in, Term{}).Text()
	result, ok := t.Procedure(s.Meter(), p, text)
	rest := s.Walk(in)
	for range text[:result.End] {
		rest = rest.Cdr()
	}
	return s.When(ok && s.Unify(value, result.Term) && s.Unify(rest, out))
}
