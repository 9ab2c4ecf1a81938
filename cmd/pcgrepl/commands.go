package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strconv"
	"strings"

	"github.com/trivium-go/trivium/json"
	"github.com/trivium-go/trivium/kanren"
	"github.com/trivium-go/trivium/pcg"
	"github.com/trivium-go/trivium/types"
)

// command is one of the REPL's.
type command struct {
	name, argument, help string
	run                  func(r *repl, ctx context.Context, argument string) error
}

func commands() []command {
	return []command{
		{":load", "FILE", "start afresh from a grammar", (*repl).loadFile},
		{":reload", "", "read that file again, and keep what was typed", (*repl).reload},
		{":with", "[NAME...]", "apply these extensions from now on, or none", (*repl).with},
		{":rule", "[NAME]", "start from this rule, or from the grammar's own", (*repl).rule},
		{":parse", "TEXT", "show the term of a text", onGrammar((*repl).parseText)},
		{":print", "TERM", "show the text of a term", onGrammar((*repl).printTerm)},
		{":gen", "[N]", "show N random texts", (*repl).generate},
		{":type", "JSON", "show the type of a JSON value", (*repl).inferType},
		{":tree", "TEXT", "draw the term of a text as a tree", onGrammar((*repl).drawText)},
		{":trace", "TEXT", "show the rules that a text enters, matches and fails", onGrammar((*repl).traceText)},
		{":save", "FILE", "write what was defined to a file; :save! replaces one", (*repl).save},
		{":help", "", "show this", (*repl).help},
		{":quit", "", "leave", func(*repl, context.Context, string) error { return errQuit }},
	}
}

func commandNames() (names []string) {
	for _, c := range commands() {
		names = append(names, c.name)
	}
	return names
}

func (r *repl) command(ctx context.Context, line string) error {
	name, argument, _ := strings.Cut(line, " ")
	if argument = strings.TrimSpace(argument); name == ":save!" && argument != "" {
		return r.write(argument, true)
	}
	nearest, best := "", 0
	for _, c := range commands() {
		if c.name == name && argument == "" && c.argument == "FILE" {
			return fmt.Errorf("%s needs a file", name)
		} else if c.name == name {
			return c.run(r, ctx, argument)
		} else if score := likeness(name, c.name); score > best {
			nearest, best = "did you mean "+c.name+"? ", score
		}
	}
	return fmt.Errorf("unknown command %s; %s:help lists them", name, nearest)
}

// likeness counts the letters that two names share, if that is most of them.
func likeness(typed, name string) (shared int) {
	for _, c := range name {
		if strings.ContainsRune(typed, c) {
			shared++
		}
	}
	if shared+1 < min(len(typed), len(name)) || len(typed) < 2 || typed[1] != name[1] {
		return 0
	}
	return shared
}

func (r *repl) help(context.Context, string) error {
	text := `Type clauses and queries as in a file:
  greeting[$who] <=> "hello " $who:[a-z]+;
  run* $x: greeting[$x] <=> "hello world";
Tab completes names. Ctrl-C stops a query. A TEXT may be written as a "string".
`
	for _, c := range commands() {
		text += fmt.Sprintf("  %-17s %s\n", c.name+" "+c.argument, c.help)
	}
	return r.out.line(text)
}

// become moves to a changed workspace, if that loads.
func (r *repl) become(next workspace) error {
	_, err := next.current()
	if err == nil {
		r.workspace = next
	}
	return err
}

func (r *repl) loadFile(_ context.Context, file string) error {
	next := workspace{shared: r.shared}
	next.Grammar, next.Rule, next.With = unquoted(file), "", nil
	return r.become(next)
}

func (r *repl) reload(context.Context, string) error {
	if r.isJSON() {
		return errors.New("no file is loaded")
	}
	return r.become(workspace{shared: r.shared, typed: r.typed})
}

