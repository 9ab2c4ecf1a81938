package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/kballard/go-shellquote"

	"github.com/trivium-go/trivium/pcg"
)

type fuzzCommand struct {
	Command  []string      `arg:"" help:"After --: the command. It gets each text on standard input, or as the file @@."`
	N        *uint         `short:"n" name:"count" placeholder:"N" help:"How many texts (1,000, unless --duration is given)."`
	Duration time.Duration `help:"How long to go on, such as 90s or 2h."`
	inputFlags
	Compact bool `help:"Do not vary gaps, comments and letter case."`

	FailOn  []string      `group:"Failures" placeholder:"STATUS" help:"Exit statuses that are failures, or nonzero for all but 0. A signal or a time-out always is."`
	Timeout time.Duration `group:"Failures" default:"10s" help:"The time for one run of a command."`
	Against string        `group:"Failures" placeholder:"COMMAND" help:"A second command, in one argument. It is a failure if only one accepts a text, or their outputs differ."`
	Compare string        `group:"Failures" enum:"output,status" default:"output" help:"What --against compares: output, or status alone."`

	Out         string        `default:"failures" placeholder:"DIR" help:"Where to save the failures (failures)."`
	Suffix      string        `placeholder:".EXT" help:"The end of the files' names (that of the grammar's name)."`
	Jobs        uint          `short:"j" placeholder:"N" help:"How many runs at a time (one for each core)."`
	MaxFailures uint          `default:"20" help:"Stop at so many distinct failures. 0 never stops."`
	ShrinkTime  time.Duration `default:"1m" help:"The time for shrinking one failure. 0 keeps it whole."`
}

func (fuzzCommand) Help() string {
	return `Examples:

    pcgrepl fuzz -g lua --duration 5m -- luac -p @@
    pcgrepl fuzz --schema user.schema.json --fail-on nonzero -- ./import-user
    pcgrepl fuzz --against 'jq -c .' -- ./my-json --compact
    pcgrepl fuzz -g toml --invalid -- ./my-toml`
}

func (c fuzzCommand) Run(ctx context.Context, s *shared, out *output) (err error) {
	f := &fuzzer{fuzzCommand: c}
	if err := f.readFlags(s); err != nil {
		return err
	}
	var opts pcg.GenerateOptions
	if f.grammar, opts, err = c.options(ctx, s); err != nil {
		return err
	}
	opts.Varied, opts.Noisy = true, !c.Compact
	f.domain, f.generator = opts.Domain, f.grammar.Generator(opts)
	scratch, err := os.MkdirTemp("", "pcgrepl-fuzz-")
	if err != nil {
		return err
	}
	ctx, restore := signal.NotifyContext(ctx, stopSignals...)
	defer restore()
	defer func() { _ = os.RemoveAll(scratch) }()
	defer adoptOrphans()()

	log := newFuzzLog(f, out)
	err = f.each(ctx, scratch, log)
	if log.finish(); len(log.saved) > 0 && (err == nil || errors.Is(err, context.Canceled)) {
		return exit{status: rejected}
	} else if errors.Is(err, context.Canceled) {
		return exit{status: interrupted}
	}
	return err
}

func (f *fuzzer) readFlags(s *shared) error {
	f.programs = []program{f.Command}
	if f.Against != "" {
		words, err := shellquote.Split(f.Against)
		if err != nil || len(words) == 0 {
			return fmt.Errorf("--against: %w", cmp.Or(err, errors.New("no command")))
		}
		f.programs = append(f.programs, words)
	}
	for _, p := range f.programs {
		if _, err := exec.LookPath(p[0]); err != nil {
			return err
		}
	}
	for _, word := range f.FailOn {
		if n, err := strconv.ParseUint(word, 10, 32); word != "nonzero" && (err != nil || strconv.FormatUint(n, 10) != word) {
			return fmt.Errorf("--fail-on takes exit statuses or nonzero, not %q", word)
		}
	}
	if f.Timeout <= 0 {
		return errors.New("--timeout must be more than 0")
	} else if f.Duration < 0 || f.ShrinkTime < 0 {
		return errors.New("--duration and --shrink-time cannot be negative")
	}
	if f.Suffix == "" {
		f.Suffix = "." + languageOf(s.Grammar)
	} else if filepath.Base(f.Suffix) != f.Suffix {
		return fmt.Errorf("--suffix %q names a folder", f.Suffix)
	}
	return nil
}

// each tries the inputs in parallel, and logs them in their order, so that a run gives the same failures with any number of jobs.
func (f *fuzzer) each(ctx context.Context, scratch string, log *fuzzLog) error {
	const mostJobs, aheadPerJob = 1 << 10, 256
	count, jobs := uint64(1000), min(cmp.Or(size(f.Jobs), runtime.GOMAXPROCS(0)), mostJobs)
	if f.N != nil {
		count = uint64(*f.N)
	} else if f.Duration > 0 {
		count = math.MaxUint64
	}
	ctx, stop := context.WithCancel(ctx)
	var workers sync.WaitGroup
	defer workers.Wait()
	defer stop()

	// A job holds one of the files while it runs.
	files, pending := make(chan string, jobs), make(chan chan trial, aheadPerJob*jobs)
	for i := range jobs {
		files <- filepath.Join(scratch, "input"+strconv.Itoa(i)+f.Suffix)
	}
	workers.Go(func() {
		defer close(pending)
		for k, began := uint64(0), time.Now(); k < count; k++ {
			file, done := <-files, make(chan trial, 1)
			if f.Duration > 0 && time.Since(began) >= f.Duration {
				return
			}
			select {
			case pending <- done:
			case <-ctx.Done():
				return
			}
			workers.Go(func() {
				done <- f.try(ctx, f.From+k, file)
				files <- file
			})
			if ctx.Err() != nil {
				return
			}
		}
	})
	var first error
	for done := range pending {
		t := log.await(done)
		// After an interrupt, the failures that were being shrunk are still saved.
		if first = cmp.Or(first, log.add(t), t.err); first != nil && ctx.Err() == nil {
			return first
		} else if f.MaxFailures > 0 && len(log.saved) >= size(f.MaxFailures) {
			log.stoppedEarly = true
			break
		}
	}
	return cmp.Or(first, ctx.Err())
}

func (f *fuzzer) failsOn(status int) bool {
	return status < 0 || slices.Contains(f.FailOn, strconv.Itoa(status)) || status != 0 && slices.Contains(f.FailOn, "nonzero")
}
