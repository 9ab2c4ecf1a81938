package main

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"
	"unicode"

	"golang.org/x/term"

	"github.com/trivium-go/trivium/pcg"
)

func isTerminal(file *os.File) bool { return term.IsTerminal(int(file.Fd())) }

// visible escapes what would steer a terminal.
func visible(text string) string {
	var safe strings.Builder
	for i, c := range text {
		if unicode.IsControl(c) && c != '\n' && c != '\t' && !strings.HasPrefix(text[i:], "\r\n") || unicode.Is(unicode.Bidi_Control, c) {
			fmt.Fprintf(&safe, `\u%04x`, c)
		} else {
			safe.WriteRune(c)
		}
	}
	return safe.String()
}

type colour string

const (
	plain  colour = ""
	red    colour = "31"
	green  colour = "32"
	yellow colour = "33"
	faint  colour = "2"
)

func (c colour) paint(file *os.File, text string) string {
	if c == plain || os.Getenv("NO_COLOR") != "" || os.Getenv("TERM") == "dumb" || !isTerminal(file) {
		return text
	}
	return "\x1b[" + string(c) + "m" + text + "\x1b[0m"
}

// output is standard output. After a write fails, every later one returns that error.
type output struct {
	buffer   *bufio.Writer
	terminal bool
	colour   colour
	limits   pcg.Limits
}

func newOutput(most int) *output {
	return &output{buffer: bufio.NewWriterSize(os.Stdout, 1<<16), terminal: isTerminal(os.Stdout), limits: pcg.Limits{Output: most}}
}

// line writes a result, and a newline unless it ends in one.
func (o *output) line(text string) error {
	if text = strings.TrimSuffix(text, "\n"); o.terminal {
		text = o.colour.paint(os.Stdout, visible(text))
	}
	_, _ = o.buffer.WriteString(text)
	if err := o.buffer.WriteByte('\n'); err != nil || !o.terminal {
		return err
	}
	return o.flush()
}

// exactly writes results that have their own line ends.
func (o *output) exactly(text string) error {
	if !o.terminal {
		_, err := o.buffer.WriteString(text)
		return err
	} else if text == "" {
		return nil
	}
	return o.line(text)
}

// now is line for a result that may be followed by a long wait.
func (o *output) now(text string) error {
	_ = o.line(text)
	return o.flush()
}

// term is line for a term, which must be within the output limit.
func (o *output) term(t pcg.Term) error {
	text, err := pcg.PrintTerm(t, o.limits)
	if err != nil {
		return err
	}
	return o.line(text)
}

// termNow is term for one that may be followed by a long wait.
func (o *output) termNow(t pcg.Term) error { return cmp.Or(o.term(t), o.flush()) }

func (o *output) flush() error { return o.buffer.Flush() }

// remark writes to standard error.
func remark(c colour, format string, args ...any) {
	fmt.Fprintln(os.Stderr, c.paint(os.Stderr, visible(fmt.Sprintf(format, args...))))
}

// progress is a line on the terminal that shows how far a long run has come.
type progress struct {
	due   time.Time
	shown bool
}

const progressPause = 300 * time.Millisecond

func newProgress(wanted bool) *progress {
	if !wanted || !isTerminal(os.Stderr) {
		return &progress{}
	}
	return &progress{due: time.Now().Add(progressPause)}
}

func (p *progress) show(format string, counts ...any) {
	if !p.due.IsZero() && time.Now().After(p.due) {
		p.due, p.shown = time.Now().Add(progressPause), true
		fmt.Fprintf(os.Stderr, "\r"+format+"\x1b[K", counts...)
	}
}

func (p *progress) clear() {
	if p.shown {
		fmt.Fprint(os.Stderr, "\r\x1b[K")
	}
	p.shown = false
}

// writeWhole makes a file appear complete or not at all. check, if set, sees the file before it does.
func writeWhole(name, text string, overwrite bool, check func(draft string) error) error {
	draft := filepath.Join(filepath.Dir(name), fmt.Sprintf(".draft-%d-%d", os.Getpid(), time.Now().UnixNano()))
	defer func() { _ = os.Remove(draft) }()
	err := os.WriteFile(draft, []byte(text), 0o666)
	if failed, ok := errors.AsType[*fs.PathError](err); ok {
		failed.Path = name
	} else if check != nil {
		err = check(draft)
	}
	if err != nil {
		return err
	}
	if !overwrite {
		// A link never replaces a file. Where there are no links, looking first is the best that can be done.
		if err := os.Link(draft, name); err == nil {
			return nil
		} else if _, err := os.Lstat(name); err == nil {
			return fmt.Errorf("%s: %w", name, fs.ErrExist)
		}
	}
	return os.Rename(draft, name)
}
