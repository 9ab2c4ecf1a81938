package engine

import (
	"io"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/input"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/explain"
	"github.com/trivium-go/trivium/internal/parse/plan"
	"github.com/trivium-go/trivium/internal/relational/logic"
)

// watcher picks the named rules, or every rule if names is nil.
func watcher(names []string) func(string) bool {
	return func(name string) bool { return names == nil || slices.Contains(names, name) }
}

func (r *Runner) planFor(names []string, stream bool) *plan.Plan {
	type key struct {
		names       string
		all, stream bool
	}
	k := key{strings.Join(names, " "), names == nil, stream}
	known, ok := r.watching.Load(k)
	if !ok {
		known, _ = r.watching.LoadOrStore(k, r.compile(plan.Options{Watch: watcher(names), Stream: stream}))
	}
	return known.(*plan.Plan)
}

// Spans returns the first term of a file and the matches of the named rules in it, inner ones first.
func (r *Runner) Spans(meter *budget.Meter, file *source.File, names []string) (Term, []ir.Event) {
	t, events := r.spans(meter, file, names)
	matches := events[:0]
	var gaps ir.GapTrimmer
	for _, e := range events {
		if gaps.Keeps(&e) {
			matches = append(matches, e)
		}
	}
	return t, matches
}

// Gaps returns the gaps between the lexemes of a file, in order.
func (r *Runner) Gaps(meter *budget.Meter, file *source.File) []ir.Event {
	_, gaps := r.spans(meter, file, []string{})
	return gaps
}

// spans is Spans with the gaps among the events, and still in the spans.
func (r *Runner) spans(meter *budget.Meter, file *source.File, names []string) (Term, []ir.Event) {
	r.needText()
	p := r.Parse(meter, file)
	if compiled := r.planFor(names, false); compiled != nil {
		m := compiled.Start(meter, r.parser, file.Text, 0)
		if m.Ties = plan.TakeFirst; m.Next() == plan.Accepted {
			return m.Last(), m.Events()
		}
	}
	if p.machine != nil {
		p.First()
	}
	state := logic.NewState(meter)
	args := state.NewVars(1)
	found := p.chart().SearchWhole(state, r.Entry, args)
	if found.Watch = watcher(names); !found.Next() {
		p.machine = nil
		p.reject()
	}
	return found.State.Reify(args[0]), found.Events()
}

// Events reads a stream and emits each match of the named rules as soon as it is certain.
// Where no plan applies it reads everything first. size is that of the file, or 0.
func (r *Runner) Events(meter *budget.Meter, in io.Reader, size int64, names []string, emit func(ir.Event)) {
	r.needText()
	file, sent := &source.File{}, 0
	if compiled := r.planFor(names, true); compiled != nil && len(compiled.Handed) == 0 && !compiled.Lexes {
		m := compiled.StartStream(meter, r.parser, in, file)
		var gaps ir.GapTrimmer
		send := func(e ir.Event) {
			if gaps.Keeps(&e) {
				sent++
				emit(e)
			}
		}
		m.Emit, m.Ties = send, plan.TakeFirst
		switch m.Next() {
		case plan.Accepted:
			for _, e := range m.Events() {
				send(e)
			}
			return
		case plan.Rejected:
			failure := r.streamFailure(m)
			budget.Abort(failure.Error(explain.Text{File: file, Meter: meter}))
		}
		text, whole := m.Rest()
		if !whole {
			file.At(file.Bytes + len(file.Text)).Reject("this part of the input needs the chart engine, which cannot stream; parse it whole")
		}
		file.Text = text
	} else {
		file.Text = input.ReadAll(meter, in, size)
	}
	_, events := r.Spans(meter, file, names)
	for _, e := range events[min(sent, len(events)):] {
		emit(e)
	}
}

// Trace is a rule's attempt at one offset. Ends is empty if it failed.
type Trace struct {
	Rule         string
	Depth, Start int
	Ends         []int
}

// Trace calls f for each named rule that is entered, from the top down, once for each offset.
func (r *Runner) Trace(meter *budget.Meter, file *source.File, f func(Trace)) {
	session := r.parser.Open(meter, r.Input(meter, file))
	type attempt struct {
		rule   *ir.Rule
		offset int
	}
	seen := map[attempt]bool{}
	var visit func(rule *ir.Rule, start, depth int)
	visit = func(rule *ir.Rule, start, depth int) {
		if seen[attempt{rule, start}] {
			return
		}
		if seen[attempt{rule, start}] = true; rule.Written() {
			f(Trace{rule.Name, depth, start, session.Ends(&ir.Item{Op: ir.Call, Rule: rule}, start)})
			depth++
		}
		meter.Enter(10)
		for _, c := range rule.Clauses {
			offsets := []int{start}
			for i := range c.Items {
				var next []int
				for _, offset := range offsets {
					if it := &c.Items[i]; it.Rule != nil && it.Op != ir.Nested && it.Op != ir.Skip {
						visit(it.Rule, offset, depth)
					}
					next = append(next, session.Ends(&c.Items[i], offset)...)
				}
				slices.Sort(next)
				offsets = slices.Compact(next)
			}
		}
		meter.Leave(10)
	}
	visit(r.Rule, 0, 0)
}

// Accepts reports whether the rule matches all of text.
func (r *Runner) Accepts(meter *budget.Meter, input Term) bool {
	_, ok := r.parse(meter, nil, input).inAnyOrder().Next()
	return ok
}

// AcceptsFront reports whether the rule matches some start of the input.
func (r *Runner) AcceptsFront(meter *budget.Meter, input Term) bool {
	_, ok := r.parser.Open(meter, input).Longest(r.Entry, 0)
	return ok
}
