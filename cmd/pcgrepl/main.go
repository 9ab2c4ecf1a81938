// Command pcgrepl parses, prints and generates text with a grammar, and is the REPL for writing one.
// docs/command-line.md is its manual.
package main

import (
	"context"
	"fmt"
	"os"
	"runtime/debug"

	"github.com/alecthomas/kong"
)

type commandLine struct {
	shared
	Version kong.VersionFlag `help:"Print the version."`

	Repl    replCommand    `cmd:"" default:"1" help:"Start the REPL (the default)."`
	Run     runCommand     `cmd:"" help:"Run queries."`
	Test    testCommand    `cmd:"" help:"Check the expected answers (#=>) in files."`
	Parse   parseCommand   `cmd:"" help:"Turn text into a term."`
	Print   printCommand   `cmd:"" help:"Turn a term into text."`
	Fmt     fmtCommand     `cmd:"" help:"Lay text out afresh."`
	Fix     fixCommand     `cmd:"" help:"Repair the syntax errors of a text."`
	Find    findCommand    `cmd:"" help:"Find the parts of files that match a pattern."`
	Rewrite rewriteCommand `cmd:"" help:"Replace the parts of files that match a pattern."`
	Gen     genCommand     `cmd:"" help:"Generate texts."`
	Fuzz    fuzzCommand    `cmd:"" help:"Run a command on generated texts, and keep those that make it fail."`
	Shrink  shrinkCommand  `cmd:"" help:"Find the smallest valid text that a command still accepts."`
	Infer   inferCommand   `cmd:"" help:"Infer a JSON type from samples."`
	Check   checkCommand   `cmd:"" help:"Check samples against a JSON type or a schema."`
	Vet     vetCommand     `cmd:"" help:"Say what is wrong or slow in a grammar."`
	Expand  expandCommand  `cmd:"" help:"Show the relations that a grammar becomes."`
	Diagram diagramCommand `cmd:"" help:"Draw a grammar's railroad diagrams as SVG."`
	Compile compileCommand `cmd:"" help:"Write Go types and a parser for a grammar."`
	Lsp     lspCommand     `cmd:"" help:"Be an editor's language server: for the language of -g, or else for grammars."`
}

const description = `One grammar parses, prints and generates. With no command, pcgrepl starts the REPL.

Examples:

    echo '{"a": [1, 2]}' | pcgrepl parse
    echo '(* (+ 1 2) 3)' | pcgrepl print -g arithmetic.pcg
    pcgrepl gen -n 5 --type '(Array (Union Num Str))'
    pcgrepl run -e 'run* $t: json.typed[$_ $t] <=> "[1, true]"'

Exit status: 0 done, 1 input rejected, 2 wrong call or wrong grammar, 3 a limit was reached.`

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return "pcgrepl " + info.Main.Version
	}
	return "pcgrepl (devel)"
}

// safely turns a panic into an error, so that results are flushed and a REPL keeps its definitions.
func safely(run func() error) (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("unexpected panic: %v", r)
		}
	}()
	return run()
}

func main() {
	garbage.waitFor(heapForGrammar)
	var line commandLine
	parser := kong.Must(&line, kong.Name("pcgrepl"), kong.Description(description), kong.Vars{"version": version()},
		kong.ConfigureHelp(kong.HelpOptions{Compact: true}), kong.BindTo(context.Background(), (*context.Context)(nil)))
	call, err := parser.Parse(os.Args[1:])
	if err != nil {
		os.Exit(line.report(fmt.Errorf("%w (see pcgrepl --help)", err)))
	}
	out := newOutput(size(line.MaxOutput))
	line.out = out
	err = safely(func() error { return call.Run(&line.shared, out) })
	if flushErr := out.flush(); flushErr != nil && status(err) == done {
		err = flushErr
	}
	os.Exit(line.report(err))
}
