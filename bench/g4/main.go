// Command g4 runs the grammars of a checkout of antlr/grammars-v4 on their examples:
//
//	go run ./g4 DIR
//
// A grammar passes if it parses each valid example and rejects each invalid one, prints each term so that it
// reads back as the same, and generates texts that parse to their terms. One with predicates or a host class is counted apart.
package main

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/trivium-go/trivium/pcg"
)

var (
	only    = flag.String("run", "", "take only the folders that match this pattern")
	skip    = flag.String("skip", "fuzz|crash", "leave out the examples that match this pattern")
	texts   = flag.Int("n", 20, "texts to generate for each grammar")
	assume  = flag.Bool("assume-predicates", false, "also run the grammars that have predicates or a host class")
	verbose = flag.Bool("v", false, "list the grammars that pass too, with their times")
)

type tally struct{ passed, all int }

func (t tally) String() string {
	return fmt.Sprintf("%d of %d (%.1f%%)", t.passed, t.all, 100*float64(t.passed)/float64(max(t.all, 1)))
}

func main() {
	log.SetFlags(0)
	if flag.Parse(); flag.NArg() != 1 {
		log.Fatal("usage: g4 [flags] DIR, where DIR is a checkout of antlr/grammars-v4")
	}
	wanted, errRun := regexp.Compile(*only)
	skipped, errSkip := regexp.Compile(*skip)
	all, err := folders(flag.Arg(0))
	if err := errors.Join(errRun, errSkip, err); err != nil {
		log.Fatal(err)
	}
	var plain, hosted tally
	var total run
	for _, folder := range all {
		name, _ := filepath.Rel(flag.Arg(0), folder)
		if !wanted.MatchString(name) {
			continue
		}
		r, count := run{}, &plain
		err := r.folder(folder, skipped)
		if r.needsHost {
			count = &hosted
		}
		total.files, total.bytes = total.files+r.files, total.bytes+r.bytes
		switch count.all++; {
		case r.needsHost && !*assume:
		case err != nil:
			fmt.Printf("FAIL %s: %.300s\n", name, strings.SplitN(err.Error(), "\n", 2)[0])
		case *verbose:
			fmt.Printf("ok   %s: %d files, %d bytes; load %d ms, parse %d ms, print %d ms, generate %d ms\n", name, r.files, r.bytes,
				r.loading.Milliseconds(), r.parsing.Milliseconds(), r.printing.Milliseconds(), r.generating.Milliseconds())
			fallthrough
		default:
			count.passed++
		}
	}
	fmt.Printf("without host code, %v pass\n", plain)
	if *assume {
		fmt.Printf("with predicates assumed, %v pass\n", hosted)
	} else {
		fmt.Printf("%d more have predicates or a host class\n", hosted.all)
	}
	fmt.Printf("%d examples, %.1f MB\n", total.files, float64(total.bytes)/1e6)
}

// run is what was measured in one folder.
type run struct {
	needsHost                              bool
	files, bytes                           int
	loading, parsing, printing, generating time.Duration
}

func timed[T any](sum *time.Duration, f func() (T, error)) (T, error) {
	defer func(start time.Time) { *sum += time.Since(start) }(time.Now())
	return f()
}

func (r *run) folder(folder string, skip *regexp.Regexp) error {
	trials, err := trialsOf(folder, skip)
	if err != nil {
		return err
	}
	for _, t := range trials {
		g, err := timed(&r.loading, func() (*pcg.Grammar, error) { return r.load(t) })
		if err != nil {
			return err
		}
		var failures []error
		for _, example := range t.examples {
			if err := r.example(g, t, example); err != nil {
				name, _ := filepath.Rel(folder, example)
				failures = append(failures, fmt.Errorf("%s: %w", name, err))
			}
		}
		if len(failures) > 0 {
			return fmt.Errorf("%d of %d examples: %w", len(failures), len(t.examples), failures[0])
		} else if _, err := timed(&r.generating, func() (pcg.Sample, error) { return generate(g) }); err != nil {
			return fmt.Errorf("generating: %w", err)
		}
	}
	return nil
}

func (r *run) load(t trial) (*pcg.Grammar, error) {
	g, err := pcg.LoadFile(t.grammar, pcg.Options{Raw: true})
	if r.needsHost = err != nil && strings.Contains(err.Error(), "--assume-predicates"); r.needsHost && *assume {
		g, err = pcg.LoadFile(t.grammar, pcg.Options{Raw: true, AssumePredicates: true})
	}
	if err != nil || t.rule == "" {
		return g, err
	}
	return g.Rule(t.rule)
}

// read takes a file that is not UTF-8 for Latin-1, and leaves its line ends as they are.
func read(g *pcg.Grammar, t trial, name string) (string, error) {
	data, err := os.ReadFile(name)
	if err != nil {
		return "", err
	}
	data = bytes.TrimPrefix(data, []byte("\uFEFF"))
	decoded, err := io.ReadAll(g.Reader(bytes.NewReader(data)))
	if err != nil || t.encoding != "" || !utf8.Valid(decoded) {
		decoded, err = charmap.ISO8859_1.NewDecoder().Bytes(data)
	}
	return string(decoded), err
}

func (r *run) example(g *pcg.Grammar, t trial, name string) error {
	ctx := context.Background()
	text, err := read(g, t, name)
	if err != nil {
		return err
	}
	r.files, r.bytes = r.files+1, r.bytes+len(text)
	term, err := timed(&r.parsing, func() (pcg.Term, error) { return g.Parse(ctx, text) })
	if _, rejected := errors.AsType[*pcg.SyntaxError](err); isInvalid(name) && rejected {
		return nil
	} else if err != nil {
		return err
	} else if isInvalid(name) {
		return errors.New("it should be rejected")
	}
	printed, err := timed(&r.printing, func() (string, error) { return g.Print(ctx, term, pcg.PrintOptions{}) })
	if err != nil {
		return err
	}
	return readsAs(g, printed, term)
}

func readsAs(g *pcg.Grammar, text string, want pcg.Term) error {
	term, err := g.Parse(context.Background(), text)
	if err == nil && !term.Equal(want) {
		return fmt.Errorf("%q reads back as another term", text)
	}
	return err
}

func generate(g *pcg.Grammar) (s pcg.Sample, err error) {
	generator := g.Generator(pcg.GenerateOptions{Seed: 1})
	for k := 0; k < *texts && err == nil; k++ {
		if s, err = generator.At(context.Background(), uint64(k)); err == nil {
			err = readsAs(g, s.Text, s.Term)
		}
	}
	return s, err
}
