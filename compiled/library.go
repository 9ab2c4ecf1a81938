package compiled

import (
	"slices"
	"sync"

	"github.com/trivium-go/trivium/compiled/support"
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/engine"
	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/relational/moded"
	"github.com/trivium-go/trivium/internal/typed/action"
	"github.com/trivium-go/trivium/internal/typed/infer"
	"github.com/trivium-go/trivium/pcg"
)

// library does what a generated parser leaves to it. Each part is made when first it is needed.
type library struct {
	engine.Access
	grammar *pcg.Grammar
	locator func() *engine.Locator
	actions []func() *solver
}

// solver is an action in one mode. Its variables are those of its clause.
type solver struct {
	goal          *ir.Goal
	moded         *moded.Goal
	size          int
	known, wanted []int
}

func newLibrary(s Source, opts pcg.Options, actions []support.Action) (*library, error) {
	g, err := s.load(opts)
	if err != nil {
		return nil, err
	}
	lib := &library{Access: engine.AccessOf(g), grammar: g}
	lib.locator = sync.OnceValue(func() *engine.Locator {
		types := infer.From(lib.Runner().Entry)
		return lib.Runner().Locator(types.Spots, types.Unbound)
	})
	goals := sync.OnceValue(func() map[string]*ir.Goal { return action.All(lib.Runner().Entry) })
	for _, a := range actions {
		lib.actions = append(lib.actions, sync.OnceValue(func() *solver { return newSolver(goals()[a.Key], a) }))
	}
	return lib, nil
}

// newSolver returns nil for an action that the grammar no longer has in that form.
func newSolver(goal *ir.Goal, a support.Action) *solver {
	if goal == nil {
		return nil
	}
	order := infer.Variables(goal)
	s := &solver{goal: goal, size: slices.Max(append(order, 0)) + 1}
	known, wanted := make([]bool, s.size), make([]bool, s.size)
	for _, i := range a.Known {
		s.known, known[order[i]] = append(s.known, order[i]), true
	}
	for _, i := range a.Wanted {
		s.wanted, wanted[order[i]] = append(s.wanted, order[i]), true
	}
	s.moded = moded.Compile(goal, known, wanted)
	return s
}

var scratches = sync.Pool{New: func() any { return new(moded.Scratch) }}

func (lib *library) solve(meter *budget.Meter, number int, known []pcg.Term) (wanted []pcg.Term, holds, sure bool) {
	s := lib.actions[number]()
	if s == nil {
		return nil, false, false
	}
	env := make([]term.Term, s.size)
	for i, v := range s.known {
		env[v] = term.Term(known[i])
	}
	verdict := moded.Unknown
	if s.moded != nil {
		scratch := scratches.Get().(*moded.Scratch)
		verdict = s.moded.Run(scratch, meter, env)
		scratches.Put(scratch)
	}
	if holds, sure = verdict == moded.Holds, true; verdict == moded.Unknown {
		holds, sure = lib.Runner().Answer(meter, s.goal, env, s.known, s.wanted)
	}
	for _, v := range s.wanted {
		wanted = append(wanted, pcg.Term(env[v]))
	}
	return wanted, holds, sure
}

// parse returns the one term of a file, and a codec that knows the spans of its parts.
func (lib *library) parse(meter *budget.Meter, file *source.File) (pcg.Term, *support.Codec) {
	t, matches := lib.locator().Only(meter, file)
	codec := new(support.Codec)
	for _, m := range matches {
		codec.Note(pcg.Term(m.Term), pcg.Span{Start: m.Start, End: m.End})
	}
	return pcg.Term(t), codec
}
