package main

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"os/signal"
	"slices"
	"strings"

	"github.com/peterh/liner"

	"github.com/trivium-go/trivium/extensions"
	"github.com/trivium-go/trivium/pcg"
)

const promptName = "<repl>"

type replCommand struct{}

type repl struct {
	workspace
	console
	// pending is a statement that has not ended. last is the latest definition, which an indented line may carry on.
	pending, last string
	// continues is set while the text being entered is to take the place of the latest definition.
	continues bool
	generated uint64
	worst     int
}

var errQuit = errors.New("quit")

func (replCommand) Run(ctx context.Context, s *shared, out *output) error {
	r := &repl{workspace: workspace{shared: *s}}
	g, err := r.current()
	if err != nil {
		return err
	}
	interactive := isTerminal(os.Stdin) && out.terminal
	if r.console = newPipe(g); interactive {
		r.console, out.colour = newTerminal(r.completions), green
		remark(faint, "%s. Type :help for help, and Ctrl-D to leave.", version())
	}
	defer r.close()
	if err := r.loop(ctx); err != nil || interactive {
		return err
	}
	return exit{status: r.worst}
}

func (r *repl) loop(ctx context.Context) error {
	for {
		prompt := "pcg> "
		if r.pending != "" {
			prompt = "...> "
		}
		line, err := r.read(prompt)
		switch {
		case errors.Is(err, liner.ErrPromptAborted):
			r.pending = ""
			continue
		case errors.Is(err, io.EOF) && r.pending != "":
			_, err := r.grammar(promptName, r.pending)
			r.worst = max(r.worst, r.report(err))
			return nil
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		}
		running, stop := signal.NotifyContext(ctx, os.Interrupt)
		err = safely(func() error { return r.enter(running, line) })
		if stop(); errors.Is(err, errQuit) {
			return nil
		} else if failed := r.out.flush(); failed != nil {
			return failed
		} else if errors.Is(err, context.Canceled) {
			remark(yellow, "stopped")
		} else {
			r.worst = max(r.worst, r.report(err))
		}
	}
}

func (r *repl) enter(ctx context.Context, line string) error {
	trimmed := strings.TrimSpace(line)
	if strings.HasPrefix(trimmed, ":") && !strings.HasPrefix(trimmed, ":-") && r.pending == "" {
		r.last = ""
		return r.command(ctx, trimmed)
	}
	text := r.pending + line
	r.continues = r.continues && r.pending != ""
	if r.last != "" && trimmed != "" && strings.ContainsAny(line[:1], " \t|/;@") {
		if _, err := pcg.ParseStatements(promptName, r.last+"\n"+line); err == nil || unfinished(err) {
			text, r.continues = r.last+"\n"+line, true
		}
	}
	statements, err := pcg.ParseStatements(promptName, text)
	if r.pending, r.last = "", ""; unfinished(err) {
		r.pending = text + "\n"
		return nil
	} else if err != nil {
		return err
	}
	return r.statements(ctx, text, statements)
}

func unfinished(err error) bool {
	wrong, ok := errors.AsType[*pcg.GrammarError](err)
	return ok && wrong.Unfinished
}

// statements keeps the definitions among them, even those that call a rule which is yet to come, and runs the queries.
func (r *repl) statements(ctx context.Context, text string, statements []pcg.Statement) error {
	var definitions, queries []string
	written := text
	for _, s := range statements {
		if s.IsQuery() {
			queries = append(queries, s.String())
		} else {
			definitions = append(definitions, s.String())
		}
	}
	if len(definitions) > 0 {
		before, kept := r.typed, r.typed
		if r.continues {
			kept = kept[:len(kept)-1]
		}
		r.typed = append(slices.Clip(kept), strings.Join(definitions, "\n"))
		if _, err := r.grammar(promptName, ""); err != nil && !undefined(err) {
			r.typed = before
			return err
		}
		if text = strings.Join(queries, "\n"); len(queries) == 0 {
			r.last = written
		}
	}
	if len(queries) == 0 {
		return nil
	}
	loaded, err := r.queries(promptName, text)
	for i := 0; i < len(loaded) && err == nil; i++ {
		err = r.answer(ctx, loaded[i])
	}
	return err
}

func (r *repl) answer(ctx context.Context, q pcg.Query) error {
	const page = 20
	shown := 0
	for answer, err := range q.Answers(ctx) {
		if err != nil {
			return err
		} else if shown > 0 && shown%page == 0 && !r.confirm("more? [Y/n] ", true) {
			break
		} else if err := r.out.termNow(answer); err != nil {
			return err
		}
		shown++
	}
	if shown == 0 {
		remark(faint, "no answers")
	}
	return nil
}

func (r *repl) completions(before string) []string {
	g, err := r.current()
	if err != nil {
		g, _ = r.base()
	}
	words := strings.Fields(before)
	switch {
	case g == nil:
		return nil
	case len(words) == 0:
		return slices.Concat(commandNames(), g.Rules(), []string{"run", "run*", "import", "extension", "start", "ordered", "tabled", "skip", "lexeme", "identifier", "label", "longest"})
	case words[0] == ":with" || (slices.Contains(words, "with") || slices.Contains(words, "requires")) && !strings.ContainsAny(before, ":{"):
		stock, _ := fs.Glob(extensions.Library(), "*.pcg")
		names := g.Extensions()
		for _, file := range stock {
			if file != "json.pcg" {
				names = append(names, strings.TrimSuffix(file, ".pcg"))
			}
		}
		return names
	}
	if own, err := r.grammar(promptName, ""); err == nil {
		return append(g.Rules(), own.Rules()...)
	}
	return g.Rules()
}
