package main

import (
	"cmp"
	"context"
	"errors"
	"os"
	"strings"

	"github.com/trivium-go/trivium/pcg"
)

type fmtCommand struct {
	Files    []string `arg:"" optional:"" name:"file" help:"Files and folders (standard input)."`
	Comments string   `enum:"keep,drop," default:"" placeholder:"keep|drop" help:"What becomes of comments (keep, for a grammar with skip and with -w, --diff or --check)."`
	Check    bool     `help:"Name each file that would change, and exit 1 if there is one."`
	First    bool     `help:"Take the first term of an ambiguous text."`
	saving
	fileList
	layoutFlags
}

func (fmtCommand) Help() string {
	return `Examples:

    pcgrepl fmt --width 0 data.json
    pcgrepl fmt --with jsonc --comments keep settings.json
    pcgrepl fmt -g lua -w src/
    pcgrepl fmt -g toml --check --diff .`
}

func (c fmtCommand) Run(ctx context.Context, s *shared, out *output) error {
	inPlace := c.Write || c.Diff || c.Check
	switch {
	case inPlace && c.Comments == "drop":
		return errors.New("-w, --diff and --check always keep comments, so they cannot go with --comments drop")
	case inPlace && c.Lines:
		return errors.New("-w, --diff and --check take whole files, so they cannot go with --lines")
	case c.Write && c.Check:
		return errors.New("--check writes nothing, so it cannot go with -w")
	}
	g, err := s.load()
	if err = cmp.Or(err, c.check(c.Files)); err != nil {
		return err
	}
	if c.First {
		g = g.First()
	}
	if c.Comments == "" && g.Skips() {
		c.Comments = "keep"
	}
	if c.Lines {
		return c.formatLines(ctx, s, g, out)
	}
	changed, err := s.eachFile(c.files(s, c.Files), func(name string) fileResult {
		if inPlace {
			return c.formatInPlace(ctx, g, name, s.Raw)
		}
		return c.formatFile(ctx, g, name)
	})
	if err == nil && c.Check && changed > 0 {
		return exit{status: rejected}
	}
	return err
}

func (c fmtCommand) formatInPlace(ctx context.Context, g *pcg.Grammar, name string, isRaw bool) fileResult {
	o := c.change(ctx, g, name, func(f *pcg.File) (string, error) {
		text, err := g.Format(ctx, f.Text, c.options())
		if first, _, _ := strings.Cut(f.Text, "\n"); isRaw || text == "" || strings.HasSuffix(text, "\n") {
			return text, err
		} else if strings.HasSuffix(first, "\r") {
			text += "\r"
		}
		return text + "\n", err
	})
	if c.Check && !c.Diff {
		if o.output = ""; o.hit {
			o.output = pcg.Position{File: displayName(name)}.String() + "\n"
		}
	}
	return o
}

func (c fmtCommand) formatFile(ctx context.Context, g *pcg.Grammar, name string) fileResult {
	o, err := withInput(name, func(file *os.File) (fileResult, error) {
		if c.Comments == "keep" {
			text, err := g.ReadText(ctx, file)
			if err != nil {
				return fileResult{}, err
			}
			return c.formatted(ctx, g, document{text: text}, pcg.Term{})
		}
		text, t, err := g.ReadAndParse(ctx, file)
		if err != nil {
			return fileResult{document: document{text: text}}, err
		}
		return c.formatted(ctx, g, document{text: text, file: displayName(name)}, t)
	})
	o.err = err
	return o
}

func (c fmtCommand) formatLines(ctx context.Context, s *shared, g *pcg.Grammar, out *output) error {
	worst := done
	for name, err := range c.files(s, c.Files) {
		if err == nil {
			err = c.eachTerm(ctx, s, g, name, func(d document, t pcg.Term) error {
				o, err := c.formatted(ctx, g, d, t)
				o.warn()
				return cmp.Or(err, out.exactly(o.output))
			})
		}
		if flushErr := out.flush(); flushErr != nil {
			return flushErr
		}
		worst = max(worst, s.report(err))
	}
	return exit{status: worst}
}

// formatted needs the term only if it drops comments. Unless that was asked for, it says where they were.
func (c fmtCommand) formatted(ctx context.Context, g *pcg.Grammar, d document, t pcg.Term) (o fileResult, err error) {
	var text string
	if o.document = d; c.Comments == "keep" {
		text, err = g.Format(ctx, d.text, c.options())
	} else {
		text, err = g.Print(ctx, t, c.options())
	}
	if err != nil {
		return o, err
	}
	if o.output = text; !strings.HasSuffix(text, "\n") {
		o.output += "\n"
	}
	if c.Comments != "" {
		return o, nil
	}
	comments, err := g.Comments(ctx, d.text)
	o.remarks = d.remarkAt(comments, "dropped this comment%s; --comments keep keeps them")
	return o, err
}
