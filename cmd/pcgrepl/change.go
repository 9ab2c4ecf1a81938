package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/rogpeppe/go-internal/diff"

	"github.com/trivium-go/trivium/pcg"
)

// saving is the flags of the commands that change files.
type saving struct {
	Write bool `short:"w" help:"Write each file in place."`
	Diff  bool `help:"Print the change as a unified diff."`
}

func (flags saving) check(names []string) error {
	if flags.Write && slices.Contains(orStandardInput(names), standardInput) {
		return errors.New("-w needs a file, and cannot write to standard input")
	}
	return nil
}

// change gives a file a new text. The output is the new bytes, unless a flag says what to do with them.
func (flags saving) change(ctx context.Context, g *pcg.Grammar, name string, edit func(*pcg.File) (string, error)) (o fileResult) {
	f, err := open(ctx, g, name)
	if err != nil {
		return fileResult{err: err}
	}
	o.text = f.Text
	old, _ := f.Bytes()
	if f.Text, o.err = edit(f); o.err != nil {
		return o
	}
	changed, err := f.Bytes()
	if err != nil {
		o.err = exit{rejected, located{pcg.Position{File: displayName(name)}, err}}
		return o
	}
	if o.hit = !bytes.Equal(old, changed); flags.Write {
		o.err = f.Save()
	}
	if flags.Diff && o.err == nil {
		o.output = difference(g, displayName(name), old, changed)
	} else if !flags.Write && !flags.Diff {
		o.output = string(changed)
	}
	return o
}

func open(ctx context.Context, g *pcg.Grammar, name string) (*pcg.File, error) {
	if name == standardInput {
		return g.OpenReader(ctx, os.Stdin)
	}
	return g.Open(ctx, name)
}

// difference is of the bytes, so that patch can apply it, unless those are UTF-16.
func difference(g *pcg.Grammar, name string, old, changed []byte) string {
	if bytes.IndexByte(old, 0) >= 0 {
		old, _ = io.ReadAll(g.Reader(bytes.NewReader(old)))
		changed, _ = io.ReadAll(g.Reader(bytes.NewReader(changed)))
	}
	name = pcg.Position{File: name}.String()
	// The first line only repeats the two names.
	_, lines, _ := bytes.Cut(diff.Diff(name, old, name, changed), []byte("\n"))
	return string(lines)
}

// counted returns a number with its noun.
func counted(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprint(n, " ", many)
}
