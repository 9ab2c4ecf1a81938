package logic

// Goal gives the states, extending the one it is handed, in which it holds.
// It takes over that state.
type Goal interface{ Apply(*State) Stream }

// Stream is a lazy sequence of states. Head is nil if no answer is ready, and Rest
// is nil at the end. A stream is read once, so its nodes are reused as it advances.
type Stream struct {
	Head *State
	Rest Thunk
}

// Thunk is the part of a stream that is not yet computed.
type Thunk interface{ force(*run) Stream }

// Next returns the next state, or nil at the end. Any state of the search names the run.
func (st *Stream) Next(search *State) *State {
	for st.Head == nil && st.Rest != nil {
		*st = st.Rest.force(search.run)
	}
	head := st.Head
	st.Head = nil
	return head
}

// Done reports whether the stream is known to have ended.
func (st *Stream) Done() bool { return st.Head == nil && st.Rest == nil }

func (r *run) advance(t Thunk) Stream {
	r.meter.Step(1)
	r.meter.Enter(1)
	st := t.force(r)
	r.meter.Leave(1)
	return st
}

// suspended is a goal that has not started.
type suspended struct {
	goal  Goal
	state *State
}

func (t *suspended) force(r *run) Stream {
	r.meter.Step(1)
	return t.goal.Apply(t.state)
}

// alternating takes turns between two streams, which is what makes the search complete.
type alternating struct{ first, second Thunk }

func interleave(a Stream, b Thunk) Stream {
	switch {
	case b == nil:
		return a
	case a.Rest == nil:
		return Stream{a.Head, b}
	}
	return Stream{a.Head, &alternating{b, a.Rest}}
}

func (t *alternating) force(r *run) Stream {
	a := r.advance(t.first)
	switch {
	case a.Done():
		return r.advance(t.second)
	case a.Rest == nil:
		return Stream{a.Head, t.second}
	}
	t.first, t.second = t.second, a.Rest
	return Stream{a.Head, t}
}

// bound runs a goal on each state of a stream.
type bound struct {
	source Thunk
	goal   Goal
}

// then runs g on s, or puts it off for as long as s is paused.
func (s *State) then(g Goal) Stream {
	if s.paused != nil {
		s.paused.rest = append(s.paused.rest, g)
		return Stream{Head: s}
	}
	return g.Apply(s)
}

func bind(a Stream, g Goal) Stream {
	var rest Thunk
	if a.Rest != nil {
		rest = &bound{a.Rest, g}
	}
	if a.Head == nil {
		return Stream{Rest: rest}
	}
	return interleave(a.Head.then(g), rest)
}

func (t *bound) force(r *run) Stream {
	a := r.advance(t.source)
	var rest Thunk
	if a.Rest != nil {
		t.source, rest = a.Rest, t
	}
	if a.Head == nil {
		return Stream{Rest: rest}
	}
	return interleave(a.Head.then(t.goal), rest)
}

// watched hands a stream to a function once it has an answer or has ended.
type watched struct {
	source Thunk
	then   func(Stream) Stream
}

func watch(a Stream, then func(Stream) Stream) Stream {
	if a.Head == nil && a.Rest != nil {
		return Stream{Rest: &watched{a.Rest, then}}
	}
	return then(a)
}

func (t *watched) force(r *run) Stream {
	a := r.advance(t.source)
	if a.Head == nil && a.Rest != nil {
		t.source = a.Rest
		return Stream{Rest: t}
	}
	return t.then(a)
}

// Pull is a stream whose states come from a function, which returns nil at the end.
type Pull func() *State

func (next Pull) force(*run) Stream {
	if s := next(); s != nil {
		return Stream{s, next}
	}
	return Stream{}
}

// Advance does one step of Next, and returns nil if that gave no state.
func (st *Stream) Advance(search *State) *State {
	if st.Head == nil && st.Rest != nil {
		*st = st.Rest.force(search.run)
	}
	head := st.Head
	st.Head = nil
	return head
}
