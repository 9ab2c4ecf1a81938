package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"strings"
	"time"

	"github.com/trivium-go/trivium/json"
	"github.com/trivium-go/trivium/pcg"
)

type shrinkCommand struct {
	File    string        `arg:"" help:"A valid text that shows the fault."`
	Command []string      `arg:"" help:"After --: the command, which gets a text on standard input and exits 0 if it still shows the fault."`
	Timeout time.Duration `default:"10s" help:"The time for one run of the command, after which its text does not count."`
	domainFlags
}

func (shrinkCommand) Help() string {
	return "Example:\n\n    pcgrepl shrink big.json -- grep -q -- '-[0-9]'"
}

func (c shrinkCommand) Run(ctx context.Context, s *shared, out *output) error {
	g, domain, err := c.load(ctx, s)
	if err != nil {
		return err
	}
	d, err := s.readDocument(ctx, g, c.File)
	if err == nil && domain != nil {
		err = json.Check(ctx, g, d.text, domain)
	}
	if err != nil {
		return s.explain(d, err)
	}
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt)
	defer stop()
	meter, runs, best := newProgress(true), 0, len(d.text)
	var outcome error
	smallest, err := g.Shrink(ctx, d.text, func(sample pcg.Sample) bool {
		if domain != nil && domain.Check(sample.Term) != nil {
			return false
		}
		if runs, outcome = runs+1, c.try(ctx, sample.Text); outcome == nil {
			best = len(sample.Text)
		}
		meter.show("%d bytes after %d runs", best, runs)
		return outcome == nil
	})
	meter.clear()
	switch {
	case errors.Is(err, pcg.ErrNotInteresting) && (is[*exec.ExitError](outcome) || errors.Is(outcome, errTimeout)):
		return fmt.Errorf("%w: %s: %w", err, c.Command[0], outcome)
	case errors.Is(err, pcg.ErrNotInteresting):
		return outcome
	case err == nil || errors.Is(err, context.Canceled):
		return errors.Join(out.line(smallest), err)
	}
	return s.explain(d, err)
}

var errTimeout = errors.New("it ran past --timeout")

func (c shrinkCommand) try(ctx context.Context, text string) error {
	ctx, cancel := context.WithTimeoutCause(ctx, c.Timeout, errTimeout)
	defer cancel()
	command := exec.CommandContext(ctx, c.Command[0], c.Command[1:]...)
	command.Stdin, command.WaitDelay = strings.NewReader(text), time.Second
	stopWithChildren(command)
	if err := command.Run(); ctx.Err() != nil {
		return context.Cause(ctx)
	} else if !errors.Is(err, exec.ErrWaitDelay) {
		return err
	}
	return nil
}
