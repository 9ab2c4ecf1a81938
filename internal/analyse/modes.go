package analyse

import (
	"slices"

	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

// Modes works out which arguments a forward call makes ground. It is not safe for concurrent use.
type Modes struct {
	grounds map[mode]ir.Mask
	users   map[mode][]mode
	current *mode
	// lenient, if set, lets a variable in an optional part count as ground.
	lenient *results
}

type mode struct {
	rule  *ir.Rule
	known ir.Mask
}

// NewModes returns a solver that knows nothing yet.
func NewModes() *Modes { return &Modes{grounds: map[mode]ir.Mask{}, users: map[mode][]mode{}} }

// Grounds returns the arguments that are ground after a call in which the known ones
// were before. It leaves out any that the rule may consult before it binds them.
func (m *Modes) Grounds(r *ir.Rule, known ir.Mask) ir.Mask {
	key := mode{r, known}
	if _, ok := m.grounds[key]; !ok {
		m.grounds[key] = ir.Full(r.Arity)
		m.revise(key)
	}
	if users := m.users[key]; m.current != nil && (len(users) == 0 || users[len(users)-1] != *m.current) {
		m.users[key] = append(users, *m.current)
	}
	return m.grounds[key]
}

func (m *Modes) revise(key mode) {
	if key.known == ir.Full(key.rule.Arity) {
		return
	}
	outer := m.current
	m.current = &key
	mask := ir.Full(key.rule.Arity)
	for _, c := range key.rule.Clauses {
		f := flow{m, make([]state, len(c.Vars))}
		f.ground(c.Head, key.known)
		for i := range c.Items {
			f.item(&c.Items[i])
		}
		if m.lenient != nil && key.rule.Helper {
			f.touch(term.List(c.Head...), grounded)
		}
		mask &= f.known(c.Head)
	}
	if m.lenient != nil && !key.rule.Helper {
		mask &= m.lenient.shaped[key.rule] | m.lenient.strict.Grounds(key.rule, key.known)
	}
	m.current = outer
	if mask &= m.grounds[key]; mask != m.grounds[key] {
		users := m.users[key]
		m.grounds[key], m.users[key] = mask, nil
		for _, user := range users {
			m.revise(user)
		}
	}
}

// state is what a clause has done with a variable so far.
type state uint8

const (
	untouched state = iota
	grounded
	consulted
)

type flow struct {
	*Modes
	vars []state
}

func (f flow) known(args []term.Term) ir.Mask {
	mask := ir.Full(len(args))
	for i, arg := range args {
		arg.EachVar(func(v term.Term) {
			if f.vars[v.Index()] != grounded {
				mask &^= 1 << i
			}
		})
	}
	return mask
}

func (f flow) touch(t term.Term, as state) {
	t.EachVar(func(v term.Term) {
		if f.vars[v.Index()] == untouched {
			f.vars[v.Index()] = as
		}
	})
}

func (f flow) ground(args []term.Term, mask ir.Mask) {
	for i, arg := range args {
		if mask.Has(i) {
			f.touch(arg, grounded)
		}
	}
}

func (f flow) item(it *ir.Item) {
	switch {
	case it.Goal != nil:
		f.goal(it.Goal)
	case it.Op == ir.Not:
		f.touch(term.List(it.Args...), consulted)
	case it.Rule != nil:
		grounds := f.Grounds(it.Rule, f.known(it.Args))
		if f.lenient != nil && it.Looks() { // knowing an optional variable is meant to change what this matches
			grounds &= ir.Full(it.Rule.Collected) | f.lenient.strict.Grounds(it.Rule, f.known(it.Args))
		}
		f.ground(it.Args, grounds)
		if it.Looks() || it.Rule.Arity > 0 && !it.Rule.Repeat {
			f.touch(term.List(it.Args...), consulted)
		}
	}
	f.touch(it.Term, grounded)
}

func (f flow) goal(g *ir.Goal) {
	known := f.known(g.Args)
	switch g.Op {
	case ir.Unify:
		if known != 0 {
			f.ground(g.Args, 0b11)
		}
	case ir.Apply:
		if mode := g.Func.ModeFor(known); mode != nil && !mode.Open {
			f.ground(g.Args, ir.Full(len(g.Args)))
		}
	case ir.Relate:
		f.ground(g.Args, f.Grounds(g.Rule, known))
	case ir.Match:
		if known.Has(g.Rule.Arity) {
			f.ground(g.Args, f.Grounds(g.Rule, known&ir.Full(g.Rule.Arity))|^ir.Full(g.Rule.Arity))
		}
	case ir.And:
		for _, inner := range g.Goals {
			f.goal(inner)
		}
	case ir.Or:
		f.branches(g.Goals)
	case ir.SoftCut, ir.Commit:
		f.branches([]*ir.Goal{{Op: ir.And, Goals: g.Goals[:2]}, g.Goals[2]})
	case ir.Negate:
		g.Walk(func(g *ir.Goal) { f.touch(term.List(g.Args...), consulted) })
	}
}

// branches keeps what every branch does.
func (f flow) branches(goals []*ir.Goal) {
	before := slices.Clone(f.vars)
	for i, s := range before {
		if s == untouched {
			f.vars[i] = grounded
		}
	}
	for _, g := range goals {
		branch := flow{f.Modes, slices.Clone(before)}
		branch.goal(g)
		for i, s := range branch.vars {
			if s != grounded && f.vars[i] != consulted {
				f.vars[i] = s
			}
		}
	}
}
