package json

import (
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/json/jsonterm"
	"github.com/trivium-go/trivium/pcg"
)

// ToAny returns a term as encoding/json decodes into any with UseNumber, so that every digit
// is kept. Of two equal keys the last wins. It fails for a term that plain JSON cannot hold.
func ToAny(t pcg.Term) (value any, err error) {
	err = jsonterm.Attempt(func() { value = jsonterm.ToAny(term.Term(t), budget.DefaultNesting) })
	return value, err
}

// FromAny returns the term of a value as encoding/json encodes it. The members of each object are sorted by key.
func FromAny(value any) (t pcg.Term, err error) {
	err = jsonterm.Attempt(func() { t = pcg.Term(jsonterm.FromAny(value)) })
	return t, err
}