func (r *repl) with(_ context.Context, names string) error {
	next := r.workspace
	next.With = strings.Fields(strings.ReplaceAll(names, ",", " "))
	return r.become(next)
}

func (r *repl) rule(_ context.Context, name string) error {
	next := r.workspace
	next.Rule = name
	return r.become(next)
}

func unquoted(text string) string {
	if t, err := pcg.ParseTerm(text); err == nil && t.Kind() == kanren.KindString {
		return t.Text()
	}
	return text
}

// meant returns the text as typed, or the content of a string if only that could be meant.
func meant(ctx context.Context, g *pcg.Grammar, text string) string {
	if _, err := g.ParseFirst(ctx, text); is[*pcg.SyntaxError](err) {
		return unquoted(text)
	}
	return text
}

func onGrammar(show func(*repl, context.Context, *pcg.Grammar, string) (string, error)) func(*repl, context.Context, string) error {
	return func(r *repl, ctx context.Context, argument string) error {
		g, err := r.current()
		if err != nil {
			return err
		}
		result, err := show(r, ctx, g, argument)
		if result != "" || err == nil {
			err = cmp.Or(r.out.now(result), err)
		}
		if place(err) == nil {
			return err
		}
		return r.explain(document{text: argument, file: promptName}, err)
	}
}

func (r *repl) parseText(ctx context.Context, g *pcg.Grammar, text string) (string, error) {
	t, err := g.Parse(ctx, meant(ctx, g, text))
	if err != nil {
		return "", err
	}
	return pcg.PrintTerm(t, r.out.limits)
}

func (*repl) printTerm(ctx context.Context, g *pcg.Grammar, written string) (string, error) {
	t, err := pcg.ParseTerm(written)
	if err != nil {
		return "", err
	}
	return g.Print(ctx, t, pcg.PrintOptions{})
}

func (r *repl) generate(ctx context.Context, count string) error {
	const readable = 60
	n, err := strconv.ParseUint(cmp.Or(count, "5"), 10, 32)
	if err != nil {
		return fmt.Errorf(":gen takes a number of texts, not %s", count)
	}
	g, err := r.current()
	for ; n > 0 && err == nil; n, r.generated = n-1, r.generated+1 {
		var sample pcg.Sample
		if sample, err = g.Generator(pcg.GenerateOptions{MaxSize: readable}).At(ctx, r.generated); errors.Is(err, pcg.ErrNoText) {
			sample, err = g.Generator(pcg.GenerateOptions{}).At(ctx, r.generated)
		}
		if err == nil {
			err = r.out.line(sample.Text)
		}
	}
	return err
}

func (r *repl) inferType(ctx context.Context, text string) error {
	g, err := r.load()
	if err != nil || !r.isJSON() {
		g = json.Grammar()
	}
	value, err := g.Parse(ctx, text)
	if err != nil {
		return document{file: promptName}.locate(err)
	}
	t, err := types.Infer(value)
	if err != nil {
		return err
	}
	return r.out.line(t.String())
}

func (r *repl) save(_ context.Context, file string) error {
	err := r.write(file, false)
	if !errors.Is(err, fs.ErrExist) {
		return err
	} else if r.confirm("Replace it? [y/N] ", false) {
		return r.write(file, true)
	}
	return fmt.Errorf("%w; :save! replaces it", err)
}

func (r *repl) write(file string, overwrite bool) error {
	base, err := r.base()
	if err != nil {
		return err
	}
	text := strings.Join(slices.Concat(r.typed, []string{""}), "\n")
	if !r.isJSON() || strings.Contains(text, "json.") && !strings.Contains(text, importJSON) {
		text = base.String() + text
	}
	return writeWhole(unquoted(file), text, overwrite, func(draft string) error {
		_, err := r.open(draft)
		if at := place(err); at != nil && at.File == draft {
			at.File = file
			remark(yellow, "nothing was saved, because the file would not load:")
		}
		return err
	})
}
