package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/trivium-go/trivium/pcg"
)

type runCommand struct {
	File  string `arg:"" optional:"" help:"A grammar with queries."`
	Query string `short:"e" help:"Statements to add and queries to run, in place of the file's queries."`
}

func (runCommand) Help() string {
	return `Examples:

    pcgrepl run arithmetic.pcg
    pcgrepl run arithmetic.pcg -e 'run 1 $s: expr[(+ 1 2)] <=> $s'
    pcgrepl run -e 'run* $x $y: appendo[$x $y (1 2)]'`
}

func (c runCommand) Run(ctx context.Context, s *shared, out *output) error {
	queries, err := c.queries(s)
	if len(queries) == 0 && err == nil {
		remark(yellow, "pcgrepl: there is no query to run")
	}
	for _, q := range queries {
		for answer, err := range q.Answers(ctx) {
			if err != nil {
				return inQuery(q, err)
			}
			if err := out.termNow(answer); is[*pcg.LimitError](err) {
				return inQuery(q, err)
			} else if err != nil {
				return err
			}
		}
	}
	return err
}

func (c runCommand) queries(s *shared) ([]pcg.Query, error) {
	if c.File == "" && c.Query != "" {
		return (&workspace{shared: *s}).queries("-e", c.Query)
	}
	g, err := s.withQueries(cmp.Or(c.File, standardInput))
	if err == nil && c.Query != "" {
		g, err = g.Append("-e", c.Query)
	}
	if err != nil {
		return nil, err
	}
	return g.Queries(), nil
}

// withQueries loads a file as a grammar of its own or, if -g names one, as more of that grammar.
func (s *shared) withQueries(file string) (*pcg.Grammar, error) {
	if !s.isJSON() && s.Grammar != file {
		text, err := s.readPlain(file)
		if err != nil {
			return nil, err
		}
		return (&workspace{shared: *s}).grammar(displayName(file), text)
	}
	g, err := s.open(file)
	if err != nil {
		return nil, err
	}
	return s.adjust(g)
}

func inQuery(q pcg.Query, err error) error {
	if place(err) == nil {
		return located{q.Position, err}
	}
	return err
}

type testCommand struct {
	Files []string `arg:"" optional:"" help:"Grammars whose queries are followed by #=> lines."`
}

func (testCommand) Help() string { return "Example:\n\n    pcgrepl test testdata/cases/*.pcg" }

func (c testCommand) Run(ctx context.Context, s *shared, out *output) error {
	worst := done
	for _, file := range orStandardInput(c.Files) {
		passed, faults := testFile(ctx, s, file)
		for _, fault := range faults {
			worst = max(worst, s.report(fault))
		}
		verdict := fmt.Sprintf("ok    %s: %d passed", displayName(file), passed)
		if len(faults) > 0 {
			verdict = fmt.Sprintf("FAIL  %s: %d passed, %d failed", displayName(file), passed, len(faults))
		}
		if err := out.now(verdict); err != nil {
			return err
		}
	}
	return exit{status: worst}
}

func testFile(ctx context.Context, s *shared, file string) (passed int, faults []error) {
	g, err := s.withQueries(file)
	if err != nil {
		return 0, []error{err}
	}
	for _, q := range g.Queries() {
		if tested, err := q.Test(ctx); err != nil {
			faults = append(faults, inQuery(q, err))
		} else if tested {
			passed++
		}
	}
	if passed+len(faults) == 0 {
		faults = append(faults, errors.New(displayName(file)+" has no query with expected answers (#=>)"))
	}
	return passed, faults
}
