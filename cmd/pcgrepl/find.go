package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"unicode/utf8"

	"github.com/trivium-go/trivium/pcg"
)

type patternFlags struct {
	Where string `placeholder:"GOALS" help:"Goals on the variables that a match must pass, as in a query."`
	Term  bool   `help:"Take patterns as terms."`
	As    string `placeholder:"RULE" help:"The one rule to read patterns by."`
	First bool   `help:"Take the first term of an ambiguous text."`
	fileList
}

func (f patternFlags) load(s *shared) (*pcg.Grammar, error) {
	g, err := s.load()
	if err == nil && f.First {
		g = g.First()
	}
	return g, err
}

func (f patternFlags) options() pcg.PatternOptions {
	return pcg.PatternOptions{Where: f.Where, Term: f.Term, As: f.As}
}

type findCommand struct {
	Pattern string   `arg:"" help:"Text in the language, with $$x for a part and $$xs... for a run of items."`
	Files   []string `arg:"" optional:"" name:"file" help:"Files and folders (standard input)."`
	Show    bool     `help:"Print the terms that the pattern is read as, and search nothing."`
	patternFlags
}

func (findCommand) Help() string {
	return `It exits 1 if nothing is found. Examples:

    pcgrepl find -g lua 'table.getn($t)' src/
    pcgrepl find -g go 'if $c { return true }; return false' .
    pcgrepl find -g toml 'port = $n' --where 'less[$n 1024]' server.toml`
}

func (c findCommand) Run(ctx context.Context, s *shared) error {
	g, err := c.load(s)
	if err != nil {
		return err
	}
	p, err := g.Pattern(c.Pattern, c.options())
	if err != nil {
		return err
	} else if c.Show {
		return s.out.line(p.String())
	}
	hits, err := s.eachFile(c.files(s, c.Files), func(name string) (o fileResult) {
		found, err := withInput(name, func(file *os.File) (found []pcg.Found, err error) {
			o.text, found, err = p.ReadAndFind(ctx, file)
			return found, err
		})
		o.output, o.hit, o.err = listing(displayName(name), o.text, found), len(found) > 0, err
		return o
	})
	if err == nil && hits == 0 {
		return exit{status: rejected}
	}
	return err
}

// listing goes through the text once, however many matches there are.
func listing(name, text string, found []pcg.Found) string {
	var lines strings.Builder
	at := pcg.Position{File: name, Line: 1, Column: 1}
	for _, f := range found {
		passed := text[at.Offset:f.Start]
		if last := strings.LastIndexByte(passed, '\n'); last >= 0 {
			at.Line, at.Column, passed = at.Line+strings.Count(passed, "\n"), 1, passed[last+1:]
		}
		at.Offset, at.Column = f.Start, at.Column+utf8.RuneCountInString(passed)
		lines.WriteString(at.String() + ": " + text[f.Start:f.End] + "\n")
	}
	return lines.String()
}

type rewriteCommand struct {
	Pattern     string   `arg:"" help:"As for find."`
	Replacement string   `arg:"" help:"What each match becomes. An empty one takes it out of its list."`
	Files       []string `arg:"" optional:"" name:"file" help:"Files and folders (standard input)."`
	saving
	patternFlags
}

func (rewriteCommand) Help() string {
	return `Examples:

    pcgrepl rewrite -g lua 'table.getn($t)' '#$t' --diff src/
    pcgrepl rewrite -g go '$s[$i:len($s)]' '$s[$i:]' -w .
    pcgrepl rewrite --with jsonc '"colour": $v' '"color": $v' settings.json`
}

func (c rewriteCommand) Run(ctx context.Context, s *shared, out *output) error {
	g, err := c.load(s)
	if err = cmp.Or(err, c.check(c.Files)); err != nil {
		return err
	}
	r, err := g.Rewriter(c.Pattern, c.Replacement, c.options())
	if err != nil {
		return err
	}
	var matches atomic.Int64
	hits, err := s.eachFile(c.files(s, c.Files), func(name string) fileResult {
		var result pcg.Rewritten
		o := c.change(ctx, g, name, func(f *pcg.File) (_ string, err error) {
			result, err = r.Rewrite(ctx, f.Text)
			return result.Text, err
		})
		if o.file = displayName(name); o.err == nil {
			o.remarks = slices.Concat(o.remarkAt(result.Skipped, "left this match%s alone, since the replacement cannot stand there"),
				o.remarkAt(result.Dropped, "this comment%s went with the code that was replaced"))
		}
		if o.err == nil && o.hit {
			matches.Add(int64(result.Count))
		}
		// Of several files, only those that change are shown, each under its name.
		if isOnly := len(c.Files) == 0 || len(c.Files) == 1 && name == c.Files[0]; !c.Write && !c.Diff && !isOnly {
			if text := o.output; !o.hit {
				o.output = ""
			} else {
				o.output = fmt.Sprintf("==> %v <==\n%s\n", pcg.Position{File: displayName(name)}, strings.TrimSuffix(text, "\n"))
			}
		}
		return o
	})
	if c.Write || hits == 0 && err == nil {
		_ = out.flush()
		remark(plain, "rewrote %s in %s", counted(int(matches.Load()), "match", "matches"), counted(hits, "file", "files"))
	}
	return err
}
