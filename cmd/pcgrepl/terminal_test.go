//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"
	"github.com/stretchr/testify/require"
)

// screen is pcgrepl on a real terminal.
type screen struct {
	*testing.T
	terminal *os.File
	output   chan string
	unread   string
}

func startOnTerminal(t *testing.T, env []string, args ...string) *screen {
	command := exec.CommandContext(t.Context(), "pcgrepl", args...)
	command.Env = append(append(os.Environ(), "TERM=xterm", "NO_COLOR=", "PCGREPL_HISTORY="), env...)
	terminal, err := pty.StartWithSize(command, &pty.Winsize{Rows: 40, Cols: 120})
	require.NoError(t, err)
	s := &screen{T: t, terminal: terminal, output: make(chan string, 1<<12)}
	go func() {
		defer close(s.output)
		for buffer := make([]byte, 1<<12); ; {
			n, err := terminal.Read(buffer)
			if s.output <- string(buffer[:n]); err != nil {
				return
			}
		}
	}()
	t.Cleanup(func() { _, _ = command.Wait(), terminal.Close() })
	return s
}

// await returns what is shown up to and including a text.
func (s *screen) await(text string) string {
	s.Helper()
	for !strings.Contains(s.unread, text) {
		select {
		case more, open := <-s.output:
			require.True(s, open, "it ended before %q, after %q", text, s.unread)
			s.unread += more
		case <-time.After(time.Minute):
			s.Fatalf("no %q after %q", text, s.unread)
		}
	}
	shown, rest, _ := strings.Cut(s.unread, text)
	s.unread = rest
	return shown + text
}

func (s *screen) press(keys string) {
	_, err := s.terminal.WriteString(keys)
	require.NoError(s, err)
}

// enter types keys and waits for a text and then the next prompt.
func (s *screen) enter(keys, result string) {
	s.Helper()
	s.press(keys + "\r")
	s.await("\n")
	s.await(result)
	s.await("> ")
}

func TestREPLOnATerminal(t *testing.T) {
	history := []string{"PCGREPL_HISTORY=" + filepath.Join(t.TempDir(), "history")}
	s := startOnTerminal(t, history)
	s.await("pcg> ")
	s.enter(`greeting[$x] <=>`, "...")
	s.enter(`"hi " $x:[a-z]+;`, "pcg")
	s.enter("run* $x: gree\t[$x] <=> \"hi bob\"", "\x1b[32m\"bob\"")
	s.enter(":wi\t trail\t", "pcg")
	s.enter("pars\x01:\x05e hi al", `"al"`) // Ctrl-A and Ctrl-E

	s.press("run* $x: greeting[$x] <=> $_\r")
	require.GreaterOrEqual(t, strings.Count(s.await("more?"), "\n"), 20)
	s.enter("n", "pcg")

	s.press("never :- never; run* $x: $x = started | never\r")
	s.await("started\x1b[0m")
	s.press("\x03")
	s.await("stopped")
	s.await("pcg> ")
	s.enter(":type [1]", "(Array Int)")
	s.press("\x04")
	for range s.output {
	}

	s = startOnTerminal(t, append(history, "NO_COLOR=1"))
	s.await("pcg> ")
	s.enter("\x1b[A", "(Array Int)\r\n") // the up arrow; a colour would end before the line does
}

func TestProgressOnATerminal(t *testing.T) {
	s := startOnTerminal(t, nil, "gen", "-n", "100000000", "--out", t.TempDir())
	s.await(" of 100000000")
	s.press("\x03")
	for range s.output {
	}
}
