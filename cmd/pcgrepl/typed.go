package main

import (
	"context"
	"errors"
	"strings"

	"github.com/trivium-go/trivium/json"
	"github.com/trivium-go/trivium/pcg"
	"github.com/trivium-go/trivium/types"
)

type domainFlags struct {
	Type   string   `xor:"domain" placeholder:"TERM" help:"A JSON type, or @FILE for one in a file."`
	Schema string   `xor:"domain" placeholder:"FILE" help:"A JSON Schema, or FILE#/pointer for a part of one or of an OpenAPI document."`
	Refs   []string `sep:"none" placeholder:"URL=DIR" help:"Read each $$ref that starts with URL from DIR."`
}

// load returns the grammar and the domain, which is nil if neither flag is given.
func (f domainFlags) load(ctx context.Context, s *shared) (g *pcg.Grammar, domain pcg.Domain, err error) {
	switch g, err = s.load(); {
	case err != nil:
		return nil, nil, err
	case f.Type != "":
		domain, err = s.readType(f.Type)
	case f.Schema != "":
		domain, err = s.readSchema(ctx, f.Schema, f.Refs)
	}
	if err != nil {
		return nil, nil, exit{wrongCall, err}
	}
	return g, domain, nil
}

func (s *shared) readType(flag string) (t types.Type, err error) {
	d := document{text: flag, file: "--type"}
	if file, inFile := strings.CutPrefix(flag, "@"); inFile {
		d.file = displayName(file)
		if d.text, err = s.readPlain(file); err != nil {
			return t, err
		}
	}
	t, err = types.Parse(d.text)
	return t, d.locate(err)
}

// samples is the input of the commands that take any number of values, and so know JSON Lines without the flag.
type samples struct {
	Files []string `arg:"" optional:"" help:"The samples: documents, or JSON Lines."`
	documents
}

// each stops at the first error that use, or else failed, does not turn into nil.
func (in samples) each(ctx context.Context, s *shared, g *pcg.Grammar, use func(text string, value pcg.Term) error, failed func(error) error) error {
	var sample func(document, pcg.Term, error) error
	sample = func(d document, value pcg.Term, err error) error {
		if d.isLines(err) {
			return d.eachLine(parsing(ctx, g, sample))
		} else if err == nil {
			err = use(d.text, value)
		}
		return failed(s.explain(d, err))
	}
	for _, file := range orStandardInput(in.Files) {
		if err := failed(in.eachParse(ctx, s, g, file, sample)); err != nil {
			return err
		}
	}
	return nil
}

type inferCommand struct {
	samples
	As      string `enum:"type,schema,go" default:"type" help:"type, schema (JSON Schema 2020-12) or go."`
	Objects string `enum:"record,map" default:"record" help:"record, or map for (Object (Pair k v))."`
	Package string `default:"main" help:"The package of --as go."`
	Name    string `default:"Root" help:"The name of the type of --as go."`
}

func (inferCommand) Help() string {
	return `Examples:

    pcgrepl infer a.json b.json > sample.type
    pcgrepl infer --as go --name Event events.jsonl`
}

func (c inferCommand) Run(ctx context.Context, s *shared, out *output) error {
	g, err := s.load()
	if err != nil {
		return err
	}
	inference := types.Inference{Maps: c.Objects == "map"}
	err = c.each(ctx, s, g, func(_ string, value pcg.Term) error { return inference.Add(value) }, func(err error) error { return err })
	if err != nil {
		return err
	}
	text, err := c.spell(ctx, inference.Type())
	if err != nil {
		return err
	}
	return out.line(text)
}

func (c inferCommand) spell(ctx context.Context, t types.Type) (string, error) {
	switch c.As {
	case "go":
		return t.Go(c.Package, c.Name)
	case "schema":
		schema, err := t.Schema()
		if err != nil {
			return "", err
		}
		return json.Grammar().Print(ctx, schema, pcg.PrintOptions{})
	}
	return t.String(), nil
}

type checkCommand struct {
	samples
	domainFlags
}

func (checkCommand) Help() string {
	return `Examples:

    echo '[1]' | pcgrepl check --type '(Array (Union Num Str))'
    pcgrepl check --schema user.schema.json users/*.json`
}

func (c checkCommand) Run(ctx context.Context, s *shared) error {
	g, domain, err := c.load(ctx, s)
	if err != nil {
		return err
	} else if domain == nil {
		return errors.New("check needs --type or --schema")
	}
	worst := done
	check := func(text string, value pcg.Term) error {
		if domain.Check(value) == nil {
			return nil
		}
		return json.Check(ctx, g, text, domain) // which finds the place of the fault
	}
	_ = c.each(ctx, s, g, check, func(err error) error {
		worst = max(worst, s.report(err))
		return nil
	})
	return exit{status: worst}
}
