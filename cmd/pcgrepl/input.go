package main

import (
	"cmp"
	"context"
	"io"
	"os"
	"strings"

	"github.com/trivium-go/trivium/pcg"
)

const standardInput = "-"

func displayName(name string) string {
	if name == standardInput {
		return "<stdin>"
	}
	return name
}

func orStandardInput(names []string) []string {
	if len(names) == 0 {
		return []string{standardInput}
	}
	return names
}

func withFile(name string, use func(io.Reader) error) error {
	if name == standardInput {
		return use(os.Stdin)
	}
	file, err := os.Open(name)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	return use(file)
}

// readPlain reads a file that is not a document of the grammar, such as a term.
func (s *shared) readPlain(name string) (string, error) {
	opts, err := s.options()
	if err != nil {
		return "", err
	}
	reader, err := pcg.Load("", opts)
	if err != nil {
		return "", err
	}
	var text strings.Builder
	most := cmp.Or(opts.Limits.Input, defaultInput)
	err = withFile(name, func(r io.Reader) error {
		_, err := io.Copy(&text, io.LimitReader(reader.Reader(r), int64(most)+1))
		return err
	})
	if text.Len() > most {
		return "", &pcg.LimitError{Limit: "input", Max: most}
	}
	return text.String(), err
}

// document is a text, and where it stands.
type document struct {
	text, file  string
	linesBefore int
}

func readDocument(ctx context.Context, g *pcg.Grammar, name string) (d document, err error) {
	d.file = displayName(name)
	err = withFile(name, func(r io.Reader) (err error) {
		d.text, err = g.ReadText(ctx, r)
		return err
	})
	return d, err
}

// eachLine calls use for each line that is not blank.
func (d document) eachLine(use func(document) error) error {
	if !strings.Contains(strings.TrimSpace(d.text), "\n") {
		d.text = strings.ReplaceAll(d.text, "\r", "\n")
	}
	for line := range strings.Lines(d.text) {
		if strings.TrimSpace(line) != "" {
			if err := use(document{strings.TrimRight(line, "\r\n"), d.file, d.linesBefore}); err != nil {
				return err
			}
		}
		d.linesBefore++
	}
	return nil
}

// documents is the flag of the commands that read one document, or one on each line.
type documents struct {
	Lines bool `help:"Take each line as a document of its own, as in JSON Lines."`
}

// each is read, and gives an error of use its place and a hint.
func (flag documents) each(ctx context.Context, s *shared, g *pcg.Grammar, name string, use func(document) error) error {
	return flag.read(ctx, s, g, name, func(d document) error { return s.explain(d, use(d)) })
}

// read calls use for each document of a file.
func (flag documents) read(ctx context.Context, s *shared, g *pcg.Grammar, name string, use func(document) error) error {
	if flag.Lines {
		text, err := s.readPlain(name)
		if err != nil {
			return err
		}
		return document{text: text, file: displayName(name)}.eachLine(use)
	}
	d, err := readDocument(ctx, g, name)
	if err != nil {
		return err
	}
	return use(d)
}
