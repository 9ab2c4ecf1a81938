package main

import (
	"cmp"
	"context"

	"github.com/trivium-go/trivium/pcg"
)

// subject is the grammar of a command that looks at one.
type subject struct {
	File string `arg:"" optional:"" help:"The grammar, in place of -g."`
}

func (c subject) load(s shared) (*pcg.Grammar, error) {
	s.Grammar = cmp.Or(c.File, s.Grammar)
	return s.load()
}

type vetCommand struct{ subject }

func (vetCommand) Help() string {
	return "Mistakes come first, and then what makes a parse slow. The status is 1 if something is likely a mistake.\n\nExample:\n\n    pcgrepl vet -g arithmetic.pcg"
}

func (c vetCommand) Run(ctx context.Context, s *shared, out *output) error {
	g, err := c.load(*s)
	if err != nil {
		return err
	}
	findings, err := g.Vet(ctx)
	worst := done
	for _, f := range findings {
		if out.colour = [...]colour{pcg.Mistake: red, pcg.Slow: yellow, pcg.Note: faint}[f.Severity]; f.Severity == pcg.Mistake {
			worst = rejected
		}
		err = cmp.Or(err, out.line(f.String()))
	}
	return cmp.Or(err, error(exit{status: worst}))
}

type expandCommand struct {
	subject
	Compiled bool `help:"Show what the engines run instead: the resolved rules, and the code of the parser and of the printer."`
}

func (expandCommand) Help() string {
	return "Example:\n\n    pcgrepl expand -g arithmetic.pcg --rule expr"
}

func (c expandCommand) Run(s *shared, out *output) error {
	g, err := c.load(*s)
	if err != nil {
		return err
	}
	if !c.Compiled {
		return out.line(g.Expand())
	}
	listing, err := g.Compiled()
	if err != nil {
		return err
	}
	return out.line(listing)
}

type diagramCommand struct{ subject }

func (diagramCommand) Help() string {
	return "Example:\n\n    pcgrepl diagram -g arithmetic.pcg > arithmetic.svg"
}

func (c diagramCommand) Run(s *shared, out *output) error {
	g, err := c.load(*s)
	if err != nil {
		return err
	}
	return out.line(g.Diagram())
}
