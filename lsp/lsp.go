// Package lsp is a language server for the language of any grammar, and one for grammars themselves.
// It speaks the Language Server Protocol over a pair of streams. docs/editors.md says how to set an editor up.
//
// One loop reads the messages and keeps the documents in step (server.go). Each version of a document is immutable,
// and has a context that the next version cancels. All that takes time runs beside the loop, under that context.
// What is said of a document comes from one of two languages: texts.go, or grammars.go.
package lsp

import (
	"context"
	"errors"
	"io"

	"github.com/trivium-go/trivium/pcg"
)

// ErrNoShutdown says that the editor left without asking the server to shut down.
var ErrNoShutdown = errors.New("the editor left without a shutdown request")

// Serve answers an editor about texts of g until it leaves or ctx is cancelled. layout is for formatting.
// It gives every error with its repair, formatting, completion, folding, selection ranges and colours.
func Serve(ctx context.Context, in io.Reader, out io.Writer, g *pcg.Grammar, layout pcg.PrintOptions) error {
	return newServer(out, &texts{g, layout}).run(ctx, in)
}

// ServeGrammars is [Serve] for .pcg files, which it loads with opts. It gives their errors, the findings of
// [pcg.Grammar.Vet] and the expected answers that fail, and definitions, references, renaming and sample texts.
func ServeGrammars(ctx context.Context, in io.Reader, out io.Writer, opts pcg.Options) error {
	return newServer(out, &grammars{opts: opts}).run(ctx, in)
}
