package main

import (
	"cmp"
	"context"
	"errors"

	"github.com/trivium-go/trivium/pcg"
)

type layoutFlags struct {
	Width   uint `default:"80" help:"Screen columns on a line; 0 breaks every group."`
	Compact bool `help:"Print only the white space that is needed."`
	documents
}

func (f layoutFlags) options() pcg.PrintOptions {
	if f.Lines {
		f.Width = ^uint(0) // so that each document stays on its line
	}
	return pcg.PrintOptions{Width: cmp.Or(size(f.Width), -1), Compact: f.Compact}
}

type printCommand struct {
	File string `arg:"" optional:"" default:"-" help:"The term."`
	Onto string `placeholder:"FILE" help:"A text to give the term to, keeping its comments, layout and spellings."`
	saving
	layoutFlags
}

func (printCommand) Help() string {
	return `Examples:

    echo '(arr 1 (obj ("a" . null)))' | pcgrepl print
    pcgrepl parse --with json5 settings.json5 | pcgrepl print
    pcgrepl parse -g toml app.toml | sed s/8080/9090/ | pcgrepl print -g toml --onto app.toml -w`
}

func (c printCommand) Run(ctx context.Context, s *shared, out *output) error {
	switch {
	case c.Onto == "" && (c.Write || c.Diff):
		return errors.New("-w and --diff need --onto FILE")
	case c.Onto != "" && (c.Lines || c.Compact || c.Width != 80):
		return errors.New("--onto follows the layout of its file, so it cannot go with --lines, --compact or --width")
	case c.Onto == standardInput && c.File == standardInput:
		return errors.New("standard input cannot hold both the term and the text of --onto")
	}
	g, err := s.load()
	if err = cmp.Or(err, c.check([]string{c.Onto})); err != nil {
		return err
	}
	printTerm := func(d document) error {
		t, err := pcg.ParseTerm(d.text)
		if err == nil {
			err = c.print(ctx, s, g, t, out)
		}
		if wrong, ok := errors.AsType[*pcg.PrintError](err); ok {
			at := pcg.PositionAt(d.text, wrong.Offset(d.text))
			at.File, at.Line = d.file, at.Line+d.linesBefore
			return located{at, wrong}
		}
		return d.locate(err)
	}
	if c.Lines {
		return s.readLines(c.File, printTerm)
	}
	text, err := s.readPlain(c.File)
	if err != nil {
		return err
	}
	return printTerm(document{text: text, file: displayName(c.File)})
}

func (c printCommand) print(ctx context.Context, s *shared, g *pcg.Grammar, t pcg.Term, out *output) error {
	if c.Onto == "" {
		text, err := g.Print(ctx, t, c.options())
		if err != nil {
			return err
		}
		return out.line(text)
	}
	o := c.change(ctx, g, c.Onto, func(f *pcg.File) (string, error) { return g.Update(ctx, f.Text, t) })
	if o.file = displayName(c.Onto); o.err != nil {
		return s.explain(o.document, o.err)
	}
	return out.exactly(o.output)
}
