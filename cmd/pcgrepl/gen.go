package main

import (
	"bytes"
	"cmp"
	"context"
	stdjson "encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"os"
	"os/signal"
	"path/filepath"
	"strings"

	"github.com/trivium-go/trivium/json"
	"github.com/trivium-go/trivium/pcg"
	"github.com/trivium-go/trivium/types"
)

type genCommand struct {
	N uint `short:"n" name:"count" default:"10" help:"How many texts."`
	inputFlags
	Enumerate bool   `xor:"invalid,coverage,corpus,varied,noisy" help:"Every text once, the smallest first."`
	Varied    bool   `xor:"varied" help:"Steer towards what is rarely reached, and spread the sizes. A grammar with skip always does."`
	Noisy     bool   `xor:"noisy" help:"As --varied, and vary gaps, comments and letter case too."`
	Coverage  bool   `xor:"coverage,domain,measured" help:"Report the clauses, alternatives, options and repeats that were not reached. Only for texts of the grammar alone."`
	Quote     bool   `help:"Write each text as a JSON string."`
	Out       string `placeholder:"DIR" help:"Write each text to a file of its own."`
	Force     bool   `help:"Let --out replace files."`
}

func (genCommand) Help() string {
	return `Examples:

    pcgrepl gen -n 100 --seed 7 -g arithmetic.pcg --coverage
    pcgrepl gen --enumerate --type '(Array Bool)'
    pcgrepl gen -n 1000 --schema user.schema.json --invalid --out bad`
}

func (c genCommand) Run(ctx context.Context, s *shared, out *output) error {
	g, opts, err := c.options(ctx, s)
	if err != nil {
		return err
	}
	opts.Varied, opts.Noisy = c.Varied, c.Noisy
	write, err := c.writer(s, out)
	if err != nil || c.N == 0 {
		return err
	}
	if c.Out != "" { // an interrupt must wait for the file that is being written
		var stop func()
		ctx, stop = signal.NotifyContext(ctx, os.Interrupt)
		defer stop()
	}
	generator, made := g.Generator(opts), 0
	meter := newProgress(c.Out != "" || !out.terminal)
	defer meter.clear()
	for sample, err := range c.samples(ctx, g, generator, opts) {
		if err = cmp.Or(err, ctx.Err()); err == nil {
			err = write(c.From+uint64(made), sample.Text)
		}
		if made++; err != nil {
			return err
		} else if made == size(c.N) {
			break
		}
		meter.show("generated %d of %d", made, size(c.N))
	}
	if meter.clear(); c.Coverage {
		reportCoverage(generator.Uncovered())
	}
	return nil
}

func reportCoverage(missed []pcg.Finding) {
	for _, clause := range missed {
		remark(yellow, "%v", clause)
	}
	if len(missed) == 0 {
		remark(plain, "every clause was reached")
	}
}

// samples has no end of its own, unless it enumerates a finite set.
func (c genCommand) samples(ctx context.Context, g *pcg.Grammar, generator *pcg.Generator, opts pcg.GenerateOptions) iter.Seq2[pcg.Sample, error] {
	return func(yield func(pcg.Sample, error) bool) {
		all := g.Enumerate(ctx, opts)
		t, isType := opts.Domain.(types.Type)
		if isType {
			all = json.Enumerate(ctx, g, t, opts.MaxSize)
		}
		skip := c.From
		switch {
		case c.Enumerate:
			all(func(sample pcg.Sample, err error) bool {
				if skip == 0 || err != nil {
					return yield(sample, err)
				}
				skip--
				return true
			})
		case isType && mayBeEmpty(t) && isEmpty(all):
			yield(pcg.Sample{}, fmt.Errorf("there is %w of that type", pcg.ErrNoText))
		default:
			for k := c.From; yield(generator.At(ctx, k)); {
				k++
			}
		}
	}
}

// mayBeEmpty finds what plain JSON lacks: a symbol, or a key that is no string.
func mayBeEmpty(t types.Type) bool {
	written := strings.ReplaceAll(t.String(), "(Pair Str ", "")
	return strings.Contains(written, "Sym") || strings.Contains(written, "(Pair ")
}

func isEmpty(samples iter.Seq2[pcg.Sample, error]) bool {
	empty := true
	samples(func(pcg.Sample, error) bool { empty = false; return false })
	return empty
}

func quote(text string) string {
	var quoted bytes.Buffer
	encoder := stdjson.NewEncoder(&quoted)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(text) // a string always encodes
	return quoted.String()
}

func (c genCommand) writer(s *shared, out *output) (func(k uint64, text string) error, error) {
	if c.Out != "" {
		return c.fileWriter(s)
	}
	warned, line := false, out.line
	if c.Enumerate {
		line = out.now
	}
	return func(_ uint64, text string) error {
		if c.Quote {
			return line(quote(text))
		}
		if !warned && strings.Contains(strings.TrimSuffix(text, "\n"), "\n") {
			warned = true
			remark(yellow, "pcgrepl: some texts span several lines; --quote or --out keeps them apart")
		}
		return line(text)
	}, nil
}

func (c genCommand) fileWriter(s *shared) (func(k uint64, text string) error, error) {
	extension := ".txt"
	if s.isJSON() {
		extension = ".json"
	}
	return func(k uint64, text string) error {
		if c.Quote {
			text = quote(text)
		}
		err := writeWhole(filepath.Join(c.Out, fmt.Sprintf("%06d%s", k, extension)), text, c.Force, nil)
		if errors.Is(err, fs.ErrExist) {
			return fmt.Errorf("%w; --force replaces it", err)
		}
		return err
	}, os.MkdirAll(c.Out, 0o777)
}
