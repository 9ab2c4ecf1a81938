package engine

import (
	"context"
	"io"

	"github.com/trivium-go/trivium/internal/base/budget"
)

// Access is what one public package needs of a grammar that another has loaded.
type Access struct {
	Runner  func() *Runner
	Meter   func(context.Context) *budget.Meter
	Endings func(*budget.Meter, io.Reader) Endings
	// Public turns the error that stopped a run into the one that users see.
	Public func(error) error
}

// Handle is embedded in a grammar. It adds no name that a user could call.
type Handle struct{ access Access }

// NewHandle returns a handle from which [AccessOf] gets a.
func NewHandle(a Access) Handle { return Handle{a} }

func (h Handle) open() Access { return h.access }

// AccessOf returns that of a grammar.
func AccessOf(grammar interface{ open() Access }) Access { return grammar.open() }
