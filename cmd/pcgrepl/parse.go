package main

import (
	"cmp"
	"context"
	"errors"
	"io"
	"iter"
	"math/big"

	"github.com/trivium-go/trivium/pcg"
)

type parseCommand struct {
	File    string   `arg:"" optional:"" default:"-" help:"The text."`
	First   bool     `xor:"how" help:"Take the first term of an ambiguous text."`
	All     bool     `xor:"how" help:"Print every term, one a line."`
	Count   bool     `xor:"how" help:"Print the number of parses, or infinite."`
	Recover bool     `xor:"how" help:"Report every error with its repair, and print the term of the repaired text."`
	Profile bool     `xor:"how" help:"Print where the time went, by rule."`
	Events  []string `xor:"how" placeholder:"RULE" help:"Print each term of this rule as soon as it is certain."`
	documents
}

func (parseCommand) Help() string {
	return `Examples:

    pcgrepl parse data.json
    echo 'n+n+n' | pcgrepl parse -g sum.pcg --all
    pcgrepl parse -g lua --recover game.lua
    pcgrepl parse -g lua --profile game.lua
    pcgrepl parse --rule elements --events element < huge-array.json`
}

func (c parseCommand) Run(ctx context.Context, s *shared, out *output) error {
	g, err := s.load()
	if err != nil {
		return err
	}
	if c.First {
		g = g.First()
	}
	if c.Recover {
		return c.recoverFile(ctx, s, g, out)
	}
	handlers := map[string]func(pcg.Match) error{}
	for _, rule := range c.Events {
		handlers[rule] = func(m pcg.Match) error { return out.term(m.Term) }
	}
	if len(handlers) > 0 && !c.Lines {
		return s.withFile(c.File, func(r flushing) error {
			return s.explain(document{file: displayName(c.File)}, g.Events(ctx, r, handlers))
		})
	}
	if c.Profile && c.Lines {
		return errors.New("--profile takes one document, so it cannot go with --lines")
	}
	if !c.All && !c.Count && !c.Profile && len(handlers) == 0 {
		return c.eachTerm(ctx, s, g, c.File, func(_ document, t pcg.Term) error { return out.term(t) })
	}
	if c.Lines {
		return s.readLines(c.File, func(d document) error { return s.explain(d, c.parseLine(ctx, g, d.text, out)) })
	}
	return s.withDocument(c.File, func(r flushing) error {
		text, err := c.parseFile(ctx, g, r, out)
		return s.explain(document{text: text, file: displayName(c.File)}, err)
	})
}

// parseFile prints what --count, --all or --profile asks for, and returns the text that it read.
func (c parseCommand) parseFile(ctx context.Context, g *pcg.Grammar, r io.Reader, out *output) (string, error) {
	if c.Profile {
		return profileFile(ctx, g, r, out)
	}
	if c.Count {
		text, count, err := g.ReadAndCount(ctx, r)
		if err == nil {
			err = printCount(count, out)
		}
		return text, err
	}
	text, terms, err := g.ReadAndParseAll(ctx, r)
	if err == nil {
		err = printTerms(terms, out)
	}
	return text, err
}

// parseLine prints what --count, --all or --events asks for.
func (c parseCommand) parseLine(ctx context.Context, g *pcg.Grammar, text string, out *output) error {
	switch {
	case c.All:
		return printTerms(g.ParseAll(ctx, text), out)
	case c.Count:
		count, err := g.Count(ctx, text)
		if err != nil {
			return err
		}
		return printCount(count, out)
	}
	matches, err := g.Matches(ctx, text, c.Events...)
	for _, m := range matches {
		err = cmp.Or(err, out.term(m.Term))
	}
	return err
}

func printTerms(terms iter.Seq2[pcg.Term, error], out *output) error {
	for t, err := range terms {
		if err != nil {
			return err
		} else if err := out.termNow(t); err != nil {
			return err
		}
	}
	return nil
}

func printCount(count *big.Int, out *output) error {
	if count == nil {
		return out.line("infinite")
	}
	return out.line(count.String())
}
