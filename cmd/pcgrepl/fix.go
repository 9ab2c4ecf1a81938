package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/pcg"
)

type fixCommand struct {
	Files []string `arg:"" optional:"" name:"file" help:"Files and folders (standard input)."`
	Force bool     `help:"Let -w write a repair that skips text."`
	documents
	saving
	fileList
}

func (fixCommand) Help() string {
	return `Each change is told on standard error. A valid text is never touched. The status is 1 if a text could not be repaired.

Examples:

    echo '{"a": [1 2' | pcgrepl fix
    pcgrepl fix -g lua --diff src/
    pcgrepl fix -g toml -w config.toml`
}

func (c fixCommand) Run(ctx context.Context, s *shared) error {
	g, err := s.load()
	if err == nil {
		err = c.check(c.Files)
	}
	if err != nil {
		return err
	}
	_, err = s.eachFile(c.files(s, c.Files), func(name string) fileResult { return c.fixFile(ctx, s, g, name) })
	return err
}

func (c fixCommand) fixFile(ctx context.Context, s *shared, g *pcg.Grammar, name string) fileResult {
	var remarks, earlier []string
	d := document{file: displayName(name)}
	o := c.change(ctx, g, name, func(f *pcg.File) (string, error) {
		r, err := c.recover(ctx, g, f)
		if errors.Is(err, pcg.ErrNoRepair) && len(r.Repairs) > 0 {
			first := r.Repairs[0].Error.Position
			first.File = d.file
			earlier = []string{fmt.Sprintf("%s: the first error is here; parse --recover shows each", first)}
		}
		if err != nil {
			return "", err
		}
		if d.text = r.Source; len(r.Repairs) > 0 && s.isJSON() && d.isLines(r.Repairs[0].Error) {
			return "", r.Repairs[0].Error
		}
		if i := slices.IndexFunc(r.Repairs, func(r pcg.Repair) bool { return r.Skips }); i >= 0 && c.Write && !c.Force {
			skip := r.Repairs[i].Changes[len(r.Repairs[i].Changes)-1]
			return "", exit{rejected, located{d.positionOf(skip), errors.New("nothing was written, since a repair would " + told(r.Repairs[i], skip) + "; --force allows that")}}
		}
		for _, repair := range r.Repairs {
			for _, change := range repair.Changes {
				remarks = append(remarks, fmt.Sprintf("%s: %s", d.positionOf(change), told(repair, change)))
			}
		}
		return r.Text, nil
	})
	if o.remarks = remarks; o.err != nil {
		o.remarks = earlier
	}
	return o
}

// recover takes an ambiguous text for a valid one. With --lines, a change has its line but not its offset.
func (c fixCommand) recover(ctx context.Context, g *pcg.Grammar, f *pcg.File) (whole pcg.Recovery, err error) {
	if !c.Lines {
		if whole, err = f.Recover(ctx); is[*pcg.AmbiguityError](err) {
			err = nil
		}
		return whole, err
	}
	var text strings.Builder
	for before, line := range slices.Collect(strings.Lines(f.Text)) {
		own := strings.TrimRight(line, "\r\n")
		r := pcg.Recovery{Text: own}
		if strings.TrimSpace(own) != "" {
			r, err = g.Recover(ctx, own)
		}
		if at := place(err); at != nil {
			at.Line += before
		}
		if err != nil && !is[*pcg.AmbiguityError](err) {
			return whole, err
		}
		for _, repair := range r.Repairs {
			for i := range repair.Changes {
				repair.Changes[i].Line += before
			}
		}
		text.WriteString(r.Text + line[len(own):])
		whole.Repairs, err = append(whole.Repairs, r.Repairs...), nil
	}
	whole.Text = text.String()
	return whole, nil
}
