package main

import (
	"context"
	"errors"
	"os"

	"github.com/trivium-go/trivium/lsp"
)

type lspCommand struct {
	Width uint `default:"80" help:"Screen columns on a line, for formatting; 0 breaks every group."`
	Stdio bool `hidden:"" help:"Use standard input and output, as the server always does. Some editors pass this."`
}

func (lspCommand) Help() string {
	return `An editor starts this, and talks to it over standard input and output. Without -g, --with or --rule it serves .pcg files.

Examples:

    pcgrepl lsp -g config.pcg
    pcgrepl lsp -g json --with jsonc
    pcgrepl lsp`
}

func (c lspCommand) Run(ctx context.Context, s *shared) error {
	if s.Grammar == standardInput {
		return errors.New("standard input is the editor's, so the grammar cannot come from there")
	} else if s.Encoding != "" {
		return errors.New("an editor sends Unicode, so lsp takes no --encoding")
	}
	garbage.expectMany()
	err := c.serve(ctx, s)
	if errors.Is(err, lsp.ErrNoShutdown) {
		return exit{rejected, err}
	}
	return err
}

func (c lspCommand) serve(ctx context.Context, s *shared) error {
	if s.Grammar == "" && s.With == nil && s.Rule == "" {
		opts, err := s.options()
		if err != nil {
			return err
		}
		return lsp.ServeGrammars(ctx, os.Stdin, os.Stdout, opts)
	}
	g, err := s.load()
	if err != nil {
		return err
	}
	return lsp.Serve(ctx, os.Stdin, os.Stdout, g, layoutFlags{Width: c.Width}.options())
}
