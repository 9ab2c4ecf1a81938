package explain

import (
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/relational"
	"github.com/trivium-go/trivium/internal/relational/logic"
)

// Refusal says why text of the right form was turned down.
type Refusal struct {
	// offset is how far the parse had come, and at is the place to show.
	offset, at int
	message    string
	// own is set if the grammar's author wrote the message.
	own bool
	// Disagreement is set if two texts had to agree.
	Disagreement
}

// Disagreement is a text that was refused for being another than one that came earlier, at an offset.
type Disagreement struct {
	Found, Wanted string
	WantedAt      int
}

// Scene is what an action with an @error saw when it failed.
type Scene struct {
	Solver *relational.Solver
	State  *logic.State
	Env    []term.Term
	// Text starts at the offset Base. Events holds the matches so far, if the parser was told to keep them.
	Text   string
	Base   int
	Events []ir.Event
}

// IsRefusal reports whether an action or an attribute failed where the parse came furthest.
func (f *Failure) IsRefusal() bool { return f.refusal != nil && f.refusal.offset == f.Offset() }

// HasOwnMessage reports whether an @error explains the failure. That is better placed with the events of its scene.
func (f *Failure) HasOwnMessage() bool {
	return f.IsRefusal() && f.refusal.own
}

// Refuse notes that an action or an attribute turned down the text before an offset. scene is called only for an @error.
func (f *Failure) Refuse(offset int, it *ir.Item, scene func() Scene) {
	own := it.Message != nil
	if it.Op == ir.Not || it.Op == ir.Peek {
		f.Expect(Failed(it, offset, 0))
		return
	}
	if old := f.refusal; it.Op == ir.Action && it.Label == "" || old != nil && (offset < old.offset || offset == old.offset && (old.own || !own)) {
		return
	}
	r := &Refusal{offset: offset, at: offset, own: own, message: "this does not agree with what came before it"}
	switch {
	case own && f.Terse:
	case own:
		scene().word(it, r)
	case it.Op == ir.Action && it.Owner != nil:
		r.message = "the text before this point is not a valid " + noun(it.Owner.Called())
	case it.Rule != nil && it.Op != ir.Capture:
		r.message = "this " + noun(it.Rule.Called()) + " does not agree with what came before it"
	}
	f.refusal = r
}

// Disagree gives the reason for the refusal at an offset.
func (f *Failure) Disagree(offset int, d Disagreement) {
	if r := f.refusal; r != nil && r.offset == offset && r.Wanted == "" {
		r.Disagreement = Disagreement{strings.Clone(d.Found), strings.Clone(d.Wanted), d.WantedAt}
	}
}

// Disagreement returns the zero one if the parse stopped for another reason.
func (f *Failure) Disagreement() Disagreement {
	if !f.IsRefusal() {
		return Disagreement{}
	}
	return f.refusal.Disagreement
}

// word fills in an @error. A negation fails because its goal has an answer, which gives the variables their values.
func (s Scene) word(it *ir.Item, r *Refusal) {
	state := s.State
	if it.Goal.Op == ir.Negate {
		answers := s.Solver.Goal(it.Goal.Goals[0], s.Env).Apply(state.Fork())
		if found := answers.Next(state); found != nil {
			state = found
		}
	}
	var text strings.Builder
	for i, part := range it.Message.Parts {
		if text.WriteString(part); i < len(it.Message.Values) {
			text.WriteString(shown(state.Resolve(s.Env[it.Message.Values[i].Index()])))
		}
	}
	r.message = source.Visible(text.String())
	for _, variable := range it.Message.Sources {
		if at, ok := s.origin(state.Resolve(s.Env[variable.Index()])); ok {
			r.at = at
			return
		}
	}
}

func shown(value term.Term) string {
	switch {
	case !value.Ground():
		return "this"
	case value.Kind() == term.String && value.Text() != "", value.Kind() == term.Symbol:
		return shortened(value.Text())
	}
	return value.Brief()
}

// origin returns where the text of a value starts: that of the last rule to give it, or else of its first part.
func (s Scene) origin(value term.Term) (int, bool) {
	const mostParts = 8
	todo := []term.Term{value}
	for tried := 0; len(todo) > 0 && tried < mostParts; tried++ {
		value, todo = todo[len(todo)-1], todo[:len(todo)-1]
		if at, ok := s.matched(value); ok {
			return at, true
		} else if at, ok := value.OffsetIn(s.Text); ok {
			return s.Base + at, true
		} else if value.Kind() == term.Pair {
			todo = append(todo, value.Cdr(), value.Car())
		}
	}
	return 0, false
}

func (s Scene) matched(value term.Term) (at int, found bool) {
	if !value.Ground() || value.Kind() == term.Nil {
		return 0, false
	}
	const largest = 256
	end := 0
	for _, e := range slices.Backward(s.Events) {
		if found && e.End < at {
			break
		}
		// Of the rules that hand one value up, the innermost has its text.
		given := s.State.Resolve(e.Term)
		if same := given.ID() == value.ID() || value.Kind() == term.Pair && term.EqualWithin(given, value, largest); same && e.Gap == nil && (!found || e.Start >= at && e.End <= end) {
			at, end, found = e.Start, e.End, true
		}
	}
	return at, found
}
