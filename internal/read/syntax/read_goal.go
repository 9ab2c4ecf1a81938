package syntax

import "github.com/trivium-go/trivium/internal/base/budget"

// goals = conjunction ("|" goals)? | conjunction ("->" | "*->") conjunction ("|" goals)?
func (r *reader) goals() *Goal {
	r.deeper()
	defer func() { r.depth-- }()
	either := &Goal{Op: Or, Pos: r.space()}
	for more := true; more; more = r.accept("|") {
		branch := r.conjunction()
		op := SoftCut
		if r.sees("->") {
			op = Commit
		}
		if r.accept("->") || r.accept("*->") {
			branch = &Goal{Op: op, Pos: branch.Pos, Goals: []*Goal{branch, r.conjunction(), {Op: Or, Pos: branch.Pos}}}
			if r.accept("|") {
				branch.Goals[2] = r.goals()
			}
		}
		either.Goals = append(either.Goals, branch)
	}
	return unwrapped(either)
}

// conjunction = goal ("," goal)*
func (r *reader) conjunction() *Goal {
	all := &Goal{Op: And, Pos: r.space()}
	for more := true; more; more = r.accept(",") {
		all.Goals = append(all.Goals, r.goal())
	}
	return unwrapped(all)
}

func unwrapped(g *Goal) *Goal {
	if len(g.Goals) == 1 {
		return g.Goals[0]
	}
	return g
}

// goal = term ("=" | "!=") term | "!" goal | "(" goals ")" | call ("<=>" term ("\" term)?)?
func (r *reader) goal() *Goal {
	at := r.space()
	switch {
	case r.touching("!"):
		r.deeper()
		defer func() { r.depth-- }()
		return &Goal{Op: Negate, Pos: at, Goals: []*Goal{r.goal()}}
	case r.peek() == '$' || r.seesEquation():
		equation := &Goal{Op: Unify, Pos: at, Args: []Term{r.term()}}
		if r.accept("!=") {
			equation.Op = Differ
		} else if !r.accept("=") {
			r.expected(`"=" or "!="`)
		}
		equation.Args = append(equation.Args, r.term())
		return equation
	case r.touching("("):
		return enclosed(r, r.goals, ")")
	}
	call := r.call("a goal")
	if !r.accept("<=>") {
		if call.Op != Call {
			r.expected(`"<=>"`)
		}
		return Relating(call)
	}
	match := &Goal{Op: Match, Pos: at, Call: call, Args: []Term{r.term()}}
	if r.accept(`\`) {
		match.Args = append(match.Args, r.term())
	}
	return match
}

// Relating returns the goal that calls a relation as a body calls a rule.
func Relating(call *Body) *Goal {
	g := &Goal{Op: Relate, Pos: call.Pos, Name: call.Text, Args: call.Args}
	if len(call.Items) > 0 {
		g.Call = &Body{Op: Call, Pos: call.Pos, Text: call.Text, Items: call.Items}
	}
	return g
}

// AsCall undoes Relating.
func (g *Goal) AsCall() *Body {
	call := &Body{Op: Call, Pos: g.Pos, Text: g.Name, Args: g.Args}
	if g.Call != nil {
		call.Items = g.Call.Items
	}
	return call
}

// seesEquation looks past one term, because "(" opens both a list and a group of goals.
func (r *reader) seesEquation() bool {
	ahead := *r
	return budget.Catch(func() { ahead.term() }) == nil && (ahead.sees("=") || ahead.sees("!="))
}
