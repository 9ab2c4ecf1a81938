package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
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

func (s *shared) withFile(name string, use func(io.Reader) error) error {
	if name == standardInput {
		return use(flushing{os.Stdin, s.out})
	}
	file, err := os.Open(name)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	return use(flushing{file, s.out})
}

// flushing shows the results so far before each wait for input.
type flushing struct {
	io.Reader
	out *output
}

func (f flushing) Read(p []byte) (int, error) {
	if err := f.out.flush(); err != nil {
		return 0, err
	}
	return f.Reader.Read(p)
}

// withText is withFile for a file that is not one document of the grammar. It gives UTF-8, and the input limit.
func (s *shared) withText(name string, use func(r io.Reader, limit *pcg.LimitError) error) error {
	opts, err := s.options()
	if err != nil {
		return err
	}
	decoder, err := pcg.Load("", opts)
	if err != nil {
		return err
	}
	return s.withFile(name, func(r io.Reader) error {
		return use(decoder.Reader(r), &pcg.LimitError{Limit: "input", Max: cmp.Or(opts.Limits.Input, defaultInput)})
	})
}

func (s *shared) readPlain(name string) (string, error) {
	var text strings.Builder
	err := s.withText(name, func(r io.Reader, limit *pcg.LimitError) error {
		n, err := io.Copy(&text, io.LimitReader(r, int64(limit.Max)+1))
		if n > int64(limit.Max) {
			return limit
		}
		return err
	})
	return text.String(), err
}

// readLines holds one line at a time.
func (s *shared) readLines(name string, use func(document) error) error {
	return s.withText(name, func(r io.Reader, limit *pcg.LimitError) error {
		lines := bufio.NewScanner(r)
		lines.Buffer(nil, limit.Max+len("\r\n"))
		for n := 0; lines.Scan(); n++ {
			if err := (document{lines.Text(), displayName(name), n}).eachLine(use); err != nil {
				return err
			}
		}
		if errors.Is(lines.Err(), bufio.ErrTooLong) {
			return limit
		}
		return lines.Err()
	})
}

// document is a text, and where it stands.
type document struct {
	text, file  string
	linesBefore int
}

func (s *shared) readDocument(ctx context.Context, g *pcg.Grammar, name string) (d document, err error) {
	d.file = displayName(name)
	err = s.withFile(name, func(r io.Reader) (err error) {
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
		return s.readLines(name, use)
	}
	d, err := s.readDocument(ctx, g, name)
	if err != nil {
		return err
	}
	return use(d)
}
