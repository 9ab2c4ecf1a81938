package logic

import "github.com/trivium-go/trivium/internal/base/term"

// Tabled is a call that is solved once, however often it is made, and gives each distinct answer once.
//
// A call that may depend on itself is not solved again inside itself. Its state is paused instead, and
// gathers the goals that were to follow. It is resumed with each answer as that is found. With
//
//	path[$x $y] :- edge[$x $y];  path[$x $y] :- path[$x $z], edge[$z $y];
//
// the second clause of path[a $y] pauses with edge[$z $y] to follow, and so extends each path that is found.
// When nothing is left to resume, the tables are complete. This is SLG resolution.
type Tabled struct {
	// Key is equal for calls that have the same answers, and an answer is a value for each of Vars.
	Key  Term
	Vars []Term
	// Within, if set, is the group of the call that this one may depend on in turn. No If may stand
	// between the two, since a paused state is neither an answer nor the lack of one.
	Within *Group
	// Solve returns the call as a goal for a state that knows nothing, and its variables there.
	Solve func(*Group, *State) (vars []Term, goal Goal)
	// Circular stops the run, where the call depends on itself without being Within its group.
	Circular func()
}

// Group is tables that may depend on each other, and so are complete together.
type Group struct {
	tables  term.Table[table]
	jobs    []job // a queue, so that none starves
	running bool
}

// Size returns the number of distinct calls in the group.
func (g *Group) Size() int { return len(g.tables.Values) }

type table struct {
	group    *Group
	key      Term
	vars     []Term
	answers  []*Snapshot
	seen     term.Set
	waiting  []*pause
	complete bool
}

// job is a stream of answers for its owner, and of paused states.
type job struct {
	owner  *table
	stream Thunk
}

// pause is a derivation of the table owner that waits for the answers of the table on.
type pause struct {
	owner, on *table
	state     *State
	vars      []Term
	rest      []Goal
}

// Apply gives the answers of the call, or pauses s.
func (c *Tabled) Apply(s *State) Stream {
	known, _ := s.run.tables.At(c.Key, &s.run.hasher)
	switch {
	case c.Within != nil && (*known == nil || !(*known).complete):
		s.paused = &pause{on: c.Within.open(c, s.run), state: s, vars: c.Vars}
		return Stream{Head: s}
	case *known == nil:
		*known = new(Group).open(c, s.run)
	}
	return Stream{Rest: &reader{call: c, table: *known, state: s}}
}

func (g *Group) open(c *Tabled, r *run) *table {
	t, isNew := g.tables.At(c.Key, &r.hasher)
	if isNew {
		const cost = 10
		r.meter.Charge(cost)
		r.scopes++
		blank := &State{run: r, scope: r.scopes}
		vars, goal := c.Solve(g, blank)
		t.group, t.key, t.vars = g, c.Key, vars
		g.jobs = append(g.jobs, job{t, &suspended{goal, blank}})
	}
	return t
}

// reader gives the answers of a table from outside its group, and works on the group when it needs more.
type reader struct {
	call  *Tabled
	table *table
	state *State
	given int
}

func (rd *reader) force(r *run) Stream {
	t := rd.table
	if rd.given == len(t.answers) && !t.complete {
		if t.group.running {
			rd.call.Circular()
		}
		t.group.work(r)
	}
	var st Stream
	if rd.given < len(t.answers) {
		st = t.answers[rd.given].Restore(rd.call.Vars).Apply(rd.state.Fork())
		rd.given++
	}
	if rd.given == len(t.answers) && t.complete {
		return st
	}
	return interleave(st, rd)
}

// work advances the first job by one step.
func (g *Group) work(r *run) {
	j := g.jobs[0]
	g.jobs[0], g.jobs = job{}, g.jobs[1:]
	if !j.owner.complete {
		g.running = true
		st := r.advance(j.stream)
		g.running = false
		switch s := st.Head; {
		case s == nil:
		case s.paused != nil:
			g.wait(j.owner, s)
		default:
			g.record(j.owner, s)
		}
		if st.Rest != nil {
			g.jobs = append(g.jobs, job{j.owner, st.Rest})
		}
	}
	if len(g.jobs) > 0 {
		return
	}
	for _, t := range g.tables.Values {
		known, _ := r.tables.At(t.key, &r.hasher)
		*known, t.complete, t.waiting, t.seen = t, true, nil, term.Set{}
	}
}

func (g *Group) wait(owner *table, s *State) {
	p := s.paused
	s.paused, p.owner, p.on.waiting = nil, owner, append(p.on.waiting, p)
	for _, answer := range p.on.answers {
		g.resume(p, answer)
	}
}

func (g *Group) record(t *table, s *State) {
	answer := s.Save(t.vars, Mark{})
	if s.run.meter.Charge(1); t.seen.Add(answer.Key, &s.run.hasher) {
		t.answers, t.complete = append(t.answers, answer), answer.Certain()
		for _, p := range t.waiting {
			g.resume(p, answer)
		}
	}
}

func (g *Group) resume(p *pause, answer *Snapshot) {
	const cost = 8
	p.state.run.meter.Charge(cost)
	g.jobs = append(g.jobs, job{p.owner, &suspended{All{answer.Restore(p.vars), All(p.rest)}, p.state.Fork()}})
}
