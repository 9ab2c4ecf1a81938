package main

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"

	"github.com/kballard/go-shellquote"
)

// program is a command and its arguments. It reads its input from the file that stands for fileMark, or else on standard input.
type program []string

const fileMark = "@@"

func (p program) takesFile() bool {
	return slices.ContainsFunc(p[1:], func(word string) bool { return strings.Contains(word, fileMark) })
}

func (p program) on(file string) []string {
	words := slices.Clone(p)
	for i := range words[1:] {
		words[1+i] = strings.ReplaceAll(words[1+i], fileMark, file)
	}
	return words
}

// commandLine returns what runs the program on a file in a POSIX shell.
func (p program) commandLine(file string) string {
	if p.takesFile() {
		return shellquote.Join(p.on(file)...)
	}
	return shellquote.Join(p...) + " < " + shellquote.Join(file)
}

const timedOut = "time-out"

// outcome is how a run ended.
type outcome struct {
	// status is -1 for a run that did not exit, and ending then says why.
	status         int
	ending         string
	stdout, stderr stream
}

// stream is the start and the digest of an output, which may be of any size.
type stream struct {
	start  string
	digest [sha256.Size]byte
}

// capture returns a pipe for a process to write to. finish waits for the end of what was written.
func capture() (pipe *os.File, finish func() stream, err error) {
	reader, pipe, err := os.Pipe()
	if err != nil {
		return nil, nil, err
	}
	read := make(chan stream, 1)
	go func() {
		const kept = 1 << 12
		digest := sha256.New()
		start, _ := io.ReadAll(io.LimitReader(io.TeeReader(reader, digest), kept))
		_, _ = io.Copy(digest, reader)
		read <- stream{string(start), [sha256.Size]byte(digest.Sum(nil))}
	}()
	return pipe, func() stream {
		_ = pipe.Close()
		// A daemon that the process started may never close its end.
		defer time.AfterFunc(time.Second, func() { _ = reader.Close() }).Stop()
		defer func() { _ = reader.Close() }()
		return <-read
	}, nil
}

// run writes a text to a file and runs the program on it. An error means that nothing was learnt.
func (p program) run(ctx context.Context, text, file string, timeout time.Duration) (o outcome, err error) {
	if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
		return o, err
	}
	limited, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	words := p.on(file)
	command := exec.CommandContext(limited, words[0], words[1:]...)
	stopWithChildren(command)
	if !p.takesFile() {
		input, err := os.Open(file)
		if err != nil {
			return o, err
		}
		defer func() { _ = input.Close() }()
		command.Stdin = input
	}
	for to, into := range map[*io.Writer]*stream{&command.Stdout: &o.stdout, &command.Stderr: &o.stderr} {
		pipe, finish, err := capture()
		if err != nil {
			return o, err
		}
		*to = pipe
		defer func() { *into = finish() }()
	}
	if err := command.Start(); err != nil && (ctx.Err() != nil || !errors.Is(err, context.DeadlineExceeded)) {
		return o, cmp.Or(ctx.Err(), err)
	} else if err == nil {
		_ = command.Wait() // its state says all
		stopChildren(command)
	}
	if o.status, o.ending = command.ProcessState.ExitCode(), command.ProcessState.String(); o.status != 0 && limited.Err() != nil {
		o.status, o.ending = -1, timedOut
	}
	o.ending = strings.TrimSuffix(o.ending, " (core dumped)")
	return o, ctx.Err()
}
