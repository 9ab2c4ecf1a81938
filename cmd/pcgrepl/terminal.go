package main

import (
	"bufio"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/peterh/liner"

	"github.com/trivium-go/trivium/pcg"
)

// console is where the REPL's lines come from.
type console interface {
	// read returns io.EOF at the end, and liner.ErrPromptAborted for Ctrl-C.
	read(prompt string) (string, error)
	// confirm asks a question. Piped input is never asked, and gives the usual answer.
	confirm(question string, usual bool) bool
	close()
}

type pipe struct{ *bufio.Reader }

func newPipe(g *pcg.Grammar) pipe { return pipe{bufio.NewReader(g.Reader(os.Stdin))} }

func (p pipe) read(string) (string, error) {
	line, err := p.ReadString('\n')
	if line != "" && errors.Is(err, io.EOF) {
		err = nil
	}
	return strings.TrimRight(line, "\r\n"), err
}

func (pipe) confirm(_ string, usual bool) bool { return usual }
func (pipe) close()                            {}

type terminal struct{ *liner.State }

// historyFile is empty if there is nowhere to keep the history.
func historyFile() string {
	if name, set := os.LookupEnv("PCGREPL_HISTORY"); set {
		return name
	} else if dir, err := os.UserCacheDir(); err == nil {
		return filepath.Join(dir, "pcgrepl", "history")
	}
	return ""
}

// newTerminal completes a word from the names that suit the text before it.
func newTerminal(names func(before string) []string) terminal {
	t := terminal{liner.NewLiner()}
	t.SetCtrlCAborts(true)
	t.SetMultiLineMode(true)
	t.SetTabCompletionStyle(liner.TabPrints)
	t.SetWordCompleter(func(line string, cursor int) (string, []string, string) {
		head, tail := string([]rune(line)[:cursor]), string([]rune(line)[cursor:])
		start := strings.LastIndexAny(head, " \t([{<,|!&") + 1
		found := slices.DeleteFunc(names(head[:start]), func(name string) bool { return !strings.HasPrefix(name, head[start:]) })
		slices.Sort(found)
		return head[:start], slices.Compact(found), tail
	})
	if history, err := os.ReadFile(historyFile()); err == nil {
		_, _ = t.ReadHistory(strings.NewReader(string(history))) // a damaged history is only a shorter one
	}
	return t
}

func (t terminal) read(prompt string) (string, error) {
	line, err := t.Prompt(prompt)
	if strings.TrimSpace(line) != "" {
		t.AppendHistory(line)
	}
	return line, err
}

func (t terminal) confirm(question string, usual bool) bool {
	answer, err := t.Prompt(question)
	answer = strings.ToLower(strings.TrimSpace(answer))
	return err == nil && (answer == "" && usual || strings.HasPrefix(answer, "y"))
}

func (t terminal) close() {
	var history strings.Builder
	_, _ = t.WriteHistory(&history)
	_ = t.Close()
	if name := historyFile(); name != "" {
		if err := errors.Join(os.MkdirAll(filepath.Dir(name), 0o700), os.WriteFile(name, []byte(history.String()), 0o600)); err != nil {
			remark(yellow, "pcgrepl: the history was not kept: %v", err)
		}
	}
}
