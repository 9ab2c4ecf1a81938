package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/trivium-go/trivium/pcg"
)

// recoverFile is parse --recover. It prints each term that it reaches, and goes on to the next line of --lines whatever it meets.
func (c parseCommand) recoverFile(ctx context.Context, s *shared, g *pcg.Grammar, out *output) error {
	worst := done
	show := func(d document, r pcg.Recovery, err error) error {
		if d.text = r.Source; len(r.Repairs) > 0 || err != nil {
			_ = out.flush()
		}
		for _, repair := range r.Repairs {
			worst = max(worst, s.report(s.explain(d, repair.Error)))
			for _, change := range repair.Changes {
				remark(yellow, "%s: repair: %s", d.positionOf(change), told(repair, change))
			}
		}
		if err != nil {
			worst = max(worst, s.report(s.explain(d, err)))
			return nil
		}
		return out.term(r.Term)
	}
	var err error
	if c.Lines {
		err = s.readLines(c.File, func(d document) error {
			r, err := g.Recover(ctx, d.text)
			return show(d, r, err)
		})
	} else {
		err = s.withDocument(c.File, func(file flushing) error {
			r, err := g.ReadAndRecover(ctx, file)
			return show(document{file: displayName(c.File)}, r, err)
		})
	}
	if err != nil {
		return err
	}
	return exit{status: worst}
}

func (d document) positionOf(c pcg.Change) pcg.Position {
	c.File, c.Line = d.file, c.Line+d.linesBefore
	return c.Position
}

// told calls a deletion a skip if it is one, since -w treats those with more care.
func told(repair pcg.Repair, c pcg.Change) string {
	if !repair.Skips || strings.TrimSpace(c.Old) == "" {
		return abridged(c)
	}
	skipped, added := c, c
	skipped.New, added.Old = "", ""
	text := "skip" + strings.TrimPrefix(abridged(skipped), "delete")
	if strings.TrimSpace(c.New) != "" {
		text += " and " + added.String()
	}
	return text
}

// abridged is a change's own words, with only the two ends of a long text.
func abridged(c pcg.Change) string {
	const end = 30
	old := []rune(strings.TrimSpace(c.Old))
	if len(old) <= 3*end {
		return c.String()
	}
	last := c.Line + strings.Count(strings.TrimRight(c.Old, " \t\r\n"), "\n")
	c.Old = string(old[:end]) + " ... " + string(old[len(old)-end:])
	return fmt.Sprintf("%s (%d characters, up to line %d)", c.String(), len(old), last)
}
