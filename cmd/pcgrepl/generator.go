package main

import (
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/trivium-go/trivium/json"
	"github.com/trivium-go/trivium/pcg"
)

// inputFlags says what gen and fuzz generate.
type inputFlags struct {
	Seed    uint64   `help:"The seed. Text number k depends on the seed and k alone."`
	From    uint64   `placeholder:"K" help:"The number of the first text, to split a run."`
	Invalid bool     `xor:"invalid" help:"Near misses, each confirmed to be rejected."`
	MaxSize uint     `placeholder:"BYTES" help:"The size of the largest text (1,024 if random)."`
	Pattern string   `xor:"domain,pattern" placeholder:"TERM" help:"A term whose variables are the holes to fill."`
	Corpus  []string `xor:"pattern,corpus,measured" sep:"none" placeholder:"PATH" help:"Mutate and splice this file, or those in this folder. May be repeated."`
	domainFlags
}

func (f inputFlags) options(ctx context.Context, s *shared) (g *pcg.Grammar, opts pcg.GenerateOptions, err error) {
	opts = pcg.GenerateOptions{Seed: f.Seed, MaxSize: size(f.MaxSize), Pattern: f.Pattern, Invalid: f.Invalid}
	if g, opts.Domain, err = f.load(ctx, s); err != nil {
		return nil, opts, err
	}
	if _, err := pcg.ParseTerm(cmp.Or(f.Pattern, "()")); err != nil {
		return nil, opts, exit{wrongCall, document{file: "--pattern"}.locate(err)}
	}
	if len(f.Corpus) > 0 {
		opts.Corpus, err = s.readCorpus(ctx, g, opts.Domain, f.Corpus)
	}
	return g, opts, err
}

// readCorpus refuses a file that was named and is not valid. In a folder it passes over such files, and says so.
func (s *shared) readCorpus(ctx context.Context, g *pcg.Grammar, domain pcg.Domain, paths []string) (*pcg.Corpus, error) {
	corpus, kept := g.NewCorpus(), 0
	add := func(file string) error {
		d, err := s.readDocument(ctx, g, file)
		if err == nil && domain != nil {
			err = json.Check(ctx, g, d.text, domain)
		}
		if err == nil {
			err = corpus.Add(ctx, d.text)
		}
		if err == nil {
			kept++
		}
		return s.explain(d, err)
	}
	var refused []error
	for _, path := range paths {
		if info, err := os.Stat(path); err != nil || !info.IsDir() {
			if err := add(path); err != nil {
				return nil, err
			}
			continue
		}
		err := fs.WalkDir(os.DirFS(path), ".", func(name string, entry fs.DirEntry, err error) error {
			file := filepath.Join(path, name)
			if err != nil {
				return fmt.Errorf("%s: %w", path, err)
			} else if entry.IsDir() && name != "." && strings.HasPrefix(entry.Name(), ".") {
				return fs.SkipDir
			} else if isRegular(file) {
				if err := add(file); err != nil {
					refused = append(refused, err)
				}
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	if len(refused) > 0 {
		reason, _, _ := strings.Cut(refused[0].Error(), "\n")
		remark(yellow, "pcgrepl: --corpus leaves out %d of %d files, the first for this: %s", len(refused), len(refused)+kept, reason)
	}
	if kept == 0 {
		return nil, fmt.Errorf("--corpus has %w that is valid", pcg.ErrNoText)
	}
	return corpus, nil
}

func isRegular(file string) bool {
	info, err := os.Stat(file)
	return err == nil && info.Mode().IsRegular()
}
