package main

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/trivium-go/trivium/compiled"
	"github.com/trivium-go/trivium/grammars"
)

type compileCommand struct {
	Package string `env:"GOPACKAGE" placeholder:"NAME" help:"The name of the Go package, which go generate supplies."`
	Output  string `short:"o" placeholder:"FILE" help:"The file to write, in place of standard output."`
	First   bool   `help:"Take the first term of an ambiguous text."`
}

func (*compileCommand) Help() string {
	return `Examples:

    pcgrepl compile -g lua --package lua -o lua/lua.go
    //go:generate pcgrepl compile -g query.pcg -o query.go`
}

// folder opens names that are relative to it, and that may lead out of it.
type folder string

func (f folder) Open(name string) (fs.File, error) {
	return os.Open(filepath.Join(string(f), filepath.FromSlash(name)))
}

// source names each file from the grammar's own folder, so that the code is the same wherever it is made.
func (s *shared) source() (src compiled.Source, err error) {
	src = compiled.Source{
		Name: cmp.Or(s.Grammar, "json"), Library: grammars.Library(), Rule: s.Rule, AssumePredicates: s.AssumePredicates, Expansion: size(s.MaxExpansion),
	}
	home := "."
	if isGrammarFile(src.Name) {
		home, src.Name = filepath.Dir(src.Name), filepath.Base(src.Name)
		src.Files = folder(home)
	}
	for _, name := range s.With {
		if isPath(name) {
			if name, err = relative(home, name); err != nil {
				return src, err
			}
			src.Files = folder(home)
		}
		src.With = append(src.With, name)
	}
	return src, nil
}

func relative(home, name string) (string, error) {
	home, errHome := filepath.Abs(home)
	name, errName := filepath.Abs(name)
	name, err := filepath.Rel(home, name)
	if !isPath(name) {
		name = "./" + name
	}
	return filepath.ToSlash(name), errors.Join(errHome, errName, err)
}

func (c *compileCommand) Run(s *shared, out *output) error {
	if c.Package == "" {
		return errors.New("compile needs --package NAME")
	} else if s.Grammar == standardInput {
		return errors.New("compile needs a grammar in a file")
	}
	src, err := s.source()
	if err != nil {
		return err
	}
	src.First = c.First
	code, notes, err := compiled.Write(src, c.Package)
	if err != nil {
		return err
	}
	for _, note := range notes {
		remark(yellow, "%s: note: %s", note.Position, note.Message)
	}
	if c.Output == "" || c.Output == standardInput {
		return out.line(string(code[:len(code)-1]))
	}
	if err := os.MkdirAll(filepath.Dir(c.Output), 0o777); err != nil {
		return err
	}
	return os.WriteFile(c.Output, code, 0o666)
}
